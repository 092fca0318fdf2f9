//! A matrix times each vertex.

use crate::Mat4;
use crate::buffer::Pass;
use crate::simd::map::{map, map_blocks, map_to_xyzw};
use crate::simd::{Cpu, Lanes};

pub(crate) fn points<L: Lanes>(cpu: Cpu<L>, matrix: &Mat4, pass: &mut Pass<'_, 3, 3>) {
    map(cpu, matrix, pass, inlined!(|matrix, point| matrix.mul_point(point)));
}

pub(crate) fn directions<L: Lanes>(cpu: Cpu<L>, matrix: &Mat4, pass: &mut Pass<'_, 3, 3>) {
    map(cpu, matrix, pass, inlined!(|matrix, direction| matrix.mul(direction)));
}

pub(crate) fn points_2d<L: Lanes>(cpu: Cpu<L>, matrix: &Mat4, pass: &mut Pass<'_, 2, 2>) {
    map(cpu, matrix, pass, inlined!(|matrix, [x, y]| matrix.mul_point([x, y, cpu.splat(0.0)])));
}

pub(crate) fn directions_2d<L: Lanes>(cpu: Cpu<L>, matrix: &Mat4, pass: &mut Pass<'_, 2, 2>) {
    map(cpu, matrix, pass, inlined!(|matrix, [x, y]| matrix.mul([x, y, cpu.splat(0.0)])));
}

pub(crate) fn vec4s<L: Lanes>(cpu: Cpu<L>, matrix: &Mat4, pass: &mut Pass<'_, 4, 4>) {
    map_to_xyzw(
        cpu,
        matrix,
        pass,
        inlined!(|entries, vector| entries.mul(vector)),
        inlined!(|columns, vector| columns.mul(vector)),
    );
}

pub(crate) fn to_clip<L: Lanes>(cpu: Cpu<L>, mvp: &Mat4, pass: &mut Pass<'_, 3, 4>) {
    map_to_xyzw(
        cpu,
        mvp,
        pass,
        inlined!(|entries, point| entries.mul_point(point)),
        inlined!(|columns, point| columns.mul_point(point)),
    );
}

pub(crate) fn perspective_divide<L: Lanes>(cpu: Cpu<L>, pass: &mut Pass<'_, 4, 3>) {
    enter!(cpu, { map_blocks(cpu, pass, inlined!(|_, clip| divide(clip))) });
}

pub(crate) fn project_points<L: Lanes>(cpu: Cpu<L>, mvp: &Mat4, pass: &mut Pass<'_, 3, 3>) {
    map(cpu, mvp, pass, inlined!(|mvp, point| divide(mvp.mul_point(point))));
}

#[inline(always)]
pub(super) fn divide<L: Lanes>([x, y, z, w]: [L; 4]) -> [L; 3] {
    [x / w, y / w, z / w]
}
