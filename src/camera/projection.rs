//! Projection matrices. `near` and `far` are distances in front of the camera in every convention.

use core::f32::consts::PI;

use super::Convention;
use crate::matrix::DMat4;
use crate::matrix::check;
use crate::{Error, Mat4};

/// A scale and an offset.
type Line = [f64; 2];

impl Mat4 {
    /// A perspective projection from the vertical field of view, in radians, and width over height.
    /// `far` may be `f32::INFINITY`.
    ///
    /// ```
    /// # use matlane::{Convention, Mat4};
    /// let m = Mat4::perspective(90f32.to_radians(), 1.0, 1.0, 2.0, Convention::DIRECTX)?;
    /// assert_eq!(m.project_point([2.0, 2.0, -2.0]), [1.0, 1.0, 1.0]);
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Unless `0 < fov_y < π`, `aspect` is positive and `0 < near < far`. For reversed depth, use
    /// [`Convention::reversed_z`] and keep `near` and `far` in order.
    pub fn perspective(
        fov_y: f32,
        aspect: f32,
        near: f32,
        far: f32,
        convention: Convention,
    ) -> Result<Self, Error> {
        check::number("fov_y", fov_y, fov_y > 0.0 && fov_y < PI, "between 0 and pi radians")?;
        // The tangent is rounded to f32 so that the f32 nearest 90 degrees gives exactly 1.
        let focal = f64::from(libm::tanf(0.5 * fov_y)).recip();
        let y = representable("fov_y", [focal, 0.0])?;
        let x = representable("aspect", [focal / check::positive("aspect", aspect)?, 0.0])?;
        perspective(x, y, near, far, convention)
    }

    /// A perspective projection whose frustum may be off centre, from its edges on the near plane.
    /// `far` may be `f32::INFINITY`.
    ///
    /// ```
    /// # use matlane::{Convention, Mat4};
    /// let m = Mat4::frustum(0.0, 2.0, 0.0, 1.0, 1.0, f32::INFINITY, Convention::OPENGL)?;
    /// assert_eq!(m.project_point([0.0, 0.0, -1.0]), [-1.0, -1.0, -1.0]);
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Unless opposite edges are finite and differ, and `0 < near < far`.
    #[doc(alias = "perspective_off_center")]
    pub fn frustum(
        left: f32,
        right: f32,
        bottom: f32,
        top: f32,
        near: f32,
        far: f32,
        convention: Convention,
    ) -> Result<Self, Error> {
        let distance = near_distance(near, far)?;
        let on_near_plane =
            |[scale, offset]: Line| representable("near", [scale * distance, offset]);
        let [x, y] = window(left, right, bottom, top)?;
        perspective(on_near_plane(x)?, on_near_plane(y)?, near, far, convention)
    }

    /// An orthographic projection of a box. Bounds may be flipped, and `near` may be negative.
    ///
    /// ```
    /// # use matlane::{Convention, Mat4};
    /// let pixels = Mat4::orthographic(0.0, 512.0, 256.0, 0.0, -1.0, 1.0, Convention::OPENGL)?;
    /// assert_eq!(pixels.project_point([0.0; 3]), [-1.0, 1.0, 0.0]);
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Unless opposite bounds are finite and differ.
    pub fn orthographic(
        left: f32,
        right: f32,
        bottom: f32,
        top: f32,
        near: f32,
        far: f32,
        convention: Convention,
    ) -> Result<Self, Error> {
        let [x, y] = window(left, right, bottom, top)?;
        let depths = [convention.near_depth(), convention.far_depth()];
        let z = fit(("near", near), ("far", far), depths, "different from near")?;
        let (up, forward) = (convention.top(), convention.forward());
        let rows = [
            [x[0], 0.0, 0.0, x[1]],
            [0.0, y[0] * up, 0.0, y[1] * up],
            [0.0, 0.0, z[0] * forward, z[1]],
            [0.0, 0.0, 0.0, 1.0],
        ];
        Ok(DMat4::of_rows(rows).round())
    }

    /// Flattens space along z onto the plane `z = -distance`.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// assert_eq!(Mat4::parallel_projection(2.0)?.project_point([4.0, 8.0, -8.0]), [4.0, 8.0, -2.0]);
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `distance` is not finite.
    pub fn parallel_projection(distance: f32) -> Result<Self, Error> {
        check::finite("distance", distance)?;
        let mut matrix = Self::from_scale([1.0, 1.0, 0.0]);
        matrix[(2, 3)] = -distance;
        Ok(matrix)
    }

    /// Flattens space towards the origin onto the plane `z = -distance`, by `w = -z / distance`.
    ///
    /// ```
    /// # use matlane::Mat4;
    /// assert_eq!(Mat4::central_projection(2.0)?.project_point([4.0, 8.0, -8.0]), [1.0, 2.0, -2.0]);
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `distance` or its reciprocal is not finite.
    pub fn central_projection(distance: f32) -> Result<Self, Error> {
        let valid = distance.is_finite() && distance.recip().is_finite();
        check::number("distance", distance, valid, "finite and not next to zero")?;
        let mut matrix = Self::from_diagonal([1.0, 1.0, 1.0, 0.0]);
        matrix[(3, 2)] = -distance.recip();
        Ok(matrix)
    }
}

/// `x` and `y` take a point's slopes to normalised device coordinates with y up.
fn perspective(
    x: Line,
    y: Line,
    near: f32,
    far: f32,
    convention: Convention,
) -> Result<Mat4, Error> {
    let near_distance = near_distance(near, far)?;
    let far_distance = check::number("far", far, far > near, "greater than near")?;
    // Depth is `limit + slope / distance`. `stretch` is 1 when the far plane is infinite.
    let stretch = (1.0 - near_distance / far_distance).recip();
    let span = f64::from(convention.far_depth() - convention.near_depth());
    let limit =
        f64::from(convention.far_depth()) + span * near_distance / (far_distance - near_distance);
    let [slope, limit] = representable("near", [-span * near_distance * stretch, limit])?;

    let (up, forward) = (convention.top(), convention.forward());
    let rows = [
        [x[0], 0.0, x[1] * forward, 0.0],
        [0.0, y[0] * up, y[1] * up * forward, 0.0],
        [0.0, 0.0, limit * forward, slope],
        [0.0, 0.0, forward, 0.0],
    ];
    Ok(DMat4::of_rows(rows).round())
}

/// Other libraries reverse depth when `near` and `far` are swapped, so that gets its own advice.
fn near_distance(near: f32, far: f32) -> Result<f64, Error> {
    let advice = "greater than near: to reverse depth, keep that order and use `reversed_z`";
    check::number("far", far, !(0.0 < far && far < near), advice)?;
    check::positive("near", near)
}

/// The lines that take a rectangle to -1..1 in x and y.
fn window(left: f32, right: f32, bottom: f32, top: f32) -> Result<[Line; 2], Error> {
    Ok([
        fit(("left", left), ("right", right), [-1.0, 1.0], "different from left")?,
        fit(("bottom", bottom), ("top", top), [-1.0, 1.0], "different from bottom")?,
    ])
}

/// The line that takes two named bounds to `onto`.
fn fit(
    first: (&'static str, f32),
    second: (&'static str, f32),
    onto: [f32; 2],
    distinct: &'static str,
) -> Result<Line, Error> {
    let (start, end) = (check::finite(first.0, first.1)?, check::finite(second.0, second.1)?);
    check::number(second.0, second.1, start != end, distinct)?;
    let [low, high] = onto.map(f64::from);
    representable(
        second.0,
        [(high - low) / (end - start), (low * end - high * start) / (end - start)],
    )
}

/// Refuses a line that `f32` would turn flat or infinite.
fn representable(argument: &'static str, line: Line) -> Result<Line, Error> {
    let [scale, offset] = line.map(|part| part as f32);
    let valid = scale != 0.0 && scale.is_finite() && offset.is_finite();
    check::that(valid, argument, "puts the projection outside the range of f32").map(|()| line)
}
