//! One element of any view, in the caller. An encoded one has a component in each lane.
//!
//! These are for loops in which the kind of a view is likely to be a constant, and panic past the end.

use bytemuck::must_cast as cast;

use super::fields::Field;
use crate::simd::few::{floats, quad};
use crate::simd::isa::shuffle::{pick, spread};
use crate::simd::isa::{Baseline, Lanes};
use crate::view::{CellPass, Cells, Elements, Format, Read, Sink, Write};
use crate::{Encoding, Source, WriteOnly};

impl<const N: usize> Source<'_, N> {
    #[inline(always)]
    pub(crate) fn at(&self, position: usize) -> [f32; N] {
        match self.locate(position) {
            (Elements::Floats(floats), index) => floats.at(index),
            (Elements::Repeated(element, _), _) => *element,
            (Elements::Relative(doubles), index) => {
                each!(|i| (doubles.cells().get::<f64>(index, i) - doubles.parameters()[i]) as f32)
            }
            (Elements::Encoded(codes), index) => {
                let encoding = codes.parameters().encoding;
                floats(decode(encoding, read::<N>(codes.cells(), index, encoding)))
            }
        }
    }
}

impl<const N: usize> WriteOnly<'_, N> {
    #[inline(always)]
    pub(crate) fn put(&self, index: usize, element: [f32; N]) {
        match &self.0 {
            Sink::Floats(floats) => floats.put(index, element),
            Sink::Encoded(codes) => {
                debug_assert!(!codes.format.is_centered, "only the target of a pose is");
                write::<N>(
                    &codes.cells,
                    index,
                    codes.format.encoding,
                    encode(codes.format.encoding, element),
                )
            }
        }
    }
}

/// Takes one attribute of a whole vertex through a `formula`. A packed xyz keeps its spare bits.
#[inline(always)]
pub(crate) fn recode<const N: usize>(
    Format { encoding, is_centered, .. }: Format,
    codes: &CellPass<'_>,
    index: usize,
    formula: impl Fn([f32; N]) -> [f32; N],
) {
    let bits = read::<N>(codes.source, index, encoding);
    let stored = decode(encoding, bits);
    let changed = formula(floats(if is_centered { stored.times(2.0).plus(-1.0) } else { stored }));
    let stored = if is_centered { floats(quad(changed).times(0.5).plus(0.5)) } else { changed };
    let spare = if N == 3 && encoding.is_packed() { bits & 0b11 << 30 } else { 0 };
    write::<N>(&codes.target, index, encoding, encode(encoding, stored) | spare)
}

/// The codes of an element, from the lowest bit up.
#[inline(always)]
fn read<const N: usize>(codes: Cells<Read<'_>>, index: usize, encoding: Encoding) -> u64 {
    let mut bits = 0;
    match encoding.bits() {
        8 => unroll!(i in 0..N => bits |= u64::from(codes.get::<u8>(index, i)) << (8 * i)),
        16 => unroll!(i in 0..N => bits |= u64::from(codes.get::<u16>(index, i)) << (16 * i)),
        _ => bits = codes.get::<u32>(index, 0).into(),
    }
    bits
}

#[inline(always)]
fn write<const N: usize>(codes: &Cells<Write<'_>>, index: usize, encoding: Encoding, bits: u64) {
    match encoding.bits() {
        8 => unroll!(i in 0..N => codes.set(index, i, (bits >> (8 * i)) as u8)),
        16 => unroll!(i in 0..N => codes.set(index, i, (bits >> (16 * i)) as u16)),
        _ => codes.set(index, 0, bits as u32),
    }
}

#[inline(always)]
fn decode(encoding: Encoding, bits: u64) -> Baseline {
    let words = quad::<4>(cast([bits, 0]));
    if encoding == Encoding::Float16 {
        let [xz, yw] = words.widen_halves();
        return Baseline::pack([xz, yw])[0];
    }
    let words = if encoding.bits() == 16 {
        words.shuffle::<{ pick(0, 0, 1, 1) }>(words)
    } else {
        spread(words)[0]
    };
    Field::of_each(encoding).decode(words)
}

#[inline(always)]
fn encode<const N: usize>(encoding: Encoding, element: [f32; N]) -> u64 {
    let values = quad::<4>(each!(|i| if i < N { element[i] } else { 0.0 }));
    if encoding == Encoding::Float16 {
        return cast::<_, [u64; 2]>(Baseline::narrow_halves(Baseline::unpack([values; 2])).quad(0))
            [0];
    }
    let [x, y, z, w] =
        cast::<_, [u32; 4]>(Field::of_each(encoding).encode(values).quad(0)).map(u64::from);
    (x | y) | (z | w) << if encoding.bits() == 16 { 32 } else { 0 }
}
