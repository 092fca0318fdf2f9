//! A few normals, in the caller.

use super::inverse_length;
use crate::matrix::unit_map::UnitMap;
use crate::run::Resolve;
use crate::simd::access::{Input, Output};
use crate::simd::drive::blocks_while;
use crate::simd::isa::shuffle::spread;
use crate::simd::isa::{BASELINE, Baseline, Lanes};
use crate::simd::math::Columns;
use crate::unroll::resize;
use crate::view::ViewPass;

/// From these many normals on, blocks make up for the call.
const LONG: usize = 8;

/// Stops at a normal that `f32` is not good for, and returns how many are done.
#[inline(always)]
pub(crate) fn transform_normals(map: &UnitMap<'_>, pass: &ViewPass<'_, 3, 3>) -> Option<usize> {
    let pass = pass.in_memory().filter(|pass| pass.source.len() < LONG)?;
    let (input, output) =
        (Input::vertices(&pass.source).single()?, Output::cached(&pass.target).single()?);
    let matrix = Columns::splat(BASELINE, &map.matrix());
    let formula = inlined!(|normal: [Baseline; 3]| {
        let [image] = matrix.mul(normal);
        let (factor, in_range) = inverse_length::<_, 3>(resize(spread(image)));
        in_range.all().then_some(image * factor)
    });
    Some(blocks_while(BASELINE, input, output, false, formula))
}
