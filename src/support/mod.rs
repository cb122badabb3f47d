//! What every module needs and that knows nothing of terrain: errors, progress and files.

pub(crate) mod atomic;
pub(crate) mod colour;
pub(crate) mod error;
pub(crate) mod file_kind;
pub(crate) mod jpeg;
pub(crate) mod parallel;
pub(crate) mod progress;
pub(crate) mod recent;
pub(crate) mod suggest;
pub(crate) mod text;
pub(crate) mod toml_file;
