//! The command line, as a script would use it.

use std::fs;
use std::path::Path;

use landrace::formats::read_heights;
use tempfile::tempdir;

use crate::common::{landrace, project_file, read_r32, succeed};

/// Runs a line in `folder`, and returns its results.
fn run(folder: &Path, line: &str) -> String {
    succeed(landrace().current_dir(folder).args(line.split(' ')))
}

/// Runs a line that must end with this code, print no result, and name `cause`.
fn refuse(folder: &Path, line: &str, code: i32, cause: &str) {
    let output = landrace().current_dir(folder).args(line.split(' ')).output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(code) && message.contains(cause) && output.stdout.is_empty(),
        "{line}: {:?} {message}",
        output.status
    );
}

#[test]
fn the_demo_runs_the_whole_loop_with_no_display() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    let written = run(folder, "demo -o made --size 257 --device cpu");
    assert!(written.lines().all(|file| folder.join(file).is_file()));
    for name in
        ["gallery.png", "peaks.toml", "downs.toml", "world.toml", "height.tif", "preview.png"]
    {
        assert!(written.contains(name), "{name} is not among {written}");
    }
    let [low_m, high_m] = read_heights(&folder.join("made/height.tif")).unwrap().cells.range();
    assert!(low_m < 0.0 && high_m > 300.0, "a sea and mountains: {low_m} to {high_m}");
    for (name, least) in [
        ("rivers.geojson", 3),
        ("roads.geojson", 20),
        ("buildings.geojson", 100),
        ("plants.csv", 10_000),
    ] {
        assert!(
            fs::read_to_string(folder.join("made").join(name)).unwrap().lines().count() > least,
            "{name}"
        );
    }
}

#[test]
fn a_bred_programme_is_the_same_land_however_it_is_named() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    run(folder, "breed -o first.toml --seed 4 --device cpu");
    run(
        folder,
        "breed first.toml --parents 2,9 --pin 5 -o second.toml --sheet sheet.png --device cpu",
    );
    let [first, second] = ["first", "second"].map(|name| run(folder, &format!("list {name}.toml")));
    assert_eq!((second.lines().count(), second.lines().nth(4)), (12, first.lines().nth(4)));
    assert_ne!(first, second);

    let third = second.lines().nth(2).unwrap();
    fs::write(folder.join("third.txt"), format!("\u{FEFF}{third}\r\n")).unwrap();
    run(folder, "ecotope second.toml#3 -o kept.toml --name Crags --elevation -20,300 --frame 1500");
    let lands = [third, "second.toml#3", "third.txt", "kept.toml"].map(|programme| {
        succeed(landrace().current_dir(folder).args([
            "render",
            programme,
            "-o",
            "land.r32",
            "--size",
            "33",
            "--window",
            "-1,-0.5,2",
        ]));
        read_r32(&folder.join("land.r32"))
    });
    assert!(
        lands.iter().all(|land| *land == lands[0] && land.len() == 33 * 33 && land[0] != land[500])
    );
}

#[test]
fn render_writes_the_same_land_in_every_format() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    let render = |name: &str| {
        run(folder, &format!("render plus(fftGen(2.5),gauss(0.7)) --size 300 -o {name}"));
        read_heights(&folder.join(name)).unwrap().cells.into_cells()
    };
    let exact = render("a.r32");
    assert!(
        exact.iter().all(|height| (0.0..=1.0).contains(height))
            && render("a.tif") == exact
            && render("a.EXR") == exact
    );
    for levels in ["a.png", "a.r16"].map(render) {
        assert!(
            levels
                .iter()
                .zip(&exact)
                .all(|(level, height)| (level - height * 65535.0).abs() < 0.51)
        );
    }
    run(folder, "convert a.png -o b.r16");
    assert_eq!(fs::read(folder.join("b.r16")).unwrap(), fs::read(folder.join("a.r16")).unwrap());
}

#[test]
fn bad_input_gets_its_cause_and_the_right_exit_code() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    let write = |name: &str, bytes: &[u8]| fs::write(folder.join(name), bytes).unwrap();
    let island = fs::read_to_string(project_file("examples/worlds/island.toml")).unwrap();
    write("island.toml", island.as_bytes());
    write("nan.toml", format!("{island}\n[[river]]\npoints = [[0, nan], [10, 10]]").as_bytes());
    write("deep.txt", format!("{}rand{}", "sin(".repeat(100_000), ")".repeat(100_000)).as_bytes());
    write("tall.asc", b"ncols 1000\nnrows 1000000000\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2 3");
    run(folder, "render fftGen(2) --size 65 -o whole.tif");
    let mut tiff = fs::read(folder.join("whole.tif")).unwrap();
    write("cut.tif", &tiff[..tiff.len() / 2]);
    // The value of the directory's second entry is the number of rows.
    let rows_at = u32::from_le_bytes(tiff[4..8].try_into().unwrap()) as usize + 2 + 12 + 8;
    tiff[rows_at..rows_at + 4].copy_from_slice(&1_000_000_000u32.to_le_bytes());
    write("tall.tif", &tiff);

    for (line, code, cause) in [
        ("render deep.txt -o out.png", 1, "limit"),
        ("render fftGen(2) -o out.png --size 0", 2, "from 2 to 65537"),
        ("build island.toml -o out --size 10000000", 2, "from 2 to 65537"),
        ("build nan.toml -o out", 1, "river"),
        ("convert cut.tif -o out.r32", 1, "cut short"),
        ("convert tall.tif -o out.r32", 1, "1000000000"),
        ("import tall.asc -o out.toml", 1, "1000000000"),
        ("render gaus(1) -o out.png", 1, "Did you mean `gauss`?"),
        ("render fftGen(2) -o out.jpg", 1, ".r32"),
        ("render fftGen(2) -o out.png --window 0,0,nan", 2, "3 numbers"),
        ("render missing.toml -o out.png", 1, "no file"),
        ("render island.toml -o out.png", 1, "landrace build"),
        ("build island.toml -o out --tiles 2 --only 2,0", 1, "no tile 2,0"),
        ("build island.toml -o out --for unrael", 2, "unreal"),
        ("breed island.toml --parents 13 -o out.toml", 2, "1 to 12"),
        ("biuld island.toml", 2, "Did you mean `build`?"),
    ] {
        refuse(folder, line, code, cause);
    }
    assert!(
        fs::read_dir(folder).unwrap().all(|entry| !entry
            .unwrap()
            .file_name()
            .to_string_lossy()
            .starts_with("out"))
    );
}

#[test]
fn every_command_has_an_example_a_completion_and_a_place_in_the_manual() {
    let here = Path::new(".");
    let (help, completions) = (run(here, "--help"), run(here, "completions bash"));
    let manual = fs::read_to_string(project_file("docs/cli.md")).unwrap();
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .map_while(|line| line.split_whitespace().next());
    let commands: Vec<&str> = listed.filter(|command| *command != "help").collect();
    assert!(commands.len() >= 12, "{help}");
    for command in commands {
        let help = run(here, &format!("{command} --help"));
        assert!(
            help.split("Example")
                .nth(1)
                .is_some_and(|example| example.contains(&format!("landrace {command} "))),
            "{command}"
        );
        assert!(
            completions.contains(command) && manual.contains(&format!("`{command} ")),
            "{command}"
        );
        let options = help
            .split(|c: char| !c.is_ascii_lowercase() && c != '-')
            .filter(|word| word.starts_with("--"));
        options.for_each(|option| {
            assert!(manual.contains(option), "{command} {option} is not in docs/cli.md")
        });
    }
}

#[test]
fn a_primitive_is_kept_and_bred_with() {
    let folder = tempdir().unwrap();
    run(folder.path(), "primitive warp(towers(6.125)) -o stacks.toml --name Stacks");
    run(folder.path(), "breed --primitive stacks.toml -o gallery.toml");
    assert!(run(folder.path(), "list gallery.toml").contains("towers(6.125,"));
    refuse(folder.path(), "breed --primitive gallery.toml -o other.toml", 1, "not a primitive");
}

#[test]
fn a_script_stamps_varies_locks_and_crops_a_world() {
    use landrace::world::World;
    let folder = tempdir().unwrap();
    let folder = folder.path();
    let load = |name: &str| World::load(folder.join(name)).unwrap();
    run(folder, "edit hills(2) -o a.toml crop --area 0,0,1200,900");
    run(folder, "edit a.toml -o b.toml stamp volcano(1,0.4,3) --at 600,450 --width 500 --turn 90");
    run(folder, "render massif(1) -o peak.png --size 65");
    run(folder, "edit b.toml -o b.toml stamp peak.png --at 200,200 --width 300 --add");
    let stamped = load("b.toml");
    assert_eq!(
        (stamped.size_m, stamped.stamps[0].width_m, stamped.stamps[0].turn_degrees),
        ([1200.0, 900.0], 500.0, 90.0)
    );
    assert!(stamped.stamps[1].heights.is_some() && stamped.stamps[1].adds);

    assert_eq!(run(folder, "vary b.toml --stamp 1 -o twelve").lines().count(), 12);
    let varied = load("twelve/12.toml");
    assert!(
        varied.legend == stamped.legend
            && varied.stamps[0].programme != stamped.stamps[0].programme
    );
    refuse(folder, "vary b.toml --stamp 2 -o twelve", 1, "no programme");
    refuse(folder, "vary b.toml --at 5000,0 -o twelve", 1, "off the map");

    run(folder, "edit b.toml -o c.toml region --at 900,700 --turn 45 --roll 2");
    run(folder, "edit c.toml -o c.toml lock --area 100,100,400,400");
    let locked = load("c.toml");
    assert_eq!(
        (locked.legend[0].turn_degrees, locked.legend[0].roll, locked.locks.len()),
        (45.0, 2, 1)
    );
    refuse(folder, "edit c.toml -o d.toml stretch --to 2000,2000", 1, "lock");
    run(folder, "map a.toml -o slope.png --mask slope --size 33");
    refuse(folder, "map a.toml -o slope.png --mask slop --size 33", 1, "slope");
}
