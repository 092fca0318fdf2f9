//! Inverses and normal matrices, one matrix to a lane.

use crate::Mat4;
use crate::margins::inverse::{CANCELLATION, DETERMINANT, ENTRIES};
use crate::matrix::inverse::Attempt;
use crate::ops::matrices::scalar::is_trusted;
use crate::simd::few::{floats, quad, sum, with_w};
use crate::simd::isa::shuffle::{in_quads, pick, transpose};
use crate::simd::isa::{BASELINE, Baseline, Lanes};
use crate::simd::math::{Entries, Mat, cross, dot, minor, size};
use crate::simd::rare::{always, cleared, cold, is_zero, redo};
use crate::unroll::resize;

/// The matrices, and a mask of those that are singular.
pub(super) type Flagged<L> = ([[L; 4]; 4], L);

#[inline(always)]
pub(super) fn inverses<L: Lanes>(matrix: impl Fn() -> [[L; 4]; 4] + Copy) -> Flagged<L> {
    let (quick, trusted) = inverse(Mat(matrix()));
    let is_flat = inlined!(|matrix: [[L; 4]; 4]| {
        let [x, y, z] = each!(|col| size(resize(matrix[col])) + matrix[col][3].abs());
        let least_axis = x.min(y).min(z);
        // Only an affine matrix counts as flat by rounding, so a projection is spared that test in `f64`.
        let is_settled = trusted | is_zero(least_axis) | is_affine(matrix).not();
        let axes = each!(|col| resize(matrix[col]));
        is_zero(redo(is_settled, [[least_axis]], axes, always(zero_if_flat()))[0][0])
    });
    settle(matrix, quick, trusted, is_flat, inverse_precisely())
}

#[inline(always)]
pub(super) fn normal_matrices<L: Lanes>(matrix: impl Fn() -> [[L; 4]; 4]) -> Flagged<L> {
    let axes = inlined!(|| {
        let matrix = matrix();
        each!(|col| resize(matrix[col]))
    });
    let (quick, trusted, least_axis) = normal_matrix(axes());
    let (axes, singular) =
        settle(axes, quick, trusted, inlined!(|_| is_zero(least_axis)), normal_matrix_precisely());
    without_translation(axes, singular)
}

/// The same if `f32` is good for all. With no other way to go, it spills fewer registers.
#[inline(always)]
pub(super) fn ordinary_normal_matrices<L: Lanes>(matrix: [[L; 4]; 4]) -> Option<Flagged<L>> {
    let (axes, trusted, _) = normal_matrix::<L>(each!(|col| resize(matrix[col])));
    trusted.all().then_some(without_translation(axes, trusted.cpu().splat_bits(0)))
}

#[inline(always)]
fn without_translation<L: Lanes>(axes: [[L; 3]; 3], singular: L) -> Flagged<L> {
    let zero = singular.cpu().splat(0.0);
    let [x, y, z] = each!(|col| [axes[col][0], axes[col][1], axes[col][2], zero]);
    ([x, y, z, [zero, zero, zero, singular.select(zero, zero.plus(1.0))]], singular)
}

// Made here, these have one type whatever loads the matrices, so all loops share their code.

#[inline(always)]
fn inverse_precisely() -> impl Fn(&Mat4) -> Attempt<Mat4> + Copy {
    inlined!(|matrix: &Mat4| matrix.attempt_inverse())
}

#[inline(always)]
fn normal_matrix_precisely() -> impl Fn(&Mat4) -> Attempt<Mat4> + Copy {
    inlined!(|matrix: &Mat4| matrix.attempt_normal_matrix())
}

#[inline(always)]
fn zero_if_flat() -> impl Fn([[f32; 3]; 3]) -> [[f32; 1]; 1] + Copy {
    inlined!(|axes| [[if Mat4::from_basis(axes, [0.0; 3]).is_flat() { 0.0 } else { 1.0 }]])
}

/// Keeps the `quick` result for the upper `N` by `N` where it is `trusted`, and asks `precise`
/// elsewhere, unless a matrix `is_flat`. The mask is of the singular matrices, which come
/// out as zeros.
#[inline(always)]
fn settle<L: Lanes, const N: usize>(
    matrix: impl Fn() -> [[L; N]; N],
    quick: [[L; N]; N],
    trusted: L,
    is_flat: impl Fn([[L; N]; N]) -> L,
    precise: impl Fn(&Mat4) -> Attempt<Mat4> + Copy,
) -> ([[L; N]; N], L) {
    if trusted.all() {
        return (quick, trusted.cpu().splat_bits(0));
    }
    // The fewer registers a formula needs, the less this costs a scene that hides many objects.
    if const { N == 3 } {
        cold();
    }
    // Loading them again here is cheaper than holding them all along.
    core::hint::black_box(());
    let matrix = matrix();
    let is_flat = is_flat(matrix);
    let is_settled = trusted | is_flat;
    let result = if is_settled.all() {
        quick
    } else {
        redo(is_settled, quick, matrix, always(marked::<N>(precise)))
    };
    let singular = is_flat | result[0][0].le(result[0][0]).not();
    (each!(|col| cleared(singular, result[col])), singular)
}

/// No result has a NaN, so one in the first entry stands for none.
#[inline(always)]
fn marked<const N: usize>(
    precise: impl Fn(&Mat4) -> Attempt<Mat4> + Copy,
) -> impl Fn([[f32; N]; N]) -> [[f32; N]; N] + Copy {
    inlined!(|matrix: [[f32; N]; N]| {
        let (Mat4 { mut cols }, exists) =
            precise(&Mat4 { cols: each!(|col| resize(matrix[col % N])) });
        cols[0][0] = if exists { cols[0][0] } else { f32::NAN };
        each!(|col| resize(cols[col]))
    })
}

#[inline(always)]
fn trusted<L: Lanes>(determinant: L, terms: L, entries: L) -> L {
    terms.times(CANCELLATION).plus(DETERMINANT).le(determinant.abs())
        & entries.le(entries.cpu().splat(ENTRIES))
}

#[inline(always)]
fn inverse<L: Lanes>(matrix @ Mat([a, b, c, d]): Entries<L>) -> ([[L; 4]; 4], L) {
    // The division comes as early as it can, so that the rest fills its wait.
    let right = minors(c, d);
    let first = cofactors(b, right);
    let determinant = dot(a, first);
    let factors = [determinant.recip(), determinant.recip().times(-1.0)];

    let top: [L; 4] = each!(|col| size(matrix.xyz(col)));
    let bottom: [L; 4] = each!(|col| matrix.0[col][3].abs());
    let terms = (bottom[0] * top[1] + bottom[1] * top[0]) * (top[2] * top[3])
        + (bottom[2] * top[3] + bottom[3] * top[2]) * (top[0] * top[1]);
    let entries =
        (top[0] + top[1]) + (top[2] + top[3]) + ((bottom[0] + bottom[1]) + (bottom[2] + bottom[3]));
    let trusted = trusted(determinant, terms, entries);
    let is_affine = is_affine(matrix.0);

    let left = minors(a, b);
    let rows = [first, cofactors(a, right), cofactors(d, left), cofactors(c, left)];
    let mut inverse: [[L; 4]; 4] = each!(|col| each!(|row| rows[row][col] * factors[row % 2]));
    inverse[3][3] = is_affine.select(d[3], inverse[3][3]);
    (inverse, trusted)
}

#[inline(always)]
fn is_affine<L: Lanes>([a, b, c, d]: [[L; 4]; 4]) -> L {
    is_zero((a[3].abs() + b[3].abs()) + (c[3].abs() + d[3].plus(-1.0).abs()))
}

/// The 2x2 minors of two columns, by rows xy, xz, xw, yz, yw and zw.
#[inline(always)]
fn minors<L: Lanes>(a: [L; 4], b: [L; 4]) -> [L; 6] {
    [
        minor(a, b, 0, 1),
        minor(a, b, 0, 2),
        minor(a, b, 0, 3),
        minor(a, b, 1, 2),
        minor(a, b, 1, 3),
        minor(a, b, 2, 3),
    ]
}

/// The cofactors of one column, from its partner and the minors of the other two.
#[inline(always)]
fn cofactors<L: Lanes>([x, y, z, w]: [L; 4], [xy, xz, xw, yz, yw, zw]: [L; 6]) -> [L; 4] {
    [
        y * zw - z * yw + w * yz,
        z * xw - x * zw - w * xz,
        x * yw - y * xw + w * xy,
        y * xz - x * yz - z * xy,
    ]
}

/// The matrix, a mask of where it is trusted, and the size of the least of the `axes`.
#[inline(always)]
fn normal_matrix<L: Lanes>(axes: [[L; 3]; 3]) -> ([[L; 3]; 3], L, L) {
    let cross = inlined!(|col: usize| cross(axes[(col + 1) % 3], axes[(col + 2) % 3]));
    let determinant = dot(axes[0], cross(0));
    let [x, y, z] = each!(|col| size(axes[col]));
    let trusted = trusted(determinant, x * y * z, x + y + z);
    let factor = determinant.recip();
    (each!(|col| each!(|row| cross(col)[row] * factor)), trusted, x.min(y).min(z))
}

/// [`inverse`] of one matrix, if it is trusted. Each lane makes a row, from the minors of the other two columns.
#[inline(always)]
pub(super) fn inverse_in_quads([a, b, c, d]: [Baseline; 4]) -> Option<[Baseline; 4]> {
    let partners @ [x, y, z, w] = transpose([b, a, d, c]);
    let minors = minors(
        each!(|row| partners[row].shuffle::<{ pick(3, 3, 1, 1) }>(partners[row])),
        each!(|row| partners[row].shuffle::<{ pick(2, 2, 0, 0) }>(partners[row])),
    );
    let columns = cofactors(partners, minors);
    let determinant = BASELINE.splat(sum::<4>(a * in_quads(columns)));

    let partner = inlined!(|v: Baseline| v.shuffle::<{ pick(1, 0, 3, 2) }>(v));
    let others = inlined!(|v: Baseline| v.shuffle::<{ pick(2, 3, 0, 1) }>(v));
    let in_pairs = inlined!(|v: Baseline| v + partner(v));
    let (top, bottom) = (size([x, y, z]), w.abs());
    let terms = in_pairs(bottom * partner(top)) * others(top * partner(top));
    let [terms, top, bottom] = [terms, in_pairs(top), in_pairs(bottom)].map(|v| v + others(v));
    if !trusted(determinant, terms, top + bottom).all() {
        return None;
    }
    let factors = quad([1.0, -1.0, 1.0, -1.0]) / determinant;
    let [a, b, c, d] = each!(|col| columns[col] * factors);
    let is_affine = is_zero((w - quad([0.0, 0.0, 1.0, 0.0])).abs()).all();
    Some([a, b, c, if is_affine { with_w(d, 1.0) } else { d }])
}

/// [`normal_matrix`] of one matrix, if it is trusted. The bottom row may hold anything.
#[inline(always)]
pub(super) fn normal_matrix_in_quads([x, y, z, _]: [Baseline; 4]) -> Option<[Baseline; 4]> {
    let axes: [Baseline; 3] = [x, y, z].map(|axis| with_w(axis, 0.0));
    let yzx = inlined!(|v: Baseline| v.shuffle::<{ pick(1, 2, 0, 3) }>(v));
    let crosses: [Baseline; 3] = each!(|col| {
        let (a, b) = (axes[(col + 1) % 3], axes[(col + 2) % 3]);
        yzx(a * yzx(b) - yzx(a) * b)
    });
    let determinant = sum::<3>(axes[0] * crosses[0]);
    let [x, y, z] = floats(size(resize(transpose(resize(axes)))));
    if !is_trusted(determinant, x * y * z, x + y + z) {
        return None;
    }
    let [x, y, z] = each!(|col| with_w(crosses[col].times(1.0 / determinant), 0.0));
    Some([x, y, z, quad([0.0, 0.0, 0.0, 1.0])])
}
