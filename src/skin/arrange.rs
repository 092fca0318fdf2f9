//! Sorting vertices into blocks that share their joints.

use alloc::vec;
use alloc::vec::Vec;
use core::array;

use crate::Error;
use crate::buffer::rig::{Block, Floats, Joint, LANES, WINDOW};

/// Fewer vertices than this are posed sooner among strangers than in a block of their own.
const SHARED_FROM: usize = 4;

/// The most surplus influences that are counted for an error. The iterator may be endless.
const MOST_COUNTED: usize = 1 << 24;

type Influence = (u32, f32);

/// A vertex within its window, and its influences by ascending joint.
type Vertex<'a> = (u16, &'a [Influence]);

/// The fields are those of a [`Rig`](crate::buffer::rig::Rig).
#[derive(Clone)]
pub(super) struct Arrangement {
    pub(super) len: usize,
    pub(super) windows: Vec<usize>,
    pub(super) blocks: Vec<Block>,
    pub(super) weights: Vec<Floats>,
    pub(super) joints: Vec<Joint>,
    /// The highest joint, and the first vertex that has it.
    pub(super) highest: Option<(u32, usize)>,
}

impl Arrangement {
    /// `next` adds the influences of the next vertex to a list, or says that there is none.
    pub(super) fn new(
        len: usize,
        next: &mut dyn FnMut(&mut Vec<Influence>) -> bool,
    ) -> Result<Self, Error> {
        let (blocks, weights, joints) = (Vec::new(), Vec::new(), Vec::new());
        let mut all = Self { len, windows: vec![0], blocks, weights, joints, highest: None };
        let (mut given, mut kept, mut ends) = (Vec::new(), Vec::new(), Vec::new());
        for first in (0..len).step_by(WINDOW) {
            kept.clear();
            ends.clear();
            ends.push(0);
            for vertex in first..len.min(first + WINDOW) {
                given.clear();
                if !next(&mut given) {
                    Error::check_length("influences", len, vertex)?;
                }
                all.tidy(vertex, &mut given, &mut kept)?;
                ends.push(kept.len());
            }
            all.add_window(
                (0..).zip(ends.windows(2).map(|ends| &kept[ends[0]..ends[1]])).collect(),
            );
        }
        let surplus = (0..MOST_COUNTED).take_while(|_| {
            given.clear();
            next(&mut given)
        });
        Error::check_length("influences", len, len + surplus.count())?;
        all.blocks.shrink_to_fit();
        all.weights.shrink_to_fit();
        all.joints.shrink_to_fit();
        Ok(all)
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
                kept.push((joint, weight));
                if self.highest.is_none_or(|(highest, _)| joint > highest) {
                    self.highest = Some((joint, vertex));
                }
            }
        }
        Ok(())
    }

    fn add_window(&mut self, mut vertices: Vec<Vertex<'_>>) {
        fn joints<'a>(&(_, influences): &Vertex<'a>) -> impl Iterator<Item = u32> + use<'a> {
            influences.iter().map(|&(joint, _)| joint)
        }
        vertices.sort_by(|a, b| a.1.len().cmp(&b.1.len()).then_with(|| joints(a).cmp(joints(b))));
        for equally_many in vertices.chunk_by(|a, b| a.1.len() == b.1.len()) {
            let mut strangers = Vec::new();
            let same_joints = equally_many.chunk_by(|a, b| joints(a).eq(joints(b)));
            for vertices in same_joints {
                let stragglers = if vertices[0].1.is_empty() { 0 } else { vertices.len() % LANES };
                let kept = vertices.len() - if stragglers < SHARED_FROM { stragglers } else { 0 };
                self.add_group(&vertices[..kept], true);
                strangers.extend_from_slice(&vertices[kept..]);
            }
            // In their own order, their stores are close together.
            strangers.sort_unstable_by_key(|&(index, _)| index);
            self.add_group(&strangers, false);
        }
        self.windows.push(self.blocks.len());
    }

    fn add_group(&mut self, vertices: &[Vertex<'_>], is_shared: bool) {
        let blocks = vertices.chunks(LANES);
        for (alike, block) in (1..=blocks.len() as u16).rev().zip(blocks) {
            self.add_block(block, is_shared, alike);
        }
    }

    fn add_block(&mut self, vertices: &[Vertex<'_>], is_shared: bool, alike: u16) {
        let lanes: [Vertex<'_>; LANES] =
            array::from_fn(|lane| vertices[lane.min(vertices.len() - 1)]);
        let (influences, weights, joints) =
            (lanes[0].1.len(), self.weights.len(), self.joints.len());
        self.blocks.push(Block {
            vertices: lanes.map(|(index, _)| index),
            floats: lanes.map(|(index, _)| 3 * index),
            influences,
            weights,
            joints,
            is_shared,
            is_in_order: lanes[LANES - 1].0 - lanes[0].0 == LANES as u16 - 1
                && vertices.len() == LANES,
            alike,
        });
        for slot in 0..influences {
            self.weights.push(Floats(lanes.map(|(_, influences)| influences[slot].1)));
            let joints = lanes.map(|(_, influences)| Joint::new(influences[slot].0));
            self.joints.extend_from_slice(&joints[..if is_shared { 1 } else { LANES }]);
        }
    }

    pub(super) fn normalize_weights(&mut self) {
        for block in &self.blocks {
            let weights = &mut self.weights[block.weights..][..block.influences];
            for lane in 0..LANES {
                let sum: f64 = weights.iter().map(|floats| f64::from(floats.0[lane])).sum();
                for Floats(floats) in weights.iter_mut().filter(|_| sum != 0.0) {
                    floats[lane] = (f64::from(floats[lane]) / sum) as f32;
                }
            }
        }
    }
}
