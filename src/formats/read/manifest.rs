//! Our own exports, which their `manifest.json` gives back their size, heights and place.

use std::path::Path;

use serde::Deserialize;

use super::{Export, Source, bytes_of};
use crate::formats::place::Frame;
use crate::formats::{HeightUnit, MAX_SIDE};
use crate::support::text;
use crate::world::limits;

const NAME: &str = "manifest.json";
const MAX_BYTES: usize = 16 << 20;

#[derive(Deserialize)]
pub(super) struct Manifest {
    generator: String,
    name: String,
    target: String,
    size_m: [f64; 2],
    pub samples: [usize; 2],
    spacing_m: [f64; 2],
    height_range_m: [f32; 2],
    origin: [f64; 2],
    epsg: Option<u16>,
    files: Vec<String>,
    #[serde(default)]
    pub tiles: Vec<Piece>,
}

/// A tile, or the whole of an export that has none.
#[derive(Clone, Deserialize)]
pub(super) struct Piece {
    pub first_sample: [usize; 2],
    pub samples: [usize; 2],
    files: Vec<String>,
}

impl Piece {
    /// Its height map, or else its finest mesh.
    pub(super) fn heights(&self) -> Option<&str> {
        let is_heights = |name: &&String| {
            ["height.", "height_", "world.glb", "lod0_"].iter().any(|start| name.starts_with(start))
                && !name.contains(['/', '\\', ':'])
        };
        self.files.iter().find(is_heights).map(String::as_str)
    }
}

pub(super) fn is_named(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.eq_ignore_ascii_case(NAME))
}

impl Manifest {
    /// `None` unless the folder has one of ours, with numbers that make sense.
    pub(super) fn of_folder(folder: &Path) -> Option<Self> {
        let path = Some(folder.join(NAME)).filter(|path| path.is_file())?;
        let mut manifest: Self =
            serde_json::from_str(&text::decode(&bytes_of(&path, MAX_BYTES).ok()?).ok()?).ok()?;
        if manifest.tiles.is_empty() {
            let files = std::mem::take(&mut manifest.files);
            manifest.tiles.push(manifest.whole(files));
        }
        let is_sound = (0..2).all(|axis| {
            let is_inside = |piece: &Piece| {
                piece.samples[axis] >= 1
                    && piece.first_sample[axis].saturating_add(piece.samples[axis])
                        <= manifest.samples[axis]
            };
            (2..=MAX_SIDE).contains(&manifest.samples[axis])
                && manifest.tiles.iter().all(is_inside)
                && limits::SIDE_M.contains(&manifest.size_m[axis])
                && (1e-4..=*limits::SIDE_M.end()).contains(&manifest.spacing_m[axis])
        });
        (is_sound && manifest.generator.starts_with("landrace")).then_some(manifest)
    }

    pub(super) fn whole(&self, files: Vec<String>) -> Piece {
        Piece { first_sample: [0; 2], samples: self.samples, files }
    }

    /// The manifest beside a file that is one of its height maps or meshes, and that file's piece.
    fn beside(path: &Path) -> Option<(Self, Piece)> {
        let name = path.file_name()?.to_str()?;
        if !["height", "world", "lod"].iter().any(|start| name.starts_with(start)) {
            return None;
        }
        let manifest = Self::of_folder(path.parent()?)?;
        let piece = manifest
            .tiles
            .iter()
            .find(|piece| piece.files.iter().any(|file| file == name))?
            .clone();
        Some((manifest, piece))
    }

    pub(super) fn describe(&self, piece: &Piece, source: &mut Source) {
        let corner_m = [0, 1].map(|axis| piece.first_sample[axis] as f64 * self.spacing_m[axis]);
        let size_m = [0, 1].map(|axis| {
            let rest_m = self.size_m[axis] - corner_m[axis];
            let own_m = (piece.samples[axis] - 1) as f64 * self.spacing_m[axis];
            let is_last = piece.first_sample[axis] + piece.samples[axis] == self.samples[axis];
            if is_last && rest_m > 0.0 { rest_m } else { own_m }
        });
        let frame = Frame::new(Some(self.origin), self.epsg).ok();
        // A world with no origin is exported at 0, 0.
        let origin = frame.as_ref().filter(|_| self.origin != [0.0; 2]).map(|frame| {
            if corner_m == [0.0; 2] { self.origin } else { frame.to_degrees(corner_m) }
        });
        source.export = Some(Export {
            name: self.name.clone(),
            size_m,
            spacing_m: self.spacing_m,
            range_m: self.height_range_m,
            origin,
            epsg: self.epsg,
        });
        if source.top_level.is_none() {
            source.reading.height_unit = Some(HeightUnit::Metres);
            let placed = |frame: Frame| frame.placement_of(corner_m, self.spacing_m);
            source.placement = source.placement.take().or(frame.map(placed));
        }
    }
}

/// The first sample, the samples and their spacing of a file that a manifest lists.
pub(super) fn grid_of(path: &Path) -> Option<([usize; 2], [usize; 2], [f64; 2])> {
    Manifest::beside(path)
        .map(|(manifest, piece)| (piece.first_sample, piece.samples, manifest.spacing_m))
}

/// Adds what the manifest beside the file says, if it lists the file.
pub(super) fn complete(path: &Path, source: &mut Source) {
    let Some((manifest, piece)) = Manifest::beside(path) else { return };
    if piece.samples != source.size {
        source.notes.push("The raster is not of the size that the manifest beside it gives, so that was passed over.".into());
        return;
    }
    manifest.describe(&piece, source);
    source.reading.south_first = (manifest.target == "unity").then_some(true);
}
