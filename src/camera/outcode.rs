//! The results of the clip test.

bitflags::bitflags! {
    /// The clip planes that a vertex lies beyond. Empty means inside; on a plane is inside too.
    ///
    /// Each name means what it says on screen, whatever the [`Convention`](crate::Convention). The
    /// value is one byte, and [`Pod`](bytemuck::Pod).
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    #[repr(transparent)]
    pub struct Outcode: u8 {
        /// Off the left edge.
        const LEFT = 1 << 0;
        /// Off the right edge.
        const RIGHT = 1 << 1;
        /// Off the bottom edge.
        const BOTTOM = 1 << 2;
        /// Off the top edge.
        const TOP = 1 << 3;
        /// Nearer than the near plane.
        const NEAR = 1 << 4;
        /// Farther than the far plane.
        const FAR = 1 << 5;
        /// Unsafe to divide: w is zero, negative or subnormal, or a coordinate is not finite.
        const BAD_W = 1 << 6;
    }
}

/// The AND and the OR of a batch of outcodes, with which a caller can drop or accept a whole mesh.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ClipSummary {
    /// The flags that every vertex has. With no vertices, that is all of them.
    pub and: Outcode,
    /// The flags that some vertex has.
    pub or: Outcode,
}

impl ClipSummary {
    /// The summary of no vertices.
    pub const EMPTY: Self = Self { and: Outcode::all(), or: Outcode::empty() };

    /// Whether all vertices share a flag, so that nothing can be drawn.
    pub const fn is_outside(self) -> bool {
        !self.and.is_empty()
    }

    /// Whether no vertex has a flag, so that nothing needs clipping.
    pub const fn is_inside(self) -> bool {
        self.or.is_empty()
    }

    /// The summary of both batches together.
    #[must_use]
    pub const fn union(self, other: Self) -> Self {
        Self { and: self.and.intersection(other.and), or: self.or.union(other.or) }
    }
}

impl From<Outcode> for ClipSummary {
    fn from(code: Outcode) -> Self {
        Self { and: code, or: code }
    }
}
