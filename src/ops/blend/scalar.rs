//! The scalar reference of blends.

use core::array;

use crate::margins::SLERP_SERIES;
use crate::matrix::unit_map::normalize_quat_precisely;
use crate::ops::reference::Unfused;
use crate::view::{FloatPass, Readable};

pub(crate) fn lerp_vectors(
    pass: &FloatPass<'_, 3, 3>,
    to: Readable<'_, 3>,
    amounts: Readable<'_, 1>,
) {
    each(pass, to, amounts, lerp);
}

pub(crate) fn nlerp_quats(
    pass: &FloatPass<'_, 4, 4>,
    to: Readable<'_, 4>,
    amounts: Readable<'_, 1>,
) {
    each(pass, to, amounts, nlerp);
}

pub(crate) fn slerp_quats(
    pass: &FloatPass<'_, 4, 4>,
    to: Readable<'_, 4>,
    amounts: Readable<'_, 1>,
) {
    each(pass, to, amounts, slerp);
}

fn each<const N: usize>(
    pass: &FloatPass<'_, N, N>,
    to: Readable<'_, N>,
    amounts: Readable<'_, 1>,
    blend: impl Fn([f32; N], [f32; N], f32) -> [f32; N],
) {
    let (to, amount) = (to.reader(), amounts.reader());
    pass.map(|index, from| blend(from, to(index), amount(index)[0]));
}

#[inline]
pub(super) fn lerp(from: [f32; 3], to: [f32; 3], amount: f32) -> [f32; 3] {
    mix(from, 1.0 - amount, to, amount)
}

fn nlerp(from: [f32; 4], to: [f32; 4], amount: f32) -> [f32; 4] {
    let mixed = mix(from, 1.0 - amount, to, amount * short_way(Unfused::dot(from, to)));
    Unfused::normalize(mixed).unwrap_or_else(|| normalize_quat_precisely(mixed))
}

fn slerp(from: [f32; 4], to: [f32; 4], amount: f32) -> [f32; 4] {
    let cosine = Unfused::dot(from, to);
    let gap = cosine.abs() - 1.0;
    let weight = |amount: f32| {
        let scaled = amount * amount * gap;
        amount
            * SLERP_SERIES.iter().rev().fold(1.0, |sum, [u, v]| 1.0 + (scaled * u - gap * v) * sum)
    };
    mix(from, weight(1.0 - amount), to, weight(amount) * short_way(cosine))
}

fn short_way(cosine: f32) -> f32 {
    if cosine < 0.0 { -1.0 } else { 1.0 }
}

#[inline]
fn mix<const N: usize>(a: [f32; N], of_a: f32, b: [f32; N], of_b: f32) -> [f32; N] {
    array::from_fn(|i| a[i] * of_a + b[i] * of_b)
}
