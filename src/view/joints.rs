//! The joint indices of a skinned mesh.

use core::array;

use super::Cells;
use crate::Error;
use crate::run::Split;

/// Four joint indices for each vertex, as `u8` or `u16`.
///
/// A reference to a slice, array or `Vec` of `[u8; 4]` or `[u16; 4]` converts into one.
#[derive(Clone, Copy, Debug)]
pub struct Joints<'a> {
    /// From the first vertex's indices on.
    pub(crate) bytes: &'a [u8],
    pub(crate) stride: usize,
    len: usize,
    pub(crate) wide: bool,
}

impl<'a> Joints<'a> {
    /// Four `u8` for each of `count` vertices, `stride` bytes apart from `offset`.
    ///
    /// # Errors
    ///
    /// If `stride` is under 4, `bytes` is too short, or the size overflows.
    pub fn interleaved_u8(
        bytes: &'a [u8],
        offset: usize,
        stride: usize,
        count: usize,
    ) -> Result<Self, Error> {
        Self::interleaved(bytes, offset, stride, size_of::<[u8; 4]>(), count)
    }

    /// Four `u16` in the CPU's byte order for each of `count` vertices, `stride` bytes apart from
    /// `offset`.
    ///
    /// # Errors
    ///
    /// If `stride` is under 8, `bytes` is too short, or the size overflows.
    pub fn interleaved_u16(
        bytes: &'a [u8],
        offset: usize,
        stride: usize,
        count: usize,
    ) -> Result<Self, Error> {
        Self::interleaved(bytes, offset, stride, size_of::<[u16; 4]>(), count)
    }

    fn interleaved(
        bytes: &'a [u8],
        offset: usize,
        stride: usize,
        size: usize,
        count: usize,
    ) -> Result<Self, Error> {
        Cells::read(bytes).interleaved(offset, stride, size, count)?;
        let bytes = bytes.get(offset..).unwrap_or_default();
        Ok(Self { bytes, stride, len: count, wide: size == size_of::<[u16; 4]>() })
    }

    /// The number of vertices.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no vertices.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    #[inline(always)]
    pub(crate) fn at(&self, vertex: usize) -> [u16; 4] {
        let start = vertex * self.stride;
        if self.wide {
            bytemuck::pod_read_unaligned(&self.bytes[start..start + 8])
        } else {
            let bytes = &self.bytes[start..start + 4];
            array::from_fn(|slot| bytes[slot].into())
        }
    }

    pub(crate) fn highest_of(&self, vertex: usize) -> u16 {
        self.at(vertex).into_iter().fold(0, u16::max)
    }

    pub(crate) fn highest(&self) -> u16 {
        // Packed indices are one flat run, which the compiler vectorises.
        match (self.stride, self.wide) {
            (4, _) => self.bytes[..4 * self.len].iter().copied().fold(0, u8::max).into(),
            (8, true) => {
                let (joints, _) = self.bytes[..8 * self.len].as_chunks();
                joints.iter().copied().map(u16::from_ne_bytes).fold(0, u16::max)
            }
            _ => (0..self.len).map(|vertex| self.highest_of(vertex)).fold(0, u16::max),
        }
    }
}

impl<'a> From<&'a [[u8; 4]]> for Joints<'a> {
    fn from(joints: &'a [[u8; 4]]) -> Self {
        Self { bytes: joints.as_flattened(), stride: 4, len: joints.len(), wide: false }
    }
}

impl<'a> From<&'a [[u16; 4]]> for Joints<'a> {
    fn from(joints: &'a [[u16; 4]]) -> Self {
        Self { bytes: bytemuck::cast_slice(joints), stride: 8, len: joints.len(), wide: true }
    }
}

super::from_containers!(impl[] From<&[[u8; 4]]> for Joints<'a>);
super::from_containers!(impl[] From<&[[u16; 4]]> for Joints<'a>);

impl Split for Joints<'_> {
    fn split_at(self, mid: usize) -> (Self, Self) {
        assert!(mid <= self.len);
        let bytes = self.bytes.get(mid * self.stride..).unwrap_or_default();
        (Self { len: mid, ..self }, Self { bytes, len: self.len - mid, ..self })
    }
}
