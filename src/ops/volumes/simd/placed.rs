//! Boxes that are given by a centre and half extents, each under its own matrix.

use super::moved::{empty_or_unbounded, grown};
use super::{Bounds, Corners};
use crate::Aabb;
use crate::margins::SLACK;
use crate::ops::volumes::CenteredBoxes;
use crate::simd::access::{ColumnQuads, Deferred, Input, Output};
use crate::simd::drive::{Formula, drive};
use crate::simd::isa::{Cpu, Lanes};
use crate::simd::math::{Columns, Mat, abs};
use crate::unroll::resize;
use crate::view::InMemory;

pub(crate) fn place_boxes<L: Lanes>(
    cpu: Cpu<L>,
    models: InMemory<'_>,
    (centers, halves): CenteredBoxes<'_>,
    target: &mut [Aabb],
) {
    let input =
        Input::matrices(models).and(Input::vertices(&centers).and(Input::vertices(&halves)));
    let formula = inlined!(|(model, (center, half))| placed_box(model, center, half));
    drive(cpu, input, Output::records(target), |_| formula);
}

pub(crate) fn placed_bounds<L: Lanes>(
    cpu: Cpu<L>,
    models: InMemory<'_>,
    (centers, halves): CenteredBoxes<'_>,
) -> Aabb {
    let input =
        Input::matrices(models).and(Input::vertices(&centers).and(Input::vertices(&halves)));
    let formula = inlined!(|(model, (center, half))| placed_box(model, center, half));
    drive(cpu, input, Output::nothing(), inlined!(|cpu| Bounds::new(cpu, formula)))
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
    drive(cpu.at_most_8(), input.lazy(), Output::nothing(), prepare)
}

/// With a box in each lane.
#[inline(always)]
fn placed_box<L: Lanes>(model: [[L; 4]; 4], center: [L; 3], half: [L; 3]) -> Corners<L> {
    let [center, reach] = center_and_reach(&Mat(model), center, grown(center, abs(half)));
    let sides: [[L; 2]; 3] =
        each!(|axis| with_margins(center[axis] - reach[axis], center[axis] + reach[axis]));
    let placed = each!(|side| each!(|axis| sides[axis][side]));
    // A centre that overflowed, or a NaN, leaves no room between the sides.
    let [x, y, z] = each!(|axis| sides[axis][0].lt(sides[axis][1]));
    if (x & y & z).all() {
        placed
    } else {
        empty_or_unbounded(placed, resize(center), x.cpu().splat_bits(0))
    }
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

#[inline(always)]
fn with_margins<L: Lanes>(low: L, high: L) -> [L; 2] {
    let margin = inlined!(|side: L| side.abs().times(SLACK).plus(f32::MIN_POSITIVE));
    [low - margin(low), high + margin(high)]
}

/// The extremes of one box under a matrix in each quad, which needs no shuffle. The margins wait until
/// the end, since they keep the order of the sides.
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
        let ([min, max], mut all) = (with_margins(self.min, self.max), Aabb::EMPTY);
        unroll!(quad in 0..L::QUADS => {
            let [min, max, sum]: [[f32; 3]; 3] = each!(|i| resize([min, max, self.sum][i].quad(quad).to_array()));
            all = all.union(if sum.iter().all(|sum| sum.is_finite()) { Aabb { min, max } } else { Aabb::UNBOUNDED });
        });
        all
    }
}
