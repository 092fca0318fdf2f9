//! Cutting a batch into pieces of one register's width.

use core::ops::Range;

use super::lanes::MAX_WIDTH;
use super::{Cpu, Lanes};

/// From one to `WIDTH` consecutive elements. The lanes past `len` hold filler.
#[derive(Clone, Copy)]
pub(super) struct Block {
    pub(super) start: usize,
    pub(super) len: usize,
}

impl Block {
    #[inline(always)]
    pub(super) fn end(self) -> usize {
        self.start + self.len
    }

    #[inline(always)]
    pub(super) fn range(self) -> Range<usize> {
        self.start..self.end()
    }

    /// One bit for each lane that holds an element.
    #[inline(always)]
    pub(super) fn lane_bits(self) -> u32 {
        !(u32::MAX << self.len)
    }

    /// `lanes`, with its filler replaced by that of `filler`.
    #[inline(always)]
    pub(super) fn fill<L: Lanes>(self, lanes: L, filler: L) -> L {
        const INDICES: [f32; MAX_WIDTH] =
            [0., 1., 2., 3., 4., 5., 6., 7., 8., 9., 10., 11., 12., 13., 14., 15.];
        if self.len == L::WIDTH {
            return lanes;
        }
        let cpu = lanes.cpu();
        cpu.read(&INDICES).lt(cpu.splat(INDICES[self.len % MAX_WIDTH])).select(lanes, filler)
    }
}

/// The blocks of a batch. All are whole, but perhaps the first and the last.
pub(super) struct Blocks {
    start: usize,
    next_len: usize,
    width: usize,
    end: usize,
}

impl Blocks {
    #[inline(always)]
    pub(super) fn new<L: Lanes>(_: Cpu<L>, len: usize) -> Self {
        Self { start: 0, next_len: L::WIDTH, width: L::WIDTH, end: len }
    }

    /// With a first block of only `head` elements, unless that is zero.
    #[inline(always)]
    pub(super) fn after_head(self, head: usize) -> Self {
        if head == 0 { self } else { Self { next_len: head.min(self.width), ..self } }
    }
}

impl Iterator for Blocks {
    type Item = Block;

    #[inline(always)]
    fn next(&mut self) -> Option<Block> {
        if self.start >= self.end {
            return None;
        }
        let block = Block { start: self.start, len: self.next_len.min(self.end - self.start) };
        // Not from `block.len`, so that the next block need not wait for the minimum.
        self.start += self.next_len;
        self.next_len = self.width;
        Some(block)
    }
}

/// The indices of the set bits.
pub(super) fn lanes_in(bits: u32) -> impl Iterator<Item = usize> {
    (0..MAX_WIDTH).filter(move |lane| bits >> lane & 1 == 1)
}
