//! `shot` and `sight`, as a user runs them.

use std::path::Path;
use std::process::Command;

use landrace::Progress;
use landrace::layers::Landscape;
use landrace::view::scene::{ShotOptions, measure_flight, shot};
use landrace::view::sight::{SightOptions, sight};
use landrace::world::{Ecotope, Forest, PlacedBuilding, Season, World};

use crate::common::{landrace, project_file, succeed};

/// A raster's cells as GDAL reads them.
fn bytes_of(raster: &Path) -> Vec<u8> {
    let plain = raster.with_extension("bil");
    succeed(
        Command::new("gdal_translate")
            .args(["-q", "-of", "EHdr", "-ot", "Byte"])
            .args([raster, &plain]),
    );
    std::fs::read(plain).unwrap()
}

/// Where GDAL puts the centre of a cell.
fn georeferenced(raster: &Path, cell: [f64; 2]) -> [String; 2] {
    let info: serde_json::Value =
        serde_json::from_str(&succeed(Command::new("gdalinfo").arg("-json").arg(raster))).unwrap();
    let term = |index: usize| info["geoTransform"][index].as_f64().unwrap();
    [term(0) + (cell[0] + 0.5) * term(1), term(3) + (cell[1] + 0.5) * term(5)]
        .map(|along| along.to_string())
}

#[test]
fn bare_sight_agrees_with_gdal_from_three_viewpoints() {
    let folder = tempfile::tempdir().unwrap();
    let world = project_file("examples/worlds/island.toml");
    succeed(landrace().arg("build").arg(&world).args(["--size", "401", "-o"]).arg(folder.path()));
    let [heights, ours, theirs] =
        ["height.tif", "ours.tif", "theirs.tif"].map(|name| folder.path().join(name));
    for [x, y, above] in [[3500.0, 2850.0, 150.0], [5400.0, 4200.0, 120.0], [2000.0, 5600.0, 25.0]]
    {
        let from = format!("{x},{y},{above}");
        succeed(
            landrace()
                .arg("sight")
                .arg(&world)
                .args(["--bare", "--size", "401", "--from", &from, "-o"])
                .arg(&ours),
        );
        let [east, north] = georeferenced(&heights, [x / 20.0, y / 20.0]);
        let observer = ["-ox", &east, "-oy", &north, "-oz", &above.to_string()];
        succeed(
            Command::new("gdal_viewshed")
                .args(["-q", "-vv", "1"])
                .args(observer)
                .args([&heights, &theirs]),
        );
        let [ours, theirs] = [&ours, &theirs].map(|raster| bytes_of(raster));
        let share = |count: usize| count as f64 / theirs.len() as f64;
        let agreed =
            share(ours.iter().zip(&theirs).filter(|(ours, theirs)| ours == theirs).count());
        let seen = share(theirs.iter().filter(|&&cell| cell == 1).count());
        println!(
            "from {from}: {:.2}% of cells agree; {:.1}% are visible",
            100.0 * agreed,
            100.0 * seen
        );
        assert!(agreed >= 0.97, "from {from}, {agreed} of the cells agree");
        assert!((0.04..0.96).contains(&seen), "from {from}, a constant answer would pass");
    }
}

/// A square kilometre of level, treeless grass.
fn lawn() -> World {
    let mut ground = Ecotope::built_in("grassland").unwrap();
    (ground.elevation_m, ground.variation_m, ground.tree_cover, ground.erosion) =
        ([100.0, 100.1], 0.0, 0.0, 0.0);
    let mut world = World::new("Lawn", [1000.0; 2], ground);
    world.stream_density = 0.0;
    world
}

/// The lawn with a wood to the east of its middle, and a house to the north.
fn furnished_lawn() -> World {
    let mut world = lawn();
    world
        .add(Forest::new(vec![[600.0, 350.0], [750.0, 350.0], [750.0, 650.0], [600.0, 650.0]]))
        .unwrap();
    world.add(PlacedBuilding::new([500.0, 470.0])).unwrap();
    world
}

fn planned(world: &World) -> Landscape {
    Landscape::plan(world, &Progress::new()).unwrap()
}

#[test]
fn plants_and_buildings_hide_ground_unless_bare() {
    let landscape = planned(&furnished_lawn());
    let [bare, furnished] = [true, false].map(|bare| {
        let mut options = SightOptions::new([500.0, 500.0, 3.0]);
        (options.size, options.bare) = (501, bare);
        sight(&landscape, &options, &Progress::new()).unwrap().visible
    });
    for hidden in [[420, 250], [250, 200]] {
        assert_eq!([bare[hidden], furnished[hidden]], [1, 0], "at {hidden:?}");
    }
    assert_eq!(furnished[[240, 250]], 1);
    assert!(furnished.cells().iter().zip(bare.cells()).all(|(furnished, bare)| furnished <= bare));
}

#[test]
fn a_shot_shows_the_wood_the_house_and_the_season() {
    let middle_of = |world: &World, look: [f64; 2]| {
        let mut options = ShotOptions::default();
        (options.size, options.passes) = ([96, 54], 1);
        (options.eye, options.look) = (Some([500.0, 500.0, 1.7]), Some(look));
        let picture = shot(&planned(world), &options, &Progress::new()).unwrap();
        // Just over the horizon.
        [0, 1, 2].map(|channel| {
            (42..54).map(|column| u32::from(picture[[column, 24]][channel])).sum::<u32>() / 12
        })
    };
    let is_sky = |[red, green, blue]: [u32; 3]| blue > green && green > red && blue > 190;
    let mut world = furnished_lawn();
    world.season = Season::Summer;
    let [east, north] = [[900.0, 500.0], [500.0, 100.0]];
    assert!(is_sky(middle_of(&lawn(), east)) && is_sky(middle_of(&lawn(), north)));
    assert!(!is_sky(middle_of(&world, north)));
    let summer = middle_of(&world, east);
    assert!(summer[1] > summer[0] && summer[1] > summer[2], "the wood is {summer:?}");
    world.season = Season::Winter;
    assert_ne!(middle_of(&world, east), summer);
}

#[test]
fn a_flight_holds_its_memory_and_its_precision() {
    let figures =
        measure_flight(&Ecotope::built_in("dunes").unwrap(), 10_000.0, &Progress::new()).unwrap();
    let [.., settled, _, _, _, last] = figures.memory_bytes;
    assert!(settled > 0 && last < settled + settled / 4, "{figures:?}");
    assert!(
        figures.position_error_px.iter().all(|&error| error > 0.0 && error < 0.01),
        "{figures:?}"
    );
}

#[test]
fn with_no_adapter_shot_says_why_and_sight_still_works() {
    let folder = tempfile::tempdir().unwrap();
    let world = folder.path().join("lawn.toml");
    lawn().save(&world).unwrap();
    let run = |arguments: &[&str], output: &str| {
        let mut command = landrace();
        // No backend is allowed, as on a machine with no driver.
        command
            .env("WGPU_BACKEND", "")
            .args(arguments)
            .arg(&world)
            .arg("-o")
            .arg(folder.path().join(output));
        command.output().unwrap()
    };
    let refused = run(&["shot"], "shot.png");
    assert_eq!(refused.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&refused.stderr).contains("mesa-vulkan-drivers"));
    assert!(run(&["sight", "--from", "500,500,2", "--size", "65"], "sight.tif").status.success());
}

#[test]
fn the_doctor_names_an_adapter_and_finds_it_agrees_with_the_cpu() {
    let report = crate::common::succeed(crate::common::landrace().arg("doctor"));
    for words in [
        env!("CARGO_PKG_VERSION"),
        "a first generation: ",
        "check against the CPU: passed",
        "`--device auto` breeds on",
    ] {
        assert!(report.contains(words), "{report}");
    }
}
