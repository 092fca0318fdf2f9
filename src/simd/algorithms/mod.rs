//! The formulas: registers in, registers out. Each computes exactly what the scalar reference does.
#![forbid(unsafe_code)]

pub(crate) mod blend;
pub(crate) mod bounds;
pub(crate) mod codes;
pub(crate) mod cull;
pub(crate) mod doubles;
pub(crate) mod inverse;
mod mat;
pub(crate) mod products;
pub(crate) mod project_boxes;
mod rare;
pub(crate) mod screen;
pub(crate) mod skin;
pub(crate) mod transform;
pub(crate) mod unit;
pub(crate) mod vertices;
pub(crate) mod volumes;

pub(crate) use mat::{Columns, Entries, Mat};

use super::isa::Lanes;
use crate::backend::Merge;

/// What becomes of a block. Most are closures, which hold what all blocks share in registers.
///
/// Blocks can overlap, so an element may come twice, and the summary must not change for that.
pub(crate) trait Formula<Input> {
    type Output;
    type Summary: Merge;

    fn apply(&mut self, input: Input) -> Self::Output;
    fn summary(self) -> Self::Summary;
}

impl<I, O, F: Fn(I) -> O> Formula<I> for F {
    type Output = O;
    type Summary = ();

    #[inline(always)]
    fn apply(&mut self, input: I) -> O {
        self(input)
    }

    #[inline(always)]
    fn summary(self) {}
}

/// `(a[0] * b[0] + a[1] * b[1]) + ...`, the order that every back end keeps.
#[inline(always)]
fn dot<L: Lanes, const N: usize>(a: [L; N], b: [L; N]) -> L {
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
fn size<L: Lanes>([x, y, z]: [L; 3]) -> L {
    x.abs() + y.abs() + z.abs()
}

#[inline(always)]
fn abs<L: Lanes>(vector: [L; 3]) -> [L; 3] {
    each!(|axis| vector[axis].abs())
}
