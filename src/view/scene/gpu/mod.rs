//! Draws a scene with wgpu: shadow maps, then everything solid, then air and water over it.

mod buffers;
mod culling;
mod device;
mod flora;
mod pipelines;
mod record;
mod shaders;
mod shadows;
mod target;
mod textures;
mod uniforms;

use std::sync::Arc;
use std::time::{Duration, Instant};

use wgpu::BindingResource::{Sampler, TextureView};

pub(super) use buffers::{BlockBuffers, PropBuffers};
pub(super) use pipelines::DrawMode;
pub(crate) use uniforms::Lighting;

use super::cache::SceneCache;
use super::camera::{Camera, Lens};
use crate::Result;
use crate::grid::Raster;
use crate::view::sight::Sight;
use buffers::{DynamicBuffer, Grid};
use culling::{Lists, plant_steps_px};
use device::Device;
use flora::Flora;
use pipelines::{DEPTH_FORMAT, Layouts, Pipelines};
use record::{DrawResources, Recorder};
use shadows::{CASCADES, Cascade};
use target::Target;
use uniforms::{DrawUniforms, FrameUniforms};

/// One picture to draw.
#[derive(Clone, Copy)]
pub(super) struct Frame<'a> {
    pub camera: Camera,
    pub lens: Lens,
    pub lighting: Lighting,
    pub mode: DrawMode,
    /// Which of the passes that will be averaged this is.
    pub pass: usize,
    /// Whether to redraw at most one shadow map, so as to answer sooner.
    pub hurried: bool,
    pub sight: Option<&'a Arc<Sight>>,
}

/// What a frame took, shadow passes included.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct FrameStats {
    pub triangles: usize,
    pub draw_calls: usize,
    /// The plants sent to the camera's pass.
    pub plants: usize,
    /// Culling and recording, up to the hand-over to the driver.
    pub cpu_time: Duration,
    /// Whether a hurried frame left some shadow maps for later.
    pub shadows_pending: bool,
}

/// A device with everything that it needs to draw scenes. A cache's buffers belong to the first renderer that draws it.
pub(super) struct Renderer {
    gpu: Device,
    layouts: Layouts,
    pipelines: Pipelines,
    grid: Grid,
    samplers: [wgpu::Sampler; 3],
    /// Soft noise, stone noise and sprays.
    painted: [wgpu::TextureView; 3],
    sprays: Raster<[u8; 4]>,
    flora: Option<Flora>,
    shadow_maps: wgpu::Texture,
    /// Bound in place of the shadow maps while they are drawn.
    no_shadows: wgpu::TextureView,
    cascades: Option<[Cascade; CASCADES]>,
    sight: (Option<Arc<Sight>>, wgpu::TextureView),
    target: Option<Target>,
    frames: DynamicBuffer,
    draws: DynamicBuffer,
    instances: DynamicBuffer,
}

impl Renderer {
    pub(super) fn new() -> Result<Self> {
        let gpu = Device::request()?;
        let sampler = |address_mode, compare| {
            gpu.device.create_sampler(&wgpu::SamplerDescriptor {
                address_mode_u: address_mode,
                address_mode_v: address_mode,
                mag_filter: wgpu::FilterMode::Linear,
                min_filter: wgpu::FilterMode::Linear,
                mipmap_filter: if address_mode == wgpu::AddressMode::Repeat {
                    wgpu::MipmapFilterMode::Linear
                } else {
                    wgpu::MipmapFilterMode::Nearest
                },
                compare,
                ..Default::default()
            })
        };
        let sprays = textures::sprays();
        Ok(Self {
            layouts: Layouts::new(&gpu),
            pipelines: Pipelines::default(),
            grid: Grid::new(&gpu),
            samplers: [
                sampler(wgpu::AddressMode::ClampToEdge, Some(wgpu::CompareFunction::GreaterEqual)),
                sampler(wgpu::AddressMode::Repeat, None),
                sampler(wgpu::AddressMode::ClampToEdge, None),
            ],
            painted: [
                textures::upload(&gpu, textures::soft_noise(), 8, 1.0),
                textures::upload(&gpu, textures::stone_noise(), 8, 1.0),
                textures::upload(&gpu, sprays.clone(), 4, 1.12),
            ],
            sprays,
            flora: None,
            shadow_maps: gpu.canvas([shadows::SIDE_PX; 2], CASCADES as u32, DEPTH_FORMAT),
            no_shadows: gpu
                .canvas([1, 1], CASCADES as u32, DEPTH_FORMAT)
                .create_view(&Default::default()),
            cascades: None,
            sight: (
                None,
                gpu.picture(&[&Raster::filled([1, 1], 0u8)], wgpu::TextureFormat::R8Unorm),
            ),
            target: None,
            frames: DynamicBuffer::new(&gpu, wgpu::BufferUsages::UNIFORM),
            draws: DynamicBuffer::new(&gpu, wgpu::BufferUsages::UNIFORM),
            instances: DynamicBuffer::new(&gpu, wgpu::BufferUsages::VERTEX),
            gpu,
        })
    }

    pub(super) fn adapter_name(&self) -> &str {
        &self.gpu.info.name
    }

    pub(super) fn is_software(&self) -> bool {
        self.gpu.is_software()
    }

    /// Call before drawing a different scene.
    pub(super) fn forget_shadows(&mut self) {
        self.cascades = None;
    }

    /// Draws a frame and waits for it.
    pub(super) fn draw(
        &mut self,
        cache: &SceneCache,
        frame: &Frame,
    ) -> Result<(Raster<[u8; 4]>, FrameStats)> {
        let started = Instant::now();
        let (species, season) = (cache.ground.species(), cache.ground.season());
        let flora =
            self.flora.take().filter(|flora| flora.species == species && flora.season == season);
        let flora = flora.unwrap_or_else(|| Flora::new(&self.gpu, species, season, &self.sprays));
        let target = self.target.take().filter(|target| target.size_px == frame.lens.size_px);
        let target =
            target.unwrap_or_else(|| Target::new(&self.gpu, &self.layouts, frame.lens.size_px));
        if let Some(sight) = frame
            .sight
            .filter(|sight| self.sight.0.as_ref().is_none_or(|shown| !Arc::ptr_eq(shown, sight)))
        {
            self.sight = (
                Some(sight.clone()),
                self.gpu.picture(
                    &[&sight.visible.map(|seen| 255 * seen)],
                    wgpu::TextureFormat::R8Unorm,
                ),
            );
        }
        let (commands, mut stats) = self.record(cache, frame, &flora, &target);
        stats.cpu_time = started.elapsed();
        self.gpu.queue.submit([commands]);
        let picture = target.read(&self.gpu)?;
        (self.flora, self.target) = (Some(flora), Some(target));
        Ok((picture, stats))
    }

    /// The cascades to shade with, which of them must be drawn first, and whether more are due.
    fn plan_shadows(
        &mut self,
        cache: &SceneCache,
        frame: &Frame,
    ) -> ([Cascade; CASCADES], Vec<usize>, bool) {
        let camera = &frame.camera;
        let ground_m = cache.terrain.top_at(camera.place()).unwrap_or(0.0);
        let is_small =
            frame.mode == DrawMode::Draft || frame.lens.focal_px < shadows::SIDE_PX as f32 / 5.0;
        let clearance_m = camera.eye.y as f32 - ground_m * camera.vertical_scale;
        let wanted = Cascade::wanted(
            camera,
            clearance_m,
            &frame.lighting,
            if is_small { 0.5 } else { 1.0 },
            cache.revision,
        );
        let mut due: Vec<_> = (0..CASCADES).collect();
        let (mut cascades, mut pending) = (wanted, false);
        if let Some(kept) = self.cascades.filter(|kept| !kept[0].contradicts(&wanted[0])) {
            let staleness = |index: &usize| kept[*index].staleness(&wanted[*index]);
            due.retain(|index| staleness(index) >= 1.0);
            due.sort_by(|a, b| staleness(b).total_cmp(&staleness(a)));
            pending = frame.hurried && due.len() > 1;
            due.truncate(if pending { 1 } else { CASCADES });
            cascades =
                std::array::from_fn(
                    |index| if due.contains(&index) { wanted[index] } else { kept[index] },
                );
        }
        self.cascades = Some(cascades);
        (cascades, due, pending)
    }

    fn record(
        &mut self,
        cache: &SceneCache,
        frame: &Frame,
        flora: &Flora,
        target: &Target,
    ) -> (wgpu::CommandBuffer, FrameStats) {
        let (cascades, due, shadows_pending) = self.plan_shadows(cache, frame);
        let shadow_views =
            due.iter().map(|&index| (cascades[index].frustum(&frame.camera), DrawMode::Shadow));
        let views: Vec<_> =
            shadow_views.chain([(frame.camera.frustum(&frame.lens), frame.mode)]).collect();
        let mut lists = Lists::new(cache, &frame.camera);
        let calls: Vec<_> = views
            .iter()
            .map(|(frustum, mode)| lists.cull(cache, &frame.camera, frustum, *mode))
            .collect();
        let uniforms: Vec<_> = (views.iter())
            .map(|(frustum, mode)| {
                let [cull_px, mesh_px, _] = plant_steps_px(*mode);
                FrameUniforms::new(frame, &cache.ground, &cascades, frustum, [cull_px, mesh_px])
            })
            .collect();
        self.frames.fill(&self.gpu, &uniforms);
        self.draws.fill(&self.gpu, &lists.draws);
        self.instances.fill(&self.gpu, &lists.instances);

        let casting = self.frame_group(&self.no_shadows, flora);
        let shading = self.frame_group(&self.shadow_maps.create_view(&Default::default()), flora);
        let draws = self.gpu.group(&self.layouts.draw, [self.draws.one::<DrawUniforms>()]);
        let resources = DrawResources {
            gpu: &self.gpu,
            layouts: &self.layouts,
            grid: &self.grid,
            flora,
            draws: &draws,
            instances: &self.instances.buffer,
        };
        let offset = |view: usize| [(view * size_of::<FrameUniforms>()) as u32];
        let (pipelines, mut stats) =
            (&mut self.pipelines, FrameStats { shadows_pending, ..Default::default() });
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        for (view, &layer) in due.iter().enumerate() {
            let map = self.shadow_maps.create_view(&wgpu::TextureViewDescriptor {
                dimension: Some(wgpu::TextureViewDimension::D2),
                base_array_layer: layer as u32,
                array_layer_count: Some(1),
                ..Default::default()
            });
            let mut pass = target::begin(&mut encoder, None, Some(&map));
            let side_px = cascades[layer].share * shadows::SIDE_PX as f32;
            pass.set_viewport(0.0, 0.0, side_px, side_px, 0.0, 1.0);
            pass.set_bind_group(0, &casting, &offset(view));
            Recorder {
                pass,
                resources,
                pipelines,
                stats: &mut stats,
                mode: DrawMode::Shadow,
                kind: None,
            }
            .solids(&calls[view]);
        }
        let (view, mode) = (due.len(), frame.mode);
        let mut pass = target::begin(&mut encoder, Some(&target.light), Some(&target.depth));
        pass.set_bind_group(0, &shading, &offset(view));
        Recorder { pass, resources, pipelines, stats: &mut stats, mode, kind: None }
            .solids(&calls[view]);
        let mut pass = target::begin(&mut encoder, Some(&target.screen), None);
        pass.set_bind_group(0, &shading, &offset(view));
        Recorder { pass, resources, pipelines, stats: &mut stats, mode, kind: None }
            .air_and_water(&calls[view], &target.drawn);
        target.copy_out(&mut encoder);
        (encoder.finish(), stats)
    }

    fn frame_group(&self, shadow_maps: &wgpu::TextureView, flora: &Flora) -> wgpu::BindGroup {
        let pictures =
            self.painted.iter().chain([&flora.impostors, &self.sight.1]).map(TextureView);
        let resources = [self.frames.one::<FrameUniforms>(), TextureView(shadow_maps)]
            .into_iter()
            .chain(self.samplers.iter().map(Sampler));
        self.gpu.group(&self.layouts.frame, resources.chain(pictures))
    }
}
