//! Meeting the goals: a gallery of lands on which they hold, filled as each is found.

use std::sync::Arc;

use egui::{Align2, ColorImage, Context, Rect, TextureHandle, Ui, vec2};

use super::chooser::{Candidates, Chooser, card_button};
use super::overlay::Overlay;
use crate::Error;
use crate::app::camera::Camera;
use crate::app::icons::Icon;
use crate::app::pictures::{image, paint_texture, upload};
use crate::app::widgets::{self, Button, badge, capitalised, capitalised_sentence, note, title};
use crate::app::worker::Worker;
use crate::grid::Window;
use crate::grid::plane::Bounds;
use crate::layers::goals::area_of;
use crate::meet::{Answer, MeetOptions, meet};
use crate::vary::window_round;
use crate::view::map::{self, MapStyle};
use crate::world::World;

const GRID: [usize; 2] = [3, 2];
const SAMPLES: usize = 449;
/// Of the land that is shown round the goals.
const MARGIN_M: f64 = 250.0;

struct Answers {
    window: Window,
    options: MeetOptions,
    /// Its answers carry the seed that they were asked with.
    worker: Worker<MeetOptions, (u64, Answer, ColorImage)>,
    /// In the order that they were found, so that none moves under the pointer.
    found: Vec<(Answer, TextureHandle)>,
    picked: Option<usize>,
}

pub(super) fn open(ctx: &Context, world: &Arc<World>) -> Chooser {
    let corners: Vec<_> = world.goals.iter().flat_map(|goal| area_of(goal).corners()).collect();
    let window = window_round(Bounds::of(&corners).grown(MARGIN_M), world, SAMPLES);
    let asked = world.clone();
    let worker = Worker::spawn(ctx, move |options: MeetOptions, job| {
        let show = |answer: &Answer, landscape: &_| {
            let picture = map::render(landscape, &window, &MapStyle::default());
            job.answer((options.seed, answer.clone(), image(&picture)))
        };
        meet(&asked, &options, &job.progress, show).map(drop)
    });
    let options = MeetOptions { answers: GRID[0] * GRID[1], ..MeetOptions::default() };
    let mut answers = Answers { window, options, worker, found: Vec::new(), picked: None };
    answers.search();
    Chooser { step: "Meet the goals", world: world.clone(), candidates: Box::new(answers) }
}

impl Answers {
    fn search(&mut self) {
        (self.found, self.picked) = Default::default();
        self.options.seed += 1;
        self.worker.request(self.options.clone());
    }

    /// In a full gallery it takes the place of the worst, if it is better and that one is not picked.
    fn add(&mut self, answer: Answer, picture: TextureHandle) {
        let unmet = |place: &usize| self.found[*place].0.unmet.len();
        if self.found.len() < self.options.answers {
            self.found.push((answer, picture));
        } else if let Some(worst) = (0..self.found.len())
            .filter(|&place| Some(place) != self.picked && unmet(&place) > answer.unmet.len())
            .max_by_key(unmet)
        {
            self.found[worst] = (answer, picture);
        }
    }

    fn picked_answer(&self) -> Option<&Answer> {
        self.found.get(self.picked?).map(|(answer, _)| answer)
    }
}

impl Candidates for Answers {
    fn grid(&self) -> [usize; 2] {
        GRID
    }

    fn receive(&mut self, ctx: &Context, failures: &mut Vec<Error>) {
        for (seed, answer, image) in self.worker.receive(failures) {
            if seed == self.options.seed {
                self.add(answer, upload(ctx, image));
            }
        }
    }

    fn activity(&self) -> Option<&'static str> {
        self.worker.is_busy().then_some("meeting the goals")
    }

    fn picked(&self) -> Option<&World> {
        self.picked_answer().map(|answer| &answer.world)
    }

    fn card_ui(&mut self, ui: &Ui, rect: Rect, place: usize) {
        let Some((answer, picture)) = self.found.get(place) else {
            return paint_texture(ui, rect, None);
        };
        paint_texture(ui, rect, Some(picture));
        let ([min, max], painter) = (self.window.bounds(), ui.painter_at(rect));
        let view = Camera {
            rect,
            centre: [0, 1].map(|axis| 0.5 * (min[axis] + max[axis])),
            units_per_point: (max[0] - min[0]) / f64::from(rect.width()),
        };
        let overlay = Overlay { painter: &painter, view: &view };
        overlay.goals(&answer.world.goals, &answer.verdicts, false);
        let works = match answer.moved_m3 {
            ..1.0 => "no earthwork".into(),
            moved_m3 @ ..999e3 => format!("{:.0},000 m³ moved", (moved_m3 / 1e3).ceil()),
            moved_m3 => format!("{:.1} million m³ moved", moved_m3 / 1e6),
        };
        let all = answer.verdicts.len();
        let text = format!("{} of {all} met  ·  {works}", all - answer.unmet.len());
        let corner = rect.left_bottom() + vec2(6.0, -6.0);
        badge(&painter, corner, Align2::LEFT_BOTTOM, &text, !answer.unmet.is_empty());
        let name = format!("Answer {}", place + 1);
        if card_button(ui, rect, &name, self.picked == Some(place)).clicked() {
            self.picked = Some(place);
        }
    }

    fn controls_ui(&mut self, ui: &mut Ui) {
        title(ui, "Meet the goals");
        note(ui, "Pick an answer and accept it. Nothing changes until you do.");
        if ui
            .checkbox(&mut self.options.keeps_land, "Earthworks only")
            .on_hover_text("Leaves the land under your paint as it is")
            .changed()
        {
            self.search();
        }
        if self.worker.is_busy() {
            let progress = self.worker.progress();
            ui.weak(capitalised(&progress.stage()));
            widgets::progress_bar(ui, progress.fraction());
            ui.ctx().request_repaint_after_secs(0.2);
            if Button::new("Stop searching").wide().show(ui).clicked() {
                self.worker.cancel();
            }
        } else if Button::new("Find others").icon(Icon::DICE).wide().show(ui).clicked() {
            self.search();
        }
    }

    fn details_ui(&self, ui: &mut Ui) {
        let picked = self.picked_answer();
        let best =
            self.found.iter().map(|(answer, _)| answer).min_by_key(|answer| answer.unmet.len());
        for unmet in picked.or(best).iter().flat_map(|answer| &answer.unmet) {
            widgets::warning(ui, &unmet.to_string());
        }
        for change in picked.iter().flat_map(|answer| &answer.changes) {
            note(ui, &capitalised_sentence(change));
        }
    }
}
