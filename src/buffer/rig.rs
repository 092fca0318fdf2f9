//! A prepared skin, as a back end reads it.
//!
//! The vertices are cut into *windows* of [`WINDOW`], which threads can share and whose output stays
//! in the cache. Within each, they are sorted into *blocks* of [`LANES`] that have the same joints.

use core::ops::Range;

use bytemuck::AnyBitPattern;

use super::split::Split;
use super::view::View;
use super::{VertexLayout, WriteOnly};
use crate::{Error, Mat4};

pub(crate) const LANES: usize = 8;
pub(crate) const WINDOW: usize = 4096;

/// A float for each vertex of a block.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
pub(crate) struct Floats(pub(crate) [f32; LANES]);

/// A joint, as the bytes that come before its matrix in a slice of them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Joint(pub(crate) u64);

impl Joint {
    pub(crate) fn new(index: u32) -> Self {
        Self(u64::from(index) * size_of::<Mat4>() as u64)
    }

    pub(crate) fn index(self) -> usize {
        (self.0 / size_of::<Mat4>() as u64) as usize
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Block {
    /// Within the window. The last is repeated to fill the block.
    pub(crate) vertices: [u16; LANES],
    /// Three times those, which spares a packed output a multiplication for each.
    pub(crate) floats: [u16; LANES],
    /// How many joints each of them has.
    pub(crate) influences: usize,
    /// Where their weights start, one `Floats` for each influence.
    pub(crate) weights: usize,
    /// Where their joints start, in ascending order: for each influence, one joint if they are
    /// shared, and one for each vertex if not.
    pub(crate) joints: usize,
    pub(crate) is_shared: bool,
}

/// What a morph target adds to one attribute, for just the blocks in which it moves something.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Delta {
    pub(crate) block: usize,
    pub(crate) xyz: [Floats; 3],
}

/// Some windows of a skin, and all its arrays. An attribute has an item for each block, or none.
#[derive(Clone, Copy, Debug)]
pub struct Rig<'a> {
    /// The first block of each window to pose, and then the end of the last.
    pub(crate) windows: &'a [usize],
    /// How many vertices those windows have. Every index in their blocks is that of one.
    pub(crate) len: usize,
    pub(crate) blocks: &'a [Block],
    pub(crate) weights: &'a [Floats],
    /// Each is less than `palette_len`. Every block's joints and weights are there.
    pub(crate) joints: &'a [Joint],
    pub(crate) palette_len: usize,
    pub(crate) points: &'a [[Floats; 3]],
    pub(crate) normals: &'a [[Floats; 3]],
    pub(crate) tangents: &'a [[Floats; 4]],
    /// The points, normals and tangents of each morph target, as ranges of `deltas`, by block.
    pub(crate) targets: &'a [[[usize; 2]; 3]],
    pub(crate) deltas: &'a [Delta],
    /// Finite, and one for each target or else none.
    pub(crate) morph_weights: &'a [f32],
}

impl<'a> Rig<'a> {
    /// The first vertex of each window, and its blocks.
    #[inline(always)]
    pub(crate) fn each_window(&self) -> impl Iterator<Item = (usize, Range<usize>)> + use<'a> {
        self.windows.windows(2).enumerate().map(|(index, ends)| (index * WINDOW, ends[0]..ends[1]))
    }

    /// The weight and the deltas, from block `first` on, of each morph target that counts.
    #[inline(always)]
    pub(crate) fn morphs(
        &self,
        attribute: usize,
        first: usize,
    ) -> impl Iterator<Item = (f32, &'a [Delta])> + use<'a> {
        let deltas = self.deltas;
        let active =
            self.morph_weights.iter().zip(self.targets).filter(|(weight, _)| **weight != 0.0);
        active.map(move |(&weight, ranges)| {
            let deltas = &deltas[ranges[attribute][0]..ranges[attribute][1]];
            (weight, &deltas[deltas.partition_point(|delta| delta.block < first)..])
        })
    }
}

/// Between windows only.
impl Split for Rig<'_> {
    fn split_at(self, mid: usize) -> (Self, Self) {
        assert!(mid.is_multiple_of(WINDOW) || mid == self.len);
        let windows = mid.div_ceil(WINDOW);
        (
            Self { windows: &self.windows[..=windows], len: mid, ..self },
            Self { windows: &self.windows[windows..], len: self.len - mid, ..self },
        )
    }
}

/// Where the posed attributes go.
#[derive(Debug)]
pub struct Posed<'a> {
    pub(crate) points: WriteOnly<'a, 3>,
    pub(crate) normals: Option<WriteOnly<'a, 3>>,
    pub(crate) tangents: Option<WriteOnly<'a, 4>>,
}

impl Split for Posed<'_> {
    fn split_at(self, mid: usize) -> (Self, Self) {
        let points = self.points.split_at(mid);
        let normals = self.normals.map(|normals| normals.split_at(mid)).unzip();
        let tangents = self.tangents.map(|tangents| tangents.split_at(mid)).unzip();
        (
            Self { points: points.0, normals: normals.0, tangents: tangents.0 },
            Self { points: points.1, normals: normals.1, tangents: tangents.1 },
        )
    }
}

impl<'a> Posed<'a> {
    /// The attributes of `layout`, in vertices that take any bytes.
    pub(crate) fn interleaved<T: AnyBitPattern>(
        layout: &VertexLayout,
        target: &'a mut [T],
    ) -> Result<Self, Error> {
        fn attribute<'a, const N: usize>(
            first: *mut f32,
            offset: usize,
            stride: usize,
            len: usize,
        ) -> WriteOnly<'a, N> {
            WriteOnly::of(View::strided(first.wrapping_byte_add(offset), stride, len))
        }
        let (len, stride) = (layout.count("target", size_of_val(target))?, layout.stride());
        // The attributes of a layout lie apart, and within the vertex.
        let first = target.as_mut_ptr().cast();
        Ok(Self {
            points: attribute(first, layout.position(), stride, len),
            normals: layout.normal().map(|offset| attribute(first, offset, stride, len)),
            tangents: layout.tangent().map(|offset| attribute(first, offset, stride, len)),
        })
    }
}
