//! Running a checked batch, on this thread or over a pool.

#[cfg(feature = "rayon")]
use {super::pool, crate::backend::Merge, crate::buffer::split::Split};

use super::Kernel;
use crate::backend::Choice;
use crate::buffer::Pass;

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

    #[inline]
    pub(super) fn run_pass<const I: usize, const O: usize>(
        &self,
        mut pass: Pass<'_, I, O>,
        operation: impl Fn(Choice, &mut Pass<'_, I, O>) + Sync,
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
