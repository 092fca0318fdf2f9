//! Output that is never read.

use core::mem::MaybeUninit;
use core::ptr;

use bytemuck::Pod;

use super::coded::Encoder;
use super::split::Split;
use super::view::View;
use super::{Target, Vector, Writable};
use crate::Error;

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
    /// Private, because the caller vouches for `view`.
    #[inline]
    pub(super) fn of(view: View<N>) -> Self {
        Self(Sink::Floats(Writable::of(view)))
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
        View::interleaved(ptr::from_mut(bytes) as *mut [u8], offset, stride, count).map(Self::of)
    }

    /// [`Target::field`] for uninitialised vertices.
    ///
    /// # Errors
    ///
    /// If the field reaches past the end of the vertex.
    #[inline]
    pub fn field<V: Pod>(vertices: &'a mut [MaybeUninit<V>], offset: usize) -> Result<Self, Error> {
        View::field(vertices, offset).map(Self::of)
    }

    /// [`Target::planar`] for uninitialised planes.
    ///
    /// # Errors
    ///
    /// If the slices differ in length.
    #[inline]
    pub fn planar(planes: [&'a mut [MaybeUninit<f32>]; N]) -> Result<Self, Error> {
        View::planar(planes.map(|plane| ptr::from_mut(plane) as *mut [f32])).map(Self::of)
    }

    /// Two attributes of one buffer, for a call with two outputs, such as
    /// [`Kernel::skin_points_and_normals`](crate::Kernel::skin_points_and_normals).
    ///
    /// ```
    /// let mut vertices = [[0.0f32; 8]; 10];
    /// let bytes = bytemuck::cast_slice_mut(&mut vertices);
    /// let [points, normals] = matlane::WriteOnly::<3>::interleaved_pair(bytes, [0, 12], 32, 10)?;
    /// assert_eq!((points.len(), normals.len()), (10, 10));
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Target::interleaved`], or if the attributes overlap.
    pub fn interleaved_pair(
        bytes: &'a mut [u8],
        offsets: [usize; 2],
        stride: usize,
        count: usize,
    ) -> Result<[Self; 2], Error> {
        let bytes = ptr::from_mut(bytes);
        let [first, second] = offsets.map(|offset| View::interleaved(bytes, offset, stride, count));
        let views = [first?, second?];
        let [first, second] = offsets.map(|offset| View::<N>::extent(offset, stride, count));
        first.check_apart(second)?;
        Ok(views.map(Self::of))
    }

    /// `count` elements, `stride` bytes apart, in memory that no slice describes.
    ///
    /// # Errors
    ///
    /// If `stride` is smaller than an element, or the size overflows.
    ///
    /// # Safety
    ///
    /// For `'a`, the elements must lie in one allocation and be writable, and nothing else may use
    /// them.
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
        match &self.0 {
            Sink::Floats(floats) => floats.len(),
            Sink::Encoded(codes) => codes.len(),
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

impl<'a, T: Into<Target<'a, N>>, const N: usize> From<T> for WriteOnly<'a, N> {
    #[inline]
    fn from(target: T) -> Self {
        Self::of(target.into().into_view())
    }
}

/// Lends an output to one call, so that it can be used again.
impl<'a, const N: usize> From<&'a mut WriteOnly<'_, N>> for WriteOnly<'a, N> {
    #[inline]
    fn from(output: &'a mut WriteOnly<'_, N>) -> Self {
        match &output.0 {
            Sink::Floats(floats) => Self::of(*floats.view()),
            Sink::Encoded(codes) => Self(Sink::Encoded(*codes)),
        }
    }
}

impl<'a, V: Vector<N>, const N: usize> From<&'a mut [MaybeUninit<V>]> for WriteOnly<'a, N> {
    #[inline]
    fn from(vectors: &'a mut [MaybeUninit<V>]) -> Self {
        Self::of(View::of_vectors(vectors.as_mut_ptr().cast::<V>(), vectors.len()))
    }
}
