//! Culls scenes of Bevy's own components for a camera and four shadow cascades, with Bevy and with
//! matlane. It fails unless matlane keeps all that Bevy keeps, and prints the time that each takes.

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use bevy_camera::primitives::{Aabb, Frustum};
use bevy_camera::{CameraProjection, OrthographicProjection, PerspectiveProjection};
use bevy_math::{Quat, Rect, Vec2, Vec3};
use bevy_transform::components::{GlobalTransform, Transform};
use matlane::{Kernel, Matrices, Source};

const OBJECTS: usize = 2000;

struct Scene {
    /// The camera, and then the cascades.
    frusta: [Frustum; 5],
    transforms: Vec<GlobalTransform>,
    boxes: Vec<Aabb>,
}

/// Bevy passes over the near plane of a cascade, since what is before it still casts a shadow.
fn cull_with_bevy(scene: &Scene, masks: &mut [u32]) {
    for ((transform, aabb), mask) in scene.transforms.iter().zip(&scene.boxes).zip(masks) {
        let sees = |view: usize| {
            scene.frusta[view].intersects_obb(aabb, &transform.affine(), view == 0, true)
        };
        *mask = (0..scene.frusta.len()).map(|view| u32::from(sees(view)) << view).sum();
    }
}

fn cull_with_matlane(scene: &Scene, masks: &mut [u32]) -> Result<usize, matlane::Error> {
    let [camera, cascades @ ..] = scene.frusta.map(|frustum| {
        matlane::Frustum::from_planes(frustum.half_spaces.map(|side| side.normal_d().to_array()))
    });
    let [a, b, c, d] = cascades.map(|cascade| cascade.map(matlane::Frustum::without_near_plane));
    Kernel::detect()
        .each(Matrices::mapped(&scene.transforms, &GlobalTransform::affine))
        .cull_boxes_in_views(
            &[camera?, a?, b?, c?, d?],
            Source::member(&scene.boxes, |aabb| &aabb.center)?,
            Source::member(&scene.boxes, |aabb| &aabb.half_extents)?,
            masks,
        )
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("{OBJECTS} objects in five views on {}, in nanoseconds for each\n", Kernel::detect());
    println!("| Bevy keeps | matlane keeps | Bevy | matlane | speed-up |\n|--:|--:|--:|--:|--:|");
    for reach in [10.0, 25.0, 100.0] {
        let [mut theirs, mut ours] = [[0; OBJECTS]; 2];
        for seed in (0..500).rev() {
            let scene = Scene::new(seed, reach);
            cull_with_bevy(&scene, &mut theirs);
            cull_with_matlane(&scene, &mut ours)?;
            if let Some(object) = (0..OBJECTS).find(|&object| theirs[object] & !ours[object] != 0) {
                return Err(format!("matlane drops object {object} of scene {seed}").into());
            }
        }

        let scene = Scene::new(0, reach);
        let mut rounds = Vec::from_iter((0..1001).map(|_| {
            let bevy = nanoseconds(|| cull_with_bevy(black_box(&scene), black_box(&mut theirs)));
            let matlane =
                nanoseconds(|| cull_with_matlane(black_box(&scene), black_box(&mut ours)));
            [bevy, matlane, bevy / matlane]
        }));
        rounds.sort_by(|a, b| a[2].total_cmp(&b[2]));
        let [bevy, matlane, ratio] = rounds[rounds.len() / 2];
        let [theirs, ours] =
            [theirs, ours].map(|masks| masks.map(u32::count_ones).iter().sum::<u32>());
        println!("| {theirs} | {ours} | {bevy:.1} | {matlane:.1} | {ratio:.2}x |");
    }
    Ok(())
}

fn nanoseconds<R>(mut cull: impl FnMut() -> R) -> f64 {
    const REPEATS: usize = 10;
    let start = Instant::now();
    (0..REPEATS).for_each(|_| drop(black_box(cull())));
    start.elapsed().as_secs_f64() * 1e9 / (REPEATS * OBJECTS) as f64
}

impl Scene {
    /// Turned and unevenly scaled objects, in a cube that reaches this far from the origin.
    fn new(mut state: u64, reach: f32) -> Self {
        let mut vector = || {
            Vec3::from_array([(); 3].map(|()| {
                state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
                (state >> 32) as i32 as f32 / i32::MAX as f32
            }))
        };
        let eye = Transform::from_translation(Vec3::Z * 30.0 + vector() * 5.0);
        let eye = eye.looking_at(Vec3::ZERO, Vec3::Y);
        let sunlight = Vec3::NEG_Y * 2.0 + vector();
        let cascade = |radius: f32| {
            let sun = Transform::from_translation(eye.translation + eye.forward() * radius)
                .looking_to(sunlight, Vec3::X);
            let area = Rect::from_center_half_size(Vec2::ZERO, Vec2::splat(radius));
            OrthographicProjection {
                near: -radius,
                far: radius,
                area,
                ..OrthographicProjection::default_3d()
            }
            .compute_frustum(&sun.into())
        };
        let [a, b, c, d] = [3.0, 8.0, 25.0, 75.0].map(cascade);
        let frusta = [PerspectiveProjection::default().compute_frustum(&eye.into()), a, b, c, d];
        let object = |_| {
            let (rotation, scale) = (Quat::from_scaled_axis(vector() * 3.0), 1.0 + vector() * 0.5);
            let transform = Transform { translation: vector() * reach, rotation, scale };
            let (center, half_extents) = (vector() * 0.3, 1.0 + vector() * 0.5);
            let aabb = Aabb { center: center.into(), half_extents: half_extents.into() };
            (GlobalTransform::from(transform), aabb)
        };
        let (transforms, boxes) = (0..OBJECTS).map(object).unzip();
        Self { frusta, transforms, boxes }
    }
}
