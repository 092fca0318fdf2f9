//! Boxes that are given by a centre and half extents, each under its own matrix.
//!
//! Where the columns and the boxes lie as quads, a box goes in each quad, which needs no transpose.

use super::bounds::across_quads;
use super::moved::{empty_or_unbounded, grown, grown_by_sizes};
use super::{Bounds, Corners};
use crate::Aabb;
use crate::margins::SLACK;
use crate::ops::volumes::CenteredBoxes;
use crate::simd::access::{AnyLayout, ColumnQuads, Deferred, Input, Output, Store, XyzQuads};
use crate::simd::drive::{Formula, drive, staggered};
use crate::simd::few::{all_xyz, between, quad};
use crate::simd::isa::memory::XYZ;
use crate::simd::isa::shuffle::spread;
use crate::simd::isa::{BASELINE, Baseline, Cpu, Lanes};
use crate::simd::math::{Columns, Mat, abs};
use crate::simd::rare::is_zero;
use crate::unroll::resize;
use crate::view::InMemory;

pub(crate) fn place_boxes<L: Lanes>(
    cpu: Cpu<L>,
    models: InMemory<'_>,
    (centers, halves): CenteredBoxes<'_>,
    target: &mut [Aabb],
) {
    if let Some(objects) = QuadObjects::of::<L>(models, (centers, halves)) {
        return cpu.enter(inlined!(|| {
            let margins = inlined!(|[low, high]: [L; 2]| with_margins(low, high));
            let output = Output::records(target).box_quads();
            objects.others(cpu, output, inlined!(|block| placed_quads(block)), margins);
            let [low, high] = objects.last();
            target[objects.boxes.len()] = between(with_margins(low, high));
        }));
    }
    let boxes = Input::vertices(&centers).and(Input::vertices(&halves));
    let formula = inlined!(|((center, half), model)| {
        let (_, [low, high]) = placed_box(model, center, half);
        let sides: [[L; 2]; 3] = each!(|axis| with_margins(low[axis], high[axis]));
        each!(|side| each!(|axis| sides[axis][side]))
    });
    drive(cpu, boxes.and(Input::matrices(models).lazy()), Output::records(target), |_| formula);
}

pub(crate) fn placed_bounds<L: Lanes>(
    cpu: Cpu<L>,
    models: InMemory<'_>,
    (centers, halves): CenteredBoxes<'_>,
) -> Aabb {
    if let Some(objects) = QuadObjects::of::<L>(models, (centers, halves)) {
        let all = cpu.enter(inlined!(|| {
            let mut union = Union::new(cpu, inlined!(|block| placed_quads(block)));
            let last = objects.last();
            union.add(each!(|side| L::from_quads(cpu, inlined!(|_| last[side].quad(0)))));
            objects.others(cpu, Output::nothing(), union, |()| ())
        }));
        if all != Aabb::UNBOUNDED {
            return widened(all);
        }
    }
    let boxes = Input::vertices(&centers).and(Input::vertices(&halves));
    let formula = inlined!(|((center, half), model)| {
        let (center, placed @ [low, high]) = placed_box::<L>(model, center, half);
        // A centre that overflowed, or a NaN, leaves a width of NaN.
        let [x, y, z]: [L; 3] = each!(|axis| high[axis] - low[axis]);
        let (widths, zero) = (x + y + z, x.cpu().splat(0.0));
        if zero.le(widths).all() { placed } else { empty_or_unbounded(placed, center, zero) }
    });
    let input = boxes.and(Input::matrices(models).lazy());
    widened(drive(cpu, input, Output::nothing(), inlined!(|cpu| Bounds::new(cpu, formula))))
}

/// Returns everything if the matrices do not lie by columns, or a side is not finite.
pub(crate) fn try_bounds_of_one_box<L: Lanes>(
    cpu: Cpu<L>,
    models: InMemory<'_>,
    center: &[f32; 3],
    half: &[f32; 3],
) -> Aabb {
    let Some(input) = Input::matrices(models).column_quads() else { return Aabb::UNBOUNDED };
    let prepare = inlined!(|cpu: Cpu<L::AtMost8>| {
        let center = each!(|axis| cpu.splat(center[axis]));
        let grown = grown(center, each!(|axis| cpu.splat(half[axis].abs())));
        Union::new(cpu, inlined!(|columns| corner_quads(columns, center, grown)))
    });
    widened(drive(cpu.at_most_8(), input, Output::nothing(), prepare))
}

/// Objects that load as quads. The last box does not, since nothing may be read after it.
#[derive(Clone, Copy)]
struct QuadObjects<'a> {
    models: Input<'a, ColumnQuads>,
    boxes: Input<'a, (XyzQuads, XyzQuads)>,
    last_box: (Baseline, Baseline),
}

impl<'a> QuadObjects<'a> {
    /// `None` unless they lie so, with a block of `L` before the last.
    #[inline(always)]
    fn of<L: Lanes>(models: InMemory<'a>, (centers, halves): CenteredBoxes<'a>) -> Option<Self> {
        let boxes =
            Input::vertices(&centers).xyz_quads()?.and(Input::vertices(&halves).xyz_quads()?);
        let last = Some(boxes.len()).filter(|&last| last >= L::QUADS)?;
        let last_box = (quad(centers.at(last)), quad(halves.at(last)));
        Some(Self { models: Input::matrices(models).column_quads()?, boxes, last_box })
    }

    /// Takes all but the last through the `formula`, and through what comes `after` it.
    #[inline(always)]
    fn others<L: Lanes, O: Store<L>, F: Formula<Objects<L>, Output = O::Block>>(
        self,
        cpu: Cpu<L>,
        output: Output<'_, O>,
        formula: F,
        after: impl Fn(O::Block) -> O::Block,
    ) -> F::Summary {
        let grow = inlined!(|boxes| grown_quads(boxes));
        staggered(cpu, (self.models, self.boxes), output, grow, formula, after)
    }

    /// Its corners, with no margins yet.
    #[inline(always)]
    fn last(self) -> [Baseline; 2] {
        placed_quads((self.models.block(BASELINE, self.boxes.len()), grown_quads(self.last_box)))
    }
}

/// The columns of a matrix in each quad, with a centre and half extents that are [grown](grown_quads).
type Objects<L> = ([L; 4], (L, L));

#[inline(always)]
pub(super) fn grown_quads<L: Lanes>((center, half): (L, L)) -> (L, L) {
    // Taking the sizes clears the fourth lanes too. An integer there would be a slow subnormal.
    let sizes = L::from_quads(center.cpu(), inlined!(|_| XYZ)).abs();
    (center, grown_by_sizes(center & sizes, half & sizes))
}

/// The corners of a box in each quad, with no margins yet.
#[inline(always)]
pub(super) fn placed_quads<L: Lanes>((columns, (center, grown)): Objects<L>) -> [L; 2] {
    corner_quads(columns, resize(spread(center)), resize(spread(grown)))
}

#[inline(always)]
fn corner_quads<L: Lanes>(columns: [L; 4], center: [L; 3], half: [L; 3]) -> [L; 2] {
    let [[center], [reach]] = center_and_reach(&Columns::of(columns), center, half);
    [center - reach, center + reach]
}

/// The centre and the corners of a box in each lane, with no margins yet.
#[inline(always)]
fn placed_box<L: Lanes>(
    model: Deferred<AnyLayout, L>,
    center: [L; 3],
    half: [L; 3],
) -> ([L; 3], Corners<L>) {
    let grown = grown(center, abs(half));
    let [center, reach] = center_and_reach(&Mat(model.load()), center, grown);
    let corners =
        [each!(|axis| center[axis] - reach[axis]), each!(|axis| center[axis] + reach[axis])];
    (resize(center), corners)
}

#[inline(always)]
pub(super) fn center_and_reach<L: Lanes, const R: usize>(
    model: &Mat<L, R>,
    center: [L; 3],
    half: [L; 3],
) -> [[L; R]; 2] {
    let sizes: Mat<L, R> = Mat(each!(|col| each!(|row| model.0[col][row].abs())));
    [model.mul_point(center), sizes.mul(half)]
}

/// A side that has overflowed the wrong way becomes NaN, and every NaN opens its side up.
#[inline(always)]
pub(super) fn with_margins<L: Lanes>(low: L, high: L) -> [L; 2] {
    // Fusing changes no bit: the product is exact unless it is subnormal, and the sum then rounds as it would.
    let [slack, least] = [low.cpu().splat(SLACK), low.cpu().splat(f32::MIN_POSITIVE)];
    let margin = inlined!(|side: L| side.abs().mul_add_roughly(slack, least));
    let [lowest, highest] = [low.cpu().splat(f32::NEG_INFINITY), low.cpu().splat(f32::INFINITY)];
    [(low - margin(low)).greater(lowest), (high + margin(high)).lesser(highest)]
}

/// Gives a union its margins. They can wait until the end, since they keep the order of the sides.
fn widened(all: Aabb) -> Aabb {
    if all.is_empty() {
        return all;
    }
    between(with_margins(quad(all.min), quad(all.max)))
}

/// The extremes of the boxes that `corners` gives, with one in each quad. It gives up, and returns
/// everything, if a side is not finite.
pub(super) struct Union<L, C> {
    corners: C,
    min: L,
    max: L,
    /// Of all low sides. It shows a NaN, after which `min` and `max` hold anything.
    sum: L,
}

impl<L: Lanes, C> Union<L, C> {
    #[inline(always)]
    pub(super) fn new<I>(cpu: Cpu<L>, corners: C) -> Self
    where
        C: Fn(I) -> [L; 2],
    {
        let (min, max) = (cpu.splat(f32::INFINITY), cpu.splat(f32::NEG_INFINITY));
        Self { corners, min, max, sum: cpu.splat(0.0) }
    }

    #[inline(always)]
    fn add(&mut self, [low, high]: [L; 2]) {
        (self.min, self.max) = (self.min.lesser(low), self.max.greater(high));
        self.sum = self.sum + low;
    }
}

impl<C> Union<Baseline, C> {
    /// With its margins, or `None` if it gives up.
    #[inline(always)]
    pub(super) fn widened(self) -> Option<Aabb> {
        all_xyz(is_zero(self.sum.times(0.0))).then_some(between(with_margins(self.min, self.max)))
    }
}

impl<L: Lanes, I, C: Fn(I) -> [L; 2]> Formula<I> for Union<L, C> {
    type Output = ();
    type Summary = Aabb;

    #[inline(always)]
    fn apply(&mut self, block: I) {
        self.add((self.corners)(block));
    }

    #[inline(always)]
    fn summary(self) -> Aabb {
        let [min, max] = [
            across_quads(self.min, inlined!(|[a, b]: [L; 2]| a.min(b))),
            across_quads(self.max, inlined!(|[a, b]: [L; 2]| a.max(b))),
        ];
        let is_finite =
            across_quads(self.sum.times(0.0), inlined!(|[a, b]: [L; 2]| a + b)) == [0.0; 3];
        if is_finite { Aabb { min, max } } else { Aabb::UNBOUNDED }
    }
}
