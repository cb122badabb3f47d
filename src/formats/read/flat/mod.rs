//! Rasters that are bare samples, described by a file beside them or by nothing.

mod evidence;
mod label;
mod layout;
mod raw;

pub(super) use label::open as open_labelled;
pub(super) use raw::{EXTENSIONS as RAW_EXTENSIONS, open as open_raw};
