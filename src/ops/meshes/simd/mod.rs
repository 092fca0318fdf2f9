//! One attribute of many small meshes. Each is over in a few blocks, so what counts is the cost of
//! getting from one to the next. None has edges of its own: its last block runs over into the next.

mod blocks;
mod maps;
pub(super) mod short;
mod units;

use self::blocks::in_blocks;
use super::{Counts, Mesh, PlainMeshes};
use crate::ops::transform::simd::{Directions, Points, Project, Transform, Vec4s};
use crate::ops::{screen, transform};
use crate::simd::access::quads::{self, Quads, SPREAD, SPREAD_BYTES};
use crate::simd::access::{self, AnyLayout, Input, Load, Output, Packed, Single};
use crate::simd::drive::{Chain, sweep, whole_blocks};
use crate::simd::isa::shuffle::pick;
use crate::simd::isa::{Cpu, Lanes};
use crate::simd::math::{Columns, Entries, Mat};
use crate::unroll::resize;
use crate::view::FloatPass;
use crate::{Mat4, MatrixLayout};
pub(crate) use maps::Maps;
pub(super) use units::{batch_normals, batch_tangents};

/// Defines an operation from its formula, and from the same operation for a single matrix.
macro_rules! operations {
    ($($name:ident: $from:literal => $to:literal, $formula:ident, $alone:path;)*) => {$(
        pub(crate) fn $name<L: Lanes>(cpu: Cpu<L>, meshes: &PlainMeshes<'_>, pass: &FloatPass<'_, $from, $to>) {
            each_mesh(cpu.at_most_8(), $formula, meshes, pass, &|matrix, part| $alone(cpu, matrix, part));
        }
    )*};
}

operations! {
    batch_points: 3 => 3, Points, transform::simd::transform_points;
    batch_directions: 3 => 3, Directions, transform::simd::transform_directions;
    batch_points_2d: 2 => 2, Points, transform::simd::transform_points_2d;
    batch_directions_2d: 2 => 2, Directions, transform::simd::transform_directions_2d;
    batch_vec4s: 4 => 4, Vec4s, transform::simd::transform_vec4s;
    batch_to_clip: 3 => 4, Points, screen::simd::to_clip;
    batch_project: 3 => 3, Project, screen::simd::project_points;
}

/// From these many vertices on, a run is sooner done by the loop for a single matrix.
const LONG_PACKED: usize = 512;
const LONG: usize = 64;

/// A mesh of fewer vertices is done [`singly`] before that loop has started.
const SHORT: usize = 32;

/// The operation for a single matrix, which takes long meshes and those at the end of a buffer.
type Alone<'a, const I: usize, const O: usize> = &'a dyn Fn(&Mat4, &FloatPass<'_, I, O>);

fn each_mesh<T: Transform<I>, L: Lanes, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    _: T,
    meshes: &PlainMeshes<'_>,
    pass: &FloatPass<'_, I, O>,
    alone: Alone<'_, I, O>,
) {
    let rest = &|mesh: Mesh| {
        if mesh.len >= SHORT || try_singly::<T, L, I, O>(cpu, meshes, &mesh, pass).is_none() {
            alone(&meshes.matrix::<I>(mesh), &mesh.of(pass))
        }
    };
    // Inside `enter`, this makes the kind of the counts a constant.
    let with = inlined!(|counts| meshes.with_counts(counts));
    let (input, output) = access::pass(pass);
    match (meshes.counts, input.single(), output.single()) {
        (Counts::Instances(len), _, Some(output))
            if len == input.len() && len <= SPREAD && meshes.matrices.len() > 2 =>
        {
            cpu.enter(inlined!(|| {
                let mut room = room!(SPREAD_BYTES);
                let (mesh, meshes) =
                    (Input::spread(cpu, &pass.source, &mut room), &with(Counts::Instances(len)));
                let (input, output) = (inlined!(|(_, len)| mesh.first(len)), output.quads());
                if len == 4 && try_fours::<T, L, _, I, O>(cpu, meshes, mesh, output, rest) {
                    return;
                }
                match output.dense() {
                    // The corners of boxes are too few for an inner loop to pay.
                    Some(output) if const { I == 3 } && len == 8 => {
                        took!("instances of eight");
                        in_quads::<T, L, _, I, O>(
                            cpu,
                            &with(Counts::Instances(8)),
                            input,
                            output,
                            rest,
                        )
                    }
                    Some(output) => in_quads::<T, L, _, I, O>(cpu, meshes, input, output, rest),
                    None => in_quads::<T, L, _, I, O>(cpu, meshes, input, output, rest),
                }
            }));
        }
        (Counts::Runs(counts), Some(vertices), Some(target)) => {
            match (input.packed(), output.packed()) {
                (Some(input), Some(output)) if const { O == 3 } => cpu.enter(inlined!(|| {
                    in_lanes::<T, L, I, O>(cpu, &with(Counts::Runs(counts)), input, output, rest);
                })),
                _ => cpu.enter(inlined!(|| {
                    let input = inlined!(|(from, len)| vertices
                        .quads()
                        .part(from, len)
                        .filter(|_| len < LONG));
                    in_quads::<T, L, _, I, O>(
                        cpu,
                        &with(Counts::Runs(counts)),
                        input,
                        target.quads(),
                        rest,
                    );
                })),
            }
        }
        _ => {
            let matrices = Input::matrices(meshes.matrices);
            let prepare = inlined!(|index| {
                let mut matrix = Mat(matrices.entries(cpu, index, T::PROJECTS || O == 4));
                // As `MatrixLayout::for_2d` has it.
                if I == 2 && meshes.matrices.layout().is_2d() {
                    matrix.0[2] = [cpu.splat(-0.0); 4];
                }
                matrix
            });
            let formula =
                inlined!(|(matrix, block): (&Entries<L>, _)| Some(resize(T::apply(matrix, block))));
            in_blocks(cpu, meshes, pass, alone, prepare, formula)
        }
    }
}

/// `None` if a side is planar.
#[inline(always)]
fn try_singly<T: Transform<I>, L: Lanes, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    meshes: &PlainMeshes<'_>,
    mesh: &Mesh,
    pass: &FloatPass<'_, I, O>,
) -> Option<()> {
    cpu.enter(inlined!(|| {
        let (input, output) = access::pass(pass);
        singly::<T, L, I, O>(
            cpu,
            Input::matrices(meshes.matrices),
            *mesh,
            input.single()?,
            output.single()?,
        );
        Some(())
    }))
}

/// A vertex at a time, which needs no room after the mesh.
#[inline(always)]
fn singly<T: Transform<I>, L: Lanes, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    matrices: Input<'_, AnyLayout>,
    Mesh { matrix, from, to, len }: Mesh,
    input: Input<'_, Single<I>>,
    output: Output<'_, Single<O>>,
) {
    let matrix = columns::<T, L, I, O>(cpu, matrices, matrix);
    let formula = inlined!(|vertex| T::apply(&matrix, vertex)[0]);
    sweep(cpu, input.part(from, len), output.part(to, len), formula);
}

/// With a vertex in each quad, which wastes little on the smallest mesh, and stores to any stride.
/// `input` gives a part of the source, from its start and its length in whole blocks.
#[inline(always)]
fn in_quads<'a, T: Transform<I>, L: Lanes, A, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    meshes: &PlainMeshes<'_>,
    input: impl Fn((usize, usize)) -> Option<Input<'a, A>>,
    output: Output<'_, Quads<O>>,
    rest: &dyn Fn(Mesh),
) where
    A: Load<L, Block = [[L; I]; 2]>,
{
    let matrices = Input::matrices(meshes.matrices);
    for Mesh { matrix, from, to, len } in meshes.iter() {
        let rounded = len.next_multiple_of(quads::step::<L, I>());
        let (Some(input), Some(output)) = (input((from, rounded)), output.part(to, rounded)) else {
            aside(rest, matrix, from, to, len);
            continue;
        };
        whole_blocks(cpu, input, output, 0..rounded, of_quads::<T, L, I, O>(cpu, matrices, matrix));
    }
}

/// The formula for a block of [`Quads`].
#[inline(always)]
fn of_quads<T: Transform<I>, L: Lanes, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    matrices: Input<'_, AnyLayout>,
    index: usize,
) -> impl Fn([[L; I]; 2]) -> [L; 2] {
    let matrix = columns::<T, L, I, O>(cpu, matrices, index);
    inlined!(|block: [[L; I]; 2]| each!(|i| T::apply(&matrix, block[i])[0]))
}

/// Sprites, glyphs and billboards: a mesh of four stays in registers, and needs no inner loop. Returns
/// false, with nothing written, unless there is a loop for the layout of the matrices.
#[inline(always)]
fn try_fours<T: Transform<I>, L: Lanes, A, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    meshes: &PlainMeshes<'_>,
    mesh: Input<'_, A>,
    output: Output<'_, Quads<O>>,
    rest: &dyn Fn(Mesh),
) -> bool
where
    A: Load<L, Block = [[L; I]; 2]>,
{
    let matrices = Input::matrices(meshes.matrices);
    let blocks: [A::Block; 2] = each!(|i| mesh.block(cpu, i * A::STEP % 4));
    // Every second vertex adds its two terms the other way round, which changes no bit unless they fuse.
    let crossed: [A::Block; 2] = each!(|block| each!(|i| each!(|axis| {
        let vertices = blocks[block][i];
        vertices[axis].shuffle::<{ pick(0, 1, 2, 3) }>(vertices[I - 1 - axis])
    })));
    let run = inlined!(|(matrices, output): (Input<'_, AnyLayout>, Output<'_, Quads<O>>)| {
        let instance = inlined!(|(matrices, index)| {
            let (matrix, blocks) = match Input::crossed_columns(matrices, cpu, index) {
                Some(columns) if const { I == 2 && !L::FUSED } => (Columns::of(columns), crossed),
                _ => (columns::<T, L, I, O>(cpu, matrices, index), blocks),
            };
            each!(|block| each!(|i| T::apply(&matrix, blocks[block][i])[0]))
        });
        // Sprites are so little work that it pays to load four matrices before the first store.
        let len = matrices.len().min(output.len() / 4);
        let groups = if const { I == 2 } { len / 4 } else { 0 };
        for group in 0..groups {
            let (matrices, output) = (matrices.four(group), output.four(group));
            let four: [_; 4] = each!(|i| instance((matrices, i)));
            unroll!(i in 0..4 => output.put_four(i, four[i]));
        }
        for index in 4 * groups..len {
            output.put_four(index, instance((matrices, index)));
        }
    });
    let try_with = inlined!(|matrices| {
        let Some(matrices) = matrices else { return false };
        took!("instances of four");
        match output.dense() {
            Some(output) => run((matrices, output)),
            None => run((matrices, output)),
        }
        true
    });
    let is_done = try_with(matrices.known(MatrixLayout::Columns))
        || !(T::PROJECTS || O == 4) && try_with(matrices.known(MatrixLayout::AffineColumnsPadded))
        || const { I == 2 } && try_with(matrices.known(MatrixLayout::Affine2dColumns));
    for matrix in (output.len() / 4..matrices.len()).filter(|_| is_done) {
        aside(rest, matrix, 0, 4 * matrix, 4);
    }
    is_done
}

#[inline(always)]
fn columns<T: Transform<I>, L: Lanes, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    matrices: Input<'_, AnyLayout>,
    index: usize,
) -> Columns<L> {
    Columns::of(if const { I == 2 } {
        matrices.xy_columns(cpu, index)
    } else {
        matrices.columns(cpu, index, T::PROJECTS || O == 4)
    })
}

/// Packed runs, with a vertex in each lane, which takes fewer stores.
#[inline(always)]
fn in_lanes<T: Transform<I>, L: Lanes, const I: usize, const O: usize>(
    cpu: Cpu<L>,
    meshes: &PlainMeshes<'_>,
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
pub(crate) fn aside(rest: &dyn Fn(Mesh), matrix: usize, from: usize, to: usize, len: usize) {
    took!("a mesh alone");
    rest(Mesh { matrix, from, to, len });
}
