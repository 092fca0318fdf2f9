//! Picks the accessors for a [`Transform`]. It does so little that a branch on the layout in every
//! block would show, so the pairs of layouts that matter get a loop of their own.

mod formulas;
pub(crate) mod short;
mod views;

use core::hint::black_box;

use crate::Mat4;
use crate::simd::access::{self, InQuads};
use crate::simd::drive::{drive, sweep};
use crate::simd::isa::{Cpu, Lanes};
use crate::simd::math::{Columns, Entries};
use crate::unroll::resize;
use crate::view::FloatPass;
pub(crate) use formulas::{Directions, Divide, Points, Project, Transform, Vec4s, divide};
pub(super) use views::try_points_from_view;

pub(crate) fn transform_points<L: Lanes>(cpu: Cpu<L>, matrix: &Mat4, pass: &FloatPass<'_, 3, 3>) {
    transform(cpu, Points, matrix, pass);
}

pub(crate) fn transform_directions<L: Lanes>(
    cpu: Cpu<L>,
    matrix: &Mat4,
    pass: &FloatPass<'_, 3, 3>,
) {
    transform(cpu, Directions, matrix, pass);
}

pub(crate) fn transform_points_2d<L: Lanes>(
    cpu: Cpu<L>,
    matrix: &Mat4,
    pass: &FloatPass<'_, 2, 2>,
) {
    transform(cpu, Points, matrix, pass);
}

pub(crate) fn transform_directions_2d<L: Lanes>(
    cpu: Cpu<L>,
    matrix: &Mat4,
    pass: &FloatPass<'_, 2, 2>,
) {
    transform(cpu, Directions, matrix, pass);
}

pub(crate) fn transform_vec4s<L: Lanes>(cpu: Cpu<L>, matrix: &Mat4, pass: &FloatPass<'_, 4, 4>) {
    transform(cpu, Vec4s, matrix, pass);
}

/// Fewer vertices than this are done sooner one by one than a loop over blocks is set up.
const FEW: usize = 12;

/// The commonest loops are entered with the pass, as two addresses travel in registers.
#[inline(always)]
pub(crate) fn transform<T: Transform<I>, L: Lanes, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    _: T,
    matrix: &Mat4,
    pass: &FloatPass<'_, I, O>,
) {
    let (input, output) = access::pass(pass);
    // A WebAssembly engine spills so much that blocks pay only for the lightest packed work.
    let is_light = O < 4 && !T::PROJECTS && input.packed().is_some() && output.packed().is_some();
    if input.len() < FEW.max(L::WIDTH) || cfg!(backend_simd128) && !is_light {
        cpu.at_most_8().enter(inlined!(|| one_by_one::<T, L, I, O>(cpu, matrix, pass)));
    } else {
        cpu.enter(inlined!(|| packed::<T, L, I, O>(cpu, matrix, pass)));
    }
}

#[inline(always)]
fn one_by_one<T: Transform<I>, L: Lanes, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    matrix: &Mat4,
    pass: &FloatPass<'_, I, O>,
) {
    let (input, output) = access::pass(pass);
    let (Some(input), Some(output)) = (input.single(), output.single()) else {
        return others::<T, L, I, O>(cpu, matrix, pass);
    };
    let matrix = Columns::splat(cpu.at_most_8(), matrix);
    let formula = inlined!(|vertex| T::apply(&matrix, vertex)[0]);
    sweep(cpu.at_most_8(), input, output, formula);
}

#[inline(always)]
fn packed<T: Transform<I>, L: Lanes, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    matrix: &Mat4,
    pass: &FloatPass<'_, I, O>,
) {
    let (input, output) = access::pass(pass);
    let (Some(input), Some(output)) = (input.packed(), output.packed()) else {
        return others::<T, L, I, O>(cpu, matrix, pass);
    };
    if const { I == 3 && O == 3 && !T::PROJECTS && L::WIDTH == 16 } {
        return sweep(
            cpu,
            input.in_order(),
            output.in_order(),
            in_order::<T, L, I, O>(cpu, matrix),
        );
    }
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
    pass: &FloatPass<'_, I, O>,
) {
    let ((input, output), narrow) = (access::pass(pass), cpu.at_most_8().shared_with_avx());
    if let (Some(input), Some(output)) = (input.strided(), output.strided())
        && !cfg!(backend_simd128)
    {
        narrow.enter(inlined!(|| {
            // The shuffles need the registers more than the matrix does.
            let matrix = Entries::splat(narrow, matrix);
            let matrix = black_box(&matrix);
            sweep(narrow, input, output, inlined!(|vertex| resize(T::apply(matrix, vertex))));
        }));
    } else if let (Some(input), Some(output)) = (input.planar(), output.planar())
        && input.len() >= L::WIDTH
    {
        cpu.enter(inlined!(|| sweep(cpu, input, output, in_lanes::<T, _, I, O>(cpu, matrix))));
    } else if let Some(input) = input.unfenced() {
        drive(narrow, input, output, inlined!(|cpu| in_lanes::<T, _, I, O>(cpu, matrix)));
    } else if const { I == 3 } {
        drive(narrow, input, output, inlined!(|cpu| in_lanes::<T, _, I, O>(cpu, matrix)));
    }
}

/// `T` from packed xyz straight to packed xyz: each lane takes the row of the float that it holds.
#[inline(always)]
fn in_order<T: Transform<I>, L: Lanes, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    matrix: &Mat4,
) -> impl Fn([L; I]) -> [L; O] {
    let columns: [[L; 3]; 4] = each!(|col| L::pack(each!(|row| cpu.splat(matrix.cols[col][row]))));
    let rows: [Columns<L>; 3] = each!(|register| Columns::of(each!(|col| columns[col][register])));
    inlined!(|packed| {
        let spread = L::spread_packed(resize(packed));
        each!(|register| T::apply(&rows[register], resize(spread[register]))[0])
    })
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
