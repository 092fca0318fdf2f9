//! Taking a model matrix apart.

use core::array;

use super::precise::DVec3;
use super::{DMat4, Mat4, check};
use crate::Error;

/// The largest cosine between two axes that still counts as rounding, not shear.
const SHEAR_TOLERANCE: f64 = 1e-4;

/// How far the bottom row may be from (0, 0, 0, 1) and still count as rounding, not perspective.
const PERSPECTIVE_TOLERANCE: f64 = 1e-5;

/// Scale, quaternion and translation.
type Parts = ([f32; 3], [f32; 4], [f32; 3]);

impl Mat4 {
    /// The scale, unit quaternion (x, y, z, w) and translation that
    /// [compose](Self::from_scale_rotation_translation) to this matrix. A mirror comes back as a
    /// negative x scale. An axis that is scaled to zero leaves some of the rotation open, and any
    /// that fits is returned.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// let mirror = Mat4::from_scale([1.0, 1.0, -1.0]);
    /// let (scale, rotation, translation) = mirror.to_scale_rotation_translation()?;
    /// assert_eq!(Mat4::from_scale_rotation_translation(scale, rotation, translation)?, mirror);
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the matrix is not finite, or has more perspective or shear than rounding explains.
    pub fn to_scale_rotation_translation(&self) -> Result<Parts, Error> {
        let (scale, rotation) = self.scale_and_rotation()?;
        Ok((scale.round(), quaternion_of(rotation), self.xyz(3).round()))
    }

    /// [`to_scale_rotation_translation`](Self::to_scale_rotation_translation) for a matrix that may have
    /// shear, as a turned child of a stretched parent has. The rotation is the nearest one, that of the
    /// polar decomposition, and the scale is what fits best under it. Without shear, both calls agree.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// let child = Mat4::from_scale([3.0, 1.0, 1.0]) * Mat4::from_rotation_z(30f32.to_radians());
    /// let (_, [.., z, w], _) = child.to_nearest_scale_rotation_translation()?;
    /// assert!((z - 0.2588).abs() < 1e-4 && (w - 0.9659).abs() < 1e-4);
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the matrix is not finite, or has more perspective than rounding explains.
    pub fn to_nearest_scale_rotation_translation(&self) -> Result<Parts, Error> {
        let (scale, units) = self.scale_and_units()?;
        if DVec3::are_orthonormal(units, SHEAR_TOLERANCE) {
            return Ok((scale.round(), quaternion_of(units), self.xyz(3).round()));
        }
        let (mut axes, sign) =
            (self.axes().map(|axis| axis * scale.length().recip()), scale.0[0].signum());
        axes[0] = axes[0] * sign;
        let rotation = nearest_quaternion(axes);
        let turned = Self::compose([1.0; 3], rotation, [0.0; 3]).axes();
        let scale = DVec3(array::from_fn(|axis| turned[axis].dot(self.xyz(axis))));
        Ok((scale.round(), rotation, self.xyz(3).round()))
    }

    /// The scale, and the axes of the rotation.
    pub(super) fn scale_and_rotation(&self) -> Result<(DVec3, [DVec3; 3]), Error> {
        let (scale, units) = self.scale_and_units()?;
        check::that(DVec3::are_orthonormal(units, SHEAR_TOLERANCE), "matrix", "has shear")?;
        Ok((scale, units))
    }

    /// The length of each axis, and its direction. Under a mirror, both are negated for x.
    fn scale_and_units(&self) -> Result<(DVec3, [DVec3; 3]), Error> {
        check::all_finite("matrix", self.cols.as_flattened())?;
        let axes = self.axes();
        let mut scale = DVec3(axes.map(DVec3::length));
        check::that(is_nearly_affine(self.row(3), scale), "matrix", "is not affine")?;
        check::all_finite("the scale of matrix", &scale.round())?;
        if self.is_mirroring() {
            scale.0[0] = -scale.0[0];
        }
        let unit = |i: usize| (scale.0[i] != 0.0).then(|| axes[i] * scale.0[i].recip());
        Ok((scale, complete(array::from_fn(unit))))
    }
}

/// Under a small scale, a small entry of the bottom row is still a projection.
fn is_nearly_affine(bottom: [f32; 4], scale: DVec3) -> bool {
    let [x, y, z, w] = bottom.map(f64::from);
    let unit = scale.0.into_iter().fold(0.0, f64::max).min(1.0);
    [x, y, z].iter().all(|entry| entry.abs() <= PERSPECTIVE_TOLERANCE * unit)
        && (w - 1.0).abs() <= PERSPECTIVE_TOLERANCE
}

/// Fills the gaps among unit axes so that they make a right-handed frame.
fn complete(mut axes: [Option<DVec3>; 3]) -> [DVec3; 3] {
    for i in 0..3 {
        let (j, k) = ((i + 1) % 3, (i + 2) % 3);
        if let (Some(only), None, None) = (axes[i], axes[j], axes[k]) {
            // It cannot lie close to both of the other coordinate axes.
            let hint = DVec3::AXES[if only.0[j].abs() < 0.9 { j } else { k }];
            axes[k] = Some(only.cross(hint).normalize_or_zero());
        }
    }
    array::from_fn(|i| match (axes[i], axes[(i + 1) % 3], axes[(i + 2) % 3]) {
        (Some(axis), ..) => axis,
        (None, Some(next), Some(last)) => next.cross(last),
        _ => DVec3::AXES[i],
    })
}

fn quaternion_of(rotation: [DVec3; 3]) -> [f32; 4] {
    longest_at_unit_length(multiples(rotation))
}

/// The quaternion of the nearest rotation is the eigenvector of [`multiples`] with the greatest eigenvalue
/// (Horn, 1987). Squaring that matrix over and over leaves only multiples of it, even for flat `axes`.
fn nearest_quaternion(axes: [DVec3; 3]) -> [f32; 4] {
    let squared = |matrix: DMat4, _| {
        let square = (matrix * matrix).0;
        let trace: f64 = (0..4).map(|i| square[i][i]).sum();
        DMat4(square.map(|row| row.map(|entry| entry / trace)))
    };
    longest_at_unit_length((0..f64::MANTISSA_DIGITS).fold(DMat4(multiples(axes)), squared).0)
}

/// For the axes of a rotation, row i is its quaternion times four times component i of that.
fn multiples([DVec3(x), DVec3(y), DVec3(z)]: [DVec3; 3]) -> [[f64; 4]; 4] {
    [
        [1.0 + x[0] - y[1] - z[2], x[1] + y[0], z[0] + x[2], y[2] - z[1]],
        [x[1] + y[0], 1.0 - x[0] + y[1] - z[2], y[2] + z[1], z[0] - x[2]],
        [z[0] + x[2], y[2] + z[1], 1.0 - x[0] - y[1] + z[2], x[1] - y[0]],
        [y[2] - z[1], z[0] - x[2], x[1] - y[0], 1.0 + x[0] + y[1] + z[2]],
    ]
}

/// Of several multiples of a quaternion, the longest is the most accurate.
fn longest_at_unit_length(multiples: [[f64; 4]; 4]) -> [f32; 4] {
    let longest =
        (0..3).fold(3, |best, i| if multiples[i][i] > multiples[best][best] { i } else { best });
    let length = libm::sqrt(multiples[longest].iter().map(|part| part * part).sum());
    multiples[longest].map(|part| (part / length) as f32)
}
