//! What happens to one vertex.

use super::Unfused;
use crate::matrix::unit_map::{UnitMap, unit_image};
use crate::{ClipSummary, Convention, Outcode};

#[inline]
pub(super) fn divide([x, y, z, w]: [f32; 4]) -> [f32; 3] {
    [x / w, y / w, z / w]
}

pub(super) fn unit(map: &UnitMap<'_>, vector: [f32; 3]) -> [f32; 3] {
    Unfused::normalize(Unfused::mul(&map.matrix(), vector))
        .unwrap_or_else(|| unit_image(map.precise.signed_axes(), vector))
}

pub(super) fn outcode(convention: Convention, clip: [f32; 4]) -> Outcode {
    let w = clip[3];
    let lowest = [-w, -w, if convention.is_depth_zero_to_one() { 0.0 } else { -w }];
    let mut code = Outcode::empty();
    for (axis, [low, high]) in convention.planes().into_iter().enumerate() {
        code.set(low, clip[axis] < lowest[axis]);
        code.set(high, clip[axis] > w);
    }
    let divisible = w >= f32::MIN_POSITIVE && clip.iter().all(|coordinate| coordinate.is_finite());
    code.set(Outcode::BAD_W, !divisible);
    code
}

pub(super) fn summary(codes: &[Outcode]) -> ClipSummary {
    codes.iter().fold(ClipSummary::EMPTY, |summary, &code| summary.union(code.into()))
}
