//! Prefetching for a skin that is too large for the cache. Its reads hop between planes and its stores
//! may scatter, so the CPU does not see them coming.
//!
//! Each array is asked for in the order of its addresses, whatever the order in which it will be read.
//! The CPU's own prefetcher then joins in, and that keeps far more lines on their way than a program can.

use super::access::Posing;
use crate::ops::pose::rig::{Group, Kind, LANES, Planes, Rig, SHORT_GROUP, WINDOW};
use crate::simd::isa::memory::prefetch;

/// How far ahead it reads: in tiles, and in blocks of weights.
const TILES: usize = 2;
const WEIGHTS: usize = 96;

pub(super) struct Prefetcher<'a> {
    posing: &'a Posing<'a>,
    is_needed: bool,
    /// How many vertices have been posed.
    done: usize,
}

impl<'a> Prefetcher<'a> {
    #[inline(always)]
    pub(super) fn new(posing: &'a Posing<'a>) -> Self {
        Self { posing, is_needed: posing.rig.is_large, done: 0 }
    }

    /// Asks for as much as `group` takes of everything that is read or written later.
    #[inline(always)]
    pub(super) fn ask(&mut self, tile: usize, group: &Group) {
        if self.is_needed {
            ask(self.posing, tile, group, self.done);
            self.done += group.slots.len();
        }
    }
}

#[inline(never)]
fn ask(posing: &Posing<'_>, tile: usize, group: &Group, done: usize) {
    let (rig, [has_normals, has_tangents]) = (posing.rig, posing.shading());
    let later = tile + TILES;
    attribute(rig.points, rig.skipped + later, group);
    if has_normals {
        attribute(rig.normals, rig.skipped + later, group);
    }
    if has_tangents {
        attribute(rig.tangents, rig.skipped + later, group);
    }
    // The places and sequences of a tile take three bytes for each slot.
    lines(rig.tiles.as_ptr().wrapping_add(later).wrapping_byte_add(3 * group.slots.start));
    for block in (WEIGHTS..).step_by(group.blocks).take(group.influences) {
        lines(rig.weights.as_ptr().wrapping_add(group.weights + block));
    }
    if group.kind == Kind::Mixed {
        // A block of joints is half a line.
        for block in (WEIGHTS..).step_by(2 * group.blocks).take(group.influences.div_ceil(2)) {
            lines(rig.mixed_joints.as_ptr().wrapping_add(group.joints + block));
        }
    }
    let distance = if rig.is_in_order { WINDOW / 8 } else { WINDOW };
    posing.prefetch(done + distance..done + distance + group.slots.len());
}

/// Brings the weights and joints that come a little after a `block` of a mixed group on to the first cache.
/// Its loop has so many loads that the CPU does not get as far as those by itself.
#[inline(always)]
pub(super) fn mixed_terms(rig: &Rig<'_>, group: &Group, block: usize) {
    let later = group.block_of(block + 4, 0);
    let weights = rig.weights.as_ptr().wrapping_add(group.weights + later);
    let joints = rig.mixed_joints.as_ptr().wrapping_add(group.joints + later);
    unroll!(line in 0..4 => prefetch::<1>(weights.wrapping_add(line).cast()));
    unroll!(line in 0..2 => prefetch::<1>(joints.wrapping_add(2 * line).cast()));
}

#[inline(always)]
fn attribute<const N: usize>(all: &[Planes<N>], tile: usize, group: &Group) {
    if let Some(planes) = all.get(tile) {
        let first = planes.as_flattened().as_ptr().wrapping_add(N * (group.slots.start / LANES));
        unroll!(part in 0..N => lines(first.wrapping_add(part * SHORT_GROUP)));
    }
}

/// As many cache lines as a group has blocks at most, which need not exist. A fixed number spares a branch
/// that would miss.
#[inline(always)]
fn lines<T>(first: *const T) {
    unroll!(line in 0..SHORT_GROUP => prefetch::<2>(first.wrapping_byte_add(64 * line).cast()));
}
