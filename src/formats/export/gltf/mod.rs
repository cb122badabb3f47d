//! glTF scenes: X east, Y up and Z south, in metres from the world's north-west corner.

mod glb;
mod ground;
mod rtin;
mod things;

use std::path::PathBuf;

use rayon::prelude::*;
use serde_json::{Value, json};

use self::glb::Glb;
use self::ground::Ground;
use self::things::{Things, choose_plants};
use super::engine::Setup;
use super::job::Job;
use crate::formats::read::Part;
use crate::view::models::Detail;
use crate::world::Point;
use crate::{Progress, Result};

pub(super) const INDEX: &str = "index.json";
/// Cells along a side of a patch, which has one mesh and one texture.
const PATCH_CELLS: usize = 1024;
/// Each level of a paged tile allows this much more error than the one before.
const ERROR_FACTORS: [f32; 3] = [1.0, 4.0, 16.0];
const MAX_PATCHES_AT_ONCE: usize = 8;

/// The error allowed at each level of detail.
fn tolerances_m(job: &Job) -> Vec<f32> {
    let finest_m = job.options.max_error_m.unwrap_or((job.grid.window.spacing() / 2.0) as f32);
    let levels = if job.options.tiles.is_some() { ERROR_FACTORS.len() } else { 1 };
    ERROR_FACTORS[..levels].iter().map(|factor| factor * finest_m).collect()
}

/// A tile's file at each level of detail.
pub(super) fn file_names(job: &Job, tile: [usize; 2]) -> Vec<String> {
    match job.options.tiles {
        None => vec!["world.glb".into()],
        Some(_) => (0..ERROR_FACTORS.len())
            .map(|level| job.file_name(&format!("lod{level}"), "glb", tile))
            .collect(),
    }
}

/// The corners of a part, or with `open` set, of all that falls to it: at the world's edge that has no end.
fn area_m(job: &Job, part: Part, open: bool) -> [Point; 2] {
    let last = [0, 1].map(|axis| part.first[axis] + part.size[axis] - 1);
    let [min, max] = [part.first, last].map(|sample| job.grid.position_m(sample));
    let size_m = job.landscape.world().size_m;
    let far = |axis: usize| if open { f64::MAX } else { size_m[axis] };
    [
        [0, 1].map(|axis| if open && part.first[axis] == 0 { f64::MIN } else { min[axis] }),
        [0, 1].map(
            |axis| if last[axis] + 1 == job.grid.samples[axis] { far(axis) } else { max[axis] },
        ),
    ]
}

fn patches(tile: Part) -> Vec<Part> {
    let starts = |axis: usize| (0..tile.size[axis] - 1).step_by(PATCH_CELLS);
    let patch = |start: [usize; 2]| Part {
        first: [0, 1].map(|axis| tile.first[axis] + start[axis]),
        size: [0, 1].map(|axis| (tile.size[axis] - start[axis]).min(PATCH_CELLS + 1)),
    };
    starts(1).flat_map(|row| starts(0).map(move |column| [column, row])).map(patch).collect()
}

/// Writes one tile to `paths`, which go with [`file_names`].
pub(super) fn write(
    job: &Job,
    tile: [usize; 2],
    paths: &[PathBuf],
    progress: &Progress,
) -> Result<()> {
    let (landscape, tolerances_m, part) = (job.landscape, tolerances_m(job), job.grid.tile(tile));
    let mut files = paths.iter().map(|path| Glb::new(path)).collect::<Result<Vec<_>>>()?;
    let mut scenes: Vec<Scene> = files
        .iter_mut()
        .map(|glb| Scene { things: Things { landscape, glb, painted: None }, water: None })
        .collect();
    let all = patches(part);
    let at_once = rayon::current_num_threads().min(MAX_PATCHES_AT_ONCE);
    let mut add = |made: Vec<(Part, Vec<Ground>)>| {
        made.into_iter().try_for_each(|(patch, levels)| {
            scenes
                .iter_mut()
                .zip(levels)
                .enumerate()
                .try_for_each(|(level, (scene, ground))| scene.add(job, patch, level, &ground))
        })
    };
    let mut ready = Vec::new();
    for (index, batch) in all.chunks(at_once).enumerate() {
        progress.report(0.9 * (index * at_once) as f32 / all.len() as f32)?;
        let make = |&patch: &Part| {
            (patch, ground::levels(landscape, &job.grid.window_of(patch), &tolerances_m))
        };
        let (added, next) = rayon::join(|| add(ready), || batch.par_iter().map(make).collect());
        added?;
        ready = next;
    }
    add(ready)?;
    let most = if job.omitted_plants.is_some() { 0 } else { job.options.max_instances };
    let (plants, plants_in_all) =
        choose_plants(landscape, area_m(job, part, false), most, progress)?;
    scenes[0].things.add_plants(&plants)?;
    files.into_iter().zip(tolerances_m).enumerate().try_for_each(|(level, (glb, tolerance_m))| {
        let shown = if level == 0 { plants.len() } else { 0 };
        glb.finish(&landscape.world().name, json!({"max_error_m": tolerance_m, "plants_shown": shown, "plants_in_all": plants_in_all}))
    })
}

/// One level of detail being filled.
struct Scene<'a> {
    things: Things<'a>,
    /// The water's material, once there is any.
    water: Option<usize>,
}

impl Scene<'_> {
    fn add(&mut self, job: &Job, patch: Part, level: usize, ground: &Ground) -> Result<()> {
        let glb = &mut *self.things.glb;
        let corner = job.grid.position_m(patch.first);
        let (label, at) =
            (format!("{:.0},{:.0}", corner[0], corner[1]), [corner[0], 0.0, corner[1]]);
        let name = format!("Terrain {label}");
        let surface = json!({"baseColorTexture": {"index": glb.texture(&ground.texture)?}, "metallicFactor": 0.0, "roughnessFactor": 1.0});
        let material = glb.material(json!({"name": name, "pbrMetallicRoughness": surface}));
        let mesh = glb.mesh(&name, &ground.terrain, material)?;
        glb.place("Terrain", &name, mesh, at, None)?;
        if !ground.water.indices.is_empty() {
            let surface = json!({"baseColorFactor": [0.02, 0.12, 0.19, 0.82], "metallicFactor": 0.0, "roughnessFactor": 0.15});
            let material = *self.water.get_or_insert_with(|| {
                glb.material(
                    json!({"name": "Water", "alphaMode": "BLEND", "pbrMetallicRoughness": surface}),
                )
            });
            let name = format!("Water {label}");
            let mesh = glb.mesh(&name, &ground.water, material)?;
            glb.place("Water", &name, mesh, at, None)?;
        }
        self.things.add_built(
            &label,
            area_m(job, patch, true),
            corner,
            if level == 0 { Detail::Near } else { Detail::Far },
        )
    }
}

/// The list of paged tiles, for a game that loads them by distance.
pub(super) fn index(job: &Job) -> Value {
    let tile = |tile: [usize; 2]| {
        let ([min, max], [low_m, high_m]) =
            (area_m(job, job.grid.tile(tile), false), job.height_levels());
        let levels = file_names(job, tile).into_iter().zip(tolerances_m(job));
        json!({
            "column": tile[0], "row": tile[1], "min": [min[0], low_m, min[1]], "max": [max[0], high_m, max[1]],
            "levels": levels.map(|(file, error_m)| json!({"file": file, "max_error_m": error_m})).collect::<Vec<_>>(),
        })
    };
    json!({"version": 1, "tiles_per_side": job.grid.tiles, "tiles": job.grid.all_tiles().map(tile).collect::<Vec<_>>()})
}

pub(super) fn setup(job: &Job) -> Setup {
    let (error_m, most) = (tolerances_m(job)[0], job.options.max_instances);
    let mut instructions = format!(
        "Blender: File > Import > glTF 2.0 > {}, and raise the viewport's Clip End to {:.0} m.
If Debian 12's Blender stops with an np.bool error, set Shading to Smooth or Flat in that dialog.
+X is east, +Y up and +Z south (in Blender, +Y is north), in metres; the sea is at 0.
The terrain is within {error_m:.2} m of every height sample.
Up to {most} plants are instances, which Blender shows from version 4.0; plant_placements.csv has them all.
",
        file_names(job, [0, 0])[0],
        3.0 * job.grid.extent_m()[0].max(job.grid.extent_m()[1]),
    );
    if job.options.tiles.is_some() {
        instructions += &format!(
            "{INDEX} lists each tile's levels of detail. Any two levels meet without cracks.\n"
        );
    }
    Setup { settings: json!({"max_error_m": error_m, "max_instances": most}), instructions }
}
