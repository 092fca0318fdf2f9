//! Putting the nodes of a scene in the order that a hierarchy needs.

use alloc::vec::Vec;
use core::iter;

use crate::grow::{Grow, collected};
use crate::{Error, NO_PARENT};

/// An order of nodes in which parents come first, as [`Kernel::hierarchy`](crate::Kernel::hierarchy)
/// needs. Find it once, when a scene is loaded.
///
/// ```
/// use matlane::{Kernel, Mat4, NO_PARENT, NodeOrder};
///
/// // As a file has them: the child, and then its parent.
/// let locals = [Mat4::from_translation([1.0, 0.0, 0.0]), Mat4::from_uniform_scale(2.0)];
/// let order = NodeOrder::parents_first(&[1, NO_PARENT])?;
///
/// let mut worlds: Vec<Mat4> = order.nodes().iter().map(|&node| locals[node as usize]).collect();
/// Kernel::detect().hierarchy_in_place(order.parents(), &mut worlds)?;
/// let child = worlds[order.positions()[0] as usize];
/// assert_eq!(child, locals[1] * locals[0]);
/// # Ok::<(), matlane::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NodeOrder {
    nodes: Vec<u32>,
    positions: Vec<u32>,
    parents: Vec<u32>,
}

/// The positions of nodes that have none yet.
const UNSEEN: u32 = u32::MAX;
const WAITING: u32 = u32::MAX - 1;

impl NodeOrder {
    /// Orders nodes from the index of each one's parent, or [`NO_PARENT`], in linear time. A node
    /// moves only to get ahead of a descendant, so an order that is right already is kept.
    ///
    /// # Errors
    ///
    /// If a parent is out of range, a node is its own ancestor, or memory runs out.
    pub fn parents_first(parents: &[u32]) -> Result<Self, Error> {
        let len = parents.len();
        crate::matrix::check::that(len < WAITING as usize, "parents", "has too many nodes")?;
        let (mut nodes, mut positions) = (Vec::new(), collected(iter::repeat_n(UNSEEN, len))?);
        nodes.make_room(len)?;
        for start in 0..len as u32 {
            // Climb to a node that has its place, and then place those on the way from the top.
            let (placed, mut node) = (nodes.len(), start);
            while node != NO_PARENT && positions[node as usize] >= WAITING {
                let (index, parent) = (node as usize, parents[node as usize]);
                if positions[index] == WAITING {
                    let others = nodes.iter().rev().take_while(|&&other| other != node).count();
                    return Err(Error::ParentCycle { node: index, length: others + 1 });
                }
                if parent != NO_PARENT && parent as usize >= len {
                    return Err(Error::InvalidParent { node: index, parent, nodes: len });
                }
                positions[index] = WAITING;
                nodes.push(node);
                node = parent;
            }
            nodes[placed..].reverse();
            for (position, &node) in (placed as u32..).zip(&nodes[placed..]) {
                positions[node as usize] = position;
            }
        }
        let moved = |&node: &u32| match parents[node as usize] {
            NO_PARENT => NO_PARENT,
            parent => positions[parent as usize],
        };
        Ok(Self { parents: collected(nodes.iter().map(moved))?, nodes, positions })
    }

    /// For each new position, the index that its node had.
    pub fn nodes(&self) -> &[u32] {
        &self.nodes
    }

    /// For each old index, the new position of its node.
    pub fn positions(&self) -> &[u32] {
        &self.positions
    }

    /// For each new position, the new position of its parent, or [`NO_PARENT`].
    pub fn parents(&self) -> &[u32] {
        &self.parents
    }
}
