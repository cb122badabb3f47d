//! Where an export's samples lie, and how they are cut into tiles.

use super::{ExportOptions, Target, sizes};
use crate::formats::read::Part;
use crate::grid::Window;
use crate::grid::seams::Seams;
use crate::{Error, Result};

/// The samples of one set of maps.
#[derive(Clone, Debug)]
pub(super) struct Grid {
    /// Starts at the world's north-west corner.
    pub window: Window,
    /// Columns and rows over all tiles.
    pub samples: [usize; 2],
    /// Those of them that the target takes. Unreal's equal tiles may hold a few more.
    pub used: [usize; 2],
    /// Samples of `window` for each written one. It is below 1 only across an oblong world that is
    /// stretched over Unity's square maps.
    pub stretch: [f64; 2],
    /// Tiles along a side.
    pub tiles: usize,
    /// Rows that neighbouring tiles share: 0 or 1.
    pub overlap: usize,
}

impl ExportOptions {
    /// The columns and rows of heights that would be written for a world of `size_m`, or why none would be.
    pub fn samples(&self, size_m: [f64; 2]) -> Result<[usize; 2]> {
        Grid::new(self, size_m).map(|grid| grid.samples)
    }
}

impl Grid {
    pub(super) fn new(options: &ExportOptions, size_m: [f64; 2]) -> Result<Self> {
        options.validate()?;
        let tiles = options.tiles.unwrap_or(1);
        let overlap = usize::from(match options.target {
            Target::Godot => false,
            Target::Unreal => tiles == 1,
            Target::Unity | Target::Gltf => true,
            Target::Plain | Target::Gis => options.shared_borders || tiles == 1,
        });
        let wanted = (options.size - overlap).div_ceil(tiles) + overlap;
        let (spacing_m, used) = match options.target {
            Target::Plain | Target::Gis | Target::Gltf => {
                let window = Window::spanning(size_m, options.size);
                (window.spacing(), window.size())
            }
            Target::Unity => return Ok(Self::square(size_m, sizes::unity_side(wanted), tiles)),
            Target::Unreal => {
                // The shorter side reaches a little past the world if its length would not be valid.
                let side = sizes::unreal_side(options.size, tiles);
                let natural = Window::spanning(size_m, side);
                let used = natural.size().map(|min| sizes::unreal_shorter_side(side, min));
                (natural.spacing(), used)
            }
            Target::Godot => {
                let (spacing_m, tile) = sizes::terrain3d_grid(size_m, wanted, tiles)?;
                (spacing_m, tile.map(|side| side * tiles))
            }
        };
        let equal_tiles = if options.target == Target::Unreal { tiles } else { 1 };
        let window =
            Window::new([0.0; 2], spacing_m, used.map(|side| side.next_multiple_of(equal_tiles)));
        let shorter = window.size()[0].min(window.size()[1]);
        if shorter - overlap < tiles {
            return Err(Error::invalid(format!(
                "{shorter} samples cannot be cut into {tiles} tiles. Ask for a larger size or fewer tiles"
            )));
        }
        Ok(Self { window, samples: window.size(), used, stretch: [1.0; 2], tiles, overlap })
    }

    /// One tile of square cells that spans an area.
    pub(super) fn spanning(size_m: [f64; 2], samples: usize) -> Self {
        let window = Window::spanning(size_m, samples);
        let samples = window.size();
        Self { window, samples, used: samples, stretch: [1.0; 2], tiles: 1, overlap: 1 }
    }

    /// Where the maps repeat if they wrap. The last row is the first again, but for Terrain3D, whose regions abut.
    pub(super) fn seams(&self, target: Target) -> Seams {
        let shared = usize::from(target != Target::Godot);
        Seams { origin: [0.0; 2], period: self.position_m(self.used.map(|side| side - shared)) }
    }

    /// Square tiles of `side` samples that span the world exactly, whatever its shape.
    pub(super) fn square(size_m: [f64; 2], side: usize, tiles: usize) -> Self {
        let samples = tiles * (side - 1) + 1;
        let longer_m = size_m[0].max(size_m[1]);
        let stretch = size_m.map(|side_m| side_m / longer_m);
        let spanning = Self::spanning(size_m, samples);
        Self { samples: [samples; 2], used: [samples; 2], stretch, tiles, ..spanning }
    }

    /// The distance between written samples, east and south.
    pub(super) fn spacing_m(&self) -> [f64; 2] {
        self.stretch.map(|stretch| stretch * self.window.spacing())
    }

    /// From the first sample to the last.
    pub(super) fn extent_m(&self) -> [f64; 2] {
        [0, 1].map(|axis| (self.samples[axis] - 1) as f64 * self.spacing_m()[axis])
    }

    /// Every tile's column and row, north row first.
    pub(super) fn all_tiles(&self) -> impl Iterator<Item = [usize; 2]> + use<> {
        let tiles = self.tiles;
        (0..tiles * tiles).map(move |index| [index % tiles, index / tiles])
    }

    /// The samples of one tile.
    pub(super) fn tile(&self, tile: [usize; 2]) -> Part {
        let cut =
            |axis: usize, index: usize| index * (self.samples[axis] - self.overlap) / self.tiles;
        let first = [0, 1].map(|axis| cut(axis, tile[axis]));
        Part {
            first,
            size: [0, 1].map(|axis| cut(axis, tile[axis] + 1) - first[axis] + self.overlap),
        }
    }

    /// The place of a written sample, in metres east and south.
    pub(super) fn position_m(&self, sample: [usize; 2]) -> [f64; 2] {
        [0, 1].map(|axis| sample[axis] as f64 * self.spacing_m()[axis])
    }

    /// The samples of the landscape that a part is made from.
    pub(super) fn window_of(&self, part: Part) -> Window {
        let source = |axis: usize, index: usize| index as f64 * self.stretch[axis];
        let first = [0, 1].map(|axis| source(axis, part.first[axis]) as usize);
        let last =
            [0, 1].map(|axis| source(axis, part.first[axis] + part.size[axis] - 1).ceil() as usize);
        self.window
            .crop(first.map(|index| index as i64), [0, 1].map(|axis| last[axis] - first[axis] + 1))
    }
}
