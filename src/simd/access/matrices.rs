//! Matrices: one in each lane, or one at a time.

use super::records::Records;
use super::{Input, Load, Output, Side, Store};
use crate::simd::isa::memory::{read, write};
use crate::simd::isa::shuffle::{collate, transpose};
use crate::simd::isa::{Cpu, Lanes};
use crate::{Mat4, NO_PARENT};

/// A block is a register for each entry, by columns, with a matrix in each lane.
impl<L: Lanes> Load<L> for Records<Mat4> {
    type Block = [[L; 4]; 4];
    const AHEAD: bool = false;

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> Self::Block {
        each!(|col| transpose(each!(|lane| {
            // SAFETY: the caller promises `WIDTH` matrices, and this is a column of every fourth.
            unsafe { L::load_quads(cpu, self.floats(at + lane).add(4 * col), 64) }
        })))
    }
}

impl<L: Lanes> Store<L> for Records<Mat4> {
    type Block = [[L; 4]; 4];

    #[inline(always)]
    unsafe fn store(self, at: usize, entries: Self::Block) {
        // Quad `q` of `columns[c][lane]` is column `c` of matrix `4 * q + lane`.
        let columns: [[L; 4]; 4] = each!(|col| transpose(entries[col]));
        unroll!(lane in 0..4 => {
            let matrices: [L; 4] = each!(|col| columns[col][lane]);
            unroll!(register in 0..4 => {
                let (quad, within) = (register * L::WIDTH / 16, register * L::WIDTH % 16);
                // SAFETY: the caller promises `WIDTH` matrices, and this is part of one.
                unsafe { write(self.floats(at + 4 * quad + lane).add(within), collate(&matrices, register)) }
            });
        });
    }
}

/// A block is one matrix as it lies in memory, a column to a quad. That takes only the first
/// `16 / WIDTH` of four registers; the others repeat them, and the compiler drops them.
#[derive(Clone, Copy)]
pub(crate) struct Whole(pub(super) Records<Mat4>);

/// A block is one matrix, with each column in every quad of its register.
#[derive(Clone, Copy)]
pub(crate) struct ByColumns(Records<Mat4>);

impl<'a, const WRITABLE: bool> Side<'a, Records<Mat4>, WRITABLE> {
    #[inline(always)]
    pub(crate) fn whole(self) -> Side<'a, Whole, WRITABLE> {
        self.with(Whole(self.accessor))
    }

    #[inline(always)]
    pub(crate) fn by_columns(self) -> Side<'a, ByColumns, WRITABLE> {
        self.with(ByColumns(self.accessor))
    }
}

impl Whole {
    #[inline(always)]
    pub(crate) fn of<L: Lanes>(_: Cpu<L>, matrix: &Mat4) -> [L; 4] {
        let floats = matrix.cols.as_flattened().as_ptr();
        // SAFETY: `WIDTH` divides the 16 floats.
        each!(|register| unsafe { read(floats.add(register * L::WIDTH % 16)) })
    }
}

impl<L: Lanes> Load<L> for Whole {
    type Block = [L; 4];
    const STEP: usize = 1;
    const AHEAD: bool = false;

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> [L; 4] {
        // SAFETY: the caller promises the matrix.
        Self::of(cpu, unsafe { &*self.0.0.add(at) })
    }
}

impl<L: Lanes> Store<L> for Whole {
    type Block = [L; 4];
    const STEP: usize = 1;

    #[inline(always)]
    unsafe fn store(self, at: usize, registers: [L; 4]) {
        // SAFETY: the caller promises the matrix, and `WIDTH` divides its 16 floats.
        unroll!(i in 0..16 / L::WIDTH => unsafe { write(self.0.floats(at).add(i * L::WIDTH), registers[i]) });
    }
}

impl<L: Lanes> Load<L> for ByColumns {
    type Block = [L; 4];
    const STEP: usize = 1;
    const AHEAD: bool = false;

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> [L; 4] {
        // SAFETY: the caller promises the matrix.
        let column = inlined!(|col: usize| unsafe { read(self.0.floats(at).add(4 * col)) });
        each!(|col| L::from_quads(cpu, inlined!(|_| column(col))))
    }
}

/// A block is the world matrix of one node's parent, [`ByColumns`], or `None` for a root.
#[derive(Clone, Copy)]
pub(crate) struct Parents<'a> {
    parents: &'a [u32],
    worlds: ByColumns,
}

impl<'a> Input<'a, Parents<'a>> {
    #[inline(always)]
    pub(crate) fn parents(parents: &'a [u32], worlds: Output<'a, Records<Mat4>>) -> Self {
        let accessor = Parents { parents, worlds: ByColumns(worlds.accessor) };
        // SAFETY: records come from a slice, so they are readable too. With a step of one, the loop
        // has stored each before it loads the next.
        unsafe { Self::new(accessor, parents.len().min(worlds.len)) }
    }
}

impl<L: Lanes> Load<L> for Parents<'_> {
    type Block = Option<[L; 4]>;
    const STEP: usize = 1;
    const AHEAD: bool = false;

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> Self::Block {
        // SAFETY: the caller promises the node, and so all that come before it.
        unsafe {
            let parent = *self.parents.get_unchecked(at);
            if parent == NO_PARENT || parent as usize >= at {
                return None;
            }
            Some(self.worlds.load(cpu, parent as usize))
        }
    }
}
