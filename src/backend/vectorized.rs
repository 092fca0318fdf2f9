//! Every instruction set is a back end: each operation is its accessors and its formula.
//!
//! Those that never fuse run on `self.unfused()`, so both roundings share one copy of them.

use super::{Backend, Operations};
use crate::buffer::{Influences, Items, Pass, Source};
use crate::camera::Unprojection;
use crate::matrix::unit_map::{UnitMap, normalize_precisely, normalize_quat_precisely};
use crate::simd::access::{self, Input, Later, Output, Tables, Whole};
use crate::simd::algorithms::bounds::Bounds;
use crate::simd::algorithms::project_boxes::project_boxes;
use crate::simd::algorithms::screen::{ClipTest, ToScreen};
use crate::simd::algorithms::transform::{Directions, Divide, Points, Project, Vec4s};
use crate::simd::algorithms::{Entries, Mat, cull, inverse, products, screen, skin, unit, volumes};
use crate::simd::drive::{drive, drive_packed_apart, sweep};
use crate::simd::isa::{Cpu, Lanes};
use crate::simd::pairs::transform;
use crate::{Aabb, ClipSummary, Convention, Frustum, Mat4, Outcode, Viewport};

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
}

impl<L: Lanes> Operations for Cpu<L> {
    fn transform_points(self, matrix: &Mat4, pass: &mut Pass<'_, 3, 3>) {
        transform(self, Points, matrix, pass);
    }

    fn transform_directions(self, matrix: &Mat4, pass: &mut Pass<'_, 3, 3>) {
        transform(self, Directions, matrix, pass);
    }

    fn transform_points_2d(self, matrix: &Mat4, pass: &mut Pass<'_, 2, 2>) {
        transform(self, Points, matrix, pass);
    }

    fn transform_directions_2d(self, matrix: &Mat4, pass: &mut Pass<'_, 2, 2>) {
        transform(self, Directions, matrix, pass);
    }

    fn transform_vec4s(self, matrix: &Mat4, pass: &mut Pass<'_, 4, 4>) {
        transform(self, Vec4s, matrix, pass);
    }

    fn to_clip(self, mvp: &Mat4, pass: &mut Pass<'_, 3, 4>) {
        transform(self, Points, mvp, pass);
    }

    fn perspective_divide(self, pass: &mut Pass<'_, 4, 3>) {
        transform(self.unfused(), Divide, &Mat4::IDENTITY, pass);
    }

    fn project_points(self, mvp: &Mat4, pass: &mut Pass<'_, 3, 3>) {
        transform(self, Project, mvp, pass);
    }

    fn transform_normals(self, map: &UnitMap, pass: &mut Pass<'_, 3, 3>) {
        let (input, output) = access::pass(pass);
        drive_packed_apart(self.unfused(), input, output, inlined!(|cpu| unit::normals(cpu, map)));
    }

    fn transform_tangents(self, map: &UnitMap, pass: &mut Pass<'_, 4, 4>) {
        let (input, output) = access::pass(pass);
        drive_packed_apart(self.unfused(), input, output, inlined!(|cpu| unit::tangents(cpu, map)));
    }

    fn normalize_vectors(self, pass: &mut Pass<'_, 3, 3>) {
        let (input, output) = access::pass(pass);
        let formula = inlined!(|vector| unit::normalize(vector, vector, normalize_precisely));
        drive_packed_apart(self.unfused(), input, output, |_| formula);
    }

    fn normalize_quats(self, pass: &mut Pass<'_, 4, 4>) {
        let (input, output) = access::pass(pass);
        let formula = inlined!(|quat| unit::normalize(quat, quat, normalize_quat_precisely));
        drive_packed_apart(self.unfused(), input, output, |_| formula);
    }

    fn plane_distances(self, plane: &[f32; 4], pass: &mut Pass<'_, 3, 1>) {
        let (input, output) = access::pass(pass);
        let prepare = inlined!(|cpu| cull::distances(cpu, plane));
        drive_packed_apart(self.unfused(), input, output, prepare);
    }

    fn outcodes(
        self,
        convention: Convention,
        clip: Source<'_, 4>,
        codes: &mut [Outcode],
    ) -> ClipSummary {
        let (input, output) = (Input::vertices(&clip), Output::records(codes));
        drive_packed_apart(
            self.unfused(),
            input,
            output,
            inlined!(|cpu| ClipTest::new(cpu, convention)),
        )
    }

    fn to_screen(
        self,
        mvp: &Mat4,
        viewport: &Viewport,
        pass: &mut Pass<'_, 3, 4>,
        codes: &mut [Outcode],
    ) -> ClipSummary {
        let (input, screen) = access::pass(pass);
        let output = screen.and(Output::records(codes));
        drive_packed_apart(self, input, output, inlined!(|cpu| ToScreen::new(cpu, mvp, viewport)))
    }

    fn unproject(self, back: &Unprojection, pass: &mut Pass<'_, 3, 3>) {
        let (input, output) = access::pass(pass);
        drive_packed_apart(
            self.unfused(),
            input,
            output,
            inlined!(|cpu| screen::unproject(cpu, back)),
        );
    }

    fn concat_right(self, lefts: Items<'_, Mat4>, right: &Mat4) {
        let ((lefts, output), cpu) = (access::items(lefts), self.compact());
        cpu.enter(inlined!(|| {
            let right = Whole::of(cpu, right);
            let formula = inlined!(|left| products::product(left, right));
            sweep(cpu, lefts.by_columns(), output.whole(), formula);
        }));
    }

    fn concat_pairs(self, lefts: &[Mat4], rights: Items<'_, Mat4>) {
        let ((rights, output), cpu) = (access::items(rights), self.compact());
        let input = Input::records(lefts).by_columns().and(rights.whole());
        let formula = inlined!(|(left, right)| products::product(left, right));
        cpu.enter(inlined!(|| sweep(cpu, input, output.whole(), formula)));
    }

    fn hierarchy(self, parents: &[u32], nodes: Items<'_, Mat4>) {
        let ((locals, worlds), cpu) = (access::items(nodes), self.compact());
        let input = Input::parents(parents, worlds).and(locals.whole());
        let formula = inlined!(|(parent, local)| products::world(parent, local));
        cpu.enter(inlined!(|| sweep(cpu, input, worlds.whole(), formula)));
    }

    fn compose(
        self,
        scales: Source<'_, 3>,
        rotations: Source<'_, 4>,
        translations: Source<'_, 3>,
        matrices: &mut [Mat4],
    ) {
        let input = Input::vertices(&scales)
            .and(Input::vertices(&rotations))
            .and(Input::vertices(&translations));
        let formula = inlined!(|((s, r), t)| products::compose(s, r, t));
        drive(self.unfused(), input, Output::records(matrices), |_| formula);
    }

    fn inverses(self, matrices: Items<'_, Mat4>, singular: &mut [bool]) {
        let (input, output) = access::items(matrices);
        let formula = inlined!(|matrix| inverse::inverses(inlined!(|| Later::load(matrix))));
        drive(self.unfused(), input.lazy(), output.and(Output::records(singular)), |_| formula);
    }

    fn normal_matrices(self, matrices: Items<'_, Mat4>, singular: &mut [bool]) {
        let (input, output) = access::items(matrices);
        let formula = inlined!(|matrix| inverse::normal_matrices(inlined!(|| Later::load(matrix))));
        drive(self.unfused(), input.lazy(), output.and(Output::records(singular)), |_| formula);
    }

    fn skin_points(
        self,
        palette: &[Mat4],
        influences: Influences<'_>,
        points: &mut Pass<'_, 3, 3>,
    ) {
        let ((points, output), room) = (access::pass(points), &mut None);
        let input = Input::palette(palette, influences, room).lazy().and(points);
        let formula = inlined!(|(influences, point)| {
            skin::blend(Later::terms(influences, &mut Tables::uninit())).point(point)
        });
        drive(self, input, output, |_| formula);
    }

    fn skin_points_and_normals(
        self,
        palette: &[Mat4],
        influences: Influences<'_>,
        points: &mut Pass<'_, 3, 3>,
        normals: &mut Pass<'_, 3, 3>,
    ) {
        let (points, normals, room) = (access::pass(points), access::pass(normals), &mut None);
        let input = Input::palette(palette, influences, room).lazy().and(points.0.and(normals.0));
        let formula = inlined!(|(influences, (point, normal))| {
            let matrix = skin::blend(Later::terms(influences, &mut Tables::uninit()));
            (matrix.point(point), skin::normal(&matrix, normal))
        });
        drive(self, input, points.1.and(normals.1), |_| formula);
    }

    fn bounds(self, points: Source<'_, 3>) -> Aabb {
        let prepare = inlined!(|cpu| Bounds::new(cpu, inlined!(|point| point)));
        drive_packed_apart(self.unfused(), Input::vertices(&points), Output::nothing(), prepare)
    }

    fn transformed_bounds(self, matrix: &Mat4, points: Source<'_, 3>) -> Aabb {
        let prepare = inlined!(|cpu| {
            let matrix = Entries::splat(cpu, matrix);
            Bounds::new(cpu, inlined!(|point| matrix.point(point)))
        });
        drive(self, Input::vertices(&points), Output::nothing(), prepare)
    }

    fn transform_boxes(self, matrix: &Mat4, boxes: Items<'_, Aabb>) {
        let (input, output) = access::items(boxes);
        let prepare = inlined!(|cpu| volumes::boxes(Entries::splat(cpu, matrix)));
        drive(self.unfused(), input, output, prepare);
    }

    fn transform_boxes_each(self, matrices: &[Mat4], boxes: Items<'_, Aabb>) {
        let (boxes, output) = access::items(boxes);
        let formula = inlined!(|(matrix, corners)| volumes::boxes(Mat(matrix))(corners));
        drive(self.unfused(), Input::records(matrices).and(boxes), output, |_| formula);
    }

    fn project_boxes(self, mvp: &Mat4, boxes: Items<'_, Aabb>) {
        let (input, output) = access::items(boxes);
        let prepare = inlined!(|cpu| {
            let formula = project_boxes(cpu, mvp);
            inlined!(|boxes| formula(Later::load(boxes)))
        });
        drive(self.unfused(), input.lazy(), output, prepare);
    }

    fn transform_spheres(self, matrix: &Mat4, pass: &mut Pass<'_, 4, 4>) {
        let (input, output) = access::pass(pass);
        let prepare = inlined!(|cpu| volumes::spheres(Entries::splat(cpu, matrix)));
        drive_packed_apart(self.unfused(), input, output, prepare);
    }

    fn transform_spheres_each(self, matrices: &[Mat4], pass: &mut Pass<'_, 4, 4>) {
        let (spheres, output) = access::pass(pass);
        let formula = inlined!(|(matrix, sphere)| volumes::spheres(Mat(matrix))(sphere));
        drive(self.unfused(), Input::records(matrices).and(spheres), output, |_| formula);
    }

    fn cull_spheres(self, frustum: &Frustum, spheres: Source<'_, 4>, visible: &mut [bool]) {
        let (input, output) = (Input::vertices(&spheres), Output::records(visible));
        drive_packed_apart(
            self.unfused(),
            input,
            output,
            inlined!(|cpu| cull::spheres(cpu, frustum)),
        );
    }

    fn cull_boxes(self, frustum: &Frustum, boxes: &[Aabb], visible: &mut [bool]) {
        let (input, output) = (Input::records(boxes), Output::records(visible));
        drive(self.unfused(), input, output, inlined!(|cpu| cull::boxes(cpu, frustum)));
    }
}
