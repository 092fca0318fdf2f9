//! The loop for planar input and output, which needs no shuffle.

use core::ops::Range;

use super::{Bound, Formula};
use crate::Mat4;
use crate::simd::{Cpu, Lanes};

impl<F: Formula<I, O>, L: Lanes, const I: usize, const O: usize> Bound<F, L, I, O> {
    /// The `elements` must be whole blocks.
    #[inline(always)]
    pub(super) unsafe fn planar(
        cpu: Cpu<L>,
        matrix: &Mat4,
        from: [*mut f32; I],
        to: [*mut f32; O],
        elements: Range<usize>,
    ) {
        enter!(cpu, {
            let bound = Self::new(cpu, matrix);
            let mut start = elements.start;
            while start < elements.end {
                // SAFETY: a whole block starts here in every plane.
                unsafe {
                    let result =
                        bound.by_entries(each!(|c| L::load(cpu, from[c].add(start), L::WIDTH)));
                    let _: [(); O] = each!(|c| result[c].store(to[c].add(start), L::WIDTH));
                }
                start += L::WIDTH;
            }
        });
    }
}
