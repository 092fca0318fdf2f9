//! The scalar reference against witnesses of its own: glam, `f64` and the hardware's `mul_add`.

use glam::{Vec3, Vec4};
use matlane::{Kernel, Mat4};
use matlane_crosscheck::Random;

use crate::common::*;

#[test]
fn the_default_bits_are_those_of_glam_and_of_the_single_calls() {
    let (k, mut random) = (Kernel::scalar(), Random(1));
    for round in 0..200 {
        let pool = random.pool(16 + 4 * 30, [0, 10][round % 2]);
        let m = Mat4::from_cols_array(pool.first_chunk().unwrap());
        let (g, xyz, xyzw) =
            (as_glam(m), &pool[16..].as_chunks::<3>().0[..30], pool[16..].as_chunks::<4>().0);
        let (mut out3, mut out4) = ([[0.0; 3]; 30], [[0.0; 4]; 30]);
        let of_xyz =
            |f: &dyn Fn([f32; 3]) -> [f32; 3]| bits(&Vec::from_iter(xyz.iter().copied().map(f)));

        k.transform_points(&m, xyz, &mut out3).unwrap();
        assert_eq!(bits(&out3), of_xyz(&|p| g.transform_point3(p.into()).into()));
        assert_eq!(bits(&out3), of_xyz(&|p| m.transform_point(p)));
        k.transform_directions(&m, xyz, &mut out3).unwrap();
        assert_eq!(bits(&out3), of_xyz(&|p| g.transform_vector3(p.into()).into()));
        assert_eq!(bits(&out3), of_xyz(&|p| m.transform_direction(p)));
        k.project_points(&m, xyz, &mut out3).unwrap();
        assert_eq!(bits(&out3), of_xyz(&|p| g.project_point3(p.into()).into()));
        assert_eq!(bits(&out3), of_xyz(&|p| m.project_point(p)));

        k.to_clip(&m, xyz, &mut out4).unwrap();
        assert_eq!(
            bits(&out4),
            bits(&Vec::from_iter(xyz.iter().map(|&p| (g * Vec3::from(p).extend(1.0)).to_array())))
        );
        k.perspective_divide(&out4, &mut out3).unwrap();
        assert_eq!(bits(&out3), of_xyz(&|p| m.project_point(p)));
        k.transform_vec4s(&m, xyzw, &mut out4).unwrap();
        assert_eq!(
            bits(&out4),
            bits(&Vec::from_iter(xyzw.iter().map(|&v| (g * Vec4::from(v)).to_array())))
        );
        assert_eq!(bits(&out4), bits(&Vec::from_iter(xyzw.iter().map(|&v| m * v))));
    }
}

#[test]
fn products_of_matrices_have_the_bits_of_glam() {
    let (k, mut random) = (Kernel::scalar(), Random(2));
    let [lefts, rights] = [(); 2].map(|()| [(); 20].map(|()| any_matrix(&mut random)));
    let product = |a: Mat4, b: Mat4| from_glam(as_glam(a) * as_glam(b));
    let mut out = [Mat4::ZERO; 20];

    k.concat(&lefts[0], &rights, &mut out).unwrap();
    assert_eq!(bits(&out), bits(&rights.map(|right| product(lefts[0], right))));
    k.concat_right(&lefts, &rights[0], &mut out).unwrap();
    assert_eq!(bits(&out), bits(&lefts.map(|left| product(left, rights[0]))));
    k.concat_pairs(&lefts, &rights, &mut out).unwrap();
    for i in 0..20 {
        assert_eq!(
            bits(&[out[i], out[i]]),
            bits(&[product(lefts[i], rights[i]), lefts[i] * rights[i]])
        );
    }
}

#[test]
fn both_roundings_keep_the_error_bound_against_f64() {
    let mut random = Random(3);
    for k in [Kernel::scalar(), Kernel::scalar().fused().unwrap()] {
        let (m, vectors) = (any_matrix(&mut random), many::<4>(&mut random, 2000));
        let mut out = vectors.clone();
        k.transform_vec4s_in_place(&m, &mut out);
        for (vector, out) in vectors.iter().zip(out) {
            let vector = Vec4::from(*vector).as_dvec4();
            let (exact, terms) = (precise(m) * vector, precise(m).abs() * vector.abs());
            for row in 0..4 {
                approx::assert_abs_diff_eq!(
                    f64::from(out[row]),
                    exact[row],
                    epsilon = 4.001 * 2f64.powi(-24) * terms[row]
                );
            }
        }
    }
}

#[test]
fn the_fused_reference_is_a_chain_of_true_fused_operations() {
    let (k, mut random) = (Kernel::scalar().fused().unwrap(), Random(4));
    for round in 0..200 {
        let pool = random.pool(16 + 4 * 50, [0, 30][round % 2]);
        let (m, vectors) =
            (Mat4::from_cols_array(pool.first_chunk().unwrap()), pool[16..].as_chunks::<4>().0);
        let mut out = vectors.to_vec();
        k.transform_vec4s_in_place(&m, &mut out);
        let chain = |v: &[f32; 4]| {
            [0, 1, 2, 3].map(|row| {
                (1..4).fold(m[(row, 0)] * v[0], |sum, col| m[(row, col)].mul_add(v[col], sum))
            })
        };
        assert_eq!(bits(&out), bits(&Vec::from_iter(vectors.iter().map(chain))));
    }
}

#[test]
fn a_fused_subnormal_is_rounded_once() {
    // The product is just under half the spacing of subnormals, and `f64` rounds the sum to a tie.
    let (a, b) = (2f32.powi(-75) * (1.0 + f32::EPSILON), 2f32.powi(-75) * (1.0 - f32::EPSILON));
    let odd = f32::from_bits(0x0001_0001);
    let m = Mat4::from_rows([1.0, a, 0.0, 0.0], [0.0; 4], [0.0; 4], [0.0; 4]);
    for k in kernels().into_iter().filter(Kernel::is_fused) {
        let mut points = [[odd, b, 0.0]; 17];
        k.transform_directions_in_place(&m, &mut points);
        assert_eq!(points, [[odd, 0.0, 0.0]; 17], "on {k}");
    }
}

#[test]
fn the_tail_rounds_like_the_body() {
    let a = 1.0 + 2f32.powi(-12);
    let m = Mat4::from_rows([a, -a, 0.0, 0.0], [0.0; 4], [0.0; 4], [0.0; 4]);
    on_each_kernel(|k| {
        let x = if k.is_fused() { -(2f32.powi(-24)) } else { 0.0 };
        for len in 1..=70 {
            let mut points = vec![[a, a, 0.0]; len];
            k.transform_points_in_place(&m, &mut points);
            assert_eq!(points, vec![[x, 0.0, 0.0]; len]);
        }
    });
}

#[test]
fn nothing_is_transformed_twice_in_place() {
    on_each_kernel(|k| {
        let mut points = [[1.0, 2.0, 3.0]; 17];
        k.transform_points_in_place(&Mat4::from_translation([10.0, 0.0, 0.0]), &mut points);
        assert_eq!(points, [[11.0, 2.0, 3.0]; 17]);
    });
}

#[test]
fn two_dimensions_are_three_with_a_z_of_zero() {
    let mut random = Random(5);
    let (m, flat) = (any_matrix(&mut random), many::<2>(&mut random, 40));
    let (mut points, mut directions) = (flat.clone(), flat.clone());
    Kernel::scalar().transform_points_2d_in_place(&m, &mut points);
    Kernel::scalar().transform_directions_2d_in_place(&m, &mut directions);
    for (i, [x, y]) in flat.into_iter().enumerate() {
        assert_eq!(points[i], m.transform_point([x, y, 0.0])[..2]);
        assert_eq!(directions[i], m.transform_direction([x, y, 0.0])[..2]);
    }
}
