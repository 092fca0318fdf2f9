//! The loop for packed input and output.

use super::{Bound, Formula, Line};
use crate::Mat4;
use crate::simd::packed::store_registers;
use crate::simd::run::head;
use crate::simd::shuffle::spread;
use crate::simd::{Cpu, Lanes, resize};

impl<F: Formula<I, O>, L: Lanes, const I: usize, const O: usize> Bound<F, L, I, O> {
    #[inline(always)]
    pub(super) unsafe fn packed(
        cpu: Cpu<L>,
        matrix: &Mat4,
        from: *mut f32,
        to: *mut f32,
        len: usize,
        streaming: bool,
    ) {
        enter!(cpu, {
            let bound = Self::new(cpu, matrix);
            let (mut from, mut to, mut left) =
                (Line::packed::<I>(from), Line::packed::<O>(to), len);
            let mut edge = head(to.0, O, L::WIDTH, len);
            // The head and the tail share one copy of the code for an edge.
            loop {
                if edge == 0 {
                    let whole = left - left % L::WIDTH;
                    // SAFETY: `left` elements follow `from` and `to`.
                    unsafe { bound.blocks(from, to, whole / L::WIDTH, streaming) };
                    (from, to, left) = (from.skip(whole), to.skip(whole), left - whole);
                    if left == 0 {
                        return;
                    }
                    edge = left;
                }
                // SAFETY: an edge is less than a block, and no more than what is left.
                unsafe {
                    if L::MASKED {
                        bound.block(from.0, to.0, edge % L::WIDTH)
                    } else {
                        bound.one_by_one(from, to, edge, false)
                    }
                }
                if edge == left {
                    return;
                }
                (from, to, left, edge) = (from.skip(edge), to.skip(edge), left - edge, 0);
            }
        });
    }

    #[inline(always)]
    unsafe fn blocks(&self, from: Line, to: Line, count: usize, streaming: bool) {
        let starts =
            (0..count).map(|block| (from.skip(block * L::WIDTH).0, to.skip(block * L::WIDTH).0));
        // SAFETY: the caller promises the blocks. The streaming stores are aligned and fenced.
        unsafe {
            if !(streaming && to.0.addr().is_multiple_of(size_of::<L>())) {
                for (from, to) in starts {
                    self.block(from, to, L::WIDTH);
                }
                return;
            }
            for (from, to) in starts {
                let registers = match O {
                    4 => self.xyzw(from, L::WIDTH),
                    _ => L::zip(self.by_entries(L::load_packed(self.cpu, from, L::WIDTH))),
                };
                let _: [(); O] = each!(|r| registers[r].stream(to.add(r * L::WIDTH)));
            }
            L::fence(self.cpu);
        }
    }

    /// `count` must be `WIDTH`, or less if the ISA is `MASKED`.
    #[inline(always)]
    unsafe fn block(&self, from: *const f32, to: *mut f32, count: usize) {
        // SAFETY: the caller promises `count` elements.
        unsafe {
            if O == 4 {
                return store_registers(self.xyzw(from, count), to, O * count);
            }
            L::store_packed(self.by_entries(L::load_packed(self.cpu, from, count)), to, count);
        }
    }

    /// The results of a [`block`](Self::block) by columns, which for an `O` of 4 are packed already.
    #[inline(always)]
    unsafe fn xyzw(&self, from: *const f32, count: usize) -> [L; O] {
        each!(|register| {
            let skipped = register * L::QUADS;
            let (from, left) = (from.wrapping_add(skipped * I), count.saturating_sub(skipped));
            // SAFETY: it loads only what is left of the `count` elements.
            self.by_columns(unsafe {
                match I {
                    3 => resize(L::load_spread(self.cpu, from, left)),
                    _ => resize(spread(L::load(self.cpu, from, 4 * left))),
                }
            })
        })
    }
}
