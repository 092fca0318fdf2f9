//! One matrix, applied to many vertices.

use core::slice;

use bytemuck::{AnyBitPattern, Pod};

use super::Kernel;
use crate::buffer::{Pair, VertexPass};
use crate::matrix::unit_map::UnitMap;
use crate::{AsMat4, Error, Source, Target, VertexLayout, WriteOnly};

impl Kernel {
    /// Transforms points, with a w of 1. The bottom row is not used: for a projection, see
    /// [`project_points`](Self::project_points).
    ///
    /// ```
    /// # use matlane::*;
    /// # let kernel = Kernel::detect();
    /// let mut moved = [[0.0; 3]];
    /// kernel.transform_points(&Mat4::from_translation([1.0; 3]), &[[1.0, 2.0, 3.0]], &mut moved)?;
    /// assert_eq!(moved, [[2.0, 3.0, 4.0]]);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn transform_points<'s, 't>(
        &self,
        matrix: &impl AsMat4,
        source: impl Into<Source<'s, 3>>,
        target: impl Into<WriteOnly<'t, 3>>,
    ) -> Result<(), Error> {
        let matrix = matrix.as_mat4();
        self.run_pass_unless(
            Pair::new(source.into(), target.into())?,
            |backend, source, target| source.transform_points(backend, matrix, target),
            |backend, pass| backend.transform_points(matrix, pass),
        );
        Ok(())
    }

    /// [`transform_points`](Self::transform_points) in place.
    #[inline]
    pub fn transform_points_in_place<'t>(
        &self,
        matrix: &impl AsMat4,
        target: impl Into<Target<'t, 3>>,
    ) {
        let matrix = matrix.as_mat4();
        self.run_pass(Pair::in_place(target.into()), |backend, pass| {
            backend.transform_points(matrix, pass)
        });
    }

    /// Transforms directions, with a w of 0: by the upper 3x3 alone, and without normalising.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn transform_directions<'s, 't>(
        &self,
        matrix: &impl AsMat4,
        source: impl Into<Source<'s, 3>>,
        target: impl Into<WriteOnly<'t, 3>>,
    ) -> Result<(), Error> {
        let matrix = matrix.as_mat4();
        self.run_pass(Pair::new(source.into(), target.into())?, |backend, pass| {
            backend.transform_directions(matrix, pass)
        });
        Ok(())
    }

    /// [`transform_directions`](Self::transform_directions) in place.
    #[inline]
    pub fn transform_directions_in_place<'t>(
        &self,
        matrix: &impl AsMat4,
        target: impl Into<Target<'t, 3>>,
    ) {
        let matrix = matrix.as_mat4();
        self.run_pass(Pair::in_place(target.into()), |backend, pass| {
            backend.transform_directions(matrix, pass)
        });
    }

    /// The x and y of [`transform_points`](Self::transform_points) with a z of 0, for sprites,
    /// user interfaces and texture coordinates.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn transform_points_2d<'s, 't>(
        &self,
        matrix: &impl AsMat4,
        source: impl Into<Source<'s, 2>>,
        target: impl Into<WriteOnly<'t, 2>>,
    ) -> Result<(), Error> {
        let matrix = matrix.as_mat4();
        self.run_pass(Pair::new(source.into(), target.into())?, |backend, pass| {
            backend.transform_points_2d(matrix, pass)
        });
        Ok(())
    }

    /// [`transform_points_2d`](Self::transform_points_2d) in place.
    #[inline]
    pub fn transform_points_2d_in_place<'t>(
        &self,
        matrix: &impl AsMat4,
        target: impl Into<Target<'t, 2>>,
    ) {
        let matrix = matrix.as_mat4();
        self.run_pass(Pair::in_place(target.into()), |backend, pass| {
            backend.transform_points_2d(matrix, pass)
        });
    }

    /// The x and y of [`transform_directions`](Self::transform_directions) with a z of 0.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn transform_directions_2d<'s, 't>(
        &self,
        matrix: &impl AsMat4,
        source: impl Into<Source<'s, 2>>,
        target: impl Into<WriteOnly<'t, 2>>,
    ) -> Result<(), Error> {
        let matrix = matrix.as_mat4();
        self.run_pass(Pair::new(source.into(), target.into())?, |backend, pass| {
            backend.transform_directions_2d(matrix, pass)
        });
        Ok(())
    }

    /// [`transform_directions_2d`](Self::transform_directions_2d) in place.
    #[inline]
    pub fn transform_directions_2d_in_place<'t>(
        &self,
        matrix: &impl AsMat4,
        target: impl Into<Target<'t, 2>>,
    ) {
        let matrix = matrix.as_mat4();
        self.run_pass(Pair::in_place(target.into()), |backend, pass| {
            backend.transform_directions_2d(matrix, pass)
        });
    }

    /// Transforms vectors that carry their own w.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn transform_vec4s<'s, 't>(
        &self,
        matrix: &impl AsMat4,
        source: impl Into<Source<'s, 4>>,
        target: impl Into<WriteOnly<'t, 4>>,
    ) -> Result<(), Error> {
        let matrix = matrix.as_mat4();
        self.run_pass(Pair::new(source.into(), target.into())?, |backend, pass| {
            backend.transform_vec4s(matrix, pass)
        });
        Ok(())
    }

    /// [`transform_vec4s`](Self::transform_vec4s) in place.
    #[inline]
    pub fn transform_vec4s_in_place<'t>(
        &self,
        matrix: &impl AsMat4,
        target: impl Into<Target<'t, 4>>,
    ) {
        let matrix = matrix.as_mat4();
        self.run_pass(Pair::in_place(target.into()), |backend, pass| {
            backend.transform_vec4s(matrix, pass)
        });
    }

    /// Transforms normals by the inverse transpose of the `model` matrix, and brings them to unit
    /// length.
    ///
    /// It is right under mirrors, at any scale, and for a model that is squashed flat. A normal
    /// that is zero, or that the matrix collapses, comes out as zero: finite input never gives NaN.
    ///
    /// ```
    /// # use matlane::*;
    /// # let kernel = Kernel::detect();
    /// let mut normals = [[0.0; 3]];
    /// kernel.transform_normals(&Mat4::from_scale([1.0, 1.0, -8.0]), &[[0.0, 0.0, 1.0]], &mut normals)?;
    /// assert_eq!(normals, [[0.0, 0.0, -1.0]]);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn transform_normals<'s, 't>(
        &self,
        model: &impl AsMat4,
        source: impl Into<Source<'s, 3>>,
        target: impl Into<WriteOnly<'t, 3>>,
    ) -> Result<(), Error> {
        let map = UnitMap::for_normals(model.as_mat4());
        self.run_pass(Pair::new(source.into(), target.into())?, |backend, pass| {
            backend.transform_normals(&map, pass)
        });
        Ok(())
    }

    /// [`transform_normals`](Self::transform_normals) in place.
    #[inline]
    pub fn transform_normals_in_place<'t>(
        &self,
        model: &impl AsMat4,
        target: impl Into<Target<'t, 3>>,
    ) {
        let map = UnitMap::for_normals(model.as_mat4());
        self.run_pass(Pair::in_place(target.into()), |backend, pass| {
            backend.transform_normals(&map, pass)
        });
    }

    /// Transforms glTF's tangents: xyz like a direction, brought to unit length or left at zero,
    /// and the sign in w flipped if `model` mirrors.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    #[inline]
    pub fn transform_tangents<'s, 't>(
        &self,
        model: &impl AsMat4,
        source: impl Into<Source<'s, 4>>,
        target: impl Into<WriteOnly<'t, 4>>,
    ) -> Result<(), Error> {
        let map = UnitMap::for_tangents(model.as_mat4());
        self.run_pass(Pair::new(source.into(), target.into())?, |backend, pass| {
            backend.transform_tangents(&map, pass)
        });
        Ok(())
    }

    /// [`transform_tangents`](Self::transform_tangents) in place.
    #[inline]
    pub fn transform_tangents_in_place<'t>(
        &self,
        model: &impl AsMat4,
        target: impl Into<Target<'t, 4>>,
    ) {
        let map = UnitMap::for_tangents(model.as_mat4());
        self.run_pass(Pair::in_place(target.into()), |backend, pass| {
            backend.transform_tangents(&map, pass)
        });
    }

    /// Transforms whole vertices in one pass: the position, normal and tangent that `layout` names
    /// get the bits of [`transform_points`](Self::transform_points),
    /// [`transform_normals`](Self::transform_normals) and
    /// [`transform_tangents`](Self::transform_tangents), and all other bytes are copied.
    ///
    /// The slices may be of bytes or of any [`Pod`] type. `target` is never read, and may also be of
    /// [`MaybeUninit`](core::mem::MaybeUninit), as spare capacity and mapped buffers are.
    ///
    /// A mirror turns triangles inside out. If [`Mat4::is_mirroring`](crate::Mat4::is_mirroring)
    /// says that `model` is one, swap two indices of each triangle, or flip the front face.
    ///
    /// ```
    /// # use matlane::*;
    /// # let kernel = Kernel::detect();
    /// // Position, normal and uv.
    /// let layout = VertexLayout::new(32, 0)?.with_normal(12)?;
    /// let (mesh, mut world) = ([[1.0f32, 1.0, 1.0, 0.0, 0.0, 1.0, 0.25, 0.5]], [[0.0f32; 8]]);
    /// kernel.transform_vertices(&Mat4::from_scale([2.0, 2.0, -2.0]), &layout, &mesh, &mut world)?;
    /// assert_eq!(world, [[2.0, 2.0, -2.0, 0.0, 0.0, -1.0, 0.25, 0.5]]);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a buffer is not whole vertices, or they do not hold equally many.
    #[inline]
    pub fn transform_vertices<S: Pod, T: AnyBitPattern>(
        &self,
        model: &impl AsMat4,
        layout: &VertexLayout,
        source: &[S],
        target: &mut [T],
    ) -> Result<(), Error> {
        self.instances(slice::from_ref(model.as_mat4())).transform_vertices(layout, source, target)
    }

    /// [`transform_vertices`](Self::transform_vertices) in place.
    ///
    /// # Errors
    ///
    /// If `target` is not whole vertices.
    #[inline]
    pub fn transform_vertices_in_place<T: Pod>(
        &self,
        model: &impl AsMat4,
        layout: &VertexLayout,
        target: &mut [T],
    ) -> Result<(), Error> {
        self.instances(slice::from_ref(model.as_mat4()))
            .vertices(VertexPass::in_place(layout, target)?)
    }
}
