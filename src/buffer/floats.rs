//! Plain floats where they lie, which is how a back end gets its vertices.

use core::marker::PhantomData;
use core::mem::MaybeUninit;

use super::view::View;
use crate::margins::STREAMING_BYTES;

#[derive(Clone, Copy, Debug)]
pub struct Readable<'a, const N: usize> {
    /// Every element, and every byte between two elements, is readable for `'a`.
    view: View<N>,
    borrow: PhantomData<&'a [f32]>,
}

impl<'a, const N: usize> Readable<'a, N> {
    /// # Safety
    ///
    /// `view` must be as the field describes.
    #[inline]
    pub(crate) unsafe fn new(view: View<N>) -> Self {
        Self { view, borrow: PhantomData }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.view.len
    }

    #[inline]
    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = [f32; N]> + use<'a, N> {
        (0..self.len()).map(self.reader())
    }

    /// Reads elements by index, and panics past the end.
    #[inline]
    pub(crate) fn reader(&self) -> impl Fn(usize) -> [f32; N] + use<'a, N> {
        let addresses = self.view.addresses();
        // SAFETY: the element exists, so its components are readable for `'a`.
        move |index| addresses.components(index).map(|address| unsafe { address.read_unaligned() })
    }

    #[inline]
    pub(crate) fn view(&self) -> &View<N> {
        &self.view
    }
}

#[derive(Debug)]
pub struct Writable<'a, const N: usize> {
    /// For `'a`, the elements are writable through it alone.
    view: View<N>,
    /// Whether stores should bypass the cache.
    pub(crate) streaming: bool,
    borrow: PhantomData<&'a mut [MaybeUninit<f32>]>,
}

impl<'a, const N: usize> Writable<'a, N> {
    /// Private, because the caller vouches for `view`.
    #[inline]
    pub(super) fn of(view: View<N>) -> Self {
        let streaming = view.len >= STREAMING_BYTES / View::<N>::ELEMENT;
        Self { view, streaming, borrow: PhantomData }
    }

    /// # Safety
    ///
    /// `view` must be as the field describes.
    #[inline]
    pub(crate) unsafe fn new(view: View<N>, streaming: bool) -> Self {
        Self { view, streaming, borrow: PhantomData }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.view.len
    }

    /// Writes elements by index, and panics past the end.
    #[inline]
    pub(crate) fn writer(&mut self) -> impl FnMut(usize, [f32; N]) {
        let addresses = self.view.addresses();
        // SAFETY: the element exists, so its components and any padding are writable.
        move |index, element| unsafe {
            for (address, value) in addresses.components(index).into_iter().zip(element) {
                address.write_unaligned(value);
            }
            if N == 3 {
                addresses.last(index).write_unaligned(element[N - 1]);
            }
        }
    }

    #[inline]
    pub(crate) fn view(&self) -> &View<N> {
        &self.view
    }
}
