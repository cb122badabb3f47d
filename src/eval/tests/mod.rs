mod agreement;
mod meaning;
mod rivers;
mod windows;

use std::sync::Arc;

use super::Land;
use crate::programme::{Node, Op, Programme};

const TP1: &str = "myLog(myLog(myMod(myLog(fftGen(s,3.75)),myLog(myLog(fftGen(s,4.25))))))";
const TP3: &str = "times(sin(fftGen(s,3.00)),smooth(times(sin(cos(sin(cos(times(fftGen(s,1.75),fftGen(s,0.75)))))),fftGen(s,0.50))))";
const TP4: &str = "plus(fftGen(s,3.00),smooth(myMod(gauss(s,0.75),cos(fftGen(s,1.00)))))";

fn land(text: &str) -> Land {
    Land::new(&text.parse().unwrap(), 0)
}

/// Each operator of the table, over smooth hills.
fn every_operator() -> Vec<Programme> {
    let hills =
        |salt: usize| format!("hills(2,0.3,{salt})").parse::<Programme>().unwrap().root().clone();
    let alone = |op: &Op| Node::new(*op, (0..op.spec().inputs.len()).map(hills).collect());
    Op::ALL.iter().map(|op| Programme::from_root(Arc::new(alone(op))).unwrap()).collect()
}

fn largest_difference(a: &[f32], b: &[f32]) -> f32 {
    assert_eq!(a.len(), b.len());
    assert!(a.iter().chain(b).all(|value| value.is_finite()));
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max)
}
