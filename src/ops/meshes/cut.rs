//! Cutting a batch anywhere, whatever the sizes of its meshes.

use super::{Counts, PlainMeshes};
use crate::run::{AnyBackend, ROOM, Resolve, Split, apart, fitting};
use crate::view::{Pass, Readable};
use crate::{Mat4, Matrices, Source};

/// How many matrices are made at a time, if they have to be made.
const MATRICES: usize = 64;

/// How many vertices are made at a time, beside those, if they have to be made.
const VERTEX_BYTES: usize = ROOM - MATRICES * size_of::<Mat4>();

type Operation<'a, const N: usize, T> = &'a dyn Fn(&PlainMeshes<'_>, &Pass<Readable<'_, N>, T>);

/// The next `len` vertices of a target, which may start and end in the middle of a mesh.
#[derive(Clone, Copy)]
pub(crate) struct Meshes<'a> {
    /// From the first mesh on, to at least the last. `counts` starts there too.
    matrices: Matrices<'a>,
    counts: Counts<'a>,
    /// Where the vertices start in the source.
    from: usize,
    /// How many vertices of the first mesh are left out.
    skip: usize,
    len: usize,
    /// Whether it has not been cut.
    is_whole: bool,
}

impl<'a> Meshes<'a> {
    /// `len` is the sum of the counts, of which there is one for each matrix.
    #[inline]
    pub(super) fn all(matrices: Matrices<'a>, counts: Counts<'a>, len: usize) -> Self {
        Self { matrices, counts, from: 0, skip: 0, len, is_whole: true }
    }

    /// The same as a back end takes them, if they need neither making nor cutting.
    #[inline(always)]
    pub(super) fn whole(&self) -> Option<PlainMeshes<'_>> {
        let matrices = self.matrices.in_memory().filter(|_| self.is_whole)?;
        Some(PlainMeshes { matrices, counts: self.counts, vertices: self.len })
    }

    /// Hands `operation` plain meshes, the floats that they read of `source`, and their share of
    /// `target`.
    #[inline(always)]
    pub(super) fn resolve<const N: usize, T: Split>(
        self,
        backend: AnyBackend,
        source: Source<'_, N>,
        target: T,
        operation: impl Fn(&PlainMeshes<'_>, &Pass<Readable<'_, N>, T>),
    ) {
        match source.plain() {
            Some(source) => self.with_plain_matrices(Pass { source, target }, operation),
            None => apart(move || self.decoding(backend, &source, target, &operation)),
        }
    }

    /// [`resolve`](Self::resolve) for a source that is plain already.
    #[inline(always)]
    pub(crate) fn with_plain_matrices<S: Split + Copy, T: Split>(
        self,
        Pass { source, target }: Pass<S, T>,
        operation: impl Fn(&PlainMeshes<'_>, &Pass<S, T>),
    ) {
        match self.whole() {
            // There may be any number of instances of nothing.
            _ if self.len == 0 => {}
            Some(meshes) => operation(&meshes, &Pass { source, target }),
            None => apart(move || self.in_pieces(source, target, &operation)),
        }
    }

    #[inline(never)]
    fn decoding<const N: usize, T: Split>(
        mut self,
        backend: AnyBackend,
        source: &Source<'_, N>,
        mut target: T,
        operation: Operation<'_, N, T>,
    ) {
        let (mut room, most) =
            (room!(VERTEX_BYTES), fitting(VERTEX_BYTES, source.bytes_to_resolve()));
        // A small source is decoded once, for all its instances.
        if source.len() <= most {
            let source = source.floats(backend, &mut room);
            return self.with_plain_matrices(Pass { source, target }, operation);
        }
        while self.len > 0 {
            let (len, mut room) = (most.min(self.len).min(source.len() - self.from), room.lend());
            let source = source.part(self.from..self.from + len).floats(backend, &mut room);
            let (piece, part);
            ((piece, part), (self, target)) = (self, target).split_at(len);
            Self { from: 0, ..piece }.with_plain_matrices(Pass { source, target: part }, operation);
        }
    }

    /// A mesh that is not whole comes alone.
    #[inline(never)]
    fn in_pieces<S: Split + Copy, T: Split>(
        mut self,
        source: S,
        mut target: T,
        operation: &dyn Fn(&PlainMeshes<'_>, &Pass<S, T>),
    ) {
        let mut room = room!(MATRICES * size_of::<Mat4>());
        while self.len > 0 {
            let (meshes, counts, vertices) = self.next_piece();
            let (matrices, part) = (
                self.matrices.split_at(meshes).0.made(&mut room.lend()),
                target.split_at(vertices),
            );
            let pass = Pass { source: source.split_at(self.from).1, target: part.0 };
            operation(&PlainMeshes { matrices, counts, vertices }, &pass);
            (self, target) = (self.split_at(vertices).1, part.1);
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

impl<'a> Split for Meshes<'a> {
    fn split_at(self, mid: usize) -> (Self, Self) {
        assert!(mid <= self.len);
        let (mut index, mut skip) = (0, self.skip + mid);
        let (counts, from) = match self.counts {
            Counts::Instances(len) => {
                (index, skip) =
                    (skip.checked_div(len).unwrap_or(0), skip.checked_rem(len).unwrap_or(0));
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
        let head = Self { len: mid, is_whole: self.is_whole && mid == self.len, ..self };
        (head, Self { matrices, counts, from, skip, len: self.len - mid, is_whole: false })
    }
}
