//! Stamps, regions, breeding in place and live edits, in the window.

use egui::{Key, vec2};
use landrace::world::{Ecotope, Stamp, World};

use super::driver::Driver;

pub fn on_the_map(home: &std::path::Path) -> Driver {
    let mut app = Driver::start(home);
    app.command(Key::Num2);
    app.wait_until("the land is planned", |app| app.shows("Everything you drew is built"));
    app
}

#[test]
fn a_thumbnail_is_dragged_to_the_map_and_set_by_its_handles() {
    let folder = tempfile::tempdir().unwrap();
    let mut app = on_the_map(folder.path());
    let (start, middle) = (app.work().clone(), app.node("Map").rect().center());
    app.command(Key::Num1);
    let card = app.node("Land 1").rect().center();
    app.drag(&[
        card,
        card + vec2(40.0, 40.0),
        card + vec2(90.0, 90.0),
        middle - vec2(9.0, 0.0),
        middle - vec2(3.0, 0.0),
        middle,
    ]);
    let stamp = |app: &Driver| app.work().world.stamps[0].clone();
    let first = stamp(&app);
    assert_eq!(
        first.programme,
        Stamp::of(&Ecotope::of_thumbnail(&start.population.programmes()[0]), first.centre)
            .programme
    );
    assert!(first.centre.iter().all(|at| (at - 4000.0).abs() < 30.0), "{:?}", first.centre);

    let half_m = 0.5 * first.width_m;
    app.drag_on_map(&[[4000.0 + half_m; 2], [4800.0; 2]]);
    assert!((stamp(&app).width_m - 1600.0).abs() < 80.0, "{}", stamp(&app).width_m);
    // The round handles stand about this far from the middle.
    let away_m = 800.0 + 310.0;
    let low_m = stamp(&app).elevation_m[0];
    app.drag_on_map(&[[4000.0 + away_m, 4000.0], [4000.0 + away_m, 3000.0]]);
    assert!(stamp(&app).elevation_m[0] > low_m + 5.0);
    app.drag_on_map(&[[4000.0 - away_m, 4000.0]]);
    app.drag_on_map(&[[4000.0, 4000.0 - away_m], [5000.0, 3000.0], [6000.0, 4000.0]]);
    app.drag_on_map(&[[4200.0, 4200.0], [4500.0, 4200.0], [5200.0, 4200.0]]);
    let last = stamp(&app);
    assert!(
        last.mirrored
            && (last.turn_degrees - 90.0).abs() < 3.0
            && (last.centre[0] - 5000.0).abs() < 60.0,
        "{last:?}"
    );
    (0..6).for_each(|_| app.command(Key::Z));
    assert_eq!(*app.work(), start);
}

#[test]
fn a_region_is_slid_and_bred_in_place() {
    let folder = tempfile::tempdir().unwrap();
    let mut app = on_the_map(folder.path());
    let at = [3000.0, 4000.0];
    app.drag_on_map(&[at]);
    app.drag_on_map(&[[5500.0, 4000.0]]);
    app.click("Region tool");
    app.drag_on_map(&[at, [3100.0, 4000.0], [3400.0, 4000.0]]);
    let slid = app.work().world.clone();
    let anchor = |world: &World, at| world.region(at).unwrap().anchor_m.unwrap()[0];
    assert!((anchor(&slid, at) - anchor(&slid, [5500.0, 4000.0]) - 400.0).abs() < 30.0);

    app.click("Breed in place");
    for button in ["Breed from my pick", "Accept"] {
        app.wait_until("the drafts are there", |app| app.shows("Variation 7"));
        assert_eq!(app.work().world, slid);
        app.click("Variation 7");
        app.click(button);
    }
    let bred = app.work().world.clone();
    assert_ne!(
        bred.region(at).unwrap().ecotope.programme,
        slid.region(at).unwrap().ecotope.programme
    );
    assert_eq!(bred.region([5500.0, 4000.0]), slid.region([5500.0, 4000.0]));
    app.command(Key::Z);
    assert_eq!(app.work().world, slid);
}

#[test]
fn an_ecotope_is_edited_beside_the_map_and_esc_on_a_list_loses_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let mut app = on_the_map(folder.path());
    app.click("More for Grassland");
    app.click("Edit…");
    app.set_number("Highest ground value", "321");
    let top_m = |app: &Driver| app.work().world.ecotope_at([4000.0; 2]).unwrap().elevation_m[1];
    assert_eq!(top_m(&app), 321.0);
    app.click("Paint colour");
    app.press(Key::Escape);
    assert!(app.shows("Edit the ecotope") && app.node("Map").rect().is_positive());
    assert_eq!(top_m(&app), 321.0);
}

#[test]
fn a_brush_works_in_the_3d_view_beside_the_map() {
    let folder = tempfile::tempdir().unwrap();
    let mut app = on_the_map(folder.path());
    app.click("Both");
    app.wait_until("the 3D view is drawn", |app| !app.harness.state().is_drawing());
    app.press(Key::Q);
    let middle = app.node("3D view").rect().center();
    app.drag(&[middle, middle + vec2(30.0, 0.0), middle + vec2(60.0, 0.0)]);
    let points = &app.work().world.sculpts[0].points;
    assert!(
        points.len() == 3 && points[0].iter().all(|at| (at - 4000.0).abs() < 1000.0),
        "{points:?}"
    );
}
