//! Progress reports and cancellation for long work.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use crate::{Error, Result};

/// A handle shared by long work, which reports to it, and a watcher, who may cancel it.
#[derive(Clone, Debug)]
pub struct Progress {
    shared: Arc<Shared>,
    /// The stretch of the whole job that this handle's 0 to 1 covers.
    span: [f32; 2],
}

#[derive(Debug, Default)]
struct Shared {
    cancelled: AtomicBool,
    fraction_bits: AtomicU32,
    stage: Mutex<String>,
}

impl Default for Progress {
    fn default() -> Self {
        Self { shared: Arc::default(), span: [0.0, 1.0] }
    }
}

impl Progress {
    /// A handle at zero.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks the work to stop; it returns [`Error::Cancelled`] at its next check.
    pub fn cancel(&self) {
        self.shared.cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.shared.cancelled.load(Ordering::Relaxed)
    }

    /// How much of the whole job is done, from 0 to 1. It never falls.
    pub fn fraction(&self) -> f32 {
        f32::from_bits(self.shared.fraction_bits.load(Ordering::Relaxed))
    }

    /// What is being done now, in a few words.
    pub fn stage(&self) -> String {
        self.shared.stage.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Fails once cancelled.
    pub(crate) fn check(&self) -> Result<()> {
        if self.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// Records how much of this handle's part is done, and fails once cancelled.
    pub(crate) fn report(&self, fraction: f32) -> Result<()> {
        // Non-negative floats order as their bits do.
        let bits = self.of_whole(fraction).max(0.0).to_bits();
        self.shared.fraction_bits.fetch_max(bits, Ordering::Relaxed);
        self.check()
    }

    /// Names the current stage, and fails once cancelled.
    pub(crate) fn begin(&self, stage: &str) -> Result<()> {
        if self.span[0] < self.span[1] {
            stage.clone_into(&mut self.shared.stage.lock().unwrap_or_else(PoisonError::into_inner));
        }
        self.check()
    }

    /// A handle for the step that takes this one from `from` to `to`. One of no length names no stages.
    pub(crate) fn part(&self, from: f32, to: f32) -> Self {
        Self { shared: self.shared.clone(), span: [self.of_whole(from), self.of_whole(to)] }
    }

    fn of_whole(&self, fraction: f32) -> f32 {
        self.span[0] + fraction.clamp(0.0, 1.0) * (self.span[1] - self.span[0])
    }
}
