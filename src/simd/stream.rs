//! Reading and writing any layout, a run at a time and in whole blocks.
//!
//! A run of whole blocks in a packed buffer is used where it lies. Any other goes through a
//! [`Stage`]. Either way the loop over a run's blocks has no branch on layouts and no tail.

use core::marker::PhantomData;

use super::lanes::MAX_WIDTH;
use super::run::{Block, RUN, Run, head, runs};
use super::stage::Stage;
use super::{Cpu, Lanes, quad};
use crate::buffer::view::Layout;
use crate::buffer::{Pass, Source, WriteOnly};

/// Runs `formula` on each block of a pass, from inside [`Cpu::enter`].
#[inline(always)]
pub(super) fn map<L: Lanes, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    pass: &mut Pass<'_, I, O>,
    mut formula: impl FnMut(Block, [L; I]) -> [L; O],
) {
    let (mut reader, mut writer) =
        (Reader::new(cpu, &pass.source), Writer::new(cpu, &mut pass.target));
    for run in writer.runs() {
        let (input, mut output) = (reader.open(run), writer.open(run));
        for block in run.blocks::<L>() {
            output.push(formula(block, input.load(block)));
        }
        output.finish();
    }
}

pub(super) struct Reader<'a, L, const N: usize> {
    cpu: Cpu<L>,
    source: &'a Source<'a, N>,
    stage: Stage<N>,
}

impl<'a, L: Lanes, const N: usize> Reader<'a, L, N> {
    #[inline(always)]
    pub(super) fn new(cpu: Cpu<L>, source: &'a Source<'a, N>) -> Self {
        Self { cpu, source, stage: Stage::new() }
    }

    #[inline(always)]
    pub(super) fn runs(&self) -> impl Iterator<Item = Run> + use<L, N> {
        runs(0..self.source.len(), L::WIDTH, 0)
    }

    #[inline(always)]
    pub(super) fn open(&mut self, run: Run) -> Input<'_, L, N> {
        let first = match self.source.view().layout {
            Layout::Packed(first)
                if run.is_whole::<L>() && run.range().end <= self.source.len() =>
            {
                first.wrapping_add(run.range().start * N)
            }
            _ => {
                self.stage.gather(self.cpu.unfused(), self.source, run);
                self.stage.as_mut_ptr()
            }
        };
        Input { cpu: self.cpu, first, blocks: run.block_count::<L>(), borrow: PhantomData }
    }
}

/// A run to read. Lanes past its end repeat its last element.
pub(super) struct Input<'a, L, const N: usize> {
    cpu: Cpu<L>,
    /// `blocks` whole blocks of packed elements are readable here.
    first: *const f32,
    blocks: usize,
    borrow: PhantomData<&'a [f32]>,
}

impl<L: Lanes, const N: usize> Input<'_, L, N> {
    #[inline(always)]
    pub(super) fn load(&self, block: Block) -> [L; N] {
        assert!(block.index < self.blocks);
        // SAFETY: the block is one of those that are readable.
        unsafe { L::load_packed(self.cpu, self.first.add(block.index * L::WIDTH * N), L::WIDTH) }
    }

    /// The element in one lane of a block.
    #[inline(always)]
    pub(super) fn get(&self, block: Block, lane: usize) -> [f32; N] {
        assert!(block.index < self.blocks && lane < L::WIDTH);
        // SAFETY: the block is one of those that are readable.
        unsafe { quad::read(self.first.add((block.index * L::WIDTH + lane) * N)) }
    }
}

/// It fences its streaming stores when it is dropped.
pub(super) struct Writer<'a, 'b, L: Lanes, const N: usize> {
    cpu: Cpu<L>,
    target: &'a mut WriteOnly<'b, N>,
    stage: Stage<N>,
}

impl<'a, 'b, L: Lanes, const N: usize> Writer<'a, 'b, L, N> {
    #[inline(always)]
    pub(super) fn new(cpu: Cpu<L>, target: &'a mut WriteOnly<'b, N>) -> Self {
        Self { cpu, target, stage: Stage::new() }
    }

    /// Runs that cover the target, cut so that those of a packed one start on a cache line.
    #[inline(always)]
    pub(super) fn runs(&self) -> impl Iterator<Item = Run> + use<L, N> {
        let len = self.target.len();
        let head = match self.target.view().layout {
            Layout::Packed(first) => head(first, N, MAX_WIDTH, len),
            _ => 0,
        };
        runs(0..len, L::WIDTH, head)
    }

    #[inline(always)]
    pub(super) fn open(&mut self, run: Run) -> Output<'_, 'a, 'b, L, N> {
        let fits = run.is_whole::<L>() && run.range().end <= self.target.len();
        let direct = match self.target.view().layout {
            Layout::Packed(first) if fits && !self.target.streaming => {
                Some(first.wrapping_add(run.range().start * N))
            }
            _ => None,
        };
        Output { writer: self, run, direct, pushed: 0 }
    }
}

impl<L: Lanes, const N: usize> Drop for Writer<'_, '_, L, N> {
    #[inline(always)]
    fn drop(&mut self) {
        if self.target.streaming {
            L::fence(self.cpu);
        }
    }
}

/// A run to write.
#[must_use = "a staged run reaches the target only through `finish`"]
pub(super) struct Output<'w, 'a, 'b, L: Lanes, const N: usize> {
    writer: &'w mut Writer<'a, 'b, L, N>,
    run: Run,
    /// Where the run's whole blocks lie in the target, unless they go to the stage.
    direct: Option<*mut f32>,
    pushed: usize,
}

impl<L: Lanes, const N: usize> Output<'_, '_, '_, L, N> {
    /// Stores the next block.
    #[inline(always)]
    pub(super) fn push(&mut self, components: [L; N]) {
        assert!(self.pushed < self.run.block_count::<L>());
        let first = self.direct.unwrap_or(self.writer.stage.as_mut_ptr());
        // SAFETY: either place has room for all the run's blocks.
        unsafe { L::store_packed(components, first.add(self.pushed * L::WIDTH * N), L::WIDTH) };
        self.pushed += 1;
    }

    #[inline(always)]
    pub(super) fn finish(self) {
        assert!(self.pushed == self.run.block_count::<L>());
        if self.direct.is_none() {
            let Writer { cpu, target, stage } = self.writer;
            // SAFETY: every block was pushed, and the writer fences before it lets the target go.
            unsafe { stage.scatter(cpu.unfused(), target, self.run) };
        }
    }
}

/// One byte for each element of a run: outcodes or flags.
pub(super) struct Bytes([u8; RUN]);

impl Bytes {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self([0; RUN])
    }

    /// Stores lanes that hold integers below 128.
    #[inline(always)]
    pub(super) fn store<L: Lanes>(&mut self, block: Block, lanes: L) {
        self.0[block.index * L::WIDTH % RUN..][..L::WIDTH]
            .copy_from_slice(&lanes.to_bytes()[..L::WIDTH]);
    }

    /// Copies the run's bytes to its place in `bytes`.
    #[inline(always)]
    pub(super) fn finish(&self, run: Run, bytes: &mut [u8]) {
        // A constant length is copied inline, with no call to spill registers around.
        match &mut bytes[run.range()] {
            bytes if bytes.len() == RUN => bytes.copy_from_slice(&self.0),
            bytes => bytes.copy_from_slice(&self.0[..bytes.len()]),
        }
    }

    /// The same for bytes of 0 and 1, as flags. Returns how many are set.
    #[inline(always)]
    pub(super) fn finish_flags(&self, run: Run, flags: &mut [bool]) -> usize {
        let mut count = 0_u8;
        for (flag, byte) in flags[run.range()].iter_mut().zip(&self.0) {
            *flag = byte & 1 == 1;
            count = count.wrapping_add(byte & 1);
        }
        const { assert!(RUN <= u8::MAX as usize) };
        count.into()
    }
}
