//! The joints and weights of a skinned mesh.

use core::array;
use core::ops::Range;

use super::extent::Extent;
use super::{Readable, Source};
use crate::Error;

/// Four joint indices for each vertex, as `u8` or `u16`.
///
/// A reference to a slice, array or `Vec` of `[u8; 4]` or `[u16; 4]` converts into one.
#[derive(Clone, Copy, Debug)]
pub struct Joints<'a> {
    /// From the first vertex's indices on.
    pub(crate) bytes: &'a [u8],
    pub(crate) stride: usize,
    pub(super) len: usize,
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

    fn highest_of(&self, vertex: usize) -> u16 {
        self.at(vertex).into_iter().fold(0, u16::max)
    }

    fn highest(&self) -> u16 {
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

/// The four joints and four weights of each vertex, as glTF stores them.
///
/// Making one reads all the joint indices, so that each call can check a palette against them at no
/// cost: keep it from frame to frame.
#[derive(Clone, Copy, Debug)]
pub struct Influences<'a> {
    pub(crate) joints: Joints<'a>,
    pub(crate) weights: Source<'a, 4>,
    pub(crate) highest_joint: u16,
}

/// [`Influences`] with their weights as plain floats, which is how a back end gets them.
#[derive(Clone, Copy, Debug)]
pub struct Weighted<'a> {
    pub(crate) joints: Joints<'a>,
    pub(crate) weights: Readable<'a, 4>,
    /// No joint is higher.
    pub(crate) highest_joint: u16,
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

/// The joints and weights of each vertex, which is what `Skin::new` takes.
#[derive(Clone, Debug)]
pub struct InfluencesIter<'a> {
    influences: Influences<'a>,
    vertices: Range<usize>,
}

impl Iterator for InfluencesIter<'_> {
    type Item = [(u32, f32); 4];

    fn next(&mut self) -> Option<Self::Item> {
        let vertex = self.vertices.next()?;
        let (joints, weights) =
            (self.influences.joints.at(vertex), self.influences.weights.get(vertex)?);
        Some(array::from_fn(|slot| (joints[slot].into(), weights[slot])))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.vertices.size_hint()
    }
}

impl ExactSizeIterator for InfluencesIter<'_> {}

impl<'a> IntoIterator for Influences<'a> {
    type Item = [(u32, f32); 4];
    type IntoIter = InfluencesIter<'a>;

    fn into_iter(self) -> Self::IntoIter {
        InfluencesIter { influences: self, vertices: 0..self.len() }
    }
}

impl<'a> IntoIterator for &Influences<'a> {
    type Item = [(u32, f32); 4];
    type IntoIter = InfluencesIter<'a>;

    fn into_iter(self) -> Self::IntoIter {
        (*self).into_iter()
    }
}
