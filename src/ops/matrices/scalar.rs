//! The scalar reference of products and inverses.

use core::array;

use crate::margins::inverse::{CANCELLATION, DETERMINANT, ENTRIES};
use crate::ops::reference::{Scalar, Unfused, cross, size, xyz};
use crate::view::{Filling, InMemory, Readable};
use crate::{Mat4, MatrixTarget, NO_PARENT};

pub(crate) fn convert(matrices: InMemory<'_>, target: MatrixTarget<'_>) {
    target.fill(|index| matrices.at(index));
}

pub(crate) fn concat<const FUSED: bool>(
    left: &Mat4,
    rights: InMemory<'_>,
    target: MatrixTarget<'_>,
) {
    target.fill(|index| product::<FUSED>(left, &rights.at(index)));
}

pub(crate) fn convert_picked(matrices: InMemory<'_>, indices: &[u32], target: MatrixTarget<'_>) {
    target.fill(|place| matrices.at(indices[place] as usize));
}

pub(crate) fn concat_picked<const FUSED: bool>(
    left: &Mat4,
    rights: InMemory<'_>,
    indices: &[u32],
    target: MatrixTarget<'_>,
) {
    target.fill(|place| product::<FUSED>(left, &rights.at(indices[place] as usize)));
}

pub(crate) fn concat_right<const FUSED: bool>(
    lefts: InMemory<'_>,
    right: &Mat4,
    target: MatrixTarget<'_>,
) {
    target.fill(|index| product::<FUSED>(&lefts.at(index), right));
}

pub(crate) fn concat_pairs<const FUSED: bool>(
    lefts: InMemory<'_>,
    rights: InMemory<'_>,
    target: MatrixTarget<'_>,
) {
    target.fill(|index| product::<FUSED>(&lefts.at(index), &rights.at(index)));
}

pub(crate) fn compose(
    scales: Readable<'_, 3>,
    rotations: Readable<'_, 4>,
    translations: Readable<'_, 3>,
    target: MatrixTarget<'_>,
) {
    let (scale, rotation, translation) =
        (scales.reader(), rotations.reader(), translations.reader());
    target.fill(|index| Mat4::compose(scale(index), rotation(index), translation(index)));
}

pub(crate) fn hierarchy<const FUSED: bool>(
    parents: &[u32],
    locals: InMemory<'_>,
    worlds: &mut Filling<'_>,
) {
    for (index, &parent) in parents.iter().enumerate() {
        let world = match parent {
            NO_PARENT => locals.at(index),
            _ => product::<FUSED>(&worlds.done().at(parent as usize), &locals.at(index)),
        };
        worlds.push(&world);
    }
}

pub(crate) fn inverses(matrices: InMemory<'_>, target: MatrixTarget<'_>, singular: &mut [bool]) {
    each(matrices, target, singular, inverse);
}

pub(crate) fn normal_matrices(
    matrices: InMemory<'_>,
    target: MatrixTarget<'_>,
    singular: &mut [bool],
) {
    each(matrices, target, singular, normal_matrix);
}

#[inline(never)]
fn product<const FUSED: bool>(left: &Mat4, right: &Mat4) -> Mat4 {
    Mat4 { cols: array::from_fn(|col| Scalar::<FUSED>::mul(left, right.cols[col])) }
}

fn each(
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

/// Whether `f32` will do: see `margins::inverse`. `terms` is at least the sum of the sizes of the
/// determinant's terms.
#[inline]
pub(super) fn is_trusted(determinant: f32, terms: f32, entries: f32) -> bool {
    determinant.abs() >= terms * CANCELLATION + DETERMINANT && entries <= ENTRIES
}

fn inverse(matrix: &Mat4) -> Option<Mat4> {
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

fn normal_matrix(matrix: &Mat4) -> Option<Mat4> {
    let [x, y, z, _] = matrix.cols.map(xyz);
    let crosses = [cross(y, z), cross(z, x), cross(x, y)];
    let determinant = Unfused::dot(x, crosses[0]);
    if !is_trusted(determinant, size(x) * size(y) * size(z), size(x) + size(y) + size(z)) {
        return matrix.normal_matrix();
    }
    let factor = 1.0 / determinant;
    Some(Mat4::from_basis(crosses.map(|col| col.map(|entry| entry * factor)), [0.0; 3]))
}
