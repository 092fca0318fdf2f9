//! Telling a model that is squashed flat from one that is only thin.

use super::precise::DVec3;

/// How far rounding can move an entry that a few `f32` products have made, relative to its column.
const ROUNDING: f64 = 1.0 / (1 << 21) as f64;

/// How far the terms of a determinant have to cancel before it is suspected at all.
const CANCELLATION: f64 = 1.0 / (1 << 8) as f64;

/// The determinant of the 3x3 whose columns, which came from `f32`, are `axes`. It is zero if it is
/// only rounding noise, as when a scale of zero lies along a tilted axis.
///
/// A small scale before or after a rotation is no noise: it shrinks a whole column, and so the first
/// bound, or a whole row, and so the second.
#[inline(always)]
pub(crate) fn determinant_unless_flat(axes: [DVec3; 3]) -> f64 {
    let cofactors = DVec3::cofactors(axes);
    let determinant = axes[0].dot(cofactors[0]);
    let (mut by_columns, mut by_entries) = (0.0, 0.0);
    for col in 0..3 {
        let (axis, cofactor) = (abs(axes[col]), abs(cofactors[col]));
        by_columns += sum(axis) * sum(cofactor);
        by_entries += axis.dot(cofactor);
    }
    let size = determinant.abs();
    let is_noise = (size <= ROUNDING * by_columns) & (size <= CANCELLATION * by_entries);
    if is_noise & (size < f64::INFINITY) { 0.0 } else { determinant }
}

#[inline(always)]
fn abs(DVec3([x, y, z]): DVec3) -> DVec3 {
    DVec3([x.abs(), y.abs(), z.abs()])
}

#[inline(always)]
fn sum(DVec3([x, y, z]): DVec3) -> f64 {
    x + y + z
}
