//! The check that every node of a hierarchy comes after its parent.

use crate::{Error, NO_PARENT};

pub(super) fn check_parents(parents: &[u32]) -> Result<(), Error> {
    if !has_late_parent(parents) {
        return Ok(());
    }
    let late = countable(parents).find(|&(node, parent)| is_late(node, parent));
    late.map_or(Ok(()), |(node, parent)| {
        Err(Error::InvalidParent { node, parent, nodes: parents.len() })
    })
}

/// A pass with no early exit is vectorised.
fn has_late_parent(parents: &[u32]) -> bool {
    countable(parents).fold(false, |any, (node, parent)| any | is_late(node, parent))
}

/// Nodes that a `u32` cannot count follow any parent.
fn countable(parents: &[u32]) -> impl Iterator<Item = (usize, u32)> {
    parents.iter().copied().enumerate().take(u32::MAX as usize)
}

#[inline]
pub(super) fn is_late(node: usize, parent: u32) -> bool {
    // Adding one wraps `NO_PARENT` to 0, which no node comes before.
    const { assert!(NO_PARENT.wrapping_add(1) == 0) };
    parent.wrapping_add(1) > node as u32
}
