//! The joints and weights of a skinned mesh.

use core::array;
use core::ops::Range;

use super::Source;
use super::extent::Extent;
use crate::Error;

/// Four joint indices for each vertex, as `u8` or `u16`.
///
/// A reference to a slice, array or `Vec` of `[u8; 4]` or `[u16; 4]` converts into one.
#[derive(Clone, Copy, Debug)]
pub struct Joints<'a> {
    /// From the first vertex's indices on.
    pub(super) bytes: &'a [u8],
    pub(super) stride: usize,
    pub(super) len: usize,
    pub(super) wide: bool,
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
        Self::interleaved(bytes, Extent { offset, stride, count, element: size_of::<[u8; 4]>() })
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
        Self::interleaved(bytes, Extent { offset, stride, count, element: size_of::<[u16; 4]>() })
    }

    fn interleaved(bytes: &'a [u8], extent: Extent) -> Result<Self, Error> {
        extent.check(bytes.len())?;
        let Extent { offset, stride, count, element } = extent;
        let bytes = bytes.get(offset..).unwrap_or_default();
        Ok(Self { bytes, stride, len: count, wide: element == size_of::<[u16; 4]>() })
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

    /// Writes `convert` of the indices of some vertices to the start of `to`.
    #[inline(always)]
    pub(crate) fn map_into<T>(
        &self,
        vertices: Range<usize>,
        to: &mut [[T; 4]],
        convert: impl Fn(u16) -> T,
    ) {
        let (from, to) = (&self.bytes[vertices.start * self.stride..], &mut to[..vertices.len()]);
        // Packed indices are one flat run, which the compiler vectorises.
        if self.stride == 4 {
            for (to, &joint) in to.as_flattened_mut().iter_mut().zip(from) {
                *to = convert(joint.into());
            }
        } else if self.stride == 8 && self.wide {
            for (to, &joint) in to.as_flattened_mut().iter_mut().zip(from.as_chunks().0) {
                *to = convert(u16::from_ne_bytes(joint));
            }
        } else {
            for (to, vertex) in to.iter_mut().zip(vertices) {
                *to = self.at(vertex).map(&convert);
            }
        }
    }

    fn highest_of(&self, vertex: usize) -> u16 {
        self.at(vertex).into_iter().fold(0, u16::max)
    }

    fn highest(&self) -> u16 {
        const CHUNK: usize = 256;
        let mut chunk = [[0; 4]; CHUNK];
        let highest_from = |start: usize| {
            let vertices = start..self.len.min(start + CHUNK);
            self.map_into(vertices.clone(), &mut chunk, |joint| joint);
            chunk[..vertices.len()].as_flattened().iter().copied().fold(0, u16::max)
        };
        (0..self.len).step_by(CHUNK).map(highest_from).fold(0, u16::max)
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

/// The four joints and four weights of each vertex, as glTF stores them.
///
/// Making one reads all the joint indices, so that each call can check a palette against them at no
/// cost: keep it from frame to frame.
#[derive(Clone, Copy, Debug)]
pub struct Influences<'a> {
    pub(crate) joints: Joints<'a>,
    pub(crate) weights: Source<'a, 4>,
    pub(super) highest_joint: u16,
}

impl<'a> Influences<'a> {
    /// Pairs joints with their weights, which are used as they are, not normalised.
    ///
    /// # Errors
    ///
    /// If their lengths differ.
    pub fn new(
        joints: impl Into<Joints<'a>>,
        weights: impl Into<Source<'a, 4>>,
    ) -> Result<Self, Error> {
        let (joints, weights) = (joints.into(), weights.into());
        Error::check_length("weights", joints.len(), weights.len())?;
        Ok(Self { joints, weights, highest_joint: joints.highest() })
    }

    /// The number of vertices.
    pub fn len(&self) -> usize {
        self.joints.len()
    }

    /// Whether there are no vertices.
    pub fn is_empty(&self) -> bool {
        self.joints.is_empty()
    }

    /// Checks that a palette of this length holds every joint.
    pub(crate) fn check_palette(&self, palette: usize) -> Result<(), Error> {
        if usize::from(self.highest_joint) < palette {
            return Ok(());
        }
        (0..self.len()).try_for_each(|vertex| match self.joints.highest_of(vertex) {
            joint if usize::from(joint) < palette => Ok(()),
            joint => Err(Error::JointOutOfRange { vertex, joint, palette }),
        })
    }
}
