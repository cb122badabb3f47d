//! Operator sets: which operators breeding uses, and the rules that trees grow by.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Arc, LazyLock};

use serde::Deserialize;

use super::grow::Grower;
use crate::grid::Key;
use crate::programme::{MAX_DEPTH, MAX_NODES, Op};
use crate::support::toml_file::{self, Format};
use crate::support::{suggest, text};
use crate::{Error, Result};

const FORMAT: Format = Format { name: "operator set", version: 2 };
const BUILT_IN_FILES: [&str; 3] = [
    include_str!("../../primitives/sets/landforms.toml"),
    include_str!("../../primitives/sets/gentp.toml"),
    include_str!("../../primitives/sets/mixed.toml"),
];
/// Rules that breeding itself calls.
const REQUIRED_RULES: [&str; 3] = ["land", "branch", "wrap"];

/// A set of operators with its breeding settings. Cloning is cheap, and the default is `mixed`.
#[derive(Clone, Debug, PartialEq)]
pub struct OperatorSet(pub(super) Arc<Settings>);

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Settings {
    pub name: String,
    pub initial_depth: usize,
    pub max_operators: usize,
    pub max_cost: f32,
    pub crossover_share: f64,
    /// The share of children of dry parents, at full strength, that are flooded.
    pub sea_share: f64,
    /// The share of a gallery with no parents that is kept for the published operators.
    pub published_share: f32,
    /// The share of its litter that is bred from the best of the rest.
    pub exploring_share: f32,
    pub mutations: Vec<(Mutation, f32)>,
    pub operators: Vec<(Op, f32)>,
    pub rules: BTreeMap<String, Vec<(String, f32)>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Mutation {
    /// A subtree gives way to a new one.
    Replace,
    /// A subtree gives way to a part of itself.
    Shrink,
    /// An operator's inputs change places.
    Swap,
    /// Constants move a little.
    Nudge,
    /// A new operator goes over a subtree.
    Wrap,
    /// An operator gives way to another with as many inputs.
    Change,
    /// One random field is drawn afresh.
    Resalt,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "version")]
    _version: u32,
    name: String,
    initial_depth: usize,
    most_operators: usize,
    most_cost: f32,
    crossover_share: f64,
    #[serde(default)]
    sea_share: f64,
    #[serde(default)]
    published_share: f32,
    #[serde(default)]
    exploring_share: f32,
    mutations: BTreeMap<Mutation, f32>,
    operators: BTreeMap<String, f32>,
    rules: BTreeMap<String, Vec<String>>,
}

impl Default for OperatorSet {
    fn default() -> Self {
        Self::built_ins()[2].clone()
    }
}

impl OperatorSet {
    /// `landforms`, the published `gentp`, and `mixed`, which has the operators of both.
    pub fn built_ins() -> &'static [Self] {
        static SETS: LazyLock<[OperatorSet; 3]> = LazyLock::new(|| {
            BUILT_IN_FILES.map(|file| OperatorSet::parse(file).expect("built-in sets are valid"))
        });
        &*SETS
    }

    pub(super) fn for_matching() -> &'static Self {
        static SET: LazyLock<OperatorSet> = LazyLock::new(|| {
            OperatorSet::parse(include_str!("../../primitives/sets/matching.toml"))
                .expect("built-in sets are valid")
        });
        &SET
    }

    /// A built-in set by its name, or the user's own by the path of its file.
    pub fn named(name: &str) -> Result<Self> {
        if let Some(set) =
            Self::built_ins().iter().find(|set| set.name().eq_ignore_ascii_case(name.trim()))
        {
            return Ok(set.clone());
        }
        if Path::new(name).is_file() {
            let mut set =
                Self::parse(&text::read(Path::new(name))?).map_err(|error| error.within(name))?;
            // Populations record this name, and must find the set by it again.
            name.clone_into(&mut Arc::make_mut(&mut set.0).name);
            return Ok(set);
        }
        let hint = suggest::did_you_mean(name, Self::built_ins().iter().map(Self::name));
        Err(Error::invalid(format!(
            "`{name}` is neither a built-in operator set nor a file.{hint}"
        )))
    }

    /// What [`named`](Self::named) finds it by.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The deepest that a random tree of a first generation grows.
    pub fn initial_depth(&self) -> usize {
        self.0.initial_depth
    }

    /// The same set with another limit on the depth of random trees.
    pub fn with_initial_depth(mut self, depth: usize) -> Result<Self> {
        Arc::make_mut(&mut self.0).initial_depth = in_range("initial_depth", depth, 1, MAX_DEPTH)?;
        Ok(self)
    }

    pub(crate) fn parse(text: &str) -> Result<Self> {
        let file: File = toml_file::parse(text, FORMAT)?;
        let operator = |(name, weight): (String, f32)| match Op::named(&name) {
            Some(op) => Ok((op, weight)),
            None => Err(Error::invalid(format!(
                "there is no operator `{name}`.{}",
                suggest::did_you_mean(&name, Op::ALL.iter().map(|op| op.name()))
            ))),
        };
        let rule = |(name, choices): (String, Vec<String>)| {
            let choices = weighted(
                &format!("rule `{name}`"),
                choices.iter().map(|choice| split_weight(choice)).collect(),
            )?;
            Ok((name, choices))
        };
        let settings = Settings {
            name: file.name,
            initial_depth: in_range("initial_depth", file.initial_depth, 1, MAX_DEPTH)?,
            max_operators: in_range("most_operators", file.most_operators, 1, MAX_NODES)?,
            max_cost: in_range("most_cost", file.most_cost, 1.0, 1e5)?,
            crossover_share: in_range("crossover_share", file.crossover_share, 0.0, 1.0)?,
            sea_share: in_range("sea_share", file.sea_share, 0.0, 1.0)?,
            published_share: in_range("published_share", file.published_share, 0.0, 1.0)?,
            exploring_share: in_range("exploring_share", file.exploring_share, 0.0, 0.9)?,
            mutations: weighted("[mutations]", file.mutations.into_iter().collect())?,
            operators: weighted(
                "[operators]",
                file.operators.into_iter().map(operator).collect::<Result<_>>()?,
            )?,
            rules: file.rules.into_iter().map(rule).collect::<Result<_>>()?,
        };
        settings.check_rules()?;
        Ok(Self(Arc::new(settings)))
    }
}

impl Settings {
    /// Grows every choice of every rule once, so that a mistake shows when the file is read.
    fn check_rules(&self) -> Result<()> {
        if !self.operators.iter().any(|(op, _)| op.spec().inputs.is_empty()) {
            return Err(Error::invalid(
                "[operators] has no terminal. Add one, such as `fftGen = 1`",
            ));
        }
        if let Some(missing) = REQUIRED_RULES.iter().find(|name| !self.rules.contains_key(**name)) {
            return Err(Error::invalid(format!(
                "[rules] lacks `{missing}`. Add it, such as {missing} = [\"$tree\"]"
            )));
        }
        let mut grower = Grower::new(self, Key::new(0));
        for (name, choices) in &self.rules {
            for (choice, _) in choices {
                grower
                    .sketch(choice)
                    .map_err(|error| error.within(format_args!("rule `{name}`")))?;
            }
        }
        Ok(())
    }
}

/// A choice may start with its weight and a colon.
fn split_weight(choice: &str) -> (String, f32) {
    let split = choice
        .split_once(':')
        .and_then(|(weight, rest)| Some((rest.to_owned(), weight.trim().parse().ok()?)));
    split.unwrap_or_else(|| (choice.to_owned(), 1.0))
}

/// The choices that can be drawn, of which there must be one.
fn weighted<T>(what: &str, mut choices: Vec<(T, f32)>) -> Result<Vec<(T, f32)>> {
    for (_, weight) in &choices {
        in_range(&format!("a weight in {what}"), *weight, 0.0, 1e6)?;
    }
    choices.retain(|(_, weight)| *weight > 0.0);
    if choices.is_empty() {
        Err(Error::invalid(format!("{what} needs at least one entry with a weight above 0")))
    } else {
        Ok(choices)
    }
}

fn in_range<T: PartialOrd + std::fmt::Display>(name: &str, value: T, low: T, high: T) -> Result<T> {
    if value >= low && value <= high {
        Ok(value)
    } else {
        Err(Error::invalid(format!("{name} is {value}. Give a value from {low} to {high}")))
    }
}
