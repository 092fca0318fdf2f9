use matlane::NO_PARENT;

use super::*;

#[track_caller]
fn assert_product(found: Mat4, left: Mat4, right: Mat4) {
    for col in 0..4 {
        let (expected, allowed) = product(left, precise(right).col(col));
        assert_within(&found.col(col), expected, allowed);
    }
}

/// To within a share of the largest entry.
#[track_caller]
fn assert_matrix(found: Mat4, expected: DMat4, share: f64) {
    let largest = expected.abs().to_cols_array().into_iter().fold(0.0, f64::max);
    assert!(precise(found).abs_diff_eq(expected, share * largest), "{found:?} for {expected}");
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn products(left in model(), right in model()) {
        let (k, a, b) = (reference(), left.matrix(), right.matrix());
        assert_product(one(|to| k.concat(&a, &[b], to)), a, b);
        assert_product(one(|to| k.concat_right(&[a], &b, to)), a, b);
        assert_product(one(|to| k.concat_pairs(&[a], &[b], to)), a, b);
        assert_product(one(|to: &mut [Mat4]| k.each(&[b]).concat(&a, to)), a, b);
        let mut worlds = [Mat4::ZERO; 2];
        k.hierarchy(&[NO_PARENT, 0], &[a, b], &mut worlds)?;
        assert_product(worlds[1], a, b);
    }

    #[test]
    fn composing_and_taking_apart(model in model()) {
        let model = Model { before: DQuat::IDENTITY, ..model };
        let [scale, translation] = [model.scale, model.translation].map(|v| [v.as_vec3().to_array()]);
        let composed: Mat4 = one(|to| reference().compose(&scale, &[model.after.as_quat()], &translation, to));
        assert_matrix(composed, model.exact(), ROUNDING);
        let (scale, rotation, translation) = composed.to_scale_rotation_translation()?;
        assert_matrix(Mat4::from_scale_rotation_translation(scale, rotation, translation)?, model.exact(), ROUNDING);
    }

    #[test]
    fn inverses_and_normal_matrices(model in model()) {
        let (k, m, mut singular) = (reference(), model.matrix(), [[false]; 2]);
        let inverse: Mat4 = one(|to| k.inverses(&[m], to, &mut singular[0]).map(drop));
        let normals: Mat4 = one(|to| k.normal_matrices(&[m], to, &mut singular[1]).map(drop));
        prop_assert_eq!(singular, [[model.is_flat()]; 2]);
        let singles = [m.try_inverse(), m.try_inverse_affine(), m.normal_matrix()];
        prop_assert_eq!(singles.map(|single| single.is_none()), [model.is_flat(); 3]);
        let axes = [0, 1, 2].map(|col| [0, 1, 2].map(|row| m.col(col)[row]));
        prop_assert_eq!(Mat4::into_basis(axes, [0.0; 3]).is_err(), model.is_flat());
        prop_assert_eq!(Mat4::from_scale_along_axes(axes, [2.0; 3]).is_err(), model.is_flat());
        if model.is_flat() {
            prop_assert_eq!([inverse, normals], [Mat4::ZERO; 2]);
        } else {
            assert_matrix(inverse, precise(m).inverse(), 1e-4);
            assert_matrix(normals, DMat4::from_mat3(linear(m).inverse().transpose()), 1e-4);
        }
    }

    #[test]
    fn boxes(model in model(), aabb in aabb()) {
        let (k, m) = (reference(), model.matrix());
        let images = corners(aabb).map(|corner| precise(m).transform_point3(corner));
        let [min, max] = [DVec3::min, DVec3::max].map(|pick| images.into_iter().reduce(pick).unwrap());
        let slack = 1e-4 * (1.0 + 15.0 * model.scale.length());
        let single: Aabb = one(|to| k.transform_boxes(&m, &[aabb], to));
        for found in [single, one(|to| k.transform_boxes_each(&[m], &[aabb], to))] {
            for gap in [min - widen(found.min), widen(found.max) - max] {
                prop_assert!(gap.min_element() >= 0.0 && gap.max_element() <= slack, "{found:?}");
            }
        }
        prop_assert_eq!(k.bounds(&corners(aabb).map(|corner| corner.as_vec3())), aabb);
    }

    #[test]
    fn spheres(model in model(), [x, y, z] in point(), radius in 0.0f32..5.0) {
        let (k, m, sphere) = (reference(), model.matrix(), [[x, y, z, radius]]);
        let center = precise(m).transform_point3(widen([x, y, z]));
        let reach = f64::from(radius) * model.scale.abs().max_element();
        let slack = 1e-4 * (1.0 + 15.0 * model.scale.length());
        let single: [f32; 4] = one(|to| k.transform_spheres(&m, &sphere, to));
        for [x, y, z, found] in [single, one(|to| k.transform_spheres_each(&[m], &sphere, to))] {
            let spare = f64::from(found) - widen([x, y, z]).distance(center);
            prop_assert!(spare >= reach * (1.0 - 1e-6) && spare <= 1.5 * reach + slack, "{found} for {reach}");
        }
    }
}
