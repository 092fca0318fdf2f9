//! The table of scenarios, and the data that they share.

/// A peer that is compiled for each level of x86, and picked at run time. Whatever it calls has to be
/// inlined.
macro_rules! multiversioned {
    (|$job:ident| $body:expr) => {{
        #[allow(dead_code, reason = "a build for the highest level calls no other")]
        #[multiversion::multiversion(targets(
            "x86_64+avx512f+avx512dq+avx512vl+avx512bw",
            "x86_64+avx2+fma",
            "x86_64+avx"
        ))]
        fn run($job: &mut $crate::Job<'_>) {
            $body
        }
        ("multiversion", run as fn(&mut $crate::Job<'_>))
    }};
}

#[cfg(feature = "unreleased")]
mod animation;
mod arrays;
mod degenerate;
mod engine;
mod formats;
mod frame;
#[cfg(feature = "unreleased")]
mod gpu_frame;
mod layouts;
mod meshes;
mod objects;
mod packed;
#[cfg(feature = "unreleased")]
mod scenes;
mod skin;
mod stage;

use std::array;

pub(crate) use frame::Frame;
use glam::{Mat4, Quat, Vec3};
#[cfg(feature = "unreleased")]
pub(crate) use gpu_frame::GpuFrame;
use matlane::{Error, Kernel};
pub(crate) use skin::prepare_skin;
pub use skin::{real_rig, skin_preparation};

use crate::{Data, Job, Peer, Scenario};

/// Every scenario. The first six are the core operations, which have every peer.
pub fn all() -> Vec<Scenario> {
    [
        packed::all(),
        stage::all(),
        meshes::all(),
        skin::all(),
        #[cfg(feature = "unreleased")]
        animation::all(),
        objects::all(),
        engine::all(),
        #[cfg(feature = "unreleased")]
        scenes::all(),
        formats::all(),
        layouts::all(),
        degenerate::all(),
        frame::all(),
        #[cfg(feature = "unreleased")]
        gpu_frame::all(),
    ]
    .into_iter()
    .flatten()
    .collect()
}

fn scenario(
    name: &str,
    data: fn(usize) -> Data,
    matlane: fn(Kernel, &mut Job<'_>) -> Result<(), Error>,
    peers: &[Peer],
) -> Scenario {
    Scenario { name: name.into(), data, matlane, peers: peers.into() }
}

/// The loop that every peer is a variation of. As a function of two slices, it lets the compiler
/// see that they do not overlap.
#[inline]
fn each<I, O>(input: &[I], output: &mut [O], formula: impl Fn(&I) -> O) {
    for (input, output) in input.iter().zip(output) {
        *output = formula(input);
    }
}

#[inline]
fn each_pair<A, B, O>(a: &[A], b: &[B], output: &mut [O], formula: impl Fn(&A, &B) -> O) {
    for ((a, b), output) in a.iter().zip(b).zip(output) {
        *output = formula(a, b);
    }
}

/// Numbers from -1 to 1 that depend only on `index`.
fn noise<const N: usize>(index: usize) -> [f32; N] {
    array::from_fn(|component| {
        let seed = ((index * N + component + 1) as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let bits = (seed ^ seed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 32;
        bits as i32 as f32 / i32::MAX as f32
    })
}

fn rotation(index: usize) -> Quat {
    Quat::from_array(noise(index)).normalize()
}

fn model(index: usize) -> Mat4 {
    let scale = Vec3::from(noise(index + 1)) * 0.1 + 1.0;
    Mat4::from_scale_rotation_translation(scale, rotation(index), noise(index).into())
}

/// A DirectX camera that sees about half of the cube from -1 to 1.
fn camera() -> Mat4 {
    let view = glam::camera::rh::view::look_at_mat4(Vec3::new(1.0, 0.5, 3.0), Vec3::ZERO, Vec3::Y);
    glam::camera::rh::proj::directx::perspective(0.5, 1.0, 0.1, 100.0) * view
}

/// `I` floats in and `O` floats out, under a model matrix.
fn modelled<const I: usize, const O: usize>(len: usize) -> Data
where
    [f32; I]: bytemuck::Pod,
{
    Data::new(len, model(0)).input(noise::<I>).output::<[f32; O]>()
}

/// Points in and `O` floats out, under the camera.
fn viewed<const O: usize>(len: usize) -> Data {
    Data::new(len, camera()).input(noise::<3>).output::<[f32; O]>()
}

fn matrices(vertices: usize) -> Data {
    Data::new(vertices.div_ceil(4), camera()).input(model).output::<Mat4>()
}
