//! Input.

use core::marker::PhantomData;
use core::ptr;

use bytemuck::Pod;

use super::view::View;
use super::{Vector, from_containers, member};
use crate::Error;

/// Elements of `N` floats to read, wherever they lie. `N` is from 1 to 4.
///
/// A reference to a slice, array or `Vec` of any [`Vector`] converts into one, so packed data needs
/// no constructor. No layout has to be aligned.
#[derive(Clone, Copy, Debug)]
pub struct Source<'a, const N: usize> {
    /// Every element, and every byte between two elements, is readable for `'a`.
    view: View<N>,
    borrow: PhantomData<&'a [f32]>,
}

impl<'a, const N: usize> Source<'a, N> {
    /// # Safety
    ///
    /// `view` must be as the field describes.
    #[inline]
    pub(crate) unsafe fn new(view: View<N>) -> Self {
        Self { view, borrow: PhantomData }
    }

    /// Packed elements in a flat slice.
    ///
    /// ```
    /// assert_eq!(matlane::Source::<3>::flat(&[0.0; 6])?.len(), 2);
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the length is not a multiple of `N`.
    pub fn flat(floats: &'a [f32]) -> Result<Self, Error> {
        View::flat(ptr::from_ref(floats).cast_mut()).map(|view| Self { view, borrow: PhantomData })
    }

    /// `count` elements in the CPU's byte order, `stride` bytes apart from `offset`, as in a glTF
    /// accessor. The last one needs only its own bytes, not a whole stride.
    ///
    /// ```
    /// # use matlane::Source;
    /// assert!(Source::<3>::interleaved(&[0; 88], 12, 32, 3).is_ok());
    /// assert!(Source::<3>::interleaved(&[0; 87], 12, 32, 3).is_err());
    /// ```
    ///
    /// # Errors
    ///
    /// If `stride` is smaller than an element, `bytes` is too short, or the size overflows.
    pub fn interleaved(
        bytes: &'a [u8],
        offset: usize,
        stride: usize,
        count: usize,
    ) -> Result<Self, Error> {
        let view = View::interleaved(ptr::from_ref(bytes).cast_mut(), offset, stride, count)?;
        Ok(Self { view, borrow: PhantomData })
    }

    /// The field at `offset` bytes in each of your own vertices.
    ///
    /// ```
    /// # use matlane::Source;
    /// #[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
    /// #[repr(C)]
    /// struct Vertex { uv: [f32; 2], position: [f32; 3] }
    ///
    /// let vertices = [Vertex { uv: [0.0; 2], position: [1.0, 2.0, 3.0] }];
    /// let positions = Source::<3>::field(&vertices, std::mem::offset_of!(Vertex, position))?;
    /// assert_eq!(positions.get(0), Some([1.0, 2.0, 3.0]));
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the field reaches past the end of the vertex.
    pub fn field<V: Pod>(vertices: &'a [V], offset: usize) -> Result<Self, Error> {
        let view = View::field(ptr::from_ref(vertices).cast_mut(), offset)?;
        Ok(Self { view, borrow: PhantomData })
    }

    /// The field that `select` borrows from each object, of a type that need not be [`Pod`].
    ///
    /// ```
    /// #[derive(Clone, Copy)]
    /// struct Light { position: [f32; 3], is_on: bool }
    /// let lights = [Light { position: [1.0, 2.0, 3.0], is_on: true }];
    /// let positions = matlane::Source::member(&lights, |light| &light.position)?;
    /// assert_eq!(positions.get(0), Some([1.0, 2.0, 3.0]));
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Unless the field lies within each object, at one offset.
    #[inline]
    pub fn member<T: Copy, V: Vector<N>>(
        objects: &'a [T],
        select: impl Fn(&T) -> &V,
    ) -> Result<Self, Error> {
        // The bytes between the fields are read too. A `Copy` type has no cell, so nothing writes them.
        let view =
            View::raw(member::first(objects, select)?.cast(), size_of::<T>(), objects.len())?;
        Ok(Self { view, borrow: PhantomData })
    }

    /// One slice for each component.
    ///
    /// ```
    /// let points = matlane::Source::planar([&[1.0, 2.0], &[3.0, 4.0]])?;
    /// assert_eq!(points.get(1), Some([2.0, 4.0]));
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the slices differ in length.
    pub fn planar(planes: [&'a [f32]; N]) -> Result<Self, Error> {
        let view = View::planar(planes.map(|plane| ptr::from_ref(plane).cast_mut()))?;
        Ok(Self { view, borrow: PhantomData })
    }

    /// `count` elements, `stride` bytes apart, in memory that no slice describes.
    ///
    /// # Errors
    ///
    /// If `stride` is smaller than an element, or the size overflows.
    ///
    /// # Safety
    ///
    /// For `'a`, the bytes from `first` to the end of the last element must be readable, and no
    /// other thread may write them. The elements must be initialised and must not change.
    pub unsafe fn from_raw_parts(
        first: *const f32,
        stride: usize,
        count: usize,
    ) -> Result<Self, Error> {
        View::raw(first.cast_mut(), stride, count).map(|view| Self { view, borrow: PhantomData })
    }

    /// The number of elements.
    #[inline]
    pub fn len(&self) -> usize {
        self.view.len
    }

    /// Whether there are no elements.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// One element, or `None` past the end.
    pub fn get(&self, index: usize) -> Option<[f32; N]> {
        (index < self.len()).then(|| self.reader()(index))
    }

    /// The elements, one at a time.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = [f32; N]> + use<'a, N> {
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

impl<'a, V: Vector<N>, const N: usize> From<&'a [V]> for Source<'a, N> {
    #[inline]
    fn from(vectors: &'a [V]) -> Self {
        let view = View::of_vectors(vectors.as_ptr().cast_mut(), vectors.len());
        Self { view, borrow: PhantomData }
    }
}

from_containers!(impl[V: Vector<N>, const N: usize] From<&[V]> for Source<'a, N>);
