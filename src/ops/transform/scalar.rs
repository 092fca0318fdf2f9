//! The scalar reference of points, directions and vec4s.

use crate::ops::reference::Scalar;
use crate::view::{FloatPass, Writable};
use crate::{Mat4, Source};

pub(crate) fn transform_points<const FUSED: bool>(matrix: &Mat4, pass: &FloatPass<'_, 3, 3>) {
    pass.map(|_, point| Scalar::<FUSED>::mul_point(matrix, point));
}

pub(crate) fn transform_directions<const FUSED: bool>(matrix: &Mat4, pass: &FloatPass<'_, 3, 3>) {
    pass.map(|_, direction| Scalar::<FUSED>::mul(matrix, direction));
}

pub(crate) fn transform_points_2d<const FUSED: bool>(matrix: &Mat4, pass: &FloatPass<'_, 2, 2>) {
    pass.map(|_, [x, y]| Scalar::<FUSED>::mul_point(matrix, [x, y, 0.0]));
}

pub(crate) fn transform_directions_2d<const FUSED: bool>(
    matrix: &Mat4,
    pass: &FloatPass<'_, 2, 2>,
) {
    pass.map(|_, [x, y]| Scalar::<FUSED>::mul(matrix, [x, y, 0.0]));
}

pub(crate) fn transform_vec4s<const FUSED: bool>(matrix: &Mat4, pass: &FloatPass<'_, 4, 4>) {
    pass.map(|_, vector| Scalar::<FUSED>::mul(matrix, vector));
}

/// The reference takes no shortcut.
pub(super) fn try_points_from_view<const FUSED: bool>(
    _: &Mat4,
    _: &Source<'_, 3>,
    _: &Writable<'_, 3>,
) -> bool {
    false
}
