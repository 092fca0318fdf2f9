//! The mesh that is drawn when no file is given: a rope, tied in a trefoil knot.

use std::f32::consts::TAU;

use glam::Vec3;

use crate::model::Model;

const RINGS: u32 = 768;
const SIDES: u32 = 96;

pub fn model() -> Model {
    let mut positions = Vec::new();
    let mut triangles = Vec::new();
    for ring in 0..RINGS {
        let along = TAU * ring as f32 / RINGS as f32;
        let forward = (path(along + 0.01) - path(along - 0.01)).normalize();
        let right = forward.cross(Vec3::Z).normalize();
        for side in 0..SIDES {
            let around = TAU * side as f32 / SIDES as f32;
            let radius = 0.43 + 0.05 * (6.0 * around + 48.0 * along).cos();
            let outward = right * around.cos() + forward.cross(right) * around.sin();
            positions.push((path(along) + outward * radius).into());

            let corner =
                |rings: u32, sides: u32| (ring + rings) % RINGS * SIDES + (side + sides) % SIDES;
            triangles.push([corner(0, 0), corner(0, 1), corner(1, 1)]);
            triangles.push([corner(0, 0), corner(1, 1), corner(1, 0)]);
        }
    }
    Model::of_mesh(&positions, None, triangles)
}

fn path(angle: f32) -> Vec3 {
    let distance = 2.0 + (3.0 * angle).cos();
    Vec3::new(distance * (2.0 * angle).sin(), distance * (2.0 * angle).cos(), (3.0 * angle).sin())
}
