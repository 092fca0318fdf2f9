//! Packed xyz of `f64`. A block is a register for each component, with a vertex in each two lanes.
//!
//! Two vertices are three quads: `x0 y0`, `z0 x1`, `y1 z1`.

use super::records::Records;
use super::{Load, Store};
use crate::simd::isa::memory::write;
use crate::simd::isa::shuffle::{collate, unzip_pairs, zip_pairs};
use crate::simd::isa::{Cpu, Lanes};

impl<L: Lanes> Load<L> for Records<[f64; 3]> {
    type Block = [L; 3];
    const STEP: usize = L::WIDTH / 2;

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> [L; 3] {
        // SAFETY: the caller promises `STEP` vertices, which are three quads for each two.
        unzip_pairs(each!(|i| unsafe { L::load_quads(cpu, self.floats(at).add(4 * i), 12) }))
    }
}

impl<L: Lanes> Store<L> for Records<[f64; 3]> {
    type Block = [L; 3];
    const STEP: usize = L::WIDTH / 2;

    #[inline(always)]
    unsafe fn store(self, at: usize, components: [L; 3]) {
        let quads = zip_pairs(components);
        // SAFETY: the caller promises `STEP` vertices, which are three registers.
        unroll!(i in 0..3 => unsafe { write(self.floats(at).add(i * L::WIDTH), collate(&quads, i)) });
    }

    #[inline(always)]
    fn head(self) -> usize {
        // 3 is its own inverse modulo 2, 4 and 8.
        self.0.addr().wrapping_neg() / size_of::<f64>() * 3 % (L::WIDTH / 2)
    }
}
