//! Whole vertices with encoded attributes, which go an attribute at a time.

use core::cell::Cell;

use super::layout::Attribute;
use crate::VertexLayout;
use crate::matrix::unit_map::UnitMap;
use crate::ops::formats;
use crate::ops::meshes::PlainMeshes;
use crate::run::{AnyBackend, pieces};
use crate::view::{CellPass, Cells, FloatPass, Floats, Format, Pass};

/// The most vertices of small meshes, and bytes of them, that are copied at a time.
const VERTICES: usize = 256;
const BYTES: usize = 6 * 1024;

/// How many vertices are decoded at a time.
const PIECE: usize = 2 * VERTICES;

pub(super) fn transform(
    backend: AnyBackend,
    layout: &VertexLayout,
    meshes: &PlainMeshes<'_>,
    pass: &CellPass<'_>,
) {
    let groups = meshes.groups(pass, VERTICES.min(BYTES / layout.stride()));
    for (meshes, pass) in groups.filter(|(_, pass)| pass.target.len() > 0) {
        if meshes.matrices.len() == 1 {
            alone(backend, layout, &meshes, &pass);
        } else {
            together(backend, layout, &meshes, &pass);
        }
    }
}

/// Small meshes go into a copy on the stack.
#[inline(never)]
fn together(
    backend: AnyBackend,
    layout: &VertexLayout,
    meshes: &PlainMeshes<'_>,
    pass: &CellPass<'_>,
) {
    let mut room = room!(BYTES);
    let copy = pass.source.repeated(pass.target.len(), &mut room);
    let staged = &Pass { source: pass.source, target: Cells::write(copy).packed(layout.stride()) };
    change(backend, staged, layout.position, false, &|xyz| backend.batch_points(meshes, xyz));
    if let Some(normal) = layout.normal {
        change(backend, staged, normal, false, &|xyz| backend.batch_normals(meshes, xyz));
    }
    if let Some(tangent) = layout.tangent {
        change(backend, staged, tangent, false, &|xyzw| backend.batch_tangents(meshes, xyzw));
    }
    pass.target.copy_from(Cells::read(copy));
}

/// One mesh, in pieces that stay in the first cache.
fn alone(backend: AnyBackend, layout: &VertexLayout, mesh: &PlainMeshes<'_>, pass: &CellPass<'_>) {
    let (model, len) = (&mesh.matrices.at(0), pass.target.len());
    let normal = layout.normal.map(|normal| (normal, UnitMap::for_normals(model)));
    let tangent = layout.tangent.map(|tangent| (tangent, UnitMap::for_tangents(model)));
    for (piece, _) in pieces(Pass { source: pass.source, target: pass.target.lend() }, len, PIECE) {
        piece.target.copy_from(piece.source);
        change(backend, &piece, layout.position, true, &|xyz| backend.transform_points(model, xyz));
        if let Some((normal, map)) = &normal {
            change(backend, &piece, *normal, true, &|xyz| backend.transform_normals(map, xyz));
        }
        if let Some((tangent, map)) = &tangent {
            change(backend, &piece, *tangent, true, &|xyzw| backend.transform_tangents(map, xyzw));
        }
    }
}

/// Decodes an attribute, runs `operation` on it, and encodes it again.
fn change<const N: usize>(
    backend: AnyBackend,
    vertices: &CellPass<'_>,
    attribute: Attribute,
    works_in_place: bool,
    operation: &dyn Fn(&FloatPass<'_, N, N>),
) {
    let Some(mut format) = attribute.format(N) else {
        return operation(&attribute.floats(vertices));
    };
    if N == 3 && format.encoding.is_packed() {
        format = Format { components: 4, carries_spare_bits: true, ..format };
    }
    let (mut room, size) =
        (room!(PIECE * size_of::<[f32; 4]>()), format.components * size_of::<f32>());
    let decoded =
        formats::decoder(attribute.of(vertices.source, N), format).decode(backend, &mut room);
    if format.is_centered {
        decoded.iter_mut().for_each(|float| *float = *float * 2.0 - 1.0);
    }
    let changed = if works_in_place {
        operation(&Floats::new(Cells::read_write(decoded).packed(size)).in_place());
        decoded
    } else {
        // The copy carries the spare bits.
        let copy = Cells::read(decoded).packed(size).repeated(vertices.target.len(), &mut room);
        let copy: &mut [f32] = bytemuck::cast_slice_mut(copy);
        let (source, target) = (Cells::read(decoded).packed(size), Cells::write(copy).packed(size));
        operation(&Pass { source: Floats::new(source), target: Floats::new(target) });
        copy
    };
    let encoder = formats::encoder(attribute.of(vertices.target.lend(), N), format);
    encoder.write(backend, Cell::from_mut(changed).as_slice_of_cells());
}
