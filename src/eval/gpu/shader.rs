//! The interpreter's WGSL, with its numbers generated from the Rust that encodes them.

use std::fmt::{Debug, Write};

use super::batch::{Instruction, PatternCode, REGISTERS, WORKGROUP_SAMPLES};
use crate::eval::REFERENCE_CELLS;
use crate::eval::kernel::lattice::Spline;
use crate::eval::kernel::math::{LARGEST, LARGEST_ANGLE, SMALLEST};
use crate::eval::kernel::octaves::Fold;
use crate::eval::kernel::pattern::{DUNES_PER_CELL, FOLDS_PER_CELL, GULLIES_PER_CELL};
use crate::eval::kernel::point::Point;
use crate::eval::kernel::profile::Profile;

const FILES: [&str; 6] = [
    include_str!("../../../shaders/eval/math.wgsl"),
    include_str!("../../../shaders/eval/point.wgsl"),
    include_str!("../../../shaders/eval/profile.wgsl"),
    include_str!("../../../shaders/eval/pattern.wgsl"),
    include_str!("../../../shaders/eval/lattice.wgsl"),
    include_str!("../../../shaders/eval/interpreter.wgsl"),
];

/// Every variant that the shader switches on, as a name such as `POINT_SIN` and its number.
pub(crate) fn opcodes() -> Vec<(String, usize)> {
    fn named(kind: &str, all: &[impl Debug]) -> Vec<(String, usize)> {
        all.iter()
            .zip(0..)
            .map(|(variant, code)| (format!("{kind}_{variant:?}").to_uppercase(), code))
            .collect()
    }
    [
        named("do", Instruction::ALL),
        named("point", Point::ALL),
        named("pattern", PatternCode::ALL),
        named("profile", Profile::ALL),
        named("fold", Fold::ALL),
        named("spline", Spline::ALL),
    ]
    .concat()
}

pub(crate) fn source() -> String {
    let sizes = [
        ("REGISTERS", REGISTERS),
        ("WORKGROUP_SAMPLES", WORKGROUP_SAMPLES),
        ("REFERENCE_CELLS", REFERENCE_CELLS),
    ];
    let mut source = String::new();
    for (name, value) in
        opcodes().into_iter().chain(sizes.map(|(name, size)| (name.to_owned(), size)))
    {
        _ = writeln!(source, "const {name} = {value}u;");
    }
    for (name, value) in [
        ("LARGEST", LARGEST),
        ("SMALLEST", SMALLEST),
        ("LARGEST_ANGLE", LARGEST_ANGLE),
        ("DUNES_PER_CELL", DUNES_PER_CELL),
        ("FOLDS_PER_CELL", FOLDS_PER_CELL),
        ("GULLIES_PER_CELL", GULLIES_PER_CELL),
    ] {
        _ = writeln!(source, "const {name}: f32 = {value:e};");
    }
    source + &FILES.concat()
}
