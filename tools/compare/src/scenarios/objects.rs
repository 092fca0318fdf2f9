//! Per-object batches, beside glam.

use std::hint::black_box;

use glam::{Mat3A, Mat4, Quat, Vec3, Vec3A, Vec4, Vec4Swizzles};
use matlane::{Aabb, Convention, Frustum, NO_PARENT, Source};

use super::packed::by_glam;
use super::{arrays, camera, each, each_pair, matrices, model, noise, rotation, scenario};
use crate::{Data, Job, Scenario};

pub(super) fn all() -> Vec<Scenario> {
    vec![
        scenario(
            "concat right",
            matrices,
            |k, job| job.repeat(|m, from, to| k.concat_right(from, m, to)),
            &[("glam", |job| by_glam(job, |m, left: &Mat4| left * m))],
        ),
        scenario(
            "concat pairs",
            |len| matrices(len).input(|i| model(i + 9)),
            |k, job| {
                let rights = job.inputs.get::<Mat4>(1);
                job.repeat(|_, lefts, to| k.concat_pairs(lefts, rights, to))
            },
            &[
                ("glam", |job| with_second(job, |left: &Mat4, right: &Mat4| left * right)),
                multiversioned!(|job| with_second(job, |left, &right| arrays::product(
                    left, right
                ))),
            ],
        ),
        scenario(
            "compose",
            |len| {
                Data::new(len.div_ceil(4), camera())
                    .input(noise::<3>)
                    .input(rotation)
                    .input(|i| noise::<3>(i + 1))
                    .output::<Mat4>()
            },
            |k, job| {
                let (rotations, translations) =
                    (job.inputs.get::<Quat>(1), job.inputs.get::<Vec3>(2));
                job.repeat(|_, scales: &[Vec3], to: &mut [Mat4]| {
                    k.compose(scales, rotations, translations, to)
                })
            },
            &[("glam", |job| {
                let (rotations, translations) =
                    (job.inputs.get::<Quat>(1), job.inputs.get::<Vec3>(2));
                job.repeat(|_, scales: &[Vec3], to: &mut [Mat4]| {
                    for (((&scale, &rotation), &translation), to) in
                        scales.iter().zip(rotations).zip(translations).zip(to)
                    {
                        *to = Mat4::from_scale_rotation_translation(scale, rotation, translation);
                    }
                });
            })],
        ),
        scenario(
            "hierarchy",
            |len| matrices(len).input(parent),
            |k, job| {
                let parents = job.inputs.get(1);
                job.repeat(|_, locals: &[Mat4], to| k.hierarchy(parents, locals, to))
            },
            &[("glam", |job| {
                let parents = job.inputs.get::<u32>(1);
                job.repeat(|_, locals: &[Mat4], worlds: &mut [Mat4]| {
                    for (node, (&local, &parent)) in locals.iter().zip(parents).enumerate() {
                        worlds[node] = if parent == NO_PARENT {
                            local
                        } else {
                            worlds[parent as usize] * local
                        };
                    }
                });
            })],
        ),
        scenario(
            "inverses",
            |len| matrices(len).output::<bool>(),
            |k, job| {
                job.repeat_flagged(|from: &[Mat4], to, singular| k.inverses(from, to, singular))
            },
            &[("glam", |job| by_glam(job, |_, matrix: &Mat4| matrix.inverse()))],
        ),
        scenario(
            "normal matrices",
            |len| matrices(len).output::<bool>(),
            |k, job| {
                job.repeat_flagged(|from: &[Mat4], to, singular| {
                    k.normal_matrices(from, to, singular)
                })
            },
            &[("glam", |job| {
                by_glam(job, |_, &matrix| {
                    Mat4::from_mat3a(Mat3A::from_mat4(matrix).inverse().transpose())
                })
            })],
        ),
        scenario(
            "boxes",
            boxes,
            |k, job| job.repeat(|m, from, to| k.transform_boxes(m, from, to)),
            &[("glam", |job| by_glam(job, move_box))],
        ),
        scenario(
            "boxes, a matrix each",
            |len| boxes(len).input(model),
            |k, job| {
                let matrices = job.inputs.get::<Mat4>(1);
                job.repeat(|_, from, to| k.transform_boxes_each(matrices, from, to))
            },
            &[("glam", |job| with_second(job, |aabb, matrix| move_box(matrix, aabb)))],
        ),
        scenario(
            "project boxes",
            |len| Data::new(len.div_ceil(4), camera()).input(aabb).output::<Aabb>(),
            |k, job| job.repeat(|m, from, to| k.project_boxes(m, from, to)),
            &[("glam", |job| by_glam(job, project_box))],
        ),
        scenario(
            "spheres",
            spheres,
            |k, job| {
                job.repeat(|m, from: &[Vec4], to: &mut [Vec4]| k.transform_spheres(m, from, to))
            },
            &[("glam", |job| by_glam(job, move_sphere))],
        ),
        scenario(
            "spheres, a matrix each",
            |len| spheres(len).input(model),
            |k, job| {
                let matrices = job.inputs.get::<Mat4>(1);
                job.repeat(|_, from: &[Vec4], to: &mut [Vec4]| {
                    k.transform_spheres_each(matrices, from, to)
                })
            },
            &[("glam", |job| with_second(job, |sphere, matrix| move_sphere(matrix, sphere)))],
        ),
        scenario(
            "cull spheres",
            |len| Data::new(len, camera()).input(sphere).output::<bool>(),
            |k, job| {
                let frustum = frustum();
                job.repeat_flagged(|from: &[Vec4], _: &mut [u8], visible| {
                    k.cull_spheres(&frustum, from, visible)
                })
            },
            &[
                ("glam", |job| cull(job, holds_sphere)),
                multiversioned!(|job| {
                    let planes = black_box(frustum().planes());
                    job.repeat(|_, from, to| {
                        each(from, to, |&[x, y, z, radius]: &[f32; 4]| {
                            let holds =
                                |[a, b, c, d]: [f32; 4]| a * x + b * y + c * z + d >= -radius;
                            u8::from(planes.iter().fold(true, |all, &plane| all & holds(plane)))
                        })
                    })
                }),
            ],
        ),
        scenario(
            "cull spheres, planar",
            |len| planar(Data::new(len, camera()).input(sphere), |i| sphere(i).to_array()),
            |k, job| {
                let (frustum, floats) = (frustum(), job.inputs.get::<f32>(1));
                let spheres = Source::planar(arrays::planes(floats, floats.len() / 4))?;
                job.repeat_flagged(|_: &[Vec4], _: &mut [u8], visible| {
                    k.cull_spheres(&frustum, spheres, visible)
                })
            },
            &[
                ("glam", |job| cull(job, holds_sphere)),
                ("array loop", |job| cull_planar(job, arrays::cull_spheres)),
                multiversioned!(|job| cull_planar(job, arrays::cull_spheres)),
            ],
        ),
        scenario(
            "cull boxes",
            |len| {
                let corners = |i: usize| bytemuck::cast::<_, [f32; 6]>(aabb(i));
                planar(Data::new(len, camera()).input(aabb), corners)
            },
            |k, job| {
                let frustum = frustum();
                job.repeat_flagged(|from, _: &mut [u8], visible| {
                    k.cull_boxes(&frustum, from, visible)
                })
            },
            &[
                ("glam", |job| {
                    cull(job, |plane, aabb: &Aabb| {
                        let normal = Vec3A::from_vec4(plane);
                        normal.dot(Vec3A::select(
                            normal.cmpge(Vec3A::ZERO),
                            aabb.max.into(),
                            aabb.min.into(),
                        )) >= -plane.w
                    })
                }),
                // These two have the boxes in a layout that suits them better.
                ("array loop", |job| cull_planar(job, arrays::cull_boxes)),
                multiversioned!(|job| cull_planar(job, arrays::cull_boxes)),
            ],
        ),
    ]
}

#[inline(always)]
pub(super) fn with_second<A: bytemuck::Pod, B: bytemuck::Pod, O: bytemuck::Pod>(
    job: &mut Job<'_>,
    formula: impl Fn(&A, &B) -> O,
) {
    let second = job.inputs.get(1);
    job.repeat(|_, first, to| each_pair(first, second, to, &formula));
}

/// Skeletons of 32 joints, in which each joint hangs from one of the four before it.
pub(super) fn parent(node: usize) -> u32 {
    let back = 1 + (noise::<1>(node)[0].abs() * 3.99) as usize;
    if node.is_multiple_of(32) { NO_PARENT } else { (node - back.min(node % 32)) as u32 }
}

fn sphere(index: usize) -> Vec4 {
    Vec3::from(noise(index)).extend(0.05)
}

pub(super) fn aabb(index: usize) -> Aabb {
    Aabb { min: noise(index), max: noise(index).map(|x| x + 0.1) }
}

fn boxes(len: usize) -> Data {
    Data::new(len.div_ceil(4), model(0)).input(aabb).output::<Aabb>()
}

fn spheres(len: usize) -> Data {
    Data::new(len.div_ceil(4), model(0)).input(sphere).output::<Vec4>()
}

#[inline(always)]
fn move_box(m: &Mat4, aabb: &Aabb) -> Aabb {
    let (min, max) = (Vec3A::from(aabb.min), Vec3A::from(aabb.max));
    let (center, half) =
        (m.transform_point3a((min + max) * 0.5), Mat3A::from_mat4(*m).abs() * ((max - min) * 0.5));
    Aabb { min: (center - half).into(), max: (center + half).into() }
}

/// The corners share their terms, and one that is behind the eye is dealt with once, at the end.
#[inline(always)]
fn project_box(m: &Mat4, &Aabb { min, max }: &Aabb) -> Aabb {
    let (mut low, mut high, mut least) = (Vec4::INFINITY, Vec4::NEG_INFINITY, Vec4::INFINITY);
    for z in [min[2], max[2]].map(|z| m.z_axis * z + m.w_axis) {
        for yz in [min[1], max[1]].map(|y| m.y_axis * y + z) {
            for clip in [min[0], max[0]].map(|x| m.x_axis * x + yz) {
                let device = clip / clip.wwww();
                (low, high, least) = (low.min(device), high.max(device), least.min(clip));
            }
        }
    }
    if least.w > 0.0 {
        Aabb { min: low.xyz().into(), max: high.xyz().into() }
    } else {
        Aabb::UNBOUNDED
    }
}

/// By the longest axis, which is less work than matlane does and is too small under shear.
#[inline(always)]
fn move_sphere(m: &Mat4, sphere: &Vec4) -> Vec4 {
    let stretch = m
        .x_axis
        .length_squared()
        .max(m.y_axis.length_squared())
        .max(m.z_axis.length_squared())
        .sqrt();
    m.transform_point3(sphere.xyz()).extend(sphere.w * stretch)
}

/// Adds the volumes again, as an array for each of their floats, and the flags.
pub(super) fn planar<const N: usize>(data: Data, volume: impl Fn(usize) -> [f32; N]) -> Data {
    let len = data.len;
    data.table(N * len, |i| volume(i % len)[i / len]).output::<bool>()
}

#[inline(always)]
fn cull_planar(job: &mut Job<'_>, cull: impl Fn(&[[f32; 4]; 6], &[f32], &mut [u8])) {
    let (planes, floats) = (black_box(frustum().planes()), job.inputs.get(1));
    job.repeat(
        #[inline(always)]
        |_, _: &[u8], visible| cull(&planes, floats, visible),
    );
}

#[inline(always)]
fn holds_sphere(plane: Vec4, sphere: &Vec4) -> bool {
    plane.dot(sphere.with_w(1.0)) >= -sphere.w
}

fn frustum() -> Frustum {
    Frustum::from_matrix(&camera(), Convention::DIRECTX)
}

#[inline(always)]
fn cull<T: bytemuck::Pod>(job: &mut Job<'_>, is_inside: impl Fn(Vec4, &T) -> bool) {
    let planes = black_box(frustum().planes().map(Vec4::from));
    job.repeat(|_, from, to| {
        each(from, to, |volume| u8::from(planes.iter().all(|&plane| is_inside(plane, volume))))
    });
}
