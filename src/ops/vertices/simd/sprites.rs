//! Instances of four small vertices. The mesh stays in registers, and a matrix needs no transpose.

use super::access::Buffers;
use crate::ops::meshes::PlainMeshes;
use crate::simd::access::{AnyLayout, Input};
use crate::simd::isa::shuffle::spread;
use crate::simd::isa::{Cpu, Lanes};
use crate::simd::math::Columns;
use crate::unroll::resize;

/// Returns false, with nothing written, if the layout does not suit.
pub(super) fn try_all<L: Lanes, const NORMAL: bool, const TANGENT: bool>(
    cpu: Cpu<L>,
    meshes: &PlainMeshes<'_>,
    buffers: &Buffers<'_, NORMAL, TANGENT>,
) -> bool {
    cpu.enter(inlined!(|| {
        let matrices = Input::matrices(meshes.matrices);
        let Some((positions, store)) = buffers.sprite(cpu) else { return false };
        took!("instances of four");
        let positions: [[L; 3]; 4] = each!(|i| resize(spread(positions[i])));
        let run = inlined!(|matrices: Input<'_, AnyLayout>| for index in 0..matrices.len() {
            let model = Columns::of(matrices.columns(cpu, index, false));
            store((index, each!(|i| model.mul_point(positions[i])[0])));
        });
        // The arms look alike, but the first is compiled for a constant layout.
        match matrices.by_columns() {
            Some(matrices) => run(matrices),
            None => run(matrices),
        }
        true
    }))
}
