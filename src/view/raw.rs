//! The public views whose safety no borrow can prove.

use super::{
    Cells, Floats, Matrices, MatrixLayout, MatrixTarget, Readable, Source, Stored, Target,
    WriteOnly, extent,
};
use crate::Error;

impl<'a, const N: usize> Source<'a, N> {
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
        // SAFETY: the caller promises the borrow.
        let cells = unsafe {
            Cells::from_raw_parts(first.cast_mut().cast(), stride, Readable::<N>::ELEMENT, count)
        }?;
        Ok(Self::of(Floats::new(cells)))
    }
}

impl<'a, const N: usize> Target<'a, N> {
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
        // SAFETY: the caller promises the borrow.
        let cells =
            unsafe { Cells::from_raw_parts(first.cast(), stride, Readable::<N>::ELEMENT, count) }?;
        Ok(Self(Floats::new(cells)))
    }
}

impl<'a, const N: usize> WriteOnly<'a, N> {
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
        // SAFETY: the caller promises the borrow.
        let cells =
            unsafe { Cells::from_raw_parts(first.cast(), stride, Readable::<N>::ELEMENT, count) }?;
        Ok(Self::of(Floats::new(cells)))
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
        let (size, found) = (Readable::<N>::ELEMENT, bytes.len());
        for offset in offsets {
            let needed = extent(offset, stride, size, count)?;
            if needed > found {
                return Err(Error::BufferTooShort { needed, found });
            }
        }
        let distance = offsets[0].abs_diff(offsets[1]);
        let interleave = (size..=stride - size).contains(&(distance % stride));
        if !interleave && distance < extent(0, stride, size, count)? {
            return Err(Error::AttributesOverlap { offsets, stride });
        }
        let first = bytes.as_mut_ptr();
        // SAFETY: both attributes lie within the borrowed bytes, and they share none.
        let cells = |offset| unsafe { Cells::new(first.wrapping_add(offset), stride, size, count) };
        Ok(offsets.map(|offset| Self::of(Floats::new(cells(offset)))))
    }
}

impl<'a> Matrices<'a> {
    /// `count` matrices, `stride` bytes apart, in memory that no slice describes.
    ///
    /// # Errors
    ///
    /// If `stride` is smaller than a matrix, or the size overflows.
    ///
    /// # Safety
    ///
    /// For `'a`, the matrices must lie in one allocation, be readable and not change. Their entries
    /// must be initialised, but their padding and the bytes between them need not be.
    #[inline]
    pub unsafe fn from_raw_parts(
        first: *const f32,
        layout: MatrixLayout,
        stride: usize,
        count: usize,
    ) -> Result<Self, Error> {
        extent(0, stride, layout.size(), count)?;
        // SAFETY: they lie apart, and the caller promises the borrow.
        Ok(Self::of(unsafe { Stored::from_parts(first.cast_mut(), layout, stride, count) }))
    }

    /// [`repeat`](Self::repeat) for a matrix that no reference describes.
    ///
    /// # Safety
    ///
    /// For `'a`, the matrix must be readable and not change. Its entries must be initialised.
    #[inline]
    pub unsafe fn repeat_from_raw_parts(
        matrix: *const f32,
        layout: MatrixLayout,
        count: usize,
    ) -> Self {
        // SAFETY: they are only read, and the caller promises the borrow.
        Self::of(unsafe { Stored::from_parts(matrix.cast_mut(), layout, 0, count) })
    }
}

impl<'a> MatrixTarget<'a> {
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
        extent(0, stride, layout.size(), count)?;
        // SAFETY: they lie apart, and the caller promises the borrow.
        Ok(Self(unsafe { Stored::from_parts(first, layout, stride, count) }))
    }
}

// The views within these can write through a shared reference, and so are not `Sync`.

// SAFETY: the methods that take `&self` only read.
unsafe impl<const N: usize> Sync for Target<'_, N> {}
// SAFETY: the methods that take `&self` touch no element.
unsafe impl<const N: usize> Sync for WriteOnly<'_, N> {}
// SAFETY: the methods that take `&self` touch no matrix.
unsafe impl Sync for MatrixTarget<'_> {}
