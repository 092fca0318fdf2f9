//! Products take matrices one at a time. They do so little that a branch on the layout for
//! every matrix would show, so the layouts that engines pair most get a loop of their own.

use crate::simd::access::{AnyLayout, Input, Output, WholeMatrix};
use crate::simd::drive::sweep;
use crate::simd::isa::shuffle::spread;
use crate::simd::isa::{Cpu, Lanes};
use crate::simd::math::Columns;
use crate::view::{InMemory, Pass};
use crate::{Mat4, MatrixTarget};

pub(super) type MatrixPass<'a, const N: usize> =
    Pass<[Input<'a, AnyLayout>; N], Output<'a, AnyLayout>>;

pub(crate) fn convert<L: Lanes>(cpu: Cpu<L>, matrices: InMemory<'_>, target: MatrixTarget<'_>) {
    let cpu = cpu.shared_with_avx();
    let work = inlined!(|pass: MatrixPass<'_, 1>| {
        let Pass { source: [input], target: output } = pass;
        sweep(cpu, input.whole(), output.whole(), inlined!(|matrix| matrix));
    });
    enter(
        cpu,
        Pass { source: [Input::matrices(matrices)], target: Output::matrices(target) },
        work,
    );
}

pub(crate) fn concat<L: Lanes>(
    cpu: Cpu<L>,
    left: &Mat4,
    rights: InMemory<'_>,
    target: MatrixTarget<'_>,
) {
    let cpu = cpu.shared_with_avx();
    let work = inlined!(|pass: MatrixPass<'_, 1>| {
        let Pass { source: [rights], target: output } = pass;
        let left = Columns::splat(cpu, left);
        sweep(cpu, rights.whole(), output.whole(), inlined!(|right| product(left, right)));
    });
    enter(cpu, Pass { source: [Input::matrices(rights)], target: Output::matrices(target) }, work);
}

pub(crate) fn concat_right<L: Lanes>(
    cpu: Cpu<L>,
    lefts: InMemory<'_>,
    right: &Mat4,
    target: MatrixTarget<'_>,
) {
    let cpu = cpu.shared_with_avx();
    let work = inlined!(|pass: MatrixPass<'_, 1>| {
        let Pass { source: [lefts], target: output } = pass;
        let right = WholeMatrix::of(cpu, right);
        let formula = inlined!(|left| product(Columns::of(left), right));
        sweep(cpu, lefts.by_columns(), output.whole(), formula);
    });
    enter(cpu, Pass { source: [Input::matrices(lefts)], target: Output::matrices(target) }, work);
}

pub(crate) fn concat_pairs<L: Lanes>(
    cpu: Cpu<L>,
    lefts: InMemory<'_>,
    rights: InMemory<'_>,
    target: MatrixTarget<'_>,
) {
    let cpu = cpu.shared_with_avx();
    let work = inlined!(|pass: MatrixPass<'_, 2>| {
        let Pass { source: [lefts, rights], target: output } = pass;
        let formula = inlined!(|(left, right)| product(Columns::of(left), right));
        sweep(cpu, lefts.by_columns().and(rights.whole()), output.whole(), formula);
    });
    enter(
        cpu,
        Pass { source: [lefts, rights].map(Input::matrices), target: Output::matrices(target) },
        work,
    );
}

#[inline(always)]
pub(super) fn enter<'a, L: Lanes, const N: usize>(
    cpu: Cpu<L>,
    Pass { source: inputs, target: output }: MatrixPass<'a, N>,
    work: impl Fn(MatrixPass<'a, N>) + Copy,
) {
    use crate::MatrixLayout::{AffineColumnsPadded, AffineRows, Columns};
    let try_as = inlined!(|(from, to)| {
        let known: [_; N] = each!(|i| inputs[i].known(from));
        let (false, Some(output)) = (known.iter().any(Option::is_none), output.known(to)) else {
            return false;
        };
        work(Pass { source: each!(|i| known[i].unwrap()), target: output });
        true
    });
    cpu.enter(inlined!(|| {
        let is_done = try_as((Columns, Columns))
            || try_as((AffineColumnsPadded, Columns))
            || try_as((AffineColumnsPadded, AffineColumnsPadded))
            || try_as((AffineColumnsPadded, AffineRows));
        if !is_done {
            work(Pass { source: inputs, target: output });
        }
    }));
}

/// `left` has a column in each register, and `right` and the product have one in each quad.
#[inline(always)]
pub(crate) fn product<L: Lanes>(left: Columns<L>, right: [L; 4]) -> [L; 4] {
    each!(|register| left.mul(spread(right[register]))[0])
}
