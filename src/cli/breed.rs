//! `landrace breed`

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::arguments::{self, DeviceArgument};
use super::console;
use crate::breed::{
    Breeder, GALLERY_SIZE, Hold, OperatorSet, Population, Primitive, Steering, Wishes,
};
use crate::eval::Evaluator;
use crate::formats::write_png;
use crate::programme::Programme;
use crate::view::thumbnail;
use crate::{Error, Result};

/// Breed the first or the next generation, as the gallery would show it
#[derive(clap::Args)]
#[command(after_help = "Examples:
  landrace breed -o first.toml --sheet first.png
  landrace breed first.toml --parents 3,7 -o second.toml --sheet second.png")]
pub(super) struct Breed {
    /// The population to go on from; without one, a first generation is made
    population: Option<PathBuf>,
    /// One or two thumbnails to breed from, counted from 1; without any, the next generation is a surprise
    #[arg(long, value_name = "A[,B]", requires = "population", value_parser = parents)]
    parents: Option<Parents>,
    /// The population file to write, with all its generations
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Other children of the same parents
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// The operators: mixed, landforms, gentp or a set's file [default: the population's own, or mixed]
    #[arg(long, value_name = "NAME")]
    set: Option<String>,
    /// Work this primitive into two of the thumbnails; may be given more than once
    #[arg(long, value_name = "FILE")]
    primitive: Vec<PathBuf>,
    /// How far children stray from their parents
    #[arg(long, value_name = "0..1", default_value_t = Steering::default().strength, value_parser = arguments::share)]
    strength: f32,
    /// Keep this as the parents have it, and vary only the other
    #[arg(
        long,
        value_name = "shape|look",
        requires = "parents",
        ignore_case = true,
        hide_possible_values = true
    )]
    #[arg(value_parser = PossibleValuesParser::new(["shape", "look"]).map(|name| if name.eq_ignore_ascii_case("shape") { Hold::Shape } else { Hold::Look }))]
    hold: Option<Hold>,
    /// Also write the 12 thumbnails as one picture
    #[arg(long, value_name = "PNG", value_parser = arguments::png_path)]
    sheet: Option<PathBuf>,
    /// Thumbnails to keep in their places, counted from 1
    #[arg(long, value_name = "A,B,...", requires = "population", value_delimiter = ',', value_parser = place)]
    pin: Vec<usize>,
    /// Branch from this earlier generation, counted from 1
    #[arg(long, value_name = "N", requires = "population")]
    generation: Option<usize>,
    /// The deepest that a random tree grows [default: the set's own]
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
    /// Show the first 12 children as they come, and not the best of a hidden litter
    #[arg(long)]
    no_screening: bool,
    /// Do not rank the litter by earlier picks
    #[arg(long)]
    no_learning: bool,
    /// Wish for this share of gentle, connected ground
    #[arg(long, value_name = "0..1", value_parser = arguments::share)]
    walkable: Option<f32>,
    /// Wish for this share of sea
    #[arg(long, value_name = "0..1", value_parser = arguments::share)]
    sea: Option<f32>,
    /// Wish for land this rugged
    #[arg(long, value_name = "0..1", value_parser = arguments::share)]
    roughness: Option<f32>,
    #[command(flatten)]
    device: DeviceArgument,
}

/// One or two places in the gallery, counted from 0.
#[derive(Clone)]
struct Parents(Vec<usize>);

impl Breed {
    pub(super) fn run(self) -> Result<()> {
        let earlier = self.earlier()?;
        let steering = self.steering(earlier.as_ref())?;
        let evaluator = Evaluator::for_gallery(self.device.chosen);
        let mut breeder = Breeder::new(evaluator.clone());
        let parents =
            earlier.as_ref().map_or(Ok(Vec::new()), |population| self.parents_in(population))?;
        let population = match earlier {
            Some(earlier) => breeder.next(&earlier, &parents, &steering, self.seed),
            None => breeder.first(&steering, self.seed),
        };
        console::notice(&evaluator);
        save(&population, &self.output, self.sheet.as_deref())
    }

    fn earlier(&self) -> Result<Option<Population>> {
        let Some(path) = &self.population else { return Ok(None) };
        let mut population = Population::load(path)?;
        if let Some(number) = self.generation {
            let count = population.generations().len();
            if !(1..=count).contains(&number) {
                return Err(Error::invalid(format!(
                    "there is no generation {number}. Give 1 to {count}"
                )));
            }
            population.go_to(number - 1);
        }
        for &place in &self.pin {
            arguments::programme_at(&population, place + 1)?;
            population.pin(place, true);
        }
        Ok(Some(population))
    }

    fn parents_in(&self, population: &Population) -> Result<Vec<Programme>> {
        self.parents
            .iter()
            .flat_map(|parents| &parents.0)
            .map(|place| arguments::programme_at(population, place + 1))
            .collect()
    }

    fn steering(&self, earlier: Option<&Population>) -> Result<Steering> {
        let mut set = match (&self.set, earlier) {
            (Some(name), _) => OperatorSet::named(name)?,
            (None, Some(population)) => OperatorSet::named(population.operator_set())
                .map_err(|error| error.within("give --set"))?,
            (None, None) => OperatorSet::default(),
        };
        if let Some(depth) = self.depth {
            set = set.with_initial_depth(depth)?;
        }
        let wishes = Wishes { walkable: self.walkable, sea: self.sea, roughness: self.roughness };
        Ok(Steering {
            set,
            strength: self.strength,
            screening: !self.no_screening,
            learning: !self.no_learning,
            wishes,
            hold: self.hold.unwrap_or_default(),
            primitives: self.primitive.iter().map(Primitive::load).collect::<Result<_>>()?,
        })
    }
}

/// Writes a population, and a picture of its gallery if one is wanted.
pub(super) fn save(population: &Population, path: &Path, sheet: Option<&Path>) -> Result<()> {
    population.save(path)?;
    console::wrote(path)?;
    sheet.map_or(Ok(()), |sheet| save_sheet(population, sheet))
}

pub(super) fn save_sheet(population: &Population, path: &Path) -> Result<()> {
    const COLUMNS: usize = 4;
    const SAMPLES: usize = 257;
    write_png(path, &thumbnail::sheet(population.programmes(), COLUMNS, SAMPLES))?;
    console::wrote(path)
}

fn place(text: &str) -> Result<usize, String> {
    let number = text.trim().parse().ok().filter(|number| (1..=GALLERY_SIZE).contains(number));
    number
        .map(|number: usize| number - 1)
        .ok_or_else(|| format!("thumbnails are numbered 1 to {GALLERY_SIZE}"))
}

fn parents(text: &str) -> Result<Parents, String> {
    let mut places = text.split(',').map(place).collect::<Result<Vec<_>, _>>()?;
    places.dedup();
    if places.len() <= 2 { Ok(Parents(places)) } else { Err("give one or two parents".into()) }
}
