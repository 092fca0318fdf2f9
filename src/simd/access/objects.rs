//! Objects with one in each quad of a register, as their matrices and boxes lie in memory.

use core::ops::Range;

use super::{AnyLayout, Input, Load, Output, Reach, Records, StageIn, Store, Strided, Vertices};
use crate::Aabb;
use crate::simd::isa::memory::read_xyz_quads;
use crate::simd::isa::{Cpu, Lanes};

/// A block is a register for each column, with anything in the bottom row.
#[derive(Clone, Copy)]
pub(crate) struct ColumnQuads(AnyLayout);

impl<'a> Input<'a, AnyLayout> {
    /// `None` unless each column is a quad in memory.
    #[inline(always)]
    pub(crate) fn column_quads(self) -> Option<Input<'a, ColumnQuads>> {
        // SAFETY: that is another way to reach the same elements.
        Some(unsafe { self.with(ColumnQuads(self.by_columns()?.accessor)) })
    }
}

impl<L: Lanes> Load<L> for ColumnQuads {
    type Block = [L; 4];
    const STEP: usize = L::QUADS;

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> [L; 4] {
        // SAFETY: the caller promises the matrices, and each has four quads.
        each!(|col| unsafe {
            read_xyz_quads(cpu, inlined!(|quad| self.0.address(at + quad).add(4 * col)))
        })
    }
}

impl Reach for ColumnQuads {
    fn any_span(self, elements: &Range<usize>, test: impl Fn(Range<usize>) -> bool + Copy) -> bool {
        self.0.any_span(elements, test)
    }
}

impl StageIn for ColumnQuads {
    unsafe fn stage_in<R>(self, edge: Range<usize>, load: impl FnOnce(Self) -> R) -> R {
        // SAFETY: the caller's promise is the same, and a stage lies by columns.
        unsafe { self.0.stage_in(edge, |stage| load(Self(stage))) }
    }
}

/// A block is one register of xyz, with anything after each. Each of its vertices has a next one.
#[derive(Clone, Copy)]
pub(crate) struct XyzQuads(Strided<3>);

impl<'a> Input<'a, Vertices<3>> {
    /// All but the last, after which nothing may be read. `None` if there are none, or they are planar or fenced.
    #[inline(always)]
    pub(crate) fn xyz_quads(self) -> Option<Input<'a, XyzQuads>> {
        let vertices = match self.packed() {
            Some(packed) => Strided { first: packed.accessor.0, stride: size_of::<[f32; 3]>() },
            None => self.strided()?.accessor,
        };
        // SAFETY: these are the same elements, and each has a next one.
        Some(unsafe { Input::new(XyzQuads(vertices), self.len.checked_sub(1)?) })
    }
}

impl<L: Lanes> Load<L> for XyzQuads {
    type Block = L;
    const STEP: usize = L::QUADS;

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> L {
        // SAFETY: each of these vertices has a next one, and a source may read up to that.
        unsafe { read_xyz_quads(cpu, inlined!(|quad| self.0.skip(at + quad).first)) }
    }
}

/// A block is a register for each corner. It may spoil the box after it, so blocks have to go in order.
#[derive(Clone, Copy)]
pub(crate) struct BoxQuads(Records<Aabb>);

impl<'a> Output<'a, Records<Aabb>> {
    /// All but the last, which has to be written after them.
    #[inline(always)]
    pub(crate) fn box_quads(self) -> Output<'a, BoxQuads> {
        // SAFETY: these are the same elements, and each has a next one.
        unsafe { Output::new(BoxQuads(self.accessor), self.len.saturating_sub(1)) }
    }
}

impl<L: Lanes> Store<L> for BoxQuads {
    type Block = [L; 2];
    const STEP: usize = L::QUADS;

    #[inline(always)]
    unsafe fn store(self, at: usize, corners: [L; 2]) {
        // SAFETY: the caller promises the boxes, each is its two corners, and another follows them.
        unsafe { L::store_corners(corners, self.0.floats(at)) }
    }
}
