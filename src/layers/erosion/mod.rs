//! Erosion at every scale, from trunk valleys down to rills.
//!
//! The land is worn an octave at a time, as in the multi-scale erosion of Schott and others (2024).
//! Each octave routes water over scattered nodes, lowers them by the stream-power law, and cuts the
//! smooth lines through them into a raster four times as fine, so that no valley keeps to a grid.
//! The widest octave is solved for the whole world; the others in patches, as they are asked for.

mod carve;
mod creep;
mod dissection;
mod incision;
mod octave;
pub(super) mod passes;
mod pyramid;
mod rock;
mod sites;
mod surfaces;
mod valley;

pub(crate) use crate::grid::flow::{Flow, Sink};
pub(crate) use dissection::{Dissection, VALLEY_SPACING_M};
pub(crate) use incision::{Profile, benchmark_step};
pub(crate) use octave::{FinerOctaves, Octave, Pass, Passes};
pub(crate) use pyramid::{Pyramid, Trunk, patch_cells_fitting_world};
pub(crate) use rock::{Rock, Uneroded};
pub(crate) use sites::Sites;
pub(crate) use surfaces::{cubic, open_valleys, shown_detail, smooth, surviving_detail};
pub(crate) use valley::{Courses, Valley};
