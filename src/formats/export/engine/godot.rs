//! Godot, and its plug-in Terrain3D.

use serde_json::{Value, json};

use super::{Setup, six_decimals};
use crate::formats::export::job::Job;
use crate::formats::export::{importer, sizes};

/// The furthest position that can be typed into its importer.
const MAX_POSITION: usize = 8192;

/// Each tile's files, and its place in samples.
fn imports(job: &Job) -> Vec<Value> {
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
    let region = sizes::terrain3d_region(job.grid.samples);
    let (spacing_m, layers) = (six_decimals(job.grid.window.spacing()), job.layer_names());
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
