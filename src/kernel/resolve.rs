//! From the caller's views to the plain ones that a back end takes.
//!
//! Each function runs an operation on a view where it lies or, if its numbers have to be made or
//! encoded, on a piece at a time that is on the stack. The `rest` of the batch is cut to match. The
//! loops are out of line, so that other calls do not pay for their stack.

use core::mem::MaybeUninit;

use crate::backend::{Choice, Merge};
use crate::buffer::coded::{Encoder, PIECE, Room};
use crate::buffer::split::{Split, pieces};
use crate::buffer::{InMemory, Pair, Pass, Readable, Scratch, Sink, Writable};
use crate::{Matrices, Source, WriteOnly};

/// How many matrices are on the stack at a time.
pub(super) const MATRICES: usize = 128;

#[inline]
pub(super) fn matrices<B: Split, R: Merge>(
    matrices: Matrices<'_>,
    rest: B,
    mut operation: impl FnMut(InMemory<'_>, B) -> R,
) -> R {
    #[inline(never)]
    fn in_pieces<B: Split, R: Merge>(
        matrices: Matrices<'_>,
        rest: B,
        mut operation: impl FnMut(InMemory<'_>, B) -> R,
    ) -> R {
        let mut room = [MaybeUninit::uninit(); MATRICES];
        pieces((matrices, rest), matrices.len(), room.len())
            .map(|((matrices, rest), _)| operation(matrices.resolve(&mut room), rest))
            .fold(R::NOTHING, R::merge)
    }
    match matrices.in_memory() {
        Some(matrices) => operation(matrices, rest),
        None => in_pieces(matrices, rest, operation),
    }
}

#[inline]
pub(super) fn source<const N: usize, B: Split, R: Merge>(
    backend: Choice,
    source: Source<'_, N>,
    rest: B,
    mut operation: impl FnMut(Readable<'_, N>, B) -> R,
) -> R {
    #[inline(never)]
    fn in_pieces<const N: usize, B: Split, R: Merge>(
        backend: Choice,
        source: Source<'_, N>,
        rest: B,
        mut operation: impl FnMut(Readable<'_, N>, B) -> R,
    ) -> R {
        let mut scratch = Scratch::<N, PIECE>::new();
        pieces(rest, source.len(), PIECE)
            .zip((0..).step_by(PIECE))
            .map(|((rest, len), start)| {
                operation(source.resolve(backend, start..start + len, &mut scratch), rest)
            })
            .fold(R::NOTHING, R::merge)
    }
    match source.in_memory() {
        Some(floats) => operation(floats, rest),
        None => in_pieces(backend, source, rest, operation),
    }
}

/// [`source`] for two.
#[inline]
pub(super) fn sources<const M: usize, const N: usize, B: Split, R: Merge>(
    backend: Choice,
    (first, second): (Source<'_, M>, Source<'_, N>),
    rest: B,
    mut operation: impl FnMut((Readable<'_, M>, Readable<'_, N>), B) -> R,
) -> R {
    source(backend, first, (second, rest), |first, (second, rest)| {
        source(backend, second, (first, rest), |second, (first, rest)| {
            operation((first, second), rest)
        })
    })
}

/// [`target_by`], at [`PIECE`].
#[inline]
pub(super) fn target<const N: usize, B: Split, R: Merge>(
    backend: Choice,
    target: WriteOnly<'_, N>,
    rest: B,
    operation: impl FnMut(Writable<'_, N>, B) -> R,
) -> R {
    target_by::<PIECE, N, B, R>(backend, target, rest, operation)
}

#[inline]
pub(super) fn target_by<const LEN: usize, const N: usize, B: Split, R: Merge>(
    backend: Choice,
    target: WriteOnly<'_, N>,
    rest: B,
    mut operation: impl FnMut(Writable<'_, N>, B) -> R,
) -> R {
    #[inline(never)]
    fn in_pieces<const LEN: usize, const N: usize, B: Split, R: Merge>(
        backend: Choice,
        codes: Encoder<'_>,
        rest: B,
        mut operation: impl FnMut(Writable<'_, N>, B) -> R,
    ) -> R {
        let mut room = Room::<N, LEN>::new();
        pieces((codes, rest), codes.len(), LEN)
            .map(|((codes, rest), _)| codes.write(backend, room.floats(), |to| operation(to, rest)))
            .fold(R::NOTHING, R::merge)
    }
    match target.0 {
        Sink::Floats(floats) => operation(floats, rest),
        Sink::Encoded(codes) => in_pieces::<LEN, N, B, R>(backend, codes, rest, operation),
    }
}

#[inline]
pub(super) fn pair<const I: usize, const O: usize, B: Split, R: Merge>(
    backend: Choice,
    pair: Pair<'_, I, O>,
    rest: B,
    mut operation: impl FnMut(&mut Pass<'_, I, O>, B) -> R,
) -> R {
    #[inline(never)]
    fn in_pieces<const I: usize, const O: usize, B: Split, R: Merge>(
        backend: Choice,
        pair: Pair<'_, I, O>,
        rest: B,
        operation: &mut dyn FnMut(&mut Pass<'_, I, O>, B) -> R,
    ) -> R {
        target(backend, pair.target, (pair.source, rest), |target, (from, rest)| {
            source(backend, from, (target, rest), |source, (target, rest)| {
                operation(&mut Pass { source, target }, rest)
            })
        })
    }
    match (pair.source.in_memory(), pair.target.0) {
        (Some(source), Sink::Floats(target)) => operation(&mut Pass { source, target }, rest),
        (_, sink) => {
            let pair = Pair { source: pair.source, target: WriteOnly(sink) };
            in_pieces(backend, pair, rest, &mut { operation })
        }
    }
}
