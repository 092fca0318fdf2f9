//! What a back end does. The arguments have been checked, and all buffers of a call are equally long.

use super::choice::{Choice, with_backend};
use crate::buffer::{Influences, Items, Pass, Source};
use crate::camera::Unprojection;
use crate::matrix::unit_map::UnitMap;
use crate::{Aabb, ClipSummary, Convention, Frustum, Mat4, Outcode, Viewport};

/// Declares each operation as a method of the trait, and of [`Choice`].
macro_rules! operations {
    ($(fn $name:ident($($argument:ident: $type:ty),* $(,)?) $(-> $result:ty)?;)*) => {
        /// The hidden part of [`Backend`](super::Backend), which also seals it. `Self: Sized` keeps
        /// the methods out of its vtable.
        pub trait Operations {
            $(
                #[doc(hidden)]
                fn $name(self, $($argument: $type),*) $(-> $result)? where Self: Sized;
            )*
        }

        /// These are not generic, so the hot loops are compiled in this crate whoever calls them,
        /// and the linker drops those that nobody does.
        impl Choice {
            $(pub(crate) fn $name(self, $($argument: $type),*) $(-> $result)? {
                with_backend!(self, |backend| backend.$name($($argument),*))
            })*
        }
    };
}

operations! {
    fn transform_points(matrix: &Mat4, pass: &mut Pass<'_, 3, 3>);
    fn transform_directions(matrix: &Mat4, pass: &mut Pass<'_, 3, 3>);
    fn transform_points_2d(matrix: &Mat4, pass: &mut Pass<'_, 2, 2>);
    fn transform_directions_2d(matrix: &Mat4, pass: &mut Pass<'_, 2, 2>);
    fn transform_vec4s(matrix: &Mat4, pass: &mut Pass<'_, 4, 4>);
    fn transform_normals(map: &UnitMap, pass: &mut Pass<'_, 3, 3>);
    fn transform_tangents(map: &UnitMap, pass: &mut Pass<'_, 4, 4>);
    fn normalize_vectors(pass: &mut Pass<'_, 3, 3>);
    fn normalize_quats(pass: &mut Pass<'_, 4, 4>);
    fn plane_distances(plane: &[f32; 4], pass: &mut Pass<'_, 3, 1>);

    fn to_clip(mvp: &Mat4, pass: &mut Pass<'_, 3, 4>);
    fn perspective_divide(pass: &mut Pass<'_, 4, 3>);
    fn project_points(mvp: &Mat4, pass: &mut Pass<'_, 3, 3>);
    fn outcodes(convention: Convention, clip: Source<'_, 4>, codes: &mut [Outcode]) -> ClipSummary;
    fn to_screen(
        mvp: &Mat4,
        viewport: &Viewport,
        pass: &mut Pass<'_, 3, 4>,
        codes: &mut [Outcode],
    ) -> ClipSummary;
    fn unproject(back: &Unprojection, pass: &mut Pass<'_, 3, 3>);

    fn concat_right(lefts: Items<'_, Mat4>, right: &Mat4);
    fn concat_pairs(lefts: &[Mat4], rights: Items<'_, Mat4>);
    fn compose(
        scales: Source<'_, 3>,
        rotations: Source<'_, 4>,
        translations: Source<'_, 3>,
        matrices: &mut [Mat4],
    );
    fn hierarchy(parents: &[u32], nodes: Items<'_, Mat4>);
    fn inverses(matrices: Items<'_, Mat4>, singular: &mut [bool]);
    fn normal_matrices(matrices: Items<'_, Mat4>, singular: &mut [bool]);

    fn skin_points(palette: &[Mat4], influences: Influences<'_>, points: &mut Pass<'_, 3, 3>);
    fn skin_points_and_normals(
        palette: &[Mat4],
        influences: Influences<'_>,
        points: &mut Pass<'_, 3, 3>,
        normals: &mut Pass<'_, 3, 3>,
    );

    fn bounds(points: Source<'_, 3>) -> Aabb;
    fn transformed_bounds(matrix: &Mat4, points: Source<'_, 3>) -> Aabb;
    fn transform_boxes(matrix: &Mat4, boxes: Items<'_, Aabb>);
    fn transform_boxes_each(matrices: &[Mat4], boxes: Items<'_, Aabb>);
    fn project_boxes(mvp: &Mat4, boxes: Items<'_, Aabb>);
    fn transform_spheres(matrix: &Mat4, pass: &mut Pass<'_, 4, 4>);
    fn transform_spheres_each(matrices: &[Mat4], pass: &mut Pass<'_, 4, 4>);
    fn cull_spheres(frustum: &Frustum, spheres: Source<'_, 4>, visible: &mut [bool]);
    fn cull_boxes(frustum: &Frustum, boxes: &[Aabb], visible: &mut [bool]);
}
