//! A skinned mesh with its skeleton and one looping animation.

use std::array;
use std::f32::consts::TAU;

use bytemuck::{Pod, Zeroable};
use glam::{Affine3A, Quat, Vec3};
use matlane::NO_PARENT;

/// How many poses an animation is sampled into.
pub const KEYS: usize = 32;

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Vertex {
    pub position: [f32; 3],
    pub joints: [u32; 4],
    pub weights: [f32; 4],
}

/// The scale, rotation and translation of each of some joints or objects.
#[derive(Clone, Debug, Default)]
pub struct Transforms {
    pub scales: Vec<Vec3>,
    pub rotations: Vec<Quat>,
    pub translations: Vec<Vec3>,
}

impl Transforms {
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Vec3, Quat, Vec3)> {
        let all = self.scales.iter().zip(&self.rotations).zip(&self.translations);
        all.map(|((&scale, &rotation), &translation)| (scale, rotation, translation))
    }
}

impl FromIterator<(Vec3, Quat, Vec3)> for Transforms {
    fn from_iter<I: IntoIterator<Item = (Vec3, Quat, Vec3)>>(all: I) -> Self {
        let (scales, rotations, translations) = all.into_iter().collect();
        Self { scales, rotations, translations }
    }
}

#[derive(Debug)]
pub struct Character {
    /// Three for each triangle.
    pub vertices: Vec<Vertex>,
    /// Each comes before its children.
    pub parents: Vec<u32>,
    pub inverse_binds: Vec<Affine3A>,
    /// The parent of its roots, which stands it on the ground at the height of a person.
    pub stand: Affine3A,
    /// Each joint relative to its parent, at even steps through the animation.
    pub keys: [Transforms; KEYS],
}

/// A joint of the generated character: its parent, its offset from that, the half extents of the block that
/// hangs from it, and how far and at which phase it swings.
type Limb = (u32, Vec3, Vec3, [f32; 2]);

impl Character {
    /// A walking figure of 24 joints.
    pub fn generated() -> Self {
        let (up, across) = (Vec3::Y, Vec3::X);
        let mut limbs: Vec<Limb> = vec![
            (NO_PARENT, 0.98 * up, Vec3::new(0.17, 0.08, 0.1), [0.04, 0.0]),
            (0, 0.15 * up, Vec3::new(0.15, 0.08, 0.09), [0.05, 0.0]),
            (1, 0.15 * up, Vec3::new(0.17, 0.08, 0.1), [0.05, 0.5]),
            (2, 0.2 * up, Vec3::new(0.2, 0.1, 0.11), [0.03, 0.0]),
            (3, 0.08 * up, Vec3::splat(0.05), [0.05, 0.0]),
            (4, 0.24 * up, Vec3::splat(0.12), [0.08, 0.25]),
        ];
        for (side, phase) in [(-1.0, 0.0), (1.0, 0.5)] {
            let (arm, leg) = (limbs.len() as u32, limbs.len() as u32 + 5);
            limbs.extend([
                (3, 0.2 * side * across, Vec3::splat(0.05), [0.05, phase]),
                (arm, 0.07 * side * across, Vec3::new(0.05, 0.15, 0.05), [0.7, phase]),
                (arm + 1, -0.3 * up, Vec3::new(0.04, 0.13, 0.04), [0.4, phase - 0.1]),
                (arm + 2, -0.26 * up, Vec3::new(0.04, 0.04, 0.02), [0.2, phase]),
                (arm + 3, -0.08 * up, Vec3::new(0.04, 0.03, 0.015), [0.3, phase]),
                (
                    0,
                    0.1 * side * across - 0.12 * up,
                    Vec3::new(0.07, 0.2, 0.07),
                    [0.6, phase + 0.5],
                ),
                (leg, -0.4 * up, Vec3::new(0.055, 0.19, 0.055), [0.4, phase + 0.3]),
                (leg + 1, -0.38 * up, Vec3::new(0.055, 0.04, 0.09), [0.2, phase]),
                (leg + 2, Vec3::new(0.0, -0.03, 0.12), Vec3::new(0.05, 0.025, 0.04), [0.2, phase]),
            ]);
        }

        let (mut places, mut vertices) = (Vec::<Vec3>::new(), Vec::new());
        for (joint, &(parent, offset, half, _)) in (0..).zip(&limbs) {
            let place = places.get(parent as usize).map_or(offset, |&parent| parent + offset);
            places.push(place);
            // The top of a block follows the parent too, so that the joint bends smoothly.
            vertices.extend(cube().map(|corner| {
                let share = if corner.y > 0.0 && parent != NO_PARENT { 0.4 } else { 0.0 };
                let position = (place + (corner - up) * half).into();
                Vertex {
                    position,
                    joints: [joint, parent.min(joint), 0, 0],
                    weights: [1.0 - share, share, 0.0, 0.0],
                }
            }));
        }
        let pose = |key: usize| {
            let swing =
                |[reach, phase]: [f32; 2]| reach * (TAU * (key as f32 / KEYS as f32 + phase)).sin();
            limbs
                .iter()
                .map(|limb| (Vec3::ONE, Quat::from_rotation_x(swing(limb.3)), limb.1))
                .collect()
        };
        Self {
            vertices,
            parents: limbs.iter().map(|limb| limb.0).collect(),
            inverse_binds: places.iter().map(|&place| Affine3A::from_translation(-place)).collect(),
            stand: Affine3A::IDENTITY,
            keys: array::from_fn(pose),
        }
    }
}

/// The triangles of the cube from -1 to 1.
pub fn cube() -> impl Iterator<Item = Vec3> {
    const FACES: [[u8; 4]; 6] =
        [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    let corner =
        |bits: u8| Vec3::from([1, 2, 4].map(|bit| if bits & bit == 0 { -1.0 } else { 1.0 }));
    FACES.into_iter().flat_map(|[a, b, c, d]| [a, b, c, a, c, d]).map(corner)
}
