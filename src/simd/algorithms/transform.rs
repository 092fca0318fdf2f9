//! A matrix times each vertex.

use crate::simd::formula::Formula;
use crate::simd::shuffle::{pick, spread};
use crate::simd::splat::{Columns, Entries};
use crate::simd::{Lanes, resize};

/// With a w of 1. To four components, that is the way to clip space.
pub(crate) struct Points;

impl<const I: usize, const O: usize> Formula<I, O> for Points {
    #[inline(always)]
    fn by_entries<L: Lanes>(matrix: &Entries<L>, point: [L; I]) -> [L; O] {
        matrix.mul_point(with_z(point))
    }

    #[inline(always)]
    fn by_columns<L: Lanes>(matrix: &Columns<L>, point: [L; I]) -> L {
        matrix.mul_point(with_z(point))
    }
}

/// With a w of 0.
pub(crate) struct Directions;

impl<const N: usize> Formula<N, N> for Directions {
    #[inline(always)]
    fn by_entries<L: Lanes>(matrix: &Entries<L>, direction: [L; N]) -> [L; N] {
        matrix.mul(with_z(direction))
    }

    #[inline(always)]
    fn by_columns<L: Lanes>(matrix: &Columns<L>, direction: [L; N]) -> L {
        matrix.mul(with_z(direction))
    }
}

pub(crate) struct Vec4s;

impl Formula<4, 4> for Vec4s {
    #[inline(always)]
    fn by_entries<L: Lanes>(matrix: &Entries<L>, vector: [L; 4]) -> [L; 4] {
        matrix.mul(vector)
    }

    #[inline(always)]
    fn by_columns<L: Lanes>(matrix: &Columns<L>, vector: [L; 4]) -> L {
        matrix.mul(vector)
    }
}

pub(crate) struct Project;

impl Formula<3, 3> for Project {
    #[inline(always)]
    fn by_entries<L: Lanes>(mvp: &Entries<L>, point: [L; 3]) -> [L; 3] {
        divide(mvp.mul_point(point))
    }

    #[inline(always)]
    fn by_columns<L: Lanes>(mvp: &Columns<L>, point: [L; 3]) -> L {
        let clip = mvp.mul_point(point);
        clip / spread(clip)[3]
    }
}

/// It needs no matrix, but is as cheap as the formulas that do.
pub(crate) struct Divide;

impl Formula<4, 3> for Divide {
    #[inline(always)]
    fn by_entries<L: Lanes>(_: &Entries<L>, clip: [L; 4]) -> [L; 3] {
        divide(clip)
    }

    #[inline(always)]
    fn by_columns<L: Lanes>(_: &Columns<L>, [x, y, z, w]: [L; 4]) -> L {
        let xy = x.shuffle::<0>(y); // x x y y
        xy.shuffle::<{ pick(0, 2, 0, 0) }>(z) / w
    }
}

#[inline(always)]
pub(super) fn divide<L: Lanes>([x, y, z, w]: [L; 4]) -> [L; 3] {
    [x / w, y / w, z / w]
}

/// xyz as it is, and xy with a z of 0.
#[inline(always)]
fn with_z<L: Lanes, const N: usize>(vertex: [L; N]) -> [L; 3] {
    let [x, y, z] = resize(vertex);
    [x, y, if N == 2 { x.cpu().splat(0.0) } else { z }]
}
