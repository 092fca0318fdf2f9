//! Culling for many frusta in one pass.

use wide::f32x4;

use super::planes::{Abreast, Inmost, Planes, Sides, distance, each_side, inmost};
use crate::Frustum;
use crate::ops::culling::MOST_VIEWS;
use crate::simd::access::{Input, Load, Output, StageIn};
use crate::simd::drive::drive;
use crate::simd::isa::shuffle::{pick, spread};
use crate::simd::isa::{Cpu, Lanes};
use crate::simd::math::dot;
use crate::simd::rare::is_zero;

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
    let views =
        &*room.made(frusta.len(), inlined!(|number: usize| View::new(&frusta[number], number)));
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
pub(super) struct View {
    planes: Sides<[f32x4; 4]>,
    /// Whether opposite planes have opposite normals, as those of a shadow cascade do.
    is_box: bool,
    pub(super) inmost: Inmost,
    /// Its bit of a mask.
    bit: u32,
}

impl View {
    #[inline(always)]
    fn new(frustum: &Frustum, number: usize) -> Self {
        let quads =
            inlined!(|side: usize| each!(|part| spread(Abreast(frustum).get(side / 4)[part])
                [side % 4]
                .quad(0)));
        let are_opposite = inlined!(|half: usize| {
            let planes = Abreast(frustum).get(half);
            let [x, y, z] = each!(|axis| (planes[axis]
                + planes[axis].shuffle::<{ pick(1, 0, 3, 2) }>(planes[axis]))
            .abs());
            is_zero(x + y + z).mask_bits()
        });
        let is_box = are_opposite(0) & (are_opposite(1) | 0b1100) == 0b1111;
        Self { planes: each_side(quads), is_box, inmost: inmost(frustum), bit: 1 << number }
    }
}

impl<L: Lanes> Planes<L> for (Cpu<L>, &View) {
    #[inline(always)]
    fn get(&self, side: usize) -> [L; 4] {
        let (cpu, view) = *self;
        each!(|part| {
            let quad: &f32x4 = &view.planes.as_flattened()[side][part];
            if L::QUADS == 1 {
                L::from_quads(cpu, inlined!(|_| *quad))
            } else {
                cpu.splat(quad.as_array()[0])
            }
        })
    }

    #[inline(always)]
    fn distances(&self, point: impl Fn((usize, bool)) -> [L; 3]) -> Sides<L> {
        if !self.1.is_box {
            return each_side(inlined!(|side| distance(self.get(side), point((side, false)))));
        }
        each!(|pair| {
            let ([x, y, z, offset], [.., opposite]) = (self.get(2 * pair), self.get(2 * pair + 1));
            let [along, against] = each!(|side| dot([x, y, z], point((2 * pair, side == 1))));
            [along + offset, opposite - against]
        })
    }
}
