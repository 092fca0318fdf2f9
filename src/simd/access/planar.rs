//! Vertices with an array for each component.

use super::{Load, Store};
use crate::simd::isa::memory::{read, write};
use crate::simd::isa::{Cpu, Lanes};

/// A block is a register for each component.
#[derive(Clone, Copy)]
pub(crate) struct Planar<const N: usize>(pub(super) [*mut f32; N]);

impl<L: Lanes, const N: usize> Load<L> for Planar<N> {
    type Block = [L; N];

    #[inline(always)]
    unsafe fn load(self, _: Cpu<L>, at: usize) -> [L; N] {
        // SAFETY: the caller promises `WIDTH` floats in each plane.
        each!(|plane| unsafe { read(self.0[plane].add(at)) })
    }
}

impl<L: Lanes, const N: usize> Store<L> for Planar<N> {
    type Block = [L; N];

    #[inline(always)]
    unsafe fn store(self, at: usize, components: [L; N]) {
        // SAFETY: the caller promises `WIDTH` floats in each plane.
        unroll!(plane in 0..N => unsafe { write(self.0[plane].add(at), components[plane]) });
    }

    #[inline(always)]
    fn head(self) -> usize {
        self.0[0].addr().wrapping_neg() / size_of::<f32>() % L::WIDTH
    }
}
