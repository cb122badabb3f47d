//! Growing trees from a set's rules.

use std::sync::Arc;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::phenotype::stats::quantile;
use super::set::Settings;
use crate::eval::{Land, home_frame};
use crate::grid::Key;
use crate::programme::{Node, Op, Programme};
use crate::support::suggest;
use crate::{Error, Result};

/// Salts stay short, so that programmes stay readable.
const SALTS: std::ops::Range<u32> = 1..10_000;
/// The most rules that one tree may call, which ends rules that call each other for ever.
const MAX_CALLS: usize = 200;
const TWIG_DEPTH: usize = 3;
/// Constants that stand for `$it` and `$other` while a rule's text is parsed.
const HOLES: [f32; 2] = [-777_001.0, -777_002.0];

pub(super) struct Grower<'a> {
    pub settings: &'a Settings,
    pub random: ChaCha8Rng,
}

impl<'a> Grower<'a> {
    pub(super) fn new(settings: &'a Settings, key: Key) -> Self {
        Self { settings, random: key.stream() }
    }

    /// A tree by the named rule, with `given` subtrees as its `$it` and `$other`.
    pub(super) fn grow(&mut self, rule: &str, given: &[&Arc<Node>]) -> Option<Arc<Node>> {
        let sketch = self.sketch(&format!("${rule}")).ok()?;
        Some(self.finish(sketch.root(), given))
    }

    /// A rule's text made into a tree whose salts, levels and holes are still to be filled.
    pub(super) fn sketch(&mut self, template: &str) -> Result<Programme> {
        let mut text = String::new();
        self.expand(template, &mut text, &mut 0)?;
        text.parse()
    }

    fn expand(&mut self, template: &str, text: &mut String, calls: &mut usize) -> Result<()> {
        let is_mark = |c: char| matches!(c, '(' | ')' | ',');
        for piece in template.split_inclusive(is_mark) {
            let word = piece.trim_end_matches(is_mark);
            let range = word.split_once("..").and_then(|(low, high)| {
                Some([low.trim().parse::<f32>().ok()?, high.trim().parse().ok()?])
            });
            match (word.trim().strip_prefix('$'), range) {
                (Some(rule), _) => self.call(&rule.to_lowercase(), text, calls)?,
                (None, Some(range)) => *text += &self.between(range).to_string(),
                (None, None) => *text += word,
            }
            *text += &piece[word.len()..];
        }
        Ok(())
    }

    fn call(&mut self, rule: &str, text: &mut String, calls: &mut usize) -> Result<()> {
        *calls += 1;
        if *calls > MAX_CALLS {
            return Err(Error::invalid(format!(
                "rules call each other more than {MAX_CALLS} times. Give each a way to end"
            )));
        }
        let settings = self.settings;
        match rule {
            "it" => *text += &HOLES[0].to_string(),
            "other" => *text += &HOLES[1].to_string(),
            "twig" => *text += &self.random_tree(TWIG_DEPTH).to_string(),
            "tree" => *text += &self.random_tree(settings.initial_depth).to_string(),
            _ => {
                let unknown = || {
                    Error::invalid(format!(
                        "there is no rule `{rule}`.{}",
                        suggest::did_you_mean(rule, settings.rules.keys().map(String::as_str))
                    ))
                };
                let choices = settings.rules.get(rule).ok_or_else(unknown)?;
                let choice = self
                    .draw(choices.iter().map(|(choice, weight)| (choice, *weight)))
                    .ok_or_else(unknown)?;
                self.expand(choice, text, calls)?;
            }
        }
        Ok(())
    }

    /// Ramped half-and-half: any depth up to the limit, with branches all full or free to end early.
    fn random_tree(&mut self, deepest: usize) -> Arc<Node> {
        let depth = self.random.random_range(deepest.min(2)..=deepest);
        let early_end = if self.random.random_bool(0.5) { 0.0 } else { 0.3 };
        self.branch(depth, early_end, &mut [self.settings.max_operators, 6])
    }

    /// `allowance` is the operators, and of those the neighbourhood ones, that may still be used.
    fn branch(&mut self, depth: usize, early_end: f64, allowance: &mut [usize; 2]) -> Arc<Node> {
        let fits = |op: Op| {
            !op.spec().inputs.is_empty()
                && op.spec().inputs.len() < allowance[0]
                && (allowance[1] > 0 || !op.spec().neighbourhood)
        };
        let operator = if depth > 1 { self.operator(fits) } else { None };
        let op = operator
            .or_else(|| self.operator(|op| op.spec().inputs.is_empty()))
            .expect("every set has a terminal");
        allowance[0] -= op.spec().inputs.len();
        allowance[1] -= usize::from(op.spec().neighbourhood);
        let input = |_| {
            let depth = if self.random.random_bool(early_end) { 1 } else { depth - 1 };
            self.branch(depth, early_end, allowance)
        };
        let inputs = op.spec().inputs.iter().map(input).collect();
        Arc::new(self.node(op, inputs))
    }

    /// One of the set's operators that `suits`.
    pub(super) fn operator(&mut self, suits: impl Fn(Op) -> bool) -> Option<Op> {
        let settings = self.settings;
        self.draw(settings.operators.iter().copied().filter(|(op, _)| suits(*op)))
    }

    /// A node with constants from their usual ranges and no salt.
    pub(super) fn node(&mut self, op: Op, inputs: Vec<Arc<Node>>) -> Node {
        let constants =
            op.spec().parameters.iter().map(|parameter| self.between(parameter.usual)).collect();
        Node { op, inputs, constants, salt: None }
    }

    fn finish(&mut self, sketch: &Arc<Node>, given: &[&Arc<Node>]) -> Arc<Node> {
        let hole =
            HOLES.iter().position(|hole| sketch.op == Op::Constant && sketch.constants[0] == *hole);
        if let Some(hole) = hole {
            return given
                .get(hole)
                .map_or_else(|| Arc::new(Node::constant(0.5)), |subtree| Arc::clone(subtree));
        }
        let inputs = sketch.inputs.iter().map(|input| self.finish(input, given)).collect();
        self.fitted(Node { inputs, ..Node::clone(sketch) })
    }

    /// Salts a new node, and reads its `level`, or its `low` and `high`, as shares of its input that should lie below them.
    pub(super) fn fitted(&mut self, mut node: Node) -> Arc<Node> {
        if node.op.spec().salted && node.salt.is_none() {
            node.salt = Some(self.salt());
        }
        if let Some(index) =
            node.op.spec().parameters.iter().position(|parameter| parameter.name == "level")
        {
            let values = rough_values(&node.inputs[node.inputs.len() - 1]);
            let level = quantile(&values, node.constants[index].clamp(0.0, 1.0));
            let [low, high] = node.op.spec().parameters[index].limit;
            node.constants[index] = rounded(level).clamp(low, high);
        }
        if node.op == Op::Stretch {
            let values = rough_values(&node.inputs[0]);
            let bounds = [0, 1]
                .map(|end| quantile(&values, node.constants[end].clamp(0.0, 1.0)).clamp(-1e9, 1e9));
            // As many decimals as its range needs.
            let unit = libm::exp10(
                2.0 - libm::log10(f64::from(bounds[1] - bounds[0]).abs().max(1e-9)).floor(),
            );
            node.constants =
                bounds.map(|bound| ((f64::from(bound) * unit).round() / unit) as f32).to_vec();
        }
        Arc::new(node)
    }

    pub(super) fn salt(&mut self) -> u32 {
        self.random.random_range(SALTS)
    }

    pub(super) fn between(&mut self, [low, high]: [f32; 2]) -> f32 {
        rounded(low + (high - low) * self.random.random::<f32>())
    }

    /// About normal, with deviation 1.
    pub(super) fn deviate(&mut self) -> f32 {
        2.0 * ((0..3).map(|_| self.random.random::<f32>()).sum::<f32>() - 1.5)
    }

    /// One choice, as likely as its weight.
    pub(super) fn draw<T>(&mut self, choices: impl Iterator<Item = (T, f32)>) -> Option<T> {
        draw(&mut self.random, choices)
    }
}

pub(super) fn draw<T>(
    random: &mut ChaCha8Rng,
    choices: impl Iterator<Item = (T, f32)>,
) -> Option<T> {
    let mut total = 0.0;
    let mut drawn = None;
    for (choice, weight) in choices.filter(|(_, weight)| *weight > 0.0) {
        total += weight;
        if random.random::<f32>() * total < weight {
            drawn = Some(choice);
        }
    }
    drawn
}

/// Some of a subtree's values in the home frame.
pub(super) fn rough_values(subtree: &Arc<Node>) -> Vec<f32> {
    Programme::from_root(subtree.clone()).map_or(vec![0.5], |programme| {
        Land::new(&programme, 0).raw_here(&home_frame(16)).into_cells()
    })
}

/// Three decimals are finer than anyone can see, and keep the text short.
pub(super) fn rounded(value: f32) -> f32 {
    (value * 1000.0).round() / 1000.0
}
