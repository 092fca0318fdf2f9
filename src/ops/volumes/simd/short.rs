//! The bounds of a few points, in the caller.

use wide::f32x4;

use crate::simd::isa::{BASELINE, Baseline, Lanes};
use crate::simd::math::Columns;
use crate::unroll::resize;
use crate::{Aabb, Mat4, Source};

#[inline]
pub(crate) fn bounds(points: &Source<'_, 3>) -> Option<Aabb> {
    around(
        points,
        32,
        inlined!(|[x, y, z]: [f32; 3]| Baseline::from_quads(BASELINE, |_| f32x4::from_array([
            x, y, z, z
        ]))),
    )
}

#[inline]
pub(crate) fn transformed_bounds(matrix: &Mat4, points: &Source<'_, 3>) -> Option<Aabb> {
    let matrix = Columns::splat(BASELINE, matrix);
    around(
        points,
        48,
        inlined!(|point: [f32; 3]| matrix.mul_point(each!(|axis| BASELINE.splat(point[axis])))[0]),
    )
}

/// From `long` points on, wider lanes make up for merging them.
#[inline(always)]
fn around(
    points: &Source<'_, 3>,
    long: usize,
    place: impl Fn([f32; 3]) -> Baseline,
) -> Option<Aabb> {
    let points = points.plain().filter(|points| points.len() < long)?.cells()?;
    let (mut min, mut max) = (BASELINE.splat(f32::INFINITY), BASELINE.splat(f32::NEG_INFINITY));
    for index in 0..points.len() {
        let point = place(points.get(index, 0));
        // These skip a NaN on their left.
        (min, max) = (point.min(min), point.max(max));
    }
    // Adding zero turns -0 into 0, as a union does.
    let [min, max] = [min, max].map(|corner| resize(corner.plus(0.0).quad(0).to_array()));
    Some(Aabb { min, max })
}
