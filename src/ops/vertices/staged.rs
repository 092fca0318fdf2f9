//! Whole vertices of very small meshes. They go an attribute at a time, into a copy on the stack.

use super::layout::Attribute;
use crate::VertexLayout;
use crate::ops::meshes::PlainMeshes;
use crate::run::AnyBackend;
use crate::view::{CellPass, Cells, FloatPass, Pass};

/// The most vertices, and bytes of them, that are copied at a time.
pub(super) const VERTICES: usize = 256;
const BYTES: usize = 6 * 1024;

/// From these many instances on, the copy pays. Normals and tangents need one for each lane.
pub(super) fn fewest(layout: &VertexLayout) -> usize {
    if layout.normal.is_some() || layout.tangent.is_some() { 8 } else { 4 }
}

/// An operation on one attribute of some meshes.
pub(super) type Operation<'a, const N: usize> = &'a dyn Fn(&FloatPass<'_, N, N>);

/// How an attribute gets to an operation and back.
pub(super) trait Attributes {
    /// The target holds a copy of each vertex.
    fn change<const N: usize>(
        backend: AnyBackend,
        vertices: &CellPass<'_>,
        attribute: Attribute,
        operation: Operation<'_, N>,
    );

    /// For a mesh that has no other to share the stack with.
    fn alone(
        backend: AnyBackend,
        layout: &VertexLayout,
        mesh: PlainMeshes<'_>,
        pass: &CellPass<'_>,
    );
}

/// Attributes that are all floats.
pub(super) struct Plain;

impl Attributes for Plain {
    fn change<const N: usize>(
        _: AnyBackend,
        vertices: &CellPass<'_>,
        attribute: Attribute,
        operation: Operation<'_, N>,
    ) {
        operation(&attribute.floats(vertices))
    }

    fn alone(
        backend: AnyBackend,
        layout: &VertexLayout,
        mesh: PlainMeshes<'_>,
        pass: &CellPass<'_>,
    ) {
        backend.batch_vertices(layout, mesh, pass)
    }
}

pub(super) fn transform<A: Attributes>(
    backend: AnyBackend,
    layout: &VertexLayout,
    meshes: PlainMeshes<'_>,
    pass: &CellPass<'_>,
) {
    let groups = meshes.groups(pass, VERTICES.min(BYTES / layout.stride()));
    for (meshes, pass) in groups.filter(|(_, pass)| pass.target.len() > 0) {
        if meshes.matrices.len() == 1 {
            A::alone(backend, layout, meshes, &pass);
        } else {
            together::<A>(backend, layout, meshes, &pass);
        }
    }
}

#[inline(never)]
fn together<A: Attributes>(
    backend: AnyBackend,
    layout: &VertexLayout,
    meshes: PlainMeshes<'_>,
    pass: &CellPass<'_>,
) {
    let mut room = room!(BYTES);
    let copy = pass.source.repeated(pass.target.len(), &mut room);
    let staged = &Pass { source: pass.source, target: Cells::write(copy).packed(layout.stride()) };
    A::change(backend, staged, layout.position, &|xyz| backend.batch_points(meshes, xyz));
    if let Some(normal) = layout.normal {
        A::change(backend, staged, normal, &|xyz| backend.batch_normals(meshes, xyz));
    }
    if let Some(tangent) = layout.tangent {
        A::change(backend, staged, tangent, &|xyzw| backend.batch_tangents(meshes, xyzw));
    }
    pass.target.copy_from(Cells::read(copy));
}
