//! Vertices as input.

use bytemuck::Pod;

use super::cells::Cells;
use super::element::components;
use super::indices::Indices;
use super::{
    Decoder, Floats, Format, List, Origin, Readable, Vector, VertexIndex, from_containers,
};
use crate::Error;
use crate::run::{AnyBackend, Resolve, Room, Split};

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

#[derive(Clone, Copy, Debug)]
pub(crate) enum Elements<'a, const N: usize> {
    Floats(Readable<'a, N>),
    Encoded(Decoder<'a, Format>),
    Relative(Decoder<'a, Origin>),
    /// One element, so many times.
    Repeated([f32; N], usize),
}

impl<'a, const N: usize> Source<'a, N> {
    #[inline]
    pub(crate) fn new(elements: Elements<'a, N>) -> Self {
        Self { elements, indices: None }
    }

    #[inline]
    pub(crate) fn of(floats: Readable<'a, N>) -> Self {
        Self::new(Elements::Floats(floats))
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
        Floats::flat(Cells::read(floats)).map(Self::of)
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
        Floats::interleaved(Cells::read(bytes), offset, stride, count).map(Self::of)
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
        Floats::field(Cells::read(vertices), offset).map(Self::of)
    }

    /// The field that `select` borrows from each object, of a type that need not be [`Pod`].
    ///
    /// ```
    /// struct Light { name: String, position: [f32; 3] }
    /// let lights = [Light { name: "lamp".into(), position: [1.0, 2.0, 3.0] }];
    /// let positions = matlane::Source::member(&lights, |light| &light.position)?;
    /// assert_eq!(positions.get(0), Some([1.0, 2.0, 3.0]));
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Unless the field lies within each object, at one offset.
    #[inline]
    pub fn member<T, V: Vector<N>>(
        objects: &'a [T],
        select: impl Fn(&T) -> &V,
    ) -> Result<Self, Error> {
        Floats::member(objects, select).map(Self::of)
    }

    /// One element, `count` times: one amount for a whole blend, or one scale for every joint.
    ///
    /// ```
    /// let scales = matlane::Source::repeat(&[1.0, 2.0, 1.0], 500);
    /// assert_eq!((scales.len(), scales.get(499)), (500, Some([1.0, 2.0, 1.0])));
    /// ```
    #[inline]
    pub fn repeat<V: Vector<N>>(element: &V, count: usize) -> Self {
        Self::new(Elements::Repeated(components(element), count))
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
        Floats::planar(planes.map(Cells::read)).map(Self::of)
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
        match (&self.indices, &self.elements) {
            (Some(indices), _) => indices.len(),
            (None, Elements::Floats(floats)) => floats.len(),
            (None, Elements::Encoded(codes)) => codes.cells().len(),
            (None, Elements::Relative(doubles)) => doubles.cells().len(),
            (None, Elements::Repeated(_, len)) => *len,
        }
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
        let (source, floats) = (*self, self.plain().map(|floats| floats.reader()));
        move |index| match &floats {
            Some(element) => element(index),
            None => source.decode_one(index),
        }
    }

    #[inline(never)]
    fn decode_one(&self, index: usize) -> [f32; N] {
        let mut room = room!(1024);
        self.part(index..index + 1).floats(AnyBackend::Scalar, &mut room).reader()(0)
    }

    /// The floats, unless they have to be made first.
    #[inline(always)]
    pub(crate) fn plain(&self) -> Option<Readable<'a, N>> {
        match (&self.elements, &self.indices) {
            (Elements::Floats(floats), None) => Some(*floats),
            _ => None,
        }
    }

    /// The element, if it is one that is repeated.
    #[inline]
    pub(crate) fn repeated(&self) -> Option<[f32; N]> {
        let Elements::Repeated(element, _) = self.elements else { return None };
        Some(element)
    }

    /// Its elements and the indices into those, unless it is indexed twice.
    #[inline]
    pub(crate) fn parts(&self) -> Option<(&Elements<'a, N>, Option<List<'a>>)> {
        match &self.indices {
            Some(indices) => Some((&self.elements, Some(indices.direct()?))),
            None => Some((&self.elements, None)),
        }
    }

    /// Its elements, and the index of that which stands at a position.
    #[cfg(any_simd)]
    #[inline(always)]
    pub(crate) fn locate(&self, position: usize) -> (&Elements<'a, N>, usize) {
        match &self.indices {
            Some(indices) => (&self.elements, indices.at(position)),
            None => (&self.elements, position),
        }
    }

    /// The floats, made in `room` if they have to be made.
    pub(crate) fn floats<'r>(&self, backend: AnyBackend, room: &mut Room<'r>) -> Readable<'r, N>
    where
        'a: 'r,
    {
        let elements = match &self.indices {
            Some(indices) => self.elements.gather(indices, room),
            None => self.elements,
        };
        let floats = match elements {
            Elements::Floats(floats) => return floats,
            Elements::Encoded(codes) => codes.decode(backend, room),
            Elements::Relative(doubles) => doubles.decode(backend, room),
            Elements::Repeated(element, len) => room.filled(len, element).as_flattened_mut(),
        };
        Floats::new(Cells::read(floats).packed(Readable::<N>::ELEMENT))
    }
}

impl<const N: usize> Elements<'_, N> {
    /// A copy in `room` of those that `indices` pick.
    fn gather<'r>(&self, indices: &Indices<'_>, room: &mut Room<'r>) -> Elements<'r, N> {
        match self {
            Self::Floats(floats) => Elements::Floats(floats.gather(indices, room)),
            Self::Encoded(all) => Elements::Encoded(all.of(indices.gather(all.cells(), room))),
            Self::Relative(all) => Elements::Relative(all.of(indices.gather(all.cells(), room))),
            Self::Repeated(element, _) => Elements::Repeated(*element, indices.len()),
        }
    }
}

impl<const N: usize> Split for Source<'_, N> {
    #[inline]
    fn split_at(self, mid: usize) -> (Self, Self) {
        fn both<T, E>((head, tail): (T, T), wrap: impl Fn(T) -> E) -> (E, E) {
            (wrap(head), wrap(tail))
        }
        if let Some(indices) = self.indices {
            return both(indices.split_at(mid), |part| Self { indices: Some(part), ..self });
        }
        let halves = match self.elements {
            Elements::Floats(floats) => both(floats.split_at(mid), Elements::Floats),
            Elements::Encoded(all) => {
                both(all.cells().split_at(mid), |part| Elements::Encoded(all.of(part)))
            }
            Elements::Relative(all) => {
                both(all.cells().split_at(mid), |part| Elements::Relative(all.of(part)))
            }
            Elements::Repeated(element, len) => {
                assert!(mid <= len);
                both((mid, len - mid), |len| Elements::Repeated(element, len))
            }
        };
        both(halves, Self::new)
    }
}

impl<'r, const N: usize> Resolve<'r> for Source<'_, N> {
    type Plain = Readable<'r, N>;

    #[inline]
    fn len(&self) -> usize {
        self.len()
    }

    #[inline(always)]
    fn in_memory(&'r self) -> Option<Self::Plain> {
        self.plain()
    }

    fn bytes_to_resolve(&self) -> usize {
        let floats = Readable::<N>::ELEMENT;
        let (gathered, decoded) = match &self.elements {
            Elements::Floats(_) => (floats, 0),
            Elements::Encoded(codes) => (codes.cells().size(), floats),
            Elements::Relative(doubles) => (doubles.cells().size(), floats),
            Elements::Repeated(..) => (0, floats),
        };
        match &self.indices {
            None => decoded,
            Some(indices) if indices.direct().is_some() => gathered + decoded,
            // Each plane follows the two lists for itself, and takes an index for each element.
            Some(_) => floats + gathered + decoded,
        }
    }

    #[inline]
    fn resolve<R>(
        &'r self,
        backend: AnyBackend,
        mut room: Room<'r>,
        then: impl FnOnce(Self::Plain, Room<'r>) -> R,
    ) -> R {
        then(self.floats(backend, &mut room), room)
    }
}

impl<'a, V: Vector<N>, const N: usize> From<&'a [V]> for Source<'a, N> {
    #[inline]
    fn from(vectors: &'a [V]) -> Self {
        Self::of(Floats::of_vectors(vectors))
    }
}

from_containers!(impl[V: Vector<N>, const N: usize] From<&[V]> for Source<'a, N>);
