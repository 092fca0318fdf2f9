//! The attributes of a tile before its joints, with their morph targets added.

use super::scratch::Scratch;
use crate::ops::pose::rig::{BLOCKS, Block, LANES, Planes, Rig};
use crate::simd::isa::{Cpu, Lanes};

/// One attribute of a rig.
pub(super) struct RestPose<'a, 'r, const N: usize> {
    rig: &'a Rig<'a>,
    /// Those of the rig's own tiles.
    tiles: &'a [Planes<N>],
    attribute: usize,
    /// A tile is copied only if a target moves it.
    room: &'a mut Scratch<'r, N>,
}

impl<'a, 'r> RestPose<'a, 'r, 3> {
    #[inline(always)]
    pub(super) fn points(rig: &'a Rig<'a>, room: &'a mut Scratch<'r, 3>) -> Self {
        Self::new(rig, rig.points, 0, room)
    }

    #[inline(always)]
    pub(super) fn normals(rig: &'a Rig<'a>, room: &'a mut Scratch<'r, 3>) -> Self {
        Self::new(rig, rig.normals, 1, room)
    }
}

impl<'a, 'r> RestPose<'a, 'r, 4> {
    #[inline(always)]
    pub(super) fn tangents(rig: &'a Rig<'a>, room: &'a mut Scratch<'r, 4>) -> Self {
        Self::new(rig, rig.tangents, 2, room)
    }
}

impl<'a, 'r, const N: usize> RestPose<'a, 'r, N> {
    #[inline(always)]
    fn new(
        rig: &'a Rig<'a>,
        all: &'a [Planes<N>],
        attribute: usize,
        room: &'a mut Scratch<'r, N>,
    ) -> Self {
        Self { rig, tiles: all.get(rig.skipped..).unwrap_or_default(), attribute, room }
    }

    #[inline(always)]
    pub(super) fn get<L: Lanes>(&mut self, cpu: Cpu<L>, tile: usize) -> &Planes<N> {
        if self.rig.morph_weights.are_idle() { &self.tiles[tile] } else { self.morphed(cpu, tile) }
    }

    #[inline(always)]
    fn morphed<L: Lanes>(&mut self, cpu: Cpu<L>, tile: usize) -> &Planes<N> {
        let (rest, first) = (&self.tiles[tile], (self.rig.skipped + tile) * BLOCKS);
        let (rig, attribute, room) = (self.rig, self.attribute, &mut *self.room);
        let is_moved = cpu.enter_apart(inlined!(|| {
            let mut is_moved = false;
            for (weight, deltas) in rig.morphs(attribute, first) {
                for delta in deltas.iter().take_while(|delta| delta.block < first + BLOCKS) {
                    if !is_moved {
                        room.get().copy_from_slice(rest);
                        is_moved = true;
                    }
                    // Plain sums, which the compiler vectorises and never fuses.
                    for (plane, Block(terms)) in room.get().iter_mut().zip(delta.xyz) {
                        let Block(sums) = &mut plane[delta.block % BLOCKS];
                        for lane in 0..LANES {
                            sums[lane] += terms[lane] * weight;
                        }
                    }
                }
            }
            is_moved
        }));
        if is_moved { self.room.get() } else { rest }
    }
}
