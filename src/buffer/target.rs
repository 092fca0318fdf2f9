//! Output that can also be read.

use core::marker::PhantomData;
use core::ptr;

use bytemuck::Pod;

use super::view::View;
use super::{Source, Vector, from_containers, member};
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
pub struct Target<'a, const N: usize> {
    /// For `'a`, it is what a `Source` needs, and the elements are writable through it alone.
    view: View<N>,
    borrow: PhantomData<&'a mut [f32]>,
}

impl<'a, const N: usize> Target<'a, N> {
    /// Private, because the caller vouches for `view`.
    #[inline]
    fn of(view: View<N>) -> Self {
        Self { view, borrow: PhantomData }
    }

    /// Packed elements in a flat slice.
    ///
    /// # Errors
    ///
    /// If the length is not a multiple of `N`.
    #[inline]
    pub fn flat(floats: &'a mut [f32]) -> Result<Self, Error> {
        View::flat(floats).map(Self::of)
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
        View::interleaved(bytes, offset, stride, count).map(Self::of)
    }

    /// The field at `offset` bytes in each of your own vertices. See [`Source::field`].
    ///
    /// # Errors
    ///
    /// If the field reaches past the end of the vertex.
    #[inline]
    pub fn field<V: Pod>(vertices: &'a mut [V], offset: usize) -> Result<Self, Error> {
        View::field(vertices, offset).map(Self::of)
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
        let len = objects.len();
        let view = View::raw(member::first_mut(objects, select)?.cast(), size_of::<T>(), len)?;
        Ok(Self::of(view))
    }

    /// One slice for each component.
    ///
    /// # Errors
    ///
    /// If the slices differ in length.
    #[inline]
    pub fn planar(planes: [&'a mut [f32]; N]) -> Result<Self, Error> {
        View::planar(planes.map(ptr::from_mut)).map(Self::of)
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
    /// other thread may write them. The elements must be initialised and writable, and nothing else
    /// may use them.
    #[inline]
    pub unsafe fn from_raw_parts(
        first: *mut f32,
        stride: usize,
        count: usize,
    ) -> Result<Self, Error> {
        View::raw(first, stride, count).map(Self::of)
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

    /// The same elements as input.
    #[inline]
    pub fn as_source(&self) -> Source<'_, N> {
        // The borrow of `self` keeps writers away.
        Source::of(self.view)
    }

    #[inline]
    pub(super) fn into_view(self) -> View<N> {
        self.view
    }
}

/// Lends a target to one call, so that it can be used again.
impl<'a, const N: usize> From<&'a mut Target<'_, N>> for Target<'a, N> {
    #[inline]
    fn from(target: &'a mut Target<'_, N>) -> Self {
        Self::of(target.view)
    }
}

impl<'a, V: Vector<N>, const N: usize> From<&'a mut [V]> for Target<'a, N> {
    #[inline]
    fn from(vectors: &'a mut [V]) -> Self {
        Self::of(View::of_vectors(vectors.as_mut_ptr(), vectors.len()))
    }
}

from_containers!(impl[V: Vector<N>, const N: usize] From<&mut [V]> for Target<'a, N>);
