//! Building matrices and multiplying them.

use wide::f32x4;

use super::{Columns, Entries, Mat};
use crate::simd::isa::Lanes;
use crate::simd::isa::shuffle::spread;
use crate::simd::resize;

/// `left` has a column in each register, and `right` and the product have one in each quad.
#[inline(always)]
pub(crate) fn product<L: Lanes>(left: Columns<L>, right: [L; 4]) -> [L; 4] {
    each!(|register| left.mul(spread(right[register]))[0])
}

/// The top three rows of a product, with both bottom rows taken for (0, 0, 0, 1).
#[inline(always)]
pub(crate) fn affine_product<L: Lanes>(left: &Entries<L>, right: &Entries<L>) -> Entries<L> {
    Mat(each!(|col| if col < 3 {
        left.mul(right.xyz(col))
    } else {
        left.mul_point(right.xyz(col))
    }))
}

/// The same for one pair, held as [`product`] holds it.
#[inline(always)]
pub(crate) fn whole_affine_product<L: Lanes>(left: Columns<L>, right: [L; 4]) -> [L; 4] {
    let [origin] = left.0[3];
    each!(|register| {
        let [linear] = left.mul::<3>(resize(spread(right[register])));
        // Adding -0 changes no bit of an axis.
        let addend = inlined!(|quad| if (register * L::QUADS + quad) % 4 == 3 {
            origin.quad(quad)
        } else {
            f32x4::splat(-0.0)
        });
        linear + L::from_quads(origin.cpu(), addend)
    })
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
