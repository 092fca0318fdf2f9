//! From the pointers of a C caller to views, checking all that can be checked.
//!
//! Every unsafe function here asks the same: that the memory is as the header's contract says, and
//! that an output was checked to be apart from every other region in use.

use alloc::vec::Vec;
use core::ops::Range;
use core::slice;

use arrayvec::ArrayVec;
use matlane::{Mat4, Source, Target, WriteOnly};

use crate::status::{Result, failure};

/// `count` elements of `size` bytes, `stride` apart, that end within the address space.
#[derive(Clone, Copy)]
pub(crate) struct Region {
    name: &'static str,
    pub(crate) first: *mut u8,
    pub(crate) stride: usize,
    size: usize,
    pub(crate) count: usize,
}

impl Region {
    /// Elements at any alignment.
    #[inline(always)]
    pub(crate) fn new(
        name: &'static str,
        first: *const impl Sized,
        [size, stride]: [usize; 2],
        count: usize,
    ) -> Result<Self> {
        let first = first.cast::<u8>().cast_mut();
        if stride < size {
            return Err(failure!(
                BadStride,
                "{name} has a stride of {stride} bytes, smaller than its element of {size}"
            ));
        }
        if first.is_null() && count > 0 {
            return Err(failure!(BadPointer, "{name} is null"));
        }
        let span =
            count.saturating_sub(1).checked_mul(stride).and_then(|span| span.checked_add(size));
        if span.is_none_or(|span| {
            isize::try_from(span).is_err() || first.addr().checked_add(span).is_none()
        }) {
            return Err(failure!(
                BadStride,
                "{name} overflows with {count} elements at a stride of {stride}"
            ));
        }
        Ok(Self { name, first, stride, size, count })
    }

    /// Elements of type `T` at any alignment.
    #[inline(always)]
    pub(crate) fn strided<T>(
        name: &'static str,
        first: *const impl Sized,
        stride: usize,
        count: usize,
    ) -> Result<Self> {
        Self::new(name, first, [size_of::<T>(), stride], count)
    }

    /// A packed and aligned array of `T`.
    #[inline(always)]
    pub(crate) fn array<T>(
        name: &'static str,
        first: *const impl Sized,
        count: usize,
    ) -> Result<Self> {
        if !first.cast::<T>().is_aligned() {
            return Err(failure!(BadPointer, "{name} is not aligned to {} bytes", align_of::<T>()));
        }
        Self::strided::<T>(name, first, size_of::<T>(), count)
    }

    /// The bytes of `count` elements of `size`, which are packed.
    #[inline(always)]
    pub(crate) fn bytes_of(
        name: &'static str,
        first: *const impl Sized,
        size: usize,
        count: usize,
    ) -> Result<Self> {
        Self::new(name, first, [size; 2], count)?;
        Self::array::<u8>(name, first, count * size)
    }

    /// An array that the caller may decline with a null pointer.
    #[inline(always)]
    pub(crate) fn optional<T>(
        name: &'static str,
        first: *const impl Sized,
        count: usize,
    ) -> Result<Self> {
        Self::array::<T>(name, first, if first.is_null() { 0 } else { count })
    }

    /// Panics past the end.
    #[inline(always)]
    pub(crate) fn part(self, Range { start, end }: Range<usize>) -> Self {
        assert!(start <= end && end <= self.count);
        Self { first: self.first.wrapping_add(start * self.stride), count: end - start, ..self }
    }

    /// Bytes from the first element to the end of the last.
    #[inline(always)]
    fn span(&self) -> usize {
        self.count.checked_sub(1).map_or(0, |last| last * self.stride + self.size)
    }

    #[inline(always)]
    fn shares_bytes_with(&self, other: &Self) -> bool {
        let starts_within = |a: &Self, b: &Self| {
            a.count > 0 && a.first.addr().wrapping_sub(b.first.addr()) < b.span()
        };
        if !starts_within(self, other) && !starts_within(other, self) {
            return false;
        }
        let (low, high) = if self.first <= other.first { (*self, *other) } else { (*other, *self) };
        let phase = (high.first.addr() - low.first.addr()) % low.stride;
        // A single element has no stride to match.
        let in_step = low.stride == high.stride || high.count == 1;
        !(in_step && phase >= low.size && low.stride - phase >= high.size)
    }

    /// Checks that this output shares no byte with the `others`.
    #[inline(always)]
    pub(crate) fn check_apart(&self, others: &[Self]) -> Result {
        for other in others {
            if self.shares_bytes_with(other) {
                let (name, other) = (self.name, other.name);
                return Err(failure!(Overlap, "{name} overlaps {other}"));
            }
        }
        Ok(())
    }

    /// Whether this output is its `source`. If it is not, it must be apart from it.
    #[inline(always)]
    pub(crate) fn is_in_place_of(&self, source: &Self) -> Result<bool> {
        if (self.first, self.stride) == (source.first, source.stride) {
            Ok(true)
        } else {
            self.check_apart(&[*source]).map(|()| false)
        }
    }

    #[inline(always)]
    pub(crate) unsafe fn source<'a, const N: usize>(&self) -> Source<'a, N> {
        assert_eq!(self.size, size_of::<[f32; N]>());
        // SAFETY: see the top of the file. `new` has made the checks that could fail.
        unsafe {
            Source::from_raw_parts(self.first.cast(), self.stride, self.count).unwrap_unchecked()
        }
    }

    /// For a call that has no in-place form: this source, moved into `copy` if `target` is it.
    #[inline(always)]
    pub(crate) unsafe fn apart_from<const N: usize>(
        &self,
        target: &Self,
        copy: &mut Vec<[f32; N]>,
    ) -> Result<Self> {
        if !target.is_in_place_of(self)? {
            return Ok(*self);
        }
        // SAFETY: see the top of the file. The source is used up before the target is.
        let copy = copied(unsafe { self.source() }.iter(), copy)?;
        Ok(Self { first: copy.as_ptr().cast_mut().cast(), stride: self.size, ..*self })
    }

    #[inline(always)]
    pub(crate) unsafe fn target<'a, const N: usize>(&self) -> Target<'a, N> {
        assert_eq!(self.size, size_of::<[f32; N]>());
        // SAFETY: see the top of the file. `new` has made the checks that could fail.
        unsafe {
            Target::from_raw_parts(self.first.cast(), self.stride, self.count).unwrap_unchecked()
        }
    }

    #[inline(always)]
    pub(crate) unsafe fn write_only<'a, const N: usize>(&self) -> WriteOnly<'a, N> {
        assert_eq!(self.size, size_of::<[f32; N]>());
        // SAFETY: see the top of the file. `new` has made the checks that could fail.
        unsafe {
            WriteOnly::from_raw_parts(self.first.cast(), self.stride, self.count).unwrap_unchecked()
        }
    }

    /// The elements as one slice, with their stride. A slice may not span an output, so if one of
    /// the `outputs` lies between the elements, they are packed into `copy`.
    pub(crate) unsafe fn bytes<'a>(
        &self,
        outputs: &[Self],
        copy: &'a mut Vec<u8>,
    ) -> Result<(&'a [u8], usize)> {
        let solid = Self { stride: 1, size: 1, count: self.span(), ..*self };
        // SAFETY: see the top of the file.
        unsafe {
            if solid.check_apart(outputs).is_ok() {
                return Ok((solid.slice(), self.stride));
            }
            let byte = |index: usize| {
                self.first.add(index / self.size * self.stride + index % self.size).read()
            };
            Ok((copied((0..self.count * self.size).map(byte), copy)?, self.size))
        }
    }

    /// `T` must be the type that [`array`](Self::array) was given.
    #[inline(always)]
    pub(crate) unsafe fn slice<'a, T>(&self) -> &'a [T] {
        assert_eq!(self.stride, size_of::<T>());
        if self.count == 0 {
            &[]
        } else {
            // SAFETY: see the top of the file. With elements, the pointer is aligned and not null.
            unsafe { slice::from_raw_parts(self.first.cast(), self.count) }
        }
    }

    /// `T` must be the type that [`array`](Self::array) was given.
    #[inline(always)]
    pub(crate) unsafe fn slice_mut<'a, T>(&self) -> &'a mut [T] {
        assert_eq!(self.stride, size_of::<T>());
        if self.count == 0 {
            &mut []
        } else {
            // SAFETY: see the top of the file. With elements, the pointer is aligned and not null.
            unsafe { slice::from_raw_parts_mut(self.first.cast(), self.count) }
        }
    }

    /// Clears an array of bytes, which may hold anything, to make flags of it. That is a write, so
    /// it comes after every check.
    pub(crate) unsafe fn flags<'a>(&self) -> &'a mut [bool] {
        // SAFETY: see the top of the file. Zero is a valid `bool`.
        unsafe {
            self.slice_mut::<u8>().fill(0);
            self.slice_mut()
        }
    }
}

pub(crate) fn copied<T>(
    items: impl ExactSizeIterator<Item = T>,
    copy: &mut Vec<T>,
) -> Result<&[T]> {
    copy.clear();
    copy.try_reserve_exact(items.len()).map_err(|error| failure!(OutOfMemory, "{error}"))?;
    copy.extend(items);
    Ok(copy)
}

/// Copies a single argument in, so that it may lie anywhere, even in an output.
#[inline(always)]
pub(crate) unsafe fn read<T: Copy>(name: &'static str, from: *const impl Sized) -> Result<T> {
    Region::strided::<T>(name, from, size_of::<T>(), 1)?;
    // SAFETY: see the top of the file.
    Ok(unsafe { from.cast::<T>().read_unaligned() })
}

/// A matrix that has yet to be copied in. Passing the floats through a `Result` would stall the CPU.
pub(crate) struct Matrix(*const Mat4);

#[inline(always)]
pub(crate) fn matrix(name: &'static str, from: *const f32) -> Result<Matrix> {
    Region::strided::<Mat4>(name, from, size_of::<Mat4>(), 1).map(|_| Matrix(from.cast()))
}

impl Matrix {
    #[inline(always)]
    pub(crate) unsafe fn get(self) -> Mat4 {
        // SAFETY: see the top of the file.
        unsafe { self.0.read_unaligned() }
    }
}

pub(crate) unsafe fn write<T>(name: &'static str, to: *mut impl Sized, value: T) -> Result {
    Region::strided::<T>(name, to, size_of::<T>(), 1)?;
    // SAFETY: see the top of the file.
    unsafe { to.cast::<T>().write_unaligned(value) };
    Ok(())
}

/// A single result of a batch call, at any alignment.
pub(crate) struct Answer<T>(*mut T);

impl<T> Answer<T> {
    /// The caller may decline it with a null pointer. It must be apart from the `arrays`.
    #[inline(always)]
    pub(crate) fn optional(name: &'static str, to: *mut T, arrays: &[Region]) -> Result<Self> {
        Region::strided::<T>(name, to, size_of::<T>(), usize::from(!to.is_null()))?
            .check_apart(arrays)?;
        Ok(Self(to))
    }

    #[inline(always)]
    pub(crate) fn required(name: &'static str, to: *mut T, arrays: &[Region]) -> Result<Self> {
        Region::strided::<T>(name, to, size_of::<T>(), 1)?;
        Self::optional(name, to, arrays)
    }

    #[inline(always)]
    pub(crate) unsafe fn give(self, value: T) {
        if !self.0.is_null() {
            // SAFETY: see the top of the file.
            unsafe { self.0.write_unaligned(value) };
        }
    }
}

/// The regions of a call that takes descriptors: first its inputs, and then its outputs.
pub(crate) struct Claims(ArrayVec<Region, 24>);

impl Claims {
    #[inline(always)]
    pub(crate) fn new() -> Self {
        Self(ArrayVec::new())
    }

    #[inline(always)]
    pub(crate) fn input(&mut self, region: Region) -> Region {
        self.0.push(region);
        region
    }

    #[inline(always)]
    pub(crate) fn output(&mut self, region: Region) -> Result<Region> {
        region.check_apart(&self.0).map(|()| self.input(region))
    }

    #[inline(always)]
    pub(crate) fn all(&self) -> &[Region] {
        &self.0
    }
}
