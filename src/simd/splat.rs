//! The two ways to hold a matrix in registers.

use wide::f32x4;

use super::{Cpu, Lanes, resize};
use crate::Mat4;

/// `(a[0] * b[0] + a[1] * b[1]) + ...`, the order that every back end keeps.
#[inline(always)]
pub(super) fn dot<L: Lanes, const N: usize>(a: [L; N], b: [L; N]) -> L {
    let mut sum = a[0] * b[0];
    for i in 1..N {
        sum = a[i].mul_add(b[i], sum);
    }
    sum
}

/// A register for each entry, by columns, to transform one vertex in each lane.
#[derive(Clone, Copy)]
pub(crate) struct Entries<L>(pub(super) [[L; 4]; 4]);

impl<L: Lanes> Entries<L> {
    /// The same matrix in every lane.
    #[inline(always)]
    pub(super) fn splat(cpu: Cpu<L>, matrix: &Mat4) -> Self {
        Self(each!(|col| each!(|row| cpu.splat(matrix.cols[col][row]))))
    }

    /// The first `O` rows of the first `I` columns, times `vector`.
    #[inline(always)]
    pub(super) fn mul<const I: usize, const O: usize>(&self, vector: [L; I]) -> [L; O] {
        each!(|row| dot(each!(|col| self.0[col][row]), vector))
    }

    /// The first `O` rows, times `point` with a w of 1.
    #[inline(always)]
    pub(super) fn mul_point<const O: usize>(&self, point: [L; 3]) -> [L; O] {
        let linear: [L; O] = self.mul(point);
        each!(|row| linear[row] + self.0[3][row])
    }

    #[inline(always)]
    pub(super) fn cpu(&self) -> Cpu<L> {
        self.0[0][0].cpu()
    }

    #[inline(always)]
    pub(super) fn xyz(&self, col: usize) -> [L; 3] {
        resize(self.0[col])
    }
}

/// A register for each column, to transform one vertex in each quad. Its output is already packed
/// xyzw, so it needs fewer shuffles than [`Entries`] for that.
#[derive(Clone, Copy)]
pub(crate) struct Columns<L>(pub(super) [L; 4]);

impl<L: Lanes> Columns<L> {
    /// The same matrix in every quad.
    #[inline(always)]
    pub(super) fn splat(cpu: Cpu<L>, matrix: &Mat4) -> Self {
        Self(each!(|col| L::from_quads(cpu, |_| f32x4::from_array(matrix.cols[col]))))
    }

    /// The first `I` columns, times a vector whose components are each spread over their quad.
    #[inline(always)]
    pub(super) fn mul<const I: usize>(&self, vector: [L; I]) -> L {
        dot(resize(self.0), vector)
    }

    #[inline(always)]
    pub(super) fn mul_point(&self, point: [L; 3]) -> L {
        self.mul(point) + self.0[3]
    }
}
