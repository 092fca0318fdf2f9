//! Output that can also be read.

use bytemuck::Pod;

use super::{Cells, Floats, ReadWrite, Source, Vector, from_containers};
use crate::Error;

/// Initialised elements of `N` floats to overwrite, or to transform in place. `N` is from 1 to 4.
///
/// A mutable reference to a slice, array or `Vec` of any [`Vector`] converts into one, and the
/// constructors mirror those of [`Source`]. Bytes between elements are never written. For memory
/// that is not initialised, see [`WriteOnly`](crate::WriteOnly).
///
/// ```
/// use matlane::{Kernel, Mat4, Target};
///
/// let (mut xs, mut ys, mut zs) = ([1.0, 2.0], [0.0; 2], [0.0; 2]);
/// let points = Target::planar([&mut xs, &mut ys, &mut zs])?;
/// Kernel::detect().transform_points_in_place(&Mat4::from_uniform_scale(2.0), points);
/// assert_eq!(xs, [2.0, 4.0]);
/// # Ok::<(), matlane::Error>(())
/// ```
#[derive(Debug)]
pub struct Target<'a, const N: usize>(pub(crate) Floats<ReadWrite<'a>, N>);

impl<'a, const N: usize> Target<'a, N> {
    /// Packed elements in a flat slice.
    ///
    /// # Errors
    ///
    /// If the length is not a multiple of `N`.
    #[inline]
    pub fn flat(floats: &'a mut [f32]) -> Result<Self, Error> {
        Floats::flat(Cells::read_write(floats)).map(Self)
    }

    /// `count` elements, `stride` bytes apart from `offset`. See [`Source::interleaved`].
    ///
    /// # Errors
    ///
    /// If `stride` is smaller than an element, `bytes` is too short, or the size overflows.
    #[inline]
    pub fn interleaved(
        bytes: &'a mut [u8],
        offset: usize,
        stride: usize,
        count: usize,
    ) -> Result<Self, Error> {
        Floats::interleaved(Cells::read_write(bytes), offset, stride, count).map(Self)
    }

    /// The field at `offset` bytes in each of your own vertices. See [`Source::field`].
    ///
    /// # Errors
    ///
    /// If the field reaches past the end of the vertex.
    #[inline]
    pub fn field<V: Pod>(vertices: &'a mut [V], offset: usize) -> Result<Self, Error> {
        Floats::field(Cells::read_write(vertices), offset).map(Self)
    }

    /// The field that `select` borrows from each object. See [`Source::member`]. Only its `N` floats
    /// are written, so the unused fourth of a `Vec3A` stays as it is.
    ///
    /// # Errors
    ///
    /// Unless the field lies within each object, at one offset.
    #[inline]
    pub fn member<T, V: Vector<N>>(
        objects: &'a mut [T],
        select: impl Fn(&mut T) -> &mut V,
    ) -> Result<Self, Error> {
        Floats::member_mut(objects, select).map(Self)
    }

    /// One slice for each component.
    ///
    /// # Errors
    ///
    /// If the slices differ in length.
    #[inline]
    pub fn planar(planes: [&'a mut [f32]; N]) -> Result<Self, Error> {
        Floats::planar(planes.map(Cells::read_write)).map(Self)
    }

    /// The number of elements.
    #[inline]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no elements.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The same elements as input.
    #[inline]
    pub fn as_source(&self) -> Source<'_, N> {
        Source::of(self.0.lend().in_place().source)
    }
}

/// Lends a target to one call, so that it can be used again.
impl<'a, const N: usize> From<&'a mut Target<'_, N>> for Target<'a, N> {
    #[inline]
    fn from(target: &'a mut Target<'_, N>) -> Self {
        Self(target.0.lend())
    }
}

impl<'a, V: Vector<N>, const N: usize> From<&'a mut [V]> for Target<'a, N> {
    #[inline]
    fn from(vectors: &'a mut [V]) -> Self {
        Self(Floats::of_vectors_mut(vectors))
    }
}

from_containers!(impl[V: Vector<N>, const N: usize] From<&mut [V]> for Target<'a, N>);
