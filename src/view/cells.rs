//! Borrowed elements of any size, as bytes.

use core::cell::Cell;
use core::marker::PhantomData;
use core::mem::MaybeUninit;

use bytemuck::{AnyBitPattern, Pod};

use super::{CellPass, Pass};
use crate::Error;
use crate::run::{Room, Split};

/// From a few KiB on, glibc copies by `rep movsb`, which can be ten times slower on AMD.
const COPIED_AT_ONCE: usize = 1024;

// A view's parameter is the kind of borrow that it stands for.

/// The elements are initialised, and they and the bytes between them can be read.
pub(crate) type Read<'a> = &'a [u8];
/// The elements can be written.
pub(crate) type Write<'a> = &'a mut [MaybeUninit<u8>];
/// Both.
pub(crate) type ReadWrite<'a> = &'a mut [u8];

/// `len` elements of `size` bytes, `stride` apart, which is at least `size`.
///
/// As with a [`Cell`], no reference to the memory is ever made, and a shared reference to a view is
/// enough to write. So several views may reach the same bytes, as they do in place, as long as they
/// stay on one thread. Only the pool sends views to other threads, and it splits all those of a call
/// at the same element.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cells<B> {
    first: *mut u8,
    stride: usize,
    size: usize,
    len: usize,
    borrow: PhantomData<B>,
}

// SAFETY: it reaches its bytes as the borrow `B` would.
unsafe impl<B: Send> Send for Cells<B> {}
// SAFETY: it only reads.
unsafe impl Sync for Cells<Read<'_>> {}

/// Checks that `count` elements of `size` bytes lie apart, and returns the bytes up to the end of the
/// last. That one needs only its own bytes, and no elements need none.
#[inline]
pub(crate) fn extent(
    offset: usize,
    stride: usize,
    size: usize,
    count: usize,
) -> Result<usize, Error> {
    if stride < size {
        return Err(Error::StrideTooSmall { stride, element: size });
    }
    let Some(last) = count.checked_sub(1) else { return Ok(0) };
    last.checked_mul(stride)
        .and_then(|span| span.checked_add(offset)?.checked_add(size))
        .filter(|&needed| isize::try_from(needed).is_ok())
        .ok_or(Error::SizeOverflow { offset, stride, count })
}

impl<B> Cells<B> {
    /// # Safety
    ///
    /// The elements must lie apart, and be borrowed as `B` says.
    #[inline]
    pub(crate) unsafe fn new(first: *mut u8, stride: usize, size: usize, len: usize) -> Self {
        Self { first, stride, size, len, borrow: PhantomData }
    }

    /// [`new`](Self::new), with a check that the elements lie apart and fit in memory.
    ///
    /// # Safety
    ///
    /// If they do, they must be borrowed as `B` says.
    #[inline]
    pub(crate) unsafe fn from_raw_parts(
        first: *mut u8,
        stride: usize,
        size: usize,
        len: usize,
    ) -> Result<Self, Error> {
        extent(0, stride, size, len).map(|_| Self { first, stride, size, len, borrow: PhantomData })
    }

    /// # Safety
    ///
    /// The items must be borrowed as `B` says.
    #[inline]
    unsafe fn of_items<T>(items: *const [T]) -> Self {
        // SAFETY: the items of a slice lie apart, and the caller promises the borrow.
        unsafe { Self::new(items.cast_mut().cast(), size_of::<T>(), size_of::<T>(), items.len()) }
    }

    /// The `size` bytes at `offset` in each element.
    #[inline]
    pub(crate) fn field(self, offset: usize, size: usize) -> Result<Self, Error> {
        if offset.checked_add(size).is_none_or(|end| end > self.size) {
            return Err(Error::FieldOutsideVertex { offset, field: size, vertex: self.size });
        }
        Ok(Self { first: self.first.wrapping_add(offset), size, ..self })
    }

    /// Other elements within the same bytes. Panics if those have gaps.
    #[inline]
    pub(crate) fn interleaved(
        self,
        offset: usize,
        stride: usize,
        size: usize,
        len: usize,
    ) -> Result<Self, Error> {
        let (needed, found) = (extent(offset, stride, size, len)?, self.dense_bytes());
        if needed > found {
            return Err(Error::BufferTooShort { needed, found });
        }
        Ok(Self { first: self.first.wrapping_add(offset), stride, size, len, ..self })
    }

    /// As many elements of `size` bytes as the same bytes hold. Panics if those have gaps.
    #[inline]
    pub(crate) fn packed(self, size: usize) -> Self {
        Self { stride: size, size, len: self.dense_bytes() / size, ..self }
    }

    #[inline(always)]
    pub(crate) fn is_dense(&self) -> bool {
        self.stride == self.size
    }

    /// Whether its elements are of that `size`, and lie back to back.
    #[inline(always)]
    pub(crate) fn is_slice_of(&self, size: usize) -> bool {
        // The other way round, LLVM can crash for soft-float x86 with SSE2.
        self.is_dense() && self.size == size
    }

    #[inline]
    fn dense_bytes(&self) -> usize {
        assert!(self.is_dense());
        self.len * self.size
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub(crate) fn size(&self) -> usize {
        self.size
    }

    #[inline(always)]
    pub(crate) fn stride(&self) -> usize {
        self.stride
    }

    #[inline(always)]
    pub(crate) fn address(&self, index: usize) -> *mut u8 {
        self.first.wrapping_add(index.wrapping_mul(self.stride))
    }

    /// How many elements, from the first, start at least `bytes` before the last one ends.
    #[inline]
    pub(crate) fn roomy(&self, bytes: usize) -> usize {
        let short = bytes.saturating_sub(self.size);
        // A division would show in a short batch.
        let cramped = if short <= self.stride { short.min(1) } else { short.div_ceil(self.stride) };
        self.len.saturating_sub(cramped)
    }

    /// Where the `T` with the number `part` lies in an element. Panics if there is none.
    #[inline(always)]
    fn address_of<T>(&self, index: usize, part: usize) -> *mut T {
        assert!(index < self.len && part < self.size / size_of::<T>());
        self.address(index).cast::<T>().wrapping_add(part)
    }
}

impl<'a> Cells<Read<'a>> {
    #[inline]
    pub(crate) fn read<T: Pod>(items: &'a [T]) -> Self {
        // SAFETY: every byte of a `Pod` is initialised.
        unsafe { Self::of_items(items) }
    }

    /// The `T` with the number `part` in an element. Panics if there is none.
    #[inline(always)]
    pub(crate) fn get<T: Pod>(&self, index: usize, part: usize) -> T {
        // SAFETY: those bytes are readable and initialised, and any bytes are a `Pod`.
        unsafe { self.address_of::<T>(index, part).read_unaligned() }
    }

    /// The bytes of `len` elements, which start again after the last. Panics if there are gaps.
    pub(crate) fn repeated<'r>(self, len: usize, room: &mut Room<'r>) -> &'r mut [u8] {
        let (mut done, bytes) =
            (self.dense_bytes(), room.take::<u8>(len.saturating_mul(self.size)));
        assert!(done > 0);
        Cells::write_uninit(&mut bytes[..done]).copy_from(self);
        let mut step = done;
        while done < bytes.len() {
            let more = step.min(bytes.len() - done);
            bytes.copy_within(..more, done);
            done += more;
            step = if done <= COPIED_AT_ONCE { done } else { step };
        }
        // SAFETY: every byte has been written.
        unsafe { core::slice::from_raw_parts_mut(bytes.as_mut_ptr().cast(), done) }
    }

    /// A packed copy of the elements that `indices` name. Panics if one is past the end.
    #[inline(always)]
    pub(super) fn gather<'r, I: Copy + Into<u32>>(
        self,
        indices: &[I],
        room: &mut Room<'r>,
    ) -> Cells<Read<'r>> {
        let first = room.take::<u8>(indices.len() * self.size).as_mut_ptr().cast::<u8>();
        // SAFETY: the room holds them all, is borrowed for `'r`, and is filled here.
        unsafe {
            // With the size as a constant, a copy is a move or two.
            match self.size {
                4 => Self { size: 4, ..self }.copy_picked(indices, first),
                6 => Self { size: 6, ..self }.copy_picked(indices, first),
                8 => Self { size: 8, ..self }.copy_picked(indices, first),
                12 => Self { size: 12, ..self }.copy_picked(indices, first),
                16 => Self { size: 16, ..self }.copy_picked(indices, first),
                24 => Self { size: 24, ..self }.copy_picked(indices, first),
                _ => self.copy_picked(indices, first),
            }
            Cells::new(first, self.size, self.size, indices.len())
        }
    }

    /// # Safety
    ///
    /// An element for each of `indices` must be writable at `to`, apart from these.
    #[inline(always)]
    unsafe fn copy_picked<I: Copy + Into<u32>>(self, indices: &[I], to: *mut u8) {
        let one = |place: usize, index: I| {
            let index = index.into() as usize;
            assert!(index < self.len);
            // SAFETY: the element exists, and the caller promises its place.
            unsafe {
                to.add(place * self.size).copy_from_nonoverlapping(self.address(index), self.size)
            }
        };
        // The compiler does not unroll a loop that can panic, so this one is unrolled by hand.
        let (fours, rest) = indices.as_chunks::<4>();
        for (turn, four) in fours.iter().enumerate() {
            (0..4).for_each(|i| one(4 * turn + i, four[i]));
        }
        (4 * fours.len()..).zip(rest).for_each(|(place, &index)| one(place, index));
    }
}

impl<'a> Cells<Write<'a>> {
    #[inline]
    pub(crate) fn write<T: AnyBitPattern>(items: &'a mut [T]) -> Self {
        // SAFETY: the items take any bytes, and a view writes only initialised ones.
        unsafe { Self::of_items(items) }
    }

    #[inline]
    pub(crate) fn write_uninit<T>(items: &'a mut [MaybeUninit<T>]) -> Self {
        // SAFETY: the items take any bytes.
        unsafe { Self::of_items(items) }
    }

    /// Another view of the same elements.
    #[inline]
    pub(crate) fn lend(&self) -> Cells<Write<'_>> {
        Cells { borrow: PhantomData, ..*self }
    }

    /// Writes the `T` with the number `part` in an element. Panics if there is none.
    #[inline(always)]
    pub(crate) fn set<T: Pod>(&self, index: usize, part: usize, value: T) {
        // SAFETY: those bytes are writable.
        unsafe { self.address_of::<T>(index, part).write_unaligned(value) }
    }

    /// Panics unless both have the same number of bytes, without gaps.
    pub(crate) fn copy_from(&self, source: Cells<Read<'_>>) {
        let (bytes, most) = (self.dense_bytes(), COPIED_AT_ONCE);
        assert!(source.dense_bytes() == bytes);
        let mut done = 0;
        while done < bytes {
            let more = most.min(bytes - done);
            // SAFETY: both have that many bytes, and `copy_from` lets them overlap.
            unsafe { self.first.add(done).copy_from(source.first.add(done), more) };
            done += more;
        }
    }
}

impl<'a> Cells<ReadWrite<'a>> {
    #[inline]
    pub(crate) fn read_write<T: Pod>(items: &'a mut [T]) -> Self {
        Self::shared(Cell::from_mut(items).as_slice_of_cells())
    }

    /// A view of items that their owner can still read.
    #[inline]
    pub(crate) fn shared<T: Pod>(items: &'a [Cell<T>]) -> Self {
        // SAFETY: a `Cell` is its `Pod`, and may be written through a shared reference.
        unsafe { Self::of_items(items) }
    }

    /// The same elements as an input and as an output.
    #[inline]
    pub(crate) fn in_place(self) -> CellPass<'a> {
        let Self { first, stride, size, len, .. } = self;
        let source = Cells { first, stride, size, len, borrow: PhantomData };
        Pass { source, target: Cells { first, stride, size, len, borrow: PhantomData } }
    }
}

impl<B: Send> Split for Cells<B> {
    #[inline]
    fn split_at(self, mid: usize) -> (Self, Self) {
        assert!(mid <= self.len);
        (Self { len: mid, ..self }, Self { first: self.address(mid), len: self.len - mid, ..self })
    }
}
