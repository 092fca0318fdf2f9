//! The scalar reference of a pose.

use core::array;

use super::Targets;
use super::rig::{BLOCKS, LANES, Planes, Rig, Vertex};
use crate::margins::SURELY_SOLID;
use crate::matrix::unit_map::{normal_precisely, tangent_precisely};
use crate::ops::reference::{Scalar, cross, size, xyz};
use crate::ops::volumes::scalar::around;
use crate::run::{AnyBackend, Room};
use crate::{Aabb, Mat4, Matrices};

pub(super) fn pose<const FUSED: bool>(
    encoding: AnyBackend,
    rig: &Rig<'_>,
    palette: Matrices<'_>,
    (points, (normals, tangents)): &Targets<'_>,
    _: Room<'_>,
) {
    for vertex in rig.vertices() {
        let matrix = &blend_joints::<FUSED>(rig, palette, vertex);
        let point = Scalar::<FUSED>::mul_point(matrix, morphed(rig, vertex, rig.points, 0));
        points.set(encoding, vertex.index, point);
        if let Some(normals) = normals {
            let normal = pose_normal::<FUSED>(matrix, morphed(rig, vertex, rig.normals, 1));
            normals.set(encoding, vertex.index, normal);
        }
        if let Some(tangents) = tangents {
            let tangent = pose_tangent::<FUSED>(matrix, morphed(rig, vertex, rig.tangents, 2));
            tangents.set(encoding, vertex.index, tangent);
        }
    }
}

pub(crate) fn pose_bounds<const FUSED: bool>(
    rig: &Rig<'_>,
    palette: Matrices<'_>,
    _: Room<'_>,
) -> Aabb {
    around(rig.vertices().map(|vertex| {
        Scalar::<FUSED>::mul_point(
            &blend_joints::<FUSED>(rig, palette, vertex),
            morphed(rig, vertex, rig.points, 0),
        )
    }))
}

/// An attribute of a vertex, with its morph targets added. That never fuses.
fn morphed<const N: usize>(
    rig: &Rig<'_>,
    Vertex { tile, slot, .. }: Vertex<'_>,
    rest: &[Planes<N>],
    attribute: usize,
) -> [f32; N] {
    let (block, lane) = (tile * BLOCKS + slot / LANES, slot % LANES);
    let mut value = rest[tile].each_ref().map(|plane| plane[slot / LANES].0[lane]);
    for (weight, deltas) in rig.morphs(attribute, block) {
        if let Some(delta) = deltas.first().filter(|delta| delta.block == block) {
            (0..3).for_each(|axis| value[axis] += delta.xyz[axis].0[lane] * weight);
        }
    }
    value
}

fn blend_joints<const FUSED: bool>(
    rig: &Rig<'_>,
    palette: Matrices<'_>,
    vertex: Vertex<'_>,
) -> Mat4 {
    let mut terms = rig.influences(vertex).map(|(joint, weight)| {
        (palette.get(joint).expect("a palette that holds every joint"), weight)
    });
    let Some((first, weight)) = terms.next() else { return Mat4::IDENTITY };
    terms.fold(first * weight, |sum, (matrix, weight)| Mat4 {
        cols: array::from_fn(|col| {
            array::from_fn(|row| {
                Scalar::<FUSED>::mul_add(matrix.cols[col][row], weight, sum.cols[col][row])
            })
        }),
    })
}

/// By the cofactors, with the terms of the first two gathered into one cross product.
fn pose_normal<const FUSED: bool>(matrix: &Mat4, normal @ [x, y, z]: [f32; 3]) -> [f32; 3] {
    let [a, b, c, _] = matrix.cols.map(xyz);
    let (across, third) = (cross(c, array::from_fn(|i| a[i] * y - b[i] * x)), cross(a, b));
    let image = array::from_fn(|i| Scalar::<FUSED>::mul_add(third[i], z, across[i]));
    match handedness::<FUSED>(matrix).zip(Scalar::<FUSED>::normalize(image)) {
        Some((sign, unit)) => unit.map(|part| part * sign),
        None => normal_precisely(matrix, normal),
    }
}

fn pose_tangent<const FUSED: bool>(matrix: &Mat4, tangent: [f32; 4]) -> [f32; 4] {
    match handedness::<FUSED>(matrix)
        .zip(Scalar::<FUSED>::normalize(Scalar::<FUSED>::mul(matrix, xyz(tangent))))
    {
        Some((sign, [x, y, z])) => [x, y, z, tangent[3] * sign],
        None => tangent_precisely(matrix, tangent),
    }
}

/// -1 under a mirror and 1 if not, unless `f32` has lost the determinant.
fn handedness<const FUSED: bool>(matrix: &Mat4) -> Option<f32> {
    let [a, b, c, _] = matrix.cols.map(xyz);
    let determinant = Scalar::<FUSED>::dot(cross(a, b), c);
    let is_solid = determinant < size(a) * size(b) * size(c) * -SURELY_SOLID;
    let mirrors = determinant < 0.0 && (is_solid || matrix.is_mirroring());
    (determinant.abs() >= f32::MIN_POSITIVE).then_some(if mirrors { -1.0 } else { 1.0 })
}
