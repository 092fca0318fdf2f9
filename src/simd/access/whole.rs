//! Matrices in any layout, one at a time.

use core::mem::MaybeUninit;

use wide::f32x4;

use super::slots::Slots;
use super::{Input, Load, Output, Side, Store};
use crate::buffer::Growing;
use crate::simd::isa::memory::{XYZ, read, read_padded, write};
use crate::simd::isa::{Cpu, Lanes};
use crate::{Mat4, MatrixLayout, NO_PARENT};

/// A block is one matrix as a `Mat4` lies in memory, a column to a quad. That takes only the first
/// `16 / WIDTH` of four registers; the others repeat them, and the compiler drops them.
#[derive(Clone, Copy)]
pub(crate) struct Whole(pub(super) Slots);

/// A block is one matrix, with each column in every quad of its register.
#[derive(Clone, Copy)]
pub(crate) struct ByColumns(Slots);

impl<'a, const WRITABLE: bool> Side<'a, Slots, WRITABLE> {
    #[inline(always)]
    pub(crate) fn whole(self) -> Side<'a, Whole, WRITABLE> {
        self.with(Whole(self.accessor))
    }

    #[inline(always)]
    pub(crate) fn by_columns(self) -> Side<'a, ByColumns, WRITABLE> {
        self.with(ByColumns(self.accessor))
    }
}

impl Input<'_, Slots> {
    /// One matrix, [`ByColumns`], with anything in the bottom row unless that is `needed`. Panics
    /// past the end.
    #[inline(always)]
    pub(crate) fn columns<L: Lanes>(self, cpu: Cpu<L>, index: usize, needed: bool) -> [L; 4] {
        let room = &mut MaybeUninit::uninit();
        let from = self.locate(index, needed, room);
        // SAFETY: there are four columns, each with a fourth float that is initialised if needed.
        each!(|col| unsafe {
            let column = from.add(4 * col);
            if needed {
                L::from_quads(cpu, inlined!(|_| read(column)))
            } else {
                L::splat_xyz(cpu, column)
            }
        })
    }

    /// The same with each entry across a register.
    #[inline(always)]
    pub(crate) fn entries<L: Lanes>(self, cpu: Cpu<L>, index: usize, needed: bool) -> [[L; 4]; 4] {
        let room = &mut MaybeUninit::uninit();
        let from = self.locate(index, needed, room);
        // SAFETY: as in `columns`.
        let entry = inlined!(|position| unsafe { read(from.add(position)) });
        each!(|col| each!(|row| cpu.splat(if row < 3 || needed {
            entry(4 * col + row)
        } else {
            0.0
        })))
    }

    /// Where a matrix lies as four columns of four floats. It is copied to `room` if it has to be.
    #[inline(always)]
    fn locate(self, index: usize, needed: bool, room: &mut MaybeUninit<[f32x4; 4]>) -> *const f32 {
        assert!(index < self.len);
        let (layout, first) = (self.accessor.layout, self.accessor.address(index));
        if layout == MatrixLayout::Columns || layout == MatrixLayout::AffineColumnsPadded && !needed
        {
            return first;
        }
        // SAFETY: the matrix exists.
        unsafe { read_aside(first, layout, room) }
    }
}

/// # Safety
///
/// A matrix of this `layout` must be readable at `first`.
#[cold]
#[inline(never)]
unsafe fn read_aside(
    first: *mut f32,
    layout: MatrixLayout,
    copy: &mut MaybeUninit<[f32x4; 4]>,
) -> *mut f32 {
    // SAFETY: the caller's promise is the same.
    copy.write(unsafe { Slots { first, stride: 0, layout }.read(0) }).as_mut_ptr().cast()
}

impl Whole {
    #[inline(always)]
    pub(crate) fn of<L: Lanes>(_: Cpu<L>, matrix: &Mat4) -> [L; 4] {
        // SAFETY: it is a `Mat4`.
        unsafe { Self::read(matrix.cols.as_flattened().as_ptr()) }
    }

    /// # Safety
    ///
    /// A `Mat4` must be readable at `from`, and the CPU must have `L`.
    #[inline(always)]
    unsafe fn read<L: Lanes>(from: *const f32) -> [L; 4] {
        // SAFETY: `WIDTH` divides the 16 floats.
        each!(|register| unsafe { read(from.add(register * L::WIDTH % 16)) })
    }
}

impl<L: Lanes> Load<L> for Whole {
    type Block = [L; 4];
    const STEP: usize = 1;
    const AHEAD: bool = false;

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> [L; 4] {
        let from = self.0.address(at);
        // SAFETY: the caller promises the matrix, and `WIDTH` divides the 16 floats of a whole one.
        let cols = unsafe {
            match self.0.layout {
                MatrixLayout::Columns => return Self::read(from),
                MatrixLayout::AffineColumnsPadded => {
                    return each!(|i| {
                        let first = i * L::QUADS % 4;
                        let bottom = each!(|quad| Mat4::IDENTITY.cols[(first + quad) % 4][3]);
                        read_padded(cpu, from.add(4 * first), bottom)
                    });
                }
                _ => self.0.read(at),
            }
        };
        each!(|i| L::from_quads(cpu, inlined!(|quad| cols[(i * L::QUADS + quad) % 4])))
    }
}

impl<L: Lanes> Store<L> for Whole {
    type Block = [L; 4];
    const STEP: usize = 1;

    #[inline(always)]
    unsafe fn store(self, at: usize, registers: [L; 4]) {
        let (to, cpu) = (self.0.address(at), registers[0].cpu());
        // SAFETY: the caller promises the matrix, and `WIDTH` divides the 16 floats of a whole one.
        unsafe {
            let put = inlined!(|kept: L| {
                unroll!(i in 0..16 / L::WIDTH => write(to.add(i * L::WIDTH), registers[i] & kept))
            });
            match self.0.layout {
                MatrixLayout::Columns => put(cpu.splat_bits(!0)),
                MatrixLayout::AffineColumnsPadded => put(L::from_quads(cpu, |_| XYZ)),
                // The general way compiles to single floats here, and takes up to seven times as long.
                MatrixLayout::AffineRows => L::store_rows(registers, to),
                _ => self.0.write(at, each!(|col| registers[col / L::QUADS].quad(col % L::QUADS))),
            }
        }
    }
}

impl<L: Lanes> Load<L> for ByColumns {
    type Block = [L; 4];
    const STEP: usize = 1;
    const AHEAD: bool = false;

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> [L; 4] {
        // SAFETY: the caller promises the matrix.
        let cols = unsafe { self.0.read(at) };
        each!(|col| L::from_quads(cpu, inlined!(|_| cols[col])))
    }
}

/// A block is the world matrix of one node's parent, [`ByColumns`], or `None` for a root.
#[derive(Clone, Copy)]
pub(crate) struct Parents<'a> {
    parents: &'a [u32],
    /// All the worlds, of which `done` come before the first of these nodes.
    worlds: Slots,
    done: usize,
}

/// The parents of the next nodes, and their worlds, which count as done: the caller sweeps them next.
#[inline(always)]
pub(crate) fn grow<'a>(
    worlds: &'a mut Growing<'_>,
    parents: &'a [u32],
    locals: Input<'a, Slots>,
) -> (Input<'a, Parents<'a>>, Output<'a, Slots>) {
    let (done, len) = (worlds.done().view(), parents.len().min(locals.len));
    let parents = Parents { parents, worlds: Slots::of(done), done: done.len };
    // SAFETY: the rest of a target is writable. With a step of one, the loop has stored each world
    // before it loads the next parent, and it stores them all.
    unsafe { (Input::new(parents, len), Output::new(Slots::of(worlds.advance(len)), len)) }
}

impl<'a> Input<'a, Parents<'a>> {
    /// The same, with the layout of the `worlds` as a constant if it is one there.
    #[inline(always)]
    pub(crate) fn like(self, worlds: Output<'a, Slots>) -> Self {
        let (Parents { worlds: all, .. }, layout) = (self.accessor, worlds.accessor.layout);
        assert!(all.layout == layout);
        self.with(Parents { worlds: Slots { layout, ..all }, ..self.accessor })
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
            if parent == NO_PARENT || parent as usize >= self.done + at {
                return None;
            }
            // The padding of a world was written, and reaches only the padding of the next.
            let is_padded = self.worlds.layout == MatrixLayout::AffineColumnsPadded;
            let layout = if is_padded { MatrixLayout::Columns } else { self.worlds.layout };
            Some(ByColumns(Slots { layout, ..self.worlds }).load(cpu, parent as usize))
        }
    }
}
