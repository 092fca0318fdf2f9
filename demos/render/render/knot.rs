//! The mesh that is drawn when no file is given: a rope, tied in a trefoil knot.

use std::f32::consts::TAU;

use glam::{Quat, Vec3};

use crate::model::{Model, Shapes};
use crate::smoothing;

const RINGS: u32 = 768;
const SIDES: u32 = 96;

pub fn model() -> Model {
    let angle = |ring: u32| TAU * ring as f32 / RINGS as f32;
    let step = |ring: u32| path(angle(ring + 1)).distance(path(angle(ring)));
    let (length, mut gone) = ((0..RINGS).map(step).sum::<f32>(), 0.0);
    let (mut positions, mut triangles) = (Vec::new(), Vec::new());
    for ring in 0..RINGS {
        let along = angle(ring);
        let forward = (path(along + 0.01) - path(along - 0.01)).normalize();
        let right = forward.cross(Vec3::Z).normalize();
        for side in 0..SIDES {
            // The strands twist by the length of the rope, so they do not bunch up in its bends.
            let around = TAU * side as f32 / SIDES as f32;
            let radius = 0.43 + 0.05 * (6.0 * around + 48.0 * TAU * gone / length).cos();
            let outward = right * around.cos() + forward.cross(right) * around.sin();
            positions.push((facing() * (path(along) + outward * radius)).as_dvec3().into());

            let corner =
                |rings: u32, sides: u32| (ring + rings) % RINGS * SIDES + (side + sides) % SIDES;
            triangles.push([corner(0, 0), corner(0, 1), corner(1, 1)]);
            triangles.push([corner(0, 0), corner(1, 1), corner(1, 0)]);
        }
        gone += step(ring);
    }
    // It has no sharp edge, so the corners at a vertex agree.
    let faces =
        Vec::from_iter(triangles.iter().map(|triangle| (triangle.map(|index| index as usize), 1)));
    let mut normals = vec![[0.0; 3]; positions.len()];
    for (&index, normal) in
        triangles.as_flattened().iter().zip(smoothing::normals(&positions, &faces))
    {
        normals[index as usize] = normal.map(|part| part as f32);
    }
    let mut model = Model::of_one_node();
    model.add_mesh(&positions, Some(&normals), Shapes::Triangles(triangles));
    model
}

fn path(angle: f32) -> Vec3 {
    let (once, twice) = (angle.sin_cos(), (2.0 * angle).sin_cos());
    Vec3::new(once.0 + 2.0 * twice.0, 2.0 * twice.1 - once.1, 0.8 * (3.0 * angle).sin())
}

/// Nearly towards the camera. A stretch of rope that is seen end on looks pinched.
fn facing() -> Quat {
    Quat::from_rotation_y(0.35) * Quat::from_rotation_x(-0.2)
}
