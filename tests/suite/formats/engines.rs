//! Each preset, decoded by its engine's documented rule from the numbers that the export tells the user to type.

use std::fs;
use std::path::Path;

use landrace::formats::{ExtraMap, Target};
use landrace::grid::{Raster, Window};
use tempfile::tempdir;

use super::{
    LANDSCAPE, ODD_NAME, bilinear, exported, gdal, gdal_band, gdal_info, json, numbers, options,
};

/// `height_at` gives the engine's terrain at metres east and south. It must be the world's, to within a 16-bit level.
fn assert_is_the_world(spacing_m: f64, step_m: [f64; 2], height_at: impl Fn(f64, f64) -> f64) {
    let [width_m, length_m] = LANDSCAPE.world().size_m;
    let truth = LANDSCAPE.heights(&Window::new(
        [0.0; 2],
        spacing_m,
        [width_m, length_m].map(|side| (side / spacing_m) as usize + 3),
    ));
    let [low_m, high_m] = LANDSCAPE.height_range_m();
    let level_m = f64::from(high_m - low_m + 2.0) / 65535.0;
    let along = |side_m: f64, step_m: f64| {
        (0..(side_m / step_m) as usize).map(move |index| index as f64 * step_m)
    };
    for (east, south) in along(length_m, step_m[1])
        .flat_map(|south| along(width_m, step_m[0]).map(move |east| (east, south)))
    {
        let (found, expected) =
            (height_at(east, south), bilinear(&truth, east / spacing_m, south / spacing_m));
        assert!(
            (found - expected).abs() < 1.1 * level_m + 0.002,
            "{found} for {expected} at {east}, {south}"
        );
    }
    assert!(
        height_at(2850.0, 150.0) > height_at(150.0, 150.0) + 50.0,
        "the mountains are in the north-east"
    );
    assert!(
        height_at(100.0, 1850.0) < 0.0 && height_at(2850.0, 1850.0) > 0.0,
        "the sea is in the south-west"
    );
}

/// The things in both placement files stand on the engine's terrain; `gap_m` measures a row's first three numbers.
fn assert_stand_on_the_ground(folder: &Path, gap_m: impl Fn([f64; 3]) -> f64) {
    for name in ["plant_placements.csv", "building_placements.csv"] {
        let text = fs::read_to_string(folder.join(name)).unwrap();
        let place = |row: &str| {
            <[f64; 3]>::try_from(
                row.split(',').take(3).map(|cell| cell.parse().unwrap()).collect::<Vec<_>>(),
            )
            .unwrap()
        };
        let mut gaps: Vec<f64> = text.lines().skip(1).map(|row| gap_m(place(row)).abs()).collect();
        gaps.sort_by(f64::total_cmp);
        assert!(
            gaps.len() > 20 && gaps[gaps.len() * 9 / 10] < 1.5,
            "{name}: {} rows, {:?}",
            gaps.len(),
            gaps.get(gaps.len() * 9 / 10)
        );
    }
}

fn assert_total_255(layers: &[Raster], size: [usize; 2]) {
    assert!(layers.iter().all(|layer| layer.size() == size));
    assert!(
        layers.iter().filter(|layer| layer.range()[1] > 100.0).count() >= 3,
        "several materials show"
    );
    assert!(
        (0..size[0] * size[1]).all(|index| layers
            .iter()
            .map(|layer| layer.cells()[index])
            .sum::<f32>()
            == 255.0)
    );
}

/// The channels of an 8-bit PNG.
fn channels(path: &Path) -> Vec<Raster> {
    let mut reader =
        png::Decoder::new(std::io::Cursor::new(fs::read(path).unwrap())).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let info = reader.next_frame(&mut bytes).unwrap();
    let (size, count) = ([info.width as usize, info.height as usize], info.color_type.samples());
    (0..count)
        .map(|channel| {
            Raster::from_cells(
                size,
                bytes[channel..].iter().step_by(count).map(|&level| level.into()).collect(),
            )
        })
        .collect()
}

#[test]
fn unreal_gets_the_metres_back() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    let (report, manifest) = exported(folder, &options(Target::Unreal, 513));
    assert!(
        report.notes[0].contains("513") && report.notes[0].contains("505"),
        "{:?}",
        report.notes
    );
    let settings = &manifest["unreal"];
    let ([scale_x, scale_y, scale_z], [.., actor_z]) =
        (numbers(&settings["scale"]), numbers::<3>(&settings["location_cm"]));
    assert!(
        [scale_x, scale_z, actor_z]
            .iter()
            .all(|number| report.instructions.contains(&number.to_string()))
    );
    let levels = gdal_band(folder, "height.png", 1);
    let quads = settings["quads_per_section"].as_f64().unwrap();
    assert_eq!(
        levels.size(),
        numbers(&settings["components"]).map(|components| (components * 2.0 * quads) as usize + 1)
    );

    let z_cm = |x_cm: f64, y_cm: f64| {
        actor_z + (bilinear(&levels, x_cm / scale_x, y_cm / scale_y) - 32768.0) / 128.0 * scale_z
    };
    assert_is_the_world(scale_x / 100.0, [scale_x / 100.0; 2], |east, south| {
        z_cm(100.0 * east, 100.0 * south) / 100.0
    });
    assert_stand_on_the_ground(folder, |[x, y, z]| (z - z_cm(x, y)) / 100.0);
    let layers = settings["layers"].as_array().unwrap().iter();
    let weights: Vec<Raster> = layers
        .flat_map(|name| channels(&folder.join(format!("weight_{}.png", name.as_str().unwrap()))))
        .collect();
    assert_total_255(&weights, levels.size());
}

#[test]
fn unity_gets_the_metres_back() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    let (_, manifest) = exported(folder, &options(Target::Unity, 500));
    let settings = &manifest["unity"];
    let ([width, height, length], [_, base, _]) =
        (numbers(&settings["terrain_size_m"]), numbers(&settings["position_m"]));
    assert_eq!(
        (settings["resolution"].as_u64(), [width, length]),
        (Some(513), LANDSCAPE.world().size_m)
    );
    let bytes = fs::read(folder.join("height.raw")).unwrap();
    let levels = Raster::from_cells(
        [513; 2],
        bytes.as_chunks().0.iter().map(|pair| u16::from_le_bytes(*pair).into()).collect(),
    );

    // File row 0 is at Z = 0, and +Z is north.
    let y = |x: f64, z: f64| {
        base + bilinear(&levels, x / width * 512.0, z / length * 512.0) / 65536.0 * height
    };
    assert_is_the_world(width / 512.0, [width / 512.0, length / 512.0], |east, south| {
        y(east, length - south)
    });
    assert_stand_on_the_ground(folder, |[x, up, z]| up - y(x, z));
    let splats = settings["layers"].as_array().unwrap().len().div_ceil(4);
    assert_total_255(
        &(0..splats)
            .flat_map(|index| channels(&folder.join(format!("splat{index}.png"))))
            .collect::<Vec<_>>(),
        [512; 2],
    );
}

#[test]
fn godot_gets_the_metres_back() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    let (_, manifest) = exported(folder, &options(Target::Godot, 513));
    let layer = exr::prelude::read_first_flat_layer_from_file(folder.join("height.exr"))
        .unwrap()
        .layer_data;
    let names: Vec<String> =
        layer.channel_data.list.iter().map(|channel| channel.name.to_string()).collect();
    assert_eq!(names, ["B", "G", "R"]);
    let red = Raster::from_cells(
        [layer.size.0, layer.size.1],
        layer.channel_data.list[2].sample_data.values_as_f32().collect(),
    );
    let [region, spacing] =
        ["region_size", "vertex_spacing"].map(|key| manifest["godot"][key].as_f64().unwrap());
    assert!(red.size().iter().all(|side| side % region as usize == 0));

    let y = |x: f64, z: f64| bilinear(&red, x / spacing, z / spacing);
    assert_is_the_world(spacing, [spacing; 2], y);
    assert_stand_on_the_ground(folder, |[x, up, z]| up - y(x, z));
    assert_eq!(channels(&folder.join("colour.png"))[0].size(), red.size());
}

#[test]
fn normal_maps_follow_each_engines_convention() {
    let folder = tempdir().unwrap();
    for (target, green_is_south) in [(Target::Unreal, true), (Target::Godot, false)] {
        let mut options = options(target, 256);
        options.maps = vec![ExtraMap::Normal];
        let (_, manifest) = exported(folder.path(), &options);
        let normals = channels(&folder.path().join("normal.png"));
        let heights = LANDSCAPE.heights(&Window::new(
            [0.0; 2],
            numbers::<2>(&manifest["spacing_m"])[0],
            normals[0].size(),
        ));
        let mut steep = 0;
        for [x, y] in (1..100).flat_map(|y| (1..250).map(move |x| [x, y])) {
            let [fall_east, fall_south] = [
                heights[[x - 1, y]] - heights[[x + 1, y]],
                heights[[x, y - 1]] - heights[[x, y + 1]],
            ];
            if fall_east.abs().min(fall_south.abs()) > 4.0 {
                assert_eq!(normals[0][[x, y]] > 128.0, fall_east > 0.0);
                assert_eq!(normals[1][[x, y]] > 128.0, (fall_south > 0.0) == green_is_south);
                steep += 1;
            }
        }
        assert!(steep > 50);
    }
}

#[test]
fn gis_files_open_without_a_warning_and_overlay() {
    let outer = tempdir().unwrap();
    let folder = &outer.path().join("a/b/out");
    let mut options = options(Target::Gis, 751);
    options.maps = ExtraMap::ALL.into();
    let (report, _) = exported(folder, &options);
    let heights_info = gdal_info(folder, "height.tif");
    assert_eq!(heights_info["metadata"]["IMAGE_STRUCTURE"]["COMPRESSION"], "DEFLATE");
    for file in &report.files {
        let name = file.strip_prefix(folder).unwrap().to_str().unwrap();
        assert!(file.is_file() && !name.contains(['/', '\\', '=', '"']), "{name}");
        if name.ends_with(".tif") {
            let info: serde_json::Value =
                serde_json::from_str(&gdal(folder, &format!("gdalinfo -json -checksum {name}")))
                    .unwrap();
            assert!(
                ["size", "geoTransform", "coordinateSystem"]
                    .iter()
                    .all(|key| info[key] == heights_info[key]),
                "{name}"
            );
        } else if name.ends_with(".geojson") {
            assert!(
                !gdal(folder, &format!("ogrinfo -ro -al -so {name}")).contains("Feature Count: 0"),
                "{name} is empty"
            );
        }
    }

    // GDAL carries the vectors into the rasters' projection, where their heights must be the rasters' own.
    fs::write(folder.join("system.wkt"), heights_info["coordinateSystem"]["wkt"].as_str().unwrap())
        .unwrap();
    let [left, cell, _, top, ..] = numbers::<6>(&heights_info["geoTransform"]);
    for (vectors, raster) in [("roads", "height.tif"), ("rivers", "water.tif")] {
        gdal(
            folder,
            &format!("ogr2ogr -f GeoJSON -t_srs system.wkt {vectors}.json {vectors}.geojson"),
        );
        let (raster, lines) =
            (gdal_band(folder, raster, 1), json(&folder.join(format!("{vectors}.json"))));
        let lines = lines["features"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|line| line["properties"]["bridge"] != true);
        let points = lines
            .flat_map(|line| line["geometry"]["coordinates"].as_array().unwrap())
            .map(numbers::<3>);
        let under = |x: f64, y: f64| {
            f64::from(
                raster[[
                    (((x - left) / cell) as usize).min(raster.width() - 1),
                    (((top - y) / cell) as usize).min(raster.height() - 1),
                ]],
            )
        };
        let agree: Vec<bool> = points.map(|[x, y, z]| (under(x, y) - z).abs() < 1.0).collect();
        let share = agree.iter().filter(|&&agrees| agrees).count() as f64 / agree.len() as f64;
        assert!(share > 0.9, "{vectors}: {share}");
    }

    for lot in json(&folder.join("lots.geojson"))["features"].as_array().unwrap() {
        let ring: Vec<[f64; 2]> =
            lot["geometry"]["coordinates"][0].as_array().unwrap().iter().map(numbers).collect();
        let twice_area: f64 = ring
            .windows(2)
            .map(|side| (side[0][0] - side[1][0]) * (side[0][1] + side[1][1] - 2.0 * ring[0][1]))
            .sum();
        assert!(
            ring.len() >= 4 && ring.first() == ring.last() && twice_area > 0.0,
            "closed and counter-clockwise: {ring:?}"
        );
        assert_eq!(lot["properties"]["town"], LANDSCAPE.world().towns[0].name.as_str());
    }
    let plants = fs::read_to_string(folder.join("plants.csv")).unwrap();
    assert!(plants.starts_with("x_m,y_m,z_m,species,height_m"));
    assert_eq!(
        plants.lines().count() - 1,
        LANDSCAPE.plants_in([0.0; 2], LANDSCAPE.world().size_m).len()
    );
    assert!(
        plants.contains(&format!(",\"'{}\",", ODD_NAME.replace('"', "\"\""))),
        "the odd name is quoted and is no formula"
    );
}

fn file_names(list: &serde_json::Value) -> impl Iterator<Item = &str> {
    list.as_array().unwrap().iter().map(|name| name.as_str().unwrap())
}

#[test]
fn unreal_tiles_abut_and_four_layers_still_cover_the_ground() {
    let folder = tempdir().unwrap();
    let (folder, mut options) = (folder.path(), options(Target::Unreal, 505));
    (options.tiles, options.max_layers) = (Some(2), Some(4));
    let settings = &exported(folder, &options).1["unreal"];
    // Epic's importer takes the whole to be a tile's size times their number.
    let joined = |stem: &str| {
        let tiles =
            [0, 1].map(|y| [0, 1].map(|x| gdal_band(folder, &format!("{stem}_x{x}_y{y}.png"), 1)));
        let [width, depth] = tiles[0][0].size();
        assert!(tiles.as_flattened().iter().all(|tile| tile.size() == [width, depth]));
        Raster::from_fn(numbers(&settings["resolution"]).map(|side| side as usize), |x, y| {
            tiles[y / depth][x / width][[x % width, y % depth]]
        })
    };
    let (levels, [scale, _, scale_z], [.., actor_z]) =
        (joined("height"), numbers(&settings["scale"]), numbers::<3>(&settings["location_cm"]));
    assert_is_the_world(scale / 100.0, [scale / 100.0; 2], |east, south| {
        (actor_z
            + (bilinear(&levels, 100.0 * east / scale, 100.0 * south / scale) - 32768.0) / 128.0
                * scale_z)
            / 100.0
    });
    let weights: Vec<Raster> =
        file_names(&settings["layers"]).map(|name| joined(&format!("weight_{name}"))).collect();
    assert!(weights.len() == 4 && weights.iter().all(|layer| layer.range()[1] > 0.0));
    assert_total_255(&weights, levels.size());
    for mask in ["roads", "water", "buildings", "forest"] {
        let [least, most] = joined(&format!("mask_{mask}")).range();
        assert!(least == 0.0 && most > 100.0, "{mask}: {least} to {most}");
    }
}

#[test]
fn eleven_unity_tiles_a_side_placed_as_the_script_does_give_the_metres_back() {
    let folder = tempdir().unwrap();
    let (folder, mut options) = (folder.path(), options(Target::Unity, 353));
    options.tiles = Some(11);
    exported(folder, &options);
    let scene = json(&folder.join("scene.json"));
    let terrain = |tile: &serde_json::Value| {
        let (bytes, side) = (
            fs::read(folder.join(tile["heights"].as_str().unwrap())).unwrap(),
            tile["resolution"].as_u64().unwrap() as usize,
        );
        let levels = Raster::from_cells(
            [side; 2],
            bytes.as_chunks().0.iter().map(|pair| u16::from_le_bytes(*pair).into()).collect(),
        );
        (numbers::<3>(&tile["position"]), numbers::<3>(&tile["size"]), levels)
    };
    let tiles = scene["terrains"].as_array().unwrap();
    assert!(
        tiles.len() == 121
            && tiles.iter().all(|tile| tile["heights"].as_str().unwrap().len()
                == tiles[0]["heights"].as_str().unwrap().len()),
        "names sort as numbers"
    );
    let terrains: Vec<_> = tiles.iter().map(terrain).collect();
    let ([width, _, length], cells) = (terrains[0].1, terrains[0].2.width() as f64 - 1.0);
    assert_is_the_world(width / cells, [width / cells, length / cells], |x, south| {
        let z = LANDSCAPE.world().size_m[1] - south;
        let is_under = |at: &[f64; 3]| {
            (at[0] - 1e-3..at[0] + width + 1e-3).contains(&x)
                && (at[2] - 1e-3..at[2] + length + 1e-3).contains(&z)
        };
        let (at, size, levels) = terrains.iter().find(|(at, ..)| is_under(at)).unwrap();
        at[1]
            + bilinear(levels, (x - at[0]) / width * cells, (z - at[2]) / length * cells) / 65536.0
                * size[1]
    });
}

#[test]
fn terrain3d_tiles_use_only_values_that_it_allows() {
    let folder = tempdir().unwrap();
    let (folder, mut options) = (folder.path(), options(Target::Godot, 512));
    options.tiles = Some(2);
    let settings = &exported(folder, &options).1["godot"];
    let [region, spacing] =
        ["region_size", "vertex_spacing"].map(|key| settings[key].as_f64().unwrap());
    assert!(
        (0.25..=100.0).contains(&spacing)
            && (20.0 * spacing - (20.0 * spacing).round()).abs() < 1e-9
    );
    let red = |name: &serde_json::Value| {
        let layer =
            exr::prelude::read_first_flat_layer_from_file(folder.join(name.as_str().unwrap()))
                .unwrap()
                .layer_data;
        Raster::from_cells(
            [layer.size.0, layer.size.1],
            layer.channel_data.list.last().unwrap().sample_data.values_as_f32().collect(),
        )
    };
    let (mut whole, layers) =
        (Raster::filled([1024; 2], f32::NAN), settings["layers"].as_array().unwrap().len() as u32);
    for tile in settings["imports"].as_array().unwrap() {
        let (position, heights, control) =
            (numbers::<2>(&tile["position"]), red(&tile["height"]), red(&tile["control"]));
        assert!(position.iter().all(|samples| samples % region == 0.0 && *samples <= 8192.0));
        assert!(
            control.cells().iter().map(|value| value.to_bits()).all(|bits| bits >> 27 < layers
                && (bits >> 22 & 31) < layers
                && bits & 0x3FFF == 0)
        );
        assert!(
            control.cells().iter().any(|value| value.to_bits() != control.cells()[0].to_bits())
        );
        assert_eq!(
            channels(&folder.join(tile["colour"].as_str().unwrap()))[3].range(),
            [128.0; 2],
            "neutral roughness"
        );
        for (index, &height_m) in heights.cells().iter().enumerate() {
            whole[[
                position[0] as usize + index % heights.width(),
                position[1] as usize + index / heights.width(),
            ]] = height_m;
        }
    }
    assert_is_the_world(spacing, [spacing; 2], |x, z| bilinear(&whole, x / spacing, z / spacing));
}

#[test]
fn names_reach_every_importer_as_data_and_every_plant_is_listed() {
    let mut world = LANDSCAPE.world().clone();
    world.name = "\"); rm('-rf') # 山\n'''\\".into();
    let landscape = landrace::layers::Landscape::plan(&world, &landrace::Progress::new()).unwrap();
    for target in [Target::Godot, Target::Gltf, Target::Unity, Target::Unreal] {
        let folder = tempdir().unwrap();
        let files = landrace::formats::export(
            &landscape,
            folder.path(),
            &options(target, 129),
            &landrace::Progress::new(),
        )
        .unwrap()
        .files;
        let scripts: Vec<_> = files
            .iter()
            .filter(|file| {
                ["gd", "py", "cs", "tscn"].iter().any(|ending| file.extension().unwrap() == *ending)
            })
            .collect();
        assert!(!scripts.is_empty());
        for script in scripts {
            let source = crate::common::project_file("src/formats/export/importer")
                .join(script.file_name().unwrap());
            assert_eq!(fs::read(script).unwrap(), fs::read(source).unwrap());
        }
        let scene = json(&folder.path().join("scene.json"));
        let models = scene["models"].as_array().unwrap();
        assert!(
            scene["name"] == world.name.as_str()
                && models.iter().any(|model| model["name"] == ODD_NAME)
        );
        assert!(
            models
                .iter()
                .all(|model| files.contains(&folder.path().join(model["file"].as_str().unwrap())))
        );
        let (list, mut at, mut count) = (
            fs::read(folder.path().join(file_names(&scene["plants"]).next().unwrap())).unwrap(),
            0,
            0,
        );
        while at < list.len() {
            let [model, plants] = [at, at + 4]
                .map(|at| u32::from_le_bytes(list[at..at + 4].try_into().unwrap()) as usize);
            assert!(model < models.len());
            (at, count) = (at + 8 + 32 * plants, count + plants);
        }
        assert_eq!(count, landscape.plants_in([0.0; 2], world.size_m).len(), "{}", target.name());
    }
}
