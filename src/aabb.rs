//! Axis-aligned boxes.

use core::array;

/// An axis-aligned bounding box: six `f32`, and [`Pod`](bytemuck::Pod).
///
/// ```
/// use matlane::{Aabb, Kernel};
///
/// let bounds = Kernel::detect().bounds(&[[1.0, 5.0, 0.0], [3.0, 2.0, 0.0]]);
/// assert_eq!(bounds, Aabb { min: [1.0, 2.0, 0.0], max: [3.0, 5.0, 0.0] });
/// assert_eq!(bounds.center(), [2.0, 3.5, 0.0]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C)]
pub struct Aabb {
    /// The lowest x, y and z.
    pub min: [f32; 3],
    /// The highest x, y and z.
    pub max: [f32; 3],
}

impl Aabb {
    /// The box around no points. It is also the `Default`.
    pub const EMPTY: Self = Self { min: [f32::INFINITY; 3], max: [f32::NEG_INFINITY; 3] };

    /// The box around all points.
    pub const UNBOUNDED: Self = Self { min: [f32::NEG_INFINITY; 3], max: [f32::INFINITY; 3] };

    /// Whether `min` exceeds `max` on some axis.
    pub fn is_empty(&self) -> bool {
        (0..3).any(|axis| self.min[axis] > self.max[axis])
    }

    /// Whether `point` is inside the box or on its surface.
    pub fn contains(&self, point: [f32; 3]) -> bool {
        (0..3).all(|axis| (self.min[axis]..=self.max[axis]).contains(&point[axis]))
    }

    /// The point halfway from `min` to `max`. Halfway between opposite infinities is 0.
    pub fn center(&self) -> [f32; 3] {
        array::from_fn(|axis| {
            let (min, max) = (self.min[axis], self.max[axis]);
            if min.is_infinite() && min == -max { 0.0 } else { 0.5 * min + 0.5 * max }
        })
    }

    /// The distance from the centre to the faces, along each axis.
    pub fn half_extents(&self) -> [f32; 3] {
        array::from_fn(|axis| 0.5 * self.max[axis] - 0.5 * self.min[axis])
    }

    /// The lower `min` and the higher `max` on each axis. NaN is skipped, and -0 becomes 0 so that
    /// the order of the two does not show in the bits.
    #[inline]
    #[must_use]
    pub fn union(self, other: Self) -> Self {
        // Not `f32::min`: on some CPUs that returns a signalling NaN, and next to it Rust 1.96 drops the addition.
        let pick = |a: f32, b: f32, a_wins: bool| {
            if b.is_nan() {
                // As a selection, this would hold up every step of a fold.
                core::hint::black_box(());
                return a + 0.0;
            }
            (if a_wins { a } else { b }) + 0.0
        };
        let lower = |a: f32, b: f32| pick(a, b, a < b);
        let higher = |a: f32, b: f32| pick(a, b, a > b);
        Self {
            min: array::from_fn(|axis| lower(self.min[axis], other.min[axis])),
            max: array::from_fn(|axis| higher(self.max[axis], other.max[axis])),
        }
    }
}

impl Default for Aabb {
    fn default() -> Self {
        Self::EMPTY
    }
}
