//! Coordinate frames.

use super::{Mat4, check};
use crate::Error;

impl Mat4 {
    /// The change out of a frame: from coordinates along `axes`, measured from `origin`, to the
    /// space that those are given in. The axes need not be perpendicular or of unit length.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// let axes = [[2.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    /// let out_of = Mat4::from_basis(axes, [10.0, 0.0, 0.0]);
    /// assert_eq!(out_of.transform_point([1.0, 1.0, 0.0]), [13.0, 1.0, 0.0]);
    /// ```
    #[inline]
    pub const fn from_basis([x, y, z]: [[f32; 3]; 3], origin: [f32; 3]) -> Self {
        const fn extend([x, y, z]: [f32; 3], w: f32) -> [f32; 4] {
            [x, y, z, w]
        }
        Self::from_cols(extend(x, 0.0), extend(y, 0.0), extend(z, 0.0), extend(origin, 1.0))
    }

    /// The change into a frame: the inverse of [`from_basis`](Self::from_basis).
    ///
    /// ```
    /// # use matlane::Mat4;
    /// let axes = [[2.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    /// let into = Mat4::into_basis(axes, [10.0, 0.0, 0.0])?;
    /// assert_eq!(into.transform_point([13.0, 1.0, 0.0]), [1.0, 1.0, 0.0]);
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the axes lie in one plane, or an argument or the result is not finite.
    pub fn into_basis(axes: [[f32; 3]; 3], origin: [f32; 3]) -> Result<Self, Error> {
        check::all_finite("axes", axes.as_flattened())?;
        check::all_finite("origin", &origin)?;
        Self::from_basis(axes, origin)
            .try_inverse_affine()
            .ok_or(Error::Singular { argument: "axes" })
    }
}
