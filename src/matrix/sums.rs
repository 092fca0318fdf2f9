//! Sums and scalar multiples, entry by entry.

use core::array;
use core::iter::Sum;
use core::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

use super::Mat4;

impl Mat4 {
    #[inline]
    fn map(self, formula: impl Fn(f32) -> f32) -> Self {
        Self { cols: self.cols.map(|col| col.map(&formula)) }
    }
}

/// ```
/// # use matlane::Mat4;
/// let blend = 0.75 * Mat4::IDENTITY + 0.25 * Mat4::from_translation([4.0; 3]);
/// assert_eq!(blend, Mat4::from_translation([1.0; 3]));
/// ```
impl Add for Mat4 {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let entry = |col: usize, row: usize| self.cols[col][row] + other.cols[col][row];
        Self { cols: array::from_fn(|col| array::from_fn(|row| entry(col, row))) }
    }
}

impl Sub for Mat4 {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Neg for Mat4 {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        self.map(f32::neg)
    }
}

impl AddAssign for Mat4 {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Mat4 {
    #[inline]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

/// There is no `*=` with a scalar, so that `matrix *= other.into()` needs no annotation.
impl Mul<f32> for Mat4 {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f32) -> Self {
        self.map(|entry| entry * factor)
    }
}

impl Mul<Mat4> for f32 {
    type Output = Mat4;

    #[inline]
    fn mul(self, matrix: Mat4) -> Mat4 {
        matrix * self
    }
}

impl Div<f32> for Mat4 {
    type Output = Self;

    #[inline]
    fn div(self, divisor: f32) -> Self {
        self.map(|entry| entry / divisor)
    }
}

impl Sum for Mat4 {
    fn sum<I: Iterator<Item = Self>>(matrices: I) -> Self {
        matrices.fold(Self::ZERO, Add::add)
    }
}

impl<'a> Sum<&'a Self> for Mat4 {
    fn sum<I: Iterator<Item = &'a Self>>(matrices: I) -> Self {
        matrices.copied().sum()
    }
}
