//! Blending poses and making palettes, beside glam.

use std::hint::black_box;
use std::mem::offset_of;

use bytemuck::{Pod, Zeroable};
use glam::{Affine3A, Mat4, Quat, Vec3, Vec3A};
use matlane::{Aabb, Error, Kernel, NO_PARENT, Skeleton, Source};

use super::engine::{Rows, affine, as_rows, rows};
use super::{noise, rotation, scenario};
use crate::{Data, Job, Scenario};

/// A joint relative to its parent, as Bevy's `Transform` has it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Local {
    rotation: Quat,
    translation: Vec3,
    scale: Vec3,
    padding: [f32; 2],
}

pub(super) fn all() -> Vec<Scenario> {
    vec![
        scenario(
            "lerp",
            |len| ends(len, |i| Vec3::from(noise(i))),
            |k, job| {
                let (to, amounts) = (job.inputs.get::<Vec3>(1), job.inputs.get::<f32>(2));
                job.repeat(|_, from: &[Vec3], out: &mut [Vec3]| {
                    k.lerp_vectors(from, to, amounts, out)
                })
            },
            &[
                ("glam", |job| blend_by(job, Vec3::lerp)),
                multiversioned!(|job| blend_by(job, Vec3::lerp)),
            ],
        ),
        scenario(
            "nlerp",
            |len| ends(len, rotation),
            |k, job| {
                let (to, amounts) = (job.inputs.get::<Quat>(1), job.inputs.get::<f32>(2));
                job.repeat(|_, from: &[Quat], out: &mut [Quat]| {
                    k.nlerp_quats(from, to, amounts, out)
                })
            },
            &[("glam", |job| blend_by(job, Quat::lerp))],
        ),
        scenario(
            "nlerp, one amount",
            |len| ends(len, rotation),
            |k, job| {
                let to = job.inputs.get::<Quat>(1);
                job.repeat(|_, from: &[Quat], out: &mut [Quat]| {
                    k.nlerp_quats(from, to, Source::repeat(&[0.3], from.len()), out)
                })
            },
            &[("glam", |job| {
                let amount = black_box(0.3);
                blend_by(job, |from: Quat, to, _| from.lerp(to, amount))
            })],
        ),
        scenario(
            "slerp",
            |len| ends(len, rotation),
            |k, job| {
                let (to, amounts) = (job.inputs.get::<Quat>(1), job.inputs.get::<f32>(2));
                job.repeat(|_, from: &[Quat], out: &mut [Quat]| {
                    k.slerp_quats(from, to, amounts, out)
                })
            },
            &[("glam", |job| blend_by(job, Quat::slerp))],
        ),
        crowd("palettes of a crowd, 24 joints", |len| {
            joints(24, len.div_ceil(64)).output::<Rows>()
        }),
        crowd("palettes of a crowd, 60 joints", |len| {
            joints(60, len.div_ceil(64)).output::<Rows>()
        }),
        crowd("palette of one character, 24 joints", |_| joints(24, 1).output::<Rows>()),
        crowd("palette of one character, 60 joints", |_| joints(60, 1).output::<Rows>()),
        scenario(
            "bounds of a crowd",
            |len| joints(24, len.div_ceil(64)).results::<Aabb>(len.div_ceil(64)),
            |k, job| {
                let (skeleton, boxes) =
                    (job.skeleton.expect("a prepared skeleton"), job.inputs.get(3));
                job.repeat(|_, locals, to| crowd_of(k, skeleton, locals)?.bounds(boxes, to))
            },
            &[("glam", glam_bounds)],
        ),
    ]
}

fn ends<T: Pod>(len: usize, element: fn(usize) -> T) -> Data {
    let from = Data::new(len.div_ceil(2), Mat4::IDENTITY).input(element);
    from.input(|i| element(i + 9)).input(|i| noise::<1>(i)[0].abs()).output::<T>()
}

#[inline(always)]
fn blend_by<T: Pod>(job: &mut Job<'_>, blend: impl Fn(T, T, f32) -> T) {
    let (to, amounts) = (job.inputs.get::<T>(1), job.inputs.get::<f32>(2));
    job.repeat(
        #[inline(always)]
        |_, from: &[T], out: &mut [T]| {
            for (((&from, &to), &amount), out) in from.iter().zip(to).zip(amounts).zip(out) {
                *out = blend(from, to, amount);
            }
        },
    );
}

/// Locals, parents, inverse binds and a box for each joint. Limbs of four joints hang from a spine.
fn joints(joints: usize, characters: usize) -> Data {
    let local = |i: usize| Local {
        rotation: rotation(i),
        translation: noise(i + 5).into(),
        scale: Vec3::from(noise(i + 1)) * 0.1 + 1.0,
        padding: [0.0; 2],
    };
    let parent = |joint: usize| match joint {
        0 => NO_PARENT,
        _ if joint.is_multiple_of(4) => (joint / 4 % 4) as u32,
        _ => joint as u32 - 1,
    };
    let aabb = |i: usize| Aabb { min: noise(i), max: noise(i).map(|x| x + 0.2) };
    let mut data =
        Data::new(joints * characters, Mat4::IDENTITY).input(local).table(joints, parent);
    data = data.table(joints, affine).table(joints, aabb);
    let inputs = data.job(0).inputs;
    let skeleton = Skeleton::new(inputs.get(1))
        .and_then(|it| it.with_inverse_binds(inputs.get::<Affine3A>(2)));
    data.skeleton = skeleton.ok();
    data
}

#[inline(always)]
fn crowd_of<'a>(
    k: Kernel,
    skeleton: &'a Skeleton,
    locals: &'a [Local],
) -> Result<matlane::Crowd<'a>, Error> {
    k.crowd(
        skeleton,
        Source::field(locals, offset_of!(Local, scale))?,
        Source::field(locals, offset_of!(Local, rotation))?,
        Source::field(locals, offset_of!(Local, translation))?,
    )
}

fn crowd(name: &str, data: fn(usize) -> Data) -> Scenario {
    scenario(
        name,
        data,
        |k, job| {
            let skeleton = job.skeleton.expect("a prepared skeleton");
            job.repeat(|_, locals, to| crowd_of(k, skeleton, locals)?.palettes(as_rows(to)?))
        },
        &[("glam", glam_palettes), multiversioned!(|job| glam_palettes(job))],
    )
}

/// Hands `visit` each joint of one character, and its palette matrix.
#[inline(always)]
fn walk(
    locals: &[Local],
    (parents, binds): (&[u32], &[Affine3A]),
    worlds: &mut [Affine3A; 64],
    mut visit: impl FnMut(usize, Affine3A),
) {
    for (joint, ((local, &parent), &bind)) in locals.iter().zip(parents).zip(binds).enumerate() {
        let local = Affine3A::from_scale_rotation_translation(
            local.scale,
            local.rotation,
            local.translation,
        );
        let world = if parent == NO_PARENT { local } else { worlds[parent as usize] * local };
        worlds[joint] = world;
        visit(joint, world * bind);
    }
}

#[inline(always)]
fn glam_palettes(job: &mut Job<'_>) {
    let (parents, binds, mut worlds) =
        (job.inputs.get(1), job.inputs.get(2), [Affine3A::IDENTITY; 64]);
    job.repeat(
        #[inline(always)]
        |_, locals: &[Local], to: &mut [Rows]| {
            for (locals, to) in locals.chunks(parents.len()).zip(to.chunks_mut(parents.len())) {
                walk(locals, (parents, binds), &mut worlds, |joint, palette| {
                    to[joint] = rows(palette)
                });
            }
        },
    );
}

fn glam_bounds(job: &mut Job<'_>) {
    let (parents, binds, mut worlds) =
        (job.inputs.get(1), job.inputs.get(2), [Affine3A::IDENTITY; 64]);
    let centered = |aabb: &Aabb| [aabb.center(), aabb.half_extents()].map(Vec3A::from);
    let boxes = Vec::from_iter(job.inputs.get(3).iter().map(centered));
    job.repeat(|_, locals: &[Local], to: &mut [Aabb]| {
        for (locals, to) in locals.chunks(parents.len()).zip(to) {
            let (mut min, mut max) = (Vec3A::INFINITY, Vec3A::NEG_INFINITY);
            walk(locals, (parents, binds), &mut worlds, |joint, palette| {
                let [center, half] = boxes[joint];
                let (center, half) =
                    (palette.transform_point3a(center), palette.matrix3.abs() * half);
                (min, max) = (min.min(center - half), max.max(center + half));
            });
            *to = Aabb { min: min.into(), max: max.into() };
        }
    });
}
