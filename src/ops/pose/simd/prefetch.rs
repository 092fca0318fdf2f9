//! Prefetching for a skin that is too large for the cache. Its reads are in short runs and its stores
//! may scatter, so the CPU does not see them coming.

use super::access::Posing;
use crate::ops::pose::rig::{Group, Kind, LANES, Planes, SHORT_GROUP, WINDOW};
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
    if let Some(later) = rig.tiles.get(later) {
        lines::<2, _>(&later.places, group.slots.start);
        lines::<1, _>(&later.in_sequence, group.slots.start);
    }
    for block in (WEIGHTS..).step_by(group.blocks).take(group.influences) {
        lines::<SHORT_GROUP, _>(rig.weights, group.weights + block);
        if group.kind == Kind::Mixed {
            lines::<{ SHORT_GROUP / 2 }, _>(rig.mixed_joints, group.joints + block);
        }
    }
    let distance = if rig.is_in_order { WINDOW / 8 } else { WINDOW };
    posing.prefetch(done + distance..done + distance + group.slots.len());
}

#[inline(always)]
fn attribute<const N: usize>(all: &[Planes<N>], tile: usize, group: &Group) {
    for plane in all.get(tile).into_iter().flatten() {
        lines::<SHORT_GROUP, _>(plane, group.slots.start / LANES);
    }
}

/// Cache lines from an item on, which need not exist. A fixed number spares a branch that would miss.
#[inline(always)]
fn lines<const COUNT: usize, T>(items: &[T], first: usize) {
    let first = items.as_ptr().wrapping_add(first).cast::<f32>();
    unroll!(line in 0..COUNT => prefetch(first.wrapping_byte_add(64 * line)));
}
