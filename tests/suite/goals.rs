//! Goals, and meeting them, judged on exported heights by GDAL and by a search of the tests' own.

mod ground;
mod sketches;

use std::path::Path;

use landrace::layers::{Landscape, judge};
use landrace::meet::{MeetOptions, meet};
use landrace::world::{Goal, GoalKind, World};
use landrace::{Error, Progress};

use crate::common::{landrace, project_file, succeed};
use crate::formats::{gdal, gdal_band, gdal_info, json, numbers};
use ground::Ground;

/// The goals that do not hold on an export of a world.
fn broken_in_export(world: &Path, folder: &Path) -> Vec<String> {
    succeed(
        landrace()
            .arg("build")
            .arg(world)
            .args(["--size", "1025", "--max-plants", "0", "--preview-size", "33", "-o"])
            .arg(folder),
    );
    let [left, cell_m, _, top, ..] = numbers::<6>(&gdal_info(folder, "height.tif")["geoTransform"]);
    let ground = Ground {
        heights_m: gdal_band(folder, "height.tif", 1),
        water_m: gdal_band(folder, "water.tif", 1),
        cell_m,
    };
    let holds = |goal: &Goal| match (goal.kind, &goal.points[..]) {
        (GoalKind::Level, &[at]) => ground.gentle_share(at, goal.radius_m, goal.max_grade) == 1.0,
        (GoalKind::Walkable, &[at]) => {
            ground.gentle_share(at, goal.radius_m, goal.max_grade) >= goal.share
        }
        (GoalKind::Way | GoalKind::NoWay, &[from, to]) => {
            ground.reached(from, goal.max_grade)[ground.cell(to)] == (goal.kind == GoalKind::Way)
        }
        (GoalKind::Sees | GoalKind::Hidden, &[from, to]) => {
            let (x, y) = (left + 0.5 * cell_m + from[0], top - 0.5 * cell_m - from[1]);
            gdal(
                folder,
                &format!("gdal_viewshed -q -ox {x} -oy {y} -oz 2 -tz 2 -cc 0 height.tif seen.tif"),
            );
            (gdal_band(folder, "seen.tif", 1)[ground.cell(to)] > 0.0)
                == (goal.kind == GoalKind::Sees)
        }
        _ => panic!("{goal} is of a form that this test does not judge"),
    };
    World::load(world)
        .unwrap()
        .goals
        .iter()
        .filter(|goal| !holds(goal))
        .map(ToString::to_string)
        .collect()
}

/// Three sketches, or as many as `LANDRACE_GOAL_SKETCHES` says. One in ten may fail.
#[test]
fn possible_goals_are_met_and_hold_on_the_export() {
    let count: u64 =
        std::env::var("LANDRACE_GOAL_SKETCHES").map_or(3, |count| count.parse().unwrap());
    let (folder, mut failures) = (tempfile::tempdir().unwrap(), Vec::new());
    let [before, after, out] =
        ["before.toml", "after.toml", "out"].map(|name| folder.path().join(name));
    for seed in 0..count {
        let world = sketches::sketch(seed);
        world.save(&before).unwrap();
        let broken_before = broken_in_export(&before, &out).len();
        assert!(broken_before >= 3, "sketch {seed} is too easy");
        let status =
            landrace().arg("meet").arg(&before).arg("-o").arg(&after).output().unwrap().status;
        let (met, broken) = (World::load(&after).unwrap(), broken_in_export(&after, &out));
        assert_eq!((&met.goals, met.size_m, met.seed), (&world.goals, world.size_m, world.seed));
        println!(
            "sketch {seed}: {broken_before} goals failed; meet gave {status}; {broken:?} fail now"
        );
        if !status.success() || !broken.is_empty() {
            failures.push((seed, broken));
        }
    }
    assert!(failures.len() as u64 <= count / 10, "{failures:?}");
}

/// A plain in the west, and a table 150 m higher in the east.
fn escarpment(goals: &str) -> World {
    let legend = "legend.p = { name = 'Plain', programme = 'fftGen(3)', elevation_m = [20, 21], erosion = 0, variation_m = 0 }
        legend.u = { name = 'Upland', programme = 'fftGen(3)', elevation_m = [170, 171], erosion = 0, variation_m = 0 }";
    World::parse(&format!("version = 2\nedition = 3\nsize_m = [2000, 1000]\nstream_density = 0\nsketch.rows = ['ppppuuuu']\n{legend}\ngoal = [{goals}]")).unwrap()
}

#[test]
fn each_kind_of_goal_is_judged_as_the_ground_is() {
    let cases = [
        ("kind = 'level', at = [200, 500], radius_m = 60", true),
        ("kind = 'level', at = [1000, 500], radius_m = 200", false),
        ("kind = 'way', from = [100, 200], to = [300, 800], max_grade = 0.05", true),
        ("kind = 'no_way', from = [100, 200], to = [300, 800]", false),
        ("kind = 'no_way', from = [100, 500], to = [1900, 500], max_grade = 0.01", true),
        ("kind = 'sees', from = [100, 200], to = [200, 400]", true),
        ("kind = 'sees', from = [300, 500], to = [1900, 500]", false),
        ("kind = 'hidden', from = [300, 500], to = [1900, 500]", true),
        ("kind = 'walkable', outline = [[50, 100], [400, 100], [400, 900]], share = 0.95", true),
        (
            "kind = 'walkable', at = [1000, 500], radius_m = 200, share = 0.95, max_grade = 0.05",
            false,
        ),
        ("kind = 'level', at = [2050, 500]", false),
    ];
    let world = escarpment(&cases.map(|(keys, _)| format!("{{ {keys} }}")).join(", "));
    assert_eq!(crate::common::saved_and_loaded(&world), world);
    let verdicts =
        judge(&Landscape::plan(&world, &Progress::new()).unwrap(), &Progress::new()).unwrap();
    for (verdict, (keys, holds)) in verdicts.iter().zip(cases) {
        assert_eq!(verdict.holds, holds, "{keys}: {verdict}");
    }
}

#[test]
fn contradictory_goals_are_named_and_the_others_are_met() {
    let folder = tempfile::tempdir().unwrap();
    let goals = "{ kind = 'sees', from = [100, 200], to = [200, 400] }, { kind = 'hidden', from = [200, 400], to = [100, 200] },
        { kind = 'way', from = [100, 200], to = [300, 500] }, { kind = 'way', from = [300, 500], to = [300, 800] },
        { kind = 'no_way', from = [100, 200], to = [300, 800] }, { kind = 'level', at = [1000, 500], radius_m = 50 }";
    escarpment(goals).save(folder.path().join("in.toml")).unwrap();
    let run =
        |line: &str| landrace().current_dir(folder.path()).args(line.split(' ')).output().unwrap();
    let output = run("meet in.toml -o out.toml --keep-land");
    let complaint = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(1), "{complaint}");
    for words in [
        "2 of 6 goals",
        "goal 2 (hidden) cannot be met: it contradicts goal 1 (sees)",
        "goal 5 (no_way) cannot be met: it contradicts goal 3 (way) and goal 4 (way)",
    ] {
        assert!(complaint.contains(words), "{complaint}");
    }
    let report = String::from_utf8(run("check out.toml").stdout).unwrap();
    assert!(
        report.contains("goal 6 (level) holds") && report.contains("goal 2 (hidden) does not hold"),
        "{report}"
    );

    assert!(
        run("build out.toml --size 65 -o gis").status.success()
            && run("build out.toml --size 65 --for gltf -o scene").status.success()
    );
    let marked = json(&folder.path().join("gis/goals.geojson"));
    let holds: Vec<_> = marked["features"]
        .as_array()
        .unwrap()
        .iter()
        .map(|goal| goal["properties"]["holds"] == true)
        .collect();
    assert_eq!(holds, [true, false, true, true, false, true]);
    assert!(
        gdal(folder.path(), "ogrinfo -ro -al -so gis/goals.geojson").contains("Feature Count: 6")
    );
    assert_eq!(
        json(&folder.path().join("scene/scene.json"))["markers"].as_array().unwrap().len(),
        11
    );
}

#[test]
fn meeting_is_the_same_on_any_threads_and_can_be_cancelled() {
    let world = World::load(project_file("examples/worlds/outpost.toml")).unwrap();
    let search =
        || meet(&world, &MeetOptions::default(), &Progress::new(), |_, _| {}).unwrap().remove(0);
    let (answer, again) =
        (search(), rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap().install(search));
    assert!(answer.unmet.is_empty() && answer.world == again.world && answer.world != world);
    let progress = Progress::new();
    progress.cancel();
    assert!(matches!(
        meet(&world, &MeetOptions::default(), &progress, |_, _| {}),
        Err(Error::Cancelled)
    ));
}

#[test]
fn a_goal_that_is_wrongly_written_is_refused_by_name() {
    for (text, named) in [
        ("edition = 3\ngoal = [{ kind = 'levle', at = [1, 1] }]", "`level`"),
        ("edition = 3\ngoal = [{ kind = 'sees', at = [1, 1] }]", "`from` and `to`"),
        ("edition = 3\ngoal = [{ kind = 'level', at = [1, 1], radius_m = -4 }]", "radius_m"),
        ("goal = [{ kind = 'level', at = [1, 1] }]", "upgrade"),
    ] {
        let message = World::parse(&format!(
            "version = 2\nsize_m = [900, 900]\nlegend.g = 'hills'\nsketch.rows = ['g']\n{text}"
        ))
        .unwrap_err()
        .to_string();
        assert!(message.to_lowercase().contains(named), "{message}");
    }
}
