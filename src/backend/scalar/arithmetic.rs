//! The order of operations, in both roundings.

use core::array;

use super::Scalar;
use crate::Mat4;
use crate::margins::LENGTH_SQUARED;

impl<const FUSED: bool> Scalar<FUSED> {
    #[inline]
    pub(super) fn mul_add(a: f32, b: f32, addend: f32) -> f32 {
        if FUSED { fused_mul_add(a, b, addend) } else { a * b + addend }
    }

    /// `(a[0] * b[0] + a[1] * b[1]) + ...`
    #[inline]
    pub(super) fn dot<const N: usize>(a: [f32; N], b: [f32; N]) -> f32 {
        (1..N).fold(a[0] * b[0], |sum, i| Self::mul_add(a[i], b[i], sum))
    }

    /// The first `O` rows of the first `I` columns, times `vector`.
    #[inline]
    pub(super) fn mul<const I: usize, const O: usize>(matrix: &Mat4, vector: [f32; I]) -> [f32; O] {
        array::from_fn(|row| Self::dot(array::from_fn(|col| matrix[(row, col)]), vector))
    }

    /// The first `O` rows, times `point` with a w of 1.
    #[inline]
    pub(super) fn mul_point<const O: usize>(matrix: &Mat4, point: [f32; 3]) -> [f32; O] {
        let linear: [f32; O] = Self::mul(matrix, point);
        array::from_fn(|row| linear[row] + matrix[(row, 3)])
    }

    #[inline(never)]
    pub(super) fn product(left: &Mat4, right: &Mat4) -> Mat4 {
        Mat4 { cols: array::from_fn(|col| Self::mul(left, right.cols[col])) }
    }

    pub(super) fn blend(palette: &[Mat4], joints: [u16; 4], weights: [f32; 4]) -> Mat4 {
        let matrices = joints.map(|joint| &palette[usize::from(joint)]);
        let entry =
            |row: usize, col: usize| Self::dot(matrices.map(|matrix| matrix[(row, col)]), weights);
        Mat4 { cols: array::from_fn(|col| array::from_fn(|row| entry(row, col))) }
    }

    /// `vector` at unit length, unless it is too long or too short for `f32` to do that well.
    #[inline]
    pub(super) fn normalize<const N: usize>(vector: [f32; N]) -> Option<[f32; N]> {
        let squared = Self::dot(vector, vector);
        let factor = 1.0 / libm::sqrtf(squared);
        let in_range = (LENGTH_SQUARED[0]..=LENGTH_SQUARED[1]).contains(&squared);
        in_range.then(|| vector.map(|component| component * factor))
    }
}

/// `|x| + |y| + |z|`.
pub(super) fn size([x, y, z]: [f32; 3]) -> f32 {
    x.abs() + y.abs() + z.abs()
}

pub(super) fn xyz([x, y, z, _]: [f32; 4]) -> [f32; 3] {
    [x, y, z]
}

/// `a * b + c` with one rounding.
///
/// On a CPU without FMA, `libm::fmaf` rounds some subnormal results twice. Here the `f64` sum is
/// rounded to odd, which keeps what the final rounding needs to know.
#[inline(never)]
fn fused_mul_add(a: f32, b: f32, c: f32) -> f32 {
    let (product, c) = (f64::from(a) * f64::from(b), f64::from(c));
    let sum = product + c;
    // Knuth's two-sum: exactly what `sum` lost, or NaN if it is not finite.
    let from_c = sum - product;
    let lost = (product - (sum - from_c)) + (c - from_c);
    let rounded_to_odd = match sum.to_bits() % 2 {
        0 if lost > 0.0 => sum.next_up(),
        0 if lost < 0.0 => sum.next_down(),
        _ => sum,
    };
    rounded_to_odd as f32
}
