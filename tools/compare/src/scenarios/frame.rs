//! A whole frame, timed for each object. At 4,096 objects:
//!
//! - each is composed, goes through the hierarchy and is culled, and the half or so that are left
//!   get an MVP and a normal matrix in an instance buffer;
//! - 8 are characters, of 24 joints and 3,200 vertices with normals, in their fastest order;
//! - 512 are small meshes of about 30 whole vertices, which go into one batch.

use std::convert::identity;

use bytemuck::{Pod, Zeroable, cast_slice_mut};
use glam::{Affine3A, Mat3A, Mat4, Quat, Vec3};
use matlane::{Error, Kernel, MatrixTarget, NO_PARENT, Source};

use super::engine::{self, Bounds};
use super::meshes::{Element, Lit, Vertex};
use super::skin::{self, Both};
use super::{each, each_pair, noise, objects, rotation, scenario};
use crate::job::{Done, Inputs};
use crate::{Data, Job, Peer, Scenario};

const CHARACTER: usize = 3200;
const JOINTS: usize = 24;

#[derive(Debug)]
pub(crate) struct Frame {
    scales: Vec<Vec3>,
    rotations: Vec<Quat>,
    translations: Vec<Vec3>,
    parents: Vec<u32>,
    bounds: Vec<Bounds>,
    /// The first objects are the small meshes, and the last the characters.
    counts: Vec<u32>,
    vertices: Vec<Lit>,
    characters: usize,
}

/// What a frame works out for its objects.
struct Objects<'a> {
    locals: &'a mut [Affine3A],
    worlds: &'a mut [Affine3A],
    instances: &'a mut [Instance],
    visible: &'a mut [u32],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Instance {
    mvp: Mat4,
    normals: Mat3A,
}

pub(super) fn all() -> Vec<Scenario> {
    let peers: &[Peer] = &[
        ("glam", |job| by_glam(job, skin::by_four)),
        ("grouped as in ozz", |job| by_glam(job, skin::by_groups::<true>)),
        multiversioned!(|job| by_glam(job, skin::by_groups::<true>)),
    ];
    vec![
        scenario("a whole frame", |len| data(len, skin::sorted), by_matlane, peers),
        scenario("a whole frame, unsorted", |len| data(len, identity), by_matlane, peers),
    ]
}

fn data(len: usize, arrange_skin: fn(Data) -> Data) -> Data {
    let parents = Vec::from_iter((0..len).map(objects::parent));
    let counts = Vec::from_iter((0..len / 8).map(|i| (30.0 + 24.0 * noise::<1>(i)[0]) as u32));
    let reach = |i: usize| if parents[i] == NO_PARENT { 25.0 } else { 1.0 };
    let frame = Frame {
        // Uniform, as a character's has to be for the peers' normals.
        scales: (0..len).map(|i| Vec3::splat(1.0 + 0.05 * noise::<1>(i + 1)[0])).collect(),
        rotations: (0..len).map(rotation).collect(),
        translations: (0..len).map(|i| Vec3::from(noise(i + 5)) * reach(i)).collect(),
        bounds: (0..len).map(engine::bounds).collect(),
        vertices: (0..counts.iter().sum::<u32>() as usize).map(Lit::any).collect(),
        characters: len / 512,
        parents,
        counts,
    };
    let each_object = 2 * size_of::<Affine3A>() + size_of::<Instance>() + size_of::<u32>();
    let mut data = arrange_skin(skin::rig(CHARACTER, skin::MORE_JOINTS, true))
        .without_outputs()
        .results::<f32>(len * each_object / size_of::<f32>())
        .results::<Vec3>(2 * CHARACTER * frame.characters)
        .results::<Lit>(frame.vertices.len());
    (data.len, data.frame) = (len, Some(Box::new(frame)));
    data
}

#[inline(always)]
fn repeat<R: Done>(
    job: &mut Job<'_>,
    work: impl Fn(&Frame, Objects<'_>, &mut [[Vec3; CHARACTER]], &mut [Lit]) -> R,
) -> R::Result {
    let frame = job.frame.expect("a frame");
    let len = frame.parents.len();
    job.repeat_all(
        #[inline(always)]
        |_, _: &[u8], (objects, skinned, batch): (&mut [u8], &mut [Vec3], _)| {
            let (matrices, rest) = objects.split_at_mut(2 * len * size_of::<Affine3A>());
            let (locals, worlds) = cast_slice_mut(matrices).split_at_mut(len);
            let (instances, visible) = rest.split_at_mut(len * size_of::<Instance>());
            let (instances, visible) = (cast_slice_mut(instances), cast_slice_mut(visible));
            work(
                frame,
                Objects { locals, worlds, instances, visible },
                skinned.as_chunks_mut().0,
                batch,
            )
        },
    )
}

fn by_matlane(k: Kernel, job: &mut Job<'_>) -> Result<(), Error> {
    let (skin, joints) = (job.skin.expect("a prepared skin"), job.inputs.get::<Mat4>(3));
    let (camera, frustum, layout) = (engine::camera(), engine::frustum(), Lit::layout()?);
    repeat(job, |frame, Objects { locals, worlds, instances, visible }, skinned, batch| {
        k.compose_into(&frame.scales, &frame.rotations, &frame.translations, &mut *locals)?;
        k.each(&*locals).hierarchy(&frame.parents, &mut *worlds)?;
        let worlds = &*worlds;

        let [centers, halves] = [0, 16].map(|offset| Source::field(&frame.bounds, offset));
        let kept = k.each(worlds).visible_boxes(&frustum, centers?, halves?, visible)?.len();
        let mut gathered = [Affine3A::ZERO; 128];
        for (indices, instances) in
            visible[..kept].chunks(128).zip(instances[..kept].chunks_mut(128))
        {
            each(indices, &mut gathered, |&index| worlds[index as usize]);
            let models = k.each(&gathered[..indices.len()]);
            models.concat(&camera, MatrixTarget::member(instances, |it| &mut it.mvp)?)?;
            let normals = MatrixTarget::member(instances, |it| &mut it.normals)?;
            models.normal_matrices(normals, &mut [false; 128][..indices.len()])?;
        }
        visible[kept..].fill(0);

        for (&world, [points, normals]) in worlds.iter().rev().zip(skinned.as_chunks_mut().0) {
            let mut palette = [Mat4::ZERO; JOINTS];
            k.concat(&Mat4::from(world), joints, &mut palette)?;
            k.pose(skin, &palette)?.points_and_normals(points, normals)?;
        }
        k.runs(&worlds[..frame.counts.len()], &frame.counts).transform_vertices(
            &layout,
            &frame.vertices,
            batch,
        )
    })
}

#[inline(always)]
fn by_glam(job: &mut Job<'_>, skin: impl Fn(&Inputs<'_>, &[Mat4], &mut Both<'_, '_, '_>)) {
    let (inputs, camera, planes) = (job.inputs, engine::camera(), engine::planes());
    repeat(
        job,
        #[inline(always)]
        |frame, Objects { locals, worlds, instances, visible }, skinned, mut batch| {
            let parts = frame.scales.iter().zip(&frame.rotations).zip(&frame.translations);
            for (((&scale, &rotation), &translation), local) in parts.zip(&mut *locals) {
                *local = Affine3A::from_scale_rotation_translation(scale, rotation, translation);
            }
            for (node, (&local, &parent)) in locals.iter().zip(&frame.parents).enumerate() {
                worlds[node] =
                    if parent == NO_PARENT { local } else { worlds[parent as usize] * local };
            }

            let mut kept = 0;
            for (index, (world, bounds)) in (0..).zip(worlds.iter().zip(&frame.bounds)) {
                if engine::by_rows(&planes, world, bounds) {
                    let normals = world.matrix3.inverse().transpose();
                    (visible[kept], instances[kept]) =
                        (index, Instance { mvp: camera * *world, normals });
                    kept += 1;
                }
            }
            visible[kept..].fill(0);

            for (&world, [points, normals]) in worlds.iter().rev().zip(skinned.as_chunks_mut().0) {
                let mut palette = [Mat4::ZERO; JOINTS];
                each_pair(
                    &[Mat4::from(world); JOINTS],
                    inputs.get::<Mat4>(3),
                    &mut palette,
                    |&a, &b| a * b,
                );
                skin(&inputs, &palette, &mut (points, normals, &mut []));
            }
            let mut vertices = &frame.vertices[..];
            for (world, &count) in worlds.iter().zip(&frame.counts) {
                let (from, to) =
                    (vertices.split_off(..count as usize), batch.split_off_mut(..count as usize));
                Lit::by_glam(world, from.unwrap_or_default(), to.unwrap_or_default());
            }
        },
    )
}
