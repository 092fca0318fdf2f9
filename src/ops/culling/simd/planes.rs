//! The six planes of a frustum, with each number across a register.

use wide::f32x4;

use crate::Frustum;
use crate::simd::isa::{Cpu, Lanes};
use crate::simd::math::dot;

/// A number for each side, in pairs of opposite ones.
pub(super) type Sides<T> = [[T; 2]; 3];

pub(super) trait Planes<L: Lanes> {
    fn get(&self, side: usize) -> [L; 4];

    #[inline(always)]
    fn distances(&self, point: [L; 3]) -> Sides<L> {
        each_side(inlined!(|side| distance(self.get(side), point)))
    }
}

/// For a loop with one frustum, which keeps whole registers on the stack.
#[inline(always)]
pub(super) fn splat<L: Lanes>(cpu: Cpu<L>, frustum: &Frustum) -> Sides<[L; 4]> {
    each_side(inlined!(|side: usize| each!(|part| cpu.splat(frustum.padded[side][part]))))
}

impl<L: Lanes> Planes<L> for Sides<[L; 4]> {
    #[inline(always)]
    fn get(&self, side: usize) -> [L; 4] {
        self.as_flattened()[side]
    }
}

/// One of many frusta, with each number across a quad. That takes less room than wide registers would,
/// and spares SSE a shuffle for each load.
#[derive(Clone, Copy, Default)]
pub(super) struct View {
    planes: [[f32x4; 4]; 6],
    /// Whether opposite planes have opposite normals, as those of a shadow cascade do.
    is_box: bool,
    /// Its bit of a mask.
    pub(super) bit: u32,
}

impl View {
    pub(super) fn new(Frustum { padded, .. }: &Frustum, number: usize) -> Self {
        let is_box =
            padded.as_chunks().0.iter().all(|[a, b]| (0..3).all(|axis| a[axis] == -b[axis]));
        Self { planes: padded.map(|plane| plane.map(f32x4::splat)), is_box, bit: 1 << number }
    }
}

impl<L: Lanes> Planes<L> for (Cpu<L>, &View) {
    #[inline(always)]
    fn get(&self, side: usize) -> [L; 4] {
        let (cpu, view) = *self;
        each!(|part| {
            let quad: &f32x4 = &view.planes[side][part];
            if L::QUADS == 1 {
                L::from_quads(cpu, inlined!(|_| *quad))
            } else {
                cpu.splat(quad.as_array()[0])
            }
        })
    }

    #[inline(always)]
    fn distances(&self, point: [L; 3]) -> Sides<L> {
        if !self.1.is_box {
            return each_side(inlined!(|side| distance(self.get(side), point)));
        }
        each!(|pair| {
            let ([x, y, z, offset], [.., opposite]) = (self.get(2 * pair), self.get(2 * pair + 1));
            let along = dot([x, y, z], point);
            [along + offset, opposite - along]
        })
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
