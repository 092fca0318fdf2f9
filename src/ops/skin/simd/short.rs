//! A few skinned vertices, in the caller.

use super::weighted_sum;
use crate::ops::normals::simd::short::unit_vector;
use crate::simd::access::WholeMatrix;
use crate::simd::few::{few, floats, splats};
use crate::simd::isa::{BASELINE, Baseline};
use crate::simd::math::Columns;
use crate::view::ViewPass;
use crate::{Influences, Mat4};

/// From these many vertices on, wider lanes make up for the call: sooner with normals.
const LONG: usize = 32;
const LONG_WITH_NORMALS: usize = 16;

#[inline(always)]
pub(crate) fn skin_points(
    palette: &[Mat4],
    influences: &Influences<'_>,
    points: &ViewPass<'_, 3, 3>,
) -> Option<()> {
    for index in few(points.source.len(), LONG)? {
        let matrix = blended(palette, influences, index);
        points.target.put(index, floats(matrix.mul_point(splats(points.source.at(index)))[0]));
    }
    Some(())
}

#[inline(always)]
pub(crate) fn skin_points_and_normals(
    palette: &[Mat4],
    influences: &Influences<'_>,
    points: &ViewPass<'_, 3, 3>,
    normals: &ViewPass<'_, 3, 3>,
) -> Option<()> {
    for index in few(points.source.len(), LONG_WITH_NORMALS)? {
        let matrix = blended(palette, influences, index);
        points.target.put(index, floats(matrix.mul_point(splats(points.source.at(index)))[0]));
        normals
            .target
            .put(index, unit_vector(floats(matrix.mul(splats(normals.source.at(index)))[0])));
    }
    Some(())
}

#[inline(always)]
fn blended(palette: &[Mat4], influences: &Influences<'_>, index: usize) -> Columns<Baseline> {
    let (joints, weights) = (influences.joints.at(index), splats(influences.weights.at(index)));
    let term = inlined!(|slot: usize| (
        WholeMatrix::of(BASELINE, &palette[usize::from(joints[slot])]),
        weights[slot]
    ));
    Columns::of(weighted_sum::<_, 4>(each!(|slot| term(slot))))
}
