//! The products of a few 4x4 matrices, in the caller.

use super::products::product;
use crate::run::Resolve;
use crate::simd::access::{AnyLayout, Input, Output, WholeMatrix};
use crate::simd::drive::sweep;
use crate::simd::isa::BASELINE;
use crate::simd::math::Columns;
use crate::{Mat4, Matrices, MatrixLayout, MatrixTarget};

/// From these many on, wider lanes make up for the call.
const LONG: usize = 8;

#[inline]
pub(crate) fn concat(left: &Mat4, rights: &Matrices<'_>, target: &MatrixTarget<'_>) -> Option<()> {
    let (left, rights, output) = (Columns::splat(BASELINE, left), input(rights)?, output(target)?);
    let formula = inlined!(|right| product(left, right, MatrixLayout::Columns));
    sweep(BASELINE, rights.whole(), output.whole(), formula);
    Some(())
}

#[inline]
pub(crate) fn concat_right(
    lefts: &Matrices<'_>,
    right: &Mat4,
    target: &MatrixTarget<'_>,
) -> Option<()> {
    let (lefts, output, right) = (input(lefts)?, output(target)?, WholeMatrix::of(BASELINE, right));
    let formula = inlined!(|left| product(Columns::of(left), right, MatrixLayout::Columns));
    sweep(BASELINE, lefts.left_factors(MatrixLayout::Columns), output.whole(), formula);
    Some(())
}

#[inline]
pub(crate) fn concat_pairs(
    lefts: &Matrices<'_>,
    rights: &Matrices<'_>,
    target: &MatrixTarget<'_>,
) -> Option<()> {
    let factors = input(lefts)?.left_factors(MatrixLayout::Columns).and(input(rights)?.whole());
    let formula =
        inlined!(|(left, right)| product(Columns::of(left), right, MatrixLayout::Columns));
    sweep(BASELINE, factors, output(target)?.whole(), formula);
    Some(())
}

#[inline(always)]
fn input<'a>(matrices: &'a Matrices<'_>) -> Option<Input<'a, AnyLayout>> {
    Input::matrices(matrices.in_memory()?)
        .known(MatrixLayout::Columns)
        .filter(|input| input.len() < LONG)
}

#[inline(always)]
fn output<'a>(target: &'a MatrixTarget<'_>) -> Option<Output<'a, AnyLayout>> {
    Output::matrices(MatrixTarget(target.0.lend())).known(MatrixLayout::Columns)
}
