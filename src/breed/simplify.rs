//! Pruning operators that make no visible difference.

use rayon::prelude::*;

use super::phenotype::stats::standardised;
use super::vary::keeps_locks;
use crate::eval::{Land, THUMBNAIL_SAMPLES, home_frame};
use crate::grid::Window;
use crate::programme::{Node, Op, Programme};

/// The root-mean-square change, in deviations of the land, that nobody would see.
const UNSEEN: f32 = 0.004;
/// Larger trees are pruned near the root only, which bounds the time.
const MAX_TRIALS: usize = 300;

/// The programme without the operators that make no visible difference, at home, close up or further off.
pub fn simplify(programme: &Programme) -> Programme {
    let windows = [
        home_frame(THUMBNAIL_SAMPLES),
        Window::square(0.45, 0.45, 0.05, 65),
        Window::square(1.3, -2.1, 2.0, 65),
    ];
    pruned(programme, &windows, |_| true)
}

/// The programme without the branches that its thumbnail does not show; quick enough for every click.
pub(super) fn without_dead_branches(programme: &Programme) -> Programme {
    pruned(programme, &[home_frame(33)], |node| node.inputs.len() > 1)
}

/// Replaces each node that is `tried` by one of its inputs, wherever the windows then look the same.
fn pruned(programme: &Programme, windows: &[Window], tried: impl Fn(&Node) -> bool) -> Programme {
    let looks = |programme: &Programme| {
        let land = Land::new(programme, 0);
        windows.iter().map(|window| standardised(land.raw_here(window).cells())).collect::<Vec<_>>()
    };
    let wanted = looks(programme);
    let is_same = |trial: &Programme| {
        looks(trial).iter().zip(&wanted).all(|(got, wanted)| {
            got.iter().zip(wanted).map(|(a, b)| (a - b) * (a - b)).sum::<f32>()
                <= UNSEEN * UNSEEN * got.len() as f32
        })
    };
    let mut simplest = programme.with_salts();
    let (mut visited, mut trials_left) = (0, MAX_TRIALS);
    loop {
        let root = simplest.root().clone();
        let sites = root
            .walk()
            .into_iter()
            .enumerate()
            .skip(visited)
            .filter(|(_, (_, node))| tried(node) && !matches!(node.op, Op::Lock | Op::Sea));
        let trials: Vec<(usize, Programme)> = sites
            .flat_map(|(place, (path, node))| {
                node.inputs
                    .iter()
                    .map(|input| (place, root.replaced(&path, input.clone())))
                    .collect::<Vec<_>>()
            })
            .filter(|(_, tree)| keeps_locks(&root, tree))
            .filter_map(|(place, tree)| Some((place, programme.with_root(tree).ok()?)))
            .take(trials_left)
            .collect();
        let Some(found) = trials.par_iter().position_first(|(_, trial)| is_same(trial)) else {
            return if root.size() < programme.root().size() {
                simplest
            } else {
                programme.clone()
            };
        };
        trials_left -= found + 1;
        (visited, simplest) = trials[found].clone();
    }
}
