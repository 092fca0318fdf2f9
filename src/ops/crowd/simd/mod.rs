//! Walking a skeleton for many characters. With one in each lane, no joint waits for its parent.

#[allow(unsafe_code)]
mod access;
mod one_matrix;
mod single;

use core::mem::MaybeUninit;

use self::access::{HeldWorlds, JointSource, JointTarget, Span, in_lanes};
use super::JointMatrices;
use super::skeleton::{InverseBind, SLOTS};
use crate::ops::matrices::simd::composed;
use crate::ops::volumes::simd::moved_box;
use crate::simd::access::{AnyLayout, Output, Stage};
use crate::simd::isa::{BASELINE, Cpu, Lanes};
use crate::simd::math::dot;
use crate::{Aabb, Crowd, Mat4, MatrixTarget};

pub(crate) fn crowd_matrices<L: Lanes>(cpu: Cpu<L>, crowd: &Crowd<'_>, targets: JointMatrices<'_>) {
    // Fewer characters go one by one, with their joints in the lanes.
    let fills_16_lanes = match crowd.characters {
        0..8 => !matches!(crowd.steps.len(), 0..=8 | 17..=24),
        8..16 => false,
        _ => true,
    };
    if !fills_16_lanes {
        return matrices(cpu.at_most_8().shared_with_avx(), crowd, targets);
    }
    matrices(cpu.shared_with_avx(), crowd, targets);
}

pub(crate) fn crowd_bounds<L: Lanes>(
    cpu: Cpu<L>,
    crowd: &Crowd<'_>,
    joint_boxes: &[Aabb],
    target: &mut [Aabb],
    palettes: Option<MatrixTarget<'_>>,
) {
    // The widest lanes that the characters fill.
    let palettes = palettes.map(Output::matrices);
    match crowd.characters {
        4..8 if !L::FUSED => bounds(BASELINE, crowd, joint_boxes, target, palettes),
        0..16 => bounds(cpu.at_most_8().shared_with_avx(), crowd, joint_boxes, target, palettes),
        _ => bounds(cpu.shared_with_avx(), crowd, joint_boxes, target, palettes),
    }
}

type Targets<'a> = [Option<Output<'a, AnyLayout>>; 2];

/// How many of `len` characters go in whole blocks. A last block overlaps the one before it, unless its
/// characters are done sooner alone.
fn in_blocks<L: Lanes>(len: usize) -> usize {
    let rest = len % L::WIDTH;
    if len >= L::WIDTH && 3 * rest > L::WIDTH { len } else { len - rest }
}

fn matrices<L: Lanes>(cpu: Cpu<L>, crowd: &Crowd<'_>, targets: JointMatrices<'_>) {
    let targets = &[targets.worlds.map(Output::matrices), targets.palettes.map(Output::matrices)];
    let (len, together) = (crowd.characters, in_blocks::<L>(crowd.characters));
    for first in (0..together).step_by(L::WIDTH) {
        block_of_matrices(cpu, crowd, first.min(len - L::WIDTH), targets);
    }
    for character in together..len {
        single::matrices(cpu, crowd, character, targets);
    }
}

fn block_of_matrices<L: Lanes>(
    cpu: Cpu<L>,
    crowd: &Crowd<'_>,
    first: usize,
    targets: &Targets<'_>,
) {
    cpu.enter_apart(inlined!(|| {
        let span = Span::new(first, L::WIDTH, crowd.steps.len());
        let [worlds, palettes] = placed(targets, span);
        let store = inlined!(|(position, joint, world): (usize, usize, &Affine<L>)| {
            if let Some(target) = worlds {
                target.put_each(joint, with_bottom_row(world));
            }
            let Some(target) = palettes else { return };
            // Sixteen lanes have registers for a whole matrix.
            if const { L::WIDTH < 16 }
                && let Some(bind) = crowd.inverse_binds.get(position)
                && target.try_put_rows(
                    joint,
                    inlined!(|row: usize| affine_row(world[row], &splat_bind(cpu, bind))),
                )
            {
                return;
            }
            target.put_each(joint, with_bottom_row(&palette(crowd, position, world)));
        });
        walk(cpu, crowd, span, store)
    }))
}

#[inline(always)]
fn placed<'a>(targets: &Targets<'a>, span: Span) -> [Option<JointTarget<'a>>; 2] {
    each!(|i| targets[i].map(inlined!(|target| JointTarget::new(target, span))))
}

fn bounds<L: Lanes>(
    cpu: Cpu<L>,
    crowd: &Crowd<'_>,
    joint_boxes: &[Aabb],
    target: &mut [Aabb],
    palettes: Option<Output<'_, AnyLayout>>,
) {
    let (len, together) = (target.len(), in_blocks::<L>(target.len()));
    for (character, aabb) in target.iter_mut().enumerate().skip(together) {
        let cpu = cpu.at_most_8().shared_with_avx();
        *aabb = single::bounds(cpu, crowd, character, joint_boxes, palettes);
    }
    for first in (0..together).step_by(L::WIDTH) {
        let first = first.min(len - L::WIDTH);
        let boxes = &mut target[first..][..L::WIDTH];
        cpu.enter_apart(inlined!(|| {
            let span = Span::new(first, L::WIDTH, crowd.steps.len());
            let ([_, palettes], mut all) =
                (placed(&[None, palettes], span), splat_box(cpu, &Aabb::EMPTY));
            let [min, max] = &mut all;
            let add = inlined!(|(position, joint, world): (usize, usize, &Affine<L>)| {
                let (own, columns) =
                    (&joint_boxes[joint], with_bottom_row(&palette(crowd, position, world)));
                if let Some(target) = palettes {
                    target.put_each(joint, columns);
                }
                if !own.is_empty() {
                    let [low, high] =
                        moved_box(inlined!(|col: usize| columns[col]), splat_box(cpu, own));
                    *min = each!(|axis| low[axis].min(min[axis]));
                    *max = each!(|axis| high[axis].max(max[axis]));
                }
            });
            walk(cpu, crowd, span, add);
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
    crowd: &Crowd<'_>,
    span: Span,
    mut visit: impl FnMut((usize, usize, &Affine<L>)),
) {
    let (scales, rotations, translations) = (
        JointSource::new(&crowd.scales, span),
        JointSource::new(&crowd.rotations, span),
        JointSource::new(&crowd.translations, span),
    );
    let placement =
        crowd.placements.map(inlined!(|all| top_rows(in_lanes(cpu, all, span.first()))));
    let mut room = [const { MaybeUninit::uninit() }; SLOTS];
    let (mut held, mut stages) = (
        HeldWorlds::new(&mut room, crowd.slots, [[cpu.splat(0.0); 4]; 3]),
        (Stage::uninit(), Stage::uninit(), Stage::uninit()),
    );
    for (position, step) in crowd.steps.iter().enumerate() {
        let joint = step.joint as usize;
        let (scale, rotation, translation) = (
            scales.of_each(cpu, joint, &mut stages.0),
            rotations.of_each(cpu, joint, &mut stages.1),
            translations.of_each(cpu, joint, &mut stages.2),
        );
        let local = top_rows(composed(scale(), rotation(), translation()));
        let world = match step.parent.map(Ok).or(placement.as_ref().map(Err)) {
            Some(parent) => {
                held.put_child(step.slot, parent, inlined!(|row| affine_row(row, &local)))
            }
            None => held.put(step.slot, local),
        };
        visit((position, joint, world));
    }
}

#[inline(always)]
fn palette<L: Lanes>(crowd: &Crowd<'_>, position: usize, world: &Affine<L>) -> Affine<L> {
    let Some(bind) = crowd.inverse_binds.get(position) else { return *world };
    let bind = splat_bind(world[0][0].cpu(), bind);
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
fn splat_bind<L: Lanes>(cpu: Cpu<L>, bind: &InverseBind) -> Affine<L> {
    each!(|row| each!(|col| if const { L::QUADS == 1 } {
        L::from_quads(cpu, inlined!(|_| bind.entries[row][col]))
    } else {
        cpu.splat(bind.rows[row][col])
    }))
}

#[inline(always)]
fn splat_box<L: Lanes>(cpu: Cpu<L>, aabb: &Aabb) -> [[L; 3]; 2] {
    [each!(|axis| cpu.splat(aabb.min[axis])), each!(|axis| cpu.splat(aabb.max[axis]))]
}

/// The top three rows of a matrix in each lane.
type Affine<L> = [[L; 4]; 3];

/// One row of a product, with the bottom row of `right` taken for (0, 0, 0, 1).
#[inline(always)]
fn affine_row<L: Lanes>([x, y, z, origin]: [L; 4], right: &Affine<L>) -> [L; 4] {
    let linear: [L; 4] = each!(|col| dot([x, y, z], each!(|row| right[row][col])));
    [linear[0], linear[1], linear[2], linear[3] + origin]
}
