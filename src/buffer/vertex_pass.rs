//! Whole vertices with their output, which may be the same memory.

use core::marker::PhantomData;

use bytemuck::{AnyBitPattern, Pod};

use super::cells::Cells;
use super::coded::{Decoder, Encoder, Format};
use super::segments::Segment;
use super::split::Split;
use super::view::View;
use super::{Pass, Readable, VertexLayout, Writable};
use crate::Error;

/// Unlike those of a [`Pass`], the sides may differ in length: segments say what goes where.
#[derive(Debug)]
pub struct VertexPass<'a> {
    pub(crate) layout: VertexLayout,
    /// For `'a`, `source_len` vertices are readable and initialised.
    pub(crate) source: *const u8,
    pub(crate) source_len: usize,
    /// For `'a`, `target_len` vertices are writable. They are apart from the source, or else each
    /// is the vertex from which it is made.
    pub(crate) target: *mut u8,
    pub(crate) target_len: usize,
    borrow: PhantomData<&'a mut [u8]>,
}

// SAFETY: it reaches its bytes under the rules of `&[u8]` and `&mut [u8]`.
unsafe impl Send for VertexPass<'_> {}

impl<'a> VertexPass<'a> {
    /// `target` takes any bytes, and need not hold any yet.
    #[inline]
    pub(crate) fn new<S: Pod, T: AnyBitPattern>(
        layout: &VertexLayout,
        source: &'a [S],
        target: &'a mut [T],
    ) -> Result<Self, Error> {
        Ok(Self {
            layout: *layout,
            source_len: layout.count("source", size_of_val(source))?,
            target_len: layout.count("target", size_of_val(target))?,
            source: source.as_ptr().cast(),
            target: target.as_mut_ptr().cast(),
            borrow: PhantomData,
        })
    }

    /// It is for a single segment.
    #[inline]
    pub(crate) fn in_place<T: Pod>(
        layout: &VertexLayout,
        target: &'a mut [T],
    ) -> Result<Self, Error> {
        let len = layout.count("target", size_of_val(target))?;
        let target = target.as_mut_ptr().cast::<u8>();
        Ok(Self {
            layout: *layout,
            source: target,
            source_len: len,
            target,
            target_len: len,
            borrow: PhantomData,
        })
    }

    /// Where the vertices of a segment start on both sides. Panics if either lacks them.
    #[inline(always)]
    pub(crate) fn starts(&self, Segment { from, to, len, .. }: Segment) -> (*const u8, *mut u8) {
        assert!(from + len <= self.source_len && to + len <= self.target_len);
        let stride = self.layout.stride();
        (self.source.wrapping_add(from * stride), self.target.wrapping_add(to * stride))
    }

    /// Copies the bytes of a segment.
    pub(crate) fn copy(&mut self, segment: Segment) {
        let (from, to) = self.starts(segment);
        // From a few KiB on, glibc copies by `rep movsb`, which can be ten times slower on AMD.
        let (bytes, most) = (segment.len * self.layout.stride(), 1024);
        for done in (0..bytes).step_by(most) {
            // SAFETY: both sides have the segment, and are apart or the same.
            unsafe { to.add(done).copy_from(from.add(done), most.min(bytes - done)) }
        }
    }

    /// The attribute at `offset` of a segment. Panics if it leaves the vertex.
    pub(crate) fn attribute<const N: usize>(
        &mut self,
        segment: Segment,
        offset: usize,
    ) -> Pass<'_, N, N> {
        let ((from, to), stride) = (self.starts(segment), self.layout.stride());
        assert!(offset + View::<N>::ELEMENT <= stride);
        let view =
            |first: *mut u8| View::strided(first.wrapping_add(offset).cast(), stride, segment.len);
        // SAFETY: both sides have the segment, and the attribute lies within each vertex.
        unsafe {
            Pass {
                source: Readable::new(view(from.cast_mut())),
                target: Writable::new(view(to), false),
            }
        }
    }

    /// The same for an encoded attribute.
    pub(crate) fn codes(
        &mut self,
        segment: Segment,
        offset: usize,
        format: Format,
    ) -> (Decoder<'_>, Encoder<'_>) {
        let ((from, to), stride) = (self.starts(segment), self.layout.stride());
        let size = format.encoding.size(format.components);
        assert!(offset + size <= stride);
        let source = Cells::new(from.cast_mut().wrapping_add(offset), stride, size, segment.len);
        let target = Cells::new(to.wrapping_add(offset), stride, size, segment.len);
        (Decoder::new(source, format), Encoder::new(target, format))
    }
}

/// Only the target is cut, since segments count their source from its start.
impl Split for VertexPass<'_> {
    fn split_at(self, mid: usize) -> (Self, Self) {
        assert!(mid <= self.target_len);
        let target = self.target.wrapping_add(mid * self.layout.stride());
        (
            Self { target_len: mid, ..self },
            Self { target, target_len: self.target_len - mid, ..self },
        )
    }
}
