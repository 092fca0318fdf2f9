//! Whole vertices, of one mesh or of many.

use super::access::{Input, Places};
use super::algorithms::Columns;
use super::algorithms::vertices::{self, Turn};
use super::drive::{blocks_while, whole_blocks};
use super::isa::memory::opaque_index;
use super::isa::{Cpu, Lanes};
use crate::Mat4;
use crate::buffer::segments::{Counts, Segment};
use crate::buffer::{Segments, VertexPass};
use crate::matrix::unit_map::UnitMaps;

/// How many meshes have the maps for their normals made at a time.
const AHEAD: usize = 8;

/// Below this length, a mesh that cannot run over is done sooner by eight lanes than by sixteen.
const WIDE_FROM: usize = 96;

pub(crate) fn transform<L: Lanes>(cpu: Cpu<L>, segments: Segments<'_>, pass: &VertexPass<'_>) {
    let fills_wide_blocks = match segments.counts {
        Counts::Instances(len) => len >= WIDE_FROM,
        Counts::Runs(counts) => pass.target_len >= 12 * counts.len().max(8),
    };
    if fills_wide_blocks {
        by_layout(cpu.wide(), segments, pass)
    } else {
        by_layout(cpu.lean(), segments, pass)
    }
}

fn by_layout<L: Lanes>(cpu: Cpu<L>, segments: Segments<'_>, pass: &VertexPass<'_>) {
    match (pass.layout.normal(), pass.layout.tangent()) {
        (None, None) => enter::<L, false, false>(cpu, segments, Places::of(pass)),
        (Some(_), None) => enter::<L, true, false>(cpu, segments, Places::of(pass)),
        (None, Some(_)) => enter::<L, false, true>(cpu, segments, Places::of(pass)),
        (Some(_), Some(_)) => enter::<L, true, true>(cpu, segments, Places::of(pass)),
    }
}

#[inline(always)]
fn enter<L: Lanes, const NORMAL: bool, const TANGENT: bool>(
    cpu: Cpu<L>,
    segments: Segments<'_>,
    places: Places<'_, NORMAL, TANGENT>,
) {
    cpu.enter(inlined!(|| match places.common() {
        // The arms look alike, but the first is compiled for a constant layout.
        Some(places) => meshes(cpu, segments, places),
        None => meshes(cpu, segments, places),
    }))
}

#[inline(always)]
fn meshes<L: Lanes, const NORMAL: bool, const TANGENT: bool>(
    cpu: Cpu<L>,
    segments: Segments<'_>,
    places: Places<'_, NORMAL, TANGENT>,
) {
    let matrices = Input::matrices(segments.matrices);
    let [mut normals, mut tangents] = [UnitMaps::<AHEAD>::NONE; 2];
    for segment in segments.iter() {
        let lane = segment.matrix % AHEAD;
        if lane == 0 && (NORMAL || TANGENT) {
            let mut linear = [[0.0; AHEAD]; 9];
            for (lane, index) in (segment.matrix..matrices.len()).take(AHEAD).enumerate() {
                let model = model(matrices.columns(cpu, index, false));
                unroll!(col in 0..3 => unroll!(row in 0..3 => linear[3 * col + row][lane] = model.cols[col][row]));
            }
            if NORMAL {
                normals = UnitMaps::new(&linear, true);
            }
            if TANGENT {
                tangents = UnitMaps::new(&linear, false);
            }
        }
        // The last block of a run may reach into the next runs, which are written after it. A
        // pass in place has no next.
        let rounded = Segment { len: segment.len.next_multiple_of(L::WIDTH), ..segment };
        let segment = if places.has(rounded) { rounded } else { segment };
        let (len, (input, output)) = (segment.len, places.sides(segment));
        let columns = matrices.columns(cpu, segment.matrix, false);
        let matrix = &model(columns);
        let turn =
            Turn::<NORMAL, TANGENT>::new(normals.get(lane, matrix), tangents.get(lane, matrix));
        // Unless that is in place, a last block that overlaps the others beats a few more turns.
        let tail = len % L::WIDTH;
        let overlaps = tail > 1 && len > L::WIDTH && !output.is_in_place();
        if len >= L::WIDTH {
            let (quick, sure) = (
                vertices::in_lanes_quickly(cpu, matrix, &turn),
                vertices::in_lanes(cpu, matrix, &turn),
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
            let formula = vertices::alone(cpu, Columns::of(columns), &turn);
            whole_blocks(cpu, input.one_by_one(), output.one_by_one(), len - tail..len, formula);
        }
    }
}

#[inline(always)]
fn model<L: Lanes>(columns: [L; 4]) -> Mat4 {
    Mat4 { cols: each!(|col| columns[col].quad(0).to_array()) }
}
