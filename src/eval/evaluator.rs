//! Choosing between the CPU and the GPU, and carrying on when the GPU fails.

use std::str::FromStr;
use std::sync::{Arc, Mutex, PoisonError};

use super::Land;
#[cfg(feature = "gpu")]
use super::gpu::{Gpu, Interpreter};
use crate::grid::{Raster, Window};
use crate::support::parallel::par_map;
use crate::support::suggest;
use crate::{Error, Result};

/// Where programmes are evaluated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Device {
    /// A hardware GPU for the gallery, and the CPU for everything else.
    #[default]
    Auto,
    /// The CPU, which gives the same bits on every machine.
    Cpu,
    /// Any graphics adapter, even a software one.
    Gpu,
}

impl FromStr for Device {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().to_lowercase().as_str() {
            "auto" => Ok(Self::Auto),
            "cpu" => Ok(Self::Cpu),
            "gpu" => Ok(Self::Gpu),
            _ => Err(Error::invalid(format!(
                "the device is auto, cpu or gpu.{}",
                suggest::did_you_mean(text, ["auto", "cpu", "gpu"])
            ))),
        }
    }
}

/// A device that is ready for work. Cloning is cheap, and the default is the CPU.
///
/// If there is no adapter, or it is lost, work goes on on the CPU and
/// [`take_notice`](Self::take_notice) says so once.
#[derive(Clone, Debug, Default)]
pub struct Evaluator {
    state: Arc<Mutex<State>>,
}

#[derive(Debug, Default)]
struct State {
    #[cfg(feature = "gpu")]
    interpreter: Option<Arc<Interpreter>>,
    notice: Option<String>,
}

impl Evaluator {
    /// For the gallery, where [`Device::Auto`] takes a hardware GPU if one agrees with the CPU in a quick check.
    pub fn for_gallery(device: Device) -> Self {
        let evaluator = Self::default();
        if device != Device::Cpu {
            evaluator.start_gpu(device);
        }
        evaluator
    }

    /// For files, where [`Device::Auto`] takes the CPU so that they are reproducible.
    pub fn for_export(device: Device) -> Self {
        Self::for_gallery(if device == Device::Auto { Device::Cpu } else { device })
    }

    /// Why work moved to the CPU, the first time this is called after it did.
    pub fn take_notice(&self) -> Option<String> {
        self.state().notice.take()
    }

    /// Bare values for many windows at once.
    pub(crate) fn raw(&self, requests: &[(&Land, Window)]) -> Vec<Raster> {
        let on_cpu = |(done, (land, window)): (Option<Raster>, &(&Land, Window))| {
            done.unwrap_or_else(|| {
                land.machine().fill(
                    window,
                    #[inline(always)]
                    |value| value,
                )
            })
        };
        par_map(self.raw_on_gpu(requests).into_iter().zip(requests), on_cpu)
    }

    fn state(&self) -> std::sync::MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(feature = "gpu")]
impl Evaluator {
    /// On a device that is already open.
    pub(crate) fn on_gpu(gpu: Gpu) -> Self {
        let evaluator = Self::default();
        evaluator.adopt(Interpreter::new(gpu));
        evaluator
    }

    /// Whether work is going to a graphics adapter.
    pub fn uses_gpu(&self) -> bool {
        self.state().interpreter.is_some()
    }

    /// Runs `work` on the GPU, or gives `None` if there is none or it fails.
    pub(crate) fn with_gpu<T>(&self, work: impl FnOnce(&Interpreter) -> Result<T>) -> Option<T> {
        let interpreter = self.state().interpreter.clone()?;
        let result = work(&interpreter);
        let mut state = self.state();
        if let Err(error) = &result
            && state.interpreter.take().is_some()
        {
            state.notice = Some(format!("{error}. Carrying on with the CPU"));
        }
        result.ok()
    }

    fn start_gpu(&self, device: Device) {
        if device == Device::Auto && !Gpu::may_be_hardware() {
            return;
        }
        match Gpu::request() {
            Ok(gpu) if device == Device::Auto && !gpu.suits_gallery() => {}
            Ok(gpu) if device == Device::Auto => self.adopt(
                Interpreter::new(gpu).and_then(|ready| ready.check_against_cpu().map(|_| ready)),
            ),
            gpu => self.adopt(gpu.and_then(Interpreter::new)),
        }
    }

    fn adopt(&self, interpreter: Result<Interpreter>) {
        match interpreter {
            Ok(interpreter) => self.state().interpreter = Some(Arc::new(interpreter)),
            Err(error) => self.state().notice = Some(format!("{error}. Using the CPU")),
        }
    }

    fn raw_on_gpu(&self, requests: &[(&Land, Window)]) -> Vec<Option<Raster>> {
        self.with_gpu(|interpreter| interpreter.read(requests))
            .unwrap_or_else(|| vec![None; requests.len()])
    }
}

#[cfg(not(feature = "gpu"))]
impl Evaluator {
    /// Whether work is going to a graphics adapter.
    pub fn uses_gpu(&self) -> bool {
        false
    }

    fn start_gpu(&self, device: Device) {
        if device == Device::Gpu {
            self.state().notice = Some("this build lacks the `gpu` feature. Using the CPU".into());
        }
    }

    fn raw_on_gpu(&self, requests: &[(&Land, Window)]) -> Vec<Option<Raster>> {
        vec![None; requests.len()]
    }
}
