//! The box around a box in normalised device coordinates.

use super::{Corners, is_empty};
use crate::margins::{CLIP_ERROR, SLACK, TINY, clip_error_rates};
use crate::ops::volumes::clipped::{Clipper, near_plane};
use crate::simd::few;
use crate::simd::isa::shuffle::spread;
use crate::simd::isa::{BASELINE, Baseline, Cpu, Lanes};
use crate::simd::math::{Columns, Entries, Mat};
use crate::simd::rare::redo_singly;
use crate::{Aabb, Convention, Mat4};

#[inline(always)]
pub(crate) fn projected_box<L: Lanes>(
    cpu: Cpu<L>,
    mvp: &Mat4,
) -> impl Fn(Corners<L>) -> Corners<L> {
    let rates = clip_error_rates(mvp);
    let rates: [[L; 2]; 4] = each!(|row| each!(|part| cpu.splat(rates[row][part])));
    let mvp = Entries::splat(cpu, mvp);
    inlined!(|sides: Corners<L>| {
        let [min, max] = sides;
        let [x, y, z] = each!(|axis| largest(min[axis], max[axis]));
        let errors: [L; 4] = each!(|row| rates[row][0] * (x + y + z) + rates[row][1]);
        let [x, y, z] = each!(|axis| min[axis].le(max[axis]));
        let fits = ((errors[0] + errors[1]) + (errors[2] + errors[3])).le(cpu.splat(CLIP_ERROR));

        let w = corners(&mvp, 3, sides);
        let least_w = fold(w, inlined!(|(a, b)| L::min(a, b))) - errors[3];
        let bounded = x & y & z & fits & cpu.splat(f32::MIN_POSITIVE).le(least_w);
        let scales: [[L; 4]; 2] = each!(|z| each!(|xy| w[z][xy].recip()));
        let ranges: [[L; 2]; 3] = each!(|row| {
            let clip = corners(&mvp, row, sides);
            let device = each!(|z| each!(|xy| clip[z][xy] * scales[z][xy]));
            let low = fold(device, inlined!(|(a, b)| L::min(a, b)));
            let high = fold(device, inlined!(|(a, b)| L::max(a, b)));
            let error = errors[row] + largest(low, high) * errors[3];
            let margin = (error * least_w.recip()).plus(TINY);
            [low - margin, high + margin]
        });

        // An overflow in the divide leaves NaN.
        let [x, y, z] = each!(|row| ranges[row][0].le(ranges[row][1]));
        let bounded = bounded & x & y & z;
        if bounded.all() {
            return each!(|side| each!(|row| ranges[row][side]));
        }
        let low = is_empty(sides).select(cpu.splat(f32::INFINITY), cpu.splat(f32::NEG_INFINITY));
        each!(|side| each!(|row| bounded.select(ranges[row][side], low.times([1.0, -1.0][side]))))
    })
}

/// The same for the part of a box that is beyond the near plane.
#[inline(always)]
pub(super) fn clipped_box<L: Lanes>(
    cpu: Cpu<L>,
    mvp: &Mat4,
    convention: Convention,
    clipper: &Clipper,
) -> impl Fn(Corners<L>) -> Corners<L> {
    let (project, near, [of_z, of_w]) =
        (projected_box(cpu, mvp), cpu.splat(convention.near_depth()), near_plane(convention));
    let plane: [L; 4] = each!(|col| cpu.splat(of_z * mvp.cols[col][2] + of_w * mvp.cols[col][3]));
    // Four times what `clipper` allows for rounding, so that it would agree with what is settled here.
    let [.., z_rates, w_rates] = clip_error_rates(mvp);
    let [rate, least] = each!(|part| cpu.splat(4.0 * (z_rates[part] + w_rates[part] + TINY)));
    inlined!(|sides: Corners<L>| {
        let ([min, max], whole) = (sides, project(sides));
        let is_beyond =
            if convention.is_reversed_z() { whole[1][2].le(near) } else { near.le(whole[0][2]) };
        if is_beyond.all() {
            return whole;
        }
        let [x, y, z] = each!(|axis| largest(min[axis], max[axis]));
        let error = rate * (x + y + z) + least;
        let [x, y, z] = each!(|axis| (plane[axis] * min[axis]).max(plane[axis] * max[axis]));
        let is_before =
            (x + y + z + plane[3] + error).lt(cpu.splat(0.0)) & error.le(cpu.splat(CLIP_ERROR));
        let [x, y, z] = each!(|axis| min[axis].le(max[axis]));
        let empty = [cpu.splat(f32::INFINITY), cpu.splat(f32::NEG_INFINITY)];
        let quick = each!(|side| each!(|axis| is_beyond.select(whole[side][axis], empty[side])));
        redo_singly(is_beyond | is_before & x & y & z, quick, sides, |[min, max]| {
            let Aabb { min, max } = clipper.project(&Aabb { min, max });
            [min, max]
        })
    })
}

/// The greatest size of a number from `low` to `high`.
#[inline(always)]
fn largest<L: Lanes>(low: L, high: L) -> L {
    low.abs().max(high)
}

/// One clip coordinate of the eight corners, by z and then by x and y. They share their terms.
#[inline(always)]
fn corners<L: Lanes, const R: usize>(
    mvp: &Mat<L, R>,
    row: usize,
    sides: Corners<L>,
) -> [[L; 4]; 2] {
    let [x, y, z]: [[L; 2]; 3] = each!(|axis| each!(|side| mvp.0[axis][row] * sides[side][axis]));
    each!(|side| each!(|xy| x[xy % 2] + y[xy / 2] + (z[side] + mvp.0[3][row])))
}

#[inline(always)]
fn fold<L: Lanes>([low, high]: [[L; 4]; 2], pick: impl Fn((L, L)) -> L) -> L {
    let [a, b, c, d] = each!(|xy| pick((low[xy], high[xy])));
    pick((pick((a, b)), pick((c, d))))
}

/// [`projected_box`] for one box, with a corner in each register.
#[inline(always)]
pub(super) fn projected_in_quads(mvp: &Mat4, aabb: &Aabb) -> Aabb {
    let ([min, max], mvp) = (few::corners(aabb), Columns::splat(BASELINE, mvp));
    // As `clip_error_rates` has them.
    let [x, y, z, least] = each!(|col| mvp.0[col][0].abs().times(SLACK));
    let rates = x.max(y).max(z) + (x + y + z).times(0.0);
    let errors = rates.times(few::sum::<3>(largest(min, max))) + least;

    let clip = corners(&mvp, 0, [few::spread_xyz(min), few::spread_xyz(max)]);
    let device = each!(|z| each!(|xy| clip[z][xy] * spread(clip[z][xy])[3].recip()));
    let low = fold(device, inlined!(|(a, b)| Baseline::min(a, b)));
    let high = fold(device, inlined!(|(a, b)| Baseline::max(a, b)));
    let least_w = spread(fold(clip, inlined!(|(a, b)| Baseline::min(a, b))) - errors)[3];
    let margin = ((errors + largest(low, high) * spread(errors)[3]) * least_w.recip()).plus(TINY);
    let (low, high) = (low - margin, high + margin);

    let [x, y, z, w] = few::floats(errors);
    let is_proper = min.le(max) & low.le(high) & BASELINE.splat(f32::MIN_POSITIVE).le(least_w);
    match few::all_xyz(is_proper) && (x + y) + (z + w) <= CLIP_ERROR {
        true => few::between([low, high]),
        false if max.lt(min).mask_bits() & 0b111 != 0 => Aabb::EMPTY,
        false => Aabb::UNBOUNDED,
    }
}
