//! Matrices with one in each lane. Products, which take them one at a time, have files of their own.

#[allow(unsafe_code)]
mod hierarchy;
mod inverse;
mod products;
pub(super) mod short;

use self::inverse::Flagged;
use crate::MatrixLayout::{self, AffineColumnsPadded, AffineRows, LinearColumnsPadded};
use crate::MatrixTarget;
use crate::simd::access::{AnyLayout, Deferred, Input, Output, Reach};
use crate::simd::drive::{blocks_while, drive, packed_apart};
use crate::simd::isa::{Cpu, Lanes};
use crate::view::{InMemory, Readable};
pub(super) use hierarchy::hierarchy;
pub(super) use products::{
    concat, concat_pairs, concat_picked, concat_right, convert, convert_picked,
};

pub(crate) fn compose<L: Lanes>(
    cpu: Cpu<L>,
    scales: Readable<'_, 3>,
    rotations: Readable<'_, 4>,
    translations: Readable<'_, 3>,
    target: MatrixTarget<'_>,
) {
    let input = Input::vertices(&scales)
        .and(Input::vertices(&rotations))
        .and(Input::vertices(&translations));
    let formula = inlined!(|((s, r), t)| composed(s, r, t));
    let output = Output::matrices(target);
    packed_apart!(|output| drive(cpu, input, output, |_| formula));
}

pub(crate) fn inverses<L: Lanes>(
    cpu: Cpu<L>,
    matrices: InMemory<'_>,
    target: MatrixTarget<'_>,
    singular: &mut [bool],
) {
    let sides = (Input::matrices(matrices), Output::matrices(target));
    let formula = inlined!(|m| Some(inverse::inverses(inlined!(|| Deferred::load(m)))));
    let done = from_padded(cpu, sides, singular, || AffineColumnsPadded, formula)
        + from_padded(cpu, sides, singular, || AffineRows, formula);
    if done == singular.len() {
        return;
    }
    let (input, output) =
        (sides.0.after(done), sides.1.after(done).and(Output::records(&mut singular[done..])));
    packed_apart!(|input, output| {
        let formula = inlined!(|m| inverse::inverses(inlined!(|| Deferred::load(m))));
        drive(cpu, input.lazy(), output, |_| formula)
    });
}

pub(crate) fn normal_matrices<L: Lanes>(
    cpu: Cpu<L>,
    matrices: InMemory<'_>,
    target: MatrixTarget<'_>,
    singular: &mut [bool],
) {
    let sides = (Input::matrices(matrices), Output::matrices(target));
    let formula = inlined!(|m| inverse::ordinary_normal_matrices(Deferred::load(m)));
    let done = from_padded(cpu, sides, singular, || LinearColumnsPadded, formula);
    if done == singular.len() {
        return;
    }
    let (input, output) =
        (sides.0.after(done), sides.1.after(done).and(Output::records(&mut singular[done..])));
    packed_apart!(|input, output| {
        let formula = inlined!(|m| inverse::normal_matrices(inlined!(|| Deferred::load(m))));
        drive(cpu, input.lazy(), output, |_| formula)
    });
}

/// A loop for padded affine matrices and a target of one `layout`, which skips the entries that those lack.
/// It stops at a block that `formula` refuses, or in place at the edge, and returns how many matrices are done.
#[inline(always)]
fn from_padded<L: Lanes>(
    cpu: Cpu<L>,
    (input, output): (Input<'_, AnyLayout>, Output<'_, AnyLayout>),
    singular: &mut [bool],
    layout: impl Fn() -> MatrixLayout + Copy,
    formula: impl Fn(Deferred<AnyLayout, L>) -> Option<Flagged<L>> + Copy,
) -> usize {
    let known = inlined!(|| input.known(AffineColumnsPadded).zip(output.known(layout())));
    if input.len() < L::WIDTH || known().is_none() {
        return 0;
    }
    took!("known layouts");
    let are_apart = !output.accessor().may_overlap(input.accessor(), &(0..input.len()));
    let flags = Output::records(singular);
    cpu.enter(inlined!(|| match known() {
        Some((input, output)) =>
            blocks_while(cpu, input.lazy(), output.and(flags), are_apart, formula),
        None => 0,
    }))
}

#[inline(always)]
pub(crate) fn composed<L: Lanes>(
    scale: [L; 3],
    [x, y, z, w]: [L; 4],
    translation: [L; 3],
) -> [[L; 4]; 4] {
    let (zero, one) = (x.cpu().splat(0.0), x.cpu().splat(1.0));
    let (x2, y2, z2) = (x + x, y + y, z + z);
    let axes = [
        [one - (y * y2 + z * z2), x * y2 + w * z2, x * z2 - w * y2, zero],
        [x * y2 - w * z2, one - (x * x2 + z * z2), y * z2 + w * x2, zero],
        [x * z2 + w * y2, y * z2 - w * x2, one - (x * x2 + y * y2), zero],
    ];
    let [a, b, c] = each!(|col| each!(|row| axes[col][row] * scale[col]));
    [a, b, c, [translation[0], translation[1], translation[2], one]]
}
