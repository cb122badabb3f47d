//! The layers that expand a sketch into a landscape.
//!
//! What is global (erosion, drainage, routes) is solved once, on a planning grid that does not
//! depend on any export size. A window is then that grid, plus programme detail, with rivers,
//! lakes and built things stamped in.
//!
//! Start reading at `pipeline/stages.rs`, which lists the stages and what each reads.

mod check;
pub(crate) mod cover;
mod drainage;
mod earth;
mod edition1;
mod edition2;
mod edition3;
mod endless;
pub(crate) mod erosion;
mod finding;
mod ground;
mod habitat;
mod landscape;
pub(crate) mod merge;
mod methods;
mod models;
mod multiscale;
mod nature;
mod pipeline;
mod relief;
mod roads;
mod stage;
mod thumbnail;
pub(crate) mod urban;
mod vegetation;
mod water;
mod wrap;

pub use check::check;
pub use check::goals::{Verdict, judge};
pub(crate) use check::{check_with_verdicts, goals};
pub(crate) use earth::Daylight;
pub use endless::EndlessLand;
pub use finding::{Finding, Severity};
pub(crate) use ground::splat;
pub use landscape::{Field, Landscape, MaterialWeights, NaturalWater, Surface};
pub use merge::Built;
pub use pipeline::Planner;
pub use roads::{Junction, RoadClass, RoadLine};
pub use stage::Quality;
pub use urban::{Building, BuildingKind, District, FarmField, Lot, Paving, PavingKind, Wall};
pub use vegetation::Plant;
pub(crate) use vegetation::crown_seedbeds;
#[cfg(feature = "app")]
pub(crate) use water::levels::usual_river_depth_m;
pub use water::{LakeBody, Mouth, RiverCourse, RiverPoint};
