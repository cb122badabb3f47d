//! The source tree keeps to docs/architecture.md.

mod app;
pub mod imports;
mod layers;

use crate::common::project_file;
use imports::sources;

/// Each module may use only those before it.
const ORDER: [&str; 13] = [
    "support",
    "grid",
    "programme",
    "eval",
    "breed",
    "world",
    "layers",
    "view",
    "vary",
    "meet",
    "formats",
    "app",
    "cli",
];

#[test]
fn imports_run_one_way() {
    for (rank, module) in ORDER.iter().enumerate() {
        let files = sources(&project_file("src").join(module));
        assert!(!files.is_empty());
        for file in files {
            let text = std::fs::read_to_string(&file).unwrap();
            let code: String =
                text.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
            for later in &ORDER[rank + 1..] {
                assert!(
                    !code.contains(&format!("crate::{later}")),
                    "{} uses {later}",
                    file.display()
                );
            }
        }
    }
}
