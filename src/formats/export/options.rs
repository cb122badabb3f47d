//! What can be asked of an export.

use crate::formats::choice::values;
use crate::formats::{Choice, MAX_PICTURE_SIDE, MAX_SIDE};
use crate::{Error, Result};

/// Tiles along a side; their square is the number of files for each map.
const MAX_TILES: usize = 128;

/// The program that an export is meant for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// GeoTIFF and GeoJSON.
    #[default]
    Plain,
    /// Unreal Engine 5's Landscape.
    Unreal,
    /// Unity's Terrain.
    Unity,
    /// A Godot scene, and maps for Terrain3D.
    Godot,
    /// A glTF 2.0 scene.
    Gltf,
    /// The plain files, compressed.
    Gis,
}

impl Choice for Target {
    const ALL: &'static [(Self, &'static str, &'static str)] = &[
        (Self::Plain, "plain", "Heights and water as GeoTIFF, features as GeoJSON"),
        (Self::Unreal, "unreal", "A Landscape, and a script that places the rest"),
        (Self::Unity, "unity", "A Terrain and all on it, built by a script"),
        (Self::Godot, "godot", "A ready scene, and maps for Terrain3D"),
        (Self::Gltf, "gltf", "A textured .glb, and a script for Blender"),
        (Self::Gis, "gis", "The plain files, compressed, for QGIS and GDAL"),
    ];
}

impl Target {
    /// The extra maps that this target always writes.
    pub(crate) fn own_maps(self) -> &'static [ExtraMap] {
        match self {
            Self::Unreal => &[ExtraMap::Materials, ExtraMap::Masks],
            Self::Godot => &[ExtraMap::Colour],
            Self::Plain | Self::Unity | Self::Gltf | Self::Gis => &[],
        }
    }

    /// Every target.
    pub const ALL: &[Self] = &values::<Self, 6>();

    /// Its name on the command line and in the manifest.
    pub fn name(self) -> &'static str {
        self.word()
    }

    /// What it writes, in a line.
    pub(crate) fn summary(self) -> &'static str {
        self.label()
    }

    /// Whether its rasters are GeoTIFF.
    pub(super) fn is_geographic(self) -> bool {
        matches!(self, Self::Plain | Self::Gis)
    }
}

/// A map that is written only on request.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum ExtraMap {
    /// The unlit colour of the ground.
    Colour,
    /// Surface normals.
    Normal,
    /// Degrees from level.
    Slope,
    /// The way the ground faces.
    Aspect,
    /// Height above the ground around.
    RelativeElevation,
    /// How much water passes.
    Flow,
    /// What erosion took away.
    Wear,
    /// What erosion laid down.
    Deposit,
    /// From desert to marsh.
    Moisture,
    /// The depth of the water.
    Depth,
    /// The legend index of the prevailing ecotope.
    Ecotope,
    /// The chance of each species, one map for each.
    Species,
    /// The share of each ground material, one map for each.
    Materials,
    /// Roads, water, buildings and forest, one map for each.
    Masks,
}

impl Choice for ExtraMap {
    const ALL: &'static [(Self, &'static str, &'static str)] = &[
        (Self::Colour, "colour", "The ground's colour, without light or shadow"),
        (Self::Normal, "normal", "Which way the ground faces, for lighting"),
        (Self::Slope, "slope", "How steep the ground is"),
        (Self::Aspect, "aspect", "The compass direction that slopes face"),
        (Self::RelativeElevation, "relative", "Height above the ground nearby: crests and hollows"),
        (Self::Flow, "flow", "Where water gathers and runs"),
        (Self::Wear, "wear", "How much erosion took away"),
        (Self::Deposit, "deposit", "How much erosion laid down"),
        (Self::Moisture, "moisture", "From desert to marsh"),
        (Self::Depth, "depth", "The depth of rivers, lakes and the sea"),
        (Self::Ecotope, "ecotope", "Which ecotope is painted where"),
        (Self::Species, "species", "A map of where it grows, for each kind of plant"),
        (
            Self::Materials,
            "materials",
            "A weight map for each ground material, such as grass or rock",
        ),
        (Self::Masks, "masks", "Where there are roads, water, buildings and forest"),
    ];
}

impl ExtraMap {
    /// What it shows, in a designer's words.
    pub(crate) fn summary(self) -> &'static str {
        self.label()
    }

    /// Every extra map.
    pub const ALL: &[Self] = &values::<Self, 14>();

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        self.word()
    }
}

/// The settings of [`export`](super::export).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ExportOptions {
    /// Samples along the world's longer side, over all tiles. An engine's preset takes the nearest that is valid.
    pub size: usize,
    /// The program that will read the files.
    pub target: Target,
    /// Cuts each map into this many tiles along each side.
    pub tiles: Option<usize>,
    /// Builds only the tile in this column and row, counted from 0 in the north-west.
    /// Tile 0, 0 brings with it the files that cover the whole world.
    pub only: Option<[usize; 2]>,
    /// Whether neighbouring tiles repeat their border row. Unreal's and Godot's never do; Unity's and glTF's always do.
    pub shared_borders: bool,
    /// Maps to write beside the target's own.
    pub maps: Vec<ExtraMap>,
    /// Pixels along the longer side of `preview.png`; by default `size`, up to 1025.
    pub preview_size: Option<usize>,
    /// How far a glTF's terrain may stray from the heights; by default half the distance between samples.
    pub max_error_m: Option<f32>,
    /// The most plants in a glTF scene, as instances (`EXT_mesh_gpu_instancing`); more are thinned evenly. The default,
    /// [`MERGED_PLANTS`](Self::MERGED_PLANTS), asks for no instances but plain meshes, which every program shows.
    pub max_instances: usize,
    /// A world with about more plants than this is exported without them.
    pub max_plants: u64,
    /// Merges the most alike ground materials until there are at most this many weight layers.
    pub max_layers: Option<usize>,
    /// Makes opposite edges join, so that the maps tile. The land changes within an eighth of each edge.
    pub wrap: bool,
}

impl Default for ExportOptions {
    fn default() -> Self {
        Self {
            size: 2049,
            target: Target::Plain,
            tiles: None,
            only: None,
            shared_borders: true,
            maps: Vec::new(),
            preview_size: None,
            max_error_m: None,
            max_instances: Self::MERGED_PLANTS,
            max_plants: 30_000_000,
            max_layers: None,
            wrap: false,
        }
    }
}

impl ExportOptions {
    /// The value of `max_instances` that merges simple models of the larger plants into ordinary meshes.
    pub const MERGED_PLANTS: usize = usize::MAX;

    pub(super) fn validate(&self) -> Result<()> {
        let tiles = self.tiles.unwrap_or(1);
        let fault = if !(2..=MAX_SIDE).contains(&self.size) {
            format!("the size is {}. Give 2 to {MAX_SIDE} samples", self.size)
        } else if !(1..=MAX_TILES).contains(&tiles) {
            format!("the number of tiles along a side is {tiles}. Give 1 to {MAX_TILES}")
        } else if self.only.is_some() && self.tiles.is_none() {
            "one tile was asked for, but the export has no tiles. Say how many there are".into()
        } else if let Some([column, row]) =
            self.only.filter(|tile| tile.iter().any(|&index| index >= tiles))
        {
            format!(
                "there is no tile {column},{row}. With {tiles} tiles a side, both numbers run from 0 to {}",
                tiles - 1
            )
        } else if self.preview_size.is_some_and(|size| !(2..=MAX_PICTURE_SIDE).contains(&size)) {
            format!("a preview has 2 to {MAX_PICTURE_SIDE} pixels a side")
        } else if self.max_error_m.is_some_and(|error| !(error >= 0.0 && error.is_finite())) {
            "the mesh's error must be a number of metres, zero or more".into()
        } else if self.max_layers == Some(0) {
            "the number of layers is 0. Give 1 or more, such as 4 or 8".into()
        } else {
            return Ok(());
        };
        Err(Error::invalid(fault))
    }
}
