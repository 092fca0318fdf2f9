//! `f64` vectors and matrices for building a [`Mat4`].
//!
//! The product of two `f32` is exact in `f64`, and no product of four overflows or underflows. That
//! is what lets builders and inverses work at any scale.
//!
//! The back ends work out many rare elements at once by these same functions. For the compiler to put
//! those in lanes, they are `#[inline(always)]` and do not branch.

use core::ops::{Add, Mul, Sub};

use super::{DMat4, Mat4};

/// That of `libm` has the same bits, but does not go into lanes.
#[inline(always)]
pub(super) fn sqrt(value: f64) -> f64 {
    #[cfg(feature = "std")]
    return value.sqrt();
    #[cfg(not(feature = "std"))]
    libm::sqrt(value)
}

/// Zero if the `whole` is.
#[inline(always)]
pub(super) fn ratio_or_zero(part: f64, whole: f64) -> f64 {
    // An `if` around the division would be left as a branch.
    core::hint::select_unpredictable(whole == 0.0, 0.0, part / whole)
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct DVec3(pub(crate) [f64; 3]);

impl DVec3 {
    pub(crate) const ZERO: Self = Self([0.0; 3]);
    pub(crate) const AXES: [Self; 3] =
        [Self([1.0, 0.0, 0.0]), Self([0.0, 1.0, 0.0]), Self([0.0, 0.0, 1.0])];

    /// The first three of four.
    pub(crate) fn of([x, y, z, _]: [f64; 4]) -> Self {
        Self([x, y, z])
    }

    #[inline(always)]
    pub(crate) fn dot(self, other: Self) -> f64 {
        let (Self(a), Self(b)) = (self, other);
        a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
    }

    #[inline(always)]
    pub(crate) fn cross(self, other: Self) -> Self {
        let (Self(a), Self(b)) = (self, other);
        Self([a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]])
    }

    #[inline(always)]
    pub(crate) fn length(self) -> f64 {
        sqrt(self.dot(self))
    }

    /// The same direction at unit length, or zero for zero.
    #[inline(always)]
    pub(crate) fn normalize_or_zero(self) -> Self {
        let length = self.length();
        Self(each!(|i| ratio_or_zero(self.0[i], length)))
    }

    /// The matrix with the columns `axes`, times `self`.
    #[inline(always)]
    pub(crate) fn along(self, axes: [Self; 3]) -> Self {
        axes[0] * self.0[0] + axes[1] * self.0[1] + axes[2] * self.0[2]
    }

    /// The columns of the cofactor matrix: the inverse transpose times the determinant.
    #[inline(always)]
    pub(crate) fn cofactors([x, y, z]: [Self; 3]) -> [Self; 3] {
        [y.cross(z), z.cross(x), x.cross(y)]
    }

    pub(crate) fn are_orthonormal([x, y, z]: [Self; 3], tolerance: f64) -> bool {
        let errors = [x.dot(x) - 1.0, y.dot(y) - 1.0, z.dot(z) - 1.0, x.dot(y), y.dot(z), z.dot(x)];
        errors.iter().all(|error| error.abs() <= tolerance)
    }

    #[inline(always)]
    pub(crate) fn extend(self, w: f64) -> [f64; 4] {
        let Self([x, y, z]) = self;
        [x, y, z, w]
    }

    #[inline(always)]
    pub(crate) fn round(self) -> [f32; 3] {
        each!(|i| self.0[i] as f32)
    }
}

impl From<[f32; 3]> for DVec3 {
    #[inline(always)]
    fn from([x, y, z]: [f32; 3]) -> Self {
        Self([x.into(), y.into(), z.into()])
    }
}

impl Add for DVec3 {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(each!(|i| self.0[i] + other.0[i]))
    }
}

impl Sub for DVec3 {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Mul<f64> for DVec3 {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        Self(each!(|i| self.0[i] * factor))
    }
}

impl DMat4 {
    #[inline(always)]
    pub(crate) fn affine([x, y, z]: [DVec3; 3], origin: DVec3) -> Self {
        Self([x.extend(0.0), y.extend(0.0), z.extend(0.0), origin.extend(1.0)])
    }

    /// The linear map with these `axes`, moved so that it leaves `fixed` where it is.
    pub(crate) fn about(axes: [DVec3; 3], fixed: DVec3) -> Self {
        Self::affine(axes, fixed - fixed.along(axes))
    }

    pub(crate) fn of_rows(rows: [[f64; 4]; 4]) -> Self {
        Self(each!(|col| each!(|row| rows[row][col])))
    }

    #[inline(always)]
    pub(crate) fn round(&self) -> Mat4 {
        // Adding zero turns -0 into 0, which prints better and means the same here.
        Mat4 { cols: each!(|col| each!(|row| self.0[col][row] as f32 + 0.0)) }
    }

    /// The nearest `Mat4`, unless an entry is too large for it.
    pub(crate) fn round_finite(&self) -> Option<Mat4> {
        Some(self.round()).filter(Mat4::is_finite)
    }
}

impl Mat4 {
    /// The columns of the upper 3x3.
    #[inline(always)]
    pub(crate) fn axes(&self) -> [DVec3; 3] {
        [self.xyz(0), self.xyz(1), self.xyz(2)]
    }

    /// A column without its bottom entry.
    #[inline(always)]
    pub(crate) fn xyz(&self, col: usize) -> DVec3 {
        let [x, y, z, _] = self.cols[col];
        [x, y, z].into()
    }
}
