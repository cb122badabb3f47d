//! The newest edition beside the first, its erosion beside fastscapelib's, and how far an edit reaches.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::process::Command;

use landrace::Progress;
use landrace::eval::Land;
use landrace::grid::Window;
use landrace::layers::{Landscape, Planner, Quality};
use landrace::view::map::{MapStyle, render};
use landrace::world::{Ecotope, Edition, Point, World};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::timing::{LANDRACE, best_of, heading, numbers_from, project_file, seconds, spread};
use crate::worlds::{build, scratch, stroke_times};

const DAB_RADIUS_M: f64 = 100.0;
const DAB_PAINTS: [&str; 5] = ["mountains", "grassland", "desert", "hills", "badlands"];

/// An example world on the first edition and on the newest.
fn both(name: &str) -> [PathBuf; 2] {
    let newest = project_file(&format!("examples/worlds/{name}.toml"));
    let (first, text) = (scratch(&format!("{name}-1.toml")), std::fs::read_to_string(&newest));
    std::fs::write(
        &first,
        text.expect("an example world")
            .replace(&format!("edition = {}", Edition::NEWEST), "edition = 1"),
    )
    .expect("the scratch folder is writable");
    [first, newest]
}

/// The same world with one dab each, at seeded places where the paint then differs.
fn dabbed(world: &World, count: usize) -> impl Iterator<Item = (Point, World)> {
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let dab = move |name: &&str| {
        let (at, mut dabbed) =
            (world.size_m.map(|side_m| random.random_range(0.0..side_m)), world.clone());
        let paint = Ecotope::built_in(name).expect("a built-in ecotope");
        dabbed.paint(&paint, at, at, DAB_RADIUS_M).expect("it paints");
        (dabbed.sketch != world.sketch).then_some((at, dabbed))
    };
    DAB_PAINTS.iter().cycle().filter_map(dab).take(count)
}

fn final_picture_times(path: &Path) -> Vec<f64> {
    let world = World::load(path).expect("an example world");
    let picture = |planner: &mut Planner, world: &World| {
        let landscape = planner.plan(world, Quality::Final, &Progress::new()).expect("it plans");
        render(&landscape, &Window::spanning(world.size_m, 1025), &MapStyle::default())
    };
    let mut planner = Planner::default();
    picture(&mut planner, &world);
    dabbed(&world, 12).map(|(_, world)| seconds(|| picture(&mut planner.clone(), &world))).collect()
}

pub fn report() {
    heading("The editions", &["Work", "First", "Newest"]);
    for (size, runs) in [("4097", 3), ("16385", 1)] {
        let [first, newest] = both("twin-towns").map(|world| {
            let run = build(runs, &world, &["--size", size]);
            format!("{:.1} s, {:.0} MiB", run.seconds, run.peak_mib.unwrap_or(f64::NAN))
        });
        println!("| twin-towns at size {size}, files written | {first} | {newest} |");
    }
    for name in ["island", "twin-towns"] {
        let [first, newest] = both(name).map(|world| spread(&stroke_times(&world)));
        println!("| Brush stroke to a 257 x 257 draft, {name} | {first} | {newest} |");
        let [first, newest] = both(name).map(|world| spread(&final_picture_times(&world)));
        println!("| A dab to the final 1025 x 1025 map, {name} | {first} | {newest} |");
    }

    const CELL_M: f64 = 8.0;
    let land = Land::new(&"fftGen(2)".parse().expect("a valid programme"), 0);
    let heights_m = land.heights(&Window::square(0.0, 0.0, 3.0, 1025)).map(|height| 800.0 * height);
    let (file, bytes) =
        (scratch("erosion.r32"), heights_m.cells().iter().flat_map(|height| height.to_le_bytes()));
    std::fs::write(&file, bytes.collect::<Vec<u8>>()).expect("the scratch folder is writable");
    let own_s = best_of(7, landrace::measure::erosion_step(&heights_m, CELL_M));
    let script = project_file("benches/fastscape_baseline.py");
    let peer =
        match numbers_from(Command::new("python3").arg(script).arg(file).arg(CELL_M.to_string()))
            .as_deref()
        {
            Some(&[peer_s]) => format!(
                "`fastscapelib` takes {:.0} ms, {:.1} times as long",
                peer_s * 1e3,
                peer_s / own_s
            ),
            _ => "The peer was not run: it needs python3 with fastscapelib".into(),
        };
    println!(
        "\nOne step of routing and erosion on 1025 x 1025 nodes: {:.0} ms. {peer}.",
        own_s * 1e3
    );
}

/// How much over 1.5 km from a dab is as it was: the ground to within 10 cm, and plants and buildings in their places.
pub fn report_locality() {
    const DABS: usize = 40;
    heading("What a dab leaves unchanged", &["World", "What", "Worst", "Median", "Dabs under 99%"]);
    let demo = Command::new(LANDRACE)
        .args(["demo", "--no-open", "--size", "129", "-o"])
        .arg(scratch("demo"))
        .output();
    assert!(demo.expect("the demo starts").status.success());
    for path in [project_file("examples/worlds/twin-towns.toml"), scratch("demo/world.toml")] {
        let (world, mut planner) = (World::load(path).expect("it loads"), Planner::default());
        let window = Window::spanning(world.size_m, 513);
        let survey = |landscape: Landscape| {
            let plants = landscape
                .plants_in([0.0; 2], world.size_m)
                .into_iter()
                .map(|plant| [plant.x_m, plant.y_m]);
            let buildings = landscape.built().buildings.iter().map(|building| building.at);
            let decimetres = |at: Point| at.map(|metres| (10.0 * metres).round() as i64);
            let places: [HashSet<[i64; 2]>; 2] =
                [plants.map(decimetres).collect(), buildings.map(decimetres).collect()];
            (landscape.heights(&window), places)
        };
        let (heights_m, places) =
            survey(planner.plan(&world, Quality::Final, &Progress::new()).expect("it plans"));
        let mut shares = [const { Vec::new() }; 3];
        for (at, dabbed) in dabbed(&world, DABS) {
            let (new_m, new_places) = survey(
                planner.clone().plan(&dabbed, Quality::Final, &Progress::new()).expect("it plans"),
            );
            let is_far = |[x, y]: Point| (x - at[0]).hypot(y - at[1]) > 1500.0;
            let percent = |same: &mut dyn Iterator<Item = bool>| {
                let [kept, all] =
                    same.fold([0, 0], |[kept, all], same| [kept + u32::from(same), all + 1]);
                100.0 - 100.0 * f64::from(all - kept) / f64::from(all.max(1))
            };
            let cells = (0..513 * 513)
                .map(|cell| [cell % 513, cell / 513])
                .filter(|cell| is_far([window.x(cell[0]), window.y(cell[1])]));
            shares[0]
                .push(percent(&mut cells.map(|cell| (new_m[cell] - heights_m[cell]).abs() <= 0.1)));
            for kind in 0..2 {
                let far = places[kind]
                    .iter()
                    .filter(|place| is_far(place.map(|decimetres| decimetres as f64 / 10.0)));
                shares[1 + kind]
                    .push(percent(&mut far.map(|place| new_places[kind].contains(place))));
            }
        }
        for (what, mut shares) in ["Ground", "Plants", "Buildings"].into_iter().zip(shares) {
            shares.sort_by(f64::total_cmp);
            let under = shares.partition_point(|&share| share < 99.0);
            println!(
                "| {} | {what} | {:.1}% | {:.2}% | {under} of {DABS} |",
                world.name,
                shares[0],
                shares[DABS / 2]
            );
        }
    }
}
