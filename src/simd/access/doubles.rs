//! Packed xyz of `f64`. A block is a register for each component, with a vertex in each two lanes.

use super::records::Records;
use super::{Load, Store};
use crate::simd::isa::memory::write;
use crate::simd::isa::{Cpu, Lanes};

impl<L: Lanes> Load<L> for Records<[f64; 3]> {
    type Block = [L; 3];
    const STEP: usize = L::WIDTH / 2;

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> [L; 3] {
        // SAFETY: the caller promises `STEP` vertices, which are three registers.
        unsafe { L::load_doubles(cpu, self.floats(at)) }
    }
}

impl<L: Lanes> Store<L> for Records<[f64; 3]> {
    type Block = [L; 3];
    const STEP: usize = L::WIDTH / 2;

    #[inline(always)]
    unsafe fn store(self, at: usize, components: [L; 3]) {
        let packed = L::pack_doubles(components);
        // SAFETY: the caller promises `STEP` vertices, which are three registers.
        unroll!(i in 0..3 => unsafe { write(self.floats(at).add(i * L::WIDTH), packed[i]) });
    }

    #[inline(always)]
    fn head(self) -> usize {
        // 3 is its own inverse modulo 2, 4 and 8.
        self.0.addr().wrapping_neg() / size_of::<f64>() * 3 % (L::WIDTH / 2)
    }
}
