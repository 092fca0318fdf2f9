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
        // Adding zero first also quiets a signalling NaN, which some CPUs would not skip. In a fold, the
        // compiler sees that the sum so far needs no such addition.
        let lower = |a: f32, b: f32| (a + 0.0).min(b + 0.0);
        let higher = |a: f32, b: f32| (a + 0.0).max(b + 0.0);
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
