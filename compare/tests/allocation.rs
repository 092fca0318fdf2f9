//! Every scenario is a batch call, and none of those may allocate.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use matlane_compare::scenarios;
use matlane_crosscheck::kernels;

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: it hands everything on to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's promise is the same.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise is the same.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn no_operation_allocates() {
    for scenario in scenarios() {
        let (mut data, kernels) = ((scenario.data)(1003), kernels());
        let before = ALLOCATIONS.get();
        assert!(before > 0);
        for kernel in kernels {
            (scenario.matlane)(kernel, &mut data.job(1)).unwrap();
        }
        assert_eq!(ALLOCATIONS.get(), before, "{}", scenario.name);
    }
}
