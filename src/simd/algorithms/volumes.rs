//! Boxes and spheres under a matrix.

use super::{Entries, abs, dot, size};
use crate::margins::{SLACK, TINY};
use crate::simd::isa::Lanes;

/// The minimum and the maximum.
pub(super) type Corners<L> = [[L; 3]; 2];

#[inline(always)]
pub(crate) fn boxes<L: Lanes>(matrix: Entries<L>) -> impl Fn(Corners<L>) -> Corners<L> {
    let sizes: [[L; 3]; 3] = each!(|row| abs(each!(|col| matrix.0[col][row])));
    let margin: [L; 3] = each!(|row| matrix.0[3][row].abs().times(SLACK).plus(f32::MIN_POSITIVE));
    inlined!(|[min, max]: Corners<L>| {
        let center = each!(|axis| min[axis].times(0.5) + max[axis].times(0.5));
        let half: [L; 3] = each!(|axis| max[axis].times(0.5) - min[axis].times(0.5));
        let grown =
            each!(|axis| (half[axis] + (half[axis] + abs(center)[axis]).times(SLACK)).plus(TINY));
        let reach: [L; 3] = each!(|row| dot(sizes[row], grown) + margin[row]);
        let center = matrix.mul_point(center);
        let moved =
            [each!(|axis| center[axis] - reach[axis]), each!(|axis| center[axis] + reach[axis])];

        // A centre that overflowed, or a NaN, leaves no room between the sides.
        let [x, y, z] = each!(|axis| moved[0][axis].lt(moved[1][axis]));
        let empty = is_empty([min, max]);
        if (empty.not() & x & y & z).all() { moved } else { mend(moved, center, empty) }
    })
}

/// Keeps empty boxes empty, and opens up each axis of which nothing is known.
#[inline(always)]
fn mend<L: Lanes>([min, max]: Corners<L>, center: [L; 4], empty: L) -> Corners<L> {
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
pub(crate) fn spheres<L: Lanes>(matrix: Entries<L>) -> impl Fn([L; 4]) -> [L; 4] {
    let stretch = greatest_stretch(&matrix);
    let margin = size(matrix.xyz(3)).times(SLACK).plus(f32::MIN_POSITIVE);
    inlined!(|[x, y, z, radius]: [L; 4]| {
        let radius = radius.abs();
        let grown = (radius + (radius + size([x, y, z])).times(SLACK)).plus(TINY);
        let [x, y, z, _] = matrix.mul_point([x, y, z]);
        [x, y, z, grown * stretch + margin]
    })
}

#[inline(always)]
pub(super) fn is_empty<L: Lanes>([min, max]: Corners<L>) -> L {
    max[0].lt(min[0]) | max[1].lt(min[1]) | max[2].lt(min[2])
}

/// At least the most that the matrix lengthens any vector: Gershgorin's bound on `MᵀM`.
#[inline(always)]
fn greatest_stretch<L: Lanes>(matrix: &Entries<L>) -> L {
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
