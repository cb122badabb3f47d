//! From a thumbnail to an ecotope, a world or files.

use egui::Key;
use landrace::eval::Land;
use landrace::formats::{read_heights, write_png};
use landrace::grid::{Raster, Window};
use landrace::world::{Ecotope, World};

use super::Driver;
use crate::common::likeness;

#[test]
fn a_thumbnail_becomes_an_unreal_export_in_three_clicks() {
    let folder = tempfile::tempdir().unwrap();
    let (mut app, out) = (Driver::start(&folder.path().join("home")), folder.path().join("out"));
    let before = app.work().clone();
    app.hover("Land 5");
    app.click("Export this land (O)");
    app.click("Unreal Engine");
    // The list of files is asked for a frame after the click.
    app.settle();
    let side_km = Ecotope::of_thumbnail(&before.population.programmes()[4]).frame_m / 1000.0;
    let size = format!("{side_km} km × {side_km} km");
    assert!(app.shows(&size) && app.shows("height.png, "), "it says what it will write");
    app.type_into("Folder", out.to_str().unwrap());
    app.click("Export now");

    let heights = read_heights(&out.join("height.png")).unwrap().cells;
    let land = Land::new(&before.population.programmes()[4], 0);
    let picked = land.heights(&Window::square(0.0, 0.0, 1.0, heights.width()));
    let thinned = |raster: &Raster| raster.cells().iter().step_by(97).copied().collect::<Vec<_>>();
    assert!(likeness(&thinned(&heights), &thinned(&picked)) >= 0.95);
    assert!(out.join("colour.png").is_file());
    assert_eq!(*app.work(), before);
}

#[test]
fn keep_and_a_new_world_take_the_inspectors_view_seed_and_look() {
    let folder = tempfile::tempdir().unwrap();
    let mut app = Driver::start(&folder.path().join("home"));
    let photograph = folder.path().join("heather.png");
    write_png(&photograph, &Raster::filled([8, 8], [150, 100, 130, 255])).unwrap();
    app.hover("Land 2");
    app.press(Key::I);
    app.scroll_and_click("From a photograph…");
    app.give_path(&photograph, "Open it");
    assert_eq!(app.work().population.programmes()[1].look().ground[2], [150, 100, 130]);
    app.click("Eight seeds");
    app.click("Seed 5");
    app.click("Pan and zoom");
    app.click("Zoom in");
    app.command(Key::E);
    let side_m = 0.625 * Ecotope::of_thumbnail(&app.work().population.programmes()[1]).frame_m;
    let side_km = (side_m / 100.0).round() / 10.0;
    assert!(app.shows("Export this land") && app.shows(&format!("{side_km} km × {side_km} km")));
    app.press(Key::Escape);

    app.click("Keep as ecotope");
    app.click("Keep and breed on");
    let mut kept = app.work().shelf[0].clone();
    assert_eq!((kept.seed, kept.view, kept.frame_m), (5, [0.1875, 0.1875, 0.625], side_m));
    assert_eq!(kept.programme, app.work().population.programmes()[1]);

    app.click("Start a world from this");
    let started = &app.work().world.legend[0].ecotope;
    (kept.name, kept.colour) = (started.name.clone(), started.colour);
    assert_eq!(*app.work().world, World::of_ecotope(kept));
}

#[test]
fn a_step_kept_as_a_primitive_is_listed_and_is_there_at_the_next_start() {
    let folder = tempfile::tempdir().unwrap();
    let mut app = Driver::start(folder.path());
    app.hover("Land 1");
    app.press(Key::I);
    app.click("Keep as a primitive…");
    app.type_into("Name", "Crags");
    app.click("Keep it");
    app.click("Back to the gallery");
    assert!(app.shows("My primitives") && app.shows("Crags"));
    let file = || {
        std::fs::read_dir(folder.path().join("primitives")).is_ok_and(|files| {
            files
                .flatten()
                .any(|file| file.path().extension().is_some_and(|ending| ending == "toml"))
        })
    };
    app.wait_until("the primitive's file", |_| file());
    assert_eq!(Driver::start(folder.path()).work().primitives, app.work().primitives);
    app.scroll_and_click("Delete this primitive");
    assert!(app.work().primitives.is_empty());
}

#[test]
fn parents_stay_beside_their_children_and_the_inspector_sets_the_scale() {
    let folder = tempfile::tempdir().unwrap();
    let mut app = Driver::start(&folder.path().join("home"));
    let first = app.work().population.programmes()[0].clone();
    for label in ["Land 1", "Land 2", "Breed", "Parent 1", "Breed"] {
        app.click(label);
    }
    assert_eq!(app.work().population.generation().picks, [first]);

    let relief_m = |app: &Driver| {
        let [low_m, high_m] =
            Ecotope::of_thumbnail(&app.work().population.programmes()[0]).elevation_m;
        high_m - low_m
    };
    app.hover("Land 1");
    app.press(Key::I);
    let [true_m, doubled_m] = ["100", "200"].map(|percent| {
        app.set_number("Height value", percent);
        relief_m(&app)
    });
    assert!((doubled_m - 2.0 * true_m).abs() < 4.0, "{true_m} and {doubled_m} m");
}
