//! Choosing among a formula's loops for a pairing of layouts. It sees them only as function
//! pointers, so that it is compiled once, not for every formula and ISA.

use core::ops::Range;

use super::{Bound, Formula, Line};
use crate::Mat4;
use crate::buffer::view::Layout;
use crate::buffer::{Pass, Source, WriteOnly};
use crate::simd::lanes::MAX_WIDTH;
use crate::simd::run::{Run, head, runs};
use crate::simd::stage::Stage;
use crate::simd::{Cpu, Lanes};

/// A formula's loops on one ISA, which the CPU must have for any of them to be called.
pub(super) struct Loops<const I: usize, const O: usize> {
    packed: unsafe fn(&Mat4, *mut f32, *mut f32, usize),
    /// It also takes whether the output is padded.
    strided: unsafe fn(&Mat4, Line, Line, usize, bool),
    /// Whole blocks only.
    planar: Planar<I, O>,
    gather: unsafe fn(&mut Stage<I>, &Source<'_, I>, Run),
    scatter: unsafe fn(&mut Stage<O>, &mut WriteOnly<'_, O>, Run),
}

type Planar<const I: usize, const O: usize> =
    unsafe fn(&Mat4, [*mut f32; I], [*mut f32; O], Range<usize>);

impl<const I: usize, const O: usize> Loops<I, O> {
    pub(super) const fn of<F: Formula<I, O>, L: Lanes>() -> Self {
        // SAFETY: each closure becomes an unsafe function, whose caller promises what this type
        // says.
        unsafe {
            Self {
                packed: |matrix, from, to, len| {
                    Bound::<F, L, I, O>::packed(Cpu::assume(), matrix, from, to, len, false)
                },
                strided: |matrix, from, to, len, padded| {
                    Bound::<F, L::Compact, I, O>::strided(
                        Cpu::assume(),
                        matrix,
                        from,
                        to,
                        len,
                        padded,
                    )
                },
                planar: |matrix, from, to, elements| {
                    Bound::<F, L, I, O>::planar(Cpu::assume(), matrix, from, to, elements)
                },
                gather: |stage, source, run| stage.gather(Cpu::<L::Unfused>::assume(), source, run),
                scatter: |stage, target, run| {
                    stage.scatter(Cpu::<L::Unfused>::assume(), target, run)
                },
            }
        }
    }

    /// # Safety
    ///
    /// The CPU must have the ISA.
    #[inline(never)]
    pub(super) unsafe fn run(&self, matrix: &Mat4, pass: &mut Pass<'_, I, O>) {
        let (source, target) = (*pass.source.view(), *pass.target.view());
        let len = target.len;
        // SAFETY: the caller promises the ISA, and both sides of a pass have `len` elements.
        unsafe {
            if let (Some(from), Some(to)) = (source.linear(), target.linear()) {
                self.linear(matrix, Line(from.0, from.1), Line(to.0, to.1), len, target.layout);
            } else if let (Layout::Planar(from), Layout::Planar(to)) =
                (source.layout, target.layout)
            {
                let start = head(to[0], 1, MAX_WIDTH, len);
                let end = len - (len - start) % MAX_WIDTH;
                self.staged(matrix, pass, 0..start);
                (self.planar)(matrix, from, to, start..end);
                self.staged(matrix, pass, end..len);
            } else {
                self.staged(matrix, pass, 0..len);
            }
        }
    }

    /// # Safety
    ///
    /// The CPU must have the ISA, and `to` must be padded if the target's `layout` is.
    unsafe fn linear(&self, matrix: &Mat4, from: Line, to: Line, len: usize, layout: Layout<O>) {
        // SAFETY: the caller's promise is the same.
        unsafe {
            if (from.1, to.1) == (4 * I, 4 * O) {
                (self.packed)(matrix, from.0, to.0, len);
            } else {
                (self.strided)(matrix, from, to, len, matches!(layout, Layout::Padded(_)));
            }
        }
    }

    /// Takes each planar side through a stage.
    ///
    /// # Safety
    ///
    /// The CPU must have the ISA, and the elements must exist.
    #[inline(never)]
    unsafe fn staged(&self, matrix: &Mat4, pass: &mut Pass<'_, I, O>, elements: Range<usize>) {
        let (source, target) = (*pass.source.view(), *pass.target.view());
        let (mut input, mut output) = (Stage::<I>::new(), Stage::<O>::new());
        for run in runs(elements, MAX_WIDTH, 0) {
            let at =
                |(first, stride): (*mut f32, usize)| Line(first, stride).skip(run.range().start);
            // SAFETY: each line is the run in the pass, or in a stage that is filled before it is
            // read. A planar target does not stream.
            unsafe {
                let from = source.linear().map(at).unwrap_or_else(|| {
                    (self.gather)(&mut input, &pass.source, run);
                    Line::packed::<I>(input.as_mut_ptr())
                });
                let to = target.linear().map_or(Line::packed::<O>(output.as_mut_ptr()), at);
                self.linear(matrix, from, to, run.len(), target.layout);
                if target.linear().is_none() {
                    (self.scatter)(&mut output, &mut pass.target, run);
                }
            }
        }
    }
}
