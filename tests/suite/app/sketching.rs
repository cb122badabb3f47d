//! The tools of the map.

use egui::{Key, Modifiers};
use landrace::Progress;
use landrace::formats::{ExportOptions, export};
use landrace::layers::Landscape;
use landrace::world::{Border, Ecotope, Point, SculptKind, World};

use super::driver::Driver;

/// About two points of the screen.
const TOLERANCE_M: f64 = 30.0;

#[track_caller]
fn assert_near(drawn: &[Point], meant: &[Point]) {
    let near = |(a, b): (&Point, &Point)| (a[0] - b[0]).hypot(a[1] - b[1]) < TOLERANCE_M;
    assert!(
        drawn.len() == meant.len() && drawn.iter().zip(meant).all(near),
        "{drawn:?} is not {meant:?}"
    );
}

#[test]
fn every_tool_declares_what_was_drawn_and_each_stroke_is_one_undo() {
    let folder = tempfile::tempdir().unwrap();
    let mut app = Driver::start(folder.path());
    let start = app.work().clone();
    app.click("2  Paint");
    app.wait_until("the land is planned", |app| !app.harness.state().is_drawing());
    let bend = [[3000.0, 3000.0], [4000.0, 3600.0], [5000.0, 3000.0]];
    let place = [[4500.0, 5000.0]];
    let strokes: [(&str, &[Point]); 13] = [
        ("Flatten", &bend),
        ("Ridge", &bend),
        ("River", &bend),
        ("Lake", &bend),
        ("Forest", &bend),
        ("Road", &bend),
        ("Town", &[[3000.0, 5000.0], [3300.0, 5000.0]]),
        ("Raise", &bend),
        ("Lower", &place),
        ("Plant", &place),
        ("Clear", &bend),
        ("House", &place),
        ("Fill", &[[100.0, 100.0]]),
    ];
    for (tool, places) in strokes {
        match tool {
            "Flatten" | "Raise" | "Lower" => app.click("Sculpt tool"),
            "Plant" | "Clear" | "House" => app.click("Details tool"),
            _ => {}
        }
        app.click(&format!("{tool} tool"));
        app.drag_on_map(places);
    }
    let end = app.work().clone();
    let world = &end.world;
    for line in [
        &world.ridges[0].points,
        &world.rivers[0].points,
        &world.lakes[0].outline,
        &world.forests[0].outline,
        &world.roads[0].points,
        &world.sculpts[1].points,
        &world.clearings[0].points,
    ] {
        assert_near(line, &bend);
    }
    assert_near(
        &[world.towns[0].centre, world.plants[0].at, world.buildings[0].at],
        &[[3000.0, 5000.0], place[0], place[0]],
    );
    assert!((world.towns[0].diameter_m - 600.0).abs() < TOLERANCE_M);
    assert_eq!(
        world.sculpts.iter().map(|sculpt| sculpt.kind).collect::<Vec<_>>(),
        [SculptKind::Flatten, SculptKind::Raise, SculptKind::Lower]
    );
    assert_eq!(world.ecotope_at([7900.0, 7900.0]).unwrap().name, "Mountains");

    strokes.iter().for_each(|_| app.command(Key::Z));
    assert_eq!(*app.work(), start);
    for _ in strokes {
        app.harness.key_press_modifiers(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    }
    app.settle();
    assert_eq!(*app.work(), end);
}

#[test]
fn a_line_is_clicked_out_then_moved_reshaped_and_deleted() {
    let folder = tempfile::tempdir().unwrap();
    let mut app = Driver::start(folder.path());
    app.command(Key::Num2);
    app.press(Key::R);
    let line = [[2000.0, 2000.0], [4000.0, 2000.0], [4000.0, 4000.0]];
    line.iter().for_each(|&place| app.drag_on_map(&[place]));
    assert!(app.work().world.rivers.is_empty());
    app.press(Key::Enter);
    assert_near(&app.work().world.rivers[0].points, &line);

    app.press(Key::V);
    app.drag_on_map(&[[3000.0, 2000.0], [3200.0, 2500.0], [3500.0, 3000.0]]);
    app.drag_on_map(&[[4500.0, 5000.0], [5000.0, 5500.0], [6000.0, 6000.0]]);
    app.set_number("Width value", "55");
    let river = &app.work().world.rivers[0];
    assert_near(&river.points, &[[2500.0, 3000.0], [4500.0, 3000.0], [6000.0, 6000.0]]);
    assert_eq!(river.width_m, 55.0);

    app.press(Key::Delete);
    assert!(app.work().world.rivers.is_empty());
}

#[test]
fn a_wall_is_drawn_picked_and_made_a_fence() {
    let folder = tempfile::tempdir().unwrap();
    let mut app = Driver::start(folder.path());
    app.command(Key::Num2);
    app.click("Wall tool");
    let line = [[3000.0, 3000.0], [4000.0, 3000.0], [4000.0, 4000.0]];
    app.drag_on_map(&line);
    app.press(Key::Escape);
    app.press(Key::V);
    app.drag_on_map(&[[3500.0, 3000.0]]);
    app.click("Fence");
    app.set_number("Height value", "1.2");
    let wall = &app.work().world.walls[0];
    assert_near(&wall.points, &line);
    assert_eq!((wall.kind, wall.height_m), (Border::Fence, 1.2));

    (0..3).for_each(|_| app.command(Key::Z));
    assert!(app.work().world.walls.is_empty());
}

#[test]
fn towns_are_connected_and_a_generated_building_is_removed() {
    let folder = tempfile::tempdir().unwrap();
    let mut app = Driver::start(folder.path());
    app.command(Key::Num2);
    app.press(Key::T);
    app.drag_on_map(&[[3000.0, 4000.0]]);
    app.drag_on_map(&[[5000.0, 4000.0]]);
    let first = app.work().world.towns[0].name.clone();
    app.click(&format!("Road to {first}"));
    app.type_into("Town name", "Saint-Étienne");
    assert_eq!(app.work().world.links[0].towns, ["Saint-Étienne".into(), first]);

    app.press(Key::Enter);
    app.press(Key::X);
    app.wait_until("the towns are built", |app| !app.harness.state().is_drawing());
    let plan = |app: &Driver| Landscape::plan(&app.work().world, &Progress::new()).unwrap();
    let before = plan(&app);
    let area = |size_m: [f32; 2]| size_m[0] * size_m[1];
    let largest = before
        .built()
        .buildings
        .iter()
        .max_by(|a, b| area(a.size_m).total_cmp(&area(b.size_m)))
        .expect("the towns have buildings");
    app.drag_on_map(&[largest.at]);
    assert_eq!((app.work().world.towns.len(), app.work().world.demolitions.len()), (2, 1));
    assert!(plan(&app).built().building_at(largest.at).is_none());
}

#[test]
fn a_town_that_cannot_be_built_is_reported() {
    let folder = tempfile::tempdir().unwrap();
    let mut app = Driver::start(folder.path());
    app.command(Key::Num2);
    app.wait_until("the island is built", |app| app.shows("Everything you drew is built"));
    app.press(Key::T);
    app.drag_on_map(&[[500.0, 500.0]]);
    app.press(Key::Escape);
    let town = app.work().world.towns[0].name.clone();
    let landscape = Landscape::plan(&app.work().world, &Progress::new()).unwrap();
    let finding = landscape
        .findings()
        .into_iter()
        .find(|finding| finding.message.contains(&town))
        .expect("a town at sea is reported");
    app.wait_until("the finding is listed", |app| app.shows(&finding.message[1..]));
}

/// The heights, with their place on Earth, and the plants.
fn exported(world: &World) -> [Vec<u8>; 2] {
    let folder = tempfile::tempdir().unwrap();
    let mut options = ExportOptions::default();
    options.size = 129;
    let landscape = Landscape::plan(world, &Progress::new()).unwrap();
    export(&landscape, folder.path(), &options, &Progress::new()).unwrap();
    ["height.tif", "plants.csv"].map(|name| std::fs::read(folder.path().join(name)).unwrap())
}

#[test]
fn taking_a_value_in_hand_changes_nothing_that_is_built() {
    let folder = tempfile::tempdir().unwrap();
    let mut app = Driver::start(folder.path());
    let file = folder.path().join("meadow.toml");
    World::new("Meadow", [2000.0; 2], Ecotope::built_in("grassland").unwrap()).save(&file).unwrap();
    app.command(Key::O);
    app.give_path(&file, "Open it");
    let tick = |app: &mut Driver, label: &str| {
        let before = app.work().world.clone();
        app.scroll_and_click(label);
        assert_ne!(app.work().world, before, "`{label}` did nothing");
        assert!(exported(&app.work().world) == exported(&before), "`{label}` changed the export");
    };
    app.press(Key::P);
    app.drag_on_map(&[[1500.0, 1700.0]]);
    tick(&mut app, "Set the height myself");
    let set = app.work().world.clone();
    app.set_number("Height value", "7");
    assert!(exported(&app.work().world) != exported(&set), "the plant is not in the export");

    app.press(Key::M);
    app.drag_on_map(&[[400.0, 400.0], [1500.0, 500.0]]);
    app.set_number("Height value", "133");
    tick(&mut app, "Set the width myself");

    app.press(Key::Escape);
    app.click("Show");
    app.click("World");
    app.click("Place on Earth");
    tick(&mut app, "Set the place");
}
