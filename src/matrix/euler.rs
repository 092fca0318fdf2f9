//! Rotations as three angles.

use super::precise::DVec3;
use super::rotation::turn;
use super::{DMat4, Mat4, check};
use crate::Error;

/// Below this sine between the first axis and the last, rounding alone tells their angles apart.
const GIMBAL_LOCK: f64 = f32::EPSILON as f64;

/// The axes of three Euler angles, in the order of their matrices in the product: `YXZ` is
/// `Ry * Rx * Rz`, or yaw, pitch and roll with y up.
///
/// Each turn is thus about an axis that the ones before it have moved, as in glam. For turns about
/// fixed axes, reverse both the order and the angles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each name is its meaning")]
pub enum EulerRot {
    XYZ,
    XZY,
    YXZ,
    YZX,
    ZXY,
    ZYX,
    XYX,
    XZX,
    YXY,
    YZY,
    ZXZ,
    ZYZ,
}

impl EulerRot {
    fn axes(self) -> [DVec3; 3] {
        let [x, y, z] = DVec3::AXES;
        match self {
            Self::XYZ => [x, y, z],
            Self::XZY => [x, z, y],
            Self::YXZ => [y, x, z],
            Self::YZX => [y, z, x],
            Self::ZXY => [z, x, y],
            Self::ZYX => [z, y, x],
            Self::XYX => [x, y, x],
            Self::XZX => [x, z, x],
            Self::YXY => [y, x, y],
            Self::YZY => [y, z, y],
            Self::ZXZ => [z, x, z],
            Self::ZYZ => [z, y, z],
        }
    }
}

impl Mat4 {
    /// The rotation by the angles `a`, `b` and `c`, in radians, about the axes of `order`.
    ///
    /// ```
    /// # use matlane::{EulerRot, Mat4};
    /// let product = Mat4::from_rotation_y(0.1) * Mat4::from_rotation_x(0.2) * Mat4::from_rotation_z(0.3);
    /// assert!(Mat4::from_euler(EulerRot::YXZ, 0.1, 0.2, 0.3)?.abs_diff_eq(product, 1e-6));
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If an angle is not finite.
    pub fn from_euler(order: EulerRot, a: f32, b: f32, c: f32) -> Result<Self, Error> {
        let (a, b, c) = (check::finite("a", a)?, check::finite("b", b)?, check::finite("c", c)?);
        let [first, second, last] = order.axes();
        let axes = DVec3::AXES.map(|v| turn(first, a, turn(second, b, turn(last, c, v))));
        Ok(DMat4::affine(axes, DVec3::ZERO).round())
    }

    /// The angles that [`from_euler`](Self::from_euler) takes to the rotation that
    /// [`to_scale_rotation_translation`](Self::to_scale_rotation_translation) finds.
    ///
    /// The outer two are within ±π. The middle one is within ±π/2, or from 0 to π if `order` names
    /// an axis twice. At the ends of that range the outer two are not unique, and the first is 0.
    ///
    /// ```
    /// # use matlane::{EulerRot, Mat4};
    /// assert_eq!(Mat4::from_rotation_y(0.5).to_euler(EulerRot::YXZ)?, [0.5, 0.0, 0.0]);
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the matrix is not finite, or has more perspective or shear than rounding explains.
    pub fn to_euler(&self, order: EulerRot) -> Result<[f32; 3], Error> {
        let (_, rotation) = self.scale_and_rotation()?;
        let [first, second, last] = order.axes();

        // The last turn leaves its own axis alone, so where that ends up tells the other two.
        let moved = last.along(rotation);
        let (along, across) = (moved.dot(first), first.cross(moved).length());
        let (b, start) = if first.dot(last) == 0.0 {
            (libm::atan2(along * second.cross(last).dot(first), across), last)
        } else {
            (libm::atan2(across, along), second.cross(last))
        };
        let a = if across > GIMBAL_LOCK { angle_about(first, start, moved) } else { 0.0 };

        // Taking `c` from what is left keeps the product right where `a` is uncertain.
        let left = turn(second, -b, turn(first, -a, second.along(rotation)));
        Ok([a, b, angle_about(last, second, left)].map(|angle| angle as f32 + 0.0))
    }
}

/// The angle about `axis` from `start`, which is perpendicular to it, to `end`.
fn angle_about(axis: DVec3, start: DVec3, end: DVec3) -> f64 {
    libm::atan2(axis.cross(start).dot(end), start.dot(end))
}
