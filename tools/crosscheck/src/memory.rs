//! Bytes at a chosen address, with markers or an unmapped page around them.

use std::ops::Range;

use crate::guarded;

/// Fills every byte that holds no element.
pub(crate) const MARKER: u8 = 0xa5;
/// The marker bytes on each side: as many as the widest store.
const MARGIN: usize = 64;

/// Where a buffer lies.
#[derive(Clone, Copy, Debug)]
pub enum Placement {
    /// This many bytes past a cache line, rounded down to what its type needs.
    Offset(u8),
    /// Right after an unmapped page. Where none can be had, it has only markers around it.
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
        sanitizer::forget(memory.with_margins());
        memory
    }

    /// Lets the markers be read.
    pub(crate) fn recall(&mut self) {
        sanitizer::recall(self.with_margins());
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
        self.recall();
        self.with_margins().iter().fold(0, |stray, byte| stray | (byte ^ MARKER)) == 0
    }
}

/// Under MemorySanitizer, markers count as uninitialised: all of a target, and the padding of a source.
#[cfg(poison)]
mod sanitizer {
    unsafe extern "C" {
        fn __msan_poison(first: *const u8, len: usize);
        fn __msan_unpoison(first: *const u8, len: usize);
    }

    pub(super) fn forget(bytes: &mut [u8]) {
        // SAFETY: it changes only the sanitizer's record of those bytes.
        unsafe { __msan_poison(bytes.as_ptr(), bytes.len()) }
    }

    pub(super) fn recall(bytes: &mut [u8]) {
        // SAFETY: as above.
        unsafe { __msan_unpoison(bytes.as_ptr(), bytes.len()) }
    }
}

#[cfg(not(poison))]
mod sanitizer {
    pub(super) fn forget(_: &mut [u8]) {}
    pub(super) fn recall(_: &mut [u8]) {}
}
