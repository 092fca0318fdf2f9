//! Which vertices go with which matrix, and how to cut that anywhere, whatever the sizes of the meshes.

use crate::run::{AnyBackend, ROOM, Resolve, Split, fitting};
use crate::view::{CellPass, FloatPass, InMemory, Pass, Readable};
use crate::{Mat4, Matrices, Source};

/// How many matrices are made at a time, if they have to be made.
const MATRICES: usize = 64;

/// How many vertices are made at a time, beside those, if they have to be made.
const VERTEX_BYTES: usize = ROOM - MATRICES * size_of::<Mat4>();

/// The vertices under one matrix.
#[derive(Clone, Copy)]
pub(crate) struct Mesh {
    pub(crate) matrix: usize,
    /// Where they start in the source, and in the target.
    pub(crate) from: usize,
    pub(crate) to: usize,
    pub(crate) len: usize,
}

impl Mesh {
    /// Its part of each side. Panics if a side lacks it.
    #[inline]
    pub(crate) fn of<'a, const I: usize, const O: usize>(
        self,
        pass: &'a FloatPass<'_, I, O>,
    ) -> FloatPass<'a, I, O> {
        let Self { from, to, len, .. } = self;
        Pass {
            source: pass.source.part(from..from + len),
            target: pass.target.lend().part(to..to + len).streamed_if_large(),
        }
    }

    /// The same for whole vertices.
    #[inline(always)]
    pub(crate) fn of_vertices<'a>(self, pass: &'a CellPass<'_>) -> CellPass<'a> {
        let Self { from, to, len, .. } = self;
        Pass {
            source: pass.source.part(from..from + len),
            target: pass.target.lend().part(to..to + len),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Counts<'a> {
    /// Every matrix takes the whole source, of this length.
    Instances(usize),
    /// Each matrix takes the next so many.
    Runs(&'a [u32]),
}

impl Counts<'_> {
    #[inline(always)]
    pub(crate) fn at(self, matrix: usize) -> usize {
        match self {
            Self::Instances(len) => len,
            Self::Runs(counts) => counts[matrix] as usize,
        }
    }
}

/// The next `len` vertices of a target, which may start and end in the middle of a mesh.
#[derive(Clone, Copy)]
pub(crate) struct Meshes<'a, M> {
    /// From the first mesh on, to at least the last. `counts` starts there too.
    pub(crate) matrices: M,
    pub(crate) counts: Counts<'a>,
    /// Where the vertices start in the source.
    pub(crate) from: usize,
    /// How many vertices of the first mesh are left out.
    skip: usize,
    len: usize,
    /// Whether it has not been cut.
    is_whole: bool,
}

/// What a back end gets: a whole mesh for each matrix, which together fill a target in order.
pub(crate) type PlainMeshes<'a> = Meshes<'a, InMemory<'a>>;

impl<'a> PlainMeshes<'a> {
    /// The same, with other counts and from the start of the source.
    #[cfg(any_simd)]
    #[inline(always)]
    pub(crate) fn with_counts(&self, counts: Counts<'a>) -> Self {
        Self { counts, from: 0, ..*self }
    }

    #[inline(always)]
    pub(crate) fn iter(&self) -> impl Iterator<Item = Mesh> + use<'a> {
        self.iter_from(self.start(), self.matrices.len())
    }

    /// How many vertices they make in all.
    #[cfg(any_simd)]
    #[inline(always)]
    pub(crate) fn vertices(&self) -> usize {
        self.len
    }

    /// Where the first mesh starts, with no vertices.
    #[inline(always)]
    pub(crate) fn start(&self) -> Mesh {
        Mesh { matrix: 0, from: self.from, to: 0, len: 0 }
    }

    /// From the mesh that starts there, and short of matrix `end`.
    #[inline(always)]
    pub(crate) fn iter_from(
        &self,
        start: Mesh,
        end: usize,
    ) -> impl Iterator<Item = Mesh> + use<'a> {
        let (counts, Mesh { mut from, mut to, .. }) = (self.counts, start);
        (start.matrix..end).map(
            #[inline(always)]
            move |matrix| {
                let mesh = Mesh { matrix, from, to, len: counts.at(matrix) };
                to += mesh.len;
                if let Counts::Runs(_) = counts {
                    from += mesh.len;
                }
                mesh
            },
        )
    }

    /// As many meshes at a time as have at `most` so many vertices, or else one, with their part of
    /// each side.
    pub(crate) fn groups<'p>(
        self,
        pass: &'p CellPass<'_>,
        most: usize,
    ) -> impl Iterator<Item = (Self, CellPass<'p>)> {
        let (mut first, mut from, mut to) = (0, self.from, 0);
        core::iter::from_fn(move || {
            let left = self.matrices.len().checked_sub(first).filter(|&left| left > 0)?;
            let (meshes, counts, len, read) = match self.counts {
                Counts::Instances(len) => {
                    let meshes = (most / len.max(1)).clamp(1, left);
                    (meshes, self.counts, meshes * len, len)
                }
                Counts::Runs(counts) => {
                    let counts = &counts[first..][..left];
                    let (mut meshes, mut len) = (1, counts[0] as usize);
                    while meshes < left && len + counts[meshes] as usize <= most {
                        (meshes, len) = (meshes + 1, len + counts[meshes] as usize);
                    }
                    (meshes, Counts::Runs(counts), len, len)
                }
            };
            let matrices = self.matrices.part(first..first + meshes);
            let part = Pass {
                source: pass.source.part(from..from + read),
                target: pass.target.lend().part(to..to + len),
            };
            (first, to) = (first + meshes, to + len);
            from += if let Counts::Runs(_) = counts { len } else { 0 };
            Some((Self { matrices, counts, from: 0, len, ..self }, part))
        })
    }

    /// Runs an operation of a single matrix on each mesh.
    #[inline]
    pub(super) fn for_each_mesh<const I: usize, const O: usize>(
        &self,
        pass: &FloatPass<'_, I, O>,
        operation: impl Fn(&Mat4, &FloatPass<'_, I, O>),
    ) {
        for mesh in self.iter().filter(|mesh| mesh.len > 0) {
            operation(&self.matrix::<I>(mesh), &mesh.of(pass));
        }
    }

    /// The matrix of a mesh, as a call on `I` floats takes it.
    #[inline]
    pub(super) fn matrix<const I: usize>(&self, mesh: Mesh) -> Mat4 {
        let matrix = self.matrices.at(mesh.matrix);
        if I == 2 { self.matrices.layout().for_2d(matrix) } else { matrix }
    }
}

impl<'a> Meshes<'a, Matrices<'a>> {
    /// `len` is the sum of the counts, of which there is one for each matrix.
    pub(super) fn all(matrices: Matrices<'a>, counts: Counts<'a>, len: usize) -> Self {
        Self { matrices, counts, from: 0, skip: 0, len, is_whole: true }
    }

    /// The same as a back end takes them, if they need neither making nor cutting.
    #[inline(always)]
    pub(super) fn whole(&self) -> Option<PlainMeshes<'_>> {
        let matrices = self.matrices.in_memory().filter(|_| self.is_whole)?;
        Some(self.plain(matrices, self.counts, self.len))
    }

    /// Hands `operation` plain meshes, the floats that they read of `source`, and their share of
    /// `target`.
    #[inline(always)]
    pub(super) fn resolve<const N: usize, T: Split>(
        self,
        backend: AnyBackend,
        source: &Source<'_, N>,
        target: T,
        operation: impl Fn(&PlainMeshes<'_>, Readable<'_, N>, T),
    ) {
        match source.plain() {
            Some(source) => self.with_plain_matrices(
                target,
                #[inline(always)]
                move |meshes, target| operation(meshes, source, target),
            ),
            None => self.decoding(backend, source, target, &operation),
        }
    }

    /// [`resolve`](Self::resolve) without a source.
    #[inline(always)]
    pub(crate) fn with_plain_matrices<T: Split>(
        self,
        target: T,
        operation: impl Fn(&PlainMeshes<'_>, T),
    ) {
        match self.whole() {
            // There may be any number of instances of nothing.
            _ if self.len == 0 => {}
            Some(meshes) => operation(&meshes, target),
            None => self.in_pieces(target, &operation),
        }
    }

    #[inline(never)]
    fn decoding<const N: usize, T: Split>(
        mut self,
        backend: AnyBackend,
        source: &Source<'_, N>,
        mut target: T,
        operation: &dyn Fn(&PlainMeshes<'_>, Readable<'_, N>, T),
    ) {
        let (mut room, most) =
            (room!(VERTEX_BYTES), fitting(VERTEX_BYTES, source.bytes_to_resolve()));
        // A small source is decoded once, for all its instances.
        if source.len() <= most {
            let source = source.floats(backend, &mut room);
            return self
                .with_plain_matrices(target, |meshes, target| operation(meshes, source, target));
        }
        while self.len > 0 {
            let (len, mut room) = (most.min(self.len).min(source.len() - self.from), room.lend());
            let source = source.part(self.from..self.from + len).floats(backend, &mut room);
            let (piece, part);
            ((piece, part), (self, target)) = (self, target).split_at(len);
            Self { from: 0, ..piece }
                .with_plain_matrices(part, |meshes, target| operation(meshes, source, target));
        }
    }

    /// A mesh that is not whole comes alone.
    #[inline(never)]
    fn in_pieces<T: Split>(mut self, mut target: T, operation: &dyn Fn(&PlainMeshes<'_>, T)) {
        let mut room = room!(MATRICES * size_of::<Mat4>());
        while self.len > 0 {
            let (meshes, counts, len) = self.next_piece();
            let (matrices, part) =
                (self.matrices.split_at(meshes).0.made(&mut room.lend()), target.split_at(len));
            operation(&self.plain(matrices, counts, len), part.0);
            (self, target) = (self.split_at(len).1, part.1);
        }
    }

    #[inline]
    fn plain<'p>(&self, matrices: InMemory<'p>, counts: Counts<'p>, len: usize) -> PlainMeshes<'p> {
        Meshes { matrices, counts, from: self.from, skip: 0, len, is_whole: true }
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

impl<'a> Split for Meshes<'a, Matrices<'a>> {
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
