//! The graphics device, and shorthands for what the renderer makes on it.

use std::ops::Deref;

use bytemuck::Pod;
use wgpu::util::DeviceExt;

use crate::eval::gpu::Gpu;
use crate::grid::Raster;
use crate::{Error, Result};

/// A device of the renderer's own.
pub(super) struct Device(Gpu);

impl Deref for Device {
    type Target = Gpu;

    fn deref(&self) -> &Gpu {
        &self.0
    }
}

impl Device {
    pub(super) fn request() -> Result<Self> {
        Gpu::request().map(Self).map_err(|cause| {
            Error::Gpu(format!(
                "cannot draw in 3D: {cause}. Install a Vulkan, Metal or DirectX 12 driver; on Debian, \
                 the package mesa-vulkan-drivers draws in software. The map and all exports work without one"
            ))
        })
    }

    pub(super) fn buffer<T: Pod>(&self, items: &[T], usage: wgpu::BufferUsages) -> wgpu::Buffer {
        self.device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: None,
            contents: bytemuck::cast_slice(items),
            usage,
        })
    }

    pub(super) fn empty_buffer(&self, bytes: usize, usage: wgpu::BufferUsages) -> wgpu::Buffer {
        let usage = usage | wgpu::BufferUsages::COPY_DST;
        self.0.buffer(bytes, usage)
    }

    /// A texture that shaders read, from its levels, largest first.
    pub(super) fn picture<T: Pod>(
        &self,
        levels: &[&Raster<T>],
        format: wgpu::TextureFormat,
    ) -> wgpu::TextureView {
        let descriptor = wgpu::TextureDescriptor {
            mip_level_count: levels.len() as u32,
            ..describe(levels[0].size(), 1, format, wgpu::TextureUsages::TEXTURE_BINDING)
        };
        let bytes = levels
            .iter()
            .map(|level| bytemuck::cast_slice(level.cells()))
            .collect::<Vec<&[u8]>>()
            .concat();
        self.device
            .create_texture_with_data(&self.queue, &descriptor, Default::default(), &bytes)
            .create_view(&Default::default())
    }

    /// A texture that passes draw to.
    pub(super) fn canvas(
        &self,
        size: [usize; 2],
        layers: u32,
        format: wgpu::TextureFormat,
    ) -> wgpu::Texture {
        let usage = wgpu::TextureUsages::RENDER_ATTACHMENT
            | wgpu::TextureUsages::TEXTURE_BINDING
            | wgpu::TextureUsages::COPY_SRC;
        self.device.create_texture(&describe(size, layers, format, usage))
    }
}

pub(super) fn failure(cause: &dyn std::fmt::Display) -> Error {
    Error::Gpu(format!(
        "the graphics driver failed. Try a smaller picture, or update the driver. ({cause})"
    ))
}

fn describe(
    [width, height]: [usize; 2],
    layers: u32,
    format: wgpu::TextureFormat,
    usage: wgpu::TextureUsages,
) -> wgpu::TextureDescriptor<'static> {
    wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d {
            width: width as u32,
            height: height as u32,
            depth_or_array_layers: layers,
        },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
    }
}
