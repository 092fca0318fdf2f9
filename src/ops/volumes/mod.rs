//! Bounding boxes and spheres. A sphere is four floats: its centre, then its radius.

mod clipped;
mod objects;
pub(super) mod scalar;
#[cfg(any_simd)]
pub(super) mod simd;

use crate::run::Work;
use crate::view::{CellPass, FloatPass, InMemory, Readable, ViewPass, as_mat4s};
use crate::{Aabb, Convention, Error, Kernel, Mat4, Matrix, Source, Target, ToMat4, WriteOnly};

/// Centres and half extents.
type CenteredBoxes<'a> = (Readable<'a, 3>, Readable<'a, 3>);

dispatch! {
    #[unfused]
    fn bounds(points: Readable<'_, 3>) -> Aabb;
    fn transformed_bounds(matrix: &Mat4, points: Readable<'_, 3>) -> Aabb;
    #[unfused]
    fn transform_boxes(matrix: &Mat4, boxes: &CellPass<'_>);
    #[unfused]
    fn transform_boxes_each(matrices: &[Mat4], boxes: &CellPass<'_>);
    #[unfused]
    fn project_boxes(mvp: &Mat4, boxes: &CellPass<'_>);
    #[unfused]
    fn project_boxes_clipped(mvp: &Mat4, convention: Convention, boxes: &CellPass<'_>);
    #[unfused_with_avx2]
    fn place_boxes(models: InMemory<'_>, boxes: CenteredBoxes<'_>, target: &mut [Aabb]);
    #[unfused]
    fn placed_bounds(models: InMemory<'_>, boxes: CenteredBoxes<'_>) -> Aabb;
    #[unfused]
    fn try_bounds_of_one_box(models: InMemory<'_>, center: &[f32; 3], half: &[f32; 3]) -> Aabb;
    #[unfused]
    fn transform_spheres(matrix: &Mat4, pass: &FloatPass<'_, 4, 4>);
    #[unfused]
    fn transform_spheres_each(matrices: &[Mat4], pass: &FloatPass<'_, 4, 4>);
}

/// # Bounding volumes
impl Kernel {
    /// The smallest box around the points. NaN coordinates are skipped, and no points give
    /// [`Aabb::EMPTY`].
    #[inline]
    pub fn bounds<'s>(&self, source: impl Into<Source<'s, 3>>) -> Aabb {
        let source = source.into();
        if let Some(bounds) = short_unfused!(self, bounds(&source)) {
            return bounds;
        }
        self.run(Work::vertices(source.len()), source, (), |backend, source, ()| {
            backend.bounds(source)
        })
    }

    /// The [`bounds`](Self::bounds) of what [`transform_points`](Self::transform_points) would
    /// give, without storing that.
    #[inline]
    pub fn transformed_bounds<'s>(
        &self,
        matrix: &impl ToMat4,
        source: impl Into<Source<'s, 3>>,
    ) -> Aabb {
        let (matrix, source) = (&*matrix.lend_mat4(), source.into());
        if let Some(bounds) = short!(self, transformed_bounds(matrix, &source)) {
            return bounds;
        }
        self.run(Work::vertices(source.len()), source, (), |backend, source, ()| {
            backend.transformed_bounds(matrix, source)
        })
    }

    /// The box around each box under an affine `matrix`, grown by about a millionth so that it
    /// holds the shape despite rounding. An empty box stays empty, and an axis that overflows or
    /// meets NaN becomes infinite.
    ///
    /// ```
    /// # use matlane::*;
    /// # let kernel = Kernel::detect();
    /// let mut moved = [Aabb::EMPTY];
    /// let unit = Aabb { min: [0.0; 3], max: [1.0; 3] };
    /// kernel.transform_boxes(&Mat4::from_uniform_scale(-2.0), &[unit], &mut moved)?;
    /// assert!(moved[0].contains([-2.0; 3]) && !moved[0].contains([-2.001; 3]));
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn transform_boxes(
        &self,
        matrix: &impl ToMat4,
        source: &[Aabb],
        target: &mut [Aabb],
    ) -> Result<(), Error> {
        self.run_boxes(&matrix.lend_mat4(), CellPass::of_slices(source, target)?);
        Ok(())
    }

    /// [`transform_boxes`](Self::transform_boxes) in place.
    #[inline]
    pub fn transform_boxes_in_place(&self, matrix: &impl ToMat4, target: &mut [Aabb]) {
        self.run_boxes(&matrix.lend_mat4(), CellPass::of_slice(target));
    }

    #[inline(always)]
    fn run_boxes(&self, matrix: &Mat4, boxes: CellPass<'_>) {
        if short_unfused!(self, transform_boxes(matrix, &boxes)) == Some(()) {
            return;
        }
        self.share(Work::vertices(boxes.source.len()), boxes, |backend, boxes| {
            backend.transform_boxes(matrix, &boxes)
        });
    }

    /// [`transform_boxes`](Self::transform_boxes) with a matrix for each box.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn transform_boxes_each<M: Matrix>(
        &self,
        matrices: &[M],
        source: &[Aabb],
        target: &mut [Aabb],
    ) -> Result<(), Error> {
        self.run_boxes_each(as_mat4s(matrices), CellPass::of_slices(source, target)?)
    }

    /// [`transform_boxes_each`](Self::transform_boxes_each) in place.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn transform_boxes_each_in_place<M: Matrix>(
        &self,
        matrices: &[M],
        target: &mut [Aabb],
    ) -> Result<(), Error> {
        self.run_boxes_each(as_mat4s(matrices), CellPass::of_slice(target))
    }

    #[inline(always)]
    fn run_boxes_each(&self, matrices: &[Mat4], boxes: CellPass<'_>) -> Result<(), Error> {
        Error::check_length("matrices", boxes.source.len(), matrices.len())?;
        if short_unfused!(self, transform_boxes_each(matrices, &boxes)) == Some(()) {
            return Ok(());
        }
        self.share(
            Work::matrices(matrices.len()),
            (matrices, boxes),
            |backend, (matrices, boxes)| backend.transform_boxes_each(matrices, &boxes),
        );
        Ok(())
    }

    /// The box in normalised device coordinates around each box, for occlusion culling, levels of
    /// detail and scissoring. It is not clipped, and is grown by what rounding could cost.
    ///
    /// A box that reaches the plane of the eye or behind it, overflows or meets NaN becomes
    /// [`Aabb::UNBOUNDED`]: [`project_boxes_clipped`](Self::project_boxes_clipped) bounds the first kind
    /// too. An empty box stays empty.
    ///
    /// ```
    /// # use matlane::*;
    /// # let kernel = Kernel::detect();
    /// let mvp = Mat4::perspective(90f32.to_radians(), 1.0, 1.0, 10.0, Convention::DIRECTX)?;
    /// let ahead = Aabb { min: [1.0, 1.0, -4.0], max: [2.0, 2.0, -2.0] };
    /// let around = Aabb { min: [-1.0; 3], max: [1.0; 3] };
    /// let mut on_screen = [Aabb::EMPTY; 2];
    /// kernel.project_boxes(&mvp, &[ahead, around], &mut on_screen)?;
    /// assert!((0.24999..=0.25).contains(&on_screen[0].min[0]));
    /// assert_eq!(on_screen[1], Aabb::UNBOUNDED);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn project_boxes(
        &self,
        mvp: &impl ToMat4,
        source: &[Aabb],
        target: &mut [Aabb],
    ) -> Result<(), Error> {
        self.run_project_boxes(&mvp.lend_mat4(), CellPass::of_slices(source, target)?);
        Ok(())
    }

    /// [`project_boxes`](Self::project_boxes) in place.
    #[inline]
    pub fn project_boxes_in_place(&self, mvp: &impl ToMat4, target: &mut [Aabb]) {
        self.run_project_boxes(&mvp.lend_mat4(), CellPass::of_slice(target));
    }

    #[inline(always)]
    fn run_project_boxes(&self, mvp: &Mat4, boxes: CellPass<'_>) {
        if short_unfused!(self, project_boxes(mvp, &boxes)) == Some(()) {
            return;
        }
        self.share(Work::matrices(boxes.source.len()), boxes, |backend, boxes| {
            backend.project_boxes(mvp, &boxes)
        });
    }

    /// [`project_boxes`](Self::project_boxes) of the part of each box that lies beyond the near plane, as
    /// the scissor of a light needs it. A box that is wholly beyond gets the same bits, and one that is
    /// wholly before it, or behind the eye, becomes [`Aabb::EMPTY`]. The other planes clip nothing.
    ///
    /// A box that overflows or meets NaN becomes [`Aabb::UNBOUNDED`]. So does one so large that its
    /// rounding reaches from the near plane to the eye.
    ///
    /// ```
    /// # use matlane::*;
    /// # let kernel = Kernel::detect();
    /// let mvp = Mat4::perspective(90f32.to_radians(), 1.0, 1.0, 10.0, Convention::DIRECTX)?;
    /// let across = Aabb { min: [1.0, -0.5, -4.0], max: [2.0, 0.5, 1.0] };
    /// let behind = Aabb { min: [1.0; 3], max: [2.0; 3] };
    /// let mut on_screen = [Aabb::UNBOUNDED; 2];
    /// kernel.project_boxes_clipped(&mvp, Convention::DIRECTX, &[across, behind], &mut on_screen)?;
    /// assert!((0.2499..=0.25).contains(&on_screen[0].min[0]) && (2.0..2.001).contains(&on_screen[0].max[0]));
    /// assert!(on_screen[1].is_empty());
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn project_boxes_clipped(
        &self,
        mvp: &impl ToMat4,
        convention: Convention,
        source: &[Aabb],
        target: &mut [Aabb],
    ) -> Result<(), Error> {
        self.run_clipped(&mvp.lend_mat4(), convention, CellPass::of_slices(source, target)?);
        Ok(())
    }

    /// [`project_boxes_clipped`](Self::project_boxes_clipped) in place.
    #[inline]
    pub fn project_boxes_clipped_in_place(
        &self,
        mvp: &impl ToMat4,
        convention: Convention,
        target: &mut [Aabb],
    ) {
        self.run_clipped(&mvp.lend_mat4(), convention, CellPass::of_slice(target));
    }

    #[inline(always)]
    fn run_clipped(&self, mvp: &Mat4, convention: Convention, boxes: CellPass<'_>) {
        if short_unfused!(self, project_boxes_clipped(mvp, convention, &boxes)) == Some(()) {
            return;
        }
        self.share(Work::matrices(boxes.source.len()), boxes, |backend, boxes| {
            backend.project_boxes_clipped(mvp, convention, &boxes)
        });
    }

    /// A sphere (x, y, z, radius) around each sphere under an affine `matrix`, mirrors and shear
    /// included. Without shear it is the smallest one, grown by about a millionth. The sign of a
    /// radius is ignored.
    ///
    /// ```
    /// # use matlane::*;
    /// # let kernel = Kernel::detect();
    /// let mut moved = [[0.0; 4]];
    /// kernel.transform_spheres(&Mat4::from_uniform_scale(-13.0), &[[0.0, 0.0, 0.0, 1.0]], &mut moved)?;
    /// assert!((13.0..13.0001).contains(&moved[0][3]));
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn transform_spheres<'s, 't>(
        &self,
        matrix: &impl ToMat4,
        source: impl Into<Source<'s, 4>>,
        target: impl Into<WriteOnly<'t, 4>>,
    ) -> Result<(), Error> {
        self.run_spheres(&matrix.lend_mat4(), ViewPass::new(source.into(), target.into())?);
        Ok(())
    }

    /// [`transform_spheres`](Self::transform_spheres) in place.
    #[inline]
    pub fn transform_spheres_in_place<'t>(
        &self,
        matrix: &impl ToMat4,
        target: impl Into<Target<'t, 4>>,
    ) {
        self.run_spheres(&matrix.lend_mat4(), ViewPass::in_place(target.into()));
    }

    #[inline(always)]
    fn run_spheres(&self, matrix: &Mat4, pass: ViewPass<'_, 4, 4>) {
        map!(self.transform_spheres(matrix), pass);
    }

    /// [`transform_spheres`](Self::transform_spheres) with a matrix for each sphere.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn transform_spheres_each<'s, 't, M: Matrix>(
        &self,
        matrices: &[M],
        source: impl Into<Source<'s, 4>>,
        target: impl Into<WriteOnly<'t, 4>>,
    ) -> Result<(), Error> {
        self.run_spheres_each(as_mat4s(matrices), ViewPass::new(source.into(), target.into())?)
    }

    /// [`transform_spheres_each`](Self::transform_spheres_each) in place.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn transform_spheres_each_in_place<'t, M: Matrix>(
        &self,
        matrices: &[M],
        target: impl Into<Target<'t, 4>>,
    ) -> Result<(), Error> {
        self.run_spheres_each(as_mat4s(matrices), ViewPass::in_place(target.into()))
    }

    #[inline(always)]
    fn run_spheres_each(&self, matrices: &[Mat4], pass: ViewPass<'_, 4, 4>) -> Result<(), Error> {
        Error::check_length("matrices", pass.source.len(), matrices.len())?;
        if short_unfused!(self, transform_spheres_each(matrices, &pass)) == Some(()) {
            return Ok(());
        }
        self.run(Work::matrices(matrices.len()), pass, matrices, |backend, pass, matrices| {
            backend.transform_spheres_each(matrices, &pass)
        });
        Ok(())
    }
}
