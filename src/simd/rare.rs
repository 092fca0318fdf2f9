//! Lanes that `f32` is not good for. They are rare in most batches, but can be all of one.

use super::isa::Lanes;

/// Rows of numbers: for one element, or with one in each lane.
type Table<T, const COLUMNS: usize, const ROWS: usize> = [[T; COLUMNS]; ROWS];

/// Marks a path as rare, so that the other keeps its registers.
#[cold]
#[inline]
pub(crate) fn cold() {}

/// A mask of the lanes in which a `size`, which is never negative, is zero.
#[inline(always)]
pub(crate) fn is_zero<L: Lanes>(size: L) -> L {
    size.le(size.cpu().splat(0.0))
}

/// `vector`, with zeros where a mask holds.
#[inline(always)]
pub(crate) fn cleared<L: Lanes, const N: usize>(mask: L, vector: [L; N]) -> [L; N] {
    each!(|i| mask.select(mask.cpu().splat(0.0), vector[i]))
}

/// Keeps the `quick` result where it is `trusted`, and elsewhere takes what a formula in `f64` makes of
/// the `input`. That comes from `prepare`, so that nothing is spent on it until it is needed.
///
/// The formula is that of the scalar reference. It runs on every lane, and if it is inlined and does
/// not branch, the compiler makes that SIMD too.
#[inline(always)]
pub(crate) fn redo<L: Lanes, F, const A: usize, const B: usize, const C: usize, const D: usize>(
    trusted: L,
    quick: Table<L, C, D>,
    input: Table<L, A, B>,
    prepare: impl Fn() -> F,
) -> Table<L, C, D>
where
    F: Fn(Table<f32, A, B>) -> Table<f32, C, D>,
{
    if trusted.all() {
        return quick;
    }
    let mut output = quick;
    aside(&trusted, &mut output, &{ input }, prepare);
    output
}

/// [`redo`] for a formula that branches, and so takes only the lanes that need it, one at a time.
#[inline(always)]
pub(crate) fn redo_singly<L: Lanes, const A: usize, const B: usize>(
    trusted: L,
    quick: Table<L, A, B>,
    input: Table<L, A, B>,
    formula: impl Fn(Table<f32, A, B>) -> Table<f32, A, B>,
) -> Table<L, A, B> {
    let mut lanes = trusted.clear_bits();
    if lanes == 0 {
        return quick;
    }
    let (mut input, mut output) = (input, quick);
    let (from, to) =
        (L::as_floats(input.as_flattened_mut()), L::as_floats(output.as_flattened_mut()));
    while lanes != 0 {
        let lane = lanes.trailing_zeros() as usize % L::WIDTH;
        let result = formula(each!(|i| each!(|j| from[(i * A + j) * L::WIDTH + lane])));
        unroll!(i in 0..B => unroll!(j in 0..A => to[(i * A + j) * L::WIDTH + lane] = result[i][j]));
        lanes &= lanes - 1;
    }
    output
}

/// For a formula that needs no preparing.
#[inline(always)]
pub(crate) fn always<F: Copy>(formula: F) -> impl Fn() -> F {
    inlined!(|| formula)
}

#[cold]
#[inline(never)]
fn aside<L: Lanes, F, const A: usize, const B: usize, const C: usize, const D: usize>(
    trusted: &L,
    output: &mut Table<L, C, D>,
    input: &Table<L, A, B>,
    prepare: impl Fn() -> F,
) where
    F: Fn(Table<f32, A, B>) -> Table<f32, C, D>,
{
    took!("in f64");
    trusted.cpu().enter_apart(inlined!(|| {
        // These copies show the compiler that the two do not overlap.
        let (formula, mut input, mut precise) = (prepare(), *input, *output);
        let from = L::as_floats(input.as_flattened_mut());
        let to = L::as_floats(precise.as_flattened_mut());
        for lane in 0..L::WIDTH {
            let result = formula(each!(|i| each!(|j| from[(i * A + j) * L::WIDTH + lane])));
            unroll!(i in 0..D => unroll!(j in 0..C => to[(i * C + j) * L::WIDTH + lane] = result[i][j]));
        }
        // As a masked store, it would keep the caller's load waiting until it has reached the cache.
        *output = each!(|i| each!(|j| trusted.select(output[i][j], precise[i][j]).opaque()));
    }))
}
