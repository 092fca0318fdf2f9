//! A matrix times each vertex.

use crate::simd::isa::Lanes;
use crate::simd::isa::shuffle::{in_quads, spread};
use crate::simd::math::Mat;
use crate::unroll::resize;

/// A formula from `I` floats that is so cheap that the arrangement of the registers matters. It
/// gives the same bits for [`Entries`] and for [`Columns`].
pub(crate) trait Transform<const I: usize> {
    const PROJECTS: bool = false;

    fn apply<L: Lanes, const R: usize>(matrix: &Mat<L, R>, vertex: [L; I]) -> [L; R];
}

/// With a w of 1. To four components, that is the way to clip space.
pub(crate) struct Points;

impl<const I: usize> Transform<I> for Points {
    #[inline(always)]
    fn apply<L: Lanes, const R: usize>(matrix: &Mat<L, R>, point: [L; I]) -> [L; R] {
        matrix.mul_point(with_z(point))
    }
}

/// With a w of 0.
pub(crate) struct Directions;

impl<const I: usize> Transform<I> for Directions {
    #[inline(always)]
    fn apply<L: Lanes, const R: usize>(matrix: &Mat<L, R>, direction: [L; I]) -> [L; R] {
        matrix.mul(with_z(direction))
    }
}

pub(crate) struct Vec4s;

impl Transform<4> for Vec4s {
    #[inline(always)]
    fn apply<L: Lanes, const R: usize>(matrix: &Mat<L, R>, vector: [L; 4]) -> [L; R] {
        matrix.mul(vector)
    }
}

pub(crate) struct Project;

impl Transform<3> for Project {
    const PROJECTS: bool = true;

    #[inline(always)]
    fn apply<L: Lanes, const R: usize>(mvp: &Mat<L, R>, point: [L; 3]) -> [L; R] {
        divide(mvp.mul_point(point))
    }
}

/// It needs no matrix, but is as cheap as the formulas that do.
pub(crate) struct Divide;

impl Transform<4> for Divide {
    #[inline(always)]
    fn apply<L: Lanes, const R: usize>(_: &Mat<L, R>, clip: [L; 4]) -> [L; R] {
        divide(if R == 1 { [in_quads(clip); R] } else { resize(clip) })
    }
}

/// The perspective divide.
#[inline(always)]
pub(crate) fn divide<L: Lanes, const R: usize>(clip: [L; R]) -> [L; R] {
    let w = if R == 1 { spread(clip[0])[3] } else { clip[R - 1] };
    each!(|row| clip[row] / w)
}

/// xyz as it is, and xy with a z of 0.
#[inline(always)]
fn with_z<L: Lanes, const N: usize>(vertex: [L; N]) -> [L; 3] {
    let [x, y, z] = resize(vertex);
    [x, y, if N == 2 { x.cpu().splat(0.0) } else { z }]
}
