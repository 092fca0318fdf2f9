//! Boxes that are given by a centre and half extents, each under its own matrix.

use wide::f32x4;

use super::moved::{empty_or_unbounded, grown};
use super::{Bounds, Corners};
use crate::Aabb;
use crate::margins::SLACK;
use crate::ops::volumes::CenteredBoxes;
use crate::simd::access::{AnyLayout, ColumnQuads, Deferred, Input, Output};
use crate::simd::drive::{Formula, drive};
use crate::simd::isa::{BASELINE, Baseline, Cpu, Lanes};
use crate::simd::math::{Columns, Mat, abs};
use crate::unroll::resize;
use crate::view::InMemory;

pub(crate) fn place_boxes<L: Lanes>(
    cpu: Cpu<L>,
    models: InMemory<'_>,
    (centers, halves): CenteredBoxes<'_>,
    target: &mut [Aabb],
) {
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
    center: [f32; 3],
    half: [f32; 3],
) -> Aabb {
    let Some(input) = Input::matrices(models).column_quads() else { return Aabb::UNBOUNDED };
    let prepare = inlined!(|cpu: Cpu<L::AtMost8>| {
        let center = each!(|axis| cpu.splat(center[axis]));
        let (min, max) = (cpu.splat(f32::INFINITY), cpu.splat(f32::NEG_INFINITY));
        let grown = grown(center, each!(|axis| cpu.splat(half[axis].abs())));
        OneBox { center, grown, min, max, sum: cpu.splat(0.0) }
    });
    widened(drive(cpu.at_most_8(), input.lazy(), Output::nothing(), prepare))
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
fn center_and_reach<L: Lanes, const R: usize>(
    model: &Mat<L, R>,
    center: [L; 3],
    half: [L; 3],
) -> [[L; R]; 2] {
    let sizes: Mat<L, R> = Mat(each!(|col| each!(|row| model.0[col][row].abs())));
    [model.mul_point(center), sizes.mul(half)]
}

/// A side that has overflowed the wrong way becomes NaN, and every NaN opens its side up.
#[inline(always)]
fn with_margins<L: Lanes>(low: L, high: L) -> [L; 2] {
    let margin = inlined!(|side: L| side.abs().times(SLACK).plus(f32::MIN_POSITIVE));
    let [lowest, highest] = [low.cpu().splat(f32::NEG_INFINITY), low.cpu().splat(f32::INFINITY)];
    [(low - margin(low)).max(lowest), (high + margin(high)).min(highest)]
}

/// Gives a union its margins. They can wait until the end, since they keep the order of the sides.
fn widened(all: Aabb) -> Aabb {
    if all.is_empty() {
        return all;
    }
    let quad = |side| Baseline::from_quads(BASELINE, |_| f32x4::from_array(resize(side)));
    let [min, max] = with_margins(quad(all.min), quad(all.max));
    Aabb { min: resize(min.quad(0).to_array()), max: resize(max.quad(0).to_array()) }
}

/// The extremes of one box under a matrix in each quad, which needs no shuffle.
struct OneBox<L> {
    center: [L; 3],
    grown: [L; 3],
    min: L,
    max: L,
    /// Of all low sides. It shows a NaN, which `min` and `max` lose.
    sum: L,
}

impl<L: Lanes> Formula<Deferred<ColumnQuads, L>> for OneBox<L> {
    type Output = ();
    type Summary = Aabb;

    #[inline(always)]
    fn apply(&mut self, models: Deferred<ColumnQuads, L>) {
        models.for_each(inlined!(|model| {
            let [[center], [reach]] =
                center_and_reach(&Columns::of(model), self.center, self.grown);
            let (low, high) = (center - reach, center + reach);
            (self.min, self.max, self.sum) =
                (self.min.min(low), self.max.max(high), self.sum + low);
        }));
    }

    #[inline(always)]
    fn summary(self) -> Aabb {
        let mut all = Aabb::EMPTY;
        unroll!(quad in 0..L::QUADS => {
            let [min, max, sum]: [[f32; 3]; 3] = each!(|i| resize([self.min, self.max, self.sum][i].quad(quad).to_array()));
            all = all.union(if sum.iter().all(|sum| sum.is_finite()) { Aabb { min, max } } else { Aabb::UNBOUNDED });
        });
        all
    }
}
