//! Clocks, child processes and table rows.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

pub fn heading(title: &str, columns: &[&str]) {
    println!("\n### {title}\n\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

pub fn seconds<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    let result = std::hint::black_box(work());
    let elapsed = start.elapsed().as_secs_f64();
    drop(result);
    elapsed
}

pub fn best_of<T>(runs: usize, mut work: impl FnMut() -> T) -> f64 {
    (0..runs).map(|_| seconds(&mut work)).fold(f64::MAX, f64::min)
}

/// The median and the 95th percentile, in milliseconds.
pub fn spread(times_s: &[f64]) -> String {
    let mut sorted = times_s.to_vec();
    sorted.sort_by(f64::total_cmp);
    let at = |share: f64| 1e3 * sorted[((sorted.len() as f64 * share).ceil() as usize).max(1) - 1];
    format!("median {:.0} ms, 95th percentile {:.0} ms", at(0.5), at(0.95))
}

pub fn on_one_thread<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(1).build().expect("a thread starts").install(work)
}

pub fn project_file(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

pub const LANDRACE: &str = env!("CARGO_BIN_EXE_landrace");

/// The numbers that a command prints, or `None` if it cannot run here.
pub fn numbers_from(command: &mut Command) -> Option<Vec<f64>> {
    let output =
        command.stderr(Stdio::inherit()).output().ok().filter(|output| output.status.success())?;
    String::from_utf8_lossy(&output.stdout)
        .split_whitespace()
        .map(|word| word.parse().ok())
        .collect()
}

pub struct Run {
    pub seconds: f64,
    /// Known on Linux only.
    pub peak_mib: Option<f64>,
}

/// The quickest of some runs of a command, or `None` if it fails.
pub fn best_run(runs: usize, command: impl Fn() -> Command) -> Option<Run> {
    let once = |_| {
        let start = Instant::now();
        let mut child = command().stdout(Stdio::null()).stderr(Stdio::null()).spawn().ok()?;
        let mut peak_mib = None;
        loop {
            if let Some(status) = child.try_wait().ok()? {
                return status
                    .success()
                    .then(|| Run { seconds: start.elapsed().as_secs_f64(), peak_mib });
            }
            peak_mib = peak_memory_mib(child.id()).or(peak_mib);
            std::thread::sleep(Duration::from_millis(5));
        }
    };
    (0..runs)
        .map(once)
        .collect::<Option<Vec<_>>>()?
        .into_iter()
        .min_by(|a, b| a.seconds.total_cmp(&b.seconds))
}

fn peak_memory_mib(process: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kib: f64 = status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()?;
    Some(kib / 1024.0)
}
