//! Thumbnails evaluated and shaded on the GPU, into textures that never visit the CPU.

use super::shade::{RING_STEPS, SHADOW_STEPS, Shading, step_samples};
use crate::Result;
use crate::eval::gpu::{Gpu, Interpreter};
use crate::eval::{Evaluator, HEADROOM, Land};
use crate::grid::Window;
use crate::layers::splat::{BEACH, SNOW, colour};
use crate::view::lighting::{SKYLIGHT, SUN, SUNLIGHT, exaggeration};
use crate::view::map::water::SEA;

const GROUP_SIDE: usize = 8;

/// An evaluator and a shading pipeline on one device. Cloning is cheap.
#[derive(Clone)]
pub(crate) struct Painter {
    evaluator: Evaluator,
    pipeline: wgpu::ComputePipeline,
}

impl Painter {
    /// Compiles both shaders, which is slow: call it off the UI thread.
    pub(crate) fn new(gpu: Gpu) -> Result<Self> {
        let colours = [
            ("SUN", SUN),
            ("SUNLIGHT", SUNLIGHT),
            ("SKYLIGHT", SKYLIGHT),
            ("SHALLOWS", SEA.shallow),
            ("DEEPS", SEA.deep),
            ("BEACH", colour(BEACH)),
            ("SNOW", colour(SNOW)),
        ];
        let mut source: String = colours
            .map(|(name, vector)| (name, vector.to_array()))
            .map(|(name, [a, b, c])| format!("const {name} = vec3f({a:?}, {b:?}, {c:?});\n"))
            .concat();
        source += &format!("const HEADROOM = {HEADROOM:?};\nconst GROUP_SIDE = {GROUP_SIDE};\n");
        source += &format!(
            "const SHADOW_STEPS = array({});\n",
            SHADOW_STEPS.map(|steps| steps.to_string()).join(", ")
        );
        source += &format!(
            "const RING_STEPS = array({});\n",
            RING_STEPS.map(|[dx, dy]| format!("vec2i({dx}, {dy})")).join(", ")
        );
        source +=
            &format!("const CLEAR_M = {:?};\nconst DEEP_M = {:?};\n", SEA.clear_m, SEA.deep_m);
        source += include_str!("../../../shaders/thumbnail.wgsl");
        Ok(Self {
            pipeline: gpu.compute_pipeline("thumbnail shading", &source)?,
            evaluator: Evaluator::on_gpu(gpu),
        })
    }

    /// The evaluator on this device, for breeding; it holds the notice if the device is lost.
    pub(crate) fn evaluator(&self) -> &Evaluator {
        &self.evaluator
    }

    /// An `Rgba8Unorm` texture of sRGB values for each land, or `None` for one that the CPU must draw.
    pub(crate) fn paint(
        &self,
        lands: &[(Land, Shading)],
        window: &Window,
    ) -> Vec<Option<wgpu::Texture>> {
        self.evaluator
            .with_gpu(|interpreter| self.paint_with(interpreter, lands, window))
            .unwrap_or_else(|| vec![None; lands.len()])
    }

    fn paint_with(
        &self,
        interpreter: &Interpreter,
        lands: &[(Land, Shading)],
        window: &Window,
    ) -> Result<Vec<Option<wgpu::Texture>>> {
        let gpu = &interpreter.gpu;
        let resident =
            interpreter.keep(&lands.iter().map(|(land, _)| (land, *window)).collect::<Vec<_>>())?;
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        let mut pass = encoder.begin_compute_pass(&Default::default());
        let mut shade = |(land, shading): &(Land, Shading), offset: usize| {
            let texture = new_texture(gpu, window.size());
            let settings =
                gpu.upload(&settings(land, shading, window, offset), wgpu::BufferUsages::UNIFORM);
            let view = texture.create_view(&Default::default());
            let resources = [
                settings.as_entire_binding(),
                resident.heap.as_entire_binding(),
                wgpu::BindingResource::TextureView(&view),
            ];
            gpu.dispatch(
                &mut pass,
                &self.pipeline,
                &resources,
                window.size().map(|samples| samples.div_ceil(GROUP_SIDE) as u32),
            );
            texture
        };
        let textures = lands
            .iter()
            .zip(&resident.offsets)
            .map(|(land, offset)| Some(shade(land, (*offset)?)))
            .collect();
        drop(pass);
        gpu.queue.submit([encoder.finish()]);
        gpu.check().map(|()| textures)
    }
}

fn new_texture(gpu: &Gpu, [width, height]: [usize; 2]) -> wgpu::Texture {
    use wgpu::TextureUsages as Usage;
    gpu.device.create_texture(&wgpu::TextureDescriptor {
        label: Some("thumbnail"),
        size: wgpu::Extent3d {
            width: width as u32,
            height: height as u32,
            depth_or_array_layers: 1,
        },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Rgba8Unorm,
        usage: Usage::STORAGE_BINDING | Usage::TEXTURE_BINDING | Usage::COPY_SRC,
        view_formats: &[],
    })
}

/// The words of the shader's `Settings`.
fn settings(land: &Land, shading: &Shading, window: &Window, offset: usize) -> Vec<u32> {
    let spacing_m = shading.frame_m * window.spacing() as f32;
    let (look, palette) = (&shading.look, shading.palette(spacing_m));
    let [middle, scale] = land.middle_and_scale();
    let colours = look
        .ground
        .into_iter()
        .chain([look.rock, look.foliage])
        .flat_map(|srgb| colour(srgb).extend(0.0).to_array());
    let beds = palette
        .beds
        .map(|(count, _)| count)
        .into_iter()
        .chain(palette.beds.map(|(_, weight)| weight));
    let numbers = [
        look.bare_slope,
        look.snow_line,
        look.strata,
        look.tree_cover,
        palette.softness,
        shading.sea_level.unwrap_or(-1.0),
        shading.relief_m,
        spacing_m,
        exaggeration(spacing_m),
        middle,
        scale,
    ];
    let floats = colours.chain(beds).chain(numbers).map(f32::to_bits);
    floats.chain([offset as u32, step_samples(window.size()) as u32, 0, 0, 0]).collect()
}
