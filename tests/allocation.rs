//! What a call takes from the allocator, and what it does when that refuses.

use std::alloc::{GlobalAlloc, Layout};
use std::cell::Cell;
use std::sync::{Arc, Barrier};

use matlane::{Error, Kernel, Mat4, Skin};
use matlane_compare::{Counting, scenarios};
use matlane_crosscheck::kernels;

thread_local! {
    /// The most bytes that this thread may hold.
    static LIMIT: Cell<isize> = const { Cell::new(isize::MAX) };
}

struct Limited;

// SAFETY: it hands everything on, or refuses.
unsafe impl GlobalAlloc for Limited {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if Counting::bytes().saturating_add_unsigned(layout.size()) > LIMIT.get() {
            return std::ptr::null_mut();
        }
        // SAFETY: the caller's promise is the same.
        unsafe { Counting.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise is the same.
        unsafe { Counting.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Limited = Limited;

fn allocations(work: impl FnOnce()) -> usize {
    let before = Counting::allocations();
    assert!(before > 0);
    work();
    Counting::allocations() - before
}

#[test]
fn no_operation_allocates_unless_it_is_shared() {
    for scenario in scenarios() {
        let mut data = (scenario.data)(1003);
        for kernel in kernels().into_iter().flat_map(|kernel| [kernel, kernel.parallel()]) {
            let count = allocations(|| (scenario.matlane)(kernel, &mut data.job(1)).unwrap());
            assert_eq!(count, 0, "{} on {kernel}", scenario.name);
        }
    }
}

#[test]
fn a_shared_call_allocates_a_little_for_each_thread_whatever_its_length() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    let chosen = ["points", "to_screen", "concat", "pose, sorted", "runs of about 30 points"];
    for scenario in scenarios().into_iter().filter(|scenario| chosen.contains(&&*scenario.name)) {
        let (mut data, call) = ((scenario.data)(300_000), scenario.matlane);
        let count = pool.install(|| {
            allocations(|| call(Kernel::detect().parallel(), &mut data.job(1)).unwrap())
        });
        assert!((2..=6).contains(&count), "{}: {count}", scenario.name);
    }
}

#[test]
fn calls_leave_little_in_the_queue_of_a_busy_pool() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    let (barrier, mut points) = (Arc::new(Barrier::new(2)), vec![[1.0f32; 3]; 70_000]);
    let theirs = barrier.clone();
    pool.spawn(move || _ = (theirs.wait(), theirs.wait()));
    barrier.wait();
    let held = pool.install(|| {
        let before = Counting::bytes();
        for _ in 0..1000 {
            Kernel::detect().parallel().transform_points_in_place(&Mat4::IDENTITY, &mut points);
        }
        Counting::bytes() - before
    });
    barrier.wait();
    assert!((1..2000).contains(&held), "{held}");
}

#[test]
fn a_skin_that_does_not_fit_is_an_error_wherever_memory_ends() {
    let (points, mut refusals) = (vec![[1.0f32; 3]; 5000], 0);
    let prepare = || {
        let influences = (0..5000).map(|vertex| [(vertex % 7, 0.5), (vertex % 1000 + 7, 0.5)]);
        Skin::new(&points, influences)?.with_normals(&points)?.with_morph_target(&points)
    };
    let skin = (0..).step_by(9973).find_map(|limit| {
        LIMIT.set(Counting::bytes() + limit);
        let skin = prepare();
        LIMIT.set(isize::MAX);
        assert!(matches!(skin, Ok(_) | Err(Error::OutOfMemory { .. })));
        refusals += usize::from(skin.is_err());
        skin.ok()
    });
    assert!(skin.is_some_and(|skin| skin.len() == 5000) && refusals > 30);
}
