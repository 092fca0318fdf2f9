//! Linear blend skinning.

use super::palette::Room;
use super::threads::Work;
use super::{Kernel, resolve};
use crate::backend::Choice;
use crate::buffer::split::Split;
use crate::buffer::{Pair, Pass, Weighted, as_mat4s};
use crate::{Error, Influences, Mat4, Matrix, Source, WriteOnly};

/// Fewer vertices than this gain less from an aligned palette than its copy costs.
const ALIGNED_FROM: usize = 512;

impl Kernel {
    /// Transforms each point by the weighted sum of its four joints' matrices in `palette`. For a mesh
    /// that is posed every frame, see `Skin`: it takes any rig, and is twice as fast on real ones.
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
        let points = Pair::new(source.into(), target.into())?;
        self.run_skin_points(as_mat4s(palette), influences, points)
    }

    fn run_skin_points(
        &self,
        palette: &[Mat4],
        influences: &Influences<'_>,
        points: Pair<'_, 3, 3>,
    ) -> Result<(), Error> {
        self.run_skin(
            palette,
            influences,
            (points, ()),
            |backend, palette, weighted, points, ()| backend.skin_points(palette, weighted, points),
        )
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
        let points = Pair { source: points.into(), target: point_target.into() };
        let normals = Pair { source: normals.into(), target: normal_target.into() };
        let len = points.source.len();
        Error::check_length("normals", len, normals.source.len())?;
        Error::check_length("point_target", len, points.target.len())?;
        Error::check_length("normal_target", len, normals.target.len())?;
        self.run_skin_both(as_mat4s(palette), influences, points, normals)
    }

    fn run_skin_both(
        &self,
        palette: &[Mat4],
        influences: &Influences<'_>,
        points: Pair<'_, 3, 3>,
        normals: Pair<'_, 3, 3>,
    ) -> Result<(), Error> {
        self.run_skin(
            palette,
            influences,
            (points, normals),
            |backend, palette, weighted, points, normals| {
                let rest = ((weighted.joints, weighted.weights), points.lend());
                resolve::pair(backend, normals, rest, |normals, ((joints, weights), mut points)| {
                    let weighted = Weighted { joints, weights, ..weighted };
                    backend.skin_points_and_normals(palette, weighted, &mut points, normals)
                })
            },
        )
    }

    fn run_skin<B: Split>(
        &self,
        palette: &[Mat4],
        influences: &Influences<'_>,
        buffers: (Pair<'_, 3, 3>, B),
        operation: impl Fn(Choice, &[Mat4], Weighted<'_>, &mut Pass<'_, 3, 3>, B) + Sync,
    ) -> Result<(), Error> {
        Error::check_length("influences", buffers.0.source.len(), influences.len())?;
        influences.check_palette(palette.len())?;
        let Influences { joints, weights, highest_joint } = *influences;
        let (mut room, used) =
            (Room::new(), &palette[..palette.len().min(usize::from(highest_joint) + 1)]);
        let pays = joints.len() >= ALIGNED_FROM && Room::improves(used);
        let copy = pays.then(|| room.copy(*self, used.into()));
        let palette = copy.flatten().unwrap_or(palette);
        let (work, batch) = (Work::matrices(joints.len()), (weights, (joints, buffers)));
        self.run(work, batch, |backend, (weights, rest)| {
            resolve::source(backend, weights, rest, |weights, (joints, (points, rest))| {
                let rest = ((joints, weights), rest);
                resolve::pair(backend, points, rest, |points, ((joints, weights), rest)| {
                    let weighted = Weighted { joints, weights, highest_joint };
                    operation(backend, palette, weighted, points, rest)
                })
            })
        });
        Ok(())
    }
}
