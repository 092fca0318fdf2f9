//! Picks the accessors for a [`Transform`]. It does so little that a branch on the layout in every
//! block would show, so the pairs of layouts that matter get a loop of their own.

use core::hint::black_box;

use super::access::{self, InQuads};
use super::algorithms::transform::Transform;
use super::algorithms::{Columns, Entries};
use super::drive::{drive, sweep};
use super::isa::{Cpu, Lanes};
use super::resize;
use crate::Mat4;
use crate::buffer::Pass;

/// Fewer vertices than this are done sooner one by one than a loop over blocks is set up.
const FEW: usize = 12;

pub(crate) trait Pairs<const I: usize, const O: usize>: Transform<I> + Sized {
    /// The commonest loops are entered with the pass, as two addresses travel in registers.
    #[inline(always)]
    fn run<L: Lanes>(cpu: Cpu<L>, matrix: &Mat4, pass: &Pass<'_, I, O>) {
        // An engine has too few registers to load a block of xyzw ahead, and splats as it loads.
        let is_best = cfg!(backend_simd128) && O == 4;
        if is_best || pass.source.len() < FEW.max(L::WIDTH) {
            cpu.compact().enter(inlined!(|| few::<Self, L, I, O>(cpu, matrix, pass)));
        } else {
            cpu.enter(inlined!(|| packed::<Self, L, I, O>(cpu, matrix, pass)));
        }
    }
}

impl<T: Transform<I>, const I: usize, const O: usize> Pairs<I, O> for T {}

#[inline(always)]
fn few<T: Transform<I>, L: Lanes, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    matrix: &Mat4,
    pass: &Pass<'_, I, O>,
) {
    let (input, output) = access::pass(pass);
    let (Some(input), Some(output)) = (input.strided(), output.strided()) else {
        return others::<T, L, I, O>(cpu, matrix, pass);
    };
    let matrix = Columns::splat(cpu.compact(), matrix);
    let formula = inlined!(|vertex| T::apply(&matrix, vertex)[0]);
    sweep(cpu.compact(), input.single(), output.single(), formula);
}

#[inline(always)]
fn packed<T: Transform<I>, L: Lanes, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    matrix: &Mat4,
    pass: &Pass<'_, I, O>,
) {
    let (input, output) = access::pass(pass);
    let (Some(input), Some(output)) = (input.packed(), output.packed()) else {
        return others::<T, L, I, O>(cpu, matrix, pass);
    };
    if const { O != 4 } {
        return sweep(cpu, input, output, in_lanes::<T, L, I, O>(cpu, matrix));
    }
    let matrix = Columns::splat(cpu, matrix);
    let apply = inlined!(|vertices| T::apply(&matrix, InQuads::components(vertices))[0]);
    let formula = inlined!(|block: [L; 4]| each!(|register| apply(block[register])));
    sweep(cpu, input.in_quads(), output.in_quads(), formula);
}

#[inline(never)]
fn others<T: Transform<I>, L: Lanes, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    matrix: &Mat4,
    pass: &Pass<'_, I, O>,
) {
    let ((input, output), compact) = (access::pass(pass), cpu.compact());
    if let (Some(input), Some(output)) = (input.strided(), output.strided())
        && input.has_gaps()
        && output.has_gaps()
    {
        compact.enter(inlined!(|| {
            // The shuffles need the registers more than the matrix does.
            let matrix = Entries::splat(compact, matrix);
            let formula = inlined!(|vertex| resize(T::apply(black_box(&matrix), vertex)));
            sweep(compact, input, output, formula);
        }));
    } else if let (Some(input), Some(output)) = (input.planar(), output.planar())
        && input.len() >= L::WIDTH
    {
        cpu.enter(inlined!(|| sweep(cpu, input, output, in_lanes::<T, _, I, O>(cpu, matrix))));
    } else {
        drive(compact, input, output, inlined!(|cpu| in_lanes::<T, _, I, O>(cpu, matrix)));
    }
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
