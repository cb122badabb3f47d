//! `landrace check`

use super::console;
use super::world::WorldArguments;
use crate::layers::{Severity, check_with_verdicts};
use crate::{Error, Result};

/// List what is inconsistent in a built world, or could not be honoured, and which goals hold
///
/// It exits 1 if anything is inconsistent.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  landrace check twin-towns.toml --season summer")]
pub(super) struct Check {
    #[command(flatten)]
    world: WorldArguments,
}

impl Check {
    pub(super) fn run(self) -> Result<()> {
        let world = self.world.load()?;
        let (findings, verdicts) = self.world.with_landscape(&world, check_with_verdicts)?;
        // The others are among the findings.
        verdicts.iter().filter(|verdict| verdict.holds).try_for_each(console::result)?;
        findings.iter().try_for_each(console::result)?;
        match findings.iter().filter(|finding| finding.severity == Severity::Inconsistent).count() {
            0 if findings.is_empty() => {
                console::result("The world is consistent, and everything declared was built.")
            }
            0 => console::result("The world is consistent otherwise."),
            count => Err(Error::invalid(format!(
                "{count} of the {} findings are inconsistencies",
                findings.len()
            ))),
        }
    }
}
