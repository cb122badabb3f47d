//! What the layers have to tell the designer.

use std::fmt;

use crate::world::Point;

/// How serious a [`Finding`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// The built world contradicts itself.
    Inconsistent,
    /// Something declared could not be built as drawn; the rest is sound.
    NotHonoured,
}

/// A fault or a shortfall, with its place.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// How serious it is.
    pub severity: Severity,
    /// Where to look.
    pub at_m: Point,
    /// What is wrong, and why.
    pub message: String,
}

impl Finding {
    pub(crate) fn inconsistent(at_m: Point, message: impl Into<String>) -> Self {
        Self { severity: Severity::Inconsistent, at_m, message: message.into() }
    }

    pub(crate) fn not_honoured(at_m: Point, message: impl Into<String>) -> Self {
        Self { severity: Severity::NotHonoured, at_m, message: message.into() }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let severity = match self.severity {
            Severity::Inconsistent => "inconsistent",
            Severity::NotHonoured => "not honoured",
        };
        write!(f, "{severity} at {:.0}, {:.0}: {}", self.at_m[0], self.at_m[1], self.message)
    }
}
