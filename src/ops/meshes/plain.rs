//! Which vertices go with which matrix.

use crate::Mat4;
use crate::run::Split;
use crate::view::{CellPass, FloatPass, InMemory, Pass};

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
    /// Where the first mesh starts, with no vertices.
    pub(crate) const START: Self = Self { matrix: 0, from: 0, to: 0, len: 0 };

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

/// What a back end gets: a whole mesh for each matrix, which together fill a target in order.
#[derive(Clone, Copy)]
pub(crate) struct PlainMeshes<'a> {
    pub(crate) matrices: InMemory<'a>,
    pub(crate) counts: Counts<'a>,
    /// How many vertices they make in all.
    #[cfg_attr(not(any_simd), expect(dead_code, reason = "the reference goes mesh by mesh"))]
    pub(crate) vertices: usize,
}

impl<'a> PlainMeshes<'a> {
    /// The same with other counts.
    #[cfg(any_simd)]
    #[inline(always)]
    pub(crate) fn with_counts(&self, counts: Counts<'a>) -> Self {
        Self { counts, ..*self }
    }

    #[inline(always)]
    pub(crate) fn iter(&self) -> impl Iterator<Item = Mesh> + use<'a> {
        self.iter_from(Mesh::START, self.matrices.len())
    }

    /// Whether neither they nor, on average, the vertices of one fill eight lanes.
    #[cfg(any_simd)]
    #[inline(always)]
    pub(crate) fn are_few_and_small(&self) -> bool {
        self.matrices.len() < 8 && self.vertices < 8 * self.matrices.len()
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
        let (mut first, mut from, mut to) = (0, 0, 0);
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
            Some((Self { matrices, counts, vertices: len }, part))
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
