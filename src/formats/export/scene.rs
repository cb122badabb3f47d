//! What the importers' scripts build a scene from: `scene.json` and the plants' models.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::Target;
use super::engine::{godot, unity};
use super::gltf::{Scenes, write_model};
use super::job::Job;
use super::text::{rounded, slug};
use crate::Result;
use crate::layers::Landscape;
use crate::support::atomic;
use crate::view::models::{Detail, plants};
use crate::world::{Goal, Species};

const VERSION: u32 = 1;

/// Writes to `paths`, which go with [`model_names`].
pub(super) fn write_models(job: &Job, index: usize, paths: &[PathBuf]) -> Result<()> {
    let (landscape, is_unity) = (job.landscape, job.options.target == Target::Unity);
    let (species, season) = (&landscape.drawn_species()[index], landscape.world().season);
    // Unity's script reads only the files that we write.
    if let Some(own) = species.model.as_ref().filter(|_| !is_unity) {
        return atomic::write(&paths[0], &own.bytes);
    }
    let near = plants::plant(species, season, if is_unity { Detail::Far } else { Detail::Near });
    let mut models = paths.iter().zip([near, plants::outline(species, season)]);
    models.try_for_each(|(path, mesh)| write_model(path, landscape, &key(index, species), mesh))
}

/// What a user calls the model that replaces ours.
fn key(index: usize, species: &Species) -> String {
    let is_plain =
        species.name.chars().all(|letter| letter.is_ascii_alphanumeric() || " -_".contains(letter));
    if is_plain { slug(&species.name).replace('-', "_") } else { format!("species{index}") }
}

/// A species' model, and then a plainer one where the engine's script changes them by distance.
pub(super) fn model_names(job: &Job, index: usize, species: &Species) -> Vec<String> {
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
pub(super) fn description(job: &Job) -> Value {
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
