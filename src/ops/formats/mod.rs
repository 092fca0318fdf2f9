//! Views whose elements are not `f32`, and the conversions that they carry.

pub(super) mod scalar;
#[cfg(any_simd)]
pub(super) mod simd;

use core::cell::Cell;
use core::mem::MaybeUninit;

use bytemuck::AnyBitPattern;

use crate::run::{AnyBackend, Room};
use crate::unroll::resize;
use crate::view::{
    Cells, Decoder, Elements, Encoder, Format, Origin, Read, Readable, Sink, Write, as_doubles,
};
use crate::{DVector, Encoding, Error, Source, WriteOnly};

dispatch! {
    #[unfused]
    fn subtract_origin(origin: &Origin, points: Cells<Read<'_>>, floats: &mut [MaybeUninit<f32>]);
    #[unfused]
    fn decode_integers(format: &Format, codes: Cells<Read<'_>>, floats: &mut [MaybeUninit<f32>]);
    #[unfused]
    fn decode_halves(format: &Format, codes: Cells<Read<'_>>, floats: &mut [MaybeUninit<f32>]);
    #[unfused]
    fn encode_integers(format: &Format, floats: &[Cell<f32>], codes: &Cells<Write<'_>>);
    #[unfused]
    fn encode_halves(format: &Format, floats: &[Cell<f32>], codes: &Cells<Write<'_>>);
}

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
        let cells = Cells::read(bytes).interleaved(offset, stride, encoding.size(N), count)?;
        Ok(Self::decoding(cells, encoding))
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
        // SAFETY: the caller promises the borrow.
        let cells =
            unsafe { Cells::from_raw_parts(first.cast_mut(), stride, encoding.size(N), count) }?;
        Ok(Self::decoding(cells, encoding))
    }

    #[inline]
    fn decoding(cells: Cells<Read<'a>>, encoding: Encoding) -> Self {
        Self::new(Elements::Encoded(decoder(cells, format::<N>(encoding))))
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
        Self::less(Cells::read(as_doubles(points).as_flattened()).packed(Self::DOUBLES), origin)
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
        Ok(Self::less(
            Cells::read(bytes).interleaved(offset, stride, Self::DOUBLES, count)?,
            origin,
        ))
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
        // SAFETY: the caller promises the borrow.
        let cells = unsafe {
            Cells::from_raw_parts(first.cast_mut().cast(), stride, Self::DOUBLES, count)
        }?;
        Ok(Self::less(cells, origin))
    }

    const DOUBLES: usize = 2 * Readable::<N>::ELEMENT;

    #[inline]
    fn less(cells: Cells<Read<'a>>, origin: [f64; N]) -> Self {
        let decoder = Decoder::new(cells, resize(origin), |backend, origin, points, room| {
            let floats = room.take(points.len() * (points.size() / size_of::<f64>()));
            backend.subtract_origin(origin, points, floats);
            // SAFETY: on every back end, that has written a float for each double.
            unsafe { assume_init(floats) }
        });
        Self::new(Elements::Relative(decoder))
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
        let cells = Cells::write(buffer).interleaved(offset, stride, encoding.size(N), count)?;
        Ok(Self::encoding(cells, encoding))
    }

    #[inline]
    pub(crate) fn encoding(cells: Cells<Write<'a>>, encoding: Encoding) -> Self {
        Self(Sink::Encoded(encoder(cells, format::<N>(encoding))))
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
        // SAFETY: the caller promises the borrow.
        let cells = unsafe { Cells::from_raw_parts(first, stride, encoding.size(N), count) }?;
        Ok(Self::encoding(cells, encoding))
    }
}

#[inline]
fn format<const N: usize>(encoding: Encoding) -> Format {
    Format::new(encoding, Readable::<N>::ELEMENT / size_of::<f32>())
}

/// Panics unless the cells are of the format's size.
#[inline]
pub(super) fn decoder(cells: Cells<Read<'_>>, format: Format) -> Decoder<'_, Format> {
    assert!(cells.size() == format.size());
    let is_half = format.encoding == Encoding::Float16;
    Decoder::new(cells, format, if is_half { decode::<true> } else { decode::<false> })
}

fn decode<'r, const HALVES: bool>(
    backend: AnyBackend,
    format: &Format,
    codes: Cells<Read<'_>>,
    room: &mut Room<'r>,
) -> &'r mut [f32] {
    let floats = room.take(format.components * codes.len());
    if HALVES {
        backend.decode_halves(format, codes, floats);
    } else {
        backend.decode_integers(format, codes, floats);
    }
    // SAFETY: on every back end, both have written a float for each component.
    unsafe { assume_init(floats) }
}

/// # Safety
///
/// Every float must have been written.
#[inline]
unsafe fn assume_init(floats: &mut [MaybeUninit<f32>]) -> &mut [f32] {
    // SAFETY: the two have the same layout, and the caller promises the values.
    unsafe { &mut *(core::ptr::from_mut(floats) as *mut [f32]) }
}

#[inline]
pub(super) fn encoder(cells: Cells<Write<'_>>, format: Format) -> Encoder<'_> {
    let is_half = format.encoding == Encoding::Float16;
    let encode = if is_half { AnyBackend::encode_halves } else { AnyBackend::encode_integers };
    Encoder { cells, format, encode }
}
