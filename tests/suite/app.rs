//! The designer's window, driven by its labels, pointer and keys as a person would drive it.

mod driver;
mod importing;
mod keeping_work;
mod picking;
mod placing;
mod playing;
mod random_actions;
mod sketching;

use egui::Key;
use landrace::eval::{Device, Land};
use landrace::formats::read_heights;
use landrace::grid::{Raster, Window};
use landrace::layers::Landscape;
use landrace::world::{Ecotope, TownStyle, World};
use landrace::{Progress, breed::Population};

use crate::common::likeness;
use crate::files::kinds::{LABELLED_PROGRAMME, documented_style};
use driver::Driver;

#[test]
fn pick_breed_keep_paint_save_reopen_and_export() {
    let folder = tempfile::tempdir().unwrap();
    let mut app = Driver::start(&folder.path().join("home"));
    let first = app.work().population.programmes().to_vec();
    assert_eq!(first.len(), 12);

    app.click("Land 2");
    app.press(Key::W);
    app.click("Breed");
    let bred = app.work().population.generation().clone();
    assert_eq!(bred.picks, [first[1].clone(), first[5].clone()]);
    assert_ne!(bred.programmes, first);

    app.click("Land 3");
    app.click("Keep as ecotope");
    app.type_into("Name", "Côte sauvage");
    app.click("Keep and paint");
    let kept = app.work().shelf[0].clone();
    assert_eq!((kept.name.as_str(), &kept.programme), ("Côte sauvage", &bred.programmes[2]));

    // Wide enough that 3 km of the frame lie clear of the blend at the stroke's edge.
    app.set_number("Brush radius value", "3400");
    app.drag_on_map(&[[4000.0, 4000.0], [4100.0, 4000.0]]);
    let painted = World::clone(&app.work().world);
    assert_eq!(painted.ecotope_at([4000.0, 4000.0]), Some(&kept));
    assert_eq!(painted.ecotope_at([100.0, 100.0]), Ecotope::built_in("ocean").as_ref());

    let file = folder.path().join("my world.toml");
    app.click("Save");
    app.give_path(&file, "Save here");
    drop(app);

    // Another computer: nothing but the file.
    let mut app = Driver::start(&folder.path().join("other home"));
    app.command(Key::O);
    app.give_path(&file, "Open it");
    assert_eq!(*app.work().world, painted);

    let out = folder.path().join("out");
    app.click("Export");
    app.click("513");
    app.type_into("Folder", out.to_str().unwrap());
    app.click("Export now");
    assert!(app.shows("The world is exported"));
    let heights = read_heights(&out.join("height.tif")).unwrap().cells;
    let planned = Landscape::plan(&painted, &Progress::new()).unwrap();
    assert_eq!(heights, planned.heights(&Window::square(0.0, 0.0, 8000.0, 513)));

    // The land under the first stroke is the land of the thumbnail.
    let anchor =
        painted.legend.iter().find(|entry| entry.ecotope == kept).unwrap().anchor_m.unwrap();
    let side_m = kept.frame_m.min(3000.0);
    let ([west, north], frames) =
        (anchor.map(|middle| middle - side_m / 2.0), side_m / kept.frame_m);
    let built = planned.heights(&Window::square(west, north, side_m, 129));
    let shown = Window::square(0.5 - frames / 2.0, 0.5 - frames / 2.0, frames, 129);
    let thumbnail = Land::new(&kept.programme, 0).heights(&shown);
    let alike = likeness(built.cells(), thumbnail.cells());
    assert!(alike > 0.9, "the painted land has a likeness of only {alike} to its thumbnail");
}

#[test]
fn pins_rerolls_and_branches_are_kept_in_the_saved_lineage() {
    let folder = tempfile::tempdir().unwrap();
    let mut app = Driver::start(folder.path());
    let first = app.work().population.programmes().to_vec();
    app.hover("Land 7");
    app.press(Key::P);
    app.click("Land 1");
    app.press(Key::Enter);
    let second = app.work().population.programmes().to_vec();
    assert_eq!(second[6], first[6], "the pinned land stays");

    app.hover("Land 4");
    app.click("Re-roll this one (X)");
    let changed = |slot: &usize| app.work().population.programmes()[*slot] != second[*slot];
    assert_eq!((0..12).filter(changed).collect::<Vec<_>>(), [3]);

    app.click("Lineage");
    app.click("Go to generation 1");
    app.click("Ecotope Dunes");
    app.click("Breed");
    let branch = app.work().population.generation();
    assert_eq!(
        (branch.parent, &branch.picks[..]),
        (Some(0), &[Ecotope::built_in("dunes").unwrap().as_parent()][..])
    );

    let starter = &Population::starters()[1];
    app.click("Starter galleries…");
    app.click(starter.name());
    assert_eq!(app.work().population.programmes(), starter.programmes());

    let file = folder.path().join("gallery.toml");
    app.command(Key::S);
    app.give_path(&file, "Save here");
    let parents: Vec<_> = Population::load(&file)
        .unwrap()
        .generations()
        .map(|generation| generation.parent)
        .collect();
    assert_eq!(parents, [None, Some(0), Some(0), Some(2)]);
}

#[test]
fn the_inspector_edits_tunes_and_locks_a_programme() {
    let folder = tempfile::tempdir().unwrap();
    let mut app = Driver::start(folder.path());
    let start = app.work().clone();
    let text = |app: &Driver| app.work().population.programmes()[0].to_string();
    app.hover("Land 1");
    app.press(Key::I);
    app.type_into("Programme text", "terace(hills(2))");
    assert!(app.shows("`terrace`"), "the nearest name is offered");
    app.type_into("Programme text", "terrace(hills(2, 0.5, 1), 6, 0.5)");
    app.click("Apply text");
    app.click("Step 2: hills");
    app.set_number("Scale value", "3.5");
    app.click("Lock against breeding");
    assert_eq!(text(&app), "terrace(lock(hills(3.5,0.5,1)),6,0.5)");
    (0..3).for_each(|_| app.command(Key::Z));
    assert_eq!(*app.work(), start);
}

#[test]
fn open_tells_what_a_file_holds() {
    let folder = tempfile::tempdir().unwrap();
    let mut app = Driver::start(folder.path());
    let open = |app: &mut Driver, text: &str| {
        let file = folder.path().join("file.toml");
        std::fs::write(&file, text).unwrap();
        app.command(Key::O);
        app.give_path(&file, "Open it");
    };
    open(&mut app, LABELLED_PROGRAMME);
    app.click("Breed");
    assert_eq!(app.work().population.generation().picks, [LABELLED_PROGRAMME.parse().unwrap()]);

    open(&mut app, &documented_style());
    assert_eq!(app.work().world.styles, [TownStyle::parse(&documented_style()).unwrap()]);

    open(&mut app, "[package]\nname = \"other\"");
    assert!(app.shows("Check that it is the right file"));
}

#[test]
fn matching_a_real_place_can_be_cancelled() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("place.r32");
    let place: Raster =
        Land::new(&"dunes(8)".parse().unwrap(), 5).heights(&Window::square(0.0, 0.0, 1.0, 129));
    std::fs::write(
        &file,
        place.cells().iter().flat_map(|height| height.to_le_bytes()).collect::<Vec<_>>(),
    )
    .unwrap();
    let mut app = Driver::start(folder.path());
    let start = app.work().clone();
    app.click("Like a real place…");
    app.type_into("Path", file.to_str().unwrap());
    app.click_without_waiting("Open it");
    assert!(app.shows("Breeding toward the place"));
    app.click("Cancel");
    assert!(app.shows("was cancelled"));
    assert_eq!(*app.work(), start);
}

#[test]
fn first_pictures_made_on_the_gpu_look_as_the_cpu_draws_them() {
    let pictures = [Device::Gpu, Device::Cpu].map(|device| {
        let folder = tempfile::tempdir().unwrap();
        let mut app = Driver::start_rendering(folder.path(), device);
        assert_eq!(app.harness.state().uses_gpu(), device == Device::Gpu);
        app.click("Starter galleries…");
        // Pictures as small as these are never finished by the layers.
        app.wait_until("the thumbnails are drawn", |app| !app.harness.state().is_drawing());
        assert_eq!(app.harness.state().uses_gpu(), device == Device::Gpu);
        let cards = app.node(Population::starters()[0].name()).rect();
        let window = app.harness.render().unwrap();
        let inside = window
            .enumerate_pixels()
            .filter(|(x, y, _)| cards.contains(egui::pos2(*x as f32, *y as f32)));
        inside.map(|(_, _, pixel)| f32::from(pixel[1])).collect::<Vec<_>>()
    });
    let mean =
        |values: &mut dyn Iterator<Item = f32>| values.sum::<f32>() / pictures[0].len() as f32;
    assert!(mean(&mut pictures[1].iter().copied()) > 70.0, "the thumbnails are not blank");
    let difference =
        mean(&mut pictures[0].iter().zip(&pictures[1]).map(|(gpu, cpu)| (gpu - cpu).abs()));
    assert!(difference < 3.0, "the pictures differ by {difference} of 255");
}
