//! One element of a blend.

use core::array;

use super::Unfused;
use crate::buffer::{Pass, Readable};
use crate::margins::SLERP_SERIES;
use crate::matrix::unit_map::normalize_quat_precisely;

pub(super) fn each<const N: usize>(
    pass: &mut Pass<'_, N, N>,
    to: Readable<'_, N>,
    amounts: Readable<'_, 1>,
    blend: impl Fn([f32; N], [f32; N], f32) -> [f32; N],
) {
    let (to, amount) = (to.reader(), amounts.reader());
    pass.map(|index, from| blend(from, to(index), amount(index)[0]));
}

pub(super) fn lerp(from: [f32; 3], to: [f32; 3], amount: f32) -> [f32; 3] {
    mix(from, 1.0 - amount, to, amount)
}

pub(super) fn nlerp(from: [f32; 4], to: [f32; 4], amount: f32) -> [f32; 4] {
    let mixed = mix(from, 1.0 - amount, to, amount * short_way(Unfused::dot(from, to)));
    Unfused::normalize(mixed).unwrap_or_else(|| normalize_quat_precisely(mixed))
}

pub(super) fn slerp(from: [f32; 4], to: [f32; 4], amount: f32) -> [f32; 4] {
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

fn mix<const N: usize>(a: [f32; N], of_a: f32, b: [f32; N], of_b: f32) -> [f32; N] {
    array::from_fn(|i| a[i] * of_a + b[i] * of_b)
}
