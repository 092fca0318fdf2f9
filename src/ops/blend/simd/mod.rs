//! From one vector or quaternion towards another.

pub(super) mod short;

use crate::margins::SLERP_SERIES;
use crate::ops::normals;
use crate::simd::access::{self, Input};
use crate::simd::drive::{drive, drive_packed_apart, sweep};
use crate::simd::isa::{Cpu, Lanes};
use crate::simd::math::dot;
use crate::view::{FloatPass, Readable};

pub(crate) fn lerp_vectors<L: Lanes>(
    cpu: Cpu<L>,
    pass: &FloatPass<'_, 3, 3>,
    to: Readable<'_, 3>,
    amounts: Readable<'_, 1>,
) {
    let (from, output) = access::pass(pass);
    let (to, amounts) = (Input::vertices(&to), Input::vertices(&amounts));
    match (from.packed(), to.packed(), amounts.packed(), output.packed()) {
        (Some(from), Some(to), Some(amounts), Some(output)) if from.len() >= L::WIDTH => {
            // This waits for the cache, and on Ice Lake longer with sixteen lanes.
            let (cpu, input) = (cpu.at_most_8(), from.in_order().and(to.in_order().and(amounts)));
            let formula = inlined!(|ends| lerp_packed(ends));
            cpu.enter(inlined!(|| sweep(cpu, input, output.in_order(), formula)))
        }
        _ => drive(cpu, from.and(to.and(amounts)), output, |_| inlined!(|ends| lerp(ends))),
    }
}

pub(crate) fn nlerp_quats<L: Lanes>(
    cpu: Cpu<L>,
    pass: &FloatPass<'_, 4, 4>,
    to: Readable<'_, 4>,
    amounts: Readable<'_, 1>,
) {
    let (from, output) = access::pass(pass);
    let input = from.and(Input::vertices(&to).and(Input::vertices(&amounts)));
    drive_packed_apart(cpu, input, output, |_| inlined!(|ends| nlerp(ends)));
}

pub(crate) fn slerp_quats<L: Lanes>(
    cpu: Cpu<L>,
    pass: &FloatPass<'_, 4, 4>,
    to: Readable<'_, 4>,
    amounts: Readable<'_, 1>,
) {
    let (from, output) = access::pass(pass);
    let input = from.and(Input::vertices(&to).and(Input::vertices(&amounts)));
    drive_packed_apart(cpu, input, output, |_| inlined!(|ends| slerp(ends)));
}

/// From, to, and the amount.
type Ends<L, const N: usize> = ([L; N], ([L; N], [L; 1]));

#[inline(always)]
fn lerp<L: Lanes, const N: usize>((from, (to, [amount])): Ends<L, N>) -> [L; N] {
    mix(from, rest(amount), to, amount)
}

/// The same for vectors as they lie in memory. All components are treated alike, so only the amounts move.
#[inline(always)]
fn lerp_packed<L: Lanes>((from, (to, [amount])): Ends<L, 3>) -> [L; 3] {
    let amounts = L::pack([amount; 3]);
    each!(|i| lerp(([from[i]], ([to[i]], [amounts[i]])))[0])
}

#[inline(always)]
fn nlerp<L: Lanes>((from, (to, [amount])): Ends<L, 4>) -> [L; 4] {
    let mixed = mix(from, rest(amount), to, amount ^ short_way(dot(from, to)));
    normals::simd::quats(mixed)
}

#[inline(always)]
fn slerp<L: Lanes>((from, (to, [amount])): Ends<L, 4>) -> [L; 4] {
    let cosine = dot(from, to);
    let [of_from, of_to] = slerp_weights(cosine, [rest(amount), amount]);
    mix(from, of_from, to, of_to ^ short_way(cosine))
}

/// The weight of an end, for each of its `amounts`.
#[inline(always)]
fn slerp_weights<L: Lanes, const N: usize>(cosine: L, amounts: [L; N]) -> [L; N] {
    let gap = cosine.abs().plus(-1.0);
    let scaled: [L; N] = each!(|end| amounts[end] * amounts[end] * gap);
    let mut sums = [gap.cpu().splat(1.0); N];
    for &[u, v] in SLERP_SERIES.iter().rev() {
        let shared = gap.times(v);
        sums = each!(|end| ((scaled[end].times(u) - shared) * sums[end]).plus(1.0));
    }
    each!(|end| amounts[end] * sums[end])
}

#[inline(always)]
fn rest<L: Lanes>(amount: L) -> L {
    amount.cpu().splat(1.0) - amount
}

/// A sign bit where the other end has to be negated. That of a NaN would differ between CPUs.
#[inline(always)]
fn short_way<L: Lanes>(cosine: L) -> L {
    cosine.lt(cosine.cpu().splat(0.0)) & cosine.cpu().splat(-0.0)
}

#[inline(always)]
fn mix<L: Lanes, const N: usize>(a: [L; N], of_a: L, b: [L; N], of_b: L) -> [L; N] {
    each!(|i| a[i] * of_a + b[i] * of_b)
}
