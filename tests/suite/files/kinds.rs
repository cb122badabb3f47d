//! Every kind of file is known for what it is, wherever it is given.

use std::path::Path;

use landrace::breed::{OperatorSet, Population, Primitive};
use landrace::world::{Ecotope, Species, TownStyle, World};

use crate::common::{landrace, project_file, succeed};
use crate::layout::imports::sources;

/// As the papers print it.
pub const LABELLED_PROGRAMME: &str = "# A volcano\nTP4 = plus(fftGen(s,3.00),\n  smooth(myMod(gauss(s,0.75),cos(fftGen(s,1.00)))))\n";

/// The style that docs/towns.md shows, which sets only a few keys.
pub fn documented_style() -> String {
    let manual = std::fs::read_to_string(project_file("docs/towns.md")).unwrap();
    let mut blocks = manual.split("```").filter_map(|block| block.strip_prefix("toml"));
    blocks.find(|block| block.contains("[centre]")).expect("the manual shows a style").into()
}

/// The text of a built-in file, in whichever folder of `primitives` it is.
fn primitive(name: &str) -> String {
    let files = sources(&project_file("primitives"));
    std::fs::read_to_string(files.iter().find(|file| file.ends_with(name)).unwrap()).unwrap()
}

/// A file of each kind, and what messages call it.
fn samples() -> Vec<(&'static str, String)> {
    vec![
        ("a programme", LABELLED_PROGRAMME.into()),
        ("a world", super::fixture_text("world.toml")),
        ("a population", super::fixture_text("population.toml")),
        ("an ecotope", super::fixture_text("ecotope.toml")),
        ("a species", primitive("oak.toml")),
        ("a town style", documented_style()),
        ("an operator set", primitive("gentp.toml")),
        ("a primitive", "version = 1\nname = 'Stacks'\ntree = 'towers(7)'\n".into()),
        ("a class table", primitive("nlcd.toml")),
    ]
}

#[test]
fn each_reader_takes_its_own_kind_and_names_every_other() {
    type Reader = fn(&Path) -> landrace::Result<()>;
    let readers: [(&str, Reader); 7] = [
        ("a world", |path| World::load(path).map(drop)),
        ("a population", |path| Population::load(path).map(drop)),
        ("an ecotope", |path| Ecotope::load(path).map(drop)),
        ("a primitive", |path| Primitive::load(path).map(drop)),
        ("a species", |path| Species::load(path).map(drop)),
        ("a town style", |path| TownStyle::load(path).map(drop)),
        ("an operator set", |path| OperatorSet::named(path.to_str().unwrap()).map(drop)),
    ];
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("file.toml");
    for (kind, text) in samples() {
        std::fs::write(&file, text).unwrap();
        for (wanted, read) in readers {
            match read(&file) {
                Ok(()) => assert_eq!(kind, wanted),
                Err(error) => assert!(
                    kind != wanted
                        && error.to_string().contains(&format!("this is {kind}, not {wanted}")),
                    "{kind} as {wanted}: {error}"
                ),
            }
        }
    }
}

#[test]
fn a_style_is_known_by_any_one_of_its_keys() {
    let whole: toml::Table = primitive("village.toml").parse().unwrap();
    let own = whole.into_iter().filter(|(key, _)| key != "name" && key != "version");
    let own: Vec<_> = own.collect();
    assert!(own.len() > 5);
    for entry in own {
        let text = toml::Table::from_iter([entry]).to_string();
        let message = Population::parse(&text).unwrap_err().to_string();
        assert!(message.contains("this is a town style"), "{text}: {message}");
    }
}

#[test]
fn render_takes_programmes_and_ecotopes_and_names_every_other_kind() {
    let folder = tempfile::tempdir().unwrap();
    let render = |programme: &str| {
        let mut command = landrace();
        command
            .current_dir(folder.path())
            .args(["render", programme, "-o", "land.r32", "--size", "9"]);
        command
    };
    let land_of = |programme: &str| {
        succeed(&mut render(programme));
        std::fs::read(folder.path().join("land.r32")).unwrap()
    };
    for (kind, text) in samples() {
        std::fs::write(folder.path().join("file.txt"), &text).unwrap();
        match kind {
            "a programme" => {
                assert_eq!(land_of("file.txt"), land_of(text.split_once('=').unwrap().1))
            }
            "a primitive" => assert_eq!(land_of("file.txt"), land_of("towers(7)")),
            "an ecotope" => {
                let programme = Ecotope::parse(&text).unwrap().programme;
                assert_eq!(land_of("file.txt"), land_of(&programme.to_string()));
            }
            _ => {
                let output = render("file.txt").output().unwrap();
                let message = String::from_utf8_lossy(&output.stderr);
                assert_eq!(output.status.code(), Some(1));
                assert!(message.contains(&format!("this is {kind}, not a programme")), "{message}");
            }
        }
    }
}

#[test]
fn a_broken_file_keeps_the_complaint_of_its_own_kind() {
    for (text, complaint) in [
        ("name = \"Crags\"\nelevation_m = [0, 100]", "`programme` is missing"),
        ("name = \"Crags\"\nprogramme = hills(2)", "line 2"),
        ("", "is missing"),
        ("some notes", "line 1"),
    ] {
        let message = Ecotope::parse(text).unwrap_err().to_string();
        assert!(message.contains(complaint), "{text}: {message}");
    }
}
