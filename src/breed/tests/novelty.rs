use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::super::niche::Niche;
use super::*;
use crate::programme::Node;

/// Whether the thumbnail changes plainly when a published operator other than `gauss` gives way to its input.
fn depends_on_a_published_operator(programme: &Programme) -> bool {
    let shaded = |programme: &Programme| {
        let heights = Land::new(programme, 0).raw(&home_frame(65));
        ranks(&phenotype::stats::difference(&heights, &heights.blurred(4.0)))
    };
    let (root, own) = (programme.root(), shaded(programme));
    root.walk().into_iter().filter(|(_, node)| (Op::Sin..=Op::Fft).contains(&node.op)).any(
        |(path, node)| {
            let without = programme
                .with_root(root.replaced(&path, Arc::new(Node::clone(&node.inputs[0]))))
                .unwrap();
            likeness(&own, &shaded(&without)) < 0.8
        },
    )
}

#[test]
fn surprises_use_the_published_operators_and_no_kind_dominates() {
    let (mut breeder, steering) = (Breeder::default(), Steering::default());
    let mut population = breeder.first(&steering, 4);
    for _ in 0..4 {
        population = breeder.next(&population, &[], &steering, 4);
    }
    let shown: Vec<&Programme> = population.generations().flat_map(|it| &it.programmes).collect();
    assert!(
        shown.iter().filter(|programme| depends_on_a_published_operator(programme)).count() >= 20
    );
    let used: HashSet<Op> = shown
        .iter()
        .flat_map(|it| it.root().walk())
        .map(|(_, node)| node.op)
        .filter(|&op| op <= Op::Step)
        .collect();
    assert!(
        used.len() >= 10 && [Op::FftGen, Op::Gauss, Op::MyLog].iter().all(|op| used.contains(op)),
        "{used:?}"
    );
    let mut kinds = HashMap::new();
    shown.iter().for_each(|programme| *kinds.entry(Niche::of(programme).kind).or_insert(0) += 1);
    assert!(kinds.values().all(|&count| count <= 12), "{kinds:?}");
}

#[test]
fn a_primitive_is_bred_into_surprises_and_children_and_survives_its_file() {
    let primitive =
        Primitive::new(" Sea \"stacks\" ", &parsed("sea(warp(towers(6.125,0.2),0.5),0.2)"))
            .unwrap();
    let folder = tempfile::tempdir().unwrap();
    primitive.save(folder.path().join("stacks.toml")).unwrap();
    assert_eq!(Primitive::load(folder.path().join("stacks.toml")).unwrap(), primitive);
    assert!(!primitive.programme().has_sea() && Primitive::new(" ", &parsed("hills")).is_err());

    let steering = Steering { primitives: vec![primitive], ..Steering::default() };
    let mut breeder = Breeder::default();
    let first = breeder.first(&steering, 1);
    let next = breeder.next(&first, &[parsed("dissect(hills(1))")], &steering, 1);
    for population in [first, next] {
        let having = population
            .programmes()
            .iter()
            .filter(|it| it.to_string().contains("towers(6.125,0.2,"));
        assert!((2..=5).contains(&having.count()));
    }
}

#[test]
fn a_match_keeps_the_size_and_the_heights_of_its_place() {
    let target = thumbnail(&parsed("dissect(hills(1))")).map(|height| 900.0 + 400.0 * height);
    let found = match_character(&target, 0, 0, &Evaluator::default(), &Progress::new()).unwrap();
    let best = parsed(
        &found.scaled_to(&target, Some(30.0)).unwrap().population.programmes()[0].to_string(),
    );
    let extent = best.look().extent.unwrap();
    assert_eq!(extent.frame_m, 3840.0);
    let [low_m, high_m] = extent.elevation_m;
    let [own, real] = [thumbnail(&best).map(|height| low_m + (high_m - low_m) * height), target]
        .map(|heights| phenotype::stats::moments(heights.cells()));
    assert!((own.mean - real.mean).abs() < 1.0 && (own.deviation - real.deviation).abs() < 1.0);
    assert!(
        "look(hills,green,metres=5/0/10)"
            .parse::<Programme>()
            .unwrap_err()
            .to_string()
            .contains("`metres`")
    );
}
