//! Walking a skeleton for many characters. With one in each lane, no joint waits for its parent.

mod alone;

use core::mem::MaybeUninit;

use super::access::picked::{Held, Picked, Placed, Span, Stage, in_lanes};
use super::access::{Output, Slots};
use super::algorithms::products::{Affine, affine_row, compose};
use super::algorithms::volumes;
use super::isa::{Cpu, Lanes};
use crate::buffer::troop::{Boxes, JointMatrices, SLOTS, Troop};
use crate::{Aabb, Mat4};

type Targets<'a> = [Option<Output<'a, Slots>>; 2];

pub(crate) fn matrices<L: Lanes>(cpu: Cpu<L>, troop: &Troop<'_>, targets: JointMatrices<'_>) {
    let targets = &[targets.worlds.map(Output::matrices), targets.palettes.map(Output::matrices)];
    // A last block overlaps the one before it, unless its characters are done sooner alone.
    let (len, rest) = (troop.characters, troop.characters % L::WIDTH);
    let together = if len >= L::WIDTH && 3 * rest > L::WIDTH { len } else { len - rest };
    for first in (0..together).step_by(L::WIDTH) {
        block_of_matrices(cpu, troop, first.min(len - L::WIDTH), targets);
    }
    for character in together..len {
        alone::matrices(cpu, troop, character, targets);
    }
}

fn block_of_matrices<L: Lanes>(
    cpu: Cpu<L>,
    troop: &Troop<'_>,
    first: usize,
    targets: &Targets<'_>,
) {
    cpu.enter_apart(inlined!(|| {
        let span = Span { first, characters: L::WIDTH, joints: troop.steps.len() };
        let [worlds, palettes] = placed(targets, span);
        let store = inlined!(|(position, joint, world): (usize, usize, &Affine<L>)| {
            if let Some(target) = worlds {
                target.put_each(joint, with_bottom_row(world));
            }
            if let Some(target) = palettes {
                target.put_each(joint, with_bottom_row(&palette(troop, position, world)));
            }
        });
        walk(cpu, troop, span, store)
    }))
}

#[inline(always)]
fn placed<'a>(targets: &Targets<'a>, span: Span) -> [Option<Placed<'a>>; 2] {
    each!(|i| targets[i].map(inlined!(|target| Placed::new(target, span))))
}

pub(crate) fn bounds<L: Lanes>(cpu: Cpu<L>, troop: &Troop<'_>, (joint_boxes, target): Boxes<'_>) {
    let len = target.len();
    for first in (0..len).step_by(L::WIDTH) {
        // A last block overlaps the one before it, if there is one.
        let first = first.min(len.saturating_sub(L::WIDTH));
        let boxes = &mut target[first..len.min(first + L::WIDTH)];
        cpu.enter_apart(inlined!(|| {
            let mut all = splat_box(cpu, &Aabb::EMPTY);
            let [min, max] = &mut all;
            let add = inlined!(|(position, joint, world): (usize, usize, &Affine<L>)| {
                let own = &joint_boxes[joint];
                if !own.is_empty() {
                    let columns = with_bottom_row(&palette(troop, position, world));
                    let [low, high] =
                        volumes::boxes(inlined!(|col: usize| columns[col]), splat_box(cpu, own));
                    *min = each!(|axis| low[axis].min(min[axis]));
                    *max = each!(|axis| high[axis].max(max[axis]));
                }
            });
            walk(
                cpu,
                troop,
                Span { first, characters: boxes.len(), joints: troop.steps.len() },
                add,
            );
            let floats = L::as_floats(all.as_flattened_mut());
            for (lane, aabb) in boxes.iter_mut().enumerate() {
                // Adding zero turns -0 into 0, as a union does.
                [aabb.min, aabb.max] =
                    each!(|side| each!(|axis| floats[(3 * side + axis) * L::WIDTH + lane] + 0.0));
            }
        }))
    }
}

/// Hands `visit` the position of each step, its joint, and the worlds of that in all the span.
#[inline(always)]
fn walk<L: Lanes>(
    cpu: Cpu<L>,
    troop: &Troop<'_>,
    span: Span,
    mut visit: impl FnMut((usize, usize, &Affine<L>)),
) {
    let (scales, rotations, translations) = (
        Picked::new(&troop.scales, span),
        Picked::new(&troop.rotations, span),
        Picked::new(&troop.translations, span),
    );
    let placement = troop.placements.map(inlined!(|all| top_rows(in_lanes(cpu, all, span.first))));
    let mut room = [const { MaybeUninit::uninit() }; SLOTS];
    let (mut held, mut stages) =
        (Held::new(&mut room), (Stage::uninit(), Stage::uninit(), Stage::uninit()));
    for (position, step) in troop.steps.iter().enumerate() {
        let joint = step.joint as usize;
        let (scale, rotation, translation) = (
            scales.of_each(cpu, joint, &mut stages.0),
            rotations.of_each(cpu, joint, &mut stages.1),
            translations.of_each(cpu, joint, &mut stages.2),
        );
        let local = top_rows(compose(scale(), rotation(), translation()));
        let world = match step.parent.map(|slot| held.get(slot)).or(placement.as_ref()) {
            Some(parent) => held.put(step.slot, each!(|row| affine_row(parent[row], &local))),
            None => held.put(step.slot, local),
        };
        visit((position, joint, world));
    }
}

#[inline(always)]
fn palette<L: Lanes>(troop: &Troop<'_>, position: usize, world: &Affine<L>) -> Affine<L> {
    let Some(bind) = troop.inverse_binds.get(position) else { return *world };
    let bind = each!(|row| each!(|col| world[0][0].cpu().splat(bind[row][col])));
    each!(|row| affine_row(world[row], &bind))
}

#[inline(always)]
fn top_rows<L: Lanes>(columns: [[L; 4]; 4]) -> Affine<L> {
    each!(|row| each!(|col| columns[col][row]))
}

#[inline(always)]
fn with_bottom_row<L: Lanes>([x, y, z]: &Affine<L>) -> [[L; 4]; 4] {
    each!(|col| [x[col], y[col], z[col], x[0].cpu().splat(Mat4::IDENTITY.cols[col][3])])
}

#[inline(always)]
fn splat_box<L: Lanes>(cpu: Cpu<L>, aabb: &Aabb) -> [[L; 3]; 2] {
    [each!(|axis| cpu.splat(aabb.min[axis])), each!(|axis| cpu.splat(aabb.max[axis]))]
}
