//! A few vertices, in the caller.

use super::{Directions, Points, Project, Transform, Vec4s, in_lanes, in_pairs, try_padded};
use crate::run::Resolve;
use crate::simd::access::{Input, Output, Packed};
use crate::simd::drive::sweep;
use crate::simd::few::{few, floats, splats};
use crate::simd::isa::BASELINE;
use crate::simd::isa::memory::opaque_index;
use crate::simd::math::Columns;
use crate::view::{Elements, ViewPass};
use crate::{Encoding, Mat4};

/// From these many vertices on, a back end makes up for the call: soonest where those are packed, unless
/// they go in blocks here too.
const LONG: usize = 32;
const LONG_IF_PACKED: usize = 12;
const LONG_IN_BLOCKS: usize = 16;

macro_rules! operations {
    ($($name:ident: $from:literal => $to:literal, $formula:ident;)*) => {$(
        #[inline(always)]
        pub(crate) fn $name(matrix: &Mat4, pass: &ViewPass<'_, $from, $to>) -> Option<()> {
            transform::<$formula, $from, $to>(matrix, pass)
        }
    )*};
}

operations! {
    transform_points: 3 => 3, Points;
    transform_directions: 3 => 3, Directions;
    transform_points_2d: 2 => 2, Points;
    transform_directions_2d: 2 => 2, Directions;
    transform_vec4s: 4 => 4, Vec4s;
    to_clip: 3 => 4, Points;
    project_points: 3 => 3, Project;
}

#[inline(always)]
fn transform<T: Transform<I>, const I: usize, const O: usize>(
    matrix: &Mat4,
    pass: &ViewPass<'_, I, O>,
) -> Option<()> {
    if !pass.is_linear() {
        for index in few(pass.source.len(), long_for_view(pass))? {
            let [vertex] =
                T::apply(&Columns::splat(BASELINE, matrix), splats(pass.source.at(index)));
            pass.target.put(index, floats(vertex));
        }
        return Some(());
    }
    let pass = pass.in_memory()?;
    let (input, output) = (Input::vertices(&pass.source), Output::cached(&pass.target));
    let (packed, len) = (input.packed().zip(output.packed()), input.len());
    let in_blocks = packed.filter(|_| const { I == O && O < 4 && !T::PROJECTS });
    let long = match (packed, in_blocks) {
        (None, _) => LONG,
        (_, None) => LONG_IF_PACKED,
        _ => LONG_IN_BLOCKS,
    };
    if len >= long {
        return None;
    }
    if try_padded::<T, _, I, O>(BASELINE, matrix, &pass).is_some() {
        return Some(());
    }
    let (mut input, mut output) = (input.single()?, output.single()?);
    if let Some((from, to)) = in_blocks {
        let left = whole_registers::<T, I, O>(matrix, from, to);
        (input, output) = (input.part(len - left, left), output.part(len - left, left));
    }
    let matrix = Columns::splat(BASELINE, matrix);
    sweep(BASELINE, input, output, inlined!(|vertex| T::apply(&matrix, vertex)[0]));
    Some(())
}

/// A back end decodes halves far faster than the baseline's lanes can, but takes doubles by way of the stack.
#[inline(always)]
fn long_for_view<const I: usize, const O: usize>(pass: &ViewPass<'_, I, O>) -> usize {
    match pass.source.parts() {
        _ if pass.in_memory().is_some() => LONG_IN_BLOCKS,
        Some((Elements::Encoded(codes), _)) if codes.parameters().encoding == Encoding::Float16 => {
            LONG_IF_PACKED
        }
        Some((Elements::Relative(_), _)) => 2 * LONG,
        _ => LONG,
    }
}

/// Takes two xy or four xyz at a time, and returns how many are left.
#[inline(always)]
fn whole_registers<T: Transform<I>, const I: usize, const O: usize>(
    matrix: &Mat4,
    from: Input<'_, Packed<I>>,
    to: Output<'_, Packed<O>>,
) -> usize {
    let (len, step) = (from.len(), if O == 2 { 2 } else { 4 });
    if len >= step && const { O == 2 } {
        took!("a few xy in pairs");
        let formula = in_pairs::<T, _, I>(BASELINE, matrix);
        for pair in 0..len / 2 {
            to.floats().put(4 * pair, from.floats().block(BASELINE, 4 * pair).map(formula));
        }
    } else if len >= step {
        took!("a few xyz in lanes");
        let (formula, mut at) = (in_lanes::<T, _, I, O>(BASELINE, matrix), 0);
        while at < len && step <= len - at {
            to.put(at, formula(from.block(BASELINE, at)));
            // This keeps the compiler from unrolling the loop into every caller.
            at = opaque_index(at + step);
        }
    }
    len % step
}
