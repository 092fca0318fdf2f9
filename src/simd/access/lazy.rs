//! Loading left to the formula, which would otherwise hold more than the registers can.

use core::ops::Range;

use super::{Input, Load, StageIn};
use crate::simd::isa::{Cpu, Lanes};

/// A block is a [`Later`].
#[derive(Clone, Copy)]
pub(crate) struct Lazy<A>(A);

/// A block that can be loaded when it is needed, and again. A formula must not keep it past its turn.
#[derive(Clone, Copy)]
pub(crate) struct Later<A, L> {
    pub(super) accessor: A,
    pub(super) cpu: Cpu<L>,
    pub(super) at: usize,
}

impl<'a, A: Copy> Input<'a, A> {
    #[inline(always)]
    pub(crate) fn lazy(self) -> Input<'a, Lazy<A>> {
        self.with(Lazy(self.accessor))
    }
}

impl<L: Lanes, A: Copy> Load<L> for Lazy<A> {
    type Block = Later<A, L>;
    const AHEAD: bool = false;

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> Self::Block {
        Later { accessor: self.0, cpu, at }
    }
}

impl<L: Lanes, A: Load<L>> Later<A, L> {
    #[inline(always)]
    pub(crate) fn load(self) -> A::Block {
        // SAFETY: it was promised `WIDTH` elements, and no step is longer.
        unsafe { self.accessor.load(self.cpu, self.at) }
    }
}

impl<A: StageIn> StageIn for Lazy<A> {
    unsafe fn stage_in<R>(self, edge: Range<usize>, load: impl FnOnce(Self) -> R) -> R {
        // SAFETY: the caller's promise is the same.
        unsafe { self.0.stage_in(edge, |stage| load(Self(stage))) }
    }
}
