//! Picks the accessors for a [`Transform`]. It does so little that a branch on the layout in every
//! block would show, so the pairs of layouts that matter get a loop of their own.

mod formulas;
pub(crate) mod short;
mod views;

use core::hint::black_box;

use wide::f32x4;

use crate::Mat4;
use crate::simd::access::{self, InQuads, Input, Load, Output, Packed, Store};
use crate::simd::drive::{Slow, Tiny, drive, sweep};
use crate::simd::isa::shuffle::pick;
use crate::simd::isa::{Cpu, Lanes};
use crate::simd::math::{Columns, Entries, Mat};
use crate::unroll::resize;
use crate::view::FloatPass;
pub(crate) use formulas::{Directions, Divide, Points, Project, Transform, Vec4s, divide};
pub(super) use views::try_points_from_view;

pub(crate) fn transform_points<L: Lanes>(cpu: Cpu<L>, matrix: &Mat4, pass: &FloatPass<'_, 3, 3>) {
    transform::<Points, _, _, _>(cpu, matrix, pass);
}

pub(crate) fn transform_directions<L: Lanes>(
    cpu: Cpu<L>,
    matrix: &Mat4,
    pass: &FloatPass<'_, 3, 3>,
) {
    transform::<Directions, _, _, _>(cpu, matrix, pass);
}

pub(crate) fn transform_points_2d<L: Lanes>(
    cpu: Cpu<L>,
    matrix: &Mat4,
    pass: &FloatPass<'_, 2, 2>,
) {
    transform::<Points, _, _, _>(cpu, matrix, pass);
}

pub(crate) fn transform_directions_2d<L: Lanes>(
    cpu: Cpu<L>,
    matrix: &Mat4,
    pass: &FloatPass<'_, 2, 2>,
) {
    transform::<Directions, _, _, _>(cpu, matrix, pass);
}

pub(crate) fn transform_vec4s<L: Lanes>(cpu: Cpu<L>, matrix: &Mat4, pass: &FloatPass<'_, 4, 4>) {
    transform::<Vec4s, _, _, _>(cpu, matrix, pass);
}

/// Fewer vertices than this are done sooner one by one than a loop over blocks is set up.
const FEW: usize = 12;

/// From a stride into planes, the general loop does as well, once this many vertices have paid for its set-up.
const SHORT: usize = 512;

/// The commonest loops are entered with the pass, as two addresses travel in registers.
#[inline(always)]
pub(crate) fn transform<T: Transform<I>, L: Lanes, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    matrix: &Mat4,
    pass: &FloatPass<'_, I, O>,
) {
    let (cpu, (input, output)) = (cpu.shared_with_avx(), access::pass(pass));
    if const { L::WIDTH == 16 } && input.len() < L::WIDTH {
        return transform::<T, _, I, O>(cpu.at_most_8(), matrix, pass);
    }
    // A WebAssembly engine spills so much that blocks pay only for the lightest packed work.
    let is_light = O < 4 && !T::PROJECTS && input.packed().is_some() && output.packed().is_some();
    if const { L::WIDTH < 16 } && (input.len() < FEW || cfg!(backend_simd128) && !is_light) {
        one_by_one::<T, _, I, O>(cpu, matrix, pass);
    } else {
        cpu.enter(inlined!(|| packed::<T, _, I, O>(cpu, matrix, pass)));
    }
}

#[inline(always)]
fn one_by_one<T: Transform<I>, L: Lanes, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    matrix: &Mat4,
    pass: &FloatPass<'_, I, O>,
) {
    cpu.enter(inlined!(|| {
        let (input, output) = access::pass(pass);
        let (Some(input), Some(output)) = (input.single(), output.single()) else {
            return others::<T, L, I, O>(cpu, matrix, pass);
        };
        let matrix = Columns::splat(cpu, matrix);
        let formula = inlined!(|vertex| T::apply(&matrix, vertex)[0]);
        sweep(cpu, input, output, formula);
    }))
}

#[inline(always)]
fn packed<T: Transform<I>, L: Lanes, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    matrix: &Mat4,
    pass: &FloatPass<'_, I, O>,
) {
    let (input, output) = (Input::vertices(&pass.source), Output::packed_target(&pass.target));
    let (Some(input), Some(output), false) = (input.packed(), output, pass.target.is_streaming())
    else {
        return others::<T, L, I, O>(cpu, matrix, pass);
    };
    if const { T::PROJECTS } {
        return sweep(cpu, input, output, Slow(in_lanes::<T, L, I, O>(cpu, matrix)));
    } else if const { goes_in_lanes::<T, L, I, O>() } {
        return sweep(cpu, input, output, in_lanes::<T, L, I, O>(cpu, matrix));
    }
    into_order::<T, L, I, O>(cpu, matrix, input, output.in_order());
}

/// Whether packed vertices are best taken apart, into a register for each component. Fused, a loop in order
/// outruns the second level of the cache, and on Intel is then slower by a tenth.
const fn goes_in_lanes<T: Transform<I>, L: Lanes, const I: usize, const O: usize>() -> bool {
    O == 3 && (I == 4 || T::PROJECTS || L::WIDTH < 16 || L::FUSED)
}

/// For an output that takes registers as they lie in memory.
#[inline(always)]
fn into_order<T: Transform<I>, L: Lanes, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    matrix: &Mat4,
    input: Input<'_, Packed<I>>,
    output: Output<'_, impl Store<L, Block = [L; O]>>,
) {
    if const { goes_in_lanes::<T, L, I, O>() } {
        let formula = in_lanes::<T, L, I, O>(cpu, matrix);
        sweep(cpu, input, output, inlined!(|vertex| L::pack(formula(vertex))));
    } else if const { O == 2 } {
        let formula = in_pairs::<T, L, I>(cpu, matrix);
        sweep(
            cpu,
            input.in_order(),
            output,
            inlined!(|block: [L; I]| each!(|i| formula(block[i]))),
        );
    } else if const { O == 3 } {
        sweep(cpu, input.in_order(), output, in_order::<T, L, I, O>(cpu, matrix));
    } else {
        let matrix = Columns::splat(cpu, matrix);
        let apply = inlined!(|vertices| T::apply(&matrix, InQuads::components(vertices))[0]);
        let formula = inlined!(|block: [L; 4]| each!(|register| apply(block[register])));
        sweep(cpu, input.in_quads(), output, formula);
    }
}

/// The other pairs of layouts that gain from the whole register.
#[inline(never)]
fn others<T: Transform<I>, L: Lanes, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    matrix: &Mat4,
    pass: &FloatPass<'_, I, O>,
) {
    let (input, output) = access::pass(pass);
    let has_block = input.len() >= L::WIDTH;
    if has_block && let Some(input) = input.packed() {
        if let Some(output) = output.planar() {
            return between::<T, L, _, I, O, O>(cpu, matrix, input, output);
        } else if const { cfg!(backend_x86) }
            && let Some(output) = output.streamed(input)
        {
            // The shorter the loop, the further ahead the CPU reads.
            return cpu.enter(inlined!(|| into_order::<T, L, I, O>(cpu, matrix, input, output)));
        }
    } else if has_block && let Some(input) = input.planar() {
        if let Some(output) = output.planar() {
            return cpu.enter(inlined!(|| sweep(
                cpu,
                input,
                output,
                in_lanes::<T, L, I, O>(cpu, matrix)
            )));
        } else if let Some(output) = output.packed() {
            return between::<T, L, _, I, O, O>(cpu, matrix, input, output);
        } else if const { O == 3 }
            && let Some(output) = output.padded()
        {
            return between::<T, L, _, I, O, 4>(cpu, matrix, input, output);
        }
    }
    with_gaps::<T, _, I, O>(cpu.at_most_8().shared_with_avx(), matrix, pass);
}

/// The rest, which mostly move a vertex at a time. The back ends that come here with the same lanes share it.
#[inline(never)]
fn with_gaps<T: Transform<I>, L: Lanes, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    matrix: &Mat4,
    pass: &FloatPass<'_, I, O>,
) {
    let (input, output) = access::pass(pass);
    let has_block = input.len() >= L::WIDTH;
    if const { L::QUADS == 1 } && try_padded::<T, L, I, O>(cpu, matrix, pass).is_some() {
        return;
    }
    if has_block && let Some(input) = input.strided().filter(|_| !cfg!(backend_simd128)) {
        if let Some(output) = output.strided() {
            return between::<T, L, _, I, O, O>(cpu, matrix, input, output);
        } else if let Some(output) = output.planar().filter(|_| input.len() < SHORT) {
            return between::<T, L, _, I, O, O>(cpu, matrix, input, output);
        }
    } else if const { O == 3 }
        && has_block
        && let Some(output) = output.strided()
    {
        if let Some(input) = input.planar() {
            return between::<T, L, _, I, O, O>(cpu, matrix, input, output);
        } else if let Some(input) = input.packed().filter(|_| !cfg!(backend_simd128)) {
            return between::<T, L, _, I, O, O>(cpu, matrix, input, output);
        }
    }
    if let Some(input) = input.unfenced() {
        drive(cpu, input, output, inlined!(|cpu| in_lanes::<T, L, I, O>(cpu, matrix)));
    } else if const { I == 3 } {
        drive(cpu, input, output, inlined!(|cpu| in_lanes::<T, L, I, O>(cpu, matrix)));
    }
}

/// Between padded xyz, with one in a register. A second z row makes the padding, so nothing is shuffled on the
/// way out.
#[inline(always)]
fn try_padded<T: Transform<I>, L: Lanes, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    matrix: &Mat4,
    pass: &FloatPass<'_, I, O>,
) -> Option<()> {
    let input = Input::vertices(&pass.source).single_padded::<I>().filter(|_| !T::PROJECTS)?;
    let output = Output::cached(&pass.target).single_padded::<4>()?;
    took!("padded");
    let Mat(columns) = Columns::splat(cpu, matrix);
    let matrix =
        Columns::of(each!(|col| columns[col][0].shuffle::<{ pick(0, 1, 2, 2) }>(columns[col][0])));
    sweep(cpu, input, output, Tiny(inlined!(|vertex| T::apply(&matrix, vertex)[0])));
    Some(())
}

/// A loop for one pair of layouts. An output that has `STORED` floats for each vertex repeats the last.
#[inline(always)]
fn between<
    T: Transform<I>,
    L: Lanes,
    A: Load<L, Block = [L; I]>,
    const I: usize,
    const O: usize,
    const STORED: usize,
>(
    cpu: Cpu<L>,
    matrix: &Mat4,
    input: Input<'_, A>,
    output: Output<'_, impl Store<L, Block = [L; STORED]>>,
) {
    cpu.enter(inlined!(|| {
        // Short of AVX-512, the shuffles leave registers for half of the matrix. A gather on SSE2 leaves none.
        let (Mat(held), spilled) = (Entries::splat(cpu, matrix), &Entries::splat(cpu, matrix));
        let Mat(spilled) =
            if L::WIDTH < 16 && cfg!(backend_x86) { black_box(spilled) } else { spilled };
        let formula = inlined!(|vertex| {
            let held = if const { L::QUADS == 1 && A::GATHERS } { spilled } else { &held };
            let matrix = Mat([held[0], held[1], spilled[2], spilled[3]]);
            resize(resize::<L, 4, O>(T::apply(&matrix, vertex)))
        });
        sweep(cpu, input, output, formula);
    }))
}

/// `T` from packed xyz straight to packed xyz: each lane takes the row of the float that it holds.
#[inline(always)]
fn in_order<T: Transform<I>, L: Lanes, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    matrix: &Mat4,
) -> impl Fn([L; I]) -> [L; O] {
    let rows: [Columns<L>; 3] = each!(|register| Columns::of(each!(|col| {
        let entry = inlined!(|lane| matrix.cols[col][(register * L::WIDTH + lane) % 3]);
        L::from_quads(cpu, inlined!(|quad| f32x4::from_array(each!(|i| entry(4 * quad + i)))))
    })));
    inlined!(|packed| {
        let spread = L::spread_packed(resize(packed));
        each!(|register| T::apply(&rows[register], resize(spread[register]))[0])
    })
}

/// The same for a register of xy. Unless they fuse, the lanes of y can add their first two terms the other
/// way round, which saves a shuffle.
#[inline(always)]
fn in_pairs<T: Transform<I>, L: Lanes, const I: usize>(
    cpu: Cpu<L>,
    matrix: &Mat4,
) -> impl Fn(L) -> L + Copy {
    let terms = Mat4 {
        cols: each!(|term| each!(|lane| {
            matrix.cols[if term < 2 && !L::FUSED { term ^ (lane % 2) } else { term }][lane % 2]
        })),
    };
    let terms = Columns::splat(cpu, &terms);
    inlined!(|xy: L| {
        let factors = if const { L::FUSED } {
            [xy.shuffle::<{ pick(0, 0, 2, 2) }>(xy), xy.shuffle::<{ pick(1, 1, 3, 3) }>(xy)]
        } else {
            [xy, xy.shuffle::<{ pick(1, 0, 3, 2) }>(xy)]
        };
        T::apply(&terms, resize(factors))[0]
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
