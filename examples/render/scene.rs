//! The camera, and the instances of the model that it can see.

use glam::{Quat, Vec3};
use matlane::{Aabb, Convention, Frustum, Kernel, Mat4, Viewport};

use crate::Result;
use crate::pose::Posed;

const CONVENTION: Convention = Convention::WGPU.reversed_z();
/// Samples along each side of the picture.
const SIZE: f32 = 1600.0;
const COLORS: [[f32; 3]; 4] =
    [[0.85, 0.26, 0.05], [0.06, 0.42, 0.55], [0.8, 0.58, 0.1], [0.36, 0.16, 0.55]];

/// What to show, and from where.
#[derive(clap::Args)]
pub struct Shot {
    /// Draw a field of this many copies
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    pub instances: u32,
    /// Draw every copy, even those that are out of view
    #[arg(long)]
    pub no_cull: bool,
    /// From the camera to the middle of the model, in model radii; under 1 is inside it
    #[arg(long, value_name = "RADII")]
    pub distance: Option<f32>,
}

#[derive(Clone, Copy)]
pub struct Instance {
    pub model: Mat4,
    pub mvp: Mat4,
    pub color: [f32; 3],
}

pub struct Scene {
    pub viewport: Viewport,
    /// Those that were not culled.
    pub instances: Vec<Instance>,
    pub culled: usize,
    /// The instance that the camera looks at.
    pub centerpiece: Instance,
}

impl Scene {
    pub fn new(kernel: Kernel, parts: &[Posed<'_>], shot: &Shot) -> Result<Self> {
        let mut bounds = Aabb::EMPTY;
        for part in parts {
            bounds = bounds.union(kernel.transformed_bounds(&part.matrix, part.positions()?));
        }
        let mut models = field(kernel, shot.instances as usize)?;
        kernel.concat_right_in_place(&mut models, &into_unit_sphere(bounds)?);

        let view_projection = camera(shot)?;
        let mut mvps = models.clone();
        kernel.concat(&view_projection, &models, &mut mvps)?;

        let mut visible = vec![true; models.len()];
        if !shot.no_cull {
            let mut boxes = vec![bounds; models.len()];
            kernel.transform_boxes_each_in_place(&models, &mut boxes)?;
            kernel.cull_boxes(
                &Frustum::from_matrix(&view_projection, CONVENTION),
                &boxes,
                &mut visible,
            )?;
        }

        let instance = |index: usize| Instance {
            model: models[index],
            mvp: mvps[index],
            color: COLORS[index % COLORS.len()],
        };
        let instances: Vec<Instance> =
            (0..models.len()).filter(|&index| visible[index]).map(instance).collect();
        let viewport = Viewport::new(0.0, 0.0, SIZE, SIZE, CONVENTION)?;
        Ok(Self {
            viewport,
            culled: models.len() - instances.len(),
            instances,
            centerpiece: instance(0),
        })
    }
}

fn into_unit_sphere(bounds: Aabb) -> Result<Mat4> {
    let scale = Vec3::from(bounds.half_extents()).as_dvec3().length().recip() as f32;
    if !scale.is_normal() {
        return Err("the posed model has no size, or no finite one".into());
    }
    Ok(Mat4::from_translation(bounds.center().map(|middle| -middle))
        .then(Mat4::from_uniform_scale(scale)))
}

/// Places that spiral out from the origin, as the seeds of a sunflower do.
fn field(kernel: Kernel, count: usize) -> Result<Vec<Mat4>> {
    const GOLDEN_ANGLE: f64 = 2.399_963_229_728_653;
    let turn = |index: usize| {
        Quat::from_rotation_y((index as f64 * GOLDEN_ANGLE % std::f64::consts::TAU) as f32)
    };
    let rotations: Vec<[f32; 4]> = (0..count).map(|index| turn(index).into()).collect();
    let translations: Vec<[f32; 3]> = (0..count)
        .map(|index| (turn(index) * Vec3::X * 1.4 * (index as f32).sqrt()).into())
        .collect();

    let mut matrices = vec![Mat4::IDENTITY; count];
    kernel.compose(&vec![[1.0; 3]; count], &rotations, &translations, &mut matrices)?;
    Ok(matrices)
}

fn camera(shot: &Shot) -> Result<Mat4> {
    let (direction, distance) = match shot.instances {
        1 => (Vec3::new(0.55, 0.3, 1.0), 3.0),
        _ => (Vec3::new(0.55, 0.75, 1.0), 14.0),
    };
    let distance = shot.distance.unwrap_or(distance);
    if !(distance.is_normal() && distance > 0.0) {
        return Err("--distance must be positive and finite".into());
    }
    let view = Mat4::look_at(
        (direction.normalize() * distance).into(),
        [0.0; 3],
        [0.0, 1.0, 0.0],
        CONVENTION,
    )?;
    Ok(Mat4::perspective(38_f32.to_radians(), 1.0, 0.01, f32::INFINITY, CONVENTION)? * view)
}
