//! The user's own models: where they are used, and what happens to bad ones.

use std::fs;
use std::path::Path;

use landrace::Progress;
use landrace::formats::{Target, export};
use landrace::layers::Landscape;
use landrace::world::World;
use rand::{RngExt, SeedableRng};
use serde_json::json;

use super::options;
use crate::common::{landrace, succeed};

/// A magenta pyramid, with each face drawn `copies` times.
pub fn pyramid(copies: usize) -> Vec<u8> {
    let corners: [[f32; 3]; 5] =
        [[-1.0, 0.0, -1.0], [1.0, 0.0, -1.0], [1.0, 0.0, 1.0], [-1.0, 0.0, 1.0], [0.0, 3.0, 0.0]];
    let indices = [1_u32, 0, 4, 2, 1, 4, 3, 2, 4, 0, 3, 4].repeat(copies);
    let data: Vec<u8> = corners
        .as_flattened()
        .iter()
        .flat_map(|it| it.to_le_bytes())
        .chain(indices.iter().flat_map(|it| it.to_le_bytes()))
        .collect();
    let document = json!({
        "asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1, "material": 0}]}],
        "materials": [{"pbrMetallicRoughness": {"baseColorFactor": [1, 0, 1, 1]}}],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "count": 5, "type": "VEC3", "min": [-1, 0, -1], "max": [1, 3, 1]},
            {"bufferView": 1, "componentType": 5125, "count": indices.len(), "type": "SCALAR"},
        ],
        "bufferViews": [{"buffer": 0, "byteLength": 60}, {"buffer": 0, "byteOffset": 60, "byteLength": 4 * indices.len()}],
        "buffers": [{"byteLength": data.len()}],
    });
    let mut text = document.to_string().into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');
    let word = |number: usize| (number as u32).to_le_bytes();
    [
        b"glTF",
        &word(2),
        &word(28 + text.len() + data.len()),
        &word(text.len()),
        b"JSON",
        &text[..],
        &word(data.len()),
        b"BIN\0",
        &data[..],
    ]
    .concat()
}

fn write_world(folder: &Path, models: &str) -> World {
    let text = format!(
        "version = 2\nedition = 3\nsize_m = [400, 400]\nstream_density = 0\nlegend.g = {{ name = 'Plain', programme = 'fftGen(3)', elevation_m = [20, 21] }}
        sketch.rows = ['g']\nplant = [{{ species = 'oak', at = [185, 200], height_m = 15 }}]\nbuilding = [{{ at = [215, 200] }}]\nmodel = [{models}]"
    );
    fs::write(folder.join("world.toml"), text).unwrap();
    World::load(folder.join("world.toml")).unwrap()
}

#[test]
fn the_view_and_the_exports_use_them_and_they_move_with_their_world() {
    let outer = tempfile::tempdir().unwrap();
    let (first, folder) = (outer.path().join("first"), &outer.path().join("moved"));
    fs::create_dir_all(first.join("art")).unwrap();
    fs::write(first.join("art/cône.glb"), pyramid(1)).unwrap();
    write_world(
        &first,
        r"{ for = 'Oak', files = ['art\cône.glb'] }, { for = 'house', files = ['art/cône.glb'] }",
    )
    .save(first.join("world.toml"))
    .unwrap();
    fs::rename(&first, folder).unwrap();
    let landscape =
        Landscape::plan(&World::load(folder.join("world.toml")).unwrap(), &Progress::new())
            .unwrap();
    assert_eq!(landscape.findings(), []);

    export(&landscape, &folder.join("out"), &options(Target::Godot, 256), &Progress::new())
        .unwrap();
    let scene = super::json(&folder.join("out/scene.json"));
    let oak =
        scene["models"].as_array().unwrap().iter().find(|model| model["key"] == "oak").unwrap();
    assert_eq!(
        fs::read(folder.join("out").join(oak["file"].as_str().unwrap())).unwrap(),
        pyramid(1)
    );
    let built = gltf::Gltf::from_slice(&fs::read(folder.join("out/scene.glb")).unwrap()).unwrap();
    assert!(
        built
            .meshes()
            .flat_map(|mesh| mesh.primitives())
            .any(|part| part.indices().is_some_and(|indices| indices.count() == 12))
    );

    succeed(
        landrace().current_dir(folder).args(
            "shot world.toml -o shot.png --eye 200,260,10 --look 200,200 --size 160x90 --passes 1"
                .split(' '),
        ),
    );
    let [red, green, blue] = [1, 2, 3].map(|band| super::gdal_band(folder, "shot.png", band));
    for columns in [0..80, 80..160] {
        let pixels = columns.flat_map(|x| (0..90).map(move |y| [x, y]));
        assert!(
            pixels.filter(|&at| red[at].min(blue[at]) > green[at] + 50.0).count() > 30,
            "a pyramid stands on each side"
        );
    }
}

#[test]
fn a_missing_broken_or_oversized_one_is_reported_and_ours_stands_in() {
    let folder = tempfile::tempdir().unwrap();
    let (world, file) = (
        write_world(folder.path(), "{ for = 'house', files = ['a.glb'] }"),
        folder.path().join("a.glb"),
    );
    let mut planner = landrace::layers::Planner::default();
    let mut complaints = |name: String, bytes: Option<&[u8]>| {
        let mut world = world.clone();
        world.models[0].files = vec![file.with_file_name(name)];
        bytes.inspect(|bytes| fs::write(&world.models[0].files[0], bytes).unwrap());
        let landscape =
            planner.plan(&world, landrace::layers::Quality::Final, &Progress::new()).unwrap();
        assert_eq!(landscape.built().buildings.len(), 1);
        landscape.findings().iter().map(ToString::to_string).collect::<String>()
    };
    assert!(complaints("missing.glb".into(), None).contains("no such file"));
    assert!(complaints("text.glb".into(), Some(b"v 0 0 0")).contains("not a sound .glb"));
    assert!(complaints("heavy.glb".into(), Some(&pyramid(2000))).contains("5000 triangles"));
    let (mut random, mut refused) = (rand_chacha::ChaCha8Rng::seed_from_u64(1), 0);
    for index in 0..600 {
        // Changed digits keep the JSON sound, and so reach the checks behind it.
        let mut bytes = pyramid(1);
        let digits: Vec<usize> =
            (0..bytes.len()).filter(|&at| index % 3 == 0 || bytes[at].is_ascii_digit()).collect();
        bytes[digits[random.random_range(0..digits.len())]] = random.random_range(b'0'..=b'9');
        refused += usize::from(!complaints(format!("{index}.glb"), Some(&bytes)).is_empty());
    }
    assert!(refused > 200);
}
