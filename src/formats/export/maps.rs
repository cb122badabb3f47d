//! The maps of an export: what each file holds.

use crate::formats::write::{Container, Pixel};
use crate::layers::Field;

/// Marks dry ground in `water.tif`.
const DRY: f32 = -9999.0;
/// Layers in one of Unity's splat maps.
pub(super) const SPLAT_LAYERS: usize = 4;

/// What a map shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Content {
    Height,
    WaterLevel,
    WaterDepth,
    Field(Field),
    Colour,
    /// Green points north for OpenGL, and south for DirectX.
    Normal {
        green_north: bool,
    },
    /// Terrain3D's choice of two layers, as the bits of a float.
    Control,
    /// One layer's share; all of them total 255.
    Weight(usize),
    /// The shares of [`SPLAT_LAYERS`] layers, starting with this one.
    Splat(usize),
}

/// One file of an export, or one set of tiles.
#[derive(Clone, Debug)]
pub(super) struct Map {
    pub stem: String,
    pub content: Content,
    pub container: Container,
    pub pixel: Pixel,
    /// What the lowest and the highest level stand for, where pixels are levels.
    pub levels: Option<[f32; 2]>,
}

impl Map {
    pub(super) fn nodata(&self) -> Option<f32> {
        (self.content == Content::WaterLevel).then_some(DRY)
    }

    pub(super) fn extension(&self) -> &'static str {
        match self.container {
            Container::Png => "png",
            Container::Tiff { .. } => "tif",
            Container::Exr => "exr",
            Container::Ascii => "asc",
            Container::Raw { .. } => "raw",
        }
    }
}
