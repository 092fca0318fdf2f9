//! Cutting a call's buffers in two, for two threads or for room on the stack.

use super::matrix_view::MatrixView;
use super::view::{Layout, View};
use super::{InMemory, Influences, Items, Joints, Matrices, MatrixTarget, Pass, Source, WriteOnly};

/// One or more equally long buffers.
pub(crate) trait Split: Sized + Send {
    /// The elements before `mid`, and the rest. Panics if `mid` is past the end.
    fn split_at(self, mid: usize) -> (Self, Self);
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

impl<const N: usize> Split for Source<'_, N> {
    #[inline]
    fn split_at(self, mid: usize) -> (Self, Self) {
        let (head, tail) = self.view().split_at(mid);
        // SAFETY: each half is part of what was readable.
        unsafe { (Self::new(head), Self::new(tail)) }
    }
}

impl<const N: usize> Split for WriteOnly<'_, N> {
    fn split_at(self, mid: usize) -> (Self, Self) {
        let (head, tail) = self.view().split_at(mid);
        // SAFETY: the halves share no element, and the whole is consumed.
        unsafe { (Self::new(head, self.streaming), Self::new(tail, self.streaming)) }
    }
}

impl<const I: usize, const O: usize> Split for Pass<'_, I, O> {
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

impl Split for Influences<'_> {
    fn split_at(self, mid: usize) -> (Self, Self) {
        let (head, tail) = self.weights.split_at(mid);
        let joints = self.joints;
        let bytes = joints.bytes.get(mid * joints.stride..).unwrap_or_default();
        (
            Self { joints: Joints { len: mid, ..joints }, weights: head, ..self },
            Self { joints: Joints { bytes, len: tail.len(), ..joints }, weights: tail, ..self },
        )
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
    fn split_at(self, mid: usize) -> (Self, Self) {
        let (a, b) = (self.0.split_at(mid), self.1.split_at(mid));
        ((a.0, b.0), (a.1, b.1))
    }
}
