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

/// Works out the floats of one lane's output from those of its input.
type Precise<'a> = &'a dyn Fn(&[f32], &mut [f32]);

/// Replaces the `output` of each of the `lanes`, which are rare.
#[inline(always)]
fn redo<L: Lanes>(lanes: u32, input: &mut [L], output: &mut [L], precise: Precise<'_>) {
    #[cold]
    #[inline(never)]
    fn one_by_one(
        lanes: u32,
        width: usize,
        input: &[f32],
        output: &mut [f32],
        precise: Precise<'_>,
    ) {
        for lane in (0..width).filter(|lane| lanes >> lane & 1 == 1) {
            let (mut from, mut to) = ([0.0; 16], [0.0; 17]);
            from.iter_mut().zip(input[lane..].iter().step_by(width)).for_each(|(a, b)| *a = *b);
            precise(&from, &mut to);
            output[lane..].iter_mut().step_by(width).zip(to).for_each(|(a, b)| *a = b);
        }
    }
    one_by_one(lanes, L::WIDTH, L::as_floats(input), L::as_floats(output), precise);
}
