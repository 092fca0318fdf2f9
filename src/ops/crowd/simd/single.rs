//! Walking a skeleton for one character: its joints are composed in lanes, and multiplied one by one.

use core::mem::MaybeUninit;

use bytemuck::must_cast as cast;
use wide::f32x4;

use super::access::{HeldWorlds, JointSource, Span};
use super::{Targets, placed};
use crate::Crowd;
use crate::ops::crowd::skeleton::{SLOTS, top_rows};
use crate::ops::matrices::simd::composed;
use crate::simd::isa::shuffle::{spread, transpose};
use crate::simd::isa::{Cpu, Lanes};
use crate::simd::math::dot;
use crate::unroll::resize;

pub(super) fn matrices<L: Lanes>(
    cpu: Cpu<L>,
    crowd: &Crowd<'_>,
    character: usize,
    targets: &Targets<'_>,
) {
    let placement = crowd.placements.and_then(|placements| placements.get(character));
    let placement = &placement.map(|matrix| top_rows(&matrix).map(f32x4::from_array));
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
            let mut rows: [[L; 4]; 3] = each!(|row| transpose(each!(|col| locals[col][row])));
            let (rows, _) = L::as_floats(rows.as_flattened_mut()).as_chunks();
            for (lane, step) in steps.iter().enumerate() {
                let local = each!(|row| f32x4::from_array(rows[row * L::WIDTH + lane]));
                let world = match (step.parent, placement) {
                    (Some(slot), _) => affine_product_by_rows(from_held(held.get(slot)), local),
                    (None, Some(parent)) => {
                        affine_product_by_rows(in_registers(cpu, *parent), local)
                    }
                    (None, None) => in_registers(cpu, local),
                };
                held.put(step.slot, from_held(&world));
                if let Some(target) = worlds {
                    target.put_first(step.joint as usize, in_quads(world));
                }
                if let Some(target) = palettes {
                    let palette = match crowd.inverse_binds.get(done + lane) {
                        Some(bind) => {
                            affine_product_by_rows(world, each!(|row| f32x4::from_array(bind[row])))
                        }
                        None => world,
                    };
                    target.put_first(step.joint as usize, in_quads(palette));
                }
            }
        }
    }))
}

/// Only the registers that hold a row count, so the compiler drops the others.
#[inline(always)]
fn from_held<L: Lanes>(registers: &[L; 3]) -> [L; 3] {
    each!(|i| registers[i.min(2 / L::QUADS)])
}

/// A row in each quad, in as few registers as that takes. The last row fills the rest.
#[inline(always)]
fn in_registers<L: Lanes>(cpu: Cpu<L>, rows: [f32x4; 3]) -> [L; 3] {
    each!(|i| L::from_quads(cpu, inlined!(|quad: usize| rows[(i * L::QUADS + quad).min(2)])))
}

#[inline(always)]
fn in_quads<L: Lanes>(registers: [L; 3]) -> [f32x4; 3] {
    each!(|row| registers[row / L::QUADS].quad(row % L::QUADS))
}

/// An affine product of one pair of matrices: `left` and the product have a row in each quad.
#[inline(always)]
fn affine_product_by_rows<L: Lanes>(left: [L; 3], right: [f32x4; 3]) -> [L; 3] {
    let cpu = left[0].cpu();
    let right: [L; 3] = each!(|row| L::from_quads(cpu, inlined!(|_| right[row])));
    let origin = L::from_quads(cpu, inlined!(|_| cast([0, 0, 0, u32::MAX])));
    // Adding -0 changes no bit of an axis.
    let nothing = L::from_quads(cpu, inlined!(|_| f32x4::from_array([-0.0, -0.0, -0.0, 0.0])));
    each!(|i| dot(right, resize(spread(left[i]))) + (left[i] & origin | nothing))
}
