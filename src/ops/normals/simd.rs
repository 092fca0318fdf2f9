//! Bringing vectors to unit length, with one in each lane.

use crate::margins::LENGTH_SQUARED;
use crate::matrix::unit_map::{UnitMap, normalize_precisely, normalize_quat_precisely, unit_image};
use crate::simd::access;
use crate::simd::drive::{drive_packed_apart, sweep};
use crate::simd::isa::shuffle::in_quads;
use crate::simd::isa::{Cpu, Lanes};
use crate::simd::math::{Entries, dot, size};
use crate::simd::rare::{always, cleared, cold, is_zero, redo};
use crate::unroll::resize;
use crate::view::FloatPass;

pub(crate) fn transform_normals<L: Lanes>(
    cpu: Cpu<L>,
    map: &UnitMap<'_>,
    pass: &FloatPass<'_, 3, 3>,
) {
    let (input, output) = access::pass(pass);
    if let (true, Some(input), Some(output)) =
        (input.len() < L::WIDTH, input.single(), output.single())
    {
        // That is sooner done than a stage is filled, and a batch may have thousands such.
        let cpu = cpu.at_most_8();
        return cpu.enter(inlined!(|| {
            let turn = normals(cpu, *map);
            sweep(cpu, input, output, inlined!(|normal| in_quads(turn(normal))));
        }));
    }
    drive_packed_apart(cpu, input, output, inlined!(|cpu| normals(cpu, *map)));
}

pub(crate) fn transform_tangents<L: Lanes>(
    cpu: Cpu<L>,
    map: &UnitMap<'_>,
    pass: &FloatPass<'_, 4, 4>,
) {
    let (input, output) = access::pass(pass);
    drive_packed_apart(cpu, input, output, inlined!(|cpu| tangents(cpu, *map)));
}

pub(crate) fn normalize_vectors<L: Lanes>(cpu: Cpu<L>, pass: &FloatPass<'_, 3, 3>) {
    let (input, output) = access::pass(pass);
    let formula = inlined!(|vector| vectors(vector));
    drive_packed_apart(cpu, input, output, |_| formula);
}

pub(crate) fn normalize_quats<L: Lanes>(cpu: Cpu<L>, pass: &FloatPass<'_, 4, 4>) {
    let (input, output) = access::pass(pass);
    let formula = inlined!(|quat| quats(quat));
    drive_packed_apart(cpu, input, output, |_| formula);
}

#[inline(always)]
pub(crate) fn normals<L: Lanes>(cpu: Cpu<L>, map: UnitMap<'_>) -> impl Fn([L; 3]) -> [L; 3] + Copy {
    let (matrix, precise) = (Entries::splat(cpu, &map.matrix()), map.precise);
    inlined!(|normal| {
        let image = resize(matrix.mul(normal));
        let (unit, in_range) = quickly(image);
        if in_range.all() {
            return unit;
        }
        cold();
        // An image of zero may have underflowed, unless the normal or the whole map is zero.
        let vanishes = is_zero(dot(image, image) + size(normal).min(matrix.linear_size()));
        let prepare = inlined!(|| {
            let axes = precise.signed_axes();
            inlined!(|[normal]: [[f32; 3]; 1]| [unit_image(axes, normal)])
        });
        redo(in_range | vanishes, [cleared(vanishes, unit)], [normal], prepare)[0]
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

#[inline(always)]
pub(crate) fn vectors<L: Lanes>(vector: [L; 3]) -> [L; 3] {
    let (factor, in_range) = inverse_length(vector);
    if in_range.all() {
        return each!(|axis| vector[axis] * factor);
    }
    cold();
    // Shared with the other path, these products would hold three more registers across the branch.
    let unit = each!(|axis| vector[axis] * factor.opaque());
    let vanishes = is_zero(size(vector));
    let precise = inlined!(|[vector]: [[f32; 3]; 1]| [normalize_precisely(vector)]);
    redo(in_range | vanishes, [cleared(vanishes, unit)], [vector], always(precise))[0]
}

#[inline(always)]
pub(crate) fn quats<L: Lanes>(quat: [L; 4]) -> [L; 4] {
    let (unit, in_range) = quickly(quat);
    let precise = inlined!(|[quat]: [[f32; 4]; 1]| [normalize_quat_precisely(quat)]);
    redo(in_range, [unit], [quat], always(precise))[0]
}

/// `vector` at unit length, and a mask of the lanes in which `f32` is good for that.
#[inline(always)]
fn quickly<L: Lanes, const N: usize>(vector: [L; N]) -> ([L; N], L) {
    let (factor, in_range) = inverse_length(vector);
    (each!(|axis| vector[axis] * factor), in_range)
}

/// One over the length of `vector`, and a mask of the lanes in which `f32` is good for that.
#[inline(always)]
pub(crate) fn inverse_length<L: Lanes, const N: usize>(vector: [L; N]) -> (L, L) {
    let (length, in_range) = length(vector);
    (length.recip(), in_range)
}

/// The same for the length itself.
#[inline(always)]
pub(crate) fn length<L: Lanes, const N: usize>(vector: [L; N]) -> (L, L) {
    let (cpu, squared) = (vector[0].cpu(), dot(vector, vector));
    let length = squared.sqrt();
    let in_range =
        cpu.splat(LENGTH_SQUARED[0]).le(squared) & squared.le(cpu.splat(LENGTH_SQUARED[1]));
    (length, in_range)
}
