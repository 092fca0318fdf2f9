//! One attribute of many small meshes. Each is over in a few blocks, so what counts is the cost of
//! getting from one to the next. None has edges of its own: its last block runs over into the next.

use super::{Counts, Mesh, PlainMeshes};
use crate::Mat4;
use crate::ops::transform::simd::{Directions, Points, Project, Transform};
use crate::ops::{screen, transform};
use crate::run::Split;
use crate::simd::access::quads::{self, Quads, SPREAD, SPREAD_BYTES};
use crate::simd::access::{self, Input, Load, Output, Packed};
use crate::simd::drive::{Chain, whole_blocks};
use crate::simd::isa::{Cpu, Lanes};
use crate::simd::math::{Columns, Mat};
use crate::unroll::resize;
use crate::view::FloatPass;

pub(crate) fn batch_points<L: Lanes>(
    cpu: Cpu<L>,
    meshes: PlainMeshes<'_>,
    pass: &FloatPass<'_, 3, 3>,
) {
    let alone = |matrix: &Mat4, part: &FloatPass<'_, 3, 3>| {
        transform::simd::transform_points(cpu, matrix, part)
    };
    each_mesh(cpu.at_most_8(), Points, meshes, pass, &alone);
}

pub(crate) fn batch_directions<L: Lanes>(
    cpu: Cpu<L>,
    meshes: PlainMeshes<'_>,
    pass: &FloatPass<'_, 3, 3>,
) {
    let alone = |matrix: &Mat4, part: &FloatPass<'_, 3, 3>| {
        transform::simd::transform_directions(cpu, matrix, part)
    };
    each_mesh(cpu.at_most_8(), Directions, meshes, pass, &alone);
}

pub(crate) fn batch_points_2d<L: Lanes>(
    cpu: Cpu<L>,
    meshes: PlainMeshes<'_>,
    pass: &FloatPass<'_, 2, 2>,
) {
    let alone = |matrix: &Mat4, part: &FloatPass<'_, 2, 2>| {
        transform::simd::transform_points_2d(cpu, matrix, part)
    };
    each_mesh(cpu.at_most_8(), Points, meshes, pass, &alone);
}

pub(crate) fn batch_to_clip<L: Lanes>(
    cpu: Cpu<L>,
    meshes: PlainMeshes<'_>,
    pass: &FloatPass<'_, 3, 4>,
) {
    let alone =
        |matrix: &Mat4, part: &FloatPass<'_, 3, 4>| screen::simd::to_clip(cpu, matrix, part);
    each_mesh(cpu.at_most_8(), Points, meshes, pass, &alone);
}

pub(crate) fn batch_project<L: Lanes>(
    cpu: Cpu<L>,
    meshes: PlainMeshes<'_>,
    pass: &FloatPass<'_, 3, 3>,
) {
    let alone =
        |matrix: &Mat4, part: &FloatPass<'_, 3, 3>| screen::simd::project_points(cpu, matrix, part);
    each_mesh(cpu.at_most_8(), Project, meshes, pass, &alone);
}

/// From these many vertices on, a run is sooner done by the loop for a single matrix.
const LONG_PACKED: usize = 512;
const LONG: usize = 64;

/// The operation for a single matrix, which takes long meshes and those at the end of a buffer.
type Alone<'a, const I: usize, const O: usize> = &'a dyn Fn(&Mat4, &FloatPass<'_, I, O>);

fn each_mesh<T: Transform<I>, L: Lanes, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    _: T,
    meshes: PlainMeshes<'_>,
    pass: &FloatPass<'_, I, O>,
    alone: Alone<'_, I, O>,
) {
    let (source, output) = (pass.source.split_at(meshes.from).1, access::pass(pass).1);
    let input = Input::vertices(&source);
    let rest = &|mesh: Mesh| {
        alone(
            &meshes.matrices.at(mesh.matrix),
            &Mesh { from: meshes.from + mesh.from, ..mesh }.of(pass),
        );
    };
    // Inside `enter`, this makes the kind of the counts a constant.
    let with = inlined!(|counts| meshes.with_counts(counts));
    match (meshes.counts, input.single(), output.single()) {
        (Counts::Instances(len), _, Some(output))
            if len == source.len() && len <= SPREAD && meshes.matrices.len() > 2 =>
        {
            cpu.enter(inlined!(|| {
                let mut room = room!(SPREAD_BYTES);
                let (mesh, meshes) =
                    (Input::spread(cpu, &source, &mut room), with(Counts::Instances(len)));
                let (input, output) = (inlined!(|_| Some(mesh)), output.quads());
                match output.dense() {
                    Some(output) => in_quads::<T, L, _, I, O>(cpu, meshes, input, output, rest),
                    None => in_quads::<T, L, _, I, O>(cpu, meshes, input, output, rest),
                }
            }));
        }
        (Counts::Runs(counts), Some(vertices), Some(target)) => {
            match (input.packed(), output.packed()) {
                (Some(input), Some(output)) if const { O < 4 } => cpu.enter(inlined!(|| {
                    in_lanes::<T, L, I, O>(cpu, with(Counts::Runs(counts)), input, output, rest);
                })),
                _ => cpu.enter(inlined!(|| {
                    let input = inlined!(|(from, len)| vertices
                        .quads()
                        .part(from, len)
                        .filter(|_| len < LONG));
                    in_quads::<T, L, _, I, O>(
                        cpu,
                        with(Counts::Runs(counts)),
                        input,
                        target.quads(),
                        rest,
                    );
                })),
            }
        }
        _ => meshes.for_each_mesh(pass, alone),
    }
}

/// With a vertex in each quad, which wastes little on the smallest mesh, and stores to any stride.
/// `input` gives a part of the source, from its start and its length in whole blocks.
#[inline(always)]
fn in_quads<'a, T: Transform<I>, L: Lanes, A, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    meshes: PlainMeshes<'_>,
    input: impl Fn((usize, usize)) -> Option<Input<'a, A>>,
    output: Output<'_, Quads<O>>,
    rest: &dyn Fn(Mesh),
) where
    A: Load<L, Block = [[L; I]; 2]>,
{
    let matrices = Input::matrices(meshes.matrices);
    for Mesh { matrix, from, to, len } in meshes.iter() {
        let rounded = len.next_multiple_of(quads::step::<L>());
        let (Some(input), Some(output)) = (input((from, rounded)), output.part(to, rounded)) else {
            aside(rest, matrix, from, to, len);
            continue;
        };
        let matrix = Columns::of(matrices.columns(cpu, matrix, T::PROJECTS || O == 4));
        let formula = inlined!(|block: [[L; I]; 2]| each!(|i| T::apply(&matrix, block[i])[0]));
        whole_blocks(cpu, input, output, 0..rounded, formula);
    }
}

/// Packed runs, with a vertex in each lane, which takes fewer stores.
#[inline(always)]
fn in_lanes<T: Transform<I>, L: Lanes, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    meshes: PlainMeshes<'_>,
    input: Input<'_, Packed<I>>,
    output: Output<'_, Packed<O>>,
    rest: &dyn Fn(Mesh),
) {
    let matrices = Input::matrices(meshes.matrices);
    let Some(mut chain) = Chain::new(cpu, input, output) else {
        return meshes.iter().for_each(rest);
    };
    for Mesh { matrix, len, .. } in meshes.iter() {
        if len < LONG_PACKED && chain.has_room(len) {
            let matrix = Mat(matrices.entries(cpu, matrix, T::PROJECTS));
            chain.take(len, inlined!(|block| resize(T::apply(&matrix, block))));
        } else {
            aside(rest, matrix, chain.at(), chain.at(), len);
            chain.skip(len);
        }
    }
}

/// It takes the fields of a mesh one by one, so that the caller can keep them in registers.
#[cold]
#[inline(never)]
fn aside(rest: &dyn Fn(Mesh), matrix: usize, from: usize, to: usize, len: usize) {
    rest(Mesh { matrix, from, to, len });
}
