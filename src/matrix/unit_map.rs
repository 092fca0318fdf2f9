//! The matrices behind normals and tangents, whose results are brought to unit length.

use super::Mat4;
use super::precise::{DVec3, ratio_or_zero, sqrt};

/// Normalises in `f64`, where no `f32` vector is too long or too short. Zero stays zero.
#[inline(always)]
pub(crate) fn normalize_precisely<const N: usize>(vector: [f32; N]) -> [f32; N] {
    let (vector, mut squared): ([f64; N], _) = (each!(|i| vector[i].into()), 0.0);
    unroll!(i in 0..N => squared += vector[i] * vector[i]);
    let length = sqrt(squared);
    each!(|i| ratio_or_zero(vector[i], length) as f32)
}

/// The same, but zero becomes the identity, as which it composes.
#[inline(always)]
pub(crate) fn normalize_quat_precisely(quat: [f32; 4]) -> [f32; 4] {
    let [x, y, z, w] = normalize_precisely(quat);
    let is_zero = (quat[0] == 0.0) & (quat[1] == 0.0) & (quat[2] == 0.0) & (quat[3] == 0.0);
    [x, y, z, if is_zero { 1.0 } else { w }]
}

/// A normal under `model`, in `f64`.
#[cfg(feature = "alloc")]
#[inline(always)]
pub(crate) fn normal_precisely(model: &Mat4, normal: [f32; 3]) -> [f32; 3] {
    unit_image(PreciseMap { model, is_for_normals: true }.signed_axes(), normal)
}

#[cfg(feature = "alloc")]
#[inline(always)]
pub(crate) fn tangent_precisely(model: &Mat4, [x, y, z, w]: [f32; 4]) -> [f32; 4] {
    let [x, y, z] = unit_image(model.axes(), [x, y, z]);
    [x, y, z, if model.is_mirroring() { -w } else { w }]
}

/// Maps and normalises.
#[inline(always)]
pub(crate) fn unit_image(axes: [DVec3; 3], vector: [f32; 3]) -> [f32; 3] {
    DVec3::from(vector).along(axes).normalize_or_zero().round()
}

/// A linear map of which only the direction of the result matters.
#[derive(Clone, Copy, Debug)]
pub struct UnitMap<'a> {
    /// Its columns, scaled by a power of two so that the largest entry is near 1.
    pub(crate) axes: [[f32; 3]; 3],
    /// -1 if the model matrix mirrors, and 1 if not.
    pub(crate) handedness: f32,
    pub(crate) precise: PreciseMap<'a>,
}

/// The same map in `f64`, for a vector whose image lies outside `margins::LENGTH_SQUARED`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PreciseMap<'a> {
    pub(crate) model: &'a Mat4,
    pub(crate) is_for_normals: bool,
}

impl<'a> UnitMap<'a> {
    /// The inverse transpose up to a positive factor. Unlike the inverse, the cofactors exist for a
    /// model that is squashed flat.
    #[inline(always)]
    pub(crate) fn for_normals(model: &'a Mat4) -> Self {
        Self::new(model, true, likely_handedness(model))
    }

    #[inline(always)]
    pub(crate) fn for_tangents(model: &'a Mat4) -> Self {
        Self::new(model, false, likely_handedness(model))
    }

    /// It neither calls nor branches, so the compiler can make one in each lane.
    #[inline(always)]
    pub(crate) fn new(model: &'a Mat4, is_for_normals: bool, handedness: f32) -> Self {
        let precise = PreciseMap { model, is_for_normals };
        let ([x, y, z], sign) = precise.axes(handedness);
        let most = greater(greater(largest(x), largest(y)), largest(z));
        // It brings the largest entry to between a half and 1. It is finite and not zero even if that
        // entry is zero, infinite or NaN, and such a map gives no image in `f32` at any scale.
        let factor =
            f64::from_bits((2045_u64 << 52).wrapping_sub(most.to_bits() & f64::INFINITY.to_bits()));
        let axes = [scaled(x, sign * factor), scaled(y, sign * factor), scaled(z, sign * factor)];
        Self { axes, handedness, precise }
    }

    #[inline(always)]
    pub(crate) fn matrix(&self) -> Mat4 {
        Mat4::from_basis(self.axes, [0.0; 3])
    }
}

impl PreciseMap<'_> {
    /// The columns, and a sign to multiply them by. They are not scaled, which keeps the squared
    /// length of every image within the range of `f64`.
    #[inline(always)]
    fn axes(self, handedness: f32) -> ([DVec3; 3], f64) {
        let axes = self.model.axes();
        if self.is_for_normals { (DVec3::cofactors(axes), handedness.into()) } else { (axes, 1.0) }
    }

    /// The columns for [`unit_image`].
    #[inline(always)]
    pub(crate) fn signed_axes(self) -> [DVec3; 3] {
        let (axes, sign) = self.axes(handedness(self.model));
        each!(|col| axes[col] * sign)
    }
}

#[inline(always)]
pub(crate) fn handedness(model: &Mat4) -> f32 {
    if model.is_mirroring() { -1.0 } else { 1.0 }
}

/// The same, sooner for the many models that do not mirror.
#[inline(always)]
fn likely_handedness(model: &Mat4) -> f32 {
    if may_mirror(model) { handedness(model) } else { 1.0 }
}

/// Whether the determinant is negative, if only by rounding.
#[inline(always)]
pub(crate) fn may_mirror(model: &Mat4) -> bool {
    let axes = model.axes();
    axes[0].dot(DVec3::cofactors(axes)[0]) < 0.0
}

/// Unlike `f64::max`, this is one instruction.
#[inline(always)]
fn greater(most: f64, entry: f64) -> f64 {
    if entry > most { entry } else { most }
}

#[inline(always)]
fn largest(DVec3([x, y, z]): DVec3) -> f64 {
    greater(greater(x.abs(), y.abs()), z.abs())
}

/// Adding zero turns -0 into 0.
#[inline(always)]
fn scaled(DVec3([x, y, z]): DVec3, factor: f64) -> [f32; 3] {
    [(x * factor) as f32 + 0.0, (y * factor) as f32 + 0.0, (z * factor) as f32 + 0.0]
}
