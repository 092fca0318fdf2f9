//! Sharing a batch with a `rayon` pool.

use core::{iter, mem};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, RwLock};

use crate::backend::Merge;
use crate::buffer::split::Split;

/// The least work worth handing to another thread: several times what waking one costs.
pub(super) const GRAIN: usize = 32 * 1024;

/// The calling thread starts at once and takes piece after piece. The pool's threads join in as
/// they wake, so a slow start costs only their share.
pub(super) fn share<B: Split, R: Merge>(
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
    with_helpers(threads - 1, &work);
    *lock(&total)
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
