use glam::{Quat, Vec3};
use matlane::{Error, EulerRot, Mat4};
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
fn decomposing_accepts_rounding_noise_but_no_projection() {
    let (mut random, mut noisy) = (Random(5), 0);
    for _ in 0..300 {
        let inverse = from_glam(as_glam(any_rigid(&mut random)).inverse());
        noisy += usize::from(!inverse.is_affine());
        let (scale, rotation, translation) = inverse.to_scale_rotation_translation().unwrap();
        let again = Mat4::from_scale_rotation_translation(scale, rotation, translation).unwrap();
        assert_close(again, inverse, 4e-6);
    }
    assert!(noisy > 30);

    let mut faint = Mat4::IDENTITY;
    faint[(3, 2)] = 1e-4;
    let tiny_model = Mat4::from_uniform_scale(1e-9).then(Mat4::from_translation([0.0, 0.0, -1.0]));
    for projection in [faint, simple_perspective() * tiny_model, Mat4::IDENTITY * 1.001] {
        let error = projection.to_scale_rotation_translation().unwrap_err();
        assert_eq!(error.to_string(), "matrix is not affine");
    }
}

#[test]
fn a_flat_matrix_has_parts() {
    let parts = Mat4::from_scale([2.0, 0.0, 3.0]).to_scale_rotation_translation();
    assert_eq!(parts, Ok(([2.0, 0.0, 3.0], [0.0, 0.0, 0.0, 1.0], [0.0; 3])));
    let mut random = Random(6);
    for round in 0..400 {
        let scale: [f32; 3] = floats(&mut random);
        let scale = std::array::from_fn(|i| if round >> i & 1 == 1 { 0.0 } else { scale[i] });
        let swap = Mat4::from_basis([[0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [1.0, 0.0, 0.0]], [0.0; 3]);
        let m = if round < 8 { swap } else { any_rigid(&mut random) } * Mat4::from_scale(scale);
        let (found, rotation, translation) = m.to_scale_rotation_translation().unwrap();
        assert_close(found.map(f32::abs), scale.map(f32::abs), 1e-6);
        assert_close(Quat::from_array(rotation).length(), 1.0, 2e-7);
        assert_close(
            Mat4::from_scale_rotation_translation(found, rotation, translation).unwrap(),
            m,
            4e-6,
        );
    }
}

#[test]
fn euler_angles_match_glam_and_come_back_even_in_gimbal_lock() {
    macro_rules! orders {
        ($($order:ident)*) => { [$((EulerRot::$order, glam::EulerRot::$order)),*] };
    }
    let mut random = Random(7);
    for (order, in_glam) in orders!(XYZ XZY YXZ YZX ZXY ZYX XYX XZX YXY YZY ZXZ ZYZ) {
        for round in 0..60 {
            let [a, b, c] = floats(&mut random).map(|angle| 0.75 * angle);
            let locked = QUARTER_TURN * (round % 4) as f32 + b * [0.0, 1e-7, 1e-5][round % 3];
            let b = if round < 24 { locked } else { b };
            let m = Mat4::from_euler(order, a, b, c).unwrap();
            let exact = glam::DMat4::from_euler(in_glam, a.into(), b.into(), c.into());
            assert_close(m, from_glam(exact.as_mat4()), 1e-7);

            let [a, b, c] = (m * Mat4::from_scale([2.0, 3.0, 4.0])).to_euler(order).unwrap();
            assert_close(Mat4::from_euler(order, a, b, c).unwrap(), m, 1e-6);
            let repeats = format!("{order:?}").as_bytes()[0] == format!("{order:?}").as_bytes()[2];
            assert!((b - if repeats { QUARTER_TURN } else { 0.0 }).abs() <= QUARTER_TURN);
        }
    }
}

#[test]
fn shadows_and_reflections_respect_their_plane() {
    let mut random = Random(8);
    for round in 0..300 {
        let (plane, point) = (floats::<4>(&mut random), floats::<3>(&mut random));
        let precise_plane = glam::Vec4::from(plane).as_dvec4();
        let normal = precise_plane.truncate();
        let height = precise_plane.dot(widen(point).extend(1.0)) / normal.length_squared();
        let image = (widen(point) - 2.0 * height * normal).as_vec3().into();
        assert_close(
            Mat4::from_reflection_plane(plane).unwrap().transform_point(point),
            image,
            1e-5,
        );

        // The light is beyond the point, and off to one side.
        let towards = normal * height + 0.2 * height * normal.cross(widen(floats(&mut random)));
        let is_point_light = round % 2 == 0;
        let light =
            if is_point_light { (widen(point) + towards).extend(1.0) } else { towards.extend(0.0) };
        let shadow = Mat4::from_shadow(plane, light.as_vec4().into()).unwrap();
        assert_close(shadow.project_point(point), (widen(point) - towards).as_vec3().into(), 1e-3);
        assert!((shadow * [point[0], point[1], point[2], 1.0])[3] > 0.0);
        assert_eq!(shadow.is_affine(), !is_point_light);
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
    let cases: [(Result<Mat4, Error>, &str); 14] = [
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
        (Mat4::from_reflection_plane([0.0, 0.0, 0.0, 1.0]), "plane has a zero normal"),
        (
            Mat4::from_shadow([0.0, 1.0, 0.0, 0.0], [1.0, 0.0, 0.0, 0.0]),
            "light lies in the plane or runs along it",
        ),
        (Mat4::from_euler(EulerRot::XYZ, 0.0, f32::NAN, 0.0), "b is NaN, but must be finite"),
        (parts(simple_perspective()), "matrix is not affine"),
    ];
    for (result, message) in cases {
        assert_eq!(result.unwrap_err().to_string(), message);
    }
}
