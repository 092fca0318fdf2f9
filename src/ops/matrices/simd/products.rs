//! Products take matrices one at a time. They do so little that a branch on the layout for
//! every matrix would show, so the layouts that engines pair most get a loop of their own.

use wide::f32x4;

use crate::simd::access::{AnyLayout, Input, Load, Output, WholeMatrix};
use crate::simd::drive::{Tiny, sweep};
use crate::simd::isa::shuffle::{pick, spread};
use crate::simd::isa::{BASELINE, Baseline, Cpu, Lanes};
use crate::simd::math::Columns;
use crate::unroll::resize;
use crate::view::InMemory;
use crate::{Mat4, MatrixLayout, MatrixTarget};

pub(super) type MatrixPass<'a, const N: usize> = ([Input<'a, AnyLayout>; N], Output<'a, AnyLayout>);

pub(crate) fn convert<L: Lanes>(cpu: Cpu<L>, matrices: InMemory<'_>, target: MatrixTarget<'_>) {
    let work = inlined!(|([input], output): MatrixPass<'_, 1>| {
        copy(cpu, input.factors::<false>(output.accessor().layout.has_bottom_row()), output);
    });
    enter(cpu, [Input::matrices(matrices)], Output::matrices(target), work);
}

pub(crate) fn concat<L: Lanes>(
    cpu: Cpu<L>,
    left: &Mat4,
    rights: InMemory<'_>,
    target: MatrixTarget<'_>,
) {
    let cpu = cpu.shared_with_avx();
    let work = inlined!(|([rights], output): MatrixPass<'_, 1>| {
        one_times_many(cpu, left, rights.right_factors(), rights.accessor().layout, output);
    });
    enter(cpu, [Input::matrices(rights)], Output::matrices(target), work);
}

pub(crate) fn convert_picked<L: Lanes>(
    cpu: Cpu<L>,
    matrices: InMemory<'_>,
    indices: &[u32],
    target: MatrixTarget<'_>,
) {
    let work = inlined!(|([input], output): MatrixPass<'_, 1>| {
        let input = input.factors::<false>(output.accessor().layout.has_bottom_row());
        copy(cpu, input.picked(indices), output);
    });
    enter(cpu, [Input::matrices(matrices)], Output::matrices(target), work);
}

pub(crate) fn concat_picked<L: Lanes>(
    cpu: Cpu<L>,
    left: &Mat4,
    rights: InMemory<'_>,
    indices: &[u32],
    target: MatrixTarget<'_>,
) {
    let cpu = cpu.shared_with_avx();
    let work = inlined!(|([rights], output): MatrixPass<'_, 1>| {
        one_times_many(
            cpu,
            left,
            rights.right_factors().picked(indices),
            rights.accessor().layout,
            output,
        );
    });
    enter(cpu, [Input::matrices(rights)], Output::matrices(target), work);
}

pub(crate) fn concat_right<L: Lanes>(
    cpu: Cpu<L>,
    lefts: InMemory<'_>,
    right: &Mat4,
    target: MatrixTarget<'_>,
) {
    // Eight lanes broadcast each column once for two registers, and Zen 4 is a third faster so.
    let cpu = cpu.at_most_8().shared_with_avx();
    enter(cpu, [Input::matrices(lefts)], Output::matrices(target), many_times_one(cpu, right));
}

pub(crate) fn concat_pairs<L: Lanes>(
    cpu: Cpu<L>,
    lefts: InMemory<'_>,
    rights: InMemory<'_>,
    target: MatrixTarget<'_>,
) {
    let cpu = cpu.shared_with_avx();
    let (mut sides, mut output) = ([lefts, rights].map(Input::matrices), Output::matrices(target));
    // Equally long `Vec`s often lie a few bytes apart within their pages. Intel's CPUs then make each load
    // wait for an earlier store, which costs most when that is of a whole matrix.
    let would_wait = sides.iter().any(|side| output.accessor().is_just_after(side.accessor()));
    if const { L::QUADS == 4 } && would_wait {
        took!("backwards");
        (sides, output) = (sides.map(Input::reversed), output.reversed());
    }
    enter(cpu, sides, output, pairwise(cpu));
}

#[inline(always)]
pub(super) fn enter<'a, L: Lanes, const N: usize>(
    cpu: Cpu<L>,
    inputs: [Input<'a, AnyLayout>; N],
    output: Output<'a, AnyLayout>,
    work: impl Fn(MatrixPass<'a, N>) + Copy,
) {
    // With copies of the sides for themselves, the known loops keep their strides in registers.
    let as_known = inlined!(|| try_known(inputs, output, work));
    cpu.enter(inlined!(|| {
        if as_known().is_none() {
            work((inputs, output));
        }
    }));
}

/// Does the `work` with its layouts as constants, if engines pair those often.
#[inline(always)]
pub(super) fn try_known<'a, const N: usize>(
    inputs: [Input<'a, AnyLayout>; N],
    output: Output<'a, AnyLayout>,
    work: impl Fn(MatrixPass<'a, N>) + Copy,
) -> Option<()> {
    use crate::MatrixLayout::{Affine2dColumns, AffineColumnsPadded, AffineRows, Columns};
    let try_as = inlined!(|(from, to)| {
        let known: [_; N] = each!(|i| inputs[i].known(from));
        let (false, Some(output)) = (known.iter().any(Option::is_none), output.known(to)) else {
            return false;
        };
        took!("known layouts");
        work((each!(|i| known[i].unwrap()), output));
        true
    });
    let is_done = try_as((Columns, Columns))
        || try_as((AffineColumnsPadded, Columns))
        || try_as((AffineColumnsPadded, AffineColumnsPadded))
        || try_as((AffineColumnsPadded, AffineRows))
        || try_as((Affine2dColumns, Affine2dColumns));
    is_done.then_some(())
}

#[inline(always)]
pub(super) fn many_times_one<L: Lanes>(
    cpu: Cpu<L>,
    right: &Mat4,
) -> impl Fn(MatrixPass<'_, 1>) + Copy {
    inlined!(|([lefts], output): MatrixPass<'_, 1>| {
        let right = WholeMatrix::of(cpu, right);
        let formula = inlined!(|left| product(Columns::of(left), right, MatrixLayout::Columns));
        sweep(cpu, lefts.left_factors(output.accessor().layout), output.whole(), formula);
    })
}

#[inline(always)]
pub(super) fn pairwise<L: Lanes>(cpu: Cpu<L>) -> impl Fn(MatrixPass<'_, 2>) + Copy {
    inlined!(|([lefts, rights], output): MatrixPass<'_, 2>| {
        let formula =
            inlined!(|(left, right)| product(Columns::of(left), right, rights.accessor().layout));
        let factors = lefts.left_factors(output.accessor().layout).and(rights.right_factors());
        sweep(cpu, factors, output.whole(), formula);
    })
}

#[inline(always)]
pub(super) fn copy<L: Lanes>(
    cpu: Cpu<L>,
    input: Input<'_, impl Load<L, Block = [L; 4]> + Load<Baseline, Block = [Baseline; 4]>>,
    output: Output<'_, AnyLayout>,
) {
    // A transpose of eight lanes has to cross their halves, which AVX cannot do in one step and Zen 3 does slowly.
    if const { L::QUADS == 2 } && output.accessor().layout == MatrixLayout::AffineRows {
        return sweep(BASELINE, input, output.whole(), Tiny(inlined!(|matrix| matrix)));
    }
    sweep(cpu, input, output.whole(), Tiny(inlined!(|matrix| matrix)));
}

/// The `rights` are of that `layout`.
#[inline(always)]
pub(super) fn one_times_many<L: Lanes>(
    cpu: Cpu<L>,
    left: &Mat4,
    rights: Input<'_, impl Load<L, Block = [L; 4]>>,
    layout: MatrixLayout,
    output: Output<'_, AnyLayout>,
) {
    // NEON multiplies by a lane, and a WebAssembly engine has too few registers for this.
    if const { L::QUADS == 1 && cfg!(backend_x86) }
        && layout == MatrixLayout::AffineColumnsPadded
        && output.len() >= 4
        && let Some(output) = output.column_pairs()
    {
        return sweep(cpu, rights, output, affine_product_in_pairs(cpu, left));
    }
    let left = Columns::splat(cpu, left);
    sweep(cpu, rights, output.whole(), inlined!(|right| product(left, right, layout)));
}

/// Two columns share their shuffles, which halves those. Every second lane adds its first two terms the
/// other way round, which changes no bit unless they fuse.
#[inline(always)]
fn affine_product_in_pairs<L: Lanes>(cpu: Cpu<L>, left: &Mat4) -> impl Fn([L; 4]) -> [[L; 2]; 2] {
    let quad = inlined!(|floats| L::from_quads(cpu, inlined!(|_| f32x4::from_array(floats))));
    let left: [Columns<L>; 2] = each!(|turn| Columns::of(each!(|term| quad(each!(|lane| {
        left.cols[if term < 2 { term ^ (lane % 2) } else { term }][(lane + 2 * turn) % 4]
    })))));
    let bottom = [quad([0.0; 4]), quad([0.0, 0.0, 1.0, 1.0])];
    inlined!(|right: [L; 4]| each!(|pair| {
        let (a, b) = (right[2 * pair], right[2 * pair + 1]);
        let terms = [
            a.shuffle::<{ pick(0, 1, 0, 1) }>(b),
            a.shuffle::<{ pick(1, 0, 1, 0) }>(b),
            a.shuffle::<{ pick(2, 2, 2, 2) }>(b),
        ];
        each!(|turn| left[turn].mul(terms)[0] + left[turn].0[3][0] * bottom[pair])
    }))
}

/// `left` has a column in each register, and `right` and the product have one in each quad.
/// `right` comes from that `layout`.
#[inline(always)]
pub(crate) fn product<L: Lanes>(left: Columns<L>, right: [L; 4], layout: MatrixLayout) -> [L; 4] {
    if layout == MatrixLayout::AffineColumnsPadded {
        // Its bottom row is known, so the last term is the same for three columns, and needs no shuffle.
        let bottom = const { Mat4 { cols: [[0.0; 4], [0.0; 4], [0.0; 4], [1.0; 4]] } };
        let bottom = WholeMatrix::of(right[0].cpu(), &bottom);
        return each!(|i| left.mul::<3>(resize(spread(right[i])))[0] + left.0[3][0] * bottom[i]);
    }
    each!(|register| left.mul(spread(right[register]))[0])
}
