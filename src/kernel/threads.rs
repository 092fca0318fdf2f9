//! Running a checked batch, on this thread or over a pool.

#[cfg(feature = "rayon")]
use super::pool;
use super::{Kernel, resolve};
use crate::backend::{Choice, Merge};
use crate::buffer::split::Split;
use crate::buffer::{Pair, Pass, Readable, Sink, Writable};
use crate::{Source, WriteOnly};

/// How much work a batch is, in plain vertex transforms.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "rayon"), expect(dead_code, reason = "only a pool needs to know"))]
pub(super) struct Work {
    len: usize,
    cost: usize,
    /// A batch is cut only at multiples of this. 64 elements keep the alignment of every buffer.
    multiple: usize,
}

impl Work {
    #[inline]
    pub(super) fn vertices(len: usize) -> Self {
        Self { len, cost: 1, multiple: 64 }
    }

    /// For elements that take a matrix each.
    #[inline]
    pub(super) fn matrices(len: usize) -> Self {
        Self { len, cost: 4, multiple: 64 }
    }

    /// For characters of so many `joints`, which go sixteen at a time.
    #[cfg(feature = "alloc")]
    #[inline]
    pub(super) fn characters(len: usize, joints: usize) -> Self {
        Self { len, cost: 8 * joints.clamp(1, 256), multiple: 16 }
    }

    #[cfg(feature = "alloc")]
    #[inline]
    pub(super) fn in_multiples_of(self, multiple: usize) -> Self {
        Self { multiple, ..self }
    }
}

impl Kernel {
    #[cfg(not(feature = "rayon"))]
    #[inline]
    pub(super) fn run<B, R>(&self, _: Work, batch: B, operation: impl Fn(Choice, B) -> R) -> R {
        operation(self.backend, batch)
    }

    #[cfg(feature = "rayon")]
    #[inline]
    pub(super) fn run<B: Split, R: Merge>(
        &self,
        work: Work,
        batch: B,
        operation: impl Fn(Choice, B) -> R + Sync,
    ) -> R {
        let grain = pool::GRAIN / work.cost;
        if self.parallel && work.len >= 2 * grain {
            pool::share(work.len, grain, work.multiple, batch, &|batch| {
                operation(self.backend, batch)
            })
        } else {
            operation(self.backend, batch)
        }
    }

    /// The same for a batch with a `large` part, which is copied only to be cut.
    #[cfg(feature = "alloc")]
    #[inline(always)]
    pub(super) fn run_beside<A: Split + Copy, B: Split>(
        &self,
        work: Work,
        (large, batch): (&A, B),
        operation: impl Fn(Choice, &A, B) + Sync,
    ) {
        if !self.is_parallel() {
            return operation(self.backend, large, batch);
        }
        self.run(work, (*large, batch), |backend, (large, batch)| operation(backend, &large, batch))
    }

    #[inline(always)]
    pub(super) fn run_pass<const I: usize, const O: usize>(
        &self,
        pair: Pair<'_, I, O>,
        operation: impl Fn(Choice, &mut Pass<'_, I, O>) + Sync,
    ) {
        self.run_pass_unless(pair, |_, _, _| false, operation)
    }

    /// `shortcut` is offered a source that is not plain floats, and says whether it did the work.
    ///
    /// A short batch must not wait for its views to be copied, so they stay where they were built.
    #[inline(always)]
    pub(super) fn run_pass_unless<const I: usize, const O: usize>(
        &self,
        pair: Pair<'_, I, O>,
        shortcut: impl Fn(Choice, &Source<'_, I>, &mut Writable<'_, O>) -> bool + Sync,
        operation: impl Fn(Choice, &mut Pass<'_, I, O>) + Sync,
    ) {
        let (source, target) = (pair.source, pair.target.0);
        match (source.in_memory(), target) {
            (Some(source), Sink::Floats(target)) if !self.is_parallel() => {
                operation(self.backend, &mut Pass { source, target })
            }
            (Some(source), Sink::Floats(target)) => {
                let (work, pass) = (Work::vertices(source.len()), Pass { source, target });
                self.run(work, pass, |backend, mut pass| operation(backend, &mut pass))
            }
            (_, target) => {
                self.run_pair(Pair { source, target: WriteOnly(target) }, shortcut, operation)
            }
        }
    }

    #[inline(never)]
    fn run_pair<const I: usize, const O: usize>(
        &self,
        pair: Pair<'_, I, O>,
        shortcut: impl Fn(Choice, &Source<'_, I>, &mut Writable<'_, O>) -> bool + Sync,
        operation: impl Fn(Choice, &mut Pass<'_, I, O>) + Sync,
    ) {
        self.run(Work::vertices(pair.source.len()), pair, |backend, mut pair| {
            if let Sink::Floats(target) = &mut pair.target.0
                && shortcut(backend, &pair.source, target)
            {
                return;
            }
            resolve::pair(backend, pair, (), |pass, ()| operation(backend, pass))
        });
    }

    #[inline(always)]
    fn is_parallel(&self) -> bool {
        cfg!(feature = "rayon") && self.parallel
    }

    #[inline]
    pub(super) fn run_source<const N: usize, B: Split, R: Merge>(
        &self,
        source: Source<'_, N>,
        rest: B,
        operation: impl Fn(Choice, Readable<'_, N>, B) -> R + Sync,
    ) -> R {
        self.run(Work::vertices(source.len()), (source, rest), |backend, (source, rest)| {
            resolve::source(backend, source, rest, |source, rest| operation(backend, source, rest))
        })
    }
}
