//! Whole vertices, of one mesh or of many.

#[allow(unsafe_code)]
mod access;
mod formulas;

use self::access::Buffers;
use self::formulas::AttributeMaps;
use crate::VertexLayout;
use crate::matrix::unit_map::UnitMaps;
use crate::ops::meshes::simd::{AHEAD, linear_parts, model};
use crate::ops::meshes::{Counts, Mesh, PlainMeshes};
use crate::simd::access::Input;
use crate::simd::drive::{blocks_while, whole_blocks};
use crate::simd::isa::memory::opaque_index;
use crate::simd::isa::{Cpu, Lanes};
use crate::simd::math::Columns;
use crate::view::CellPass;

/// Below this length, a mesh that cannot run over is done sooner by eight lanes than by sixteen.
const WIDE_FROM: usize = 96;

pub(super) fn batch_vertices<L: Lanes>(
    cpu: Cpu<L>,
    layout: &VertexLayout,
    meshes: PlainMeshes<'_>,
    pass: &CellPass<'_>,
) {
    let fills_wide_blocks = match meshes.counts {
        Counts::Instances(len) => len >= WIDE_FROM,
        Counts::Runs(counts) => pass.target.len() >= 12 * counts.len().max(8),
    };
    if fills_wide_blocks {
        by_layout(cpu.shared_with_avx(), layout, meshes, pass)
    } else {
        by_layout(cpu.at_most_8().shared_with_avx(), layout, meshes, pass)
    }
}

fn by_layout<L: Lanes>(
    cpu: Cpu<L>,
    layout: &VertexLayout,
    meshes: PlainMeshes<'_>,
    pass: &CellPass<'_>,
) {
    match (layout.normal(), layout.tangent()) {
        (None, None) => enter::<L, false, false>(cpu, meshes, Buffers::of(layout, pass)),
        (Some(_), None) => enter::<L, true, false>(cpu, meshes, Buffers::of(layout, pass)),
        (None, Some(_)) => enter::<L, false, true>(cpu, meshes, Buffers::of(layout, pass)),
        (Some(_), Some(_)) => enter::<L, true, true>(cpu, meshes, Buffers::of(layout, pass)),
    }
}

#[inline(always)]
fn enter<L: Lanes, const NORMAL: bool, const TANGENT: bool>(
    cpu: Cpu<L>,
    meshes: PlainMeshes<'_>,
    buffers: Buffers<'_, NORMAL, TANGENT>,
) {
    cpu.enter(inlined!(|| match buffers.common() {
        // The arms look alike, but the first is compiled for a constant layout.
        Some(buffers) => each_mesh(cpu, meshes, buffers),
        None => each_mesh(cpu, meshes, buffers),
    }))
}

#[inline(always)]
fn each_mesh<L: Lanes, const NORMAL: bool, const TANGENT: bool>(
    cpu: Cpu<L>,
    meshes: PlainMeshes<'_>,
    buffers: Buffers<'_, NORMAL, TANGENT>,
) {
    let matrices = Input::matrices(meshes.matrices);
    let [mut normals, mut tangents] = [UnitMaps::<AHEAD>::NONE; 2];
    for mesh in meshes.iter() {
        let lane = mesh.matrix % AHEAD;
        if lane == 0 && (NORMAL || TANGENT) {
            let linear = linear_parts(cpu, matrices, mesh.matrix);
            if NORMAL {
                normals = UnitMaps::new(&linear, true);
            }
            if TANGENT {
                tangents = UnitMaps::new(&linear, false);
            }
        }
        // The last block of a run may reach into the next runs, which are written after it. A
        // pass in place has no next.
        let rounded = Mesh { len: mesh.len.next_multiple_of(L::WIDTH), ..mesh };
        let mesh = if buffers.has(rounded) { rounded } else { mesh };
        let (len, (input, output)) = (mesh.len, buffers.sides(mesh));
        let columns = matrices.columns(cpu, mesh.matrix, false);
        let matrix = &model(columns);
        let turn = AttributeMaps::<NORMAL, TANGENT>::new(
            normals.get(lane, matrix),
            tangents.get(lane, matrix),
        );
        // Unless that is in place, a last block that overlaps the others beats a few more turns.
        let tail = len % L::WIDTH;
        let overlaps = tail > 1 && len > L::WIDTH && !output.is_in_place();
        if len >= L::WIDTH {
            let (quick, sure) = (
                formulas::in_lanes_quickly(cpu, matrix, &turn),
                formulas::in_lanes(cpu, matrix, &turn),
            );
            for turn in 0..opaque_index(1 + usize::from(overlaps)) {
                let mut at = turn * (len - L::WIDTH);
                if const { L::WIDTH < 16 } {
                    whole_blocks(cpu, input, output, at..len, sure);
                    continue;
                }
                // Sixteen lanes have registers for both matrices, as long as the loop makes no call.
                loop {
                    at = blocks_while(cpu, input, output, at, quick);
                    if at + L::WIDTH > len {
                        break;
                    }
                    whole_blocks(cpu, input, output, at..at + L::WIDTH, sure);
                    at += L::WIDTH;
                }
            }
        }
        if !overlaps {
            let formula = formulas::alone(cpu, Columns::of(columns), &turn);
            whole_blocks(cpu, input.one_by_one(), output.one_by_one(), len - tail..len, formula);
        }
    }
}
