//! The time of year.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::support::suggest;
use crate::{Error, Result};

/// The time of year, which sets water levels, foliage and snow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase", try_from = "String")]
#[non_exhaustive]
pub enum Season {
    /// High water and fresh leaves.
    Spring,
    /// Low water and full leaf.
    #[default]
    Summer,
    /// Turning leaves.
    Autumn,
    /// Snow and bare trees.
    Winter,
}

impl Season {
    /// Every season, from spring on.
    pub const ALL: [Self; 4] = [Self::Spring, Self::Summer, Self::Autumn, Self::Winter];

    /// The name used in files and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Spring => "spring",
            Self::Summer => "summer",
            Self::Autumn => "autumn",
            Self::Winter => "winter",
        }
    }
}

impl fmt::Display for Season {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Season {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let word = text.trim().to_lowercase();
        let word = if word == "fall" { "autumn" } else { &word };
        Self::ALL.into_iter().find(|season| season.name() == word).ok_or_else(|| {
            let offer = suggest::did_you_mean(word, Self::ALL.map(Self::name));
            Error::invalid(format!("`{text}` is not spring, summer, autumn or winter.{offer}"))
        })
    }
}

impl TryFrom<String> for Season {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}
