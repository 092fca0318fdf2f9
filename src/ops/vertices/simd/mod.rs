//! Whole vertices, of one mesh or of many.

mod abreast;
#[allow(unsafe_code)]
mod access;
mod formulas;
pub(super) mod short;
mod sprites;

use self::access::{ABREAST, Buffers};
use self::formulas::AttributeMaps;
use crate::ops::meshes::simd::{Maps, aside};
use crate::ops::meshes::{Counts, Mesh, PlainMeshes};
use crate::simd::access::Input;
use crate::simd::drive::{blocks_while, whole_blocks};
use crate::simd::isa::{BASELINE, Cpu, Lanes};
use crate::simd::math::{Columns, Mat};
use crate::view::CellPass;
use crate::{Mat4, VertexLayout};

/// Below this length, a mesh that cannot run over is done sooner by eight lanes than by sixteen.
const WIDE_FROM: usize = 96;

pub(super) fn batch_vertices<L: Lanes>(
    cpu: Cpu<L>,
    layout: &VertexLayout,
    meshes: &PlainMeshes<'_>,
    pass: &CellPass<'_>,
) {
    let fills_wide_blocks = match meshes.counts {
        Counts::Instances(len) => len >= WIDE_FROM,
        Counts::Runs(_) => pass.target.len() >= WIDE_FROM && !are_short(meshes),
    };
    if fills_wide_blocks {
        by_layout(cpu.shared_with_avx(), layout, meshes, pass)
    } else if !L::FUSED && meshes.are_few_and_small() {
        by_layout(BASELINE, layout, meshes, pass)
    } else {
        by_layout(cpu.at_most_8().shared_with_avx(), layout, meshes, pass)
    }
}

fn by_layout<L: Lanes>(
    cpu: Cpu<L>,
    layout: &VertexLayout,
    meshes: &PlainMeshes<'_>,
    pass: &CellPass<'_>,
) {
    match (layout.normal(), layout.tangent()) {
        (None, None) => enter::<L, false, false>(cpu, meshes, &Buffers::of(layout, pass)),
        (Some(_), None) => enter::<L, true, false>(cpu, meshes, &Buffers::of(layout, pass)),
        (None, Some(_)) => enter::<L, false, true>(cpu, meshes, &Buffers::of(layout, pass)),
        (Some(_), Some(_)) => enter::<L, true, true>(cpu, meshes, &Buffers::of(layout, pass)),
    }
}

#[inline(always)]
fn enter<L: Lanes, const NORMAL: bool, const TANGENT: bool>(
    cpu: Cpu<L>,
    meshes: &PlainMeshes<'_>,
    buffers: &Buffers<'_, NORMAL, TANGENT>,
) {
    let rest = &|mesh: Mesh| {
        carefully(
            cpu.at_most_8().shared_with_avx(),
            &meshes.matrices.at(mesh.matrix),
            buffers,
            mesh,
        )
    };
    let in_turn = |start: &Mesh, end: usize| {
        if matches!(meshes.counts, Counts::Instances(len) if len < L::WIDTH) {
            return meshes.iter_from(*start, end).for_each(rest);
        }
        cpu.enter(inlined!(|| match buffers.common() {
            // The arms look alike, but the first is compiled for a constant layout.
            Some(buffers) => each_mesh(cpu, meshes, *start, end, buffers, rest),
            None => each_mesh(cpu, meshes, *start, end, *buffers, rest),
        }))
    };
    let count = meshes.matrices.len();
    if const { !NORMAL && !TANGENT }
        && matches!(meshes.counts, Counts::Instances(4))
        && sprites::try_all(cpu.at_most_8().shared_with_avx(), meshes, buffers)
    {
        return;
    }
    if L::WIDTH > ABREAST || count < L::WIDTH || !are_short(meshes) {
        return in_turn(&Mesh::START, count);
    }
    // A group that cannot go abreast goes in turn.
    let mut next = Some(Mesh::START);
    while let Some(start) = next {
        let stop = abreast::while_short(cpu.at_most_8().shared_with_avx(), meshes, &start, buffers);
        in_turn(&stop, count.min(stop.matrix + L::WIDTH));
        next = meshes.iter_from(stop, count).nth(L::WIDTH);
    }
}

/// Whether they would leave most of a wide block empty, on average.
#[inline(always)]
fn are_short(meshes: &PlainMeshes<'_>) -> bool {
    meshes.vertices / 12 < meshes.matrices.len()
}

/// With the `rest` out of line, a mesh's matrices go straight into registers.
#[inline(always)]
fn each_mesh<L: Lanes, const NORMAL: bool, const TANGENT: bool>(
    cpu: Cpu<L>,
    meshes: &PlainMeshes<'_>,
    start: Mesh,
    end: usize,
    buffers: Buffers<'_, NORMAL, TANGENT>,
    rest: &dyn Fn(Mesh),
) {
    let (matrices, mut maps) = (Input::matrices(meshes.matrices), Maps::new(cpu.unfused()));
    for mesh @ Mesh { matrix, from, to, len } in meshes.iter_from(start, end) {
        // The last block of a run may reach into the next runs, which are written after it. A
        // pass in place has no next.
        let rounded = Mesh { len: len.next_multiple_of(L::WIDTH), ..mesh };
        let (input, output) = buffers.sides(if buffers.has(rounded) { rounded } else { mesh });
        maps.reach(&meshes.matrices, matrix, [NORMAL, TANGENT]);
        let model = Mat(matrices.entries(cpu, matrix, false));
        let maps = &maps;
        let map = inlined!(|is_for_normals| maps.of_one(matrix, is_for_normals));
        let formula = formulas::in_lanes_quickly::<L, NORMAL, TANGENT>(model, map);
        let done = blocks_while(cpu, input, output, !output.is_in_place(), formula);
        if done < len {
            aside(rest, matrix, from + done, to + done, len - done);
        }
    }
}

/// With `f64` for the lanes that need it, and one by one after the last whole block.
#[inline(never)]
fn carefully<L: Lanes, const NORMAL: bool, const TANGENT: bool>(
    cpu: Cpu<L>,
    model: &Mat4,
    buffers: &Buffers<'_, NORMAL, TANGENT>,
    mesh: Mesh,
) {
    cpu.enter(inlined!(|| {
        let ((input, output), len) = (buffers.sides(mesh), mesh.len);
        let maps = &AttributeMaps::<NORMAL, TANGENT>::new(model);
        whole_blocks(cpu, input, output, 0..len, formulas::in_lanes(cpu, model, maps));
        let (tail, formula) =
            (len % L::WIDTH, formulas::alone(cpu, Columns::splat(cpu, model), maps));
        whole_blocks(cpu, input.one_by_one(), output.one_by_one(), len - tail..len, formula);
    }))
}
