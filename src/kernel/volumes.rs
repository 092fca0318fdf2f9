//! Bounding boxes and spheres. A sphere is four floats: its centre, then its radius.

use super::threads::Work;
use super::{Kernel, count, resolve};
use crate::buffer::{Items, Pair, as_mat4s};
use crate::{Aabb, AsMat4, Error, Frustum, Mat4, Matrix, Source, Target, WriteOnly};

impl Kernel {
    /// The smallest box around the points. NaN coordinates are skipped, and no points give
    /// [`Aabb::EMPTY`].
    #[inline]
    pub fn bounds<'s>(&self, source: impl Into<Source<'s, 3>>) -> Aabb {
        self.run_source(source.into(), (), |backend, source, ()| backend.bounds(source))
    }

    /// The [`bounds`](Self::bounds) of what [`transform_points`](Self::transform_points) would
    /// give, without storing that.
    #[inline]
    pub fn transformed_bounds<'s>(
        &self,
        matrix: &impl AsMat4,
        source: impl Into<Source<'s, 3>>,
    ) -> Aabb {
        let (matrix, source) = (matrix.as_mat4(), source.into());
        self.run_source(source, (), |backend, source, ()| {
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
        matrix: &impl AsMat4,
        source: &[Aabb],
        target: &mut [Aabb],
    ) -> Result<(), Error> {
        self.run_boxes(matrix.as_mat4(), Items::new(source, target)?);
        Ok(())
    }

    /// [`transform_boxes`](Self::transform_boxes) in place.
    #[inline]
    pub fn transform_boxes_in_place(&self, matrix: &impl AsMat4, target: &mut [Aabb]) {
        self.run_boxes(matrix.as_mat4(), Items::InPlace(target));
    }

    fn run_boxes(&self, matrix: &Mat4, boxes: Items<'_, Aabb>) {
        self.run(Work::vertices(boxes.len()), boxes, |backend, boxes| {
            backend.transform_boxes(matrix, boxes)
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
        self.run_boxes_each(as_mat4s(matrices), Items::new(source, target)?)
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
        self.run_boxes_each(as_mat4s(matrices), Items::InPlace(target))
    }

    fn run_boxes_each(&self, matrices: &[Mat4], boxes: Items<'_, Aabb>) -> Result<(), Error> {
        Error::check_length("matrices", boxes.len(), matrices.len())?;
        self.run(
            Work::matrices(matrices.len()),
            (matrices, boxes),
            |backend, (matrices, boxes)| backend.transform_boxes_each(matrices, boxes),
        );
        Ok(())
    }

    /// The box in normalised device coordinates around each box, for occlusion culling, levels of
    /// detail and scissoring. It is not clipped, and is grown by what rounding could cost.
    ///
    /// A box that reaches the plane of the eye or behind it, overflows or meets NaN becomes
    /// [`Aabb::UNBOUNDED`]. An empty box stays empty.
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
        mvp: &impl AsMat4,
        source: &[Aabb],
        target: &mut [Aabb],
    ) -> Result<(), Error> {
        self.run_project_boxes(mvp.as_mat4(), Items::new(source, target)?);
        Ok(())
    }

    /// [`project_boxes`](Self::project_boxes) in place.
    #[inline]
    pub fn project_boxes_in_place(&self, mvp: &impl AsMat4, target: &mut [Aabb]) {
        self.run_project_boxes(mvp.as_mat4(), Items::InPlace(target));
    }

    fn run_project_boxes(&self, mvp: &Mat4, boxes: Items<'_, Aabb>) {
        self.run(Work::matrices(boxes.len()), boxes, |backend, boxes| {
            backend.project_boxes(mvp, boxes)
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
        matrix: &impl AsMat4,
        source: impl Into<Source<'s, 4>>,
        target: impl Into<WriteOnly<'t, 4>>,
    ) -> Result<(), Error> {
        let matrix = matrix.as_mat4();
        self.run_pass(Pair::new(source.into(), target.into())?, |backend, pass| {
            backend.transform_spheres(matrix, pass)
        });
        Ok(())
    }

    /// [`transform_spheres`](Self::transform_spheres) in place.
    #[inline]
    pub fn transform_spheres_in_place<'t>(
        &self,
        matrix: &impl AsMat4,
        target: impl Into<Target<'t, 4>>,
    ) {
        let matrix = matrix.as_mat4();
        self.run_pass(Pair::in_place(target.into()), |backend, pass| {
            backend.transform_spheres(matrix, pass)
        });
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
        self.run_spheres_each(as_mat4s(matrices), Pair::new(source.into(), target.into())?)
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
        self.run_spheres_each(as_mat4s(matrices), Pair::in_place(target.into()))
    }

    fn run_spheres_each(&self, matrices: &[Mat4], pair: Pair<'_, 4, 4>) -> Result<(), Error> {
        Error::check_length("matrices", pair.source.len(), matrices.len())?;
        self.run(Work::matrices(matrices.len()), (matrices, pair), |backend, (matrices, pair)| {
            resolve::pair(backend, pair, matrices, |pass, matrices| {
                backend.transform_spheres_each(matrices, pass)
            })
        });
        Ok(())
    }

    /// Flags each sphere (x, y, z, radius) as visible unless it lies wholly outside one plane, and
    /// returns how many are visible. Rounding errs towards visible, and so does NaN.
    ///
    /// ```
    /// # use matlane::*;
    /// # let kernel = Kernel::detect();
    /// let projection = Mat4::perspective(1.0, 1.0, 0.1, 100.0, Convention::OPENGL)?;
    /// let frustum = Frustum::from_matrix(&projection, Convention::OPENGL);
    /// let (ahead, behind) = ([0.0, 0.0, -5.0, 1.0], [0.0, 0.0, 5.0, 1.0]);
    /// let mut visible = [false; 2];
    /// assert_eq!(kernel.cull_spheres(&frustum, &[ahead, behind], &mut visible)?, 1);
    /// assert_eq!(visible, [true, false]);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn cull_spheres<'s>(
        &self,
        frustum: &Frustum,
        source: impl Into<Source<'s, 4>>,
        visible: &mut [bool],
    ) -> Result<usize, Error> {
        let source = source.into();
        Error::check_length("visible", source.len(), visible.len())?;
        Ok(self.run_source(source, visible, |backend, source, visible| {
            backend.cull_spheres(frustum, source, visible);
            count(visible)
        }))
    }

    /// [`cull_spheres`](Self::cull_spheres) for boxes. An empty box is not visible.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    pub fn cull_boxes(
        &self,
        frustum: &Frustum,
        source: &[Aabb],
        visible: &mut [bool],
    ) -> Result<usize, Error> {
        Error::check_length("visible", source.len(), visible.len())?;
        Ok(self.run(
            Work::vertices(source.len()),
            (source, visible),
            |backend, (source, visible)| {
                backend.cull_boxes(frustum, source, visible);
                count(visible)
            },
        ))
    }
}
