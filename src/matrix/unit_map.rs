//! The matrices behind normals and tangents, whose results are brought to unit length.

use super::Mat4;
use super::precise::{DMat4, DVec3};

/// Normalises in `f64`, where no `f32` vector is too long or too short. Zero stays zero.
#[cold]
pub(crate) fn normalize_precisely<const N: usize>(vector: [f32; N]) -> [f32; N] {
    let vector = vector.map(f64::from);
    let length = libm::sqrt(vector.iter().map(|part| part * part).sum());
    vector.map(|part| if length == 0.0 { 0.0 } else { (part / length) as f32 })
}

/// The same, but zero becomes the identity, as which it composes.
#[cold]
pub(crate) fn normalize_quat_precisely(quat: [f32; 4]) -> [f32; 4] {
    if quat == [0.0; 4] { [0.0, 0.0, 0.0, 1.0] } else { normalize_precisely(quat) }
}

/// A linear map of which only the direction of the result matters.
#[derive(Debug)]
pub struct UnitMap {
    /// The map, scaled by a power of two so that its largest entry is near 1.
    pub(crate) matrix: Mat4,
    /// -1 if the model matrix mirrors, and 1 if not.
    pub(crate) handedness: f32,
    /// Not scaled, which keeps the squared length of every image within the range of `f64`.
    precise: [DVec3; 3],
}

impl UnitMap {
    /// The inverse transpose up to a positive factor. Unlike the inverse, the cofactors exist for a
    /// model that is squashed flat.
    pub(crate) fn for_normals(model: &Mat4) -> Self {
        let handedness = handedness(model);
        Self::new(DVec3::cofactors(model.axes()).map(|axis| axis * handedness.into()), handedness)
    }

    pub(crate) fn for_tangents(model: &Mat4) -> Self {
        Self::new(model.axes(), handedness(model))
    }

    fn new(axes: [DVec3; 3], handedness: f32) -> Self {
        let largest = axes.iter().flat_map(|axis| axis.0).map(f64::abs).fold(0.0, f64::max);
        let factor = libm::ldexp(1.0, -libm::frexp(largest).1);
        let matrix = DMat4::affine(axes.map(|axis| axis * factor), DVec3::ZERO).round();
        Self { matrix, handedness, precise: axes }
    }

    /// Maps and normalises a vector whose image lies outside `margins::LENGTH_SQUARED`.
    #[cold]
    pub(crate) fn apply_precisely(&self, vector: [f32; 3]) -> [f32; 3] {
        DVec3::from(vector).along(self.precise).normalize_or_zero().round()
    }
}

fn handedness(model: &Mat4) -> f32 {
    if model.is_mirroring() { -1.0 } else { 1.0 }
}
