//! Composing, the hierarchy, inverses and skinning.

use glam::{DMat4, Quat};
use matlane::{Influences, Kernel, Mat4, NO_PARENT, NodeOrder, Source, WriteOnly};
use matlane_crosscheck::Random;

use crate::common::*;

#[test]
fn compose_has_the_bits_of_glam_and_of_the_single_call() {
    let mut random = Random(1);
    let (scales, translations) = (many::<3>(&mut random, 200), many::<3>(&mut random, 200));
    let rotations = Vec::from_iter(
        (0..200).map(|_| Quat::from_array(floats(&mut random)).normalize().to_array()),
    );
    let mut found = [Mat4::ZERO; 200];
    Kernel::detect().compose(&scales, &rotations, &translations, &mut found).unwrap();
    for i in 0..200 {
        let glam = glam::Mat4::from_scale_rotation_translation(
            scales[i].into(),
            Quat::from_array(rotations[i]),
            translations[i].into(),
        );
        let single =
            Mat4::from_scale_rotation_translation(scales[i], rotations[i], translations[i])
                .unwrap();
        assert_eq!(bits(&[found[i]; 2]), bits(&[from_glam(glam), single]));
    }
}

#[test]
fn a_node_follows_its_ancestors() {
    let mut random = Random(2);
    let locals @ [a, b, c, d, e] = [(); 5].map(|()| any_affine(&mut random));
    let mut worlds = [Mat4::ZERO; 5];
    Kernel::detect().hierarchy(&[NO_PARENT, 0, NO_PARENT, 1, 2], &locals, &mut worlds).unwrap();
    assert_eq!(worlds, [a, a * b, c, a * b * d, c * e]);
}

#[test]
fn batches_give_the_verdict_of_try_inverse_and_nearly_its_values() {
    let mut random = Random(3);
    let mut matrices =
        Vec::from_iter([0.1, 1e-20, 1e13, 0.0, 1e-39, f32::NAN].map(Mat4::from_uniform_scale));
    for round in 0..3000 {
        let [a, b, c, _] = any_matrix(&mut random).to_cols_array_2d();
        let scale = floats::<4>(&mut random)
            .map(|exponent| 10f32.powf(exponent * [1.0, 3.0, 9.0][round % 3]));
        matrices.extend([
            any_matrix(&mut random),
            Mat4::from_cols(a, b, a, c),
            any_affine(&mut random) * Mat4::from_diagonal(scale),
            Mat4::from_diagonal(scale) * any_matrix(&mut random),
            Mat4::from_cols_array(random.pool(16, 40).first_chunk().unwrap()),
        ]);
    }
    let (mut results, mut singular) = (matrices.clone(), vec![false; matrices.len()]);
    for normal in [false, true] {
        let batch = if normal { Kernel::normal_matrices } else { Kernel::inverses };
        let single = if normal { Mat4::normal_matrix } else { Mat4::try_inverse };
        let count = batch(&Kernel::detect(), &matrices, &mut results, &mut singular).unwrap();
        assert_eq!(count, matrices.iter().filter(|m| single(m).is_none()).count());
        for (i, matrix) in matrices.iter().enumerate() {
            let expected = single(matrix).unwrap_or(Mat4::ZERO);
            let largest = expected.to_cols_array().into_iter().map(f32::abs).fold(0.0, f32::max);
            assert_eq!(singular[i], single(matrix).is_none(), "{matrix}");
            assert!(results[i].abs_diff_eq(expected, 2e-4 * largest), "{matrix}");
        }
    }
}

#[test]
fn skinning_matches_f64_in_one_interleaved_buffer() {
    let mut random = Random(4);
    let palette = Vec::from_iter((0..300).map(|_| any_rigid(&mut random)));
    let joints = Vec::from_iter((0..150).map(|_| [(); 4].map(|()| (random.bits() % 300) as u16)));
    let weights =
        Vec::from_iter((0..150).map(|i| [[0.7, 0.1, 0.15, 0.05], [0.0, 0.0, 0.0, 1.0]][i % 2]));
    let (influences, rest) =
        (Influences::new(&joints, &weights).unwrap(), many::<6>(&mut random, 150));
    on_each_kernel(|k| {
        let mut posed = [[9.0f32; 8]; 150];
        let [points, normals] =
            WriteOnly::interleaved_pair(bytemuck::cast_slice_mut(&mut posed), [0, 16], 32, 150)
                .unwrap();
        let field = |offset| Source::field(&rest, offset).unwrap();
        k.skin_points_and_normals(&palette, &influences, field(0), field(12), points, normals)
            .unwrap();
        for i in 0..150 {
            let blend: DMat4 = (0..4)
                .map(|slot| {
                    precise(palette[usize::from(joints[i][slot])]) * f64::from(weights[i][slot])
                })
                .sum();
            let point = blend.transform_point3(widen(field(0).get(i).unwrap())).extend(9.0);
            let normal =
                blend.transform_vector3(widen(field(12).get(i).unwrap())).normalize().extend(9.0);
            assert_close(
                posed[i],
                bytemuck::cast([point, normal].map(|v| v.as_vec4().to_array())),
                3e-6,
            );
        }
    });
}

#[test]
fn an_affine_matrix_has_an_exactly_affine_inverse_and_normal_matrix() {
    let mut random = Random(9);
    let mut matrices = vec![Mat4::from_uniform_scale(2.54)];
    for _ in 0..1000 {
        // Some are thin enough to need `f64`, though not to count as flat.
        let flatten = Mat4::from_scale([1.0, 1.0, 10f32.powf(-0.9 * random.ordinary().abs())]);
        matrices.push(any_affine(&mut random) * flatten * any_rigid(&mut random));
    }
    let singles = [Mat4::try_inverse, Mat4::try_inverse_affine, Mat4::normal_matrix];
    assert!(matrices.iter().all(|m| singles.iter().all(|single| single(m).unwrap().is_affine())));
    on_each_kernel(|k| {
        let (mut inverses, mut normals) = (matrices.clone(), matrices.clone());
        assert_eq!(k.inverses_in_place(&mut inverses, &mut [false; 1001]), Ok(0));
        assert_eq!(k.normal_matrices_in_place(&mut normals, &mut [false; 1001]), Ok(0));
        assert!(inverses.iter().chain(&normals).all(Mat4::is_affine));
    });
}

#[test]
fn any_forest_gets_an_order_with_parents_first() {
    let mut random = Random(10);
    for len in (0..40).chain([100_000]) {
        // The long one is a chain, which recursion would not survive.
        let parent = |node: u32| if len > 40 { node } else { random.bits() % (node + 1) };
        let sorted = Vec::from_iter((0..len).map(parent).map(|parent| parent.wrapping_sub(1)));
        assert_eq!(NodeOrder::parents_first(&sorted).unwrap().parents(), sorted);

        let flip = |node: u32| if node == NO_PARENT { node } else { len - 1 - node };
        let parents = Vec::from_iter(sorted.into_iter().rev().map(flip));
        let order = NodeOrder::parents_first(&parents).unwrap();
        assert_eq!(order.nodes().len(), parents.len());
        for (position, (&node, &parent)) in (0..).zip(order.nodes().iter().zip(order.parents())) {
            assert_eq!(order.positions()[node as usize], position);
            let old = if parent == NO_PARENT { parent } else { order.nodes()[parent as usize] };
            assert!(old == parents[node as usize] && parent.wrapping_add(1) <= position);
        }
    }
}

#[test]
fn an_order_names_a_cycle_or_a_stray_parent() {
    let message = |parents: &[u32]| NodeOrder::parents_first(parents).unwrap_err().to_string();
    assert_eq!(message(&[0]), "node 0 is its own ancestor, in a cycle of length 1");
    assert_eq!(
        message(&[NO_PARENT, 2, 3, 4, 2]),
        "node 2 is its own ancestor, in a cycle of length 3"
    );
    assert_eq!(message(&[1, 7]), "node 1 has parent 7, out of range for 2 nodes");
}
