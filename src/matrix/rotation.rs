//! Rotations. A positive angle turns x towards y, y towards z, and z towards x.

use super::algebra::scaled;
use super::precise::DVec3;
use super::{DMat4, Mat4, check};
use crate::Error;

impl Mat4 {
    /// Turns y towards z by `angle`, in radians.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// let [_, _, z] = Mat4::from_rotation_x(90f32.to_radians()).transform_point([0.0, 1.0, 0.0]);
    /// assert_eq!(z, 1.0);
    /// ```
    pub fn from_rotation_x(angle: f32) -> Self {
        let (sin, cos) = libm::sincosf(angle);
        Self::from_basis([[1.0, 0.0, 0.0], [0.0, cos, sin], [0.0, -sin, cos]], [0.0; 3])
    }

    /// Turns z towards x by `angle`, in radians.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// let [x, _, _] = Mat4::from_rotation_y(90f32.to_radians()).transform_point([0.0, 0.0, 1.0]);
    /// assert_eq!(x, 1.0);
    /// ```
    pub fn from_rotation_y(angle: f32) -> Self {
        let (sin, cos) = libm::sincosf(angle);
        Self::from_basis([[cos, 0.0, -sin], [0.0, 1.0, 0.0], [sin, 0.0, cos]], [0.0; 3])
    }

    /// Turns x towards y by `angle`, in radians.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// let [_, y, _] = Mat4::from_rotation_z(90f32.to_radians()).transform_point([1.0, 0.0, 0.0]);
    /// assert_eq!(y, 1.0);
    /// ```
    pub fn from_rotation_z(angle: f32) -> Self {
        let (sin, cos) = libm::sincosf(angle);
        Self::from_basis([[cos, sin, 0.0], [-sin, cos, 0.0], [0.0, 0.0, 1.0]], [0.0; 3])
    }

    /// Turns by `angle`, in radians, about an `axis` of any length.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// assert!(Mat4::from_axis_angle([0.0, 7.0, 0.0], 1.0)?.abs_diff_eq(Mat4::from_rotation_y(1.0), 1e-7));
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `axis` is zero, or an argument is not finite.
    pub fn from_axis_angle(axis: [f32; 3], angle: f32) -> Result<Self, Error> {
        Self::from_axis_angle_about(axis, angle, [0.0; 3])
    }

    /// Turns by `angle`, in radians, about an `axis` that passes through `pivot`.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// let door = Mat4::from_axis_angle_about([0.0, 1.0, 0.0], 180f32.to_radians(), [1.0, 0.0, 0.0])?;
    /// assert_eq!(door.transform_point([0.0; 3])[0], 2.0);
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `axis` is zero, or an argument or the result is not finite.
    pub fn from_axis_angle_about(
        axis: [f32; 3],
        angle: f32,
        pivot: [f32; 3],
    ) -> Result<Self, Error> {
        let axis = check::direction("axis", axis)?;
        let angle = check::finite("angle", angle)?;
        let axes = DVec3::AXES.map(|v| turn(axis, angle, v));
        check::fits("pivot", DMat4::about(axes, check::vector("pivot", pivot)?))
    }

    /// The rotation of a quaternion (x, y, z, w) of any length.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// assert_eq!(Mat4::from_quat([0.0, 3.0, 0.0, 0.0])?, Mat4::from_scale([-1.0, 1.0, -1.0]));
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `rotation` is zero or not finite.
    pub fn from_quat(rotation: [f32; 4]) -> Result<Self, Error> {
        Self::from_scale_rotation_translation([1.0; 3], rotation, [0.0; 3])
    }

    /// Scales, then rotates by a quaternion (x, y, z, w) of any length, then translates. For a unit
    /// quaternion it gives the same bits as [`Kernel::compose`](crate::Kernel::compose).
    ///
    /// ```
    /// # use matlane::Mat4;
    /// let m = Mat4::from_scale_rotation_translation([2.0; 3], [0.0, 0.0, 1.0, 0.0], [5.0, 0.0, 0.0])?;
    /// assert_eq!(m.transform_point([1.0, 0.0, 0.0]), [3.0, 0.0, 0.0]);
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `rotation` is zero, or an argument or the result is not finite.
    pub fn from_scale_rotation_translation(
        scale: [f32; 3],
        rotation: [f32; 4],
        translation: [f32; 3],
    ) -> Result<Self, Error> {
        check::all_finite("scale", &scale)?;
        check::all_finite("translation", &translation)?;
        let matrix = Self::compose(scale, unit_quaternion(rotation)?, translation);
        check::fits("scale", DMat4::from(&matrix)).map(|_| matrix)
    }

    /// Scale, unit quaternion and translation as one matrix, in glam's order of operations.
    #[inline]
    pub(crate) fn compose(scale: [f32; 3], [x, y, z, w]: [f32; 4], translation: [f32; 3]) -> Self {
        let (x2, y2, z2) = (x + x, y + y, z + z);
        Self::from_cols(
            scaled([1.0 - (y * y2 + z * z2), x * y2 + w * z2, x * z2 - w * y2, 0.0], scale[0]),
            scaled([x * y2 - w * z2, 1.0 - (x * x2 + z * z2), y * z2 + w * x2, 0.0], scale[1]),
            scaled([x * z2 + w * y2, y * z2 - w * x2, 1.0 - (x * x2 + y * y2), 0.0], scale[2]),
            [translation[0], translation[1], translation[2], 1.0],
        )
    }
}

/// Turns `v` about a unit `axis`, by Rodrigues' formula.
pub(super) fn turn(axis: DVec3, angle: f64, v: DVec3) -> DVec3 {
    let (sin, cos) = libm::sincos(angle);
    v * cos + axis.cross(v) * sin + axis * (axis.dot(v) * (1.0 - cos))
}

/// Normalises a quaternion, but keeps the bits of one that is already as close to unit length as
/// `f32` arithmetic leaves it.
fn unit_quaternion(rotation: [f32; 4]) -> Result<[f32; 4], Error> {
    check::all_finite("rotation", &rotation)?;
    check::that(rotation != [0.0; 4], "rotation", "has zero length")?;
    let precise = rotation.map(f64::from);
    let length = libm::sqrt(precise.iter().map(|part| part * part).sum());
    let is_unit = (length - 1.0).abs() <= 2.0 * f64::from(f32::EPSILON);
    Ok(if is_unit { rotation } else { precise.map(|part| (part / length) as f32) })
}
