//! The loops for operations that are little more than one matrix product. Staging would cost these
//! as much as the arithmetic does, so they get a loop for each kind of layout.

use core::ops::Range;

use super::pairing::{Line, Loops};
use super::run::head;
use super::shuffle::{pick, spread};
use super::splat::{Columns, Entries};
use super::{Cpu, Lanes, packed, quad, resize};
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
        let (Layout::Packed(from), Layout::Packed(to)) =
            (pass.source.view().layout, pass.target.view().layout)
        else {
            // SAFETY: `cpu` proves that the CPU has the ISA.
            return unsafe { const { &Loops::of::<Self, L>() }.run(matrix, pass) };
        };
        let len = pass.target.len();
        if len < 8 {
            return few::<Self, _, I, O>(cpu.compact(), matrix, pass);
        }
        // SAFETY: both sides of a pass have `len` elements.
        unsafe {
            if L::Compact::WIDTH < L::WIDTH && len < 2 * L::WIDTH {
                packed::<Self, _, I, O>(cpu.compact(), matrix, from, to, len, false);
            } else {
                packed::<Self, _, I, O>(cpu, matrix, from, to, len, pass.target.streaming);
            }
        }
    }
}

/// A packed pass that is too short to pay for any set-up. Its two arguments travel in registers.
#[inline(always)]
fn few<F: Formula<I, O> + ?Sized, L: Lanes, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    matrix: &Mat4,
    pass: &mut Pass<'_, I, O>,
) {
    enter!(cpu, {
        if let (Layout::Packed(from), Layout::Packed(to)) =
            (pass.source.view().layout, pass.target.view().layout)
        {
            // SAFETY: both sides of a pass have that many elements.
            unsafe {
                one_by_one::<F, L, I, O>(
                    cpu,
                    matrix,
                    Line(from, 4 * I),
                    Line(to, 4 * O),
                    pass.target.len(),
                    false,
                )
            }
        }
    });
}

/// # Safety
///
/// See [`Loops`].
#[inline(always)]
unsafe fn one_by_one<F: Formula<I, O> + ?Sized, L: Lanes, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    matrix: &Mat4,
    mut from: Line,
    mut to: Line,
    len: usize,
    padded: bool,
) {
    let columns = Columns::splat(cpu, matrix);
    for _ in 0..len {
        // SAFETY: one element is read and one written, exactly.
        unsafe {
            let result = F::by_columns(&columns, each!(|c| cpu.splat(quad::read(from.0.add(c)))));
            store_quads::<L, O>(result, 1, to, padded);
        }
        (from, to) = (from.skip(1), to.skip(1));
    }
}

/// # Safety
///
/// See [`Loops`].
#[inline(always)]
pub(super) unsafe fn packed<F: Formula<I, O> + ?Sized, L: Lanes, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    matrix: &Mat4,
    from: *mut f32,
    to: *mut f32,
    len: usize,
    streaming: bool,
) {
    enter!(cpu, {
        let (entries, columns) = (Entries::splat(cpu, matrix), Columns::splat(cpu, matrix));
        let (mut from, mut to, mut left) = (Line(from, 4 * I), Line(to, 4 * O), len);
        let mut edge = head(to.0, O, L::WIDTH, len);
        // SAFETY: `left` elements follow `from` and `to`, and no step takes more than that. Streaming
        // stores are aligned and fenced.
        unsafe {
            // The head and the tail share one copy of the code for an edge.
            loop {
                if edge == 0 {
                    let blocks = left / L::WIDTH;
                    let is_aligned = to.0.addr().is_multiple_of(size_of::<L>());
                    if streaming && is_aligned {
                        for _ in 0..blocks {
                            stream(
                                transform_block::<F, L, I, O>(&entries, &columns, from.0, L::WIDTH),
                                to.0,
                            );
                            (from, to) = (from.skip(L::WIDTH), to.skip(L::WIDTH));
                        }
                        L::fence(cpu);
                    } else {
                        for _ in 0..blocks {
                            step::<F, L, I, O>(&entries, &columns, from.0, to.0, L::WIDTH);
                            (from, to) = (from.skip(L::WIDTH), to.skip(L::WIDTH));
                        }
                    }
                    left %= L::WIDTH;
                    edge = left;
                }
                if edge == 0 {
                    return;
                } else if L::MASKED {
                    step::<F, L, I, O>(&entries, &columns, from.0, to.0, edge % L::WIDTH);
                } else {
                    one_by_one::<F, L, I, O>(cpu, matrix, from, to, edge, false);
                }
                if edge == left {
                    return;
                }
                (from, to, left, edge) = (from.skip(edge), to.skip(edge), left - edge, 0);
            }
        }
    });
}

/// Transforms `count` packed elements.
///
/// # Safety
///
/// They must be readable and writable. `count` must be `WIDTH`, or less if the ISA is `MASKED`.
#[inline(always)]
unsafe fn step<F: Formula<I, O> + ?Sized, L: Lanes, const I: usize, const O: usize>(
    entries: &Entries<L>,
    columns: &Columns<L>,
    from: *const f32,
    to: *mut f32,
    count: usize,
) {
    // SAFETY: the caller's promise is the same.
    unsafe {
        if O == 4 {
            packed::store_registers(
                transform_block::<F, L, I, O>(entries, columns, from, count),
                to,
                O * count,
            );
        } else {
            L::store_packed(
                F::by_entries(entries, L::load_packed(entries.cpu(), from, count)),
                to,
                count,
            );
        }
    }
}

/// The results of `count` packed elements, as they will lie in memory.
///
/// # Safety
///
/// As for [`step`].
#[inline(always)]
unsafe fn transform_block<F: Formula<I, O> + ?Sized, L: Lanes, const I: usize, const O: usize>(
    entries: &Entries<L>,
    columns: &Columns<L>,
    from: *const f32,
    count: usize,
) -> [L; O] {
    let cpu = entries.cpu();
    // SAFETY: each load takes only what is left of the `count` elements.
    unsafe {
        if O < 4 {
            return L::zip(F::by_entries(entries, L::load_packed(cpu, from, count)));
        }
        // A result by columns is packed xyzw already, which saves shuffling it.
        each!(|register| {
            let skipped = register * L::QUADS;
            let (from, left) = (from.wrapping_add(skipped * I), count.saturating_sub(skipped));
            let vertex = match I {
                3 => resize(L::load_spread(cpu, from, left)),
                _ => resize(spread(L::load(cpu, from, 4 * left))),
            };
            F::by_columns(columns, vertex)
        })
    }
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
        let (mut from, mut to, mut left) = (from, to, len);
        // SAFETY: `left` elements follow `from` and `to`. An xyz is loaded with the float after it
        // only while another element follows.
        unsafe {
            while left > L::QUADS {
                let vertices =
                    L::from_quads(cpu, inlined!(|index| quad::load::<I>(from.skip(index).0)));
                store_quads::<L, O>(
                    F::by_columns(&columns, resize(spread(vertices))),
                    L::QUADS,
                    to,
                    padded,
                );
                (from, to, left) = (from.skip(L::QUADS), to.skip(L::QUADS), left - L::QUADS);
            }
            one_by_one::<F, L, I, O>(cpu, matrix, from, to, left, padded);
        }
    });
}

/// Stores the first quad of `result` or all its `quads`, as one element each.
///
/// # Safety
///
/// They must be writable, with their padding if they are `padded`.
#[inline(always)]
unsafe fn store_quads<L: Lanes, const O: usize>(result: L, quads: usize, to: Line, padded: bool) {
    // SAFETY: the caller's promise is the same.
    unsafe {
        if O == 3 && padded {
            let xyzz = result.shuffle::<{ pick(0, 1, 2, 2) }>(result);
            return if quads == L::QUADS {
                xyzz.store(to.0, L::WIDTH)
            } else {
                xyzz.store_quad::<4>(0, to.0)
            };
        }
        for index in 0..quads {
            result.store_quad::<O>(index, to.skip(index).0);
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
