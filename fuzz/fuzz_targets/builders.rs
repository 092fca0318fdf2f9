//! No builder panics or lets NaN out, and the batch inverses give the verdict of the single ones.
#![no_main]

use matlane::{Frustum, Kernel, Mat4};
use matlane_crosscheck::builders;

libfuzzer_sys::fuzz_target!(|input: ([f32; 16], u8)| {
    let (floats, convention) = (input.0, builders::convention(input.1.into()));
    for (name, matrix) in builders::checked(&floats, convention) {
        assert!(matrix.is_none_or(|matrix| matrix.is_finite()), "{name}");
    }

    let matrix = Mat4::from_cols_array(&floats);
    for [x, y, z, distance] in Frustum::from_matrix(&matrix, convention).planes() {
        assert!((x * x + y * y + z * z - 1.0).abs() < 1e-6 && !distance.is_nan());
    }

    let (kernel, mut results, mut singular) = (Kernel::detect(), [Mat4::ZERO], [false]);
    kernel.inverses(&[matrix], &mut results, &mut singular).unwrap();
    assert!(singular[0] == matrix.try_inverse().is_none() && results[0].is_finite());
    kernel.normal_matrices(&[matrix], &mut results, &mut singular).unwrap();
    assert!(singular[0] == matrix.normal_matrix().is_none() && results[0].is_finite());

    let mut normal = [[floats[3], floats[7], floats[11]]];
    kernel.transform_normals_in_place(&matrix, &mut normal);
    assert!(!matrix.is_finite() || normal[0].iter().all(|component| component.abs() <= 1.000_001));
});
