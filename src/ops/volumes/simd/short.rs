//! A few points, boxes or spheres, in the caller.

use super::moved::{grown_by_sizes, stretch_in_quads};
use super::placed::{Union, center_and_reach, grown_quads, placed_quads, with_margins};
use super::projected::projected_in_quads;
use crate::margins::SLACK;
use crate::ops::volumes::clipped::Clipper;
use crate::ops::volumes::scalar;
use crate::run::{AnyBackend, Resolve, apart};
use crate::simd::access::{ColumnQuads, Input};
use crate::simd::drive::Formula;
use crate::simd::few::{all_xyz, between, corners, few, floats, quad, splats, spread_xyz, sum};
use crate::simd::isa::{BASELINE, Baseline, Lanes};
use crate::simd::math::Columns;
use crate::simd::rare::cold;
use crate::view::{CellPass, ViewPass};
use crate::{Aabb, Convention, Mat4, Matrices, Source};

/// From these many points on, wider lanes make up for merging them.
const LONG: usize = 24;

/// From these many on, a volume in each lane makes up for the call, or a box in each quad does.
const LONG_IN_LANES: usize = 4;
const LONG_IN_QUADS: usize = 8;

/// The lowest and the highest coordinates so far.
type Extremes = [Baseline; 2];

#[inline(always)]
pub(crate) fn bounds(points: &Source<'_, 3>) -> Option<Aabb> {
    let points = points.plain().filter(|points| (1..LONG).contains(&points.len()))?;
    let (quads, last) = (Input::vertices(&points).xyz_quads()?, points.len() - 1);
    let mut extremes = with(none(), quad(points.at(last)));
    // The others take one load each.
    for index in 0..last {
        extremes = with(extremes, quads.block(BASELINE, index));
    }
    Some(around(extremes))
}

#[inline(always)]
pub(crate) fn transformed_bounds(matrix: &Mat4, points: &Source<'_, 3>) -> Option<Aabb> {
    let mut extremes = none();
    for index in few(points.len(), LONG)? {
        extremes =
            with(extremes, Columns::splat(BASELINE, matrix).mul_point(splats(points.at(index)))[0]);
    }
    Some(around(extremes))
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
fn around([min, max]: Extremes) -> Aabb {
    // Adding zero turns -0 into 0, as a union does.
    between([min.plus(0.0), max.plus(0.0)])
}

#[inline(always)]
pub(crate) fn transform_boxes(matrix: &Mat4, boxes: &CellPass<'_>) -> Option<()> {
    each_box(boxes, inlined!(|(_, aabb)| moved_box(matrix, aabb)))
}

#[inline(always)]
pub(crate) fn transform_boxes_each(matrices: &[Mat4], boxes: &CellPass<'_>) -> Option<()> {
    each_box(boxes, inlined!(|(index, aabb): (usize, Aabb)| moved_box(&matrices[index], aabb)))
}

#[inline(always)]
pub(crate) fn project_boxes(mvp: &Mat4, boxes: &CellPass<'_>) -> Option<()> {
    each_box(boxes, inlined!(|(_, aabb)| projected_in_quads(mvp, &aabb)))
}

#[inline(always)]
pub(crate) fn project_boxes_clipped(
    mvp: &Mat4,
    convention: Convention,
    boxes: &CellPass<'_>,
) -> Option<()> {
    let formula = inlined!(|(_, aabb)| match projected_in_quads(mvp, &aabb) {
        whole if scalar::is_beyond_near_plane(&whole, convention) => whole,
        _ => apart(move || Clipper::new(mvp, convention).project(&aabb)),
    });
    each_box(boxes, formula)
}

#[inline(always)]
fn each_box(boxes: &CellPass<'_>, formula: impl Fn((usize, Aabb)) -> Aabb) -> Option<()> {
    for index in few(boxes.source.len(), LONG_IN_LANES)? {
        boxes.target.set(index, 0, formula((index, boxes.source.get(index, 0))));
    }
    Some(())
}

/// It leaves a box that is empty, overflows or meets NaN to the reference.
#[inline(always)]
fn moved_box(matrix: &Mat4, aabb: Aabb) -> Aabb {
    let ([min, max], columns) = (corners(&aabb), Columns::splat(BASELINE, matrix));
    let (center, half) = (min.times(0.5) + max.times(0.5), max.times(0.5) - min.times(0.5));
    let grown = grown_by_sizes(center.abs(), half);
    let [[center], [reach]] = center_and_reach(&columns, spread_xyz(center), spread_xyz(grown));
    let reach = reach + columns.0[3][0].abs().times(SLACK).plus(f32::MIN_POSITIVE);
    let (low, high) = (center - reach, center + reach);
    if all_xyz(min.le(max) & low.lt(high)) {
        return between([low, high]);
    }
    cold();
    between(apart(move || corners(&scalar::transform_box(matrix, &between([min, max])))))
}

#[inline(always)]
pub(crate) fn transform_spheres(matrix: &Mat4, pass: &ViewPass<'_, 4, 4>) -> Option<()> {
    for index in few(pass.source.len(), LONG_IN_QUADS)? {
        pass.target.put(index, moved_sphere_in_quads(matrix, pass.source.at(index)));
    }
    Some(())
}

#[inline(always)]
pub(crate) fn transform_spheres_each(matrices: &[Mat4], pass: &ViewPass<'_, 4, 4>) -> Option<()> {
    for index in few(matrices.len(), LONG_IN_LANES)? {
        pass.target.put(index, moved_sphere_in_quads(&matrices[index], pass.source.at(index)));
    }
    Some(())
}

#[inline(always)]
fn moved_sphere_in_quads(matrix: &Mat4, [x, y, z, radius]: [f32; 4]) -> [f32; 4] {
    let sizes = quad([x, y, z, radius]).abs();
    let grown =
        grown_by_sizes(BASELINE.splat(sum::<3>(sizes)), BASELINE.splat(floats::<4>(sizes)[3]));
    let margin = sum::<3>(quad(matrix.cols[3]).abs()) * SLACK + f32::MIN_POSITIVE;
    let [x, y, z] = floats(Columns::splat(BASELINE, matrix).mul_point(splats([x, y, z]))[0]);
    [x, y, z, floats::<1>(grown)[0] * stretch_in_quads(matrix) + margin]
}

/// Centres and half extents.
type Boxes<'c, 'h> = (Source<'c, 3>, Source<'h, 3>);

#[inline(always)]
pub(crate) fn place_boxes(
    models: &Matrices<'_>,
    boxes: &Boxes<'_, '_>,
    target: &mut [Aabb],
) -> Option<()> {
    let models = Input::matrices(models.in_memory()?).column_quads()?;
    for index in few(target.len(), LONG_IN_QUADS)? {
        let [low, high] = placed(models, boxes, index);
        target[index] = between(with_margins(low, high));
    }
    Some(())
}

/// It leaves a side that is not finite to a back end.
#[inline(always)]
pub(crate) fn placed_bounds(
    backend: AnyBackend,
    models: &Matrices<'_>,
    boxes: &Boxes<'_, '_>,
) -> Option<Aabb> {
    let models =
        Input::matrices(models.in_memory().filter(|models| models.len() > 0)?).column_quads()?;
    let mut union = Union::new(BASELINE, inlined!(|index| placed(models, boxes, index)));
    for index in few(models.len(), backend.pays_from(2 * LONG_IN_QUADS))? {
        union.apply(index);
    }
    union.widened()
}

#[inline(always)]
fn placed(
    models: Input<'_, ColumnQuads>,
    (centers, halves): &Boxes<'_, '_>,
    index: usize,
) -> [Baseline; 2] {
    let grown = grown_quads((xyz(centers, index), xyz(halves, index)));
    placed_quads((models.block(BASELINE, index), grown))
}

/// With anything after it, which takes one load.
#[inline(always)]
fn xyz(source: &Source<'_, 3>, index: usize) -> Baseline {
    match source.plain().and_then(|floats| Input::vertices(&floats).xyz_quads()) {
        Some(quads) if index < quads.len() => quads.block(BASELINE, index),
        _ => quad(source.at(index)),
    }
}
