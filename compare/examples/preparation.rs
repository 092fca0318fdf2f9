//! Prints what preparing a `Skin` with normals costs, in time and in memory.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use matlane::Error;

static BYTES_IN_USE: AtomicUsize = AtomicUsize::new(0);

struct Counting;

// SAFETY: it hands everything on to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        BYTES_IN_USE.fetch_add(layout.size(), Relaxed);
        // SAFETY: the caller's promise is the same.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        BYTES_IN_USE.fetch_sub(layout.size(), Relaxed);
        // SAFETY: the caller's promise is the same.
        unsafe { System.dealloc(pointer, layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        BYTES_IN_USE.fetch_add(size.wrapping_sub(layout.size()), Relaxed);
        // SAFETY: the caller's promise is the same.
        unsafe { System.realloc(pointer, layout, size) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn main() -> Result<(), Error> {
    println!("| vertices | nanoseconds for each | bytes for each |\n|--:|--:|--:|");
    for len in [10_000, 100_000, 1_000_000] {
        let mut prepare = matlane_compare::skin_preparation(len);
        let (mut times, mut bytes) = ([Duration::ZERO; 9], 0);
        for time in &mut times {
            let (before, start) = (BYTES_IN_USE.load(Relaxed), Instant::now());
            let _skin = prepare()?;
            (*time, bytes) = (start.elapsed(), BYTES_IN_USE.load(Relaxed) - before);
        }
        times.sort();
        let nanoseconds = times[times.len() / 2].as_secs_f64() * 1e9;
        println!("| {len} | {:.0} | {:.0} |", nanoseconds / len as f64, bytes as f64 / len as f64);
    }
    Ok(())
}
