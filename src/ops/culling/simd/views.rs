//! Culling for many frusta in one pass.

use wide::f32x4;

use super::planes::{Inmost, Planes, Sides, distance, each_side, inmost};
use crate::Frustum;
use crate::ops::culling::MOST_VIEWS;
use crate::simd::access::{Input, Load, Output, StageIn};
use crate::simd::drive::drive;
use crate::simd::isa::{Cpu, Lanes};
use crate::simd::math::dot;

/// What all views share of the objects of a block.
pub(super) trait Volume<L> {
    fn is_outside(&self, view: &View) -> L;
}

/// Panics if there are too many views.
#[inline(never)]
pub(super) fn in_views<L: Lanes, A: Load<L> + StageIn, V: Volume<L>>(
    cpu: Cpu<L>,
    frusta: &[Frustum],
    input: Input<'_, A>,
    volume: impl Fn(A::Block) -> V + Copy,
    masks: &mut [u32],
) {
    let mut room = room!(MOST_VIEWS * size_of::<View>());
    let views = room.filled(frusta.len(), View::default());
    for (number, (view, frustum)) in views.iter_mut().zip(frusta).enumerate() {
        view.set(frustum, number);
    }
    let views = &*views;
    let formula = inlined!(|block| {
        let (volume, mut mask) = (volume(block), cpu.splat_bits(0));
        for view in views {
            mask = mask | volume.is_outside(view).not() & cpu.splat_bits(view.bit);
        }
        mask
    });
    drive(cpu, input, Output::records(masks), |_| formula);
}

/// One of many frusta, with each number across a quad. That takes less room than wide registers would,
/// and spares SSE a shuffle for each load.
#[derive(Clone, Copy, Default)]
pub(super) struct View {
    planes: [[f32x4; 4]; 6],
    /// Whether opposite planes have opposite normals, as those of a shadow cascade do.
    is_box: bool,
    pub(super) inmost: Inmost,
    /// Its bit of a mask.
    bit: u32,
}

impl View {
    /// In place, as moving a view takes longer than making it.
    fn set(&mut self, frustum @ Frustum { padded, .. }: &Frustum, number: usize) {
        for (quads, plane) in self.planes.iter_mut().zip(padded) {
            *quads = each!(|part| f32x4::splat(plane[part]));
        }
        self.is_box =
            padded.as_chunks().0.iter().all(|[a, b]| (0..3).all(|axis| a[axis] == -b[axis]));
        (self.inmost, self.bit) = (inmost(frustum), 1 << number);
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
