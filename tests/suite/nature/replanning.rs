//! A world planned again after any edit is the world planned afresh, in every exported byte.

use std::collections::BTreeMap;
use std::ffi::OsString;

use landrace::Progress;
use landrace::formats::{ExportOptions, ExtraMap, Target, export};
use landrace::layers::{Landscape, Planner, Quality};
use landrace::world::*;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{ecotope, plan};

type Random = ChaCha8Rng;
type Edit = fn(&mut World, &mut Random);

const SIZE_M: [f64; 2] = [900.0, 600.0];

fn two_towns(seed: u64) -> World {
    let mut world = World::new("Two towns", SIZE_M, ecotope("grassland"));
    (world.edition, world.seed) = (Edition::First, seed);
    for (name, x, style) in [("West", 230.0, "village"), ("East", 690.0, "loam")] {
        let mut town = Town::new(name, [x, 300.0]);
        (town.diameter_m, town.style) = (400.0, style.into());
        add(&mut world, town);
    }
    world
}

fn add(world: &mut World, feature: impl Into<Feature>) {
    world.add(feature).expect("the feature is valid");
}

fn place(random: &mut Random) -> Point {
    SIZE_M.map(|side_m| side_m * random.random_range(0.1..0.9))
}

fn north_to_south(random: &mut Random) -> Vec<Point> {
    vec![[place(random)[0], 0.0], [place(random)[0], SIZE_M[1]]]
}

fn triangle(random: &mut Random) -> Vec<Point> {
    let [x, y] = place(random);
    vec![[x - 60.0, y - 40.0], [x + 60.0, y - 40.0], [x, y + 60.0]]
}

fn another_season(world: &mut World, random: &mut Random) {
    let others: Vec<Season> = Season::ALL.into_iter().filter(|&it| it != world.season).collect();
    world.season = *others.choose(random).unwrap();
}

fn any_feature(world: &World, random: &mut Random, kept: FeatureKind) -> Option<FeatureId> {
    let ids: Vec<FeatureId> =
        world.features().map(|it| it.id()).filter(|id| id.kind != kept).collect();
    ids.choose(random).copied()
}

/// One for everything that a world declares.
const EDITS: &[Edit] = &[
    another_season,
    another_season,
    another_season,
    |world, _| _ = world.upgrade(),
    |world, random| {
        world.upgrade();
        add(world, landrace::world::Factory::new(place(random)));
    },
    |world, _| world.name.push('!'),
    |world, _| world.seed += 100,
    |world, _| world.size_m[1] += 40.0,
    |world, _| world.origin = Some([20.0, -35.0]),
    |world, random| world.stream_density = random.random_range(0.6..1.0),
    |world, random| world.legend[0].ecotope.moisture = random.random(),
    |world, random| {
        let at = place(random);
        world.paint(&ecotope("desert"), at, at, 120.0).unwrap();
    },
    |world, _| {
        let mut oak = Species::built_ins()[0].clone();
        oak.height_m = [30.0, 40.0];
        world.species.push(oak);
    },
    |world, _| world.styles.push(TownStyle::parse("name = 'loam'").unwrap()),
    |world, random| {
        let mut ridge = Ridge::new(north_to_south(random));
        ridge.height_m = 15.0;
        add(world, ridge);
    },
    |world, random| {
        let mut river = River::new(north_to_south(random));
        river.width_m = 8.0;
        add(world, river);
    },
    |world, random| add(world, Lake::new(triangle(random))),
    |world, random| add(world, Forest::new(triangle(random))),
    |world, random| add(world, Road::new(north_to_south(random))),
    |world, _| world.towns[0].diameter_m += 60.0,
    |world, _| add(world, Link::new("West", "East")),
    |world, random| {
        let mut dab = Sculpt::new(SculptKind::Raise, vec![place(random)]);
        dab.height_m = 6.0;
        add(world, dab);
    },
    |world, _| add(world, PlacedPlant::new("oak", [20.0, 20.0])),
    |world, random| add(world, Clearing::new(vec![place(random)], 200.0)),
    |world, random| add(world, PlacedWall::new(north_to_south(random))),
    |world, random| add(world, PlacedBuilding::new(place(random))),
    |world, random| {
        let house = plan(world).built().buildings.choose(random).expect("a town stands").at;
        add(world, Demolition::new(house));
    },
    |world, random| {
        let id = any_feature(world, random, FeatureKind::Link).expect("the towns stay");
        world.translate(id, [25.0, -15.0]).unwrap();
    },
    |world, random| _ = any_feature(world, random, FeatureKind::Town).map(|id| world.remove(id)),
];

/// Every file of a plain export with all its maps, and of a scene.
fn exported(landscape: &Landscape) -> BTreeMap<(&'static str, OsString), Vec<u8>> {
    let mut files = BTreeMap::new();
    for target in [Target::Plain, Target::Gltf] {
        let (folder, mut options) = (tempfile::tempdir().unwrap(), ExportOptions::default());
        (options.size, options.target) = (65, target);
        if target == Target::Plain {
            options.maps = ExtraMap::ALL.to_vec();
        }
        for file in export(landscape, folder.path(), &options, &Progress::new()).unwrap().files {
            files.insert(
                (target.name(), file.file_name().unwrap().into()),
                std::fs::read(&file).unwrap(),
            );
        }
    }
    files
}

#[test]
fn after_random_edits_a_replanned_world_exports_what_a_fresh_one_does() {
    for seed in 0..2 {
        let (mut random, mut world) = (Random::seed_from_u64(seed), two_towns(seed));
        let mut edits: Vec<(usize, &Edit)> = EDITS.iter().enumerate().collect();
        edits.shuffle(&mut random);
        let mut planner = Planner::default();
        let mut replan =
            |world: &World, quality| planner.plan(world, quality, &Progress::new()).unwrap();
        let (mut before, mut telling) = (exported(&replan(&world, Quality::Final)), 0);
        for (number, edit) in edits {
            // A draft of something that is then taken back, as under a brush, must leave no trace.
            if random.random_bool(0.3) {
                let mut abandoned = world.clone();
                add(&mut abandoned, Sculpt::new(SculptKind::Lower, vec![place(&mut random)]));
                replan(&abandoned, Quality::Draft);
            }
            edit(&mut world, &mut random);
            if random.random() {
                replan(&world, Quality::Draft);
            }
            let (kept, fresh) = (replan(&world, Quality::Final), plan(&world));
            assert_eq!(kept.findings(), fresh.findings());
            let (kept, fresh) = (exported(&kept), exported(&fresh));
            assert!(kept.keys().eq(fresh.keys()));
            let stale: Vec<_> = fresh.keys().filter(|&file| kept[file] != fresh[file]).collect();
            assert!(stale.is_empty(), "seed {seed}, edit {number}: {stale:?}");
            telling += usize::from(std::mem::replace(&mut before, fresh) != kept);
        }
        assert!(telling + 4 >= EDITS.len(), "only {telling} edits changed any file");
    }
}

#[test]
fn fields_follow_the_season_at_once_and_nothing_else_is_planned_again() {
    let (mut world, mut planner) = (two_towns(0), Planner::default());
    let mut last = planner.plan(&world, Quality::Final, &Progress::new()).unwrap();
    for season in [Season::Winter, Season::Spring, Season::Autumn] {
        world.season = season;
        let next = planner.plan(&world, Quality::Draft, &Progress::new()).unwrap();
        assert_eq!(next.quality(), Quality::Final);
        assert!(
            std::ptr::eq(next.rivers(), last.rivers())
                && std::ptr::eq(next.species(), last.species())
        );
        assert!(next.built().fields != last.built().fields);
        assert!(next.built().fields == plan(&world).built().fields);
        last = next;
    }
}
