//! The arithmetic that decides whether elements fit in a buffer.

use core::ptr;

use crate::Error;

/// `count` elements of `element` bytes, `stride` apart, from `offset`.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub(super) offset: usize,
    pub(super) stride: usize,
    pub(super) count: usize,
    pub(super) element: usize,
}

impl Extent {
    /// A field of `element` bytes in each of `count` vertices of type `V`.
    #[inline]
    pub(super) fn field<V>(offset: usize, element: usize, count: usize) -> Result<Self, Error> {
        let vertex = size_of::<V>();
        match offset.checked_add(element) {
            Some(end) if end <= vertex => Ok(Self { offset, stride: vertex, count, element }),
            _ => Err(Error::FieldOutsideVertex { offset, field: element, vertex }),
        }
    }

    /// Checks that the elements lie apart, and within a buffer of `found` bytes. The last one needs
    /// only its own bytes, and no elements need no bytes.
    #[inline]
    pub(super) fn check(self, found: usize) -> Result<(), Error> {
        let Self { offset, stride, count, element } = self;
        if stride < element {
            return Err(Error::StrideTooSmall { stride, element });
        }
        let Some(last) = count.checked_sub(1) else { return Ok(()) };
        let needed = last
            .checked_mul(stride)
            .and_then(|span| span.checked_add(offset)?.checked_add(element))
            .filter(|&needed| isize::try_from(needed).is_ok())
            .ok_or(Error::SizeOverflow { offset, stride, count })?;
        if needed > found { Err(Error::BufferTooShort { needed, found }) } else { Ok(()) }
    }

    /// Checks that two attributes of one stride and one size share no byte.
    pub(super) fn check_apart(self, other: Self) -> Result<(), Error> {
        let distance = self.offset.abs_diff(other.offset);
        let phase = distance % self.stride;
        let interleave = phase >= self.element && self.stride - phase >= self.element;
        let span = self.count.checked_sub(1).map_or(0, |last| last * self.stride + self.element);
        if interleave || distance >= span {
            Ok(())
        } else {
            Err(Error::AttributesOverlap {
                offsets: [self.offset, other.offset],
                stride: self.stride,
            })
        }
    }
}

/// A buffer whose size only the caller knows.
#[inline]
pub(super) fn endless<T>(first: *const T) -> *mut [u8] {
    ptr::slice_from_raw_parts_mut(first.cast_mut().cast(), usize::MAX)
}
