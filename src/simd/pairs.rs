//! Picks the accessors for a [`Transform`]. It does so little that a branch on the layout in every
//! block would show, so the pairs of layouts that matter get a loop of their own.

use core::hint::black_box;

use super::access::{self, InQuads, Input, Output, Packed, Single};
use super::algorithms::transform::Transform;
use super::algorithms::{Columns, Entries};
use super::drive::{drive, sweep};
use super::isa::{Cpu, Lanes};
use super::resize;
use crate::Mat4;
use crate::buffer::Pass;

pub(crate) trait Pairs<const I: usize, const O: usize>: Transform<I> + Sized {
    #[inline(always)]
    fn run<L: Lanes>(cpu: Cpu<L>, matrix: &Mat4, pass: &mut Pass<'_, I, O>) {
        let (input, output) = access::pass(pass);
        let (Some(input), Some(output)) = (input.packed(), output.packed()) else {
            return others::<Self, L, I, O>(cpu, matrix, pass);
        };
        if input.len() < L::Compact::WIDTH {
            one_by_one::<Self, _, I, O>(cpu.compact(), matrix, input.single(), output.single());
        } else if const { L::Compact::WIDTH < L::WIDTH } && input.len() < 2 * L::WIDTH {
            packed::<Self, _, I, O>(cpu.compact(), matrix, input, output);
        } else {
            packed::<Self, _, I, O>(cpu, matrix, input, output);
        }
    }
}

impl<T: Transform<I>, const I: usize, const O: usize> Pairs<I, O> for T {}

#[inline(always)]
fn one_by_one<T: Transform<I>, L: Lanes, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    matrix: &Mat4,
    input: Input<'_, Single<I>>,
    output: Output<'_, Single<O>>,
) {
    let prepare = inlined!(|cpu| {
        let matrix = Columns::splat(cpu, matrix);
        inlined!(|vertex| T::apply(&matrix, vertex)[0])
    });
    sweep(cpu, input, output, prepare);
}

#[inline(always)]
fn packed<T: Transform<I>, L: Lanes, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    matrix: &Mat4,
    input: Input<'_, Packed<I>>,
    output: Output<'_, Packed<O>>,
) {
    if const { O != 4 } {
        sweep(cpu, input, output, inlined!(|cpu| in_lanes::<T, _, I, O>(cpu, matrix)));
    } else {
        let prepare = inlined!(|cpu| {
            let matrix = Columns::splat(cpu, matrix);
            let apply = inlined!(|vertices| T::apply(&matrix, InQuads::components(vertices))[0]);
            inlined!(|block: [L; 4]| each!(|register| apply(block[register])))
        });
        sweep(cpu, input.in_quads(), output.in_quads(), prepare);
    }
}

#[inline(never)]
fn others<T: Transform<I>, L: Lanes, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    matrix: &Mat4,
    pass: &mut Pass<'_, I, O>,
) {
    let (input, output) = access::pass(pass);
    let (len, compact) = (input.len(), cpu.compact());
    if let (Some(input), Some(output)) = (input.strided(), output.strided()) {
        if len < L::Compact::WIDTH {
            return one_by_one::<T, _, I, O>(compact, matrix, input.single(), output.single());
        } else if input.has_gaps() && output.has_gaps() {
            // The shuffles need the registers more than the matrix does.
            let prepare = inlined!(|cpu| {
                let matrix = Entries::splat(cpu, matrix);
                inlined!(|vertex| resize(T::apply(black_box(&matrix), vertex)))
            });
            return sweep(compact, input, output, prepare);
        }
    } else if let (Some(input), Some(output)) = (input.planar(), output.planar())
        && len >= L::WIDTH
    {
        return sweep(cpu, input, output, inlined!(|cpu| in_lanes::<T, _, I, O>(cpu, matrix)));
    }
    drive(compact, input, output, inlined!(|cpu| in_lanes::<T, _, I, O>(cpu, matrix)));
}

/// `T` with a vertex in each lane.
#[inline(always)]
fn in_lanes<T: Transform<I>, L: Lanes, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    matrix: &Mat4,
) -> impl Fn([L; I]) -> [L; O] {
    let matrix = Entries::splat(cpu, matrix);
    inlined!(|vertex| resize(T::apply(&matrix, vertex)))
}
