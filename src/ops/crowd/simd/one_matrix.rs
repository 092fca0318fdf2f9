//! The two ways to hold one affine matrix in registers, for the joints of a single character.

use bytemuck::must_cast as cast;
use wide::f32x4;

use super::{Affine, splat_bind, top_rows, with_bottom_row};
use crate::Mat4;
use crate::ops::crowd::skeleton::InverseBind;
use crate::simd::isa::memory::XYZ;
use crate::simd::isa::shuffle::{in_quads, spread, transpose};
use crate::simd::isa::{Cpu, Lanes};
use crate::simd::math::{Columns, dot};
use crate::unroll::resize;

pub(super) trait OneMatrix<L: Lanes>: Copy {
    /// The right side of a product.
    type Factor: Copy;

    /// Makes a block of locals ready for [`local`](Self::local).
    fn arrange(locals: Affine<L>) -> Affine<L>;
    fn local(arranged: &mut Affine<L>, index: usize) -> Self::Factor;
    fn bind(cpu: Cpu<L>, bind: &InverseBind) -> Self::Factor;

    fn of(cpu: Cpu<L>, matrix: &Mat4) -> Self;
    fn of_factor(cpu: Cpu<L>, factor: Self::Factor) -> Self;
    fn times(&self, right: Self::Factor) -> Self;
    fn rows(self) -> [f32x4; 3];
    fn columns(self) -> [f32x4; 4];

    /// Its rows or its columns, whichever it has.
    fn quads(self) -> [f32x4; 4];
    /// The columns of a matrix in each lane, from each of those quads with its floats across the lanes.
    fn in_lanes(quad: impl Fn(usize) -> [L; 4]) -> [[L; 4]; 4];
}

/// A row in each quad, so that a wide register takes a whole product at once. The last row fills the rest.
#[derive(Clone, Copy)]
pub(super) struct InRows<L>([L; 3]);

impl<L: Lanes> OneMatrix<L> for InRows<L> {
    type Factor = [f32x4; 3];

    #[inline(always)]
    fn arrange(locals: Affine<L>) -> Affine<L> {
        each!(|row| transpose(locals[row]))
    }

    #[inline(always)]
    fn local(arranged: &mut Affine<L>, index: usize) -> Self::Factor {
        let (rows, _) = L::as_floats(arranged.as_flattened_mut()).as_chunks();
        each!(|row| f32x4::from_array(rows[row * L::WIDTH + index % L::WIDTH]))
    }

    #[inline(always)]
    fn bind(_: Cpu<L>, bind: &InverseBind) -> Self::Factor {
        each!(|row| f32x4::from_array(bind.rows[row]))
    }

    #[inline(always)]
    fn of(cpu: Cpu<L>, matrix: &Mat4) -> Self {
        Self::of_factor(cpu, each!(|row| f32x4::from_array(matrix.row(row))))
    }

    #[inline(always)]
    fn of_factor(cpu: Cpu<L>, rows: Self::Factor) -> Self {
        let row = inlined!(|row: usize| rows[row.min(2)]);
        Self::new(inlined!(|i: usize| L::from_quads(
            cpu,
            inlined!(|quad| row(i * L::QUADS + quad))
        )))
    }

    #[inline(always)]
    fn times(&self, right: Self::Factor) -> Self {
        let (left, cpu) = (self.0, self.0[0].cpu());
        let right: [L; 3] = each!(|row| L::from_quads(cpu, inlined!(|_| right[row])));
        let origin = L::from_quads(cpu, inlined!(|_| cast([0, 0, 0, u32::MAX])));
        // Adding -0 changes no bit of an axis.
        let nothing = cpu.splat(-0.0);
        Self::new(inlined!(
            |i: usize| dot(right, resize(spread(left[i]))) + origin.select(left[i], nothing)
        ))
    }

    #[inline(always)]
    fn rows(self) -> [f32x4; 3] {
        each!(|row| self.0[row / L::QUADS].quad(row % L::QUADS))
    }

    #[inline(always)]
    fn columns(self) -> [f32x4; 4] {
        let [x, y, z] = self.rows();
        f32x4::transpose([x, y, z, f32x4::from_array(Mat4::IDENTITY.row(3))])
    }

    #[inline(always)]
    fn quads(self) -> [f32x4; 4] {
        resize(self.rows())
    }

    #[inline(always)]
    fn in_lanes(row: impl Fn(usize) -> [L; 4]) -> [[L; 4]; 4] {
        with_bottom_row(&each!(|i| row(i)))
    }
}

impl<L: Lanes> InRows<L> {
    /// Only the registers that hold a row count, so the compiler drops the others.
    #[inline(always)]
    fn new(register: impl Fn(usize) -> L) -> Self {
        Self(each!(|i| register(i.min(2 / L::QUADS))))
    }
}

/// A column in each register of one quad, with anything in its bottom row. That needs no transpose of the
/// locals, and no shuffle for an inverse bind.
#[derive(Clone, Copy)]
pub(super) struct InColumns<L>(Columns<L>);

impl<L: Lanes> OneMatrix<L> for InColumns<L> {
    /// Each entry across a register.
    type Factor = Affine<L>;

    #[inline(always)]
    fn arrange(locals: Affine<L>) -> Affine<L> {
        locals
    }

    #[inline(always)]
    fn local(locals: &mut Affine<L>, index: usize) -> Self::Factor {
        each!(|row| each!(|col| locals[0][0].cpu().splat(locals[row][col].lane(index))))
    }

    #[inline(always)]
    fn bind(cpu: Cpu<L>, bind: &InverseBind) -> Self::Factor {
        splat_bind(cpu, bind)
    }

    #[inline(always)]
    fn of(cpu: Cpu<L>, matrix: &Mat4) -> Self {
        Self(Columns::splat(cpu, matrix))
    }

    #[inline(always)]
    fn of_factor(_: Cpu<L>, [x, y, z]: Self::Factor) -> Self {
        Self(Columns::of(each!(|col| in_quads([x[col], y[col], z[col]]))))
    }

    #[inline(always)]
    fn times(&self, [x, y, z]: Self::Factor) -> Self {
        let [a, b, c] = each!(|col| self.0.mul([x[col], y[col], z[col]])[0]);
        Self(Columns::of([a, b, c, self.0.mul_point([x[3], y[3], z[3]])[0]]))
    }

    #[inline(always)]
    fn rows(self) -> [f32x4; 3] {
        let rows = transpose(each!(|col| self.0.0[col][0]));
        each!(|row| rows[row].quad(0))
    }

    #[inline(always)]
    fn columns(self) -> [f32x4; 4] {
        let bottom =
            inlined!(|col: usize| f32x4::from_array([0.0, 0.0, 0.0, Mat4::IDENTITY.cols[col][3]]));
        each!(|col| self.0.0[col][0].quad(0) & XYZ | bottom(col))
    }

    #[inline(always)]
    fn quads(self) -> [f32x4; 4] {
        each!(|col| self.0.0[col][0].quad(0))
    }

    #[inline(always)]
    fn in_lanes(column: impl Fn(usize) -> [L; 4]) -> [[L; 4]; 4] {
        with_bottom_row(&top_rows(each!(|col| column(col))))
    }
}
