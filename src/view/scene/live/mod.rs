//! A view that follows a moving camera, drawn on a thread of its own so that the window never waits.

mod render_loop;

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use super::controller::{CameraMode, Motion};
use super::gpu::Lighting;
use super::ground::{Subject, Tuning};
use super::shot::Snapshot;
use crate::grid::Raster;
use crate::view::sight::Sight;
use crate::world::Point;

/// The fewest pixels that a moving view falls to.
pub(super) const MIN_MOVING_PIXELS: f32 = 90_000.0;

/// The state of the view's controls.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Settings {
    pub size_px: [usize; 2],
    pub mode: CameraMode,
    pub lighting: Lighting,
    pub vertical_scale: f32,
    pub tuning: Tuning,
    /// A place to find in the picture.
    pub marker: Option<Point>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            size_px: [1, 1],
            mode: CameraMode::default(),
            lighting: Lighting::default(),
            vertical_scale: 1.0,
            tuning: Tuning::default(),
            marker: None,
        }
    }
}

/// How the view is doing.
#[derive(Clone, Default)]
pub(crate) struct Status {
    /// Why there is no picture.
    pub failure: Option<String>,
    /// Whether land is still being made or the picture refined.
    pub busy: bool,
    /// Where the settings' marker is, as shares of the view's width and height.
    pub marker: Option<[f32; 2]>,
    /// The eye: metres east, south, and above the ground.
    pub eye: [f64; 3],
    /// The adapter's name, and what the last frame took.
    pub figures: String,
    /// What the last picture showed.
    pub snapshot: Option<Snapshot>,
}

/// What the window has asked for since the thread last looked.
#[derive(Default)]
struct Requests {
    settings: Settings,
    motion: Motion,
    sight: Option<Arc<Sight>>,
    subject: Option<Subject>,
    look_at: Option<Point>,
    /// A point of the view, as shares of its width and height.
    pick: Option<[f32; 2]>,
    reset: bool,
}

#[derive(Default)]
struct State {
    requests: Requests,
    /// Whether the window has been drawn since the last picture. A hidden view rests.
    shown: bool,
    closed: bool,
    picture: Option<Raster<[u8; 4]>>,
    picked: Option<Point>,
    status: Status,
}

#[derive(Default)]
struct Shared {
    state: Mutex<State>,
    shown: Condvar,
}

impl Shared {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits until the view is shown, and takes what was asked; `None` once it is closed.
    fn requests(&self) -> Option<Requests> {
        let mut state = self
            .shown
            .wait_while(self.state(), |state| !state.shown && !state.closed)
            .unwrap_or_else(PoisonError::into_inner);
        let Requests { settings, motion, ref sight, .. } = state.requests;
        let held = Motion {
            push: motion.push,
            hurry: motion.hurry,
            cruise_m_per_s: motion.cruise_m_per_s,
            ..Default::default()
        };
        let lasting =
            Requests { settings, motion: held, sight: sight.clone(), ..Default::default() };
        state.shown = false;
        (!state.closed).then(|| std::mem::replace(&mut state.requests, lasting))
    }
}

/// The window's end of the view. Its thread starts when it is first shown, and ends when this is dropped.
#[derive(Default)]
pub(crate) struct LiveView {
    shared: Arc<Shared>,
    thread: Option<std::thread::JoinHandle<()>>,
}

impl LiveView {
    /// The camera stays where it is if the new subject is a world of the same name and size.
    pub(crate) fn set_subject(&self, subject: Subject) {
        let mut state = self.shared.state();
        (state.requests.subject, state.status.busy) =
            (Some(subject), state.status.failure.is_none());
    }

    pub(crate) fn look_at(&self, at: Point) {
        self.shared.state().requests.look_at = Some(at);
    }

    /// Goes back to the view of the whole.
    pub(crate) fn reset(&self) {
        self.shared.state().requests.reset = true;
    }

    /// Asks for the ground under a point of the view, given as shares of its width and height.
    pub(crate) fn pick(&self, at: [f32; 2]) {
        self.shared.state().requests.pick = Some(at);
    }

    /// The answer to [`pick`](Self::pick), once.
    pub(crate) fn take_picked(&self) -> Option<Point> {
        self.shared.state().picked.take()
    }

    /// Call whenever the window is drawn. `wake` must make it be drawn again.
    pub(crate) fn show(
        &mut self,
        settings: Settings,
        motion: Motion,
        sight: Option<Arc<Sight>>,
        wake: impl Fn() + Send + 'static,
    ) -> (Option<Raster<[u8; 4]>>, Status) {
        self.thread.get_or_insert_with(|| {
            let shared = self.shared.clone();
            std::thread::spawn(move || {
                if let Err(error) = render_loop::run(&shared, &wake) {
                    shared.state().status =
                        Status { failure: Some(error.to_string()), ..Default::default() };
                    wake();
                }
            })
        });
        let mut state = self.shared.state();
        let before = state.requests.motion;
        state.requests.motion = Motion {
            turn: before.turn + motion.turn,
            pan: before.pan + motion.pan,
            zoom: before.zoom + motion.zoom,
            ..motion
        };
        (state.requests.settings, state.requests.sight, state.shown) = (settings, sight, true);
        self.shared.shown.notify_one();
        (state.picture.take(), state.status.clone())
    }
}

impl Drop for LiveView {
    fn drop(&mut self) {
        self.shared.state().closed = true;
        self.shared.shown.notify_one();
        // A driver that is unloaded in the middle of a frame can crash the exit.
        if let Some(thread) = self.thread.take() {
            drop(thread.join());
        }
    }
}
