//! Taking a model matrix apart.

use core::array;

use super::precise::DVec3;
use super::{Mat4, check};
use crate::Error;

/// The largest cosine between two axes that still counts as rounding, not shear.
const SHEAR_TOLERANCE: f64 = 1e-4;

/// Scale, quaternion and translation.
type Parts = ([f32; 3], [f32; 4], [f32; 3]);

impl Mat4 {
    /// The scale, unit quaternion (x, y, z, w) and translation that
    /// [compose](Self::from_scale_rotation_translation) to this matrix. A mirror comes back as a
    /// negative x scale.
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
    /// If the matrix has perspective or shear, scales an axis to zero, or is not finite.
    pub fn to_scale_rotation_translation(&self) -> Result<Parts, Error> {
        check::all_finite("matrix", self.cols.as_flattened())?;
        check::that(self.is_affine(), "matrix", "is not affine")?;
        let axes = self.axes();
        let mut scale = DVec3(axes.map(DVec3::length));
        check::that(!scale.0.contains(&0.0), "matrix", "scales an axis to zero")?;
        check::all_finite("the scale of matrix", &scale.round())?;
        if self.is_mirroring() {
            scale.0[0] = -scale.0[0];
        }
        let rotation = array::from_fn(|i| axes[i] * scale.0[i].recip());
        check::that(DVec3::are_orthonormal(rotation, SHEAR_TOLERANCE), "matrix", "has shear")?;
        Ok((scale.round(), quaternion_of(rotation), self.xyz(3).round()))
    }
}

fn quaternion_of([DVec3(x), DVec3(y), DVec3(z)]: [DVec3; 3]) -> [f32; 4] {
    // Row i is the quaternion times four times its component i. The longest is the most accurate.
    let multiples = [
        [1.0 + x[0] - y[1] - z[2], x[1] + y[0], z[0] + x[2], y[2] - z[1]],
        [x[1] + y[0], 1.0 - x[0] + y[1] - z[2], y[2] + z[1], z[0] - x[2]],
        [z[0] + x[2], y[2] + z[1], 1.0 - x[0] - y[1] + z[2], x[1] - y[0]],
        [y[2] - z[1], z[0] - x[2], x[1] - y[0], 1.0 + x[0] + y[1] + z[2]],
    ];
    let longest =
        (0..3).fold(3, |best, i| if multiples[i][i] > multiples[best][best] { i } else { best });
    let length = libm::sqrt(multiples[longest].iter().map(|part| part * part).sum());
    multiples[longest].map(|part| (part / length) as f32)
}
