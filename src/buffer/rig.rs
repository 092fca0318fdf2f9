//! A prepared skin, as a back end reads it.
//!
//! The vertices are cut into *windows* of [`WINDOW`], which threads can share and whose output stays
//! in the cache. Within each, they are sorted into *blocks* of [`LANES`] that have the same joints.

use core::ops::Range;

use bytemuck::AnyBitPattern;

use super::cells::Cells;
use super::coded::Format;
use super::split::Split;
use super::vertex_layout::Attribute;
use super::view::View;
use super::{Sink, VertexLayout, Writable, WriteOnly};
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
    /// Whether each vertex follows the one before.
    pub(crate) is_in_order: bool,
    /// How many blocks, from this one on, share just these joints, or else are all strangers.
    pub(crate) alike: u16,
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
    pub(crate) points: Writable<'a, 3>,
    pub(crate) normals: Option<Writable<'a, 3>>,
    pub(crate) tangents: Option<Writable<'a, 4>>,
}

/// The same as the caller gave them: the points, then the normals and the tangents.
pub(crate) type Targets<'a> =
    (WriteOnly<'a, 3>, (Option<WriteOnly<'a, 3>>, Option<WriteOnly<'a, 4>>));

/// The attributes of `layout`, in vertices that take any bytes.
pub(crate) fn interleaved<'a, T: AnyBitPattern>(
    layout: &VertexLayout,
    target: &'a mut [T],
) -> Result<Targets<'a>, Error> {
    // The attributes of a layout lie apart, and within the vertex.
    fn view<'a, const N: usize>(
        (layout, first, len): (&VertexLayout, *mut u8, usize),
        attribute: Attribute,
    ) -> WriteOnly<'a, N> {
        let (first, stride) = (first.wrapping_add(attribute.offset), layout.stride());
        let Some(encoding) = attribute.encoding else {
            return WriteOnly::of(View::strided(first.cast(), stride, len));
        };
        let encoder = layout.codecs.0.expect("a layout with an encoding has them").encoder;
        let cells = Cells::new(first, stride, encoding.size(N), len);
        WriteOnly(Sink::Encoded(encoder(cells, Format { encoding, components: N })))
    }
    let len = layout.count("target", size_of_val(target))?;
    let all = (layout, target.as_mut_ptr().cast(), len);
    let normals = layout.normal.map(|normal| view(all, normal));
    Ok((view(all, layout.position), (normals, layout.tangent.map(|tangent| view(all, tangent)))))
}
