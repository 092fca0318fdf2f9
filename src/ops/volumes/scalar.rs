//! The scalar reference of boxes and spheres. Every margin errs towards keeping things.

use core::array;

use super::CenteredBoxes;
use super::clipped::Clipper;
use crate::margins::{CLIP_ERROR, SLACK, TINY, clip_error_rates};
use crate::ops::reference::{Scalar, Unfused, size, xyz};
use crate::view::{CellPass, FloatPass, InMemory, Readable};
use crate::{Aabb, Convention, Mat4};

pub(crate) fn bounds(points: Readable<'_, 3>) -> Aabb {
    around(points.iter())
}

pub(crate) fn transformed_bounds<const FUSED: bool>(
    matrix: &Mat4,
    points: Readable<'_, 3>,
) -> Aabb {
    around(points.iter().map(|point| Scalar::<FUSED>::mul_point(matrix, point)))
}

pub(crate) fn transform_boxes(matrix: &Mat4, boxes: &CellPass<'_>) {
    boxes.map(|_, aabb| transform_box(matrix, &aabb));
}

pub(crate) fn transform_boxes_each(matrices: &[Mat4], boxes: &CellPass<'_>) {
    boxes.map(|index, aabb| transform_box(&matrices[index], &aabb));
}

pub(crate) fn project_boxes(mvp: &Mat4, boxes: &CellPass<'_>) {
    boxes.map(|_, aabb| project_box(mvp, &aabb));
}

pub(crate) fn project_boxes_clipped(mvp: &Mat4, convention: Convention, boxes: &CellPass<'_>) {
    let clipper = Clipper::new(mvp, convention);
    boxes.map(|_, aabb| match project_box(mvp, &aabb) {
        whole if is_beyond_near_plane(&whole, convention) => whole,
        _ => clipper.project(&aabb),
    });
}

#[inline]
pub(super) fn is_beyond_near_plane(projected: &Aabb, convention: Convention) -> bool {
    let near = convention.near_depth();
    if convention.is_reversed_z() { projected.max[2] <= near } else { projected.min[2] >= near }
}

pub(crate) fn place_boxes(models: InMemory<'_>, boxes: CenteredBoxes<'_>, target: &mut [Aabb]) {
    target.iter_mut().zip(placed(models, boxes)).for_each(|(slot, aabb)| *slot = aabb);
}

pub(crate) fn placed_bounds(models: InMemory<'_>, boxes: CenteredBoxes<'_>) -> Aabb {
    placed(models, boxes).fold(Aabb::EMPTY, Aabb::union)
}

/// The reference takes no shortcut.
pub(crate) fn try_bounds_of_one_box(_: InMemory<'_>, _: &[f32; 3], _: &[f32; 3]) -> Aabb {
    Aabb::UNBOUNDED
}

pub(crate) fn transform_spheres(matrix: &Mat4, pass: &FloatPass<'_, 4, 4>) {
    pass.map(|_, sphere| transform_sphere(matrix, sphere));
}

pub(crate) fn transform_spheres_each(matrices: &[Mat4], pass: &FloatPass<'_, 4, 4>) {
    pass.map(|index, sphere| transform_sphere(&matrices[index], sphere));
}

pub(crate) fn around(points: impl Iterator<Item = [f32; 3]>) -> Aabb {
    points.fold(Aabb::EMPTY, |bounds, point| bounds.union(Aabb { min: point, max: point }))
}

pub(crate) fn transform_box(matrix: &Mat4, aabb: &Aabb) -> Aabb {
    if aabb.is_empty() {
        return Aabb::EMPTY;
    }
    let (center, half) = (aabb.center(), aabb.half_extents());
    let grown = grown(center, half);
    let center: [f32; 3] = Unfused::mul_point(matrix, center);

    let mut moved = Aabb::UNBOUNDED;
    for (axis, center) in center.into_iter().enumerate() {
        let row = matrix.row(axis).map(f32::abs);
        let reach = Unfused::dot(xyz(row), grown) + (row[3] * SLACK + f32::MIN_POSITIVE);
        if center.is_finite() && !reach.is_nan() {
            (moved.min[axis], moved.max[axis]) = (center - reach, center + reach);
        }
    }
    moved
}

/// Half extents that cover the rounding of every product with them, and with the centre.
fn grown(center: [f32; 3], half: [f32; 3]) -> [f32; 3] {
    array::from_fn(|axis| half[axis] + (half[axis] + center[axis].abs()) * SLACK + TINY)
}

fn placed<'a>(
    models: InMemory<'a>,
    (centers, halves): CenteredBoxes<'a>,
) -> impl Iterator<Item = Aabb> {
    centers.iter().zip(halves.iter()).enumerate().map(move |(index, (center, half))| {
        let (model, grown) = (models.at(index), grown(center, half.map(f32::abs)));
        let (center, mut placed): ([f32; 3], _) =
            (Unfused::mul_point(&model, center), Aabb::UNBOUNDED);
        for (axis, center) in center.into_iter().enumerate() {
            let reach = Unfused::dot(xyz(model.row(axis)).map(f32::abs), grown);
            // A margin that depends on the side alone commutes with a union.
            let margin = |side: f32| side.abs() * SLACK + f32::MIN_POSITIVE;
            let (low, high) = (center - reach, center + reach);
            if center.is_finite() && !reach.is_nan() {
                (placed.min[axis], placed.max[axis]) = (low - margin(low), high + margin(high));
            }
        }
        placed
    })
}

pub(crate) fn project_box(mvp: &Mat4, aabb: &Aabb) -> Aabb {
    if aabb.is_empty() {
        return Aabb::EMPTY;
    }
    let corners: [[f32; 4]; 8] = array::from_fn(|corner| {
        let [x, y, z] = array::from_fn(|axis| [aabb.min, aabb.max][corner >> axis & 1][axis]);
        mvp.transpose().cols.map(|row| row[0] * x + row[1] * y + (row[2] * z + row[3]))
    });
    let device = around(corners.iter().map(|&clip| xyz(clip).map(|part| part * (1.0 / clip[3]))));

    let largest = |aabb: &Aabb, axis: usize| aabb.min[axis].abs().max(aabb.max[axis].abs());
    let extent = size(array::from_fn(|axis| largest(aabb, axis)));
    let errors @ [x, y, z, w] = clip_error_rates(mvp).map(|[rate, least]| rate * extent + least);
    let least_w = corners.iter().map(|clip| clip[3]).fold(f32::INFINITY, f32::min) - w;
    let margin = |axis: usize| (errors[axis] + largest(&device, axis) * w) * (1.0 / least_w) + TINY;
    let grown = Aabb {
        min: array::from_fn(|axis| device.min[axis] - margin(axis)),
        max: array::from_fn(|axis| device.max[axis] + margin(axis)),
    };
    let is_proper = |aabb: &Aabb| (0..3).all(|axis| aabb.min[axis] <= aabb.max[axis]);
    let fits = (x + y) + (z + w) <= CLIP_ERROR && least_w >= f32::MIN_POSITIVE;
    if is_proper(aabb) && fits && is_proper(&grown) { grown } else { Aabb::UNBOUNDED }
}

pub(crate) fn transform_sphere(matrix: &Mat4, sphere: [f32; 4]) -> [f32; 4] {
    let (center, radius) = (xyz(sphere), sphere[3].abs());
    let grown = radius + (radius + size(center)) * SLACK + TINY;
    let margin = size(xyz(matrix.col(3))) * SLACK + f32::MIN_POSITIVE;
    let [x, y, z] = Unfused::mul_point(matrix, center);
    [x, y, z, grown * greatest_stretch(matrix) + margin]
}

/// At least the most that the matrix lengthens any vector, and exactly that if its axes are
/// perpendicular: the root of the largest row sum of `|MᵀM|`.
fn greatest_stretch(matrix: &Mat4) -> f32 {
    let greater = |a: f32, b: f32| if a > b { a } else { b };
    let axes = [0, 1, 2].map(|col| xyz(matrix.col(col)));
    // Dividing by the largest entry keeps the squares in range.
    let largest = axes
        .as_flattened()
        .iter()
        .fold(f32::MIN_POSITIVE, |most, entry| greater(entry.abs(), most));
    let axes = axes.map(|axis| axis.map(|entry| entry / largest));
    let [x, y, z] = axes.map(|axis| size(axes.map(|other| Unfused::dot(axis, other))));
    libm::sqrtf(greater(greater(x, y), z)) * largest
}
