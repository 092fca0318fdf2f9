//! Bytes at a chosen address, with markers or an unmapped page around them.

use std::ops::Range;

/// Fills every byte that holds no element.
pub(crate) const MARKER: u8 = 0xa5;
/// The marker bytes on each side: as many as the widest store.
const MARGIN: usize = 64;

/// Where a buffer lies.
#[derive(Clone, Copy, Debug)]
pub enum Placement {
    /// This many bytes past a cache line, rounded down to what its type needs.
    Offset(u8),
    /// Right after an unmapped page. On targets without `mmap`, it has only markers around it.
    AfterGuard,
    /// Right before an unmapped page, likewise.
    BeforeGuard,
}

pub(crate) struct Memory {
    storage: Box<dyn AsMut<[u8]>>,
    bytes: Range<usize>,
}

impl Memory {
    pub(crate) fn new(len: usize, alignment: usize, placement: Placement) -> Self {
        let guarded = match placement {
            Placement::Offset(_) => None,
            _ => guarded::pages(len),
        };
        let mut storage = guarded.unwrap_or_else(|| Box::new(vec![0; len + 4 * MARGIN]));
        let all = (*storage).as_mut();
        let start = match placement {
            Placement::Offset(offset) => {
                MARGIN
                    + all.as_ptr().align_offset(64)
                    + usize::from(offset) % 64 / alignment * alignment
            }
            Placement::AfterGuard => all.as_ptr().align_offset(alignment),
            Placement::BeforeGuard => {
                all.len() - len - (all.as_ptr().addr() + all.len() - len) % alignment
            }
        };
        let mut memory = Self { storage, bytes: start..start + len };
        memory.with_margins().fill(MARKER);
        memory
    }

    pub(crate) fn bytes(&mut self) -> &mut [u8] {
        &mut (*self.storage).as_mut()[self.bytes.clone()]
    }

    fn with_margins(&mut self) -> &mut [u8] {
        let all = (*self.storage).as_mut();
        let end = all.len().min(self.bytes.end + MARGIN);
        &mut all[self.bytes.start.saturating_sub(MARGIN)..end]
    }

    pub(crate) fn holds_only_markers(&mut self) -> bool {
        self.with_margins().iter().fold(0, |stray, byte| stray | (byte ^ MARKER)) == 0
    }
}

#[cfg(not(unix))]
mod guarded {
    pub(super) fn pages(_: usize) -> Option<Box<dyn AsMut<[u8]>>> {
        None
    }
}

#[cfg(unix)]
mod guarded {
    use std::cell::RefCell;
    use std::{mem, ptr, slice};

    /// A multiple of every page size.
    const SIZE: usize = 1 << 16;

    thread_local! {
        /// Mapping is slow under an emulator, so pages are reused and never unmapped.
        static FREE: RefCell<Vec<&'static mut [u8]>> = const { RefCell::new(Vec::new()) };
    }

    struct Pages(&'static mut [u8]);

    /// At least `len` bytes with an inaccessible page on each side.
    pub(super) fn pages(len: usize) -> Option<Box<dyn AsMut<[u8]>>> {
        assert!(len <= SIZE, "{len} bytes do not fit between guard pages");
        Some(Box::new(Pages(FREE.with_borrow_mut(Vec::pop).unwrap_or_else(map))))
    }

    fn map() -> &'static mut [u8] {
        let flags = libc::MAP_PRIVATE | libc::MAP_ANON;
        // SAFETY: the mapping is new, is never unmapped, and its middle third is made accessible.
        unsafe {
            let start = libc::mmap(ptr::null_mut(), 3 * SIZE, libc::PROT_NONE, flags, -1, 0);
            assert_ne!(start, libc::MAP_FAILED);
            let middle = start.byte_add(SIZE);
            assert_eq!(libc::mprotect(middle, SIZE, libc::PROT_READ | libc::PROT_WRITE), 0);
            slice::from_raw_parts_mut(middle.cast(), SIZE)
        }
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
}
