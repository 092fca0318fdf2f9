//! The box around many points or boxes.

use super::Corners;
use crate::Aabb;
use crate::simd::drive::Formula;
use crate::simd::isa::{Cpu, Lanes};

/// The lowest and highest coordinates that each lane has met, in the corners that `transform` gives.
pub(crate) struct Bounds<L, T> {
    transform: T,
    min: [L; 3],
    max: [L; 3],
}

impl<L: Lanes, T> Bounds<L, T> {
    #[inline(always)]
    pub(crate) fn new<I>(cpu: Cpu<L>, transform: T) -> Self
    where
        T: Fn(I) -> Corners<L>,
    {
        let [min, max] = [[cpu.splat(f32::INFINITY); 3], [cpu.splat(f32::NEG_INFINITY); 3]];
        Self { transform, min, max }
    }
}

impl<L: Lanes, I, T: Fn(I) -> Corners<L>> Formula<I> for Bounds<L, T> {
    type Output = ();
    type Summary = Aabb;

    #[inline(always)]
    fn apply(&mut self, input: I) {
        // `min` and `max` skip a NaN on their left.
        let [min, max] = (self.transform)(input);
        self.min = each!(|axis| min[axis].min(self.min[axis]));
        self.max = each!(|axis| max[axis].max(self.max[axis]));
    }

    #[inline(always)]
    fn summary(self) -> Aabb {
        Aabb {
            min: each!(|axis| extreme(L::as_floats(&mut [self.min[axis]]), |a, b| a < b)),
            max: each!(|axis| extreme(L::as_floats(&mut [self.max[axis]]), |a, b| a > b)),
        }
    }
}

/// No lane holds a NaN. Adding zero turns -0 into 0, as [`Aabb::union`] does.
#[inline(always)]
fn extreme(lanes: &[f32], beats: impl Fn(f32, f32) -> bool) -> f32 {
    lanes.iter().fold(lanes[0], |best, &lane| if beats(lane, best) { lane } else { best }) + 0.0
}
