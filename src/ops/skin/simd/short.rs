//! A few skinned vertices, in the caller.

use super::weighted_sum;
use crate::ops::normals::simd::short::unit_vector;
use crate::run::AnyBackend;
use crate::simd::access::{Input, WholeMatrix};
use crate::simd::few::{few, floats, splats};
use crate::simd::isa::{BASELINE, Baseline};
use crate::simd::math::Columns;
use crate::view::ViewPass;
use crate::{Influences, Mat4, Source};

/// From these many vertices on, wider lanes make up for the call: sooner with normals.
const LONG: usize = 32;
const LONG_WITH_NORMALS: usize = 16;

#[inline(always)]
pub(crate) fn skin_points(
    backend: AnyBackend,
    palette: &[Mat4],
    influences: &Influences<'_>,
    points: &ViewPass<'_, 3, 3>,
) -> Option<()> {
    let all = few(points.source.len(), backend.pays_from(LONG))?;
    let blended = blended(palette, influences);
    for index in all {
        let matrix = blended(index);
        points.target.put(index, floats(matrix.mul_point(splats(points.source.at(index)))[0]));
    }
    Some(())
}

#[inline(always)]
pub(crate) fn skin_points_and_normals(
    backend: AnyBackend,
    palette: &[Mat4],
    influences: &Influences<'_>,
    points: &ViewPass<'_, 3, 3>,
    normals: &ViewPass<'_, 3, 3>,
) -> Option<()> {
    let all = few(points.source.len(), backend.pays_from(LONG_WITH_NORMALS))?;
    let blended = blended(palette, influences);
    for index in all {
        let matrix = blended(index);
        points.target.put(index, floats(matrix.mul_point(splats(points.source.at(index)))[0]));
        normals
            .target
            .put(index, unit_vector(floats(matrix.mul(splats(normals.source.at(index)))[0])));
    }
    Some(())
}

/// Gives the matrix of any vertex. Influences are kept from call to call, so the kind of their weights is no
/// constant, and only the commonest is read in the caller.
#[inline(always)]
fn blended<'a>(
    palette: &'a [Mat4],
    influences: &'a Influences<'a>,
) -> impl Fn(usize) -> Columns<Baseline> + 'a {
    let joints = Input::joints(palette, influences);
    let plain = influences.weights.plain().and_then(|floats| Input::vertices(&floats).single());
    inlined!(|vertex| {
        let weights = match plain {
            Some(weights) => weights.block(BASELINE, vertex),
            None => splats(any_weights(&influences.weights, vertex)),
        };
        let matrices = joints.block(BASELINE, vertex);
        Columns::of(weighted_sum::<_, 4>(each!(|slot| (
            WholeMatrix::of(BASELINE, matrices[slot]),
            weights[slot]
        ))))
    })
}

#[cold]
#[inline(never)]
fn any_weights(weights: &Source<'_, 4>, vertex: usize) -> [f32; 4] {
    weights.at(vertex)
}
