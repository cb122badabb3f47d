//! glTF scenes, read back by the rules of the specification.

use std::collections::BTreeSet;
use std::path::Path;

use landrace::formats::Target;
use landrace::grid::Window;
use serde_json::Value;
use tempfile::tempdir;

use super::{LANDSCAPE, bilinear, exported, json, numbers, options};

struct Scene {
    document: Value,
    data: Vec<u8>,
}

impl Scene {
    fn read(path: &Path) -> Self {
        let bytes = std::fs::read(path).unwrap();
        let word = |at: usize| u32::from_le_bytes(bytes[at..at + 4].try_into().unwrap()) as usize;
        let data_at = 28 + word(12);
        assert_eq!(
            (&bytes[..4], word(4), word(8), word(12) % 4),
            (&b"glTF"[..], 2, bytes.len(), 0)
        );
        assert_eq!(
            (&bytes[data_at - 4..data_at], word(data_at - 8)),
            (&b"BIN\0"[..], bytes.len() - data_at)
        );
        Self {
            document: serde_json::from_slice(&bytes[20..data_at - 8]).unwrap(),
            data: bytes[data_at..].into(),
        }
    }

    fn item(&self, list: &str, index: &Value) -> &Value {
        &self.document[list][index.as_u64().unwrap() as usize]
    }

    fn words(&self, accessor: &Value) -> &[[u8; 4]] {
        let view = self.item("bufferViews", &self.item("accessors", accessor)["bufferView"]);
        let [offset, length] =
            ["byteOffset", "byteLength"].map(|key| view[key].as_u64().unwrap() as usize);
        self.data[offset..offset + length].as_chunks().0
    }

    /// An accessor's points, moved by a node's translation.
    fn points(&self, accessor: &Value, node: &Value) -> Vec<[f64; 3]> {
        let shift: [f64; 3] = numbers(&node["translation"]);
        let points = self.words(accessor).as_chunks::<3>().0.iter();
        points
            .map(|point| {
                [0, 1, 2].map(|axis| f64::from(f32::from_le_bytes(point[axis])) + shift[axis])
            })
            .collect()
    }

    fn group(&self, name: &str) -> Vec<&Value> {
        let roots = self.document["scenes"][0]["nodes"]
            .as_array()
            .unwrap()
            .iter()
            .map(|index| self.item("nodes", index));
        let children = roots
            .filter(|root| root["name"] == name)
            .flat_map(|root| root["children"].as_array().unwrap());
        children.map(|index| self.item("nodes", index)).collect()
    }

    fn triangles(&self, group: &str) -> Vec<[[f64; 3]; 3]> {
        let of_node = |node: &Value| {
            let primitive = &self.item("meshes", &node["mesh"])["primitives"][0];
            let points = self.points(&primitive["attributes"]["POSITION"], node);
            let corners = self.words(&primitive["indices"]).as_chunks::<3>().0.iter();
            corners
                .map(|corners| corners.map(|index| points[u32::from_le_bytes(index) as usize]))
                .collect::<Vec<_>>()
        };
        self.group(group).into_iter().flat_map(of_node).collect()
    }
}

#[test]
fn the_scene_is_the_world_within_the_stated_error() {
    let folder = tempdir().unwrap();
    // Wider than one patch.
    let mut options = options(Target::Gltf, 1201);
    (options.max_error_m, options.max_instances) = (Some(1.5), 500);
    exported(folder.path(), &options);
    let scene = Scene::read(&folder.path().join("world.glb"));
    let truth = LANDSCAPE.heights(&Window::new([0.0; 2], 2.5, [1201, 761]));
    let ground = |[x, _, z]: [f64; 3]| bilinear(&truth, x / 2.5, z / 2.5);

    let (terrain, mut area_m2) = (scene.triangles("Terrain"), 0.0);
    assert!(terrain.len() < 1200 * 760 / 2, "{} triangles are not a simplification", terrain.len());
    for [a, b, c] in terrain {
        let upward = (b[2] - a[2]) * (c[0] - a[0]) - (b[0] - a[0]) * (c[2] - a[2]);
        assert!(upward > 0.0 && (a[1] - ground(a)).abs() < 1e-3);
        area_m2 += upward / 2.0;
        let middle = [0, 1, 2].map(|axis| (a[axis] + b[axis]) / 2.0);
        let is_a_sample = middle[0] % 2.5 == 0.0 && middle[2] % 2.5 == 0.0;
        assert!(!is_a_sample || (middle[1] - ground(middle)).abs() <= 1.501);
    }
    assert_eq!(area_m2, 3000.0 * 1900.0);

    let is_open_sea = |point: &[f64; 3]| point[1] == 0.0 && point[0] < 300.0 && point[2] > 1700.0;
    assert!(scene.triangles("Water").as_flattened().iter().any(is_open_sea));
    for (group, highest_m) in [("Roads", 3.0), ("Bridges", 15.0), ("Buildings", 45.0)] {
        let triangles = scene.triangles(group);
        assert!(
            !triangles.is_empty()
                && triangles
                    .iter()
                    .all(|corners| (corners[0][1] - ground(corners[0])).abs() < highest_m),
            "{group}"
        );
    }
    let places = |node: &Value| {
        scene.points(
            &node["extensions"]["EXT_mesh_gpu_instancing"]["attributes"]["TRANSLATION"],
            node,
        )
    };
    let plants: Vec<[f64; 3]> = scene.group("Plants").into_iter().flat_map(places).collect();
    assert_eq!(plants.len(), 500);
    assert!(plants.iter().filter(|&&plant| (plant[1] - ground(plant)).abs() < 1.0).count() > 475);
}

#[test]
fn paged_tiles_meet_at_any_two_levels() {
    let folder = tempdir().unwrap();
    let mut options = options(Target::Gltf, 401);
    (options.tiles, options.max_error_m, options.max_instances) = (Some(2), Some(0.25), 0);
    exported(folder.path(), &options);
    let index = json(&folder.path().join("index.json"));
    let terrain = |tile: usize, level: usize| {
        Scene::read(
            &folder.path().join(index["tiles"][tile]["levels"][level]["file"].as_str().unwrap()),
        )
        .triangles("Terrain")
    };
    let seam = |triangles: &[[[f64; 3]; 3]]| -> BTreeSet<[u64; 3]> {
        triangles
            .as_flattened()
            .iter()
            .filter(|point| point[0] == 1500.0)
            .map(|point| point.map(f64::to_bits))
            .collect()
    };
    let (west, east) = (terrain(0, 0), [0, 1, 2].map(|level| terrain(1, level)));
    assert!(east[0].len() > east[1].len() && east[1].len() > east[2].len());
    assert!(seam(&west).len() > 100 && east.iter().all(|level| seam(level) == seam(&west)));
}
