//! A crowd in a field of crates, with a camera and a sun.

use std::array;
use std::f32::consts::TAU;

use glam::camera::rh::{proj::directx, view};
use glam::{Affine3A, Mat4, Quat, Vec3};
use matlane::{Aabb, Error, Skeleton, Skin, Source};

use super::character::{Character, KEYS, Transforms};
use super::{CASCADES, VIEWS};

/// Towards the sun.
pub const SUN: Vec3 = Vec3::new(0.5, 0.7, 0.3);
pub const ASPECT: f32 = 1.6;
/// How far from the camera each cascade ends.
pub const SPLITS: [f32; CASCADES] = [8.0, 18.0, 40.0, 90.0];

const FIELD_OF_VIEW: f32 = 0.8;
const NEAR: f32 = 0.5;

#[derive(Debug)]
pub struct Scene {
    pub character: Character,
    pub skeleton: Skeleton,
    /// Around what each joint moves, at rest.
    pub joint_boxes: Vec<Aabb>,
    /// The keys before and after this moment, character after character.
    pub poses: [Transforms; 2],
    /// For each character: how far it is between those, and where it stands.
    pub amounts: Vec<f32>,
    pub placements: Vec<Affine3A>,
    /// Each is the cube from -1 to 1. The first is the ground.
    pub objects: Transforms,
    pub view_projections: [Mat4; VIEWS],
}

impl Scene {
    pub fn new(character: Character, characters: usize, objects: usize) -> Result<Self, Error> {
        let skeleton =
            Skeleton::new(&character.parents)?.with_inverse_binds(&character.inverse_binds)?;
        let influences =
            character.vertices.iter().map(|vertex| vertex.joints.into_iter().zip(vertex.weights));
        let mut joint_boxes = vec![Aabb::EMPTY; skeleton.joint_count()];
        Skin::new(Source::member(&character.vertices, |vertex| &vertex.position)?, influences)?
            .joint_boxes(&mut joint_boxes)?;

        let moments = Vec::from_iter((0..characters).map(|index| noise(index, 0) * KEYS as f32));
        let pose = |later: usize| {
            moments
                .iter()
                .flat_map(|&moment| character.keys[(moment as usize + later) % KEYS].iter())
                .collect()
        };
        let placement = |index: usize| {
            let turn = Quat::from_rotation_y(2.0 * noise(index, 1) - 1.0);
            Affine3A::from_rotation_translation(turn, spiral(index, 0.0, 1.0)) * character.stand
        };
        let crate_ = |index: usize| {
            let scale = Vec3::from(array::from_fn(|axis| 0.2 + noise(index, axis)));
            let place = spiral(index, (characters as f32).sqrt() + 3.0, 1.9) + scale.y * Vec3::Y;
            (scale, Quat::from_rotation_y(TAU * noise(index, 3)), place)
        };
        let ground = (Vec3::new(300.0, 1.0, 300.0), Quat::IDENTITY, -Vec3::Y);
        Ok(Self {
            poses: array::from_fn(pose),
            amounts: moments.iter().map(|moment| moment.fract()).collect(),
            placements: (0..characters).map(placement).collect(),
            objects: [ground].into_iter().chain((1..objects).map(crate_)).collect(),
            view_projections: view_projections(),
            character,
            skeleton,
            joint_boxes,
        })
    }
}

fn view_projections() -> [Mat4; VIEWS] {
    let (eye, target) = (Vec3::new(3.0, 4.5, 15.0), Vec3::new(0.0, 0.5, 3.0));
    let cascade = |index: usize| {
        // A sphere around its slice of the camera's frustum.
        let (near, far) =
            (index.checked_sub(1).map_or(NEAR, |before| SPLITS[before]), SPLITS[index]);
        let center = eye + (target - eye).normalize() * (near + far) / 2.0;
        let radius =
            (far * (FIELD_OF_VIEW / 2.0).tan() * ASPECT.hypot(1.0)).hypot((far - near) / 2.0);
        directx::orthographic(-radius, radius, -radius, radius, -radius, radius)
            * view::look_at_mat4(center, center - SUN, Vec3::Y)
    };
    let camera = directx::perspective(FIELD_OF_VIEW, ASPECT, NEAR, 200.0)
        * view::look_at_mat4(eye, target, Vec3::Y);
    array::from_fn(|view| view.checked_sub(1).map_or(camera, cascade))
}

/// Places that spread evenly outside a circle, as the seeds of a sunflower do.
fn spiral(index: usize, inner: f32, spacing: f32) -> Vec3 {
    const GOLDEN_ANGLE: f32 = 2.399_963;
    Quat::from_rotation_y(index as f32 * GOLDEN_ANGLE)
        * Vec3::X
        * inner.hypot(spacing * (index as f32).sqrt())
}

/// A number from 0 to 1 that depends only on its arguments.
pub fn noise(index: usize, part: usize) -> f32 {
    let seed = (4 * index as u64 + part as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((seed ^ seed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 40) as f32 / (1 << 24) as f32
}
