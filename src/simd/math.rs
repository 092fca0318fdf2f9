//! Vectors and matrices in registers.

use wide::f32x4;

use super::isa::{Cpu, Lanes};
use crate::Mat4;
use crate::unroll::resize;

/// Four columns of `R` registers each. So is a vector that comes out of it.
#[derive(Clone, Copy)]
pub(crate) struct Mat<L, const R: usize>(pub(crate) [[L; R]; 4]);

/// A register for each entry, to transform a vertex in each lane.
pub(crate) type Entries<L> = Mat<L, 4>;

/// A register for each column, to transform a vertex in each quad.
pub(crate) type Columns<L> = Mat<L, 1>;

impl<L: Lanes, const R: usize> Mat<L, R> {
    /// The first `I` columns, times `vector`. The compiler drops the rows that nothing uses.
    #[inline(always)]
    pub(crate) fn mul<const I: usize>(&self, vector: [L; I]) -> [L; R] {
        each!(|row| dot(each!(|col| self.0[col][row]), vector))
    }

    /// Times `point` with a w of 1.
    #[inline(always)]
    pub(crate) fn mul_point(&self, point: [L; 3]) -> [L; R] {
        let linear = self.mul(point);
        each!(|row| linear[row] + self.0[3][row])
    }
}

impl<L: Lanes> Entries<L> {
    /// The same matrix in every lane.
    #[inline(always)]
    pub(crate) fn splat(cpu: Cpu<L>, matrix: &Mat4) -> Self {
        Self(each!(|col| each!(|row| cpu.splat(matrix.cols[col][row]))))
    }

    /// The xyz of [`mul_point`](Self::mul_point).
    #[inline(always)]
    pub(crate) fn point(&self, point: [L; 3]) -> [L; 3] {
        resize(self.mul_point(point))
    }

    #[inline(always)]
    pub(crate) fn xyz(&self, col: usize) -> [L; 3] {
        resize(self.0[col])
    }
}

impl<L: Lanes> Columns<L> {
    /// The same matrix in every quad.
    #[inline(always)]
    pub(crate) fn splat(cpu: Cpu<L>, matrix: &Mat4) -> Self {
        Self::of(each!(|col| L::from_quads(cpu, inlined!(|_| f32x4::from_array(matrix.cols[col])))))
    }

    #[inline(always)]
    pub(crate) fn of(columns: [L; 4]) -> Self {
        Self(each!(|col| [columns[col]]))
    }
}

/// `(a[0] * b[0] + a[1] * b[1]) + ...`, the order that every back end keeps.
#[inline(always)]
pub(crate) fn dot<L: Lanes, const N: usize>(a: [L; N], b: [L; N]) -> L {
    a[0].cpu().common(inlined!(|| {
        let mut sum = a[0] * b[0];
        for i in 1..N {
            sum = a[i].mul_add(b[i], sum);
        }
        sum
    }))
}

/// `|x| + |y| + |z|`.
#[inline(always)]
pub(crate) fn size<L: Lanes>([x, y, z]: [L; 3]) -> L {
    x.abs() + y.abs() + z.abs()
}

#[inline(always)]
pub(crate) fn abs<L: Lanes>(vector: [L; 3]) -> [L; 3] {
    each!(|axis| vector[axis].abs())
}

#[inline(always)]
pub(crate) fn cross<L: Lanes>(a: [L; 3], b: [L; 3]) -> [L; 3] {
    [minor(a, b, 1, 2), minor(a, b, 2, 0), minor(a, b, 0, 1)]
}

#[inline(always)]
pub(crate) fn minor<L: Lanes, const N: usize>(a: [L; N], b: [L; N], i: usize, j: usize) -> L {
    a[i] * b[j] - a[j] * b[i]
}
