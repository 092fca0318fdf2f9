//! A few matrices, in the caller.

use super::inverse::{inverse_in_quads, normal_matrix_in_quads};
use super::products::{MatrixPass, copy, many_times_one, one_times_many, pairwise, try_known};
use crate::ops::matrices::parents::is_late;
use crate::run::{AnyBackend, Resolve};
use crate::simd::access::{AnyLayout, Input, Output, WholeMatrix};
use crate::simd::few::{Few, few, quad};
use crate::simd::isa::{BASELINE, Baseline};
use crate::simd::rare::cold;
use crate::view::InMemory;
use crate::{Mat4, Matrices, MatrixTarget, Source};

/// From these many on, wider lanes make up for the call: soonest where a matrix stays in them, and last
/// where there is next to no arithmetic.
const LONG_BY_ONE: usize = 4;
const LONG: usize = 8;
const LONG_IF_MADE: usize = 16;
const LONG_IF_COPIED: usize = 32;

/// Inverses gain that much from a matrix in each lane.
const LONG_INVERSES: usize = 4;

#[inline(always)]
pub(crate) fn convert(
    backend: AnyBackend,
    matrices: &Matrices<'_>,
    target: &MatrixTarget<'_>,
) -> Option<()> {
    let work = inlined!(|(([all], output), indices): Listed<'_>| {
        let all = all.factors::<false>(output.accessor().layout.has_bottom_row());
        match indices {
            Some(indices) => copy(BASELINE, all.picked(indices), output),
            None => copy(BASELINE, all, output),
        }
    });
    of_any_view(backend, matrices, target, LONG_IF_COPIED, work)
}

#[inline(always)]
pub(crate) fn concat(
    backend: AnyBackend,
    left: &Mat4,
    rights: &Matrices<'_>,
    target: &MatrixTarget<'_>,
) -> Option<()> {
    let long = if rights.in_memory().is_some() { LONG_BY_ONE } else { LONG };
    let work = inlined!(|(([all], output), indices): Listed<'_>| {
        let (layout, all) = (all.accessor().layout, all.right_factors());
        match indices {
            Some(indices) => one_times_many(BASELINE, left, all.picked(indices), layout, output),
            None => one_times_many(BASELINE, left, all, layout, output),
        }
    });
    of_any_view(backend, rights, target, long, work)
}

#[inline(always)]
pub(crate) fn concat_right(
    backend: AnyBackend,
    lefts: &Matrices<'_>,
    right: &Mat4,
    target: &MatrixTarget<'_>,
) -> Option<()> {
    try_known([input(lefts)?], output(target, backend, LONG)?, many_times_one(BASELINE, right))
}

#[inline(always)]
pub(crate) fn concat_pairs(
    backend: AnyBackend,
    lefts: &Matrices<'_>,
    rights: &Matrices<'_>,
    target: &MatrixTarget<'_>,
) -> Option<()> {
    try_known([input(lefts)?, input(rights)?], output(target, backend, LONG)?, pairwise(BASELINE))
}

/// It leaves a late parent for the caller to report.
#[inline(always)]
pub(crate) fn hierarchy(
    backend: AnyBackend,
    parents: &[u32],
    locals: &Matrices<'_>,
    target: &MatrixTarget<'_>,
) -> Option<()> {
    let (locals, worlds) = (input(locals)?, output(target, backend, LONG)?);
    for node in Few::all(parents.len()) {
        if is_late(node, parents[node]) {
            return None;
        }
    }
    super::hierarchy::try_in_caller(parents, locals, worlds)
}

#[inline(always)]
pub(crate) fn compose(
    scales: &Source<'_, 3>,
    rotations: &Source<'_, 4>,
    translations: &Source<'_, 3>,
    target: &MatrixTarget<'_>,
) -> Option<()> {
    for index in few(target.len(), LONG)? {
        let matrix = Mat4::compose(scales.at(index), rotations.at(index), translations.at(index));
        put(target, index, each!(|col| quad(matrix.cols[col])));
    }
    Some(())
}

#[inline(always)]
pub(crate) fn inverses(
    matrices: &Matrices<'_>,
    target: &MatrixTarget<'_>,
    singular: &mut [bool],
) -> Option<usize> {
    let matrices = matrices.in_memory()?;
    let input = Input::matrices(matrices).whole();
    let quickly = inlined!(|index| inverse_in_quads(input.block(BASELINE, index)));
    flagged(matrices, target, singular, quickly, Mat4::try_inverse)
}

#[inline(always)]
pub(crate) fn normal_matrices(
    matrices: &Matrices<'_>,
    target: &MatrixTarget<'_>,
    singular: &mut [bool],
) -> Option<usize> {
    let matrices = matrices.in_memory()?;
    let input = Input::matrices(matrices).column_quads()?;
    let quickly = inlined!(|index| normal_matrix_in_quads(input.block(BASELINE, index)));
    flagged(matrices, target, singular, quickly, Mat4::normal_matrix)
}

/// Returns how many are singular.
#[inline(always)]
fn flagged(
    matrices: InMemory<'_>,
    target: &MatrixTarget<'_>,
    singular: &mut [bool],
    quickly: impl Fn(usize) -> Option<[Baseline; 4]>,
    precisely: fn(&Mat4) -> Option<Mat4>,
) -> Option<usize> {
    let mut count = 0;
    for index in few(singular.len(), LONG_INVERSES)? {
        singular[index] = false;
        if let Some(result) = quickly(index) {
            put(target, index, result);
            continue;
        }
        cold();
        let matrix = matrices.at(index);
        // An object that is hidden by a scale of zero needs no `f64`.
        let is_hidden = matrix.cols[..3].contains(&[0.0; 4]);
        let result = if is_hidden { None } else { precisely(&matrix) };
        put(target, index, WholeMatrix::of(BASELINE, &result.unwrap_or(Mat4::ZERO)));
        (singular[index], count) = (result.is_none(), count + usize::from(result.is_none()));
    }
    Some(count)
}

#[inline(always)]
fn put(target: &MatrixTarget<'_>, index: usize, columns: [Baseline; 4]) {
    Output::matrices(MatrixTarget(target.0.lend())).whole().put(index, columns);
}

#[inline(always)]
fn input<'a>(matrices: &'a Matrices<'_>) -> Option<Input<'a, AnyLayout>> {
    matrices.in_memory().map(Input::matrices)
}

/// A pass, and the list that picks from its matrices if there is one.
type Listed<'a> = (MatrixPass<'a, 1>, Option<&'a [u32]>);

/// Matrices that have to be made are each taken through the `work` alone, so they stay in registers.
#[inline(always)]
fn of_any_view(
    backend: AnyBackend,
    matrices: &Matrices<'_>,
    target: &MatrixTarget<'_>,
    long: usize,
    work: impl Fn(Listed<'_>) + Copy,
) -> Option<()> {
    let listed = matrices.picked().and_then(|(all, indices)| Some((all, Some(indices.words()?))));
    if let Some((all, indices)) = listed.or(matrices.in_memory().map(|all| (all, None))) {
        let work = inlined!(|pass| work((pass, indices)));
        return try_known([Input::matrices(all)], output(target, backend, long)?, work);
    }
    let output = output(target, backend, LONG_IF_MADE)?;
    for index in Few::all(output.len()) {
        let mut room = room!(size_of::<Mat4>());
        work((([Input::matrices(matrices.one(index, &mut room))], output.one(index)), None));
    }
    Some(())
}

/// `None` if it is `long`.
#[inline(always)]
fn output<'a>(
    target: &'a MatrixTarget<'_>,
    backend: AnyBackend,
    long: usize,
) -> Option<Output<'a, AnyLayout>> {
    let is_short = target.len() < long || target.len() < backend.pays_from(long);
    is_short.then_some(Output::matrices(MatrixTarget(target.0.lend())))
}
