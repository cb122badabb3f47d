//! Imports run one way within the export and the readers.

use super::imports::ImportGraph;
use crate::common::project_file;

/// Of a folder of `src`, and of every folder of code below it.
fn assert_no_cycle(module: &str) {
    assert_eq!(ImportGraph::of(module).cycle(), None, "in {module}");
    for entry in std::fs::read_dir(project_file("src").join(module)).unwrap().map(Result::unwrap) {
        if entry.path().join("mod.rs").is_file() {
            assert_no_cycle(&format!("{module}/{}", entry.file_name().display()));
        }
    }
}

#[test]
fn the_parts_of_the_export_form_no_cycle() {
    let ImportGraph(imports) = ImportGraph::of("formats/export");
    assert!(imports["gltf"].contains("job") && imports["mod"].contains("job"));
    assert_no_cycle("formats/export");
}

#[test]
fn the_readers_form_no_cycle() {
    let ImportGraph(imports) = ImportGraph::of("formats/read");
    assert!(imports["tiff"].contains("source") && imports["tiff"].contains("bounds"));
    assert_no_cycle("formats/read");
}
