//! Unreal Engine 5's Landscape.

use serde_json::json;

use super::{Setup, six_decimals};
use crate::formats::export::importer;
use crate::formats::export::job::Job;
use crate::formats::export::sizes::{SECTIONS, quads_per_section};

/// A level is 1/128 cm at a Z scale of 1, and level 32768 is at the actor's own height.
const LEVELS_PER_CM: f64 = 128.0;
const MIDDLE_LEVEL: f64 = 32_768.0;
const CM_PER_M: f64 = 100.0;

pub(in super::super) fn setup(job: &Job) -> Setup {
    let [low_m, high_m] = job.height_levels().map(f64::from);
    let scale_xy = six_decimals(CM_PER_M * job.grid.window.spacing());
    let scale_z = six_decimals((high_m - low_m) * CM_PER_M * LEVELS_PER_CM / f64::from(u16::MAX));
    let location_z = six_decimals(CM_PER_M * low_m + MIDDLE_LEVEL / LEVELS_PER_CM * scale_z);
    let [columns, rows] = job.grid.used;
    let quads = quads_per_section(columns.max(rows));
    let [across, down] = [columns, rows].map(|side| (side - 1) / (SECTIONS * quads));
    let layers = job.layer_names();
    let settings = json!({
        "resolution": [columns, rows], "quads_per_section": quads, "sections_per_component": SECTIONS * SECTIONS,
        "components": [across, down], "scale": [scale_xy, scale_xy, scale_z], "location_cm": [0.0, 0.0, location_z],
        "layers": layers, "tile_resolution": job.grid.tile([0, 0]).size,
    });
    let height = job.file_name("height", "png", [0, 0]);
    let script = importer::UNREAL.name;
    let mut instructions = format!(
        "Unreal Engine 5 (these steps and the script follow Epic's references, and are untried)
1. Make a material with a Landscape Layer Blend of the layers below. Their colours are in scene.json.
2. Landscape mode > Manage > New > Import from File
  Heightmap File           {height} (leave Flip Y Axis off)
  Section Size             {quads} x {quads} quads
  Sections Per Component   2 x 2
  Number of Components     {across} x {down}
  Overall Resolution       {columns} x {rows}
  Scale                    X {scale_xy}   Y {scale_xy}   Z {scale_z}
  Location                 X 0   Y 0   Z {location_z}
  Material                 the one from step 1
  Layers                   press + for a weight-blended Layer Info, and pick its weight_ file:
    {}
3. The importer centres the landscape, so set the actor's Location again.
4. Enable the Python Editor Script Plugin. Tools > Execute Python Script > {script} adds the water,
   roads, buildings and plants. Meshes in /Game/Landrace/Own, such as oak or house, replace ours.
+X is east, +Y is south, and the sea is at Z 0.
",
        layers.join(", ")
    );
    if job.grid.tiles > 1 {
        let ([width, depth], tiles) = (job.grid.tile([0, 0]).size, job.grid.tiles);
        instructions += &format!(
            "Answer Yes to loading the tiled image. Its {tiles} x {tiles} tiles of {width} x {depth} abut, and the numbers above are the \
             whole landscape's.\nAny rows and columns past the Overall Resolution lie beyond the east and south edges.\n"
        );
    }
    Setup { settings, instructions }
}
