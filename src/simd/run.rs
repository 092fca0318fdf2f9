//! Cutting a batch into runs that fit on the stack, and runs into blocks of one register's width.

use core::ops::Range;

use super::Lanes;
use super::lanes::MAX_WIDTH;

/// The most elements in a run.
pub(super) const RUN: usize = 128;

/// From one to [`RUN`] consecutive elements.
#[derive(Clone, Copy)]
pub(super) struct Run {
    start: usize,
    len: usize,
}

/// From one to `WIDTH` consecutive elements of a run.
#[derive(Clone, Copy)]
pub(super) struct Block {
    /// How many blocks of the run come before it.
    pub(super) index: usize,
    start: usize,
    len: usize,
}

/// The runs of `elements`. The first has only `head` elements, unless that is zero. Only it and the
/// last can end in a block of less than `width`.
#[inline(always)]
pub(super) fn runs(
    elements: Range<usize>,
    width: usize,
    mut head: usize,
) -> impl Iterator<Item = Run> {
    let Range { mut start, end } = elements;
    core::iter::from_fn(
        #[inline(always)]
        move || {
            let left = end.checked_sub(start).filter(|&left| left > 0)?;
            let len = match core::mem::take(&mut head) {
                0 if left >= width => left - left % width,
                0 => left,
                head => head.min(left),
            };
            let run = Run { start, len: len.min(RUN) };
            start += run.len;
            Some(run)
        },
    )
}

/// How many elements of this many floats come before a boundary of `lanes` floats. A store that
/// straddles two cache lines costs two, but a short batch gains too little from a separate head.
#[inline(always)]
pub(super) fn head(first: *const f32, floats: usize, lanes: usize, len: usize) -> usize {
    if len < 512 {
        return 0;
    }
    let gap = first.addr().wrapping_neg() / size_of::<f32>() % lanes;
    // 11 is the inverse of 3 modulo 4, 8 and 16.
    if floats == 3 { gap * 11 % lanes } else { gap / floats }
}

impl Run {
    #[inline(always)]
    pub(super) fn range(self) -> Range<usize> {
        self.start..self.start + self.len
    }

    #[inline(always)]
    pub(super) fn len(self) -> usize {
        self.len
    }

    #[inline(always)]
    pub(super) fn is_whole<L: Lanes>(self) -> bool {
        self.len.is_multiple_of(L::WIDTH)
    }

    #[inline(always)]
    pub(super) fn block_count<L: Lanes>(self) -> usize {
        self.len.div_ceil(L::WIDTH)
    }

    /// Where each whole block starts, from the start of the run.
    #[inline(always)]
    pub(super) fn whole_blocks<L: Lanes>(self) -> impl Iterator<Item = usize> {
        (0..self.len / L::WIDTH).map(|block| block * L::WIDTH)
    }

    #[inline(always)]
    pub(super) fn blocks<L: Lanes>(self) -> impl Iterator<Item = Block> {
        (0..self.block_count::<L>()).map(move |index| Block::at::<L>(self.range(), index))
    }
}

/// The blocks of a batch that lies in plain slices, and so needs no runs.
#[inline(always)]
pub(super) fn blocks<L: Lanes>(len: usize) -> impl Iterator<Item = Block> {
    (0..len.div_ceil(L::WIDTH)).map(move |index| Block::at::<L>(0..len, index))
}

impl Block {
    #[inline(always)]
    fn at<L: Lanes>(elements: Range<usize>, index: usize) -> Self {
        let start = elements.start + index * L::WIDTH;
        Self { index, start, len: L::WIDTH.min(elements.end - start) }
    }

    #[inline(always)]
    pub(super) fn range(self) -> Range<usize> {
        self.start..self.start + self.len
    }

    /// One bit for each lane that holds an element.
    #[inline(always)]
    pub(super) fn lane_bits(self) -> u32 {
        !(u32::MAX << self.len)
    }
}

/// The indices of the set bits.
pub(super) fn lanes_in(bits: u32) -> impl Iterator<Item = usize> {
    (0..MAX_WIDTH).filter(move |lane| bits >> lane & 1 == 1)
}
