//! Matrices as output.

use core::mem::MaybeUninit;

use bytemuck::Pod;

use super::{Cells, MatricesMut, MatrixLayout, Stored, StoredMatrix, Write, from_containers};
use crate::run::Split;
use crate::{Error, Mat4};

/// Matrices to write, in any [`MatrixLayout`], wherever they lie. Bytes between them are left alone.
///
/// A mutable reference to a slice, array or `Vec` of any [`StoredMatrix`] converts into one, and the
/// constructors mirror those of [`Matrices`](crate::Matrices). What it held is never read, so it may
/// be uninitialised or a mapped GPU buffer. When a call returns `Ok`, it has initialised every matrix.
///
/// ```
/// use matlane::{Kernel, Mat4, MatrixLayout, MatrixTarget};
///
/// // `VkAccelerationStructureInstanceKHR` is three rows, and then 16 bytes of its own.
/// let mut instances = [[0.0f32; 16]; 10];
/// let transforms = MatrixTarget::field(&mut instances, MatrixLayout::AffineRows, 0)?;
/// Kernel::detect().each(&[Mat4::from_translation([7.0, 8.0, 9.0]); 10]).convert(transforms)?;
/// assert_eq!(instances[9][..4], [1.0, 0.0, 0.0, 7.0]);
/// # Ok::<(), matlane::Error>(())
/// ```
#[derive(Debug)]
pub struct MatrixTarget<'a>(pub(crate) Stored<Write<'a>>);

impl<'a> MatrixTarget<'a> {
    /// `count` matrices, `stride` bytes apart from `offset`. The last needs only its own bytes.
    ///
    /// # Errors
    ///
    /// If `stride` is smaller than a matrix, `bytes` is too short, or the size overflows.
    #[inline]
    pub fn interleaved(
        bytes: &'a mut [u8],
        layout: MatrixLayout,
        offset: usize,
        stride: usize,
        count: usize,
    ) -> Result<Self, Error> {
        Stored::interleaved(Cells::write(bytes), layout, offset, stride, count).map(Self)
    }

    /// [`interleaved`](Self::interleaved) for uninitialised bytes.
    ///
    /// # Errors
    ///
    /// If `stride` is smaller than a matrix, `bytes` is too short, or the size overflows.
    #[inline]
    pub fn interleaved_uninit(
        bytes: &'a mut [MaybeUninit<u8>],
        layout: MatrixLayout,
        offset: usize,
        stride: usize,
        count: usize,
    ) -> Result<Self, Error> {
        Stored::interleaved(Cells::write(bytes), layout, offset, stride, count).map(Self)
    }

    /// The matrix at `offset` bytes in each of your own objects.
    ///
    /// # Errors
    ///
    /// If the matrix reaches past the end of the object.
    #[inline]
    pub fn field<T: Pod>(
        objects: &'a mut [T],
        layout: MatrixLayout,
        offset: usize,
    ) -> Result<Self, Error> {
        Stored::field(Cells::write(objects), layout, offset).map(Self)
    }

    /// [`field`](Self::field) for uninitialised objects.
    ///
    /// # Errors
    ///
    /// If the matrix reaches past the end of the object.
    #[inline]
    pub fn field_uninit<T>(
        objects: &'a mut [MaybeUninit<T>],
        layout: MatrixLayout,
        offset: usize,
    ) -> Result<Self, Error> {
        Stored::field(Cells::write_uninit(objects), layout, offset).map(Self)
    }

    /// The field that `select` borrows from each object. See [`Matrices::member`](crate::Matrices::member).
    ///
    /// # Errors
    ///
    /// Unless the field lies within each object, at one offset.
    #[inline]
    pub fn member<T, M: StoredMatrix>(
        objects: &'a mut [T],
        select: impl Fn(&mut T) -> &mut M,
    ) -> Result<Self, Error> {
        MatricesMut::member(objects, select).map(|matrices| matrices.in_place().1)
    }

    /// The number of matrices.
    #[inline]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no matrices.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Writes what `matrix` gives for each index.
    #[inline]
    pub(crate) fn fill(self, mut matrix: impl FnMut(usize) -> Mat4) {
        (0..self.len()).for_each(|index| self.0.set(index, &matrix(index)));
    }
}

impl Split for MatrixTarget<'_> {
    #[inline]
    fn split_at(self, mid: usize) -> (Self, Self) {
        let (head, tail) = self.0.split_at(mid);
        (Self(head), Self(tail))
    }
}

/// Lends a target to one call, so that it can be used again.
impl<'a> From<&'a mut MatrixTarget<'_>> for MatrixTarget<'a> {
    #[inline]
    fn from(target: &'a mut MatrixTarget<'_>) -> Self {
        Self(target.0.lend())
    }
}

impl<'a, M: StoredMatrix> From<&'a mut [M]> for MatrixTarget<'a> {
    #[inline]
    fn from(matrices: &'a mut [M]) -> Self {
        MatricesMut::from(matrices).in_place().1
    }
}

impl<'a, M: StoredMatrix> From<&'a mut [MaybeUninit<M>]> for MatrixTarget<'a> {
    #[inline]
    fn from(matrices: &'a mut [MaybeUninit<M>]) -> Self {
        Self(Stored::of_uninit(matrices))
    }
}

from_containers!(impl[M: StoredMatrix] From<&mut [M]> for MatrixTarget<'a>);
