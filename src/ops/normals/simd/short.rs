//! A few vectors of unit length, in the caller.

use super::one_map::OneMap;
use crate::Mat4;
use crate::margins::LENGTH_SQUARED;
use crate::matrix::unit_map::{normalize_precisely, normalize_quat_precisely, unit_image};
use crate::run::apart;
use crate::simd::few::{few, floats, quad, splats, sum};
use crate::simd::isa::{BASELINE, Baseline, Lanes};
use crate::simd::math::dot;
use crate::simd::rare::cold;
use crate::view::ViewPass;

/// From these many on, lanes make up for the call.
const LONG: usize = 8;

#[inline(always)]
pub(crate) fn transform_normals(model: &Mat4, pass: &ViewPass<'_, 3, 3>) -> Option<()> {
    let (all, map) = (few(pass.source.len(), LONG)?, &OneMap::new(model, true));
    for index in all {
        pass.target.put(index, normal(map, pass.source.at(index)));
    }
    Some(())
}

#[inline(always)]
pub(crate) fn transform_tangents(model: &Mat4, pass: &ViewPass<'_, 4, 4>) -> Option<()> {
    let (all, map) = (few(pass.source.len(), LONG)?, &OneMap::new(model, false));
    for index in all {
        pass.target.put(index, tangent(map, pass.source.at(index)));
    }
    Some(())
}

#[inline(always)]
pub(crate) fn normalize_vectors(pass: &ViewPass<'_, 3, 3>) -> Option<()> {
    for index in few(pass.source.len(), LONG)? {
        pass.target.put(index, unit_vector(pass.source.at(index)));
    }
    Some(())
}

#[inline(always)]
pub(crate) fn normalize_quats(pass: &ViewPass<'_, 4, 4>) -> Option<()> {
    for index in few(pass.source.len(), LONG)? {
        pass.target.put(index, unit_quat(quad(pass.source.at(index))));
    }
    Some(())
}

#[inline(always)]
pub(crate) fn normal(map: &OneMap<'_>, normal: [f32; 3]) -> [f32; 3] {
    let (image, precise) = (dot(map.axes, splats(normal)), map.precise);
    let squared = sum::<3>(image * image);
    floats(match inverse_length(squared) {
        Some(factor) => image.times(factor),
        None if squared == 0.0 && (normal == [0.0; 3] || map.is_zero) => BASELINE.splat(0.0),
        None => apart(move || quad(unit_image(precise.signed_axes(), normal))),
    })
}

#[inline(always)]
pub(crate) fn tangent(map: &OneMap<'_>, [x, y, z, w]: [f32; 4]) -> [f32; 4] {
    let [x, y, z] = normal(map, [x, y, z]);
    [x, y, z, w * map.handedness]
}

#[inline(always)]
pub(crate) fn unit_vector(vector @ [x, y, z]: [f32; 3]) -> [f32; 3] {
    match inverse_length(x * x + y * y + z * z) {
        Some(factor) => [x * factor, y * factor, z * factor],
        None if vector == [0.0; 3] => [0.0; 3],
        None => floats(apart(move || quad(normalize_precisely([x, y, z])))),
    }
}

#[inline(always)]
pub(crate) fn unit_quat(quat: Baseline) -> [f32; 4] {
    floats(match inverse_length(sum::<4>(quat * quat)) {
        Some(factor) => quat.times(factor),
        None => apart(move || quad(normalize_quat_precisely(floats(quat)))),
    })
}

/// `None` where that needs `f64`.
#[inline(always)]
fn inverse_length(squared: f32) -> Option<f32> {
    // Floats that are not negative have the order of their bits, which takes one comparison for both ends.
    let [least, most] = LENGTH_SQUARED.map(f32::to_bits);
    if !(least..=most).contains(&squared.to_bits()) {
        cold();
        return None;
    }
    Some(1.0 / floats::<1>(BASELINE.splat(squared).sqrt())[0])
}
