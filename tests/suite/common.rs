//! Helpers shared by the end-to-end tests.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

/// The product's binary, with no display to open.
pub fn landrace() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_landrace"));
    command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
    command
}

/// Runs a command that must succeed, and returns its standard output.
pub fn succeed(command: &mut Command) -> String {
    let Output { status, stdout, stderr } =
        command.output().unwrap_or_else(|error| panic!("{command:?} did not start: {error}"));
    assert!(status.success(), "{command:?} failed: {}", String::from_utf8_lossy(&stderr));
    String::from_utf8_lossy(&stdout).into_owned()
}

/// A file of the project.
pub fn project_file(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

/// The folder of real elevation files, which are not part of the project.
pub fn data_folder() -> Option<PathBuf> {
    let folder = std::env::var_os("LANDRACE_DATA").map(PathBuf::from);
    if folder.is_none() {
        // Written past the harness's capture, so that the skip shows in a passing run.
        let note = b"SKIPPED: this test needs LANDRACE_DATA to name the folder of real data\n";
        std::io::Write::write_all(&mut std::io::stderr(), note).expect("standard error is open");
    }
    folder
}

/// The samples of a headerless little-endian `f32` file.
pub fn read_r32(path: &Path) -> Vec<f32> {
    let bytes = std::fs::read(path).expect("the file was written");
    bytes.as_chunks::<4>().0.iter().map(|b| f32::from_le_bytes(*b)).collect()
}

/// Spearman's rank correlation: 1 is the same land, 0 unrelated.
pub fn likeness(a: &[f32], b: &[f32]) -> f64 {
    assert_eq!(a.len(), b.len());
    let (a, b) = (centred_ranks(a), centred_ranks(b));
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    dot(&a, &b) / (dot(&a, &a) * dot(&b, &b)).sqrt()
}

fn centred_ranks(values: &[f32]) -> Vec<f64> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f32::total_cmp);
    let rank = |v: &f32| sorted.partition_point(|s| s < v) + sorted.partition_point(|s| s <= v);
    values.iter().map(|v| rank(v) as f64 - values.len() as f64).collect()
}

/// A world after a trip through its file.
pub fn saved_and_loaded(world: &landrace::world::World) -> landrace::world::World {
    let folder = tempfile::tempdir().unwrap();
    world.save(folder.path().join("world.toml")).unwrap();
    landrace::world::World::load(folder.path().join("world.toml")).unwrap()
}
