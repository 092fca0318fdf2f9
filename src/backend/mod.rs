//! The trait that every back end implements, and the back ends.

#[allow(unsafe_code)]
pub(crate) mod detect;
mod scalar;
#[cfg(any_simd)]
mod vectorized;

use core::fmt::Debug;
use core::panic::RefUnwindSafe;

use crate::buffer::{Influences, Items, Pass, Source};
use crate::camera::Unprojection;
use crate::matrix::unit_map::UnitMap;
use crate::{Aabb, ClipSummary, Convention, Frustum, Mat4, Outcode, Viewport};

mod sealed {
    pub trait Sealed {}
}

/// One implementation of every batch operation: the scalar reference, or an instruction set.
///
/// [`Kernel::backend`](crate::Kernel::backend) gives one to look at. Operations are called through
/// the [`Kernel`](crate::Kernel), which checks their arguments first, so they are hidden here and
/// are not part of the API. The trait is sealed, so that operations can be added.
///
/// ```
/// let backend = matlane::Kernel::scalar().backend();
/// assert_eq!((backend.name(), backend.lanes(), backend.is_fused()), ("scalar", 1, false));
/// ```
pub trait Backend: sealed::Sealed + Debug + Send + Sync + RefUnwindSafe {
    /// The name that [`Kernel::named`](crate::Kernel::named) takes.
    fn name(&self) -> &'static str;
    /// How many `f32` one of its registers holds.
    fn lanes(&self) -> usize;
    /// Whether it fuses multiplications with additions.
    fn is_fused(&self) -> bool;

    #[doc(hidden)]
    fn transform_points(&self, matrix: &Mat4, pass: &mut Pass<'_, 3, 3>);
    #[doc(hidden)]
    fn transform_directions(&self, matrix: &Mat4, pass: &mut Pass<'_, 3, 3>);
    #[doc(hidden)]
    fn transform_points_2d(&self, matrix: &Mat4, pass: &mut Pass<'_, 2, 2>);
    #[doc(hidden)]
    fn transform_directions_2d(&self, matrix: &Mat4, pass: &mut Pass<'_, 2, 2>);
    #[doc(hidden)]
    fn transform_vec4s(&self, matrix: &Mat4, pass: &mut Pass<'_, 4, 4>);
    #[doc(hidden)]
    fn transform_normals(&self, map: &UnitMap, pass: &mut Pass<'_, 3, 3>);
    #[doc(hidden)]
    fn transform_tangents(&self, map: &UnitMap, pass: &mut Pass<'_, 4, 4>);

    #[doc(hidden)]
    fn to_clip(&self, mvp: &Mat4, pass: &mut Pass<'_, 3, 4>);
    #[doc(hidden)]
    fn perspective_divide(&self, pass: &mut Pass<'_, 4, 3>);
    #[doc(hidden)]
    fn project_points(&self, mvp: &Mat4, pass: &mut Pass<'_, 3, 3>);
    #[doc(hidden)]
    fn outcodes(
        &self,
        convention: Convention,
        clip: Source<'_, 4>,
        codes: &mut [Outcode],
    ) -> ClipSummary;
    #[doc(hidden)]
    fn to_screen(
        &self,
        mvp: &Mat4,
        viewport: &Viewport,
        pass: &mut Pass<'_, 3, 4>,
        codes: &mut [Outcode],
    ) -> ClipSummary;
    #[doc(hidden)]
    fn unproject(&self, back: &Unprojection, pass: &mut Pass<'_, 3, 3>);

    #[doc(hidden)]
    fn concat_right(&self, lefts: Items<'_, Mat4>, right: &Mat4);
    #[doc(hidden)]
    fn concat_pairs(&self, lefts: &[Mat4], rights: Items<'_, Mat4>);
    #[doc(hidden)]
    fn compose(
        &self,
        scales: Source<'_, 3>,
        rotations: Source<'_, 4>,
        translations: Source<'_, 3>,
        matrices: &mut [Mat4],
    );
    #[doc(hidden)]
    fn hierarchy(&self, parents: &[u32], nodes: Items<'_, Mat4>);
    #[doc(hidden)]
    fn inverses(&self, matrices: Items<'_, Mat4>, singular: &mut [bool]) -> usize;
    #[doc(hidden)]
    fn normal_matrices(&self, matrices: Items<'_, Mat4>, singular: &mut [bool]) -> usize;
    #[doc(hidden)]
    fn skin(
        &self,
        palette: &[Mat4],
        influences: Influences<'_>,
        points: &mut Pass<'_, 3, 3>,
        normals: Option<&mut Pass<'_, 3, 3>>,
    );

    #[doc(hidden)]
    fn bounds(&self, points: Source<'_, 3>) -> Aabb;
    #[doc(hidden)]
    fn transformed_bounds(&self, matrix: &Mat4, points: Source<'_, 3>) -> Aabb;
    /// `matrices` holds one matrix for each box, or a single one for all.
    #[doc(hidden)]
    fn transform_boxes(&self, matrices: &[Mat4], boxes: Items<'_, Aabb>);
    /// `matrices` holds one matrix for each sphere, or a single one for all.
    #[doc(hidden)]
    fn transform_spheres(&self, matrices: &[Mat4], pass: &mut Pass<'_, 4, 4>);
    #[doc(hidden)]
    fn cull_spheres(
        &self,
        frustum: &Frustum,
        spheres: Source<'_, 4>,
        visible: &mut [bool],
    ) -> usize;
    #[doc(hidden)]
    fn cull_boxes(&self, frustum: &Frustum, boxes: &[Aabb], visible: &mut [bool]) -> usize;
}
