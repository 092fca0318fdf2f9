//! Room on the stack, for numbers that have to be made before a back end can read them.

use core::mem::MaybeUninit;
use core::slice;

use bytemuck::Zeroable;

/// A [`Room`] of so many bytes, which lasts as long as the variable that it is bound to.
macro_rules! room {
    ($bytes:expr) => {
        $crate::run::Room {
            free: &mut [const { core::mem::MaybeUninit::uninit() };
                $bytes / size_of::<$crate::run::CacheLine>()],
        }
    };
}

#[repr(C, align(64))]
pub(crate) struct CacheLine([u8; 64]);

/// Uninitialised memory, which is handed out from the front, in whole cache lines.
pub(crate) struct Room<'r> {
    pub(crate) free: &'r mut [MaybeUninit<CacheLine>],
}

impl<'r> Room<'r> {
    /// What is left, lent for a while.
    #[inline]
    pub(crate) fn lend(&mut self) -> Room<'_> {
        Room { free: self.free }
    }

    #[cfg(all(any_simd, feature = "alloc"))]
    #[inline]
    pub(crate) fn bytes_left(&self) -> usize {
        size_of_val(self.free)
    }

    /// So many bytes as a room of their own. Panics if too little is left.
    #[inline]
    pub(crate) fn part(&mut self, bytes: usize) -> Self {
        let lines = bytes.div_ceil(size_of::<CacheLine>());
        Self { free: self.free.split_off_mut(..lines).expect("room for the whole piece") }
    }

    /// Panics if too little is left.
    #[inline]
    pub(crate) fn take<T>(&mut self, len: usize) -> &'r mut [MaybeUninit<T>] {
        const { assert!(align_of::<T>() <= align_of::<CacheLine>()) };
        let taken = self.part(len.saturating_mul(size_of::<T>())).free;
        // SAFETY: those lines hold `len` items, are aligned for them, and are no longer free.
        unsafe { slice::from_raw_parts_mut(taken.as_mut_ptr().cast(), len) }
    }

    /// [`filled`](Self::filled) with zeros, which the system's `memset` writes with its widest stores.
    #[inline]
    pub(crate) fn zeroed<T: Zeroable>(&mut self, len: usize) -> &'r mut [T] {
        let first = self.take::<T>(len).as_mut_ptr().cast::<T>();
        // SAFETY: there is room for `len` items, and zeros make one.
        unsafe {
            first.write_bytes(0, len);
            slice::from_raw_parts_mut(first, len)
        }
    }

    /// [`take`](Self::take), with each item made from its index. None is ever dropped.
    #[cfg(any_simd)]
    #[inline(always)]
    pub(crate) fn made<T>(&mut self, len: usize, item: impl Fn(usize) -> T) -> &'r mut [T] {
        let items = self.take(len);
        for (index, slot) in items.iter_mut().enumerate() {
            slot.write(item(index));
        }
        // SAFETY: every item has just been written.
        unsafe { slice::from_raw_parts_mut(items.as_mut_ptr().cast(), len) }
    }

    /// [`take`](Self::take), with every item set to `value`.
    #[inline]
    pub(crate) fn filled<T: Copy>(&mut self, len: usize, value: T) -> &'r mut [T] {
        let items = self.take(len);
        // Four of any vector are whole registers.
        let (fours, rest) = items.as_chunks_mut::<4>();
        fours.fill([MaybeUninit::new(value); 4]);
        rest.fill(MaybeUninit::new(value));
        // SAFETY: every item has just been written.
        unsafe { slice::from_raw_parts_mut(items.as_mut_ptr().cast(), len) }
    }
}
