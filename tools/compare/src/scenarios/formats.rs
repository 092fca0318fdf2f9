//! Points that are quantised, half-float, indexed or `f64`, beside glam loops that decode as they go.

use bytemuck::cast_slice;
use glam::{DAffine3, DMat4, DVec3, I16Vec4, IVec4, Mat4, Vec3, Vec3A, Vec4};
use half::f16;
use half::slice::HalfFloatSliceExt;
use matlane::{Encoding, Error, Kernel, Matrices, Source, VertexLayout, WriteOnly};

use super::{arrays, camera, each, model, noise, scenario};
use crate::{Data, Job, Scenario};

const ORIGIN: DVec3 = DVec3::new(6_378_000.0, -40_000.0, 123.0);

pub(super) fn all() -> Vec<Scenario> {
    vec![
        scenario(
            "points from Snorm16",
            |len| Data::new(len, model(0)).input(|i| snorm16(noise(i).into())).output::<Vec3>(),
            |k, job| decoding(k, job, Encoding::Snorm16),
            &[
                ("glam", |job| {
                    points(job, |m, &[x, y, z, _]: &[i16; 4]| {
                        let point = Vec3::new(x.into(), y.into(), z.into()) / 32767.0;
                        m.transform_point3(point.max(Vec3::NEG_ONE))
                    })
                }),
                ("glam Vec4", |job| {
                    points(job, |m, &codes| {
                        m.transform_point3a(Vec3A::from_vec4(from_snorm16(codes))).into()
                    })
                }),
                multiversioned!(|job| job.repeat(|m, from, to| {
                    let m = m.to_cols_array_2d();
                    let decode = |code: i16| (f32::from(code) / 32767.0).max(-1.0);
                    each(from, to, |&[x, y, z, _]: &[i16; 4]| {
                        arrays::point(&m, [decode(x), decode(y), decode(z)])
                    });
                })),
            ],
        ),
        scenario(
            "points from Float16",
            |len| {
                Data::new(len, model(0))
                    .input(|i| noise::<4>(i).map(f16::from_f32))
                    .output::<Vec3>()
            },
            |k, job| decoding(k, job, Encoding::Float16),
            &[
                ("glam", |job| {
                    points(job, |m, [x, y, z, _]: &[f16; 4]| {
                        m.transform_point3(Vec3::new(x.to_f32(), y.to_f32(), z.to_f32()))
                    })
                }),
                ("glam in software", |job| {
                    points(job, |m, [x, y, z, _]: &[f16; 4]| {
                        m.transform_point3(Vec3::new(
                            x.to_f32_const(),
                            y.to_f32_const(),
                            z.to_f32_const(),
                        ))
                    })
                }),
                ("glam Vec4", |job| {
                    points(job, |m, halves: &[f16; 4]| {
                        let mut floats = [0.0; 4];
                        halves.convert_to_f32_slice(&mut floats);
                        m.transform_point3a(Vec3A::from_vec4(floats.into())).into()
                    })
                }),
            ],
        ),
        scenario(
            "points to Snorm16",
            |len| {
                Data::new(len, Mat4::from_scale(Vec3::splat(0.5)))
                    .input(noise::<3>)
                    .results::<u8>(8 * len)
            },
            |k, job| {
                job.repeat(|m, from: &[Vec3], to: &mut [I16Vec4]| {
                    k.to_clip(m, from, WriteOnly::encoded(to, Encoding::Snorm16, 0, 8, from.len())?)
                })
            },
            &[("glam", |job| {
                job.repeat(|&m, from, to| each(from, to, |p: &Vec3| snorm16(m * p.extend(1.0))))
            })],
        ),
        scenario(
            "whole vertices of 24 bytes, encoded",
            shipped_vertices,
            |k, job| {
                let layout =
                    VertexLayout::new(24, 0)?.with_encoded_normal(16, Encoding::Snorm16)?;
                job.repeat(|m, from: &[Shipped], to: &mut [Shipped]| {
                    k.transform_vertices(m, &layout, from, to)
                })
            },
            &[
                ("glam", |job| {
                    shipped(job, |I16Vec4 { x, y, z, .. }| {
                        (Vec3A::new(x.into(), y.into(), z.into()) / 32767.0).max(Vec3A::NEG_ONE)
                    })
                }),
                ("glam Vec3", |job| {
                    shipped(job, |codes| {
                        (codes.truncate().as_vec3() / 32767.0).max(Vec3::NEG_ONE).into()
                    })
                }),
                ("glam Vec4", |job| shipped(job, |codes| Vec3A::from_vec4(from_snorm16(codes)))),
            ],
        ),
        scenario(
            "runs of 4 whole vertices of 24 bytes, encoded",
            |len| {
                let runs = len.div_ceil(4);
                let model = |run| Mat4::from_translation(noise(run).into());
                shipped_vertices(4 * runs).table(runs, model).table(runs, |_| 4_u32)
            },
            |k, job| {
                let layout =
                    VertexLayout::new(24, 0)?.with_encoded_normal(16, Encoding::Snorm16)?;
                let runs = k.runs(job.inputs.get::<Mat4>(1), job.inputs.get(2));
                job.repeat(|_, from: &[Shipped], to: &mut [Shipped]| {
                    runs.transform_vertices(&layout, from, to)
                })
            },
            &[("glam", |job| {
                let models = job.inputs.get::<Mat4>(1);
                job.repeat(|_, from: &[[Shipped; 4]], to: &mut [[Shipped; 4]]| {
                    super::each_pair(models, from, to, |m, run| {
                        let turn = glam::Mat3A::from_mat4(*m).inverse().transpose();
                        run.map(|vertex| {
                            let normal = turn * Vec3A::from_vec4(from_snorm16(vertex.normal));
                            vertex.moved(m, normal)
                        })
                    })
                })
            })],
        ),
        scenario(
            "points by u32 indices",
            |len| {
                let index = |i: usize| (noise::<1>(i)[0].abs() * (len - 1) as f32).round() as u32;
                Data::new(len, model(0)).input(index).input(noise::<3>).output::<Vec3>()
            },
            |k, job| {
                let all = job.inputs.get::<Vec3>(1);
                job.repeat(|m, indices: &[u32], to: &mut [Vec3]| {
                    k.transform_points(m, Source::from(all).indexed(indices)?, to)
                })
            },
            &[("glam", |job| {
                let all = job.inputs.get::<Vec3>(1);
                points(job, |m, &index: &u32| m.transform_point3(all[index as usize]))
            })],
        ),
        scenario(
            "points from f64, relative",
            |len| Data::new(len, model(0)).input(|i| ORIGIN + precise(i)).output::<Vec3>(),
            |k, job| {
                job.repeat(|m, from: &[DVec3], to: &mut [Vec3]| {
                    k.transform_points(m, Source::relative(from, ORIGIN.into()), to)
                })
            },
            &[("glam", |job| {
                points(job, |m, &point: &DVec3| m.transform_point3((point - ORIGIN).as_vec3()))
            })],
        ),
        scenario(
            "concat from f64, relative",
            |len| {
                let far = |i: usize| DMat4::from_translation(ORIGIN) * model(i).as_dmat4();
                Data::new(len.div_ceil(4), camera()).input(far).output::<Mat4>()
            },
            |k, job| {
                job.repeat(|m, from: &[DMat4], to: &mut [Mat4]| {
                    k.each(Matrices::relative(from, ORIGIN.into())).concat(m, to)
                })
            },
            &[("glam", |job| {
                job.repeat(|&m, from, to| {
                    each(from, to, |model: &DMat4| {
                        m * DMat4 { w_axis: model.w_axis - ORIGIN.extend(0.0), ..*model }.as_mat4()
                    })
                })
            })],
        ),
        scenario(
            "points in f64",
            |len| doubles(len, model(0)),
            |k, job| {
                job.repeat(|m, from: &[DVec3], to: &mut [DVec3]| {
                    k.transform_points_f64(&m.as_dmat4(), from, to)
                })
            },
            &[
                ("glam", |job| in_f64(job, |m| m, DMat4::transform_point3)),
                ("glam DAffine3", |job| {
                    in_f64(job, DAffine3::from_mat4, DAffine3::transform_point3)
                }),
                multiversioned!(|job| job.repeat(|m, from, to| {
                    let m = m.as_dmat4().to_cols_array_2d();
                    each(from, to, |&point| arrays::point(&m, point));
                })),
            ],
        ),
        scenario(
            "directions in f64",
            |len| doubles(len, model(0)),
            |k, job| {
                job.repeat(|m, from: &[DVec3], to: &mut [DVec3]| {
                    k.transform_directions_f64(&m.as_dmat4(), from, to)
                })
            },
            &[("glam", |job| in_f64(job, |m| m, DMat4::transform_vector3))],
        ),
        scenario(
            "project in f64",
            |len| doubles(len, camera()),
            |k, job| {
                job.repeat(|m, from: &[DVec3], to: &mut [DVec3]| {
                    k.project_points_f64(&m.as_dmat4(), from, to)
                })
            },
            &[("glam", |job| in_f64(job, |m| m, DMat4::project_point3))],
        ),
    ]
}

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Shipped {
    position: Vec3,
    uv: [u16; 2],
    normal: I16Vec4,
}

impl Shipped {
    #[inline(always)]
    fn moved(self, model: &Mat4, normal: Vec3A) -> Self {
        let normal = snorm16(normal.normalize_or_zero().extend(0.0));
        Self { position: model.transform_point3(self.position), normal, ..self }
    }
}

fn shipped_vertices(len: usize) -> Data {
    let normal = |i: usize| snorm16(Vec3::from(noise(i + 1)).normalize().extend(0.0));
    Data::new(len, Mat4::from_translation(Vec3::ONE))
        .input(|i| Shipped { position: noise(i).into(), normal: normal(i), uv: [0; 2] })
        .output::<Shipped>()
}

#[inline(always)]
fn shipped(job: &mut Job<'_>, decode: impl Fn(I16Vec4) -> Vec3A) {
    job.repeat(|&m, from: &[Shipped], to: &mut [Shipped]| {
        let turn = glam::Mat3A::from_mat4(m).inverse().transpose();
        // Apart, the long chain of each normal overlaps better with the next.
        for (from, to) in from.chunks(64).zip(to.chunks_mut(64)) {
            let mut normals = [Vec3A::ZERO; 64];
            each(from, &mut normals, |vertex| turn * decode(vertex.normal));
            super::each_pair(from, &normals, to, |vertex, &normal| vertex.moved(&m, normal))
        }
    })
}

fn decoding(kernel: Kernel, job: &mut Job<'_>, encoding: Encoding) -> Result<(), Error> {
    job.repeat(|m, from: &[[u16; 4]], to: &mut [Vec3]| {
        kernel.transform_points(
            m,
            Source::encoded(cast_slice(from), encoding, 0, 8, from.len())?,
            to,
        )
    })
}

#[inline(always)]
fn points<T: bytemuck::Pod>(job: &mut Job<'_>, point: impl Fn(&Mat4, &T) -> Vec3) {
    job.repeat(|&m, from, to| each(from, to, |stored| point(&m, stored)))
}

#[inline(always)]
fn in_f64<M>(job: &mut Job<'_>, prepare: impl Fn(DMat4) -> M, apply: impl Fn(&M, DVec3) -> DVec3) {
    job.repeat(|m, from, to| {
        let matrix = prepare(m.as_dmat4());
        each(from, to, |&point| apply(&matrix, point))
    })
}

#[inline(always)]
fn from_snorm16(codes: I16Vec4) -> Vec4 {
    (codes.as_vec4() / 32767.0).max(Vec4::NEG_ONE)
}

#[inline(always)]
fn snorm16(vector: Vec4) -> I16Vec4 {
    // The sum rounds to nearest even and leaves the code in its low bits, which beats a cast.
    let biased = vector.clamp(Vec4::NEG_ONE, Vec4::ONE) * 32767.0 + 12_582_912.0;
    bytemuck::cast::<_, IVec4>(biased).as_i16vec4()
}

fn precise(index: usize) -> DVec3 {
    Vec3::from(noise(index)).as_dvec3()
}

fn doubles(len: usize, matrix: Mat4) -> Data {
    Data::new(len, matrix).input(precise).output::<DVec3>()
}
