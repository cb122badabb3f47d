//! The gallery's programmes in 3D, drawn one after another in the background.

use std::collections::VecDeque;

use egui::{ColorImage, Context, TextureHandle};

use crate::app::pictures::{image, upload};
use crate::app::worker::{Job, Worker};
use crate::layers::Landscape;
use crate::programme::Programme;
use crate::view::scene::{OffscreenRenderer, ShotOptions};
use crate::world::{Ecotope, World};

const SIDE_PX: usize = 360;
/// The pictures remembered: a few generations.
const MAX_KEPT: usize = 96;

/// 3D pictures of programmes.
#[derive(Default)]
pub(super) struct Thumbnails3d {
    worker: Option<Worker<Programme, (Programme, ColorImage)>>,
    /// The oldest first.
    drawn: VecDeque<(Programme, TextureHandle)>,
    failure: Option<String>,
}

impl Thumbnails3d {
    /// The programme's picture, once it is drawn. Ask every frame; the first that is missing is drawn next.
    pub(super) fn texture(
        &mut self,
        ctx: &Context,
        programme: &Programme,
    ) -> Option<TextureHandle> {
        if self.failure.is_some() {
            return None;
        }
        let worker = self.worker.get_or_insert_with(|| start(ctx));
        for answer in worker.answers() {
            match answer {
                Ok((programme, picture)) => self.drawn.push_back((programme, upload(ctx, picture))),
                Err(error) => self.failure = Some(error.to_string()),
            }
        }
        self.drawn.drain(..self.drawn.len().saturating_sub(MAX_KEPT));
        let found = self
            .drawn
            .iter()
            .find(|(drawn, _)| drawn == programme)
            .map(|(_, texture)| texture.clone());
        if found.is_none() && !worker.is_busy() && self.failure.is_none() {
            worker.request(programme.clone());
        }
        found
    }

    /// Why there are no pictures, if there can be none.
    pub(super) fn unavailable(&self) -> Option<String> {
        self.failure.clone()
    }
}

fn start(ctx: &Context) -> Worker<Programme, (Programme, ColorImage)> {
    let mut kept = None;
    Worker::spawn(ctx, move |programme: Programme, job: &Job<_>| {
        let mut renderer = kept.take().map_or_else(OffscreenRenderer::open, Ok)?;
        let options = ShotOptions {
            size: [SIDE_PX; 2],
            field_of_view_degrees: 56.0,
            passes: 2,
            ..Default::default()
        };
        let world = World::of_ecotope(Ecotope::of_thumbnail(&programme));
        let landscape = Landscape::plan(&world, &job.progress)?;
        let picture = renderer.shot(&(&landscape).into(), &options, &job.progress)?;
        kept = Some(renderer);
        job.answer((programme, image(&picture)));
        Ok(())
    })
}
