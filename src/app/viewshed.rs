//! The observer and what it sees, worked out in the background for the map and the 3D view.

use std::sync::Arc;

use egui::{ColorImage, Context, TextureHandle, Ui};

use super::pictures::{image, upload};
use super::widgets::{Button, Slider, note};
use super::worker::{Job, Worker};
use crate::layers::Landscape;
use crate::view::sight::{Sight, SightOptions, sight};
use crate::world::Point;

/// A coarse answer comes first.
const SIZES: [usize; 2] = [257, 1537];
/// The map's tint where the ground is hidden, and where it is seen.
const TINTS: [[u8; 4]; 2] = [[12, 18, 48, 140], [255, 214, 64, 80]];

type Answer = (Sight, f64, ColorImage);

/// A finished line of sight.
struct Seen {
    sight: Arc<Sight>,
    share: f64,
    overlay: TextureHandle,
}

pub(super) struct Viewshed {
    landscape: Option<Landscape>,
    observer: Option<Point>,
    above_m: f64,
    obstructed: bool,
    /// Whether something has changed since the worker was last asked.
    changed: bool,
    worker: Option<Worker<(Landscape, SightOptions), Answer>>,
    seen: Option<Seen>,
    failure: Option<String>,
}

impl Default for Viewshed {
    fn default() -> Self {
        Self {
            landscape: None,
            observer: None,
            above_m: 2.0,
            obstructed: true,
            changed: false,
            worker: None,
            seen: None,
            failure: None,
        }
    }
}

impl Viewshed {
    pub(super) fn set_landscape(&mut self, landscape: Landscape) {
        (self.landscape, self.changed) = (Some(landscape), true);
    }

    pub(super) fn set_observer(&mut self, at: Option<Point>) {
        self.changed |= at != self.observer;
        self.observer = at;
    }

    pub(super) fn observer(&self) -> Option<Point> {
        self.observer
    }

    pub(super) fn sight(&self) -> Option<Arc<Sight>> {
        self.seen.as_ref().map(|seen| seen.sight.clone())
    }

    /// A tint to lay over the whole world on the map.
    pub(super) fn overlay(&self) -> Option<&TextureHandle> {
        self.seen.as_ref().map(|seen| &seen.overlay)
    }

    pub(super) fn is_busy(&self) -> bool {
        self.worker.as_ref().is_some_and(Worker::is_busy)
    }

    pub(super) fn poll(&mut self, ctx: &Context) {
        let (Some(landscape), Some([east, south])) = (&self.landscape, self.observer) else {
            (self.worker, self.seen, self.failure) = (None, None, None);
            return;
        };
        let worker = self.worker.get_or_insert_with(|| Worker::spawn(ctx, look));
        if std::mem::take(&mut self.changed) {
            let [width_m, height_m] = landscape.world().size_m;
            let from = [east.clamp(0.0, width_m), south.clamp(0.0, height_m), self.above_m];
            worker.request((
                landscape.clone(),
                SightOptions { bare: !self.obstructed, on_water: true, ..SightOptions::new(from) },
            ));
        }
        if let Some(answer) = worker.answers().pop() {
            self.failure = answer.as_ref().err().map(ToString::to_string);
            self.seen = answer.ok().map(|(sight, share, tint)| Seen {
                sight: Arc::new(sight),
                share,
                overlay: upload(ctx, tint),
            });
        }
    }

    /// The observer's height, what is in the way, and the share in sight.
    pub(super) fn ui(&mut self, ui: &mut Ui) {
        self.changed |=
            Slider::metres("Observer's height", 1.0..=1000.0).show(ui, &mut self.above_m);
        self.changed |= ui.checkbox(&mut self.obstructed, "Count plants and buildings").changed();
        if let Some(failure) = &self.failure {
            note(ui, failure);
        }
        if let Some(seen) = &self.seen {
            note(
                ui,
                &format!("{:.1}% of the world is in sight, shown in yellow.", 100.0 * seen.share),
            );
        }
        if self.observer.is_some() && Button::new("Remove observer").wide().show(ui).clicked() {
            self.set_observer(None);
        }
    }
}

fn look((landscape, options): (Landscape, SightOptions), job: &Job<Answer>) -> crate::Result<()> {
    for size in SIZES {
        let sight = sight(&landscape, &SightOptions { size, ..options.clone() }, &job.progress)?;
        let (share, tint) =
            (sight.visible_share(), image(&sight.visible.map(|&seen| TINTS[usize::from(seen)])));
        job.answer((sight, share, tint));
    }
    Ok(())
}
