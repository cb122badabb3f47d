//! What must hold of water and plants in any world, tried on random sketches.

use landrace::grid::{Raster, Window};
use landrace::layers::{Landscape, Mouth, Surface};
use landrace::world::{
    Edition, Forest, Lake, Point, Ridge, River, Sculpt, SculptKind, Season, World,
};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{ecotope_of, plan, whole};

const GROUNDS: [&str; 10] = [
    "ocean",
    "beach",
    "grassland",
    "wetland",
    "hills",
    "mountains",
    "desert",
    "dunes",
    "badlands",
    "volcanic",
];

/// Random paint, with a ridge, two rivers that cross it and each other, and whatever else chance adds.
fn random_sketch(seed: u64, edition: Edition) -> World {
    let ecotope = |name: &str| ecotope_of(edition, name);
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let size_m =
        [if seed.is_multiple_of(10) { 2900.0 } else { 1150.0 }, random.random_range(800.0..1150.0)];
    let mut world =
        World::new(format!("Sketch {seed}"), size_m, ecotope(GROUNDS[random.random_range(2..10)]));
    world.edition = edition;
    (world.seed, world.season, world.stream_density) =
        (seed, Season::ALL[seed as usize % 4], random.random_range(0.3..1.0));
    world.legend.extend((0..3).map(|_| ecotope(GROUNDS[random.random_range(0..10)]).into()));
    let sites: Vec<[usize; 2]> =
        (0..6).map(|_| [0; 2].map(|_| random.random_range(0..24))).collect();
    world.sketch = Raster::from_fn([24, 24], |column, row| {
        let apart = |&site: &usize| {
            column.abs_diff(sites[site][0]).pow(2) + row.abs_diff(sites[site][1]).pow(2)
        };
        (0..6).min_by_key(apart).map_or(0, |site| site as u8 % 4)
    });
    let mut near = |[x, y]: Point, spread: f64| -> Point {
        let shares = [x, y].map(|share| share + spread * random.random_range(-1.0..1.0));
        [shares[0] * size_m[0], shares[1] * size_m[1]]
    };
    let mut ridge = Ridge::new(vec![near([0.3, 0.2], 0.15), near([0.5, 0.8], 0.15)]);
    ridge.height_m = 40.0 + 3.0 * seed as f32;
    world.add(ridge).expect("the feature is valid");
    let lines = [
        vec![near([0.1, 0.5], 0.2), near([0.5, 0.5], 0.2), near([0.9, 0.5], 0.2)],
        vec![near([0.6, 0.95], 0.2), near([0.5, 0.1], 0.2)],
        (0..4).map(|_| near([0.5, 0.5], 0.55)).collect(),
    ];
    for (index, line) in lines.into_iter().enumerate() {
        let mut river = River::new(line);
        river.width_m = [6.0, 14.0, 30.0][(index + seed as usize) % 3];
        world.add(river).expect("the feature is valid");
    }
    for _ in 0..seed % 3 {
        let [x, y] = near([0.5, 0.5], 0.4);
        world
            .add(Lake::new(vec![
                [x - 90.0, y - 50.0],
                [x + 70.0, y - 70.0],
                [x + 80.0, y + 60.0],
                [x - 40.0, y + 70.0],
            ]))
            .expect("the feature is valid");
    }
    world
        .add(Forest::new(vec![
            near([0.2, 0.2], 0.2),
            near([0.8, 0.2], 0.2),
            near([0.8, 0.8], 0.2),
            near([0.2, 0.8], 0.2),
        ]))
        .expect("the feature is valid");
    let kind = [SculptKind::Raise, SculptKind::Lower][seed as usize % 2];
    world
        .add(Sculpt::new(kind, vec![near([0.5, 0.5], 0.4), near([0.5, 0.5], 0.4)]))
        .expect("the feature is valid");
    world
}

fn nearest_sample(window: &Window, at: Point) -> [usize; 2] {
    [0, 1].map(|axis| ((at[axis] / window.spacing()).round() as usize).min(window.size()[axis] - 1))
}

fn rivers_fall_and_end_somewhere(landscape: &Landscape) {
    let world = landscape.world();
    for (index, river) in landscape.rivers().iter().enumerate() {
        for season in Season::ALL {
            let rise = river
                .points
                .windows(2)
                .find(|pair| pair[1].surface_m(season) > pair[0].surface_m(season));
            assert!(rise.is_none(), "{}: river {index} rises in {season}: {rise:?}", world.name);
        }
        let end = river.points.last().expect("a river has points");
        let met_m = match river.mouth {
            Mouth::Sea => 0.0,
            Mouth::Lake(lake) => landscape.lakes()[lake].high_m,
            Mouth::River(other) => {
                let junction = landscape.rivers()[other]
                    .points
                    .iter()
                    .find(|point| (0..2).all(|axis| (point.at[axis] - end.at[axis]).abs() < 0.01));
                junction
                    .unwrap_or_else(|| panic!("{}: river {index} misses river {other}", world.name))
                    .high_m
            }
            Mouth::Sink => {
                // Only a closed hollow may swallow a stream: the ground around is higher.
                let around = landscape.heights(&Window::square(
                    end.at[0] - 150.0,
                    end.at[1] - 150.0,
                    300.0,
                    21,
                ));
                let mean_m = around.cells().iter().sum::<f32>() / around.cells().len() as f32;
                assert!(
                    river.drawn.is_none() && mean_m > end.high_m,
                    "{}: river {index} sinks on open ground",
                    world.name
                );
                continue;
            }
            _ => {
                assert!(
                    (0..2).any(|axis| end.at[axis].min(world.size_m[axis] - end.at[axis]) < 0.01),
                    "{}: river {index} ends inland",
                    world.name
                );
                continue;
            }
        };
        assert_eq!(
            end.high_m, met_m,
            "{}: river {index} meets {:?} with a step",
            world.name, river.mouth
        );
        if river.mouth == Mouth::Sea {
            let around =
                landscape.heights(&Window::square(end.at[0] - 40.0, end.at[1] - 40.0, 80.0, 21));
            assert!(
                around.cells().iter().filter(|&&height| height < 0.0).count() > 20,
                "{}: river {index} misses the sea",
                world.name
            );
        }
    }
}

fn beds_lie_under_their_water(landscape: &Landscape, window: &Window, surface: &Surface) {
    let world = landscape.world();
    let points = || landscape.rivers().iter().flat_map(|river| &river.points);
    // Single places are slow to sample, so only some are; the export is tried at every point.
    for point in points().step_by(7) {
        let bed_m = landscape.height_at(point.at);
        assert!(bed_m < point.low_m, "{}: the bed is at {bed_m} m under {point:?}", world.name);
    }
    for point in landscape
        .rivers()
        .iter()
        .filter(|river| !river.is_dry(world.season))
        .flat_map(|river| &river.points)
    {
        let sample = nearest_sample(window, point.at);
        assert!(
            surface.water_m[sample] > surface.heights_m[sample],
            "{}: the export is dry at {point:?}",
            world.name
        );
    }
}

fn no_water_stands_over_dry_land(landscape: &Landscape, window: &Window, surface: &Surface) {
    let [width, height] = window.size();
    for (column, row) in
        (1..height - 1).flat_map(|row| (1..width - 1).map(move |column| (column, row)))
    {
        let level_m = surface.water_m[[column, row]];
        for next in (0..9).map(|index| [column + index % 3 - 1, row + index / 3 - 1]) {
            let spills = surface.water_m[next].is_nan() && surface.heights_m[next] < level_m;
            assert!(
                !spills,
                "{}: water stands over dry land at {}, {}",
                landscape.world().name,
                window.x(column),
                window.y(row)
            );
        }
    }
}

/// Returns how many plants there are.
fn plants_keep_their_limits(landscape: &Landscape, window: &Window, surface: &Surface) -> usize {
    let world = landscape.world();
    let plants = landscape.plants_in([4.0; 2], world.size_m.map(|side| side - 6.0));
    for plant in &plants {
        let species = &landscape.species()[usize::from(plant.species)];
        let [column, row] = nearest_sample(window, [plant.x_m, plant.y_m]);
        assert!(
            surface.water_m[[column, row]].is_nan(),
            "{}: {plant:?} stands in water",
            world.name
        );
        assert!(
            (species.elevation_m[0]..=species.elevation_m[1]).contains(&plant.z_m),
            "{}: {plant:?} is out of its band",
            world.name
        );
        // Land is rough at every scale, so a slope needs a length: here 4 m to each side of the plant.
        let at = |east: usize, south: usize| {
            surface.heights_m[[column + 2 * east - 2, row + 2 * south - 2]]
        };
        let slope =
            (at(2, 1) - at(0, 1)).hypot(at(1, 2) - at(1, 0)) / (4.0 * window.spacing() as f32);
        assert!(
            slope.atan().to_degrees() <= species.max_slope_degrees,
            "{}: {plant:?} stands on a slope of {slope}",
            world.name
        );
        let around_m = Raster::from_fn([5, 5], |east, south| {
            surface.heights_m[[column + east - 2, row + south - 2]]
        })
        .range();
        assert!(
            (around_m[0] - 0.5..around_m[1] + 0.5).contains(&plant.z_m),
            "{}: {plant:?} is off the ground",
            world.name
        );
    }
    plants.len()
}

/// Returns how many plants there are.
fn is_sound(landscape: &Landscape) -> usize {
    let mut plants = 0;
    let fine = Window::new(
        [0.0; 2],
        2.0,
        landscape.world().size_m.map(|side| (side / 2.0).ceil() as usize + 1),
    );
    rivers_fall_and_end_somewhere(landscape);

    for window in [fine, whole(landscape, 129), whole(landscape, 33)] {
        let surface = landscape.surface(&window);
        if window == fine {
            beds_lie_under_their_water(landscape, &window, &surface);
            plants += plants_keep_their_limits(landscape, &window, &surface);
        }
        no_water_stands_over_dry_land(landscape, &window, &surface);
        let ([low_m, high_m], [lowest_m, highest_m]) =
            (landscape.height_range_m(), surface.heights_m.range());
        assert!(
            low_m < lowest_m && highest_m < high_m,
            "{} leaves its height range",
            landscape.world().name
        );
    }

    plants
}

fn fifty_sketches_are_sound(edition: Edition) {
    let (mut drawn, mut junctions, mut lakes, mut plants) = (0, 0, 0, 0);
    for seed in 0..50 {
        let landscape = plan(&random_sketch(seed, edition));
        plants += is_sound(&landscape);
        let rivers = || landscape.rivers().iter().filter(|river| river.drawn.is_some());
        drawn += rivers().count();
        junctions += rivers().filter(|river| matches!(river.mouth, Mouth::River(_))).count();
        lakes += landscape.lakes().len();
    }
    assert!(
        drawn > 150 && junctions > 50 && lakes > 25 && plants > 50_000,
        "too little was tried: {drawn} {junctions} {lakes} {plants}"
    );
}

#[test]
fn water_and_plants_are_sound_in_fifty_random_sketches() {
    fifty_sketches_are_sound(Edition::NEWEST);
}

#[test]
fn they_are_sound_on_the_first_edition_too() {
    fifty_sketches_are_sound(Edition::First);
}
