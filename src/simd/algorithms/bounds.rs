//! The box around many points.

use super::Formula;
use crate::Aabb;
use crate::simd::isa::{Cpu, Lanes};

/// The lowest and highest coordinates that each lane has met, after `transform`.
pub(crate) struct Bounds<L, T> {
    transform: T,
    min: [L; 3],
    max: [L; 3],
}

impl<L: Lanes, T: Fn([L; 3]) -> [L; 3]> Bounds<L, T> {
    #[inline(always)]
    pub(crate) fn new(cpu: Cpu<L>, transform: T) -> Self {
        let [min, max] = [[cpu.splat(f32::INFINITY); 3], [cpu.splat(f32::NEG_INFINITY); 3]];
        Self { transform, min, max }
    }
}

impl<L: Lanes, T: Fn([L; 3]) -> [L; 3]> Formula<[L; 3]> for Bounds<L, T> {
    type Output = ();
    type Summary = Aabb;

    #[inline(always)]
    fn apply(&mut self, point: [L; 3]) {
        // `min` and `max` skip a NaN on their left.
        let point = (self.transform)(point);
        self.min = each!(|axis| point[axis].min(self.min[axis]));
        self.max = each!(|axis| point[axis].max(self.max[axis]));
    }

    #[inline(always)]
    fn summary(self) -> Aabb {
        union_of_lanes(L::as_floats(&mut { self.min }), L::as_floats(&mut { self.max }))
    }
}

#[inline(never)]
fn union_of_lanes(min: &[f32], max: &[f32]) -> Aabb {
    let width = min.len() / 3;
    let of_lane = |lane: usize| Aabb {
        min: each!(|axis| min[axis * width + lane]),
        max: each!(|axis| max[axis * width + lane]),
    };
    (0..width).map(of_lane).fold(Aabb::EMPTY, Aabb::union)
}
