//! Goals, sites and models, in the window.

use egui::Key;

use super::placing::on_the_map;

#[test]
fn goals_are_drawn_judged_met_and_undone() {
    let folder = tempfile::tempdir().unwrap();
    let mut app = on_the_map(folder.path());
    app.click("Goals tool");
    app.drag_on_map(&[[4000.0, 4000.0], [4100.0, 4000.0], [4200.0, 4000.0]]);
    app.click("Hidden tool");
    app.drag_on_map(&[[3000.0, 3000.0]]);
    app.drag_on_map(&[[4000.0, 4000.0]]);
    app.press(Key::Num5);
    app.drag_on_map(&[[3000.0, 3000.0], [3300.0, 3400.0], [3500.0, 3000.0]]);
    let drawn = app.work().clone();
    assert_eq!(
        drawn
            .world
            .goals
            .iter()
            .map(|goal| (goal.kind.name(), goal.points.len()))
            .collect::<Vec<_>>(),
        [("level", 1), ("hidden", 2), ("sees", 2)]
    );
    app.wait_until("they are judged", |app| {
        app.shows("Goal 1 (level): ") && !app.shows("being judged")
    });

    app.click_without_waiting("Meet the goals");
    app.wait_until("there is an answer", |app| app.words().iter().any(|word| word == "Answer 1"));
    for button in ["Answer 1", "Accept"] {
        app.click_without_waiting(button);
    }
    app.wait_until("they hold", |app| app.shows("Every goal holds"));
    app.command(Key::Z);
    assert_eq!(*app.work(), drawn);
}

#[test]
fn towns_are_suggested_and_outlined_and_a_model_is_added() {
    let folder = tempfile::tempdir().unwrap();
    let mut app = on_the_map(&folder.path().join("home"));
    app.click("Town tool");
    app.click("Suggest towns and link them");
    assert_eq!((app.work().world.towns.len(), app.work().world.links.len()), (3, 2));
    app.click("Sites tool");
    app.drag_on_map(&[[3000.0, 3000.0], [3500.0, 3000.0], [3500.0, 3400.0], [3000.0, 3400.0]]);
    app.click("Airfield tool");
    app.drag_on_map(&[[4000.0, 4000.0], [4400.0, 4100.0], [4900.0, 4000.0]]);
    app.click("Factory tool");
    app.drag_on_map(&[[4000.0, 4800.0]]);
    let world = app.work().world.clone();
    assert_eq!(
        (world.towns[3].outline.len(), world.airfields[0].runway.len(), world.factories.len()),
        (4, 2, 1)
    );

    std::fs::write(folder.path().join("hut.glb"), crate::formats::models::pyramid(1)).unwrap();
    app.scroll_and_click("My models");
    app.scroll_and_click("Add a model…");
    app.give_path(&folder.path().join("hut.glb"), "Open it");
    assert_eq!(app.work().world.models[0].replaces, "house");
    app.scroll_and_click("Remove House: hut.glb");
    assert_eq!(app.work().world, world);
}
