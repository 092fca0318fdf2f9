//! Posing a prepared skin, tile by tile and group by group. A vertex goes from its slot to
//! its place in registers.

#[allow(unsafe_code)]
mod access;
mod blend;
mod formulas;
mod mixed;
mod output;
mod prefetch;
mod rest;
#[allow(unsafe_code)]
mod scattered;
mod scratch;
mod shade;

use self::access::Posing;
use self::output::AttributeOutput;
use self::prefetch::Prefetcher;
use self::rest::RestPose;
use self::scratch::Scratch;
use self::shade::Shading;
use super::Targets;
use super::rig::{Planes, Rig};
use crate::ops::volumes::simd::Bounds;
use crate::run::{AnyBackend, Room};
use crate::simd::drive::Formula;
use crate::simd::isa::{Cpu, Lanes};
use crate::{Aabb, Matrices};

pub(super) fn pose<L: Lanes>(
    cpu: Cpu<L>,
    encoding: AnyBackend,
    rig: &Rig<'_>,
    palette: Matrices<'_>,
    targets: &Targets<'_>,
    room: Room<'_>,
) {
    let (cpu, posing) =
        (cpu.shared_with_avx(), Posing::new(rig, &palette, Some((encoding, targets))));
    // On fewer lanes, the way through the stack costs more than joined stores save.
    let posing = &if L::WIDTH == 16 { posing.joining() } else { posing };
    // A large skin waits for memory, whichever way it stores.
    if posing.is_in_sequence() && !rig.is_large {
        took!("in sequence");
        by_attributes::<_, true>(cpu, posing, room)
    } else {
        by_attributes::<_, false>(cpu, posing, room)
    }
}

/// The loops for a skin `IN_SEQUENCE` have just one way to store, and so no branch.
#[inline(always)]
fn by_attributes<L: Lanes, const IN_SEQUENCE: bool>(
    cpu: Cpu<L>,
    posing: &Posing<'_>,
    mut room: Room<'_>,
) {
    // Each attribute may need a tile as it is morphed, and another on its way out.
    let all_fit = posing.rig.morph_weights.are_idle()
        || room.bytes_left() >= 2 * size_of::<Planes<{ 3 + 3 + 4 }>>();
    match posing.shading() {
        [false, false] => points::<_, IN_SEQUENCE>(cpu, posing, &mut room),
        [true, false] => shaded::<_, IN_SEQUENCE, false>(cpu, posing, true, &mut room),
        [true, true] if !all_fit => {
            shaded::<_, IN_SEQUENCE, false>(cpu, posing, true, &mut room);
            shaded::<_, IN_SEQUENCE, true>(cpu, posing, false, &mut room);
        }
        [has_normals, true] => shaded::<_, IN_SEQUENCE, true>(cpu, posing, has_normals, &mut room),
    }
}

fn points<L: Lanes, const IN_SEQUENCE: bool>(
    cpu: Cpu<L>,
    posing: &Posing<'_>,
    room: &mut Room<'_>,
) {
    cpu.enter(inlined!(|| {
        let room = &mut room.lend();
        let (mut morphed, mut sums, mut detour) =
            (Scratch::new(room, true), Scratch::new(room, true), Scratch::new(room, true));
        let mut points = RestPose::points(posing.rig, &mut morphed);
        let mut prefetcher = Prefetcher::new(posing);
        for tile in 0..posing.rig.tiles.len() {
            let rest = points.get(cpu, tile);
            let mut output = AttributeOutput::new(posing.points(tile), &mut detour);
            for group in posing.groups(cpu, tile) {
                if !IN_SEQUENCE {
                    prefetcher.ask(tile, group.group());
                }
                let output = &mut output;
                if group.is_mixed_by_columns() {
                    mixed::points(cpu, group, rest, sums.get(), output.reborrow());
                } else {
                    let store = inlined!(|(at, _, point)| output.store(at, point));
                    blend::for_each::<L, IN_SEQUENCE>(cpu, group, rest, store);
                }
            }
            output.finish(cpu, posing, tile);
        }
    }))
}

/// With normals, tangents or both.
fn shaded<L: Lanes, const IN_SEQUENCE: bool, const TANGENTS: bool>(
    cpu: Cpu<L>,
    posing: &Posing<'_>,
    has_normals: bool,
    room: &mut Room<'_>,
) {
    cpu.enter(inlined!(|| {
        let mut room = room.lend();
        let mut scratches = inlined!(|is_wanted: bool| (
            Scratch::new(&mut room, is_wanted),
            Scratch::new(&mut room, is_wanted && has_normals),
            Scratch::new(&mut room, is_wanted && TANGENTS)
        ));
        let (mut morphed, mut detours) =
            (scratches(!posing.rig.morph_weights.are_idle()), scratches(true));
        let mut points = RestPose::points(posing.rig, &mut morphed.0);
        let mut normals = RestPose::normals(posing.rig, &mut morphed.1);
        let mut tangents = RestPose::tangents(posing.rig, &mut morphed.2);
        let mut prefetcher = Prefetcher::new(posing);
        for tile in 0..posing.rig.tiles.len() {
            let rest = points.get(cpu, tile);
            let mut output = AttributeOutput::new(posing.points(tile), &mut detours.0);
            let mut shading = Shading { normals: None, tangents: None, pending: None };
            if has_normals || !TANGENTS {
                shading.normals = Some((
                    normals.get(cpu, tile),
                    AttributeOutput::new(posing.normals(tile), &mut detours.1),
                ));
            }
            if TANGENTS {
                shading.tangents = Some((
                    tangents.get(cpu, tile),
                    AttributeOutput::new(posing.tangents(tile), &mut detours.2),
                ));
            }
            for group in posing.groups(cpu, tile) {
                if !IN_SEQUENCE {
                    prefetcher.ask(tile, group.group());
                }
                let mut right = cpu.splat_bits(!0);
                let all = (&mut output, &mut shading, &mut right);
                let store = inlined!(|(at, matrix, point)| {
                    all.0.store(at, point);
                    *all.2 = *all.2 & all.1.quickly(at, &matrix);
                });
                blend::for_each::<L, IN_SEQUENCE>(cpu, group, rest, store);
                if !right.all() {
                    shading.redo_carefully(cpu, group);
                }
            }
            shading.finish(output, cpu, posing, tile);
        }
    }))
}

pub(super) fn pose_bounds<L: Lanes>(
    cpu: Cpu<L>,
    rig: &Rig<'_>,
    palette: Matrices<'_>,
    room: Room<'_>,
) -> Aabb {
    bounds(cpu.shared_with_avx(), rig, palette, room)
}

fn bounds<L: Lanes>(cpu: Cpu<L>, rig: &Rig<'_>, palette: Matrices<'_>, mut room: Room<'_>) -> Aabb {
    let posing = &Posing::new(rig, &palette, None);
    cpu.enter(inlined!(|| {
        let mut morphed = Scratch::new(&mut room, true);
        let mut bounds = Bounds::new(cpu, inlined!(|point| [point; 2]));
        let mut points = RestPose::points(rig, &mut morphed);
        let mut prefetcher = Prefetcher::new(posing);
        for tile in 0..rig.tiles.len() {
            let rest = points.get(cpu, tile);
            for group in posing.groups(cpu, tile) {
                prefetcher.ask(tile, group.group());
                let bounds = &mut bounds;
                blend::for_each::<L, false>(
                    cpu,
                    group,
                    rest,
                    inlined!(|(_, _, point)| bounds.apply(point)),
                );
            }
        }
        bounds.summary()
    }))
}
