//! The scalar reference of whole vertices: a copy, and then the call for each attribute.

use crate::VertexLayout;
use crate::matrix::unit_map::UnitMap;
use crate::ops::meshes::PlainMeshes;
use crate::ops::{normals, transform};
use crate::view::CellPass;

pub(super) fn batch_vertices<const FUSED: bool>(
    layout: &VertexLayout,
    meshes: &PlainMeshes<'_>,
    pass: &CellPass<'_>,
) {
    for mesh in meshes.iter() {
        let (model, vertices) = (&meshes.matrices.at(mesh.matrix), &mesh.of_vertices(pass));
        vertices.target.copy_from(vertices.source);
        transform::scalar::transform_points::<FUSED>(model, &layout.position.floats(vertices));
        if let Some(normal) = layout.normal {
            normals::scalar::transform_normals(
                &UnitMap::for_normals(model),
                &normal.floats(vertices),
            );
        }
        if let Some(tangent) = layout.tangent {
            normals::scalar::transform_tangents(
                &UnitMap::for_tangents(model),
                &tangent.floats(vertices),
            );
        }
    }
}
