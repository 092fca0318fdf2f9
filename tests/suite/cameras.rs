use glam::Vec3;
use glam::camera::{lh, rh};
use matlane::{Convention, Error, Frustum, Mat4, Viewport};

use crate::common::*;

const GL: Convention = Convention::OPENGL;
const UP: [f32; 3] = [0.0, 1.0, 0.0];

#[test]
fn projections_match_glam() {
    macro_rules! compare {
        ($convention:expr, $hand:ident::$api:ident) => {
            assert_close(
                Mat4::perspective(1.1, 1.5, 0.3, 50.0, $convention).unwrap(),
                from_glam($hand::proj::$api::perspective(1.1, 1.5, 0.3, 50.0)),
                1e-6,
            );
            assert_close(
                Mat4::frustum(-1.0, 3.0, -2.0, 2.0, 0.3, 50.0, $convention).unwrap(),
                from_glam($hand::proj::$api::frustum(-1.0, 3.0, -2.0, 2.0, 0.3, 50.0)),
                1e-6,
            );
            assert_close(
                Mat4::orthographic(-1.0, 3.0, -2.0, 2.0, 0.3, 50.0, $convention).unwrap(),
                from_glam($hand::proj::$api::orthographic(-1.0, 3.0, -2.0, 2.0, 0.3, 50.0)),
                1e-6,
            );
        };
    }
    compare!(GL, rh::opengl);
    compare!(GL.left_handed(), lh::opengl);
    compare!(Convention::DIRECTX, rh::directx);
    compare!(Convention::DIRECTX.left_handed(), lh::directx);
    compare!(Convention::VULKAN, rh::vulkan);
    compare!(Convention::VULKAN.left_handed(), lh::vulkan);

    let infinite =
        |convention| Mat4::perspective(1.1, 1.5, 0.3, f32::INFINITY, convention).unwrap();
    assert_close(
        infinite(Convention::WGPU),
        from_glam(rh::proj::directx::perspective_infinite(1.1, 1.5, 0.3)),
        1e-6,
    );
    assert_close(
        infinite(Convention::VULKAN.reversed_z()),
        from_glam(rh::proj::vulkan::perspective_infinite_reverse(1.1, 1.5, 0.3)),
        1e-6,
    );
}

#[test]
fn opengl_matches_nalgebra() {
    let from = |m: nalgebra::Matrix4<f32>| Mat4::from(m.data.0);
    assert_close(
        Mat4::perspective(1.1, 1.5, 0.3, 50.0, GL).unwrap(),
        from(nalgebra::Matrix4::new_perspective(1.5, 1.1, 0.3, 50.0)),
        1e-6,
    );
    assert_close(
        Mat4::orthographic(3.0, -1.0, 5.0, 2.0, -4.0, 50.0, GL).unwrap(),
        from(nalgebra::Matrix4::new_orthographic(3.0, -1.0, 5.0, 2.0, -4.0, 50.0)),
        1e-6,
    );
    let (eye, target) = ([1.0, 2.0, 3.0], [-4.0, 0.5, 1.0]);
    assert_close(
        Mat4::look_at(eye, target, UP, GL).unwrap(),
        from(nalgebra::Matrix4::look_at_rh(&eye.into(), &target.into(), &UP.into())),
        1e-6,
    );
}

#[test]
fn views_match_glam_at_any_length_of_direction() {
    let (eye, target) = (Vec3::new(1.0, 2.0, 3.0), Vec3::new(-4.0, 0.5, 1.0));
    for convention in conventions() {
        let look_at = if convention.is_left_handed() {
            lh::view::look_at_mat4
        } else {
            rh::view::look_at_mat4
        };
        let expected = from_glam(look_at(eye, target, Vec3::Y));
        assert_close(
            Mat4::look_at(eye.into(), target.into(), UP, convention).unwrap(),
            expected,
            1e-6,
        );
        for length in [1e-30, 1.0, 1e30] {
            assert_close(
                Mat4::look_to(
                    eye.into(),
                    ((target - eye) * length).into(),
                    [0.0, length, 0.0],
                    convention,
                )
                .unwrap(),
                expected,
                1e-6,
            );
        }
    }
}

/// Each API's rules: the device coordinates and the pixel of the near top left corner, then those
/// of the far bottom right one, in a viewport of (10, 20, 200, 100).
#[test]
fn corners_land_where_each_api_has_them() {
    let direct3d = [[-1.0, 1.0, 0.0], [10.0, 20.0, 0.0], [1.0, -1.0, 1.0], [210.0, 120.0, 1.0]];
    let rules = [
        (GL, [[-1.0, 1.0, -1.0], [10.0, 120.0, 0.0], [1.0, -1.0, 1.0], [210.0, 20.0, 1.0]]),
        (
            GL.reversed_z(),
            [[-1.0, 1.0, 1.0], [10.0, 120.0, 1.0], [1.0, -1.0, -1.0], [210.0, 20.0, 0.0]],
        ),
        (
            GL.depth_zero_to_one().y_down(),
            [[-1.0, -1.0, 0.0], [10.0, 120.0, 0.0], [1.0, 1.0, 1.0], [210.0, 20.0, 1.0]],
        ),
        (Convention::DIRECTX, direct3d),
        (Convention::METAL, direct3d),
        (Convention::WGPU, direct3d),
        (Convention::VULKAN.y_up(), direct3d),
        (
            Convention::DIRECTX.reversed_z(),
            [[-1.0, 1.0, 1.0], [10.0, 20.0, 1.0], [1.0, -1.0, 0.0], [210.0, 120.0, 0.0]],
        ),
        (
            Convention::VULKAN,
            [[-1.0, -1.0, 0.0], [10.0, 20.0, 0.0], [1.0, 1.0, 1.0], [210.0, 120.0, 1.0]],
        ),
    ];
    for (right_handed, expected) in rules {
        for (c, ahead) in [(right_handed, -1.0), (right_handed.left_handed(), 1.0)] {
            let viewport = Viewport::new(10.0, 20.0, 200.0, 100.0, c).unwrap().matrix();
            let projections = [
                (Mat4::perspective(QUARTER_TURN, 2.0, 2.0, 8.0, c), [[-4.0, 2.0], [16.0, -8.0]]),
                (Mat4::frustum(-1.0, 3.0, 1.0, 5.0, 2.0, 8.0, c), [[-1.0, 5.0], [12.0, 4.0]]),
                (Mat4::orthographic(-1.0, 3.0, 1.0, 5.0, 2.0, 8.0, c), [[-1.0, 5.0], [3.0, 1.0]]),
            ];
            for (projection, [near, far]) in projections {
                let [near, far] = [[near[0], near[1], 2.0 * ahead], [far[0], far[1], 8.0 * ahead]]
                    .map(|corner| projection.unwrap().project_point(corner));
                assert_close(
                    [near, viewport.transform_point(near), far, viewport.transform_point(far)],
                    expected,
                    1e-5,
                );
            }
        }
    }
}

#[test]
fn the_simple_projections_are_exact() {
    assert_eq!(simple_perspective() * [3.0, 4.0, 5.0, 1.0], [3.0, 4.0, -12.0, -5.0]);
    let reversed =
        Mat4::perspective(QUARTER_TURN, 1.0, 1.0, f32::INFINITY, Convention::DIRECTX.reversed_z())
            .unwrap();
    assert_eq!(reversed * [3.0, 4.0, 5.0, 1.0], [3.0, 4.0, 1.0, -5.0]);
}

#[test]
fn a_frustum_has_the_same_planes_in_every_convention() {
    let half = std::f32::consts::FRAC_1_SQRT_2;
    for convention in conventions() {
        let z = if convention.is_left_handed() { 1.0 } else { -1.0 };
        for far in [9.0, f32::INFINITY] {
            let projection = Mat4::perspective(QUARTER_TURN, 1.0, 1.0, far, convention).unwrap();
            let expected = [
                [half, 0.0, z * half, 0.0],
                [-half, 0.0, z * half, 0.0],
                [0.0, half, z * half, 0.0],
                [0.0, -half, z * half, 0.0],
                [0.0, 0.0, z, -1.0],
                [0.0, 0.0, -z, far],
            ];
            assert_close(Frustum::from_matrix(&projection, convention).planes(), expected, 1e-5);
        }
        let view = Mat4::look_at([30.0, 7.0, -2.0], [1.0, 2.0, 3.0], UP, convention).unwrap();
        let endless = Mat4::perspective(1.0, 1.0, 0.1, f32::INFINITY, convention).unwrap() * view;
        assert_eq!(Frustum::from_matrix(&endless, convention).planes()[5][3], f32::INFINITY);
    }
}

#[test]
fn what_describes_no_camera_is_named() {
    let viewport = |width, height| {
        Viewport::new(0.0, 0.0, width, height, GL).map(|viewport| viewport.matrix())
    };
    let cases: [(Result<Mat4, Error>, &str); 20] = [
        (Mat4::look_at([0.0, 5.0, 0.0], [0.0; 3], UP, GL), "up is parallel to the view"),
        (
            Mat4::look_to([0.0; 3], [0.1, 0.2, 0.3], [0.3, 0.6, 0.9], GL),
            "up is parallel to the view",
        ),
        (Mat4::look_at(UP, UP, UP, GL), "target is the same point as eye"),
        (Mat4::look_at([1.0; 3], UP, [0.0; 3], GL), "up has zero length"),
        (Mat4::look_to([f32::NAN; 3], [1.0; 3], UP, GL), "eye is not finite"),
        (Mat4::perspective(0.0, 1.0, 1.0, 2.0, GL), "fov_y is 0.0"),
        (
            Mat4::perspective(60.0, 1.0, 1.0, 2.0, GL),
            "fov_y is 60.0, but must be between 0 and pi radians",
        ),
        (Mat4::perspective(std::f32::consts::PI, 1.0, 1.0, 2.0, GL), "fov_y is 3.14"),
        (Mat4::perspective(1e-45, 1.0, 1.0, 2.0, GL), "fov_y puts"),
        (Mat4::perspective(1.0, f32::NAN, 1.0, 2.0, GL), "aspect is NaN"),
        (Mat4::perspective(1.0, 1.0, 0.0, 2.0, GL), "near is 0.0"),
        (Mat4::perspective(1.0, 1.0, 2.0, 2.0, GL), "far is 2.0, but must be greater than near"),
        (
            Mat4::frustum(1.0, 1.0, 0.0, 1.0, 1.0, 2.0, GL),
            "right is 1.0, but must be different from left",
        ),
        (Mat4::orthographic(0.0, 1.0, 0.0, 1e-44, 0.0, 1.0, GL), "top puts"),
        (
            Mat4::orthographic(0.0, 1.0, 0.0, 1.0, 3.0, 3.0, GL),
            "far is 3.0, but must be different from near",
        ),
        (Mat4::orthographic(0.0, 1.0, 0.0, 1.0, 0.0, f32::INFINITY, GL), "far is inf"),
        (Mat4::central_projection(0.0), "distance is 0.0"),
        (Mat4::parallel_projection(f32::NAN), "distance is NaN"),
        (viewport(0.0, 1.0), "width is 0.0"),
        (viewport(1.0, f32::NAN), "height is NaN"),
    ];
    for (result, start) in cases {
        let message = result.expect_err(start).to_string();
        assert!(message.starts_with(start), "{message}");
    }
}
