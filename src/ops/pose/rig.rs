//! A prepared skin, as a back end reads it.
//!
//! The vertices are cut into *windows* of [`WINDOW`], which threads can share and whose output stays
//! in the cache. Within each they form *groups* that have the same joints. Those fill the *slots* of
//! one [`Tile`] after another, each from the start of a *block* of [`LANES`] slots. So one index
//! reaches everything about a vertex.

use core::ops::Range;

use crate::Mat4;
use crate::run::Split;

pub(super) const LANES: usize = 16;
pub(super) const WINDOW: usize = 4096;

/// The slots in a tile, and its blocks.
pub(super) const SLOTS: usize = 256;
pub(super) const BLOCKS: usize = SLOTS / LANES;

/// The most blocks in a group of a large skin, whose prefetching has to be little and often.
pub(super) const SHORT_GROUP: usize = 4;

/// A float for each vertex of a block.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(super) struct Block(pub(super) [f32; LANES]);

/// An attribute of a tile: the blocks of each component.
pub(super) type Planes<const N: usize> = [[Block; BLOCKS]; N];

/// A joint of one vertex, as where its matrix starts in a slice of them. It counts in the largest unit
/// that an x86 address can scale.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ShortJoint(u16);

impl ShortJoint {
    const UNIT: usize = 8;

    /// `None` from joint 8,192 on.
    pub(super) fn new(index: u32) -> Option<Self> {
        (u64::from(index) * (size_of::<Mat4>() / Self::UNIT) as u64).try_into().ok().map(Self)
    }

    #[inline(always)]
    pub(super) fn byte_offset(self) -> usize {
        usize::from(self.0) * Self::UNIT
    }

    #[inline(always)]
    pub(super) fn index(self) -> usize {
        self.byte_offset() / size_of::<Mat4>()
    }
}

/// Some groups of one window, and where their vertices go.
#[derive(Clone, Debug)]
pub(super) struct Tile {
    /// The first vertex of the window.
    pub(super) window: usize,
    pub(super) groups: Range<usize>,
    /// The vertex of each slot, within the window. The last of a group is repeated to fill its block.
    pub(super) places: [u16; SLOTS],
    /// From each slot on, how many may be stored one after the other. That stays within the window,
    /// and any that lands on another vertex does so before that vertex is written.
    pub(super) in_sequence: [u8; SLOTS],
}

/// Vertices that have the same joints, or *mixed* ones that only have equally many.
#[derive(Clone, Debug)]
pub(super) struct Group {
    /// There is at least one, and the first starts a block.
    pub(super) slots: Range<usize>,
    /// The blocks that those take.
    pub(super) blocks: usize,
    /// Its first vertex in the skin, if all those blocks may be stored whole from there on. That is
    /// so in a window that is in order, except at its end.
    pub(super) sequence: Option<usize>,
    pub(super) kind: Kind,
    /// How many joints each of them has.
    pub(super) influences: usize,
    /// Where its weights start. They lie as [`block_of`](Self::block_of) says.
    pub(super) weights: usize,
    /// Where its joints start, in ascending order: among the shared joints, or else among the
    /// mixed ones, which lie as the weights do.
    pub(super) joints: usize,
    /// A copy of its first shared joints, which spares a wait at its start.
    pub(super) leading: [u32; 4],
}

impl Group {
    /// Where the weights of an influence lie for one of its blocks, counted from its first.
    ///
    /// Shared joints have all the blocks of one influence together, so that the slot reaches those too.
    /// Mixed ones have all the influences of one block together, which is the order in which they are read.
    #[inline(always)]
    pub(super) fn block_of(&self, block: usize, influence: usize) -> usize {
        match self.kind {
            Kind::Mixed => block * self.influences + influence,
            Kind::Rigid | Kind::Shared => influence * self.blocks + block,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    /// They share one joint, at a weight of exactly 1.
    Rigid,
    Shared,
    Mixed,
}

/// What a morph target adds to one attribute, for just the blocks in which it moves something.
#[derive(Clone, Copy, Debug)]
pub(super) struct Delta {
    /// Counted from the first of the first tile.
    pub(super) block: usize,
    pub(super) xyz: [Block; 3],
}

/// Some windows of a skin, and all its arrays. An attribute has an item for each tile, or none.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rig<'a> {
    /// The tiles of those windows, and how many come before them.
    pub(super) tiles: &'a [Tile],
    pub(super) skipped: usize,
    /// The first vertex of those windows, and how many they have. Every place in their tiles is
    /// that of one.
    pub(super) first: usize,
    pub(super) len: usize,
    /// Whether the vertices of every window are in order.
    pub(super) is_in_order: bool,
    /// Whether the whole skin is unlikely to be in the cache.
    pub(super) is_large: bool,
    /// These four have all that a tile or a group names. Each joint is less than `palette_len`.
    pub(super) groups: &'a [Group],
    pub(super) weights: &'a [Block],
    pub(super) shared_joints: &'a [u32],
    pub(super) mixed_joints: &'a [[ShortJoint; LANES]],
    pub(super) palette_len: usize,
    pub(super) points: &'a [Planes<3>],
    pub(super) normals: &'a [Planes<3>],
    pub(super) tangents: &'a [Planes<4>],
    /// The points, normals and tangents of each morph target, as ranges of `deltas`, by block.
    pub(super) targets: &'a [[[usize; 2]; 3]],
    pub(super) deltas: &'a [Delta],
    pub(super) morph_weights: MorphWeights<'a>,
}

/// Finite, and one for each target or else none.
#[derive(Clone, Copy, Debug)]
pub(super) struct MorphWeights<'a> {
    all: &'a [f32],
    /// The first targets that are not idle, so that no tile has to look for them.
    listed: &'a [usize],
    /// The targets from here on did not fit into that list.
    unlisted: usize,
}

/// Room for that list. With more targets in use, looking at the idle ones no longer shows.
pub(super) type MorphList = Option<[usize; 64]>;

impl<'a> MorphWeights<'a> {
    pub(super) const IDLE: Self = Self { all: &[], listed: &[], unlisted: 0 };

    pub(super) fn new(all: &'a [f32], room: &'a mut MorphList) -> Self {
        let (mut len, mut unlisted) = (0, all.len());
        // Taken in chunks, idle weights go by at SIMD width.
        let chunks = (0..).step_by(16).zip(all.chunks(16));
        let busy = chunks.filter(|(_, chunk)| chunk.iter().fold(false, |any, &w| any | (w != 0.0)));
        for (target, _) in
            busy.flat_map(|(first, chunk)| (first..).zip(chunk)).filter(|it| *it.1 != 0.0)
        {
            let Some(slot) = room.get_or_insert([0; _]).get_mut(len) else {
                unlisted = target;
                break;
            };
            (*slot, len) = (target, len + 1);
        }
        Self { all, listed: room.as_ref().map_or(&[], |list| &list[..len]), unlisted }
    }

    #[inline(always)]
    pub(super) fn are_idle(self) -> bool {
        self.listed.is_empty()
    }

    /// Each target that is not idle, with its weight.
    #[inline(always)]
    fn active(self) -> impl Iterator<Item = (usize, f32)> {
        let targets = self.listed.iter().copied().chain(self.unlisted..self.all.len());
        targets.map(move |target| (target, self.all[target])).filter(|&(_, weight)| weight != 0.0)
    }
}

/// One vertex of a rig.
#[derive(Clone, Copy)]
pub(super) struct Vertex<'a> {
    /// In the output.
    pub(super) index: usize,
    pub(super) tile: usize,
    pub(super) slot: usize,
    group: &'a Group,
}

impl<'a> Rig<'a> {
    /// Every vertex once.
    pub(super) fn vertices(&self) -> impl Iterator<Item = Vertex<'a>> {
        (self.skipped..).zip(self.tiles).flat_map(move |(tile, of)| {
            self.groups[of.groups.clone()].iter().flat_map(move |group| {
                group.slots.clone().map(move |slot| {
                    let index = of.window - self.first + usize::from(of.places[slot]);
                    Vertex { index, tile, slot, group }
                })
            })
        })
    }

    /// The joints of a vertex in ascending order, each with its weight.
    pub(super) fn influences(&self, vertex: Vertex<'_>) -> impl Iterator<Item = (usize, f32)> {
        let Vertex { group, slot, .. } = vertex;
        (0..group.influences).map(move |influence| {
            let block = group.block_of((slot - group.slots.start) / LANES, influence);
            let joint = if group.kind == Kind::Mixed {
                self.mixed_joints[group.joints + block][slot % LANES].index()
            } else {
                self.shared_joints[group.joints + influence] as usize
            };
            (joint, self.weights[group.weights + block].0[slot % LANES])
        })
    }

    /// The weight and the deltas, from block `first` on, of each morph target that counts.
    #[inline(always)]
    pub(super) fn morphs(
        &self,
        attribute: usize,
        first: usize,
    ) -> impl Iterator<Item = (f32, &'a [Delta])> + use<'a> {
        let Self { deltas, targets, .. } = *self;
        self.morph_weights.active().map(move |(target, weight)| {
            let [start, end] = targets[target][attribute];
            let deltas = &deltas[start..end];
            (weight, &deltas[deltas.partition_point(|delta| delta.block < first)..])
        })
    }
}

/// Between windows only.
impl Split for Rig<'_> {
    fn split_at(self, mid: usize) -> (Self, Self) {
        assert!(mid.is_multiple_of(WINDOW) || mid == self.len);
        let first = self.first + mid;
        let before = self.tiles.partition_point(|tile| tile.window < first);
        let ((head, tail), skipped) = (self.tiles.split_at(before), self.skipped + before);
        (
            Self { tiles: head, len: mid, ..self },
            Self { tiles: tail, skipped, first, len: self.len - mid, ..self },
        )
    }
}
