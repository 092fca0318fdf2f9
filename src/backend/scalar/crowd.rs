//! One character of a crowd.

use super::Scalar;
use super::arithmetic::xyz;
use crate::Mat4;
use crate::buffer::troop::{SLOTS, Troop};

impl<const FUSED: bool> Scalar<FUSED> {
    /// Hands `visit` each joint with its world and its palette matrix.
    pub(super) fn walk(
        troop: &Troop<'_>,
        character: usize,
        mut visit: impl FnMut(usize, Mat4, Mat4),
    ) {
        let (scale, rotation, translation) =
            (troop.scales.reader(), troop.rotations.reader(), troop.translations.reader());
        let placement = troop.placements.and_then(|placements| placements.get(character));
        let mut slots = [Mat4::IDENTITY; SLOTS];
        for (position, step) in troop.steps.iter().enumerate() {
            let index = character * troop.steps.len() + step.joint as usize;
            let local = Mat4::compose(scale(index), rotation(index), translation(index));
            let local =
                Mat4::from_basis([0, 1, 2].map(|col| xyz(local.cols[col])), xyz(local.cols[3]));
            let parent = step.parent.map(|slot| slots[usize::from(slot)]).or(placement);
            let world = parent.map_or(local, |parent| Self::affine_product(&parent, &local));
            slots[usize::from(step.slot)] = world;
            let inverse_bind = troop
                .inverse_binds
                .get(position)
                .map(|&[x, y, z]| Mat4::from_rows(x, y, z, [0.0, 0.0, 0.0, 1.0]));
            visit(
                step.joint as usize,
                world,
                inverse_bind.map_or(world, |bind| Self::affine_product(&world, &bind)),
            );
        }
    }

    fn affine_product(left: &Mat4, right: &Mat4) -> Mat4 {
        let [x, y, z, origin] = right.cols.map(xyz);
        Mat4::from_basis([x, y, z].map(|axis| Self::mul(left, axis)), Self::mul_point(left, origin))
    }
}
