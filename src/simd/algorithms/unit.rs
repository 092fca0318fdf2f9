//! Normals and tangents, which come out at unit length.

use crate::buffer::Pass;
use crate::margins::LENGTH_SQUARED;
use crate::matrix::unit_map::UnitMap;
use crate::simd::lanes::MAX_WIDTH;
use crate::simd::run::lanes_in;
use crate::simd::splat::{Entries, dot};
use crate::simd::stream;
use crate::simd::{Cpu, Lanes};

pub(crate) fn normals<L: Lanes>(cpu: Cpu<L>, map: &UnitMap, pass: &mut Pass<'_, 3, 3>) {
    enter!(cpu, {
        let matrix = Entries::splat(cpu, &map.matrix);
        stream::map(cpu, pass, inlined!(|_, normal| apply(map, &matrix, normal)));
    });
}

pub(crate) fn tangents<L: Lanes>(cpu: Cpu<L>, map: &UnitMap, pass: &mut Pass<'_, 4, 4>) {
    enter!(cpu, {
        let (matrix, handedness) = (Entries::splat(cpu, &map.matrix), cpu.splat(map.handedness));
        stream::map(
            cpu,
            pass,
            inlined!(|_, [x, y, z, w]| {
                let [x, y, z] = apply(map, &matrix, [x, y, z]);
                [x, y, z, w * handedness]
            }),
        );
    });
}

#[inline(always)]
fn apply<L: Lanes>(map: &UnitMap, matrix: &Entries<L>, vector: [L; 3]) -> [L; 3] {
    normalize(matrix.mul(vector), vector, &|vector| map.apply_precisely(vector))
}

type Precise<'a> = &'a dyn Fn([f32; 3]) -> [f32; 3];

/// `vector` at unit length. Lanes too long or short for `f32` get `precise` of `input` instead.
#[inline(always)]
pub(super) fn normalize<L: Lanes>(vector: [L; 3], input: [L; 3], precise: Precise<'_>) -> [L; 3] {
    let cpu = vector[0].cpu();
    let squared = dot(vector, vector);
    let factor = squared.sqrt().recip();
    let unit: [L; 3] = each!(|axis| vector[axis] * factor);

    let in_range =
        cpu.splat(LENGTH_SQUARED[0]).le(squared) & squared.le(cpu.splat(LENGTH_SQUARED[1]));
    let extreme = !in_range.mask_bits() & !(u32::MAX << L::WIDTH);
    if extreme == 0 {
        return unit;
    }
    let mut unit = each!(|axis| unit[axis].to_array());
    redo(extreme, &each!(|axis| input[axis].to_array()), &mut unit, precise);
    each!(|axis| cpu.read(&unit[axis]))
}

#[cold]
#[inline(never)]
fn redo(
    lanes: u32,
    input: &[[f32; MAX_WIDTH]; 3],
    output: &mut [[f32; MAX_WIDTH]; 3],
    precise: Precise<'_>,
) {
    for lane in lanes_in(lanes) {
        let [x, y, z] = input;
        [output[0][lane], output[1][lane], output[2][lane]] = precise([x[lane], y[lane], z[lane]]);
    }
}
