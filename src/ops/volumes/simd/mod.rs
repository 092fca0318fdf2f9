//! Boxes and spheres, with one in each lane.

mod bounds;
mod moved;
mod placed;
mod projected;
pub(super) mod short;

use self::bounds::OfPacked;
use self::moved::{greatest_stretch, moved_sphere, stretch_in_quads};
use self::projected::{clipped_box, projected_box};
use super::clipped::Clipper;
use crate::simd::access::{self, Deferred, Input, Output};
use crate::simd::drive::{Crowded, Slow, drive, drive_packed_apart, packed_apart, sweep};
use crate::simd::isa::{Cpu, Lanes};
use crate::simd::math::{Entries, Mat};
use crate::view::{CellPass, FloatPass, Readable};
use crate::{Aabb, Convention, Mat4};
pub(crate) use bounds::Bounds;
pub(crate) use moved::{Corners, is_empty, moved_box};
pub(super) use placed::{place_boxes, placed_bounds, try_bounds_of_one_box};

pub(crate) fn bounds<L: Lanes>(cpu: Cpu<L>, points: Readable<'_, 3>) -> Aabb {
    let prepare = inlined!(|cpu| Bounds::new(cpu, inlined!(|point| [point; 2])));
    let input = Input::vertices(&points);
    match input.packed() {
        Some(input) if input.len() >= L::WIDTH => cpu.enter(inlined!(|| {
            sweep(cpu, input.in_order(), Output::nothing(), OfPacked(prepare(cpu)))
        })),
        _ => drive(cpu, input, Output::nothing(), prepare),
    }
}

pub(crate) fn transformed_bounds<L: Lanes>(
    cpu: Cpu<L>,
    matrix: &Mat4,
    points: Readable<'_, 3>,
) -> Aabb {
    // Beside the matrix and the extremes, there are no registers for a block that is loaded ahead.
    let input = Input::vertices(&points);
    packed_apart!(|input| {
        let prepare = inlined!(|cpu| {
            let matrix = Entries::splat(cpu, matrix);
            Bounds::new(cpu, inlined!(|point| [matrix.point(Deferred::load(point)); 2]))
        });
        drive(cpu, input.lazy(), Output::nothing(), prepare)
    })
}

pub(crate) fn transform_boxes<L: Lanes>(cpu: Cpu<L>, matrix: &Mat4, boxes: &CellPass<'_>) {
    let (input, output) = access::records::<Aabb>(boxes);
    let prepare = inlined!(|cpu| {
        let Mat(columns) = Entries::splat(cpu, matrix);
        Crowded(inlined!(|corners| moved_box(inlined!(|col: usize| columns[col]), corners)))
    });
    drive(cpu, input, output, prepare);
}

pub(crate) fn transform_boxes_each<L: Lanes>(cpu: Cpu<L>, matrices: &[Mat4], boxes: &CellPass<'_>) {
    let (boxes, output) = access::records::<Aabb>(boxes);
    let formula = inlined!(|(matrix, corners)| {
        moved_box(inlined!(|col: usize| Deferred::column(matrix, col)), corners)
    });
    drive(cpu, Input::records(matrices).lazy().and(boxes), output, |_| formula);
}

pub(crate) fn project_boxes<L: Lanes>(cpu: Cpu<L>, mvp: &Mat4, boxes: &CellPass<'_>) {
    let (input, output) = access::records::<Aabb>(boxes);
    let prepare = inlined!(|cpu| {
        let formula = projected_box(cpu, mvp);
        inlined!(|boxes| formula(Deferred::load(boxes)))
    });
    drive(cpu, input.lazy(), output, prepare);
}

pub(crate) fn project_boxes_clipped<L: Lanes>(
    cpu: Cpu<L>,
    mvp: &Mat4,
    convention: Convention,
    boxes: &CellPass<'_>,
) {
    let ((input, output), clipper) =
        (access::records::<Aabb>(boxes), &Clipper::new(mvp, convention));
    let prepare = inlined!(|cpu| {
        let formula = clipped_box(cpu, mvp, convention, clipper);
        inlined!(|boxes| formula(Deferred::load(boxes)))
    });
    drive(cpu, input.lazy(), output, prepare);
}

pub(crate) fn transform_spheres<L: Lanes>(cpu: Cpu<L>, matrix: &Mat4, pass: &FloatPass<'_, 4, 4>) {
    let ((input, output), stretch) = (access::pass(pass), stretch_in_quads(matrix));
    let prepare = inlined!(|cpu: Cpu<L>| {
        let (Mat(columns), stretch) = (Entries::splat(cpu, matrix), cpu.splat(stretch));
        let (column, stretch) = (inlined!(|col: usize| columns[col]), inlined!(|_: &_| stretch));
        Slow(inlined!(|sphere| moved_sphere(column, stretch, sphere)))
    });
    drive_packed_apart(cpu, input, output, prepare);
}

pub(crate) fn transform_spheres_each<L: Lanes>(
    cpu: Cpu<L>,
    matrices: &[Mat4],
    pass: &FloatPass<'_, 4, 4>,
) {
    let (spheres, output) = access::pass(pass);
    let formula = inlined!(|(matrix, sphere)| {
        let column = inlined!(|col: usize| Deferred::column(matrix, col));
        moved_sphere(column, inlined!(|matrix: &_| greatest_stretch(matrix)), sphere)
    });
    let matrices = Input::records(matrices).lazy();
    packed_apart!(|spheres, output| drive(cpu, matrices.and(spheres), output, |_| formula));
}
