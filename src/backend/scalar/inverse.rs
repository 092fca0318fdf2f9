//! Inverses in `f32`, for the matrices where that is safe. See `margins::inverse`.

use core::array;

use super::Unfused;
use super::arithmetic::{size, xyz};
use crate::Mat4;
use crate::buffer::{InMemory, MatrixTarget};
use crate::margins::inverse::{CANCELLATION, DETERMINANT, ENTRIES};

pub(super) fn each(
    matrices: InMemory<'_>,
    target: MatrixTarget<'_>,
    singular: &mut [bool],
    invert: fn(&Mat4) -> Option<Mat4>,
) {
    target.fill(|index| {
        let result = invert(&matrices.at(index));
        singular[index] = result.is_none();
        result.unwrap_or(Mat4::ZERO)
    });
}

/// `terms` is at least the sum of the sizes of the determinant's terms.
fn is_trusted(determinant: f32, terms: f32, entries: f32) -> bool {
    determinant.abs() >= terms * CANCELLATION + DETERMINANT && entries <= ENTRIES
}

pub(super) fn inverse(matrix: &Mat4) -> Option<Mat4> {
    // The bottom row is kept apart, so that the translation of an affine matrix drops out.
    let top = matrix.cols.map(|col| size(xyz(col)));
    let bottom = matrix.row(3).map(f32::abs);
    let terms = (bottom[0] * top[1] + bottom[1] * top[0]) * (top[2] * top[3])
        + (bottom[2] * top[3] + bottom[3] * top[2]) * (top[0] * top[1]);
    let sum = |[a, b, c, d]: [f32; 4]| (a + b) + (c + d);

    let [a, b, c, d] = matrix.cols;
    let rows = [cross4(b, c, d), cross4(a, c, d), cross4(d, a, b), cross4(c, a, b)];
    let determinant = Unfused::dot(a, rows[0]);
    if !is_trusted(determinant, terms, sum(top) + sum(bottom)) {
        return matrix.try_inverse();
    }
    let factors = [1.0 / determinant, -(1.0 / determinant)];
    let mut cols = array::from_fn(|col| array::from_fn(|row| rows[row][col] * factors[row % 2]));
    if matrix.is_affine() {
        cols[3][3] = 1.0;
    }
    Some(Mat4 { cols })
}

/// The vector perpendicular to three others in four dimensions.
fn cross4([x, y, z, w]: [f32; 4], a: [f32; 4], b: [f32; 4]) -> [f32; 4] {
    let minor = |i: usize, j: usize| a[i] * b[j] - a[j] * b[i];
    [
        y * minor(2, 3) - z * minor(1, 3) + w * minor(1, 2),
        z * minor(0, 3) - x * minor(2, 3) - w * minor(0, 2),
        x * minor(1, 3) - y * minor(0, 3) + w * minor(0, 1),
        y * minor(0, 2) - x * minor(1, 2) - z * minor(0, 1),
    ]
}

pub(super) fn normal_matrix(matrix: &Mat4) -> Option<Mat4> {
    let [x, y, z, _] = matrix.cols.map(xyz);
    let crosses = [cross(y, z), cross(z, x), cross(x, y)];
    let determinant = Unfused::dot(x, crosses[0]);
    if !is_trusted(determinant, size(x) * size(y) * size(z), size(x) + size(y) + size(z)) {
        return matrix.normal_matrix();
    }
    let factor = 1.0 / determinant;
    Some(Mat4::from_basis(crosses.map(|col| col.map(|entry| entry * factor)), [0.0; 3]))
}

pub(super) fn cross(a: [f32; 3], b: [f32; 3]) -> [f32; 3] {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}
