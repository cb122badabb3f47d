//! `landrace meet`

use std::path::PathBuf;

use super::{arguments, console};
use crate::meet::{MeetOptions, meet};
use crate::{Error, Result};

/// Change a world's land until its goals hold
///
/// It slides, re-rolls and breeds the regions first, and then adds the least earthwork. If some goals cannot be
/// met it still writes the best that it found, names them, and exits 1.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  landrace meet outpost.toml -o met.toml
  landrace meet outpost.toml -o met.toml --answers 3")]
pub(super) struct Meet {
    /// The world file
    world: PathBuf,
    /// The world file to write
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// How many answers to write; those after the best are OUT-2.toml and so on
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..=12))]
    answers: u8,
    /// Other answers for the same world
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Leave the land under the paint as it is, and use earthworks alone
    #[arg(long)]
    keep_land: bool,
    #[command(flatten)]
    _device: arguments::DeviceArgument,
}

impl Meet {
    pub(super) fn run(self) -> Result<()> {
        let world = arguments::world(&self.world)?;
        let options = MeetOptions {
            answers: self.answers.into(),
            seed: self.seed,
            keeps_land: self.keep_land,
        };
        let answers = console::watch(|progress| meet(&world, &options, progress, |_, _| {}))?;
        let stem = self.output.file_stem().unwrap_or_default().to_string_lossy();
        for (number, answer) in (1..).zip(&answers) {
            let path = if number == 1 {
                self.output.clone()
            } else {
                self.output.with_file_name(format!("{stem}-{number}.toml"))
            };
            answer.world.save(&path)?;
            answer.changes.iter().for_each(console::note);
            console::wrote(&path)?;
        }
        let unmet: Vec<String> = answers[0].unmet.iter().map(ToString::to_string).collect();
        if unmet.is_empty() {
            return console::result("Every goal holds.");
        }
        Err(Error::invalid(format!(
            "{} of {} goals are not met:\n{}",
            unmet.len(),
            world.goals.len(),
            unmet.join("\n")
        )))
    }
}
