//! The live view's thread: moves the camera, streams the land, and decides what to draw and how well.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{MIN_MOVING_PIXELS, Requests, Settings, Shared, Status};
use crate::grid::Raster;
use crate::view::scene::accumulator::Accumulator;
use crate::view::scene::cache::SceneCache;
use crate::view::scene::camera::{Camera, Lens};
use crate::view::scene::controller::{CameraController, CameraMode, Motion};
use crate::view::scene::gpu::{DrawMode, Frame, FrameStats, Renderer};
use crate::view::scene::ground::{HeightSource, Subject, TuningMap};
use crate::view::scene::shot::Snapshot;
use crate::view::scene::workers::Workers;
use crate::view::sight::Sight;
use crate::world::Point;
use crate::{Progress, Result};

/// The camera counts as moving for this long after it stops, so that a pause in a drag starts nothing slow.
const REST_AFTER: Duration = Duration::from_millis(350);
const POLL: Duration = Duration::from_millis(12);
/// A slower frame moves the camera no farther than this would.
const LONGEST_STEP_SECONDS: f32 = 0.3;
/// The land is made for a view of this many pixels before the first picture.
const FIRST_PIXELS: f32 = 10_000.0;
/// The longest side that every device can draw.
const MAX_SIDE_PX: usize = 8192;
/// How far the camera stands from a place that it is sent to.
const VISIT_DISTANCE_M: f64 = 450.0;

/// What a kind of driver can be asked for.
struct FrameBudget {
    /// A moving view draws fewer pixels until a frame takes about this long.
    moving_frame_seconds: f32,
    /// However slow it is, it keeps this many.
    min_pixels: f32,
    max_pixels: f32,
    /// The passes averaged in a view at rest.
    resting_passes: usize,
    /// The pixels of such a pass that are drawn between looks at the controls.
    strip_pixels: usize,
    /// Between pictures of land that is still arriving.
    between_previews: Duration,
}

/// A software driver shares the processor with the workers, so it leaves them most of it.
const SOFTWARE: FrameBudget = FrameBudget {
    moving_frame_seconds: 0.06,
    min_pixels: MIN_MOVING_PIXELS,
    max_pixels: 1_100_000.0,
    resting_passes: 3,
    strip_pixels: 200_000,
    between_previews: Duration::from_millis(700),
};
const HARDWARE: FrameBudget = FrameBudget {
    moving_frame_seconds: 1.0 / 60.0,
    // Below this, fewer pixels gain little: the triangles take the time.
    min_pixels: 500_000.0,
    max_pixels: 8_300_000.0,
    resting_passes: 12,
    strip_pixels: usize::MAX,
    between_previews: Duration::ZERO,
};

impl FrameBudget {
    /// The pixels of the next moving frame. They change in steps, since each change makes new textures.
    fn adapted(&self, pixels: f32, frame_time: Duration, view_pixels: usize) -> f32 {
        let change = match frame_time.as_secs_f32() / self.moving_frame_seconds {
            ..0.5 => 1.25,
            1.3.. => 0.8,
            _ => 1.0,
        };
        (pixels * change).min(view_pixels as f32).clamp(self.min_pixels, self.max_pixels)
    }
}

/// Serves the window until it closes the view.
pub(super) fn run(shared: &Shared, wake: &impl Fn()) -> Result<()> {
    let mut renderer = Renderer::new()?;
    let mut view: Option<RenderLoop> = None;
    while let Some(mut requests) = shared.requests() {
        if let Some(subject) = requests.subject.take()
            && !view.as_mut().is_some_and(|view| view.revise(&subject))
        {
            view = Some(RenderLoop::new(&subject));
            renderer.forget_shadows();
        }
        let Some(view) = &mut view else {
            continue;
        };
        let started = Instant::now();
        let picked = requests.pick.and_then(|at| view.ground_under(at));
        let picture = view.step(&mut renderer, &requests)?;
        let mut status = view.status(&renderer);
        let is_idle = picture.is_none();
        let mut state = shared.state();
        status.busy |= state.requests.subject.is_some();
        let has_news = !is_idle || picked.is_some() || status.busy != state.status.busy;
        // With nothing to show, the thread goes round again by itself while there is work.
        state.shown |= is_idle && status.busy;
        (state.picture, state.picked) = (picture.or(state.picture.take()), picked.or(state.picked));
        state.status = status;
        drop(state);
        if has_news {
            wake();
        }
        if is_idle && started.elapsed() < POLL {
            std::thread::sleep(POLL);
        }
    }
    Ok(())
}

struct RenderLoop {
    cache: SceneCache,
    workers: Workers,
    controller: CameraController,
    tunings: TuningMap,
    camera: Camera,
    settings: Settings,
    sight: Option<Arc<Sight>>,
    last_step: Instant,
    last_move: Instant,
    /// When the next picture of land that is still arriving is due.
    next_preview: Instant,
    moving_pixels: f32,
    /// The revision of the cache that was last drawn.
    drawn: u64,
    accumulator: Option<Accumulator>,
    busy: bool,
    stats: FrameStats,
    frame_time: Duration,
}

impl RenderLoop {
    fn new(subject: &Subject) -> Self {
        let ground = HeightSource::new(subject);
        let controller = CameraController::over(&ground);
        let now = Instant::now();
        Self {
            camera: controller.camera(1.0, |_| 0.0),
            cache: SceneCache::new(ground),
            workers: Workers::start(),
            controller,
            tunings: TuningMap::default(),
            settings: Settings::default(),
            sight: None,
            last_step: now,
            last_move: now,
            next_preview: now,
            moving_pixels: 2.0 * MIN_MOVING_PIXELS,
            drawn: 0,
            accumulator: None,
            busy: true,
            stats: FrameStats::default(),
            frame_time: Duration::ZERO,
        }
    }

    /// Takes an edited world in place of the old one; false if it is something else altogether.
    fn revise(&mut self, subject: &Subject) -> bool {
        let (old, new) = (&self.cache.ground, HeightSource::new(subject));
        let is_edit = old.home_size_m() == new.home_size_m()
            && old.species() == new.species()
            && old
                .landscape()
                .zip(new.landscape())
                .is_some_and(|(old, new)| old.world().name == new.world().name);
        if is_edit {
            self.cache.revise(new.tuned(self.tunings.clone()));
        }
        is_edit
    }

    /// Moves the camera, and says whether the picture has changed by it.
    fn steer(&mut self, requests: &Requests, seconds: f32) -> bool {
        let settings = requests.settings;
        let cache = &self.cache;
        let top_at = |at: Point| {
            let top_m = cache.terrain.top_at(at).unwrap_or_else(|| cache.ground.top_at(at));
            if settings.mode == CameraMode::Walk {
                top_m.max(cache.ground.deck_at(at))
            } else {
                top_m
            }
        };
        if requests.reset {
            self.controller = CameraController::over(&cache.ground);
        }
        self.controller.switch(settings.mode, settings.vertical_scale, top_at);
        if let Some(at) = requests.look_at {
            self.controller.focus_on(
                at,
                cache.ground.top_at(at),
                self.controller.distance_m().min(VISIT_DISTANCE_M),
            );
        }
        let start = self.controller.place();
        self.controller.advance(&requests.motion, seconds.into(), top_at);
        if let Some(landscape) = cache.ground.landscape() {
            const WALKER_RADIUS_M: f64 = 0.35;
            self.controller.keep_out(start, |at| landscape.built().obstructs(at, WALKER_RADIUS_M));
        }
        let camera = self.controller.camera(settings.vertical_scale, top_at);

        self.tunings.claim(&cache.ground, camera.place());
        if settings.tuning != self.tunings.newest {
            self.tunings.newest = settings.tuning;
            self.cache.revise(self.cache.ground.tuned(self.tunings.clone()));
        }
        let same_sight =
            self.sight.as_ref().map(Arc::as_ptr) == requests.sight.as_ref().map(Arc::as_ptr);
        let is_pushed =
            requests.motion != Motion { hurry: requests.motion.hurry, ..Default::default() };
        // Ground that shifts under the eye as it is refined is no reason to coarsen it again.
        let changed = is_pushed
            || camera.eye.with_y(0.0) != self.camera.eye.with_y(0.0)
            || requests.reset
            || settings != self.settings
            || !same_sight;
        (self.camera, self.settings, self.sight) = (camera, settings, requests.sight.clone());
        changed
    }

    fn step(
        &mut self,
        renderer: &mut Renderer,
        requests: &Requests,
    ) -> Result<Option<Raster<[u8; 4]>>> {
        let started = Instant::now();
        let seconds = if self.busy {
            (started - self.last_step).as_secs_f32().min(LONGEST_STEP_SECONDS)
        } else {
            POLL.as_secs_f32()
        };
        self.last_step = started;
        let moved = self.steer(requests, seconds);
        if moved {
            self.last_move = started;
        }
        if self.cache.terrain.pieces.is_empty() {
            self.cache.complete(&self.camera, &self.lens_within(FIRST_PIXELS), &Progress::new())?;
        }
        let budget = if renderer.is_software() { SOFTWARE } else { HARDWARE };
        let is_moving = started - self.last_move < REST_AFTER;
        let lens = self.lens_within(if is_moving { self.moving_pixels } else { budget.max_pixels });
        let is_complete = self.cache.stream(&self.workers, &self.camera, &lens, seconds);
        let is_stale = moved || self.drawn != self.cache.revision;
        if is_stale || is_moving {
            self.accumulator = None;
        }
        let is_resting = is_complete && !is_moving;
        self.busy = !is_resting
            || self
                .accumulator
                .as_ref()
                .is_none_or(|accumulator| accumulator.passes() < budget.resting_passes);
        let is_due = if is_resting {
            self.busy
        } else {
            moved || (is_stale && started >= self.next_preview)
        };
        if !is_due {
            return Ok(None);
        }

        self.drawn = self.cache.revision;
        let mut frame = Frame {
            camera: self.camera,
            lens,
            lighting: self.settings.lighting,
            mode: DrawMode::Fine,
            pass: 0,
            hurried: renderer.is_software(),
            sight: self.sight.as_ref(),
        };
        if is_resting {
            let accumulator = self.accumulator.get_or_insert_with(|| {
                Accumulator::new(
                    &lens,
                    lens.size_px.iter().product::<usize>().div_ceil(budget.strip_pixels),
                )
            });
            self.stats = accumulator.add(renderer, &self.cache, &frame)?;
            self.frame_time = started.elapsed();
            return Ok(accumulator.picture());
        }
        if renderer.is_software() {
            let pixels = if is_moving { self.moving_pixels } else { 3.0 * self.moving_pixels };
            (frame.mode, frame.lens) = (DrawMode::Draft, self.lens_within(pixels));
        }
        let picture;
        (picture, self.stats) = renderer.draw(&self.cache, &frame)?;
        self.frame_time = started.elapsed();
        self.next_preview = Instant::now() + budget.between_previews;
        if moved {
            // However slow this frame was, the next must not be taken for the camera at rest.
            self.last_move = Instant::now();
            let [width, height] = self.settings.size_px;
            self.moving_pixels =
                budget.adapted(self.moving_pixels, self.frame_time, width * height);
        }
        Ok(Some(picture))
    }

    /// The view's lens, shrunk to a number of pixels.
    fn lens_within(&self, pixels: f32) -> Lens {
        let [width, height] = self.settings.size_px;
        let shrink = (pixels / (width * height) as f32).sqrt().min(1.0);
        self.camera.lens(
            [width, height]
                .map(|side| ((side as f32 * shrink).round() as usize).clamp(1, MAX_SIDE_PX)),
        )
    }

    /// Walks the ray through a point of the view until it meets the ground.
    fn ground_under(&self, [across, down]: [f32; 2]) -> Option<Point> {
        let camera = &self.camera;
        let [scale, _] = camera.lens(self.settings.size_px).tangents();
        let ray = camera.forward()
            + camera.right() * scale.x * (2.0 * across - 1.0)
            + camera.up() * scale.y * (1.0 - 2.0 * down);
        std::iter::successors(Some(0.5), |distance_m| Some(distance_m * 1.004))
            .take_while(|&distance_m| distance_m < self.cache.ground.view_distance_m())
            .map(|distance_m| camera.eye + ray.as_dvec3() * distance_m)
            .find(|at| {
                self.cache
                    .terrain
                    .top_at([at.x, at.z])
                    .is_some_and(|top_m| at.y <= f64::from(top_m * camera.vertical_scale))
            })
            .map(|at| [at.x, at.z])
    }

    /// Where a place lies in the view, as shares of its width and height.
    fn in_view(&self, at: Point) -> Option<[f32; 2]> {
        let place = self.camera.relative(at, self.cache.terrain.top_at(at)?);
        let clip = self.camera.frustum(&self.camera.lens(self.settings.size_px)).clip_from_scene
            * place.extend(1.0);
        (clip.w > 0.0).then(|| [0.5 + 0.5 * clip.x / clip.w, 0.5 - 0.5 * clip.y / clip.w])
    }

    fn status(&self, renderer: &Renderer) -> Status {
        let [east, south] = self.camera.place();
        let ground_m =
            self.cache.terrain.top_at([east, south]).unwrap_or(0.0) * self.camera.vertical_scale;
        Status {
            failure: None,
            busy: self.busy,
            marker: self.settings.marker.and_then(|at| self.in_view(at)),
            eye: [east, south, self.camera.eye.y - f64::from(ground_m)],
            figures: format!(
                "{}\n{} triangles in {} draw calls, {} ms\n{} MB of land in memory",
                renderer.adapter_name(),
                self.stats.triangles,
                self.stats.draw_calls,
                self.frame_time.as_millis(),
                self.cache.bytes() >> 20
            ),
            snapshot: Some(Snapshot {
                ground: self.cache.ground.clone(),
                camera: self.camera,
                lighting: self.settings.lighting,
                sight: self.sight.clone(),
            }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hardware_gives_up_pixels_for_sixty_frames_a_second() {
        let settled_ms = |budget: &FrameBudget| {
            let time = |pixels: f32| Duration::from_secs_f32(pixels * 1e-8);
            let step = |pixels, _| budget.adapted(pixels, time(pixels), 3840 * 2160);
            time((0..40).fold(budget.max_pixels, step)).as_millis()
        };
        assert!((8..22).contains(&settled_ms(&HARDWARE)));
    }
}
