//! Thumbnails made on the window's own graphics device, so that they never travel to the CPU.

use eframe::egui_wgpu::RenderState;
use egui::TextureId;

use crate::Result;
use crate::eval::gpu::Gpu;
use crate::eval::{Evaluator, Land, home_frame};
use crate::view::thumbnail::{Painter, Shading};

#[derive(Clone)]
pub(super) struct GpuThumbnails {
    painter: Painter,
    window: RenderState,
}

/// A texture that the window can draw for as long as this lives.
pub(super) struct NativeTexture {
    pub id: TextureId,
    window: RenderState,
}

impl Drop for NativeTexture {
    fn drop(&mut self) {
        self.window.renderer.write().free_texture(&self.id);
    }
}

impl GpuThumbnails {
    /// Compiles shaders, which is slow.
    pub(super) fn new(window: RenderState) -> Result<Self> {
        let gpu =
            Gpu::from_parts(window.device.clone(), window.queue.clone(), window.adapter.get_info());
        Ok(Self { painter: Painter::new(gpu)?, window })
    }

    pub(super) fn evaluator(&self) -> &Evaluator {
        self.painter.evaluator()
    }

    /// The home frame of each land, or `None` for one that the CPU must draw.
    pub(super) fn paint(
        &self,
        lands: &[(Land, Shading)],
        samples: usize,
    ) -> Vec<Option<NativeTexture>> {
        let register = |texture: wgpu::Texture| {
            let view = texture.create_view(&Default::default());
            let id = self.window.renderer.write().register_native_texture(
                &self.window.device,
                &view,
                wgpu::FilterMode::Linear,
            );
            NativeTexture { id, window: self.window.clone() }
        };
        self.painter
            .paint(lands, &home_frame(samples))
            .into_iter()
            .map(|texture| texture.map(register))
            .collect()
    }
}
