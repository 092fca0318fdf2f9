//! Normals, tangents and whatever else comes out at unit length.

use super::{Entries, dot, redo};
use crate::margins::LENGTH_SQUARED;
use crate::matrix::unit_map::UnitMap;
use crate::simd::isa::{Cpu, Lanes};
use crate::simd::resize;

#[inline(always)]
pub(crate) fn normals<L: Lanes>(cpu: Cpu<L>, map: UnitMap<'_>) -> impl Fn([L; 3]) -> [L; 3] + Copy {
    let (matrix, precise) = (Entries::splat(cpu, &map.matrix()), map.precise);
    inlined!(|normal| {
        normalize(resize(matrix.mul(normal)), normal, move |normal| precise.apply(normal))
    })
}

#[inline(always)]
pub(crate) fn tangents<L: Lanes>(
    cpu: Cpu<L>,
    map: UnitMap<'_>,
) -> impl Fn([L; 4]) -> [L; 4] + Copy {
    let (turn, handedness) = (normals(cpu, map), cpu.splat(map.handedness));
    inlined!(|[x, y, z, w]: [L; 4]| {
        let [x, y, z] = turn([x, y, z]);
        [x, y, z, w * handedness]
    })
}

/// `vector` at unit length. Lanes too long or short for `f32` get `precise` of `input` instead.
#[inline(always)]
pub(crate) fn normalize<L: Lanes, const N: usize>(
    vector: [L; N],
    input: [L; N],
    precise: impl Fn([f32; N]) -> [f32; N],
) -> [L; N] {
    let (factor, in_range) = inverse_length(vector);
    let unit = each!(|axis| vector[axis] * factor);
    if in_range.all() {
        return unit;
    }
    let mut mended = unit;
    redo(in_range.clear_bits(), &mut { input }, &mut mended, &|from, to| {
        to[..N].copy_from_slice(&precise(each!(|axis| from[axis])))
    });
    mended
}

/// One over the length of `vector`, and a mask of the lanes in which `f32` is good for that.
#[inline(always)]
pub(super) fn inverse_length<L: Lanes, const N: usize>(vector: [L; N]) -> (L, L) {
    let (cpu, squared) = (vector[0].cpu(), dot(vector, vector));
    let factor = squared.sqrt().recip();
    let in_range =
        cpu.splat(LENGTH_SQUARED[0]).le(squared) & squared.le(cpu.splat(LENGTH_SQUARED[1]));
    (factor, in_range)
}
