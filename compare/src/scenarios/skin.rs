//! Skinning, beside glam. The influences are made once, as a renderer would for each mesh.

use glam::{Mat4, Vec3, Vec4};
use matlane::{Error, Influences, Kernel};

use super::{model, modelled, noise, scenario};
use crate::job::Inputs;
use crate::{Data, Job, Scenario};

const JOINTS: usize = 64;

type Both<'a, 'b, 'c> = (&'a mut [Vec3], &'b mut [Vec3], &'c mut [u8]);

pub(super) fn all() -> Vec<Scenario> {
    vec![
        scenario("skin", skinned, skin, &[("glam", glam_skin)]),
        scenario("skin with normals", skinned_with_normals, skin_both, &[("glam", glam_skin_both)]),
    ]
}

fn influences<'a>(inputs: &Inputs<'a>) -> Result<Influences<'a>, Error> {
    Influences::new(inputs.get::<[u16; 4]>(1), inputs.get::<Vec4>(2))
}

fn skin(kernel: Kernel, job: &mut Job<'_>) -> Result<(), Error> {
    let (palette, influences) = (job.inputs.get::<Mat4>(3), influences(&job.inputs)?);
    job.repeat(|_, from: &[Vec3], to: &mut [Vec3]| {
        kernel.skin_points(palette, &influences, from, to)
    })
}

fn skin_both(kernel: Kernel, job: &mut Job<'_>) -> Result<(), Error> {
    let (palette, influences) = (job.inputs.get::<Mat4>(3), influences(&job.inputs)?);
    let normals = job.inputs.get::<Vec3>(4);
    job.repeat_all(|_, points: &[Vec3], to: Both<'_, '_, '_>| {
        kernel.skin_points_and_normals(palette, &influences, points, normals, to.0, to.1)
    })
}

fn glam_skin(job: &mut Job<'_>) {
    let inputs = job.inputs;
    job.repeat(|_, from: &[Vec3], to: &mut [Vec3]| {
        for ((matrix, &point), posed) in blended(&inputs).zip(from).zip(to) {
            *posed = matrix.transform_point3(point);
        }
    });
}

fn glam_skin_both(job: &mut Job<'_>) {
    let inputs = job.inputs;
    job.repeat_all(|_, points: &[Vec3], to: Both<'_, '_, '_>| {
        let (from, to) = (points.iter().zip(inputs.get::<Vec3>(4)), to.0.iter_mut().zip(to.1));
        for ((matrix, (&point, &normal)), posed) in blended(&inputs).zip(from).zip(to) {
            *posed.0 = matrix.transform_point3(point);
            *posed.1 = matrix.transform_vector3(normal).normalize_or_zero();
        }
    });
}

fn skinned_with_normals(len: usize) -> Data {
    skinned(len).input(|i| Vec3::from(noise(i + 7)).normalize()).output::<Vec3>()
}

/// Points, joints, weights and the palette.
fn skinned(len: usize) -> Data {
    let joints = |i: usize| noise::<4>(i + 3).map(|x| (x.abs() * (JOINTS - 1) as f32) as u16);
    let weights = |i: usize| {
        let weights = Vec4::from(noise(i + 5)).abs();
        weights / weights.element_sum()
    };
    modelled::<3, 3>(len).input(joints).input(weights).table(JOINTS, model)
}

#[inline(always)]
fn blended<'a>(inputs: &Inputs<'a>) -> impl Iterator<Item = Mat4> + 'a {
    let palette = inputs.get::<Mat4>(3);
    inputs.get::<[u16; 4]>(1).iter().zip(inputs.get::<[f32; 4]>(2)).map(
        #[inline(always)]
        move |(joints, weights)| {
            let term = |slot: usize| palette[usize::from(joints[slot])] * weights[slot];
            term(0) + term(1) + term(2) + term(3)
        },
    )
}
