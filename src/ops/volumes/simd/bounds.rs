//! The box around many points or boxes.

use super::Corners;
use crate::Aabb;
use crate::simd::drive::Formula;
use crate::simd::isa::shuffle::transpose;
use crate::simd::isa::{Cpu, Lanes};
use crate::unroll::resize;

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
        let min = extremes(self.min, inlined!(|[a, b]: [L; 2]| a.min(b)));
        Aabb { min, max: extremes(self.max, inlined!(|[a, b]: [L; 2]| a.max(b))) }
    }
}

/// Takes packed points as they lie. A lane meets the same axis in every block, so only the extremes are unpacked.
pub(super) struct OfPacked<L, T>(pub(super) Bounds<L, T>);

impl<L: Lanes, T: Fn([L; 3]) -> Corners<L>> Formula<[L; 3]> for OfPacked<L, T> {
    type Output = ();
    type Summary = Aabb;

    #[inline(always)]
    fn apply(&mut self, registers: [L; 3]) {
        self.0.apply(registers);
    }

    #[inline(always)]
    fn summary(self) -> Aabb {
        Bounds { min: L::unpack(self.0.min), max: L::unpack(self.0.max), ..self.0 }.summary()
    }
}

/// The `better` lane of each register. None holds a NaN.
#[inline(always)]
fn extremes<L: Lanes>(axes: [L; 3], better: impl Fn([L; 2]) -> L) -> [f32; 3] {
    let [a, b, c, d] = transpose(resize(axes));
    across_quads(better([better([a, b]), better([c, d])]), better)
}

/// Folds the xyz of all quads into one.
#[inline(always)]
pub(super) fn across_quads<L: Lanes>(quads: L, fold: impl Fn([L; 2]) -> L) -> [f32; 3] {
    let mut all = quads;
    for quad in 1..L::QUADS {
        all = fold([all, L::from_quads(all.cpu(), inlined!(|_| quads.quad(quad)))]);
    }
    // Adding zero turns -0 into 0, as a union does.
    resize(all.plus(0.0).quad(0).to_array())
}
