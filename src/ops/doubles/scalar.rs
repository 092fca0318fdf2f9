//! The scalar reference of vertices of `f64`.

use super::Usage;
use crate::DMat4;
use crate::view::CellPass;

pub(crate) fn transform_f64(matrix: &DMat4, usage: Usage, points: &CellPass<'_>) {
    points.map(|_, vertex| transform(matrix, usage, vertex));
}

#[inline(always)]
pub(super) fn transform(matrix: &DMat4, usage: Usage, vertex: [f64; 3]) -> [f64; 3] {
    match usage {
        Usage::Directions => matrix.transform_direction(vertex),
        Usage::Points => matrix.transform_point(vertex),
        Usage::Projection => matrix.project_point(vertex),
    }
}
