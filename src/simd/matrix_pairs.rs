//! The operations that take matrices one at a time. They do so little that a branch on the layout for
//! every matrix would show, so the layouts that engines pair most get a loop of their own.

use super::access::{self, Input, Output, Slots, Whole};
use super::algorithms::Columns;
use super::algorithms::products::{product, world};
use super::drive::sweep;
use super::isa::{Cpu, Lanes};
use crate::buffer::{Growing, InMemory};
use crate::{Mat4, MatrixLayout, MatrixTarget};

type Sides<'a, const N: usize> = ([Input<'a, Slots>; N], Output<'a, Slots>);

pub(crate) fn convert<L: Lanes>(cpu: Cpu<L>, matrices: InMemory<'_>, target: MatrixTarget<'_>) {
    let work = inlined!(|([input], output): Sides<'_, 1>| {
        sweep(cpu, input.whole(), output.whole(), inlined!(|matrix| matrix));
    });
    enter(cpu, ([Input::matrices(matrices)], Output::matrices(target)), work);
}

pub(crate) fn concat<L: Lanes>(
    cpu: Cpu<L>,
    left: &Mat4,
    rights: InMemory<'_>,
    target: MatrixTarget<'_>,
) {
    let work = inlined!(|([rights], output): Sides<'_, 1>| {
        let left = Columns::splat(cpu, left);
        sweep(cpu, rights.whole(), output.whole(), inlined!(|right| product(left, right)));
    });
    enter(cpu, ([Input::matrices(rights)], Output::matrices(target)), work);
}

pub(crate) fn concat_right<L: Lanes>(
    cpu: Cpu<L>,
    lefts: InMemory<'_>,
    right: &Mat4,
    target: MatrixTarget<'_>,
) {
    let work = inlined!(|([lefts], output): Sides<'_, 1>| {
        let right = Whole::of(cpu, right);
        let formula = inlined!(|left| product(Columns::of(left), right));
        sweep(cpu, lefts.by_columns(), output.whole(), formula);
    });
    enter(cpu, ([Input::matrices(lefts)], Output::matrices(target)), work);
}

pub(crate) fn concat_pairs<L: Lanes>(
    cpu: Cpu<L>,
    lefts: InMemory<'_>,
    rights: InMemory<'_>,
    target: MatrixTarget<'_>,
) {
    let work = inlined!(|([lefts, rights], output): Sides<'_, 2>| {
        let formula = inlined!(|(left, right)| product(Columns::of(left), right));
        sweep(cpu, lefts.by_columns().and(rights.whole()), output.whole(), formula);
    });
    enter(cpu, ([lefts, rights].map(Input::matrices), Output::matrices(target)), work);
}

pub(crate) fn hierarchy<L: Lanes>(
    cpu: Cpu<L>,
    parents: &[u32],
    locals: InMemory<'_>,
    worlds: &mut Growing<'_>,
) {
    let locals = Input::matrices(locals);
    let (parents, output) = access::grow(worlds, parents, locals);
    let work = inlined!(|([locals], output): Sides<'_, 1>| {
        let formula = inlined!(|(parent, local)| world(parent, local));
        sweep(cpu, parents.like(output).and(locals.whole()), output.whole(), formula);
    });
    enter(cpu, ([locals], output), work);
}

#[inline(always)]
fn enter<'a, L: Lanes, const N: usize>(
    cpu: Cpu<L>,
    (inputs, output): Sides<'a, N>,
    work: impl Fn(Sides<'a, N>) + Copy,
) {
    use MatrixLayout::{AffineColumnsPadded, AffineRows, Columns};
    let try_as = inlined!(|(from, to)| {
        let known: [_; N] = each!(|i| inputs[i].known(from));
        let (false, Some(output)) = (known.iter().any(Option::is_none), output.known(to)) else {
            return false;
        };
        work((each!(|i| known[i].unwrap()), output));
        true
    });
    cpu.enter(inlined!(|| {
        let is_done = try_as((Columns, Columns))
            || try_as((AffineColumnsPadded, Columns))
            || try_as((AffineColumnsPadded, AffineColumnsPadded))
            || try_as((AffineColumnsPadded, AffineRows));
        if !is_done {
            work((inputs, output));
        }
    }));
}
