//! Walking a skeleton for one character: its joints are composed in lanes, and multiplied one by one.

use core::mem::MaybeUninit;

use wide::f32x4;

use super::access::{HeldWorlds, JointSource, Span};
use super::one_matrix::{InColumns, InRows, OneMatrix};
use super::{Targets, placed, top_rows};
use crate::ops::crowd::skeleton::{InverseBind, SLOTS};
use crate::ops::matrices::simd::composed;
use crate::ops::volumes::simd::{Bounds, Corners, moved_box};
use crate::simd::access::{AnyLayout, Output};
use crate::simd::drive::Formula;
use crate::simd::isa::shuffle::transpose;
use crate::simd::isa::{Cpu, Lanes, MAX_WIDTH};
use crate::simd::rare::cold;
use crate::unroll::resize;
use crate::{Aabb, Crowd, Mat4};

/// Calls a function with the faster [`OneMatrix`] for the lanes `L`.
macro_rules! with_one_matrix {
    ($function:ident($($argument:expr),*)) => {{
        took!("a character alone");
        // NEON multiplies by a lane, so there the rows need no shuffle, and WebAssembly spills the columns.
        if const { L::QUADS == 1 && cfg!(backend_x86) } {
            $function::<L, InColumns<L>>($($argument),*)
        } else {
            $function::<L, InRows<L>>($($argument),*)
        }
    }};
}

pub(super) fn matrices<L: Lanes>(
    cpu: Cpu<L>,
    crowd: &Crowd<'_>,
    character: usize,
    targets: &Targets<'_>,
) {
    with_one_matrix!(matrices_by(cpu, crowd, character, targets))
}

pub(super) fn bounds<L: Lanes>(
    cpu: Cpu<L>,
    crowd: &Crowd<'_>,
    character: usize,
    joint_boxes: &[Aabb],
    palettes: Option<Output<'_, AnyLayout>>,
) -> Aabb {
    with_one_matrix!(bounds_by(cpu, crowd, character, joint_boxes, palettes))
}

#[inline(always)]
fn matrices_by<L: Lanes, M: OneMatrix<L>>(
    cpu: Cpu<L>,
    crowd: &Crowd<'_>,
    character: usize,
    targets: &Targets<'_>,
) {
    let placement = &crowd.placements.and_then(|placements| placements.get(character));
    cpu.enter_apart(inlined!(|| {
        let span = Span::new(character, 1, crowd.steps.len());
        // Worlds alone are a palette without inverse binds.
        let (worlds, palettes, mut binds) = match placed(targets, span) {
            [worlds, Some(palettes)] => (worlds, palettes, crowd.inverse_binds.iter()),
            [Some(worlds), None] => (None, worlds, [].iter()),
            [None, None] => return,
        };
        let binds = &mut binds;
        let store = inlined!(|(_, joint, world): (usize, usize, M)| {
            if let Some(target) = worlds {
                // Few calls want both.
                cold();
                target.put_first(joint, world);
            }
            palettes.put_first(joint, palette(cpu, world, binds.next()));
        });
        walk(cpu, crowd, span, placement, store)
    }))
}

#[inline(always)]
fn bounds_by<L: Lanes, M: OneMatrix<L>>(
    cpu: Cpu<L>,
    crowd: &Crowd<'_>,
    character: usize,
    joint_boxes: &[Aabb],
    palettes: Option<Output<'_, AnyLayout>>,
) -> Aabb {
    let placement = &crowd.placements.and_then(|placements| placements.get(character));
    cpu.enter_apart(inlined!(|| {
        let span = Span::new(character, 1, crowd.steps.len());
        let [_, palettes] = placed(&[None, palettes], span);
        // Joints wait here until they fill the lanes. One that is counted again changes no union.
        let mut room = room!(MAX_WIDTH * size_of::<PosedBox>());
        let waiting = room.filled(L::WIDTH, posed_box([f32x4::ZERO; 4], &Aabb::EMPTY));
        let mut all = Bounds::new(cpu, inlined!(|corners| corners));
        let so_far = &mut all;
        let add = inlined!(|(position, joint, world): (usize, usize, M)| {
            let matrix = palette(cpu, world, crowd.inverse_binds.get(position));
            if let Some(target) = palettes {
                target.put_first(joint, matrix);
            }
            waiting[position % L::WIDTH] = posed_box(matrix.quads(), &joint_boxes[joint]);
            if (position + 1) % L::WIDTH == 0 || position + 1 == crowd.steps.len() {
                so_far.apply(moved_boxes::<L, M>(cpu, waiting));
            }
        });
        walk(cpu, crowd, span, placement, add);
        all.summary()
    }))
}

/// The [quads](OneMatrix::quads) of a joint's palette matrix, and then the first and the last four floats of its box.
type PosedBox = [f32x4; 6];

#[inline(always)]
fn posed_box([a, b, c, d]: [f32x4; 4], aabb: &Aabb) -> PosedBox {
    let floats: &[f32; 6] = bytemuck::must_cast_ref(aabb);
    let [first, last] = each!(|end| f32x4::from_array(each!(|i| floats[2 * end + i])));
    [a, b, c, d, first, last]
}

#[inline(always)]
fn moved_boxes<L: Lanes, M: OneMatrix<L>>(cpu: Cpu<L>, boxes: &[PosedBox]) -> Corners<L> {
    let part = inlined!(|part: usize| transpose(each!(|lane| {
        L::from_quads(cpu, inlined!(|quad: usize| boxes[4 * quad + lane][part]))
    })));
    let (columns, [_, max @ ..]) = (M::in_lanes(part), part(5));
    moved_box(inlined!(|col: usize| columns[col]), [resize(part(4)), max])
}

/// Hands `visit` the position of each step, its joint, and the world of that.
#[inline(always)]
fn walk<L: Lanes, M: OneMatrix<L>>(
    cpu: Cpu<L>,
    crowd: &Crowd<'_>,
    span: Span,
    placement: &Option<Mat4>,
    mut visit: impl FnMut((usize, usize, M)),
) {
    let (scales, rotations, translations) = (
        JointSource::new(&crowd.scales, span),
        JointSource::new(&crowd.rotations, span),
        JointSource::new(&crowd.translations, span),
    );
    let mut room = [const { MaybeUninit::uninit() }; SLOTS];
    let mut world = M::of(cpu, &Mat4::ZERO);
    let mut held = HeldWorlds::new(&mut room, crowd.slots, world);
    for (done, steps) in (0..).step_by(L::WIDTH).zip(crowd.steps.chunks(L::WIDTH)) {
        // In this order, the transposes leave the steps one after another.
        let step = inlined!(|lane: usize| lane % 4 * L::QUADS + lane / 4);
        let joints =
            span.joints(cpu, inlined!(|lane| steps.get(step(lane)).map_or(0, |step| step.joint)));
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
            world = match (step.parent, placement) {
                // Through its slot, it would wait as long again for the store.
                _ if step.follows_parent => world.times(local()),
                (Some(slot), _) => M::times(held.get(slot), local()),
                (None, Some(parent)) => M::of(cpu, parent).times(local()),
                (None, None) => M::of_factor(cpu, local()),
            };
            held.put(step.slot, world);
            visit((done + index, step.joint as usize, world));
        }
    }
}

#[inline(always)]
fn palette<L: Lanes, M: OneMatrix<L>>(cpu: Cpu<L>, world: M, bind: Option<&InverseBind>) -> M {
    match bind {
        Some(bind) => world.times(M::bind(cpu, bind)),
        None => world,
    }
}
