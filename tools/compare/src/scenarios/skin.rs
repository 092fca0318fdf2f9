//! Skinning, beside glam. The influences are made once, as a renderer would for each mesh.

use glam::{Affine3A, Mat4, Quat, Vec3, Vec4};
use matlane::{Error, Influences, Kernel, Skin, VertexLayout};

use super::{model, modelled, noise, rotation, scenario};
use crate::job::Inputs;
use crate::{Data, Job, Peer, Scenario};

const JOINTS: usize = 64;

pub(super) type Both<'a, 'b, 'c> = (&'a mut [Vec3], &'b mut [Vec3], &'c mut [u8]);

pub(super) fn all() -> Vec<Scenario> {
    vec![
        scenario("skin", skinned, skin, &POINT_PEERS[..2]),
        scenario(
            "skin with normals",
            |len| with_normals(skinned(len)),
            skin_both,
            &NORMAL_PEERS[..2],
        ),
        scenario("pose, few joints", |len| rig(len, FEW_JOINTS, false), pose, POINT_PEERS),
        scenario("pose, more joints", |len| rig(len, MORE_JOINTS, false), pose, POINT_PEERS),
        scenario("pose, random joints", |len| prepared(skinned(len)), pose, &POINT_PEERS[..2]),
        #[cfg(feature = "unreleased")]
        scenario(
            "pose, a range at a time",
            |len| rig(4 * len, MORE_JOINTS, false),
            pose_ranges,
            POINT_PEERS,
        ),
        scenario("pose, sorted", |len| sorted(rig(len, MORE_JOINTS, false)), pose, POINT_PEERS),
        scenario(
            "skin, the mesh with more joints",
            |len| rig(len, MORE_JOINTS, false),
            skin,
            &POINT_PEERS[..2],
        ),
        scenario(
            "pose, from 300 Affine3As",
            |len| under_many_affines(rig(len, MORE_JOINTS, false), 276),
            pose_by_affines,
            &[("glam", glam_skin)],
        ),
        scenario(
            "pose, random joints, from 300 Affine3As",
            |len| under_many_affines(skinned(len), 300 - JOINTS as u16),
            pose_by_affines,
            &[("glam", glam_skin)],
        ),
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
        scenario(
            "pose with normals, random joints",
            |len| prepared(with_normals(jointed(len, JOINTS, any_joints, any_weights))),
            pose_both,
            &NORMAL_PEERS[..2],
        ),
        scenario(
            "pose with normals, sorted",
            |len| sorted(rig(len, MORE_JOINTS, true)),
            pose_both,
            NORMAL_PEERS,
        ),
        scenario(
            "pose into vertices of 32 bytes, sorted",
            |len| sorted(rig(len, MORE_JOINTS, true)).without_outputs().output::<[f32; 8]>(),
            pose_vertices,
            &[("glam", glam_vertices), multiversioned!(|job| glam_vertices(job))],
        ),
    ]
}

/// The first two take the vertices in any order.
const POINT_PEERS: &[Peer] = &[
    ("glam", glam_skin),
    multiversioned!(|job| glam_skin(job)),
    ("grouped as in ozz", grouped::<false>),
    multiversioned!(|job| grouped::<false>(job)),
];
const NORMAL_PEERS: &[Peer] = &[
    ("glam", glam_skin_both),
    multiversioned!(|job| glam_skin_both(job)),
    ("grouped as in ozz", grouped::<true>),
    multiversioned!(|job| grouped::<true>(job)),
];

/// The percentages of vertices with one to four joints, as in the glTF samples Fox and CesiumMan.
const FEW_JOINTS: [usize; 4] = [45, 53, 2, 0];
pub(super) const MORE_JOINTS: [usize; 4] = [14, 51, 22, 13];

/// It has 24 joints, in 48 or 64 sets where those have 41 and 54. It is sorted by the number of joints,
/// as ozz needs.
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
    let data = jointed(len, 24, joints, weights);
    prepared(if has_normals { with_normals(data) } else { data })
}

/// Points, joints, weights and a palette. Its joints turn almost alike, so that the peers' normals are
/// nearly right.
fn jointed(
    len: usize,
    palette: usize,
    joints: impl Fn(usize) -> [u16; 4],
    weights: impl Fn(usize) -> Vec4,
) -> Data {
    let turn = |i: usize| rotation(0) * Quat::from_scaled_axis(Vec3::from(noise(i)) * 0.01);
    let joint = |i: usize| Mat4::from_rotation_translation(turn(i), noise(i).into());
    modelled::<3, 3>(len).input(joints).input(weights).table(palette, joint)
}

/// The data of a pose, for a real mesh with these joints and weights.
pub fn real_rig(influences: &[([u16; 4], [f32; 4])], has_normals: bool, is_sorted: bool) -> Data {
    let palette = influences.iter().flat_map(|vertex| vertex.0).max().map_or(0, usize::from) + 1;
    let heaviest_first = |vertex: usize| {
        let (joints, weights) = influences[vertex];
        let mut slots = [0, 1, 2, 3];
        slots.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
        (slots.map(|slot| joints[slot]), Vec4::from(slots.map(|slot| weights[slot])))
    };
    let data = jointed(influences.len(), palette, |i| heaviest_first(i).0, |i| heaviest_first(i).1);
    let data = prepared(if has_normals { with_normals(data) } else { data });
    if is_sorted { sorted(data) } else { data }
}

/// The same mesh in its fastest order, which the peers get too. That is by the number of joints first.
#[cfg(feature = "unreleased")]
pub(super) fn sorted(mut data: Data) -> Data {
    let order = data.skin.as_ref().expect("a prepared skin").fastest_order();
    data.reorder(&[0, 1, 2, 4], &order);
    prepared(data)
}

#[cfg(not(feature = "unreleased"))]
pub(super) fn sorted(_: Data) -> Data {
    unreachable!("the data comes from today's build")
}

pub(super) fn prepared(mut data: Data) -> Data {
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

#[cfg(feature = "unreleased")]
fn pose_ranges(kernel: Kernel, job: &mut Job<'_>) -> Result<(), Error> {
    let (skin, palette) = (job.skin.expect("a prepared skin"), job.inputs.get::<Mat4>(3));
    job.repeat(|_, _: &[Vec3], to: &mut [Vec3]| {
        let (pose, step) = (kernel.pose(skin, palette)?, skin.range_step());
        let mut parts = (0..).step_by(step).zip(to.chunks_mut(step));
        parts.try_for_each(|(first, part)| pose.range(first..first + part.len())?.points(part))
    })
}

fn pose_both(kernel: Kernel, job: &mut Job<'_>) -> Result<(), Error> {
    let (skin, palette) = (job.skin.expect("a prepared skin"), job.inputs.get::<Mat4>(3));
    job.repeat_all(|_, _: &[Vec3], to: Both<'_, '_, '_>| {
        kernel.pose(skin, palette)?.points_and_normals(to.0, to.1)
    })
}

fn pose_vertices(kernel: Kernel, job: &mut Job<'_>) -> Result<(), Error> {
    let (skin, palette) = (job.skin.expect("a prepared skin"), job.inputs.get::<Mat4>(3));
    let layout = VertexLayout::new(32, 0)?.with_normal(12)?;
    job.repeat(|_, _: &[Vec3], to: &mut [[f32; 8]]| {
        kernel.pose(skin, palette)?.vertices(&layout, to)
    })
}

#[inline(always)]
fn glam_vertices(job: &mut Job<'_>) {
    let inputs = job.inputs;
    job.repeat(
        #[inline(always)]
        |_, points: &[Vec3], to: &mut [[f32; 8]]| {
            let from = points.iter().zip(inputs.get::<Vec3>(4));
            for ((matrix, (&point, &normal)), to) in
                blended(&inputs, inputs.get(3)).zip(from).zip(to)
            {
                matrix.transform_point3(point).write_to_slice(&mut to[..3]);
                matrix.transform_vector3(normal).normalize_or_zero().write_to_slice(&mut to[3..6]);
            }
        },
    );
}

/// A loop for each number of joints, over the vertices that have that many.
#[inline(always)]
fn grouped<const NORMALS: bool>(job: &mut Job<'_>) {
    let inputs = job.inputs;
    job.repeat_all(
        #[inline(always)]
        |_, _: &[Vec3], mut to: Both<'_, '_, '_>| {
            by_groups::<NORMALS>(&inputs, inputs.get(3), &mut to)
        },
    );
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

#[inline(always)]
fn glam_skin(job: &mut Job<'_>) {
    let inputs = job.inputs;
    job.repeat(
        #[inline(always)]
        |_, from: &[Vec3], to: &mut [Vec3]| {
            for ((matrix, &point), posed) in blended(&inputs, inputs.get(3)).zip(from).zip(to) {
                *posed = matrix.transform_point3(point);
            }
        },
    );
}

#[inline(always)]
fn glam_skin_both(job: &mut Job<'_>) {
    let inputs = job.inputs;
    job.repeat_all(
        #[inline(always)]
        |_, _: &[Vec3], mut to: Both<'_, '_, '_>| by_four(&inputs, inputs.get(3), &mut to),
    );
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
    modelled::<3, 3>(len).input(any_joints).input(any_weights).table(JOINTS, model)
}

/// Renumbers the joints from `first` on, in a palette of 300.
fn under_many_affines(data: Data, first: u16) -> Data {
    let later = |_, joints: &mut [u16; 4]| *joints = joints.map(|joint| joint + first);
    prepared(data.edit(1, later).replace(3, 300, |i| Affine3A::from_mat4(model(i))))
}

fn pose_by_affines(kernel: Kernel, job: &mut Job<'_>) -> Result<(), Error> {
    let (skin, palette) = (job.skin.expect("a prepared skin"), job.inputs.get::<Affine3A>(3));
    job.repeat(|_, _: &[Vec3], to: &mut [Vec3]| kernel.pose(skin, palette)?.points(to))
}

fn any_joints(vertex: usize) -> [u16; 4] {
    noise::<4>(vertex + 3).map(|x| (x.abs() * (JOINTS - 1) as f32) as u16)
}

fn any_weights(vertex: usize) -> Vec4 {
    let weights = Vec4::from(noise(vertex + 5)).abs();
    weights / weights.element_sum()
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
