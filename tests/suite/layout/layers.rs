//! Data flows one way through the layers.

use super::imports::{ImportGraph, sources};
use crate::common::project_file;

#[test]
fn no_folders_of_the_layers_import_each_other() {
    let graph = ImportGraph::of("layers");
    assert!(graph.0["drainage"].contains("earth") && graph.0["pipeline"].contains("merge"));
    assert_eq!(graph.cycle(), None);
}

/// An edition's row may take from those before it, and nothing else knows of one.
#[test]
fn only_the_pipeline_and_later_editions_know_of_an_edition() {
    let ImportGraph(graph) = ImportGraph::of("layers");
    assert!(graph["pipeline"].contains("edition1") && graph["pipeline"].contains("edition2"));
    for (part, imports) in graph.iter().filter(|(part, _)| *part != "pipeline") {
        for edition in imports.iter().filter(|import| import.starts_with("edition")) {
            assert!(part.starts_with("edition") && edition < part, "{part} imports {edition}");
        }
    }
}

/// A stage that read the world could depend on something that is not among its inputs.
#[test]
fn no_stage_sees_the_world_or_its_edition() {
    let layers = project_file("src/layers");
    let is_stage = |file: &std::path::PathBuf| {
        !["pipeline", "landscape", "check"].iter().any(|part| file.starts_with(layers.join(part)))
    };
    for file in sources(&layers).into_iter().filter(is_stage) {
        let text = std::fs::read_to_string(&file).unwrap();
        let lines = text.lines().take_while(|line| *line != "#[cfg(test)]");
        let code = lines.filter(|line| !line.trim_start().starts_with("//"));
        let mut words = code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric()));
        assert!(!words.any(|word| word == "World" || word == "Edition"), "{}", file.display());
    }
}
