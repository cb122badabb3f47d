//! Godot, and its plug-in Terrain3D.

use serde_json::{Value, json};

use super::{Setup, nearest, typed};
use crate::formats::export::importer;
use crate::formats::export::job::Job;
use crate::{Error, Result};

const REGION_SIZES: [usize; 4] = [256, 512, 1024, 2048];
/// Regions from the origin to the edge of Terrain3D's world.
const MAX_REGIONS: usize = 16;
/// Its vertex spacing goes from 0.25 m to 100 m, in twentieths.
const SPACING_STEPS_PER_M: f64 = 20.0;
const SPACINGS_M: [f64; 2] = [0.25, 100.0];
/// The furthest position that can be typed into its importer.
const MAX_POSITION: usize = 8192;
/// The textures that a control map can name without being NaN as a float.
pub(in super::super) const MAX_LAYERS: usize = 30;

/// The vertex spacing, and a tile's columns and rows in whole regions, that cover a world with about `wanted` samples
/// along a tile's longer side.
pub(in super::super) fn fit(
    size_m: [f64; 2],
    wanted: usize,
    tiles: usize,
) -> Result<(f64, [usize; 2])> {
    let longer_m = size_m[0].max(size_m[1]);
    let covering = |side_m: f64, spacing_m: f64| {
        ((side_m / spacing_m - 1e-6).ceil() as usize + 1).div_ceil(tiles)
    };
    let least = covering(longer_m, SPACINGS_M[1]);
    let fitted = REGION_SIZES.map(|region| {
        let side = nearest((1..=MAX_REGIONS + 1).map(|count| count * region), wanted);
        (side.max(least.next_multiple_of(region)), region)
    });
    let (side, region) =
        fitted.into_iter().find(|(side, region)| side * tiles <= MAX_REGIONS * region).ok_or_else(|| {
            let most = MAX_REGIONS * REGION_SIZES[REGION_SIZES.len() - 1];
            Error::invalid(format!("Terrain3D holds at most {most} samples and {MAX_REGIONS} tiles a side. Ask for fewer"))
        })?;
    let steps = (SPACING_STEPS_PER_M * longer_m / (side * tiles - 1) as f64 - 1e-9).ceil();
    let spacing_m = (steps / SPACING_STEPS_PER_M).max(SPACINGS_M[0]);
    let covers =
        size_m.map(|side_m| covering(side_m, spacing_m).next_multiple_of(region).min(side));
    let is_longer = |axis: usize| size_m[axis] == longer_m && spacing_m > SPACINGS_M[0];
    Ok((spacing_m, [0, 1].map(|axis| if is_longer(axis) { side } else { covers[axis] })))
}

/// One sample of the control map: the two layers that weigh most, and the share of the second.
pub(in super::super) fn control(weights: impl Iterator<Item = u8>) -> u32 {
    let (mut base, mut overlay) = ((0, 0), (0, 0));
    for layer in weights.map(u32::from).zip(0_u32..) {
        if layer.0 > base.0 {
            (base, overlay) = (layer, base);
        } else if layer.0 > overlay.0 {
            overlay = layer;
        }
    }
    let overlay_id = if overlay.0 == 0 { base.1 } else { overlay.1 };
    base.1 << 27 | overlay_id << 22 | (255 * overlay.0 / (base.0 + overlay.0).max(1)) << 14
}

/// Each tile's files, and its place in samples.
pub(in super::super) fn imports(job: &Job) -> Vec<Value> {
    let import = |tile: [usize; 2]| {
        json!({
            "height": job.file_name("height", "exr", tile), "control": job.file_name("control", "exr", tile),
            "colour": job.file_name("colour", "png", tile), "position": job.grid.tile(tile).first,
        })
    };
    job.grid.all_tiles().map(import).collect()
}

pub(in super::super) fn setup(job: &Job) -> Setup {
    let [columns, rows] = job.grid.tile([0, 0]).size;
    let fits = |region: &usize| job.grid.samples.iter().all(|&side| side <= MAX_REGIONS * region);
    let region = REGION_SIZES.into_iter().find(fits).unwrap_or(REGION_SIZES[0]);
    let (spacing_m, layers) = (typed(job.grid.window.spacing()), job.layer_names());
    let settings = json!({
        "resolution": [columns, rows], "region_size": region, "vertex_spacing": spacing_m,
        "import_position": [0, 0], "import_scale": 1.0, "height_offset": 0.0, "layers": layers, "imports": imports(job),
    });
    let [height, control, colour] = [("height", "exr"), ("control", "exr"), ("colour", "png")]
        .map(|(stem, ending)| job.file_name(stem, ending, [0, 0]));
    let textures: Vec<String> =
        layers.iter().enumerate().map(|(id, name)| format!("{id} {name}")).collect();
    let (scene, script, textures) =
        (importer::GODOT_SCENE.name, importer::TERRAIN3D.name, textures.join(", "));
    let mut instructions = format!(
        "Godot 4: put this folder in your project and open {scene}. It needs no plug-in.
Models in a folder called own, such as own/oak.glb or own/house.tscn, replace ours.
To ship a game, add *.bin to the export preset's filter for other files.
+X is east, +Z is south, and the sea is at Y 0.

With Terrain3D instead (untried): untick Has Terrain on the scene, select your Terrain3D node, and run {script}.
"
    );
    let [last_x, last_z] = job.grid.tile([job.grid.tiles - 1; 2]).first;
    if last_x.max(last_z) <= MAX_POSITION {
        instructions += &format!(
            "Or open addons/terrain_3d/tools/importer.tscn and select the Importer, with its Vertex Spacing left at 1:
  Region Size        {region}
  Height File Name   {height}
  Control File Name  {control}
  Color File Name    {colour}
  Import Position    0, 0
  Import Scale       1
  Height Offset      0
Run Import, and Save to Disk. On your own Terrain3D node, set
  Vertex Spacing     {spacing_m}
"
        );
        if job.grid.tiles > 1 {
            instructions += &format!(
                "Import tile _xI_yJ at I x {columns}, J x {rows}. Tiles abut, as regions do.\n"
            );
        }
    }
    instructions +=
        &format!("Give it pale textures, which the colour map tints, in this order: {textures}.\n");
    Setup { settings, instructions }
}
