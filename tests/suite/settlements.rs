//! How the land shapes towns, and what lies between them.

use std::sync::LazyLock;

use geo::{Area, BooleanOps, Contains, Distance, Euclidean, Intersects, MinimumRotatedRect};
use landrace::layers::{Building, BuildingKind, Landscape, PavingKind};
use landrace::world::{Forest, Point, Town, World, Zone};

use crate::common::{landrace, project_file, succeed};
use crate::towns::{centre_line, example, inconsistencies, plan, polygon, small_world};

static COUNTY: LazyLock<Landscape> = LazyLock::new(|| example("county"));

/// The houses of a town's three built zones.
fn houses<'a>(landscape: &'a Landscape, name: &str) -> Vec<&'a Building> {
    let id = landscape.world().towns.iter().find(|town| town.name == name).unwrap().id;
    landscape
        .built()
        .buildings
        .iter()
        .filter(|it| it.town == Some(id) && it.zone <= Zone::FarmHousing)
        .collect()
}

/// Length over width of the least rectangle round some buildings.
fn elongation(buildings: &[&Building]) -> f64 {
    let corners = geo::MultiPoint::from_iter(buildings.iter().map(|it| it.at))
        .minimum_rotated_rect()
        .unwrap();
    let [a, b] = [0, 1].map(|side| {
        corners.exterior().lines().map(|line| line.dx().hypot(line.dy())).nth(side).unwrap()
    });
    a.max(b) / a.min(b)
}

#[test]
fn a_harbour_has_piers_a_valley_village_is_long_and_a_hill_towns_streets_keep_level() {
    assert_eq!(inconsistencies(&COUNTY), Vec::<String>::new());
    let built = COUNTY.built();
    let piers: Vec<_> = built.roads.iter().filter(|road| road.pier_water_m.is_some()).collect();
    assert!(
        piers.len() >= 2 && piers.iter().all(|pier| pier.bed_m.iter().any(|&bed_m| bed_m < 0.0))
    );
    assert!(elongation(&houses(&COUNTY, "Longdale")) > 2.0);

    // Streets in random directions would climb 2 / pi of the hillside's slope.
    let hill = COUNTY.world().towns.iter().find(|town| town.name == "Highcross").unwrap();
    let (mut climb_m, mut steepest_m) = (0.0, 0.0);
    for pair in built
        .roads
        .iter()
        .filter(|road| road.town == Some(hill.id) && road.paved)
        .flat_map(|road| road.points.windows(2))
    {
        let ([x, y, z], [to_x, to_y, to_z]) = (pair[0], pair[1]);
        let rise = |east: f64, south: f64| {
            f64::from(
                COUNTY.height_at([x + east, y + south]) - COUNTY.height_at([x - east, y - south]),
            ) / 60.0
        };
        (climb_m, steepest_m) = (
            climb_m + (to_z - z).abs(),
            steepest_m + rise(30.0, 0.0).hypot(rise(0.0, 30.0)) * (to_x - x).hypot(to_y - y),
        );
    }
    assert!(steepest_m > 200.0 && climb_m < 0.5 * steepest_m, "{climb_m} of {steepest_m}");
}

#[test]
fn farms_and_fields_fill_good_land_and_keep_off_roads_water_and_each_other() {
    let built = COUNTY.built();
    let fields: Vec<_> = built.fields.iter().map(|field| polygon(&field.outline)).collect();
    assert!(fields.iter().map(Area::unsigned_area).sum::<f64>() > 3e6 && built.walls.len() > 2000);
    assert!(
        built
            .buildings
            .iter()
            .filter(|it| it.kind == BuildingKind::Barn && it.zone == Zone::Farmland)
            .count()
            > 4
    );
    let lines: Vec<geo::LineString> = built
        .roads
        .iter()
        .map(centre_line)
        .chain(
            COUNTY.rivers().iter().map(|river| river.points.iter().map(|point| point.at).collect()),
        )
        .collect();
    for (index, field) in fields.iter().enumerate().step_by(5) {
        assert!(lines.iter().all(|line| !line.intersects(field)), "{field:?}");
        assert!(fields[..index].iter().all(
            |other| !other.intersects(field) || other.intersection(field).unsigned_area() < 1.0
        ));
        assert!(COUNTY.height_at(built.fields[index].outline[0]) > 0.0);
    }
}

#[test]
fn a_forest_takes_the_fields_under_it_and_a_town_may_do_without_farms() {
    let mut world = small_world(r#"["g"]"#, "town = [{ centre = [1000, 1000], diameter_m = 400 }]");
    let (before, wood) =
        (plan(&world), vec![[1250.0, 300.0], [1900.0, 300.0], [1900.0, 1700.0], [1250.0, 1700.0]]);
    let in_wood = |land: &Landscape| {
        land.built()
            .fields
            .iter()
            .filter(|field| polygon(&wood).contains(&polygon(&field.outline)))
            .count()
    };
    world.add(Forest::new(wood.clone())).unwrap();
    let after = plan(&world);
    assert!(
        in_wood(&before) > 10
            && in_wood(&after) == 0
            && after.built().buildings == before.built().buildings
    );
    world.towns[0].countryside = 0.0;
    assert!(plan(&world).built().fields.iter().all(|field| (field.outline[0][0] - 1000.0).hypot(field.outline[0][1] - 1000.0) < 450.0));
}

#[test]
fn a_town_fills_its_outline_and_no_more() {
    let outline: Vec<Point> = vec![
        [500.0, 500.0],
        [1300.0, 500.0],
        [1300.0, 750.0],
        [750.0, 750.0],
        [750.0, 1300.0],
        [500.0, 1300.0],
    ];
    let (mut world, mut town) =
        (small_world(r#"["p"]"#, "stream_density = 0"), Town::within("L", outline.clone()));
    town.countryside = 0.0;
    world.add(town).unwrap();
    assert_eq!(crate::common::saved_and_loaded(&world), world);
    let landscape = plan(&world);
    assert_eq!(inconsistencies(&landscape), Vec::<String>::new());
    let places: Vec<Point> = landscape.built().buildings.iter().map(|it| it.at).collect();
    assert!(
        places
            .iter()
            .all(|&at| Euclidean.distance(&polygon(&outline), &geo::Point::from(at)) < 20.0)
    );
    assert!(
        (0..2).all(|axis| places.iter().filter(|at| at[axis] > 1050.0).count() > 25),
        "both arms are built on"
    );
}

#[test]
fn a_runway_is_even_and_clear_and_industry_has_its_buildings() {
    let (built, runway) = (COUNTY.built(), &COUNTY.world().airfields[0].runway);
    let along = |share: f64| {
        [0, 1].map(|axis| runway[0][axis] + share * (runway[1][axis] - runway[0][axis]))
    };
    let [from_m, to_m] = [0.0, 1.0].map(|share| COUNTY.height_at(along(share)));
    assert!((to_m - from_m).abs() < 0.0125 * 1100.0);
    assert!((0..=50).map(|step| step as f32 / 50.0).all(|share| {
        (COUNTY.height_at(along(share.into())) - from_m - share * (to_m - from_m)).abs() < 0.1
    }));
    let strip = polygon(
        &built.pavings.iter().find(|paving| paving.kind == PavingKind::Runway).unwrap().outline,
    );
    assert!(built.roads.iter().all(|road| !centre_line(road).intersects(&strip)));
    assert!(
        COUNTY
            .plants_in([800.0, 3500.0], [2100.0, 4100.0])
            .iter()
            .all(|plant| !strip.contains(&geo::Point::new(plant.x_m, plant.y_m)))
    );
    for kind in [
        BuildingKind::Hangar,
        BuildingKind::ControlTower,
        BuildingKind::Factory,
        BuildingKind::Chimney,
        BuildingKind::Tank,
    ] {
        assert!(built.buildings.iter().any(|it| it.kind == kind && it.town.is_none()), "{kind:?}");
    }
    assert!(
        built.districts.iter().any(|it| it.zone == Zone::Industry)
            && built
                .buildings
                .iter()
                .any(|it| it.kind == BuildingKind::Factory && it.town.is_some())
    );
}

#[test]
fn a_crossroads_is_one_surface_with_a_mouth_as_wide_as_each_road() {
    let roads = "road = [{ points = [[200, 1000], [1800, 1000]], width_m = 10 }, { points = [[1000, 200], [1000, 1800]], width_m = 6 }]";
    let landscape = plan(&small_world(r#"["p"]"#, &format!("stream_density = 0\n{roads}")));
    let [junction] = &landscape.built().junctions[..] else {
        panic!("{:?}", landscape.built().junctions)
    };
    let surface = polygon(&junction.outline.iter().map(|&[x, y, _]| [x, y]).collect::<Vec<_>>());
    let mut sides_m: Vec<f64> =
        surface.exterior().lines().map(|side| side.dx().hypot(side.dy()).round()).collect();
    sides_m.retain(|&side_m| side_m > 4.0);
    sides_m.sort_by(f64::total_cmp);
    assert_eq!((junction.arms, sides_m), (4, vec![6.0, 6.0, 10.0, 10.0]));
    assert!(geo::Validation::is_valid(&surface) && surface.unsigned_area() > 60.0);
}

#[test]
fn suggested_towns_stand_on_good_ground_and_are_all_linked() {
    let folder = tempfile::tempdir().unwrap();
    let settled = folder.path().join("settled.toml");
    succeed(
        landrace()
            .arg("settle")
            .arg(project_file("examples/worlds/outpost.toml"))
            .args(["--towns", "3", "-o"])
            .arg(&settled),
    );
    let mut world = World::load(&settled).unwrap();
    assert_eq!((world.towns.len(), world.links.len()), (3, 2));
    world.goals.clear();
    let landscape = plan(&world);
    assert_eq!(landscape.findings(), []);
    assert!(world.towns.iter().all(|town| houses(&landscape, &town.name).len() > 15));
    assert_eq!(landscape.with_suggested_towns(0).unwrap(), world, "they need no more links");
    let message =
        plan(&small_world(r#"["~"]"#, "")).with_suggested_towns(1).unwrap_err().to_string();
    assert!(message.contains("no gentle, dry ground"), "{message}");
}
