//! The source tree keeps to docs/architecture.md.

mod app;
mod formats;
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

/// The standard library leaves these to the system, whose last bit differs between platforms.
#[test]
fn land_and_maps_take_their_transcendental_functions_from_libm() {
    const OWN: [&str; 14] = [
        "sin", "cos", "sin_cos", "tan", "atan", "atan2", "tanh", "exp", "exp2", "ln", "log2",
        "powf", "cbrt", "hypot",
    ];
    for folder in [
        "grid",
        "programme",
        "breed",
        "world",
        "layers",
        "view/map",
        "view/thumbnail",
        "vary",
        "meet",
    ] {
        for file in sources(&project_file("src").join(folder)).into_iter().filter(|file| {
            !file.iter().rev().take(2).any(|part| part == "tests.rs" || part == "tests")
        }) {
            let text = std::fs::read_to_string(&file).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            assert_eq!(
                OWN.iter().find(|name| code.contains(&format!(".{name}("))),
                None,
                "{}",
                file.display()
            );
            let is_multiplied_out =
                |exponent: &str| exponent.split(')').next().unwrap().parse::<i32>().is_ok();
            assert!(
                code.split(".powi(").skip(1).all(is_multiplied_out),
                "{} needs `grid::sample::power`",
                file.display()
            );
        }
    }
}
