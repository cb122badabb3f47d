//! `height_range_m` bounds the land at any spacing, and does not do so by cutting it.

use landrace::breed::Population;
use landrace::grid::{Raster, Window};
use landrace::layers::Landscape;
use landrace::world::{Ecotope, Edition, Sculpt, SculptKind, Survey, World};

use super::{ecotope, plan, whole};

const EDITIONS: [Edition; 2] = [Edition::First, Edition::NEWEST];

/// The lowest and highest ground that can be found: over the whole world, and then ever closer round the extremes.
fn extremes_m(landscape: &Landscape) -> [f32; 2] {
    let window = whole(landscape, 641);
    let heights = landscape.heights(&window);
    [0, 1].map(|way| {
        let (mut window, mut heights) = (window, heights.clone());
        let mut found_m = Vec::new();
        for _ in 0..3 {
            found_m.push(heights.range()[way]);
            let cell =
                heights.cells().iter().position(|height| Some(height) == found_m.last()).unwrap();
            let at = [window.x(cell % heights.width()), window.y(cell / heights.width())];
            let side_m = 8.0 * window.spacing();
            let [x, y] = [0, 1].map(|axis| {
                (at[axis] - side_m / 2.0).clamp(0.0, landscape.world().size_m[axis] - side_m)
            });
            window = Window::square(x, y, side_m, 65);
            heights = landscape.heights(&window);
        }
        Raster::from_cells([found_m.len(), 1], found_m).range()[way]
    })
}

/// Returns the share of the range that the land uses.
fn assert_bounded(world: &World) -> f32 {
    let landscape = plan(world);
    let ([low_m, high_m], [lowest_m, highest_m]) =
        (landscape.height_range_m(), extremes_m(&landscape));
    // Strictly, since ground that touches a bound has been cut to fit it.
    assert!(
        low_m < lowest_m && highest_m < high_m,
        "{} (edition {}) spans {lowest_m} to {highest_m} m, and its range is {low_m} to {high_m} m",
        world.name,
        world.edition
    );
    (highest_m - lowest_m) / (high_m - low_m)
}

fn world_of(edition: Edition, side_m: f64, ground: Ecotope) -> World {
    let mut world = World::new(ground.name.clone(), [side_m, side_m / 2.0], ground);
    world.edition = edition;
    world
}

#[test]
fn tall_bumps_are_not_cut_flat() {
    for edition in EDITIONS {
        let mut world = world_of(edition, 1000.0, ecotope("grassland"));
        world.legend[0].ecotope.variation_m = 300.0;
        assert!(assert_bounded(&world) > 0.4);
        let heights = plan(&world).heights(&Window::square(0.0, 0.0, 500.0, 257));
        let level = heights.cells().windows(2).filter(|pair| pair[0] == pair[1]).count();
        assert!(level * 100 < heights.cells().len(), "{level} samples are level");
    }
}

#[test]
fn what_lies_between_the_planning_grids_samples_is_within_the_range() {
    for edition in EDITIONS {
        let mut tiny = world_of(edition, 1100.0, ecotope("mountains"));
        tiny.legend[0].ecotope.frame_m = 12.0;
        assert_bounded(&tiny);

        let mut scratched = world_of(edition, 1100.0, ecotope("hills"));
        for (kind, y) in [(SculptKind::Raise, 101.0), (SculptKind::Lower, 303.0)] {
            let mut stroke = Sculpt::new(kind, vec![[-50.0, y], [1150.0, y]]);
            (stroke.radius_m, stroke.height_m) = (1.5, 400.0);
            scratched.add(stroke).unwrap();
        }
        assert_bounded(&scratched);

        let mut surveyed = world_of(edition, 1100.0, ecotope("grassland"));
        let mast = |column, row| if [column, row] == [402, 202] { 190.0 } else { 100.0 };
        surveyed.survey = Some(Survey::new(&Raster::from_fn([1025, 513], mast)).unwrap().into());
        assert_bounded(&surveyed);
    }
}

#[test]
fn bred_and_built_in_land_is_within_its_range_and_uses_much_of_it() {
    let bred = Population::starters().iter().flat_map(|it| it.programmes().iter().step_by(3));
    let bred = bred.enumerate().map(|(index, programme)| {
        Ecotope::new(format!("Starter {}", 3 * index), programme.clone())
    });
    let grounds: Vec<Ecotope> = Ecotope::built_ins().iter().cloned().chain(bred).collect();
    for edition in EDITIONS {
        let mut shares: Vec<f32> = grounds
            .iter()
            .map(|it| assert_bounded(&world_of(edition, 1150.0, it.clone())))
            .collect();
        shares.sort_by(f32::total_cmp);
        assert!(shares[shares.len() / 2] > 0.7, "{shares:?}");
    }
}
