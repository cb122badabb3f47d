//! What a release saved must give, stage by stage and to the bit, the land that it gave then.
//!
//! `tests/fixtures/README.md` says what each file covers, and when a pin may be written again.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use landrace::Progress;
use landrace::breed::{Population, Primitive};
use landrace::eval::Land;
use landrace::formats::{ExportOptions, Target, export, read_heights};
use landrace::grid::Window;
use landrace::layers::{EndlessLand, Landscape};
use landrace::programme::Programme;
use landrace::world::{Ecotope, Edition, World};
use serde_json::Value;

use super::digest::{Digest, Pins, pins_of};
use crate::common::{landrace, project_file, read_r32, succeed};

fn fixture(name: &str) -> PathBuf {
    project_file("tests/fixtures").join(name)
}

/// A world that has been opened, saved and opened again.
fn reopened(name: &str, header: &str) -> World {
    let (opened, folder) = (World::load(fixture(name)).unwrap(), tempfile::tempdir().unwrap());
    let file = folder.path().join("world.toml");
    opened.save(&file).unwrap();
    let saved = std::fs::read_to_string(&file).unwrap();
    assert!(saved.starts_with(header), "the release that wrote {name} could not open it again");
    let world = World::load(&file).unwrap();
    assert!(world == opened, "saving changes {name}");
    world
}

macro_rules! pinned {
    ($edition:ident, $folder:literal, $header:literal, $($test:ident: $name:literal,)*) => {
        mod $edition {
            use super::*;
            $(
                #[test]
                fn $test() {
                    let world = reopened(concat!($folder, $name, ".toml"), $header);
                    pins_of(&world).assert_recorded_in(&fixture(concat!($folder, $name, ".pins")));
                }
            )*
        }
    };
}

pinned! {
    first_edition, "v1/", "version = 1\nname",
    a_hamlet_with_its_own_style_and_species: "worlds/hamlet",
    an_estuary_with_crossing_rivers: "worlds/estuary",
    a_valley_with_every_kind_of_feature: "world",
    a_province_on_the_largest_grid: "worlds/province",
    a_survey_with_land_cover: "worlds/survey",
    a_world_that_names_every_built_in: "worlds/named",
    the_island: "worlds/island",
    the_twin_towns: "worlds/twin-towns",
}

pinned! {
    second_edition, "v2/worlds/", "version = 2\nedition = 2\n",
    a_coast_with_every_kind_of_feature: "features",
    a_town_that_was_locked_before_its_world_changed: "locked",
    a_province_with_the_widest_valleys: "province",
    a_polder_with_land_cover: "polder",
    a_survey_in_pages: "paged",
    a_world_that_names_every_built_in: "named",
    the_county: "county",
}

fn exported(world: &World, folder: &Path, change: impl FnOnce(&mut ExportOptions)) {
    let (mut options, progress) = (ExportOptions::default(), Progress::new());
    options.preview_size = Some(33);
    change(&mut options);
    export(&Landscape::plan(world, &progress).unwrap(), folder, &options, &progress).unwrap();
}

fn add_numbers(digest: &mut Digest, value: &Value) {
    digest.add(value.as_f64());
    value.as_array().into_iter().flatten().for_each(|part| add_numbers(digest, part));
}

fn read_json(file: &Path) -> Value {
    serde_json::from_slice(&std::fs::read(file).unwrap()).unwrap()
}

/// Only an export wraps, so its files stand for the land.
#[test]
fn a_wrapped_export_of_the_second_edition() {
    let (folder, mut pins) = (tempfile::tempdir().unwrap(), Pins::default());
    let world = World::load(fixture("v2/worlds/wrapped.toml")).unwrap();
    exported(&world, folder.path(), |options| (options.wrap, options.size) = (true, 513));
    for name in ["height", "water"] {
        let map = read_heights(&folder.path().join(name).with_extension("tif")).unwrap();
        pins.pin(name, |digest| digest.raster(&map.cells));
    }
    pins.pin("rivers", |digest| {
        for river in
            read_json(&folder.path().join("rivers.geojson"))["features"].as_array().unwrap()
        {
            add_numbers(digest, &river["geometry"]["coordinates"]);
        }
    });
    pins.pin("plants", |digest| {
        let plants = std::fs::read_to_string(folder.path().join("plants.csv")).unwrap();
        plants.lines().flat_map(|line| line.split(',').take(5)).for_each(|cell| digest.word(cell));
    });
    pins.assert_recorded_in(&fixture("v2/worlds/wrapped.pins"));
}

/// The home frame, coarsely and finely, a close look and a far place.
fn pin_programme(pins: &mut Pins, name: &str, programme: &Programme) {
    let windows =
        [(0.0, 0.0, 1.0, 33), (0.0, 0.0, 1.0, 257), (0.4, 0.6, 0.02, 65), (-310.0, 77.0, 1.5, 65)];
    pins.pin(name, |digest| {
        for (seed, (x, y, width, samples)) in [0, 0, 0, 5].into_iter().zip(windows) {
            digest
                .raster(&Land::new(programme, seed).heights(&Window::square(x, y, width, samples)));
        }
    });
}

/// The world of the second edition that one thumbnail or one ecotope fills.
fn pin_thumbnail(pins: &mut Pins, name: &str, world: World) {
    let (landscape, side_m) = (Landscape::plan(&world, &Progress::new()).unwrap(), world.size_m[0]);
    pins.pin(&format!("{name}-world"), |digest| {
        digest.raster(&landscape.heights(&Window::spanning(world.size_m, 129)));
        for plant in landscape.plants_in([0.5 * side_m; 2], [0.5 * side_m + 200.0; 2]) {
            digest.add([plant.x_m, plant.y_m, plant.height_m.into()]);
        }
    });
    pins.close_ups(&format!("{name}-close-up"), &landscape, &[[0.5 * side_m; 2]]);
}

#[test]
fn each_operator_of_the_second_release_and_the_world_of_its_thumbnail() {
    let population = Population::load(fixture("v2/population.toml")).unwrap();
    assert_eq!(Population::parse(&population.to_text()).unwrap(), population);
    let (generation, mut pins) = (population.generations().next().unwrap(), Pins::default());
    for (name, programme) in generation.names.iter().zip(&generation.programmes) {
        pin_programme(&mut pins, name, programme);
        pin_thumbnail(&mut pins, name, World::of_thumbnail(programme, Edition::Second));
    }
    pins.assert_recorded_in(&fixture("v2/population.pins"));
}

#[test]
fn a_programme_a_primitive_and_an_ecotope_of_the_second_release() {
    let (folder, mut pins) = (tempfile::tempdir().unwrap(), Pins::default());
    let (text, wrapped) = (fixture("v2/programme.txt"), folder.path().join("wrapped.r32"));
    let programme: Programme = std::fs::read_to_string(&text).unwrap().parse().unwrap();
    pin_programme(&mut pins, "programme", &programme);
    pin_thumbnail(&mut pins, "programme", World::of_thumbnail(&programme, Edition::Second));
    let mut render = landrace();
    render.arg("render").arg(text).args(["--wrap", "--size", "129", "--device", "cpu", "-o"]);
    succeed(render.arg(&wrapped));
    pins.pin("programme-wrapped", |digest| digest.add(read_r32(&wrapped)));

    let primitive = Primitive::load(fixture("v2/primitive.toml")).unwrap();
    pin_programme(&mut pins, "primitive", primitive.programme());

    let ecotope = Ecotope::load(fixture("v2/ecotope.toml")).unwrap();
    assert_eq!(Ecotope::parse(&ecotope.to_text().unwrap()).unwrap(), ecotope);
    let far = Window::square(-9e4, 3e4, 2000.0, 65);
    pins.pin("ecotope-endless", |digest| {
        digest.raster(&EndlessLand::new(&ecotope, 2).heights(&far))
    });
    let mut world = World::of_ecotope(ecotope);
    world.edition = Edition::Second;
    pin_thumbnail(&mut pins, "ecotope", world);
    pins.assert_recorded_in(&fixture("v2/files.pins"));
}

/// Each key of a JSON value by its path, with the type of what it holds.
fn add_keys(keys: &mut BTreeSet<String>, path: &str, value: &Value) {
    let kind = match value {
        Value::Object(map) => {
            return map
                .iter()
                .for_each(|(key, part)| add_keys(keys, &format!("{path}.{key}"), part));
        }
        Value::Array(list) => {
            return list.iter().for_each(|part| add_keys(keys, &format!("{path}[]"), part));
        }
        Value::Null => "null",
        Value::Bool(_) => "boolean",
        Value::Number(_) => "number",
        Value::String(_) => "string",
    };
    keys.insert(format!("{path}: {kind}"));
}

/// People's own importers read it.
#[test]
fn a_scene_description_keeps_every_key_of_its_first_version() {
    let text = "edition = 2\nsize_m = [200, 200]\nlegend.g = 'grassland'\nsketch.rows = ['g']\n\
        building = [{ at = [90, 90] }]\ngoal = [{ kind = 'level', at = [50, 50], radius_m = 9 }]";
    let (world, mut keys) = (World::parse(text).unwrap(), BTreeSet::new());
    for target in [Target::Gltf, Target::Godot, Target::Unity, Target::Unreal] {
        let folder = tempfile::tempdir().unwrap();
        let size = match target {
            Target::Godot => 256,
            Target::Unreal => 127,
            _ => 33,
        };
        exported(&world, folder.path(), |options| (options.target, options.size) = (target, size));
        add_keys(&mut keys, &format!("{target:?}"), &read_json(&folder.path().join("scene.json")));
    }
    let file = fixture("v2/scene.keys");
    if std::env::var_os("LANDRACE_REWRITE_FIXTURES").is_some() {
        std::fs::write(&file, keys.iter().map(|key| format!("{key}\n")).collect::<String>())
            .unwrap();
    }
    let promised = std::fs::read_to_string(file).unwrap();
    let gone: Vec<&str> = promised.lines().filter(|key| !keys.contains(*key)).collect();
    assert!(gone.is_empty(), "scene.json no longer has {gone:?}");
}
