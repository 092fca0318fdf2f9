//! Running a checked batch, on this thread or over a pool.

use super::Kernel;
use crate::backend::Backend;
use crate::buffer::Pass;

/// How much work a batch is, in plain vertex transforms.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "rayon"), expect(dead_code, reason = "only a pool needs to know"))]
pub(super) struct Work {
    len: usize,
    cost: usize,
}

impl Work {
    #[inline]
    pub(super) fn vertices(len: usize) -> Self {
        Self { len, cost: 1 }
    }

    /// For elements that take a matrix each.
    #[inline]
    pub(super) fn matrices(len: usize) -> Self {
        Self { len, cost: 4 }
    }
}

impl Kernel {
    #[cfg(not(feature = "rayon"))]
    #[inline]
    pub(super) fn run<B, R>(
        &self,
        _: Work,
        batch: B,
        operation: impl Fn(&'static dyn Backend, B) -> R,
    ) -> R {
        operation(self.backend, batch)
    }

    #[inline]
    pub(super) fn run_pass<const I: usize, const O: usize>(
        &self,
        mut pass: Pass<'_, I, O>,
        operation: impl Fn(&'static dyn Backend, &mut Pass<'_, I, O>) + Sync,
    ) {
        // A short batch must not wait for the pass to be copied, so it stays where it was built.
        if !self.parallel {
            return operation(self.backend, &mut pass);
        }
        self.run(Work::vertices(pass.source.len()), pass, |backend, mut pass| {
            operation(backend, &mut pass)
        });
    }
}

#[cfg(feature = "rayon")]
mod pool {
    use super::{Backend, Kernel, Work};
    use crate::buffer::split::Split;
    use crate::{Aabb, ClipSummary};

    /// The least work worth handing to another thread: several times what waking one costs.
    const GRAIN: usize = 32 * 1024;

    impl Kernel {
        #[inline]
        pub(in crate::kernel) fn run<B: Split, R: Merge>(
            &self,
            work: Work,
            batch: B,
            operation: impl Fn(&'static dyn Backend, B) -> R + Sync,
        ) -> R {
            if self.parallel && work.len >= 2 * GRAIN / work.cost {
                // Several pieces to a thread even out the threads that start late.
                let piece = (GRAIN / work.cost).max(work.len / (8 * rayon::current_num_threads()));
                halve(work.len, piece, batch, &|batch| operation(self.backend, batch))
            } else {
                operation(self.backend, batch)
            }
        }
    }

    fn halve<B: Split, R: Merge>(
        len: usize,
        piece: usize,
        batch: B,
        run: &(impl Fn(B) -> R + Sync),
    ) -> R {
        if len < 2 * piece {
            return run(batch);
        }
        // A multiple of 64 elements keeps the alignment of every buffer.
        let mid = len / 128 * 64;
        let (head, tail) = batch.split_at(mid);
        let (head, tail) =
            rayon::join(|| halve(mid, piece, head, run), || halve(len - mid, piece, tail, run));
        head.merge(tail)
    }

    /// A result that two halves of a batch add up to, wherever it was cut.
    pub(in crate::kernel) trait Merge: Send {
        fn merge(self, other: Self) -> Self;
    }

    impl Merge for () {
        fn merge(self, (): Self) {}
    }

    impl Merge for usize {
        fn merge(self, other: Self) -> Self {
            self + other
        }
    }

    impl Merge for Aabb {
        fn merge(self, other: Self) -> Self {
            self.union(other)
        }
    }

    impl Merge for ClipSummary {
        fn merge(self, other: Self) -> Self {
            self.union(other)
        }
    }
}
