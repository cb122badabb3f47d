//! The textures that a frame is drawn to, and the way back to the CPU.

use wgpu::BindingResource::TextureView;

use super::device::{Device, failure};
use super::pipelines::{DEPTH_FORMAT, LIGHT_FORMAT, Layouts, SCREEN_FORMAT};
use crate::Result;
use crate::grid::Raster;

pub(super) struct Target {
    pub size_px: [usize; 2],
    pub light: wgpu::TextureView,
    pub depth: wgpu::TextureView,
    pub screen: wgpu::TextureView,
    /// `light` and `depth`, for the second pass to read.
    pub drawn: wgpu::BindGroup,
    readback: wgpu::Buffer,
    row_bytes: usize,
}

impl Target {
    pub(super) fn new(gpu: &Device, layouts: &Layouts, size_px: [usize; 2]) -> Self {
        let [light, depth, screen] = [LIGHT_FORMAT, DEPTH_FORMAT, SCREEN_FORMAT]
            .map(|format| gpu.canvas(size_px, 1, format).create_view(&Default::default()));
        let row_bytes =
            (4 * size_px[0]).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT as usize);
        Self {
            size_px,
            drawn: gpu.group(&layouts.drawn, [TextureView(&light), TextureView(&depth)]),
            light,
            depth,
            screen,
            readback: gpu.empty_buffer(row_bytes * size_px[1], wgpu::BufferUsages::MAP_READ),
            row_bytes,
        }
    }

    pub(super) fn copy_out(&self, encoder: &mut wgpu::CommandEncoder) {
        let layout = wgpu::TexelCopyBufferLayout {
            bytes_per_row: Some(self.row_bytes as u32),
            ..Default::default()
        };
        let screen = self.screen.texture();
        encoder.copy_texture_to_buffer(
            screen.as_image_copy(),
            wgpu::TexelCopyBufferInfo { buffer: &self.readback, layout },
            screen.size(),
        );
    }

    /// Waits for the frame.
    pub(super) fn read(&self, gpu: &Device) -> Result<Raster<[u8; 4]>> {
        gpu.check()?;
        self.readback.map_async(wgpu::MapMode::Read, .., drop);
        gpu.device.poll(wgpu::PollType::wait_indefinitely()).map_err(|error| failure(&error))?;
        let bytes = self.readback.get_mapped_range(..).map_err(|error| failure(&error))?;
        let mut pixels = Vec::with_capacity(self.size_px[0] * self.size_px[1]);
        for row in bytes.chunks_exact(self.row_bytes) {
            pixels.extend_from_slice(&row.as_chunks::<4>().0[..self.size_px[0]]);
        }
        drop(bytes);
        self.readback.unmap();
        Ok(Raster::from_cells(self.size_px, pixels))
    }
}

/// Starts a pass that clears what it draws to.
pub(super) fn begin<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    colour: Option<&wgpu::TextureView>,
    depth: Option<&wgpu::TextureView>,
) -> wgpu::RenderPass<'a> {
    let colour = colour.map(|view| wgpu::RenderPassColorAttachment {
        view,
        depth_slice: None,
        resolve_target: None,
        ops: Default::default(),
    });
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: if colour.is_some() { std::slice::from_ref(&colour) } else { &[] },
        // Depth runs backward: 0 is the farthest.
        depth_stencil_attachment: depth.map(|view| wgpu::RenderPassDepthStencilAttachment {
            view,
            depth_ops: Some(Default::default()),
            stencil_ops: None,
        }),
        ..Default::default()
    })
}
