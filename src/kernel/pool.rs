//! Sharing a batch with a `rayon` pool.

use core::{iter, mem};
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, RwLock};

use crate::backend::Merge;
use crate::buffer::split::{Split, pieces};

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
    let threads = rayon::current_num_threads().min(len / grain);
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

type Work<'a> = &'a (dyn Fn() + Sync);

/// Runs `work` here, and on those of the `helpers` that start before it is done.
///
/// A `rayon` scope would wait for them all, and so for whatever else the pool is busy with.
#[allow(unsafe_code)]
fn with_helpers(helpers: usize, work: Work<'_>) {
    /// Helpers work under its read lock, so withdrawing waits for just those that have started.
    struct Offer(Arc<RwLock<Option<Work<'static>>>>);

    impl Drop for Offer {
        fn drop(&mut self) {
            *self.0.write().unwrap_or_else(PoisonError::into_inner) = None;
        }
    }

    // SAFETY: the reference is used only under the read lock, and the offer withdraws it before
    // this function returns or unwinds.
    let unbound = unsafe { mem::transmute::<Work<'_>, Work<'static>>(work) };
    let offer = Offer(Arc::new(RwLock::new(Some(unbound))));
    for _ in 0..helpers {
        let offer = Arc::clone(&offer.0);
        rayon::spawn(move || {
            if let Ok(offer) = offer.try_read()
                && let Some(work) = *offer
            {
                work();
            }
        });
    }
    work();
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
