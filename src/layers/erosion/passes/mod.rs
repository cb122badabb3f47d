//! The passes that an edition may list for its finer octaves.
//!
//! A pass that a released edition lists is frozen. To improve one, give it a setting or add another.

mod beds;
mod gullies;
mod turf;
mod valleys;
mod weathering;

pub(crate) use beds::{CropOutBeds, CutSeaCliffs};
pub(crate) use gullies::FindGullies;
pub(crate) use turf::{DigScars, TreadTerracettes, TrenchFloors};
pub(crate) use valleys::{BendValleys, CarveValleys, Dissect, GrooveHollows};
pub(crate) use weathering::{Creep, HeapScree, HideSediment, Roughen, Scour, StripSoil};
