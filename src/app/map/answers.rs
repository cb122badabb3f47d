//! Meeting the goals: a gallery of lands on which they hold, filled as each is found.

use std::sync::Arc;

use egui::{
    Align2, ColorImage, Context, Key, Panel, ProgressBar, Rect, TextureHandle, TextureOptions, Ui,
    vec2,
};

use super::overlay::Overlay;
use super::variations::card_ui;
use crate::Error;
use crate::app::action::ViewContext;
use crate::app::camera::Camera;
use crate::app::icons::Icon;
use crate::app::keys::plain_key;
use crate::app::pictures::{image, paint_texture, rounding};
use crate::app::theme::Palette;
use crate::app::widgets::{
    self, Button, badge, capitalised, capitalised_sentence, note, tiles, title,
};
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

pub(super) struct Answers {
    /// As it was when this opened.
    world: Arc<World>,
    window: Window,
    options: MeetOptions,
    /// Its answers carry the seed that they were asked with.
    worker: Worker<MeetOptions, (u64, Answer, ColorImage)>,
    /// In the order that they were found, so that none moves under the pointer.
    found: Vec<(Answer, TextureHandle)>,
    picked: Option<usize>,
}

impl Answers {
    pub(super) fn new(ctx: &Context, world: &Arc<World>) -> Self {
        let corners: Vec<_> = world.goals.iter().flat_map(|goal| area_of(goal).corners()).collect();
        let (window, asked) =
            (window_round(Bounds::of(&corners).grown(250.0), world, SAMPLES), world.clone());
        let worker = Worker::spawn(ctx, move |options: MeetOptions, job| {
            let show = |answer: &Answer, landscape: &_| {
                job.answer((
                    options.seed,
                    answer.clone(),
                    image(&map::render(landscape, &window, &MapStyle::default())),
                ))
            };
            meet(&asked, &options, &job.progress, show).map(drop)
        });
        let options = MeetOptions { answers: GRID[0] * GRID[1], ..MeetOptions::default() };
        let mut answers =
            Self { world: world.clone(), window, options, worker, found: Vec::new(), picked: None };
        answers.search();
        answers
    }

    fn search(&mut self) {
        (self.found, self.picked) = Default::default();
        self.options.seed += 1;
        self.worker.request(self.options.clone());
    }

    /// Takes in what has been found, and gives any failures.
    pub(super) fn receive(&mut self, ctx: &Context) -> Vec<Error> {
        let mut failures = Vec::new();
        for outcome in self.worker.answers() {
            match outcome {
                Ok((seed, answer, image)) if seed == self.options.seed => {
                    self.add(answer, ctx.load_texture("answer", image, TextureOptions::LINEAR))
                }
                Ok(_) => {}
                Err(error) => failures.push(error),
            }
        }
        failures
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

    pub(super) fn activity(&self) -> Option<String> {
        self.worker.is_busy().then(|| "meeting the goals".into())
    }

    /// Gives whether it stays open.
    pub(super) fn ui(&mut self, ui: &mut Ui, context: &mut ViewContext) -> bool {
        let mut stays = Arc::ptr_eq(&self.world, context.world()) && !plain_key(ui, Key::Escape);
        widgets::side_panel(ui, Panel::right("answers"), 268.0, |ui| {
            stays &= self.panel_ui(ui, context)
        });
        widgets::canvas(ui, 16, |ui| {
            for (place, rect) in tiles(ui.available_rect_before_wrap(), GRID).enumerate() {
                self.answer_ui(ui, rect, place);
            }
        });
        stays
    }

    fn answer_ui(&mut self, ui: &Ui, rect: Rect, place: usize) {
        let Some((answer, picture)) = self.found.get(place) else {
            ui.painter().rect_filled(rect, rounding(rect), Palette::of(ui).raised);
            return;
        };
        paint_texture(ui, rect, picture.id());
        let ([min, max], painter) = (self.window.bounds(), ui.painter_at(rect));
        let view = Camera {
            rect,
            centre: [0, 1].map(|axis| 0.5 * (min[axis] + max[axis])),
            units_per_point: (max[0] - min[0]) / f64::from(rect.width()),
        };
        Overlay { painter: &painter, view: &view }.goals(
            &answer.world.goals,
            &answer.verdicts,
            false,
        );
        let (all, works) = (
            answer.verdicts.len(),
            match answer.moved_m3 {
                ..1.0 => "no earthwork".into(),
                moved_m3 @ ..999e3 => format!("{:.0},000 m³ moved", (moved_m3 / 1e3).ceil()),
                moved_m3 => format!("{:.1} million m³ moved", moved_m3 / 1e6),
            },
        );
        let text = format!("{} of {all} met  ·  {works}", all - answer.unmet.len());
        badge(
            &painter,
            rect.left_bottom() + vec2(6.0, -6.0),
            Align2::LEFT_BOTTOM,
            &text,
            !answer.unmet.is_empty(),
        );
        if card_ui(ui, rect, &format!("Answer {}", place + 1), self.picked == Some(place)).clicked()
        {
            self.picked = Some(place);
        }
    }

    /// Gives whether it stays open.
    fn panel_ui(&mut self, ui: &mut Ui, context: &mut ViewContext) -> bool {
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
            ui.add(
                ProgressBar::new(progress.fraction())
                    .desired_height(8.0)
                    .fill(Palette::of(ui).accent),
            );
            ui.ctx().request_repaint_after_secs(0.2);
            if Button::new("Stop searching").wide().show(ui).clicked() {
                self.worker.cancel();
            }
        } else if Button::new("Find others").icon(Icon::DICE).wide().show(ui).clicked() {
            self.search();
        }
        ui.add_space(8.0);
        let picked = self.picked.and_then(|place| self.found.get(place)).map(|(answer, _)| answer);
        let accept =
            Button::primary("Accept").icon(Icon::CHECK).wide().enabled(picked.is_some()).show(ui);
        if let Some(answer) = picked.filter(|_| accept.clicked() || plain_key(ui, Key::Enter)) {
            context.set_in_world("Meet the goals", |world| world.clone_from(&answer.world));
            return false;
        }
        let stays = !Button::new("Leave it as it is").wide().show(ui).clicked();
        let best =
            self.found.iter().map(|(answer, _)| answer).min_by_key(|answer| answer.unmet.len());
        for unmet in picked.or(best).iter().flat_map(|answer| &answer.unmet) {
            widgets::remark(
                ui,
                Icon::WARNING,
                Palette::of(ui).warning,
                &capitalised_sentence(&unmet.to_string()),
            );
        }
        picked
            .iter()
            .flat_map(|answer| &answer.changes)
            .for_each(|change| note(ui, &capitalised_sentence(change)));
        stays
    }
}
