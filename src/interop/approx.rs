//! Comparing matrices, entry by entry.

use approx::{AbsDiffEq, RelativeEq, UlpsEq};

use crate::Mat4;

impl AbsDiffEq for Mat4 {
    type Epsilon = f32;

    fn default_epsilon() -> f32 {
        f32::default_epsilon()
    }

    fn abs_diff_eq(&self, other: &Self, epsilon: f32) -> bool {
        self.cols.as_flattened().abs_diff_eq(other.cols.as_flattened(), epsilon)
    }
}

impl RelativeEq for Mat4 {
    fn default_relative_epsilon() -> f32 {
        f32::default_relative_epsilon()
    }

    fn default_max_relative() -> f32 {
        f32::default_max_relative()
    }

    fn relative_eq(&self, other: &Self, epsilon: f32, max_relative: f32) -> bool {
        self.cols.as_flattened().relative_eq(other.cols.as_flattened(), epsilon, max_relative)
    }
}

impl UlpsEq for Mat4 {
    fn default_max_ulps() -> u32 {
        f32::default_max_ulps()
    }

    fn ulps_eq(&self, other: &Self, epsilon: f32, max_ulps: u32) -> bool {
        self.cols.as_flattened().ulps_eq(other.cols.as_flattened(), epsilon, max_ulps)
    }
}
