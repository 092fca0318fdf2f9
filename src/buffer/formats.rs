//! The constructors of views whose elements are not `f32`.

use core::ptr;

use bytemuck::AnyBitPattern;

use super::cells::Cells;
use super::coded::{Decoder, Encoder, Format, Relative};
use super::elements::Elements;
use super::extent::{Extent, endless};
use super::view::View;
use super::write_only::Sink;
use super::{DVector, Encoding, Source, WriteOnly};
use crate::Error;

impl<'a, const N: usize> Source<'a, N> {
    /// [`interleaved`](Self::interleaved) for quantised or half-float elements.
    ///
    /// ```
    /// use matlane::{Encoding, Source};
    ///
    /// let mesh: [[i16; 4]; 2] = [[0, 32767, -32768, 0], [0; 4]];
    /// let points = Source::<3>::encoded(bytemuck::cast_slice(&mesh), Encoding::Snorm16, 0, 8, 2)?;
    /// assert_eq!(points.get(0), Some([0.0, 1.0, -1.0]));
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `stride` is smaller than an element, `bytes` is too short, or the size overflows.
    #[inline]
    pub fn encoded(
        bytes: &'a [u8],
        encoding: Encoding,
        offset: usize,
        stride: usize,
        count: usize,
    ) -> Result<Self, Error> {
        let extent = Extent { offset, stride, count, element: encoding.size(N) };
        Self::decoding(ptr::from_ref(bytes).cast_mut(), encoding, extent)
    }

    /// [`encoded`](Self::encoded) in memory that no slice describes.
    ///
    /// # Errors
    ///
    /// If `stride` is smaller than an element, or the size overflows.
    ///
    /// # Safety
    ///
    /// As for [`from_raw_parts`](Self::from_raw_parts).
    #[inline]
    pub unsafe fn encoded_from_raw_parts(
        first: *const u8,
        encoding: Encoding,
        stride: usize,
        count: usize,
    ) -> Result<Self, Error> {
        let extent = Extent { offset: 0, stride, count, element: encoding.size(N) };
        Self::decoding(endless(first), encoding, extent)
    }

    #[inline]
    fn decoding(bytes: *mut [u8], encoding: Encoding, extent: Extent) -> Result<Self, Error> {
        let decoder = Decoder::new(Cells::within(bytes, extent)?, format::<N>(encoding));
        Ok(Self::new(Elements::Encoded(decoder)))
    }

    /// `(point - origin) as f32` for each of the `points`. With the origin near the camera, what is
    /// close keeps its detail however far both are from zero.
    ///
    /// ```
    /// let surveyed = [[6_378_000.125, 0.0, 0.0]];
    /// let points = matlane::Source::relative(&surveyed, [6_378_000.0, 0.0, 0.0]);
    /// assert_eq!(points.get(0), Some([0.125, 0.0, 0.0]));
    /// ```
    #[inline]
    pub fn relative<V: DVector<N>>(points: &'a [V], origin: [f64; N]) -> Self {
        const { assert!(size_of::<V>() == Self::DOUBLES) };
        let first = points.as_ptr().cast_mut().cast();
        Self::less(Cells::new(first, Self::DOUBLES, Self::DOUBLES, points.len()), origin)
    }

    /// [`relative`](Self::relative) for `count` elements of `N` doubles, `stride` bytes apart from
    /// `offset`, as in a point cloud with other attributes.
    ///
    /// # Errors
    ///
    /// If `stride` is smaller than an element, `bytes` is too short, or the size overflows.
    #[inline]
    pub fn relative_interleaved(
        bytes: &'a [u8],
        origin: [f64; N],
        offset: usize,
        stride: usize,
        count: usize,
    ) -> Result<Self, Error> {
        let extent = Extent { offset, stride, count, element: Self::DOUBLES };
        Ok(Self::less(Cells::within(ptr::from_ref(bytes).cast_mut(), extent)?, origin))
    }

    /// [`relative_interleaved`](Self::relative_interleaved) in memory that no slice describes.
    ///
    /// # Errors
    ///
    /// If `stride` is smaller than an element, or the size overflows.
    ///
    /// # Safety
    ///
    /// As for [`from_raw_parts`](Self::from_raw_parts).
    #[inline]
    pub unsafe fn relative_from_raw_parts(
        first: *const f64,
        origin: [f64; N],
        stride: usize,
        count: usize,
    ) -> Result<Self, Error> {
        let extent = Extent { offset: 0, stride, count, element: Self::DOUBLES };
        Ok(Self::less(Cells::within(endless(first), extent)?, origin))
    }

    const DOUBLES: usize = 2 * View::<N>::ELEMENT;

    #[inline]
    fn less(cells: Cells<'a, false>, origin: [f64; N]) -> Self {
        Self::new(Elements::Relative(Relative::new(cells, origin)))
    }
}

impl<'a, const N: usize> WriteOnly<'a, N> {
    /// [`Source::encoded`] as output. `buffer` may be of bytes or of any `Pod` type, initialised or
    /// `MaybeUninit`; `offset` and `stride` are in bytes.
    ///
    /// ```
    /// use matlane::{Encoding, Kernel, WriteOnly};
    ///
    /// let mut normals = [[0i8; 4]];
    /// let target = WriteOnly::encoded(&mut normals, Encoding::Snorm8, 0, 4, 1)?;
    /// Kernel::detect().normalize_vectors(&[[0.0, -3.0, 4.0]], target)?;
    /// assert_eq!(normals, [[0, -76, 102, 0]]);
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `stride` is smaller than an element, `buffer` is too short, or the size overflows.
    #[inline]
    pub fn encoded<T: AnyBitPattern>(
        buffer: &'a mut [T],
        encoding: Encoding,
        offset: usize,
        stride: usize,
        count: usize,
    ) -> Result<Self, Error> {
        let size = size_of_val(buffer);
        let bytes = ptr::slice_from_raw_parts_mut(buffer.as_mut_ptr().cast(), size);
        Self::encoding(bytes, encoding, Extent { offset, stride, count, element: encoding.size(N) })
    }

    /// [`encoded`](Self::encoded) in memory that no slice describes.
    ///
    /// # Errors
    ///
    /// If `stride` is smaller than an element, or the size overflows.
    ///
    /// # Safety
    ///
    /// As for [`from_raw_parts`](Self::from_raw_parts).
    #[inline]
    pub unsafe fn encoded_from_raw_parts(
        first: *mut u8,
        encoding: Encoding,
        stride: usize,
        count: usize,
    ) -> Result<Self, Error> {
        let extent = Extent { offset: 0, stride, count, element: encoding.size(N) };
        Self::encoding(endless(first), encoding, extent)
    }

    #[inline]
    fn encoding(bytes: *mut [u8], encoding: Encoding, extent: Extent) -> Result<Self, Error> {
        Ok(Self(Sink::Encoded(Encoder::new(Cells::within(bytes, extent)?, format::<N>(encoding)))))
    }
}

#[inline]
fn format<const N: usize>(encoding: Encoding) -> Format {
    Format::new(encoding, View::<N>::ELEMENT / size_of::<f32>())
}
