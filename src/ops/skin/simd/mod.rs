//! Skinning in which each vertex has joints of its own.

#[allow(unsafe_code)]
mod palette;
pub(super) mod short;

use super::influences::Weighted;
use crate::Mat4;
use crate::ops::normals;
use crate::simd::access::{self, Deferred, Input, Stage};
use crate::simd::drive::drive;
use crate::simd::isa::shuffle::{deal, spread, transpose};
use crate::simd::isa::{Cpu, Lanes};
use crate::simd::math::{Columns, Entries, Mat, dot};
use crate::unroll::resize;
use crate::view::FloatPass;

pub(crate) fn skin_points<L: Lanes>(
    cpu: Cpu<L>,
    palette: &[Mat4],
    influences: Weighted<'_>,
    points: &FloatPass<'_, 3, 3>,
) {
    let (points, output) = access::pass(points);
    let input = Input::palette(palette, influences).lazy().and(points);
    let formula = inlined!(|(influences, point)| {
        let tables = &mut (Stage::uninit(), Stage::uninit());
        let blend = blend::<L, 4>(Deferred::terms(influences, tables));
        if const { L::QUADS == 1 } {
            in_turn(blend, point)
        } else {
            entries(cpu, blend).point(point)
        }
    });
    drive(cpu, input, output, |_| formula);
}

pub(crate) fn skin_points_and_normals<L: Lanes>(
    cpu: Cpu<L>,
    palette: &[Mat4],
    influences: Weighted<'_>,
    points: &FloatPass<'_, 3, 3>,
    normals: &FloatPass<'_, 3, 3>,
) {
    let (points, normals) = (access::pass(points), access::pass(normals));
    let input = Input::palette(palette, influences).lazy().and(points.0.and(normals.0));
    let formula = inlined!(|(influences, (point, normal))| {
        let tables = &mut (Stage::uninit(), Stage::uninit());
        let matrix = entries(cpu, blend::<L, 4>(Deferred::terms(influences, tables)));
        // With the point first, fused AVX2 puts off half of each sum, and spills its joints and weights.
        let normal = normals::simd::vectors(resize(matrix.mul(normal)));
        (matrix.point(point), normal)
    });
    drive(cpu, input, points.1.and(normals.1), |_| formula);
}

/// Gives the matrix of any lane, as it lies in memory.
pub(crate) trait Blend<L>: Fn(usize) -> [L; 4] {}

impl<L, F: Fn(usize) -> [L; 4]> Blend<L> for F {}

/// The weighted sum of the `N` matrices that `term` gives for each slot and lane. It is summed as they
/// lie in memory, with whole-register loads.
#[inline(always)]
pub(crate) fn blend<L: Lanes, const N: usize>(
    term: impl Fn([usize; 2]) -> ([L; 4], L),
) -> impl Blend<L> {
    inlined!(|lane| weighted_sum::<L, N>(each!(|slot| term([slot, lane]))))
}

#[inline(always)]
fn weighted_sum<L: Lanes, const N: usize>(terms: [([L; 4], L); N]) -> [L; 4] {
    terms[0].1.cpu().common(inlined!(|| {
        each!(|part| dot::<L, N>(each!(|slot| terms[slot].0[part]), each!(|slot| terms[slot].1)))
    }))
}

/// The matrices of the vertices that are at place `lane` of each quad.
#[inline(always)]
pub(crate) fn columns<L: Lanes>(cpu: Cpu<L>, blend: &impl Blend<L>, lane: usize) -> [L; 4] {
    let mut registers = [None; 4];
    unroll!(quad in 0..L::QUADS => {
        let matrix = blend(4 * quad + lane);
        unroll!(part in 0..4 / L::QUADS => registers[quad * 4 / L::QUADS + part] = Some(matrix[part]));
    });
    let registers: [L; 4] = each!(|register| registers[register].unwrap());
    cpu.common(inlined!(|| each!(|col| deal(&registers, col))))
}

#[inline(always)]
pub(crate) fn entries<L: Lanes>(cpu: Cpu<L>, blend: impl Blend<L>) -> Entries<L> {
    let columns: [[L; 4]; 4] = each!(|lane| columns(cpu, &blend, lane));
    Mat(each!(|col| transpose(each!(|lane| columns[lane][col]))))
}

/// The points of four lanes, each under its blend. Those have too few registers to transpose the matrices, so
/// they transpose the results.
#[inline(always)]
fn in_turn<L: Lanes>(blend: impl Blend<L>, point: [L; 3]) -> [L; 3] {
    let own = inlined!(|lane: usize| each!(|axis| spread(point[axis])[lane]));
    resize(transpose(each!(|lane| Columns::of(blend(lane)).mul_point(own(lane))[0])))
}
