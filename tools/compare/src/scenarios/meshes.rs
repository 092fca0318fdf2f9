//! Whole vertices and small meshes, beside glam.

use std::mem::offset_of;

use bytemuck::{Pod, Zeroable};
use glam::{Affine2, Affine3A, Mat3A, Mat4, Vec2, Vec3, Vec3A, Vec4, Vec4Swizzles};
use matlane::{Error, Kernel, VertexLayout};

use super::{arrays, each, model, noise, scenario};
use crate::{Data, Job, Peer, Scenario};

pub(super) fn all() -> Vec<Scenario> {
    vec![
        whole::<Lit>(
            "whole vertices of 32 bytes",
            multiversioned!(|job| job.repeat(|m, from, to| {
                let (model, normals) =
                    (m.to_cols_array_2d(), m.inverse().transpose().to_cols_array_2d());
                each(from, to, |&[x, y, z, a, b, c, u, v]: &[f32; 8]| {
                    let ([x, y, z], [a, b, c]) =
                        (arrays::point(&model, [x, y, z]), arrays::unit(&normals, [a, b, c]));
                    [x, y, z, a, b, c, u, v]
                })
            })),
        ),
        whole::<Bumped>(
            "whole vertices of 48 bytes",
            multiversioned!(|job| whole_by_glam::<Bumped>(job)),
        ),
        instances::<Vec3, 4>("instances of 4 points"),
        instances::<Vec3, 8>("instances of 8 points"),
        instances::<Vec3, 36>("instances of 36 points"),
        instances::<Vec2, 4>("instances of 4 2D points"),
        instances::<Sprite, 4>("instances of 4 whole vertices of 24 bytes"),
        instances::<Lit, 4>("instances of 4 whole vertices of 32 bytes"),
        instances::<Lit, 24>("instances of 24 whole vertices of 32 bytes"),
        instances::<Bumped, 24>("instances of 24 whole vertices of 48 bytes"),
        instances::<Normal, 4>("instances of 4 normals"),
        instances::<Normal, 24>("instances of 24 normals"),
        runs::<Vec3, 30>("runs of about 30 points"),
        runs::<Lit, 30>("runs of about 30 whole vertices of 32 bytes"),
        runs::<Lit, 4>("runs of about 4 whole vertices of 32 bytes"),
    ]
}

/// What a mesh is made of.
pub(super) trait Element: Pod {
    fn any(index: usize) -> Self;
    fn by_glam(model: &Affine3A, from: &[Self], to: &mut [Self]);
    fn by_matlane(batch: matlane::Batch<'_>, from: &[Self], to: &mut [Self]) -> Result<(), Error>;
}

pub(super) trait Vertex: Element {
    fn layout() -> Result<VertexLayout, Error>;
}

fn whole<V: Vertex>(name: &str, multiversioned: Peer) -> Scenario {
    scenario(
        name,
        |len| Data::new(len, model(0)).input(V::any).output::<V>(),
        |k, job| {
            let layout = V::layout()?;
            job.repeat(|m, from: &[V], to: &mut [V]| k.transform_vertices(m, &layout, from, to))
        },
        &[("glam", whole_by_glam::<V>), multiversioned],
    )
}

#[inline(always)]
fn whole_by_glam<V: Vertex>(job: &mut Job<'_>) {
    job.repeat(
        #[inline(always)]
        |&m, from, to| V::by_glam(&Affine3A::from_mat4(m), from, to),
    )
}

fn affine(index: usize) -> Affine3A {
    Affine3A::from_mat4(model(index))
}

fn instances<E: Element, const MESH: usize>(name: &str) -> Scenario {
    scenario(
        name,
        |len| {
            let copies = len.div_ceil(MESH);
            Data::new(copies * MESH, Mat4::IDENTITY)
                .table(MESH, E::any)
                .table(copies, affine)
                .output::<E>()
        },
        |k: Kernel, job| {
            let models = job.inputs.get::<Affine3A>(1);
            job.repeat(|_, mesh, to| E::by_matlane(k.instances(models), mesh, to))
        },
        &[
            ("glam", |job| expand::<E>(job, None)),
            ("glam, fixed size", |job| expand::<E>(job, Some(MESH))),
        ],
    )
}

/// If the size of the mesh is `known`, the compiler can unroll its loop and keep it in registers.
#[inline(always)]
fn expand<E: Element>(job: &mut Job<'_>, known: Option<usize>) {
    let models = job.inputs.get::<Affine3A>(1);
    job.repeat(|_, mesh: &[E], to: &mut [E]| {
        let mesh = &mesh[..known.unwrap_or(mesh.len())];
        for (model, to) in models.iter().zip(to.chunks_exact_mut(mesh.len())) {
            E::by_glam(model, mesh, to);
        }
    });
}

fn runs<E: Element, const ABOUT: usize>(name: &str) -> Scenario {
    scenario(
        name,
        |len| {
            let count = |run: usize| (ABOUT as f32 * (1.0 + noise::<1>(run)[0] / 3.0)) as u32;
            let runs = len.div_ceil(ABOUT);
            let data = Data::new((0..runs).map(count).sum::<u32>() as usize, Mat4::IDENTITY);
            data.input(E::any).table(runs, affine).table(runs, count).output::<E>()
        },
        |k, job| {
            let (models, counts) = (job.inputs.get::<Affine3A>(1), job.inputs.get(2));
            job.repeat(|_, from, to| E::by_matlane(k.runs(models, counts), from, to))
        },
        &[("glam", |job| {
            let (models, counts) = (job.inputs.get::<Affine3A>(1), job.inputs.get::<u32>(2));
            job.repeat(|_, from: &[E], to: &mut [E]| {
                let mut start = 0;
                for (model, &count) in models.iter().zip(counts) {
                    let run = start..start + count as usize;
                    start = run.end;
                    E::by_glam(model, &from[run.clone()], &mut to[run]);
                }
            });
        })],
    )
}

#[inline(always)]
fn point(model: &Affine3A, point: Vec3) -> Vec3 {
    model.transform_point3a(point.into()).into()
}

#[inline(always)]
fn unit(matrix: &Mat3A, vector: Vec3) -> Vec3 {
    (*matrix * Vec3A::from(vector)).normalize_or_zero().into()
}

impl Element for Vec3 {
    fn any(index: usize) -> Self {
        noise(index).into()
    }

    #[inline(always)]
    fn by_glam(&model: &Affine3A, from: &[Self], to: &mut [Self]) {
        each(from, to, |&from| point(&model, from));
    }

    #[inline(always)]
    fn by_matlane(batch: matlane::Batch<'_>, from: &[Self], to: &mut [Self]) -> Result<(), Error> {
        batch.transform_points(from, to)
    }
}

impl Element for Vec2 {
    fn any(index: usize) -> Self {
        noise(index).into()
    }

    #[inline(always)]
    fn by_glam(model: &Affine3A, from: &[Self], to: &mut [Self]) {
        let [x, y, w] = [model.x_axis, model.y_axis, model.w_axis].map(Vec3A::truncate);
        each(from, to, |&point| Affine2::from_cols(x, y, w).transform_point2(point));
    }

    #[inline(always)]
    fn by_matlane(batch: matlane::Batch<'_>, from: &[Self], to: &mut [Self]) -> Result<(), Error> {
        batch.transform_points_2d(from, to)
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
struct Normal(Vec3);

impl Element for Normal {
    fn any(index: usize) -> Self {
        Self(noise(index).into())
    }

    #[inline(always)]
    fn by_glam(model: &Affine3A, from: &[Self], to: &mut [Self]) {
        let matrix = model.matrix3.inverse().transpose();
        each(from, to, |normal| Self(unit(&matrix, normal.0)));
    }

    #[inline(always)]
    fn by_matlane(batch: matlane::Batch<'_>, from: &[Self], to: &mut [Self]) -> Result<(), Error> {
        batch.transform_normals(
            bytemuck::cast_slice::<_, Vec3>(from),
            bytemuck::cast_slice_mut::<_, Vec3>(to),
        )
    }
}

/// Implements [`Vertex`] from a layout, and from the glam code that prepares for a mesh and then
/// transforms a vertex.
macro_rules! vertex {
    ($type:ty, $layout:expr, |$model:ident| $formula:expr) => {
        impl Vertex for $type {
            fn layout() -> Result<VertexLayout, Error> {
                $layout
            }
        }

        impl Element for $type {
            fn any(index: usize) -> Self {
                bytemuck::cast(noise::<{ size_of::<$type>() / 4 }>(index))
            }

            #[inline(always)]
            fn by_glam(&$model: &Affine3A, from: &[Self], to: &mut [Self]) {
                each(from, to, $formula);
            }

            #[inline(always)]
            fn by_matlane(
                batch: matlane::Batch<'_>,
                from: &[Self],
                to: &mut [Self],
            ) -> Result<(), Error> {
                batch.transform_vertices(&Self::layout()?, from, to)
            }
        }
    };
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Sprite {
    position: Vec3,
    uv: Vec2,
    color: f32,
}

vertex!(Sprite, VertexLayout::new(24, 0), |model| |v| Self {
    position: point(&model, v.position),
    ..*v
});

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Lit {
    position: Vec3,
    normal: Vec3,
    uv: Vec2,
}

vertex!(Lit, VertexLayout::new(32, 0)?.with_normal(offset_of!(Self, normal)), |model| {
    let normals = model.matrix3.inverse().transpose();
    move |v| Self { position: point(&model, v.position), normal: unit(&normals, v.normal), ..*v }
});

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Bumped {
    position: Vec3,
    normal: Vec3,
    uv: Vec2,
    tangent: Vec4,
}

vertex!(Bumped, VertexLayout::new(48, 0)?.with_normal(12)?.with_tangent(32), |model| {
    let (normals, sign) =
        (model.matrix3.inverse().transpose(), model.matrix3.determinant().signum());
    move |v| Self {
        position: point(&model, v.position),
        normal: unit(&normals, v.normal),
        tangent: unit(&model.matrix3, v.tangent.xyz()).extend(v.tangent.w * sign),
        ..*v
    }
});
