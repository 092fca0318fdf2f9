//! The bounds of a few points, in the caller.

use wide::f32x4;

use crate::simd::access::Input;
use crate::simd::isa::{BASELINE, Baseline, Lanes};
use crate::simd::math::Columns;
use crate::unroll::resize;
use crate::{Aabb, Mat4, Source};

/// From these many points on, wider lanes make up for merging them.
const LONG: usize = 24;

/// The lowest and the highest coordinates so far.
type Extremes = [Baseline; 2];

#[inline(always)]
pub(crate) fn bounds(points: &Source<'_, 3>) -> Option<Aabb> {
    let points = points.plain().filter(|points| (1..LONG).contains(&points.len()))?;
    let (quads, last) = (Input::vertices(&points).xyz_quads()?, points.len() - 1);
    let xyz: [f32; 3] = points.cells()?.get(last, 0);
    let mut extremes =
        with(none(), Baseline::from_quads(BASELINE, |_| f32x4::from_array(resize(xyz))));
    // The others take one load each.
    for index in 0..last {
        extremes = with(extremes, quads.block(BASELINE, index));
    }
    Some(between(extremes))
}

#[inline(always)]
pub(crate) fn transformed_bounds(matrix: &Mat4, points: &Source<'_, 3>) -> Option<Aabb> {
    let points = points.plain().filter(|points| points.len() < LONG)?.cells()?;
    let (matrix, mut extremes) = (Columns::splat(BASELINE, matrix), none());
    for index in 0..points.len() {
        let point: [f32; 3] = points.get(index, 0);
        extremes = with(extremes, matrix.mul_point(each!(|axis| BASELINE.splat(point[axis])))[0]);
    }
    Some(between(extremes))
}

#[inline(always)]
fn none() -> Extremes {
    [BASELINE.splat(f32::INFINITY), BASELINE.splat(f32::NEG_INFINITY)]
}

#[inline(always)]
fn with([min, max]: Extremes, point: Baseline) -> Extremes {
    // These skip a NaN on their left.
    [point.min(min), point.max(max)]
}

#[inline(always)]
fn between(extremes: Extremes) -> Aabb {
    // Adding zero turns -0 into 0, as a union does.
    let [min, max] = extremes.map(|corner| resize(corner.plus(0.0).quad(0).to_array()));
    Aabb { min, max }
}
