//! Calls that are over sooner than a back end is reached. They take one element at a time, in a quad of the
//! baseline's lanes, and are inlined in the caller, where the kinds of their views are constants.

use wide::f32x4;

use super::isa::memory::{XYZ, opaque_index};
use super::isa::shuffle::{pick, spread};
use super::isa::{BASELINE, Baseline, Lanes};
use crate::Aabb;
use crate::unroll::resize;

/// The indices below `len`, or `None` if that is `long` enough for a back end.
#[inline(always)]
pub(crate) fn few(len: usize, long: usize) -> Option<Few> {
    (len < long).then_some(Few::all(len))
}

/// A range that the compiler neither unrolls nor vectorises, as it would for every caller.
pub(crate) struct Few {
    next: usize,
    len: usize,
}

impl Few {
    #[inline(always)]
    pub(crate) fn all(len: usize) -> Self {
        Self { next: 0, len }
    }
}

impl Iterator for Few {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let index = Some(self.next).filter(|&index| index < self.len)?;
        took!("one by one");
        self.next = opaque_index(index + 1);
        Some(index)
    }
}

/// Of fewer than four floats, the last is repeated.
#[inline(always)]
pub(crate) fn quad<const N: usize>(floats: [f32; N]) -> Baseline {
    Baseline::from_quads(BASELINE, |_| f32x4::from_array(resize(floats)))
}

/// Undoes [`quad`].
#[inline(always)]
pub(crate) fn floats<const N: usize>(quad: Baseline) -> [f32; N] {
    resize(quad.quad(0).to_array())
}

#[inline(always)]
pub(crate) fn with_w(xyz: Baseline, w: f32) -> Baseline {
    xyz & quad(XYZ.to_array()) | quad([0.0, 0.0, 0.0, w])
}

/// Each float across a register.
#[inline(always)]
pub(crate) fn splats<const N: usize>(floats: [f32; N]) -> [Baseline; N] {
    each!(|i| BASELINE.splat(floats[i]))
}

/// The x, y and z of a quad, each across a register.
#[inline(always)]
pub(crate) fn spread_xyz(quad: Baseline) -> [Baseline; 3] {
    resize(spread(quad))
}

/// The first `N` lanes, added in the order of a dot product.
#[inline(always)]
pub(crate) fn sum<const N: usize>(terms: Baseline) -> f32 {
    let terms: [f32; N] = floats(terms);
    terms[1..].iter().fold(terms[0], |sum, term| sum + term)
}

/// Whether a mask holds for x, y and z.
#[inline(always)]
pub(crate) fn all_xyz(mask: Baseline) -> bool {
    mask.clear_bits() & 0b111 == 0
}

/// The minimum and the maximum, with any coordinate after each.
#[inline(always)]
pub(crate) fn corners(&Aabb { min, max }: &Aabb) -> [Baseline; 2] {
    let last_four = quad([min[2], max[0], max[1], max[2]]);
    [quad([min[0], min[1], min[2], max[0]]), last_four.shuffle::<{ pick(1, 2, 3, 3) }>(last_four)]
}

/// Undoes [`corners`].
#[inline(always)]
pub(crate) fn between([min, max]: [Baseline; 2]) -> Aabb {
    Aabb { min: floats(min), max: floats(max) }
}
