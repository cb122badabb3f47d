//! The script that builds a whole scene in each engine, and what it reads: `scene.json` and the models.
//!
//! The scripts are the same text in every export. Users' names reach them only as JSON, and so stay text.

use serde_json::{Value, json};

use super::Target;
use super::engine::{godot, unity};
use super::gltf::{Scenes, write_model};
use super::job::Job;
use super::overall::Files;
use super::text::{rounded, slug};
use crate::layers::Landscape;
use crate::support::atomic;
use crate::view::models::{Detail, plants};
use crate::world::{Goal, Species};

const VERSION: u32 = 1;

/// A file that is written as it stands.
#[derive(Clone, Copy)]
pub(super) struct Script {
    pub name: &'static str,
    text: &'static str,
}

macro_rules! script {
    ($name:literal) => {
        Script { name: $name, text: include_str!($name) }
    };
}

pub(super) const BLENDER: Script = script!("import_blender.py");
pub(super) const UNREAL: Script = script!("import_unreal.py");
pub(super) const UNITY: Script = script!("LandraceImporter.cs");
pub(super) const TERRAIN3D: Script = script!("import_terrain3d.gd");
pub(super) const GODOT_SCENE: Script = script!("world.tscn");
/// Godot would take a table for a list of translations.
const KEEP_AS_IT_IS: &str = "[remap]\n\nimporter=\"keep\"\n";
/// Compressed or simplified ground would leave things floating.
const KEEP_EXACT: &str = "[remap]\n\nimporter=\"scene\"\nimporter_version=1\n\n[params]\n\nmeshes/generate_lods=false\nmeshes/force_disable_compression=true\n";
const GODOT: [Script; 9] = [
    Script { name: "scene.glb.import", text: KEEP_EXACT },
    GODOT_SCENE,
    script!("import_godot.gd"),
    script!("ground.gdshader"),
    script!("painted.gdshader"),
    script!("water.gdshader"),
    TERRAIN3D,
    Script { name: "plant_placements.csv.import", text: KEEP_AS_IT_IS },
    Script { name: "building_placements.csv.import", text: KEEP_AS_IT_IS },
];

pub(super) fn files<'a>(job: &'a Job) -> Vec<Files<'a>> {
    let scripts: &[Script] = match job.options.target {
        Target::Plain | Target::Gis => return Vec::new(),
        Target::Unreal => &[UNREAL],
        Target::Unity => &[UNITY],
        Target::Godot => &GODOT,
        Target::Gltf => &[BLENDER],
    };
    let script = |&Script { name, text }: &Script| -> Files<'a> {
        (vec![name.into()], Box::new(move |paths, _| atomic::write(&paths[0], text.as_bytes())))
    };
    let mut files: Vec<Files> = scripts.iter().map(script).collect();
    files.push((
        vec!["scene.json".into()],
        Box::new(|paths, _| atomic::write(&paths[0], format!("{}\n", description(job)).as_bytes())),
    ));
    if job.options.target != Target::Gltf {
        let scenes = Scenes::of_world(job);
        files.push((
            scenes.file_names(),
            Box::new(move |paths, progress| scenes.write(paths, progress)),
        ));
    }
    let (landscape, season) = (job.landscape, job.landscape.world().season);
    for (index, species) in landscape.drawn_species().iter().enumerate() {
        let write = move |paths: &[std::path::PathBuf], _: &_| {
            // Unity's script reads only the files that we write.
            if let Some(own) =
                species.model.as_ref().filter(|_| job.options.target != Target::Unity)
            {
                return atomic::write(&paths[0], &own.bytes);
            }
            let near = plants::plant(
                species,
                season,
                if job.options.target == Target::Unity { Detail::Far } else { Detail::Near },
            );
            let meshes = [near, plants::outline(species, season)];
            paths.iter().zip(meshes).try_for_each(|(path, mesh)| {
                write_model(path, landscape, &key(index, species), mesh)
            })
        };
        files.push((model_names(job, index, species), Box::new(write)));
    }
    files
}

/// What a user calls the model that replaces ours.
fn key(index: usize, species: &Species) -> String {
    let is_plain =
        species.name.chars().all(|letter| letter.is_ascii_alphanumeric() || " -_".contains(letter));
    if is_plain { slug(&species.name).replace('-', "_") } else { format!("species{index}") }
}

/// A species' model, and then a plainer one where the engine's script changes them by distance.
fn model_names(job: &Job, index: usize, species: &Species) -> Vec<String> {
    let endings: &[&str] =
        if species.model.is_none() && matches!(job.options.target, Target::Godot | Target::Unity) {
            &["", "_far"]
        } else {
            &[""]
        };
    endings
        .iter()
        .map(|ending| format!("model{index}_{}{ending}.glb", slug(&species.name)))
        .collect()
}

/// One for each of a goal's places.
fn markers<'a>(goal: &'a Goal, landscape: &'a Landscape) -> impl Iterator<Item = Value> + 'a {
    goal.points.iter().enumerate().map(|(index, &at)| {
        let place = match goal.points.len() {
            1 => String::new(),
            2 => [" from", " to"][index].into(),
            _ => format!(" corner {}", index + 1),
        };
        let name =
            if goal.name.is_empty() { format!("Goal {}", goal.id) } else { goal.name.clone() };
        json!({
            "name": format!("{name}{place}"), "goal": goal.id, "kind": goal.kind.name(),
            "position": [rounded(at[0]), rounded(landscape.height_at(at)), rounded(at[1])],
            "radius_m": if goal.points.len() == 1 { rounded(goal.radius_m) } else { 0.0 },
        })
    })
}

/// Positions are in glTF's axes, and turns are clockwise from above.
fn description(job: &Job) -> Value {
    let (landscape, target) = (job.landscape, job.options.target);
    let areas: Vec<Vec<String>> = match target {
        Target::Gltf => {
            job.grid.all_tiles().map(|tile| Scenes::of_tile(job, tile).file_names()).collect()
        }
        _ => vec![Scenes::of_world(job).file_names()],
    };
    let models = landscape.drawn_species().iter().enumerate().map(|(index, species)| {
        let names = model_names(job, index, species);
        json!({"name": species.name, "key": key(index, species), "file": names[0], "far": names.get(1).map_or("", String::as_str)})
    });
    let buildings = landscape.built().buildings.iter().map(|building| {
        json!({
            "kind": building.kind.name(), "position": [rounded(building.at[0]), rounded(building.floor_m), rounded(building.at[1])],
            "size": [rounded(building.size_m[0]), rounded(building.height_m), rounded(building.size_m[1])],
            "turn_degrees": rounded(building.turn_degrees),
        })
    });
    let mut description = json!({
        "version": VERSION,
        "name": landscape.world().name,
        "size_m": landscape.world().size_m,
        "scenes": areas.iter().map(|names| &names[0]).collect::<Vec<_>>(),
        "plants": areas.iter().map(|names| names.last()).collect::<Vec<_>>(),
        "models": models.collect::<Vec<_>>(),
        "buildings": buildings.collect::<Vec<_>>(),
        "markers": landscape.world().goals.iter().flat_map(|goal| markers(goal, landscape)).collect::<Vec<_>>(),
        "layers": job.layers.iter().map(|layer| json!({"name": layer.name, "colour": layer.colour})).collect::<Vec<_>>(),
    });
    match target {
        Target::Unity => description["terrains"] = unity::terrains(job).into(),
        Target::Godot => description["terrain3d"] = godot::setup(job).settings,
        _ => {}
    }
    description
}
