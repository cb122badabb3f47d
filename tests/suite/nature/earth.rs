//! The land of the example worlds, and what holds of it at every size.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use landrace::grid::{Raster, Window};
use landrace::layers::{Field, Landscape};
use landrace::view::map::{MapStyle, render};
use landrace::world::Survey;

use super::{ISLAND, TWIN_TOWNS, plan, small_world, whole};
use crate::common::likeness;

/// The share of the land that lies in closed hollows, with the edge, the sea and lakes as outlets.
fn undrained(landscape: &Landscape) -> f64 {
    let surface = landscape.surface(&whole(landscape, 513));
    let (heights, [width, height]) = (&surface.heights_m, surface.heights_m.size());
    let still = surface.water_m.map(|&level| {
        level == 0.0
            || landscape
                .lakes()
                .iter()
                .any(|lake| lake.surface_m(landscape.world().season) == level)
    });
    let mut reached = Raster::from_fn([width, height], |column, row| {
        still[[column, row]] || column % (width - 1) == 0 || row % (height - 1) == 0
    });
    let millimetres = |cell: [usize; 2]| (heights[cell] * 1e3) as i64;
    let cells = (0..height).flat_map(|row| (0..width).map(move |column| [column, row]));
    let mut shore: BinaryHeap<_> = cells
        .filter(|&cell| reached[cell])
        .map(|cell| Reverse((millimetres(cell), cell)))
        .collect();
    let ([low_m, high_m], mut hollow) = (heights.range(), 0);
    while let Some(Reverse((level, [column, row]))) = shore.pop() {
        hollow += u32::from((level - millimetres([column, row])) as f32 > high_m - low_m);
        for next in (0..9)
            .map(|index| [(column + index % 3).wrapping_sub(1), (row + index / 3).wrapping_sub(1)])
        {
            if next[0] < width && next[1] < height && !std::mem::replace(&mut reached[next], true) {
                shore.push(Reverse((level.max(millimetres(next)), next)));
            }
        }
    }
    f64::from(hollow) / still.cells().iter().filter(|&&still| !still).count() as f64
}

#[test]
fn both_example_worlds_drain() {
    for landscape in [&*ISLAND, &*TWIN_TOWNS] {
        let share = undrained(landscape);
        assert!(share <= 0.05, "{share} of {landscape:?} is undrained");
    }
}

#[test]
fn a_thumbnail_shows_the_land_of_a_large_export() {
    for landscape in [&*ISLAND, &*TWIN_TOWNS] {
        let (small, large) =
            (landscape.heights(&whole(landscape, 257)), landscape.heights(&whole(landscape, 2049)));
        let picked = Raster::from_fn(small.size(), |column, row| large[[8 * column, 8 * row]]);
        assert!(likeness(small.cells(), picked.cells()) >= 0.99);
        assert_ne!(small, picked, "the large export has detail of its own");
    }
}

#[test]
fn the_island_keeps_its_crater_and_its_sea() {
    let middle = [5150.0, 4900.0];
    let ring = |radius_m: f64| {
        (0..24).map(move |step| (f64::from(step) * 15.0).to_radians().sin_cos()).map(
            move |(sin, cos)| {
                ISLAND.height_at([middle[0] + radius_m * cos, middle[1] + radius_m * sin])
            },
        )
    };
    // The lowest point of the crest, which gullies on its flanks make no circle.
    let rings: Vec<Vec<f32>> =
        (15..32).map(|tens| ring(10.0 * f64::from(tens)).collect()).collect();
    let crest_m = |bearing: usize| rings.iter().map(|ring| ring[bearing]).fold(0.0, f32::max);
    let rim_m = (0..24).map(crest_m).fold(f32::INFINITY, f32::min);
    let floor_m = [0.0, 50.0, 100.0].into_iter().flat_map(ring).fold(f32::INFINITY, f32::min);
    assert!(rim_m > floor_m + 60.0, "the rim is at {rim_m} m and the floor at {floor_m} m");
    assert!(ring(900.0).all(|foot_m| foot_m < rim_m));
    assert!(
        [[100.0, 100.0], [7900.0, 7900.0], [-30_000.0, 4000.0]]
            .into_iter()
            .all(|at| ISLAND.height_at(at) < 0.0)
    );
}

#[test]
fn tiles_equal_the_whole_to_the_last_bit() {
    // Across the river and its bridge at a fine spacing, and over the world's corner at a coarse one.
    for window in
        [Window::square(3700.0, 3600.0, 700.0, 330), Window::square(-900.0, -900.0, 5000.0, 330)]
    {
        let bits = |raster: &Raster| raster.map(|value| value.to_bits());
        let (surface, map) =
            (TWIN_TOWNS.surface(&window), render(&TWIN_TOWNS, &window, &MapStyle::default()));
        assert_eq!(TWIN_TOWNS.heights(&window), surface.heights_m);
        let (first, size) = ([97, 61], [150, 203]);
        let tile = window.crop(first.map(|index| index as i64), size);
        let within = |column: usize, row: usize| [first[0] + column, first[1] + row];
        let part = TWIN_TOWNS.surface(&tile);
        for (whole, part) in
            [(&surface.heights_m, &part.heights_m), (&surface.water_m, &part.water_m)]
        {
            assert_eq!(
                bits(part),
                bits(&Raster::from_fn(size, |column, row| whole[within(column, row)]))
            );
        }
        assert_eq!(
            render(&TWIN_TOWNS, &tile, &MapStyle::default()),
            Raster::from_fn(size, |column, row| map[within(column, row)])
        );
    }
}

#[test]
fn plants_do_not_depend_on_how_the_area_is_cut() {
    let sorted = |mut plants: Vec<landrace::layers::Plant>| {
        plants.sort_by(|a, b| a.x_m.total_cmp(&b.x_m).then(a.y_m.total_cmp(&b.y_m)));
        plants
    };
    let whole = sorted(TWIN_TOWNS.plants_in([900.0, 5300.0], [1700.0, 6000.0]));
    let parts = [
        ([900.0, 5300.0], [1233.3, 6000.0]),
        ([1233.3, 5300.0], [1700.0, 5517.0]),
        ([1233.3, 5517.0], [1700.0, 6000.0]),
    ];
    assert!(whole.len() > 4000);
    assert!(
        whole
            == sorted(
                parts.into_iter().flat_map(|(min, max)| TWIN_TOWNS.plants_in(min, max)).collect()
            )
    );
}

#[test]
fn the_land_goes_on_past_the_edge_without_a_step() {
    let line = TWIN_TOWNS.heights(&Window::new([-1500.0, 5000.0], 1.0, [2000, 1]));
    let steepest =
        line.cells().windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f32::max);
    let [low_m, high_m] = line.range();
    assert!(
        steepest < 2.0 && high_m - low_m > 30.0,
        "a step of {steepest} m between {low_m} and {high_m} m"
    );
}

#[test]
fn material_weights_total_one() {
    let window = whole(&ISLAND, 200);
    let weights = ISLAND.materials(&window, &ISLAND.surface(&window)).weights;
    assert_eq!(weights.len(), ISLAND.ground_materials().len());
    for cell in 0..200 * 200 {
        assert!(
            (weights.iter().map(|weight| weight.cells()[cell]).sum::<f32>() - 1.0).abs() < 1e-3
        );
    }
}

#[test]
fn a_survey_keeps_its_posts_and_gains_detail_on_steep_ground() {
    // Level in the west, and rising eastward at one in two from 550 m on.
    let plane = |x_m: f64| 100.0 + 0.5 * (x_m - 550.0).max(0.0) as f32;
    let mut world = small_world("hills");
    world.stream_density = 0.0;
    let posts = Raster::from_fn([23, 23], |column, _| plane(50.0 * column as f64));
    world.survey = Some(Survey::new(&posts).expect("the posts are sound").into());
    let landscape = plan(&world);
    let [level_m, steep_m] = [100.0, 700.0].map(|west_m| {
        let window = Window::square(west_m, 300.0, 300.0, 151);
        let heights = landscape.heights(&window);
        let off_m = Raster::from_fn(window.size(), |column, row| {
            (heights[[column, row]] - plane(window.x(column))).abs()
        });
        off_m.cells().iter().sum::<f32>() / off_m.cells().len() as f32
    });
    assert!(
        steep_m > 0.05 && steep_m < 2.0 && steep_m > 4.0 * level_m,
        "detail of {level_m} m and {steep_m} m"
    );
    let slope = Window::square(750.0, 300.0, 200.0, 5);
    let mean = |field: Field| landscape.field(field, &slope).cells().iter().sum::<f32>() / 25.0;
    assert!((mean(Field::Slope) - 0.5_f32.atan().to_degrees()).abs() < 1.0);
    assert!((mean(Field::Aspect) - 270.0).abs() < 3.0, "ground that rises eastward faces west");
}
