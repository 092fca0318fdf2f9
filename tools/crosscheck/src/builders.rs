//! Every way to make a single matrix, called on any floats.

use std::array;

use matlane::{Convention, Error, EulerRot, Frustum, Mat4, Viewport};

/// One of the 32 conventions, by the low five bits of `index`.
pub fn convention(index: usize) -> Convention {
    let base = if index & 1 == 0 { Convention::OPENGL } else { Convention::DIRECTX };
    let base =
        if index & 2 == 0 { base.depth_zero_to_one() } else { base.depth_negative_one_to_one() };
    let switches = [Convention::left_handed, Convention::reversed_z, Convention::y_down];
    let chosen = switches.into_iter().enumerate().filter(|(bit, _)| index >> (bit + 2) & 1 == 1);
    chosen.fold(base, |convention, (_, switch)| switch(convention))
}

/// The result of each builder that can refuse its arguments, by name. None may hold NaN or
/// infinity.
pub fn checked(floats: &[f32; 16], convention: Convention) -> Vec<(&'static str, Option<Mat4>)> {
    let [a, b, c, d, e, f, ..] = *floats;
    let [u, v, w, origin]: [[f32; 3]; 4] =
        array::from_fn(|i| array::from_fn(|j| floats[3 * i + j]));
    let (matrix, affine) = (Mat4::from_cols_array(floats), Mat4::from_basis([u, v, w], origin));
    let composed = Mat4::from_scale_rotation_translation(w, [a, b, c, d], origin);
    let recompose = |matrix: Mat4| -> Result<Mat4, Error> {
        let (scale, rotation, translation) = matrix.to_scale_rotation_translation()?;
        Mat4::from_scale_rotation_translation(scale, rotation, translation)
    };
    let nearest = affine.to_nearest_scale_rotation_translation().and_then(
        |(scale, rotation, translation)| {
            Mat4::from_scale_rotation_translation(scale, rotation, translation)
        },
    );
    let viewport = Viewport::new(a, b, c.abs(), d.abs(), convention)
        .and_then(|viewport| viewport.with_depth_range(e, f));
    let planes = Frustum::from_planes(array::from_fn(|i| matrix.col(i % 4))).map(|frustum| {
        Mat4::from_basis([0, 1, 2].map(|i| array::from_fn(|j| frustum.planes()[i][j])), [0.0; 3])
    });
    let ray = viewport.and_then(|viewport| viewport.ray(&affine, &matrix, [e, f]));
    vec![
        ("try_inverse", matrix.try_inverse()),
        ("try_inverse_affine", affine.try_inverse_affine()),
        ("normal_matrix", matrix.normal_matrix()),
        ("from_scale_along", Mat4::from_scale_along(u, d).ok()),
        ("from_scale_along_axes", Mat4::from_scale_along_axes([u, v, w], origin).ok()),
        ("from_reflection", Mat4::from_reflection(u).ok()),
        ("from_reflection_about", Mat4::from_reflection_about(u, v).ok()),
        ("from_axis_angle", Mat4::from_axis_angle(u, d).ok()),
        ("from_axis_angle_about", Mat4::from_axis_angle_about(u, d, w).ok()),
        ("from_quat", Mat4::from_quat([a, b, c, d]).ok()),
        ("from_scale_rotation_translation", composed.ok()),
        ("to_scale_rotation_translation", composed.and_then(recompose).ok()),
        ("to_scale_rotation_translation of anything", recompose(affine).ok()),
        ("to_nearest_scale_rotation_translation", nearest.ok()),
        ("into_basis", Mat4::into_basis([u, v, w], origin).ok()),
        ("look_at", Mat4::look_at(u, v, w, convention).ok()),
        ("look_to", Mat4::look_to(u, v, w, convention).ok()),
        ("perspective", Mat4::perspective(a.abs(), b.abs(), c.abs(), d.abs(), convention).ok()),
        ("frustum", Mat4::frustum(a, b, c, d, e.abs(), f.abs(), convention).ok()),
        ("orthographic", Mat4::orthographic(a, b, c, d, e, f, convention).ok()),
        ("parallel_projection", Mat4::parallel_projection(a).ok()),
        ("central_projection", Mat4::central_projection(a).ok()),
        ("from_reflection_plane", Mat4::from_reflection_plane([a, b, c, d]).ok()),
        ("from_shadow", Mat4::from_shadow([a, b, c, d], matrix.col(1)).ok()),
        ("from_euler", Mat4::from_euler(EulerRot::YXZ, a, b, c).ok()),
        ("to_euler", composed.and_then(|m| m.to_euler(EulerRot::ZXZ)).map(Mat4::from_scale).ok()),
        ("Frustum::from_planes", planes.ok()),
        ("ray", ray.map(|ray| Mat4::from_basis([ray.direction; 3], ray.origin)).ok()),
        ("viewport", viewport.ok().map(|viewport| viewport.matrix())),
    ]
}

/// The results of the calls that pass NaN through, by name.
pub fn unchecked(floats: &[f32; 16], convention: Convention) -> Vec<(&'static str, Vec<f32>)> {
    let matrix = Mat4::from_cols_array(floats);
    let entries = |matrix: Mat4| matrix.to_cols_array().to_vec();
    vec![
        ("from_rotation_x", entries(Mat4::from_rotation_x(floats[0]))),
        ("from_rotation_y", entries(Mat4::from_rotation_y(floats[1] * 100.0))),
        ("from_rotation_z", entries(Mat4::from_rotation_z(floats[2] * 1e10))),
        ("determinant", vec![matrix.determinant()]),
        ("inverse_rigid", entries(matrix.inverse_rigid())),
        ("mul", entries(matrix * matrix.transpose())),
        ("Frustum::from_matrix", Frustum::from_matrix(&matrix, convention).planes().concat()),
        (
            "Frustum::from_view_projection",
            Frustum::from_view_projection(&matrix.transpose(), &matrix, convention)
                .planes()
                .concat(),
        ),
    ]
}
