//! Where the matrices of a buffer lie.

use core::marker::PhantomData;

use super::extent::{Extent, endless};
use super::view::View;
use super::{MatrixLayout, Source, StoredMatrix};
use crate::{Error, Mat4};

/// `len` matrices, `stride` bytes apart. The type that holds it says what may be done with them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MatrixView {
    pub(crate) first: *mut f32,
    pub(crate) stride: usize,
    pub(crate) len: usize,
    pub(crate) layout: MatrixLayout,
}

// SAFETY: a view is only addresses, and its holders reach the floats under the rules of slices.
unsafe impl Send for MatrixView {}
// SAFETY: as for `Send`.
unsafe impl Sync for MatrixView {}

impl MatrixView {
    #[inline]
    pub(super) fn of<M: StoredMatrix>(first: *mut M, stride: usize, len: usize) -> Self {
        const { assert!(size_of::<M>() == M::LAYOUT.size()) };
        Self { first: first.cast(), stride, len, layout: M::LAYOUT }
    }

    #[inline]
    pub(super) fn interleaved(
        bytes: *mut [u8],
        layout: MatrixLayout,
        offset: usize,
        stride: usize,
        count: usize,
    ) -> Result<Self, Error> {
        Extent { offset, stride, count, element: layout.size() }.check(bytes.len())?;
        let first = bytes.cast::<f32>().wrapping_byte_add(offset);
        Ok(Self { first, stride, len: count, layout })
    }

    /// Matrices in a buffer whose size only the caller knows.
    #[inline]
    pub(super) fn raw(
        first: *mut f32,
        layout: MatrixLayout,
        stride: usize,
        count: usize,
    ) -> Result<Self, Error> {
        Self::interleaved(endless(first), layout, 0, stride, count)
    }

    #[inline]
    pub(super) fn field<T>(
        objects: *mut [T],
        layout: MatrixLayout,
        offset: usize,
    ) -> Result<Self, Error> {
        let Extent { stride, count, .. } =
            Extent::field::<T>(offset, layout.size(), objects.len())?;
        Self::raw(objects.cast::<f32>().wrapping_byte_add(offset), layout, stride, count)
    }

    #[inline(always)]
    pub(crate) fn address(self, index: usize) -> *mut f32 {
        self.first.wrapping_byte_add(index.wrapping_mul(self.stride))
    }

    /// All their columns, if those lie back to back.
    #[inline]
    pub(super) fn columns(self) -> Option<View<4>> {
        let is_packed = self.layout == MatrixLayout::Columns && self.stride == size_of::<Mat4>();
        is_packed.then(|| View::of_vectors(self.first.cast::<[f32; 4]>(), 4 * self.len))
    }
}

/// Matrices that can be read where they lie, which is how a back end gets them.
#[derive(Clone, Copy, Debug)]
pub struct InMemory<'a> {
    /// For `'a`, each matrix is readable and its entries are initialised.
    view: MatrixView,
    borrow: PhantomData<&'a [f32]>,
}

impl<'a> InMemory<'a> {
    /// # Safety
    ///
    /// `view` must be as the field describes.
    #[inline]
    pub(super) unsafe fn new(view: MatrixView) -> Self {
        Self { view, borrow: PhantomData }
    }

    #[inline]
    pub(crate) fn view(&self) -> MatrixView {
        self.view
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.view.len
    }

    /// Panics past the end.
    pub(crate) fn at(&self, index: usize) -> Mat4 {
        assert!(index < self.len());
        // SAFETY: the matrix exists, so it is readable.
        unsafe { self.view.layout.read(self.view.address(index)) }
    }

    /// All their columns, if those lie back to back.
    #[inline]
    pub(crate) fn columns(&self) -> Option<Source<'a, 4>> {
        // The columns are the matrices, and have no padding.
        self.view.columns().map(Source::of)
    }
}
