//! The live picture of the world: a draft at once, and the finished land when the hand rests.

use std::sync::Arc;
use std::time::Duration;

use egui::{ColorImage, Context, Painter};

use crate::app::camera::{Camera, Patch, coarsened};
use crate::app::pictures::image;
use crate::app::worker::{Job, Worker};
use crate::grid::{Raster, Window};
use crate::layers::{self, Finding, Landscape, Planner, Quality};
use crate::view::map::{self, MapStyle};
use crate::world::World;
use crate::{Error, Progress, Result};

const DRAFT_SAMPLES: usize = 257;
/// Of the whole world, which shows behind a close view while it is moved.
const OVERVIEW_SAMPLES: usize = 513;
/// How long the hand must rest before slow work starts.
const REST: Duration = Duration::from_millis(90);
/// Rows drawn between looks at whether the picture is still wanted.
const BAND_ROWS: usize = 256;

#[derive(Clone)]
pub(super) struct Request {
    pub world: Arc<World>,
    /// `None` while the map is not on screen.
    pub window: Option<Window>,
    pub style: MapStyle,
    /// A stroke is under way, so drafts are all that is worth making.
    pub sketching: bool,
}

enum Answer {
    Planned(Landscape),
    Overview(Window, ColorImage),
    Detail(Window, ColorImage),
    /// Clear wherever the last detailed picture still holds.
    Draft(Window, ColorImage),
}

pub(super) struct Preview {
    worker: Worker<Request, Answer>,
    checker: Worker<Landscape, Vec<Finding>>,
    requested: Option<Request>,
    overview: Option<Patch>,
    detail: Option<Patch>,
    draft: Option<Patch>,
    /// The newest finished plan, which may be of the world as it was a moment ago.
    pub landscape: Option<Landscape>,
    pub findings: Vec<Finding>,
}

impl Preview {
    pub(super) fn new(ctx: &Context) -> Self {
        let mut studio = Studio::default();
        Self {
            worker: Worker::spawn(ctx, move |request, job| studio.serve(&request, job)),
            checker: Worker::spawn(ctx, |landscape, job| {
                job.linger(4 * REST)?;
                job.answer(layers::check(&landscape));
                Ok(())
            }),
            requested: None,
            overview: None,
            detail: None,
            draft: None,
            landscape: None,
            findings: Vec::new(),
        }
    }

    /// Asks for this picture, unless it is the one last asked for.
    pub(super) fn want(&mut self, request: Request) {
        let same = |old: &Request| {
            Arc::ptr_eq(&old.world, &request.world)
                && (old.window, old.style, old.sketching)
                    == (request.window, request.style, request.sketching)
        };
        if !self.requested.as_ref().is_some_and(same) {
            self.requested = Some(request.clone());
            self.worker.request(request);
        }
    }

    /// Takes in what has been made. Gives whether there is a new landscape, and any failures.
    pub(super) fn receive(&mut self, ctx: &Context) -> (bool, Vec<Error>) {
        let (mut planned, mut failures) = (false, Vec::new());
        for answer in self.worker.answers() {
            match answer {
                Ok(Answer::Planned(landscape)) => {
                    self.checker.request(landscape.clone());
                    (self.landscape, planned) = (Some(landscape), true);
                }
                Ok(Answer::Overview(window, image)) => {
                    self.overview = Some(Patch::new(ctx, window, image))
                }
                Ok(Answer::Detail(window, image)) => {
                    (self.detail, self.draft) = (Some(Patch::new(ctx, window, image)), None)
                }
                Ok(Answer::Draft(window, image)) => {
                    self.draft = Some(Patch::new(ctx, window, image))
                }
                Err(error) => failures.push(error),
            }
        }
        for answer in self.checker.answers() {
            match answer {
                Ok(findings) => self.findings = findings,
                Err(error) => failures.push(error),
            }
        }
        (planned, failures)
    }

    pub(super) fn paint(&self, painter: &Painter, camera: Camera) {
        for patch in [&self.overview, &self.detail, &self.draft].into_iter().flatten() {
            patch.paint(painter, camera);
        }
    }

    /// What is being worked on, if anything.
    pub(super) fn activity(&self) -> Option<String> {
        let stage = self.worker.is_busy().then(|| self.worker.progress().stage());
        stage.or(self.checker.is_busy().then(|| "Checking".into()))
    }
}

/// The worker's side: plans, and what it has already shown.
#[derive(Default)]
struct Studio {
    /// One for each quality, so that neither pushes the other's layers out.
    planners: [Planner; 2],
    draft: Option<(Arc<World>, Landscape)>,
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
    /// The draft of the same land, to tell where a newer draft differs.
    draft: Option<Raster<[u8; 4]>>,
}

impl Studio {
    fn serve(&mut self, request: &Request, job: &Job<Answer>) -> Result<()> {
        let Request { world, style, .. } = request;
        if planned(&self.finished, world).is_none() {
            if let Some(window) = request.window {
                let (window, picture) = self.draft_picture(request, &window)?;
                job.answer(Answer::Draft(window, image(&picture)));
                job.linger(REST)?;
            }
            if request.sketching {
                return Ok(());
            }
            let landscape = self.planners[1].plan(world, Quality::Final, &job.progress)?;
            job.answer(Answer::Planned(landscape.clone()));
            self.finished = Some((world.clone(), landscape));
        }
        let (Some(landscape), Some(window)) = (planned(&self.finished, world), request.window)
        else {
            return Ok(());
        };
        job.progress.begin("Drawing")?;
        if !self.shown.as_ref().is_some_and(|shown| {
            Arc::ptr_eq(&shown.world, world) && (shown.window, shown.style) == (window, *style)
        }) {
            job.linger(REST / 3)?;
            let picture = render_in_bands(&landscape, &window, style, &job.progress)?;
            job.answer(Answer::Detail(window, image(&picture)));
            self.shown = Some(Shown { world: world.clone(), window, style: *style, draft: None });
        } else {
            // An undone stroke leaves its draft over a picture that is right again.
            job.answer(Answer::Draft(
                window,
                ColorImage::filled([1, 1], egui::Color32::TRANSPARENT),
            ));
        }
        // Made now, while the hand rests, so that the next stroke need not wait for it.
        job.progress.check()?;
        if self.shown.as_ref().is_some_and(|shown| shown.draft.is_none()) {
            let draft =
                map::render(&self.draft_of(world)?, &coarsened(&window, DRAFT_SAMPLES), style);
            self.shown.iter_mut().for_each(|shown| shown.draft = Some(draft.clone()));
        }
        if !self
            .overview
            .as_ref()
            .is_some_and(|(of, in_style)| Arc::ptr_eq(of, world) && in_style == style)
        {
            let spacing = world.size_m[0].max(world.size_m[1]) / (OVERVIEW_SAMPLES - 1) as f64;
            let whole = Window::new(
                [0.0; 2],
                spacing,
                world.size_m.map(|side| (side / spacing).ceil() as usize + 1),
            );
            job.answer(Answer::Overview(
                whole,
                image(&render_in_bands(&landscape, &whole, style, &job.progress)?),
            ));
            self.overview = Some((world.clone(), *style));
        }
        Ok(())
    }

    fn draft_of(&mut self, world: &Arc<World>) -> Result<Landscape> {
        if let Some(landscape) = planned(&self.draft, world) {
            return Ok(landscape);
        }
        // Never cancelled, or a steady stroke would see no picture at all.
        let landscape = self.planners[0].plan(world, Quality::Draft, &Progress::new())?;
        self.draft = Some((world.clone(), landscape.clone()));
        Ok(landscape)
    }

    fn draft_picture(
        &mut self,
        request: &Request,
        window: &Window,
    ) -> Result<(Window, Raster<[u8; 4]>)> {
        let coarse = coarsened(window, DRAFT_SAMPLES);
        let mut picture = map::render(&self.draft_of(&request.world)?, &coarse, &request.style);
        let shown = self
            .shown
            .as_ref()
            .filter(|shown| (shown.window, shown.style) == (*window, request.style));
        if let Some(before) = shown.and_then(|shown| shown.draft.as_ref()) {
            clear_unchanged(&mut picture, before);
        }
        Ok((coarse, picture))
    }
}

fn planned(plan: &Option<(Arc<World>, Landscape)>, world: &Arc<World>) -> Option<Landscape> {
    plan.as_ref().filter(|(of, _)| Arc::ptr_eq(of, world)).map(|(_, landscape)| landscape.clone())
}

fn render_in_bands(
    landscape: &Landscape,
    window: &Window,
    style: &MapStyle,
    progress: &Progress,
) -> Result<Raster<[u8; 4]>> {
    let [width, height] = window.size();
    let mut picture = Raster::filled(window.size(), [0; 4]);
    for top in (0..height).step_by(BAND_ROWS) {
        progress.check()?;
        let band = window.crop([0, top as i64], [width, BAND_ROWS.min(height - top)]);
        picture.paste([0, top], &map::render(landscape, &band, style));
    }
    Ok(picture)
}

/// Makes a draft clear where an edit changed nothing, so that the rest of the map stays sharp.
fn clear_unchanged(draft: &mut Raster<[u8; 4]>, before: &Raster<[u8; 4]>) {
    const VISIBLE_STEP: u8 = 10;
    const FEATHER_SAMPLES: f32 = 2.5;
    let changed = Raster::from_fn(draft.size(), |column, row| {
        let [new, old] = [draft[[column, row]], before[[column, row]]];
        f32::from((0..3).any(|channel| new[channel].abs_diff(old[channel]) > VISIBLE_STEP))
    });
    for (pixel, share) in
        draft.cells_mut().iter_mut().zip(changed.blurred(FEATHER_SAMPLES as _).cells())
    {
        pixel[3] = (share * 4.0 * 255.0) as u8;
    }
}
