//! Cutting a call's buffers in two, for two threads or for room on the stack.

use core::ops::Range;

use super::matrix_view::MatrixView;
use super::view::{Layout, View};
use super::{InMemory, Items, Joints, Matrices, MatrixTarget, Pair, Pass, Readable, Writable};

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

impl Split for MatrixView {
    fn split_at(self, mid: usize) -> (Self, Self) {
        assert!(mid <= self.len);
        (Self { len: mid, ..self }, Self { first: self.address(mid), len: self.len - mid, ..self })
    }
}

impl Split for Matrices<'_> {
    fn split_at(self, mid: usize) -> (Self, Self) {
        let (mut head, mut tail) = (self, self);
        (head.view, tail.view) = self.view.split_at(mid);
        (head, tail)
    }
}

impl Split for InMemory<'_> {
    fn split_at(self, mid: usize) -> (Self, Self) {
        let (head, tail) = self.view().split_at(mid);
        // SAFETY: each half is part of what was readable.
        unsafe { (Self::new(head), Self::new(tail)) }
    }
}

impl Split for MatrixTarget<'_> {
    fn split_at(self, mid: usize) -> (Self, Self) {
        let (head, tail) = self.view.split_at(mid);
        (Self::of(head), Self::of(tail))
    }
}

impl<const N: usize> Split for View<N> {
    #[inline]
    fn split_at(self, mid: usize) -> (Self, Self) {
        assert!(mid <= self.len);
        let layout = match self.layout {
            Layout::Packed(first, stride) => Layout::Packed(first.wrapping_add(mid * N), stride),
            Layout::Padded(first, stride) => Layout::Padded(first.wrapping_add(mid * 4), stride),
            Layout::Strided(first, stride) => {
                Layout::Strided(first.wrapping_byte_add(mid.wrapping_mul(stride)), stride)
            }
            Layout::Planar(planes) => Layout::Planar(planes.map(|plane| plane.wrapping_add(mid))),
        };
        (Self { len: mid, ..self }, Self { layout, len: self.len - mid })
    }
}

impl<const N: usize> Split for Readable<'_, N> {
    #[inline]
    fn split_at(self, mid: usize) -> (Self, Self) {
        let (head, tail) = self.view().split_at(mid);
        // SAFETY: each half is part of what was readable.
        unsafe { (Self::new(head), Self::new(tail)) }
    }
}

impl<const N: usize> Split for Writable<'_, N> {
    #[inline]
    fn split_at(self, mid: usize) -> (Self, Self) {
        let (head, tail) = self.view().split_at(mid);
        // A short piece does not have its stores aligned, which streaming needs.
        let head_streams = self.streaming && mid >= 8192;
        // SAFETY: the halves share no element, and the whole is consumed.
        unsafe { (Self::new(head, head_streams), Self::new(tail, self.streaming)) }
    }
}

impl<const I: usize, const O: usize> Split for Pair<'_, I, O> {
    #[inline]
    fn split_at(self, mid: usize) -> (Self, Self) {
        let (head, tail) = (self.source, self.target).split_at(mid);
        (Self { source: head.0, target: head.1 }, Self { source: tail.0, target: tail.1 })
    }
}

impl<const I: usize, const O: usize> Split for Pass<'_, I, O> {
    #[inline]
    fn split_at(self, mid: usize) -> (Self, Self) {
        let (head, tail) = (self.source, self.target).split_at(mid);
        (Self { source: head.0, target: head.1 }, Self { source: tail.0, target: tail.1 })
    }
}

impl<T: Send + Sync> Split for Items<'_, T> {
    fn split_at(self, mid: usize) -> (Self, Self) {
        match self {
            Self::Apart(input, output) => {
                let (head, tail) = (input, output).split_at(mid);
                (Self::Apart(head.0, head.1), Self::Apart(tail.0, tail.1))
            }
            Self::InPlace(items) => {
                let (head, tail) = items.split_at_mut(mid);
                (Self::InPlace(head), Self::InPlace(tail))
            }
        }
    }
}

impl Split for Joints<'_> {
    fn split_at(self, mid: usize) -> (Self, Self) {
        assert!(mid <= self.len);
        let bytes = self.bytes.get(mid * self.stride..).unwrap_or_default();
        (Self { len: mid, ..self }, Self { bytes, len: self.len - mid, ..self })
    }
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
