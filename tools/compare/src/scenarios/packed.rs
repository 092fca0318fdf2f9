//! The six core operations on packed arrays, with every peer.

use std::array;

use bytemuck::{Pod, cast, cast_slice, cast_slice_mut};
use glam::{Affine3A, Mat4, Vec3, Vec3A, Vec4};
use multiversion::multiversion;
use nalgebra::{Const, Dyn, Matrix4, MatrixView, MatrixViewMut, SVector};
use ultraviolet::{Mat4x8, Vec4x8, f32x8};

use super::{each, matrices, modelled, scenario, viewed};
use crate::{Job, Peer, Scenario};

pub(super) fn all() -> Vec<Scenario> {
    let mut scenarios = vec![
        scenario(
            "points",
            modelled::<3, 3>,
            |k, job| {
                job.repeat(|m, from: &[Vec3], to: &mut [Vec3]| k.transform_points(m, from, to))
            },
            &[
                ("glam Mat4", |job| by_glam(job, |m, &p| m.transform_point3(p))),
                ("glam Mat4, Vec3A", |job| {
                    by_glam(job, |m, &p: &Vec3| Vec3::from(m.transform_point3a(p.into())))
                }),
                ("glam Affine3A", |job| by_affine(job, |m, p| m.transform_point3(p))),
                ("glam Affine3A, Vec3A", |job| {
                    by_affine(job, |m, p| m.transform_point3a(p.into()).into())
                }),
            ],
        ),
        scenario(
            "directions",
            modelled::<3, 3>,
            |k, job| {
                job.repeat(|m, from: &[Vec3], to: &mut [Vec3]| k.transform_directions(m, from, to))
            },
            &[
                ("glam Mat4", |job| by_glam(job, |m, &p| m.transform_vector3(p))),
                ("glam Mat4, Vec3A", |job| {
                    by_glam(job, |m, &p: &Vec3| Vec3::from(m.transform_vector3a(p.into())))
                }),
                ("glam Affine3A", |job| by_affine(job, |m, p| m.transform_vector3(p))),
                ("glam Affine3A, Vec3A", |job| {
                    by_affine(job, |m, p| m.transform_vector3a(p.into()).into())
                }),
            ],
        ),
        scenario(
            "project",
            viewed::<3>,
            |k, job| job.repeat(|m, from: &[Vec3], to: &mut [Vec3]| k.project_points(m, from, to)),
            &[
                ("glam Mat4", |job| by_glam(job, |m, &p| m.project_point3(p))),
                ("glam Mat4, Vec3A", |job| {
                    by_glam(job, |m, &p: &Vec3| Vec3::from(m.project_point3a(Vec3A::from(p))))
                }),
            ],
        ),
        scenario(
            "clip",
            viewed::<4>,
            |k, job| job.repeat(|m, from: &[Vec3], to: &mut [Vec4]| k.to_clip(m, from, to)),
            &[("glam Mat4", |job| by_glam(job, |m, p: &Vec3| m * p.extend(1.0)))],
        ),
        scenario(
            "vec4",
            modelled::<4, 4>,
            |k, job| job.repeat(|m, from: &[Vec4], to: &mut [Vec4]| k.transform_vec4s(m, from, to)),
            &[("glam Mat4", |job| by_glam(job, |m, &v: &Vec4| m * v))],
        ),
        scenario(
            "concat",
            matrices,
            |k, job| job.repeat(|m, from, to| k.concat(m, from, to)),
            &[
                ("glam Mat4", |job| by_glam(job, |m, right: &Mat4| m * right)),
                ("nalgebra, per matrix", |job| {
                    job.repeat(|m, from: &[[[f32; 4]; 4]], to| {
                        let m = Matrix4::from(m.to_cols_array_2d());
                        each(from, to, |&right| (m * Matrix4::from(right)).data.0);
                    })
                }),
            ],
        ),
    ];
    let others = [
        generic::<3, 3, true, false>(),
        generic::<3, 3, false, false>(),
        generic::<3, 3, true, true>(),
        generic::<3, 4, true, false>(),
        generic::<4, 4, false, false>(),
        // A product of matrices is one of columns.
        generic::<4, 4, false, false>(),
    ];
    for (scenario, others) in scenarios.iter_mut().zip(others) {
        scenario.peers.extend(others);
    }
    scenarios
}

#[inline(always)]
pub(super) fn by_glam<I: Pod, O: Pod>(job: &mut Job<'_>, formula: impl Fn(&Mat4, &I) -> O) {
    job.repeat(|&m, from, to| each(from, to, |input| formula(&m, input)));
}

#[inline(always)]
fn by_affine(job: &mut Job<'_>, formula: impl Fn(&Affine3A, Vec3) -> Vec3) {
    let affine = Affine3A::from_mat4(job.matrix);
    job.repeat(|_, from, to| {
        let affine = *std::hint::black_box(&affine);
        each(from, to, |&input| formula(&affine, input));
    });
}

/// An operation from `I` floats to `O`, that may add the translation and may divide by w.
struct Shape<const I: usize, const O: usize, const POINT: bool, const DIVIDE: bool>;

fn generic<const I: usize, const O: usize, const POINT: bool, const DIVIDE: bool>() -> Vec<Peer>
where
    [f32; I]: Pod,
    [f32; O]: Pod,
{
    let mut peers: Vec<Peer> = vec![
        ("array loop", |job| job.repeat(Shape::<I, O, POINT, DIVIDE>::array_loop::<false>)),
        ("nalgebra, per point", |job| job.repeat(Shape::<I, O, POINT, DIVIDE>::nalgebra_points)),
        ("nalgebra, one product", |job| job.repeat(Shape::<I, O, POINT, DIVIDE>::nalgebra_product)),
        ("ultraviolet", |job| job.repeat(Shape::<I, O, POINT, DIVIDE>::ultraviolet)),
        ("multiversion", |job| job.repeat(multiversioned::<I, O, POINT, DIVIDE, false>)),
        ("multiversion, mul_add", |job| job.repeat(multiversioned::<I, O, POINT, DIVIDE, true>)),
    ];
    // Without the instruction, `mul_add` is a slow library call that nobody would choose.
    if cfg!(any(target_feature = "fma", target_arch = "aarch64")) {
        peers.push(("array loop, mul_add", |job| {
            job.repeat(Shape::<I, O, POINT, DIVIDE>::array_loop::<true>)
        }));
    }
    peers
}

/// The array loop, compiled for each level of x86 and picked at run time.
#[multiversion(targets(
    "x86_64+avx512f+avx512dq+avx512vl+avx512bw",
    "x86_64+avx2+fma",
    "x86_64+avx"
))]
fn multiversioned<
    const I: usize,
    const O: usize,
    const POINT: bool,
    const DIVIDE: bool,
    const FUSED: bool,
>(
    m: &Mat4,
    from: &[[f32; I]],
    to: &mut [[f32; O]],
) where
    [f32; I]: Pod,
    [f32; O]: Pod,
{
    if FUSED && multiversion::target::target_cfg_f!(target_feature = "fma") {
        Shape::<I, O, POINT, DIVIDE>::array_loop::<true>(m, from, to);
    } else {
        Shape::<I, O, POINT, DIVIDE>::array_loop::<false>(m, from, to);
    }
}

impl<const I: usize, const O: usize, const POINT: bool, const DIVIDE: bool>
    Shape<I, O, POINT, DIVIDE>
where
    [f32; I]: Pod,
    [f32; O]: Pod,
{
    #[inline(always)]
    fn finish(v: [f32; 4]) -> [f32; O] {
        array::from_fn(|i| if DIVIDE { v[i] / v[3] } else { v[i] })
    }

    /// Inlined, so that it is compiled with the features of `multiversioned`.
    #[inline(always)]
    fn array_loop<const FUSED: bool>(m: &Mat4, from: &[[f32; I]], to: &mut [[f32; O]]) {
        let m = m.to_cols_array_2d();
        let add = |sum: f32, a: f32, b: f32| if FUSED { a.mul_add(b, sum) } else { sum + a * b };
        for (v, out) in from.iter().zip(to) {
            let mut sums = [0.0; 4];
            for (row, sum) in sums.iter_mut().enumerate() {
                let first = if POINT { add(m[3][row], m[0][row], v[0]) } else { m[0][row] * v[0] };
                *sum = (1..I).fold(first, |sum, col| add(sum, m[col][row], v[col]));
            }
            *out = Self::finish(sums);
        }
    }

    #[inline]
    fn nalgebra_points(m: &Mat4, from: &[[f32; I]], to: &mut [[f32; O]]) {
        let m = Matrix4::from(m.to_cols_array_2d());
        let (linear, translation) =
            (m.fixed_columns::<I>(0).into_owned(), m.column(3).into_owned());
        each(from, to, |&v| {
            let product = linear * SVector::from(v);
            Self::finish(if POINT { product + translation } else { product }.into())
        });
    }

    #[inline]
    fn nalgebra_product(m: &Mat4, from: &[[f32; I]], to: &mut [[f32; O]]) {
        let (m, len) = (Matrix4::from(m.to_cols_array_2d()), Dyn(from.len()));
        let from = MatrixView::from_slice_generic(cast_slice(from), Const::<I>, len);
        let mut to = MatrixViewMut::from_slice_generic(cast_slice_mut(to), Const::<O>, len);
        m.fixed_view::<O, I>(0, 0).into_owned().mul_to(&from, &mut to);
        if POINT {
            let (translation, bottom) =
                (m.fixed_view::<O, 1>(0, 3).into_owned(), m.fixed_view::<1, I>(3, 0).transpose());
            for (mut column, input) in to.column_iter_mut().zip(from.column_iter()) {
                column += translation;
                if DIVIDE {
                    column /= bottom.dot(&input) + m[(3, 3)];
                }
            }
        }
    }

    #[inline]
    fn ultraviolet(m: &Mat4, from: &[[f32; I]], to: &mut [[f32; O]]) {
        let [a, b, c, d] = m.to_cols_array_2d().map(|col| Vec4x8::splat(col.into()));
        let wide = Mat4x8::new(a, b, c, d);
        let ((blocks, rest), (to_blocks, to_rest)) =
            (from.as_chunks::<8>(), to.as_chunks_mut::<8>());
        each(blocks, to_blocks, |block| {
            let lanes =
                |component: usize| f32x8::from(array::from_fn::<_, 8, _>(|i| block[i][component]));
            let v = match (I, POINT) {
                (4, _) => wide * Vec4x8::new(lanes(0), lanes(1), lanes(2), lanes(I - 1)),
                (_, true) => wide * Vec4x8::new(lanes(0), lanes(1), lanes(2), f32x8::ONE),
                (_, false) => a * lanes(0) + b * lanes(1) + c * lanes(2),
            };
            let v = if DIVIDE { v / v.w } else { v };
            let components: [[f32; 8]; 4] = cast([v.x, v.y, v.z, v.w]);
            array::from_fn(|i| array::from_fn(|component| components[component][i]))
        });
        Self::array_loop::<false>(m, rest, to_rest);
    }
}
