//! The products of a few 4x4 matrices, in the caller.

use super::products::product;
use crate::run::{AnyBackend, Resolve};
use crate::simd::access::{AnyLayout, Input, Output, WholeMatrix};
use crate::simd::drive::sweep;
use crate::simd::isa::BASELINE;
use crate::simd::math::Columns;
use crate::{Mat4, Matrices, MatrixLayout, MatrixTarget};

/// From these many on, wider lanes make up for the call: soonest where the left matrix stays in them.
const LONG: usize = 8;
const LONG_BY_ONE: usize = 4;

/// Without wider lanes, the call only pays for a caller that is not optimised.
const LONG_ON_BASELINE: usize = 32;

#[inline(always)]
pub(crate) fn concat(
    backend: AnyBackend,
    left: &Mat4,
    rights: &Matrices<'_>,
    target: &MatrixTarget<'_>,
) -> Option<()> {
    let (rights, output) = (input(rights)?, output(target, backend, LONG_BY_ONE)?);
    let left = Columns::splat(BASELINE, left);
    let formula = inlined!(|right| product(left, right, MatrixLayout::Columns));
    sweep(BASELINE, rights.whole(), output.whole(), formula);
    Some(())
}

#[inline(always)]
pub(crate) fn concat_right(
    backend: AnyBackend,
    lefts: &Matrices<'_>,
    right: &Mat4,
    target: &MatrixTarget<'_>,
) -> Option<()> {
    let (lefts, output, right) =
        (input(lefts)?, output(target, backend, LONG)?, WholeMatrix::of(BASELINE, right));
    let formula = inlined!(|left| product(Columns::of(left), right, MatrixLayout::Columns));
    sweep(BASELINE, lefts.left_factors(MatrixLayout::Columns), output.whole(), formula);
    Some(())
}

#[inline(always)]
pub(crate) fn concat_pairs(
    backend: AnyBackend,
    lefts: &Matrices<'_>,
    rights: &Matrices<'_>,
    target: &MatrixTarget<'_>,
) -> Option<()> {
    let factors = input(lefts)?.left_factors(MatrixLayout::Columns).and(input(rights)?.whole());
    let formula =
        inlined!(|(left, right)| product(Columns::of(left), right, MatrixLayout::Columns));
    sweep(BASELINE, factors, output(target, backend, LONG)?.whole(), formula);
    Some(())
}

#[inline(always)]
fn input<'a>(matrices: &'a Matrices<'_>) -> Option<Input<'a, AnyLayout>> {
    Input::matrices(matrices.in_memory()?).known(MatrixLayout::Columns)
}

/// `None` if it is `long`.
#[inline(always)]
fn output<'a>(
    target: &'a MatrixTarget<'_>,
    backend: AnyBackend,
    long: usize,
) -> Option<Output<'a, AnyLayout>> {
    let is_short = target.len() < long || backend.is_baseline() && target.len() < LONG_ON_BASELINE;
    Output::matrices(MatrixTarget(target.0.lend()))
        .known(MatrixLayout::Columns)
        .filter(|_| is_short)
}
