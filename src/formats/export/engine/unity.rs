//! Unity's Terrain.

use serde_json::{Value, json};

use super::{Setup, six_decimals};
use crate::formats::export::importer;
use crate::formats::export::job::Job;
use crate::formats::export::maps::{Content, SPLAT_LAYERS};

/// Unity divides a level by this, so the highest level is just under the terrain's height.
const LEVELS: f64 = 65_536.0;

pub(in super::super) fn setup(job: &Job) -> Setup {
    let [low_m, high_m] = job.height_levels().map(f64::from);
    let side = job.grid.tile([0, 0]).size[0];
    let [width_m, length_m] =
        job.grid.extent_m().map(|metres| six_decimals(metres / job.grid.tiles as f64));
    let height_m = six_decimals((high_m - low_m) * LEVELS / (LEVELS - 1.0));
    let layers = job.layer_names();
    let settings = json!({
        "resolution": side, "bit_depth": 16, "byte_order": "windows", "flip_vertically": false,
        "terrain_size_m": [width_m, height_m, length_m], "position_m": [0.0, low_m, 0.0],
        "splat_resolution": side - 1, "layers": layers,
    });
    let script = importer::UNITY.name;
    let mut instructions = format!(
        "Unity (these steps and the script follow Unity's references, and are untried)
Copy {script} into Assets/Editor, once. Then Tools > Landrace > Import, and pick scene.json.
Prefabs in Assets/Landrace/Own, such as oak or house, replace our models.

Or by hand, for the ground alone: select a Terrain > Terrain Settings > Import Raw
  File              {}
  Depth             Bit 16
  Resolution        {side}
  Byte Order        Windows
  Flip Vertically   off
  Terrain Size      X {width_m}   Y {height_m}   Z {length_m}
  Then set the Terrain's Position to X 0   Y {low_m}   Z 0
+X is east, +Z is north, and the sea is at Y 0.
Splat maps (Terrain Toolbox > Utilities; Control Texture Resolution {}; sRGB off), layers in R, G, B, A:
",
        job.file_name("height", "raw", [0, job.grid.tiles - 1]),
        side - 1
    );
    for (index, names) in layers.chunks(SPLAT_LAYERS).enumerate() {
        instructions += &format!("  splat{index}   {}\n", names.join(", "));
    }
    if job.grid.tiles > 1 {
        instructions += &format!(
            "The sizes are those of one tile. Tile _I_K lies at X = I x {width_m}, Z = K x {length_m}.\n\
             The Terrain Toolbox cannot import these tiles; the script can.\n"
        );
    }
    Setup { settings, instructions }
}

/// Each tile as the importer's script builds it.
pub(in super::super) fn terrains(job: &Job) -> Vec<Value> {
    let settings = setup(job).settings;
    let terrain = |tile: [usize; 2]| {
        let part = job.grid.tile(tile);
        let [west_m, south_m] =
            job.grid.position_m([part.first[0], part.first[1] + part.size[1] - 1]);
        let splats = job.maps().filter(|map| matches!(map.content, Content::Splat(_)));
        json!({
            "heights": job.file_name("height", "raw", tile), "resolution": part.size[0], "size": settings["terrain_size_m"],
            "position": [west_m, job.height_levels()[0], job.grid.extent_m()[1] - south_m],
            "splats": splats.map(|map| job.map_name(map, tile)).collect::<Vec<_>>(),
        })
    };
    job.grid.all_tiles().map(terrain).collect()
}
