//! Areas in which nothing changes again.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::limits::within;
use super::validate::Validate;
use super::{Edition, Point, World, array};
use crate::{Error, Result};

/// An area that is built from the world as it was when the area was locked.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Lock {
    /// Unique among locks.
    #[serde(default)]
    pub id: u32,
    /// Its edge; the last point joins the first.
    #[serde(deserialize_with = "array::many")]
    pub outline: Vec<Point>,
    /// How far outside its edge the ground is drawn toward it.
    #[serde(default = "usual_margin_m")]
    pub margin_m: f64,
    /// If absent, the world as it stands when the lock is added or its file is read.
    #[serde(rename = "world")]
    pub(crate) frozen: Option<Frozen>,
}

fn usual_margin_m() -> f64 {
    250.0
}

/// A world's declarations without its locks and its survey, which a file holds as text.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Frozen(pub Arc<World>);

impl Serialize for Frozen {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.0.to_text().map_err(serde::ser::Error::custom)?)
    }
}

impl<'de> Deserialize<'de> for Frozen {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        thread_local! {
            static IS_WITHIN: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
        }
        let text = String::deserialize(deserializer)?;
        if IS_WITHIN.replace(true) {
            return Err(serde::de::Error::custom(
                "a lock's world has locks of its own. Remove them",
            ));
        }
        let world = World::parse(&text);
        IS_WITHIN.set(false);
        Ok(world.map_err(serde::de::Error::custom)?.frozen())
    }
}

impl Lock {
    /// Locks the land within an outline, as it is when this is [added](World::add).
    pub fn new(outline: Vec<Point>) -> Self {
        Self { id: 0, outline, margin_m: usual_margin_m(), frozen: None }
    }
}

impl Validate for Lock {
    fn validate(&self, world: &World) -> Result<()> {
        world.needs_second_edition()?;
        // An upgrade leaves a lock on its own edition.
        let editions = Edition::Second..=world.edition;
        match &self.frozen {
            Some(Frozen(old)) if old.size_m != world.size_m || !editions.contains(&old.edition) => {
                Err(Error::invalid(
                    "it was locked in a world of another size or edition. Remove its `world` to lock it afresh",
                ))
            }
            _ => within("margin_m", self.margin_m, 1.0..=10_000.0),
        }
    }
}

impl World {
    pub(super) fn frozen(&self) -> Frozen {
        Frozen(Arc::new(Self {
            locks: Vec::new(),
            goals: Vec::new(),
            models: Vec::new(),
            survey: None,
            ..self.clone()
        }))
    }

    /// Gives each lock that has no world this one.
    pub(super) fn freeze_locks(&mut self) {
        if self.locks.iter().any(|lock| lock.frozen.is_none()) {
            let frozen = self.frozen();
            self.locks
                .iter_mut()
                .for_each(|lock| _ = lock.frozen.get_or_insert_with(|| frozen.clone()));
        }
    }

    /// The world that a lock's land is built from. The seasons still pass there.
    pub(crate) fn within_lock(&self, lock: &Lock) -> Self {
        let Frozen(old) = lock.frozen.clone().unwrap_or_else(|| self.frozen());
        Self { season: self.season, survey: self.survey.clone(), ..Self::clone(&old) }
    }
}
