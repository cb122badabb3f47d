//! glTF scenes: X east, Y up and Z south, in metres from the world's north-west corner.

mod builder;
mod glb;
mod ground;
mod plants;
mod rtin;

use std::path::PathBuf;

use serde_json::{Value, json};

use builder::SceneBuilder;
pub(super) use builder::write_model;
use glb::Glb;
use ground::Ground;
use plants::PlantList;

use super::engine::Setup;
use super::grid::Grid;
use super::job::Job;
use super::{ExportOptions, Target, importer};
use crate::formats::read::Part;
use crate::formats::write::write_while_making;
use crate::support::parallel::par_map;
use crate::view::models::Detail;
use crate::world::Point;
use crate::{Progress, Result};

pub(super) const INDEX: &str = "index.json";
/// Cells along a side of a patch, which has one mesh and one texture.
const PATCH_CELLS: usize = 1024;
/// Each level of a paged tile allows this much more error than the one before.
const ERROR_FACTORS: [f32; 3] = [1.0, 4.0, 16.0];
const MAX_PATCHES_AT_ONCE: usize = 8;
/// The most plants that are merged into a scene's meshes.
const MERGED_PLANTS: usize = 40_000;

/// One area as a scene at each level of detail, and the list of its plants.
pub(super) struct Scenes<'a> {
    job: &'a Job<'a>,
    grid: Grid,
    tile: [usize; 2],
}

impl<'a> Scenes<'a> {
    /// One tile of the glTF preset.
    pub(super) fn of_tile(job: &'a Job, tile: [usize; 2]) -> Self {
        Self { job, grid: job.grid.clone(), tile }
    }

    /// All of the world for an engine's importer. However large its maps, its meshes stay of a size that loads.
    pub(super) fn of_world(job: &'a Job) -> Self {
        let max_cells = if job.options.target == Target::Godot { 4096 } else { 2048 };
        let cells = (job.grid.used[0].max(job.grid.used[1]) & !1).min(max_cells);
        Self { job, grid: Grid::spanning(job.period_m(), cells + 1), tile: [0, 0] }
    }

    fn is_preset(&self) -> bool {
        self.job.options.target == Target::Gltf
    }

    /// Unreal and Unity make the ground from the maps.
    fn has_terrain(&self) -> bool {
        !matches!(self.job.options.target, Target::Unreal | Target::Unity)
    }

    /// The error allowed at each level of detail.
    fn tolerances_m(&self) -> Vec<f32> {
        // A game's ground is walked on, so it keeps closer to the heights.
        let share = if self.job.options.target == Target::Godot { 0.2 } else { 0.5 };
        let finest_m =
            self.job.options.max_error_m.unwrap_or((share * self.grid.window.spacing()) as f32);
        let is_paged = self.is_preset() && self.job.options.tiles.is_some();
        ERROR_FACTORS[..if is_paged { ERROR_FACTORS.len() } else { 1 }]
            .iter()
            .map(|factor| factor * finest_m)
            .collect()
    }

    /// The file of each level of detail, the finest first, and last the list of plants.
    pub(super) fn file_names(&self) -> Vec<String> {
        let name = |stem: &str, extension: &str| self.job.file_name(stem, extension, self.tile);
        match (self.is_preset(), self.job.options.tiles) {
            (false, _) => vec!["scene.glb".into(), "plants.bin".into()],
            (true, None) => vec!["world.glb".into(), "plants.bin".into()],
            (true, Some(_)) => {
                let levels =
                    (0..ERROR_FACTORS.len()).map(|level| name(&format!("lod{level}"), "glb"));
                levels.chain([name("plants", "bin")]).collect()
            }
        }
    }

    /// The corners of a part, or with `open` set, of all that falls to it: at the world's edge that has no end.
    fn area_m(&self, part: Part, open: bool) -> [Point; 2] {
        let last = [0, 1].map(|axis| part.first[axis] + part.size[axis] - 1);
        let [min, max] = [part.first, last].map(|sample| self.grid.position_m(sample));
        let size_m = self.job.landscape.world().size_m;
        let far = |axis: usize| if open { f64::MAX } else { size_m[axis] };
        [
            [0, 1].map(|axis| if open && part.first[axis] == 0 { f64::MIN } else { min[axis] }),
            [0, 1].map(|axis| {
                if last[axis] + 1 == self.grid.samples[axis] {
                    far(axis)
                } else {
                    max[axis].min(far(axis))
                }
            }),
        ]
    }

    /// Writes to `paths`, which go with [`file_names`](Self::file_names).
    pub(super) fn write(&self, paths: &[PathBuf], progress: &Progress) -> Result<()> {
        let (landscape, options, tolerances_m) =
            (self.job.landscape, self.job.options, self.tolerances_m());
        let scene =
            |path: &PathBuf| Ok(SceneBuilder::new(landscape, Glb::new(path)?, !self.has_terrain()));
        let mut scenes =
            paths[..tolerances_m.len()].iter().map(scene).collect::<Result<Vec<_>>>()?;
        let merges = options.max_instances == ExportOptions::MERGED_PLANTS;
        let shown = if merges { MERGED_PLANTS } else { options.max_instances };
        let mut plants = PlantList::new(
            landscape,
            &paths[paths.len() - 1],
            if self.is_preset() { shown } else { 0 },
        )?;
        let all = patches(self.grid.tile(self.tile));
        let at_once = rayon::current_num_threads().min(MAX_PATCHES_AT_ONCE);
        let add = |made: Vec<(Part, Vec<Ground>)>| {
            made.into_iter().try_for_each(|(patch, levels)| {
                let corner = self.grid.position_m(patch.first);
                for (level, (scene, ground)) in scenes.iter_mut().zip(&levels).enumerate() {
                    scene.add_ground(corner, ground)?;
                    let detail = if level == 0 { Detail::Near } else { Detail::Far };
                    scene.add_built(self.area_m(patch, true), corner, detail)?;
                }
                match self.job.omitted_plants {
                    Some(_) => Ok(()),
                    None => plants.add(self.area_m(patch, false), &levels[0], progress),
                }
            })
        };
        let make = |&patch: &Part| {
            let window = self.grid.window_of(patch);
            (patch, ground::levels(landscape, &window, &tolerances_m, self.has_terrain()))
        };
        let make_all = |batch: &[Part]| par_map(batch, make);
        write_while_making(all.chunks(at_once), make_all, add, &progress.part(0.0, 0.9))?;
        let (plants, plants_in_all) = plants.finish()?;
        if merges {
            scenes[0].merge_plants(&plants)?
        } else {
            scenes[0].add_plants(&plants)?
        }
        scenes.into_iter().zip(tolerances_m).enumerate().try_for_each(|(level, (scene, tolerance_m))| {
            let shown = if level == 0 { plants.len() } else { 0 };
            scene.glb.finish(&landscape.world().name, json!({"max_error_m": tolerance_m, "plants_shown": shown, "plants_in_all": plants_in_all}))
        })
    }
}

fn patches(tile: Part) -> Vec<Part> {
    let starts = |axis: usize| (0..tile.size[axis] - 1).step_by(PATCH_CELLS);
    let patch = |start: [usize; 2]| Part {
        first: [0, 1].map(|axis| tile.first[axis] + start[axis]),
        size: [0, 1].map(|axis| (tile.size[axis] - start[axis]).min(PATCH_CELLS + 1)),
    };
    starts(1).flat_map(|row| starts(0).map(move |column| [column, row])).map(patch).collect()
}

/// The list of paged tiles, for a game that loads them by distance.
pub(super) fn index(job: &Job) -> Value {
    let tile = |tile: [usize; 2]| {
        let scenes = Scenes::of_tile(job, tile);
        let ([min, max], [low_m, high_m]) =
            (scenes.area_m(job.grid.tile(tile), false), job.height_levels());
        let levels = scenes.file_names().into_iter().zip(scenes.tolerances_m());
        json!({
            "column": tile[0], "row": tile[1], "min": [min[0], low_m, min[1]], "max": [max[0], high_m, max[1]],
            "levels": levels.map(|(file, error_m)| json!({"file": file, "max_error_m": error_m})).collect::<Vec<_>>(),
        })
    };
    json!({"version": 1, "tiles_per_side": job.grid.tiles, "tiles": job.grid.all_tiles().map(tile).collect::<Vec<_>>()})
}

pub(super) fn setup(job: &Job) -> Setup {
    let scenes = Scenes::of_tile(job, [0, 0]);
    let (error_m, file, script) =
        (scenes.tolerances_m()[0], &scenes.file_names()[0], importer::BLENDER.name);
    let (max, how) = match job.options.max_instances {
        ExportOptions::MERGED_PLANTS => (MERGED_PLANTS, "simple meshes"),
        max => (max, "instances, which Godot does not show and Blender is slow to load"),
    };
    let mut instructions = format!(
        "Blender: open {script} in the Scripting tab and run it, or: blender --python {script}
It builds the whole scene, with every plant. Models in a folder called own, such as own/oak.glb or
own/house.glb, replace ours.

Any other program opens {file} itself, which holds up to {max} plants as {how}.
+X is east, +Y up and +Z south (in Blender, +Y is north), in metres; the sea is at 0.
The terrain is within {error_m:.2} m of every height sample.
"
    );
    if job.options.tiles.is_some() {
        instructions += &format!(
            "{INDEX} lists each tile's levels of detail. Any two levels meet without cracks.\n"
        );
    }
    Setup { settings: json!({"max_error_m": error_m, "max_instances": max}), instructions }
}
