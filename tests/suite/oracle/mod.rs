//! The scalar reference against `f64` models that share no code with it, on what renderers feed it.
//! The cross-check cannot see a result that is wrong on every back end alike.

mod cameras;
mod encodings;
mod objects;
mod vertices;

use glam::{DMat3, DMat4, DQuat, DVec3, DVec4};
use matlane::{Aabb, Kernel, Mat4};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::common::{from_glam, precise, widen};

/// A few dozen roundings of `f32`.
const ROUNDING: f64 = 2e-6;

fn config() -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(1);
    ProptestConfig { cases: 1024, rng_seed, failure_persistence: None, ..Default::default() }
}

fn reference() -> Kernel {
    Kernel::scalar()
}

/// `after * scale * before`, and a translation. What it does to normals is known from those parts.
#[derive(Clone, Copy, Debug)]
struct Model {
    before: DQuat,
    scale: DVec3,
    after: DQuat,
    translation: DVec3,
}

impl Model {
    fn exact(&self) -> DMat4 {
        DMat4::from_scale_rotation_translation(self.scale, self.after, self.translation)
            * DMat4::from_quat(self.before)
    }

    /// Multiplied in `f32`, as an engine would.
    fn matrix(&self) -> Mat4 {
        let outer =
            DMat4::from_scale_rotation_translation(self.scale, self.after, self.translation);
        from_glam(outer.as_mat4() * DMat4::from_quat(self.before).as_mat4())
    }

    fn is_flat(&self) -> bool {
        self.scale.element_product() == 0.0
    }

    fn handedness(&self) -> f64 {
        if self.scale.element_product() < 0.0 { -1.0 } else { 1.0 }
    }

    /// `None` if the surface is squashed so far that it has no direction to speak of.
    fn normal(&self, normal: [f32; 3]) -> Option<DVec3> {
        let DVec3 { x, y, z } = self.scale;
        let cofactors = DVec3::new(y * z, z * x, x * y) * self.handedness();
        unit(self.after * (cofactors * (self.before * widen(normal))), cofactors)
    }

    fn tangent(&self, [x, y, z, w]: [f32; 4]) -> Option<DVec4> {
        let image = self.after * (self.scale * (self.before * widen([x, y, z])));
        Some(unit(image, self.scale)?.extend(f64::from(w) * self.handedness()))
    }
}

fn unit(image: DVec3, factors: DVec3) -> Option<DVec3> {
    (image.length() > 0.05 * factors.abs().max_element()).then(|| image.normalize())
}

fn point() -> impl Strategy<Value = [f32; 3]> {
    prop::array::uniform3(-10.0f32..10.0)
}

fn direction() -> impl Strategy<Value = [f32; 3]> {
    let any = point().prop_filter_map("not zero", |p| widen(p).try_normalize());
    let unit = prop_oneof![4 => any, 1 => prop::sample::select(&DVec3::AXES[..])];
    unit.prop_map(|unit| unit.as_vec3().to_array())
}

fn tangent() -> impl Strategy<Value = [f32; 4]> {
    (direction(), prop_oneof![Just(1.0), Just(-1.0)]).prop_map(|([x, y, z], w)| [x, y, z, w])
}

fn aabb() -> impl Strategy<Value = Aabb> {
    let side = prop_oneof![4 => 0.0f32..5.0, 1 => Just(0.0)];
    (point(), prop::array::uniform3(side))
        .prop_map(|(min, size)| Aabb { min, max: std::array::from_fn(|i| min[i] + size[i]) })
}

fn corners(Aabb { min, max }: Aabb) -> [DVec3; 8] {
    std::array::from_fn(|i| widen([0, 1, 2].map(|axis| [min, max][i >> axis & 1][axis])))
}

fn rotation() -> impl Strategy<Value = DQuat> {
    let angle = prop_oneof![4 => -3.2..3.2, 1 => Just(0.0), 1 => Just(std::f64::consts::FRAC_PI_2)];
    (direction(), angle)
        .prop_map(|(axis, angle)| DQuat::from_axis_angle(widen(axis).normalize(), angle))
}

/// Sheared, mirrored half the time, and flat a third of the time.
fn model() -> impl Strategy<Value = Model> {
    let factor =
        (0.25..4.0f64, any::<bool>()).prop_map(|(size, flips)| if flips { -size } else { size });
    let scale =
        (prop::array::uniform3(factor), 0..9usize, -3..=3).prop_map(|(scale, flat, power)| {
            DVec3::from([0, 1, 2].map(|i| if i == flat { 0.0 } else { scale[i] }))
                * 10f64.powi(power)
        });
    (rotation(), scale, rotation(), point()).prop_map(|(before, scale, after, translation)| Model {
        before,
        scale,
        after,
        translation: widen(translation),
    })
}

/// `matrix * vector`, and for each component a bound on what `f32` may be off by.
fn product(matrix: Mat4, vector: DVec4) -> (DVec4, DVec4) {
    (precise(matrix) * vector, precise(matrix).abs() * vector.abs() * ROUNDING)
}

fn linear(matrix: Mat4) -> DMat3 {
    DMat3::from_mat4(precise(matrix))
}

/// Compares as many components as `found` has.
#[track_caller]
fn assert_within(found: &[f32], expected: impl AsRef<[f64; 4]>, allowed: impl AsRef<[f64; 4]>) {
    let (expected, allowed) = (expected.as_ref(), allowed.as_ref());
    for (i, &float) in found.iter().enumerate() {
        assert!((f64::from(float) - expected[i]).abs() <= allowed[i], "{found:?} for {expected:?}");
    }
}

#[track_caller]
fn assert_unit(found: &[f32], expected: Option<DVec4>) {
    if let Some(expected) = expected {
        assert_within(found, expected, DVec4::splat(1e-3));
    }
}

/// The result of a call on one element.
fn one<T: bytemuck::Zeroable>(call: impl FnOnce(&mut [T]) -> Result<(), matlane::Error>) -> T {
    let mut target = [T::zeroed()];
    call(&mut target).unwrap();
    let [result] = target;
    result
}
