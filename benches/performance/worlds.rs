//! Painting and building worlds.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use landrace::Progress;
use landrace::grid::Window;
use landrace::layers::{Planner, Quality};
use landrace::view::map::{MapStyle, render};
use landrace::world::{Ecotope, World};

use crate::timing::{LANDRACE, Run, best_run, heading, project_file, seconds};

const STROKES: usize = 40;

pub fn scratch(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(name)
}

pub fn build(runs: usize, world: &Path, arguments: &[&str]) -> Run {
    build_into("build", runs, world, arguments, None)
}

/// The best of some builds, each by a new process into an empty folder.
fn build_into(
    folder: &str,
    runs: usize,
    world: &Path,
    arguments: &[&str],
    threads: Option<usize>,
) -> Run {
    let command = || {
        let _ = std::fs::remove_dir_all(scratch(folder));
        let mut command = Command::new(LANDRACE);
        command.arg("build").arg(world).arg("-o").arg(scratch(folder)).args(arguments);
        command.envs(threads.map(|threads| ("RAYON_NUM_THREADS", threads.to_string())));
        command
    };
    best_run(runs, command).expect("the world builds")
}

fn count_lines(file: &str, holding: &str) -> usize {
    std::fs::read_to_string(scratch("build").join(file))
        .expect("the build wrote it")
        .matches(holding)
        .count()
}

/// A square world of hills and mountains, with `towns` towns in pairs joined by roads, or else one great forest.
pub fn test_world(side_m: f64, towns: usize) -> PathBuf {
    let cells = (side_m / 200.0) as usize;
    let symbol =
        |column: usize, row: usize| if (column / 8 + row / 8) % 5 == 4 { 'm' } else { 'h' };
    let rows: Vec<String> =
        (0..cells).map(|row| (0..cells).map(|column| symbol(column, row)).collect()).collect();
    let mut text = format!(
        "version = 2\nedition = 3\nname = \"Test\"\nsize_m = [{side_m}, {side_m}]\nseed = 1\n[legend]\nh = \"hills\"\nm = \"mountains\"\n[sketch]\nrows = {rows:?}\n"
    );
    if towns == 0 {
        _ = writeln!(
            text,
            "[[forest]]\noutline = [[0, 0], [{side_m}, 0], [{side_m}, {side_m}], [0, {side_m}]]\ndensity = 1"
        );
    }
    for town in 0..towns {
        // Each pair stands in its own 8 km square, on the hills between two belts of mountains.
        let [x, y] = [town / 2 % 3, town / 6]
            .map(|square| 8000.0 * square as f64 + 1200.0 + 1500.0 * (town % 2) as f64);
        let (x, y) = if y > side_m { (x + 4400.0, y - 19_600.0) } else { (x, y) };
        _ = writeln!(
            text,
            "[[town]]\nname = \"T{town}\"\ncentre = [{x}, {y}]\ndiameter_m = 900\nstyle = \"loam\""
        );
        if town % 2 == 1 {
            _ = writeln!(text, "[[link]]\ntowns = [\"T{}\", \"T{town}\"]", town - 1);
        }
    }
    let path = scratch(&format!("world-{side_m}-{towns}.toml"));
    std::fs::write(&path, text).expect("the scratch folder is writable");
    path
}

pub fn stroke_times(path: &Path) -> Vec<f64> {
    let mut world = World::load(path).expect("an example world");
    let brush = Ecotope::built_in("mountains").expect("a built-in ecotope");
    let (mut planner, window) = (Planner::default(), Window::spanning(world.size_m, 257));
    planner.plan(&world, Quality::Final, &Progress::new()).expect("it plans");
    let stroke = |index: usize| {
        let at = |index: usize| {
            [1000.0 + 150.0 * index as f64, 4000.0 + 1500.0 * (index as f64 * 0.2).sin()]
        };
        seconds(|| {
            world.paint(&brush, at(index), at(index + 1), 300.0).expect("it paints");
            render(
                &planner.plan(&world, Quality::Draft, &Progress::new()).expect("it plans"),
                &window,
                &MapStyle::default(),
            )
        })
    };
    (0..STROKES).map(stroke).collect()
}

pub fn report() {
    heading("Worlds of 8 x 8 km", &["Work", "Result"]);
    let twin_towns = project_file("examples/worlds/twin-towns.toml");
    println!(
        "| twin-towns at size 4097 as `.glb` | {:.1} s |",
        build(2, &twin_towns, &["--size", "4097", "--for", "gltf"]).seconds
    );
    let forest = build(2, &test_world(8000.0, 0), &["--size", "4097"]);
    println!(
        "| A forested world of {} plants, size 4097, files written | {:.1} s |",
        count_lines("plants.csv", "\n") - 1,
        forest.seconds
    );
}

pub fn report_threads() {
    heading("Threads", &["Work", "Result"]);
    for size in ["8193", "16385"] {
        compare_threads(&project_file("examples/worlds/twin-towns.toml"), size);
    }
}

/// Two threads against one, beside the most that the machine allows: two whole one-thread builds at once.
fn compare_threads(world: &Path, size: &str) {
    let run_s = |folder: &str, threads: usize| {
        build_into(folder, 1, world, &["--size", size], Some(threads)).seconds
    };
    let pair_s = || {
        std::thread::scope(|scope| {
            let other = scope.spawn(|| run_s("other-build", 1));
            (run_s("build", 1) + other.join().expect("the other build ends")) / 2.0
        })
    };
    // By turns, so that a slow minute of a shared machine does not fall on one side only.
    let mut best_s = [f64::MAX; 3];
    for _ in 0..3 {
        let round_s = [run_s("build", 1), run_s("build", 2), pair_s()];
        best_s = [0, 1, 2].map(|case| best_s[case].min(round_s[case]));
    }
    let [one, two, pair] = best_s;
    println!(
        "| twin-towns at size {size}, two threads against one | {:.2} times ({two:.1} s against {one:.1} s); two separate builds gain {:.2} times |",
        one / two,
        2.0 * one / pair
    );
}

pub fn report_growth() {
    heading("Growth", &["Ten times", "From", "To", "Time", "Memory"]);
    let compare = |what: &str, cases: [(PathBuf, &str); 2]| {
        let [(from, small), (to, large)] = cases.map(|(world, size)| {
            let run = build(1, &world, &["--size", size]);
            let (plants, buildings) = (
                count_lines("plants.csv", "\n") - 1,
                count_lines("buildings.geojson", "\"Polygon\""),
            );
            (
                format!(
                    "size {size}, {plants} plants, {buildings} buildings: {:.1} s, {:.0} MiB",
                    run.seconds,
                    run.peak_mib.unwrap_or(f64::NAN)
                ),
                run,
            )
        });
        let memory = large
            .peak_mib
            .zip(small.peak_mib)
            .map_or("not known".into(), |(large, small)| format!("{:.1} times", large / small));
        println!(
            "| {what} | {from} | {to} | {:.1} times | {memory} |",
            large.seconds / small.seconds
        );
    };
    let twin_towns = project_file("examples/worlds/twin-towns.toml");
    compare("The samples", [(twin_towns.clone(), "4097"), (twin_towns, "12955")]);
    compare(
        "The area, towns and plants",
        [(test_world(8000.0, 2), "2049"), (test_world(25_300.0, 20), "6478")],
    );
}
