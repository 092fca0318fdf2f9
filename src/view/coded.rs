//! Vertices that are not `f32`, and their way through packed floats on the stack.
//!
//! Each view holds its converter as a function pointer. Only the view's constructor names that
//! function, so a program links only the converters that it uses.

use core::cell::Cell;

use super::{Cells, Encoding, Read, Write};
use crate::run::{AnyBackend, Room, Split};

/// An encoding of one to four components.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Format {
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

    /// The bytes in one element.
    #[inline]
    pub(crate) const fn size(self) -> usize {
        self.encoding.size(self.components)
    }
}

/// What is taken off each double of an element.
pub(crate) type Origin = [f64; 4];

/// It makes the floats of the cells in the room, back to back.
type Decode<P> = for<'r> fn(AnyBackend, &P, Cells<Read<'_>>, &mut Room<'r>) -> &'r mut [f32];
type Encode = fn(AnyBackend, &Format, &[Cell<f32>], &Cells<Write<'_>>);

/// Vertices to read, which become floats by a [`Format`] or an [`Origin`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Decoder<'a, P> {
    cells: Cells<Read<'a>>,
    parameters: P,
    decode: Decode<P>,
}

impl<'a, P: Copy> Decoder<'a, P> {
    #[inline]
    pub(crate) fn new(cells: Cells<Read<'a>>, parameters: P, decode: Decode<P>) -> Self {
        Self { cells, parameters, decode }
    }

    #[inline]
    pub(crate) fn cells(&self) -> Cells<Read<'a>> {
        self.cells
    }

    #[inline]
    pub(crate) fn parameters(&self) -> P {
        self.parameters
    }

    /// The same for other elements. Panics unless those are of the same size.
    #[inline]
    pub(super) fn of<'b>(&self, cells: Cells<Read<'b>>) -> Decoder<'b, P> {
        assert!(cells.size() == self.cells.size());
        Decoder { cells, parameters: self.parameters, decode: self.decode }
    }

    #[inline]
    pub(crate) fn decode<'r>(&self, backend: AnyBackend, room: &mut Room<'r>) -> &'r mut [f32] {
        (self.decode)(backend, &self.parameters, self.cells, room)
    }
}

/// Encoded vertices to write.
#[derive(Debug)]
pub(crate) struct Encoder<'a> {
    pub(crate) cells: Cells<Write<'a>>,
    pub(crate) format: Format,
    pub(crate) encode: Encode,
}

impl Encoder<'_> {
    #[inline]
    pub(super) fn lend(&self) -> Encoder<'_> {
        Encoder { cells: self.cells.lend(), ..*self }
    }

    /// Encodes packed `floats` into all its elements, and leaves the floats with no meaning.
    #[inline]
    pub(crate) fn write(&self, backend: AnyBackend, floats: &[Cell<f32>]) {
        if self.format.is_centered {
            floats.iter().for_each(|float| float.set(float.get() * 0.5 + 0.5));
        }
        (self.encode)(backend, &self.format, floats, &self.cells)
    }

    /// Encodes up to 64 `elements`, each to the index that `places` gives for it, if any.
    #[cfg(feature = "alloc")]
    pub(crate) fn scatter<const N: usize>(
        &self,
        backend: AnyBackend,
        elements: &mut [[f32; N]],
        places: impl Iterator<Item = (usize, usize)>,
    ) {
        let (mut codes, size) = ([0_u8; 8 * 64], self.format.size());
        let codes = &mut codes[..size * elements.len()];
        let floats = Cell::from_mut(elements.as_flattened_mut()).as_slice_of_cells();
        Encoder { cells: Cells::write(codes).packed(size), ..*self }.write(backend, floats);
        let codes = Cells::read(codes).packed(size);
        for (from, to) in places {
            match size {
                4 => self.cells.set::<u32>(to, 0, codes.get(from, 0)),
                6 => self.cells.set::<[u16; 3]>(to, 0, codes.get(from, 0)),
                8 => self.cells.set::<u64>(to, 0, codes.get(from, 0)),
                _ => {
                    (0..size).for_each(|byte| self.cells.set::<u8>(to, byte, codes.get(from, byte)))
                }
            }
        }
    }
}

impl Split for Encoder<'_> {
    #[inline]
    fn split_at(self, mid: usize) -> (Self, Self) {
        let (head, tail) = self.cells.split_at(mid);
        (Self { cells: head, ..self }, Self { cells: tail, ..self })
    }
}
