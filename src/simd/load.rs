//! From any layout to one register for each component.

use super::block::Block;
use super::lanes::MAX_WIDTH;
use super::shuffle::transpose;
use super::{Cpu, Lanes, quad, resize};
use crate::buffer::Source;
use crate::buffer::view::Layout;

/// The vertices of a block that is not whole, 16 bytes apart on the stack.
pub(super) type Staged = [[f32; 4]; MAX_WIDTH];

impl<L: Lanes> Cpu<L> {
    /// Loads a block, with zeros as filler.
    ///
    /// The layout is looked at for every block. That branch is always predicted, and it keeps the
    /// code to the sum of the layouts, where a loop for each pairing would be their product.
    #[inline(always)]
    pub(super) fn load<const N: usize>(self, source: &Source<'_, N>, block: Block) -> [L; N] {
        assert!(block.end() <= source.len());
        let whole = block.len == L::WIDTH;
        // A strided xyz is loaded with the float after it, which the last one does not have.
        let has_room = N != 3 || block.end() < source.len();
        let staged: Staged;
        let (first, stride) = match source.view().layout {
            Layout::Packed(first) if whole => {
                // SAFETY: the block is whole and within the source.
                return unsafe { L::load_packed(self, first.add(block.start * N), L::WIDTH) };
            }
            Layout::Planar(planes) if whole => {
                // SAFETY: the block is whole and within every plane.
                return each!(|c| unsafe { L::load(self, planes[c].add(block.start), L::WIDTH) });
            }
            Layout::Strided(first, stride) if whole && has_room => {
                (first.wrapping_byte_add(block.start * stride).cast_const(), stride)
            }
            Layout::Padded(first) if whole => {
                (first.wrapping_add(block.start * 4).cast_const(), 16)
            }
            _ => {
                staged = stage(*source, block);
                (staged.as_ptr().cast(), 16)
            }
        };
        let floats = N.next_power_of_two();
        // SAFETY: each arm gave `WIDTH` elements. After an xyz comes its padding or, by `has_room`,
        // a gap or another element, all of which a source may read.
        let vertex = |index: usize| unsafe { quad::load(first.byte_add(index * stride), floats) };
        resize(transpose(each!(|lane| L::from_quads(self, |quad| vertex(4 * quad + lane)))))
    }
}

#[cold]
#[inline(never)]
fn stage<const N: usize>(source: Source<'_, N>, block: Block) -> Staged {
    let mut staged = Staged::default();
    for (slot, index) in staged.iter_mut().zip(block.range()) {
        *slot = resize(source.at(index));
    }
    staged
}

/// [`Lanes::load_packed`] by plain loads and shuffles.
///
/// # Safety
///
/// `N * count` floats must be readable.
#[inline(always)]
pub(super) unsafe fn by_registers<L: Lanes, const N: usize>(
    cpu: Cpu<L>,
    from: *const f32,
    count: usize,
) -> [L; N] {
    L::unzip(each!(|register| {
        let skipped = register * L::WIDTH;
        // SAFETY: it reads only what is left of the floats after `skipped`.
        unsafe { L::load(cpu, from.wrapping_add(skipped), (N * count).saturating_sub(skipped)) }
    }))
}
