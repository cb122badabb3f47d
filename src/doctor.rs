//! What this machine has and how fast it is, as text for a bug report.

use std::time::Instant;

use crate::breed::{Breeder, Steering};
use crate::eval::gpu::{Gpu, Interpreter};
use crate::eval::{Device, Evaluator};
use crate::view::thumbnail;
use crate::world::Ecotope;
use crate::{Progress, Result};

/// Hands `report` each line of the report as soon as it is known. It takes some seconds, and names no user or path.
pub fn examine(mut report: impl FnMut(String) -> Result<()>) -> Result<()> {
    use std::env::consts::{ARCH, OS};
    report(format!("Landrace {} on {OS}, {ARCH}", env!("CARGO_PKG_VERSION")))?;
    report(format!("CPU: {} threads", rayon::current_num_threads()))?;
    let breed =
        |evaluator: Evaluator| timed(|| Breeder::new(evaluator).first(&Steering::default(), 0));
    let (gallery, time) = breed(Evaluator::default());
    report(format!("  a first generation: {time}"))?;
    let ecotope = Ecotope::of_thumbnail(&gallery.programmes()[0]);
    let (picture, time) = timed(|| thumbnail::finished(&ecotope, 0, 257, &Progress::new()));
    report(format!("  a finished thumbnail: {}", picture.map(|_| time)?))?;

    let adapters = Gpu::adapters();
    report(format!("Graphics adapters: {}", adapters.len()))?;
    for adapter in &adapters {
        let wgpu::AdapterInfo { name, backend, device_type, driver, driver_info, .. } =
            adapter.get_info();
        let kind = match device_type {
            wgpu::DeviceType::Cpu => "a software driver".into(),
            other => format!("{other:?}"),
        };
        report(
            format!("{name}: {backend:?}, {kind}, driver {driver} {driver_info}").trim_end().into(),
        )?;
        let (started, time) = timed(|| Gpu::open(adapter).and_then(Interpreter::new));
        let interpreter = match started {
            Ok(interpreter) => interpreter,
            Err(error) => {
                report(format!("  FAILED: {error}"))?;
                continue;
            }
        };
        report(format!("  starting and compiling: {time}"))?;
        match timed(|| interpreter.check_against_cpu()) {
            (Err(error), _) => report(format!("  check against the CPU: FAILED: {error}"))?,
            (Ok(gap), time) => {
                report(format!(
                    "  check against the CPU: passed in {time}, within {gap:.1e} of the range"
                ))?;
                if interpreter.gpu.suits_gallery() {
                    report(format!(
                        "  a first generation: {}",
                        breed(Evaluator::on_gpu(interpreter.gpu)).1
                    ))?;
                }
            }
        }
    }
    let device = if Evaluator::for_gallery(Device::Auto).uses_gpu() { "GPU" } else { "CPU" };
    report(format!("`--device auto` breeds on the {device}"))
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, String) {
    let started = Instant::now();
    (work(), format!("{} ms", started.elapsed().as_millis()))
}
