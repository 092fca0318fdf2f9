//! xyz that are picked by indices.

use wide::f32x4;

use super::{Input, Load};
use crate::buffer::cells::Cells;
use crate::simd::isa::memory::{read, read_xyz};
use crate::simd::isa::shuffle::transpose;
use crate::simd::isa::{Cpu, Lanes};
use crate::simd::resize;

/// A block is a register for each component. Loading panics on an index past the end.
#[derive(Clone, Copy)]
pub(crate) struct Indexed<'a, I> {
    points: Cells<'a, false>,
    /// How many of them can be loaded as 16 bytes.
    roomy: usize,
    indices: &'a [I],
}

impl<'a, I: Copy> Input<'a, Indexed<'a, I>> {
    /// Panics unless the cells are xyz.
    #[inline(always)]
    pub(crate) fn indexed(points: Cells<'a, false>, indices: &'a [I]) -> Self {
        assert!(points.size() == size_of::<[f32; 3]>());
        // SAFETY: the indices are readable, and each is checked as it is used.
        unsafe { Self::new(Indexed { points, roomy: points.roomy(16), indices }, indices.len()) }
    }
}

impl<L: Lanes, I: Copy + Into<u32>> Load<L> for Indexed<'_, I> {
    type Block = [L; 3];

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> [L; 3] {
        let point = inlined!(|lane: usize| {
            // SAFETY: the caller promises `WIDTH` indices, and a roomy point has 16 readable bytes.
            unsafe {
                let index = (*self.indices.get_unchecked(at + lane)).into() as usize;
                if index < self.roomy {
                    return read_xyz::<0>(self.points.address(index).cast());
                }
                cold();
                let [x, y, z] = read(self.points.get(index).as_ptr().cast());
                f32x4::from_array([x, y, z, z])
            }
        });
        resize(transpose(each!(|lane| L::from_quads(cpu, inlined!(|quad| point(4 * quad + lane))))))
    }
}

/// Marks a path as rare.
#[cold]
#[inline]
fn cold() {}
