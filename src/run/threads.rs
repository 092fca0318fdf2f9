//! Running a checked call, on this thread or over a pool.

use super::pieces::ALIGNED;
use super::{AnyBackend, Plain, Resolve, Split, in_pieces};
#[cfg(feature = "rayon")]
use super::{apart, pool};
use crate::Kernel;
use crate::merge::Merge;

/// How much work a batch is, in plain vertex transforms.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "rayon"), expect(dead_code, reason = "only a pool needs to know"))]
pub(crate) struct Work {
    len: usize,
    cost: usize,
    /// A batch is cut only at multiples of this.
    multiple: usize,
    /// How many lanes it can keep busy.
    lanes: usize,
}

impl Work {
    #[inline]
    pub(crate) fn vertices(len: usize) -> Self {
        Self { len, cost: 1, multiple: ALIGNED, lanes: len }
    }

    /// For elements that take a matrix each, or are as much work.
    #[inline]
    pub(crate) fn matrices(len: usize) -> Self {
        // Three blocks of eight are done sooner than two of sixteen.
        let lanes = if matches!(len, 17..=24) { 8 } else { len };
        Self { len, cost: 4, multiple: ALIGNED, lanes }
    }

    /// For objects that take four lanes each. One alone is still left to the reference.
    #[inline]
    pub(crate) fn quads(len: usize) -> Self {
        Self { lanes: if len > 1 { len.saturating_mul(4) } else { len }, ..Self::matrices(len) }
    }

    /// For matrices that are taken one at a time, each of which fills any register.
    #[inline]
    pub(crate) fn products(len: usize) -> Self {
        Self::matrices(len).unstaged()
    }

    /// The same for a loop that takes a few elements one by one, and so needs no narrower back end.
    #[inline]
    pub(crate) fn unstaged(self) -> Self {
        Self { lanes: usize::MAX, ..self }
    }

    /// The same for a formula that is so slow in scalar code that lanes pay from two elements.
    #[inline]
    pub(crate) fn heavy(self) -> Self {
        Self { lanes: if self.lanes > 1 { self.lanes.max(4) } else { self.lanes }, ..self }
    }

    /// For characters of so many `joints`, which go sixteen at a time.
    #[cfg(feature = "alloc")]
    #[inline]
    pub(crate) fn characters(len: usize, joints: usize) -> Self {
        Self { len, cost: 8 * joints.clamp(1, 256), multiple: 16, lanes: usize::MAX }
    }

    /// For a prepared skin, which has whole blocks and is cut only between its windows.
    #[cfg(feature = "alloc")]
    #[inline]
    pub(crate) fn posed(len: usize, window: usize) -> Self {
        Self { multiple: window, ..Self::products(len) }
    }
}

impl Kernel {
    /// Runs `operation` on the plain floats of the caller's `views`, and on the `others`, which are
    /// as long. It may be called for several pieces, and on several threads.
    #[inline(always)]
    pub(crate) fn run<V: for<'r> Resolve<'r>, B: Split, R: Merge>(
        &self,
        work: Work,
        views: V,
        others: B,
        operation: impl Fn(AnyBackend, Plain<'_, V>, B) -> R + Sync,
    ) -> R {
        if let Some(plain) = views.in_memory() {
            if !self.is_parallel() {
                return operation(self.backend.fitted_to(work.lanes), plain, others);
            }
            return self.share(work, (plain, others), |backend, (plain, others)| {
                operation(backend, plain, others)
            });
        }
        self.share(work, (views, others), |backend, (views, others)| {
            in_pieces(backend, views, others, |plain, others| operation(backend, plain, others))
        })
    }

    /// [`run`](Self::run) for buffers that a back end takes as they are.
    #[inline(always)]
    pub(crate) fn share<B: Split, R: Merge>(
        &self,
        work: Work,
        buffers: B,
        operation: impl Fn(AnyBackend, B) -> R + Sync,
    ) -> R {
        #[cfg(feature = "rayon")]
        if self.parallel && work.len >= 2 * (pool::GRAIN / work.cost) {
            let backend = self.backend;
            return apart(move || {
                let piece = |buffers| operation(backend, buffers);
                pool::share(work.len, pool::GRAIN / work.cost, work.multiple, buffers, &piece)
            });
        }
        operation(self.backend.fitted_to(work.lanes), buffers)
    }

    #[inline(always)]
    pub(crate) fn is_parallel(&self) -> bool {
        cfg!(feature = "rayon") && self.parallel
    }
}
