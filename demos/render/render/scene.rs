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
pub struct Shot {
    pub instances: u32,
    pub no_cull: bool,
    /// From the camera to the middle of the model, in its radii.
    pub distance: Option<f32>,
}

/// A copy of the model, or of one of its parts.
#[derive(Clone, Copy)]
pub struct Instance {
    pub model: Mat4,
    pub color: [f32; 3],
}

pub struct Scene {
    pub view_projection: Mat4,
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
            for matrix in &part.matrices {
                bounds = bounds.union(kernel.transformed_bounds(matrix, part.positions()?));
            }
        }
        let mut models = field(kernel, shot.instances as usize)?;
        kernel.concat_right_in_place(&mut models, &into_unit_sphere(bounds)?);

        let view_projection = camera(shot)?;
        let mut all = Vec::from_iter(0..shot.instances);
        let visible = if shot.no_cull {
            &mut all
        } else {
            // A point or a line is drawn a little wider than it is.
            let half = bounds
                .half_extents()
                .map(|half| half + 0.02 * Vec3::from(bounds.half_extents()).length());
            let (centers, halves) = (vec![bounds.center(); all.len()], vec![half; all.len()]);
            let frustum = Frustum::from_matrix(&view_projection, CONVENTION);
            kernel.each(&models).visible_boxes(&frustum, &centers, &halves, &mut all)?
        };

        let instance = |&index: &u32| Instance {
            model: models[index as usize],
            color: COLORS[index as usize % COLORS.len()],
        };
        Ok(Self {
            view_projection,
            viewport: Viewport::new(0.0, 0.0, SIZE, SIZE, CONVENTION)?,
            instances: visible.iter().map(instance).collect(),
            culled: models.len() - visible.len(),
            centerpiece: instance(&0),
        })
    }
}

/// Every copy of a part in every one of the `instances`, in batches that stay in the cache.
pub fn batches(instances: &[Instance], part: &Posed<'_>) -> impl Iterator<Item = Vec<Instance>> {
    let mut copies = instances.iter().flat_map(|&instance| {
        part.matrices
            .iter()
            .map(move |&place| Instance { model: instance.model * place, ..instance })
    });
    let at_once = 4096_usize.div_ceil(part.vertex_count());
    std::iter::repeat_with(move || Vec::from_iter(copies.by_ref().take(at_once)))
        .take_while(|batch| !batch.is_empty())
}

fn into_unit_sphere(bounds: Aabb) -> Result<Mat4> {
    let scale = Vec3::from(bounds.half_extents()).as_dvec3().length().recip() as f32;
    if bounds.min == bounds.max {
        return Err("all the vertices lie at one point, so there is nothing to frame".into());
    }
    if !scale.is_normal() {
        return Err("the posed model is too small or too large for `f32`".into());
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
        1 => (Vec3::new(0.55, 0.3, 1.0), 3.2),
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
