//! Offering work to a `rayon` pool, without waiting for the threads that are busy.

use core::mem;
use core::time::Duration;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

/// How many calls' worth of helpers one thread may leave in the queue of a pool that is busy.
const BACKLOG: usize = 4;

/// How often a thread of the pool looks after its own queue while it waits.
const PATIENCE: Duration = Duration::from_micros(200);

type Work<'a> = &'a (dyn Fn() + Sync);

std::thread_local! {
    /// Each helper holds a clone until it starts, so this counts them. A thread has only one pool.
    static QUEUED: Arc<()> = Arc::new(());
}

/// Runs `work`, which must not panic, here and on those of the `helpers` that start before it is done.
///
/// A `rayon` scope would wait for them all, and so for whatever else the pool is busy with.
pub(super) fn with_helpers(helpers: usize, work: Work<'_>) {
    // SAFETY: only helpers that have joined use the reference, and dropping the offer waits for
    // those and keeps out the rest, before this function returns or unwinds.
    let unbound = unsafe { mem::transmute::<Work<'_>, Work<'static>>(work) };
    let state = Mutex::new(State { work: Some(unbound), joined: 0 });
    let offer = Offer(Arc::new(Shared { state, left: Condvar::new() }));
    // A thread that is being torn down has no counter, and works alone.
    let _ = QUEUED.try_with(|queued| {
        for _ in (0..helpers).take_while(|_| Arc::strong_count(queued) <= BACKLOG * helpers) {
            let (shared, ticket) = (Arc::clone(&offer.0), Arc::clone(queued));
            rayon::spawn(move || {
                drop(ticket);
                shared.help();
            });
        }
    });
    work();
}

struct Offer(Arc<Shared>);

struct Shared {
    state: Mutex<State>,
    left: Condvar,
}

struct State {
    /// `None` once it has been withdrawn.
    work: Option<Work<'static>>,
    joined: usize,
}

impl Shared {
    fn help(&self) {
        let mut state = lock(&self.state);
        let Some(work) = state.work else { return };
        state.joined += 1;
        drop(state);
        work();
        lock(&self.state).joined -= 1;
        self.left.notify_one();
    }
}

impl Drop for Offer {
    fn drop(&mut self) {
        let Shared { state, left } = &*self.0;
        lock(state).work = None;
        let is_helped = |state: &mut State| state.joined > 0;
        while left
            .wait_timeout_while(lock(state), PATIENCE, is_helped)
            .unwrap_or_else(PoisonError::into_inner)
            .1
            .timed_out()
        {
            // The function of a mapped view may be waiting for this very thread, in a broadcast.
            rayon::yield_local();
        }
    }
}

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
