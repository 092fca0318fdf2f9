//! One vertex of a prepared skin.

use core::array;

use super::Scalar;
use super::arithmetic::xyz;
use super::inverse::cross;
use crate::buffer::rig::{Floats, LANES, Rig};
use crate::matrix::unit_map::{normal_precisely, tangent_precisely};
use crate::{Mat4, Matrices};

#[derive(Clone, Copy)]
pub(super) struct Vertex {
    /// In the output.
    pub(super) index: usize,
    block: usize,
    lane: usize,
}

/// Those that fill up a block come more than once.
pub(super) fn vertices(rig: &Rig<'_>) -> impl Iterator<Item = Vertex> {
    rig.each_window().flat_map(move |(first, blocks)| {
        blocks.flat_map(move |block| {
            let lanes = rig.blocks[block].vertices.into_iter().enumerate();
            lanes.map(move |(lane, index)| Vertex {
                index: first + usize::from(index),
                block,
                lane,
            })
        })
    })
}

impl Vertex {
    /// Morphing never fuses.
    pub(super) fn morphed<const N: usize>(
        self,
        rig: &Rig<'_>,
        rest: &[[Floats; N]],
        attribute: usize,
    ) -> [f32; N] {
        let mut value = rest[self.block].map(|floats| floats.0[self.lane]);
        for (weight, deltas) in rig.morphs(attribute, self.block) {
            if let Some(delta) = deltas.first().filter(|delta| delta.block == self.block) {
                (0..3).for_each(|axis| value[axis] += delta.xyz[axis].0[self.lane] * weight);
            }
        }
        value
    }
}

impl<const FUSED: bool> Scalar<FUSED> {
    pub(super) fn blend_joints(rig: &Rig<'_>, palette: Matrices<'_>, vertex: Vertex) -> Mat4 {
        let block = &rig.blocks[vertex.block];
        let mut terms = (0..block.influences).map(|slot| {
            let joint = rig.joints
                [block.joints + if block.is_shared { slot } else { slot * LANES + vertex.lane }];
            let matrix = palette.get(joint.index()).expect("a palette that holds every joint");
            (matrix, rig.weights[block.weights + slot].0[vertex.lane])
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

    /// The sign of the determinant, unless `f32` has lost it.
    fn handedness(matrix: &Mat4) -> Option<f32> {
        let [a, b, c, _] = matrix.cols.map(xyz);
        let determinant = Self::dot(cross(a, b), c);
        (determinant.abs() >= f32::MIN_POSITIVE).then(|| determinant.signum())
    }
}
