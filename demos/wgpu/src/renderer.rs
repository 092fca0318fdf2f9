//! From a frame's buffers and lists to a picture: a shadow pass for each cascade, and then the camera's.

use bytemuck::{Pod, Zeroable};
use glam::{Mat4, Vec4};
use matlane::{Error, MatrixLayout, MatrixTarget};
use wgpu::{
    Buffer, CompareFunction, PrimitiveTopology, RenderPass, TextureFormat, TextureViewDescriptor,
    TextureViewDimension,
};

use crate::Result;
use crate::frame::character::cube;
use crate::frame::scene::{ASPECT, SPLITS, SUN, Scene};
use crate::frame::{Buffers, CASCADES, DrawList, Rows, Upload, VIEWS};
use crate::gpu::{DEPTH, Gpu};

pub const WIDTH: u32 = 1280;
pub const HEIGHT: u32 = (WIDTH as f32 / ASPECT) as u32;
const SHADOW: u32 = 1536;
const COLOR: TextureFormat = TextureFormat::Rgba8UnormSrgb;
const ROWS: usize = size_of::<Rows>();

pub type Mapped<'a> = wgpu::WriteOnly<'a, [u8]>;

impl Upload for Mapped<'_> {
    fn target(&mut self, first: usize, count: usize) -> Result<MatrixTarget<'_>, Error> {
        MatrixTarget::interleaved_wgpu(
            self.slice(..),
            MatrixLayout::AffineRows,
            first * ROWS,
            ROWS,
            count,
        )
    }

    #[inline(always)]
    fn write(&mut self, index: usize, rows: Rows) {
        self.slice(index * ROWS..(index + 1) * ROWS).copy_from_slice(bytemuck::bytes_of(&rows));
    }
}

/// As the shaders have it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct View {
    matrix: Mat4,
    least_depth: f32,
    joints: u32,
    padding: [u32; 2],
}

impl View {
    pub fn new(matrix: Mat4) -> Self {
        Self { matrix, least_depth: f32::MIN, ..Self::zeroed() }
    }
}

/// Has `frame` write into mapped buffers, and draws what it lists.
pub fn draw(
    gpu: &Gpu,
    scene: &Scene,
    frame: impl FnOnce(&mut Buffers<Mapped<'_>>) -> Result<[DrawList; VIEWS]>,
) -> Result<Vec<[u8; 4]>> {
    let palettes = gpu.mapped(scene.poses[0].scales.len() * ROWS);
    let instances = gpu.mapped(VIEWS * scene.objects.scales.len() * ROWS);
    let lists = frame(&mut Buffers {
        palettes: palettes.get_mapped_range_mut(..)?.slice(..),
        instances: instances.get_mapped_range_mut(..)?.slice(..),
    })?;
    palettes.unmap();
    instances.unmap();

    let (corners, vertices) =
        (Vec::from_iter(cube().map(|corner| corner.extend(1.0))), &scene.character.vertices);
    let meshes = Meshes {
        gpu,
        scene,
        cube: gpu.storage(&corners),
        character: gpu.storage(vertices),
        buffers: Buffers { palettes, instances },
    };
    let shadows = gpu.texture(DEPTH, [SHADOW, SHADOW, CASCADES as u32]);
    for cascade in 0..CASCADES {
        let layer = shadows.create_view(&TextureViewDescriptor {
            dimension: Some(TextureViewDimension::D2),
            base_array_layer: cascade as u32,
            array_layer_count: Some(1),
            ..Default::default()
        });
        gpu.pass(&layer, 1.0, None, |pass| {
            meshes.draw(pass, 1 + cascade, &lists[1 + cascade], None)
        });
    }

    let mut sun: Vec<Vec4> = bytemuck::cast_slice(&scene.view_projections[1..]).into();
    sun.extend([SPLITS.into(), SUN.normalize().extend(0.0)]);
    let (sun, shadows) = (gpu.storage(&sun), shadows.create_view(&Default::default()));
    let lighting =
        [(0, sun.as_entire_binding()), (1, wgpu::BindingResource::TextureView(&shadows))];
    let [depths, colors] = [DEPTH, COLOR].map(|format| gpu.texture(format, [WIDTH, HEIGHT, 1]));
    let [depth_view, color_view] =
        [&depths, &colors].map(|texture| texture.create_view(&Default::default()));
    gpu.pass(&depth_view, 1.0, Some(&color_view), |pass| {
        meshes.draw(pass, 0, &lists[0], Some(&lighting))
    });
    gpu.read(&colors)
}

struct Meshes<'a> {
    gpu: &'a Gpu,
    scene: &'a Scene,
    cube: Buffer,
    character: Buffer,
    buffers: Buffers<Buffer>,
}

impl Meshes<'_> {
    /// Without `lighting`, it draws only depths.
    fn draw(
        &self,
        pass: &mut RenderPass<'_>,
        view: usize,
        list: &DrawList,
        lighting: Option<&[(u32, wgpu::BindingResource<'_>)]>,
    ) {
        let Self { gpu, scene, .. } = *self;
        let mut seen = View {
            joints: scene.skeleton.joint_count() as u32,
            ..View::new(scene.view_projections[view])
        };
        if lighting.is_none() {
            seen.least_depth = 0.0;
        }
        let seen = gpu.storage(&[seen]);
        let mut draw = |shader: &str,
                        buffers: &[(u32, &Buffer)],
                        vertices: usize,
                        first: usize,
                        count: usize| {
            let pipeline = gpu.pipeline(
                shader,
                PrimitiveTopology::TriangleList,
                CompareFunction::Less,
                lighting.map(|_| COLOR),
            );
            let buffers = buffers
                .iter()
                .copied()
                .chain([(0, &seen)])
                .map(|(number, it)| (number, it.as_entire_binding()));
            pass.set_pipeline(&pipeline);
            pass.set_bind_group(0, &gpu.bind(&pipeline, 0, &Vec::from_iter(buffers)), &[]);
            if let Some(lighting) = lighting {
                pass.set_bind_group(1, &gpu.bind(&pipeline, 1, lighting), &[]);
            }
            pass.draw(0..vertices as u32, first as u32..(first + count) as u32);
        };

        let first = view * scene.objects.scales.len();
        draw(
            "object",
            &[(1, &self.cube), (3, &self.buffers.instances)],
            cube().count(),
            first,
            list.objects,
        );
        if !list.characters.is_empty() {
            let buffers = [
                (2, &self.character),
                (3, &self.buffers.palettes),
                (4, &gpu.storage(&list.characters)),
            ];
            draw("character", &buffers, scene.character.vertices.len(), 0, list.characters.len());
        }
    }
}
