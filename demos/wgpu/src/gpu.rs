//! A device with no window, and the few things that every pass asks of it.

use wgpu::util::{BufferInitDescriptor, DeviceExt};
use wgpu::*;

use crate::Result;

pub const DEPTH: TextureFormat = TextureFormat::Depth32Float;

pub struct Gpu {
    pub name: String,
    pub device: Device,
    queue: Queue,
    shaders: ShaderModule,
}

impl Gpu {
    pub fn new() -> Result<Self> {
        let instance = Instance::new(InstanceDescriptor::new_without_display_handle_from_env());
        let adapter =
            pollster::block_on(instance.request_adapter(&Default::default())).map_err(|error| {
                format!("{error}. On Debian, mesa-vulkan-drivers and libvulkan1 draw without a GPU")
            })?;
        let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
        let shaders = device.create_shader_module(include_wgsl!("shaders.wgsl"));
        Ok(Self { name: adapter.get_info().name, device, queue, shaders })
    }

    /// A buffer for the shaders to read.
    pub fn storage(&self, items: &[impl bytemuck::Pod]) -> Buffer {
        let contents = bytemuck::cast_slice(items);
        self.device.create_buffer_init(&BufferInitDescriptor {
            label: None,
            contents,
            usage: BufferUsages::STORAGE,
        })
    }

    /// The same, mapped for writing.
    pub fn mapped(&self, bytes: usize) -> Buffer {
        self.device.create_buffer(&BufferDescriptor {
            label: None,
            size: bytes as u64,
            usage: BufferUsages::STORAGE,
            mapped_at_creation: true,
        })
    }

    pub fn texture(&self, format: TextureFormat, [width, height, layers]: [u32; 3]) -> Texture {
        self.device.create_texture(&TextureDescriptor {
            label: None,
            size: Extent3d { width, height, depth_or_array_layers: layers },
            mip_level_count: 1,
            sample_count: 1,
            dimension: TextureDimension::D2,
            format,
            usage: TextureUsages::RENDER_ATTACHMENT
                | TextureUsages::TEXTURE_BINDING
                | TextureUsages::COPY_SRC,
            view_formats: &[],
            texture_binding_view_dimension: None,
        })
    }

    /// It writes depth, and with a `color` format it shades too.
    pub fn pipeline(
        &self,
        vertex: &str,
        topology: PrimitiveTopology,
        nearer: CompareFunction,
        color: Option<TextureFormat>,
    ) -> RenderPipeline {
        let (module, targets) = (&self.shaders, &[color.map(Into::into)]);
        self.device.create_render_pipeline(&RenderPipelineDescriptor {
            label: Some(vertex),
            layout: None,
            vertex: VertexState {
                module,
                entry_point: Some(vertex),
                compilation_options: Default::default(),
                buffers: &[],
            },
            primitive: PrimitiveState { topology, ..Default::default() },
            depth_stencil: Some(DepthStencilState {
                format: DEPTH,
                depth_write_enabled: Some(true),
                depth_compare: Some(nearer),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: Default::default(),
            fragment: color.map(|_| FragmentState {
                module,
                entry_point: Some("shade"),
                compilation_options: Default::default(),
                targets,
            }),
            multiview_mask: None,
            cache: None,
        })
    }

    /// Binds each resource to its number.
    pub fn bind(
        &self,
        pipeline: &RenderPipeline,
        group: u32,
        resources: &[(u32, BindingResource<'_>)],
    ) -> BindGroup {
        let entries = &Vec::from_iter(
            resources
                .iter()
                .cloned()
                .map(|(binding, resource)| BindGroupEntry { binding, resource }),
        );
        self.device.create_bind_group(&BindGroupDescriptor {
            label: None,
            layout: &pipeline.get_bind_group_layout(group),
            entries,
        })
    }

    /// Clears the depths to `farthest` and any colours to the sky's, and then draws.
    pub fn pass(
        &self,
        depths: &TextureView,
        farthest: f32,
        colors: Option<&TextureView>,
        draw: impl FnOnce(&mut RenderPass<'_>),
    ) {
        let sky = Operations {
            load: LoadOp::Clear(Color { r: 0.45, g: 0.62, b: 0.85, a: 1.0 }),
            store: StoreOp::Store,
        };
        let colors = colors.map(|view| {
            Some(RenderPassColorAttachment {
                view,
                depth_slice: None,
                resolve_target: None,
                ops: sky,
            })
        });
        let depth_ops = Some(Operations { load: LoadOp::Clear(farthest), store: StoreOp::Store });
        let mut encoder = self.device.create_command_encoder(&Default::default());
        draw(&mut encoder.begin_render_pass(&RenderPassDescriptor {
            color_attachments: colors.as_slice(),
            depth_stencil_attachment: Some(RenderPassDepthStencilAttachment {
                view: depths,
                depth_ops,
                stencil_ops: None,
            }),
            ..Default::default()
        }));
        self.queue.submit([encoder.finish()]);
    }

    /// The texels of a texture that has four bytes in each, and a multiple of 64 in a row.
    pub fn read(&self, texture: &Texture) -> Result<Vec<[u8; 4]>> {
        let (size, usage) = (
            u64::from(4 * texture.width() * texture.height()),
            BufferUsages::COPY_DST | BufferUsages::MAP_READ,
        );
        let buffer = &self.device.create_buffer(&BufferDescriptor {
            label: None,
            size,
            usage,
            mapped_at_creation: false,
        });
        let layout = TexelCopyBufferLayout {
            bytes_per_row: Some(4 * texture.width()),
            ..Default::default()
        };
        let mut encoder = self.device.create_command_encoder(&Default::default());
        encoder.copy_texture_to_buffer(
            texture.as_image_copy(),
            TexelCopyBufferInfo { buffer, layout },
            texture.size(),
        );
        self.queue.submit([encoder.finish()]);
        // A failure shows when the range is asked for.
        buffer.map_async(MapMode::Read, .., drop);
        self.device.poll(PollType::wait_indefinitely())?;
        Ok(buffer.get_mapped_range(..)?.as_chunks().0.into())
    }
}
