//! Models that are squashed flat along a tilted axis.

use matlane::{Mat4, Skin, VertexLayout};

use crate::common::*;

fn squashed(by: f32, degrees: [f32; 2]) -> Mat4 {
    let [after, before] = degrees.map(|angle| Mat4::from_rotation_z(angle.to_radians()));
    after * Mat4::from_scale([1.0, by, 1.0]) * before
}

#[test]
fn a_flat_model_keeps_its_side_and_is_singular() {
    let layout =
        VertexLayout::new(40, 0).unwrap().with_normal(12).unwrap().with_tangent(24).unwrap();
    let (normals, tangents) = ([[0.0, 1.0, 0.0]; 40], [[0.0, 0.0, 1.0, 1.0]; 40]);
    let vertices = [[0.0f32, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 1.0]; 40];
    let skin = Skin::new(&[[0.0; 3]; 40], [[(0, 1.0)]; 40]).unwrap();
    let skin = skin.with_normals(&normals).unwrap().with_tangents(&tangents).unwrap();
    on_each_kernel(|k| {
        for degrees in (0..36).map(|i| [30.0 + 7.0 * i as f32, 20.0 + i as f32]) {
            let (m, (sin, cos)) = (squashed(0.0, degrees), degrees[0].to_radians().sin_cos());
            assert!(!m.is_mirroring());
            let [mut whole, mut batched, mut posed] = [[[0.0f32; 10]; 40]; 3];
            k.transform_vertices(&m, &layout, &vertices, &mut whole).unwrap();
            k.runs(&[m; 8], &[5; 8]).transform_vertices(&layout, &vertices, &mut batched).unwrap();
            k.pose(&skin, &[m]).unwrap().vertices(&layout, &mut posed).unwrap();
            for &vertex in [whole, batched, posed].as_flattened() {
                assert_close(vertex, [0.0, 0.0, 0.0, -sin, cos, 0.0, 0.0, 0.0, 1.0, 1.0], 1e-6);
            }

            let (mut out, mut singular) = ([Mat4::IDENTITY; 20], [false; 20]);
            assert_eq!(k.normal_matrices(&[m; 20], &mut out, &mut singular), Ok(20));
            assert_eq!(k.inverses(&[m; 20], &mut out, &mut singular), Ok(20));
        }
    });
}

#[test]
fn a_thin_mirror_still_flips_a_posed_tangent() {
    let skin = Skin::new(&[[0.0; 3]; 20], [[(0, 1.0)]; 20]).unwrap();
    let skin = skin.with_normals(&[[0.0, 1.0, 0.0]; 20]).unwrap();
    let skin = skin.with_tangents(&[[0.0, 0.0, 1.0, 1.0]; 20]).unwrap();
    on_each_kernel(|k| {
        for m in [squashed(-1e-9, [30.0, 0.0]), squashed(-1e-9, [0.0, 20.0])] {
            let ([mut points, mut normals], mut tangents) = ([[[0.0; 3]; 20]; 2], [[0.0; 4]; 20]);
            let (palette, to) = ([m], (&mut points, &mut normals, &mut tangents));
            k.pose(&skin, &palette).unwrap().points_normals_and_tangents(to.0, to.1, to.2).unwrap();
            assert!(normals[19][1] < -0.8 && tangents[19][3] == -1.0);
        }
    });
}
