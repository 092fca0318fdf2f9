//! Comparing matrices, entry by entry.

use crate::Mat4;

/// The traits of one version of the crate, which differ in one item.
macro_rules! compare {
    ($approx:ident { $($relative:item)? }) => {
        impl $approx::AbsDiffEq for Mat4 {
            type Epsilon = f32;

            fn default_epsilon() -> f32 {
                <f32 as $approx::AbsDiffEq>::default_epsilon()
            }

            fn abs_diff_eq(&self, other: &Self, epsilon: f32) -> bool {
                $approx::AbsDiffEq::abs_diff_eq(entries(self), entries(other), epsilon)
            }
        }

        impl $approx::RelativeEq for Mat4 {
            $($relative)?

            fn default_max_relative() -> f32 {
                <f32 as $approx::RelativeEq>::default_max_relative()
            }

            fn relative_eq(&self, other: &Self, epsilon: f32, max: f32) -> bool {
                $approx::RelativeEq::relative_eq(entries(self), entries(other), epsilon, max)
            }
        }

        impl $approx::UlpsEq for Mat4 {
            fn default_max_ulps() -> u32 {
                <f32 as $approx::UlpsEq>::default_max_ulps()
            }

            fn ulps_eq(&self, other: &Self, epsilon: f32, max: u32) -> bool {
                $approx::UlpsEq::ulps_eq(entries(self), entries(other), epsilon, max)
            }
        }
    };
}

compare!(approx05 {});
compare!(approx {
    fn default_relative_epsilon() -> f32 {
        <f32 as approx::RelativeEq>::default_relative_epsilon()
    }
});

fn entries(matrix: &Mat4) -> &[f32] {
    matrix.cols.as_flattened()
}
