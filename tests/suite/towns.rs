//! Roads, towns and the merge, judged from outside: by `check`, and by the `geo` crate's geometry.

use geo::{Area, BooleanOps, BoundingRect, Distance, Euclidean, Intersects, LineString, Polygon};
use landrace::Progress;
use landrace::grid::Window;
use landrace::layers::{
    Building, BuildingKind, Built, Finding, Landscape, RoadClass, RoadLine, Severity, check,
};
use landrace::world::{
    Demolition, Lake, Link, PlacedBuilding, Point, Ridge, River, Road, Roof, Town, TownStyle,
    World, Zone,
};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::common::project_file;

pub fn plan(world: &World) -> Landscape {
    Landscape::plan(world, &Progress::new()).unwrap()
}

pub fn example(name: &str) -> Landscape {
    plan(&World::load(project_file(&format!("examples/worlds/{name}.toml"))).unwrap())
}

/// A world 2 km square. `plain` is dead flat, `slope` climbs eastward at about 1 in 3, and `~` is sea.
pub fn small_world(rows: &str, features: &str) -> World {
    let legend = r#"
        [legend]
        "~" = "ocean"
        g = "grassland"
        h = "hills"
        m = "mountains"
        d = "desert"
        p = { name = "Plain", programme = "fftGen(3)", elevation_m = [20, 22] }
        u = { name = "Upland", programme = "fftGen(3)", elevation_m = [170, 172] }"#;
    World::parse(&format!(
        "version = 2\nedition = 3\nsize_m = [2000, 2000]\nsketch.rows = {rows}\n{features}\n{legend}"
    ))
    .unwrap()
}

pub fn inconsistencies(landscape: &Landscape) -> Vec<String> {
    let faults = check(landscape, &Progress::new())
        .unwrap()
        .into_iter()
        .filter(|finding| finding.severity == Severity::Inconsistent);
    faults.map(|fault| fault.to_string()).collect()
}

pub fn polygon(outline: &[Point]) -> Polygon {
    Polygon::new(LineString::from(outline.to_vec()), Vec::new())
}

pub fn centre_line(road: &RoadLine) -> LineString {
    road.points.iter().map(|&[x, y, _]| [x, y]).collect()
}

fn primary(built: &Built) -> impl Iterator<Item = &RoadLine> {
    built.roads.iter().filter(|road| road.class == RoadClass::Primary)
}

fn run_m(pair: &[[f64; 3]]) -> f64 {
    (pair[1][0] - pair[0][0]).hypot(pair[1][1] - pair[0][1])
}

fn primary_length_m(built: &Built) -> f64 {
    primary(built).flat_map(|road| road.points.windows(2)).map(run_m).sum()
}

fn steepest_primary(built: &Built) -> f64 {
    let grades = primary(built)
        .flat_map(|road| road.points.windows(2))
        .map(|pair| (pair[1][2] - pair[0][2]).abs() / run_m(pair));
    grades.fold(0.0, f64::max)
}

/// The greatest distance from a primary road's deck to the ground, interpolated on the grid of an
/// export with 4097 samples a side.
fn worst_bedding_m(landscape: &Landscape) -> f64 {
    let spacing = landscape.world().size_m[0].max(landscape.world().size_m[1]) / 4096.0;
    let grid = Window::new([0.0; 2], spacing, [4097; 2]);
    let gap_m = |&[x, y, deck_m]: &[f64; 3]| {
        let (column, row) = (x / spacing, y / spacing);
        let cell = landscape.heights(&grid.crop([column as i64, row as i64], [2, 2]));
        let between = |row: usize| {
            f64::from(cell[[0, row]]) * (1.0 - column.fract())
                + f64::from(cell[[1, row]]) * column.fract()
        };
        (between(0) * (1.0 - row.fract()) + between(1) * row.fract() - deck_m).abs()
    };
    primary(landscape.built())
        .filter(|road| !road.bridge)
        .flat_map(|road| &road.points)
        .map(gap_m)
        .fold(0.0, f64::max)
}

fn mentions(findings: &[Finding], words: &str) -> bool {
    findings
        .iter()
        .any(|finding| finding.severity == Severity::NotHonoured && finding.message.contains(words))
}

#[test]
fn twin_towns_are_joined_by_a_road_with_a_square_bridge() {
    let landscape = example("twin-towns");
    let built = landscape.built();
    assert_eq!(inconsistencies(&landscape), Vec::<String>::new());
    for town in &landscape.world().towns {
        let own = || built.buildings.iter().filter(|building| building.town == Some(town.id));
        println!("{}: {} buildings", town.name, own().count());
        assert!(own().filter(|building| building.kind == BuildingKind::House).count() >= 200);
        assert!(own().any(|building| matches!(building.kind, BuildingKind::Tower(_))));
        assert!(own().any(|building| building.kind == BuildingKind::Stall));
        for zone in [Zone::Centre, Zone::Periphery, Zone::FarmHousing, Zone::Farmland] {
            assert!(
                built
                    .districts
                    .iter()
                    .any(|district| district.town == town.id && district.zone == zone)
            );
        }
        assert!(
            primary(built)
                .any(|road| Euclidean.distance(&centre_line(road), &geo::Point::from(town.centre))
                    < 50.0)
        );
    }
    let river = landscape.rivers().iter().find(|river| river.drawn.is_some()).unwrap();
    let flow: LineString = river.points.iter().map(|point| point.at).collect();
    let bridge = primary(built).find(|road| centre_line(road).intersects(&flow)).unwrap();
    assert!(bridge.bridge);
    let span =
        geo::Line::new(centre_line(bridge).0[0], centre_line(bridge).0[bridge.points.len() - 1]);
    let reach = flow.lines().find(|reach| reach.intersects(&span)).unwrap();
    let off_square = ((span.dy().atan2(span.dx()) - reach.dy().atan2(reach.dx())).cos().abs())
        .asin()
        .to_degrees();
    let (grade, bedding_m) = (steepest_primary(built), worst_bedding_m(&landscape));
    println!(
        "bridge {off_square:.1} degrees off square, grade {grade:.3}, ground within {bedding_m:.2} m"
    );
    assert!(off_square < 8.0 && grade <= 0.12 && bedding_m <= 0.5);

    // The same facts again, by geometry that the product does not share.
    let lots: Vec<Polygon> = built.lots.iter().map(|lot| polygon(&lot.outline)).collect();
    let near = |a: &Polygon, b: &Polygon| {
        a.bounding_rect().unwrap().intersects(&b.bounding_rect().unwrap())
    };
    for (i, lot) in lots.iter().enumerate() {
        assert!(
            lots[..i]
                .iter()
                .filter(|other| near(lot, other))
                .all(|other| lot.intersection(other).unsigned_area() < 0.1)
        );
    }
    for footprint in built.buildings.iter().map(|building| polygon(&building.footprint)) {
        let inside_m2: f64 = lots
            .iter()
            .filter(|lot| near(lot, &footprint))
            .map(|lot| lot.intersection(&footprint).unsigned_area())
            .sum();
        assert!(footprint.unsigned_area() - inside_m2 < 0.1, "{footprint:?} is not on a lot");
    }
}

#[test]
fn the_green_valley_uses_all_five_layers_and_passes_check() {
    let landscape = example("green-valley");
    assert_eq!(inconsistencies(&landscape), Vec::<String>::new());
    let built = landscape.built();
    assert!(primary(built).any(|road| road.bridge) && built.fields.len() > 100);
    assert!(built.buildings.iter().filter(|building| building.roof == Roof::Gable).count() > 500);
    assert!(built.buildings.iter().any(|building| building.placed.is_some()));
    assert!(steepest_primary(built) <= 0.12 && worst_bedding_m(&landscape) <= 0.5);
}

/// Sketch `seed` of a family that puts a town on a river, a coast, a mountainside, the map's edge and another town in turn.
fn random_sketch(seed: u64) -> World {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let rows = match seed % 6 {
        1 => r#"["ggg~~", "hgg~~", "ggg~~"]"#,
        2 => r#"["ghmm", "hhmm", "ghhm"]"#,
        _ => [r#"["ggh", "ghh", "ggg"]"#, r#"["ddh", "ddd", "hdd"]"#, r#"["hhg", "ggg", "gg~"]"#]
            [random.random_range(0..3)],
    };
    let mut world = small_world(rows, "");
    (world.seed, world.stream_density) = (seed, random.random_range(0.2..0.9));
    let mut place =
        |low: f64, high: f64| [random.random_range(low..high), random.random_range(low..high)];
    let (near, far, bend, pond) =
        (place(800.0, 1200.0), place(100.0, 1900.0), place(300.0, 1700.0), place(400.0, 1600.0));
    let centre = match seed % 6 {
        1 => [1180.0, near[1]],
        3 => [near[0] - 790.0, 30.0],
        _ => near,
    };
    let other = if seed % 6 == 4 { [centre[0] + 190.0, centre[1] - 90.0] } else { far };
    let ends = [place(0.0, 2000.0), place(0.0, 2000.0), place(0.0, 2000.0)];
    for (name, centre) in [("A", centre), ("B", other)] {
        let mut town = Town::new(name, centre);
        town.diameter_m =
            random.random_range(if name == "A" { 450.0..900.0 } else { 120.0..700.0 });
        town.style = ["loam", "village"][random.random_range(0..2)].into();
        world.add(town).unwrap();
    }
    let mut river = River::new(vec![
        [0.0, ends[2][1]],
        if seed.is_multiple_of(6) { centre } else { bend },
        [2000.0, ends[2][0]],
    ]);
    river.width_m = random.random_range(6.0..50.0);
    world.add(river).unwrap();
    world.add(Road::new(vec![ends[0], bend, ends[1]])).unwrap();
    if random.random_bool(0.7) {
        world.add(Link::new("A", "B")).unwrap();
    }
    if random.random_bool(0.5) {
        let shore = [[-170.0, -90.0], [150.0, -130.0], [190.0, 110.0], [-90.0, 160.0]];
        world.add(Lake::new(shore.map(|[x, y]| [pond[0] + x, pond[1] + y]).to_vec())).unwrap();
    }
    if seed % 6 == 5 {
        let mut ridge = Ridge::new(vec![ends[1], far]);
        ridge.height_m = 140.0;
        world.add(ridge).unwrap();
    }
    world.add(PlacedBuilding::new(centre)).unwrap();
    world
}

#[test]
fn fifty_random_sketches_are_consistent_and_report_what_they_leave_out() {
    let (mut faults, mut buildings, mut bridges, mut reports) = (Vec::new(), 0, 0, 0);
    for seed in 0..50 {
        let world = random_sketch(seed);
        let landscape = plan(&world);
        let (built, before) = (landscape.built(), faults.len());
        let found = inconsistencies(&landscape);
        faults.extend(found.into_iter().map(|fault| format!("sketch {seed}: {fault}")));
        for town in &world.towns {
            let stands = built.buildings.iter().any(|building| building.town == Some(town.id));
            assert!(
                stands || mentions(&built.findings, &format!("{} has", town.name)),
                "sketch {seed}: {} vanished",
                town.name
            );
        }
        assert!(
            built.buildings.iter().any(|building| building.placed.is_some())
                || mentions(&built.findings, "building 1")
        );
        let (grade, bedding_m) = (steepest_primary(built), worst_bedding_m(&landscape));
        if grade > 0.12 || bedding_m > 0.5 {
            faults
                .push(format!("sketch {seed}: grade {grade}, ground {bedding_m} m from the deck"));
        }
        if faults.len() > before {
            world.save(format!("{}/sketch-{seed}.toml", env!("CARGO_TARGET_TMPDIR"))).unwrap();
        }
        buildings += built.buildings.len();
        bridges += built.roads.iter().filter(|road| road.bridge).count();
        reports += built.findings.len();
    }
    println!("{buildings} buildings, {bridges} bridges, {reports} reports");
    assert!(
        faults.is_empty(),
        "the sketches are saved in {}:\n{}",
        env!("CARGO_TARGET_TMPDIR"),
        faults.join("\n")
    );
    assert!(buildings > 5000 && bridges > 50, "too little was built to prove anything");
}

#[test]
fn a_road_drawn_straight_up_an_escarpment_climbs_it_in_switchbacks() {
    let landscape = plan(&small_world(
        r#"["ppppuuuu"]"#,
        "stream_density = 0\nroad = [{ points = [[600, 1000], [1400, 1000]] }]",
    ));
    let bare = plan(&small_world(r#"["ppppuuuu"]"#, "stream_density = 0"));
    let points: Vec<[f64; 3]> =
        primary(landscape.built()).flat_map(|road| road.points.clone()).collect();
    let climb_m = f64::from(bare.height_at([1400.0, 1000.0]) - bare.height_at([600.0, 1000.0]));
    assert!(climb_m > 0.15 * 800.0, "the straight line is not too steep");
    assert!(
        steepest_primary(landscape.built()) <= 0.12
            && primary_length_m(landscape.built()) > climb_m / 0.125
    );
    let deepest_m = points
        .iter()
        .map(|&[x, y, z]| (f64::from(bare.height_at([x, y])) - z).abs())
        .fold(0.0, f64::max);
    assert!(
        deepest_m < climb_m / 10.0,
        "it climbs by {deepest_m} m of earthworks rather than by bends"
    );
}

#[test]
fn a_road_drawn_through_a_lake_goes_round_it() {
    let features = "stream_density = 0
        road = [{ points = [[200, 1000], [1800, 1000]] }]
        lake = [{ outline = [[700, 600], [1300, 600], [1300, 1400], [700, 1400]] }]";
    let landscape = plan(&small_world(r#"["p"]"#, features));
    let lake =
        polygon(&landscape.lakes().iter().find(|lake| lake.drawn.is_some()).unwrap().outline);
    assert!(primary(landscape.built()).all(|road| !centre_line(road).intersects(&lake)));
    assert!((1750.0..2600.0).contains(&primary_length_m(landscape.built())));
}

#[test]
fn crossing_roads_meet_in_one_junction() {
    let features = "stream_density = 0\nroad = [{ points = [[200, 900], [1800, 1100]] }, { points = [[800, 200], [1200, 1800]] }]";
    let landscape = plan(&small_world(r#"["p"]"#, features));
    let ends: Vec<[f64; 3]> = primary(landscape.built())
        .flat_map(|road| [road.points[0], road.points[road.points.len() - 1]])
        .collect();
    assert_eq!(
        ends.iter().map(|end| ends.iter().filter(|other| *other == end).count()).max(),
        Some(4)
    );
}

#[test]
fn a_road_over_the_open_sea_and_a_town_in_it_are_reported() {
    let features = r#"road = [{ points = [[60, 200], [1940, 200]] }]
        town = [{ name = "Atlantis", centre = [1000, 1200], diameter_m = 300 }]"#;
    let findings = plan(&small_world(r#"["p~~~~~~p"]"#, features)).findings();
    assert!(
        mentions(&findings, "neither go round nor bridge")
            && mentions(&findings, "Atlantis has no dry"),
        "{findings:?}"
    );
}

#[test]
fn moving_one_house_by_hand_changes_no_other() {
    let mut world = small_world(
        r#"["p"]"#,
        r#"town = [{ name = "A", centre = [1000, 1000], diameter_m = 500 }]"#,
    );
    let before = plan(&world).built().clone();
    let houses: Vec<&Building> =
        before.buildings.iter().filter(|building| building.kind == BuildingKind::House).collect();
    let (removed, replaced) = (houses[3], houses[40]);
    world.add(Demolition::new(removed.at)).unwrap();
    let mut tower_house = PlacedBuilding::new(replaced.at);
    (tower_house.turn_degrees, tower_house.size_m, tower_house.storeys) =
        (replaced.turn_degrees, [4.0, 4.0], 5);
    world.add(tower_house).unwrap();
    let landscape = plan(&world);
    let after = landscape.built();
    assert!(after.building_at(removed.at).is_none());
    assert_eq!(
        after.building_at(replaced.at).map(|building| (building.at, building.storeys)),
        Some((replaced.at, 5))
    );
    let kept = before.buildings.iter().filter(|building| ![removed, replaced].contains(building));
    assert!(kept.eq(after.buildings.iter().filter(|building| building.placed.is_none())));
    assert_eq!((&after.roads, &after.findings), (&before.roads, &before.findings));
}

#[test]
fn a_users_own_style_shapes_a_town() {
    let mut world = small_world(r#"["p"]"#, "");
    world.styles.push(
        TownStyle::parse("name = 'towers'\n[centre]\nstoreys = [7, 7]\nroof = 'flat'").unwrap(),
    );
    let mut town = Town::new("A", [1000.0; 2]);
    town.style = "towers".into();
    world.add(town).unwrap();
    let landscape = plan(&world);
    let central: Vec<_> = landscape
        .built()
        .buildings
        .iter()
        .filter(|it| it.zone == Zone::Centre && it.kind == BuildingKind::House)
        .collect();
    assert!(
        central.len() > 10
            && central.iter().all(|house| house.storeys == 7 && house.roof == Roof::Flat)
    );
}

#[test]
fn a_town_is_the_same_in_any_crop_on_any_threads_and_beside_any_distant_edit() {
    let town = "town = [{ name = 'A', centre = [600, 600], diameter_m = 600 }]\n";
    let world = small_world(r#"["g"]"#, town);
    let landscape = plan(&world);
    let window = Window::square(400.0, 400.0, 400.0, 201);
    let crop = landscape.heights(&window.crop([37, 81], [60, 45]));
    assert_eq!(crop.row(44), &landscape.heights(&window).row(125)[37..97]);
    let alone =
        rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(|| plan(&world));
    assert_eq!(alone.built().buildings, landscape.built().buildings);
    let edited = plan(&small_world(
        r#"["g"]"#,
        &format!("{town}road = [{{ points = [[1700, 1500], [1500, 1900]] }}]"),
    ));
    assert_eq!(edited.built().buildings, landscape.built().buildings);
}
