//! Running a checked batch, on this thread or over a pool.

use super::Kernel;
use crate::backend::Choice;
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
    pub(super) fn run<B, R>(&self, _: Work, batch: B, operation: impl Fn(Choice, B) -> R) -> R {
        operation(self.backend, batch)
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

#[cfg(feature = "rayon")]
mod pool {
    use core::iter;
    use std::sync::{Mutex, MutexGuard, PoisonError};

    use super::{Choice, Kernel, Work};
    use crate::backend::Merge;
    use crate::buffer::split::Split;

    /// The least work worth handing to another thread: several times what waking one costs.
    const GRAIN: usize = 32 * 1024;

    impl Kernel {
        #[inline]
        pub(in crate::kernel) fn run<B: Split, R: Merge>(
            &self,
            work: Work,
            batch: B,
            operation: impl Fn(Choice, B) -> R + Sync,
        ) -> R {
            if self.parallel && work.len >= 2 * GRAIN / work.cost {
                share(work.len, GRAIN / work.cost, batch, &|batch| operation(self.backend, batch))
            } else {
                operation(self.backend, batch)
            }
        }
    }

    /// The calling thread starts at once and takes piece after piece. The pool's threads join in as
    /// they wake, so a slow start costs only their share.
    fn share<B: Split, R: Merge>(
        len: usize,
        grain: usize,
        batch: B,
        run: &(impl Fn(B) -> R + Sync),
    ) -> R {
        let threads = rayon::current_num_threads().min(len / grain);
        // A multiple of 64 elements keeps the alignment of every buffer.
        let piece = (len / (16 * threads)).max(grain / 4).next_multiple_of(64);
        let (queue, total) = (Mutex::new(Some((len, batch))), Mutex::new(R::NOTHING));
        let take = || {
            let mut queue = lock(&queue);
            let (left, batch) = queue.take()?;
            if left <= piece {
                return Some(batch);
            }
            let (head, tail) = batch.split_at(piece);
            *queue = Some((left - piece, tail));
            Some(head)
        };
        let work = || {
            let own = iter::from_fn(take).map(run).fold(R::NOTHING, R::merge);
            let mut total = lock(&total);
            *total = total.merge(own);
        };
        rayon::in_place_scope(|scope| {
            (1..threads).for_each(|_| scope.spawn(|_| work()));
            work();
        });
        *lock(&total)
    }

    fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
        mutex.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
