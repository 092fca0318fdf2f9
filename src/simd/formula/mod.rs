//! Operations that are little more than one matrix product. Staging would cost these as much as the
//! arithmetic does, so they get a loop for each kind of layout.
//!
//! Every unsafe function here that takes an input and an output asks the same of its caller: that
//! the elements of the input are readable as those of a `Source` are, and those of the output
//! writable. In place, they are the same elements.

mod packed;
mod pairing;
mod planar;
mod strided;

use core::marker::PhantomData;

use self::pairing::Loops;
use super::splat::{Columns, Entries};
use super::{Cpu, Lanes};
use crate::Mat4;
use crate::buffer::Pass;
use crate::buffer::view::Layout;

/// An operation from `I` floats to `O`, in both arrangements of registers. They give the same bits.
pub(crate) trait Formula<const I: usize, const O: usize>: Sized {
    /// With a vertex in each lane.
    fn by_entries<L: Lanes>(matrix: &Entries<L>, vertex: [L; I]) -> [L; O];

    /// With a vertex in each quad. The result is in the first `O` lanes of the quad.
    fn by_columns<L: Lanes>(matrix: &Columns<L>, vertex: [L; I]) -> L;

    #[inline(always)]
    fn apply<L: Lanes>(cpu: Cpu<L>, matrix: &Mat4, pass: &mut Pass<'_, I, O>) {
        let len = pass.target.len();
        // SAFETY: both sides of a pass have `len` elements, and `cpu` proves the ISA of the loops.
        unsafe {
            match packed_lines(pass) {
                None => const { &Loops::of::<Self, L>() }.run(matrix, pass),
                Some(_) if len < 8 => Bound::<Self, _, I, O>::few(cpu.compact(), matrix, pass),
                Some([from, to]) if L::Compact::WIDTH < L::WIDTH && len < 2 * L::WIDTH => {
                    Bound::<Self, _, I, O>::packed(cpu.compact(), matrix, from.0, to.0, len, false);
                }
                Some([from, to]) => {
                    Bound::<Self, _, I, O>::packed(
                        cpu,
                        matrix,
                        from.0,
                        to.0,
                        len,
                        pass.target.streaming,
                    );
                }
            }
        }
    }
}

/// A formula with its matrix in registers. The compiler drops the form that a loop does not use.
struct Bound<F, L, const I: usize, const O: usize> {
    cpu: Cpu<L>,
    entries: Entries<L>,
    columns: Columns<L>,
    formula: PhantomData<F>,
}

impl<F: Formula<I, O>, L: Lanes, const I: usize, const O: usize> Bound<F, L, I, O> {
    #[inline(always)]
    fn new(cpu: Cpu<L>, matrix: &Mat4) -> Self {
        let (entries, columns) = (Entries::splat(cpu, matrix), Columns::splat(cpu, matrix));
        Self { cpu, entries, columns, formula: PhantomData }
    }

    #[inline(always)]
    fn by_entries(&self, vertex: [L; I]) -> [L; O] {
        F::by_entries(&self.entries, vertex)
    }

    #[inline(always)]
    fn by_columns(&self, vertex: [L; I]) -> L {
        F::by_columns(&self.columns, vertex)
    }

    /// A packed pass that is too short to pay for any set-up. Its two arguments travel in
    /// registers.
    #[inline(always)]
    fn few(cpu: Cpu<L>, matrix: &Mat4, pass: &mut Pass<'_, I, O>) {
        enter!(cpu, {
            if let Some([from, to]) = packed_lines(pass) {
                // SAFETY: both sides of a pass have that many elements.
                unsafe { Self::new(cpu, matrix).one_by_one(from, to, pass.target.len(), false) }
            }
        });
    }
}

/// The first element, and the bytes from one to the next.
#[derive(Clone, Copy)]
struct Line(*mut f32, usize);

impl Line {
    #[inline(always)]
    fn packed<const N: usize>(first: *mut f32) -> Self {
        Self(first, size_of::<[f32; N]>())
    }

    #[inline(always)]
    fn skip(self, elements: usize) -> Self {
        Self(self.0.wrapping_byte_add(elements.wrapping_mul(self.1)), self.1)
    }
}

#[inline(always)]
fn packed_lines<const I: usize, const O: usize>(pass: &Pass<'_, I, O>) -> Option<[Line; 2]> {
    match (pass.source.view().layout, pass.target.view().layout) {
        (Layout::Packed(from), Layout::Packed(to)) => {
            Some([Line::packed::<I>(from), Line::packed::<O>(to)])
        }
        _ => None,
    }
}
