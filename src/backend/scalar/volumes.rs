//! One box or sphere. Every margin errs towards keeping things.

use core::array;

use super::Unfused;
use super::arithmetic::{size, xyz};
use crate::margins::{SLACK, TINY};
use crate::{Aabb, Frustum, Mat4};

pub(super) fn around(points: impl Iterator<Item = [f32; 3]>) -> Aabb {
    points.fold(Aabb::EMPTY, |bounds, point| bounds.union(Aabb { min: point, max: point }))
}

pub(super) fn transform_box(matrix: &Mat4, aabb: &Aabb) -> Aabb {
    if aabb.is_empty() {
        return Aabb::EMPTY;
    }
    let (center, half) = (aabb.center(), aabb.half_extents());
    let grown =
        array::from_fn(|axis| half[axis] + (half[axis] + center[axis].abs()) * SLACK + TINY);
    let center: [f32; 3] = Unfused::mul_point(matrix, center);

    let mut moved = Aabb { min: [f32::NEG_INFINITY; 3], max: [f32::INFINITY; 3] };
    for (axis, center) in center.into_iter().enumerate() {
        let row = matrix.row(axis).map(f32::abs);
        let reach = Unfused::dot(xyz(row), grown) + (row[3] * SLACK + f32::MIN_POSITIVE);
        if center.is_finite() && !reach.is_nan() {
            (moved.min[axis], moved.max[axis]) = (center - reach, center + reach);
        }
    }
    moved
}

pub(super) fn transform_sphere(matrix: &Mat4, sphere: [f32; 4]) -> [f32; 4] {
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

pub(super) fn sees_sphere(frustum: &Frustum, sphere: [f32; 4]) -> bool {
    let (center, radius) = (xyz(sphere), sphere[3].abs());
    let reach = (size(center) + radius) * SLACK + radius;
    !frustum.planes.iter().any(|&plane| distance(plane, center) < -reach)
}

pub(super) fn sees_box(frustum: &Frustum, aabb: &Aabb) -> bool {
    let margin = (size(aabb.min) + size(aabb.max)) * SLACK;
    if margin.is_nan() || aabb.is_empty() {
        return margin.is_nan();
    }
    !frustum.planes.iter().any(|&plane| {
        let farthest_inside =
            array::from_fn(|axis| if plane[axis] > 0.0 { aabb.max[axis] } else { aabb.min[axis] });
        distance(plane, farthest_inside) < -margin
    })
}

fn distance(plane: [f32; 4], point: [f32; 3]) -> f32 {
    Unfused::dot(xyz(plane), point) + plane[3]
}
