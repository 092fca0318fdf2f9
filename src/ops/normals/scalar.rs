//! The scalar reference of what comes out at unit length.

use crate::matrix::unit_map::{UnitMap, normalize_precisely, normalize_quat_precisely, unit_image};
use crate::ops::reference::Unfused;
use crate::view::FloatPass;

pub(crate) fn transform_normals(map: &UnitMap<'_>, pass: &FloatPass<'_, 3, 3>) {
    pass.map(|_, normal| unit(map, normal));
}

pub(crate) fn transform_tangents(map: &UnitMap<'_>, pass: &FloatPass<'_, 4, 4>) {
    pass.map(|_, [x, y, z, w]| {
        let [x, y, z] = unit(map, [x, y, z]);
        [x, y, z, w * map.handedness]
    });
}

pub(crate) fn normalize_vectors(pass: &FloatPass<'_, 3, 3>) {
    pass.map(|_, v| Unfused::normalize(v).unwrap_or_else(|| normalize_precisely(v)));
}

pub(crate) fn normalize_quats(pass: &FloatPass<'_, 4, 4>) {
    pass.map(|_, q| Unfused::normalize(q).unwrap_or_else(|| normalize_quat_precisely(q)));
}

fn unit(map: &UnitMap<'_>, vector: [f32; 3]) -> [f32; 3] {
    Unfused::normalize(Unfused::mul(&map.matrix(), vector))
        .unwrap_or_else(|| unit_image(map.precise.signed_axes(), vector))
}
