//! The tiles of one of our own exports, which its manifest lists.

use std::path::Path;

use crate::formats::read::manifest::{Manifest, Piece};
use crate::formats::read::mosaic::{self, MAX_TILES, Tile};
use crate::formats::read::{ReadOptions, Source, file};
use crate::world::limits;
use crate::{Error, Result};

pub(super) fn join(folder: &Path, manifest: &Manifest, options: &ReadOptions) -> Result<Source> {
    let no_heights = || Error::invalid("its manifest lists no heights. Export it again");
    let tile = |piece: &Piece| {
        let path = folder.join(piece.heights().ok_or_else(no_heights)?);
        Ok(Tile::at(&path, options, piece.first_sample.map(|index| index as f64), piece.samples))
    };
    let tiles = manifest.tiles.iter().map(tile).collect::<Result<Vec<_>>>()?;
    let mut first = file::open(&tiles[0].path, options)?;
    if tiles.len() == 1 {
        return Ok(first);
    }
    limits::at_most("tiles in the export", tiles.len(), 4 * MAX_TILES)?;
    // The manifest says how the whole is read.
    first.reading = ReadOptions::default();
    let mut source = mosaic::joined(manifest.samples, tiles, first);
    manifest.describe(&manifest.whole(Vec::new()), &mut source);
    Ok(source)
}
