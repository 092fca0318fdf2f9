//! Encoded vertices of up to eight bytes, at any stride.

use core::mem::{MaybeUninit, transmute};

use bytemuck::must_cast as cast;
use wide::f32x4;

use super::{Input, Load, Output, Store};
use crate::simd::isa::memory::{CAN_FREEZE, freeze, opaque_address, opaque_index, read, write};
use crate::simd::isa::shuffle::zip;
use crate::simd::isa::{Cpu, Lanes};
use crate::view::{Cells, Read, Write};

/// It is loaded as two registers with two vertices in each quad, as [`unzip`] takes them. Bytes past
/// the end of a vertex are anything. It is stored from a register for each half of the eight bytes.
///
/// [`unzip`]: crate::simd::isa::shuffle::unzip
#[derive(Clone, Copy)]
pub(crate) struct Codes {
    first: *mut f32,
    stride: usize,
    size: usize,
    /// How many vertices can be loaded as eight bytes.
    roomy: usize,
}

impl<'a> Input<'a, Codes> {
    #[inline(always)]
    pub(crate) fn codes(cells: Cells<Read<'a>>) -> Self {
        // SAFETY: the cells are readable.
        unsafe { Self::new(Codes::of(&cells), cells.len()) }
    }
}

impl<'a> Output<'a, Codes> {
    #[inline(always)]
    pub(crate) fn codes(cells: &'a Cells<Write<'_>>) -> Self {
        // SAFETY: the cells are writable.
        unsafe { Self::new(Codes::of(cells), cells.len()) }
    }
}

impl Codes {
    /// Panics unless the cells have from one to eight bytes.
    #[inline(always)]
    fn of<B>(cells: &Cells<B>) -> Self {
        let (first, stride, size) = (cells.address(0).cast(), cells.stride(), cells.size());
        assert!((1..=8).contains(&size));
        Self { first, stride, size, roomy: cells.roomy(8) }
    }

    #[inline(always)]
    fn address(self, index: usize) -> *mut f32 {
        self.first.wrapping_byte_add(index * self.stride)
    }

    /// Just the bytes of a vertex, from two loads that may overlap.
    ///
    /// # Safety
    ///
    /// The vertex must be readable.
    #[inline(always)]
    unsafe fn read_exactly(self, index: usize) -> u64 {
        let (from, size) = (self.address(index), self.size);
        // SAFETY: each load lies within the vertex.
        unsafe {
            let (low, high): (u64, u64) = match size {
                4.. => (read::<u32>(from).into(), read::<u32>(from.byte_add(size - 4)).into()),
                2.. => (read::<u16>(from).into(), read::<u16>(from.byte_add(size - 2)).into()),
                _ => return read::<u8>(from).into(),
            };
            low | high << (8 * (size - if size < 4 { 2 } else { 4 }))
        }
    }

    /// # Safety
    ///
    /// The vertex must be writable.
    #[inline(always)]
    unsafe fn write_exactly(self, index: usize, bytes: u64) {
        let (to, size) = (self.address(index), self.size);
        // SAFETY: each store lies within the vertex.
        unsafe {
            if size >= 4 {
                write(to, bytes as u32);
                write(to.byte_add(size - 4), (bytes >> (8 * (size - 4))) as u32);
            } else if size >= 2 {
                write(to, bytes as u16);
                write(to.byte_add(size - 2), (bytes >> (8 * (size - 2))) as u16);
            } else {
                write(to, bytes as u8);
            }
        }
    }
}

impl<L: Lanes> Load<L> for Codes {
    type Block = [L; 2];

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> [L; 2] {
        /// From a quad for each two vertices, by the first of them.
        #[inline(always)]
        fn pairs<L: Lanes>(cpu: Cpu<L>, pair: impl Fn(usize) -> f32x4 + Copy) -> [L; 2] {
            each!(|half| L::from_quads(cpu, inlined!(|quad| pair(4 * quad + 2 * half))))
        }
        // SAFETY: the caller promises `WIDTH` vertices. A roomy one has eight readable bytes, of
        // which those past its end may have no value until they are frozen.
        unsafe {
            if !CAN_FREEZE || at + L::WIDTH > self.roomy {
                let mut bytes = [[0; 2]; 8];
                read_exactly(self, opaque_index(at), &mut bytes.as_flattened_mut()[..L::WIDTH]);
                pairs(cpu, inlined!(|vertex| cast(bytes[vertex / 2])))
            } else if self.stride == 8 {
                L::load_pairs(cpu, self.first.add(2 * at))
            } else {
                let first = opaque_address(self.address(opaque_index(at)));
                let one = inlined!(|vertex| read::<MaybeUninit<f64>>(
                    Self { first, ..self }.address(vertex)
                ));
                let both = transmute::<[MaybeUninit<f64>; 2], MaybeUninit<f32x4>>;
                pairs(cpu, inlined!(|vertex| freeze(both([one(vertex), one(vertex + 1)]))))
            }
        }
    }
}

/// Out of line where it takes only the last block.
///
/// # Safety
///
/// A vertex must be readable for each of `bytes`.
#[cfg_attr(backend_simd128, inline(always))]
#[cfg_attr(not(backend_simd128), cold, inline(never))]
unsafe fn read_exactly(codes: Codes, at: usize, bytes: &mut [u64]) {
    for (index, bytes) in (at..).zip(bytes) {
        // SAFETY: the caller promises the vertex.
        *bytes = unsafe { codes.read_exactly(index) };
    }
}

impl<L: Lanes> Store<L> for Codes {
    type Block = [L; 2];

    #[inline(always)]
    unsafe fn store(self, at: usize, words: [L; 2]) {
        // SAFETY: the caller promises `WIDTH` vertices, and whole registers go only to dense ones.
        unsafe {
            match (self.size, self.stride) {
                (4, 4) => write(self.address(at), words[0]),
                (8, 8) => L::store_packed(words, self.address(at)),
                _ => {
                    let (pairs, first) =
                        (zip(words), opaque_address(self.address(opaque_index(at))));
                    unroll!(quad in 0..L::QUADS => unroll!(lane in 0..4 => {
                        let pair: [u64; 2] = cast(pairs[lane / 2].quad(quad));
                        Self { first, ..self }.write_exactly(4 * quad + lane, pair[lane % 2]);
                    }));
                }
            }
        }
    }
}

/// xyz of halves. A block is a register for each component, so they are widened ahead too.
#[derive(Clone, Copy)]
pub(crate) struct Halves(Codes);

impl<'a> Input<'a, Codes> {
    #[inline(always)]
    pub(crate) fn halves(self) -> Input<'a, Halves> {
        // SAFETY: that is another way to reach the same elements.
        unsafe { self.with(Halves(self.accessor)) }
    }
}

impl<L: Lanes> Load<L> for Halves {
    type Block = [L; 3];

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> [L; 3] {
        // SAFETY: the caller's promise is the same.
        L::widen_components(unsafe { self.0.load(cpu, at) })
    }
}
