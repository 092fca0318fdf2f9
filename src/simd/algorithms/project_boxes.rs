//! The box around a box in normalised device coordinates.

use super::volumes::{Corners, is_empty};
use super::{Entries, dot, size};
use crate::Mat4;
use crate::margins::{SLACK, TINY};
use crate::simd::isa::{Cpu, Lanes};

#[inline(always)]
pub(crate) fn project_boxes<L: Lanes>(
    cpu: Cpu<L>,
    mvp: &Mat4,
) -> impl Fn(Corners<L>) -> Corners<L> {
    let mvp = Entries::splat(cpu, mvp);
    let sizes: [[L; 4]; 4] = each!(|row| each!(|col| mvp.0[col][row].abs()));
    inlined!(|sides: Corners<L>| {
        // How far rounding can move each clip coordinate of a point in the box.
        let farthest: [L; 3] = each!(|axis| {
            let (min, max) = (sides[0][axis].times(0.5), sides[1][axis].times(0.5));
            (min + max).abs() + (max - min)
        });
        let errors: [L; 4] = each!(|row| {
            let [x, y, z, w] = sizes[row];
            (dot([x, y, z], farthest) + w).times(SLACK)
        });

        let w = corners(&mvp, 3, sides);
        let least_w = fold(w, inlined!(|(a, b)| L::min(a, b))) - errors[3];
        let scales: [[L; 4]; 2] = each!(|z| each!(|xy| w[z][xy].recip()));
        let ranges: [[L; 3]; 3] = each!(|row| {
            let clip = corners(&mvp, row, sides);
            let device = each!(|z| each!(|xy| clip[z][xy] * scales[z][xy]));
            let low = fold(device, inlined!(|(a, b)| L::min(a, b)));
            let high = fold(device, inlined!(|(a, b)| L::max(a, b)));
            let error = errors[row] + low.abs().max(high.abs()) * errors[3];
            let margin = (error * least_w.recip()).plus(TINY);
            [low - margin, high + margin, margin]
        });

        let (margins, empty) = (size(each!(|row| ranges[row][2])), is_empty(sides));
        let bounded = cpu.splat(f32::MIN_POSITIVE).le(least_w) & margins.le(cpu.splat(f32::MAX));
        let (keep, lowest) = (bounded & empty.not(), cpu.splat(f32::NEG_INFINITY));
        let low = empty.select(cpu.splat(f32::INFINITY), lowest);
        each!(|side| each!(|row| keep.select(ranges[row][side], low.times([1.0, -1.0][side]))))
    })
}

/// One clip coordinate of the eight corners, by z and then by x and y. They share their terms.
#[inline(always)]
fn corners<L: Lanes>(mvp: &Entries<L>, row: usize, sides: Corners<L>) -> [[L; 4]; 2] {
    let [x, y, z]: [[L; 2]; 3] = each!(|axis| each!(|side| mvp.0[axis][row] * sides[side][axis]));
    each!(|side| each!(|xy| x[xy % 2] + y[xy / 2] + (z[side] + mvp.0[3][row])))
}

#[inline(always)]
fn fold<L: Lanes>([low, high]: [[L; 4]; 2], pick: impl Fn((L, L)) -> L) -> L {
    let [a, b, c, d] = each!(|xy| pick((low[xy], high[xy])));
    pick((pick((a, b)), pick((c, d))))
}
