//! The rasteriser as an outside judge of `to_screen`.

use glam::{Vec3, Vec4};
use matlane::{Convention, Kernel, Mat4, Outcode, Viewport};
use wgpu::{CompareFunction, PrimitiveTopology};

use crate::Result;
use crate::frame::scene::noise;
use crate::gpu::{DEPTH, Gpu};
use crate::renderer::View;

const SIZE: [u32; 2] = [512, 320];
const POINTS: usize = 40_000;
/// A rasteriser may round a position to a sixteenth of a pixel, so points that near an edge are left out.
const EDGE: f32 = 1.0 / 16.0;
/// The GPU may fuse its products.
const DEPTH_TOLERANCE: f32 = 1e-6;

/// Draws a cloud of points, and fails unless just the pixels that `to_screen` gives are hit, at its
/// depths. Returns how many those are.
pub fn points(gpu: &Gpu, k: Kernel, is_reversed: bool) -> Result<usize> {
    let (api, farthest, nearer) = match is_reversed {
        false => (Convention::WGPU, 1.0, CompareFunction::Less),
        true => (Convention::WGPU.reversed_z(), 0.0, CompareFunction::Greater),
    };
    let [width, height] = SIZE.map(|side| side as f32);
    // The cloud reaches past every side of the frustum, and behind the eye.
    let mvp = Mat4::perspective(1.2, width / height, 1.0, 12.0, api)?
        * Mat4::look_at([1.0, 2.0, 6.0], [0.0; 3], [0.0, 1.0, 0.0], api)?;
    let cloud = Vec::from_iter(
        (0..POINTS).map(|index| Vec3::from([0, 1, 2].map(|axis| 16.0 * noise(index, axis) - 8.0))),
    );
    let (mut screen, mut codes) = (vec![Vec4::ZERO; POINTS], vec![Outcode::empty(); POINTS]);
    k.to_screen(
        &mvp,
        &Viewport::new(0.0, 0.0, width, height, api)?,
        &cloud,
        &mut screen,
        &mut codes,
    )?;

    let (mut drawn, mut expected) = (Vec::new(), vec![farthest; (SIZE[0] * SIZE[1]) as usize]);
    for ((point, place), code) in cloud.iter().zip(screen).zip(codes) {
        if [place.x, place.y].iter().any(|at| (at - at.round()).abs() < EDGE) {
            continue;
        }
        drawn.push(point.extend(1.0));
        if code.is_empty() {
            let depth: &mut f32 =
                &mut expected[place.y as usize * SIZE[0] as usize + place.x as usize];
            *depth = if is_reversed { depth.max(place.z) } else { depth.min(place.z) };
        }
    }

    let pipeline = gpu.pipeline("point", PrimitiveTopology::PointList, nearer, None);
    let (view, positions) = (gpu.storage(&[View::new(mvp.into())]), gpu.storage(&drawn));
    let depths = gpu.texture(DEPTH, [SIZE[0], SIZE[1], 1]);
    gpu.pass(&depths.create_view(&Default::default()), farthest, None, |pass| {
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(
            0,
            &gpu.bind(
                &pipeline,
                0,
                &[(0, view.as_entire_binding()), (1, positions.as_entire_binding())],
            ),
            &[],
        );
        pass.draw(0..drawn.len() as u32, 0..1);
    });

    for (pixel, (found, expected)) in
        (0..).zip(gpu.read(&depths)?.into_iter().map(f32::from_ne_bytes).zip(&expected))
    {
        if (found - expected).abs() > DEPTH_TOLERANCE {
            let [x, y] = [pixel % SIZE[0], pixel / SIZE[0]];
            return Err(format!(
                "pixel ({x}, {y}) has a depth of {found}, but to_screen gives {expected}"
            )
            .into());
        }
    }
    Ok(expected.iter().filter(|&&depth| depth != farthest).count())
}
