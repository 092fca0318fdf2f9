//! Products, and questions about a matrix.

use core::iter::Product;
use core::ops::{Mul, MulAssign};

use super::flat::determinant_unless_flat;
use super::precise::DVec3;
use super::{DMat4, Mat4};

/// `sum + col * factor`, rounded after each step.
#[inline]
const fn add_scaled(sum: [f32; 4], col: [f32; 4], factor: f32) -> [f32; 4] {
    let [x, y, z, w] = scaled(col, factor);
    [sum[0] + x, sum[1] + y, sum[2] + z, sum[3] + w]
}

#[inline]
pub(super) const fn scaled([x, y, z, w]: [f32; 4], factor: f32) -> [f32; 4] {
    [x * factor, y * factor, z * factor, w * factor]
}

impl Mat4 {
    /// The first three columns, weighted by `x`, `y` and `z`.
    #[inline]
    const fn mul_xyz(&self, [x, y, z]: [f32; 3]) -> [f32; 4] {
        add_scaled(add_scaled(scaled(self.cols[0], x), self.cols[1], y), self.cols[2], z)
    }

    /// Transforms one vector, to the same bits as
    /// [`Kernel::transform_vec4s`](crate::Kernel::transform_vec4s).
    ///
    /// ```
    /// # use matlane::Mat4;
    /// let m = Mat4::from_translation([1.0, 0.0, 0.0]);
    /// assert_eq!(m.transform_vec4([0.0, 0.0, 0.0, 2.0]), [2.0, 0.0, 0.0, 2.0]);
    /// ```
    #[doc(alias = "mul_vec4")]
    #[inline]
    pub const fn transform_vec4(&self, [x, y, z, w]: [f32; 4]) -> [f32; 4] {
        add_scaled(self.mul_xyz([x, y, z]), self.cols[3], w)
    }

    /// Transforms one point, to the same bits as
    /// [`Kernel::transform_points`](crate::Kernel::transform_points).
    ///
    /// ```
    /// # use matlane::Mat4;
    /// assert_eq!(Mat4::from_translation([1.0, 2.0, 3.0]).transform_point([1.0; 3]), [2.0, 3.0, 4.0]);
    /// ```
    #[doc(alias = "transform_point3")]
    #[inline]
    pub const fn transform_point(&self, [x, y, z]: [f32; 3]) -> [f32; 3] {
        let [x, y, z, _] = self.transform_vec4([x, y, z, 1.0]);
        [x, y, z]
    }

    /// Transforms one direction, to the same bits as
    /// [`Kernel::transform_directions`](crate::Kernel::transform_directions).
    ///
    /// ```
    /// # use matlane::Mat4;
    /// assert_eq!(Mat4::from_translation([1.0, 2.0, 3.0]).transform_direction([1.0; 3]), [1.0; 3]);
    /// ```
    #[doc(alias = "transform_vector3")]
    #[inline]
    pub const fn transform_direction(&self, direction: [f32; 3]) -> [f32; 3] {
        let [x, y, z, _] = self.mul_xyz(direction);
        [x, y, z]
    }

    /// Transforms one point and divides by w, to the same bits as
    /// [`Kernel::project_points`](crate::Kernel::project_points).
    ///
    /// ```
    /// # use matlane::Mat4;
    /// assert_eq!(Mat4::from_diagonal([1.0, 1.0, 1.0, 2.0]).project_point([4.0; 3]), [2.0; 3]);
    /// ```
    #[doc(alias = "project_point3")]
    #[inline]
    pub const fn project_point(&self, [x, y, z]: [f32; 3]) -> [f32; 3] {
        let [x, y, z, w] = self.transform_vec4([x, y, z, 1.0]);
        [x / w, y / w, z / w]
    }

    /// The transform that applies `self` first and `next` second: `next * self`.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// let (scale, shift) = (Mat4::from_scale([2.0; 3]), Mat4::from_translation([1.0; 3]));
    /// assert_eq!(scale.then(shift), shift * scale);
    /// ```
    #[inline]
    #[must_use]
    pub const fn then(self, next: Self) -> Self {
        let [x, y, z, w] = self.cols;
        Self::from_cols(
            next.transform_vec4(x),
            next.transform_vec4(y),
            next.transform_vec4(z),
            next.transform_vec4(w),
        )
    }

    /// Rows for columns.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// let m = Mat4::from_translation([3.0, 4.0, 5.0]);
    /// assert_eq!(m.transpose().row(3), m.col(3));
    /// ```
    #[inline]
    #[must_use]
    pub const fn transpose(&self) -> Self {
        Self::from_cols(self.row(0), self.row(1), self.row(2), self.row(3))
    }

    /// The determinant, worked out in `f64` and then rounded. It can overflow or underflow for a
    /// matrix that inverts well, so ask [`try_inverse`](Self::try_inverse) about that.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// assert_eq!(Mat4::from_scale([2.0, 3.0, -4.0]).determinant(), -24.0);
    /// ```
    pub fn determinant(&self) -> f32 {
        DMat4::from(self).determinant() as f32
    }

    /// Whether no entry is infinite or NaN.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// assert!(!Mat4::from_scale([f32::NAN; 3]).is_finite());
    /// ```
    pub fn is_finite(&self) -> bool {
        self.cols.as_flattened().iter().all(|entry| entry.is_finite())
    }

    /// Whether the bottom row is exactly (0, 0, 0, 1), so that w stays 1.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// assert!(Mat4::from_translation([1.0; 3]).is_affine());
    /// assert!(!Mat4::central_projection(1.0)?.is_affine());
    /// # Ok::<(), matlane::Error>(())
    /// ```
    pub const fn is_affine(&self) -> bool {
        matches!(self.row(3), [0.0, 0.0, 0.0, 1.0])
    }

    /// Whether the matrix keeps lengths and angles: it is affine, and the dot products of its axes
    /// are within `tolerance` of 1 and 0. It may translate and mirror.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// assert!(Mat4::from_rotation_y(1.0).is_orthogonal(1e-6));
    /// assert!(!Mat4::from_uniform_scale(2.0).is_orthogonal(1e-6));
    /// ```
    pub fn is_orthogonal(&self, tolerance: f32) -> bool {
        self.is_affine() && DVec3::are_orthonormal(self.axes(), tolerance.into())
    }

    /// Whether the upper 3x3 turns right-handed into left-handed, which reverses the winding of
    /// triangles. The answer holds at any scale. A model that is squashed flat is no mirror, whichever
    /// sign rounding has left to its determinant.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// assert!(Mat4::from_scale([1e-30, 1e-30, -1e-30]).is_mirroring());
    /// assert!(!Mat4::from_scale([1.0, -1.0, -1.0]).is_mirroring());
    /// ```
    #[inline(always)]
    pub fn is_mirroring(&self) -> bool {
        determinant_unless_flat(self.axes()) < 0.0
    }

    /// Whether no entry differs from its counterpart by more than `tolerance`.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// assert!(Mat4::from_rotation_y(std::f32::consts::TAU).abs_diff_eq(Mat4::IDENTITY, 1e-6));
    /// ```
    pub fn abs_diff_eq(&self, other: Self, tolerance: f32) -> bool {
        let mut pairs = self.cols.as_flattened().iter().zip(other.cols.as_flattened());
        pairs.all(|(a, b)| a == b || (a - b).abs() <= tolerance)
    }
}

/// `a * b` applies `b` first.
impl Mul for Mat4 {
    type Output = Self;

    #[inline]
    fn mul(self, first: Self) -> Self {
        first.then(self)
    }
}

/// The same as [`Mat4::transform_vec4`].
impl Mul<[f32; 4]> for Mat4 {
    type Output = [f32; 4];

    #[inline]
    fn mul(self, vector: [f32; 4]) -> [f32; 4] {
        self.transform_vec4(vector)
    }
}

impl MulAssign for Mat4 {
    #[inline]
    fn mul_assign(&mut self, first: Self) {
        *self = *self * first;
    }
}

/// Multiplies from left to right, so the last matrix is applied first.
///
/// ```
/// # use matlane::Mat4;
/// let (a, b) = (Mat4::from_scale([2.0; 3]), Mat4::from_translation([1.0; 3]));
/// assert_eq!([a, b].into_iter().product::<Mat4>(), a * b);
/// ```
impl Product for Mat4 {
    fn product<I: Iterator<Item = Self>>(matrices: I) -> Self {
        matrices.reduce(Mul::mul).unwrap_or(Self::IDENTITY)
    }
}

impl<'a> Product<&'a Self> for Mat4 {
    fn product<I: Iterator<Item = &'a Self>>(matrices: I) -> Self {
        matrices.copied().product()
    }
}
