//! Input.

use core::ops::Range;
use core::{ptr, slice};

use bytemuck::Pod;

use super::cells::Cells;
use super::elements::{Elements, Scratch};
use super::indices::Indices;
use super::split::Split;
use super::view::View;
use super::{Readable, Vector, VertexIndex, Writable, from_containers, member};
use crate::backend::{Choice, detect};
use crate::{Error, Mat4};

/// Elements of `N` floats to read, wherever they lie. `N` is from 1 to 4.
///
/// A reference to a slice, array or `Vec` of any [`Vector`] converts into one, so packed data needs
/// no constructor. No layout has to be aligned.
///
/// A view that is [`encoded`](Self::encoded), [`relative`](Self::relative) or
/// [`indexed`](Self::indexed) converts nothing when it is made. Each call does that for a few hundred
/// elements at a time, on the stack.
#[derive(Clone, Copy, Debug)]
pub struct Source<'a, const N: usize> {
    elements: Elements<'a, N>,
    indices: Option<Indices<'a>>,
}

impl<'a, const N: usize> Source<'a, N> {
    #[inline]
    pub(super) fn new(elements: Elements<'a, N>) -> Self {
        Self { elements, indices: None }
    }

    /// Private, because the caller vouches for `view`.
    #[inline]
    pub(super) fn of(view: View<N>) -> Self {
        // SAFETY: each caller has a borrow, or a promise, of all that the view spans.
        Self::new(Elements::Floats(unsafe { Readable::new(view) }))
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
    #[inline]
    pub fn flat(floats: &'a [f32]) -> Result<Self, Error> {
        View::flat(ptr::from_ref(floats).cast_mut()).map(Self::of)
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
    #[inline]
    pub fn interleaved(
        bytes: &'a [u8],
        offset: usize,
        stride: usize,
        count: usize,
    ) -> Result<Self, Error> {
        View::interleaved(ptr::from_ref(bytes).cast_mut(), offset, stride, count).map(Self::of)
    }

    /// The field at `offset` bytes in each of your own vertices.
    ///
    /// ```
    /// # use matlane::Source;
    /// // A uv and then a position. For a struct that derives `Pod`, use `offset_of!`.
    /// let vertices = [[0.5f32, 0.5, 1.0, 2.0, 3.0]];
    /// let positions = Source::<3>::field(&vertices, 8)?;
    /// assert_eq!(positions.get(0), Some([1.0, 2.0, 3.0]));
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the field reaches past the end of the vertex.
    #[inline]
    pub fn field<V: Pod>(vertices: &'a [V], offset: usize) -> Result<Self, Error> {
        View::field(ptr::from_ref(vertices).cast_mut(), offset).map(Self::of)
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
        Ok(Self::of(view))
    }

    /// One element, `count` times: one amount for a whole blend, or one scale for every joint.
    ///
    /// ```
    /// let scales = matlane::Source::repeat(&[1.0, 2.0, 1.0], 500);
    /// assert_eq!((scales.len(), scales.get(499)), (500, Some([1.0, 2.0, 1.0])));
    /// ```
    #[inline]
    pub fn repeat<V: Vector<N>>(element: &V, count: usize) -> Self {
        Self::new(Elements::Repeated(Source::from(slice::from_ref(element)).reader()(0), count))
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
    #[inline]
    pub fn planar(planes: [&'a [f32]; N]) -> Result<Self, Error> {
        View::planar(planes.map(|plane| ptr::from_ref(plane).cast_mut())).map(Self::of)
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
    #[inline]
    pub unsafe fn from_raw_parts(
        first: *const f32,
        stride: usize,
        count: usize,
    ) -> Result<Self, Error> {
        View::raw(first.cast_mut(), stride, count).map(Self::of)
    }

    /// The elements that `indices` name, in that order and as often. The indices are checked here,
    /// once. The result can be indexed once more, as a meshlet's vertices are.
    ///
    /// ```
    /// let points = [[0.0; 3], [1.0; 3], [2.0; 3]];
    /// let picked = matlane::Source::from(&points).indexed(&[2u16, 2, 0])?;
    /// assert_eq!((picked.len(), picked.get(1)), (3, Some([2.0; 3])));
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If an index is past the end, or this source is indexed twice already.
    #[inline]
    pub fn indexed<I: VertexIndex>(self, indices: &'a [I]) -> Result<Self, Error> {
        Ok(Self { indices: Some(Indices::new(indices, self.len(), self.indices)?), ..self })
    }

    /// The number of elements.
    #[inline]
    pub fn len(&self) -> usize {
        self.indices.as_ref().map_or_else(|| self.elements.len(), Indices::len)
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
        let (source, floats) = (*self, self.in_memory().map(|floats| floats.reader()));
        move |index| match &floats {
            Some(element) => element(index),
            None => source.decode_one(index),
        }
    }

    #[inline(never)]
    fn decode_one(&self, index: usize) -> [f32; N] {
        let scratch = &mut Scratch::<N, 1>::new();
        self.resolve(detect::scalar().plain, index..index + 1, scratch).reader()(0)
    }

    /// The floats, unless they have to be made first.
    #[inline]
    pub(crate) fn in_memory(&self) -> Option<Readable<'a, N>> {
        match (self.elements, &self.indices) {
            (Elements::Floats(floats), None) => Some(floats),
            _ => None,
        }
    }

    /// The floats of some elements, made in `scratch` if they have to be made. Panics past the end,
    /// or if they then do not fit.
    #[inline]
    pub(crate) fn resolve<'r, const LEN: usize>(
        &'r self,
        backend: Choice,
        range: Range<usize>,
        scratch: &'r mut Scratch<N, LEN>,
    ) -> Readable<'r, N> {
        let elements = match &self.indices {
            Some(all) => self
                .elements
                .gather(&all.part(range), scratch.gathered.as_flattened_mut().as_flattened_mut()),
            None => self.elements.part(range),
        };
        elements.decode(backend, scratch.decoded.floats())
    }
}

impl Source<'_, 3> {
    /// Takes a back end's shortcut to transformed points, and says whether there was one.
    pub(crate) fn transform_points(
        &self,
        backend: Choice,
        matrix: &Mat4,
        target: &mut Writable<'_, 3>,
    ) -> bool {
        match (&self.elements, &self.indices) {
            (Elements::Encoded(codes), None) => codes
                .points
                .is_some_and(|points| points(backend, codes.format, matrix, codes.cells, target)),
            (Elements::Floats(floats), Some(indices)) => {
                floats.view().layout.linear().is_some_and(|(first, stride)| {
                    let points = Cells::new(first.cast(), stride, View::<3>::ELEMENT, floats.len());
                    indices.transform_points(backend, matrix, points, target)
                })
            }
            _ => false,
        }
    }
}

impl<const N: usize> Split for Source<'_, N> {
    #[inline]
    fn split_at(self, mid: usize) -> (Self, Self) {
        if let Some((head, tail)) = self.indices.map(|indices| indices.split_at(mid)) {
            return (Self { indices: Some(head), ..self }, Self { indices: Some(tail), ..self });
        }
        let (head, tail) = self.elements.split_at(mid);
        (Self::new(head), Self::new(tail))
    }
}

impl<'a, V: Vector<N>, const N: usize> From<&'a [V]> for Source<'a, N> {
    #[inline]
    fn from(vectors: &'a [V]) -> Self {
        let view = View::of_vectors(vectors.as_ptr().cast_mut(), vectors.len());
        Self::of(view)
    }
}

from_containers!(impl[V: Vector<N>, const N: usize] From<&[V]> for Source<'a, N>);
