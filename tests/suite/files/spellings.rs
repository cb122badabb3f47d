//! Each text format, saved the many ways that people and their editors save it.

use std::fmt::Debug;
use std::path::Path;

use landrace::breed::Population;
use landrace::world::{Ecotope, World};

use super::fixture_text;
use crate::common::{landrace, read_r32, succeed};

/// Changes the part of each line before ` = `, and each table's header, but not the legend's symbols.
fn with_keys(text: &str, change: impl Fn(&str) -> String) -> String {
    let line = |line: &str| match line.split_once(" = ") {
        Some((key, value)) if key.len() > 1 && !key.contains(['"', '#']) => {
            format!("{} = {value}\n", change(key))
        }
        None if line.starts_with("[[") => format!("{}\n", change(line)),
        _ => format!("{line}\n"),
    };
    text.lines().map(line).collect()
}

fn encodings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    vec![
        ("a byte-order mark and Windows line ends", marked.clone().into()),
        ("UTF-16 LE", marked.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16 BE", marked.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("UTF-16 with no mark", text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("old Mac line ends", text.replace('\n', "\r").into()),
        ("no last line end", text.trim_end().into()),
        (
            "stray spaces",
            format!("\n\n {}", text.replace('\n', "  \t\n  ").replace(" = ", "\t=   ")).into(),
        ),
    ]
}

fn assert_same<T: PartialEq + Debug>(
    variants: Vec<(&str, Vec<u8>)>,
    clean: &str,
    read: impl Fn(&Path) -> T,
) {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("Côte d'Azur (copy 2).txt");
    std::fs::write(&file, clean).unwrap();
    let expected = read(&file);
    for (how, bytes) in variants {
        std::fs::write(&file, bytes).unwrap();
        assert!(read(&file) == expected, "with {how} the file reads differently");
    }
}

fn assert_toml_is_forgiving<T: PartialEq + Debug>(
    name: &str,
    load: impl Fn(&Path) -> landrace::Result<T>,
) {
    let text = fixture_text(name);
    let mut variants = encodings(&text);
    variants.push(("keys in capitals", with_keys(&text, str::to_uppercase).into()));
    variants.push((
        "whole numbers for decimals",
        text.replace(".0,", ",").replace(".0]", "]").replace(".0\n", "\n").into(),
    ));
    let names = ["spring", "raise", "oak", "village", "rock", "landforms"];
    let shouted = names.iter().fold(text.clone(), |text, name| {
        text.replace(&format!("\"{name}\""), &format!("\" {} \"", name.to_uppercase()))
    });
    variants.push(("names in capitals", shouted.into()));
    assert_same(variants, &text, |path| load(path).unwrap());

    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join(name);
    let refusal = |bytes: Vec<u8>| {
        std::fs::write(&file, bytes).unwrap();
        load(&file).map(drop).unwrap_err().to_string()
    };
    let line = 1 + text.lines().position(|line| line.starts_with("name = ")).unwrap();
    for (bytes, wanted) in [
        (text.chars().map(|letter| letter as u8).collect(), "UTF-8".into()),
        (
            text.replacen("name = ", "nmae = ", 1).into(),
            format!("line {line}: unknown key `nmae`. Did you mean `name`?"),
        ),
        (text.replacen("version = 1", "version = 7", 1).into(), "version 7, from a newer".into()),
    ] {
        let message = refusal(bytes);
        assert!(
            message.contains(name) && message.contains(&wanted),
            "`{message}` should say `{wanted}`"
        );
    }
}

#[test]
fn a_world_reads_the_same_however_it_was_saved() {
    assert_toml_is_forgiving("world.toml", |path| World::load(path));
}

#[test]
fn an_ecotope_reads_the_same_however_it_was_saved() {
    assert_toml_is_forgiving("ecotope.toml", |path| Ecotope::load(path));
}

#[test]
fn a_population_reads_the_same_however_it_was_saved() {
    assert_toml_is_forgiving("population.toml", |path| {
        Population::load(path)
            .map(|population| population.generations().cloned().collect::<Vec<_>>())
    });
}

#[test]
fn a_programme_gives_the_same_heights_however_it_was_saved() {
    let text = fixture_text("programme.txt");
    let mut variants = encodings(&text);
    variants.push(("capitals", text.to_uppercase().into()));
    variants.push(("whole numbers for decimals", text.replace(".00", "").into()));
    variants.push(("a line for each argument", text.replace(',', " ,\r\n\t").into()));
    assert_same(variants, &text, |path| {
        let out = path.with_file_name("out.r32");
        succeed(landrace().arg("render").arg(path).args(["--size", "17", "-o"]).arg(&out));
        read_r32(&out)
    });
}
