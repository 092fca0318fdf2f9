//! Looking joints up without a bounds check for each.

use super::run::{RUN, Run};
use crate::Mat4;
use crate::buffer::Joints;

/// The most matrices that are copied.
const ALIGNED: usize = 128;

/// Room for a copy of a palette, a matrix to a cache line.
#[repr(align(64))]
pub(super) struct Aligned([Mat4; ALIGNED]);

/// The four matrices of each vertex in a run.
pub(super) struct Palette<'a> {
    matrices: &'a [Mat4],
    /// Each is the offset in bytes of one of `matrices`, even past the end of the run.
    offsets: [[u32; 4]; RUN],
}

impl<'a> Palette<'a> {
    /// `None` for an empty palette, which can skin nothing.
    #[inline(always)]
    pub(super) fn new(
        mut matrices: &'a [Mat4],
        vertices: usize,
        room: &'a mut Option<Aligned>,
    ) -> Option<Self> {
        // Skinning is mostly loads from the palette, and one that straddles two cache lines costs two.
        let straddles = !matrices.as_ptr().addr().is_multiple_of(align_of::<Aligned>());
        if straddles && matrices.len() <= ALIGNED && vertices >= 4 * ALIGNED {
            let copy = &mut room.insert(Aligned([Mat4::ZERO; ALIGNED])).0[..matrices.len()];
            copy.copy_from_slice(matrices);
            matrices = copy;
        }
        (!matrices.is_empty()).then_some(Self { matrices, offsets: [[0; 4]; RUN] })
    }

    #[inline(always)]
    pub(super) fn open(&mut self, joints: &Joints<'_>, run: Run) {
        // The joints were checked, so the clamp changes nothing. It is what makes `get` safe.
        let last = u16::try_from(self.matrices.len() - 1).unwrap_or(u16::MAX);
        joints.map_into(run.range(), &mut self.offsets, |joint| {
            u32::from(joint.min(last)) * size_of::<Mat4>() as u32
        });
    }

    #[inline(always)]
    pub(super) fn get(&self, vertex: usize, slot: usize) -> &'a Mat4 {
        // SAFETY: every offset is that of one of the matrices.
        unsafe { &*self.matrices.as_ptr().byte_add(self.offsets[vertex][slot] as usize) }
    }
}
