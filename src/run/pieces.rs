//! The one way to cut a call into pieces: for threads, and for views that are made on the stack.

use core::ops::Range;

use super::{AnyBackend, Room};
use crate::merge::Merge;

/// The bytes of stack that the views of one call share. A piece then stays in the first cache.
pub(crate) const ROOM: usize = 12 * 1024;

/// Cutting at a multiple of this many elements keeps every buffer as aligned as it was.
pub(super) const ALIGNED: usize = 64;

/// One or more equally long buffers.
pub(crate) trait Split: Sized + Send {
    /// The elements before `mid`, and the rest. Panics if `mid` is past the end.
    fn split_at(self, mid: usize) -> (Self, Self);

    #[inline(always)]
    fn part(self, range: Range<usize>) -> Self {
        self.split_at(range.end).0.split_at(range.start).1
    }
}

/// The `len` elements of `batch` in pieces of at most `piece`, each with its length.
pub(crate) fn pieces<B: Split>(
    batch: B,
    mut len: usize,
    piece: usize,
) -> impl Iterator<Item = (B, usize)> {
    let mut rest = Some(batch);
    core::iter::from_fn(move || {
        let (batch, taken) = (rest.take()?, piece.min(len));
        let (head, tail) = batch.split_at(taken);
        len -= taken;
        rest = (len > 0).then_some(tail);
        Some((head, taken))
    })
}

/// One or more of the caller's views, which a back end may not be able to use where they lie: they
/// may be encoded, indexed or made by a function.
///
/// The second parameter is never given. It lets `for<'r>` range over just the lifetimes that `Self`
/// outlives.
pub(crate) trait Resolve<'r, Outlives = &'r Self>: Split {
    /// The same elements as plain floats.
    type Plain: Split;

    fn len(&self) -> usize;

    /// The elements, if they are plain floats already.
    fn in_memory(&'r self) -> Option<Self::Plain>;

    /// The bytes of room that [`resolve`](Self::resolve) takes for each element.
    fn bytes_to_resolve(&self) -> usize;

    /// Hands `then` the plain elements and the rest of the room. An input is made before that, and
    /// an output is encoded after it.
    fn resolve<R>(
        &'r self,
        backend: AnyBackend,
        room: Room<'r>,
        then: impl FnOnce(Self::Plain, Room<'r>) -> R,
    ) -> R;
}

pub(crate) type Plain<'r, V> = <V as Resolve<'r>>::Plain;

/// How many elements of so many `bytes` go into a piece that has so much `room`.
#[inline]
pub(crate) fn fitting(room: usize, bytes: usize) -> usize {
    room / ALIGNED / bytes.max(1) * ALIGNED
}

/// Runs `operation` on `views` where they lie, or else [`in_pieces`].
#[inline(always)]
pub(crate) fn resolved<V: for<'r> Resolve<'r>, B: Split, R: Merge>(
    backend: AnyBackend,
    views: V,
    others: B,
    mut operation: impl FnMut(Plain<'_, V>, B) -> R,
) -> R {
    if let Some(plain) = views.in_memory() {
        return operation(plain, others);
    }
    in_pieces(backend, views, others, operation)
}

/// Runs `operation` on as much of `views` at a time as fits on the stack, and on as much of the
/// `others`. It is not inlined, so that only the calls that need the room pay for it.
#[inline(never)]
pub(crate) fn in_pieces<V: for<'r> Resolve<'r>, B: Split, R: Merge>(
    backend: AnyBackend,
    views: V,
    others: B,
    mut operation: impl FnMut(Plain<'_, V>, B) -> R,
) -> R {
    took!("in pieces");
    let mut room = room!(ROOM);
    let (len, piece) = (views.len(), fitting(ROOM, views.bytes_to_resolve()));
    // Views are large, so a short call would spend most of its time on cutting and moving them.
    if len <= piece {
        return views.resolve(backend, room, |plain, _| operation(plain, others));
    }
    let mut result = R::NOTHING;
    for ((views, others), _) in pieces((views, others), len, piece) {
        result =
            result.merge(views.resolve(backend, room.lend(), |plain, _| operation(plain, others)));
    }
    result
}

/// Runs the rarer arm of a call in a frame of its own, on copies of what it needs. The commoner arm
/// can then keep the originals in registers.
#[inline(never)]
pub(crate) fn apart<R>(arm: impl FnOnce() -> R) -> R {
    arm()
}

impl<T: Split> Split for Option<T> {
    fn split_at(self, mid: usize) -> (Self, Self) {
        self.map(|buffer| buffer.split_at(mid)).unzip()
    }
}

impl Split for () {
    fn split_at(self, _: usize) -> (Self, Self) {
        ((), ())
    }
}

impl<T: Sync> Split for &[T] {
    fn split_at(self, mid: usize) -> (Self, Self) {
        <[T]>::split_at(self, mid)
    }
}

impl<T: Send> Split for &mut [T] {
    fn split_at(self, mid: usize) -> (Self, Self) {
        self.split_at_mut(mid)
    }
}

impl<A: Split, B: Split> Split for (A, B) {
    #[inline]
    fn split_at(self, mid: usize) -> (Self, Self) {
        let (a, b) = (self.0.split_at(mid), self.1.split_at(mid));
        ((a.0, b.0), (a.1, b.1))
    }
}

impl<'r, A: Resolve<'r>, B: Resolve<'r>> Resolve<'r> for (A, B) {
    type Plain = (A::Plain, B::Plain);

    #[inline]
    fn len(&self) -> usize {
        self.0.len()
    }

    #[inline(always)]
    fn in_memory(&'r self) -> Option<Self::Plain> {
        Some((self.0.in_memory()?, self.1.in_memory()?))
    }

    #[inline]
    fn bytes_to_resolve(&self) -> usize {
        self.0.bytes_to_resolve() + self.1.bytes_to_resolve()
    }

    #[inline]
    fn resolve<R>(
        &'r self,
        backend: AnyBackend,
        room: Room<'r>,
        then: impl FnOnce(Self::Plain, Room<'r>) -> R,
    ) -> R {
        self.0.resolve(backend, room, |a, room| {
            self.1.resolve(backend, room, |b, room| then((a, b), room))
        })
    }
}
