//! Laying groups of vertices out in tiles.

use alloc::vec::Vec;
use core::{array, iter};

use super::order::{self, Influence, Vertex};
use super::rig::{Block, Group, Kind, LANES, SHORT_GROUP, SLOTS, ShortJoint, Tile, WINDOW};
use crate::Error;
use crate::grow::{Grow, collected};

/// Adds the influences of a vertex to a list. It is asked for each vertex in turn.
type Next<'a> = &'a mut dyn FnMut(usize, &mut Vec<Influence>) -> Result<(), Error>;

/// The arrays are those of a [`Rig`](super::rig::Rig).
#[derive(Clone, Default)]
pub(super) struct Arrangement {
    pub(super) len: usize,
    pub(super) tiles: Vec<Tile>,
    pub(super) groups: Vec<Group>,
    pub(super) weights: Vec<Block>,
    pub(super) shared_joints: Vec<u32>,
    pub(super) mixed_joints: Vec<[ShortJoint; LANES]>,
    /// The highest joint, and the first vertex that has it.
    pub(super) highest: Option<(u32, usize)>,
    /// Whether every window has kept its order.
    pub(super) is_in_order: bool,
}

impl Arrangement {
    pub(super) fn new(len: usize, next: Next<'_>) -> Result<Self, Error> {
        let mut all = Self { len, is_in_order: true, ..Self::default() };
        let (mut given, mut kept, mut ends) = (Vec::new(), Vec::new(), Vec::new());
        for first in (0..len).step_by(WINDOW) {
            kept.clear();
            ends.clear();
            ends.try_push(0)?;
            for vertex in (first..len).take(WINDOW) {
                given.clear();
                next(vertex, &mut given)?;
                all.tidy(vertex, &mut given, &mut kept)?;
                ends.try_push(kept.len())?;
            }
            let vertex = |(i, at): (usize, &[usize])| Vertex::new(i as u32, &kept[at[0]..at[1]]);
            all.add_window(first, &mut collected(ends.windows(2).enumerate().map(vertex))?)?;
        }
        all.groups.shrink_to_fit();
        all.tiles.shrink_to_fit();
        all.weights.shrink_to_fit();
        all.shared_joints.shrink_to_fit();
        all.mixed_joints.shrink_to_fit();
        Ok(all)
    }

    pub(super) fn is_large(&self) -> bool {
        self.len >= 64 * WINDOW
    }

    /// Adds to `kept` each joint of `given` once, in order, unless its weights come to zero.
    fn tidy(
        &mut self,
        vertex: usize,
        given: &mut [Influence],
        kept: &mut Vec<Influence>,
    ) -> Result<(), Error> {
        given.sort_by_key(|&(joint, _)| joint);
        for same in given.chunk_by(|a, b| a.0 == b.0) {
            let (joint, weight) = (same[0].0, same.iter().map(|&(_, weight)| weight).sum::<f32>());
            if !weight.is_finite() {
                return Err(Error::InvalidWeight { vertex, joint, weight });
            }
            if weight != 0.0 {
                kept.try_push((joint, weight))?;
                if self.highest.is_none_or(|(highest, _)| joint > highest) {
                    self.highest = Some((joint, vertex));
                }
            }
        }
        Ok(())
    }

    fn add_window(&mut self, first: usize, given: &mut [Vertex<'_>]) -> Result<(), Error> {
        let mut sorted = collected(given.iter().copied())?;
        order::sort(&mut sorted, self.is_large());
        order::mark_mixed(given, self.is_large());

        let is_in_order = order::is_good_enough(given, &sorted);
        self.is_in_order &= is_in_order;
        let longest = if self.is_large() { SHORT_GROUP * LANES } else { SLOTS };
        let (len, mut start) = (given.len(), SLOTS);
        for (mut rest, is_shared) in order::groups(if is_in_order { given } else { &sorted }) {
            while !rest.is_empty() {
                if start == SLOTS {
                    let groups = self.groups.len()..self.groups.len();
                    let (places, in_sequence) = ([0; SLOTS], [0; SLOTS]);
                    self.tiles.try_push(Tile { window: first, groups, places, in_sequence })?;
                    start = 0;
                }
                // A block that would run past the end of the window is a group of its own.
                let place = rest[0].index as usize;
                let whole = if is_in_order { (len - place) / LANES * LANES } else { 0 };
                let most = if whole > 0 { longest.min(whole) } else { longest };
                let group;
                (group, rest) = rest.split_at(rest.len().min(SLOTS - start).min(most));
                self.add_group(start, group, is_shared, (whole > 0).then_some(first + place))?;
                self.place_group(start, group, is_in_order.then_some(len));
                start = (start + group.len()).next_multiple_of(LANES);
            }
        }
        Ok(())
    }

    fn add_group(
        &mut self,
        start: usize,
        vertices: &[Vertex<'_>],
        is_shared: bool,
        sequence: Option<usize>,
    ) -> Result<(), Error> {
        let influences = vertices[0].influences.len();
        let is_rigid = || vertices.iter().all(|vertex| matches!(vertex.influences, [(_, 1.0)]));
        let (kind, joints) = match is_shared {
            true if is_rigid() => (Kind::Rigid, self.shared_joints.len()),
            true => (Kind::Shared, self.shared_joints.len()),
            false => (Kind::Mixed, self.mixed_joints.len()),
        };
        let (slots, weights) = (start..start + vertices.len(), self.weights.len());
        let blocks = vertices.len().div_ceil(LANES);
        let leading = each!(|influence| vertices[0].joints().nth(influence).unwrap_or(0));
        let group = Group { slots, blocks, sequence, kind, influences, weights, joints, leading };
        self.weights.try_extend(iter::repeat_n(Block::default(), influences * blocks))?;
        if is_shared {
            self.shared_joints.try_extend(vertices[0].joints())?;
        } else {
            let blank = [ShortJoint::default(); LANES];
            self.mixed_joints.try_extend(iter::repeat_n(blank, influences * blocks))?;
        }
        for (block, members) in vertices.chunks(LANES).enumerate() {
            for influence in 0..influences {
                let terms: [Influence; LANES] = array::from_fn(|lane| {
                    members[lane.min(members.len() - 1)].influences[influence]
                });
                let at = group.block_of(block, influence);
                self.weights[weights + at] = Block(terms.map(|(_, weight)| weight));
                if !is_shared {
                    self.mixed_joints[joints + at] = terms.map(|(joint, _)| {
                        ShortJoint::new(joint).expect("a joint that a mixed group can hold")
                    });
                }
            }
        }
        self.groups.try_push(group)
    }

    /// Adds the last group to the last tile. A window that is in order comes with its length.
    fn place_group(&mut self, start: usize, vertices: &[Vertex<'_>], in_order: Option<usize>) {
        let Some(tile) = self.tiles.last_mut() else { return };
        tile.groups.end += 1;
        let (mut next, mut in_sequence) = (0, 0);
        for member in (0..vertices.len().next_multiple_of(LANES)).rev() {
            let place = vertices[member.min(vertices.len() - 1)].index as usize;
            in_sequence = match in_order {
                // The slots past the end of the group run over into the vertices that come next.
                Some(len) => len - place,
                None if place + 1 == next => in_sequence + 1,
                None => 1,
            };
            tile.places[start + member] = place as u16;
            tile.in_sequence[start + member] = in_sequence.min(LANES) as u8;
            next = place;
        }
    }

    pub(super) fn normalize_weights(&mut self) {
        for group in &mut self.groups {
            let weights = &mut self.weights[group.weights..];
            for member in 0..group.blocks * LANES {
                let (block, lane) = (member / LANES, member % LANES);
                let own =
                    || (0..group.influences).map(|influence| group.block_of(block, influence));
                let sum: f64 = own().map(|at| f64::from(weights[at].0[lane])).sum();
                for at in own().filter(|_| sum != 0.0) {
                    let weight = &mut weights[at].0[lane];
                    *weight = (f64::from(*weight) / sum) as f32;
                }
            }
            if group.kind == Kind::Shared && group.influences == 1 {
                group.kind = Kind::Rigid;
            }
        }
    }
}
