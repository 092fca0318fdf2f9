use glam::{Quat, Vec3};
use matlane::{Error, Mat4};
use matlane_crosscheck::Random;

use crate::common::*;

#[test]
fn rotations_match_glam_and_nalgebra() {
    let mut random = Random(1);
    for _ in 0..200 {
        let (axis, angle) = (floats::<3>(&mut random), random.ordinary());
        assert_close(
            Mat4::from_rotation_x(angle),
            from_glam(glam::Mat4::from_rotation_x(angle)),
            2e-7,
        );
        assert_close(
            Mat4::from_rotation_y(angle),
            from_glam(glam::Mat4::from_rotation_y(angle)),
            2e-7,
        );
        assert_close(
            Mat4::from_rotation_z(angle),
            from_glam(glam::Mat4::from_rotation_z(angle)),
            2e-7,
        );

        let turn = Mat4::from_axis_angle(axis, angle).unwrap();
        let quaternion = Quat::from_axis_angle(Vec3::from(axis).normalize(), angle);
        assert_close(turn, from_glam(glam::Mat4::from_quat(quaternion)), 2e-6);
        assert_close(turn, Mat4::from_quat((quaternion * 7.0).into()).unwrap(), 2e-6);

        let pivot = floats(&mut random);
        let about = nalgebra::Matrix4::new_rotation_wrt_point(
            nalgebra::Vector3::from(axis).normalize() * angle,
            pivot.into(),
        );
        assert_close(
            Mat4::from_axis_angle_about(axis, angle, pivot).unwrap(),
            about.data.0.into(),
            1e-5,
        );
    }
}

#[test]
fn orthogonal_matrices_keep_lengths_and_dot_products() {
    let mut random = Random(2);
    for _ in 0..200 {
        let m = any_rigid(&mut random) * Mat4::from_reflection(floats(&mut random)).unwrap();
        let [a, b] = [(); 2].map(|()| floats(&mut random));
        let dots = |a: Vec3, b: Vec3| [a.dot(a), a.dot(b)];
        assert!(m.is_orthogonal(1e-5) && m.is_mirroring());
        assert_close(
            dots(m.transform_direction(a).into(), m.transform_direction(b).into()),
            dots(a.into(), b.into()),
            3e-5,
        );
    }
}

#[test]
fn a_reflection_is_its_own_inverse_and_keeps_its_plane() {
    let mut random = Random(3);
    for _ in 0..200 {
        let (normal, point) = (floats(&mut random), floats(&mut random));
        let m = Mat4::from_reflection_about(normal, point).unwrap();
        let off = |by: f32| (Vec3::from(point) + Vec3::from(normal) * by).to_array();
        assert_close(m * m, Mat4::IDENTITY, 1e-5);
        assert_close(
            [m.transform_point(point), m.transform_point(off(1.0))],
            [point, off(-1.0)],
            1e-5,
        );
    }
}

#[test]
fn a_scale_along_axes_scales_just_those() {
    let (axes, factors) = ([[1.0, 2.0, 0.0], [0.0, 1.0, 3.0], [-1.0, 0.0, 1.0]], [2.0, -3.0, 0.5]);
    let m = Mat4::from_scale_along_axes(axes, factors).unwrap();
    for (axis, factor) in axes.into_iter().zip(factors) {
        assert_close(m.transform_direction(axis), axis.map(|x| x * factor), 1e-5);
    }
    let m = Mat4::from_scale_along([3.0, 4.0, 0.0], 2.0).unwrap();
    assert_close(
        [[3.0, 4.0, 0.0], [-4.0, 3.0, 1.0]].map(|v| m.transform_direction(v)),
        [[6.0, 8.0, 0.0], [-4.0, 3.0, 1.0]],
        1e-6,
    );
    assert_eq!(
        Mat4::from_scale_along([1.0, 0.0, 0.0], 1e-20),
        Ok(Mat4::from_scale([1e-20, 1.0, 1.0]))
    );
}

#[test]
fn each_shear_parameter_has_its_place() {
    let m = Mat4::from_shear(1.0, 2.0, 3.0, 4.0, 5.0, 6.0);
    assert_eq!(
        [0, 1, 2].map(|row| m.row(row)),
        [[1.0, 1.0, 2.0, 0.0], [3.0, 1.0, 4.0, 0.0], [5.0, 6.0, 1.0, 0.0]]
    );
}

#[test]
fn the_change_into_a_skewed_frame_undoes_the_change_out_of_it() {
    let (axes, origin) = ([[2.0, 0.0, 1.0], [1.0, 1.0, 0.0], [0.0, 3.0, -1.0]], [5.0, 6.0, 7.0]);
    assert_close(
        Mat4::into_basis(axes, origin).unwrap() * Mat4::from_basis(axes, origin),
        Mat4::IDENTITY,
        1e-5,
    );
}

#[test]
fn decomposing_keeps_mirrors_and_gives_a_unit_quaternion() {
    let mut random = Random(4);
    let mirrors =
        [[1.0, 1.0, -1.0], [1.0, -1.0, 1.0], [-1.0; 3], [1e-30, 1e30, -1.0]].map(Mat4::from_scale);
    let others = [(); 300].map(|()| {
        Mat4::from_scale_rotation_translation(
            floats(&mut random),
            floats(&mut random),
            floats(&mut random),
        )
        .unwrap()
    });
    for m in mirrors.into_iter().chain(others) {
        let (scale, rotation, translation) = m.to_scale_rotation_translation().unwrap();
        assert_close(Quat::from_array(rotation).length(), 1.0, 2e-7);
        assert_close(
            Mat4::from_scale_rotation_translation(scale, rotation, translation).unwrap(),
            m,
            4e-6,
        );
    }
}

#[test]
fn axes_may_be_very_short_or_very_long() {
    for length in [1e-44, 1e-25, 1e25, 3e38] {
        let (axis, unit) = ([length, length, 0.0], [1.0, 1.0, 0.0]);
        assert_close(
            Mat4::from_axis_angle(axis, 1.0).unwrap(),
            Mat4::from_axis_angle(unit, 1.0).unwrap(),
            1e-7,
        );
        assert_close(
            Mat4::from_reflection(axis).unwrap(),
            Mat4::from_reflection(unit).unwrap(),
            1e-7,
        );
        assert_close(
            Mat4::from_quat([0.0, length, 0.0, length]).unwrap(),
            Mat4::from_rotation_y(QUARTER_TURN),
            2e-7,
        );
    }
}

#[test]
fn what_describes_no_transform_is_named() {
    let (x, flat) = ([1.0, 0.0, 0.0], [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [1.0, 1.0, 0.0]]);
    let parts = |m: Mat4| m.to_scale_rotation_translation().map(|_| m);
    let cases: [(Result<Mat4, Error>, &str); 12] = [
        (Mat4::from_axis_angle([0.0; 3], 1.0), "axis has zero length"),
        (Mat4::from_axis_angle(x, f32::NAN), "angle is NaN, but must be finite"),
        (Mat4::from_axis_angle_about(x, 3.0, [f32::MAX; 3]), "pivot makes the matrix overflow f32"),
        (Mat4::from_quat([0.0; 4]), "rotation has zero length"),
        (Mat4::from_reflection([f32::INFINITY, 0.0, 0.0]), "normal is not finite"),
        (Mat4::from_scale_along([-0.0; 3], 2.0), "direction has zero length"),
        (Mat4::from_scale_along_axes(flat, [1.0; 3]), "axes is singular: it has no finite inverse"),
        (Mat4::into_basis(flat, x), "axes is singular: it has no finite inverse"),
        (Mat4::from_scale_rotation_translation([f32::NAN; 3], [1.0; 4], x), "scale is not finite"),
        (parts(Mat4::from_shear(0.1, 0.0, 0.0, 0.0, 0.0, 0.0)), "matrix has shear"),
        (parts(Mat4::from_scale([1.0, 0.0, 1.0])), "matrix scales an axis to zero"),
        (parts(simple_perspective()), "matrix is not affine"),
    ];
    for (result, message) in cases {
        assert_eq!(result.unwrap_err().to_string(), message);
    }
}
