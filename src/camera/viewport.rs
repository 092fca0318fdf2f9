//! From normalised device coordinates to pixels, and back.

use super::Convention;
use crate::matrix::DMat4;
use crate::matrix::check;
use crate::matrix::precise::DVec3;
use crate::{Error, Mat4};

/// A rectangle of pixels and a depth range, with the convention that says where its origin is.
///
/// ```
/// use matlane::{Convention, Viewport};
///
/// let viewport = Viewport::new(0.0, 0.0, 640.0, 480.0, Convention::WGPU)?;
/// let top_left = [-1.0, 1.0, 0.5];
/// assert_eq!(viewport.matrix().transform_point(top_left), [0.0, 0.0, 0.5]);
/// # Ok::<(), matlane::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewport {
    rect: [f32; 4],
    depth_range: [f32; 2],
    convention: Convention,
    pub(crate) scale: [f32; 3],
    pub(crate) offset: [f32; 3],
}

impl Viewport {
    /// A viewport with depth from 0 to 1. `x` and `y` are its corner nearest the window's origin,
    /// which is at the bottom left for OpenGL and at the top left for the others.
    ///
    /// # Errors
    ///
    /// If an argument is not finite, or the width or height is not positive. In place of Vulkan's
    /// negative height, use [`Convention::y_up`].
    pub fn new(
        x: f32,
        y: f32,
        width: f32,
        height: f32,
        convention: Convention,
    ) -> Result<Self, Error> {
        for (start, size) in [(("x", x), ("width", width)), (("y", y), ("height", height))] {
            check::finite(start.0, start.1)?;
            check::positive(size.0, size.1)?;
            let fits = (start.1 + size.1).is_finite() && size.1.is_normal();
            check::that(fits, size.0, "puts the viewport outside the range of f32")?;
        }
        let flip = if convention.is_y_down() == convention.is_origin_at_top() { 1.0 } else { -1.0 };
        let flat = Self {
            rect: [x, y, width, height],
            depth_range: [0.0; 2],
            convention,
            scale: [0.5 * width, flip * 0.5 * height, 0.0],
            offset: [x + 0.5 * width, y + 0.5 * height, 0.0],
        };
        flat.with_depth_range(0.0, 1.0)
    }

    /// The same viewport, with the lowest depth of clip space at `min` and the highest at `max`.
    /// They may be equal or in either order, though wgpu refuses a reversed range, and support for
    /// one is optional in Direct3D 12.
    ///
    /// ```
    /// # use matlane::{Convention, Viewport};
    /// let overlay = Viewport::new(0.0, 0.0, 2.0, 2.0, Convention::OPENGL)?.with_depth_range(0.0, 0.25)?;
    /// assert_eq!(overlay.matrix().transform_point([0.0, 0.0, 1.0]), [1.0, 1.0, 0.25]);
    /// # Ok::<(), matlane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `min`, `max` or their difference is not finite.
    pub fn with_depth_range(mut self, min: f32, max: f32) -> Result<Self, Error> {
        check::finite("min", min)?;
        check::finite("max", max)?;
        check::number("max", max, (max - min).is_finite(), "a finite distance from min")?;
        let lowest = self.convention.lowest_depth();
        self.depth_range = [min, max];
        self.scale[2] = (max - min) / (1.0 - lowest);
        self.offset[2] = min - lowest * self.scale[2];
        Ok(self)
    }

    /// `[x, y, width, height]`.
    pub const fn rect(&self) -> [f32; 4] {
        self.rect
    }

    /// `[min, max]`.
    pub const fn depth_range(&self) -> [f32; 2] {
        self.depth_range
    }

    /// The convention that it was made with.
    pub const fn convention(&self) -> Convention {
        self.convention
    }

    /// The matrix from normalised device coordinates to pixels and depth.
    pub const fn matrix(&self) -> Mat4 {
        let [x, y, z] = self.scale;
        Mat4::from_basis([[x, 0.0, 0.0], [0.0, y, 0.0], [0.0, 0.0, z]], self.offset)
    }
}

/// The way from pixels back to model space: take `origin` away, then project by `matrix`.
///
/// `origin` is the middle of the far plane. Distant depths crowd next to it, and their difference
/// from it is exact, where a single matrix would cancel most of their bits.
#[derive(Debug)]
pub struct Unprojection {
    pub(crate) origin: [f32; 3],
    pub(crate) matrix: Mat4,
}

impl Unprojection {
    pub(crate) fn new(mvp: &Mat4, viewport: &Viewport) -> Result<Self, Error> {
        let Viewport { scale, offset, convention, .. } = *viewport;
        check::that(scale[2] != 0.0, "viewport", "has an empty depth range")?;
        let origin = [offset[0], offset[1], offset[2] + scale[2] * convention.far_depth()];

        let (scale, shift) = (DVec3::from(scale).0, DVec3::from(origin) - offset.into());
        let axes = each!(|i| DVec3::AXES[i] * scale[i].recip());
        let to_device = DMat4::affine(axes, shift.along(axes));
        let inverse = DMat4::from(mvp).inverse();
        let matrix = inverse.and_then(|inverse| (inverse * to_device).round_finite());
        Ok(Self { origin, matrix: matrix.ok_or(Error::Singular { argument: "mvp" })? })
    }
}
