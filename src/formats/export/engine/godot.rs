//! Terrain3D for Godot.

use serde_json::json;

use super::{Setup, nearest, typed};
use crate::formats::export::job::Job;
use crate::{Error, Result};

const REGION_SIZES: [usize; 4] = [256, 512, 1024, 2048];
/// Regions from the origin to the edge of Terrain3D's world.
const MAX_REGIONS: usize = 16;

/// A tile's side in whole regions, and the smallest region size at which all the tiles fit.
pub(in super::super) fn nearest_side(wanted: usize, tiles: usize) -> Result<(usize, usize)> {
    let fitted = REGION_SIZES
        .map(|region| (nearest((1..=MAX_REGIONS + 1).map(|count| count * region), wanted), region));
    fitted.into_iter().find(|(side, region)| side * tiles <= MAX_REGIONS * region).ok_or_else(|| {
        let most = MAX_REGIONS * REGION_SIZES[REGION_SIZES.len() - 1];
        Error::invalid(format!("Terrain3D holds at most {most} samples and {MAX_REGIONS} tiles a side. Ask for fewer"))
    })
}

pub(in super::super) fn setup(job: &Job) -> Setup {
    let [columns, rows] = job.grid.tile([0, 0]).size;
    let fits = |region: &usize| job.grid.samples.iter().all(|&side| side <= MAX_REGIONS * region);
    let region = REGION_SIZES.into_iter().find(fits).unwrap_or(REGION_SIZES[0]);
    let spacing_m = typed(job.grid.window.spacing());
    let settings = json!({
        "resolution": [columns, rows], "region_size": region, "vertex_spacing": spacing_m,
        "import_position": [0, 0], "import_scale": 1.0, "height_offset": 0.0,
    });
    let mut instructions = format!(
        "Godot: open addons/terrain_3d/tools/importer.tscn and select the Importer
  Region Size        {region}
  Vertex Spacing     {spacing_m} (set it on your Terrain3D node too)
  Height File Name   {}
  Color File Name    {}
  Import Position    0, 0
  Import Scale       1
  Height Offset      0
Run Import, then Save to Disk. +X is east, +Z is south, and the sea is at Y 0.
",
        job.file_name("height", "exr", [0, 0]),
        job.file_name("colour", "png", [0, 0]),
    );
    if job.grid.tiles > 1 {
        let [step_x, step_z] = job.grid.position_m([columns, rows]).map(typed);
        instructions += &format!(
            "Import tile _xI_yJ at I x {step_x}, J x {step_z} metres. Tiles abut, as regions do.\n"
        );
    }
    Setup { settings, instructions }
}
