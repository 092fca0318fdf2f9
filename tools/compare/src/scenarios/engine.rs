//! Matrices as engines store them, beside glam.

use std::hint::black_box;

use glam::{Affine3A, Mat3A, Mat4, Vec3, Vec3A, Vec4, Vec4Swizzles};
use matlane::{Convention, Error, Frustum, MatrixLayout, MatrixTarget, NO_PARENT, Source};

use super::objects::{parent, with_second};
use super::packed::by_glam;
use super::{arrays, each_pair, model, noise, rotation, scenario};
use crate::{Data, Job, Scenario};

/// A centre and half extents.
pub(super) type Bounds = [Vec3A; 2];
pub(super) type Rows = [Vec4; 3];

pub(super) fn all() -> Vec<Scenario> {
    vec![
        scenario(
            "cull objects, most hidden",
            |len| scene(len, 100.0).input(bounds).output::<bool>(),
            cull_boxes,
            &[
                ("glam", |job| cull(job, by_dots)),
                ("glam, by rows", |job| cull(job, by_rows)),
                multiversioned!(|job| cull(job, by_rows)),
            ],
        ),
        scenario(
            "cull objects, half hidden",
            |len| scene(len, 25.0).input(bounds).output::<bool>(),
            cull_boxes,
            &[
                ("glam", |job| cull(job, by_dots)),
                ("glam, by rows", |job| cull(job, by_rows)),
                multiversioned!(|job| cull(job, by_rows)),
            ],
        ),
        scenario(
            "cull objects, spheres",
            |len| scene(len, 25.0).input(|i| bounds(i)[0].extend(1.0)).output::<bool>(),
            |k, job| {
                let (frustum, spheres) = (frustum(), job.inputs.get::<Vec4>(1));
                job.repeat_flagged(|models: &[Affine3A], _: &mut [u8], visible| {
                    k.each(models).cull_spheres(&frustum, spheres, visible)
                })
            },
            &[("glam", |job| {
                cull(job, |planes, model, sphere: &Vec4| {
                    let center = model.transform_point3a(Vec3A::from_vec4(*sphere)).extend(1.0);
                    let rows = model.matrix3.transpose() * sphere.w;
                    let reach = |plane: Vec4| (rows * Vec3A::from_vec4(plane)).length();
                    planes.iter().all(|&plane| plane.dot(center) + reach(plane) > 0.0)
                })
            })],
        ),
        scenario(
            "cull objects, to a list",
            |len| scene(len, 25.0).input(bounds).results::<u8>(4 * len.div_ceil(2)),
            |k, job| {
                let (frustum, [centers, halves]) = (frustum(), sources(job)?);
                job.repeat(|_, models: &[Affine3A], indices: &mut [u32]| {
                    let kept =
                        k.each(models).visible_boxes(&frustum, centers, halves, indices)?.len();
                    indices[kept] = 0;
                    Ok(())
                })
            },
            &[("glam", |job| {
                let (planes, boxes) = (planes(), job.inputs.get::<Bounds>(1));
                job.repeat(|_, models: &[Affine3A], indices: &mut [u32]| {
                    let objects = (0..).zip(models.iter().zip(boxes));
                    let kept =
                        objects.filter(|(_, (model, bounds))| by_rows(&planes, model, bounds));
                    kept.zip(indices).for_each(|((index, _), slot)| *slot = index);
                })
            })],
        ),
        scenario(
            "Affine3A to MVP",
            |len| affines(len).output::<Mat4>(),
            |k, job| job.repeat(|m, from: &[Affine3A], to: &mut [Mat4]| k.each(from).concat(m, to)),
            &[
                ("glam", |job| by_glam(job, |&m, &model: &Affine3A| m * model)),
                multiversioned!(|job| by_glam(job, |m, &[x, y, z, w]: &[[f32; 4]; 4]| {
                    let with = |[x, y, z, _]: [f32; 4], w: f32| [x, y, z, w];
                    let model = [with(x, 0.0), with(y, 0.0), with(z, 0.0), with(w, 1.0)];
                    arrays::product(&m.to_cols_array_2d(), model)
                })),
                ("glam, by columns", |job| {
                    by_glam(job, |m, model: &Affine3A| {
                        let linear = |v: Vec3A| m.x_axis * v.x + m.y_axis * v.y + m.z_axis * v.z;
                        let [x, y, z, w] =
                            [model.x_axis, model.y_axis, model.z_axis, model.w_axis].map(linear);
                        Mat4::from_cols(x, y, z, w + m.w_axis)
                    })
                }),
            ],
        ),
        scenario(
            "Affine3A to instance rows",
            |len| affines(len).output::<Rows>(),
            |k, job| job.repeat(|_, from: &[Affine3A], to| k.each(from).convert(as_rows(to)?)),
            &[("glam", |job| by_glam(job, |_, &model: &Affine3A| rows(model)))],
        ),
        scenario(
            "Affine3A times one, to instance rows",
            |len| affines(len).output::<Rows>(),
            |k, job| {
                let right = model(0);
                job.repeat(|_, from: &[Affine3A], to| {
                    k.each(from).concat_right(&right, as_rows(to)?)
                })
            },
            &[("glam", |job| {
                let right = black_box(affine(0));
                by_glam(job, |_, &left: &Affine3A| rows(left * right))
            })],
        ),
        scenario(
            "Affine3A pairs, to instance rows",
            |len| affines(len).input(|i| affine(i + 9)).output::<Rows>(),
            |k, job| {
                let rights = job.inputs.get::<Affine3A>(1);
                job.repeat(|_, from: &[Affine3A], to| {
                    k.each(from).concat_pairs(rights, as_rows(to)?)
                })
            },
            &[("glam", |job| {
                with_second(job, |&left: &Affine3A, &right: &Affine3A| rows(left * right))
            })],
        ),
        scenario(
            "hierarchy of Affine3A",
            |len| affines(len).input(parent).output::<Affine3A>(),
            |k, job| {
                let parents = job.inputs.get(1);
                job.repeat(|_, from: &[Affine3A], to: &mut [Affine3A]| {
                    k.each(from).hierarchy(parents, to)
                })
            },
            &[("glam", |job| {
                let parents = job.inputs.get::<u32>(1);
                job.repeat(|_, locals: &[Affine3A], worlds: &mut [Affine3A]| {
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
            "Affine3A composed, to instance rows",
            |len| {
                let parts = Data::new(len.div_ceil(2), camera()).input(noise::<3>).input(rotation);
                parts.output::<Rows>()
            },
            |k, job| {
                let rotations = job.inputs.get::<glam::Quat>(1);
                job.repeat(|_, from: &[Vec3], to| {
                    k.compose_into(from, rotations, from, as_rows(to)?)
                })
            },
            &[("glam", |job| {
                with_second(job, |&v, &q| rows(Affine3A::from_scale_rotation_translation(v, q, v)))
            })],
        ),
        scenario(
            "Affine3A inverses, to instance rows",
            |len| affines(len).output::<Rows>().output::<bool>(),
            |k, job| {
                job.repeat_flagged(|from: &[Affine3A], to, singular| {
                    k.each(from).inverses(as_rows(to)?, singular)
                })
            },
            &[("glam", |job| by_glam(job, |_, model: &Affine3A| rows(model.inverse())))],
        ),
        scenario(
            "normal matrices, Affine3A to Mat3A",
            |len| affines(len).output::<Mat3A>().output::<bool>(),
            |k, job| {
                job.repeat_flagged(|from: &[Affine3A], to: &mut [Mat3A], singular| {
                    k.each(from).normal_matrices(to, singular)
                })
            },
            &[("glam", |job| {
                by_glam(job, |_, model: &Affine3A| model.matrix3.inverse().transpose())
            })],
        ),
    ]
}

pub(super) fn affine(index: usize) -> Affine3A {
    Affine3A::from_mat4(model(index))
}

pub(super) fn affines(vertices: usize) -> Data {
    Data::new(vertices.div_ceil(2), camera()).input(affine)
}

#[inline(always)]
pub(super) fn rows(model: Affine3A) -> Rows {
    let columns =
        [model.x_axis, model.y_axis, model.z_axis, model.w_axis].map(|axis| axis.extend(0.0));
    let rows = Mat4::from_cols(columns[0], columns[1], columns[2], columns[3]).transpose();
    [rows.x_axis, rows.y_axis, rows.z_axis]
}

pub(super) fn as_rows(rows: &mut [Rows]) -> Result<MatrixTarget<'_>, Error> {
    MatrixTarget::field(rows, MatrixLayout::AffineRows, 0)
}

/// Objects about two units across, at random in a cube that reaches this far from the origin.
pub(super) fn scene(vertices: usize, reach: f32) -> Data {
    let placed =
        |i: usize| Affine3A { translation: Vec3A::from(noise(i + 5)) * reach, ..affine(i) };
    Data::new(vertices.div_ceil(2), camera()).input(placed)
}

pub(super) fn bounds(index: usize) -> Bounds {
    [Vec3A::from(noise(index + 2)) * 0.3, Vec3A::from(noise(index + 3)) * 0.5 + 1.0]
}

/// It stands at the edge of the smaller scene, and so near the middle of the larger.
pub(super) fn camera() -> Mat4 {
    let view = glam::camera::rh::view::look_at_mat4(Vec3::new(5.0, 3.0, 30.0), Vec3::ZERO, Vec3::Y);
    glam::camera::rh::proj::directx::perspective(1.0, 1.5, 0.1, 500.0) * view
}

pub(super) fn frustum() -> Frustum {
    Frustum::from_matrix(&camera(), Convention::DIRECTX)
}

pub(super) fn planes() -> [Vec4; 6] {
    black_box(frustum().planes().map(Vec4::from))
}

#[inline(always)]
pub(super) fn sources<'a>(job: &Job<'a>) -> Result<[Source<'a, 3>; 2], Error> {
    let boxes = job.inputs.get::<Bounds>(1);
    Ok([Source::field(boxes, 0)?, Source::field(boxes, size_of::<Vec3A>())?])
}

fn cull_boxes(k: matlane::Kernel, job: &mut Job<'_>) -> Result<(), Error> {
    let (frustum, [centers, halves]) = (frustum(), sources(job)?);
    job.repeat_flagged(|models: &[Affine3A], _: &mut [u8], visible| {
        k.each(models).cull_boxes(&frustum, centers, halves, visible)
    })
}

#[inline(always)]
fn cull<V: bytemuck::Pod>(job: &mut Job<'_>, sees: impl Fn(&[Vec4; 6], &Affine3A, &V) -> bool) {
    let (planes, volumes) = (planes(), job.inputs.get(1));
    job.repeat(|_, models, visible| {
        each_pair(models, volumes, visible, |model, volume| u8::from(sees(&planes, model, volume)))
    });
}

/// Both peers leave at the first plane that rejects. This is the usual way.
#[inline(always)]
fn by_dots(planes: &[Vec4; 6], model: &Affine3A, &[center, half]: &Bounds) -> bool {
    let center = model.transform_point3a(center).extend(1.0);
    planes.iter().all(|&plane| {
        let reach = model.matrix3.transpose_mul_vec3a(Vec3A::from_vec4(plane)).abs().dot(half);
        plane.dot(center) + reach > 0.0
    })
}

/// One transpose for each object saves three dot products for each plane.
#[inline(always)]
pub(super) fn by_rows<const N: usize>(
    planes: &[Vec4; N],
    model: &Affine3A,
    &[center, half]: &Bounds,
) -> bool {
    let center = model.transform_point3a(center);
    let scaled = |axis: Vec3A, by: f32| (axis * by).extend(0.0);
    let (x, y, z) =
        (scaled(model.x_axis, half.x), scaled(model.y_axis, half.y), scaled(model.z_axis, half.z));
    let rows = Mat4::from_cols(x, y, z, center.extend(1.0)).transpose();
    planes.iter().all(|&plane| {
        let along = rows * plane;
        along.w + along.xyz().abs().element_sum() > 0.0
    })
}
