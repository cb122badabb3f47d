//! The graphics device, and shorthands for what the renderer makes on it.

use std::sync::{Arc, OnceLock};

use bytemuck::Pod;
use wgpu::util::DeviceExt;

use crate::grid::Raster;
use crate::{Error, Result};

/// A device of the renderer's own.
pub(super) struct Device {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub name: String,
    /// Whether the CPU does the drawing.
    pub is_software: bool,
    /// The first thing that went wrong.
    fault: Arc<OnceLock<String>>,
}

impl Device {
    pub(super) fn request() -> Result<Self> {
        let missing = |cause: &dyn std::fmt::Display| {
            Error::Gpu(format!(
                "3D needs a graphics adapter, and none is usable. Install a Vulkan, Metal or DirectX 12 driver; on Debian, \
                 the package mesa-vulkan-drivers draws in software. The map and all exports work without one. ({cause})"
            ))
        };
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor {
            backends: wgpu::Backends::PRIMARY.with_env(),
            ..wgpu::InstanceDescriptor::new_without_display_handle()
        });
        let options = wgpu::RequestAdapterOptions {
            power_preference: wgpu::PowerPreference::HighPerformance,
            ..Default::default()
        };
        let adapter = pollster::block_on(instance.request_adapter(&options))
            .map_err(|error| missing(&error))?;
        let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))
            .map_err(|error| missing(&error))?;
        let fault = Arc::<OnceLock<String>>::default();
        let (on_error, on_loss) = (fault.clone(), fault.clone());
        device.on_uncaptured_error(Arc::new(move |error| drop(on_error.set(error.to_string()))));
        device.set_device_lost_callback(move |_, message| drop(on_loss.set(message)));
        let info = adapter.get_info();
        Ok(Self {
            device,
            queue,
            is_software: info.device_type == wgpu::DeviceType::Cpu,
            name: info.name,
            fault,
        })
    }

    /// Fails once the device has.
    pub(super) fn check(&self) -> Result<()> {
        self.fault.get().map_or(Ok(()), |fault| Err(failure(fault)))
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
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: bytes as u64,
            usage,
            mapped_at_creation: false,
        })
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

    /// A group with the resources at bindings 0, 1 and so on.
    pub(super) fn group<'a>(
        &self,
        layout: &wgpu::BindGroupLayout,
        resources: impl IntoIterator<Item = wgpu::BindingResource<'a>>,
    ) -> wgpu::BindGroup {
        let entries: Vec<_> = (0..)
            .zip(resources)
            .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource })
            .collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout,
            entries: &entries,
        })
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
