//! Programmes and breeding, through the command line.

use std::path::Path;

use crate::common::{landrace, likeness, project_file, read_r32, succeed};

fn render(folder: &Path, programme: &str, arguments: &[&str]) -> Vec<f32> {
    let out = folder.join("heights.r32");
    succeed(landrace().args(["render", programme, "-o"]).arg(&out).args(arguments));
    read_r32(&out)
}

#[test]
fn published_programmes_are_the_same_land_at_129_and_1025() {
    let folder = tempfile::tempdir().unwrap();
    for number in [1, 3, 4] {
        let programme =
            format!("{}#{number}", project_file("populations/published.toml").display());
        let fine = render(folder.path(), &programme, &["--size", "1025"]);
        let thinned: Vec<f32> =
            fine.chunks(1025).step_by(8).flat_map(|row| row.iter().step_by(8)).copied().collect();
        assert!(
            likeness(&render(folder.path(), &programme, &["--size", "129"]), &thinned) >= 0.98,
            "TP{number}"
        );
    }
}

#[test]
fn listed_text_renders_to_the_thumbnail_and_children_resemble_their_parent() {
    let folder = tempfile::tempdir().unwrap();
    let (first, second) = (folder.path().join("first.toml"), folder.path().join("second.toml"));
    succeed(landrace().args(["breed", "--seed", "9", "--device", "cpu", "-o"]).arg(&first));
    succeed(
        landrace()
            .arg("breed")
            .arg(&first)
            .args(["--parents", "4", "--device", "cpu", "-o"])
            .arg(&second),
    );

    let thumbnail = |programme: &str| render(folder.path(), programme, &["--size", "129"]);
    let parent = thumbnail(&format!("{}#4", first.display()));
    let listed = succeed(landrace().arg("list").arg(&second));
    let children: Vec<Vec<f32>> = listed.lines().map(thumbnail).collect();
    assert_eq!(children.len(), 12);
    assert!(children[6] == thumbnail(&format!("{}#7", second.display())));
    assert!(children.iter().filter(|child| likeness(child, &parent) >= 0.5).count() > 6);
    for (index, child) in children.iter().enumerate() {
        assert!(children[..index].iter().all(|other| likeness(other, child) < 0.995));
    }
}

#[test]
fn with_no_adapter_the_gpu_device_carries_on_and_says_so_once() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("fallback.r32");
    let mut command = landrace();
    // A backend that does not exist on this system leaves no adapter.
    command.env("WGPU_BACKEND", if cfg!(windows) { "metal" } else { "dx12" });
    let output = command
        .args(["render", "massif", "--size", "65", "--device", "gpu", "-o"])
        .arg(&out)
        .output()
        .unwrap();
    assert!(output.status.success());
    assert_eq!(String::from_utf8_lossy(&output.stderr).matches("Using the CPU").count(), 1);
    assert!(
        read_r32(&out) == render(folder.path(), "massif", &["--size", "65", "--device", "cpu"])
    );
}
