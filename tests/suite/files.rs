//! Landrace's own files: as people save them, at their limits, under a kill, and across releases.

mod digest;
mod editing;
mod editions;
mod fixtures;
pub mod kinds;
mod pins;
mod spellings;

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use landrace::breed::Population;
use landrace::world::{Ecotope, PlacedPlant, World};
use rand::{RngExt, SeedableRng};

use crate::common::project_file;

/// Set for a test that is run again as a process of its own, to be killed.
pub const CHILD_FOLDER: &str = "LANDRACE_TEST_CHILD_FOLDER";

pub fn spawn_child(test: &str, folder: &Path) -> Child {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command
        .args(["--exact", test, "--nocapture"])
        .env(CHILD_FOLDER, folder)
        .stdout(Stdio::piped())
        .spawn()
        .unwrap()
}

fn fixture_text(name: &str) -> String {
    std::fs::read_to_string(project_file("tests/fixtures/v1").join(name))
        .unwrap()
        .replace("\r\n", "\n")
}

/// A world, an ecotope and a population, which differ with `turn`.
fn documents(turn: usize) -> (World, Ecotope, Population) {
    let mut world = World::new("Large", [8000.0; 2], Ecotope::built_ins()[turn].clone());
    (0..2 + turn).for_each(|_| world.refine_sketch().unwrap());
    (world, Ecotope::built_ins()[turn].clone(), Population::starters()[turn].clone())
}

#[test]
fn a_kill_at_any_moment_of_a_save_leaves_a_whole_file() {
    const KILLS: usize = 100;
    const SAVING: &str = "saving now";
    let names = ["world.toml", "ecotope.toml", "population.toml"];
    let versions = [0, 1].map(documents);
    let save = |folder: &Path, (world, ecotope, population): &(World, Ecotope, Population)| {
        world.save(folder.join(names[0])).unwrap();
        ecotope.save(folder.join(names[1])).unwrap();
        population.save(folder.join(names[2])).unwrap();
    };
    if let Some(folder) = std::env::var_os(CHILD_FOLDER) {
        println!("{SAVING}");
        return versions
            .iter()
            .cycle()
            .take(2000)
            .for_each(|version| save(Path::new(&folder), version));
    }
    let folder = tempfile::tempdir().unwrap();
    let start = std::time::Instant::now();
    versions.iter().for_each(|version| save(folder.path(), version));
    let cycle: Duration = start.elapsed();
    let whole = versions.map(|(world, ecotope, population)| {
        [world.to_text().unwrap(), ecotope.to_text().unwrap(), population.to_text()]
    });
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(0);
    for _ in 0..KILLS {
        let mut child =
            spawn_child("files::a_kill_at_any_moment_of_a_save_leaves_a_whole_file", folder.path());
        let mut output = BufReader::new(child.stdout.take().unwrap()).lines();
        assert!(output.any(|line| line.unwrap().contains(SAVING)));
        std::thread::sleep(cycle.mul_f64(random.random()));
        child.kill().unwrap();
        child.wait().unwrap();
        for (index, name) in names.into_iter().enumerate() {
            let text = std::fs::read_to_string(folder.path().join(name)).unwrap();
            assert!(whole.iter().any(|version| version[index] == text), "{name} is damaged");
        }
    }
    let interrupted = std::fs::read_dir(folder.path()).unwrap().count() - names.len();
    println!("{interrupted} of {KILLS} kills fell while a file was half written");
    assert!(interrupted > 0, "no kill fell inside a write, so nothing was shown");
}

#[test]
fn a_saved_world_reads_back_exactly_whatever_its_names() {
    let mut world = World::parse(&fixture_text("world.toml")).unwrap();
    world.name = "\"Côte\" \\ d'Azur\n[sketch] # 山".into();
    world.seed = u64::MAX;
    for index in 0..60 {
        let mut ecotope = Ecotope::new(format!("../{index} = '"), "hills(2.1)".parse().unwrap());
        ecotope.roughness = index as f32 / 61.0;
        let place = [f64::from(index % 10) * 300.0 + 50.0, f64::from(index / 10) * 300.0 + 50.0];
        world.paint(&ecotope, place, place, 10.0).unwrap();
    }
    world.add(PlacedPlant::new("pine", [0.1 + 0.2, 1e-7])).unwrap();
    assert!(world.legend.len() > 60);
    assert_eq!(World::parse(&world.to_text().unwrap()).unwrap(), world);
}

#[test]
fn files_that_a_world_names_are_embedded_when_it_is_saved() {
    let folder = tempfile::tempdir().unwrap();
    let parts = folder.path().join("mes écotopes");
    let ecotope = Ecotope::parse(&fixture_text("ecotope.toml")).unwrap();
    ecotope.save(parts.join("one.toml")).unwrap();
    for (kind, built_in, own) in [("styles", "loam", "adobe"), ("species", "oak", "cork")] {
        let text = std::fs::read_to_string(project_file(&format!(
            "primitives/edition1/{kind}/{built_in}.toml"
        )))
        .unwrap();
        std::fs::write(
            parts.join(format!("{own}.toml")),
            text.replace(&format!("\"{built_in}\""), &format!("\"{own}\"")),
        )
        .unwrap();
    }
    let text = r#"
        size_m = [1000, 1000]
        legend = { a = 'mes écotopes\one.toml', b = " Hills " }
        sketch.rows = ["ab"]
        town = [{ centre = [500, 500], style = "mes écotopes/adobe.toml" }]
        plant = [{ at = [5, 5], species = "mes écotopes/cork.toml" }]"#;
    let file = folder.path().join("world.toml");
    std::fs::write(&file, text).unwrap();
    let world = World::load(&file).unwrap();
    assert_eq!(
        (&world.legend[0].ecotope, world.towns[0].style.as_str(), world.plants[0].species.as_str()),
        (&ecotope, "adobe", "cork")
    );
    world.save(&file).unwrap();
    std::fs::remove_dir_all(parts).unwrap();
    assert_eq!(World::load(&file).unwrap(), world);
}

#[test]
fn a_faulty_world_is_refused_with_the_cause() {
    let sound =
        "size_m = [1000, 1000]\n[legend]\na = \"hills\"\n[sketch]\nrows = [\"aa\",\n\"aa\"]\n";
    let changed = |old: &str, new: &str| sound.replacen(old, new, 1);
    let with = |table: &str| format!("{sound}{table}");
    let inline = |keys: &str| {
        changed("\"hills\"", &format!("{{ name = \"x\", programme = \"hills()\", {keys} }}"))
    };
    let cases: [(String, &[&str]); 20] = [
        (format!("version = 4\nnovel = 1\n{sound}"), &["version 4", "newer"]),
        (changed("size_m", "sise_m"), &["line 1", "`size_m`"]),
        (changed("1000,", "nan,"), &["`size_m` is NaN"]),
        (changed("1000,", "1e9,"), &["size_m", "500000"]),
        (changed("1000,", "1,000, 1,"), &["line 1"]),
        (changed("1000,", "1000, 1000,"), &["line 1"]),
        (changed("hills", "hils"), &["line 3", "`hills`"]),
        (changed("hills", "gone/hills.toml"), &["line 3", "no file"]),
        (changed("\"aa\"]", "\"aA\"]"), &["line 6", "`A`"]),
        (changed("\"aa\"]", "\"a\"]"), &["line 6", "same length"]),
        (changed("aa", &"a".repeat(3000)), &["limit is 2048"]),
        (inline("elevation_m = [9, 1]"), &["line 3", "lower height first"]),
        (inline("elevation_m = [1, 9], rougness = 1"), &["line 3", "`roughness`"]),
        (
            inline("elevation_m = [1, 9], materials = { flat = \"gras\", steep = \"rock\" }"),
            &["`grass`"],
        ),
        (with("[[river]]\npoints = [[0, 0], [nan, 5]]"), &["river 1", "NaN"]),
        (with("[[river]]\npoints = [[0, 0], [5, 5, 5]]"), &["line 8"]),
        (with("[[lake]]\noutline = [[0, 0], [5, 5]]"), &["lake 1", "at least 3"]),
        (with("[[town]]\ncentre = [5, 5]\nstyle = \"lome\""), &["town 1", "`loam`"]),
        (with("[[link]]\ntowns = [\"A\", \"B\"]"), &["link 1", "no town called `A`"]),
        (with(&"[[town]]\ncentre = [5, 5]\n".repeat(201)), &["201 towns", "limit is 200"]),
    ];
    World::parse(sound).unwrap();
    for (text, wanted) in cases {
        let message = World::parse(&text).map(drop).expect_err(&text).to_string();
        assert!(
            wanted.iter().all(|words| message.contains(words)),
            "`{message}` should mention {wanted:?}"
        );
    }
}
