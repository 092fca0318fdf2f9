//! The scalar reference: the specification of every operation, one element at a time.
//!
//! It shares no arithmetic with the SIMD code, so it is an independent witness. Only the rare
//! elements that need `f64` end up in the same functions of `matrix`.
#![forbid(unsafe_code)]

mod arithmetic;
mod inverse;
mod vertex;
mod volumes;

use core::array;

use super::{Backend, Operations};
use crate::buffer::{Influences, Items, Pass, Source};
use crate::camera::Unprojection;
use crate::matrix::unit_map::{UnitMap, normalize_precisely, normalize_quat_precisely};
use crate::{Aabb, ClipSummary, Convention, Frustum, Mat4, NO_PARENT, Outcode, Viewport};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Scalar<const FUSED: bool>;

/// The arithmetic of the operations that never fuse.
type Unfused = Scalar<false>;

impl<const FUSED: bool> Scalar<FUSED> {
    pub(super) fn as_static(self) -> &'static Self {
        &Self
    }
}

impl<const FUSED: bool> Backend for Scalar<FUSED> {
    fn name(&self) -> &'static str {
        "scalar"
    }

    fn lanes(&self) -> usize {
        1
    }

    fn is_fused(&self) -> bool {
        FUSED
    }
}

impl<const FUSED: bool> Operations for Scalar<FUSED> {
    fn transform_points(self, matrix: &Mat4, pass: &mut Pass<'_, 3, 3>) {
        pass.map(|_, point| Self::mul_point(matrix, point));
    }

    fn transform_directions(self, matrix: &Mat4, pass: &mut Pass<'_, 3, 3>) {
        pass.map(|_, direction| Self::mul(matrix, direction));
    }

    fn transform_points_2d(self, matrix: &Mat4, pass: &mut Pass<'_, 2, 2>) {
        pass.map(|_, [x, y]| Self::mul_point(matrix, [x, y, 0.0]));
    }

    fn transform_directions_2d(self, matrix: &Mat4, pass: &mut Pass<'_, 2, 2>) {
        pass.map(|_, [x, y]| Self::mul(matrix, [x, y, 0.0]));
    }

    fn transform_vec4s(self, matrix: &Mat4, pass: &mut Pass<'_, 4, 4>) {
        pass.map(|_, vector| Self::mul(matrix, vector));
    }

    fn transform_normals(self, map: &UnitMap, pass: &mut Pass<'_, 3, 3>) {
        pass.map(|_, normal| vertex::unit(map, normal));
    }

    fn transform_tangents(self, map: &UnitMap, pass: &mut Pass<'_, 4, 4>) {
        pass.map(|_, [x, y, z, w]| {
            let [x, y, z] = vertex::unit(map, [x, y, z]);
            [x, y, z, w * map.handedness]
        });
    }

    fn normalize_vectors(self, pass: &mut Pass<'_, 3, 3>) {
        pass.map(|_, v| Unfused::normalize(v).unwrap_or_else(|| normalize_precisely(v)));
    }

    fn normalize_quats(self, pass: &mut Pass<'_, 4, 4>) {
        pass.map(|_, q| Unfused::normalize(q).unwrap_or_else(|| normalize_quat_precisely(q)));
    }

    fn plane_distances(self, &[a, b, c, d]: &[f32; 4], pass: &mut Pass<'_, 3, 1>) {
        pass.map(|_, point| [Unfused::dot([a, b, c], point) + d]);
    }

    fn to_clip(self, mvp: &Mat4, pass: &mut Pass<'_, 3, 4>) {
        pass.map(|_, point| Self::mul_point(mvp, point));
    }

    fn perspective_divide(self, pass: &mut Pass<'_, 4, 3>) {
        pass.map(|_, clip| vertex::divide(clip));
    }

    fn project_points(self, mvp: &Mat4, pass: &mut Pass<'_, 3, 3>) {
        pass.map(|_, point| vertex::divide(Self::mul_point(mvp, point)));
    }

    fn outcodes(
        self,
        convention: Convention,
        clip: Source<'_, 4>,
        codes: &mut [Outcode],
    ) -> ClipSummary {
        for (code, clip) in codes.iter_mut().zip(clip.iter()) {
            *code = vertex::outcode(convention, clip);
        }
        vertex::summary(codes)
    }

    fn to_screen(
        self,
        mvp: &Mat4,
        viewport: &Viewport,
        pass: &mut Pass<'_, 3, 4>,
        codes: &mut [Outcode],
    ) -> ClipSummary {
        pass.map(|index, point| {
            let clip = Self::mul_point(mvp, point);
            codes[index] = vertex::outcode(viewport.convention(), clip);
            let device = vertex::divide(clip);
            let [x, y, depth] = array::from_fn(|axis| {
                Self::mul_add(device[axis], viewport.scale[axis], viewport.offset[axis])
            });
            [x, y, depth, 1.0 / clip[3]]
        });
        vertex::summary(codes)
    }

    fn unproject(self, back: &Unprojection, pass: &mut Pass<'_, 3, 3>) {
        pass.map(|_, pixel| {
            let relative = array::from_fn(|axis| pixel[axis] - back.origin[axis]);
            vertex::divide(Unfused::mul_point(&back.matrix, relative))
        });
    }

    fn concat_right(self, lefts: Items<'_, Mat4>, right: &Mat4) {
        lefts.map(|_, left| Self::product(left, right));
    }

    fn concat_pairs(self, lefts: &[Mat4], rights: Items<'_, Mat4>) {
        rights.map(|index, right| Self::product(&lefts[index], right));
    }

    fn compose(
        self,
        scales: Source<'_, 3>,
        rotations: Source<'_, 4>,
        translations: Source<'_, 3>,
        matrices: &mut [Mat4],
    ) {
        let parts = scales.iter().zip(rotations.iter()).zip(translations.iter());
        for (matrix, ((scale, rotation), translation)) in matrices.iter_mut().zip(parts) {
            *matrix = Mat4::compose(scale, rotation, translation);
        }
    }

    fn hierarchy(self, parents: &[u32], mut nodes: Items<'_, Mat4>) {
        for (index, &parent) in parents.iter().enumerate() {
            let local = nodes.input()[index];
            let worlds = nodes.output();
            worlds[index] = match parent {
                NO_PARENT => local,
                _ => Self::product(&worlds[parent as usize], &local),
            };
        }
    }

    fn inverses(self, matrices: Items<'_, Mat4>, singular: &mut [bool]) {
        inverse::each(matrices, singular, inverse::inverse);
    }

    fn normal_matrices(self, matrices: Items<'_, Mat4>, singular: &mut [bool]) {
        inverse::each(matrices, singular, inverse::normal_matrix);
    }

    fn skin_points(
        self,
        palette: &[Mat4],
        influences: Influences<'_>,
        points: &mut Pass<'_, 3, 3>,
    ) {
        let weights = influences.weights.reader();
        points.map(|index, point| {
            Self::mul_point(
                &Self::blend(palette, influences.joints.at(index), weights(index)),
                point,
            )
        });
    }

    fn skin_points_and_normals(
        self,
        palette: &[Mat4],
        influences: Influences<'_>,
        points: &mut Pass<'_, 3, 3>,
        normals: &mut Pass<'_, 3, 3>,
    ) {
        let weights = influences.weights.reader();
        let (read, mut write) = (normals.source.reader(), normals.target.writer());
        points.map(|index, point| {
            let matrix = Self::blend(palette, influences.joints.at(index), weights(index));
            let normal = Self::mul(&matrix, read(index));
            write(index, Self::normalize(normal).unwrap_or_else(|| normalize_precisely(normal)));
            Self::mul_point(&matrix, point)
        });
    }

    fn bounds(self, points: Source<'_, 3>) -> Aabb {
        volumes::around(points.iter())
    }

    fn transformed_bounds(self, matrix: &Mat4, points: Source<'_, 3>) -> Aabb {
        volumes::around(points.iter().map(|point| Self::mul_point(matrix, point)))
    }

    fn transform_boxes(self, matrix: &Mat4, boxes: Items<'_, Aabb>) {
        boxes.map(|_, aabb| volumes::transform_box(matrix, aabb));
    }

    fn transform_boxes_each(self, matrices: &[Mat4], boxes: Items<'_, Aabb>) {
        boxes.map(|index, aabb| volumes::transform_box(&matrices[index], aabb));
    }

    fn project_boxes(self, mvp: &Mat4, boxes: Items<'_, Aabb>) {
        boxes.map(|_, aabb| volumes::project_box(mvp, aabb));
    }

    fn transform_spheres(self, matrix: &Mat4, pass: &mut Pass<'_, 4, 4>) {
        pass.map(|_, sphere| volumes::transform_sphere(matrix, sphere));
    }

    fn transform_spheres_each(self, matrices: &[Mat4], pass: &mut Pass<'_, 4, 4>) {
        pass.map(|index, sphere| volumes::transform_sphere(&matrices[index], sphere));
    }

    fn cull_spheres(self, frustum: &Frustum, spheres: Source<'_, 4>, visible: &mut [bool]) {
        for (flag, sphere) in visible.iter_mut().zip(spheres.iter()) {
            *flag = frustum.intersects_sphere(sphere);
        }
    }

    fn cull_boxes(self, frustum: &Frustum, boxes: &[Aabb], visible: &mut [bool]) {
        for (flag, aabb) in visible.iter_mut().zip(boxes) {
            *flag = frustum.intersects_box(aabb);
        }
    }
}
