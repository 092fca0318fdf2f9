//! One byte for each element: outcodes and flags.

use super::Store;
use super::records::Records;
use crate::Outcode;
use crate::simd::isa::{Lanes, MAX_WIDTH};

/// Each lane of a block holds a code as its bits.
impl<L: Lanes> Store<L> for Records<Outcode> {
    type Block = L;

    #[inline(always)]
    unsafe fn store(self, at: usize, codes: L) {
        // SAFETY: the caller promises `WIDTH` codes, and any byte is one.
        unsafe { store_bytes::<L>(codes.to_bytes(), self.0.add(at).cast()) }
    }
}

/// A block is a mask.
impl<L: Lanes> Store<L> for Records<bool> {
    type Block = L;

    #[inline(always)]
    unsafe fn store(self, at: usize, mask: L) {
        // SAFETY: the caller promises `WIDTH` flags, and each gets a 0 or a 1.
        unsafe { store_bytes::<L>(mask.to_flags(), self.0.add(at).cast()) }
    }
}

/// # Safety
///
/// `WIDTH` bytes must be writable.
#[inline(always)]
unsafe fn store_bytes<L: Lanes>(bytes: [u8; MAX_WIDTH], to: *mut u8) {
    // SAFETY: the caller's promise is the same.
    unsafe { to.copy_from_nonoverlapping(bytes.as_ptr(), L::WIDTH) }
}
