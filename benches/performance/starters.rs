//! The starter library, and `breed` as a whole process, beside an earlier build.

use std::path::{Path, PathBuf};
use std::process::Command;

use landrace::breed::Population;

use crate::timing::{LANDRACE, best_run, heading};

/// The starters of the first release, one a line.
const FIRST_STARTERS: &str = include_str!("first_starters.txt");

fn scratch(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(name)
}

fn run_s(program: &Path, runs: usize, arguments: &[&str], output: &Path) -> f64 {
    let command = || {
        let mut command = Command::new(program);
        command.args(arguments).arg("-o").arg(output);
        command
    };
    best_run(runs, command).expect("the command succeeds").seconds
}

/// The time that 4097 x 4097 samples add to a run, and the samples.
fn render(program: &Path, programme: &str) -> (f64, Vec<u8>) {
    let file = scratch("starter.r32");
    let [start_s, whole_s] =
        ["2", "4097"].map(|size| run_s(program, 1, &["render", programme, "--size", size], &file));
    (whole_s - start_s, std::fs::read(file).expect("it was written"))
}

/// `LANDRACE_BASELINE` names the binary to compare with.
pub fn report() {
    heading("Starters", &["Work", "This build", "Baseline"]);
    let Some(baseline) = std::env::var_os("LANDRACE_BASELINE").map(PathBuf::from) else {
        return println!("| Not run: set LANDRACE_BASELINE to an earlier build's binary | | |");
    };
    let builds = [Path::new(LANDRACE), &baseline];
    let mut totals_s = [0.0; 2];
    for programme in FIRST_STARTERS.lines() {
        let [ours, theirs] = builds.map(|build| render(build, programme));
        assert!(ours.1 == theirs.1, "the values of {programme} have changed");
        totals_s = [totals_s[0] + ours.0, totals_s[1] + theirs.0];
    }
    let [ours_ms, theirs_ms] =
        totals_s.map(|total_s| 1e3 * total_s / FIRST_STARTERS.lines().count() as f64);
    println!(
        "| A starter of the first release at 4097, mean | {ours_ms:.0} ms | {theirs_ms:.0} ms |"
    );

    let galleries =
        Population::starters().iter().filter(|gallery| gallery.operator_set() != "gentp");
    let times_s: Vec<f64> = galleries
        .flat_map(Population::programmes)
        .map(|programme| render(builds[0], &programme.to_string()).0)
        .collect();
    println!(
        "| One of today's starters | {:.0} ms | |",
        1e3 * times_s.iter().sum::<f64>() / times_s.len() as f64
    );

    let [mut firsts_s, mut nexts_s] = [[0.0; 2]; 2];
    for seed in ["1", "2", "3", "4", "5"] {
        for (index, build) in builds.into_iter().enumerate() {
            let first = scratch("first.toml");
            firsts_s[index] += run_s(build, 3, &["breed", "--seed", seed], &first) / 5.0;
            nexts_s[index] += run_s(
                build,
                3,
                &["breed", &first.to_string_lossy(), "--parents", seed],
                &scratch("next.toml"),
            ) / 5.0;
        }
    }
    for (work, [ours_s, theirs_s]) in [("a first generation", firsts_s), ("children", nexts_s)] {
        println!(
            "| `landrace breed`, the whole process: {work} | {:.0} ms | {:.0} ms |",
            1e3 * ours_s,
            1e3 * theirs_s
        );
    }
}
