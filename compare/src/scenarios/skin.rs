//! Skinning, beside glam. The influences are made once, as a renderer would for each mesh.

use glam::{Mat4, Quat, Vec3, Vec4};
use matlane::{Error, Influences, Kernel, Skin};

use super::{model, modelled, noise, rotation, scenario};
use crate::job::Inputs;
use crate::{Data, Job, Peer, Scenario};

const JOINTS: usize = 64;

pub(super) type Both<'a, 'b, 'c> = (&'a mut [Vec3], &'b mut [Vec3], &'c mut [u8]);

pub(super) fn all() -> Vec<Scenario> {
    vec![
        scenario("skin", skinned, skin, &[("glam", glam_skin)]),
        scenario(
            "skin with normals",
            |len| with_normals(skinned(len)),
            skin_both,
            &[("glam", glam_skin_both)],
        ),
        scenario("pose, few joints", |len| rig(len, FEW_JOINTS, false), pose, POINT_PEERS),
        scenario("pose, more joints", |len| rig(len, MORE_JOINTS, false), pose, POINT_PEERS),
        scenario("pose, random joints", |len| prepared(skinned(len)), pose, &POINT_PEERS[..1]),
        scenario(
            "pose with normals, few joints",
            |len| rig(len, FEW_JOINTS, true),
            pose_both,
            NORMAL_PEERS,
        ),
        scenario(
            "pose with normals, more joints",
            |len| rig(len, MORE_JOINTS, true),
            pose_both,
            NORMAL_PEERS,
        ),
    ]
}

const POINT_PEERS: &[Peer] = &[("glam", glam_skin), ("grouped as in ozz", grouped::<false>)];
const NORMAL_PEERS: &[Peer] = &[("glam", glam_skin_both), ("grouped as in ozz", grouped::<true>)];

/// The percentages of vertices with one to four joints, as in the glTF samples Fox and CesiumMan.
const FEW_JOINTS: [usize; 4] = [45, 53, 2, 0];
pub(super) const MORE_JOINTS: [usize; 4] = [14, 51, 22, 13];

/// It has 24 joints, in 48 or 64 sets where those have 41 and 54. It is sorted by the number of joints,
/// as ozz needs, and those turn almost alike, so that the peers' normals are nearly right.
pub(super) fn rig(len: usize, percentages: [usize; 4], has_normals: bool) -> Data {
    let count =
        |i: usize| (1..4).find(|&n| 100 * i / len < percentages[..n].iter().sum()).unwrap_or(4);
    let first = |i: usize| (noise::<1>(i)[0].abs() * 15.9) as usize * 3 / 2;
    let joints = |i: usize| [0, 1, 2, 3].map(|slot| ((first(i) + slot) % 24) as u16);
    let weights = |i: usize| {
        let used = Vec4::new(0.0, 1.0, 2.0, 3.0).cmplt(Vec4::splat(count(i) as f32));
        let weights = Vec4::select(used, Vec4::from(noise(i + 5)).abs() + 0.1, Vec4::ZERO);
        weights / weights.element_sum()
    };
    let turn = |i: usize| rotation(0) * Quat::from_scaled_axis(Vec3::from(noise(i)) * 0.01);
    let joint = |i: usize| Mat4::from_rotation_translation(turn(i), noise(i).into());
    let data = modelled::<3, 3>(len).input(joints).input(weights).table(24, joint);
    prepared(if has_normals { with_normals(data) } else { data })
}

fn prepared(mut data: Data) -> Data {
    data.skin = prepare_skin(data.job(0).inputs).ok();
    data
}

pub(crate) fn prepare_skin(inputs: Inputs<'_>) -> Result<Skin, Error> {
    let skin = Skin::new(inputs.get::<Vec3>(0), influences(&inputs)?)?;
    if inputs.get::<u8>(4).is_empty() { Ok(skin) } else { skin.with_normals(inputs.get::<Vec3>(4)) }
}

/// Prepares the rig of "pose with normals, more joints" again on each call.
pub fn skin_preparation(len: usize) -> impl FnMut() -> Result<Skin, Error> {
    let mut data = rig(len, MORE_JOINTS, true);
    move || prepare_skin(data.job(0).inputs)
}

fn pose(kernel: Kernel, job: &mut Job<'_>) -> Result<(), Error> {
    let (skin, palette) = (job.skin.expect("a prepared skin"), job.inputs.get::<Mat4>(3));
    job.repeat(|_, _: &[Vec3], to: &mut [Vec3]| kernel.pose(skin, palette)?.points(to))
}

fn pose_both(kernel: Kernel, job: &mut Job<'_>) -> Result<(), Error> {
    let (skin, palette) = (job.skin.expect("a prepared skin"), job.inputs.get::<Mat4>(3));
    job.repeat_all(|_, _: &[Vec3], to: Both<'_, '_, '_>| {
        kernel.pose(skin, palette)?.points_and_normals(to.0, to.1)
    })
}

/// A loop for each number of joints, over the vertices that have that many.
fn grouped<const NORMALS: bool>(job: &mut Job<'_>) {
    let inputs = job.inputs;
    job.repeat_all(|_, _: &[Vec3], mut to: Both<'_, '_, '_>| {
        by_groups::<NORMALS>(&inputs, inputs.get(3), &mut to)
    });
}

#[inline(always)]
pub(super) fn by_groups<const NORMALS: bool>(
    inputs: &Inputs<'_>,
    palette: &[Mat4],
    to: &mut Both<'_, '_, '_>,
) {
    #[inline(always)]
    fn group<const N: usize, const NORMALS: bool>(
        inputs: &Inputs<'_>,
        palette: &[Mat4],
        ends: [usize; 5],
        to: &mut Both<'_, '_, '_>,
    ) {
        let range = ends[N - 1]..ends[N];
        let influences = inputs.get::<[u16; 4]>(1)[range.clone()]
            .iter()
            .zip(&inputs.get::<[f32; 4]>(2)[range.clone()]);
        let points = inputs.get::<Vec3>(0)[range.clone()].iter().zip(&mut to.0[range.clone()]);
        let range = if NORMALS { range } else { 0..0 };
        let from = if NORMALS { &inputs.get::<Vec3>(4)[range.clone()] } else { &[] };
        let mut normals = from.iter().zip(&mut to.1[range]);
        for ((joints, weights), (&point, posed)) in influences.zip(points) {
            let joint = |slot: usize| palette[usize::from(joints[slot])];
            let first = if N == 1 { joint(0) } else { joint(0) * weights[0] };
            let matrix = (1..N).fold(first, |sum, slot| sum + joint(slot) * weights[slot]);
            *posed = matrix.transform_point3a(point.into()).into();
            if NORMALS && let Some((&normal, posed)) = normals.next() {
                *posed = matrix.transform_vector3a(normal.into()).normalize_or_zero().into();
            }
        }
    }
    let weights = inputs.get::<[f32; 4]>(2);
    let ends = [0, 1, 2, 3, 4]
        .map(|n| weights.partition_point(|four| four.get(n).is_none_or(|&w| w == 0.0)));
    group::<1, NORMALS>(inputs, palette, ends, to);
    group::<2, NORMALS>(inputs, palette, ends, to);
    group::<3, NORMALS>(inputs, palette, ends, to);
    group::<4, NORMALS>(inputs, palette, ends, to);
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
        for ((matrix, &point), posed) in blended(&inputs, inputs.get(3)).zip(from).zip(to) {
            *posed = matrix.transform_point3(point);
        }
    });
}

fn glam_skin_both(job: &mut Job<'_>) {
    let inputs = job.inputs;
    job.repeat_all(|_, _: &[Vec3], mut to: Both<'_, '_, '_>| {
        by_four(&inputs, inputs.get(3), &mut to)
    });
}

#[inline(always)]
pub(super) fn by_four(inputs: &Inputs<'_>, palette: &[Mat4], to: &mut Both<'_, '_, '_>) {
    let from = inputs.get::<Vec3>(0).iter().zip(inputs.get::<Vec3>(4));
    let to = to.0.iter_mut().zip(to.1.iter_mut());
    for ((matrix, (&point, &normal)), posed) in blended(inputs, palette).zip(from).zip(to) {
        *posed.0 = matrix.transform_point3(point);
        *posed.1 = matrix.transform_vector3(normal).normalize_or_zero();
    }
}

fn with_normals(data: Data) -> Data {
    data.input(|i| Vec3::from(noise(i + 7)).normalize()).output::<Vec3>()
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
fn blended<'a>(inputs: &Inputs<'a>, palette: &'a [Mat4]) -> impl Iterator<Item = Mat4> + 'a {
    inputs.get::<[u16; 4]>(1).iter().zip(inputs.get::<[f32; 4]>(2)).map(
        #[inline(always)]
        move |(joints, weights)| {
            let term = |slot: usize| palette[usize::from(joints[slot])] * weights[slot];
            term(0) + term(1) + term(2) + term(3)
        },
    )
}
