//! Memory next to addresses that fault.

use std::cell::RefCell;
use std::mem;

/// A multiple of every page size.
const SIZE: usize = 1 << 16;

thread_local! {
    /// Mapping is slow under an emulator, so pages are reused and never unmapped.
    static FREE: RefCell<Vec<&'static mut [u8]>> = const { RefCell::new(Vec::new()) };
}

struct Pages(&'static mut [u8]);

/// At least `len` guarded bytes, if the platform has them and they are not too many.
pub(crate) fn pages(len: usize) -> Option<Box<dyn AsMut<[u8]>>> {
    if len > SIZE {
        return None;
    }
    Some(Box::new(Pages(FREE.with_borrow_mut(Vec::pop).or_else(map)?)))
}

impl AsMut<[u8]> for Pages {
    fn as_mut(&mut self) -> &mut [u8] {
        self.0
    }
}

impl Drop for Pages {
    fn drop(&mut self) {
        FREE.with_borrow_mut(|free| free.push(mem::take(&mut self.0)));
    }
}

#[cfg(unix)]
fn map() -> Option<&'static mut [u8]> {
    let flags = libc::MAP_PRIVATE | libc::MAP_ANON;
    // SAFETY: the mapping is new, is never unmapped, and its middle third is made accessible.
    unsafe {
        let start = libc::mmap(std::ptr::null_mut(), 3 * SIZE, libc::PROT_NONE, flags, -1, 0);
        assert_ne!(start, libc::MAP_FAILED);
        let middle = start.byte_add(SIZE);
        assert_eq!(libc::mprotect(middle, SIZE, libc::PROT_READ | libc::PROT_WRITE), 0);
        Some(std::slice::from_raw_parts_mut(middle.cast(), SIZE))
    }
}

#[cfg(windows)]
fn map() -> Option<&'static mut [u8]> {
    use windows_sys::Win32::System::Memory::{
        MEM_COMMIT, MEM_RESERVE, PAGE_NOACCESS, PAGE_READWRITE, VirtualAlloc,
    };
    // SAFETY: the reservation is new, is never freed, and its middle third is made accessible.
    unsafe {
        let start = VirtualAlloc(std::ptr::null(), 3 * SIZE, MEM_RESERVE, PAGE_NOACCESS);
        assert!(!start.is_null());
        let middle = VirtualAlloc(start.byte_add(SIZE), SIZE, MEM_COMMIT, PAGE_READWRITE);
        assert!(!middle.is_null());
        Some(std::slice::from_raw_parts_mut(middle.cast(), SIZE))
    }
}

/// WebAssembly faults only past the end of its memory, so one buffer at a time can be guarded.
#[cfg(target_arch = "wasm32")]
fn map() -> Option<&'static mut [u8]> {
    static TAKEN: std::sync::atomic::AtomicBool = std::sync::atomic::AtomicBool::new(false);
    if TAKEN.swap(true, std::sync::atomic::Ordering::Relaxed) {
        return None;
    }
    // The allocator keeps this, and so need not grow the memory past the guarded page.
    drop(std::hint::black_box(Vec::<u8>::with_capacity(256 << 20)));
    let page = std::arch::wasm32::memory_grow::<0>(1);
    assert_ne!(page, usize::MAX);
    // SAFETY: the page is new, and nothing else knows of it.
    Some(unsafe {
        std::slice::from_raw_parts_mut(std::ptr::with_exposed_provenance_mut(page * SIZE), SIZE)
    })
}

#[cfg(not(any(unix, windows, target_arch = "wasm32")))]
fn map() -> Option<&'static mut [u8]> {
    None
}
