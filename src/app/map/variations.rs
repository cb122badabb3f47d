//! Breeding in place: twelve variations of a region, a stamp or the world, to pick from.

use std::sync::Arc;

use egui::{
    Align2, ColorImage, Context, Key, Panel, Rect, Role, Sense, StrokeKind, TextureHandle,
    TextureOptions, Ui, Vec2, WidgetInfo, vec2,
};
use rayon::prelude::*;

use crate::app::action::ViewContext;
use crate::app::icons::Icon;
use crate::app::keys::plain_key;
use crate::app::pictures::{image, paint_texture, rounding};
use crate::app::theme::Palette;
use crate::app::widgets::{self, Button, Slider, badge, note, tiles, title};
use crate::app::worker::{Job, Worker};
use crate::breed::{Breeder, GALLERY_SIZE};
use crate::layers::{Planner, Quality};
use crate::vary::{DRAFT_SAMPLES, Site, USUAL_STRENGTH, picture, variations};
use crate::world::World;
use crate::{Error, Result};

const FINISHED_SAMPLES: usize = 321;

/// One gallery: everything that it is made from.
#[derive(Clone)]
struct Round {
    parent: Arc<World>,
    strength: f32,
    /// No two rounds of one sitting share it.
    seed: u64,
}

enum Answer {
    Bred(Vec<Arc<World>>),
    /// Of the variation at this place; the parent's is one past the last.
    Drawn(usize, Quality, ColorImage),
}

pub(super) struct Variations {
    /// As it was when this opened.
    world: Arc<World>,
    site: Site,
    /// Asked for a round, and the place to finish first. Its answers carry the round's seed.
    worker: Worker<(Round, Option<usize>), (u64, Answer)>,
    /// The last is on screen.
    rounds: Vec<Round>,
    next_seed: u64,
    strength: f32,
    children: Vec<Arc<World>>,
    pictures: [Option<(Quality, TextureHandle)>; GALLERY_SIZE + 1],
    picked: Option<usize>,
}

impl Variations {
    pub(super) fn new(ctx: &Context, world: &Arc<World>, site: Site, planner: &Planner) -> Self {
        let mut studio = Studio {
            world: world.clone(),
            site,
            planner: planner.clone(),
            breeder: Breeder::default(),
            seed: None,
            worlds: Vec::new(),
            drawn: Vec::new(),
        };
        let mut variations = Self {
            world: world.clone(),
            site,
            worker: Worker::spawn(ctx, move |(round, first), job| studio.serve(&round, first, job)),
            rounds: Vec::new(),
            // Opened again, it offers others.
            next_seed: ctx.cumulative_frame_nr() << 16,
            strength: USUAL_STRENGTH,
            children: Vec::new(),
            pictures: Default::default(),
            picked: None,
        };
        variations.breed_from(world.clone());
        variations
    }

    fn breed_from(&mut self, parent: Arc<World>) {
        self.next_seed += 1;
        self.rounds.push(Round { parent, strength: self.strength, seed: self.next_seed });
        self.show_last_round();
    }

    fn show_last_round(&mut self) {
        (self.children, self.pictures) = Default::default();
        self.pick(None);
    }

    fn pick(&mut self, place: Option<usize>) {
        self.picked = place;
        self.rounds
            .last()
            .into_iter()
            .for_each(|round| self.worker.request((round.clone(), place)));
    }

    /// Takes in what has been made, and gives any failures.
    pub(super) fn receive(&mut self, ctx: &Context) -> Vec<Error> {
        let mut failures = Vec::new();
        for answer in self.worker.answers() {
            match answer {
                Ok((seed, _)) if self.rounds.last().is_none_or(|round| round.seed != seed) => {}
                Ok((_, Answer::Bred(children))) => self.children = children,
                Ok((_, Answer::Drawn(place, quality, image))) => {
                    self.pictures[place] = Some((
                        quality,
                        ctx.load_texture("variation", image, TextureOptions::LINEAR),
                    ))
                }
                Err(error) => failures.push(error),
            }
        }
        failures
    }

    pub(super) fn activity(&self) -> Option<String> {
        self.worker.is_busy().then(|| "finishing the variations".into())
    }

    /// Gives whether it stays open.
    pub(super) fn ui(&mut self, ui: &mut Ui, context: &mut ViewContext) -> bool {
        let mut stays = Arc::ptr_eq(&self.world, context.world()) && !plain_key(ui, Key::Escape);
        widgets::side_panel(ui, Panel::right("variations"), 268.0, |ui| {
            stays &= self.panel_ui(ui, context)
        });
        widgets::canvas(ui, 16, |ui| {
            for (place, rect) in tiles(ui.available_rect_before_wrap(), [4, 3]).enumerate() {
                self.variation_ui(ui, rect, place);
            }
        });
        stays
    }

    fn paint(&self, ui: &Ui, rect: Rect, place: usize) {
        let Some((quality, texture)) = &self.pictures[place] else {
            ui.painter().rect_filled(rect, rounding(rect), Palette::of(ui).raised);
            return;
        };
        paint_texture(ui, rect, texture.id());
        if *quality == Quality::Draft {
            badge(
                ui.painter(),
                rect.right_bottom() - vec2(6.0, 6.0),
                Align2::RIGHT_BOTTOM,
                "Draft",
                false,
            );
        }
    }

    fn variation_ui(&mut self, ui: &Ui, rect: Rect, place: usize) {
        self.paint(ui, rect, place);
        let (Some(child), Some(_)) = (self.children.get(place), &self.pictures[place]) else {
            return;
        };
        let is_picked = self.picked == Some(place);
        let card = card_ui(ui, rect, &format!("Variation {}", place + 1), is_picked);
        if card.double_clicked() {
            self.breed_from(child.clone());
        } else if card.clicked() {
            self.pick((!is_picked).then_some(place));
        }
    }

    /// Gives whether it stays open.
    fn panel_ui(&mut self, ui: &mut Ui, context: &mut ViewContext) -> bool {
        title(
            ui,
            match self.site {
                Site::World => "Breed the whole world",
                Site::Region(_) => "Breed this region",
                Site::Stamp(_) => "Breed this stamp",
            },
        );
        note(
            ui,
            "Pick one and accept it, or double-click one to breed from it. Nothing changes until you accept.",
        );
        let (rect, _) = ui.allocate_exact_size(Vec2::splat(ui.available_width()), Sense::hover());
        self.paint(ui, rect, GALLERY_SIZE);
        badge(
            ui.painter(),
            rect.min + vec2(6.0, 6.0),
            Align2::LEFT_TOP,
            if self.rounds.len() > 1 { "Their parent" } else { "As it is now" },
            false,
        );
        Slider::percent("Boldness", 0.0..=1.0)
            .help("How far the next twelve stray")
            .show(ui, &mut self.strength);
        let picked = self.picked.and_then(|place| self.children.get(place)).cloned();
        let again =
            Button::new(if picked.is_some() { "Breed from my pick" } else { "Twelve others" });
        if again.icon(Icon::BREED).wide().show(ui).clicked()
            && let Some(parent) = picked.clone().or_else(|| Some(self.rounds.pop()?.parent))
        {
            self.breed_from(parent);
        }
        if Button::new("Back one generation")
            .icon(Icon::BACK)
            .wide()
            .enabled(self.rounds.len() > 1)
            .show(ui)
            .clicked()
        {
            self.rounds.pop();
            self.show_last_round();
        }
        ui.add_space(8.0);
        let accept =
            Button::primary("Accept").icon(Icon::CHECK).wide().enabled(picked.is_some()).show(ui);
        if let Some(picked) = picked.filter(|_| accept.clicked() || plain_key(ui, Key::Enter)) {
            context.set_in_world("Breed in place", |world| world.clone_from(&picked));
            return false;
        }
        !Button::new("Leave it as it is").wide().show(ui).clicked()
    }
}

/// Makes a picture a button, with a frame when it is picked or pointed at.
pub(super) fn card_ui(ui: &Ui, rect: Rect, name: &str, is_picked: bool) -> egui::Response {
    let card = ui.interact(rect, egui::Id::unique(name), Sense::click());
    card.widget_info(|| WidgetInfo::selected(Role::Button, true, is_picked, name));
    if is_picked || card.hovered() || card.has_focus() {
        let stroke =
            if is_picked { (3.0, Palette::of(ui).accent) } else { (2.0, Palette::of(ui).text) };
        ui.painter().rect_stroke(rect.expand(1.0), rounding(rect) + 1, stroke, StrokeKind::Outside);
    }
    card
}

/// The worker's side.
struct Studio {
    world: Arc<World>,
    site: Site,
    planner: Planner,
    breeder: Breeder,
    /// Of the round that the fields below belong to.
    seed: Option<u64>,
    /// The variations, and then their parent.
    worlds: Vec<Arc<World>>,
    drawn: Vec<(usize, Quality, ColorImage)>,
}

impl Studio {
    fn serve(
        &mut self,
        round: &Round,
        first: Option<usize>,
        job: &Job<(u64, Answer)>,
    ) -> Result<()> {
        if self.seed != Some(round.seed) {
            let children = variations(
                &round.parent,
                self.site,
                &mut self.breeder,
                round.strength,
                round.seed,
            )?;
            self.worlds =
                children.into_iter().map(Arc::new).chain([round.parent.clone()]).collect();
            (self.seed, self.drawn) = (Some(round.seed), Vec::new());
        }
        // The window forgets a round that it leaves, however soon it comes back.
        job.answer((round.seed, Answer::Bred(self.worlds[..GALLERY_SIZE].to_vec())));
        for (place, quality, image) in self.drawn.iter().cloned() {
            job.answer((round.seed, Answer::Drawn(place, quality, image)));
        }
        let places: Vec<usize> = (0..self.worlds.len()).collect();
        self.draw(&places, Quality::Draft, DRAFT_SAMPLES, round.seed, job)?;
        let alone: Vec<usize> = first.into_iter().chain([GALLERY_SIZE]).collect();
        for places in alone.chunks(1).chain(places.chunks(2)) {
            self.draw(places, Quality::Final, FINISHED_SAMPLES, round.seed, job)?;
        }
        Ok(())
    }

    fn draw(
        &mut self,
        places: &[usize],
        quality: Quality,
        samples: usize,
        seed: u64,
        job: &Job<(u64, Answer)>,
    ) -> Result<()> {
        let window = self.site.window(&self.world, samples);
        let is_lacking = |place: &&usize| {
            !self.drawn.iter().any(|drawn| (drawn.0, drawn.1) == (**place, quality))
        };
        let draw = |&place: &usize| {
            let image = image(&picture(
                &self.worlds[place],
                &self.planner,
                &window,
                quality,
                &job.progress,
            )?);
            job.answer((seed, Answer::Drawn(place, quality, image.clone())));
            Ok((place, quality, image))
        };
        let outcomes: Vec<Result<_>> =
            places.par_iter().with_max_len(1).filter(is_lacking).map(draw).collect();
        outcomes.into_iter().try_for_each(|outcome| outcome.map(|drawn| self.drawn.push(drawn)))
    }
}
