//! Bred land in the third edition: its scale, its detail, and how it survives the brush.

use landrace::breed::{Breeder, Population, Steering};
use landrace::eval::Land;
use landrace::grid::{Raster, Window};
use landrace::layers::{Field, Landscape};
use landrace::programme::Programme;
use landrace::view::map;
use landrace::world::{Ecotope, Edition, World};

use super::erosion::{mean, pits, share};
use super::{ecotope, example, plan, whole};
use crate::common::{landrace, likeness, project_file, saved_and_loaded, succeed};

const MASSIF: &str = "look(dissect(massif(1, 0.5, 3)), alpine)";

fn kept(text: &str) -> Ecotope {
    Ecotope::of_thumbnail(&text.parse().unwrap())
}

fn middle(landscape: &Landscape, side_m: usize) -> Raster {
    let corner_m = (0.5 * (landscape.world().size_m[0] - side_m as f64)).round();
    landscape.heights(&Window::new([corner_m; 2], 1.0, [side_m; 2]))
}

fn snow_share(landscape: &Landscape, window: &Window) -> f32 {
    let picture = map::albedo(landscape, window, &landscape.surface(window), true);
    mean(&picture.map(|pixel| f32::from(pixel[..3].iter().all(|&level| level > 215))))
}

/// The second difference of the heights over `step` samples, eastward.
fn bends(heights: &Raster, step: usize) -> Raster {
    Raster::from_fn([heights.width() - 2 * step, heights.height()], |column, row| {
        heights[[column, row]] + heights[[column + 2 * step, row]]
            - 2.0 * heights[[column + step, row]]
    })
}

#[test]
fn a_first_gallery_has_real_slopes_drains_and_keeps_its_shapes() {
    let (mut steep, mut pitted) = (0, 0);
    for programme in Breeder::default().first(&Steering::default(), 26).programmes() {
        let landscape = plan(&World::of_thumbnail(programme, Edition::NEWEST));
        let shown = Land::new(programme, 0).heights(&Window::square(0.0, 0.0, 1.0, 129));
        let alike = likeness(landscape.heights(&whole(&landscape, 129)).cells(), shown.cells());
        assert!(alike >= 0.95, "{alike} {programme}");
        let slopes = landscape.field(Field::Slope, &whole(&landscape, 513));
        steep += usize::from(share(&slopes, |degrees| degrees > 45.0) > 0.15);
        pitted += usize::from(pits(&middle(&landscape, 500)) > 100 / 4);
    }
    assert!(steep <= 2 && pitted <= 3, "{steep} are steep, and {pitted} pitted");
}

#[test]
fn size_and_height_in_a_look_scale_its_ecotope_and_need_the_third_version_of_a_file() {
    let usual = kept("look(massif(1, 0.5, 3), alpine)");
    let scaled =
        kept("look(massif(1, 0.5, 3), alpine, size=0.5, height=3, hardness=0.1, detail=0.8)");
    let relief_m = |it: &Ecotope| it.elevation_m[1] - it.elevation_m[0];
    assert!((scaled.frame_m - 0.5 * usual.frame_m).abs() <= 50.0);
    assert!((relief_m(&scaled) - 1.5 * relief_m(&usual)).abs() <= 2.0);
    assert_eq!((scaled.hardness, scaled.detail), (0.1, 0.8));
    for (ecotope, version) in [(usual, "version = 2"), (scaled, "version = 3")] {
        let (text, world) = (ecotope.to_text().unwrap(), World::of_ecotope(ecotope.clone()));
        let population = Population::new(vec![ecotope.programme.clone()]).unwrap().to_text();
        assert!(
            [&text, &population, &world.to_text().unwrap()].iter().all(|it| it.contains(version))
        );
        assert_eq!(Ecotope::parse(&text).unwrap(), ecotope);
    }
}

#[test]
fn children_inherit_scale_and_rock_and_vary_them() {
    let parent: Programme =
        "look(hills(2, 0.3, 1), green, hardness=0.7, detail=0.8)".parse().unwrap();
    let start = Population::new(vec![parent.clone()]).unwrap();
    let next = Breeder::default().next(&start, &[parent], &Steering::default(), 0);
    let children: Vec<Ecotope> = next.programmes().iter().map(Ecotope::of_thumbnail).collect();
    assert!(
        children
            .iter()
            .all(|it| (it.hardness - 0.7).abs() < 0.15 && (it.detail - 0.8).abs() < 0.15)
    );
    assert!(children.iter().filter(|it| it.hardness != 0.7 && it.detail != 0.8).count() >= 6);
}

#[test]
fn land_of_no_age_gains_gullies_unless_its_detail_is_off_or_its_edition_older() {
    let [on, off, older] = [(0.6, Edition::Third), (0.0, Edition::Third), (0.6, Edition::Second)]
        .map(|(detail, edition)| {
            let mut ground = kept("look(hills(1.5, 0.05, 3), sandstone, hardness=0.3)");
            (ground.erosion, ground.detail, ground.variation_m) = (0.0, detail, 0.0);
            let mut world = World::of_ecotope(ground);
            (world.edition, world.stream_density) = (edition, 0.0);
            middle(&plan(&world), 400)
        });
    let roughness_m = |heights| mean(&bends(heights, 3).map(|bend| bend.abs()));
    assert!(
        roughness_m(&on) > 5.0 * roughness_m(&off),
        "{} and {}",
        roughness_m(&on),
        roughness_m(&off)
    );
    assert!(off.cells().iter().zip(older.cells()).all(|(a, b)| (a - b).abs() < 0.01));
}

#[test]
fn a_moon_gets_craters_and_sand_gets_slip_faces_and_neither_is_washed() {
    let [moon, sand] = ["lunar", "sand"].map(|look| {
        let mut ground = kept(&format!("look(0.5, {look})"));
        (ground.elevation_m, ground.variation_m, ground.frame_m) = ([40.0, 41.0], 0.0, 3000.0);
        let mut world = World::of_ecotope(ground);
        world.stream_density = 0.0;
        let landscape = plan(&world);
        assert_eq!(landscape.field(Field::Deposit, &whole(&landscape, 129)).range()[1], 0.0);
        middle(&landscape, 600)
    });
    // Bowls go much further down than their rims go up.
    let ([low_m, high_m], level_m) = (moon.range(), mean(&moon));
    assert!(
        level_m - low_m > 2.0 && level_m - low_m > 1.5 * (high_m - level_m),
        "{low_m} {level_m} {high_m}"
    );
    let downwind =
        Raster::from_fn([599; 2], |column, row| sand[[column + 1, row + 1]] - sand[[column, row]]);
    let [fall_m, rise_m] = downwind.range();
    assert!(-fall_m > 0.4 && -fall_m > 1.5 * rise_m, "{fall_m} {rise_m}");
}

#[test]
fn lowlands_have_banks_and_washes() {
    for name in ["grassland", "desert"] {
        let [before, now] = [Edition::Second, Edition::Third].map(|edition| {
            let mut world = World::new("Test", [2000.0; 2], ecotope(name));
            (world.edition, world.stream_density, world.lake_density) = (edition, 0.0, 0.0);
            let landscape = plan(&world);
            let window = Window::new([500.0; 2], 1.0, [1000; 2]);
            let (bends, slopes) = (
                bends(&landscape.heights(&window), 2),
                landscape.field(Field::Slope, &window.crop([2, 0], [996, 1000])),
            );
            let marks = bends.cells().iter().zip(slopes.cells());
            marks.filter(|&(bend_m, &degrees)| bend_m.abs() > 0.2 && degrees < 10.0).count()
        });
        assert!(now > 2 * before && now > 3000, "{name} has {now} sharp bends, and had {before}");
    }
}

#[test]
fn one_stroke_of_a_snowy_massif_has_its_snow_and_later_paint_leaves_it_alone() {
    let (massif, mut world) = (kept(MASSIF), World::new("Test", [4000.0; 2], ecotope("grassland")));
    world.paint(&massif, [1000.0, 1200.0], [3000.0, 1400.0], 300.0).unwrap();
    let (landscape, window) = (plan(&world), Window::new([1000.0, 1050.0], 16.0, [125, 32]));
    let snow = snow_share(&landscape, &window);
    assert!((0.03..0.5).contains(&snow), "{snow} of it is snow");

    let scale = world.legend[1].scale;
    assert!(scale.is_some_and(|scale| scale * massif.frame_m < 3000.0));
    world.paint(&massif, [2000.0, 3000.0], [2000.0, 3000.0], 1000.0).unwrap();
    assert_eq!((world.legend[1].scale, &saved_and_loaded(&world)), (scale, &world));
}

#[test]
fn a_ring_of_beach_is_broken_by_bluffs() {
    let [before, now] = [Edition::Second, Edition::Third].map(|edition| {
        let mut world = example("island");
        world.edition = edition;
        let landscape = plan(&world);
        let heights = landscape.heights(&whole(&landscape, 1001));
        // How high the land stands 40 m in from each place where a row meets the sea.
        let runs = (0..1001).flat_map(|row| heights.row(row).windows(6));
        let shores: Vec<f32> =
            runs.filter(|run| run[0] < 0.0 && run[1] >= 0.0).map(|run| run[5]).collect();
        let shores = Raster::from_cells([shores.len(), 1], shores);
        [share(&shores, |height_m| height_m > 8.0), share(&shores, |height_m| height_m < 3.0)]
    });
    assert!(now[0] > 0.2 && now[0] > 2.0 * before[0] && now[1] > 0.2, "{before:?} {now:?}");
}

#[test]
fn the_second_edition_gives_a_programme_its_earlier_world() {
    let folder = tempfile::tempdir().unwrap();
    let built = |edition: &str| {
        let mut build = landrace();
        build.current_dir(&folder).args([
            "build",
            MASSIF,
            "--size",
            "33",
            "--edition",
            edition,
            "-o",
            edition,
        ]);
        succeed(&mut build);
        let heights =
            landrace::formats::read_heights(&folder.path().join(edition).join("height.tif"));
        heights.unwrap().cells
    };
    let world = World::of_thumbnail(&MASSIF.parse().unwrap(), Edition::Second);
    assert_eq!(world.size_m, [3000.0; 2]);
    let landscape = plan(&world);
    assert_eq!(built("2"), landscape.heights(&whole(&landscape, 33)));
    assert_ne!(built("3"), built("2"));
    let island = project_file("examples/worlds/island.toml");
    let refused = landrace().arg("check").arg(island).args(["--edition", "2"]).output().unwrap();
    assert!(String::from_utf8_lossy(&refused.stderr).contains("is a world of edition 3"));
}

#[test]
fn a_scale_needs_the_third_edition_and_an_upgrade_keeps_the_declared_size() {
    let mut world = World::new("Test", [4000.0; 2], ecotope("grassland"));
    world.edition = Edition::Second;
    world.paint(&kept(MASSIF), [2000.0; 2], [2000.0; 2], 300.0).unwrap();
    let mut scaled = world.clone();
    scaled.legend[1].scale = Some(0.5);
    assert!(scaled.validate().unwrap_err().to_string().contains("third edition"));
    assert!(
        world.upgrade() && world.legend[1].scale.is_none() && world.legend[1].anchor_m.is_some()
    );
}

#[test]
fn the_mountains_of_a_vast_world_have_snow_on_their_ranges_and_not_between() {
    let mut world = example("island");
    world.size_m = [80_000.0; 2];
    let (landscape, window) = (plan(&world), Window::square(26_000.0, 24_000.0, 14_000.0, 65));
    let snow = snow_share(&landscape, &window);
    assert!((0.05..0.6).contains(&snow), "{snow} of it is snow");
}
