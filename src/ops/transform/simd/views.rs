//! Points straight from their codes or by their indices.

use super::{Points, in_lanes};
use crate::ops::formats::simd::fields;
use crate::simd::access::{Input, Load, Output, Packed};
use crate::simd::drive::sweep;
use crate::simd::isa::{Cpu, Lanes};
use crate::view::{Elements, List, Writable};
use crate::{Encoding, Mat4, Source};

/// Returns false, with nothing written, unless there is a loop for these views.
pub(crate) fn try_points_from_view<L: Lanes>(
    cpu: Cpu<L>,
    matrix: &Mat4,
    source: &Source<'_, 3>,
    target: &Writable<'_, 3>,
) -> bool {
    let (Some(parts), Some(output)) = (source.parts(), Output::packed_target(target)) else {
        return false;
    };
    match parts {
        (Elements::Encoded(codes), None) if codes.parameters().encoding == Encoding::Float16 => {
            let input = Input::codes(codes.cells()).halves();
            match Lanes::with_halves(cpu) {
                Some(cpu) => try_points(cpu, matrix, input, output, |_| inlined!(|point| point)),
                None if const { L::QUADS == 1 } => {
                    try_points(cpu, matrix, input, output, |_| inlined!(|point| point))
                }
                None => false,
            }
        }
        (Elements::Encoded(codes), None) => {
            let format = codes.parameters();
            try_points(
                cpu,
                matrix,
                Input::codes(codes.cells()),
                output,
                inlined!(|cpu| fields::decode_integers(cpu, format)),
            )
        }
        (Elements::Floats(floats), Some(indices)) => match (floats.cells(), indices) {
            (Some(points), List::U16(list)) => {
                try_points(cpu.at_most_8(), matrix, Input::indexed(points, list), output, |_| {
                    inlined!(|point| point)
                })
            }
            (Some(points), List::U32(list)) => {
                try_points(cpu.at_most_8(), matrix, Input::indexed(points, list), output, |_| {
                    inlined!(|point| point)
                })
            }
            (None, _) => false,
        },
        _ => false,
    }
}

/// `prepare` makes the formula that decodes a block.
#[inline(always)]
fn try_points<L: Lanes, A: Load<L>, F: Fn(A::Block) -> [L; 3]>(
    cpu: Cpu<L>,
    matrix: &Mat4,
    input: Input<'_, A>,
    output: Output<'_, Packed<3>>,
    prepare: impl Fn(Cpu<L>) -> F,
) -> bool {
    if input.len() < L::WIDTH {
        return false;
    }
    cpu.enter(inlined!(|| {
        let (decode, transform) = (prepare(cpu), in_lanes::<Points, L, 3, 3>(cpu, matrix));
        sweep(cpu, input, output, inlined!(|block| transform(decode(block))))
    }));
    true
}
