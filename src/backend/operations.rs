//! What a back end does. The arguments have been checked, and all buffers of a call are equally long.

use core::mem::MaybeUninit;

use super::choice::{Choice, with_backend};
use crate::buffer::cells::Cells;
use crate::buffer::coded::Format;
use crate::buffer::rig::{Posed, Rig};
use crate::buffer::troop::{Boxes, JointMatrices, Troop};
use crate::buffer::{
    Fan, Growing, InMemory, Items, List, MatrixTarget, Pass, Readable, Segments, VertexPass,
    Weighted, Writable,
};
use crate::camera::Unprojection;
use crate::matrix::unit_map::UnitMap;
use crate::{Aabb, ClipSummary, Convention, DMat4, Frustum, Mat4, Matrices, Outcode, Viewport};

/// What a matrix of `f64` is applied to.
#[derive(Clone, Copy, Debug)]
pub enum Usage {
    Directions,
    Points,
    /// Points, with the perspective divide.
    Projection,
}

/// Declares each operation as a method of the trait, and of [`Choice`].
///
/// One that is `#[unfused]` always goes to the back end's form with two roundings, so both roundings
/// share one copy of it.
macro_rules! operations {
    ($($(#[$rounding:ident])? fn $name:ident($($argument:ident: $type:ty),* $(,)?) $(-> $result:ty)?;)*) => {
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
                with_backend!(self, |backend| backend$(.$rounding())?.$name($($argument),*))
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
    #[unfused]
    fn transform_normals(map: &UnitMap<'_>, pass: &mut Pass<'_, 3, 3>);
    #[unfused]
    fn transform_tangents(map: &UnitMap<'_>, pass: &mut Pass<'_, 4, 4>);
    #[unfused]
    fn normalize_vectors(pass: &mut Pass<'_, 3, 3>);
    #[unfused]
    fn normalize_quats(pass: &mut Pass<'_, 4, 4>);
    #[unfused]
    fn plane_distances(plane: &[f32; 4], pass: &mut Pass<'_, 3, 1>);

    fn to_clip(mvp: &Mat4, pass: &mut Pass<'_, 3, 4>);
    #[unfused]
    fn perspective_divide(pass: &mut Pass<'_, 4, 3>);
    fn project_points(mvp: &Mat4, pass: &mut Pass<'_, 3, 3>);
    #[unfused]
    fn outcodes(convention: Convention, clip: Readable<'_, 4>, codes: &mut [Outcode]) -> ClipSummary;
    fn to_screen(
        mvp: &Mat4,
        viewport: &Viewport,
        pass: &mut Pass<'_, 3, 4>,
        codes: &mut [Outcode],
    ) -> ClipSummary;
    #[unfused]
    fn unproject(back: &Unprojection, pass: &mut Pass<'_, 3, 3>);

    #[unfused]
    fn transform_f64(matrix: &DMat4, usage: Usage, points: Items<'_, [f64; 3]>);
    #[unfused]
    fn subtract_origin(points: Cells<'_, false>, origin: &[f64], floats: &mut [MaybeUninit<f32>]);
    #[unfused]
    fn decode_integers(format: Format, codes: Cells<'_, false>, floats: &mut [MaybeUninit<f32>]);
    #[unfused]
    fn decode_halves(format: Format, codes: Cells<'_, false>, floats: &mut [MaybeUninit<f32>]);
    #[unfused]
    fn encode_integers(format: Format, floats: &[f32], codes: Cells<'_, true>);
    #[unfused]
    fn encode_halves(format: Format, floats: &[f32], codes: Cells<'_, true>);

    // Shortcuts for `transform_points` that spare the floats their way through the stack. A back end
    // that has none for the arguments returns false.
    fn points_from_halves(format: Format, matrix: &Mat4, codes: Cells<'_, false>, target: &mut Writable<'_, 3>) -> bool;
    fn points_from_integers(format: Format, matrix: &Mat4, codes: Cells<'_, false>, target: &mut Writable<'_, 3>) -> bool;
    fn points_by_indices(matrix: &Mat4, points: Cells<'_, false>, indices: List<'_>, target: &mut Writable<'_, 3>) -> bool;

    fn batch_points(segments: Segments<'_>, fan: &mut Fan<'_, 3, 3>);
    fn batch_directions(segments: Segments<'_>, fan: &mut Fan<'_, 3, 3>);
    fn batch_points_2d(segments: Segments<'_>, fan: &mut Fan<'_, 2, 2>);
    fn batch_to_clip(segments: Segments<'_>, fan: &mut Fan<'_, 3, 4>);
    fn batch_project(segments: Segments<'_>, fan: &mut Fan<'_, 3, 3>);
    fn batch_vertices(segments: Segments<'_>, pass: &mut VertexPass<'_>);

    #[unfused]
    fn convert(matrices: InMemory<'_>, target: MatrixTarget<'_>);
    fn concat(left: &Mat4, rights: InMemory<'_>, target: MatrixTarget<'_>);
    fn concat_right(lefts: InMemory<'_>, right: &Mat4, target: MatrixTarget<'_>);
    fn concat_pairs(lefts: InMemory<'_>, rights: InMemory<'_>, target: MatrixTarget<'_>);
    #[unfused]
    fn compose(
        scales: Readable<'_, 3>,
        rotations: Readable<'_, 4>,
        translations: Readable<'_, 3>,
        target: MatrixTarget<'_>,
    );
    fn hierarchy(parents: &[u32], locals: InMemory<'_>, worlds: &mut Growing<'_>);
    #[unfused]
    fn inverses(matrices: InMemory<'_>, target: MatrixTarget<'_>, singular: &mut [bool]);
    #[unfused]
    fn normal_matrices(matrices: InMemory<'_>, target: MatrixTarget<'_>, singular: &mut [bool]);

    #[unfused]
    fn lerp_vectors(pass: &mut Pass<'_, 3, 3>, to: Readable<'_, 3>, amounts: Readable<'_, 1>);
    #[unfused]
    fn nlerp_quats(pass: &mut Pass<'_, 4, 4>, to: Readable<'_, 4>, amounts: Readable<'_, 1>);
    #[unfused]
    fn slerp_quats(pass: &mut Pass<'_, 4, 4>, to: Readable<'_, 4>, amounts: Readable<'_, 1>);
    fn crowd_matrices(troop: &Troop<'_>, targets: JointMatrices<'_>);
    fn crowd_bounds(troop: &Troop<'_>, boxes: Boxes<'_>);

    fn skin_points(palette: &[Mat4], influences: Weighted<'_>, points: &mut Pass<'_, 3, 3>);
    fn skin_points_and_normals(
        palette: &[Mat4],
        influences: Weighted<'_>,
        points: &mut Pass<'_, 3, 3>,
        normals: &mut Pass<'_, 3, 3>,
    );

    fn pose(rig: &Rig<'_>, palette: Matrices<'_>, posed: &mut Posed<'_>);
    fn pose_bounds(rig: &Rig<'_>, palette: Matrices<'_>) -> Aabb;

    #[unfused]
    fn bounds(points: Readable<'_, 3>) -> Aabb;
    fn transformed_bounds(matrix: &Mat4, points: Readable<'_, 3>) -> Aabb;
    #[unfused]
    fn transform_boxes(matrix: &Mat4, boxes: Items<'_, Aabb>);
    #[unfused]
    fn transform_boxes_each(matrices: &[Mat4], boxes: Items<'_, Aabb>);
    #[unfused]
    fn project_boxes(mvp: &Mat4, boxes: Items<'_, Aabb>);
    #[unfused]
    fn transform_spheres(matrix: &Mat4, pass: &mut Pass<'_, 4, 4>);
    #[unfused]
    fn transform_spheres_each(matrices: &[Mat4], pass: &mut Pass<'_, 4, 4>);
    #[unfused]
    fn cull_spheres(frustum: &Frustum, spheres: Readable<'_, 4>, visible: &mut [bool]);
    #[unfused]
    fn cull_boxes(frustum: &Frustum, boxes: &[Aabb], visible: &mut [bool]);
    #[unfused]
    fn cull_spheres_each(
        frustum: &Frustum,
        models: InMemory<'_>,
        spheres: Readable<'_, 4>,
        visible: &mut [bool],
    );
    #[unfused]
    fn cull_boxes_each(
        frustum: &Frustum,
        models: InMemory<'_>,
        centers: Readable<'_, 3>,
        half_extents: Readable<'_, 3>,
        visible: &mut [bool],
    );
}
