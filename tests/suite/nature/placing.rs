//! Land put where it is wanted: stamps, regions, variations, locks and the water's own edits.

use landrace::Progress;
use landrace::breed::Breeder;
use landrace::eval::Land;
use landrace::grid::{Raster, Window};
use landrace::layers::{Landscape, Planner, Quality};
use landrace::vary::{Site, picture, variations};
use landrace::view::map::{MapStyle, render};
use landrace::world::{
    Coat, Ecotope, Lock, Point, Ridge, River, Road, Sculpt, SculptKind, Stamp, StampHeights, Town,
    Weathering, World,
};

use super::{ISLAND, ecotope, plan, small_world};
use crate::common::likeness;

fn worst_gap(a: &Raster, b: &Raster) -> f32 {
    a.cells().iter().zip(b.cells()).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max)
}

fn with(world: &World, feature: impl Into<landrace::world::Feature>) -> World {
    let mut world = world.clone();
    world.add(feature).unwrap();
    world
}

/// Two patches of hills, far apart in grassland.
fn two_regions() -> World {
    let mut world = World::new("Two", [5000.0, 1600.0], ecotope("grassland"));
    // Unworn, so that its heights show where its programme lies.
    let mut hills = ecotope("hills");
    (hills.erosion, hills.frame_m) = (0.0, 1200.0);
    for at in [[800.0, 800.0], [4200.0, 800.0]] {
        world.paint(&hills, at, at, 600.0).unwrap();
    }
    world
}

const WEST: Point = [800.0, 800.0];

fn round(at: Point, side_m: f64) -> Window {
    Window::square(at[0] - 0.5 * side_m, at[1] - 0.5 * side_m, side_m, 65)
}

#[test]
fn a_stamp_is_its_thumbnail_turned_and_scaled_on_land_and_in_the_sea() {
    let cases = [
        ("volcano(1, 0.4, 3)", "hills", 0.0, false, 1500.0),
        ("massif(2)", "grassland", 90.0, false, 1200.0),
        ("ridged(2)", "ocean", 37.0, true, 1800.0),
    ];
    for (text, ground, degrees, mirrored, width_m) in cases {
        let shape = Ecotope::of_thumbnail(&text.parse().unwrap());
        let mut stamp = Stamp::of(&shape, [1200.0; 2]);
        stamp.scale_to(width_m);
        (stamp.turn_degrees, stamp.mirrored) = (degrees, mirrored);
        let stamped = plan(&with(&World::new("Test", [2400.0; 2], ecotope(ground)), stamp));
        let thumbnail =
            Land::new(&shape.programme, 0).heights(&Window::square(0.25, 0.25, 0.5, 24));
        let (sin, cos) = f64::from(degrees).to_radians().sin_cos();
        let inside = (0..24 * 24)
            .map(|index| [index % 24, index / 24].map(|step| 0.5 * (f64::from(step) / 23.0 - 0.5)));
        let ground_m = |[x, y]: Point| {
            let x = if mirrored { -x } else { x };
            stamped
                .height_at([x * cos - y * sin, x * sin + y * cos].map(|at| 1200.0 + width_m * at))
        };
        let alike = likeness(thumbnail.cells(), &inside.map(ground_m).collect::<Vec<_>>());
        println!("{text} on {ground}: {alike:.3}");
        assert!(alike >= 0.95, "{text} on {ground} has a likeness of {alike}");
    }
}

#[test]
fn a_height_map_is_added_to_the_ground_and_saved_whole() {
    let cone = Raster::from_fn([65, 65], |x, y| {
        (1.0 - (x as f32 - 32.0).hypot(y as f32 - 32.0) / 20.0).max(0.0)
    });
    let mut stamp =
        Stamp::of_heights(StampHeights::new(&cone).unwrap(), [550.0; 2], 800.0, [0.0, 80.0]);
    (stamp.adds, stamp.erosion) = (true, Some(0.0));
    let mut bare = small_world("grassland");
    bare.legend[0].ecotope.detail = 0.0;
    let world = with(&bare, stamp);
    assert_eq!(World::parse(&world.to_text().unwrap()).unwrap(), world);
    let (before, after) = (plan(&bare), plan(&world));
    for (at, added_m) in [([550.0, 550.0], 80.0), ([675.0, 550.0], 40.0), ([60.0, 60.0], 0.0)] {
        let rise_m = after.height_at(at) - before.height_at(at);
        assert!((rise_m - added_m).abs() < 6.0, "{rise_m} m was added at {at:?}");
    }
}

#[test]
fn stamps_past_the_limits_are_refused_by_name() {
    let mut world = small_world("grassland");
    let stamp = Stamp::of(&ecotope("volcanic"), [500.0; 2]);
    let mut tiny = stamp.clone();
    tiny.width_m = 1.0;
    assert!(world.add(tiny).unwrap_err().to_string().contains("width_m"));
    (0..100).for_each(|_| _ = world.add(stamp.clone()).unwrap());
    let refusal = world.add(stamp).unwrap_err().to_string();
    assert!(refusal.contains("100") && refusal.contains("stamps"), "{refusal}");
}

#[test]
fn a_region_slides_turns_and_mirrors_without_its_twin() {
    let world = two_regions();
    let before = plan(&world);
    let offsets: Vec<Point> = (0..15 * 15)
        .map(|index| [index % 15, index / 15].map(|step| 30.0 * f64::from(step - 7)))
        .collect();
    let heights = |land: &Landscape, moved: fn(Point) -> Point| -> Vec<f32> {
        offsets
            .iter()
            .map(|&offset| moved(offset))
            .map(|[x, y]| land.height_at([WEST[0] + x, WEST[1] + y]))
            .collect()
    };
    type Edit = fn(&mut landrace::world::LegendEntry);
    type Moved = fn(Point) -> Point;
    let edits: [(Edit, Moved); 3] = [
        (|region| region.slide([120.0, 0.0]), |[x, y]| [x + 120.0, y]),
        (|region| region.turn_about(WEST, 90.0), |[x, y]| [-y, x]),
        (
            |region| {
                region.turn_about(WEST, 90.0);
                region.mirror_about(WEST)
            },
            |[x, y]| [y, x],
        ),
    ];
    for (index, (edit, moved)) in edits.into_iter().enumerate() {
        let mut edited = world.clone();
        edited.edit_region(WEST, edit).unwrap();
        assert_eq!(World::parse(&edited.to_text().unwrap()).unwrap(), edited);
        let after = plan(&edited);
        let alike = likeness(&heights(&before, |offset| offset), &heights(&after, moved));
        assert!(alike > 0.85, "edit {index} gives a likeness of {alike}");
        let twin = round([4200.0, 800.0], 1000.0);
        assert!(
            worst_gap(&before.heights(&twin), &after.heights(&twin)) < 0.01,
            "edit {index} moved the other region"
        );
    }
}

#[test]
fn a_variation_is_built_as_it_was_shown_and_leaves_distant_land() {
    let (world, site) = (two_regions(), Site::Region(WEST));
    let twelve = variations(&world, site, &mut Breeder::default(), 0.5, 3).unwrap();
    assert_eq!(twelve.len(), 12);
    let mut planner = Planner::default();
    let before = planner.plan(&world, Quality::Final, &Progress::new()).unwrap();
    let (window, far) = (site.window(&world, 97), round([4200.0, 800.0], 1400.0));
    for variation in [&twelve[5], &twelve[11]] {
        let shown =
            picture(variation, &planner, &window, Quality::Final, &Progress::new()).unwrap();
        let built = plan(&World::parse(&variation.to_text().unwrap()).unwrap());
        assert!(
            shown == render(&built, &window, &MapStyle::default()),
            "the saved world is not the one shown"
        );
        assert!(worst_gap(&before.heights(&window), &built.heights(&window)) > 10.0);
        assert!(worst_gap(&before.heights(&far), &built.heights(&far)) < 0.01);
    }
}

#[test]
fn a_locked_area_is_identical_after_edits_and_a_new_seed() {
    let mut world = World::new("Test", [2400.0; 2], ecotope("hills"));
    world.add(Town::new("Keep", [900.0, 900.0])).unwrap();
    let unlocked = plan(&world);
    world
        .add(Lock::new(vec![[500.0, 500.0], [1300.0, 500.0], [1300.0, 1300.0], [500.0, 1300.0]]))
        .unwrap();
    world.seed = 77;
    world.paint(&ecotope("mountains"), [1500.0, 200.0], [1500.0, 2200.0], 300.0).unwrap();
    world.add(Ridge::new(vec![[200.0, 1450.0], [1400.0, 1450.0]])).unwrap();
    world.add(River::new(vec![[2000.0, 300.0], [100.0, 400.0]])).unwrap();
    let edited = plan(&World::parse(&world.to_text().unwrap()).unwrap());
    let (min, max) = ([505.0; 2], [1295.0; 2]);
    let inside = Window::square(min[0], min[1], 790.0, 129);
    let [old, new] = [&unlocked, &edited].map(|land| land.surface(&inside));
    assert!(
        old.heights_m == new.heights_m,
        "the ground moved by {} m",
        worst_gap(&old.heights_m, &new.heights_m)
    );
    assert!(
        old.water_m.map(|level| level.to_bits()) == new.water_m.map(|level| level.to_bits()),
        "the water moved"
    );
    let plants = |land: &Landscape| {
        let mut places: Vec<_> = land
            .plants_in(min, max)
            .iter()
            .map(|plant| [plant.x_m, plant.y_m].map(f64::to_bits))
            .collect();
        places.sort_unstable();
        places
    };
    assert!(
        !plants(&unlocked).is_empty() && plants(&unlocked) == plants(&edited),
        "the plants moved"
    );
    let houses = |land: &Landscape| -> Vec<Point> {
        land.built()
            .buildings
            .iter()
            .map(|house| house.at)
            .filter(|at| at.iter().all(|at| (505.0..1295.0).contains(at)))
            .collect()
    };
    assert!(
        !houses(&unlocked).is_empty() && houses(&unlocked) == houses(&edited),
        "the houses moved"
    );
    let outside = round([1900.0, 1900.0], 400.0);
    assert!(worst_gap(&unlocked.heights(&outside), &edited.heights(&outside)) > 20.0);
}

#[test]
fn a_ramp_is_even_smoothing_calms_and_the_eraser_takes_back() {
    let world = small_world("mountains");
    let (bare, middle) = (plan(&world), round([550.0; 2], 120.0));
    let stroke = |kind, radius_m| {
        let mut sculpt = Sculpt::new(kind, vec![[250.0, 550.0], [850.0, 550.0]]);
        sculpt.radius_m = radius_m;
        sculpt
    };
    let mut ramp = stroke(SculptKind::Ramp, 60.0);
    (ramp.height_m, ramp.end_m) = (1500.0, Some(1560.0));
    let ramped = plan(&with(&world, ramp));
    for east_m in [400.0, 550.0, 700.0] {
        let miss_m = ramped.height_at([east_m, 550.0]) - (1500.0 + 0.1 * (east_m as f32 - 250.0));
        assert!(miss_m.abs() < 1.0, "the ramp is {miss_m} m out");
    }
    let bumps = |land: &Landscape| {
        land.heights(&middle)
            .cells()
            .chunks(65)
            .flat_map(|row| row.windows(3).map(|run| (run[0] - 2.0 * run[1] + run[2]).abs()))
            .sum::<f32>()
    };
    assert!(bumps(&plan(&with(&world, stroke(SculptKind::Smooth, 200.0)))) < 0.5 * bumps(&bare));
    let raised = with(&world, stroke(SculptKind::Raise, 100.0));
    let gap_m = |world: &World| worst_gap(&plan(world).heights(&middle), &bare.heights(&middle));
    assert!(
        gap_m(&raised) > 10.0 && gap_m(&with(&raised, stroke(SculptKind::Erase, 250.0))) < 0.01
    );
}

#[test]
fn erosion_and_materials_are_painted_where_the_brush_went() {
    let mut young = ecotope("mountains");
    (young.erosion, young.detail) = (0.0, 0.0);
    let world = World::new("Test", [4000.0, 1100.0], young);
    let mut worn = Weathering::new(vec![[550.0; 2]], 1.0);
    worn.radius_m = 450.0;
    let mut coat = Coat::new("sand", vec![[550.0; 2]]);
    coat.radius_m = 100.0;
    let (before, after) = (plan(&world), plan(&with(&with(&world, worn), coat)));
    let (near, far) = (round([550.0; 2], 60.0), round([3600.0, 550.0], 300.0));
    assert!(worst_gap(&before.heights(&near), &after.heights(&near)) > 3.0);
    assert!(worst_gap(&before.heights(&far), &after.heights(&far)) < 0.01);
    let sand =
        after.ground_materials().iter().position(|material| material.name == "sand").unwrap();
    let share = |window| {
        after.materials(window, &after.surface(window)).weights[sand].cells().iter().sum::<f32>()
            / (65.0 * 65.0)
    };
    assert!(share(&near) > 0.9 && share(&far) < 0.1, "{} and {}", share(&near), share(&far));
}

#[test]
fn a_natural_stream_is_removed_or_made_a_river() {
    let stream = ISLAND
        .rivers()
        .iter()
        .filter(|river| river.drawn.is_none())
        .max_by_key(|river| river.points.len())
        .unwrap();
    let at = stream.points[stream.points.len() / 2].at;
    let water = ISLAND.natural_water_near(at, 5.0).expect("it is found");
    let (mut without, mut own) = (ISLAND.world().clone(), ISLAND.world().clone());
    water.remove_from(&mut without).unwrap();
    assert_eq!(plan(&without).natural_water_near(at, 5.0), None);
    let id = water.adopt_in(&mut own).unwrap().id;
    let own = plan(&own);
    let river = own.rivers().iter().find(|river| river.drawn == Some(id)).expect("it is built");
    let gap_m = river
        .points
        .iter()
        .map(|station| (station.at[0] - at[0]).hypot(station.at[1] - at[1]))
        .fold(f64::MAX, f64::min);
    assert!(gap_m < 30.0, "it runs {gap_m} m from where it was");
}

#[test]
fn a_roads_end_follows_its_town() {
    let mut world = small_world("grassland");
    let town = world.add(Town::new("Ford", [300.0, 300.0])).unwrap();
    world.add(Road::new(vec![[320.0, 310.0], [600.0, 500.0], [1000.0, 1000.0]])).unwrap();
    world.translate(town, [0.0, 400.0]).unwrap();
    assert_eq!(world.roads[0].points, [[320.0, 710.0], [600.0, 500.0], [1000.0, 1000.0]]);
}

#[test]
fn a_cropped_or_extended_world_keeps_its_shapes_and_a_stretched_one_its_layout() {
    let world = with(&two_regions(), Town::new("Ford", [2500.0, 800.0]));
    let (before, mut cropped, mut stretched) = (plan(&world), world.clone(), world.clone());
    cropped.reframe([-300.0, 100.0], [2000.0, 1500.0]).unwrap();
    let after = plan(&cropped);
    let alike = likeness(
        before.heights(&round(WEST, 1200.0)).cells(),
        after.heights(&round([1100.0, 700.0], 1200.0)).cells(),
    );
    assert!(alike > 0.9, "{alike}");
    assert_eq!(cropped.size_m, [2000.0, 1500.0]);
    stretched.resize([10_000.0, 1600.0]).unwrap();
    assert_eq!(
        (stretched.towns[0].centre, stretched.ecotope_at([8400.0, 800.0]).unwrap().name.as_str()),
        ([5000.0, 800.0], "Hills")
    );
}

#[test]
fn each_of_these_edits_replans_to_what_a_fresh_plan_gives() {
    let square = vec![[100.0, 100.0], [400.0, 100.0], [400.0, 400.0], [100.0, 400.0]];
    let edits: [&dyn Fn(&mut World); 7] = [
        &|world| _ = world.add(Stamp::of(&ecotope("volcanic"), [700.0; 2])).unwrap(),
        &|world| world.stamps[0].scale_to(500.0),
        &|world| world.edit_region([50.0; 2], |region| region.turn_about([50.0; 2], 30.0)).unwrap(),
        &|world| _ = world.add(Lock::new(square.clone())).unwrap(),
        &|world| _ = world.add(Weathering::new(vec![[500.0, 300.0]], 1.0)).unwrap(),
        &|world| _ = world.add(Coat::new("sand", vec![[400.0, 800.0]])).unwrap(),
        &|world| world.locks.clear(),
    ];
    let (mut world, mut planner) = (small_world("hills"), Planner::default());
    let map = |land: &Landscape| render(land, &round([550.0; 2], 1100.0), &MapStyle::default());
    for (index, edit) in edits.into_iter().enumerate() {
        edit(&mut world);
        planner.plan(&world, Quality::Draft, &Progress::new()).unwrap();
        let again = planner.plan(&world, Quality::Final, &Progress::new()).unwrap();
        assert!(map(&again) == map(&plan(&world)), "edit {index}");
    }
}
