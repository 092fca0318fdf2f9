//! Other scenarios again, on input that is hard for `f32` and common in scenes.

use glam::{Affine3A, Mat3A, Mat4, Vec3, Vec4};

use super::{camera, matrices, meshes, model, modelled, noise, objects, skin, stage};
use crate::{Data, Job, Scenario};

pub(super) fn all() -> Vec<Scenario> {
    let inverses = |name, data| Scenario {
        peers: vec![("glam", |job| flagged(job, Mat4::inverse_or_zero))],
        ..variant("inverses", name, data)
    };
    vec![
        variant("normals", "a third zero", |len| {
            modelled::<3, 3>(len).edit::<Vec3>(0, zero_a_third)
        }),
        variant("tangents", "a third zero", |len| {
            modelled::<4, 4>(len).edit::<Vec4>(0, zero_a_third)
        }),
        variant("normalize vectors", "a third tiny", |len| {
            let shrink = |i, vector: &mut Vec3| *vector *= if one_in(3, i) { 1e-12 } else { 1.0 };
            modelled::<3, 3>(len).edit(0, shrink)
        }),
        variant(INSTANCES, "half hidden", |len| {
            (ordinary(INSTANCES).data)(len)
                .edit(1, |i, model: &mut Affine3A| *model *= Affine3A::from_scale(visibility(i)))
        }),
        variant(POSE, "hidden joints", |len| scaled_joints(len, 0.0)),
        variant(POSE, "a third zero", |len| {
            skin::prepared((ordinary(POSE).data)(len).edit::<Vec3>(4, zero_a_third))
        }),
        variant(POSE, "tiny joints", |len| scaled_joints(len, 1e-5)),
        inverses("half hidden", half_hidden),
        inverses("of distant MVPs", |len| {
            let away = Mat4::from_translation(Vec3::new(-30.0, -15.0, -90.0));
            matrices(len)
                .edit(0, |i, mvp: &mut Mat4| *mvp = camera() * away * model(i))
                .output::<bool>()
        }),
        Scenario {
            peers: vec![("glam", |job| {
                flagged(job, |&model| {
                    let normals = Mat3A::from_mat4(model).inverse_or_zero().transpose();
                    if normals == Mat3A::ZERO { Mat4::ZERO } else { Mat4::from_mat3a(normals) }
                })
            })],
            ..variant("normal matrices", "half hidden", half_hidden)
        },
    ]
}

const INSTANCES: &str = "instances of 24 whole vertices of 32 bytes";
const POSE: &str = "pose with normals, more joints";

fn ordinary(name: &str) -> Scenario {
    let mut all = [stage::all(), meshes::all(), skin::all(), objects::all()].into_iter().flatten();
    all.find(|scenario| scenario.name == name).expect("a scenario of that name")
}

fn variant(of: &str, difference: &str, data: fn(usize) -> Data) -> Scenario {
    let mut scenario = Scenario { name: format!("{of}, {difference}"), data, ..ordinary(of) };
    // Not all of those guard against zero.
    scenario.peers.retain(|(name, _)| *name != "multiversion");
    scenario
}

/// `invert` gives zeros for a singular matrix.
#[inline(always)]
fn flagged(job: &mut Job<'_>, invert: impl Fn(&Mat4) -> Mat4) {
    job.repeat_flagged(|from: &[Mat4], to: &mut [Mat4], singular| {
        for ((matrix, to), singular) in from.iter().zip(to).zip(singular) {
            *to = invert(matrix);
            *singular = to.x_axis == Vec4::ZERO;
        }
    })
}

fn one_in(many: u8, index: usize) -> bool {
    noise::<1>(index + 11)[0].abs() * f32::from(many) < 1.0
}

fn zero_a_third<T: Default>(index: usize, vector: &mut T) {
    if one_in(3, index) {
        *vector = T::default();
    }
}

/// A scale that hides half of all objects.
fn visibility(index: usize) -> Vec3 {
    if one_in(2, index) { Vec3::ZERO } else { Vec3::ONE }
}

fn half_hidden(len: usize) -> Data {
    let hide = |i, model: &mut Mat4| *model *= Mat4::from_scale(visibility(i));
    matrices(len).edit(0, hide).output::<bool>()
}

fn scaled_joints(len: usize, scale: f32) -> Data {
    let shrink = |_, joint: &mut Mat4| *joint *= Mat4::from_scale(Vec3::splat(scale));
    (ordinary(POSE).data)(len).edit(3, shrink)
}
