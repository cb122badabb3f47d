//! The passes that an edition may list for its finer octaves.
//!
//! A pass that a released edition lists is frozen. To improve one, give it a setting or add another.

mod banks;
mod beds;
mod craters;
mod dunes;
mod gullies;
mod turf;
mod valleys;
mod warp;
mod weathering;

pub(crate) use banks::{CutBanks, TerraceFloors};
pub(crate) use beds::{CropOutBeds, CutSeaCliffs};
pub(crate) use craters::DigCraters;
pub(crate) use dunes::HeapDunes;
pub(crate) use gullies::FindGullies;
pub(crate) use turf::{DigScars, TreadTerracettes, TrenchFloors};
pub(crate) use valleys::{
    BendValleys, CarveValleys, Dissect, DissectInDetail, GrooveHollows, HandOnFloodPlains,
};
pub(crate) use warp::Warp;
pub(crate) use weathering::{Creep, HeapScree, HideSediment, Roughen, Scour, StripSoil};
