//! Thumbnails evaluated and shaded on the GPU.

use super::shade::{RING_STEPS, SHADOW_STEPS, Shading, step_samples};
use crate::Result;
use crate::eval::gpu::Interpreter;
use crate::eval::{Evaluator, HEADROOM, Land};
use crate::grid::{Raster, Window};
use crate::layers::splat::{BEACH, SNOW, colour};
use crate::view::lighting::{SKYLIGHT, SUN, SUNLIGHT, exaggeration};
use crate::view::map::water::SEA;

const GROUP_SIDE: usize = 8;

/// An evaluator and a shading pipeline on one device. Cloning is cheap.
#[derive(Clone)]
pub(crate) struct GpuPainter {
    evaluator: Evaluator,
    pipeline: wgpu::ComputePipeline,
}

impl GpuPainter {
    /// `None` if `evaluator` has no GPU, or loses it. Compiling the shader is slow: call it off the UI thread.
    pub(crate) fn on(evaluator: &Evaluator) -> Option<Self> {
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
        let pipeline =
            evaluator.with_gpu(|ready| ready.gpu.compute_pipeline("thumbnail shading", &source))?;
        Some(Self { pipeline, evaluator: evaluator.clone() })
    }

    /// The evaluator on this device, for breeding; it holds the notice if the device is lost.
    pub(crate) fn evaluator(&self) -> &Evaluator {
        &self.evaluator
    }

    /// A picture in sRGB of each land, or `None` for one that the CPU must draw.
    pub(crate) fn paint(
        &self,
        lands: &[(Land, Shading)],
        window: &Window,
    ) -> Vec<Option<Raster<[u8; 4]>>> {
        self.evaluator
            .with_gpu(|interpreter| self.paint_with(interpreter, lands, window))
            .unwrap_or_else(|| vec![None; lands.len()])
    }

    fn paint_with(
        &self,
        interpreter: &Interpreter,
        lands: &[(Land, Shading)],
        window: &Window,
    ) -> Result<Vec<Option<Raster<[u8; 4]>>>> {
        use wgpu::BufferUsages as Usage;
        let (gpu, bytes) = (&interpreter.gpu, 4 * window.size().iter().product::<usize>());
        let resident =
            interpreter.keep(&lands.iter().map(|(land, _)| (land, *window)).collect::<Vec<_>>())?;
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        let mut pass = encoder.begin_compute_pass(&Default::default());
        let mut shade = |(land, shading): &(Land, Shading), offset: usize| {
            let picture = gpu.buffer(bytes, Usage::STORAGE | Usage::COPY_SRC);
            let settings = gpu.upload(&settings(land, shading, window, offset), Usage::UNIFORM);
            let resources =
                [&settings, &resident.heap, &picture].map(wgpu::Buffer::as_entire_binding);
            gpu.dispatch(
                &mut pass,
                &self.pipeline,
                &resources,
                window.size().map(|samples| samples.div_ceil(GROUP_SIDE) as u32),
            );
            picture
        };
        let pictures: Vec<Option<wgpu::Buffer>> = lands
            .iter()
            .zip(&resident.offsets)
            .map(|(land, offset)| Some(shade(land, (*offset)?)))
            .collect();
        drop(pass);
        let readable = gpu.buffer(bytes * lands.len().max(1), Usage::MAP_READ | Usage::COPY_DST);
        for (index, picture) in pictures.iter().enumerate() {
            picture.iter().for_each(|picture| {
                encoder.copy_buffer_to_buffer(
                    picture,
                    0,
                    &readable,
                    (index * bytes) as u64,
                    bytes as u64,
                )
            });
        }
        gpu.queue.submit([encoder.finish()]);
        let pixels = gpu.download::<[u8; 4]>(&readable)?;
        let read = |(picture, pixels): (Option<_>, &[[u8; 4]])| {
            picture.map(|_| Raster::from_cells(window.size(), pixels.into()))
        };
        Ok(pictures.into_iter().zip(pixels.chunks(bytes / 4)).map(read).collect())
    }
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
    let [width, height] = window.size();
    floats
        .chain([offset, step_samples(window.size()), width, height, 0].map(|word| word as u32))
        .collect()
}
