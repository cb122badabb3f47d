//! The newest edition's land: what erosion makes of it, how ecotopes meet, and worlds of every size.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use landrace::grid::{Raster, Window};
use landrace::layers::{EndlessLand, Field, Landscape};
use landrace::world::{Ecotope, PlantForm, World};

use super::{ecotope, example, plan, whole};

fn world_of(ground: Ecotope, side_m: f64) -> World {
    let mut world = World::new("Test", [side_m; 2], ground);
    (world.stream_density, world.lake_density) = (0.0, 0.0);
    world
}

fn bred(programme: &str, elevation_m: [f32; 2]) -> Ecotope {
    let mut ecotope = Ecotope::new("Bred", programme.parse().unwrap());
    (ecotope.elevation_m, ecotope.variation_m) = (elevation_m, 0.0);
    ecotope
}

pub(super) fn share(values: &Raster, holds: impl Fn(f32) -> bool) -> f32 {
    values.cells().iter().filter(|&&value| holds(value)).count() as f32
        / values.cells().len() as f32
}

pub(super) fn mean(values: &Raster) -> f32 {
    values.cells().iter().sum::<f32>() / values.cells().len() as f32
}

/// Closed hollows over 10 cm deep, by a priority flood from the border.
pub(super) fn pits(heights: &Raster) -> usize {
    let [width, height] = heights.size();
    let around = |[column, row]: [usize; 2]| {
        let all = (0..9).map(move |near| {
            [(column + near % 3).wrapping_sub(1), (row + near / 3).wrapping_sub(1)]
        });
        all.filter(move |next| next[0] < width && next[1] < height)
    };
    let cells = || (0..width * height).map(|cell| [cell % width, cell / width]);
    let mut reached = Raster::from_fn([width, height], |column, row| {
        column % (width - 1) == 0 || row % (height - 1) == 0
    });
    let mut shore: BinaryHeap<_> = cells()
        .filter(|&cell| reached[cell])
        .map(|cell| Reverse((heights[cell].to_bits(), cell)))
        .collect();
    let mut depths = heights.map(|_| 0.0);
    while let Some(Reverse((level, cell))) = shore.pop() {
        depths[cell] = f32::from_bits(level) - heights[cell];
        for next in around(cell).filter(|&next| !std::mem::replace(&mut reached[next], true)) {
            shore.push(Reverse((level.max(heights[next].to_bits()), next)));
        }
    }
    let mut count = 0;
    for start in cells() {
        let (mut open, mut deepest) = (vec![start], 0.0_f32);
        while let Some(cell) = open.pop() {
            if depths[cell] > 0.0 {
                deepest = deepest.max(std::mem::take(&mut depths[cell]));
                open.extend(around(cell));
            }
        }
        count += usize::from(deepest > 0.1);
    }
    count
}

#[test]
fn land_at_one_metre_drains_as_lidar_does() {
    for (name, most) in [("hills", 50), ("grassland", 50), ("mountains", 100), ("badlands", 100)] {
        let landscape = plan(&World::new("Test", [3000.0; 2], ecotope(name)));
        let found = pits(&landscape.heights(&Window::square(1000.0, 1000.0, 1000.0, 1001)));
        assert!(found <= most, "{name} has {found} pits in a square kilometre");
    }
    let beaded =
        Raster::from_fn([9, 9], |column, row| 5.0 - f32::from(column == row && column % 2 == 1));
    assert_eq!(pits(&beaded), 4);
}

#[test]
fn soil_is_smooth_and_dry_clay_is_rilled() {
    let window = Window::square(700.0, 700.0, 400.0, 801);
    let [hills, badlands] = ["hills", "badlands"].map(|name| {
        let heights = plan(&world_of(ecotope(name), 2000.0)).heights(&window);
        mean(&Raster::from_fn([797, 801], |column, row| {
            (heights[[column, row]] + heights[[column + 4, row]] - 2.0 * heights[[column + 2, row]])
                .abs()
        }))
    });
    assert!(hills < 0.05 && badlands > 4.0 * hills, "bends of {hills} m and {badlands} m");
}

#[test]
fn at_no_age_and_with_no_detail_the_bred_shape_is_untouched() {
    let mut ground = bred("mesa(massif(1, 0.5, 3), 0.5, 0.7)", [40.0, 440.0]);
    (ground.erosion, ground.detail) = (0.0, 0.0);
    let landscape = plan(&world_of(ground.clone(), ground.frame_m));
    for spacing_m in [16.0, 1.0] {
        let window = Window::new([1024.0; 2], spacing_m, [100; 2]);
        let (built, bred) =
            (landscape.heights(&window), EndlessLand::new(&ground, 0).heights(&window));
        let furthest_m =
            built.cells().iter().zip(bred.cells()).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max);
        assert!(furthest_m < 0.02, "{furthest_m} m off at a spacing of {spacing_m} m");
    }
}

#[test]
fn hard_rock_keeps_a_mesas_cliff_and_soft_rock_loses_it() {
    let cliff = |age: f32, hardness: f32| {
        let mut ground = bred("mesa(hills(1.5, 0.3, 5), 0.5, 0.9)", [40.0, 340.0]);
        (ground.erosion, ground.hardness, ground.moisture) = (age, hardness, 0.5);
        let landscape = plan(&world_of(ground, 3000.0));
        share(&landscape.field(Field::Slope, &whole(&landscape, 751)), |degrees| degrees > 55.0)
    };
    let (bred, hard, soft) = (cliff(0.0, 0.9), cliff(0.25, 0.9), cliff(0.6, 0.0));
    assert!(
        bred > 0.01 && hard > 0.7 * bred && soft < 0.3 * bred,
        "cliffs of {bred}, {hard} and {soft}"
    );
}

#[test]
fn sediment_gives_valleys_level_floors() {
    let [bare, silted] = [0.0, 1.0].map(|sediment| {
        let mut ground = ecotope("hills");
        ground.sediment = sediment;
        let landscape = plan(&world_of(ground, 3000.0));
        let window = whole(&landscape, 751);
        let (deposits, slopes) =
            (landscape.field(Field::Deposit, &window), landscape.field(Field::Slope, &window));
        let floors = deposits
            .cells()
            .iter()
            .zip(slopes.cells())
            .filter(|&(&deposit_m, &degrees)| deposit_m > 1.0 && degrees < 6.0);
        floors.count() as f32 / deposits.cells().len() as f32
    });
    assert!(bare < 0.005 && silted > 0.04, "floors of {bare} and {silted}");
}

#[test]
fn stones_lie_among_bare_rock_and_trees_keep_off_it() {
    let counts = |landscape: &Landscape| {
        let all = landscape.plants_in([0.0; 2], [2000.0; 2]);
        let is_stone = |plant: &&landrace::layers::Plant| {
            landscape.species()[usize::from(plant.species)].form == PlantForm::Boulder
        };
        let stones = all.iter().filter(is_stone).count();
        [stones, all.len() - stones]
    };
    let [rocky, soft] = [1.0, 0.0].map(|hardness| {
        let mut ground = ecotope("mountains");
        (ground.hardness, ground.elevation_m, ground.frame_m) = (hardness, [20.0, 520.0], 1600.0);
        counts(&plan(&world_of(ground, 2000.0)))
    });
    assert!(
        rocky[0] > 300 && soft[0] == 0 && rocky[1] < soft[1] * 2 / 3,
        "{rocky:?} on hard rock, and {soft:?} on soft"
    );
}

#[test]
fn a_tiny_world_is_as_steep_as_a_large_one() {
    let steep = |side_m: f64, seed: u64| {
        let mut world = World::new("Test", [side_m; 2], ecotope("hills"));
        world.seed = seed;
        let landscape = plan(&world);
        share(
            &landscape.field(Field::Slope, &whole(&landscape, 1 + side_m as usize / 2)),
            |degrees| degrees > 35.0,
        )
    };
    let (tiny, large) =
        ((0..8).map(|seed| steep(256.0, seed)).sum::<f32>() / 8.0, steep(2000.0, 0));
    assert!(
        (tiny - large).abs() < 0.05 && tiny < 0.1,
        "{tiny} of a tiny world is steep, and {large} of a large one"
    );
}

#[test]
fn a_vast_world_has_ranges_and_trunk_rivers_and_its_full_detail() {
    let mut world = world_of(ecotope("mountains"), 80_000.0);
    world.stream_density = 0.5;
    let landscape = plan(&world);
    // Means over 5 km, which hills of an ordinary frame would leave all alike.
    let heights = landscape.heights(&whole(&landscape, 257));
    let means = Raster::from_fn([16, 16], |column, row| {
        mean(&Raster::from_fn([16, 16], |east, south| {
            heights[[16 * column + east, 16 * row + south]]
        }))
    });
    let [low_m, high_m] = means.range();
    assert!(high_m - low_m > 400.0, "from {low_m} to {high_m} m");
    let length_m = |river: &landrace::layers::RiverCourse| {
        river
            .points
            .windows(2)
            .map(|ends| (ends[0].at[0] - ends[1].at[0]).hypot(ends[0].at[1] - ends[1].at[1]))
            .sum::<f64>()
    };
    assert!(landscape.rivers().iter().any(|river| length_m(river) > 25_000.0));
    let close = Window::square(40_000.0, 40_000.0, 1000.0, 251);
    assert!(mean(&landscape.field(Field::Slope, &close)) > 10.0);
}

/// Mountains in the west and grassland in the east, as mean heights in strips 100 m wide.
fn across_a_border(border_m: Option<f32>) -> Vec<f32> {
    let mut world = world_of(ecotope("grassland"), 6000.0);
    let mut mountains = ecotope("mountains");
    mountains.border_m = border_m;
    world.legend.push(mountains.into());
    world.sketch = Raster::from_fn([128; 2], |column, _| u8::from(column < 64));
    let heights = plan(&world).heights(&Window::square(0.0, 0.0, 6000.0, 61));
    (0..61).map(|column| (0..61).map(|row| heights[[column, row]]).sum::<f32>() / 61.0).collect()
}

#[test]
fn mountains_run_out_over_a_border_that_the_designer_can_set() {
    let steepest = |strips: &[f32]| {
        strips.windows(2).map(|pair| (pair[0] - pair[1]) / 100.0).fold(0.0, f32::max)
    };
    let (usual, narrow, wide) =
        (across_a_border(None), across_a_border(Some(200.0)), across_a_border(Some(2400.0)));
    let slopes = [&narrow, &usual, &wide].map(|strips| steepest(strips));
    assert!(
        slopes[1] < 0.85 && slopes[0] > 1.4 * slopes[1] && slopes[2] < 0.7 * slopes[1],
        "slopes of {slopes:?}"
    );
    assert_eq!(across_a_border(Some(1400.0)), usual, "writing out the usual border moves nothing");
}

#[test]
fn desert_painted_on_mountains_is_no_pit() {
    let mut world = world_of(ecotope("mountains"), 6000.0);
    world.paint(&ecotope("desert"), [3000.0; 2], [3000.0; 2], 350.0).unwrap();
    let landscape = plan(&world);
    let floor_m = mean(&landscape.heights(&Window::square(2850.0, 2850.0, 300.0, 20)));
    let lowest_around_m = landscape.heights(&whole(&landscape, 129)).range()[0];
    assert!(
        floor_m > ecotope("mountains").elevation_m[0] && floor_m > lowest_around_m,
        "it lies at {floor_m} m"
    );
}

#[test]
fn a_coast_has_both_cliffs_and_beaches() {
    let mut world = example("island");
    // With no painted beach, and the hills brought down to the sea.
    let place = |name: &str| {
        world.legend.iter().position(|entry| entry.ecotope.name == name).unwrap() as u8
    };
    let (ocean, hills) = (place("Ocean"), place("Hills"));
    world.sketch = world.sketch.map(|&index| if index == ocean { ocean } else { hills });
    let landscape = plan(&world);
    let heights = landscape.heights(&whole(&landscape, 2001));
    // How high the land stands 24 m in from each place where a row meets the sea.
    let shores: Vec<f32> = (0..2001)
        .flat_map(|row| {
            heights
                .row(row)
                .windows(8)
                .filter(|run| run[0] < 0.0 && run[1] >= 0.0)
                .map(|run| run[7])
        })
        .collect();
    let shores = Raster::from_cells([shores.len(), 1], shores);
    let (cliffs, beaches) =
        (share(&shores, |height_m| height_m > 12.0), share(&shores, |height_m| height_m < 2.5));
    assert!(cliffs > 0.1 && beaches > 0.1, "{cliffs} of the shore is cliff, and {beaches} beach");
}
