//! Sharing a batch with a `rayon` pool.

use core::error::Error;
use core::iter;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, OnceLock, PoisonError};

use super::helpers::{lock, with_helpers};
use super::{Split, pieces};
use crate::merge::Merge;

/// The least work worth handing to another thread: several times what waking one costs.
pub(super) const GRAIN: usize = 32 * 1024;

/// The calling thread starts at once and takes piece after piece. The pool's threads join in as
/// they wake, so a slow start costs only their share.
pub(super) fn share<B: Split, R: Merge>(
    len: usize,
    grain: usize,
    multiple: usize,
    batch: B,
    run: &(impl Fn(B) -> R + Sync),
) -> R {
    let threads = available_threads().min(len / grain);
    let piece = (len / (16 * threads)).max(grain / 4).next_multiple_of(multiple);
    let (queue, total) = (Mutex::new(pieces(batch, len, piece)), Mutex::new(Ok(R::NOTHING)));
    let take = || lock(&queue).next().map(|(batch, _)| batch);
    let work = || {
        // The function of a mapped view may panic, and `rayon` would abort on that.
        let share = || iter::from_fn(take).map(run).fold(R::NOTHING, R::merge);
        let own = panic::catch_unwind(AssertUnwindSafe(share));
        let mut total = lock(&total);
        if let Ok(sum) = *total {
            *total = own.map(|own| sum.merge(own));
        }
    };
    with_helpers(threads - 1, &work);
    let total = total.into_inner().unwrap_or_else(PoisonError::into_inner);
    total.unwrap_or_else(|panic| panic::resume_unwind(panic))
}

/// Those of the current pool, or 1 if that is the global one and its threads cannot start.
fn available_threads() -> usize {
    static HAS_GLOBAL_POOL: OnceLock<bool> = OnceLock::new();
    let start = || {
        // `rayon` would panic on a failure. Only WebAssembly needs its own fallback, and only a failure
        // to start has a source.
        let has_failed = !cfg!(target_family = "wasm")
            && rayon::ThreadPoolBuilder::new().build_global().is_err_and(|e| e.source().is_some());
        // Someone else's attempt may have failed before.
        !has_failed && panic::catch_unwind(rayon::current_num_threads).is_ok()
    };
    if rayon::current_thread_index().is_some() || *HAS_GLOBAL_POOL.get_or_init(start) {
        rayon::current_num_threads()
    } else {
        1
    }
}
