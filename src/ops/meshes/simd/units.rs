//! The normals and tangents of small meshes. The maps for those are made several at a time.

use super::in_blocks;
use crate::Mat4;
use crate::matrix::unit_map::{UnitMap, UnitMaps};
use crate::ops::meshes::PlainMeshes;
use crate::ops::normals;
use crate::simd::access::{AnyLayout, Input};
use crate::simd::isa::{Cpu, Lanes};
use crate::view::FloatPass;

/// How many meshes have their maps made at a time.
pub(crate) const AHEAD: usize = 8;

pub(crate) fn batch_normals<L: Lanes>(
    cpu: Cpu<L>,
    meshes: PlainMeshes<'_>,
    pass: &FloatPass<'_, 3, 3>,
) {
    let alone = |model: &Mat4, part: &FloatPass<'_, 3, 3>| {
        normals::simd::transform_normals(cpu, &UnitMap::for_normals(model), part)
    };
    let cpu = cpu.at_most_8();
    let formula = inlined!(|(mapped, block): (&Mapped, _)| normals::simd::normals(
        cpu,
        mapped.0.get(0, &mapped.1)
    )(block));
    in_blocks(cpu, meshes, pass, &alone, each_map(cpu, meshes, true), formula);
}

pub(crate) fn batch_tangents<L: Lanes>(
    cpu: Cpu<L>,
    meshes: PlainMeshes<'_>,
    pass: &FloatPass<'_, 4, 4>,
) {
    let alone = |model: &Mat4, part: &FloatPass<'_, 4, 4>| {
        normals::simd::transform_tangents(cpu, &UnitMap::for_tangents(model), part)
    };
    let cpu = cpu.at_most_8();
    let formula = inlined!(|(mapped, block): (&Mapped, _)| normals::simd::tangents(
        cpu,
        mapped.0.get(0, &mapped.1)
    )(block));
    in_blocks(cpu, meshes, pass, &alone, each_map(cpu, meshes, false), formula);
}

/// A map, and the model that it falls back on.
type Mapped = (UnitMaps<1>, Mat4);

/// It must be called for every matrix in turn.
#[inline(always)]
fn each_map<L: Lanes>(
    cpu: Cpu<L>,
    meshes: PlainMeshes<'_>,
    is_for_normals: bool,
) -> impl FnMut(usize) -> Mapped {
    let (matrices, mut maps) = (Input::matrices(meshes.matrices), UnitMaps::NONE);
    inlined!(|index: usize| {
        if index.is_multiple_of(AHEAD) {
            maps = UnitMaps::new(&linear_parts(cpu, matrices, index), is_for_normals);
        }
        (maps.only(index % AHEAD), model(matrices.columns(cpu, index, false)))
    })
}

/// Each entry of the upper 3x3s of the next matrices from the `first` on, by columns.
#[inline(always)]
pub(crate) fn linear_parts<L: Lanes>(
    cpu: Cpu<L>,
    matrices: Input<'_, AnyLayout>,
    first: usize,
) -> [[f32; AHEAD]; 9] {
    let mut linear = [[0.0; AHEAD]; 9];
    for (lane, index) in (first..matrices.len()).take(AHEAD).enumerate() {
        let model = model(matrices.columns(cpu, index, false));
        unroll!(col in 0..3 => unroll!(row in 0..3 => linear[3 * col + row][lane] = model.cols[col][row]));
    }
    linear
}

#[inline(always)]
pub(crate) fn model<L: Lanes>(columns: [L; 4]) -> Mat4 {
    Mat4 { cols: each!(|col| columns[col].quad(0).to_array()) }
}
