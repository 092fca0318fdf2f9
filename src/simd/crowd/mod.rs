//! Walking a skeleton for many characters. With one in each lane, no joint waits for its parent.

mod alone;

use super::access::picked::{Block, Every, Picked};
use super::access::{Output, Slots};
use super::algorithms::products::{affine_product, compose};
use super::algorithms::{Entries, Mat, volumes};
use super::isa::{Cpu, Lanes, MAX_WIDTH};
use super::resize;
use crate::buffer::troop::{Boxes, JointMatrices, SLOTS, Troop};
use crate::{Aabb, Mat4};

type Targets<'a> = [Option<Output<'a, Slots>>; 2];

pub(crate) fn matrices<L: Lanes>(cpu: Cpu<L>, troop: &Troop<'_>, targets: JointMatrices<'_>) {
    let targets = &[targets.worlds, targets.palettes].map(|target| target.map(Output::matrices));
    // A last block overlaps the one before it, unless its characters are done sooner alone.
    let (len, rest) = (troop.characters, troop.characters % L::WIDTH);
    let in_lanes = if len >= L::WIDTH && 3 * rest > L::WIDTH { len } else { len - rest };
    for first in (0..in_lanes).step_by(L::WIDTH) {
        block_of_matrices(cpu, troop, first.min(len - L::WIDTH), targets);
    }
    for character in in_lanes..len {
        alone::matrices(cpu, troop, character, targets);
    }
}

fn block_of_matrices<L: Lanes>(
    cpu: Cpu<L>,
    troop: &Troop<'_>,
    first: usize,
    &[worlds, palettes]: &Targets<'_>,
) {
    cpu.enter_apart(inlined!(|| {
        let store = inlined!(|(position, at, world): (usize, Every, &Entries<L>)| {
            if let Some(target) = worlds {
                target.put_every(at, with_bottom_row(world));
            }
            if let Some(target) = palettes {
                target.put_every(at, with_bottom_row(&palette(troop, position, world)));
            }
        });
        walk(cpu, troop, (first, L::WIDTH), store)
    }))
}

pub(crate) fn bounds<L: Lanes>(cpu: Cpu<L>, troop: &Troop<'_>, (joint_boxes, target): Boxes<'_>) {
    for (first, boxes) in (0..).step_by(L::WIDTH).zip(target.chunks_mut(L::WIDTH)) {
        cpu.enter_apart(inlined!(|| {
            let mut all = splat_box(cpu, &Aabb::EMPTY);
            let [min, max] = &mut all;
            let add = inlined!(|(position, _, world): (usize, Every, &Entries<L>)| {
                let own = &joint_boxes[troop.steps[position].joint as usize];
                if !own.is_empty() {
                    let Mat(columns) = palette(troop, position, world);
                    let [low, high] =
                        volumes::boxes(inlined!(|col: usize| columns[col]), splat_box(cpu, own));
                    *min = each!(|axis| low[axis].min(min[axis]));
                    *max = each!(|axis| high[axis].max(max[axis]));
                }
            });
            walk(cpu, troop, (first, boxes.len()), add);
            let floats = L::as_floats(all.as_flattened_mut());
            for (lane, aabb) in boxes.iter_mut().enumerate() {
                // Adding zero turns -0 into 0, as a union does.
                [aabb.min, aabb.max] =
                    each!(|side| each!(|axis| floats[(3 * side + axis) * L::WIDTH + lane] + 0.0));
            }
        }))
    }
}

/// Hands `visit` the position of each step, where its joint lies, and its worlds, for as many characters
/// from the `first` on as there are `lanes`.
#[inline(always)]
fn walk<L: Lanes>(
    cpu: Cpu<L>,
    troop: &Troop<'_>,
    (first, lanes): (usize, usize),
    mut visit: impl FnMut((usize, Every, &Entries<L>)),
) {
    let (scales, rotations, translations) = (
        Picked::new(&troop.scales),
        Picked::new(&troop.rotations),
        Picked::new(&troop.translations),
    );
    let mut placement = None;
    if let Some(placements) = troop.placements {
        let mut block = Block([Mat4::IDENTITY; MAX_WIDTH]);
        for (character, matrix) in (first..first + lanes).zip(&mut block.0) {
            *matrix = placements.get(character).unwrap_or(Mat4::IDENTITY);
        }
        placement = Some(top_rows(block.load(cpu)));
    }
    let (joints, mut slots) = (troop.steps.len(), [const { None }; SLOTS]);
    for (position, step) in troop.steps.iter().enumerate() {
        let at = Every { first: first * joints + step.joint as usize, step: joints, lanes };
        let local = Mat(compose(
            scales.every(cpu, at),
            rotations.every(cpu, at),
            translations.every(cpu, at),
        ));
        let parent = step.parent.map_or(&placement, |slot| &slots[usize::from(slot)]);
        let world = match parent {
            Some(parent) => {
                affine_product(&Mat(each!(|col| resize::<L, 3, 4>(parent[col]))), &local)
            }
            None => local,
        };
        slots[usize::from(step.slot)] = Some(top_rows(world.0));
        visit((position, at, &world));
    }
}

#[inline(always)]
fn palette<L: Lanes>(troop: &Troop<'_>, position: usize, world: &Entries<L>) -> Entries<L> {
    match troop.inverse_binds.get(position) {
        Some(bind) => affine_product(world, &Entries::splat(world.0[0][0].cpu(), bind)),
        None => *world,
    }
}

#[inline(always)]
fn top_rows<L: Lanes>(columns: [[L; 4]; 4]) -> [[L; 3]; 4] {
    each!(|col| resize(columns[col]))
}

#[inline(always)]
fn with_bottom_row<L: Lanes>(Mat(columns): &Entries<L>) -> [[L; 4]; 4] {
    each!(|col| {
        let [x, y, z, _] = columns[col];
        [x, y, z, x.cpu().splat(Mat4::IDENTITY.cols[col][3])]
    })
}

#[inline(always)]
fn splat_box<L: Lanes>(cpu: Cpu<L>, aabb: &Aabb) -> [[L; 3]; 2] {
    [each!(|axis| cpu.splat(aabb.min[axis])), each!(|axis| cpu.splat(aabb.max[axis]))]
}
