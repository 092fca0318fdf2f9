//! The order in which vertices are posed soonest, and the groups that they form in any order.

use super::rig::{LANES, ShortJoint};

/// Fewer vertices than this are posed sooner in a mixed group than in a group of their own. In a
/// large skin the empty slots of a block count for more, as they have to come from memory.
const fn shared_from(is_large: bool) -> usize {
    if is_large { 10 } else { 4 }
}

pub(super) type Influence = (u32, f32);

#[derive(Clone, Copy)]
pub(super) struct Vertex<'a> {
    pub(super) index: u32,
    /// By ascending joint.
    pub(super) influences: &'a [Influence],
    is_mixed: bool,
}

impl<'a> Vertex<'a> {
    pub(super) fn new(index: u32, influences: &'a [Influence]) -> Self {
        Self { index, influences, is_mixed: false }
    }

    pub(super) fn joints(&self) -> impl Iterator<Item = u32> + use<'a> {
        self.influences.iter().map(|&(joint, _)| joint)
    }

    fn has_joints_of(&self, other: &Self) -> bool {
        self.influences.len() == other.influences.len() && self.joints().eq(other.joints())
    }
}

/// By the number of joints, and then by the joints. Mixed ones come last, in their own order, so that
/// their stores are close together.
pub(super) fn sort(vertices: &mut [Vertex<'_>], is_large: bool) {
    vertices.sort_unstable_by(|a, b| {
        let count = a.influences.len().cmp(&b.influences.len());
        count.then_with(|| a.joints().cmp(b.joints())).then(a.index.cmp(&b.index))
    });
    mark_mixed(vertices, is_large);
    for equally_many in vertices.chunk_by_mut(|a, b| a.influences.len() == b.influences.len()) {
        let mut shared = 0;
        for next in 0..equally_many.len() {
            if !equally_many[next].is_mixed {
                equally_many.swap(shared, next);
                shared += 1;
            }
        }
        equally_many[shared..].sort_unstable_by_key(|vertex| vertex.index);
    }
}

/// Marks the vertices that have too few neighbours with their joints. A mixed group needs at least one
/// joint, and only short ones.
pub(super) fn mark_mixed(vertices: &mut [Vertex<'_>], is_large: bool) {
    for alike in vertices.chunk_by_mut(Vertex::has_joints_of) {
        let is_mixed = alike.len() < shared_from(is_large)
            && alike[0].joints().last().and_then(ShortJoint::new).is_some();
        alike.iter_mut().for_each(|vertex| vertex.is_mixed = is_mixed);
    }
}

/// The groups of vertices that have been marked, and whether each shares its joints.
pub(super) fn groups<'v, 'a>(
    vertices: &'v [Vertex<'a>],
) -> impl Iterator<Item = (&'v [Vertex<'a>], bool)> {
    let belong_together = |a: &Vertex<'a>, b: &Vertex<'a>| match [a.is_mixed, b.is_mixed] {
        [true, true] => a.influences.len() == b.influences.len(),
        [false, false] => a.has_joints_of(b),
        _ => false,
    };
    vertices.chunk_by(belong_together).map(|group| (group, !group[0].is_mixed))
}

/// Whether to pose a window as it is `given`. Its groups may be worse than if it were `sorted`, but
/// its stores need not scatter.
pub(super) fn is_good_enough(given: &[Vertex<'_>], sorted: &[Vertex<'_>]) -> bool {
    // Times are in blocks that share their joints. Starting a group takes as long as one, a mixed
    // block as four, and scattering a block as half of one.
    let time = |vertices| -> usize {
        let of_group = |(group, is_shared): (&[Vertex<'_>], bool)| {
            1 + group.len().div_ceil(LANES) * if is_shared { 1 } else { 4 }
        };
        groups(vertices).map(of_group).sum()
    };
    // Each end of a window can cut a few vertices off a group of a mesh that is sorted as a whole.
    let ends = 2 * (1 + 4);
    time(given) <= time(sorted) + given.len() / LANES / 2 + ends
}
