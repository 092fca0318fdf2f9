//! One vertex of a prepared skin.

use core::array;

use super::Scalar;
use super::arithmetic::{size, xyz};
use super::inverse::cross;
use crate::buffer::rig::{BLOCKS, LANES, Planes, Rig, Vertex};
use crate::margins::SURELY_SOLID;
use crate::matrix::unit_map::{normal_precisely, tangent_precisely};
use crate::{Mat4, Matrices};

/// An attribute of a vertex, with its morph targets added. That never fuses.
pub(super) fn morphed<const N: usize>(
    rig: &Rig<'_>,
    Vertex { stretch, slot, .. }: Vertex<'_>,
    rest: &[Planes<N>],
    attribute: usize,
) -> [f32; N] {
    let (block, lane) = (stretch * BLOCKS + slot / LANES, slot % LANES);
    let mut value = rest[stretch].each_ref().map(|plane| plane[slot / LANES].0[lane]);
    for (weight, deltas) in rig.morphs(attribute, block) {
        if let Some(delta) = deltas.first().filter(|delta| delta.block == block) {
            (0..3).for_each(|axis| value[axis] += delta.xyz[axis].0[lane] * weight);
        }
    }
    value
}

impl<const FUSED: bool> Scalar<FUSED> {
    pub(super) fn blend_joints(rig: &Rig<'_>, palette: Matrices<'_>, vertex: Vertex<'_>) -> Mat4 {
        let mut terms = rig.influences(vertex).map(|(joint, weight)| {
            (palette.get(joint).expect("a palette that holds every joint"), weight)
        });
        let Some((first, weight)) = terms.next() else { return Mat4::IDENTITY };
        terms.fold(first * weight, |sum, (matrix, weight)| Mat4 {
            cols: array::from_fn(|col| {
                array::from_fn(|row| {
                    Self::mul_add(matrix.cols[col][row], weight, sum.cols[col][row])
                })
            }),
        })
    }

    /// By the cofactors, with the terms of the first two gathered into one cross product.
    pub(super) fn pose_normal(matrix: &Mat4, normal @ [x, y, z]: [f32; 3]) -> [f32; 3] {
        let [a, b, c, _] = matrix.cols.map(xyz);
        let (across, third) = (cross(c, array::from_fn(|i| a[i] * y - b[i] * x)), cross(a, b));
        let image = array::from_fn(|i| Self::mul_add(third[i], z, across[i]));
        match Self::handedness(matrix).zip(Self::normalize(image)) {
            Some((sign, unit)) => unit.map(|part| part * sign),
            None => normal_precisely(matrix, normal),
        }
    }

    pub(super) fn pose_tangent(matrix: &Mat4, tangent: [f32; 4]) -> [f32; 4] {
        match Self::handedness(matrix).zip(Self::normalize(Self::mul(matrix, xyz(tangent)))) {
            Some((sign, [x, y, z])) => [x, y, z, tangent[3] * sign],
            None => tangent_precisely(matrix, tangent),
        }
    }

    /// -1 under a mirror and 1 if not, unless `f32` has lost the determinant.
    fn handedness(matrix: &Mat4) -> Option<f32> {
        let [a, b, c, _] = matrix.cols.map(xyz);
        let determinant = Self::dot(cross(a, b), c);
        let is_solid = determinant < size(a) * size(b) * size(c) * -SURELY_SOLID;
        let mirrors = determinant < 0.0 && (is_solid || matrix.is_mirroring());
        (determinant.abs() >= f32::MIN_POSITIVE).then_some(if mirrors { -1.0 } else { 1.0 })
    }
}
