//! Our own exports, imported again.

use std::fs;

use landrace::Progress;
use landrace::formats::{Target, read_heights};
use landrace::grid::{Raster, Window};
use landrace::layers::Landscape;
use landrace::world::World;
use tempfile::tempdir;

use super::imports::{assert_noted, imported, mean_gap, posts};
use super::{LANDSCAPE, bilinear, exported, numbers, options, worst_gap};

const MESH_ERROR_M: f32 = 0.5;

#[test]
fn every_target_gives_its_heights_and_size_back() {
    let original = LANDSCAPE.world();
    for (target, file) in [
        (Target::Plain, "height.tif"),
        (Target::Gis, "height.tif"),
        (Target::Unreal, "height.png"),
        (Target::Unity, "height.raw"),
        (Target::Godot, "height.exr"),
        (Target::Gltf, "world.glb"),
    ] {
        for tiles in [None, Some(2)] {
            let folder = tempdir().unwrap();
            let mut options = options(target, 129);
            (options.tiles, options.max_error_m, options.max_plants) =
                (tiles, Some(MESH_ERROR_M), 0);
            let (_, manifest) = exported(folder.path(), &options);
            let world =
                imported(&folder.path().join(if tiles.is_some() { "" } else { file }), |_| {})
                    .world;
            let world = World::parse(&world.to_text().unwrap()).unwrap();
            assert_eq!(
                (&world.name, world.size_m, world.origin),
                (&original.name, original.size_m, original.origin)
            );

            let [across_m, down_m] = numbers(&manifest["spacing_m"]);
            let found = posts(&world);
            let land = LANDSCAPE.heights(&Window::new(
                [0.0; 2],
                across_m,
                [found.width().max(found.height()); 2],
            ));
            let expected = Raster::from_fn(found.size(), |x, y| {
                bilinear(&land, x as f64, y as f64 * down_m / across_m) as f32
            });
            let gap_m = worst_gap(found, &expected);
            let [low_m, high_m] = numbers(&manifest["height_range_m"]);
            let lost_m = match target {
                Target::Gltf => MESH_ERROR_M,
                Target::Unreal => 0.51 * (high_m - low_m) as f32 / 65_535.0,
                // Its square map of an oblong world is interpolated between levels, and rounded again.
                Target::Unity => 1.01 * (high_m - low_m) as f32 / 65_535.0,
                _ => 0.0,
            };
            println!("{target:?} in {tiles:?} tiles: {:?} posts within {gap_m} m", found.size());
            assert!(gap_m < 1.05 / 256.0 + lost_m, "{target:?} in {tiles:?} tiles");
        }
    }
}

#[test]
fn a_world_from_an_export_builds_the_same_land() {
    let folder = tempdir().unwrap();
    // Terrain3D's map is padded, and its cells do not divide the world.
    let (_, manifest) = exported(folder.path(), &options(Target::Godot, 256));
    let world = imported(&folder.path().join("manifest.json"), |_| {}).world;
    assert!(world.to_text().unwrap().contains("version = 2"));
    let [spacing_m, _] = numbers(&manifest["spacing_m"]);
    let window = Window::new(
        [0.0; 2],
        spacing_m,
        world.size_m.map(|side_m| (side_m / spacing_m) as usize + 1),
    );
    let again = Landscape::plan(&world, &Progress::new()).unwrap().heights(&window);
    assert!(mean_gap(&again, &LANDSCAPE.heights(&window)) < 0.2);
}

#[test]
fn without_its_manifest_unitys_row_order_is_an_option() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("height.raw");
    exported(folder.path(), &options(Target::Unity, 65));
    let levels = read_heights(&path).unwrap().cells;
    assert!(levels[[62, 2]] > levels[[2, 62]] && levels[[62, 2]] > levels[[62, 62]]);
    fs::remove_file(folder.path().join("manifest.json")).unwrap();
    assert_noted(&imported(&path, |_| {}).notes, "north row first (--first-row)");
    let world = imported(&path, |options| {
        (options.read.south_first, options.elevation_m) = (Some(true), Some([1.0, 656.35]))
    })
    .world;
    assert!(worst_gap(posts(&world), &levels.map(|level| 1.0 + level / 100.0)) < 0.01);
}
