//! The rest of the vertex stage, beside glam.

use glam::{Affine2, Mat3A, Mat4, Vec2, Vec3, Vec3A, Vec4, Vec4Swizzles};
use matlane::{Aabb, Convention, Error, Outcode, Viewport};

use super::packed::by_glam;
use super::{arrays, camera, each, model, modelled, noise, scenario, viewed};
use crate::{Data, Scenario};

pub(super) fn all() -> Vec<Scenario> {
    vec![
        scenario(
            "normals",
            modelled::<3, 3>,
            |k, job| {
                job.repeat(|m, from: &[Vec3], to: &mut [Vec3]| k.transform_normals(m, from, to))
            },
            &[
                ("glam", |job| {
                    job.repeat(|m, from: &[Vec3], to| {
                        let m = Mat3A::from_mat4(*m).inverse().transpose();
                        each(from, to, |&normal| (m * normal).normalize_or_zero());
                    })
                }),
                multiversioned!(|job| job.repeat(|m, from, to| {
                    let m = m.inverse().transpose().to_cols_array_2d();
                    each(from, to, |&normal| arrays::unit(&m, normal));
                })),
            ],
        ),
        scenario(
            "tangents",
            modelled::<4, 4>,
            |k, job| {
                job.repeat(|m, from: &[Vec4], to: &mut [Vec4]| k.transform_tangents(m, from, to))
            },
            &[("glam", |job| {
                job.repeat(|&m, from: &[Vec4], to| {
                    let sign = m.determinant().signum();
                    each(from, to, |t| {
                        m.transform_vector3(t.xyz()).normalize_or_zero().extend(t.w * sign)
                    });
                })
            })],
        ),
        scenario(
            "normalize vectors",
            modelled::<3, 3>,
            |k, job| job.repeat(|_, from: &[Vec3], to: &mut [Vec3]| k.normalize_vectors(from, to)),
            &[("glam", |job| by_glam(job, |_, vector: &Vec3| vector.normalize_or_zero()))],
        ),
        scenario(
            "normalize quaternions",
            modelled::<4, 4>,
            |k, job| job.repeat(|_, from: &[Vec4], to: &mut [Vec4]| k.normalize_quats(from, to)),
            &[("glam", |job| by_glam(job, |_, quat: &Vec4| quat.normalize()))],
        ),
        scenario(
            "plane distances",
            modelled::<3, 1>,
            |k, job| {
                job.repeat(|m, from: &[Vec3], to: &mut [f32]| {
                    k.plane_distances(m.w_axis.into(), from, to)
                })
            },
            &[("glam", |job| {
                by_glam(job, |m, &point: &Vec3| m.w_axis.xyz().dot(point) + m.w_axis.w)
            })],
        ),
        scenario(
            "2D points",
            modelled::<2, 2>,
            |k, job| {
                job.repeat(|m, from: &[Vec2], to: &mut [Vec2]| k.transform_points_2d(m, from, to))
            },
            &[("glam", |job| {
                job.repeat(|m, from, to| {
                    let m = affine_2d(m);
                    each(from, to, |&point| m.transform_point2(point));
                })
            })],
        ),
        scenario(
            "2D directions",
            modelled::<2, 2>,
            |k, job| {
                job.repeat(|m, from: &[Vec2], to: &mut [Vec2]| {
                    k.transform_directions_2d(m, from, to)
                })
            },
            &[("glam", |job| {
                job.repeat(|m, from, to| {
                    let m = affine_2d(m);
                    each(from, to, |&direction| m.transform_vector2(direction));
                })
            })],
        ),
        scenario(
            "divide",
            |len| clipped(len).output::<Vec3>(),
            |k, job| job.repeat(|_, from: &[Vec4], to: &mut [Vec3]| k.perspective_divide(from, to)),
            &[("glam", |job| {
                by_glam(job, |_, v: &Vec4| Vec3::from(Vec3A::from_vec4(*v / v.wwww())))
            })],
        ),
        scenario(
            "outcodes",
            |len| clipped(len).output::<Outcode>(),
            |k, job| job.repeat(|_, from: &[Vec4], to| k.outcodes(Convention::DIRECTX, from, to)),
            &[("glam", |job| by_glam(job, |_, &clip| outcode(clip)))],
        ),
        scenario(
            "to_screen",
            |len| viewed::<4>(len).output::<Outcode>(),
            |k, job| {
                let viewport = viewport()?;
                job.repeat_all(|m, from: &[Vec3], (to, codes, _): (&mut [Vec4], _, &mut [u8])| {
                    k.to_screen(m, &viewport, from, to, codes)
                })
            },
            &[("glam", |job| {
                job.repeat_all(
                    |&m, from: &[Vec3], (to, codes, _): (&mut [Vec4], &mut [u8], &mut [u8])| {
                        let (mut and, mut or) = (u8::MAX, 0);
                        for ((point, screen), code) in from.iter().zip(to).zip(codes) {
                            let clip = m * point.extend(1.0);
                            *code = outcode(clip);
                            (and, or) = (and & *code, or | *code);
                            *screen = clip.with_w(1.0) / clip.w * SCALE + OFFSET;
                        }
                        std::hint::black_box((and, or));
                    },
                )
            })],
        ),
        scenario(
            "unproject",
            |len| {
                Data::new(len, camera())
                    .input(|i| Vec3::from(noise(i)).abs() * Vec3::new(640.0, 480.0, 0.9))
                    .output::<Vec3>()
            },
            |k, job| {
                let viewport = viewport()?;
                job.repeat(|m, from: &[Vec3], to: &mut [Vec3]| k.unproject(m, &viewport, from, to))
            },
            &[("glam", |job| {
                job.repeat(|m, from, to| {
                    let back =
                        (Mat4::from_translation(OFFSET.xyz()) * Mat4::from_diagonal(SCALE) * m)
                            .inverse();
                    each(from, to, |&pixel| back.project_point3(pixel));
                })
            })],
        ),
        scenario(
            "bounds",
            cloud,
            |k, job| job.repeat(|_, from: &[Vec3], to| keep(k.bounds(from), to)),
            &[("glam", |job| {
                job.repeat(|_, from: &[Vec3], to| {
                    to[0] = around(from.iter().map(|&point| point.into()))
                })
            })],
        ),
        scenario(
            "transformed bounds",
            cloud,
            |k, job| job.repeat(|m, from: &[Vec3], to| keep(k.transformed_bounds(m, from), to)),
            &[("glam", |job| {
                job.repeat(|&m, from: &[Vec3], to| {
                    to[0] = around(from.iter().map(|&point| m.transform_point3a(point.into())))
                })
            })],
        ),
    ]
}

const SCALE: Vec4 = Vec4::new(320.0, -240.0, 1.0, 1.0);
const OFFSET: Vec4 = Vec4::new(320.0, 240.0, 0.0, 0.0);

fn viewport() -> Result<Viewport, Error> {
    Viewport::new(0.0, 0.0, 640.0, 480.0, Convention::DIRECTX)
}

#[inline(always)]
fn outcode(clip: Vec4) -> u8 {
    let bad_w = !(clip.w >= f32::MIN_POSITIVE && clip.is_finite());
    let tests = [
        clip.x < -clip.w,
        clip.x > clip.w,
        clip.y < -clip.w,
        clip.y > clip.w,
        clip.z < 0.0,
        clip.z > clip.w,
        bad_w,
    ];
    tests.into_iter().enumerate().fold(0, |code, (bit, fails)| code | u8::from(fails) << bit)
}

fn affine_2d(m: &Mat4) -> Affine2 {
    Affine2::from_cols(m.x_axis.xy(), m.y_axis.xy(), m.w_axis.xy())
}

fn clipped(len: usize) -> Data {
    let camera = camera();
    Data::new(len, camera).input(|i| camera * Vec3::from(noise(i)).extend(1.0))
}

fn cloud(len: usize) -> Data {
    Data::new(len, model(0)).input(noise::<3>).results::<Aabb>(1)
}

fn keep(bounds: Aabb, to: &mut [Aabb]) -> Result<(), Error> {
    to[0] = bounds;
    Ok(())
}

#[inline(always)]
fn around(points: impl Iterator<Item = Vec3A>) -> Aabb {
    let (min, max) = points.fold((Vec3A::INFINITY, Vec3A::NEG_INFINITY), |(min, max), point| {
        (min.min(point), max.max(point))
    });
    Aabb { min: min.into(), max: max.into() }
}
