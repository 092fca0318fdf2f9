//! No builder panics or lets NaN out, and a call on one value gives what its batch gives.
#![no_main]

use matlane::{Aabb, DMat4, EulerRot, Frustum, Kernel, Mat4};
use matlane_crosscheck::builders;

libfuzzer_sys::fuzz_target!(|input: ([f32; 16], u8, [f32; 6], u8)| {
    let (floats, choice, [a, b, c, d, e, f], _) = input;
    let convention = builders::convention(choice.into());
    for (name, matrix) in builders::checked(&floats, convention) {
        assert!(matrix.is_none_or(|matrix| matrix.is_finite()), "{name}");
    }

    for (name, results) in builders::unchecked(&floats, convention) {
        let is_tame = floats.iter().all(|float| float.abs() < 1e6);
        assert!(!is_tame || !results.iter().any(|result| result.is_nan()), "{name}");
    }

    let kernel = Kernel::available().nth(usize::from(input.3) % Kernel::available().len()).unwrap();
    assert!(Kernel::available().any(|kernel| kernel == Kernel::default()));
    assert_eq!(Kernel::named(&kernel.to_string()), Ok(kernel));
    assert_eq!(kernel.backend().name(), kernel.name());
    let matrix = Mat4::from_cols_array(&floats);
    let frustum = Frustum::from_matrix(&matrix, convention);
    for [x, y, z, distance] in frustum.planes() {
        assert!((x * x + y * y + z * z - 1.0).abs() < 1e-6 && !distance.is_nan());
    }
    inverses(kernel, &matrix);
    products(kernel, &matrix, [a, b, c]);
    doubles(kernel, &matrix, [a, b, c].map(f64::from));
    volumes(kernel, &frustum, [a, b, c], [d, e, f]);
    euler_angles(choice, [a, b, c]);
    sums_and_layouts(matrix);
});

/// NaN counts as equal to NaN.
fn same<T: Copy + Into<f64>>(a: &[T], b: &[T]) -> bool {
    let pairs = a.iter().zip(b).map(|(&a, &b)| (a.into(), b.into()));
    pairs.into_iter().all(|(a, b)| a.to_bits() == b.to_bits() || (a.is_nan() && b.is_nan()))
}

fn inverses(kernel: Kernel, matrix: &Mat4) {
    let (mut results, mut singular) = ([Mat4::ZERO], [false]);
    kernel.inverses(&[*matrix], &mut results, &mut singular).unwrap();
    assert!(singular[0] == matrix.try_inverse().is_none() && results[0].is_finite());
    kernel.normal_matrices(&[*matrix], &mut results, &mut singular).unwrap();
    assert!(singular[0] == matrix.normal_matrix().is_none() && results[0].is_finite());

    let mut normal = [[0, 1, 2].map(|col| matrix[(3, col)])];
    kernel.transform_normals_in_place(matrix, &mut normal);
    assert!(!matrix.is_finite() || normal[0].iter().all(|component| component.abs() <= 1.000_001));
}

fn products(kernel: Kernel, matrix: &Mat4, point: [f32; 3]) {
    let (backend, points) = (kernel.backend(), [point]);
    let (mut out, mut clip, mut squares) = ([[0.0; 3]], [[0.0; 4]], [Mat4::ZERO]);
    backend.transform_points(matrix, &points, &mut out).unwrap();
    assert!(same(&out[0], &matrix.transform_point(point)));
    backend.transform_directions(matrix, &points, &mut out).unwrap();
    assert!(same(&out[0], &matrix.transform_direction(point)));
    backend.project_points(matrix, &points, &mut out).unwrap();
    assert!(same(&out[0], &matrix.project_point(point)));
    backend.to_clip(matrix, &points, &mut clip).unwrap();
    backend.perspective_divide(&clip, &mut out).unwrap();
    assert!(same(&out[0], &matrix.project_point(point)));
    backend.concat(matrix, &[*matrix], &mut squares).unwrap();
    assert!(same(&squares[0].to_cols_array(), &matrix.then(*matrix).to_cols_array()));
}

fn doubles(kernel: Kernel, single: &Mat4, point: [f64; 3]) {
    let (matrix, mut out) = (DMat4::from(single), [[0.0; 3]]);
    kernel.transform_points_f64(&matrix, &[point], &mut out).unwrap();
    assert!(same(&out[0], &matrix.transform_point(point)));
    kernel.transform_directions_f64(&matrix, &[point], &mut out).unwrap();
    assert!(same(&out[0], &matrix.transform_direction(point)));
    kernel.project_points_f64(&matrix, &[point], &mut out).unwrap();
    assert!(same(&out[0], &matrix.project_point(point)));
    assert!(matrix.try_inverse().is_none_or(|inverse| inverse.is_finite()));
    let (shift, scale) = (DMat4::from_translation(point), DMat4::from_scale(point));
    let mut product = matrix;
    product *= shift;
    assert!(same(&product.to_cols_array(), &shift.then(matrix).to_cols_array()));
    assert!(same(&(matrix * scale).col(3), &matrix.transform_vec4([0.0, 0.0, 0.0, 1.0])));
    assert!(same(&matrix.transpose().to_mat4().to_cols_array(), &single.to_rows_array()));
}

fn volumes(kernel: Kernel, frustum: &Frustum, min: [f32; 3], max: [f32; 3]) {
    let (aabb, sphere) = (Aabb { min, max }, [min[0], min[1], min[2], max[0]]);
    let opened = frustum.without_near_plane().without_far_plane();
    for frustum in [frustum, &opened] {
        let boxes = kernel.cull_boxes(frustum, &[aabb], &mut [false]).unwrap();
        assert_eq!(boxes == 1, frustum.intersects_box(&aabb));
        let spheres = kernel.cull_spheres(frustum, &[sphere], &mut [false]).unwrap();
        assert_eq!(spheres == 1, frustum.intersects_sphere(sphere));
    }
    assert!(!frustum.contains_point(min) || opened.contains_point(min));
    assert!(!aabb.contains(min) || aabb.union(kernel.bounds(&[max])).contains(min));
}

/// The angles of a rotation make that rotation again, in every order.
fn euler_angles(choice: u8, [a, b, c]: [f32; 3]) {
    use EulerRot::*;
    let order =
        [XYZ, XZY, YXZ, YZX, ZXY, ZYX, XYX, XZX, YXY, YZY, ZXZ, ZYZ][usize::from(choice % 12)];
    if let Ok(rotation) = Mat4::from_euler(order, a, b, c) {
        let [a, b, c] = rotation.to_euler(order).unwrap();
        assert!(rotation.is_orthogonal(1e-5) && !rotation.is_mirroring());
        assert!(Mat4::from_euler(order, a, b, c).unwrap().abs_diff_eq(rotation, 1e-5));
    }
}

fn sums_and_layouts(matrix: Mat4) {
    let twice = [matrix, -(-matrix)].iter().sum::<Mat4>();
    assert!(!matrix.is_finite() || (twice == 2.0 * matrix && Mat4::ZERO - matrix == -matrix));
    let (mut sum, mut square) = (matrix, matrix);
    sum += matrix;
    sum -= Mat4::ZERO;
    assert!(!twice.is_finite() || sum / 2.0 == matrix);
    square *= matrix;
    assert!(same(&square.to_cols_array(), &matrix.then(matrix).to_cols_array()));
    let again = Mat4::from_rows_array(&matrix.to_rows_array());
    assert!(same(&again.to_row_vector_array(), &matrix.to_cols_array()));
    assert_eq!(format!("{matrix:.1}").lines().count(), 4);
}
