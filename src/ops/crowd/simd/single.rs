//! Walking a skeleton for one character: its joints are composed in lanes, and multiplied one by one.

use core::mem::MaybeUninit;

use super::access::{HeldWorlds, JointSource, Span};
use super::one_matrix::{InColumns, InRows, OneMatrix};
use super::{Targets, placed, top_rows};
use crate::Crowd;
use crate::ops::crowd::skeleton::SLOTS;
use crate::ops::matrices::simd::composed;
use crate::simd::isa::{Cpu, Lanes};

pub(super) fn matrices<L: Lanes>(
    cpu: Cpu<L>,
    crowd: &Crowd<'_>,
    character: usize,
    targets: &Targets<'_>,
) {
    took!("a character alone");
    // NEON multiplies by a lane, so there the rows need no shuffle.
    if const { L::QUADS == 1 && !cfg!(backend_neon) } {
        walk::<L, InColumns<L>>(cpu, crowd, character, targets)
    } else {
        walk::<L, InRows<L>>(cpu, crowd, character, targets)
    }
}

#[inline(always)]
fn walk<L: Lanes, M: OneMatrix<L>>(
    cpu: Cpu<L>,
    crowd: &Crowd<'_>,
    character: usize,
    targets: &Targets<'_>,
) {
    let placement = &crowd.placements.and_then(|placements| placements.get(character));
    cpu.enter_apart(inlined!(|| {
        let span = Span { first: character, characters: 1, joints: crowd.steps.len() };
        let (scales, rotations, translations) = (
            JointSource::new(&crowd.scales, span),
            JointSource::new(&crowd.rotations, span),
            JointSource::new(&crowd.translations, span),
        );
        let [worlds, palettes] = placed(targets, span);
        let mut room = [const { MaybeUninit::uninit() }; SLOTS];
        let mut held = HeldWorlds::new(&mut room);
        for (done, steps) in (0..).step_by(L::WIDTH).zip(crowd.steps.chunks(L::WIDTH)) {
            // In this order, the transposes leave the steps one after another.
            let step = inlined!(|lane: usize| lane % 4 * L::QUADS + lane / 4);
            let joints = span
                .joints(cpu, inlined!(|lane| steps.get(step(lane)).map_or(0, |step| step.joint)));
            let locals = composed(
                scales.of_first(&joints),
                rotations.of_first(&joints),
                translations.of_first(&joints),
            );
            let locals = &mut M::arrange(top_rows(locals));
            for (index, step) in steps.iter().enumerate() {
                // Loaded ahead of the branch, it would spill.
                let locals = &mut *locals;
                let mut local = inlined!(|| M::local(locals, index));
                let world = match (step.parent, placement) {
                    (Some(slot), _) => M::times(held.get(slot), local()),
                    (None, Some(parent)) => M::of(cpu, parent).times(local()),
                    (None, None) => M::of_factor(cpu, local()),
                };
                held.put(step.slot, world);
                if let Some(target) = worlds {
                    target.put_first(step.joint as usize, world.rows());
                }
                if let Some(target) = palettes {
                    let palette = match crowd.inverse_binds.get(done + index) {
                        Some(bind) => world.times(M::bind(cpu, bind)),
                        None => world,
                    };
                    target.put_first(step.joint as usize, palette.rows());
                }
            }
        }
    }))
}
