//! Every instruction set is a back end: each operation is its accessors and its formula.

use core::mem::MaybeUninit;

use super::scalar::Scalar;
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
use crate::matrix::unit_map::UnitMap;
use crate::simd::access::{self, Input, Later, Output, Tables};
use crate::simd::algorithms::bounds::Bounds;
use crate::simd::algorithms::project_boxes::project_boxes;
use crate::simd::algorithms::screen::{ClipTest, ToScreen};
use crate::simd::algorithms::transform::{Directions, Divide, Points, Project, Vec4s};
use crate::simd::algorithms::{
    Entries, Mat, blend, cull, inverse, products, screen, skin, unit, volumes,
};
use crate::simd::drive::{drive, drive_packed_apart, sweep};
use crate::simd::isa::shuffle::in_quads;
use crate::simd::isa::{Cpu, Lanes};
use crate::simd::pairs::transform;
use crate::simd::{batches, crowd, formats, matrix_pairs, pose, whole_vertices};
use crate::{Aabb, ClipSummary, Convention, DMat4, Frustum, Mat4, Matrices, Outcode, Viewport};

/// Evaluates an expression of some sides, with a second copy of it for when all of them are packed.
macro_rules! packed_apart {
    (|$($side:ident),+| $body:expr) => {
        if let ($(Some($side),)+) = ($($side.packed(),)+) { $body } else { $body }
    };
}

/// Returns a conversion by the widest lanes whose blocks `len` vertices fill, if there are any.
macro_rules! widest {
    ($all:ident, $format:ident, $len:expr, |$cpu:ident| $body:expr) => {
        if formats::fills_blocks($all.wide(), $format, $len) {
            let $cpu = $all.wide().unfused();
            return $body;
        } else if formats::fills_blocks($all.lean(), $format, $len) {
            let $cpu = $all.lean().unfused();
            return $body;
        }
    };
}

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
        transform(self, Divide, &Mat4::IDENTITY, pass);
    }

    fn project_points(self, mvp: &Mat4, pass: &mut Pass<'_, 3, 3>) {
        transform(self, Project, mvp, pass);
    }

    fn transform_normals(self, map: &UnitMap<'_>, pass: &mut Pass<'_, 3, 3>) {
        let (input, output) = access::pass(pass);
        if let (true, Some(input), Some(output)) =
            (input.len() < L::WIDTH, input.single(), output.single())
        {
            // That is sooner done than a stage is filled, and a batch may have thousands such.
            let cpu = self.compact();
            return cpu.enter(inlined!(|| {
                let turn = unit::normals(cpu, *map);
                sweep(cpu, input, output, inlined!(|normal| in_quads(turn(normal))));
            }));
        }
        drive_packed_apart(self, input, output, inlined!(|cpu| unit::normals(cpu, *map)));
    }

    fn transform_tangents(self, map: &UnitMap<'_>, pass: &mut Pass<'_, 4, 4>) {
        let (input, output) = access::pass(pass);
        drive_packed_apart(self, input, output, inlined!(|cpu| unit::tangents(cpu, *map)));
    }

    fn normalize_vectors(self, pass: &mut Pass<'_, 3, 3>) {
        let (input, output) = access::pass(pass);
        let formula = inlined!(|vector| unit::vectors(vector));
        drive_packed_apart(self, input, output, |_| formula);
    }

    fn normalize_quats(self, pass: &mut Pass<'_, 4, 4>) {
        let (input, output) = access::pass(pass);
        let formula = inlined!(|quat| unit::quats(quat));
        drive_packed_apart(self, input, output, |_| formula);
    }

    fn plane_distances(self, plane: &[f32; 4], pass: &mut Pass<'_, 3, 1>) {
        let (input, output) = access::pass(pass);
        let prepare = inlined!(|cpu| cull::distances(cpu, plane));
        drive_packed_apart(self, input, output, prepare);
    }

    fn outcodes(
        self,
        convention: Convention,
        clip: Readable<'_, 4>,
        codes: &mut [Outcode],
    ) -> ClipSummary {
        let (input, output) = (Input::vertices(&clip), Output::records(codes));
        drive_packed_apart(self, input, output, inlined!(|cpu| ClipTest::new(cpu, convention)))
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
        drive_packed_apart(self, input, output, inlined!(|cpu| screen::unproject(cpu, back)));
    }

    fn transform_f64(self, matrix: &DMat4, usage: Usage, points: Items<'_, [f64; 3]>) {
        formats::transform_f64(self.wide().unfused(), matrix, usage, points);
    }

    fn subtract_origin(
        self,
        points: Cells<'_, false>,
        origin: &[f64],
        floats: &mut [MaybeUninit<f32>],
    ) {
        match points.as_dense().map(|bytes| bytes.as_chunks().0) {
            Some(doubles) => {
                formats::subtract_origin(self.lean().unfused(), doubles, origin, floats)
            }
            None => Scalar::<false>.subtract_origin(points, origin, floats),
        }
    }

    fn decode_integers(
        self,
        format: Format,
        codes: Cells<'_, false>,
        floats: &mut [MaybeUninit<f32>],
    ) {
        let len = codes.len();
        widest!(self, format, len, |cpu| formats::decode::<_, false>(cpu, format, codes, floats));
        Scalar::<false>.decode_integers(format, codes, floats);
    }

    fn decode_halves(
        self,
        format: Format,
        codes: Cells<'_, false>,
        floats: &mut [MaybeUninit<f32>],
    ) {
        widest!(self, format, codes.len(), |cpu| match Lanes::with_halves(cpu) {
            Some(cpu) => formats::decode::<_, true>(cpu, format, codes, floats),
            None => formats::decode::<_, true>(cpu, format, codes, floats),
        });
        Scalar::<false>.decode_halves(format, codes, floats);
    }

    fn encode_integers(self, format: Format, floats: &[f32], codes: Cells<'_, true>) {
        let len = codes.len();
        widest!(self, format, len, |cpu| formats::encode::<_, false>(cpu, format, floats, codes));
        Scalar::<false>.encode_integers(format, floats, codes);
    }

    fn encode_halves(self, format: Format, floats: &[f32], codes: Cells<'_, true>) {
        // No emulator rounds halves rightly in sixteen lanes, so those would go unchecked.
        let lean = self.lean();
        widest!(lean, format, codes.len(), |cpu| match Lanes::with_halves(cpu) {
            Some(cpu) => formats::encode::<_, true>(cpu, format, floats, codes),
            None => formats::encode::<_, true>(cpu, format, floats, codes),
        });
        Scalar::<false>.encode_halves(format, floats, codes);
    }

    fn points_from_halves(
        self,
        _: Format,
        matrix: &Mat4,
        codes: Cells<'_, false>,
        target: &mut Writable<'_, 3>,
    ) -> bool {
        Lanes::with_halves(self)
            .is_some_and(|cpu| formats::points_from_halves(cpu, matrix, codes, target))
    }

    fn points_from_integers(
        self,
        format: Format,
        matrix: &Mat4,
        codes: Cells<'_, false>,
        target: &mut Writable<'_, 3>,
    ) -> bool {
        // Fewer lanes have too few registers to decode and transform at once.
        if const { L::WIDTH < 16 } {
            return false;
        }
        formats::points_from_integers(self, format, matrix, codes, target)
    }

    fn points_by_indices(
        self,
        matrix: &Mat4,
        points: Cells<'_, false>,
        indices: List<'_>,
        target: &mut Writable<'_, 3>,
    ) -> bool {
        match indices {
            List::U16(list) => {
                formats::points_by_indices(self.compact(), matrix, (points, list), target)
            }
            List::U32(list) => {
                formats::points_by_indices(self.compact(), matrix, (points, list), target)
            }
        }
    }

    fn batch_points(self, segments: Segments<'_>, fan: &mut Fan<'_, 3, 3>) {
        let alone = |matrix: &Mat4, part: &mut Pass<'_, 3, 3>| self.transform_points(matrix, part);
        batches::transform(self.compact(), Points, segments, fan, &alone);
    }

    fn batch_directions(self, segments: Segments<'_>, fan: &mut Fan<'_, 3, 3>) {
        let alone =
            |matrix: &Mat4, part: &mut Pass<'_, 3, 3>| self.transform_directions(matrix, part);
        batches::transform(self.compact(), Directions, segments, fan, &alone);
    }

    fn batch_points_2d(self, segments: Segments<'_>, fan: &mut Fan<'_, 2, 2>) {
        let alone =
            |matrix: &Mat4, part: &mut Pass<'_, 2, 2>| self.transform_points_2d(matrix, part);
        batches::transform(self.compact(), Points, segments, fan, &alone);
    }

    fn batch_to_clip(self, segments: Segments<'_>, fan: &mut Fan<'_, 3, 4>) {
        let alone = |matrix: &Mat4, part: &mut Pass<'_, 3, 4>| self.to_clip(matrix, part);
        batches::transform(self.compact(), Points, segments, fan, &alone);
    }

    fn batch_project(self, segments: Segments<'_>, fan: &mut Fan<'_, 3, 3>) {
        let alone = |matrix: &Mat4, part: &mut Pass<'_, 3, 3>| self.project_points(matrix, part);
        batches::transform(self.compact(), Project, segments, fan, &alone);
    }

    fn batch_vertices(self, segments: Segments<'_>, pass: &mut VertexPass<'_>) {
        whole_vertices::transform(self, segments, pass);
    }

    fn convert(self, matrices: InMemory<'_>, target: MatrixTarget<'_>) {
        matrix_pairs::convert(self.wide(), matrices, target);
    }

    fn concat(self, left: &Mat4, rights: InMemory<'_>, target: MatrixTarget<'_>) {
        matrix_pairs::concat(self.wide(), left, rights, target);
    }

    fn concat_right(self, lefts: InMemory<'_>, right: &Mat4, target: MatrixTarget<'_>) {
        matrix_pairs::concat_right(self.wide(), lefts, right, target);
    }

    fn concat_pairs(self, lefts: InMemory<'_>, rights: InMemory<'_>, target: MatrixTarget<'_>) {
        matrix_pairs::concat_pairs(self.wide(), lefts, rights, target);
    }

    fn hierarchy(self, parents: &[u32], locals: InMemory<'_>, worlds: &mut Growing<'_>) {
        matrix_pairs::hierarchy(self.lean(), parents, locals, worlds);
    }

    fn compose(
        self,
        scales: Readable<'_, 3>,
        rotations: Readable<'_, 4>,
        translations: Readable<'_, 3>,
        target: MatrixTarget<'_>,
    ) {
        let input = Input::vertices(&scales)
            .and(Input::vertices(&rotations))
            .and(Input::vertices(&translations));
        let formula = inlined!(|((s, r), t)| products::compose(s, r, t));
        let output = Output::matrices(target);
        packed_apart!(|output| drive(self, input, output, |_| formula));
    }

    fn inverses(self, matrices: InMemory<'_>, target: MatrixTarget<'_>, singular: &mut [bool]) {
        let input = Input::matrices(matrices);
        let output = Output::matrices(target).and(Output::records(singular));
        packed_apart!(|input, output| {
            let formula = inlined!(|m| inverse::inverses(inlined!(|| Later::load(m))));
            drive(self, input.lazy(), output, |_| formula)
        });
    }

    fn normal_matrices(
        self,
        matrices: InMemory<'_>,
        target: MatrixTarget<'_>,
        singular: &mut [bool],
    ) {
        let input = Input::matrices(matrices);
        let output = Output::matrices(target).and(Output::records(singular));
        packed_apart!(|input, output| {
            let formula = inlined!(|m| inverse::normal_matrices(inlined!(|| Later::load(m))));
            drive(self, input.lazy(), output, |_| formula)
        });
    }

    fn skin_points(self, palette: &[Mat4], influences: Weighted<'_>, points: &mut Pass<'_, 3, 3>) {
        let (points, output) = access::pass(points);
        let input = Input::palette(palette, influences).lazy().and(points);
        let formula = inlined!(|(influences, point)| {
            let tables = &mut Tables::uninit();
            skin::entries(self, skin::blend::<L, 4>(Later::terms(influences, tables))).point(point)
        });
        drive(self, input, output, |_| formula);
    }

    fn skin_points_and_normals(
        self,
        palette: &[Mat4],
        influences: Weighted<'_>,
        points: &mut Pass<'_, 3, 3>,
        normals: &mut Pass<'_, 3, 3>,
    ) {
        let (points, normals) = (access::pass(points), access::pass(normals));
        let input = Input::palette(palette, influences).lazy().and(points.0.and(normals.0));
        let formula = inlined!(|(influences, (point, normal))| {
            let tables = &mut Tables::uninit();
            let matrix = skin::entries(self, skin::blend::<L, 4>(Later::terms(influences, tables)));
            (matrix.point(point), skin::normal(&matrix, normal))
        });
        drive(self, input, points.1.and(normals.1), |_| formula);
    }

    fn lerp_vectors(
        self,
        pass: &mut Pass<'_, 3, 3>,
        to: Readable<'_, 3>,
        amounts: Readable<'_, 1>,
    ) {
        let (from, output) = access::pass(pass);
        let input = from.and(Input::vertices(&to).and(Input::vertices(&amounts)));
        drive_packed_apart(self, input, output, |_| inlined!(|ends| blend::lerp(ends)));
    }

    fn nlerp_quats(self, pass: &mut Pass<'_, 4, 4>, to: Readable<'_, 4>, amounts: Readable<'_, 1>) {
        let (from, output) = access::pass(pass);
        let input = from.and(Input::vertices(&to).and(Input::vertices(&amounts)));
        drive_packed_apart(self, input, output, |_| inlined!(|ends| blend::nlerp(ends)));
    }

    fn slerp_quats(self, pass: &mut Pass<'_, 4, 4>, to: Readable<'_, 4>, amounts: Readable<'_, 1>) {
        let (from, output) = access::pass(pass);
        let input = from.and(Input::vertices(&to).and(Input::vertices(&amounts)));
        drive_packed_apart(self, input, output, |_| inlined!(|ends| blend::slerp(ends)));
    }

    fn crowd_matrices(self, troop: &Troop<'_>, targets: JointMatrices<'_>) {
        if (8..16).contains(&troop.characters) {
            return crowd::matrices(self.lean(), troop, targets);
        }
        crowd::matrices(self.wide(), troop, targets);
    }

    fn crowd_bounds(self, troop: &Troop<'_>, boxes: Boxes<'_>) {
        if troop.characters <= 8 {
            return crowd::bounds(self.lean(), troop, boxes);
        }
        crowd::bounds(self.wide(), troop, boxes);
    }

    fn pose(self, rig: &Rig<'_>, palette: Matrices<'_>, posed: &mut Posed<'_>) {
        match palette.as_slice() {
            Some(palette) => pose::vertices(self.wide(), rig, palette, posed),
            None if L::FUSED => Scalar::<true>.pose(rig, palette, posed),
            None => Scalar::<false>.pose(rig, palette, posed),
        }
    }

    fn pose_bounds(self, rig: &Rig<'_>, palette: Matrices<'_>) -> Aabb {
        match palette.as_slice() {
            Some(palette) => pose::bounds(self.wide(), rig, palette),
            None if L::FUSED => Scalar::<true>.pose_bounds(rig, palette),
            None => Scalar::<false>.pose_bounds(rig, palette),
        }
    }

    fn bounds(self, points: Readable<'_, 3>) -> Aabb {
        let prepare = inlined!(|cpu| Bounds::new(cpu, inlined!(|point| point)));
        drive_packed_apart(self, Input::vertices(&points), Output::nothing(), prepare)
    }

    fn transformed_bounds(self, matrix: &Mat4, points: Readable<'_, 3>) -> Aabb {
        // Beside the matrix and the extremes, there are no registers for a block that is loaded ahead.
        let input = Input::vertices(&points);
        packed_apart!(|input| {
            let prepare = inlined!(|cpu| {
                let matrix = Entries::splat(cpu, matrix);
                Bounds::new(cpu, inlined!(|point| matrix.point(Later::load(point))))
            });
            drive(self, input.lazy(), Output::nothing(), prepare)
        })
    }

    fn transform_boxes(self, matrix: &Mat4, boxes: Items<'_, Aabb>) {
        let (input, output) = access::items(boxes);
        let prepare = inlined!(|cpu| {
            let Mat(columns) = Entries::splat(cpu, matrix);
            inlined!(|corners| volumes::boxes(inlined!(|col: usize| columns[col]), corners))
        });
        drive(self, input, output, prepare);
    }

    fn transform_boxes_each(self, matrices: &[Mat4], boxes: Items<'_, Aabb>) {
        let (boxes, output) = access::items(boxes);
        let formula = inlined!(|(matrix, corners)| {
            volumes::boxes(inlined!(|col: usize| Later::column(matrix, col)), corners)
        });
        drive(self, Input::records(matrices).lazy().and(boxes), output, |_| formula);
    }

    fn project_boxes(self, mvp: &Mat4, boxes: Items<'_, Aabb>) {
        let (input, output) = access::items(boxes);
        let prepare = inlined!(|cpu| {
            let formula = project_boxes(cpu, mvp);
            inlined!(|boxes| formula(Later::load(boxes)))
        });
        drive(self, input.lazy(), output, prepare);
    }

    fn transform_spheres(self, matrix: &Mat4, pass: &mut Pass<'_, 4, 4>) {
        let (input, output) = access::pass(pass);
        let prepare = inlined!(|cpu| {
            let Mat(columns) = Entries::splat(cpu, matrix);
            inlined!(|sphere| volumes::spheres(inlined!(|col: usize| columns[col]), sphere))
        });
        drive_packed_apart(self, input, output, prepare);
    }

    fn transform_spheres_each(self, matrices: &[Mat4], pass: &mut Pass<'_, 4, 4>) {
        let (spheres, output) = access::pass(pass);
        let formula = inlined!(|(matrix, sphere)| {
            volumes::spheres(inlined!(|col: usize| Later::column(matrix, col)), sphere)
        });
        drive(self, Input::records(matrices).lazy().and(spheres), output, |_| formula);
    }

    fn cull_spheres(self, frustum: &Frustum, spheres: Readable<'_, 4>, visible: &mut [bool]) {
        let (input, output) = (Input::vertices(&spheres), Output::records(visible));
        drive_packed_apart(self, input, output, inlined!(|cpu| cull::spheres(cpu, frustum)));
    }

    fn cull_boxes(self, frustum: &Frustum, boxes: &[Aabb], visible: &mut [bool]) {
        let (input, output) = (Input::records(boxes), Output::records(visible));
        drive(self, input, output, inlined!(|cpu| cull::boxes(cpu, frustum)));
    }

    fn cull_spheres_each(
        self,
        frustum: &Frustum,
        models: InMemory<'_>,
        spheres: Readable<'_, 4>,
        visible: &mut [bool],
    ) {
        let input = Input::matrices(models).and(Input::vertices(&spheres));
        let prepare = inlined!(|cpu| cull::spheres_each(cpu, frustum));
        drive(self, input, Output::records(visible), prepare);
    }

    fn cull_boxes_each(
        self,
        frustum: &Frustum,
        models: InMemory<'_>,
        centers: Readable<'_, 3>,
        half_extents: Readable<'_, 3>,
        visible: &mut [bool],
    ) {
        let boxes = Input::vertices(&centers).and(Input::vertices(&half_extents));
        let prepare = inlined!(|cpu| cull::boxes_each(cpu, frustum));
        drive(self, Input::matrices(models).and(boxes), Output::records(visible), prepare);
    }
}
