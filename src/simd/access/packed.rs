//! Vertices that lie back to back, or with an array for each component.

use core::cell::Cell;
use core::mem::MaybeUninit;

use super::{Input, Load, Output, Side, Store};
use crate::simd::isa::memory::{fence, prefetch, read, write};
use crate::simd::isa::shuffle::spread;
use crate::simd::isa::{Cpu, Lanes};
use crate::unroll::resize;
use crate::view::{Layout, Writable};

/// The floats in a cache line.
const LINE: usize = 16;

/// A block is a register for each component.
#[derive(Clone, Copy)]
pub(crate) struct Packed<const N: usize>(pub(crate) *mut f32);

impl<'a, const N: usize> Input<'a, Packed<N>> {
    #[inline(always)]
    pub(crate) fn flat(floats: &'a [Cell<f32>]) -> Self {
        // SAFETY: the slice is readable.
        unsafe { Self::new(Packed(floats.as_ptr().cast_mut().cast()), floats.len() / N) }
    }
}

impl<'a, const N: usize> Output<'a, Packed<N>> {
    #[inline(always)]
    pub(crate) fn flat(floats: &'a mut [MaybeUninit<f32>]) -> Self {
        // SAFETY: the slice is writable.
        unsafe { Self::new(Packed(floats.as_mut_ptr().cast()), floats.len() / N) }
    }

    /// The target, if it is packed. It never bypasses the cache.
    #[inline(always)]
    pub(crate) fn packed_target(target: &'a Writable<'_, N>) -> Option<Self> {
        let Layout::Packed(first, _) = target.layout() else { return None };
        // SAFETY: a target's elements are writable.
        Some(unsafe { Self::new(Packed(first), target.len()) })
    }
}

impl<L: Lanes, const N: usize> Load<L> for Packed<N> {
    type Block = [L; N];

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> [L; N] {
        // SAFETY: the caller promises `WIDTH` vertices.
        unsafe {
            let from = self.0.add(N * at);
            if const { N == 1 } { read(from) } else { L::load_packed(cpu, from) }
        }
    }

    #[inline(always)]
    fn head(self) -> Option<usize> {
        Some(Store::<L>::head(self))
    }
}

impl<L: Lanes, const N: usize> Store<L> for Packed<N> {
    type Block = [L; N];

    #[inline(always)]
    unsafe fn store(self, at: usize, components: [L; N]) {
        // SAFETY: the caller promises `WIDTH` vertices.
        unsafe {
            let to = self.0.add(N * at);
            if const { N == 1 } { write(to, components) } else { L::store_packed(components, to) }
        }
    }

    #[inline(always)]
    fn head(self) -> usize {
        let floats = self.0.addr().wrapping_neg() / size_of::<f32>() % L::WIDTH;
        // 11 is the inverse of 3 modulo 4, 8 and 16.
        if N == 3 { floats * 11 % L::WIDTH } else { floats / N }
    }
}

impl<const N: usize> Packed<N> {
    /// Whether skipping elements can bring it to an aligned address.
    #[inline(always)]
    pub(crate) fn is_alignable(self) -> bool {
        self.0.addr().is_multiple_of(if N == 3 { 4 } else { 4 * N })
    }

    /// Asks for a block that comes well after this one.
    #[inline(always)]
    pub(crate) fn prefetch<L: Lanes>(self, at: usize) {
        const DISTANCE: usize = 1024;
        let ahead = self.0.wrapping_add(N * at + DISTANCE);
        unroll!(line in 0..(N * L::WIDTH).div_ceil(LINE) => prefetch::<1>(ahead.wrapping_add(line * LINE)));
    }

    /// Stores a block as it lies in memory, past the cache if it is aligned.
    ///
    /// # Safety
    ///
    /// As for [`Store::store`], and a fence must follow the last.
    #[inline(always)]
    pub(super) unsafe fn stream<L: Lanes>(self, at: usize, registers: [L; N]) {
        let to = self.0.wrapping_add(N * at);
        // SAFETY: the caller promises `N` registers' worth, and the last fence. An unaligned block
        // may overlap one that was streamed, so it has a fence of its own.
        unsafe {
            if to.cast::<L>().is_aligned() {
                unroll!(i in 0..N => registers[i].stream(to.add(i * L::WIDTH)));
            } else {
                fence();
                unroll!(i in 0..N => write(to.add(i * L::WIDTH), registers[i]));
            }
        }
    }
}

/// A block is four registers with a vertex in each quad, which xyzw leaves without a shuffle.
#[derive(Clone, Copy)]
pub(crate) struct InQuads<const N: usize> {
    packed: Packed<N>,
    len: usize,
}

impl<'a, const N: usize> Input<'a, Packed<N>> {
    #[inline(always)]
    pub(crate) fn in_quads(self) -> Input<'a, InQuads<N>> {
        assert!(N == 3 || N == 4);
        // SAFETY: that is another way to reach the same elements.
        unsafe { self.with(InQuads { packed: self.accessor, len: self.len }) }
    }
}

impl<const N: usize> InQuads<N> {
    /// The components of the vertices in one register of a block, each across its vertex's quad.
    #[inline(always)]
    pub(crate) fn components<L: Lanes>(register: L) -> [L; N] {
        if const { N == 3 } { resize(register.spread_xyz()) } else { resize(spread(register)) }
    }
}

impl<L: Lanes, const N: usize> Load<L> for InQuads<N> {
    type Block = [L; 4];

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> [L; 4] {
        // SAFETY: the caller promises `WIDTH` vertices, which for xyzw are four registers. A block
        // is roomy only between two other vertices.
        unsafe {
            let from = self.packed.0.add(N * at);
            if const { N == 3 } {
                let roomy = at.wrapping_sub(1) < self.len.saturating_sub(L::WIDTH + 1);
                return L::load_xyz(cpu, from, roomy);
            }
            each!(|register| read(from.add(register * L::WIDTH)))
        }
    }
}

/// A block is `N` registers as they lie in memory.
#[derive(Clone, Copy)]
pub(crate) struct InOrder<const N: usize>(Packed<N>);

impl<'a, const N: usize, const WRITABLE: bool> Side<'a, Packed<N>, WRITABLE> {
    #[inline(always)]
    pub(crate) fn in_order(self) -> Side<'a, InOrder<N>, WRITABLE> {
        // SAFETY: that is another way to reach the same elements.
        unsafe { self.with(InOrder(self.accessor)) }
    }

    /// The same with each float as an element, so that a block is one register.
    #[inline(always)]
    pub(crate) fn floats(self) -> Side<'a, InOrder<1>, WRITABLE> {
        // SAFETY: those are the floats of the same elements.
        unsafe { Side::new(InOrder(Packed(self.accessor.0)), N * self.len) }
    }
}

impl<L: Lanes, const N: usize> Load<L> for InOrder<N> {
    type Block = [L; N];

    #[inline(always)]
    unsafe fn load(self, _: Cpu<L>, at: usize) -> [L; N] {
        // SAFETY: the caller promises `WIDTH` vertices, which are `N` registers.
        each!(|i| unsafe { read(self.0.0.add(N * at + i * L::WIDTH)) })
    }

    #[inline(always)]
    fn head(self) -> Option<usize> {
        Load::<L>::head(self.0)
    }
}

impl<L: Lanes, const N: usize> Store<L> for InOrder<N> {
    type Block = [L; N];

    #[inline(always)]
    unsafe fn store(self, at: usize, registers: [L; N]) {
        // SAFETY: the caller promises `WIDTH` vertices, which are `N` registers.
        unroll!(i in 0..N => unsafe { write(self.0.0.add(N * at + i * L::WIDTH), registers[i]) });
    }

    #[inline(always)]
    fn head(self) -> usize {
        Store::<L>::head(self.0)
    }
}

/// [`InOrder`] past the cache. Its source is as large, so each store also asks for what comes later in that.
#[derive(Clone, Copy)]
pub(crate) struct Streamed<const I: usize, const O: usize> {
    pub(super) source: Packed<I>,
    pub(super) target: Packed<O>,
}

impl<L: Lanes, const I: usize, const O: usize> Store<L> for Streamed<I, O> {
    type Block = [L; O];

    #[inline(always)]
    unsafe fn store(self, at: usize, registers: [L; O]) {
        self.source.prefetch::<L>(at);
        // SAFETY: the caller's promise is the same, and `finish` is the fence.
        unsafe { self.target.stream(at, registers) }
    }

    /// A block of whole lines starts at one, as a line that is left half written may go out in parts.
    #[inline(always)]
    fn head(self) -> usize {
        if O == 3 || O * L::WIDTH < LINE {
            return Store::<L>::head(self.target);
        }
        self.target.0.addr().wrapping_neg() / size_of::<f32>() % LINE / O
    }

    #[inline(always)]
    fn finish(self) {
        fence();
    }
}

/// An array for each component. A block is a register for each component.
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
