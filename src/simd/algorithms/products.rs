//! Building matrices and multiplying them.

use bytemuck::must_cast as cast;
use wide::f32x4;

use super::{Columns, dot};
use crate::simd::isa::Lanes;
use crate::simd::isa::shuffle::spread;
use crate::simd::resize;

/// `left` has a column in each register, and `right` and the product have one in each quad.
#[inline(always)]
pub(crate) fn product<L: Lanes>(left: Columns<L>, right: [L; 4]) -> [L; 4] {
    each!(|register| left.mul(spread(right[register]))[0])
}

/// The top three rows of a matrix in each lane.
pub(crate) type Affine<L> = [[L; 4]; 3];

/// One row of a product, with the bottom row of `right` taken for (0, 0, 0, 1).
#[inline(always)]
pub(crate) fn affine_row<L: Lanes>([x, y, z, origin]: [L; 4], right: &Affine<L>) -> [L; 4] {
    let linear: [L; 4] = each!(|col| dot([x, y, z], each!(|row| right[row][col])));
    [linear[0], linear[1], linear[2], linear[3] + origin]
}

/// The same for one pair of matrices: `left` and the product have a row in each quad.
#[inline(always)]
pub(crate) fn affine_product_by_rows<L: Lanes>(left: [L; 3], right: [f32x4; 3]) -> [L; 3] {
    let cpu = left[0].cpu();
    let right: [L; 3] = each!(|row| L::from_quads(cpu, inlined!(|_| right[row])));
    let origin = L::from_quads(cpu, inlined!(|_| cast([0, 0, 0, u32::MAX])));
    // Adding -0 changes no bit of an axis.
    let nothing = L::from_quads(cpu, inlined!(|_| f32x4::from_array([-0.0, -0.0, -0.0, 0.0])));
    each!(|i| dot(right, resize(spread(left[i]))) + (left[i] & origin | nothing))
}

/// The world matrix of a node, from its parent's.
#[inline(always)]
pub(crate) fn world<L: Lanes>(parent: Option<[L; 4]>, local: [L; 4]) -> [L; 4] {
    match parent {
        Some(parent) => product(Columns::of(parent), local),
        None => local,
    }
}

#[inline(always)]
pub(crate) fn compose<L: Lanes>(
    scale: [L; 3],
    [x, y, z, w]: [L; 4],
    translation: [L; 3],
) -> [[L; 4]; 4] {
    let (zero, one) = (x.cpu().splat(0.0), x.cpu().splat(1.0));
    let (x2, y2, z2) = (x + x, y + y, z + z);
    let axes = [
        [one - (y * y2 + z * z2), x * y2 + w * z2, x * z2 - w * y2, zero],
        [x * y2 - w * z2, one - (x * x2 + z * z2), y * z2 + w * x2, zero],
        [x * z2 + w * y2, y * z2 - w * x2, one - (x * x2 + y * y2), zero],
    ];
    let [a, b, c] = each!(|col| each!(|row| axes[col][row] * scale[col]));
    [a, b, c, [translation[0], translation[1], translation[2], one]]
}
