//! A world keeps its edition until it is upgraded.

use landrace::Progress;
use landrace::grid::Window;
use landrace::layers::Landscape;
use landrace::world::{Ecotope, Edition, World};

use crate::common::{landrace, project_file, saved_and_loaded, succeed};

const PLAIN: &str =
    "size_m = [400, 400]\nlegend = { a = 'hills', b = 'dunes' }\nsketch.rows = ['ab']\n";

fn built_in(edition: u32, name: &str) -> Ecotope {
    Ecotope::load(project_file(&format!("primitives/edition{edition}/ecotopes/{name}.toml")))
        .unwrap()
}

#[test]
fn a_file_keeps_its_edition_and_gets_the_lowest_version_that_tells_it() {
    for (key, edition, header) in [
        ("", Edition::First, "version = 1\nname"),
        ("edition = 1\n", Edition::First, "version = 1\nname"),
        ("version = 2\n", Edition::First, "version = 1\nname"),
        ("Edition = 2\n", Edition::Second, "version = 2\nedition = 2\n"),
        ("edition = 3\n", Edition::Third, "version = 2\nedition = 3\n"),
    ] {
        let world = World::parse(&format!("{key}{PLAIN}")).unwrap();
        assert_eq!(world.edition, edition);
        assert_eq!(world.legend[0].ecotope, built_in(edition.number().min(2), "hills"));
        let saved = world.to_text().unwrap();
        assert!(saved.starts_with(header), "{saved}");
        assert_eq!(World::parse(&saved).unwrap(), world);
    }
    let hills = Ecotope::built_in("hills").unwrap();
    assert_eq!(hills, built_in(2, "hills"));
    assert_eq!(World::new("", [400.0; 2], hills).edition, Edition::NEWEST);
}

#[test]
fn an_unknown_edition_is_refused_with_the_fix() {
    for (value, wanted) in
        [("99", "Update Landrace"), ("0", "from 1 to"), ("-1", "from 1 to"), ("'two'", "line 1")]
    {
        let message = World::parse(&format!("edition = {value}\n{PLAIN}")).unwrap_err().to_string();
        assert!(message.contains(wanted), "{message}");
    }
}

#[test]
fn an_upgrade_renews_unchanged_built_ins_and_keeps_all_else() {
    let mut world = World::load(project_file("tests/fixtures/v1/worlds/named.toml")).unwrap();
    let place = |name| world.legend.iter().position(|it| it.ecotope == built_in(1, name)).unwrap();
    let (hills, dunes) = (place("hills"), place("dunes"));
    world.legend[hills].anchor_m = Some([10.0, 20.0]);
    world.legend[dunes].ecotope.elevation_m[1] += 1.0;
    let mut upgraded = world.clone();
    assert!(upgraded.upgrade());
    assert_eq!(upgraded.legend[hills].ecotope, Ecotope::built_in("hills").unwrap());
    assert_eq!(upgraded.legend[hills].anchor_m, Some([10.0, 20.0]));
    assert_eq!(upgraded.legend[dunes].ecotope, world.legend[dunes].ecotope);
    assert!(upgraded.legend[dunes].anchor_m.is_some(), "later paint must not move its land");
    (world.edition, world.legend) = (Edition::NEWEST, upgraded.legend.clone());
    assert!(upgraded == world);
    assert!(!upgraded.upgrade() && upgraded == world);
}

#[test]
fn an_upgrade_leaves_what_is_locked_as_it_was() {
    let old = World::load(project_file("tests/fixtures/v2/worlds/locked.toml")).unwrap();
    let mut upgraded = old.clone();
    assert!(upgraded.upgrade());
    // So that the land outside the lock differs, however alike the two editions are.
    upgraded.seed += 1;
    let [old, new] = [old, saved_and_loaded(&upgraded)]
        .map(|world| Landscape::plan(&world, &Progress::new()).unwrap());
    let [inside, outside] = [650.0, 0.0].map(|at| Window::square(at, at, 250.0, 126));
    assert!(old.heights(&inside) == new.heights(&inside));
    assert!(old.heights(&outside) != new.heights(&outside));
    let houses = |landscape: &Landscape| -> Vec<_> {
        let places = landscape.built().buildings.iter().map(|building| building.at);
        places.filter(|at| at.iter().all(|at| (650.0..900.0).contains(at))).collect()
    };
    assert!(!houses(&old).is_empty() && houses(&old) == houses(&new));
}

#[test]
fn build_notes_an_older_edition_until_the_command_upgrades_it() {
    let folder = tempfile::tempdir().unwrap();
    let [old, new] = ["old.toml", "new.toml"].map(|name| folder.path().join(name));
    std::fs::write(&old, PLAIN).unwrap();
    succeed(landrace().arg("upgrade").arg(&old).arg("-o").arg(&new));
    assert_eq!(std::fs::read_to_string(&old).unwrap(), PLAIN);
    assert_eq!(World::load(&new).unwrap().edition, Edition::NEWEST);
    for (file, is_noted) in [(old, true), (new, false)] {
        let mut build = landrace();
        build.arg("build").arg(&file).args(["--size", "33", "-o"]).arg(file.with_extension(""));
        let output = build.output().unwrap();
        assert!(output.status.success());
        assert_eq!(String::from_utf8_lossy(&output.stderr).contains("landrace upgrade"), is_noted);
    }
}
