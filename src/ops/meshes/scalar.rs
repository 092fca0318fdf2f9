//! The scalar reference of a batch: the call for one matrix, on each mesh in turn.

use super::PlainMeshes;
use crate::matrix::unit_map::UnitMap;
use crate::ops::{normals, screen, transform};
use crate::view::FloatPass;

pub(crate) fn batch_points<const FUSED: bool>(
    meshes: &PlainMeshes<'_>,
    pass: &FloatPass<'_, 3, 3>,
) {
    meshes.for_each_mesh(pass, transform::scalar::transform_points::<FUSED>);
}

pub(crate) fn batch_directions<const FUSED: bool>(
    meshes: &PlainMeshes<'_>,
    pass: &FloatPass<'_, 3, 3>,
) {
    meshes.for_each_mesh(pass, transform::scalar::transform_directions::<FUSED>);
}

pub(crate) fn batch_normals(meshes: &PlainMeshes<'_>, pass: &FloatPass<'_, 3, 3>) {
    meshes.for_each_mesh(pass, |model, part| {
        normals::scalar::transform_normals(&UnitMap::for_normals(model), part)
    });
}

pub(crate) fn batch_tangents(meshes: &PlainMeshes<'_>, pass: &FloatPass<'_, 4, 4>) {
    meshes.for_each_mesh(pass, |model, part| {
        normals::scalar::transform_tangents(&UnitMap::for_tangents(model), part)
    });
}

pub(crate) fn batch_points_2d<const FUSED: bool>(
    meshes: &PlainMeshes<'_>,
    pass: &FloatPass<'_, 2, 2>,
) {
    meshes.for_each_mesh(pass, transform::scalar::transform_points_2d::<FUSED>);
}

pub(crate) fn batch_directions_2d<const FUSED: bool>(
    meshes: &PlainMeshes<'_>,
    pass: &FloatPass<'_, 2, 2>,
) {
    meshes.for_each_mesh(pass, transform::scalar::transform_directions_2d::<FUSED>);
}

pub(crate) fn batch_vec4s<const FUSED: bool>(meshes: &PlainMeshes<'_>, pass: &FloatPass<'_, 4, 4>) {
    meshes.for_each_mesh(pass, transform::scalar::transform_vec4s::<FUSED>);
}

pub(crate) fn batch_to_clip<const FUSED: bool>(
    meshes: &PlainMeshes<'_>,
    pass: &FloatPass<'_, 3, 4>,
) {
    meshes.for_each_mesh(pass, screen::scalar::to_clip::<FUSED>);
}

pub(crate) fn batch_project<const FUSED: bool>(
    meshes: &PlainMeshes<'_>,
    pass: &FloatPass<'_, 3, 3>,
) {
    meshes.for_each_mesh(pass, screen::scalar::project_points::<FUSED>);
}
