//! Conversions to and from packed floats. What fills no block is left to the scalar code.

pub(crate) mod fields;
pub(crate) mod short;

use core::cell::Cell;
use core::mem::MaybeUninit;

use super::scalar;
use crate::simd::access::{Input, Output, Packed};
use crate::simd::drive::sweep;
use crate::simd::isa::{Cpu, Lanes};
use crate::view::{Cells, Format, Origin, Read, Write};

/// Returns a conversion by the widest lanes whose blocks `len` vertices fill, if there are any.
macro_rules! widest {
    ($all:ident, $format:ident, $len:expr, |$cpu:ident| $body:expr) => {
        if fills_blocks($all.shared_with_avx(), $format, $len) {
            let $cpu = $all.shared_with_avx().unfused();
            return $body;
        } else if fills_blocks($all.at_most_8().shared_with_avx(), $format, $len) {
            let $cpu = $all.at_most_8().shared_with_avx().unfused();
            return $body;
        }
    };
}

pub(crate) fn decode_integers<L: Lanes>(
    cpu: Cpu<L>,
    format: &Format,
    codes: Cells<Read<'_>>,
    floats: &mut [MaybeUninit<f32>],
) {
    let len = codes.len();
    widest!(cpu, format, len, |cpu| decode::<_, false>(cpu, format, codes, floats));
    scalar::decode_integers(format, codes, floats);
}

pub(crate) fn decode_halves<L: Lanes>(
    cpu: Cpu<L>,
    format: &Format,
    codes: Cells<Read<'_>>,
    floats: &mut [MaybeUninit<f32>],
) {
    widest!(cpu, format, codes.len(), |cpu| match Lanes::with_halves(cpu) {
        Some(cpu) => decode::<_, true>(cpu, format, codes, floats),
        None => decode::<_, true>(cpu, format, codes, floats),
    });
    scalar::decode_halves(format, codes, floats);
}

pub(crate) fn encode_integers<L: Lanes>(
    cpu: Cpu<L>,
    format: &Format,
    floats: &[Cell<f32>],
    codes: &Cells<Write<'_>>,
) {
    let len = codes.len();
    widest!(cpu, format, len, |cpu| encode::<_, false>(cpu, format, floats, codes));
    scalar::encode_integers(format, floats, codes);
}

pub(crate) fn encode_halves<L: Lanes>(
    cpu: Cpu<L>,
    format: &Format,
    floats: &[Cell<f32>],
    codes: &Cells<Write<'_>>,
) {
    // No emulator rounds halves rightly in sixteen lanes, so those would go unchecked.
    let narrow = cpu.at_most_8().shared_with_avx();
    widest!(narrow, format, codes.len(), |cpu| match Lanes::with_halves(cpu) {
        Some(cpu) => encode::<_, true>(cpu, format, floats, codes),
        None => encode::<_, true>(cpu, format, floats, codes),
    });
    scalar::encode_halves(format, floats, codes);
}

/// Whether [`decode`] and [`encode`] take these. Narrower lanes or the scalar code take the rest.
fn fills_blocks<L: Lanes>(_: Cpu<L>, format: &Format, len: usize) -> bool {
    format.components > 1 && len >= L::WIDTH
}

/// Runs a loop with the number of components as a constant.
macro_rules! with_components {
    ($cpu:ident, $format:ident, $name:ident => $body:expr) => {
        with_components!($cpu, $format, $name => $body, 2 3 4)
    };
    ($cpu:ident, $format:ident, $name:ident => $body:expr, $($number:literal)*) => {
        match $format.components {
            $($number => {
                const $name: usize = $number;
                let body = $body;
                $cpu.enter(body)
            })*
            _ => unreachable!(),
        }
    };
}

fn decode<L: Lanes, const HALVES: bool>(
    cpu: Cpu<L>,
    format: &Format,
    codes: Cells<Read<'_>>,
    floats: &mut [MaybeUninit<f32>],
) {
    with_components!(cpu, format, N => {
        let output = Output::<Packed<N>>::flat(floats);
        inlined!(|| if const { HALVES } {
            sweep(cpu, Input::codes(codes), output.in_order(), inlined!(|pairs| L::widen_vertices(pairs)))
        } else {
            sweep(cpu, Input::codes(codes), output, fields::decode_integers(cpu, *format))
        })
    })
}

fn encode<L: Lanes, const HALVES: bool>(
    cpu: Cpu<L>,
    format: &Format,
    floats: &[Cell<f32>],
    codes: &Cells<Write<'_>>,
) {
    with_components!(cpu, format, N => {
        let (input, output) = (Input::<Packed<N>>::flat(floats), Output::codes(codes));
        inlined!(|| if const { HALVES } {
            sweep(cpu, input, output, inlined!(|xyzw| fields::encode_halves(xyzw)))
        } else {
            sweep(cpu, input, output, fields::encode_integers(cpu, *format))
        })
    })
}

/// Packed vertices are one run of doubles, from which the origin is taken round and round.
pub(super) fn subtract_origin<L: Lanes>(
    cpu: Cpu<L>,
    origin: &Origin,
    points: Cells<Read<'_>>,
    floats: &mut [MaybeUninit<f32>],
) {
    /// Whole vertices of any size, and whole registers.
    const ROUND: usize = 24;
    if !points.is_dense() {
        return scalar::subtract_origin(origin, points, floats);
    }
    let mut origins = [0.0; ROUND];
    let origin = origin[..points.size() / size_of::<f64>()].iter().cycle();
    origins.iter_mut().zip(origin).for_each(|(slot, &value)| *slot = value);
    cpu.at_most_8().shared_with_avx().enter_apart(inlined!(|| {
        // This is plain arithmetic, which the compiler vectorises.
        let (rounds, doubles) =
            (points.packed(size_of::<[f64; ROUND]>()), points.packed(size_of::<f64>()));
        let (outputs, rest) = floats.as_chunks_mut::<ROUND>();
        for (index, output) in outputs.iter_mut().enumerate() {
            let round: [f64; ROUND] = rounds.get(index, 0);
            for i in 0..ROUND {
                output[i].write((round[i] - origins[i]) as f32);
            }
        }
        for (i, float) in rest.iter_mut().enumerate() {
            float.write((doubles.get::<f64>(outputs.len() * ROUND + i, 0) - origins[i]) as f32);
        }
    }));
}
