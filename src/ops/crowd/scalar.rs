//! The scalar reference of a crowd.

use super::JointMatrices;
use super::skeleton::{InverseBind, SLOTS};
use crate::ops::reference::{Scalar, xyz};
use crate::ops::volumes::scalar::transform_box;
use crate::{Aabb, Crowd, Mat4, MatrixTarget};

pub(crate) fn crowd_matrices<const FUSED: bool>(crowd: &Crowd<'_>, targets: JointMatrices<'_>) {
    for character in 0..crowd.characters {
        walk::<FUSED>(crowd, character, |joint, world, palette| {
            let index = character * targets.joints + joint;
            targets.worlds.iter().for_each(|target| target.0.set(index, &world));
            targets.palettes.iter().for_each(|target| target.0.set(index, &palette));
        });
    }
}

pub(crate) fn crowd_bounds<const FUSED: bool>(
    crowd: &Crowd<'_>,
    joint_boxes: &[Aabb],
    target: &mut [Aabb],
    palettes: Option<MatrixTarget<'_>>,
) {
    for (character, all) in target.iter_mut().enumerate() {
        *all = Aabb::EMPTY;
        walk::<FUSED>(crowd, character, |joint, _, palette| {
            palettes
                .iter()
                .for_each(|to| to.0.set(character * crowd.steps.len() + joint, &palette));
            *all = all.union(transform_box(&palette, &joint_boxes[joint]));
        });
    }
}

/// Hands `visit` each joint with its world and its palette matrix.
fn walk<const FUSED: bool>(
    crowd: &Crowd<'_>,
    character: usize,
    mut visit: impl FnMut(usize, Mat4, Mat4),
) {
    let (scale, rotation, translation) =
        (crowd.scales.reader(), crowd.rotations.reader(), crowd.translations.reader());
    let placement = crowd.placements.and_then(|placements| placements.get(character));
    let mut slots = [Mat4::IDENTITY; SLOTS];
    for (position, step) in crowd.steps.iter().enumerate() {
        let index = character * crowd.steps.len() + step.joint as usize;
        let local = Mat4::compose(scale(index), rotation(index), translation(index));
        let local = Mat4::from_basis([0, 1, 2].map(|col| xyz(local.cols[col])), xyz(local.cols[3]));
        let parent = step.parent.map(|slot| slots[usize::from(slot)]).or(placement);
        let world = parent.map_or(local, |parent| affine_product::<FUSED>(&parent, &local));
        slots[usize::from(step.slot)] = world;
        let inverse_bind =
            crowd.inverse_binds.get(position).map(|&InverseBind { rows: [x, y, z], .. }| {
                Mat4::from_rows(x, y, z, [0.0, 0.0, 0.0, 1.0])
            });
        visit(
            step.joint as usize,
            world,
            inverse_bind.map_or(world, |bind| affine_product::<FUSED>(&world, &bind)),
        );
    }
}

fn affine_product<const FUSED: bool>(left: &Mat4, right: &Mat4) -> Mat4 {
    let [x, y, z, origin] = right.cols.map(xyz);
    Mat4::from_basis(
        [x, y, z].map(|axis| Scalar::<FUSED>::mul(left, axis)),
        Scalar::<FUSED>::mul_point(left, origin),
    )
}
