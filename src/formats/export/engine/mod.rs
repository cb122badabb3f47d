//! The numbers to type into each engine's importer.

pub(super) mod godot;
pub(super) mod unity;
pub(super) mod unreal;

/// How to bring an export into its engine.
pub(super) struct Setup {
    /// The numbers, for the manifest.
    pub settings: serde_json::Value,
    /// The same as steps for a person.
    pub instructions: String,
}

/// Rounds to as many decimals as an importer's field takes.
fn six_decimals(value: f64) -> f64 {
    (value * 1e6).round() / 1e6 + 0.0
}
