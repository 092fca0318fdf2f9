//! From a scene to its draw lists, and 2D, beside glam.

use std::array;
use std::hint::black_box;

use bytemuck::{cast_slice, cast_slice_mut};
use glam::{Affine2, Affine3A, Mat4, Vec2, Vec3, Vec3A, Vec4, Vec4Swizzles};
use matlane::{Aabb, Convention, Error, Frustum, Kernel, Matrices, Source, Target};

use super::engine::{
    Bounds, Rows, affines, as_rows, bounds, by_rows, camera, rows, scene, sources,
};
use super::objects::{aabb, planar, with_second};
use super::packed::by_glam;
use super::{arrays, each, each_pair, noise, scenario};
use crate::{Data, Job, Scenario};

pub(super) fn all() -> Vec<Scenario> {
    [views(), lists(), boxes(), sprites()].into_iter().flatten().collect()
}

fn views() -> Vec<Scenario> {
    // The masks are outputs of bytes, so that they are compared as whole numbers.
    let data = |len: usize| scene(len, 100.0).input(bounds).results::<u8>(4 * len.div_ceil(2));
    let by_glam = |job: &mut Job<'_>| {
        let (views, boxes) = (Views::new(), job.inputs.get(1));
        job.repeat(|_, models, masks| {
            each_pair(models, boxes, masks, |model, bounds| {
                (0..5).map(|view| u32::from(views.see(view, model, bounds)) << view).sum::<u32>()
            })
        })
    };
    vec![
        scenario(
            "cull for five views",
            data,
            |k, job| {
                let (frusta, [centers, halves]) = (frusta(), sources(job)?);
                job.repeat(|_, models: &[Affine3A], masks| {
                    k.each(models).cull_boxes_in_views(&frusta, centers, halves, masks)
                })
            },
            &[("glam", by_glam)],
        ),
        scenario(
            "cull for five views, in five calls",
            |len| scene(len, 100.0).input(bounds).results::<bool>(5 * len.div_ceil(2)),
            |k, job| {
                let (frusta, [centers, halves]) = (frusta(), sources(job)?);
                job.repeat_flagged(|models: &[Affine3A], _: &mut [u8], visible| {
                    let views = frusta.iter().zip(visible.chunks_mut(models.len()));
                    views
                        .map(|(view, flags)| {
                            k.each(models).cull_boxes(view, centers, halves, flags)
                        })
                        .sum::<Result<usize, _>>()
                })
            },
            &[("glam", |job| {
                let (views, boxes) = (Views::new(), job.inputs.get(1));
                job.repeat(|_, models: &[Affine3A], visible: &mut [u8]| {
                    for (view, flags) in visible.chunks_mut(models.len()).enumerate() {
                        each_pair(models, boxes, flags, |model, it| {
                            u8::from(views.see(view, model, it))
                        });
                    }
                })
            })],
        ),
        scenario(
            "cull world boxes for five views",
            |len| {
                let spread = |i| cube_within(100.0, i);
                let len = len.div_ceil(2);
                Data::new(len, camera()).input(spread).results::<u8>(4 * len)
            },
            |k, job| {
                let frusta = frusta();
                job.repeat(|_, boxes, masks| k.cull_boxes_in_views(&frusta, boxes, masks))
            },
            &[("glam", |job| {
                let Views(camera, cascades) = Views::new();
                job.repeat(|_, boxes: &[Aabb], masks| {
                    each(boxes, masks, |aabb| {
                        let others = (1..).zip(&cascades);
                        others.fold(holds(&camera, aabb), |mask, (view, planes)| {
                            mask | holds(planes, aabb) << view
                        })
                    })
                })
            })],
        ),
        scenario(
            "the list of one view",
            |len| {
                Data::new(len, camera())
                    .input(|i| noise::<1>(i)[0].to_bits() >> 4)
                    .results::<u8>(4 * len)
            },
            |k, job| {
                job.repeat(|_, masks, indices: &mut [u32]| {
                    let kept = k.visible_in_view(masks, 2, indices)?.len();
                    indices[kept..].iter_mut().take(16).for_each(|spare| *spare = 0);
                    Ok(())
                })
            },
            &[("glam", |job| {
                job.repeat(|_, masks: &[u32], indices: &mut [u32]| {
                    let kept = (0..).zip(masks).filter(|(_, mask)| *mask & 4 != 0);
                    kept.zip(indices).for_each(|((index, _), slot)| *slot = index);
                })
            })],
        ),
    ]
}

/// 1 if a box reaches inside all the planes.
#[inline(always)]
fn holds(planes: &[Vec4], aabb: &Aabb) -> u32 {
    let [min, max] = [aabb.min, aabb.max].map(|corner| Vec3::from(corner).extend(1.0));
    planes.iter().all(|&plane| (plane * min).max(plane * max).element_sum() >= 0.0).into()
}

/// A camera, and four cascades of a sun that cover ever more of what it sees.
fn frusta() -> [Frustum; 5] {
    let sun = glam::camera::rh::view::look_to_mat4(
        Vec3::ZERO,
        Vec3::new(-1.0, -2.0, -0.5).normalize(),
        Vec3::Y,
    );
    black_box(array::from_fn(|view| {
        let Some(radius) = [None, Some(4.0), Some(12.0), Some(35.0), Some(100.0)][view] else {
            return Frustum::from_matrix(&camera(), Convention::DIRECTX);
        };
        let center = sun.transform_point3(Vec3::new(5.0, 3.0, 30.0 - radius));
        let cascade = Mat4::from_scale(Vec3::new(1.0, 1.0, -1.0) / radius)
            * Mat4::from_translation(-center)
            * sun;
        Frustum::from_matrix(&cascade, Convention::OPENGL).without_near_plane()
    }))
}

/// Their planes, without those that are absent.
struct Views([Vec4; 6], [[Vec4; 5]; 4]);

impl Views {
    fn new() -> Self {
        let [camera, cascades @ ..] = frusta().map(|frustum| frustum.planes().map(Vec4::from));
        Self(camera, cascades.map(|[a, b, c, d, _near, far]| [a, b, c, d, far]))
    }

    #[inline(always)]
    fn see(&self, view: usize, model: &Affine3A, bounds: &Bounds) -> bool {
        if view == 0 {
            by_rows(&self.0, model, bounds)
        } else {
            by_rows(&self.1[view - 1], model, bounds)
        }
    }
}

fn lists() -> Vec<Scenario> {
    // Half of the objects, in order.
    fn visible(len: usize) -> Data {
        let mut data = affines(len);
        data.len /= 2;
        data.input(|i| (2 * i + usize::from(noise::<1>(i)[0] > 0.0)) as u32)
    }
    vec![
        scenario(
            "a visible list to MVPs",
            |len| visible(len).output::<Mat4>(),
            |k, job| {
                let list = job.inputs.get::<u32>(1);
                job.repeat(|m, all: &[Affine3A], to: &mut [Mat4]| {
                    k.each(Matrices::from(all).indexed(list)?).concat(m, to)
                })
            },
            &[
                ("glam", |job| by_list(job, |m, model| m * model)),
                ("glam, by columns", |job| {
                    by_list(job, |m, model| {
                        let linear = |v: Vec3A| m.x_axis * v.x + m.y_axis * v.y + m.z_axis * v.z;
                        let [x, y, z, w] =
                            [model.x_axis, model.y_axis, model.z_axis, model.w_axis].map(linear);
                        Mat4::from_cols(x, y, z, w + m.w_axis)
                    })
                }),
            ],
        ),
        scenario(
            "a visible list to instance rows",
            |len| visible(len).output::<Rows>(),
            |k, job| {
                let list = job.inputs.get::<u32>(1);
                job.repeat(|_, all: &[Affine3A], to| {
                    k.each(Matrices::from(all).indexed(list)?).convert(as_rows(to)?)
                })
            },
            &[("glam", |job| by_list(job, |_, model| rows(model)))],
        ),
    ]
}

#[inline(always)]
fn by_list<O: bytemuck::Pod>(job: &mut Job<'_>, formula: impl Fn(Mat4, Affine3A) -> O) {
    let list = job.inputs.get::<u32>(1);
    job.repeat(|&m, all: &[Affine3A], to| each(list, to, |&index| formula(m, all[index as usize])));
}

fn boxes() -> Vec<Scenario> {
    vec![
        scenario(
            "world boxes of objects",
            |len| affines(len).input(bounds).output::<Aabb>(),
            |k, job| {
                let [centers, halves] = sources(job)?;
                job.repeat(|_, models: &[Affine3A], to| {
                    k.each(models).transform_boxes(centers, halves, to)
                })
            },
            &[("glam", |job| with_second(job, |model, it| to_aabb(placed(model, it))))],
        ),
        scenario(
            "the union of objects' boxes",
            |len| affines(len).input(bounds).results::<Aabb>(1),
            |k, job| {
                let [centers, halves] = sources(job)?;
                job.repeat(|_, models: &[Affine3A], to| {
                    k.each(models).bounds(centers, halves).map(|all| to[0] = all)
                })
            },
            &[("glam", |job| {
                let boxes = job.inputs.get::<Bounds>(1);
                job.repeat(|_, models: &[Affine3A], to| {
                    to[0] = union(models.iter().zip(boxes).map(|(model, it)| placed(model, it)))
                })
            })],
        ),
        scenario(
            "the union of one box under many matrices",
            |len| affines(len).results::<Aabb>(1),
            |k, job| {
                let one = bounds(0);
                job.repeat(|_, models: &[Affine3A], to| {
                    let [center, half] = one.map(|it| Source::repeat(&it, models.len()));
                    k.each(models).bounds(center, half).map(|all| to[0] = all)
                })
            },
            &[("glam", |job| {
                let one = black_box(bounds(0));
                job.repeat(|_, models: &[Affine3A], to| {
                    to[0] = union(models.iter().map(|model| placed(model, &one)))
                })
            })],
        ),
        scenario(
            "a fold of Aabb::union",
            |len| Data::new(len.div_ceil(2), camera()).input(aabb).results::<Aabb>(1),
            |_, job| {
                job.repeat(|_, from: &[Aabb], to| {
                    to[0] = from.iter().copied().fold(Aabb::EMPTY, Aabb::union)
                });
                Ok(())
            },
            &[("glam", |job| {
                job.repeat(|_, from: &[Aabb], to| {
                    to[0] = union(from.iter().map(|it| [it.min.into(), it.max.into()]))
                })
            })],
        ),
        scenario(
            "cull centred boxes, planar",
            |len| planar(Data::new(len, super::camera()).input(centered), centered),
            |k, job| {
                let (frustum, floats) = (
                    Frustum::from_matrix(&job.matrix, Convention::DIRECTX),
                    job.inputs.get::<f32>(1),
                );
                let [x, y, z, a, b, c] = arrays::planes(floats, floats.len() / 6);
                let (centers, halves) = (Source::planar([x, y, z])?, Source::planar([a, b, c])?);
                job.repeat_flagged(|_: &[u8], _: &mut [u8], visible| {
                    k.cull_centered_boxes(&frustum, centers, halves, visible)
                })
            },
            &[
                ("glam", |job| {
                    let planes = Frustum::from_matrix(&job.matrix, Convention::DIRECTX)
                        .planes()
                        .map(Vec4::from);
                    by_glam(job, |_, &[center, half]: &[Vec3; 2]| {
                        let reach = |plane: Vec4| Vec3A::from_vec4(plane).abs().dot(half.into());
                        u8::from(
                            planes
                                .iter()
                                .all(|&plane| plane.dot(center.extend(1.0)) + reach(plane) >= 0.0),
                        )
                    })
                }),
                ("array loop", cull_planar),
                multiversioned!(|job| cull_planar(job)),
            ],
        ),
        scenario(
            "project boxes, clipped",
            |len| {
                let around_the_eye = |i| cube_within(40.0, i);
                let camera = glam::camera::rh::proj::directx::perspective(1.0, 1.5, 2.0, 500.0);
                Data::new(len.div_ceil(4), camera).input(around_the_eye).output::<Aabb>()
            },
            |k, job| {
                job.repeat(|m, from, to| k.project_boxes_clipped(m, Convention::DIRECTX, from, to))
            },
            &[("glam", |job| by_glam(job, clipped))],
        ),
        scenario(
            "distances squared",
            super::modelled::<3, 1>,
            |k, job| {
                job.repeat(|m, from: &[Vec3], to: &mut [f32]| {
                    k.distances_squared(m.w_axis.xyz().into(), from, to)
                })
            },
            &[("glam", |job| {
                by_glam(job, |m, point: &Vec3| point.distance_squared(m.w_axis.xyz()))
            })],
        ),
    ]
}

#[inline(always)]
fn placed(model: &Affine3A, &[center, half]: &Bounds) -> [Vec3A; 2] {
    let (center, half) = (model.transform_point3a(center), model.matrix3.abs() * half);
    [center - half, center + half]
}

#[inline(always)]
fn union(boxes: impl Iterator<Item = [Vec3A; 2]>) -> Aabb {
    to_aabb(boxes.fold([Vec3A::INFINITY, Vec3A::NEG_INFINITY], |[min, max], [low, high]| {
        [min.min(low), max.max(high)]
    }))
}

#[inline(always)]
fn to_aabb([min, max]: [Vec3A; 2]) -> Aabb {
    Aabb { min: min.into(), max: max.into() }
}

fn centered(index: usize) -> [f32; 6] {
    let [x, y, z] = noise(index);
    [x, y, z, 0.05, 0.04, 0.03]
}

#[inline(always)]
fn cull_planar(job: &mut Job<'_>) {
    let (planes, floats) =
        (Frustum::from_matrix(&job.matrix, Convention::DIRECTX).planes(), job.inputs.get::<f32>(1));
    job.repeat(
        #[inline(always)]
        |_, _: &[u8], visible: &mut [u8]| {
            let [x, y, z, dx, dy, dz] = arrays::planes(floats, visible.len());
            for (i, flag) in visible.iter_mut().enumerate() {
                let holds = |[a, b, c, d]: [f32; 4]| {
                    a * x[i]
                        + b * y[i]
                        + c * z[i]
                        + d
                        + (a.abs() * dx[i] + b.abs() * dy[i] + c.abs() * dz[i])
                        >= 0.0
                };
                *flag = u8::from(planes.iter().fold(true, |all, &plane| all & holds(plane)));
            }
        },
    );
}

/// Only a box that crosses the near plane has its edges cut.
#[inline(always)]
fn clipped(m: &Mat4, &Aabb { min, max }: &Aabb) -> Aabb {
    let [x, y] = [0, 1].map(|axis| [min[axis], max[axis]].map(|side| m.col(axis) * side));
    let z = [min[2], max[2]].map(|z| m.z_axis * z + m.w_axis);
    let corners: [Vec4; 8] = array::from_fn(|i| x[i & 1] + y[i >> 1 & 1] + z[i >> 2]);
    let (mut low, mut high, mut nearest, mut farthest) =
        (Vec4::INFINITY, Vec4::NEG_INFINITY, corners[0], corners[0]);
    for corner in corners {
        (nearest, farthest) = (nearest.min(corner), farthest.max(corner));
    }
    let mut add =
        |clip: Vec4| (low, high) = (low.min(clip / clip.wwww()), high.max(clip / clip.wwww()));
    if nearest.z >= 0.0 {
        for corner in corners {
            add(corner);
        }
    } else if farthest.z >= 0.0 {
        for (i, &from) in corners.iter().enumerate().filter(|(_, from)| from.z >= 0.0) {
            add(from);
            for to in [corners[i ^ 1], corners[i ^ 2], corners[i ^ 4]] {
                if to.z < 0.0 {
                    add(from.lerp(to, from.z / (from.z - to.z)));
                }
            }
        }
    }
    Aabb { min: low.xyz().into(), max: high.xyz().into() }
}

/// An `Affine2` with its padding, which is not `Pod`.
type Sprite = [Vec4; 2];

fn sprites() -> Vec<Scenario> {
    fn quads(len: usize) -> Data {
        let sprite = |i: usize| -> Sprite { [noise(i).into(), noise(i + 7).into()] };
        Data::new(len.next_multiple_of(4), camera())
            .table(len.div_ceil(4), sprite)
            .table(4, noise::<2>)
    }
    vec![
        scenario(
            "quads under Affine2s",
            |len| quads(2 * len).output::<Vec2>(),
            |k, job| by_matlane(k, job, |to: &mut [Vec2]| Ok(to.into())),
            &[("glam", |job| expand(job, |to: &mut Vec2, point| *to = point))],
        ),
        scenario(
            "quads under Affine2s, to stride 20",
            |len| quads(2 * len).output::<[f32; 5]>(),
            |k, job| by_matlane(k, job, |to: &mut [[f32; 5]]| Target::field(to, 0)),
            &[("glam", |job| expand(job, |to: &mut [f32; 5], point| point.write_to_slice(to)))],
        ),
    ]
}

fn by_matlane<V: bytemuck::Pod>(
    k: Kernel,
    job: &mut Job<'_>,
    target: impl Fn(&mut [V]) -> Result<Target<'_, 2>, Error>,
) -> Result<(), Error> {
    let corners = job.inputs.get::<Vec2>(1);
    job.repeat(|_, sprites: &[Sprite], to| {
        k.instances(cast_slice::<_, Affine2>(sprites)).transform_points_2d(corners, target(to)?)
    })
}

#[inline(always)]
fn expand<V: bytemuck::Pod>(job: &mut Job<'_>, put: impl Fn(&mut V, Vec2)) {
    let corners = job.inputs.get::<[Vec2; 4]>(1)[0];
    job.repeat(|_, sprites: &[Sprite], to: &mut [V]| {
        for (&model, quad) in
            cast_slice::<_, Affine2>(sprites).iter().zip(cast_slice_mut::<_, [V; 4]>(to))
        {
            quad.iter_mut()
                .zip(corners)
                .for_each(|(to, corner)| put(to, model.transform_point2(corner)));
        }
    });
}

/// A cube of side 2, with its least corner anywhere within `reach` of the origin along each axis.
fn cube_within(reach: f32, index: usize) -> Aabb {
    let min = Vec3::from(noise(index)) * reach;
    Aabb { min: min.into(), max: (min + 2.0).into() }
}
