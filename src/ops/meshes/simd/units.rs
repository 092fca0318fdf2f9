//! The normals and tangents of small meshes.

use super::{Alone, Maps, in_blocks};
use crate::Mat4;
use crate::matrix::unit_map::UnitMap;
use crate::ops::meshes::{Counts, PlainMeshes};
use crate::ops::normals::simd::{Map, transform_normals, transform_tangents};
use crate::simd::access::{Output, Single};
use crate::simd::isa::{BASELINE, Cpu, Lanes};
use crate::unroll::resize;
use crate::view::FloatPass;

/// An instance of fewer vertices does not fill a block.
const FEW: usize = 8;

pub(crate) fn batch_normals<L: Lanes>(
    cpu: Cpu<L>,
    meshes: &PlainMeshes<'_>,
    pass: &FloatPass<'_, 3, 3>,
) {
    let alone = |model: &Mat4, part: &FloatPass<'_, 3, 3>| {
        transform_normals(cpu, &UnitMap::for_normals(model), part)
    };
    fitted(cpu, meshes, pass, &alone)
}

pub(crate) fn batch_tangents<L: Lanes>(
    cpu: Cpu<L>,
    meshes: &PlainMeshes<'_>,
    pass: &FloatPass<'_, 4, 4>,
) {
    let alone = |model: &Mat4, part: &FloatPass<'_, 4, 4>| {
        transform_tangents(cpu, &UnitMap::for_tangents(model), part)
    };
    fitted(cpu, meshes, pass, &alone)
}

/// Picks the widest lanes that the meshes fill.
#[inline(always)]
fn fitted<L: Lanes, const N: usize>(
    cpu: Cpu<L>,
    meshes: &PlainMeshes<'_>,
    pass: &FloatPass<'_, N, N>,
    alone: Alone<'_, N, N>,
) {
    if meshes.are_few_and_small() {
        units(BASELINE, meshes, pass, alone)
    } else {
        units(cpu.at_most_8().shared_with_avx(), meshes, pass, alone)
    }
}

/// Normals have three floats, and tangents four.
fn units<L: Lanes, const N: usize>(
    cpu: Cpu<L>,
    meshes: &PlainMeshes<'_>,
    pass: &FloatPass<'_, N, N>,
    alone: Alone<'_, N, N>,
) {
    let maps = &mut cpu.enter(inlined!(|| Maps::new(cpu)));
    if let Counts::Instances(len @ ..FEW) = meshes.counts
        && meshes.matrices.len() >= L::WIDTH
        && let Some(output) =
            Output::cached(&pass.target).single().filter(|output| !output.accessor().padded)
        && by_instances(cpu, maps, meshes, len, pass, output)
    {
        return;
    }
    let prepare = inlined!(|mesh| {
        maps.reach(&meshes.matrices, mesh, [N == 3, N == 4]);
        maps.of_one(mesh, N == 3)
    });
    in_blocks(
        cpu,
        meshes,
        pass,
        alone,
        prepare,
        inlined!(|(map, block): (&_, _)| turned(map, block)),
    );
}

/// With an instance in each lane, which leaves none idle however small they are. Returns false if a
/// lane needs `f64`.
fn by_instances<L: Lanes, const N: usize>(
    cpu: Cpu<L>,
    maps: &mut Maps<L>,
    meshes: &PlainMeshes<'_>,
    len: usize,
    pass: &FloatPass<'_, N, N>,
    output: Output<'_, Single<N>>,
) -> bool {
    let (vertex, mut mesh) = (pass.source.reader(), [[0.0; N]; FEW]);
    (0..).zip(&mut mesh[..len]).for_each(|(index, slot)| *slot = vertex(index));
    let (mesh, instances) = (&mesh[..len], meshes.matrices.len());
    cpu.enter(inlined!(|| {
        for first in (0..instances).step_by(L::WIDTH) {
            // A last block overlaps the one before it.
            let first = first.min(instances - L::WIDTH);
            maps.make(&meshes.matrices, first, [N == 3, N == 4]);
            let map = &maps.of_each(N == 3);
            for (place, vector) in (first * len..).zip(mesh) {
                let Some(block) = turned(map, each!(|i| cpu.splat(vector[i]))) else {
                    return false;
                };
                output.put_apart(place, len, block);
            }
        }
        true
    }))
}

#[inline(always)]
fn turned<L: Lanes, const N: usize>(
    (map, handedness): &(Map<L>, L),
    vector: [L; N],
) -> Option<[L; N]> {
    let [x, y, z] = map.image(resize(vector)).settled()?;
    Some(resize([x, y, z, vector[N - 1] * *handedness]))
}
