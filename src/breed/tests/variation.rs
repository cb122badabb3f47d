use super::super::grow::Grower;
use super::super::vary::Parent;
use super::*;
use crate::grid::Key;

fn children(set: &str, parents: &[&str], count: u64) -> Vec<Programme> {
    let set = OperatorSet::named(set).unwrap();
    let parents: Vec<Parent> = parents.iter().map(|text| Parent::new(&parsed(text))).collect();
    (0..count)
        .filter_map(|seed| Grower::new(&set.0, Key::new(seed)).child(&parents, 0.5, None))
        .collect()
}

#[test]
fn the_published_set_grows_only_its_operators_to_its_depth() {
    for depth in [6, 20] {
        let set = OperatorSet::named("GenTP").unwrap().with_initial_depth(depth).unwrap();
        let trees: Vec<_> = (0..200)
            .filter_map(|seed| Grower::new(&set.0, Key::new(seed)).founder("land", None))
            .collect();
        assert!(trees.len() > 190);
        assert!(
            trees.iter().flat_map(|tree| tree.root().walk()).all(|(_, node)| node.op <= Op::Step)
        );
        let deepest = trees.iter().map(|tree| tree.root().depth()).max().unwrap();
        assert!(deepest <= depth && deepest >= depth * 3 / 4, "{deepest}");
    }
}

#[test]
fn nine_in_ten_children_of_two_published_parents_are_crossed() {
    // Every subtree of either parent holds its own salt, and a mutation never brings in the other's.
    let brood = children(
        "gentp",
        &["plus(sin(rand(20001)),cos(rand(20001)))", "minus(tan(rand(20002)),atan(rand(20002)))"],
        1000,
    );
    let mixed = brood
        .iter()
        .map(ToString::to_string)
        .filter(|text| text.contains("20001") && text.contains("20002"))
        .count();
    // One cut in five is at the root, and keeps nothing of the first parent.
    assert!((mixed as f32 / 1000.0 - 0.9 * 0.8).abs() < 0.05, "{mixed}");
}

#[test]
fn locked_subtrees_pass_on_unchanged() {
    for (set, parent) in [
        ("landforms", "erode(mix(lock(massif(1,0.5,77)),dunes))"),
        ("landforms", "lock(massif(1,0.5,77))"),
        ("gentp", "lock(massif(1,0.5,77))"),
    ] {
        let brood = children(set, &[parent], 60);
        assert!(brood.len() > 50);
        assert!(
            brood.iter().all(|child| child.to_string().contains("lock(massif(1,0.5,77))")),
            "{parent}"
        );
    }
}

#[test]
fn trees_stay_within_their_bounds_for_generations_with_the_sea_outermost() {
    let set = OperatorSet::default();
    let mut tree = parsed("sea(erode(massif),0.4)");
    for generation in 0..300 {
        let parents = [Parent::new(&tree), Parent::new(&parsed("terrace(warp(cells))"))];
        tree = Grower::new(&set.0, Key::new(generation))
            .child(&parents[..1 + generation as usize % 2], 0.8, None)
            .unwrap_or(tree);
        let ground = if tree.has_sea() { &tree.root().inputs[0] } else { tree.root() };
        assert!(
            ground.size() <= set.0.max_operators
                && ground.cost() <= set.0.max_cost
                && !ground.uses(Op::Sea),
            "{tree}"
        );
    }
}
