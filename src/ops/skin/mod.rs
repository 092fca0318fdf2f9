//! Linear blend skinning, straight from four joints and weights for each vertex.

mod influences;
mod scalar;
#[cfg(any_simd)]
pub(super) mod simd;

use influences::Weighted;

use crate::run::{AnyBackend, CacheLine, Plain, Resolve, Room, Work, apart, pieces};
use crate::view::{FloatPass, Pass, ViewPass, as_mat4s};
use crate::{Error, Kernel, Mat4, Matrices, Matrix, MatrixTarget, Source, WriteOnly};
pub use influences::{Influences, InfluencesIter};

dispatch! {
    fn skin_points(palette: &[Mat4], influences: Weighted<'_>, points: &FloatPass<'_, 3, 3>);
    fn skin_points_and_normals(
        palette: &[Mat4],
        influences: Weighted<'_>,
        points: &FloatPass<'_, 3, 3>,
        normals: &FloatPass<'_, 3, 3>,
    );
}

/// The most matrices of a palette that are copied to the stack.
pub(super) const COPIED_JOINTS: usize = 256;
/// How many matrices of an indexed or mapped palette are made at a time.
const MADE_JOINTS: usize = 128;

/// Fewer vertices than this gain less from an aligned palette than its copy costs.
const ALIGNED_FROM: usize = 512;

/// # Skinning without preparing
impl Kernel {
    /// Transforms each point by the weighted sum of its four joints' matrices in `palette`. The
    /// weights are used as they are, so a vertex without any goes to the origin.
    ///
    /// For a mesh that is posed every frame, use a `Skin`. That takes any rig, can normalise weights,
    /// leaves such a vertex where it is, and is twice as fast on real rigs.
    ///
    /// ```
    /// # use matlane::*;
    /// # let kernel = Kernel::detect();
    /// let palette = [Mat4::IDENTITY, Mat4::from_translation([4.0, 0.0, 0.0])];
    /// let influences = Influences::new(&[[0u8, 1, 0, 0]], &[[0.75, 0.25, 0.0, 0.0]])?;
    /// let mut posed = [[0.0; 3]];
    /// kernel.skin_points(&palette, &influences, &[[1.0, 1.0, 1.0]], &mut posed)?;
    /// assert_eq!(posed, [[2.0, 1.0, 1.0]]);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the lengths differ, or a joint lies past the palette, even one with a weight of zero.
    #[inline]
    pub fn skin_points<'s, 't, M: Matrix>(
        &self,
        palette: &[M],
        influences: &Influences<'_>,
        source: impl Into<Source<'s, 3>>,
        target: impl Into<WriteOnly<'t, 3>>,
    ) -> Result<(), Error> {
        let points = ViewPass::new(source.into(), target.into())?;
        influences.check(points.source.len(), palette.len())?;
        let palette = as_mat4s(palette);
        if short!(self, skin_points(self.backend, palette, influences, &points)) == Some(()) {
            return Ok(());
        }
        apart(move || {
            self.run_skin(palette, influences, points, |backend, palette, weighted, points| {
                backend.skin_points(palette, weighted, &points)
            })
        });
        Ok(())
    }

    /// [`skin_points`](Self::skin_points) with normals, which go through the same blended matrix as
    /// directions and are brought to unit length. As in a vertex shader, that is exact for joints
    /// that scale uniformly. To write both into one buffer, see [`WriteOnly::interleaved_pair`].
    ///
    /// # Errors
    ///
    /// If the lengths differ, or a joint lies past the palette, even one with a weight of zero.
    #[inline]
    pub fn skin_points_and_normals<'p, 'n, 'q, 'm, M: Matrix>(
        &self,
        palette: &[M],
        influences: &Influences<'_>,
        points: impl Into<Source<'p, 3>>,
        normals: impl Into<Source<'n, 3>>,
        point_target: impl Into<WriteOnly<'q, 3>>,
        normal_target: impl Into<WriteOnly<'m, 3>>,
    ) -> Result<(), Error> {
        let points = Pass { source: points.into(), target: point_target.into() };
        let normals = Pass { source: normals.into(), target: normal_target.into() };
        let len = points.source.len();
        Error::check_length("normals", len, normals.source.len())?;
        Error::check_length("point_target", len, points.target.len())?;
        Error::check_length("normal_target", len, normals.target.len())?;
        influences.check(len, palette.len())?;
        let palette = as_mat4s(palette);
        if short!(
            self,
            skin_points_and_normals(self.backend, palette, influences, &points, &normals)
        ) == Some(())
        {
            return Ok(());
        }
        self.run_skin(
            palette,
            influences,
            (points, normals),
            |backend, palette, weighted, (points, normals)| {
                backend.skin_points_and_normals(palette, weighted, &points, &normals)
            },
        );
        Ok(())
    }

    #[inline(never)]
    fn run_skin<V: for<'r> Resolve<'r>>(
        &self,
        palette: &[Mat4],
        influences: &Influences<'_>,
        passes: V,
        operation: impl Fn(AnyBackend, &[Mat4], Weighted<'_>, Plain<'_, V>) + Sync,
    ) {
        let Influences { joints, weights, highest_joint } = *influences;
        let used = &palette[..palette.len().min(usize::from(highest_joint) + 1)];
        let mut room = room!(COPIED_JOINTS * size_of::<Mat4>());
        let pays = joints.len() >= ALIGNED_FROM && used.len() <= COPIED_JOINTS && !is_aligned(used);
        let palette = if pays { self.aligned_copy(used.into(), &mut room) } else { palette };
        self.run(
            Work::matrices(joints.len()),
            (weights, passes),
            joints,
            |backend, (weights, passes), joints| {
                operation(backend, palette, Weighted { joints, weights, highest_joint }, passes)
            },
        );
    }

    /// Skinning is mostly loads from the palette, and one that straddles two cache lines costs two. In
    /// the copy, each matrix has a line of its own.
    pub(super) fn aligned_copy<'r>(
        &self,
        palette: Matrices<'_>,
        room: &mut Room<'r>,
    ) -> &'r [Mat4] {
        let copy = room.zeroed::<Mat4>(palette.len());
        // What has to be made first is made in the rest of this room: a second would be too much stack.
        let piece = if palette.in_memory().is_some() { COPIED_JOINTS } else { MADE_JOINTS };
        for ((palette, target), _) in
            pieces((palette, MatrixTarget::from(&mut *copy)), palette.len(), piece)
        {
            self.backend.convert(palette.made(&mut room.lend()), target);
        }
        copy
    }
}

pub(super) fn is_aligned(palette: &[Mat4]) -> bool {
    palette.as_ptr().cast::<CacheLine>().is_aligned()
}
