//! The arithmetic of the scalar reference, which is the specification of every operation.
//!
//! It is plain, safe Rust and shares no arithmetic with the SIMD code, so it is an independent witness.
//! Only the rare elements that need `f64` go through the same functions of `matrix` in both.

use core::array;

use crate::Mat4;
use crate::margins::LENGTH_SQUARED;

/// The scalar back end, in one rounding.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scalar<const FUSED: bool>;

/// The arithmetic of the operations that never fuse.
pub(super) type Unfused = Scalar<false>;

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

pub(super) fn cross(a: [f32; 3], b: [f32; 3]) -> [f32; 3] {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}
