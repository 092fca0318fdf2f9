//! The batches that need no matrix.

use std::mem::offset_of;

use glam::{DVec4, Vec4};
use matlane::{Mat4, Target};
use matlane_crosscheck::Random;

use crate::common::*;

#[test]
fn vectors_and_quaternions_of_any_length_are_normalised() {
    let mut random = Random(1);
    let wild = |_| {
        let scale = 10f32.powf(9.0 * random.ordinary());
        floats::<4>(&mut random).map(|part| part * scale)
    };
    let quats = Vec::from_iter((0..1000).map(wild));
    let vectors = Vec::from_iter(quats.iter().map(|&[x, y, z, _]| [x, y, z]));
    on_each_kernel(|k| {
        let (mut unit_quats, mut unit_vectors) = (quats.clone(), vectors.clone());
        k.normalize_quats_in_place(&mut unit_quats);
        k.normalize_vectors_in_place(&mut unit_vectors);
        for (i, &quat) in quats.iter().enumerate() {
            let quat: DVec4 = Vec4::from(quat).as_dvec4();
            assert_close(unit_quats[i], quat.normalize().as_vec4().into(), 3e-7);
            assert_close(unit_vectors[i], quat.truncate().normalize().as_vec3().into(), 3e-7);
        }
    });
}

#[test]
fn a_drifted_or_zero_quaternion_composes_to_a_rotation_once_normalised() {
    on_each_kernel(|k| {
        let (mut quats, mut models) = ([[0.0, 0.0, 0.8, 0.8], [0.0; 4]], [Mat4::ZERO; 2]);
        k.normalize_quats_in_place(&mut quats);
        k.compose(&[[1.0; 3]; 2], &quats, &[[0.0; 3]; 2], &mut models).unwrap();
        assert_close(models, [Mat4::from_rotation_z(QUARTER_TURN), Mat4::IDENTITY], 3e-7);
        assert_eq!(quats[1], [0.0, 0.0, 0.0, 1.0]);
    });
}

#[test]
fn distances_go_straight_into_draw_items() {
    #[derive(Clone, Copy, bytemuck_derive::Pod, bytemuck_derive::Zeroable)]
    #[repr(C)]
    struct Draw {
        mesh: u32,
        depth: f32,
    }
    let mut random = Random(2);
    let (plane @ [a, b, c, d], points) = (floats(&mut random), many::<3>(&mut random, 100));
    on_each_kernel(|k| {
        let mut draws = [Draw { mesh: 7, depth: 0.0 }; 100];
        let depths = Target::field(&mut draws, offset_of!(Draw, depth)).unwrap();
        k.plane_distances(plane, &points, depths).unwrap();
        for (draw, &point) in draws.iter().zip(&points) {
            let exact = widen([a, b, c]).dot(widen(point)) + f64::from(d);
            assert!(draw.mesh == 7 && (f64::from(draw.depth) - exact).abs() < 1e-5);
        }
    });
}
