//! Seeded sketches with five goals each that are known to be possible.
//!
//! The goals are read off a witness: the same sketch with its regions re-rolled and one place flattened. The sketch
//! itself keeps neither, and each goal is chosen to fail on it if one such can be found.

use landrace::Progress;
use landrace::grid::Window;
use landrace::layers::Landscape;
use landrace::world::{Goal, GoalKind, Point, Sculpt, SculptKind, World};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::ground::Ground;

const SIDE_M: f64 = 3000.0;
const ROWS: [&str; 5] = [
    r#"["hhmm", "hhhm", "ghhh", "gghh"]"#,
    r#"["hhhh", "hhhh", "hggh", "ggg~"]"#,
    r#"["ddbb", "dbbb", "dddh", "hddh"]"#,
    r#"["mmmm", "mhhm", "hhhh", "hhgg"]"#,
    r#"["hhhh", "hhhh", "hhhh", "hhhh"]"#,
];

fn ground(world: &World) -> Ground {
    let window = Window::spanning(world.size_m, 769);
    let surface = Landscape::plan(world, &Progress::new()).unwrap().surface(&window);
    Ground { heights_m: surface.heights_m, water_m: surface.water_m, cell_m: window.spacing() }
}

/// The first of some random goals that holds on the witness and fails on the sketch; or else that holds on the witness.
fn choose(mut propose: impl FnMut() -> Option<(Goal, bool)>) -> Option<Goal> {
    let mut easy = None;
    for (goal, fails) in (0..3000).filter_map(|_| propose()) {
        if fails {
            return Some(goal);
        }
        easy = Some(goal);
    }
    easy
}

pub fn sketch(seed: u64) -> World {
    let legend = "legend = { '~' = 'ocean', g = 'grassland', h = 'hills', m = 'mountains', d = 'desert', b = 'badlands' }";
    let rows = ROWS[seed as usize % ROWS.len()];
    let mut world = World::parse(&format!("version = 2\nedition = 3\nseed = {seed}\nsize_m = [{SIDE_M}, {SIDE_M}]\n{legend}\nsketch.rows = {rows}")).unwrap();
    let (own, mut random) = (ground(&world), ChaCha8Rng::seed_from_u64(seed));
    let goals =
        (0..200).find_map(|_| goals(&world, &own, &mut random)).expect("some witness has all five");
    goals.into_iter().for_each(|goal| _ = world.add(goal).unwrap());
    world
}

fn goals(world: &World, own: &Ground, random: &mut ChaCha8Rng) -> Option<[Goal; 5]> {
    let mut witness = world.clone();
    for cell in 0..16 {
        let at = [cell % 4, cell / 4].map(|index| (f64::from(index) + 0.5) * SIDE_M / 4.0);
        let roll = random.random_range(1..1000);
        witness.edit_region(at, |region| region.roll = roll).unwrap();
    }
    let mut place = || [0; 2].map(|_| f64::from(random.random_range(35..265)) * 10.0);
    let base = place();
    let mut pad = Sculpt::new(SculptKind::Flatten, vec![base]);
    (pad.radius_m, pad.height_m) = (220.0, own.heights_m[own.cell(base)].max(5.0));
    witness.add(pad).unwrap();
    let known = ground(&witness);
    let apart_m = |a: Point, b: Point| (a[0] - b[0]).hypot(a[1] - b[1]);
    let is_dry =
        |at: Point| [&known, own].iter().all(|ground| ground.heights_m[ground.cell(at)] > 3.0);
    let mut beyond = |from: Point, least_m: f64| {
        Some(place()).filter(|&at| {
            is_dry(at)
                && (least_m..1900.0).contains(&apart_m(at, from))
                && apart_m(at, base) > 450.0
        })
    };

    let level = (is_dry(base) && known.gentle_share(base, 80.0, 0.05) == 1.0)
        .then(|| Goal::new(GoalKind::Level, vec![base]))?;
    let [can, could] = [&known, own].map(|ground| ground.reached(base, 0.15));
    let way = choose(|| {
        let to = beyond(base, 900.0).filter(|&to| can[known.cell(to)])?;
        Some((Goal::new(GoalKind::Way, vec![base, to]), !could[own.cell(to)]))
    })?;
    let sees = choose(|| {
        let lookout = beyond(base, 500.0).filter(|&at| known.clearance_m(at, base) < -2.0)?;
        let to = beyond(lookout, 600.0).filter(|&to| known.clearance_m(lookout, to) > 1.0)?;
        Some((Goal::new(GoalKind::Sees, vec![lookout, to]), own.clearance_m(lookout, to) < 0.0))
    })?;
    let hidden = choose(|| {
        let from = beyond(base, 500.0).filter(|&at| known.clearance_m(at, base) < -2.0)?;
        Some((Goal::new(GoalKind::Hidden, vec![from, base]), own.clearance_m(from, base) > 0.0))
    })?;
    let fifth = if world.seed.is_multiple_of(2) {
        choose(|| {
            let at = beyond(base, 600.0)?;
            let mut goal = Goal::new(GoalKind::Walkable, vec![at]);
            (goal.radius_m, goal.share) =
                (180.0, (20.0 * known.gentle_share(at, 180.0, 0.3)).floor().min(19.0) / 20.0);
            (goal.share >= 0.5)
                .then(|| (goal.clone(), own.gentle_share(at, 180.0, 0.3) < goal.share))
        })?
    } else {
        choose(|| {
            let to = beyond(base, 500.0)
                .filter(|&to| !can[known.cell(to)] && apart_m(to, way.points[1]) > 300.0)?;
            Some((Goal::new(GoalKind::NoWay, vec![base, to]), could[own.cell(to)]))
        })?
    };
    Some([level, way, sees, hidden, fifth])
}
