//! The six planes of a frustum, with each number across a register.

use crate::Frustum;
use crate::simd::few::quad;
use crate::simd::isa::{Baseline, Cpu, Lanes};
use crate::simd::math::dot;

/// A number for each side, in pairs of opposite ones.
pub(super) type Sides<T> = [[T; 2]; 3];

pub(super) trait Planes<L: Lanes> {
    fn get(&self, side: usize) -> [L; 4];

    /// Those of the `point` of each side. A side whose normal is the opposite of another's may ask for that
    /// one's instead, and then passes `true`.
    #[inline(always)]
    fn distances(&self, point: impl Fn((usize, bool)) -> [L; 3]) -> Sides<L> {
        each_side(inlined!(|side| distance(self.get(side), point((side, false)))))
    }
}

/// For a loop with one frustum, which keeps whole registers on the stack.
#[inline(always)]
pub(super) fn splat<L: Lanes>(cpu: Cpu<L>, frustum: &Frustum) -> Sides<[L; 4]> {
    each_side(inlined!(|side: usize| each!(|part| cpu.splat(frustum.padded(side)[part]))))
}

impl<L: Lanes> Planes<L> for Sides<[L; 4]> {
    #[inline(always)]
    fn get(&self, side: usize) -> [L; 4] {
        self.as_flattened()[side]
    }
}

/// For one volume, with a plane in each lane. Two registers hold them all, and stand for the sides in turn.
pub(super) struct Abreast<'a>(pub(super) &'a Frustum);

impl Planes<Baseline> for Abreast<'_> {
    #[inline(always)]
    fn get(&self, side: usize) -> [Baseline; 4] {
        each!(|part| quad::<4>(self.0.padded[part].as_chunks().0[side % 2]))
    }
}

#[inline(always)]
pub(super) fn distance<L: Lanes>([x, y, z, offset]: [L; 4], point: [L; 3]) -> L {
    dot([x, y, z], point) + offset
}

#[inline(always)]
pub(super) fn each_side<T: Copy>(of_side: impl Fn(usize) -> T) -> Sides<T> {
    each!(|pair| each!(|side| of_side(2 * pair + side)))
}

/// The least of a number for each side.
#[inline(always)]
pub(super) fn least_of<L: Lanes>(of_side: impl Fn(usize) -> L) -> L {
    let [a, b, c] = each!(|pair| of_side(2 * pair).min(of_side(2 * pair + 1)));
    a.min(b).min(c)
}

/// The corner of a box that is farthest inside each plane, by axis and side. That is the axis itself for the
/// maximum, and four more for the minimum.
pub(super) type Inmost = [[u32; 8]; 3];

#[inline(always)]
pub(super) fn inmost(frustum: &Frustum) -> Inmost {
    each!(|axis| {
        let corner =
            inlined!(|side: usize| axis as u32 + 4 * (frustum.padded[axis][side].to_bits() >> 31));
        bytemuck::must_cast::<[[u32; 4]; 2], _>(each!(|half| each!(|side| corner(4 * half + side))))
    })
}
