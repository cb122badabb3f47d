//! Making one child from one or two parents.

use std::sync::Arc;

use rand::RngExt;

use super::Primitive;
use super::grow::{Grower, rough_values, rounded};
use super::set::Mutation;
use crate::grid::sample::power;
use crate::programme::{Look, Node, Op, Programme};

/// Tries at a child within the set's bounds before giving up on it.
const ATTEMPTS: usize = 12;

/// A programme with its sea lifted off, so that the sea stays outermost whatever happens below it.
#[derive(Clone)]
pub(super) struct Parent {
    ground: Arc<Node>,
    /// The share of the home frame under water.
    sea: Option<f32>,
    look: Look,
}

impl Parent {
    pub(super) fn new(programme: &Programme) -> Self {
        let (root, look) = (programme.with_salts().root().clone(), programme.look());
        if root.op != Op::Sea {
            return Self { ground: root, sea: None, look };
        }
        let values = rough_values(&root);
        let flooded = values.iter().filter(|&&value| value < 0.0).count();
        Self {
            ground: root.inputs[0].clone(),
            sea: Some(flooded as f32 / values.len() as f32),
            look,
        }
    }
}

impl Grower<'_> {
    /// A programme with no parents, by the named rule.
    pub(super) fn founder(&mut self, rule: &str, wished_sea: Option<f32>) -> Option<Programme> {
        (0..ATTEMPTS).find_map(|_| {
            let tree = self.grow(rule, &[]).filter(|tree| self.within_bounds(tree, None))?;
            match wished_sea {
                None => Programme::from_root(tree).ok(),
                Some(_) => self.flooded(
                    if tree.op == Op::Sea { tree.inputs[0].clone() } else { tree },
                    wished_sea,
                ),
            }
        })
    }

    /// `boldness`, from 0 to 1, is how far this child should stray.
    pub(super) fn child(
        &mut self,
        parents: &[Parent],
        boldness: f32,
        wished_sea: Option<f32>,
    ) -> Option<Programme> {
        let first = self.random.random_range(0..parents.len());
        let (parent, mate) = (&parents[first], &parents[(first + 1) % parents.len()]);
        let crosses = parents.len() > 1 && self.random.random_bool(self.settings.crossover_share);
        let ground = (0..ATTEMPTS).find_map(|_| {
            let tree = if crosses {
                self.crossed(&parent.ground, &mate.ground)?
            } else {
                self.mutated(&parent.ground, boldness)?
            };
            (tree != parent.ground
                && self.within_bounds(&tree, Some(&parent.ground))
                && keeps_locks(&parent.ground, &tree))
            .then(|| self.restretched(&tree, &parent.ground.walk()))
        })?;
        let turns =
            self.random.random_bool(self.settings.sea_share * f64::from(boldness.clamp(0.0, 1.0)));
        let sea = match (wished_sea, parent.sea, turns) {
            (Some(wish), ..) => Some(wish),
            (None, Some(share), false) => {
                Some((share + 0.15 * boldness * self.deviate()).clamp(0.08, 0.7))
            }
            (None, None, true) => Some(self.between([0.2, 0.55])),
            _ => None,
        };
        self.flooded(ground, sea).map(|child| child.with_look(parent.look))
    }

    /// Both parents whole, each on its own side of a wandering border, in the look of the first.
    /// `None` if the set has no rules for joining, or if they are too large together.
    pub(super) fn side_by_side(&mut self, parents: [&Parent; 2]) -> Option<Programme> {
        /// Such a child may pass the set's bounds by this much, or few parents could have one.
        const ROOM: f32 = 1.8;
        self.settings.rules.get("join")?;
        let boldest =
            parents.map(|parent| parent.look.scenery.relief()).into_iter().fold(0.0, f32::max);
        let [first, second] = parents.map(|parent| {
            let stretch = Node::new(Op::Stretch, vec![parent.ground.clone()]);
            let level = self.fitted(Node { constants: vec![0.02, 0.98], ..stretch });
            // Dunes stay low beside mountains.
            let flattening = rounded(0.8 * (1.0 - parent.look.scenery.relief() / boldest));
            let plain =
                Arc::new(Node { constants: vec![0.25], ..Node::new(Op::Constant, Vec::new()) });
            match flattening > 0.0 {
                true => Arc::new(Node {
                    constants: vec![flattening],
                    ..Node::new(Op::Mix, vec![level, plain])
                }),
                false => level,
            }
        });
        let swell =
            self.fitted(Node { constants: vec![0.6, 0.2], ..Node::new(Op::Hills, Vec::new()) });
        let blend = Node::new(Op::Blend, vec![first, second, swell]);
        let tree = self.fitted(Node { constants: vec![0.5, 0.05], ..blend });
        let is_small = tree.size() as f32 <= ROOM * self.settings.max_operators as f32
            && tree.cost() <= ROOM * self.settings.max_cost;
        let child = self.flooded(tree, parents[0].sea).filter(|_| is_small)?;
        Some(child.with_look(parents[0].look))
    }

    /// A child of one of the parents and a primitive; with no parents, the primitive under a new operator.
    pub(super) fn with_primitive(
        &mut self,
        parents: &[Parent],
        primitive: &Primitive,
        wished_sea: Option<f32>,
    ) -> Option<Programme> {
        let own = primitive.resalted(self.salt());
        if parents.is_empty() {
            let ground = self.grow("wrap", &[&own])?;
            return self.flooded(ground, wished_sea);
        }
        let parent = &parents[self.random.random_range(0..parents.len())];
        let ground = match self.settings.rules.contains_key("join") {
            true => self.grow("join", &[&parent.ground, &own])?,
            false => Arc::new(Node::new(Op::Plus, vec![parent.ground.clone(), own])),
        };
        // One that has it already would only grow.
        self.flooded(ground, wished_sea.or(parent.sea))
            .filter(|_| !primitive.is_in(&parent.ground))
            .map(|child| child.with_look(parent.look))
    }

    /// Fits each `stretch` again whose input is not one that the parent had.
    fn restretched(&mut self, tree: &Arc<Node>, parent: &[(Vec<usize>, Arc<Node>)]) -> Arc<Node> {
        if tree.op == Op::Lock || !tree.uses(Op::Stretch) {
            return tree.clone();
        }
        let inputs = tree.inputs.iter().map(|input| self.restretched(input, parent)).collect();
        let node = Node { inputs, ..Node::clone(tree) };
        match node.op == Op::Stretch
            && !parent.iter().any(|(_, old)| old.op == Op::Stretch && old.inputs == node.inputs)
        {
            true => self.fitted(Node { constants: vec![0.02, 0.98], ..node }),
            false => Arc::new(node),
        }
    }

    fn flooded(&mut self, ground: Arc<Node>, sea: Option<f32>) -> Option<Programme> {
        let root = match sea.filter(|&share| share > 0.01) {
            Some(share) => {
                self.fitted(Node { constants: vec![share], ..Node::new(Op::Sea, vec![ground]) })
            }
            None => ground,
        };
        Programme::from_root(root).ok()
    }

    /// A parent that was typed in may be past the set's bounds; its children may be as large, and a little more.
    fn within_bounds(&self, tree: &Node, parent: Option<&Node>) -> bool {
        let parent = parent.filter(|parent| {
            parent.size() > self.settings.max_operators
                || parent.cost() > self.settings.max_cost
                || parent.uses(Op::Lock)
        });
        let (size, cost) = parent.map_or((0, 0.0), |parent| {
            let kept = if parent.op == Op::Lock { 4 } else { 0 };
            (parent.size() + kept, parent.cost() * if kept > 0 { 1.5 } else { 1.05 })
        });
        tree.size() <= self.settings.max_operators.max(size)
            && tree.cost() <= self.settings.max_cost.max(cost)
    }

    fn crossed(&mut self, tree: &Arc<Node>, mate: &Arc<Node>) -> Option<Arc<Node>> {
        if self.settings.rules.contains_key("join") && self.random.random_bool(0.5) {
            let (part, other) = (self.site(tree, 0.0, |_| true)?, self.site(mate, 0.0, |_| true)?);
            return Some(tree.replaced(&part.0, self.grow("join", &[&part.1, &other.1])?));
        }
        let (path, _) = self.site(tree, 1.0, |_| true)?;
        Some(tree.replaced(&path, self.site(mate, 1.0, |_| true)?.1))
    }

    fn mutated(&mut self, tree: &Arc<Node>, boldness: f32) -> Option<Arc<Node>> {
        let mut tree = tree.clone();
        // A tree near its bounds must shed operators before it can gain any.
        let fullness = (tree.size() as f32 / self.settings.max_operators as f32)
            .max(tree.cost() / self.settings.max_cost);
        for _ in 0..1 + (2.0 * boldness + self.random.random::<f32>()) as usize {
            let settings = self.settings;
            let tilt = |mutation: Mutation| match mutation {
                Mutation::Nudge => 1.3 - boldness,
                Mutation::Replace | Mutation::Resalt => 0.5 + boldness,
                Mutation::Shrink => 0.5 + 2.5 * fullness * fullness,
                _ => 1.0,
            };
            let drawn = self.draw(
                settings
                    .mutations
                    .iter()
                    .map(|&(mutation, weight)| (mutation, weight * tilt(mutation))),
            )?;
            let mutation = if tree.op == Op::Lock { Mutation::Wrap } else { drawn };
            tree = self.mutate(&tree, mutation, boldness).unwrap_or(tree);
        }
        Some(tree)
    }

    fn mutate(&mut self, tree: &Arc<Node>, mutation: Mutation, boldness: f32) -> Option<Arc<Node>> {
        let suits = |node: &Node| match mutation {
            Mutation::Wrap => true,
            _ if node.op == Op::Lock => false,
            Mutation::Shrink => !node.inputs.is_empty(),
            Mutation::Swap => node.inputs.len() > 1,
            Mutation::Resalt => node.salt.is_some(),
            Mutation::Nudge => !node.constants.is_empty() && node.op != Op::Stretch,
            Mutation::Replace | Mutation::Change => true,
        };
        let (path, node) =
            self.site(tree, if mutation == Mutation::Wrap { 0.6 } else { 1.0 }, suits)?;
        let subtree = match mutation {
            Mutation::Replace => self.grow("branch", &[])?,
            Mutation::Wrap => self.grow("wrap", &[&node])?,
            Mutation::Shrink => {
                node.inputs[self.random.random_range(0..node.inputs.len().min(2))].clone()
            }
            Mutation::Resalt => Arc::new(Node { salt: Some(self.salt()), ..Node::clone(&node) }),
            Mutation::Swap => {
                let mut swapped = Node::clone(&node);
                swapped.inputs.swap(0, 1);
                Arc::new(swapped)
            }
            Mutation::Change => {
                let op = self
                    .operator(|op| op != node.op && op.spec().inputs.len() == node.inputs.len())?;
                let changed = self.node(op, node.inputs.clone());
                self.fitted(Node { salt: node.salt.filter(|_| op.spec().salted), ..changed })
            }
            Mutation::Nudge => {
                let elsewhere = self.nudged(tree, 0.25, 0.12 + 0.3 * boldness, boldness);
                let here = self.nudged_node(elsewhere.at(&path)?, 0.15 + 0.35 * boldness, boldness);
                return Some(elsewhere.replaced(&path, Arc::new(here)));
            }
        };
        Some(tree.replaced(&path, subtree))
    }

    /// The tree with a `share` of its unlocked nodes nudged.
    pub(super) fn nudged(
        &mut self,
        tree: &Arc<Node>,
        share: f64,
        step: f32,
        boldness: f32,
    ) -> Arc<Node> {
        if tree.op == Op::Lock {
            return tree.clone();
        }
        let node = if self.random.random_bool(share) && tree.op != Op::Stretch {
            self.nudged_node(tree, step, boldness)
        } else {
            Node::clone(tree)
        };
        Arc::new(Node {
            inputs: tree
                .inputs
                .iter()
                .map(|input| self.nudged(input, share, step, boldness))
                .collect(),
            ..node
        })
    }

    /// Moves each constant by about `step` of its usual range.
    fn nudged_node(&mut self, node: &Node, step: f32, boldness: f32) -> Node {
        let mut nudged = node.clone();
        for (constant, parameter) in nudged.constants.iter_mut().zip(node.op.spec().parameters) {
            // A new scale slides every hill to a new place, which only a bold child should do.
            if parameter.name == "scale"
                && node.inputs.is_empty()
                && !self.random.random_bool(f64::from(boldness.clamp(0.0, 1.0)))
            {
                continue;
            }
            // A large factor moves in proportion.
            if node.op == Op::Constant && constant.abs() > 2.0 {
                *constant =
                    rounded(*constant * (1.0 + 0.5 * step * self.deviate())).clamp(-1e9, 1e9);
                continue;
            }
            let [low, high] = parameter.usual;
            let moved = rounded(*constant + step * (high - low) * self.deviate());
            *constant = moved.clamp(low.min(*constant), high.max(*constant));
        }
        nudged
    }

    /// A node that `suits` and is not under a lock. Each level down is `depth_weight` times as likely.
    fn site(
        &mut self,
        tree: &Arc<Node>,
        depth_weight: f32,
        suits: impl Fn(&Node) -> bool,
    ) -> Option<(Vec<usize>, Arc<Node>)> {
        let is_free = |path: &[usize]| {
            (0..path.len())
                .all(|depth| tree.at(&path[..depth]).is_some_and(|above| above.op != Op::Lock))
        };
        let sites = tree.walk().into_iter().filter(|(path, node)| suits(node) && is_free(path));
        self.draw(sites.map(|site| {
            let weight = power(depth_weight.max(0.3), site.0.len() as u32);
            (site, weight)
        }))
    }
}

/// Whether every locked subtree of the parent is in the child, unchanged.
pub(super) fn keeps_locks(parent: &Arc<Node>, child: &Arc<Node>) -> bool {
    let locks = |tree: &Arc<Node>| {
        tree.walk()
            .into_iter()
            .map(|(_, node)| node)
            .filter(|node| node.op == Op::Lock)
            .collect::<Vec<_>>()
    };
    !parent.uses(Op::Lock) || locks(parent).iter().all(|lock| locks(child).contains(lock))
}
