//! View matrices.

use super::Convention;
use crate::matrix::precise::DVec3;
use crate::matrix::{check, inverse};
use crate::{Error, Mat4};

/// With a smaller sine between up and the view, rounding in the arguments would decide the roll.
const PARALLEL: f64 = f32::EPSILON as f64;

impl Mat4 {
    /// The view matrix of a camera at `eye` that looks at `target`. In view space x is right and y
    /// is up in every convention: it is the projection that flips y.
    ///
    /// ```
    /// # use matlane::{Convention, Mat4};
    /// let view = Mat4::look_at([0.0, 0.0, 5.0], [0.0; 3], [0.0, 1.0, 0.0], Convention::OPENGL)?;
    /// assert_eq!(view.transform_point([0.0; 3]), [0.0, 0.0, -5.0]);
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `target` is `eye`, `up` is zero or parallel to the view, or an argument is not finite.
    pub fn look_at(
        eye: [f32; 3],
        target: [f32; 3],
        up: [f32; 3],
        convention: Convention,
    ) -> Result<Self, Error> {
        let from = check::vector("eye", eye)?;
        let direction = check::vector("target", target)? - from;
        check::that(target != eye, "target", "is the same point as eye")?;
        view(from, direction.normalize_or_zero(), up, convention)
    }

    /// The view matrix of a camera at `eye` that looks along a `direction` of any length.
    ///
    /// ```
    /// # use matlane::{Convention, Mat4};
    /// let convention = Convention::DIRECTX.left_handed();
    /// let view = Mat4::look_to([0.0; 3], [0.0, 0.0, 9.0], [0.0, 1.0, 0.0], convention)?;
    /// assert_eq!(view, Mat4::IDENTITY);
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `direction` or `up` is zero, they are parallel, or an argument is not finite.
    pub fn look_to(
        eye: [f32; 3],
        direction: [f32; 3],
        up: [f32; 3],
        convention: Convention,
    ) -> Result<Self, Error> {
        view(check::vector("eye", eye)?, check::direction("direction", direction)?, up, convention)
    }
}

fn view(eye: DVec3, direction: DVec3, up: [f32; 3], convention: Convention) -> Result<Mat4, Error> {
    let z = direction * convention.forward();
    let right = check::direction("up", up)?.cross(z);
    check::that(right.length() > PARALLEL, "up", "is parallel to the view direction")?;
    let x = right.normalize_or_zero();
    check::fits("eye", inverse::undo([x, z.cross(x), z], eye))
}
