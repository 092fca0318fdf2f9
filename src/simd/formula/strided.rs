//! The loops for elements at any stride, with a vertex in each quad. `padded` says that the output
//! is xyz in 16 bytes, all of which are to be written.

use super::{Bound, Formula, Line};
use crate::Mat4;
use crate::simd::shuffle::{pick, spread};
use crate::simd::{Cpu, Lanes, quad, resize};

impl<F: Formula<I, O>, L: Lanes, const I: usize, const O: usize> Bound<F, L, I, O> {
    #[inline(always)]
    pub(super) unsafe fn strided(
        cpu: Cpu<L>,
        matrix: &Mat4,
        from: Line,
        to: Line,
        len: usize,
        padded: bool,
    ) {
        enter!(cpu, {
            let bound = Self::new(cpu, matrix);
            let (mut from, mut to, mut left) = (from, to, len);
            // SAFETY: `left` elements follow `from` and `to`. An xyz is loaded with the float after
            // it only while another element follows.
            unsafe {
                while left > L::QUADS {
                    let vertices =
                        L::from_quads(cpu, inlined!(|i| quad::load::<I>(from.skip(i).0)));
                    Self::store(bound.by_columns(resize(spread(vertices))), L::QUADS, to, padded);
                    (from, to, left) = (from.skip(L::QUADS), to.skip(L::QUADS), left - L::QUADS);
                }
                bound.one_by_one(from, to, left, padded);
            }
        });
    }

    /// Reads no float but those of the elements.
    #[inline(always)]
    pub(super) unsafe fn one_by_one(&self, mut from: Line, mut to: Line, len: usize, padded: bool) {
        for _ in 0..len {
            // SAFETY: this is one of the `len` elements.
            unsafe {
                let vertex = each!(|component| self.cpu.splat(quad::read(from.0.add(component))));
                Self::store(self.by_columns(vertex), 1, to, padded);
            }
            (from, to) = (from.skip(1), to.skip(1));
        }
    }

    /// Stores the first quad of `result`, or all of them, as one element each.
    #[inline(always)]
    unsafe fn store(result: L, quads: usize, to: Line, padded: bool) {
        // SAFETY: the caller promises `quads` elements, and padded ones lie back to back.
        unsafe {
            if O == 3 && padded {
                let xyzz = result.shuffle::<{ pick(0, 1, 2, 2) }>(result);
                return if quads == 1 {
                    xyzz.store_quad::<4>(0, to.0)
                } else {
                    xyzz.store(to.0, L::WIDTH)
                };
            }
            for index in 0..quads {
                result.store_quad::<O>(index, to.skip(index).0);
            }
        }
    }
}
