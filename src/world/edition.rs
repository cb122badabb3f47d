//! Editions, which let the layers improve while saved land stays as it was.

use std::fmt;

use super::World;
use crate::{Error, Result};

/// The methods and the built-in catalogues that turn a world's declarations into land.
///
/// An edition never changes once it is released.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Edition {
    /// That of a file which names none.
    First = 1,
    /// `edition = 2`.
    Second = 2,
    /// `edition = 3`.
    Third = 3,
}

impl Edition {
    /// The edition of new worlds and imports.
    pub const NEWEST: Self = Self::Third;
    pub(crate) const ALL: &[Self] = &[Self::First, Self::Second, Self::Third];

    /// As a world file's `edition` key gives it.
    pub fn number(self) -> u32 {
        self as u32
    }

    /// Whether a legend's entries have a `scale`.
    pub(crate) fn fits_land_to_paint(self) -> bool {
        self >= Self::Third
    }

    pub(super) fn numbered(number: i64) -> Result<Self> {
        let known = Self::ALL.iter().find(|edition| i64::from(edition.number()) == number);
        known.copied().ok_or_else(|| {
            let newest = Self::NEWEST;
            Error::invalid(if number > 0 {
                format!("this world is of edition {number}, from a newer Landrace; this one builds up to edition {newest}. Update Landrace to open it")
            } else {
                format!("`edition` is {number}. Give a number from 1 to {newest}")
            })
        })
    }
}

impl fmt::Display for Edition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.number().fmt(f)
    }
}

impl World {
    /// Moves the world to the newest edition, which can change its land. Tells whether it was on an older one.
    ///
    /// Built-in ecotopes that were never edited become the newest edition's. All else is kept as declared,
    /// and what lies in a lock stays on the edition that it was locked in.
    pub fn upgrade(&mut self) -> bool {
        if self.edition == Edition::NEWEST {
            return false;
        }
        self.pin_anchors();
        let (old, new) = (self.edition.catalogue(), Edition::NEWEST.catalogue());
        for entry in &mut self.legend {
            if let Some(successor) = new.counterpart(&entry.ecotope, old) {
                entry.ecotope.clone_from(successor);
            }
        }
        self.edition = Edition::NEWEST;
        true
    }
}
