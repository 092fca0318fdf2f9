//! 2D matrices.

use glam::{Affine2, Mat3, Vec2};
use matlane::{Kernel, Matrices, MatrixLayout, MatrixTarget, NO_PARENT, Target};
use matlane_crosscheck::Random;

use crate::common::*;

fn as_arrays(points: &[Vec2]) -> Vec<u32> {
    bits(&Vec::from_iter(points.iter().map(Vec2::to_array)))
}

#[test]
fn points_have_the_bits_of_glam_down_to_the_sign_of_zero() {
    let mut random = Random(1);
    let mut any =
        || [-0.0, -0.0, 0.0, random.ordinary(), f32::INFINITY][random.bits() as usize % 21 / 5];
    let models = [(); 50].map(|()| Affine2::from_cols_array(&[(); 6].map(|()| any())));
    let all = [(); 10_000].map(|()| Vec2::new(any(), any()));
    let as_mat3 = models.map(|model| Mat3::from(model).to_cols_array());
    let as_mat3 = Matrices::field(&as_mat3, MatrixLayout::Homogeneous2dColumns, 0).unwrap();
    for (k, len) in Kernel::available().flat_map(|k| [1, 4, 6, 200].map(|len| (k, len))) {
        let (mesh, mut found) = (&all[..len], vec![Vec2::NAN; 50 * len]);
        let under = |call: fn(&Affine2, Vec2) -> Vec2| {
            as_arrays(&Vec::from_iter(
                models.iter().flat_map(|model| mesh.iter().map(move |&xy| call(model, xy))),
            ))
        };
        for matrices in [Matrices::from(&models), as_mat3] {
            k.instances(matrices).transform_points_2d(mesh, &mut found).unwrap();
            assert_eq!(as_arrays(&found), under(Affine2::transform_point2), "{k}, {len}");
            k.instances(matrices).transform_directions_2d(mesh, &mut found).unwrap();
            assert_eq!(as_arrays(&found), under(Affine2::transform_vector2), "{k}, {len}");
            k.runs(matrices, &[len as u32; 50])
                .transform_points_2d(&mesh.repeat(50), &mut found)
                .unwrap();
            assert_eq!(as_arrays(&found), under(Affine2::transform_point2), "{k}, {len}");
        }
        for (model, found) in models.iter().zip(found.chunks_mut(len)) {
            k.transform_points_2d(model, mesh, found).unwrap();
        }
        assert_eq!(as_arrays(&found), under(Affine2::transform_point2), "{k}, {len}");
    }
}

#[test]
fn a_mat3_is_3d_unless_its_layout_says_2d() {
    let (k, shift, mut point) =
        (Kernel::detect(), Mat3::from_translation(Vec2::new(10.0, 20.0)), [[0.0f32; 5]]);
    k.instances(&[shift])
        .transform_points_2d(&[[1.0; 2]], Target::field(&mut point, 0).unwrap())
        .unwrap();
    let floats = [shift.to_cols_array()];
    let flat = Matrices::field(&floats, MatrixLayout::Homogeneous2dColumns, 0).unwrap();
    k.instances(flat)
        .transform_points_2d(&[[1.0; 2]], Target::field(&mut point, 12).unwrap())
        .unwrap();
    assert_eq!(point, [[1.0, 1.0, 0.0, 11.0, 21.0]]);
}

#[test]
fn products_and_hierarchies_are_those_of_glam() {
    let mut random = Random(2);
    let locals @ [a, b, c] = [(); 3].map(|()| Affine2::from_cols_array(&floats(&mut random)));
    let [p, q]: [[f32; 9]; 2] = [floats(&mut random), floats(&mut random)];
    for k in Kernel::available() {
        let mut found = locals;
        k.each(&locals).hierarchy(&[NO_PARENT, 0, 1], &mut found).unwrap();
        assert_eq!(found, [a, a * b, a * b * c]);
        k.each_in_place(&mut found).concat(&c);
        assert_eq!(found[1], c * (a * b));

        // A bottom row that is not (0, 0, 1) counts too.
        let (layout, lefts, rights, mut product) =
            (MatrixLayout::Homogeneous2dColumns, [p], [q], [[0.0f32; 9]]);
        let [lefts, rights] = [&lefts, &rights].map(|it| Matrices::field(it, layout, 0).unwrap());
        k.each(lefts)
            .concat_pairs(rights, MatrixTarget::field(&mut product, layout, 0).unwrap())
            .unwrap();
        assert_eq!(
            product[0],
            (Mat3::from_cols_array(&p) * Mat3::from_cols_array(&q)).to_cols_array()
        );
    }
}
