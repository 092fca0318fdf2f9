//! Every instruction set is a back end, through the generic algorithms.
//!
//! Operations that never fuse pass `self.unfused()`, so both roundings share one copy of them.

use super::Backend;
use super::sealed::Sealed;
use crate::buffer::{Influences, Items, Pass, Source};
use crate::camera::Unprojection;
use crate::matrix::unit_map::UnitMap;
use crate::simd::algorithms::transform::{Directions, Divide, Points, Project, Vec4s};
use crate::simd::algorithms::{bounds, cull, inverse, products, screen, skin, unit, volumes};
use crate::simd::{Cpu, Formula, Lanes};
use crate::{Aabb, ClipSummary, Convention, Frustum, Mat4, Outcode, Viewport};

impl<L: Lanes> Sealed for Cpu<L> {}

impl<L: Lanes> Backend for Cpu<L> {
    fn name(&self) -> &'static str {
        L::NAME
    }

    fn lanes(&self) -> usize {
        L::WIDTH
    }

    fn is_fused(&self) -> bool {
        L::FUSED
    }

    fn transform_points(&self, matrix: &Mat4, pass: &mut Pass<'_, 3, 3>) {
        Points::apply(*self, matrix, pass);
    }

    fn transform_directions(&self, matrix: &Mat4, pass: &mut Pass<'_, 3, 3>) {
        Directions::apply(*self, matrix, pass);
    }

    fn transform_points_2d(&self, matrix: &Mat4, pass: &mut Pass<'_, 2, 2>) {
        Points::apply(*self, matrix, pass);
    }

    fn transform_directions_2d(&self, matrix: &Mat4, pass: &mut Pass<'_, 2, 2>) {
        Directions::apply(*self, matrix, pass);
    }

    fn transform_vec4s(&self, matrix: &Mat4, pass: &mut Pass<'_, 4, 4>) {
        Vec4s::apply(*self, matrix, pass);
    }

    fn transform_normals(&self, map: &UnitMap, pass: &mut Pass<'_, 3, 3>) {
        unit::normals(self.unfused(), map, pass);
    }

    fn transform_tangents(&self, map: &UnitMap, pass: &mut Pass<'_, 4, 4>) {
        unit::tangents(self.unfused(), map, pass);
    }

    fn to_clip(&self, mvp: &Mat4, pass: &mut Pass<'_, 3, 4>) {
        Points::apply(*self, mvp, pass);
    }

    fn perspective_divide(&self, pass: &mut Pass<'_, 4, 3>) {
        Divide::apply(self.unfused(), &Mat4::IDENTITY, pass);
    }

    fn project_points(&self, mvp: &Mat4, pass: &mut Pass<'_, 3, 3>) {
        Project::apply(*self, mvp, pass);
    }

    fn outcodes(
        &self,
        convention: Convention,
        clip: Source<'_, 4>,
        codes: &mut [Outcode],
    ) -> ClipSummary {
        screen::outcodes(self.unfused(), convention, clip, codes)
    }

    fn to_screen(
        &self,
        mvp: &Mat4,
        viewport: &Viewport,
        pass: &mut Pass<'_, 3, 4>,
        codes: &mut [Outcode],
    ) -> ClipSummary {
        screen::to_screen(*self, mvp, viewport, pass, codes)
    }

    fn unproject(&self, back: &Unprojection, pass: &mut Pass<'_, 3, 3>) {
        screen::unproject(self.unfused(), back, pass);
    }

    fn concat_right(&self, lefts: Items<'_, Mat4>, right: &Mat4) {
        products::concat_right(self.compact(), lefts, right);
    }

    fn concat_pairs(&self, lefts: &[Mat4], rights: Items<'_, Mat4>) {
        products::concat_pairs(self.compact(), lefts, rights);
    }

    fn compose(
        &self,
        scales: Source<'_, 3>,
        rotations: Source<'_, 4>,
        translations: Source<'_, 3>,
        matrices: &mut [Mat4],
    ) {
        products::compose(self.unfused(), scales, rotations, translations, matrices);
    }

    fn hierarchy(&self, parents: &[u32], nodes: Items<'_, Mat4>) {
        products::hierarchy(self.compact(), parents, nodes);
    }

    fn inverses(&self, matrices: Items<'_, Mat4>, singular: &mut [bool]) -> usize {
        inverse::inverses(self.unfused(), matrices, singular)
    }

    fn normal_matrices(&self, matrices: Items<'_, Mat4>, singular: &mut [bool]) -> usize {
        inverse::normal_matrices(self.unfused(), matrices, singular)
    }

    fn skin(
        &self,
        palette: &[Mat4],
        influences: Influences<'_>,
        points: &mut Pass<'_, 3, 3>,
        normals: Option<&mut Pass<'_, 3, 3>>,
    ) {
        skin::skin(*self, palette, influences, points, normals);
    }

    fn bounds(&self, points: Source<'_, 3>) -> Aabb {
        bounds::of_points(self.unfused(), points)
    }

    fn transformed_bounds(&self, matrix: &Mat4, points: Source<'_, 3>) -> Aabb {
        bounds::of_transformed(*self, matrix, points)
    }

    fn transform_boxes(&self, matrices: &[Mat4], boxes: Items<'_, Aabb>) {
        volumes::boxes(self.unfused(), matrices, boxes);
    }

    fn transform_spheres(&self, matrices: &[Mat4], pass: &mut Pass<'_, 4, 4>) {
        volumes::spheres(self.unfused(), matrices, pass);
    }

    fn cull_spheres(
        &self,
        frustum: &Frustum,
        spheres: Source<'_, 4>,
        visible: &mut [bool],
    ) -> usize {
        cull::spheres(self.unfused(), frustum, spheres, visible)
    }

    fn cull_boxes(&self, frustum: &Frustum, boxes: &[Aabb], visible: &mut [bool]) -> usize {
        cull::boxes(self.unfused(), frustum, boxes, visible)
    }
}
