//! Boxes. A block is the minimum and maximum corners, with a box in each lane.
//!
//! A box is three pairs of floats, `a`, `b` and `c`, so two boxes are three quads:
//! `a0 b0`, `c0 a1`, `b1 c1`.

use super::records::Records;
use super::{Load, Store};
use crate::Aabb;
use crate::simd::isa::memory::write;
use crate::simd::isa::shuffle::{collate, unzip, unzip_pairs, zip, zip_pairs};
use crate::simd::isa::{Cpu, Lanes};

impl<L: Lanes> Load<L> for Records<Aabb> {
    type Block = [[L; 3]; 2];

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> Self::Block {
        let [first, second] = each!(|half| {
            // SAFETY: the caller promises `WIDTH` boxes, which are six quads for each four.
            unzip_pairs(each!(|i| unsafe {
                L::load_quads(cpu, self.floats(at + 2 * half).add(4 * i), 24)
            }))
        });
        let [a, b, c] = each!(|pair| unzip([first[pair].opaque(), second[pair].opaque()]));
        [[a[0], a[1], b[0]], [b[1], c[0], c[1]]]
    }
}

impl<L: Lanes> Store<L> for Records<Aabb> {
    type Block = [[L; 3]; 2];

    #[inline(always)]
    unsafe fn store(self, at: usize, [min, max]: Self::Block) {
        let (a, b, c) = (zip([min[0], min[1]]), zip([min[2], max[0]]), zip([max[1], max[2]]));
        let quads: [[L; 3]; 2] =
            each!(|half| zip_pairs([a[half].opaque(), b[half].opaque(), c[half].opaque()]));
        unroll!(half in 0..2 => {
            unroll!(i in 0..3 => {
                let register = 3 * half + i;
                let lanes = collate(quads.as_flattened(), register);
                // SAFETY: the caller promises `WIDTH` boxes, which are six registers.
                unsafe { write(self.floats(at).add(register * L::WIDTH), lanes) }
            });
        });
    }
}
