//! The scalar reference: the specification of every operation, one element at a time.
//!
//! It shares no arithmetic with the SIMD code, so it is an independent witness. Only the rare
//! elements that need `f64` end up in the same functions of `matrix`.
#![forbid(unsafe_code)]

mod arithmetic;
mod blend;
mod codes;
mod crowd;
mod inverse;
mod pose;
mod vertex;
mod volumes;

use core::array;
use core::mem::MaybeUninit;

use super::{Backend, Operations, Usage};
use crate::buffer::cells::Cells;
use crate::buffer::coded::Format;
use crate::buffer::rig::{Posed, Rig};
use crate::buffer::troop::{Boxes, JointMatrices, Troop};
use crate::buffer::{
    Fan, Growing, InMemory, Items, List, MatrixTarget, Pass, Readable, Segments, VertexPass,
    Weighted, Writable,
};
use crate::camera::Unprojection;
use crate::matrix::unit_map::{UnitMap, normalize_precisely, normalize_quat_precisely};
use crate::{
    Aabb, ClipSummary, Convention, DMat4, Frustum, Mat4, Matrices, NO_PARENT, Outcode, Viewport,
};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Scalar<const FUSED: bool>;

/// The arithmetic of the operations that never fuse.
type Unfused = Scalar<false>;

impl<const FUSED: bool> Scalar<FUSED> {
    pub(super) fn as_static(self) -> &'static Self {
        &Self
    }

    pub(super) fn unfused(self) -> Unfused {
        Scalar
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

    fn transform_normals(self, map: &UnitMap<'_>, pass: &mut Pass<'_, 3, 3>) {
        pass.map(|_, normal| vertex::unit(map, normal));
    }

    fn transform_tangents(self, map: &UnitMap<'_>, pass: &mut Pass<'_, 4, 4>) {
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
        clip: Readable<'_, 4>,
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

    fn transform_f64(self, matrix: &DMat4, usage: Usage, points: Items<'_, [f64; 3]>) {
        points.map(|_, &vertex| match usage {
            Usage::Directions => matrix.transform_direction(vertex),
            Usage::Points => matrix.transform_point(vertex),
            Usage::Projection => matrix.project_point(vertex),
        });
    }

    fn subtract_origin(
        self,
        points: Cells<'_, false>,
        origin: &[f64],
        floats: &mut [MaybeUninit<f32>],
    ) {
        for (index, floats) in floats.chunks_mut(origin.len()).enumerate() {
            let (doubles, _) = points.get(index).as_chunks();
            for (component, float) in floats.iter_mut().enumerate() {
                float.write((f64::from_ne_bytes(doubles[component]) - origin[component]) as f32);
            }
        }
    }

    fn decode_integers(
        self,
        format: Format,
        codes: Cells<'_, false>,
        floats: &mut [MaybeUninit<f32>],
    ) {
        codes::decode(format, codes, floats, |code, bits| codes::from_integer(format, code, bits));
    }

    fn decode_halves(
        self,
        format: Format,
        codes: Cells<'_, false>,
        floats: &mut [MaybeUninit<f32>],
    ) {
        codes::decode(format, codes, floats, |code, _| codes::from_half(code));
    }

    fn encode_integers(self, format: Format, floats: &[f32], codes: Cells<'_, true>) {
        codes::encode(format, floats, codes, |value, bits| codes::to_integer(format, value, bits));
    }

    fn encode_halves(self, format: Format, floats: &[f32], codes: Cells<'_, true>) {
        codes::encode(format, floats, codes, |value, _| codes::to_half(value));
    }

    fn points_from_integers(
        self,
        _: Format,
        _: &Mat4,
        _: Cells<'_, false>,
        _: &mut Writable<'_, 3>,
    ) -> bool {
        false
    }

    fn points_from_halves(
        self,
        _: Format,
        _: &Mat4,
        _: Cells<'_, false>,
        _: &mut Writable<'_, 3>,
    ) -> bool {
        false
    }

    fn points_by_indices(
        self,
        _: &Mat4,
        _: Cells<'_, false>,
        _: List<'_>,
        _: &mut Writable<'_, 3>,
    ) -> bool {
        false
    }

    fn batch_points(self, segments: Segments<'_>, fan: &mut Fan<'_, 3, 3>) {
        segments.for_each_part(fan, |matrix, part| self.transform_points(matrix, part));
    }

    fn batch_directions(self, segments: Segments<'_>, fan: &mut Fan<'_, 3, 3>) {
        segments.for_each_part(fan, |matrix, part| self.transform_directions(matrix, part));
    }

    fn batch_points_2d(self, segments: Segments<'_>, fan: &mut Fan<'_, 2, 2>) {
        segments.for_each_part(fan, |matrix, part| self.transform_points_2d(matrix, part));
    }

    fn batch_to_clip(self, segments: Segments<'_>, fan: &mut Fan<'_, 3, 4>) {
        segments.for_each_part(fan, |matrix, part| self.to_clip(matrix, part));
    }

    fn batch_project(self, segments: Segments<'_>, fan: &mut Fan<'_, 3, 3>) {
        segments.for_each_part(fan, |matrix, part| self.project_points(matrix, part));
    }

    fn batch_vertices(self, segments: Segments<'_>, pass: &mut VertexPass<'_>) {
        let layout = pass.layout;
        for segment in segments.iter() {
            let model = &segments.matrices.at(segment.matrix);
            pass.copy(segment);
            self.transform_points(model, &mut pass.attribute(segment, layout.position()));
            if let Some(offset) = layout.normal() {
                let map = UnitMap::for_normals(model);
                self.unfused().transform_normals(&map, &mut pass.attribute(segment, offset));
            }
            if let Some(offset) = layout.tangent() {
                let map = UnitMap::for_tangents(model);
                self.unfused().transform_tangents(&map, &mut pass.attribute(segment, offset));
            }
        }
    }

    fn convert(self, matrices: InMemory<'_>, target: MatrixTarget<'_>) {
        target.fill(|index| matrices.at(index));
    }

    fn concat(self, left: &Mat4, rights: InMemory<'_>, target: MatrixTarget<'_>) {
        target.fill(|index| Self::product(left, &rights.at(index)));
    }

    fn concat_right(self, lefts: InMemory<'_>, right: &Mat4, target: MatrixTarget<'_>) {
        target.fill(|index| Self::product(&lefts.at(index), right));
    }

    fn concat_pairs(self, lefts: InMemory<'_>, rights: InMemory<'_>, target: MatrixTarget<'_>) {
        target.fill(|index| Self::product(&lefts.at(index), &rights.at(index)));
    }

    fn compose(
        self,
        scales: Readable<'_, 3>,
        rotations: Readable<'_, 4>,
        translations: Readable<'_, 3>,
        target: MatrixTarget<'_>,
    ) {
        let (scale, rotation, translation) =
            (scales.reader(), rotations.reader(), translations.reader());
        target.fill(|index| Mat4::compose(scale(index), rotation(index), translation(index)));
    }

    fn hierarchy(self, parents: &[u32], locals: InMemory<'_>, worlds: &mut Growing<'_>) {
        for (index, &parent) in parents.iter().enumerate() {
            let world = match parent {
                NO_PARENT => locals.at(index),
                _ => Self::product(&worlds.done().at(parent as usize), &locals.at(index)),
            };
            worlds.push(&world);
        }
    }

    fn inverses(self, matrices: InMemory<'_>, target: MatrixTarget<'_>, singular: &mut [bool]) {
        inverse::each(matrices, target, singular, inverse::inverse);
    }

    fn normal_matrices(
        self,
        matrices: InMemory<'_>,
        target: MatrixTarget<'_>,
        singular: &mut [bool],
    ) {
        inverse::each(matrices, target, singular, inverse::normal_matrix);
    }

    fn skin_points(self, palette: &[Mat4], influences: Weighted<'_>, points: &mut Pass<'_, 3, 3>) {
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
        influences: Weighted<'_>,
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

    fn lerp_vectors(
        self,
        pass: &mut Pass<'_, 3, 3>,
        to: Readable<'_, 3>,
        amounts: Readable<'_, 1>,
    ) {
        blend::each(pass, to, amounts, blend::lerp);
    }

    fn nlerp_quats(self, pass: &mut Pass<'_, 4, 4>, to: Readable<'_, 4>, amounts: Readable<'_, 1>) {
        blend::each(pass, to, amounts, blend::nlerp);
    }

    fn slerp_quats(self, pass: &mut Pass<'_, 4, 4>, to: Readable<'_, 4>, amounts: Readable<'_, 1>) {
        blend::each(pass, to, amounts, blend::slerp);
    }

    fn crowd_matrices(self, troop: &Troop<'_>, mut targets: JointMatrices<'_>) {
        for character in 0..troop.characters {
            Self::walk(troop, character, |joint, world, palette| {
                let index = character * targets.joints + joint;
                targets.worlds.iter_mut().for_each(|target| target.set(index, &world));
                targets.palettes.iter_mut().for_each(|target| target.set(index, &palette));
            });
        }
    }

    fn crowd_bounds(self, troop: &Troop<'_>, (joint_boxes, target): Boxes<'_>) {
        for (character, all) in target.iter_mut().enumerate() {
            *all = Aabb::EMPTY;
            Self::walk(troop, character, |joint, _, palette| {
                *all = all.union(volumes::transform_box(&palette, &joint_boxes[joint]));
            });
        }
    }

    fn pose(self, rig: &Rig<'_>, palette: Matrices<'_>, posed: &mut Posed<'_>) {
        let mut point = posed.points.writer();
        let mut normal = posed.normals.as_mut().map(|normals| normals.writer());
        let mut tangent = posed.tangents.as_mut().map(|tangents| tangents.writer());
        for vertex in rig.vertices() {
            let matrix = Self::blend_joints(rig, palette, vertex);
            point(
                vertex.index,
                Self::mul_point(&matrix, pose::morphed(rig, vertex, rig.points, 0)),
            );
            if let Some(write) = &mut normal {
                write(
                    vertex.index,
                    Self::pose_normal(&matrix, pose::morphed(rig, vertex, rig.normals, 1)),
                );
            }
            if let Some(write) = &mut tangent {
                write(
                    vertex.index,
                    Self::pose_tangent(&matrix, pose::morphed(rig, vertex, rig.tangents, 2)),
                );
            }
        }
    }

    fn pose_bounds(self, rig: &Rig<'_>, palette: Matrices<'_>) -> Aabb {
        volumes::around(rig.vertices().map(|vertex| {
            Self::mul_point(
                &Self::blend_joints(rig, palette, vertex),
                pose::morphed(rig, vertex, rig.points, 0),
            )
        }))
    }

    fn bounds(self, points: Readable<'_, 3>) -> Aabb {
        volumes::around(points.iter())
    }

    fn transformed_bounds(self, matrix: &Mat4, points: Readable<'_, 3>) -> Aabb {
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

    fn cull_spheres(self, frustum: &Frustum, spheres: Readable<'_, 4>, visible: &mut [bool]) {
        for (flag, sphere) in visible.iter_mut().zip(spheres.iter()) {
            *flag = frustum.intersects_sphere(sphere);
        }
    }

    fn cull_boxes(self, frustum: &Frustum, boxes: &[Aabb], visible: &mut [bool]) {
        for (flag, aabb) in visible.iter_mut().zip(boxes) {
            *flag = frustum.intersects_box(aabb);
        }
    }

    fn cull_spheres_each(
        self,
        frustum: &Frustum,
        models: InMemory<'_>,
        spheres: Readable<'_, 4>,
        visible: &mut [bool],
    ) {
        for (index, [x, y, z, radius]) in spheres.iter().enumerate() {
            let length = |reach: [f32; 3]| libm::sqrtf(Unfused::dot(reach, reach));
            visible[index] =
                volumes::sees(frustum, &models.at(index), [x, y, z], [radius; 3], length);
        }
    }

    fn cull_boxes_each(
        self,
        frustum: &Frustum,
        models: InMemory<'_>,
        centers: Readable<'_, 3>,
        half_extents: Readable<'_, 3>,
        visible: &mut [bool],
    ) {
        for (index, (center, half)) in centers.iter().zip(half_extents.iter()).enumerate() {
            visible[index] =
                volumes::sees(frustum, &models.at(index), center, half, arithmetic::size);
        }
    }
}
