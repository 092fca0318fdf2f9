//! Any stretch of a batch of meshes, so that threads can share it whatever the sizes of the meshes.

use core::mem::MaybeUninit;

use super::resolve::MATRICES;
use crate::backend::Choice;
use crate::buffer::coded::PIECE;
use crate::buffer::segments::Counts;
use crate::buffer::split::Split;
use crate::buffer::{Readable, Scratch, Segments};
use crate::{Matrices, Source};

/// The next `len` vertices of a target. They may start and end in the middle of a mesh.
#[derive(Clone, Copy)]
pub(super) struct Portion<'a> {
    /// From the first mesh on, to at least the last. `counts` starts there too.
    matrices: Matrices<'a>,
    counts: Counts<'a>,
    /// How many vertices of the first mesh are left out.
    skip: usize,
    /// Where it starts in the source.
    from: usize,
    len: usize,
}

impl<'a> Portion<'a> {
    /// `len` is the sum of the counts, of which there is one for each matrix.
    pub(super) fn all(matrices: Matrices<'a>, counts: Counts<'a>, len: usize) -> Self {
        Self { matrices, counts, skip: 0, from: 0, len }
    }

    /// Hands `operation` the meshes, with their matrices in memory and their share of `buffers`.
    /// A mesh that is not whole comes alone.
    pub(super) fn run<B: Split>(
        mut self,
        mut buffers: B,
        total: usize,
        operation: impl Fn(Segments<'_>, &mut B),
    ) {
        if let (true, Some(matrices)) = (self.len == total, self.matrices.in_memory()) {
            return operation(Segments { matrices, counts: self.counts, from: 0 }, &mut buffers);
        }
        let mut room = [MaybeUninit::uninit(); MATRICES];
        while self.len > 0 {
            let (meshes, counts, len) = self.next_piece();
            let matrices = self.matrices.split_at(meshes).0.resolve(&mut room);
            let mut part;
            (part, buffers) = buffers.split_at(len);
            operation(Segments { matrices, counts, from: self.from }, &mut part);
            self = self.split_at(len).1;
        }
    }

    /// Hands `operation` portions that fill `target`, each with the floats that it reads of `source`.
    #[inline]
    pub(super) fn with_source<const N: usize, B: Split>(
        self,
        backend: Choice,
        source: &Source<'_, N>,
        target: B,
        operation: impl Fn(Portion<'_>, Readable<'_, N>, B),
    ) {
        match source.in_memory() {
            Some(floats) => operation(self, floats, target),
            None => self.decoding(backend, source, target, &operation),
        }
    }

    #[inline(never)]
    fn decoding<const N: usize, B: Split>(
        mut self,
        backend: Choice,
        source: &Source<'_, N>,
        mut target: B,
        operation: &dyn Fn(Portion<'_>, Readable<'_, N>, B),
    ) {
        let mut scratch = Scratch::<N, PIECE>::new();
        // A small source is decoded once, for all its instances.
        if source.len() <= PIECE {
            return operation(self, source.resolve(backend, 0..source.len(), &mut scratch), target);
        }
        while self.len > 0 {
            let len = PIECE.min(self.len).min(source.len() - self.from);
            let floats = source.resolve(backend, self.from..self.from + len, &mut scratch);
            let (portion, part);
            ((portion, part), (self, target)) = (self, target).split_at(len);
            operation(Self { from: 0, ..portion }, floats, part);
        }
    }

    /// How many meshes to take next, their counts, and the sum of those.
    fn next_piece(&self) -> (usize, Counts<'a>, usize) {
        let first = self.counts.at(0);
        if self.skip > 0 || first > self.len {
            let len = (first - self.skip).min(self.len);
            return (1, Counts::Instances(len), len);
        }
        let (mut meshes, mut len) = (0, 0);
        while meshes < self.matrices.len().min(MATRICES) && self.counts.at(meshes) <= self.len - len
        {
            (meshes, len) = (meshes + 1, len + self.counts.at(meshes));
        }
        (meshes, self.counts, len)
    }
}

impl Split for Portion<'_> {
    fn split_at(self, mid: usize) -> (Self, Self) {
        assert!(mid <= self.len);
        let (mut index, mut skip) = (0, self.skip + mid);
        let (counts, from) = match self.counts {
            Counts::Instances(len) => {
                (index, skip) = (skip / len, skip % len);
                (self.counts, skip)
            }
            Counts::Runs(counts) => {
                // This passes empty runs too, so the tail starts with a vertex if it has one.
                while let Some(left) =
                    counts.get(index).and_then(|&len| skip.checked_sub(len as usize))
                {
                    (index, skip) = (index + 1, left);
                }
                (Counts::Runs(&counts[index..]), self.from + mid)
            }
        };
        let matrices = self.matrices.split_at(index).1;
        (Self { len: mid, ..self }, Self { matrices, counts, skip, from, len: self.len - mid })
    }
}
