//! A few vertices, in the caller.

use super::{Directions, Points, Project, Transform, Vec4s, in_pairs};
use crate::Mat4;
use crate::run::Resolve;
use crate::simd::access::{Input, Output};
use crate::simd::drive::sweep;
use crate::simd::isa::BASELINE;
use crate::simd::math::Columns;
use crate::view::ViewPass;

/// From these many vertices on, blocks make up for the call: soonest where those are packed.
const LONG: usize = 32;
const LONG_IF_PACKED: usize = 16;

macro_rules! operations {
    ($($name:ident: $from:literal => $to:literal, $formula:ident;)*) => {$(
        #[inline]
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
    let pass = pass.in_memory()?;
    let (input, output) = (Input::vertices(&pass.source), Output::cached(&pass.target));
    let (packed, len) = (input.packed().zip(output.packed()), input.len());
    if len >= if packed.is_some() { LONG_IF_PACKED } else { LONG } {
        return None;
    }
    let (mut input, mut output) = (input.single()?, output.single()?);
    // A register holds two packed xy, which leaves at most one.
    if let Some((from, to)) = packed.filter(|_| const { O == 2 } && len > 1) {
        took!("a few xy in pairs");
        let formula = in_pairs::<T, _, I>(BASELINE, matrix);
        for pair in 0..len / 2 {
            to.floats().put(4 * pair, from.floats().block(BASELINE, 4 * pair).map(formula));
        }
        let paired = len - len % 2;
        (input, output) = (input.part(paired, len % 2), output.part(paired, len % 2));
    }
    let matrix = Columns::splat(BASELINE, matrix);
    sweep(BASELINE, input, output, inlined!(|vertex| T::apply(&matrix, vertex)[0]));
    Some(())
}
