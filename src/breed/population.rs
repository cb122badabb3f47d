//! A gallery with its whole lineage, and its file.

use std::path::Path;
use std::sync::{Arc, LazyLock};

use serde::{Deserialize, Serialize};

use super::OperatorSet;
use crate::programme::Programme;
use crate::support::toml_file::{self, Format};
use crate::support::{atomic, text};
use crate::{Error, Result};

/// The thumbnails in a full gallery.
pub const GALLERY_SIZE: usize = 12;

const FORMAT: Format = Format { name: "population", version: 3 };
const STARTER_FILES: [&str; 5] = [
    include_str!("../../populations/highlands.toml"),
    include_str!("../../populations/drylands.toml"),
    include_str!("../../populations/far-shores.toml"),
    include_str!("../../populations/published.toml"),
    include_str!("../../populations/formulae.toml"),
];

/// One gallery of a lineage. Places and generations count from 0.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Generation {
    /// The generation that was on show when this one was bred.
    pub parent: Option<usize>,
    /// The programmes that it was bred from.
    pub picks: Vec<Programme>,
    /// From 1 to 12 programmes.
    pub programmes: Vec<Programme>,
    /// A name for each programme, or none at all.
    pub names: Vec<String>,
    /// The places that the next generation keeps.
    pub pinned: Vec<usize>,
}

/// Every generation bred so far, one of which is on show. Cloning is cheap.
#[derive(Clone, Debug, PartialEq)]
pub struct Population {
    name: String,
    set: String,
    generations: Vec<Arc<Generation>>,
    current: usize,
}

impl Population {
    /// A first generation of 1 to 12 given programmes.
    pub fn new(programmes: Vec<Programme>) -> Result<Self> {
        check_count(programmes.len())?;
        Ok(Self::of(programmes))
    }

    pub(super) fn of(programmes: Vec<Programme>) -> Self {
        let first = Generation {
            parent: None,
            picks: Vec::new(),
            programmes,
            names: Vec::new(),
            pinned: Vec::new(),
        };
        Self {
            name: String::new(),
            set: OperatorSet::default().name().into(),
            generations: vec![Arc::new(first)],
            current: 0,
        }
    }

    /// The themed galleries that come with Landrace, and the published programmes.
    pub fn starters() -> &'static [Self] {
        static STARTERS: LazyLock<[Population; STARTER_FILES.len()]> = LazyLock::new(|| {
            STARTER_FILES.map(|file| Population::parse(file).expect("starter galleries are valid"))
        });
        &*STARTERS
    }

    /// Its title, which may be empty.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name of the operator set that it was last bred with, for [`OperatorSet::named`].
    pub fn operator_set(&self) -> &str {
        &self.set
    }

    /// The programmes on show. At seed 0 they give their thumbnails.
    pub fn programmes(&self) -> &[Programme] {
        &self.generation().programmes
    }

    /// The generation on show.
    pub fn generation(&self) -> &Generation {
        &self.generations[self.current]
    }

    /// Every generation, oldest first.
    pub fn generations(&self) -> impl ExactSizeIterator<Item = &Generation> + DoubleEndedIterator {
        self.generations.iter().map(Arc::as_ref)
    }

    /// Which generation is on show.
    pub fn current(&self) -> usize {
        self.current
    }

    /// Shows another generation, if there is such a one; breeding from it starts a branch.
    pub fn go_to(&mut self, generation: usize) {
        if generation < self.generations.len() {
            self.current = generation;
        }
    }

    /// Puts another programme at a place of the generation on show, if there is such a place.
    pub fn replace(&mut self, place: usize, programme: Programme) {
        if let Some(old) = self.generation_mut().programmes.get_mut(place) {
            *old = programme;
        }
    }

    /// Sets whether the next generation keeps the programme at a place.
    pub fn pin(&mut self, place: usize, pinned: bool) {
        let generation = self.generation_mut();
        generation.pinned.retain(|&other| other != place);
        if pinned && place < generation.programmes.len() {
            generation.pinned.push(place);
            generation.pinned.sort_unstable();
        }
    }

    fn generation_mut(&mut self) -> &mut Generation {
        Arc::make_mut(&mut self.generations[self.current])
    }

    pub(super) fn set_operator_set(&mut self, name: &str) {
        name.clone_into(&mut self.set);
    }

    pub(crate) fn push(&mut self, generation: Generation) {
        self.current = self.generations.len();
        self.generations.push(Arc::new(generation));
    }

    /// Each ancestor of the generation on show, latest first, with what was picked from it.
    pub(super) fn picks_so_far(&self) -> impl Iterator<Item = (&[Programme], &[Programme])> {
        let parent =
            |child: &Generation| child.parent.map(|parent| self.generations[parent].as_ref());
        let line = std::iter::successors(Some(self.generation()), move |child| parent(child));
        line.filter_map(move |child| {
            Some((parent(child)?.programmes.as_slice(), child.picks.as_slice()))
        })
    }

    /// Reads a population file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::parse(&text::read(path)?).map_err(|error| error.within(path.display()))
    }

    /// Writes a population file, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        atomic::write(path.as_ref(), self.to_text().as_bytes())
    }

    /// Reads the text of a population file.
    pub fn parse(text: &str) -> Result<Self> {
        let file: File = toml_file::parse(text, FORMAT)?;
        let read = |(index, entry): (usize, Entry)| {
            entry
                .read(index)
                .map(Arc::new)
                .map_err(|error| error.within(format_args!("generation {}", index + 1)))
        };
        let generations: Vec<_> =
            file.generation.into_iter().enumerate().map(read).collect::<Result<_>>()?;
        if generations.is_empty() {
            return Err(Error::invalid("a population needs at least one [[generation]]"));
        }
        let current =
            from_one("current", file.current.unwrap_or(generations.len()), generations.len())?;
        Ok(Self {
            name: file.name,
            set: file.set.unwrap_or_else(|| OperatorSet::default().name().into()),
            generations,
            current,
        })
    }

    /// The text of its file.
    pub fn to_text(&self) -> String {
        let entry = |generation: &Generation| Entry {
            parent: generation.parent.map(|parent| parent + 1),
            pinned: generation.pinned.iter().map(|place| place + 1).collect(),
            picks: generation.picks.clone(),
            names: generation.names.clone(),
            programmes: generation.programmes.clone(),
        };
        let generation = self.generations().map(entry).collect();
        let programmes = self.generations().flat_map(|it| it.picks.iter().chain(&it.programmes));
        let file = File {
            version: programmes.map(Programme::file_version).fold(1, u32::max),
            name: self.name.clone(),
            set: Some(self.set.clone()),
            current: Some(self.current + 1),
            generation,
        };
        toml::to_string_pretty(&file).expect("a population is plain text and numbers")
    }
}

/// The file counts places and generations from 1, as the gallery and the command line do.
#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
struct File {
    version: u32,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    name: String,
    set: Option<String>,
    current: Option<usize>,
    generation: Vec<Entry>,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    parent: Option<usize>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pinned: Vec<usize>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    picks: Vec<Programme>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    names: Vec<String>,
    programmes: Vec<Programme>,
}

impl Entry {
    fn read(self, earlier_generations: usize) -> Result<Generation> {
        let count = self.programmes.len();
        check_count(count)?;
        if !self.names.is_empty() && self.names.len() != count {
            return Err(Error::invalid(format!(
                "there are {} names for {count} programmes. Give one for each, or none",
                self.names.len()
            )));
        }
        Ok(Generation {
            parent: self
                .parent
                .map(|parent| from_one("parent", parent, earlier_generations))
                .transpose()?,
            pinned: self
                .pinned
                .into_iter()
                .map(|place| from_one("pinned", place, count))
                .collect::<Result<_>>()?,
            picks: self.picks,
            programmes: self.programmes,
            names: self.names,
        })
    }
}

fn check_count(programmes: usize) -> Result<()> {
    match programmes {
        1..=GALLERY_SIZE => Ok(()),
        _ => Err(Error::invalid(format!(
            "there are {programmes} programmes. A gallery holds from 1 to {GALLERY_SIZE}"
        ))),
    }
}

fn from_one(key: &str, number: usize, count: usize) -> Result<usize> {
    match number.checked_sub(1) {
        Some(index) if index < count => Ok(index),
        _ if count == 0 => {
            Err(Error::invalid(format!("the first generation cannot have a `{key}`. Remove it")))
        }
        _ => Err(Error::invalid(format!("`{key}` is {number}. Give a number from 1 to {count}"))),
    }
}
