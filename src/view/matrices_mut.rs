//! Matrices to change in place.

use bytemuck::Pod;

use super::{
    Cells, Matrices, MatrixLayout, MatrixTarget, Pass, ReadWrite, Stored, StoredMatrix,
    from_containers,
};
use crate::Error;

/// Matrices to read and then write, in any [`MatrixLayout`], wherever they lie.
///
/// A mutable reference to a slice, array or `Vec` of any [`StoredMatrix`] converts into one, and the
/// constructors mirror those of [`Matrices`]. [`Kernel::each_in_place`](crate::Kernel::each_in_place)
/// takes it.
#[derive(Debug)]
pub struct MatricesMut<'a>(pub(crate) Stored<ReadWrite<'a>>);

impl<'a> MatricesMut<'a> {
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
        Stored::interleaved(Cells::read_write(bytes), layout, offset, stride, count).map(Self)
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
        Stored::field(Cells::read_write(objects), layout, offset).map(Self)
    }

    /// The field that `select` borrows from each object. See [`Matrices::member`].
    ///
    /// # Errors
    ///
    /// Unless the field lies within each object, at one offset.
    #[inline]
    pub fn member<T, M: StoredMatrix>(
        objects: &'a mut [T],
        select: impl Fn(&mut T) -> &mut M,
    ) -> Result<Self, Error> {
        Stored::member_mut(objects, select).map(Self)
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

    /// Both sides of a call, which must read each matrix before it writes it.
    #[inline]
    pub(crate) fn in_place(self) -> (Matrices<'a>, MatrixTarget<'a>) {
        let Pass { source, target } = self.0.in_place();
        (Matrices::of(source), MatrixTarget(target))
    }
}

/// Lends the matrices to one call, so that they can be used again.
impl<'a> From<&'a mut MatricesMut<'_>> for MatricesMut<'a> {
    #[inline]
    fn from(matrices: &'a mut MatricesMut<'_>) -> Self {
        Self(matrices.0.lend())
    }
}

impl<'a, M: StoredMatrix> From<&'a mut [M]> for MatricesMut<'a> {
    #[inline]
    fn from(matrices: &'a mut [M]) -> Self {
        Self(Stored::of_slice_mut(matrices))
    }
}

from_containers!(impl[M: StoredMatrix] From<&mut [M]> for MatricesMut<'a>);
