//! Matrices as output.

use core::marker::PhantomData;
use core::mem::MaybeUninit;
use core::ptr;

use bytemuck::Pod;

use super::matrix_view::{InMemory, MatrixView};
use super::{Matrices, MatrixLayout, StoredMatrix, WriteOnly, from_containers, member};
use crate::{Error, Mat4};

/// Matrices to write, in any [`MatrixLayout`], wherever they lie. Bytes between them are left alone.
///
/// A mutable reference to a slice, array or `Vec` of any [`StoredMatrix`] converts into one, and the
/// constructors mirror those of [`Matrices`]. What it held is never read, so it may be uninitialised
/// or a mapped GPU buffer. When a call returns `Ok`, it has initialised every matrix.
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
pub struct MatrixTarget<'a> {
    /// For `'a`, the matrices are writable through it alone, and readable once they are written.
    pub(super) view: MatrixView,
    borrow: PhantomData<&'a mut [MaybeUninit<f32>]>,
}

impl<'a> MatrixTarget<'a> {
    /// Private, because the caller vouches for `view`.
    #[inline]
    pub(super) fn of(view: MatrixView) -> Self {
        Self { view, borrow: PhantomData }
    }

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
        MatrixView::interleaved(bytes, layout, offset, stride, count).map(Self::of)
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
        let bytes = ptr::from_mut(bytes) as *mut [u8];
        MatrixView::interleaved(bytes, layout, offset, stride, count).map(Self::of)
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
        MatrixView::field(objects, layout, offset).map(Self::of)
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
        MatrixView::field(objects, layout, offset).map(Self::of)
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
        let len = objects.len();
        Ok(Self::of(MatrixView::of(member::first_mut(objects, select)?, size_of::<T>(), len)))
    }

    /// `count` matrices, `stride` bytes apart, in memory that no slice describes.
    ///
    /// # Errors
    ///
    /// If `stride` is smaller than a matrix, or the size overflows.
    ///
    /// # Safety
    ///
    /// For `'a`, the matrices must lie in one allocation and be writable, and nothing else may use
    /// them. [`Each::hierarchy`](crate::Each::hierarchy) also reads back what it has written.
    #[inline]
    pub unsafe fn from_raw_parts(
        first: *mut f32,
        layout: MatrixLayout,
        stride: usize,
        count: usize,
    ) -> Result<Self, Error> {
        MatrixView::raw(first, layout, stride, count).map(Self::of)
    }

    /// The number of matrices.
    #[inline]
    pub fn len(&self) -> usize {
        self.view.len
    }

    /// Whether there are no matrices.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// One slice as both sides of a call, which must read each matrix before it writes it.
    #[inline]
    pub(crate) fn in_place<M: StoredMatrix>(matrices: &'a mut [M]) -> (Matrices<'a>, Self) {
        let target = Self::from(matrices);
        // A slice is readable too. The two reach it through raw pointers only, and stay
        // together on one thread.
        (Matrices::of(target.view), target)
    }

    #[inline]
    pub(crate) fn view(&self) -> MatrixView {
        self.view
    }

    /// All their columns, if those lie back to back.
    #[inline]
    pub(crate) fn columns(&mut self) -> Option<WriteOnly<'_, 4>> {
        self.view.columns().map(WriteOnly::of)
    }

    /// Writes what `matrix` gives for each index.
    #[inline]
    pub(crate) fn fill(mut self, mut matrix: impl FnMut(usize) -> Mat4) {
        (0..self.len()).for_each(|index| self.set(index, &matrix(index)));
    }

    pub(crate) fn set(&mut self, index: usize, matrix: &Mat4) {
        assert!(index < self.len());
        // SAFETY: the matrix exists, so it is writable.
        unsafe { self.view.layout.write(self.view.address(index), matrix) }
    }
}

/// A target that is filled from the front, and of which the part that is done can be read.
#[derive(Debug)]
pub struct Growing<'a> {
    target: MatrixTarget<'a>,
    /// How many matrices are initialised.
    done: usize,
}

impl<'a> Growing<'a> {
    pub(crate) fn new(target: MatrixTarget<'a>) -> Self {
        Self { target, done: 0 }
    }

    pub(crate) fn done(&self) -> InMemory<'_> {
        // SAFETY: that many have been written, and the borrow of `self` keeps writers away.
        unsafe { InMemory::new(MatrixView { len: self.done, ..self.target.view }) }
    }

    /// Panics if it is full.
    pub(crate) fn push(&mut self, matrix: &Mat4) {
        self.target.set(self.done, matrix);
        self.done += 1;
    }

    /// Counts `len` more matrices as done, and gives their view. Panics if there are not that many.
    ///
    /// # Safety
    ///
    /// They must be written before it is used again.
    #[inline]
    pub(crate) unsafe fn advance(&mut self, len: usize) -> MatrixView {
        assert!(len <= self.target.len() - self.done);
        let first = self.target.view.address(self.done);
        self.done += len;
        MatrixView { first, len, ..self.target.view }
    }
}

/// Lends a target to one call, so that it can be used again.
impl<'a> From<&'a mut MatrixTarget<'_>> for MatrixTarget<'a> {
    #[inline]
    fn from(target: &'a mut MatrixTarget<'_>) -> Self {
        Self::of(target.view)
    }
}

impl<'a, M: StoredMatrix> From<&'a mut [M]> for MatrixTarget<'a> {
    #[inline]
    fn from(matrices: &'a mut [M]) -> Self {
        Self::of(MatrixView::of(matrices.as_mut_ptr(), size_of::<M>(), matrices.len()))
    }
}

impl<'a, M: StoredMatrix> From<&'a mut [MaybeUninit<M>]> for MatrixTarget<'a> {
    #[inline]
    fn from(matrices: &'a mut [MaybeUninit<M>]) -> Self {
        Self::of(MatrixView::of(matrices.as_mut_ptr().cast::<M>(), size_of::<M>(), matrices.len()))
    }
}

from_containers!(impl[M: StoredMatrix] From<&mut [M]> for MatrixTarget<'a>);
