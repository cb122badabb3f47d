//! A thumbnail's land as it is built, seen from the ground.

use egui::{Align2, ColorImage, Context, Role, Sense, TextureHandle, Ui, WidgetInfo};

use crate::app::action::Pick;
use crate::app::pictures::{image, paint_texture, upload};
use crate::app::widgets::corner_badge;
use crate::app::worker::{Job, Worker};
use crate::layers::Landscape;
use crate::view::scene::{OffscreenRenderer, ShotOptions};
use crate::world::World;

/// The most pixels across the picture.
const WIDEST_PX: f32 = 1600.0;

#[derive(Clone, PartialEq)]
struct Request {
    pick: Pick,
    /// Which of the places with a view.
    rank: usize,
    size_px: [usize; 2],
}

pub(super) struct GroundView {
    worker: Worker<Request, ColorImage>,
    requested: Option<Request>,
    picture: Option<TextureHandle>,
    failure: Option<String>,
    rank: usize,
}

impl GroundView {
    pub(super) fn new(ctx: &Context) -> Self {
        let (mut kept, mut planned) = (None, None::<(Pick, Landscape)>);
        let worker = Worker::spawn(ctx, move |Request { pick, rank, size_px }, job: &Job<_>| {
            let landscape = match planned.take().filter(|(old, _)| *old == pick) {
                Some((_, landscape)) => landscape,
                None => Landscape::plan(&World::of_ecotope(pick.ecotope()), &job.progress)?,
            };
            planned = Some((pick, landscape.clone()));
            let options = ShotOptions { size: size_px, passes: 2, ..Default::default() }
                .on_the_ground(&landscape, rank);
            let mut renderer = kept.take().map_or_else(OffscreenRenderer::open, Ok)?;
            let picture = renderer.shot(&(&landscape).into(), &options, &job.progress)?;
            kept = Some(renderer);
            job.answer(image(&picture));
            Ok(())
        });
        Self { worker, requested: None, picture: None, failure: None, rank: 0 }
    }

    pub(super) fn is_busy(&self) -> bool {
        self.worker.is_busy()
    }

    pub(super) fn ui(&mut self, ui: &mut Ui, pick: Pick) {
        let (rect, response) = ui.allocate_exact_size(ui.available_size(), Sense::click());
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, "Another view"));
        self.rank += usize::from(response.clicked());
        for answer in self.worker.answers() {
            self.failure = answer.as_ref().err().map(ToString::to_string);
            self.picture = answer.ok().map(|picture| upload(ui.ctx(), picture));
        }
        let size = rect.size() * ui.pixels_per_point().min(WIDEST_PX / rect.width());
        let request = Request {
            pick,
            rank: self.rank,
            size_px: [size.x, size.y].map(|side| (side as usize).max(1)),
        };
        if self.requested.as_ref() != Some(&request) {
            self.worker.request(request.clone());
            self.requested = Some(request);
        }
        paint_texture(ui, rect, self.picture.as_ref());
        let text = match &self.failure {
            _ if self.is_busy() => "Building the land…",
            Some(failure) => failure,
            None => "Click for another view",
        };
        corner_badge(ui, rect, Align2::LEFT_BOTTOM, 12.0, text);
    }
}
