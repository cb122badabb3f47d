//! Editing a world through the library.

use landrace::world::{Ecotope, Feature, Link, River, Town, World};

fn built_in(name: &str) -> Ecotope {
    Ecotope::built_in(name).unwrap()
}

fn plain() -> World {
    World::new("Plain", [8000.0, 4000.0], built_in("grassland"))
}

/// The painted area of one ecotope, in square metres.
fn area_m2(world: &World, name: &str) -> f64 {
    let cells = world.sketch.cells();
    let painted = cells
        .iter()
        .filter(|&&index| world.legend[usize::from(index)].ecotope == built_in(name))
        .count();
    world.size_m[0] * world.size_m[1] * painted as f64 / cells.len() as f64
}

#[test]
fn a_stroke_covers_the_area_that_its_brush_sweeps() {
    let mut world = plain();
    world.paint(&built_in("hills"), [2000.0, 1000.0], [5000.0, 3000.0], 500.0).unwrap();
    let swept_m2 = 1000.0 * 3000f64.hypot(2000.0) + std::f64::consts::PI * 500.0 * 500.0;
    assert!((area_m2(&world, "hills") / swept_m2 - 1.0).abs() < 0.02);
    world.paint(&built_in("hills"), [7000.0, 500.0], [7000.0, 500.0], 100.0).unwrap();
    assert_eq!(
        world.legend[1].anchor_m,
        Some([2000.0, 1000.0]),
        "later strokes do not shift the land"
    );
}

#[test]
fn a_fill_stops_at_a_border_and_painted_over_ecotopes_free_their_place() {
    let mut world = plain();
    world.paint(&built_in("hills"), [2000.0, -100.0], [2000.0, 4100.0], 250.0).unwrap();
    world.fill(&built_in("dunes"), [10.0, 10.0]).unwrap();
    assert_eq!(area_m2(&world, "dunes"), 1750.0 * 4000.0);
    for name in ["desert", "wetland", "ocean", "beach"] {
        world.fill(&built_in(name), [10.0, 10.0]).unwrap();
    }
    assert_eq!(world.legend.len(), 4);
    assert_eq!(area_m2(&world, "beach"), 1750.0 * 4000.0);
}

#[test]
fn features_keep_their_ids_and_a_refused_edit_changes_nothing() {
    let mut world = plain();
    let [first, second] = [100.0, 200.0]
        .map(|south| world.add(River::new(vec![[0.0, south], [500.0, south]])).unwrap());
    world.remove(first).unwrap();
    world.translate(second, [10.0, 20.0]).unwrap();
    assert_eq!(world.feature(second).unwrap().points(), [[10.0, 220.0], [510.0, 220.0]]);
    let before = world.clone();
    assert!(world.reshape(second, vec![[0.0, 0.0]]).is_err());
    assert!(world.translate(second, [f64::NAN, 0.0]).is_err());
    assert!(world.translate(first, [1.0, 1.0]).is_err());
    assert_eq!(world, before);
}

#[test]
fn links_follow_a_renamed_town_and_go_with_a_removed_one() {
    let mut world = plain();
    let [east, _] = [("East", 6000.0), ("West", 2000.0)]
        .map(|(name, x)| world.add(Town::new(name, [x, 2000.0])).unwrap());
    world.add(Link::new("west", "EAST")).unwrap();
    let Some(Feature::Town(mut town)) = world.feature(east) else { panic!("the town is gone") };
    town.name = "West".into();
    assert!(
        world.update(town.clone()).is_err(),
        "the link would no longer say which town it means"
    );
    town.name = "Dawn".into();
    world.update(town).unwrap();
    assert_eq!(world.links[0].towns, ["west", "Dawn"]);
    world.remove(east);
    assert!(world.links.is_empty());
}
