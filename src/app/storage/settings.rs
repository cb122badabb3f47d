//! The designer's preferences.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::Result;
use crate::support::toml_file::{self, Format};
use crate::support::{atomic, text};
use crate::world::to_toml;

const FORMAT: Format = Format { name: "settings", version: 1 };
const FILE_NAME: &str = "settings.toml";
const MAX_RECENT: usize = 10;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(in crate::app) struct Settings {
    version: u32,
    pub light_theme: bool,
    /// Newest first.
    pub recent: Vec<PathBuf>,
}

impl Default for Settings {
    fn default() -> Self {
        Self { version: FORMAT.version, light_theme: false, recent: Vec::new() }
    }
}

impl Settings {
    pub(super) fn load(home: &Path) -> Result<Self> {
        let path = home.join(FILE_NAME);
        if !path.exists() {
            return Ok(Self::default());
        }
        toml_file::parse(&text::read(&path)?, FORMAT).map_err(|error| error.within(path.display()))
    }

    pub(super) fn save(&self, home: &Path) -> Result<()> {
        atomic::write(&home.join(FILE_NAME), to_toml(self)?.as_bytes())
    }

    pub(in crate::app) fn remember(&mut self, path: &Path) {
        // TOML holds only Unicode.
        if path.to_str().is_some() {
            self.recent.retain(|known| known != path);
            self.recent.insert(0, path.into());
            self.recent.truncate(MAX_RECENT);
        }
    }

    /// Where a file dialog starts.
    pub(in crate::app) fn folder(&self) -> PathBuf {
        let recent =
            self.recent.iter().filter_map(|path| path.parent()).find(|folder| folder.is_dir());
        recent.map(Path::to_owned).or_else(|| std::env::current_dir().ok()).unwrap_or_default()
    }
}
