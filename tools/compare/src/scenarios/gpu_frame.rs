//! The CPU's part of the frame that `demos/wgpu` draws, timed for each object. At 4,096 objects there are
//! 256 characters.

#[allow(dead_code, reason = "some of it is for drawing")]
#[path = "../../../../demos/wgpu/src/frame/mod.rs"]
mod demo;

use std::cell::RefCell;

use glam::Mat4;
use matlane::{Error, MatrixLayout, MatrixTarget};

use self::demo::character::Character;
use self::demo::scene::Scene;
use self::demo::{Buffers, Rows, Upload, VIEWS, by_glam, by_matlane};
use super::scenario;
use crate::{Data, Job, Scenario};

#[derive(Debug)]
pub(crate) struct GpuFrame {
    scene: Scene,
    by_matlane: RefCell<by_matlane::Frame>,
    by_glam: RefCell<by_glam::Frame>,
}

impl Upload for &mut [Rows] {
    fn target(&mut self, first: usize, count: usize) -> Result<MatrixTarget<'_>, Error> {
        MatrixTarget::field(&mut self[first..][..count], MatrixLayout::AffineRows, 0)
    }

    #[inline(always)]
    fn write(&mut self, index: usize, rows: Rows) {
        self[index] = rows;
    }
}

pub(super) fn all() -> Vec<Scenario> {
    vec![scenario(
        "a GPU-skinned frame",
        data,
        |k, job| {
            let GpuFrame { scene, by_matlane, .. } = job.gpu_frame.expect("a frame");
            job.repeat_all(|_, _: &[u8], (palettes, instances, _): (_, _, &mut [u8])| {
                by_matlane.borrow_mut().run(
                    k,
                    scene,
                    true,
                    &mut Buffers::<&mut [Rows]> { palettes, instances },
                )
            })
        },
        &[("glam", glam), multiversioned!(|job| glam(job))],
    )]
}

fn data(len: usize) -> Data {
    let scene =
        Scene::new(Character::generated(), len.div_ceil(16), len).expect("a valid character");
    let mut data = Data::new(len, Mat4::IDENTITY)
        .results::<Rows>(scene.poses[0].scales.len())
        .results::<Rows>(VIEWS * len);
    let (by_matlane, by_glam) =
        (by_matlane::Frame::new(&scene).into(), by_glam::Frame::new(&scene).into());
    data.gpu_frame = Some(Box::new(GpuFrame { scene, by_matlane, by_glam }));
    data
}

#[inline(always)]
fn glam(job: &mut Job<'_>) {
    let GpuFrame { scene, by_glam, .. } = job.gpu_frame.expect("a frame");
    job.repeat_all(
        #[inline(always)]
        |_, _: &[u8], (palettes, instances, _): (_, _, &mut [u8])| {
            by_glam.borrow_mut().run(
                scene,
                true,
                &mut Buffers::<&mut [Rows]> { palettes, instances },
            )
        },
    )
}
