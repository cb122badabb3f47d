//! What the designer declares: ecotopes, the painted sketch, and the features drawn over it.
//!
//! Everything here is plain data. The land is derived from it by [`layers`](crate::layers), which
//! never changes a declaration.

mod anchor;
mod array;
mod catalogue;
mod cover;
mod declaration;
mod ecotope;
mod ecotope_file;
mod edit;
mod edition;
mod features;
mod file;
mod fit;
mod goal;
pub(crate) mod limits;
mod lock;
mod look;
mod material;
pub(crate) mod model;
mod paint;
mod region;
mod resize;
mod season;
mod settlement;
mod shape;
mod species;
mod stamp;
mod strokes;
mod style;
pub(crate) mod survey;
mod validate;

pub(crate) use anchor::{largest_patch, steady_anchor_m};
pub(crate) use catalogue::Catalogue;
pub use cover::{Cover, CoverClass};
pub use declaration::{LegendEntry, World};
pub(crate) use ecotope::HOME_VIEW;
pub use ecotope::{Ecotope, Materials};
pub(crate) use ecotope_file::to_toml;
pub use edit::{Feature, FeatureId, FeatureKind};
pub use edition::Edition;
pub use features::*;
pub use material::Material;
pub use model::Model;
pub use season::Season;
pub use species::{PlantForm, Species};
pub use style::{Border, Roof, TownStyle, Zone};
pub(crate) use style::{FieldStyle, StreetPattern, Tower, ZoneStyle};
pub use survey::Survey;

/// A place in a world: metres east and south of its north-west corner.
pub type Point = [f64; 2];
