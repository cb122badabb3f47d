//! Meeting goals, and building a settled world.

#[path = "../../tests/suite/goals/ground.rs"]
mod ground;
#[path = "../../tests/suite/goals/sketches.rs"]
mod sketches;

use landrace::Progress;
use landrace::layers::Landscape;
use landrace::meet::{MeetOptions, meet};
use landrace::world::World;

use crate::timing::{heading, project_file, seconds};
use crate::worlds::{build, scratch};

pub fn report() {
    heading("Twenty sketches of 3 km with five goals", &["Met", "Median", "Slowest"]);
    let (mut met, mut times) = (0, Vec::new());
    for world in (0..20).map(sketches::sketch) {
        let search = || {
            meet(&world, &MeetOptions::default(), &Progress::new(), |_, _| {})
                .expect("it has goals")
        };
        times.push(seconds(|| met += usize::from(search()[0].unmet.is_empty())));
    }
    times.sort_by(f64::total_cmp);
    println!("| {met} | {:.1} s | {:.1} s |", times[10], times[19]);
}

/// Twin-towns with its desert made grassland, so that all its plain is worth farming, and eight more towns.
pub fn report_towns() {
    heading("Building at 4097", &["World", "Buildings", "Fields", "Time"]);
    let twin_towns = project_file("examples/worlds/twin-towns.toml");
    let text = std::fs::read_to_string(&twin_towns)
        .expect("an example")
        .replace("\"desert\"", "\"grassland\"")
        .replace("\"loam\"", "\"village\"");
    let plan = |world: &World| Landscape::plan(world, &Progress::new()).expect("it plans");
    let settled = plan(&World::parse(&text).expect("it is valid"))
        .with_suggested_towns(8)
        .expect("there is room");
    settled.save(scratch("ten-towns.toml")).expect("the scratch folder is writable");
    for path in [twin_towns, scratch("ten-towns.toml")] {
        let landscape = plan(&World::load(&path).expect("it loads"));
        let (towns, built) = (landscape.world().towns.len(), landscape.built());
        println!(
            "| {towns} towns | {} | {} | {:.1} s |",
            built.buildings.len(),
            built.fields.len(),
            build(3, &path, &["--size", "4097"]).seconds
        );
    }
}
