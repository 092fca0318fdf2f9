//! Culls scenes of Bevy's own components with Bevy and with matlane. It fails unless matlane keeps
//! all that Bevy keeps, and prints the time that each takes.

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use bevy_camera::primitives::{Aabb, Frustum};
use bevy_camera::{CameraProjection, PerspectiveProjection};
use bevy_math::{Quat, Vec3};
use bevy_transform::components::{GlobalTransform, Transform};
use matlane::{Kernel, Matrices, Source};

const OBJECTS: usize = 2000;

struct Scene {
    frustum: Frustum,
    transforms: Vec<GlobalTransform>,
    boxes: Vec<Aabb>,
}

fn cull_with_bevy(scene: &Scene, visible: &mut [bool]) {
    for ((transform, aabb), visible) in scene.transforms.iter().zip(&scene.boxes).zip(visible) {
        *visible = scene.frustum.intersects_obb(aabb, &transform.affine(), true, true);
    }
}

fn cull_with_matlane(scene: &Scene, visible: &mut [bool]) -> Result<usize, matlane::Error> {
    // Bevy's way to say that a plane is absent leaves NaN in its normal.
    let planes = scene.frustum.half_spaces.map(|side| match side.normal_d().to_array() {
        [.., f32::INFINITY] => [0.0, 0.0, 0.0, f32::INFINITY],
        plane => plane,
    });
    Kernel::detect().each(Matrices::mapped(&scene.transforms, &GlobalTransform::affine)).cull_boxes(
        &matlane::Frustum::from_planes(planes)?,
        Source::member(&scene.boxes, |aabb| &aabb.center)?,
        Source::member(&scene.boxes, |aabb| &aabb.half_extents)?,
        visible,
    )
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("{OBJECTS} objects on {}, in nanoseconds for each\n", Kernel::detect());
    println!("| Bevy keeps | matlane keeps | Bevy | matlane | speed-up |\n|--:|--:|--:|--:|--:|");
    for reach in [10.0, 25.0, 100.0] {
        let [mut theirs, mut ours] = [[false; OBJECTS]; 2];
        for seed in (0..500).rev() {
            let scene = Scene::new(seed, reach);
            cull_with_bevy(&scene, &mut theirs);
            cull_with_matlane(&scene, &mut ours)?;
            if let Some(object) = (0..OBJECTS).find(|&object| theirs[object] && !ours[object]) {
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
        let [theirs, ours] = [theirs, ours].map(|flags| flags.iter().filter(|&&flag| flag).count());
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
        let frustum = PerspectiveProjection::default()
            .compute_frustum(&eye.looking_at(Vec3::ZERO, Vec3::Y).into());
        let object = |_| {
            let (rotation, scale) = (Quat::from_scaled_axis(vector() * 3.0), 1.0 + vector() * 0.5);
            let transform = Transform { translation: vector() * reach, rotation, scale };
            let (center, half_extents) = (vector() * 0.3, 1.0 + vector() * 0.5);
            let aabb = Aabb { center: center.into(), half_extents: half_extents.into() };
            (GlobalTransform::from(transform), aabb)
        };
        let (transforms, boxes) = (0..OBJECTS).map(object).unzip();
        Self { frustum, transforms, boxes }
    }
}
