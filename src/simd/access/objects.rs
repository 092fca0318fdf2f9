//! Objects with one in each quad of a register, as their matrices and boxes lie in memory.

use core::ops::Range;

use wide::f32x4;

use super::{
    AnyLayout, Input, Load, Output, Reach, Records, StageIn, StageOut, Store, Strided, Vertices,
};
use crate::Aabb;
use crate::simd::isa::memory::{read, read_xyz_quads, write};
use crate::simd::isa::{Cpu, Lanes, MAX_WIDTH};
use crate::simd::rare::cold;
use crate::unroll::resize;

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
    const AHEAD: bool = L::QUADS == 4;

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

/// A block is one register of xyz, with anything after each.
#[derive(Clone, Copy)]
pub(crate) struct XyzQuads {
    vertices: Strided<3>,
    len: usize,
}

impl<'a> Input<'a, Vertices<3>> {
    /// `None` if they are planar or fenced.
    #[inline(always)]
    pub(crate) fn xyz_quads(self) -> Option<Input<'a, XyzQuads>> {
        let vertices = match self.packed() {
            Some(packed) => Strided { first: packed.accessor.0, stride: size_of::<[f32; 3]>() },
            None => self.strided()?.accessor,
        };
        // SAFETY: that is another way to reach the same elements.
        Some(unsafe { self.with(XyzQuads { vertices, len: self.len }) })
    }
}

impl XyzQuads {
    /// # Safety
    ///
    /// The vertex must be readable.
    #[inline(always)]
    unsafe fn read_exactly(self, index: usize) -> [f32; 3] {
        // SAFETY: the caller's promise is the same.
        unsafe { read(self.vertices.skip(index).first) }
    }
}

impl<L: Lanes> Load<L> for XyzQuads {
    type Block = L;
    const STEP: usize = L::QUADS;
    const AHEAD: bool = L::QUADS == 4;

    #[inline(always)]
    unsafe fn load(self, cpu: Cpu<L>, at: usize) -> L {
        if at + L::QUADS < self.len {
            // SAFETY: each of these vertices has a next one, and a source may read up to that.
            return unsafe {
                read_xyz_quads(cpu, inlined!(|quad| self.vertices.skip(at + quad).first))
            };
        }
        cold();
        // SAFETY: the caller promises the vertices.
        L::from_quads(
            cpu,
            inlined!(|quad| f32x4::from_array(resize(unsafe { self.read_exactly(at + quad) }))),
        )
    }
}

impl Reach for XyzQuads {
    fn any_span(self, elements: &Range<usize>, test: impl Fn(Range<usize>) -> bool + Copy) -> bool {
        let Strided { first, stride } = self.vertices;
        test(super::span(first, stride, size_of::<[f32; 3]>(), elements))
    }
}

impl StageIn for XyzQuads {
    unsafe fn stage_in<R>(self, edge: Range<usize>, load: impl FnOnce(Self) -> R) -> R {
        // SAFETY: the caller promises those vertices.
        let mut stage: [_; MAX_WIDTH] = core::array::from_fn(|lane| unsafe {
            self.read_exactly((edge.start + lane).min(edge.end - 1))
        });
        let vertices = Strided { first: stage.as_mut_ptr().cast(), stride: size_of::<[f32; 3]>() };
        load(Self { vertices, len: MAX_WIDTH })
    }
}

/// A block is a register for each corner. It may spoil the box after it, so blocks have to go in order.
#[derive(Clone, Copy)]
pub(crate) struct BoxQuads {
    boxes: Records<Aabb>,
    len: usize,
}

impl<'a> Output<'a, Records<Aabb>> {
    #[inline(always)]
    pub(crate) fn box_quads(self) -> Output<'a, BoxQuads> {
        // SAFETY: that is another way to reach the same elements.
        unsafe { self.with(BoxQuads { boxes: self.accessor, len: self.len }) }
    }
}

impl<L: Lanes> Store<L> for BoxQuads {
    type Block = [L; 2];
    const STEP: usize = L::QUADS;

    #[inline(always)]
    unsafe fn store(self, at: usize, corners: [L; 2]) {
        let to = self.boxes.floats(at);
        // Short of AVX-512, joining the corners takes more than a store for each.
        if const { L::QUADS < 4 } && at + L::QUADS < self.len {
            // SAFETY: each corner spills a float into the next, which exists and is stored later.
            return unroll!(quad in 0..L::QUADS => unroll!(side in 0..2 => unsafe {
                write(to.add(6 * quad + 3 * side), corners[side].opaque().quad(quad))
            }));
        }
        if const { L::QUADS < 4 } {
            // Otherwise NEON makes both ways every time, and selects.
            core::hint::black_box(());
            cold();
        }
        // SAFETY: the caller promises the boxes, and each is its two corners.
        unsafe { L::store_corners(corners, to) }
    }
}

impl Reach for BoxQuads {
    fn any_span(self, elements: &Range<usize>, test: impl Fn(Range<usize>) -> bool + Copy) -> bool {
        self.boxes.any_span(elements, test)
    }
}

impl StageOut for BoxQuads {
    unsafe fn stage_out<R>(self, edge: Range<usize>, store: impl FnOnce(Self) -> R) -> R {
        // SAFETY: the caller's promise is the same.
        unsafe { self.boxes.stage_out(edge, |stage| store(Self { boxes: stage, len: MAX_WIDTH })) }
    }
}
