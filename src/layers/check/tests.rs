//! Plants each kind of fault in a sound world, and expects `check` to name it.

use std::sync::LazyLock;

use super::*;
use crate::Progress;
use crate::grid::plane::flat;
use crate::layers::{BuildingKind, RoadClass, Severity};

static SOUND: LazyLock<Landscape> = LazyLock::new(|| {
    let text = r#"
        version = 1
        size_m = [2000, 2000]
        seed = 2
        legend = { g = "grassland", h = "hills", "~" = "ocean" }
        sketch = { rows = ["hhggggg~", "hhggggg~", "hgggggg~", "hgggggg~"] }
        river = [{ points = [[0, 1200], [900, 1250], [1900, 1300]], width_m = 20 }]
        lake = [{ outline = [[400, 1600], [650, 1580], [660, 1800], [420, 1820]] }]
        road = [{ points = [[1000, 600], [1050, 1900]] }]
        town = [{ name = "Ford", centre = [1000, 600], diameter_m = 500 }]
    "#;
    Landscape::plan(&World::parse(text).unwrap(), &Progress::new()).unwrap()
});

#[track_caller]
fn expect(subject: Subject, words: &str) {
    let faults = subject.faults();
    let named = faults
        .iter()
        .any(|fault| fault.severity == Severity::Inconsistent && fault.message.contains(words));
    assert!(named, "no `{words}` in {faults:#?}");
}

/// Plants a fault among the built things. Plants are left out, to save time.
#[track_caller]
fn expect_built(words: &str, spoil: impl FnOnce(&mut Built)) {
    let mut built = SOUND.built().clone();
    spoil(&mut built);
    Subject::with(&SOUND, |sound| {
        expect(Subject { built: &built, plants: &|_| Vec::new(), ..sound }, words)
    });
}

#[track_caller]
fn expect_ground(words: &str, place: Xy, radius_m: f64, change_m: f64) {
    Subject::with(&SOUND, |sound| {
        let height = |at: Xy| {
            (sound.height)(at) + if at.distance(place) < radius_m { change_m } else { 0.0 }
        };
        expect(Subject { height: &height, plants: &|_| Vec::new(), ..sound }, words);
    });
}

fn drawn_river() -> &'static RiverCourse {
    SOUND.rivers().iter().find(|river| river.drawn.is_some()).unwrap()
}

fn midstream() -> Xy {
    drawn_river().points[drawn_river().points.len() / 3].at.into()
}

fn primary(built: &mut Built, bridge: bool) -> &mut RoadLine {
    let roads = built
        .roads
        .iter_mut()
        .filter(|road| road.class == RoadClass::Primary && road.bridge == bridge);
    roads.max_by_key(|road| road.points.len()).unwrap()
}

fn on_the_road() -> Xy {
    flat(primary(&mut SOUND.built().clone(), false).points[3])
}

fn move_outline(outline: &mut [[f64; 2]], to: Xy) {
    let by = to - Xy::from(outline[0]);
    outline.iter_mut().for_each(|corner| *corner = (Xy::from(*corner) + by).into());
}

#[test]
fn the_sound_world_passes() {
    assert_eq!(Subject::with(&SOUND, |sound| sound.faults()), []);
}

#[test]
fn faults_of_water_are_caught() {
    let mut rivers = vec![drawn_river().clone()];
    rivers[0].points[5].high_m += 5.0;
    Subject::with(&SOUND, |sound| {
        expect(Subject { rivers: &rivers, plants: &|_| Vec::new(), ..sound }, "rises downstream")
    });
    expect_ground("bed stands", midstream(), 30.0, 10.0);
    expect_ground("a river stands", midstream(), 80.0, -5.0);
    expect_ground("a lake stands", SOUND.lakes()[0].outline[0].into(), 80.0, -5.0);
    expect_ground("the sea stands", Xy::new(1800.0, 500.0), 400.0, -5.0);
}

#[test]
fn faults_of_plants_are_caught() {
    let wild = SOUND.plants_in([0.0; 2], [1000.0; 2])[0];
    let house = SOUND.built().buildings[0].at.into();
    Subject::with(&SOUND, |sound| {
        for (place, words) in
            [(midstream(), "in water"), (on_the_road(), "on a road"), (house, "in a building")]
        {
            let stray = Plant { x_m: place.x, y_m: place.y, ..wild };
            expect(Subject { plants: &|_| vec![stray], ..sound }, &format!("stands {words}"));
        }
        let mut alpine = sound.species.to_vec();
        alpine[usize::from(wild.species)].elevation_m = [3000.0, 4000.0];
        expect(
            Subject { species: &alpine, plants: &|_| vec![wild], ..sound },
            "outside its elevation band",
        );
        let cliff = |at: Xy| f64::from(wild.z_m) + 5.0 * (at.x - wild.x_m);
        expect(
            Subject {
                height: &cliff,
                natural_height: &cliff,
                cell_slope: &|_| 5.0,
                plants: &|_| vec![wild],
                ..sound
            },
            "too steep",
        );
    });
}

#[test]
fn faults_of_roads_are_caught() {
    expect_built("past its limit", |built| primary(built, false).points[3][2] += 1.5);
    expect_ground("above the deck", on_the_road(), 10.0, 0.8);
    expect_ground("below the deck", on_the_road(), 10.0, -0.8);
    expect_built("without a bridge", |built| primary(built, true).bridge = false);
    expect_built("under the highest season's water", |built| {
        primary(built, true).points.iter_mut().for_each(|point| point[2] -= 6.0)
    });
    expect_built("without a junction", |built| {
        let mut stray = primary(built, false).clone();
        let [x, y, z] = stray.points[3];
        stray.points = vec![[x - 20.0, y + 1.0, z], [x + 20.0, y + 1.5, z]];
        built.roads.push(stray);
    });
    expect_built("does not connect to its primary road", |built| {
        let street = built.roads.iter_mut().find(|road| road.class == RoadClass::Tertiary).unwrap();
        street.points.iter_mut().for_each(|point| point[0] += 0.5);
    });
}

#[test]
fn faults_of_buildings_and_lots_are_caught() {
    let house = SOUND
        .built()
        .buildings
        .iter()
        .find(|building| building.kind == BuildingKind::House)
        .unwrap();
    for (words, place) in [
        ("two buildings overlap", house.at.into()),
        ("stands on a road", on_the_road()),
        ("building stands in water", midstream()),
    ] {
        expect_built(words, |built| move_outline(&mut built.buildings[0].footprint, place));
    }
    expect_ground("from level", house.at.into(), 2.0, 0.5);
    expect_built("touches no street", |built| {
        move_outline(&mut built.lots[0].outline, Xy::new(100.0, 100.0))
    });
}
