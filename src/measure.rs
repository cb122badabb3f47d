//! Figures that only the crate's insides can give, for the benchmark. Not part of the library's promises.

use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use crate::breed::{Breeder, Steering};
use crate::eval::gpu::Gpu;
use crate::eval::{Evaluator, home_frame};
use crate::programme::Programme;
use crate::view::thumbnail::{GpuPainter, Shading};
use crate::world::Ecotope;
use crate::{Error, Result};

/// What one stretch of work asked of the GPU.
pub struct GpuWork {
    pub what: &'static str,
    pub time: Duration,
    pub pipelines: u64,
    pub dispatches: u64,
    pub bytes_up: u64,
    pub bytes_down: u64,
}

/// Breeds and shows galleries as the window does with a GPU. Gives the adapter's name, and each stretch of work.
pub fn gpu_galleries(thumbnail_samples: usize) -> Result<(String, Vec<GpuWork>)> {
    let gpu = Gpu::request()?;
    let mut stretches = Vec::new();
    let mut since = Instant::now();
    let mut note = |what: &'static str| {
        let _ = gpu.device.poll(wgpu::PollType::wait_indefinitely());
        let traffic = &gpu.traffic;
        let [pipelines, dispatches, bytes_up, bytes_down] =
            [&traffic.pipelines, &traffic.dispatches, &traffic.bytes_up, &traffic.bytes_down]
                .map(|total| total.swap(0, Ordering::Relaxed));
        stretches.push(GpuWork {
            what,
            time: since.elapsed(),
            pipelines,
            dispatches,
            bytes_up,
            bytes_down,
        });
        since = Instant::now();
    };

    let evaluator = Evaluator::on_gpu(gpu.clone());
    let painter = GpuPainter::on(&evaluator)
        .ok_or_else(|| Error::Gpu(evaluator.take_notice().unwrap_or_default()))?;
    let (mut breeder, steering) = (Breeder::new(painter.evaluator().clone()), Steering::default());
    let first = breeder.first(&steering, 0);
    note("Start-up and the first generation");
    let next = breeder.next(&first, &first.programmes()[..2], &steering, 0);
    note("Breeding and screening a generation");
    let dressed = |programme: &Programme| {
        let land = breeder.land(programme);
        let shading = Shading::of(&Ecotope::at_true_scale(programme, &land), &land);
        (land, shading)
    };
    painter.paint(
        &next.programmes().iter().map(dressed).collect::<Vec<_>>(),
        &home_frame(thumbnail_samples),
    );
    note("Showing its 12 thumbnails");
    gpu.check()?;
    Ok((
        format!("{}{}", gpu.info.name, if gpu.is_software() { ", a software driver" } else { "" }),
        stretches,
    ))
}

/// Prepares a grid of heights, and returns one step of routing and erosion on it.
pub fn erosion_step(heights_m: &crate::grid::Raster, cell_m: f64) -> impl Fn() -> Vec<f32> + use<> {
    crate::layers::erosion::benchmark_step(heights_m, cell_m)
}
