//! Walking a skeleton for one character: its joints are composed in lanes, and multiplied one by one.

use wide::f32x4;

use super::Targets;
use crate::Mat4;
use crate::buffer::troop::{SLOTS, Troop};
use crate::simd::access::Whole;
use crate::simd::access::picked::{Block, Picked};
use crate::simd::algorithms::Columns;
use crate::simd::algorithms::products::{compose, whole_affine_product};
use crate::simd::isa::memory::XYZ;
use crate::simd::isa::{Cpu, Lanes, MAX_WIDTH};

pub(super) fn matrices<L: Lanes>(
    cpu: Cpu<L>,
    troop: &Troop<'_>,
    character: usize,
    &[worlds, palettes]: &Targets<'_>,
) {
    let placement = troop.placements.and_then(|placements| placements.get(character));
    let (placement, first) = (placement.as_ref(), character * troop.steps.len());
    cpu.enter_apart(inlined!(|| {
        let (scales, rotations, translations) = (
            Picked::new(&troop.scales),
            Picked::new(&troop.rotations),
            Picked::new(&troop.translations),
        );
        let (mut locals, mut slots) = (Block([Mat4::ZERO; MAX_WIDTH]), Block([Mat4::ZERO; SLOTS]));
        for (done, steps) in (0..).step_by(L::WIDTH).zip(troop.steps.chunks(L::WIDTH)) {
            let index =
                inlined!(|lane: usize| first + steps[lane.min(steps.len() - 1)].joint as usize);
            locals.store(compose(
                scales.pick(cpu, index),
                rotations.pick(cpu, index),
                translations.pick(cpu, index),
            ));
            for (position, (step, local)) in (done..).zip(steps.iter().zip(&locals.0)) {
                let (index, slot, local) =
                    (first + step.joint as usize, usize::from(step.slot), Whole::of(cpu, local));
                let world = match step.parent.map(|slot| &slots.0[usize::from(slot)]).or(placement)
                {
                    Some(parent) => whole_affine_product(Columns::splat(cpu, parent), local),
                    None => local,
                };
                slots.put(slot, world);
                if let Some(target) = worlds {
                    target.put(index, with_bottom_row(cpu, world));
                }
                if let Some(target) = palettes {
                    let palette = match troop.inverse_binds.get(position) {
                        Some(bind) => whole_affine_product(
                            Columns::splat(cpu, &slots.0[slot]),
                            Whole::of(cpu, bind),
                        ),
                        None => world,
                    };
                    target.put(index, with_bottom_row(cpu, palette));
                }
            }
        }
    }))
}

#[inline(always)]
fn with_bottom_row<L: Lanes>(cpu: Cpu<L>, matrix: [L; 4]) -> [L; 4] {
    let one =
        inlined!(|col: usize| f32x4::from_array([0.0, 0.0, 0.0, Mat4::IDENTITY.cols[col % 4][3]]));
    each!(|i| matrix[i] & L::from_quads(cpu, inlined!(|_| XYZ))
        | L::from_quads(cpu, inlined!(|quad| one(i * L::QUADS + quad))))
}
