//! Verifies a finished world from its geometry.

use super::{Finding, Landscape};

/// Everything in a landscape that is inconsistent or could not be honoured.
pub fn check(landscape: &Landscape) -> Vec<Finding> {
    landscape.findings()
}
