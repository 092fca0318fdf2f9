//! The loops for operations that are little more than one matrix product. Staging would cost these
//! as much as the arithmetic does, so they get a loop for each kind of layout.

use core::ops::Range;

use super::pairing::{Line, Loops};
use super::run::head;
use super::shuffle::{pick, spread};
use super::splat::{Columns, Entries};
use super::{Cpu, Lanes, quad, resize};
use crate::Mat4;
use crate::buffer::Pass;
use crate::buffer::view::Layout;

/// An operation from `I` floats to `O`, in both arrangements of registers. They give the same bits.
pub(crate) trait Formula<const I: usize, const O: usize> {
    /// With a vertex in each lane.
    fn by_entries<L: Lanes>(matrix: &Entries<L>, vertex: [L; I]) -> [L; O];

    /// With a vertex in each quad. The result is in the first `O` lanes of the quad.
    fn by_columns<L: Lanes>(matrix: &Columns<L>, vertex: [L; I]) -> L;

    #[inline(always)]
    fn apply<L: Lanes>(cpu: Cpu<L>, matrix: &Mat4, pass: &mut Pass<'_, I, O>) {
        let (len, streaming) = (pass.target.len(), pass.target.streaming);
        // SAFETY: both sides of a pass have `len` elements, and `cpu` proves the loops' features.
        unsafe {
            match (pass.source.view().layout, pass.target.view().layout) {
                (Layout::Packed(from), Layout::Packed(to)) if len <= 8 => {
                    packed::<Self, _, I, O>(cpu.compact(), matrix, from, to, len, false)
                }
                (Layout::Packed(from), Layout::Packed(to)) => {
                    packed::<Self, _, I, O>(cpu, matrix, from, to, len, streaming)
                }
                _ => const { &Loops::of::<Self, L>() }.run(matrix, pass),
            }
        }
    }
}

/// # Safety
///
/// See [`Loops`].
#[inline(always)]
pub(super) unsafe fn packed<F: Formula<I, O> + ?Sized, L: Lanes, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    matrix: &Mat4,
    from: *const f32,
    to: *mut f32,
    len: usize,
    streaming: bool,
) {
    enter!(cpu, {
        let (entries, columns) = (Entries::splat(cpu, matrix), Columns::splat(cpu, matrix));
        let head = head(to, O, L::WIDTH, len);
        let streaming =
            streaming && to.wrapping_add(head * O).addr().is_multiple_of(size_of::<L>());
        for_each_block::<L>(
            len,
            head,
            inlined!(|start, count| {
                // SAFETY: these are `count` of the `len` elements. Whole blocks follow the head, so they
                // are aligned if they stream, and the fence follows.
                unsafe {
                    let (from, to) = (from.add(start * I), to.add(start * O));
                    let streams = streaming && count == L::WIDTH;
                    if O < 4 {
                        let result = F::by_entries(&entries, L::load_packed(cpu, from, count));
                        return if streams {
                            stream(L::zip(result), to)
                        } else {
                            L::store_packed(result, to, count)
                        };
                    }
                    // The result by columns is packed xyzw already.
                    let mut done = 0;
                    while done < count {
                        let (from, now) = (from.add(done * I), L::QUADS.min(count - done));
                        let vertex = match I {
                            3 => resize(L::load_spread(cpu, from, now)),
                            _ => resize(spread(L::load(cpu, from, 4 * now))),
                        };
                        let (result, to) = (F::by_columns(&columns, vertex), to.add(done * 4));
                        if streams {
                            result.stream(to)
                        } else {
                            result.store(to, 4 * now)
                        }
                        done += L::QUADS;
                    }
                }
            }),
        );
        if streaming {
            L::fence(cpu);
        }
    });
}

/// # Safety
///
/// As for [`Lanes::stream`], for `N` registers.
#[inline(always)]
unsafe fn stream<L: Lanes, const N: usize>(registers: [L; N], to: *mut f32) {
    // SAFETY: the caller's promise is the same.
    let _: [(); N] =
        each!(|register| unsafe { registers[register].stream(to.add(register * L::WIDTH)) });
}

/// Calls `step` with the start and length of each block, after a `head` of less than one. It is
/// compiled twice: for whole blocks, where the length is a constant, and for the two edges.
#[inline(always)]
fn for_each_block<L: Lanes>(len: usize, head: usize, step: impl Fn(usize, usize)) {
    let (mut start, mut edge) = (0, head);
    loop {
        if edge == 0 {
            while len - start >= L::WIDTH {
                step(start, L::WIDTH);
                start += L::WIDTH;
            }
            edge = len - start;
            if edge == 0 {
                return;
            }
        }
        step(start, edge % L::WIDTH);
        (start, edge) = (start + edge, 0);
        if start == len {
            return;
        }
    }
}

/// # Safety
///
/// See [`Loops`].
#[inline(always)]
pub(super) unsafe fn strided<
    F: Formula<I, O> + ?Sized,
    L: Lanes,
    const I: usize,
    const O: usize,
>(
    cpu: Cpu<L>,
    matrix: &Mat4,
    from: Line,
    to: Line,
    len: usize,
    padded: bool,
) {
    enter!(cpu, {
        let columns = Columns::splat(cpu, matrix);
        let (Line(mut from, from_stride), Line(mut to, to_stride)) = (from, to);
        let mut left = len;
        // SAFETY: `from` and `to` are followed by `left` elements. An xyz is loaded with the float
        // after it only while another element follows, and stored with it only if that is padding.
        unsafe {
            while left > L::QUADS {
                let vertices = L::from_quads(
                    cpu,
                    inlined!(|quad| quad::load(
                        from.byte_add(quad * from_stride),
                        I.next_power_of_two()
                    )),
                );
                let result = F::by_columns(&columns, resize(spread(vertices)));
                store_quads::<L, O>(result, L::QUADS, Line(to, to_stride), padded);
                (from, to) =
                    (from.byte_add(L::QUADS * from_stride), to.byte_add(L::QUADS * to_stride));
                left -= L::QUADS;
            }
            while left > 0 {
                let result = F::by_columns(&columns, each!(|c| cpu.splat(quad::read(from.add(c)))));
                store_quads::<L, O>(result, 1, Line(to, to_stride), padded);
                (from, to) = (from.wrapping_byte_add(from_stride), to.wrapping_byte_add(to_stride));
                left -= 1;
            }
        }
    });
}

/// # Safety
///
/// `quads` elements of `O` floats must be writable, with their padding if they are `padded`.
#[inline(always)]
unsafe fn store_quads<L: Lanes, const O: usize>(
    result: L,
    quads: usize,
    Line(to, stride): Line,
    padded: bool,
) {
    // SAFETY: the caller's promise is the same.
    unsafe {
        if O == 3 && padded {
            let result = result.shuffle::<{ pick(0, 1, 2, 2) }>(result);
            return result.store(to, 4 * quads);
        }
        for quad in 0..quads {
            result.store_quad(quad, to.byte_add(quad * stride), O);
        }
    }
}

/// # Safety
///
/// See [`Loops`].
#[inline(always)]
pub(super) unsafe fn planar<F: Formula<I, O> + ?Sized, L: Lanes, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    matrix: &Mat4,
    from: [*mut f32; I],
    to: [*mut f32; O],
    elements: Range<usize>,
) {
    enter!(cpu, {
        let entries = Entries::splat(cpu, matrix);
        let mut start = elements.start;
        while start < elements.end {
            // SAFETY: a whole block starts here in every plane.
            unsafe {
                let result =
                    F::by_entries(&entries, each!(|c| L::load(cpu, from[c].add(start), L::WIDTH)));
                let _: [(); O] = each!(|c| result[c].store(to[c].add(start), L::WIDTH));
            }
            start += L::WIDTH;
        }
    });
}
