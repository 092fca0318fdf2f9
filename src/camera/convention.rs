//! What the axes of view space and clip space mean.

use super::Outcode;

/// Handedness, depth range, depth direction and which way y points, as one value.
///
/// Everything that depends on these takes it, so a projection, its clip test, its frustum and its
/// viewport agree. The constants are right-handed, with the camera looking along -z.
///
/// ```
/// use matlane::Convention;
///
/// const ENGINE: Convention = Convention::DIRECTX.left_handed().reversed_z();
/// assert_eq!((ENGINE.near_depth(), ENGINE.far_depth()), (1.0, 0.0));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Convention {
    left_handed: bool,
    zero_to_one: bool,
    reversed_z: bool,
    y_down: bool,
    origin_at_top: bool,
}

impl Convention {
    /// Depth -1..1, y up, window origin at the bottom left.
    pub const OPENGL: Self = Self {
        left_handed: false,
        zero_to_one: false,
        reversed_z: false,
        y_down: false,
        origin_at_top: false,
    };

    /// Depth 0..1, y up, window origin at the top left.
    pub const DIRECTX: Self = Self { origin_at_top: true, ..Self::OPENGL.depth_zero_to_one() };

    /// Depth 0..1, y down, window origin at the top left.
    pub const VULKAN: Self = Self::DIRECTX.y_down();

    /// The same as [`DIRECTX`](Self::DIRECTX).
    pub const METAL: Self = Self::DIRECTX;

    /// The same as [`DIRECTX`](Self::DIRECTX).
    pub const WGPU: Self = Self::DIRECTX;

    /// With the camera looking along +z.
    #[must_use]
    pub const fn left_handed(self) -> Self {
        Self { left_handed: true, ..self }
    }

    /// With the near plane at depth 1 and the far plane at the low end of the range.
    #[must_use]
    pub const fn reversed_z(self) -> Self {
        Self { reversed_z: true, ..self }
    }

    /// With depth from 0 to 1, as OpenGL has it under `glClipControl`.
    #[must_use]
    pub const fn depth_zero_to_one(self) -> Self {
        Self { zero_to_one: true, ..self }
    }

    /// With depth from -1 to 1.
    #[must_use]
    pub const fn depth_negative_one_to_one(self) -> Self {
        Self { zero_to_one: false, ..self }
    }

    /// With clip-space y pointing down the screen.
    #[must_use]
    pub const fn y_down(self) -> Self {
        Self { y_down: true, ..self }
    }

    /// With clip-space y pointing up the screen, as Vulkan has it under a negative viewport height.
    #[must_use]
    pub const fn y_up(self) -> Self {
        Self { y_down: false, ..self }
    }

    /// Whether the camera looks along +z.
    pub const fn is_left_handed(self) -> bool {
        self.left_handed
    }

    /// Whether nearer means a greater depth.
    pub const fn is_reversed_z(self) -> bool {
        self.reversed_z
    }

    /// Whether depth runs from 0 to 1, not from -1 to 1.
    pub const fn is_depth_zero_to_one(self) -> bool {
        self.zero_to_one
    }

    /// Whether clip-space y points down the screen.
    pub const fn is_y_down(self) -> bool {
        self.y_down
    }

    /// Whether window coordinates start at the top left, not the bottom left.
    pub const fn is_origin_at_top(self) -> bool {
        self.origin_at_top
    }

    /// The depth of the near plane in normalised device coordinates.
    pub const fn near_depth(self) -> f32 {
        if self.reversed_z { 1.0 } else { self.lowest_depth() }
    }

    /// The depth of the far plane in normalised device coordinates.
    pub const fn far_depth(self) -> f32 {
        if self.reversed_z { self.lowest_depth() } else { 1.0 }
    }

    pub(super) const fn lowest_depth(self) -> f32 {
        if self.zero_to_one { 0.0 } else { -1.0 }
    }

    /// The view-space z of a point one unit in front of the camera.
    pub(super) const fn forward(self) -> f64 {
        if self.left_handed { 1.0 } else { -1.0 }
    }

    /// The y of the top of the screen in normalised device coordinates.
    pub(super) const fn top(self) -> f64 {
        if self.y_down { -1.0 } else { 1.0 }
    }

    /// For each of x, y and z, the planes that a clip coordinate is beyond when it is too low and
    /// when it is too high.
    #[inline]
    pub(crate) const fn planes(self) -> [[Outcode; 2]; 3] {
        [
            [Outcode::LEFT, Outcode::RIGHT],
            if self.y_down {
                [Outcode::TOP, Outcode::BOTTOM]
            } else {
                [Outcode::BOTTOM, Outcode::TOP]
            },
            if self.reversed_z {
                [Outcode::FAR, Outcode::NEAR]
            } else {
                [Outcode::NEAR, Outcode::FAR]
            },
        ]
    }
}
