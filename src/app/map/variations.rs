//! Breeding in place: twelve variations of a region, a stamp or the world, to pick from.

use std::sync::Arc;

use egui::{Align2, ColorImage, Context, Rect, Sense, TextureHandle, Ui, Vec2};

use super::chooser::{Candidates, Chooser, card_button};
use crate::app::icons::Icon;
use crate::app::pictures::{image, paint_texture, upload};
use crate::app::widgets::{Button, Slider, corner_badge, note, title};
use crate::app::worker::{Job, Worker};
use crate::breed::{Breeder, GALLERY_SIZE};
use crate::layers::{Planner, Quality};
use crate::support::parallel::par_map;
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

struct Variations {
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

pub(super) fn open(ctx: &Context, world: &Arc<World>, site: Site, planner: &Planner) -> Chooser {
    let mut worker = VariationWorker {
        world: world.clone(),
        site,
        planner: planner.clone(),
        breeder: Breeder::default(),
        seed: None,
        worlds: Vec::new(),
        drawn: Vec::new(),
    };
    let mut variations = Variations {
        site,
        worker: Worker::spawn(ctx, move |(round, first), job| worker.serve(&round, first, job)),
        rounds: Vec::new(),
        // Opened again, it offers others.
        next_seed: ctx.cumulative_frame_nr() << 16,
        strength: USUAL_STRENGTH,
        children: Vec::new(),
        pictures: Default::default(),
        picked: None,
    };
    variations.breed_from(world.clone());
    Chooser { step: "Breed in place", world: world.clone(), candidates: Box::new(variations) }
}

impl Variations {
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
        if let Some(round) = self.rounds.last() {
            self.worker.request((round.clone(), place));
        }
    }

    fn paint(&self, ui: &Ui, rect: Rect, place: usize) {
        let picture = self.pictures[place].as_ref();
        paint_texture(ui, rect, picture.map(|(_, texture)| texture));
        if let Some((Quality::Draft, _)) = picture {
            corner_badge(ui, rect, Align2::RIGHT_BOTTOM, 6.0, "Draft");
        }
    }
}

impl Candidates for Variations {
    fn grid(&self) -> [usize; 2] {
        [4, 3]
    }

    fn receive(&mut self, ctx: &Context, failures: &mut Vec<Error>) {
        for (seed, answer) in self.worker.receive(failures) {
            match answer {
                _ if self.rounds.last().is_none_or(|round| round.seed != seed) => {}
                Answer::Bred(children) => self.children = children,
                Answer::Drawn(place, quality, image) => {
                    self.pictures[place] = Some((quality, upload(ctx, image)))
                }
            }
        }
    }

    fn activity(&self) -> Option<&'static str> {
        self.worker.is_busy().then_some("finishing the variations")
    }

    fn picked(&self) -> Option<&World> {
        self.children.get(self.picked?).map(Arc::as_ref)
    }

    fn card_ui(&mut self, ui: &Ui, rect: Rect, place: usize) {
        self.paint(ui, rect, place);
        let (Some(child), Some(_)) = (self.children.get(place), &self.pictures[place]) else {
            return;
        };
        let is_picked = self.picked == Some(place);
        let card = card_button(ui, rect, &format!("Variation {}", place + 1), is_picked);
        if card.double_clicked() {
            self.breed_from(child.clone());
        } else if card.clicked() {
            self.pick((!is_picked).then_some(place));
        }
    }

    fn controls_ui(&mut self, ui: &mut Ui) {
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
        let caption = if self.rounds.len() > 1 { "Their parent" } else { "As it is now" };
        corner_badge(ui, rect, Align2::LEFT_TOP, 6.0, caption);
        Slider::percent("Boldness", 0.0..=1.0)
            .help("How far the next twelve stray")
            .show(ui, &mut self.strength);
        let picked = self.picked.and_then(|place| self.children.get(place)).cloned();
        let again =
            Button::new(if picked.is_some() { "Breed from my pick" } else { "Twelve others" });
        if again.icon(Icon::BREED).wide().show(ui).clicked()
            && let Some(parent) = picked.or_else(|| Some(self.rounds.pop()?.parent))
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
    }
}

/// The worker's side.
struct VariationWorker {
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

impl VariationWorker {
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
            let world = &self.worlds[place];
            let image = image(&picture(world, &self.planner, &window, quality, &job.progress)?);
            job.answer((seed, Answer::Drawn(place, quality, image.clone())));
            Ok((place, quality, image))
        };
        let outcomes: Vec<Result<_>> = par_map(places.iter().filter(is_lacking), draw);
        outcomes.into_iter().try_for_each(|outcome| outcome.map(|drawn| self.drawn.push(drawn)))
    }
}
