//! Elements of any size, as bytes.

use core::marker::PhantomData;
use core::mem::MaybeUninit;
use core::slice;

use super::extent::Extent;
use super::split::Split;
use crate::Error;

/// `len` elements of `size` bytes, `stride` apart, which is at least `size`.
///
/// For `'a`, the elements are writable if `WRITABLE`. If not, they are initialised, and they and
/// the bytes between them are readable.
#[derive(Clone, Copy, Debug)]
pub struct Cells<'a, const WRITABLE: bool> {
    first: *mut u8,
    stride: usize,
    size: usize,
    len: usize,
    borrow: PhantomData<&'a [u8]>,
}

// SAFETY: it reaches its bytes under the rules of `&[u8]` or `&mut [u8]`.
unsafe impl<const WRITABLE: bool> Send for Cells<'_, WRITABLE> {}
// SAFETY: as for `Send`.
unsafe impl<const WRITABLE: bool> Sync for Cells<'_, WRITABLE> {}

impl<const WRITABLE: bool> Cells<'_, WRITABLE> {
    /// Private, because the caller vouches for the elements.
    #[inline]
    pub(super) fn new(first: *mut u8, stride: usize, size: usize, len: usize) -> Self {
        Self { first, stride, size, len, borrow: PhantomData }
    }

    /// Private, because the caller vouches for the bytes.
    #[inline]
    pub(super) fn within(bytes: *mut [u8], extent: Extent) -> Result<Self, Error> {
        extent.check(bytes.len())?;
        let Extent { offset, stride, count, element } = extent;
        Ok(Self::new(bytes.cast::<u8>().wrapping_add(offset), stride, element, count))
    }

    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        self.len
    }

    #[inline(always)]
    pub(crate) fn size(self) -> usize {
        self.size
    }

    #[inline(always)]
    pub(crate) fn stride(self) -> usize {
        self.stride
    }

    #[inline(always)]
    pub(crate) fn address(self, index: usize) -> *mut u8 {
        self.first.wrapping_add(index.wrapping_mul(self.stride))
    }

    /// How many elements, from the first, start at least `bytes` before the last one ends.
    #[inline]
    pub(crate) fn roomy(self, bytes: usize) -> usize {
        let short = bytes.saturating_sub(self.size);
        // A division would show in a short batch.
        let cramped = if short <= self.stride { short.min(1) } else { short.div_ceil(self.stride) };
        self.len.saturating_sub(cramped)
    }
}

impl<'a> Cells<'a, false> {
    /// Panics past the end.
    #[inline]
    pub(crate) fn get(self, index: usize) -> &'a [u8] {
        assert!(index < self.len);
        // SAFETY: the element exists, so it is readable and initialised.
        unsafe { slice::from_raw_parts(self.address(index), self.size) }
    }

    /// All the bytes, if the elements lie back to back.
    #[inline]
    pub(crate) fn as_dense(self) -> Option<&'a [u8]> {
        // SAFETY: there is nothing but the elements.
        (self.stride == self.size && self.len > 0)
            .then(|| unsafe { slice::from_raw_parts(self.first, self.len * self.size) })
    }

    /// Copies the elements of `indices` into `room`, back to back. Panics if one is past the end, or
    /// if they do not fit.
    #[inline(always)]
    pub(super) fn gather<'r, I: Copy + Into<u32>>(
        self,
        indices: &[I],
        room: &'r mut [MaybeUninit<u8>],
    ) -> Cells<'r, false> {
        let first = room[..indices.len() * self.size].as_mut_ptr().cast::<u8>();
        // SAFETY: the room has been cut to hold them all.
        unsafe {
            match self.size {
                4 => Self { size: 4, ..self }.copy(indices, first),
                6 => Self { size: 6, ..self }.copy(indices, first),
                8 => Self { size: 8, ..self }.copy(indices, first),
                12 => Self { size: 12, ..self }.copy(indices, first),
                16 => Self { size: 16, ..self }.copy(indices, first),
                24 => Self { size: 24, ..self }.copy(indices, first),
                _ => self.copy(indices, first),
            }
        }
        Cells::new(first, self.size, self.size, indices.len())
    }

    /// # Safety
    ///
    /// An element for each of `indices` must be writable at `to`, apart from these.
    #[inline(always)]
    unsafe fn copy<I: Copy + Into<u32>>(self, indices: &[I], to: *mut u8) {
        // SAFETY: the caller promises the place.
        let one = |place: usize, index: I| unsafe {
            let element = self.get(index.into() as usize);
            to.add(place * self.size).copy_from_nonoverlapping(element.as_ptr(), self.size)
        };
        // The compiler does not unroll a loop that can panic.
        let (fours, rest) = indices.as_chunks::<4>();
        for (turn, four) in fours.iter().enumerate() {
            (0..4).for_each(|i| one(4 * turn + i, four[i]));
        }
        (4 * fours.len()..).zip(rest).for_each(|(place, &index)| one(place, index));
    }
}

impl Cells<'_, true> {
    /// Writes the first bytes of `bytes`. Panics past the end, or if those are too few.
    #[inline]
    pub(crate) fn set(self, index: usize, bytes: &[u8]) {
        assert!(index < self.len);
        // SAFETY: the element exists, so it is writable.
        unsafe { self.address(index).copy_from(bytes[..self.size].as_ptr(), self.size) }
    }
}

impl<const WRITABLE: bool> Split for Cells<'_, WRITABLE> {
    #[inline]
    fn split_at(self, mid: usize) -> (Self, Self) {
        assert!(mid <= self.len);
        (Self { len: mid, ..self }, Self { first: self.address(mid), len: self.len - mid, ..self })
    }
}
