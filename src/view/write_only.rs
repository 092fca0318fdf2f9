//! Output that is never read.

use core::cell::Cell;
use core::mem::MaybeUninit;

use bytemuck::Pod;

use super::coded::Encoder;
use super::{Cells, Floats, Readable, Target, Vector, Writable};
use crate::Error;
use crate::run::{AnyBackend, Resolve, Room, Split};

/// Elements of `N` floats to write and never read: what every call that is not in place takes.
///
/// Anything that converts into a [`Target`] converts into this, and so does uninitialised memory,
/// such as a `Vec`'s spare capacity or a mapped GPU buffer. When a call returns `Ok`, it has
/// initialised every element.
///
/// ```
/// use matlane::{Kernel, Mat4};
///
/// let points = [[1.0, 2.0, 3.0]; 100];
/// let mut clip: Vec<[f32; 4]> = Vec::with_capacity(100);
/// Kernel::detect().to_clip(&Mat4::IDENTITY, &points, &mut clip.spare_capacity_mut()[..100])?;
/// // SAFETY: the call returned `Ok`, so it wrote all 100.
/// unsafe { clip.set_len(100) };
/// assert_eq!(clip[99], [1.0, 2.0, 3.0, 1.0]);
/// # Ok::<(), matlane::Error>(())
/// ```
///
/// An in-place call does not accept it:
///
/// ```compile_fail,E0277
/// let mut points: Vec<[f32; 3]> = Vec::with_capacity(100);
/// let target = matlane::WriteOnly::from(points.spare_capacity_mut());
/// matlane::Kernel::detect().transform_points_in_place(&matlane::Mat4::IDENTITY, target);
/// ```
#[derive(Debug)]
pub struct WriteOnly<'a, const N: usize>(pub(crate) Sink<'a, N>);

#[derive(Debug)]
pub(crate) enum Sink<'a, const N: usize> {
    Floats(Writable<'a, N>),
    Encoded(Encoder<'a>),
}

impl<'a, const N: usize> WriteOnly<'a, N> {
    #[inline]
    pub(crate) fn of(floats: Writable<'a, N>) -> Self {
        Self(Sink::Floats(floats.streamed_if_large()))
    }

    /// [`Target::interleaved`] for uninitialised bytes.
    ///
    /// # Errors
    ///
    /// If `stride` is smaller than an element, `bytes` is too short, or the size overflows.
    #[inline]
    pub fn interleaved(
        bytes: &'a mut [MaybeUninit<u8>],
        offset: usize,
        stride: usize,
        count: usize,
    ) -> Result<Self, Error> {
        Floats::interleaved(Cells::write(bytes), offset, stride, count).map(Self::of)
    }

    /// [`Target::field`] for uninitialised vertices.
    ///
    /// # Errors
    ///
    /// If the field reaches past the end of the vertex.
    #[inline]
    pub fn field<V: Pod>(vertices: &'a mut [MaybeUninit<V>], offset: usize) -> Result<Self, Error> {
        Floats::field(Cells::write(vertices), offset).map(Self::of)
    }

    /// [`Target::planar`] for uninitialised planes.
    ///
    /// # Errors
    ///
    /// If the slices differ in length.
    #[inline]
    pub fn planar(planes: [&'a mut [MaybeUninit<f32>]; N]) -> Result<Self, Error> {
        Floats::planar(planes.map(Cells::write)).map(Self::of)
    }

    /// Writes one element, and panics past the end.
    #[cfg(feature = "alloc")]
    pub(crate) fn set(&self, backend: AnyBackend, index: usize, element: [f32; N]) {
        match &self.0 {
            Sink::Floats(floats) => floats.writer()(index, element),
            Sink::Encoded(codes) => {
                codes.scatter(backend, &mut [element], [(0, index)].into_iter())
            }
        }
    }

    /// The number of elements.
    #[inline]
    pub fn len(&self) -> usize {
        match &self.0 {
            Sink::Floats(floats) => floats.len(),
            Sink::Encoded(codes) => codes.cells.len(),
        }
    }

    /// Whether there are no elements.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

impl<const N: usize> Split for WriteOnly<'_, N> {
    #[inline]
    fn split_at(self, mid: usize) -> (Self, Self) {
        match self.0 {
            Sink::Floats(floats) => {
                let (head, tail) = floats.split_at(mid);
                (Self(Sink::Floats(head)), Self(Sink::Floats(tail)))
            }
            Sink::Encoded(codes) => {
                let (head, tail) = codes.split_at(mid);
                (Self(Sink::Encoded(head)), Self(Sink::Encoded(tail)))
            }
        }
    }
}

impl<'r, const N: usize> Resolve<'r> for WriteOnly<'_, N> {
    type Plain = Writable<'r, N>;

    #[inline]
    fn len(&self) -> usize {
        self.len()
    }

    #[inline(always)]
    fn in_memory(&'r self) -> Option<Self::Plain> {
        let Sink::Floats(floats) = &self.0 else { return None };
        Some(floats.lend())
    }

    fn bytes_to_resolve(&self) -> usize {
        if self.in_memory().is_some() { 0 } else { Readable::<N>::ELEMENT }
    }

    #[inline]
    fn resolve<R>(
        &'r self,
        backend: AnyBackend,
        mut room: Room<'r>,
        then: impl FnOnce(Self::Plain, Room<'r>) -> R,
    ) -> R {
        let (target, pending) = match &self.0 {
            Sink::Floats(floats) => (floats.lend(), None),
            Sink::Encoded(codes) => {
                let floats = Cell::from_mut(room.zeroed(N * self.len())).as_slice_of_cells();
                let cells = Cells::shared(floats).packed(Readable::<N>::ELEMENT);
                (Floats::new(cells.in_place().target), Some((codes, floats)))
            }
        };
        let result = then(target, room);
        if let Some((codes, floats)) = pending {
            codes.write(backend, floats);
        }
        result
    }
}

impl<'a, T: Into<Target<'a, N>>, const N: usize> From<T> for WriteOnly<'a, N> {
    #[inline]
    fn from(target: T) -> Self {
        Self::of(target.into().0.in_place().target)
    }
}

/// Lends an output to one call, so that it can be used again.
impl<'a, const N: usize> From<&'a mut WriteOnly<'_, N>> for WriteOnly<'a, N> {
    #[inline]
    fn from(output: &'a mut WriteOnly<'_, N>) -> Self {
        match &output.0 {
            Sink::Floats(floats) => Self::of(floats.lend()),
            Sink::Encoded(codes) => Self(Sink::Encoded(codes.lend())),
        }
    }
}

impl<'a, V: Vector<N>, const N: usize> From<&'a mut [MaybeUninit<V>]> for WriteOnly<'a, N> {
    #[inline]
    fn from(vectors: &'a mut [MaybeUninit<V>]) -> Self {
        Self::of(Floats::of_uninit(vectors))
    }
}
