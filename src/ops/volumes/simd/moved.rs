//! Boxes and spheres under a matrix.

use crate::Mat4;
use crate::margins::{SLACK, TINY};
use crate::simd::few::{floats, quad, spread_xyz};
use crate::simd::isa::shuffle::transpose;
use crate::simd::isa::{BASELINE, Baseline, Lanes};
use crate::simd::math::{Entries, Mat, abs, dot, size};
use crate::unroll::resize;

/// The minimum and the maximum.
pub(crate) type Corners<L> = [[L; 3]; 2];

/// It asks for each `column` of the matrix only when it needs it, as the registers cannot hold all.
#[inline(always)]
pub(crate) fn moved_box<L: Lanes>(
    column: impl Fn(usize) -> [L; 4] + Copy,
    [min, max]: Corners<L>,
) -> Corners<L> {
    let empty = is_empty([min, max]);
    let center: [L; 3] = each!(|axis| min[axis].times(0.5) + max[axis].times(0.5));
    let half: [L; 3] = each!(|axis| max[axis].times(0.5) - min[axis].times(0.5));
    let grown = grown(center, half);

    // What a column adds to the centre and to the reach.
    let terms = inlined!(|col: usize| {
        let column = column(col);
        if col < 3 {
            [each!(|row| column[row] * center[col]), each!(|row| column[row].abs() * grown[col])]
        } else {
            [
                each!(|row| column[row]),
                each!(|row| column[row].abs().times(SLACK).plus(f32::MIN_POSITIVE)),
            ]
        }
    });
    let mut sums: [[L; 3]; 2] = terms(0);
    unroll!(col in 0..3 => {
        let next = terms(col + 1);
        sums = each!(|sum| each!(|row| sums[sum][row] + next[sum][row]));
    });
    let [center, reach] = sums;
    let moved =
        [each!(|axis| center[axis] - reach[axis]), each!(|axis| center[axis] + reach[axis])];

    // A centre that overflowed, or a NaN, leaves no room between the sides.
    let [x, y, z] = each!(|axis| moved[0][axis].lt(moved[1][axis]));
    if (empty.not() & x & y & z).all() { moved } else { empty_or_unbounded(moved, center, empty) }
}

/// Half extents that cover the rounding of every product with them, and with the centre.
#[inline(always)]
pub(super) fn grown<L: Lanes>(center: [L; 3], half: [L; 3]) -> [L; 3] {
    each!(|axis| grown_by_sizes(center[axis].abs(), half[axis]))
}

/// The same for a `center` that has lost its sign.
#[inline(always)]
pub(super) fn grown_by_sizes<L: Lanes>(center: L, half: L) -> L {
    (half + (half + center).times(SLACK)).plus(TINY)
}

/// Keeps empty boxes empty, and opens up each axis of which nothing is known.
#[inline(always)]
pub(super) fn empty_or_unbounded<L: Lanes>(
    [min, max]: Corners<L>,
    center: [L; 3],
    empty: L,
) -> Corners<L> {
    let (lowest, highest) =
        (empty.cpu().splat(f32::NEG_INFINITY), empty.cpu().splat(f32::INFINITY));
    // NaN unless the centre is finite. Taking a zero away changes no bit of a side.
    let poison: [L; 3] = each!(|axis| center[axis].abs().times(0.0));
    [
        each!(|axis| empty.select(highest, (min[axis] - poison[axis]).max(lowest))),
        each!(|axis| empty.select(lowest, (max[axis] - poison[axis]).min(highest))),
    ]
}

#[inline(always)]
pub(crate) fn moved_sphere<L: Lanes>(
    column: impl Fn(usize) -> [L; 4],
    stretch: impl Fn(&Entries<L>) -> L,
    [x, y, z, radius]: [L; 4],
) -> [L; 4] {
    let radius = radius.abs();
    let grown = (radius + (radius + size([x, y, z])).times(SLACK)).plus(TINY);
    let matrix = Mat(each!(|col| column(col)));
    let [x, y, z, _] = matrix.mul_point([x, y, z]);
    let margin = size(matrix.xyz(3)).times(SLACK).plus(f32::MIN_POSITIVE);
    [x, y, z, grown * stretch(&matrix) + margin]
}

#[inline(always)]
pub(crate) fn is_empty<L: Lanes>([min, max]: Corners<L>) -> L {
    max[0].lt(min[0]) | max[1].lt(min[1]) | max[2].lt(min[2])
}

/// At least the most that the matrix lengthens any vector: Gershgorin's bound on `MᵀM`.
#[inline(always)]
pub(super) fn greatest_stretch<L: Lanes>(matrix: &Entries<L>) -> L {
    // Dividing by the largest entry keeps the squares in range.
    // A NaN spoils all three sums below, so it does not matter whether this keeps it.
    let [x, y, z] = each!(|col| {
        let [x, y, z] = abs(matrix.xyz(col));
        x.max(y).max(z)
    });
    let largest = x.max(y).max(z.max(x.cpu().splat(f32::MIN_POSITIVE)));
    let axes: [[L; 3]; 3] = each!(|col| each!(|row| matrix.0[col][row] / largest));
    let [x, y, z] = each!(|row| size(each!(|col| dot(axes[row], axes[col]))));
    x.max(y).max(z).sqrt() * largest
}

/// [`greatest_stretch`] of one matrix, with a column in each lane.
#[inline(always)]
pub(super) fn stretch_in_quads(matrix: &Mat4) -> f32 {
    let most = inlined!(|[x, y, z]: [Baseline; 3]| x.max(y).max(z));
    let rows: [Baseline; 3] = resize(transpose(each!(|col| quad(matrix.cols[col.min(2)]))));
    let largest = most(spread_xyz(most(abs(rows)).max(BASELINE.splat(f32::MIN_POSITIVE))));
    let rows: [Baseline; 3] = each!(|row| rows[row] / largest);
    let sums = size(each!(|col| dot(rows, each!(|row| spread_xyz(rows[row])[col]))));
    floats::<1>(most(spread_xyz(sums)).sqrt() * largest)[0]
}
