//! The script that builds a whole scene in each engine.
//!
//! The scripts are the same text in every export. Users' names reach them only as JSON, and so stay text.

use super::Target;

/// A file that is written as it stands.
#[derive(Clone, Copy)]
pub(super) struct Script {
    pub name: &'static str,
    pub text: &'static str,
}

macro_rules! script {
    ($name:literal) => {
        Script { name: $name, text: include_str!($name) }
    };
}

pub(super) const BLENDER: Script = script!("import_blender.py");
pub(super) const UNREAL: Script = script!("import_unreal.py");
pub(super) const UNITY: Script = script!("LandraceImporter.cs");
pub(super) const TERRAIN3D: Script = script!("import_terrain3d.gd");
pub(super) const GODOT_SCENE: Script = script!("world.tscn");
/// Godot would take a table for a list of translations.
const KEEP_AS_IT_IS: &str = "[remap]\n\nimporter=\"keep\"\n";
/// Compressed or simplified ground would leave things floating.
const KEEP_EXACT: &str = "[remap]\n\nimporter=\"scene\"\nimporter_version=1\n\n[params]\n\nmeshes/generate_lods=false\nmeshes/force_disable_compression=true\n";
const GODOT: [Script; 9] = [
    Script { name: "scene.glb.import", text: KEEP_EXACT },
    GODOT_SCENE,
    script!("import_godot.gd"),
    script!("ground.gdshader"),
    script!("painted.gdshader"),
    script!("water.gdshader"),
    TERRAIN3D,
    Script { name: "plant_placements.csv.import", text: KEEP_AS_IT_IS },
    Script { name: "building_placements.csv.import", text: KEEP_AS_IT_IS },
];

pub(super) fn scripts(target: Target) -> &'static [Script] {
    match target {
        Target::Plain | Target::Gis => &[],
        Target::Unreal => &[UNREAL],
        Target::Unity => &[UNITY],
        Target::Godot => &GODOT,
        Target::Gltf => &[BLENDER],
    }
}
