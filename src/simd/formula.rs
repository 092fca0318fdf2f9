//! The loops for operations that are little more than one matrix product. Staging would cost these
//! as much as the arithmetic does, so they get a loop for each kind of layout.

use core::ops::Range;

use super::lanes::MAX_WIDTH;
use super::run::{head, runs};
use super::shuffle::{pick, spread};
use super::splat::{Columns, Entries};
use super::stage::Stage;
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
        let loops = const {
            &Loops {
                packed: packed::<Self, L, I, O>,
                strided: strided::<Self, L, I, O>,
                planar: planar::<Self, L, I, O>,
            }
        };
        match (pass.source.view().layout, pass.target.view().layout) {
            (Layout::Packed(from), Layout::Packed(to)) if !pass.target.streaming => {
                // SAFETY: both sides of a pass have that many elements.
                unsafe { (loops.packed)(cpu, matrix, from, to, pass.target.len()) }
            }
            _ => loops.run(cpu, matrix, pass),
        }
    }
}

/// The first element, and the bytes from one to the next.
#[derive(Clone, Copy)]
struct Line(*mut f32, usize);

/// Each takes a matrix, the input, the output and the number of elements. The input must be readable
/// as a `Source` is, and the output writable. In place, they are the same.
struct Loops<L, const I: usize, const O: usize> {
    packed: unsafe fn(Cpu<L>, &Mat4, *const f32, *mut f32, usize),
    /// It also takes whether the output is padded.
    strided: unsafe fn(Cpu<L>, &Mat4, Line, Line, usize, bool),
    /// Whole blocks only.
    planar: Planar<L, I, O>,
}

type Planar<L, const I: usize, const O: usize> =
    unsafe fn(Cpu<L>, &Mat4, [*mut f32; I], [*mut f32; O], Range<usize>);

impl<L: Lanes, const I: usize, const O: usize> Loops<L, I, O> {
    #[inline(never)]
    fn run(&self, cpu: Cpu<L>, matrix: &Mat4, pass: &mut Pass<'_, I, O>) {
        let len = pass.target.len();
        if let (Layout::Planar(from), Layout::Planar(to)) =
            (pass.source.view().layout, pass.target.view().layout)
        {
            let start = head(to[0], 1, L::WIDTH, len);
            let end = len - (len - start) % L::WIDTH;
            self.staged(cpu, matrix, pass, 0..start);
            // SAFETY: these are whole blocks within the planes.
            unsafe { (self.planar)(cpu, matrix, from, to, start..end) };
            self.staged(cpu, matrix, pass, end..len);
        } else {
            self.staged(cpu, matrix, pass, 0..len);
        }
    }

    /// Stages whichever side is planar or streams, if any.
    fn staged(
        &self,
        cpu: Cpu<L>,
        matrix: &Mat4,
        pass: &mut Pass<'_, I, O>,
        elements: Range<usize>,
    ) {
        let target = *pass.target.view();
        let (streams, head) = match target.layout {
            Layout::Packed(first) => (pass.target.streaming, head(first, O, MAX_WIDTH, target.len)),
            _ => (false, 0),
        };
        let (from, to) = (pass.source.view().linear(), target.linear().filter(|_| !streams));
        let padded = matches!(target.layout, Layout::Padded(_));
        let at = |(first, stride): (*mut f32, usize), index: usize| {
            Line(first.wrapping_byte_add(index * stride), stride)
        };
        let transform = |from: Line, to: Line, len: usize| {
            // SAFETY: each line is part of the pass or a stage that holds the run.
            unsafe {
                match (from.1, to.1) == (4 * I, 4 * O) {
                    true => (self.packed)(cpu, matrix, from.0, to.0, len),
                    false => (self.strided)(cpu, matrix, from, to, len, padded),
                }
            }
        };
        if let (Some(from), Some(to)) = (from, to) {
            return transform(at(from, elements.start), at(to, elements.start), elements.len());
        }

        let (mut input, mut output) = (Stage::<I>::new(), Stage::<O>::new());
        for run in runs::<L>(elements, head) {
            let start = run.range().start;
            if from.is_none() {
                input.gather(cpu.unfused(), &pass.source, run);
            }
            transform(
                from.map_or(Line(input.as_mut_ptr(), 4 * I), |from| at(from, start)),
                to.map_or(Line(output.as_mut_ptr(), 4 * O), |to| at(to, start)),
                run.len(),
            );
            if to.is_none() {
                // SAFETY: `transform` wrote the run, and the fence follows.
                unsafe { output.scatter(cpu.unfused(), &mut pass.target, run) };
            }
        }
        if streams {
            L::fence(cpu);
        }
    }
}

/// # Safety
///
/// See [`Loops`].
unsafe fn packed<F: Formula<I, O> + ?Sized, L: Lanes, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    matrix: &Mat4,
    from: *const f32,
    to: *mut f32,
    len: usize,
) {
    enter!(cpu, {
        let (entries, columns) = (Entries::splat(cpu, matrix), Columns::splat(cpu, matrix));
        for_each_block::<L>(
            len,
            head(to, O, L::WIDTH, len),
            inlined!(|start, count| {
                // SAFETY: these are `count` of the `len` elements.
                unsafe {
                    let (from, to) = (from.add(start * I), to.add(start * O));
                    if O < 4 {
                        return L::store_packed(
                            F::by_entries(&entries, L::load_packed(cpu, from, count)),
                            to,
                            count,
                        );
                    }
                    // The result by columns is packed xyzw already.
                    let mut done = 0;
                    while done < count {
                        let (from, now) = (from.add(done * I), L::QUADS.min(count - done));
                        let vertex = match I {
                            3 => resize(L::load_spread(cpu, from, now)),
                            _ => resize(spread(L::load(cpu, from, 4 * now))),
                        };
                        F::by_columns(&columns, vertex).store(to.add(done * 4), 4 * now);
                        done += L::QUADS;
                    }
                }
            }),
        );
    });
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
unsafe fn strided<F: Formula<I, O> + ?Sized, L: Lanes, const I: usize, const O: usize>(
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
unsafe fn planar<F: Formula<I, O> + ?Sized, L: Lanes, const I: usize, const O: usize>(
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
