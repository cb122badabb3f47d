//! The map's background thread: it plans the world and draws it, coarse first.

use std::sync::Arc;
use std::time::Duration;

use egui::{Color32, ColorImage};

use crate::app::camera::coarsened;
use crate::app::pictures::image;
use crate::app::worker::Job;
use crate::grid::sample::smoothstep;
use crate::grid::sheet::broadly_blurred;
use crate::grid::{Raster, Window};
use crate::layers::{Landscape, Planner, Quality};
use crate::view::map::{self, MapStyle};
use crate::world::World;
use crate::{Progress, Result};

const DRAFT_SAMPLES: usize = 257;
/// Of the whole world, which shows behind a close view while it is moved.
const OVERVIEW_SAMPLES: usize = 513;
/// How long the hand must rest before slow work starts.
const REST: Duration = Duration::from_millis(90);
/// Rows drawn between looks at whether the picture is still wanted.
const BAND_ROWS: usize = 256;

type Picture = Raster<[u8; 4]>;

#[derive(Clone)]
pub(super) struct Request {
    pub world: Arc<World>,
    /// `None` while the map is not on screen.
    pub window: Option<Window>,
    pub style: MapStyle,
    /// A stroke is under way, so drafts are all that is worth making.
    pub sketching: bool,
}

pub(super) enum Answer {
    /// With the planner that made it, from which plans of like worlds are quick.
    Planned(Landscape, Box<Planner>),
    /// The pictures sent so far show this world.
    Pictured(Arc<World>),
    Overview(Window, ColorImage),
    Detail(Window, ColorImage),
    /// Clear wherever the last detailed picture still holds.
    Draft(Window, ColorImage),
}

#[derive(Default)]
pub(super) struct Renderer {
    planner: Planner,
    /// Never given a final plan to reuse, so it tells how a draft draws land that has not changed.
    drafter: Planner,
    finished: Option<(Arc<World>, Landscape)>,
    shown: Option<Shown>,
    /// What the overview is a picture of.
    overview: Option<(Arc<World>, MapStyle)>,
}

/// The detailed picture that is on screen.
struct Shown {
    world: Arc<World>,
    window: Window,
    style: MapStyle,
    /// The same land at the size of a draft, as finished and as drafted.
    likenesses: Vec<Picture>,
}

impl Renderer {
    pub(super) fn serve(&mut self, request: &Request, job: &Job<Answer>) -> Result<()> {
        let Some(landscape) = self.plan(request, job)? else { return Ok(()) };
        let Some(window) = request.window else { return Ok(()) };
        job.progress.begin("Drawing")?;
        self.draw_detail(request, &landscape, window, job)?;
        self.draw_overview(request, &landscape, job)
    }

    /// Sends a draft at once, and gives the finished plan unless a stroke is still under way.
    fn plan(&mut self, request: &Request, job: &Job<Answer>) -> Result<Option<Landscape>> {
        let world = &request.world;
        if let Some((_, landscape)) =
            self.finished.as_ref().filter(|(of, _)| Arc::ptr_eq(of, world))
        {
            return Ok(Some(landscape.clone()));
        }
        if let Some(window) = request.window {
            // Never cancelled, or a steady stroke would see no picture at all.
            let draft = self.planner.plan(world, Quality::Draft, &Progress::new())?;
            let coarse = coarsened(&window, DRAFT_SAMPLES);
            let mut picture = map::render(&draft, &coarse, &request.style);
            if let Some(shown) = self
                .shown
                .as_ref()
                .filter(|shown| (shown.window, shown.style) == (window, request.style))
            {
                clear_unchanged(&mut picture, &shown.likenesses);
                clear_far_from_paint(&mut picture, &coarse, world, &shown.world);
            }
            job.answer(Answer::Draft(coarse, image(&picture)));
            job.answer(Answer::Pictured(world.clone()));
        }
        if request.sketching {
            return Ok(None);
        }
        job.linger(REST)?;
        let landscape = self.planner.plan(world, Quality::Final, &job.progress)?;
        job.answer(Answer::Planned(landscape.clone(), Box::new(self.planner.clone())));
        self.finished = Some((world.clone(), landscape.clone()));
        Ok(Some(landscape))
    }

    fn draw_detail(
        &mut self,
        request: &Request,
        landscape: &Landscape,
        window: Window,
        job: &Job<Answer>,
    ) -> Result<()> {
        let (world, style) = (&request.world, request.style);
        let is_current = |shown: &Shown| {
            Arc::ptr_eq(&shown.world, world) && (shown.window, shown.style) == (window, style)
        };
        let shown = match &mut self.shown {
            Some(shown) if is_current(shown) => {
                // An undone stroke leaves its draft over a picture that is right again.
                job.answer(Answer::Draft(window, ColorImage::filled([1, 1], Color32::TRANSPARENT)));
                shown
            }
            stale => {
                job.linger(REST / 3)?;
                let picture = render_in_bands(landscape, &window, &style, &job.progress)?;
                job.answer(Answer::Detail(window, image(&picture)));
                stale.insert(Shown { world: world.clone(), window, style, likenesses: Vec::new() })
            }
        };
        job.answer(Answer::Pictured(world.clone()));
        // Made now, while the hand rests, so that the next stroke need not wait for them.
        if shown.likenesses.is_empty() {
            job.progress.check()?;
            let draft = self.drafter.plan(world, Quality::Draft, &job.progress)?;
            job.progress.check()?;
            shown.likenesses = [landscape, &draft]
                .map(|plan| map::render(plan, &coarsened(&window, DRAFT_SAMPLES), &style))
                .into();
        }
        Ok(())
    }

    fn draw_overview(
        &mut self,
        request: &Request,
        landscape: &Landscape,
        job: &Job<Answer>,
    ) -> Result<()> {
        let (world, style) = (&request.world, request.style);
        if !self
            .overview
            .as_ref()
            .is_some_and(|(of, in_style)| Arc::ptr_eq(of, world) && *in_style == style)
        {
            let whole = Window::spanning(world.size_m, OVERVIEW_SAMPLES);
            job.answer(Answer::Overview(
                whole,
                image(&render_in_bands(landscape, &whole, &style, &job.progress)?),
            ));
            self.overview = Some((world.clone(), style));
        }
        Ok(())
    }
}

fn render_in_bands(
    landscape: &Landscape,
    window: &Window,
    style: &MapStyle,
    progress: &Progress,
) -> Result<Picture> {
    let [width, height] = window.size();
    let mut picture = Raster::filled(window.size(), [0; 4]);
    for top in (0..height).step_by(BAND_ROWS) {
        progress.check()?;
        let band = window.crop([0, top as i64], [width, BAND_ROWS.min(height - top)]);
        picture.paste([0, top], &map::render(landscape, &band, style));
    }
    Ok(picture)
}

/// Keeps a stroke's draft near the new paint. New high ground stirs a draft's streams and lakes everywhere,
/// far more than it does the finished land's.
fn clear_far_from_paint(draft: &mut Picture, window: &Window, world: &World, pictured: &World) {
    /// How far paint reshapes the land around it.
    const REACH_M: f64 = 250.0;
    let fresh = |column: usize, row: usize| {
        let at = [window.x(column), window.y(row)];
        f32::from(
            world.ecotope_at(at).map(|new| &new.name)
                != pictured.ecotope_at(at).map(|old| &old.name),
        )
    };
    let fresh = Raster::from_fn(window.size(), fresh);
    if fresh.range()[1] > 0.0 {
        let near =
            broadly_blurred(&fresh, (REACH_M / window.spacing()).min(DRAFT_SAMPLES as f64) as f32);
        let peak = near.range()[1];
        for (pixel, near) in draft.cells_mut().iter_mut().zip(near.cells()) {
            pixel[3] = (f32::from(pixel[3]) * smoothstep(0.005, 0.08, near / peak)) as u8;
        }
    }
}

/// Makes a draft clear where an edit changed nothing, so that the rest of the map stays sharp.
fn clear_unchanged(draft: &mut Picture, likenesses: &[Picture]) {
    const FEATHER_SAMPLES: f32 = 2.5;
    const VISIBLE_STEP: u8 = 10;
    /// The draft is opaque where this share of the samples around have changed.
    const OPAQUE_SHARE: f32 = 0.3;
    let changed = Raster::from_fn(draft.size(), |column, row| {
        let differs = |old: &Picture| {
            (0..3).any(|channel| {
                draft[[column, row]][channel].abs_diff(old[[column, row]][channel]) > VISIBLE_STEP
            })
        };
        f32::from(likenesses.iter().all(differs))
    });
    for (pixel, share) in draft.cells_mut().iter_mut().zip(changed.blurred(FEATHER_SAMPLES).cells())
    {
        pixel[3] = (share / OPAQUE_SHARE * 255.0) as u8;
    }
}
