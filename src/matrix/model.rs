//! Translation, scale, reflection, shadow and shear.

use core::array;

use super::precise::DVec3;
use super::{DMat4, Mat4, check, inverse};
use crate::Error;

impl Mat4 {
    /// Moves points by `translation`.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// assert_eq!(Mat4::from_translation([1.0, 2.0, 3.0]).transform_point([0.0; 3]), [1.0, 2.0, 3.0]);
    /// ```
    #[inline]
    pub const fn from_translation(translation: [f32; 3]) -> Self {
        Self::from_basis([[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]], translation)
    }

    /// Scales x, y and z, each by its own factor.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// assert_eq!(Mat4::from_scale([1.0, 2.0, 3.0]).transform_point([2.0; 3]), [2.0, 4.0, 6.0]);
    /// ```
    #[inline]
    pub const fn from_scale([x, y, z]: [f32; 3]) -> Self {
        Self::from_diagonal([x, y, z, 1.0])
    }

    /// Scales by `factor` in every direction.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// assert_eq!(Mat4::from_uniform_scale(2.0), Mat4::from_scale([2.0; 3]));
    /// ```
    #[inline]
    pub const fn from_uniform_scale(factor: f32) -> Self {
        Self::from_scale([factor; 3])
    }

    /// Scales by `factor` along `direction`, and leaves what is perpendicular to it alone.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// let m = Mat4::from_scale_along([1.0, 1.0, 0.0], 3.0)?;
    /// assert_eq!(m.transform_point([1.0, 1.0, 1.0]), [3.0, 3.0, 1.0]);
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `direction` is zero, or an argument is not finite.
    pub fn from_scale_along(direction: [f32; 3], factor: f32) -> Result<Self, Error> {
        let axes =
            stretched(check::direction("direction", direction)?, check::finite("factor", factor)?);
        check::fits("factor", DMat4::affine(axes, DVec3::ZERO))
    }

    /// Scales each of three `axes`, which need not be perpendicular, by its own factor:
    /// `B * diag(factors) * B⁻¹`.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// let axes = [[1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    /// let m = Mat4::from_scale_along_axes(axes, [2.0, 3.0, 1.0])?;
    /// assert_eq!(m.transform_point(axes[1]), [3.0, 3.0, 0.0]);
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the axes lie in one plane, or an argument or the result is not finite.
    pub fn from_scale_along_axes(axes: [[f32; 3]; 3], factors: [f32; 3]) -> Result<Self, Error> {
        check::all_finite("axes", axes.as_flattened())?;
        let factors = check::vector("factors", factors)?;
        let axes = axes.map(DVec3::from);
        let rows =
            inverse::inverse_rows_unless_flat(axes).ok_or(Error::Singular { argument: "axes" })?;
        let scaled = DMat4::affine(array::from_fn(|i| axes[i] * factors.0[i]), DVec3::ZERO);
        check::fits("factors", scaled * inverse::undo(rows, DVec3::ZERO))
    }

    /// Reflects in the plane through the origin with this `normal`: `I - 2nnᵀ`.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// assert_eq!(Mat4::from_reflection([0.0, 5.0, 0.0])?, Mat4::from_scale([1.0, -1.0, 1.0]));
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `normal` is zero or not finite.
    pub fn from_reflection(normal: [f32; 3]) -> Result<Self, Error> {
        Self::from_reflection_about(normal, [0.0; 3])
    }

    /// Reflects in the plane through `point` with this `normal`.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// let water = Mat4::from_reflection_about([0.0, 1.0, 0.0], [0.0, 2.0, 0.0])?;
    /// assert_eq!(water.transform_point([1.0, 5.0, 0.0]), [1.0, -1.0, 0.0]);
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `normal` is zero, or an argument or the result is not finite.
    pub fn from_reflection_about(normal: [f32; 3], point: [f32; 3]) -> Result<Self, Error> {
        let axes = stretched(check::direction("normal", normal)?, -1.0);
        check::fits("point", DMat4::about(axes, check::vector("point", point)?))
    }

    /// Reflects in the `plane` (a, b, c, d) of the points where `ax + by + cz + d = 0`.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// let water = Mat4::from_reflection_plane([0.0, 2.0, 0.0, -4.0])?;
    /// assert_eq!(water.transform_point([1.0, 5.0, 0.0]), [1.0, -1.0, 0.0]);
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the normal (a, b, c) is zero, or `plane` or the result is not finite.
    pub fn from_reflection_plane(plane: [f32; 4]) -> Result<Self, Error> {
        let plane = check::plane("plane", plane)?;
        let normal = DVec3::of(plane);
        let nearest = normal * (-plane[3] / normal.dot(normal));
        check::fits("plane", DMat4::about(stretched(normal.normalize_or_zero(), -1.0), nearest))
    }

    /// Flattens points onto the `plane` (a, b, c, d) along the rays of a `light`: its position with
    /// a w of 1, or its direction with a w of 0.
    ///
    /// A directional light gives an affine matrix. A point light gives a projection, under which
    /// the points that cast a shadow have a positive w, whichever way the plane faces.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// let shadow = Mat4::from_shadow([0.0, 1.0, 0.0, 0.0], [0.0, 4.0, 0.0, 1.0])?;
    /// assert_eq!(shadow.project_point([1.0, 2.0, 0.0]), [2.0, 0.0, 0.0]);
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the normal (a, b, c) is zero, the light lies in the plane or runs along it, or an
    /// argument or the result is not finite.
    pub fn from_shadow(plane: [f32; 4], light: [f32; 4]) -> Result<Self, Error> {
        let plane = check::plane("plane", plane)?;
        check::all_finite("light", &light)?;
        let light = light.map(f64::from);
        let height: f64 = (0..4).map(|i| plane[i] * light[i]).sum();
        check::that(height != 0.0, "light", "lies in the plane or runs along it")?;
        let entry = |col: usize, row: usize| {
            f64::from(u8::from(row == col)) - light[row] * plane[col] / height
        };
        check::fits("light", DMat4(array::from_fn(|col| array::from_fn(|row| entry(col, row)))))
    }

    /// Shears. `xy` is how much x grows for each unit of y, and so on.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// let italic = Mat4::from_shear(0.5, 0.0, 0.0, 0.0, 0.0, 0.0);
    /// assert_eq!(italic.transform_point([0.0, 2.0, 0.0]), [1.0, 2.0, 0.0]);
    /// ```
    #[inline]
    pub const fn from_shear(xy: f32, xz: f32, yx: f32, yz: f32, zx: f32, zy: f32) -> Self {
        Self::from_basis([[1.0, yx, zx], [xy, 1.0, zy], [xz, yz, 1.0]], [0.0; 3])
    }
}

/// The coordinate axes, scaled by `factor` along the unit vector `direction`.
fn stretched(direction: DVec3, factor: f64) -> [DVec3; 3] {
    DVec3::AXES.map(|axis| {
        let parallel = direction * direction.dot(axis);
        // In two parts, because `factor - 1` would lose a tiny factor.
        (axis - parallel) + parallel * factor
    })
}
