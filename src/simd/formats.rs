//! Vertices that are not `f32`. Conversions go to and from packed floats.

use core::mem::MaybeUninit;

use super::access::{self, Input, Load, Output, Packed};
use super::algorithms::transform::Points;
use super::algorithms::{codes, doubles};
use super::drive::{drive, sweep};
use super::isa::{Cpu, Lanes};
use super::pairs::in_lanes;
use crate::backend::Usage;
use crate::buffer::cells::Cells;
use crate::buffer::coded::Format;
use crate::buffer::{Items, Writable};
use crate::{DMat4, Mat4};

/// Whether [`decode`] and [`encode`] take these. Narrower lanes or the scalar code take the rest.
pub(crate) fn fills_blocks<L: Lanes>(_: Cpu<L>, format: Format, len: usize) -> bool {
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

pub(crate) fn decode<L: Lanes, const HALVES: bool>(
    cpu: Cpu<L>,
    format: Format,
    codes: Cells<'_, false>,
    floats: &mut [MaybeUninit<f32>],
) {
    with_components!(cpu, format, N => {
        let output = Output::<Packed<N>>::flat(floats);
        inlined!(|| if const { HALVES } {
            sweep(cpu, Input::codes(codes), output.in_order(), inlined!(|pairs| L::widen_vertices(pairs)))
        } else {
            sweep(cpu, Input::codes(codes), output, codes::decode_integers(cpu, format))
        })
    })
}

pub(crate) fn encode<L: Lanes, const HALVES: bool>(
    cpu: Cpu<L>,
    format: Format,
    floats: &[f32],
    codes: Cells<'_, true>,
) {
    with_components!(cpu, format, N => {
        let input = Input::<Packed<N>>::flat(floats);
        inlined!(|| if const { HALVES } {
            sweep(cpu, input, Output::codes(codes), inlined!(|xyzw| codes::encode_halves(xyzw)))
        } else {
            sweep(cpu, input, Output::codes(codes), codes::encode_integers(cpu, format))
        })
    })
}

/// Points straight from their halves, unless they are too few or the target is not packed.
pub(crate) fn points_from_halves<L: Lanes>(
    cpu: Cpu<L>,
    matrix: &Mat4,
    codes: Cells<'_, false>,
    target: &Writable<'_, 3>,
) -> bool {
    points_from(cpu, matrix, Input::codes(codes).halves(), target)
}

/// The same from integers.
pub(crate) fn points_from_integers<L: Lanes>(
    cpu: Cpu<L>,
    format: Format,
    matrix: &Mat4,
    codes: Cells<'_, false>,
    target: &Writable<'_, 3>,
) -> bool {
    let Some(output) = Output::packed_target(target).filter(|_| codes.len() >= L::WIDTH) else {
        return false;
    };
    cpu.enter(inlined!(|| {
        let (decode, transform) =
            (codes::decode_integers(cpu, format), in_lanes::<Points, L, 3, 3>(cpu, matrix));
        sweep(cpu, Input::codes(codes), output, inlined!(|pairs| transform(decode(pairs))))
    }));
    true
}

/// The same by their indices.
pub(crate) fn points_by_indices<L: Lanes, I: Copy + Into<u32>>(
    cpu: Cpu<L>,
    matrix: &Mat4,
    (points, indices): (Cells<'_, false>, &[I]),
    target: &Writable<'_, 3>,
) -> bool {
    points_from(cpu, matrix, Input::indexed(points, indices), target)
}

#[inline(always)]
fn points_from<L: Lanes, A: Load<L, Block = [L; 3]>>(
    cpu: Cpu<L>,
    matrix: &Mat4,
    input: Input<'_, A>,
    target: &Writable<'_, 3>,
) -> bool {
    let Some(output) = Output::packed_target(target).filter(|_| input.len() >= L::WIDTH) else {
        return false;
    };
    cpu.enter(inlined!(|| sweep(cpu, input, output, in_lanes::<Points, L, 3, 3>(cpu, matrix))));
    true
}

/// Packed vertices are one run of doubles, from which the origin is taken round and round.
pub(crate) fn subtract_origin<L: Lanes>(
    cpu: Cpu<L>,
    doubles: &[[u8; 8]],
    origin: &[f64],
    floats: &mut [MaybeUninit<f32>],
) {
    /// Whole vertices of any size, and whole registers.
    const ROUND: usize = 24;
    let mut origins = [0.0; ROUND];
    origins.iter_mut().zip(origin.iter().cycle()).for_each(|(slot, &value)| *slot = value);
    let floats = core::cell::Cell::from_mut(floats).as_slice_of_cells();
    cpu.enter(inlined!(|| {
        // Plain arithmetic, which the compiler vectorises.
        let less = inlined!(|(double, origin): ([u8; 8], f64)| {
            MaybeUninit::new((f64::from_ne_bytes(double) - origin) as f32)
        });
        let (rounds, rest) = doubles.as_chunks::<ROUND>();
        let (outputs, tail) = floats.as_chunks::<ROUND>();
        for (&round, output) in rounds.iter().zip(outputs) {
            for i in 0..ROUND {
                output[i].set(less((round[i], origins[i])));
            }
        }
        for (float, (&double, origin)) in tail.iter().zip(rest.iter().zip(origins)) {
            float.set(less((double, origin)));
        }
    }));
}

pub(crate) fn transform_f64<L: Lanes>(
    cpu: Cpu<L>,
    matrix: &DMat4,
    usage: Usage,
    points: Items<'_, [f64; 3]>,
) {
    let (input, output) = access::items(points);
    // A loop for each, in which it is a constant.
    macro_rules! drive_for {
        ($usage:expr) => {
            drive(cpu, input, output, inlined!(|cpu| doubles::transform(cpu, matrix, $usage)))
        };
    }
    match usage {
        Usage::Directions => drive_for!(Usage::Directions),
        Usage::Points => drive_for!(Usage::Points),
        Usage::Projection => drive_for!(Usage::Projection),
    }
}
