//! What each kind of declaration does, and what it leaves alone.

use landrace::Progress;
use landrace::grid::Window;
use landrace::layers::{Field, Landscape, Planner, Quality};
use landrace::view::map::albedo;
use landrace::world::{
    Clearing, Forest, Lake, PlacedPlant, Point, Ridge, River, Sculpt, SculptKind, Season, World,
};

use super::{plan, small_world, whole};

fn square([x, y]: Point, side_m: f64) -> Vec<Point> {
    vec![[x, y], [x + side_m, y], [x + side_m, y + side_m], [x, y + side_m]]
}

fn count_in(landscape: &Landscape, min: Point, side_m: f64) -> usize {
    landscape.plants_in(min, min.map(|at| at + side_m)).len()
}

#[test]
fn moving_a_forest_leaves_heights_and_distant_plants_alone() {
    let mut world = small_world("grassland");
    world.add(Forest::new(square([50.0, 50.0], 250.0))).expect("the feature is valid");
    world.add(Forest::new(square([700.0, 700.0], 250.0))).expect("the feature is valid");
    let before = plan(&world);
    world.forests[0].outline = square([700.0, 50.0], 250.0);
    let after = plan(&world);
    assert_eq!(before.heights(&whole(&before, 513)), after.heights(&whole(&after, 513)));
    let distant = |landscape: &Landscape| landscape.plants_in([0.0, 450.0], [1100.0; 2]);
    assert!(distant(&before).len() > 800 && distant(&before) == distant(&after));
    assert!(count_in(&after, [750.0, 100.0], 150.0) > 250);
    assert!(count_in(&after, [750.0, 100.0], 150.0) > count_in(&before, [750.0, 100.0], 150.0));
}

#[test]
fn a_planner_gives_what_a_fresh_plan_gives_after_every_kind_of_edit() {
    let edits: [fn(&mut World); 6] = [
        |world| _ = world.add(Forest::new(square([100.0, 100.0], 400.0))),
        |world| _ = world.add(Sculpt::new(SculptKind::Lower, vec![[600.0, 500.0]])),
        |world| _ = world.add(River::new(vec![[0.0, 300.0], [1100.0, 700.0]])),
        |world| _ = world.add(Clearing::new(vec![[300.0, 200.0]], 60.0)),
        |world| world.season = Season::Winter,
        |world| world.legend[0].ecotope.erosion = 0.1,
    ];
    let (mut world, mut planner) = (small_world("hills"), Planner::default());
    for edit in edits {
        edit(&mut world);
        planner.plan(&world, Quality::Draft, &Progress::new()).expect("a draft");
        let (kept, fresh) =
            (planner.plan(&world, Quality::Final, &Progress::new()).expect("a plan"), plan(&world));
        assert_eq!(kept.heights(&whole(&kept, 129)), fresh.heights(&whole(&fresh, 129)));
        assert!(
            kept.rivers() == fresh.rivers()
                && kept.plants_in([0.0; 2], [500.0; 2]) == fresh.plants_in([0.0; 2], [500.0; 2])
        );
    }
    world.season = Season::Autumn;
    let redrawn = planner.plan(&world, Quality::Draft, &Progress::new()).expect("a draft");
    assert_eq!(redrawn.quality(), Quality::Final, "a change of season replans nothing");
}

#[test]
fn any_number_of_threads_plans_the_same_land() {
    let mut world = small_world("mountains");
    world.add(River::new(vec![[0.0, 300.0], [1100.0, 700.0]])).expect("the feature is valid");
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().expect("a pool");
        pool.install(|| {
            let landscape = plan(&world);
            (
                landscape.heights(&whole(&landscape, 400)),
                landscape.rivers().to_vec(),
                landscape.plants_in([0.0; 2], [1100.0; 2]),
            )
        })
    });
    assert!(one == three);
}

#[test]
fn ridges_and_brushes_move_the_ground_as_declared() {
    let mut world = small_world("grassland");
    world.stream_density = 0.0;
    let plain = plan(&world);
    world.add(Sculpt::new(SculptKind::Raise, vec![[250.0, 250.0]])).expect("the feature is valid");
    let mut flatten = Sculpt::new(SculptKind::Flatten, vec![[700.0, 700.0], [900.0, 700.0]]);
    flatten.height_m = 55.0;
    world.add(flatten).expect("the feature is valid");
    let sculpted = plan(&world);
    let change = |landscape: &Landscape, at: Point| landscape.height_at(at) - plain.height_at(at);
    assert!((change(&sculpted, [250.0, 250.0]) - 30.0).abs() < 1e-3);
    assert_eq!(change(&sculpted, [250.0, 700.0]), 0.0);
    assert_eq!(sculpted.heights(&Window::square(750.0, 660.0, 80.0, 41)).range(), [55.0; 2]);

    world.sculpts.clear();
    let mut ridge = Ridge::new(vec![[150.0, 550.0], [950.0, 550.0]]);
    ridge.height_m = 120.0;
    world.add(ridge).expect("the feature is valid");
    let ridged = plan(&world);
    let crest_m = (0..400)
        .map(|step| {
            change(
                &ridged,
                [400.0 + 15.0 * f64::from(step % 20), 500.0 + 5.0 * f64::from(step / 20)],
            )
        })
        .fold(0.0, f32::max);
    assert!((95.0..150.0).contains(&crest_m), "the crest stands {crest_m} m high");
}

#[test]
fn erosion_follows_the_ecotope() {
    let wear = |erosion: f32| {
        let mut world = small_world("mountains");
        let ground = &mut world.legend[0].ecotope;
        (ground.erosion, ground.detail) = (erosion, 0.0);
        let landscape = plan(&world);
        landscape.field(Field::Wear, &whole(&landscape, 65)).cells().iter().sum::<f32>()
            / (65.0 * 65.0)
    };
    let [none, light, full] = [0.0, 0.1, 1.0].map(wear);
    assert!(
        none < 0.01 && light > 0.1 && full > 2.0 * light,
        "wear of {none}, {light} and {full} m"
    );
}

#[test]
fn seasons_change_water_and_snow_but_not_the_ground() {
    let mut world = small_world("hills");
    world.add(River::new(vec![[0.0, 300.0], [1100.0, 700.0]])).expect("the feature is valid");
    let mut planner = Planner::default();
    let [spring, summer, _, winter] = Season::ALL.map(|season| {
        world.season = season;
        let landscape = planner.plan(&world, Quality::Final, &Progress::new()).expect("a plan");
        let window = whole(&landscape, 513);
        let surface = landscape.surface(&window);
        let snow = landscape
            .ground_materials()
            .iter()
            .position(|material| material.name == "snow")
            .expect("snow can fall");
        let snow: f32 = landscape.materials(&window, &surface).weights[snow].cells().iter().sum();
        (
            surface.water_m.cells().iter().filter(|level| !level.is_nan()).count(),
            snow / (513.0 * 513.0),
            surface.heights_m,
        )
    });
    assert!(summer.0 * 10 < spring.0 * 9 && summer.0 < winter.0 && winter.0 < spring.0);
    assert!(summer.1 == 0.0 && winter.1 > 0.4, "snow covers {} in winter", winter.1);
    assert!(spring.2 == summer.2 && spring.2 == winter.2);
}

#[test]
fn stream_density_sets_how_many_streams_arise() {
    let [none, some, many] = [0.0, 0.5, 1.0].map(|density| {
        let mut world = small_world("hills");
        world.stream_density = density;
        plan(&world).rivers().len()
    });
    assert!(none == 0 && some > 0 && many > 2 * some, "{none}, {some} and {many} streams");
}

#[test]
fn plants_are_placed_and_cleared_by_hand_and_the_impossible_is_reported() {
    let mut world = small_world("grassland");
    // A palm needs gentle ground, and no valley side.
    (world.stream_density, world.legend[0].ecotope.erosion) = (0.0, 0.0);
    let mut forest = Forest::new(square([50.0, 50.0], 450.0));
    forest.species = vec!["birch".into()];
    world.add(forest).expect("the feature is valid");
    world.add(Clearing::new(vec![[270.0, 270.0]], 80.0)).expect("the feature is valid");
    world.add(Lake::new(square([700.0, 700.0], 200.0))).expect("the feature is valid");
    world.add(PlacedPlant::new("palm", [270.0, 270.0])).expect("the feature is valid");
    world.add(PlacedPlant::new("oak", [800.0, 800.0])).expect("the feature is valid");
    world.add(River::new(vec![[-300.0, -100.0], [-200.0, 600.0]])).expect("the feature is valid");
    let landscape = plan(&world);
    let names = |min: Point, side_m: f64| -> Vec<&str> {
        let plants = landscape.plants_in(min, min.map(|at| at + side_m));
        plants
            .iter()
            .map(|plant| landscape.species()[usize::from(plant.species)].name.as_str())
            .collect()
    };
    assert_eq!(names([215.0; 2], 110.0), ["palm"]);
    assert!(
        names([120.0; 2], 80.0).len() > 50
            && names([120.0; 2], 80.0).iter().all(|&name| name == "birch")
    );
    let findings: Vec<String> = landscape.findings().iter().map(ToString::to_string).collect();
    assert_eq!(findings.len(), 2, "{findings:?}");
    assert!(
        findings[0].contains("river")
            && findings[1].contains("800, 800")
            && findings[1].contains("water"),
        "{findings:?}"
    );

    let lake = landscape.surface(&Window::square(740.0, 740.0, 120.0, 31));
    assert_eq!(
        lake.water_m.range(),
        [landscape.lakes()[0].surface_m(world.season); 2],
        "a lake lies level"
    );
}

#[test]
fn a_summer_river_is_water_from_afar_and_gravel_in_the_bare_ground_colour() {
    let mut world = small_world("grassland");
    let mut river = River::new(vec![[0.0, 300.0], [1100.0, 700.0]]);
    (river.width_m, world.season) = (40.0, Season::Summer);
    world.add(river).expect("the feature is valid");
    let landscape = plan(&world);
    let points = &landscape.rivers()[0].points;
    let window = Window::new(points[points.len() / 2].at, 8.0, [1, 1]);
    let blueness = |from_afar| {
        let surface = landscape.surface(&window);
        let [red, _, blue, _] = albedo(&landscape, &window, &surface, from_afar)[[0, 0]];
        i32::from(blue) - i32::from(red)
    };
    assert!(blueness(true) > 20 && blueness(false) < 5);
}

#[test]
fn writing_out_a_ridges_usual_width_moves_no_ground() {
    let heights = |width_m: Option<f32>| {
        let mut ridge = Ridge::new(vec![[150.0, 550.0], [950.0, 550.0]]);
        (ridge.height_m, ridge.width_m) = (123.0, width_m);
        let mut world = small_world("hills");
        world.add(ridge).expect("the feature is valid");
        let landscape = plan(&world);
        landscape.heights(&whole(&landscape, 129))
    };
    assert!(heights(None) == heights(Some(516.6)) && heights(None) != heights(Some(520.0)));
}

#[test]
fn the_first_edition_reports_a_branch_that_it_cannot_join_but_not_a_tributary() {
    let findings = |lines: &str| -> Vec<String> {
        let text = format!(
            "size_m = [1150, 900]\nlegend = {{ '~' = 'ocean', g = 'grassland', h = 'hills' }}\nsketch.rows = ['hhggg~']\n\
             river = [{{ points = [[50, 450], [600, 450], [1100, 450]], width_m = 12 }}, {lines}]"
        );
        plan(&World::parse(&text).unwrap()).findings().iter().map(ToString::to_string).collect()
    };
    let arms = findings(
        "{ points = [[600, 450], [1100, 150]], width_m = 12 }, { points = [[1100, 750], [600, 450]], width_m = 12 }",
    );
    assert_eq!(arms.len(), 2, "{arms:?}");
    for (finding, arm) in arms.iter().zip([2, 3]) {
        assert!(
            finding.contains(&format!("river {arm} does not branch from river 1")),
            "{finding}"
        );
    }
    assert_eq!(findings("{ points = [[100, 100], [600, 450]], width_m = 12 }"), [""; 0]);
}
