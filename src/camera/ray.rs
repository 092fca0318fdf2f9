//! Picking: from a pixel to a line in the world.

use core::array;

use super::Viewport;
use crate::matrix::DMat4;
use crate::matrix::check;
use crate::matrix::inverse::inverse_rows;
use crate::matrix::precise::DVec3;
use crate::{Error, ToMat4};

/// The points that one pixel shows: `origin + t * direction`, for `t` from 0 up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ray {
    /// Where it leaves the near plane.
    pub origin: [f32; 3],
    /// Away from the camera, at unit length.
    pub direction: [f32; 3],
}

impl Viewport {
    /// The ray in world space through `pixel`, for a perspective or an orthographic camera. The
    /// centre of the first pixel is `[0.5, 0.5]`.
    ///
    /// It is worked out in `f64` and without the far plane, so it holds at any range and far from
    /// the origin, where [`Kernel::unproject`](crate::Kernel::unproject) does not.
    ///
    /// ```
    /// # use matlane::{Convention, Mat4, Ray, Viewport};
    /// let api = Convention::WGPU;
    /// let projection = Mat4::perspective(1.0, 1.0, 0.1, f32::INFINITY, api)?;
    /// let viewport = Viewport::new(0.0, 0.0, 100.0, 100.0, api)?;
    /// let ray = viewport.ray(&Mat4::IDENTITY, &projection, [50.0, 50.0])?;
    /// assert_eq!(ray, Ray { origin: [0.0, 0.0, -0.1], direction: [0.0, 0.0, -1.0] });
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If an argument is not finite, a matrix is singular, the line of sight misses an oblique near
    /// plane, or the ray starts beyond `f32`.
    pub fn ray(
        &self,
        view: &impl ToMat4,
        projection: &impl ToMat4,
        pixel: [f32; 2],
    ) -> Result<Ray, Error> {
        check::all_finite("pixel", &pixel)?;
        let (projection, view) = (invertible("projection", projection)?, invertible("view", view)?);
        let (matrix, convention) = (projection * view, self.convention());
        let [x, y] = array::from_fn(|axis| {
            (f64::from(pixel[axis]) - f64::from(self.offset[axis])) / f64::from(self.scale[axis])
        });

        // Each coordinate of the pixel on the near plane is a plane, and the three meet there.
        let device = [x, y, convention.near_depth().into()];
        let planes: [[f64; 4]; 3] =
            array::from_fn(|row| matrix.0.map(|col| col[row] - device[row] * col[3]));
        let never_meets =
            Error::InvalidArgument { argument: "pixel", problem: "misses the near plane" };
        let axes = inverse_rows(planes.map(DVec3::of)).ok_or(never_meets)?;
        let origin = DVec3(planes.map(|plane| -plane[3])).along(axes);

        // The last axis stays in the first two planes, and leads to greater depths.
        let away = if convention.is_reversed_z() { -1.0 } else { 1.0 };
        let direction = (axes[2] * away).normalize_or_zero();

        // An oblique near plane can cross the line of sight behind the eye, or face towards it.
        let w_at_origin = DVec3::of(matrix.row(3)).dot(origin) + matrix.row(3)[3];
        let in_view = direction.along([0, 1, 2].map(|col| DVec3::of(view.0[col])));
        if w_at_origin <= 0.0 || DVec3::of(projection.row(3)).dot(in_view) < 0.0 {
            return Err(never_meets);
        }
        let (origin, direction) = (origin.round(), direction.round());
        check::all_finite("the origin of the ray", &origin)?;
        let [origin, direction] = [origin, direction].map(|vector| vector.map(|part| part + 0.0));
        Ok(Ray { origin, direction })
    }
}

fn invertible(argument: &'static str, matrix: &impl ToMat4) -> Result<DMat4, Error> {
    check::all_finite(argument, matrix.lend_mat4().cols.as_flattened())?;
    let matrix = DMat4::from(&*matrix.lend_mat4());
    matrix.inverse().and(Some(matrix)).ok_or(Error::Singular { argument })
}
