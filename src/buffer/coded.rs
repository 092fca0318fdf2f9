//! Vertices that are not plain floats, and their way through packed floats on the stack.
//!
//! Each view carries the back ends' function for its kind. Only its constructor names that, so a
//! program links only those that it uses.

use core::mem::MaybeUninit;
use core::slice;

use super::cells::Cells;
use super::split::Split;
use super::view::View;
use super::{Encoding, Pass, Readable, Writable};
use crate::Mat4;
use crate::backend::Choice;

/// How many vertices are on the stack at a time.
pub(crate) const PIECE: usize = 512;

/// An encoding of one to four components.
#[derive(Clone, Copy, Debug)]
pub struct Format {
    pub(crate) encoding: Encoding,
    pub(crate) components: usize,
    /// Whether the last two bits of a packed xyz go through as a w, which is then a plain integer.
    pub(crate) carries_spare_bits: bool,
    /// Whether 0 to 1 stands for -1 to 1. An [`Encoder`] sees to that, not a back end.
    pub(crate) is_centered: bool,
}

impl Format {
    #[inline]
    pub(crate) const fn new(encoding: Encoding, components: usize) -> Self {
        Self { encoding, components, carries_spare_bits: false, is_centered: false }
    }

    /// Whether a component of this many bits is.
    #[inline]
    pub(crate) const fn is_normalized(self, bits: u32) -> bool {
        self.encoding.is_normalized() && !(self.carries_spare_bits && bits == 2)
    }
}

/// Room for the floats of `LEN` vertices.
#[repr(align(64))]
pub(crate) struct Room<const N: usize, const LEN: usize>([[MaybeUninit<f32>; N]; LEN]);

impl<const N: usize, const LEN: usize> Room<N, LEN> {
    #[inline(always)]
    pub(crate) fn new() -> Self {
        Self([const { [MaybeUninit::uninit(); N] }; LEN])
    }

    #[inline(always)]
    pub(crate) fn floats(&mut self) -> &mut [MaybeUninit<f32>] {
        self.0.as_flattened_mut()
    }
}

/// The first `N` floats of each of `len` vertices that fill `floats`.
#[inline]
fn view<const N: usize>(floats: &mut [MaybeUninit<f32>], components: usize, len: usize) -> View<N> {
    assert!(N <= components && floats.len() == components * len);
    View::strided(floats.as_mut_ptr().cast(), components * size_of::<f32>(), len)
}

/// Encoded vertices to read.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Decoder<'a> {
    pub(super) cells: Cells<'a, false>,
    pub(super) format: Format,
    /// It writes every float.
    decode: fn(Choice, Format, Cells<'_, false>, &mut [MaybeUninit<f32>]),
    pub(super) points: Option<Shortcut>,
}

type Shortcut = fn(Choice, Format, &Mat4, Cells<'_, false>, &mut Writable<'_, 3>) -> bool;

impl<'a> Decoder<'a> {
    /// The cells are of the format's size.
    #[inline]
    pub(super) fn new(cells: Cells<'a, false>, format: Format) -> Self {
        let is_half = format.encoding == Encoding::Float16;
        let decode = if is_half { Choice::decode_halves } else { Choice::decode_integers };
        let points =
            if is_half { Choice::points_from_halves } else { Choice::points_from_integers };
        Self { cells, format, decode, points: (format.components == 3).then_some(points) }
    }

    #[inline]
    pub(super) fn of<'b>(&self, cells: Cells<'b, false>) -> Decoder<'b> {
        Decoder { cells, format: self.format, decode: self.decode, points: self.points }
    }

    /// Panics if `room` is too small.
    #[inline]
    pub(super) fn decode<'r, const N: usize>(
        &self,
        backend: Choice,
        room: &'r mut [MaybeUninit<f32>],
    ) -> Readable<'r, N> {
        let (components, len) = (self.format.components, self.cells.len());
        let floats = &mut room[..components * len];
        (self.decode)(backend, self.format, self.cells, floats);
        // SAFETY: the floats are borrowed for `'r`, and have just been initialised.
        unsafe { Readable::new(view(floats, components, len)) }
    }
}

/// Encoded vertices to write.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Encoder<'a> {
    cells: Cells<'a, true>,
    format: Format,
    encode: fn(Choice, Format, &[f32], Cells<'_, true>),
}

impl<'a> Encoder<'a> {
    /// The cells are of the format's size.
    #[inline]
    pub(crate) fn new(cells: Cells<'a, true>, format: Format) -> Self {
        let is_half = format.encoding == Encoding::Float16;
        let encode = if is_half { Choice::encode_halves } else { Choice::encode_integers };
        Self { cells, format, encode }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.cells.len()
    }

    /// Encodes what `fill` writes. Panics if `room` is too small.
    #[inline]
    pub(crate) fn write<const N: usize, R>(
        self,
        backend: Choice,
        room: &mut [MaybeUninit<f32>],
        fill: impl FnOnce(Writable<'_, N>) -> R,
    ) -> R {
        let floats = &mut room[..self.format.components * self.len()];
        floats.fill(MaybeUninit::new(0.0));
        let view = view(floats, self.format.components, self.len());
        // SAFETY: the floats are borrowed, and initialised.
        unsafe {
            let result = fill(Writable::new(view, false));
            self.finish(backend, floats);
            result
        }
    }

    /// Encodes `source`, which is as long and of the same format, once `change` has had its first `N`
    /// components. The two may be the same memory. Panics if `room` is too small.
    pub(crate) fn rewrite<const N: usize>(
        self,
        backend: Choice,
        source: Decoder<'_>,
        room: &mut [MaybeUninit<f32>],
        change: impl FnOnce(&mut Pass<'_, N, N>),
    ) {
        let floats = &mut room[..source.format.components * source.cells.len()];
        source.decode::<N>(backend, floats);
        // SAFETY: the floats are borrowed, and have just been initialised.
        unsafe {
            if self.format.is_centered {
                initialised(floats).iter_mut().for_each(|float| *float = *float * 2.0 - 1.0);
            }
            let view = view(floats, self.format.components, self.len());
            change(&mut Pass { source: Readable::new(view), target: Writable::new(view, false) });
            self.finish(backend, floats);
        }
    }

    /// # Safety
    ///
    /// The floats must be initialised.
    #[inline]
    unsafe fn finish(self, backend: Choice, floats: &mut [MaybeUninit<f32>]) {
        // SAFETY: the caller's promise is the same.
        let floats = unsafe { initialised(floats) };
        if self.format.is_centered {
            floats.iter_mut().for_each(|float| *float = *float * 0.5 + 0.5);
        }
        (self.encode)(backend, self.format, floats, self.cells)
    }
}

/// # Safety
///
/// They must be.
#[inline]
unsafe fn initialised(floats: &mut [MaybeUninit<f32>]) -> &mut [f32] {
    // SAFETY: the caller promises that.
    unsafe { slice::from_raw_parts_mut(floats.as_mut_ptr().cast(), floats.len()) }
}

impl Split for Encoder<'_> {
    #[inline]
    fn split_at(self, mid: usize) -> (Self, Self) {
        let (head, tail) = self.cells.split_at(mid);
        (Self { cells: head, ..self }, Self { cells: tail, ..self })
    }
}

/// Vertices of `N` doubles, to read less an origin.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Relative<'a, const N: usize> {
    pub(super) cells: Cells<'a, false>,
    origin: [f64; N],
    /// It writes every float.
    subtract: fn(Choice, Cells<'_, false>, &[f64], &mut [MaybeUninit<f32>]),
}

impl<'a, const N: usize> Relative<'a, N> {
    /// The cells are of `N` doubles.
    #[inline]
    pub(super) fn new(cells: Cells<'a, false>, origin: [f64; N]) -> Self {
        Self { cells, origin, subtract: Choice::subtract_origin }
    }

    #[inline]
    pub(super) fn of<'b>(&self, cells: Cells<'b, false>) -> Relative<'b, N> {
        Relative { cells, origin: self.origin, subtract: self.subtract }
    }

    /// Panics if `room` is too small.
    #[inline]
    pub(super) fn decode<'r>(
        &self,
        backend: Choice,
        room: &'r mut [MaybeUninit<f32>],
    ) -> Readable<'r, N> {
        let floats = &mut room[..N * self.cells.len()];
        (self.subtract)(backend, self.cells, &self.origin, floats);
        // SAFETY: the floats are borrowed for `'r`, and have just been initialised.
        unsafe { Readable::new(view(floats, N, self.cells.len())) }
    }
}
