//! Finished pictures of any size, with no window.

use std::sync::Arc;

use glam::dvec3;

use super::accumulator::{Accumulator, Part};
use super::cache::SceneCache;
use super::camera::{Camera, FIELD_OF_VIEW_DEGREES};
use super::controller::{CameraController, EYE_HEIGHT_M};
use super::gpu::{DrawMode, Frame, Lighting, Renderer};
use super::ground::{HeightSource, Subject};
use crate::grid::Raster;
use crate::view::sight::Sight;
use crate::world::{Point, limits};
use crate::{Progress, Result};

/// The longest side of a picture.
pub(crate) const MAX_SIDE_PX: usize = 16_384;
/// Larger pictures are drawn in parts.
const PART_PX: usize = 3840;
/// Larger pictures take no more blocks than one with this focal length, to stay under the memory cap.
const MAX_FOCAL_PX: f32 = 2000.0;
const FARTHEST_M: f64 = 1e9;
/// How far an unplaced eye stands from what it is told to look at, as a share of the whole view's distance.
const CLOSE_UP: f64 = 0.2;

/// How to take a picture. The default shows the whole subject from the air.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ShotOptions {
    /// Width and height in pixels, up to 16,384 each.
    pub size: [usize; 2],
    /// Metres east, south, and above the ground, the water or a bridge.
    pub eye: Option<[f64; 3]>,
    /// The place in the middle of the picture.
    pub look: Option<Point>,
    /// Clockwise from north.
    pub sun_azimuth_degrees: f32,
    /// From 0 to 90.
    pub sun_elevation_degrees: f32,
    /// Stretches the heights, from 0.1 to 10.
    pub vertical_scale: f32,
    /// From the top of the picture to the bottom, 5 to 120.
    pub field_of_view_degrees: f32,
    /// From 0 to 10, where 1 is a clear day.
    pub haze: f32,
    /// How many drawings are averaged to smooth the edges, from 1 to 64.
    pub passes: usize,
}

impl Default for ShotOptions {
    fn default() -> Self {
        let Lighting { sun_azimuth_degrees, sun_elevation_degrees, haze } = Lighting::default();
        Self {
            size: [1600, 900],
            eye: None,
            look: None,
            sun_azimuth_degrees,
            sun_elevation_degrees,
            vertical_scale: 1.0,
            field_of_view_degrees: FIELD_OF_VIEW_DEGREES,
            haze,
            passes: 4,
        }
    }
}

impl ShotOptions {
    /// Refuses what is out of range, before any work is done.
    pub fn validate(&self) -> Result<()> {
        limits::within("the picture's width", self.size[0], 1..=MAX_SIDE_PX)?;
        limits::within("the picture's height", self.size[1], 1..=MAX_SIDE_PX)?;
        for (name, place) in [("eye", self.eye.map(|[x, y, _]| [x, y])), ("look", self.look)] {
            place
                .into_iter()
                .flatten()
                .try_for_each(|along| limits::within(name, along, -FARTHEST_M..=FARTHEST_M))?;
        }
        if let Some([.., above_m]) = self.eye {
            limits::within("the eye's height above the ground", above_m, 0.2..=1_000_000.0)?;
        }
        limits::within("the sun's azimuth", self.sun_azimuth_degrees, -360.0..=360.0)?;
        limits::within("the sun's elevation", self.sun_elevation_degrees, 0.0..=90.0)?;
        limits::within("the vertical scale", self.vertical_scale, 0.1..=10.0)?;
        limits::within("the field of view", self.field_of_view_degrees, 5.0..=120.0)?;
        limits::within("the haze", self.haze, 0.0..=10.0)?;
        limits::within("passes", self.passes, 1..=64)
    }

    pub(super) fn camera(&self, ground: &HeightSource) -> Camera {
        let scale = self.vertical_scale;
        let over = |[x, y]: Point, above_m: f64| {
            dvec3(
                x,
                f64::from(ground.top_at([x, y]).max(ground.deck_at([x, y])) * scale) + above_m,
                y,
            )
        };
        let camera = if let Some([x, y, above_m]) = self.eye {
            let look = self.look.unwrap_or(ground.home_size_m().map(|side| 0.5 * side));
            // From a street, the gaze is level.
            let target_m = if look == [x, y] { 0.0 } else { above_m.min(EYE_HEIGHT_M) };
            Camera::looking_at(over([x, y], above_m), over(look, target_m), scale)
        } else {
            let mut controller = CameraController::over(ground);
            if let Some(look) = self.look {
                controller.focus_on(look, ground.top_at(look), CLOSE_UP * controller.distance_m());
            }
            controller.camera(scale, |at| ground.top_at(at))
        };
        Camera { field_of_view_degrees: self.field_of_view_degrees, ..camera }
    }

    pub(super) fn frame(&self, ground: &HeightSource) -> Frame<'static> {
        let camera = self.camera(ground);
        let Self { sun_azimuth_degrees, sun_elevation_degrees, haze, .. } = *self;
        let lighting = Lighting { sun_azimuth_degrees, sun_elevation_degrees, haze };
        Frame {
            camera,
            lens: camera.lens(self.size),
            lighting,
            mode: DrawMode::Fine,
            pass: 0,
            hurried: false,
            sight: None,
        }
    }
}

/// A picture of a world, a programme or an ecotope, in sRGB.
///
/// # Errors
///
/// [`Error::Gpu`](crate::Error::Gpu) if there is no graphics adapter, hardware or software.
pub fn shot(
    subject: impl Into<Subject>,
    options: &ShotOptions,
    progress: &Progress,
) -> Result<Raster<[u8; 4]>> {
    options.validate()?;
    OffscreenRenderer::open()?.shot(&subject.into(), options, progress)
}

/// What a live view was showing at one moment.
#[derive(Clone)]
pub(crate) struct Snapshot {
    pub(super) ground: HeightSource,
    pub(super) camera: Camera,
    pub(super) lighting: Lighting,
    pub(super) sight: Option<Arc<Sight>>,
}

/// A renderer kept for picture after picture.
pub(crate) struct OffscreenRenderer {
    renderer: Renderer,
    pub(super) part_px: usize,
}

impl OffscreenRenderer {
    pub(crate) fn open() -> Result<Self> {
        Ok(Self { renderer: Renderer::new()?, part_px: PART_PX })
    }

    pub(crate) fn shot(
        &mut self,
        subject: &Subject,
        options: &ShotOptions,
        progress: &Progress,
    ) -> Result<Raster<[u8; 4]>> {
        let ground = HeightSource::new(subject);
        let frame = options.frame(&ground);
        self.render(ground, &frame, options.passes, progress)
    }

    /// A live view's picture again, at another size.
    pub(crate) fn enlarge(
        &mut self,
        snapshot: &Snapshot,
        size: [usize; 2],
        progress: &Progress,
    ) -> Result<Raster<[u8; 4]>> {
        let options = ShotOptions { size, ..Default::default() };
        options.validate()?;
        let Snapshot { ground, camera, lighting, sight } = snapshot;
        let frame = Frame {
            camera: *camera,
            lens: camera.lens(size),
            lighting: *lighting,
            sight: sight.as_ref(),
            ..options.frame(ground)
        };
        self.render(ground.clone(), &frame, options.passes, progress)
    }

    fn render(
        &mut self,
        ground: HeightSource,
        frame: &Frame,
        passes: usize,
        progress: &Progress,
    ) -> Result<Raster<[u8; 4]>> {
        progress.begin("Making the land")?;
        let mut cache = SceneCache::new(ground);
        let size = frame.lens.size_px;
        let shrink = (MAX_FOCAL_PX / frame.lens.focal_px).max(1600.0 / size[1] as f32).min(1.0);
        let lens = frame.camera.lens(size.map(|side| (side as f32 * shrink).ceil() as usize));
        cache.complete(&frame.camera, &lens, &progress.part(0.0, 0.5))?;

        progress.begin("Drawing")?;
        self.renderer.forget_shadows();
        let parts = Part::cut(&frame.lens, [self.part_px; 2]);
        let mut picture = Raster::filled(size, [0; 4]);
        for (index, part) in parts.iter().enumerate() {
            let mut accumulator = Accumulator::new(&part.lens, 1);
            for pass in 1..=passes {
                accumulator.add(&mut self.renderer, &cache, frame)?;
                progress.report(
                    0.5 + 0.5 * (index * passes + pass) as f32 / (parts.len() * passes) as f32,
                )?;
            }
            picture.paste(
                part.start,
                &part.trimmed(&accumulator.picture().expect("a pass was drawn")),
            );
        }
        Ok(picture)
    }
}
