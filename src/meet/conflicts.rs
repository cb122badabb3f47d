//! Goals that no land can meet, with the reason.

use super::Unmet;
use crate::grid::plane::{Point, distance, polygon, vectors};
use crate::layers::goals::{EYE_M, Judge, outside_m};
use crate::layers::{Landscape, Verdict};
use crate::world::{Goal, GoalKind};

/// Places this close are one.
const SAME_M: f64 = 6.0;

/// Of two goals that contradict each other, it is the one that forbids.
pub(super) fn impossible(landscape: &Landscape, judge: &Judge, verdicts: &[Verdict]) -> Vec<Unmet> {
    let goals = &landscape.world().goals;
    let reason = |Verdict { goal, holds, .. }: &Verdict| match goal.kind {
        _ if !judge.is_on_map(goal) => Some("it lies off the map. Move it".into()),
        GoalKind::Hidden => contradicted_hiding(goal, goals),
        GoalKind::NoWay => contradicted_barrier(goal, goals),
        GoalKind::Level if !holds => drawn_water(goal, landscape),
        _ => None,
    };
    let unmet =
        |verdict: &Verdict| Some(Unmet { reason: reason(verdict)?, goal: verdict.goal.clone() });
    verdicts.iter().filter_map(unmet).collect()
}

fn same(a: Point, b: Point) -> bool {
    distance(a, b) < SAME_M
}

fn contradicted_hiding(goal: &Goal, goals: &[Goal]) -> Option<String> {
    let [from, to] = [goal.points[0], goal.points[1]];
    if same(from, to) {
        return Some("its two places are one. Move them apart".into());
    }
    goals.iter().find_map(|other| match (other.kind, &other.points[..]) {
        (GoalKind::Sees, &[a, b]) if (same(a, from) && same(b, to)) || (same(a, to) && same(b, from)) => {
            Some(format!("it contradicts {other}, by which the same two places see each other. Remove one of them"))
        }
        (GoalKind::Level, [_])
            if [from, to].iter().all(|&at| outside_m(other)(at) <= 0.0)
                && 0.5 * distance(from, to) * f64::from(other.max_grade) <= EYE_M.into() =>
        {
            Some(format!("it contradicts {other}: both places are on that level ground, which can hide neither"))
        }
        _ => None,
    })
}

/// Follows the ways and level areas that are at least as gentle, from one of its places to the other.
fn contradicted_barrier(goal: &Goal, goals: &[Goal]) -> Option<String> {
    let mut links: Vec<&Goal> = goals
        .iter()
        .filter(|other| {
            matches!(other.kind, GoalKind::Way | GoalKind::Level)
                && other.max_grade <= goal.max_grade
        })
        .collect();
    let places: Vec<Point> =
        links.iter().copied().chain([goal]).flat_map(|it| &it.points).copied().collect();
    let touches = |link: &Goal, at: Point| match link.kind {
        GoalKind::Level => outside_m(link)(at) <= 0.0,
        _ => link.points.iter().any(|&end| same(end, at)),
    };
    let mut open = vec![(goal.points[0], Vec::new())];
    while let Some((at, passed)) = open.pop() {
        if same(at, goal.points[1]) {
            return Some(match passed.is_empty() {
                true => "its two places are one. Move them apart".into(),
                false => format!(
                    "it contradicts {}, by which its two places are joined. Remove one of them",
                    passed.join(" and ")
                ),
            });
        }
        for link in links.extract_if(.., |link| touches(link, at)) {
            let passed = [&passed[..], &[link.to_string()]].concat();
            open.extend(
                places
                    .iter()
                    .filter(|&&place| touches(link, place))
                    .map(|&place| (place, passed.clone())),
            );
        }
    }
    None
}

fn drawn_water(goal: &Goal, landscape: &Landscape) -> Option<String> {
    let outside_m = outside_m(goal);
    let river = landscape
        .rivers()
        .iter()
        .filter(|river| river.drawn.is_some())
        .find(|river| river.points.iter().any(|point| outside_m(point.at) < 0.0));
    let lake = landscape.lakes().iter().filter(|lake| lake.drawn.is_some()).find(|lake| {
        lake.outline.iter().any(|&at| outside_m(at) < 0.0)
            || polygon::contains(&vectors(&lake.outline), goal.points[0].into())
    });
    let (what, id) = river.map(|it| ("river", it.drawn)).or(lake.map(|it| ("lake", it.drawn)))?;
    Some(format!("{what} {}, which you drew, lies in its area. Move one of them", id?))
}
