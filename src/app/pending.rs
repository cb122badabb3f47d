//! Stand-ins for the parts of `formats` that are not there yet.
pub(crate) use crate::formats::*;
use crate::{
    Error, Progress, Result,
    grid::Raster,
    layers::Landscape,
    world::{Ecotope, World},
};
use std::path::{Path, PathBuf};
fn absent<T>() -> Result<T> {
    Err(Error::invalid("not available yet"))
}
#[derive(Default)]
pub struct ImportOptions {
    pub area_m: Option<[f64; 4]>,
    pub land_cover: Option<PathBuf>,
    pub aerial: Option<PathBuf>,
    pub classes: Option<PathBuf>,
    pub more: (),
}
pub struct Imported {
    pub world: World,
    pub notes: Vec<String>,
}
pub struct Outline {
    pub size_m: [f64; 2],
    pub preview: Raster,
}
pub fn outline(_: &Path) -> Result<Outline> {
    absent()
}
pub fn import(_: &Path, _: &ImportOptions, _: &Progress) -> Result<Imported> {
    absent()
}
pub fn is_painting(_: &Path) -> bool {
    false
}
pub fn import_painting(_: &Path, _: &mut World, _: &[Ecotope]) -> Result<Vec<String>> {
    absent()
}
pub fn read_target(_: &Path) -> Result<Raster> {
    absent()
}
pub trait BuiltShim {
    fn built(&self) -> &crate::layers::Built {
        static NONE: std::sync::LazyLock<crate::layers::Built> =
            std::sync::LazyLock::new(Default::default);
        &NONE
    }
}
impl BuiltShim for Landscape {}
