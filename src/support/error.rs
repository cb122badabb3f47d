//! The one error type.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

/// A result whose error is Landrace's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why something could not be done. Its text names the cause and, where there is one, the fix.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is wrong, or past a stated limit.
    #[error("{0}")]
    Invalid(String),
    /// A file could not be read or written.
    #[error("cannot {action} {}: {source}{}", path.display(), io_advice(source))]
    #[non_exhaustive]
    Io {
        /// What was tried, such as "read".
        action: &'static str,
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        source: std::io::Error,
    },
    /// There is no usable graphics adapter, or it was lost.
    #[error("{0}")]
    Gpu(String),
    /// [`Progress::cancel`](crate::Progress::cancel) stopped the work.
    #[error("cancelled")]
    Cancelled,
}

impl Error {
    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Self::Invalid(message.into())
    }

    /// For `map_err` on a failed read of `path`.
    pub(crate) fn reading(path: &Path) -> impl Fn(std::io::Error) -> Self + '_ {
        |source| Self::Io { action: "read", path: path.into(), source }
    }

    /// For `map_err` on a failed write of `path`.
    pub(crate) fn writing(path: &Path) -> impl Fn(std::io::Error) -> Self + '_ {
        |source| Self::Io { action: "write", path: path.into(), source }
    }

    /// Says where the bad input was: a file, a feature or a key.
    pub(crate) fn within(self, place: impl std::fmt::Display) -> Self {
        match self {
            Self::Invalid(message) => Self::Invalid(format!("{place}: {message}")),
            other => other,
        }
    }
}

fn io_advice(error: &std::io::Error) -> &'static str {
    match error.kind() {
        ErrorKind::NotFound => ". Check the name and the folder",
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => {
            ". Choose another folder, or change its permissions"
        }
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => {
            ". Free some space, or choose another disk"
        }
        _ => "",
    }
}
