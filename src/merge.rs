//! Results that are put together from parts of a batch.

use crate::{Aabb, ClipSummary};

/// A result that the parts of a batch add up to, in any order.
pub(crate) trait Merge: Copy + Send {
    const NOTHING: Self;

    fn merge(self, other: Self) -> Self;
}

impl Merge for () {
    const NOTHING: Self = ();

    fn merge(self, (): Self) {}
}

impl Merge for usize {
    const NOTHING: Self = 0;

    fn merge(self, other: Self) -> Self {
        self + other
    }
}

impl Merge for Aabb {
    const NOTHING: Self = Self::EMPTY;

    fn merge(self, other: Self) -> Self {
        self.union(other)
    }
}

impl Merge for ClipSummary {
    const NOTHING: Self = Self::EMPTY;

    fn merge(self, other: Self) -> Self {
        self.union(other)
    }
}
