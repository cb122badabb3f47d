//! Lowering the nodes of one octave by the stream-power law.
//!
//! A stream cuts toward a graded profile, whose slope falls with the root of the area drained, in
//! one implicit pass from the outlets up (Braun and Willett, 2013). Every effect of the area stops
//! growing at a modest catchment, so that turning a stream aside changes no land far downstream.

use super::carve::{fast_max, fast_min};
use super::sites::Sites;
use crate::grid::flow::{Flow, Sink};
use crate::grid::sample::lerp;
use crate::grid::{Key, Raster, Window, vectorised};

/// Valleys are graded to this depth under the sea, as if it had risen into their mouths since.
const DROWNED_M: f32 = 1.5;
/// The catchment, in nodes, past which a stream's least slope falls no further.
const TRUNK_NODES: f32 = 150.0;
/// The steepest that a stream falls away below ground that is held up, such as a lake's outlet.
const SPILLWAY_SLOPE: f32 = 0.04;
/// How much of a node that drains only itself is hillside, which no stream cuts.
const HILLSLOPE_SHARE: f32 = 0.75;

/// How one octave cuts. Areas are counted in nodes.
pub(super) struct Incision {
    /// For each node: how deep a full stream cuts.
    pub depths_m: Vec<f32>,
    /// For each node: the graded slope of a stream that drains one node.
    pub grades: Vec<f32>,
    /// For each node: how nearly a stream reaches its graded profile, from 0 to 1.
    pub powers: Vec<f32>,
    pub full_area: f32,
    /// For each node: the least slope of a stream that drains one node.
    pub min_slopes: Vec<f32>,
    /// Routing again after each cut lets streams capture their neighbours, and so branch.
    pub rounds: usize,
}

/// The nodes after incision.
#[derive(Default)]
pub(crate) struct Profile {
    pub flow: Flow,
    pub areas: Vec<f32>,
    /// They fall all the way along every path.
    pub heights_m: Vec<f32>,
}

impl Incision {
    /// `lasts` is given each hollow, with the height of its bottom.
    pub fn run(&self, sites: &Sites, lasts: impl Fn(Sink, f32) -> bool) -> Profile {
        let round = |heights_m: &[f32]| {
            let lasts = |sink: Sink| lasts(sink, heights_m[sink.bottom]);
            let flow = Flow::route(&sites.nodes, heights_m, &sites.outlets, lasts);
            let mut areas = vec![1.0; sites.count()];
            flow.accumulate(&mut areas);
            Profile { heights_m: self.cut(sites, &flow, &areas), flow, areas }
        };
        (1..self.rounds).fold(round(&sites.ground_m), |last, _| round(&last.heights_m))
    }

    pub fn cut(&self, sites: &Sites, flow: &Flow, areas: &[f32]) -> Vec<f32> {
        let count = sites.count();
        // How far each node falls to its receiver, for a unit of slope in a stream that drains one node.
        let mut falls_m = vec![0.0; count];
        let (mut heights_m, mut held_m) = (sites.ground_m.clone(), sites.held_m.clone());
        vectorised(
            #[inline(always)]
            || {
                let fullest = 1.0 / (self.full_area.sqrt().sqrt() - 1.0);
                let (areas, depths_m, outlets) =
                    (&areas[..count], &self.depths_m[..count], &sites.outlets[..count]);
                let (falls_m, heights_m) = (&mut falls_m[..count], &mut heights_m[..count]);
                for (node, &receiver) in flow.receivers[..count].iter().enumerate() {
                    falls_m[node] = sites.nodes.squared_distance(node, receiver as usize);
                }
                for node in 0..count {
                    let share =
                        (fast_min(areas[node], self.full_area).sqrt().sqrt() - 1.0) * fullest;
                    heights_m[node] -= depths_m[node] * share * f32::from(!outlets[node]);
                    falls_m[node] = (falls_m[node] / fast_min(areas[node], TRUNK_NODES)).sqrt();
                }
            },
        );
        // Whatever stands in a stream's way is breached.
        // Only a real hollow drains that way: a deep cut upstream would otherwise trench a whole plain.
        let mut breached_m = sites.ground_m.clone();
        for (node, receiver) in flow.downstream().filter(|&(_, receiver)| !sites.outlets[receiver])
        {
            let sill_m =
                fast_max(breached_m[node], held_m[node]) - self.min_slopes[node] * falls_m[node];
            breached_m[receiver] = fast_min(breached_m[receiver], sill_m);
            if held_m[node] > f32::NEG_INFINITY {
                let spillway_m =
                    held_m[node] - SPILLWAY_SLOPE * sites.nodes.distance(node, receiver);
                held_m[receiver] =
                    fast_max(held_m[receiver], fast_min(spillway_m, sites.ground_m[receiver]));
            }
        }
        for ((height_m, &breached_m), &held_m) in heights_m.iter_mut().zip(&breached_m).zip(&held_m)
        {
            *height_m = fast_max(fast_min(*height_m, breached_m), held_m);
        }
        for (node, receiver) in flow.upstream() {
            let (height_m, below_m) = (heights_m[node], fast_max(heights_m[receiver], -DROWNED_M));
            let min_m = self.min_slopes[node] * falls_m[node];
            let graded_m = below_m + min_m + self.grades[node] * falls_m[node];
            let pull = self.powers[node] * (1.0 - HILLSLOPE_SHARE / areas[node]);
            let cut_m = lerp(height_m, fast_min(height_m, graded_m), pull);
            heights_m[node] = fast_max(fast_max(cut_m, below_m + 0.5 * min_m), held_m[node]);
        }
        heights_m
    }
}

/// Prepares a grid of heights, and returns one step of routing and erosion on it for the benchmark to time.
pub(crate) fn benchmark_step(heights_m: &Raster, cell_m: f64) -> impl Fn() -> Vec<f32> + use<> {
    let lattice = Window::new([0.0; 2], cell_m, heights_m.size());
    let rocks = Raster::filled(lattice.size(), Default::default());
    let mut sites = Sites::scattered(&lattice, rocks, Key::new(0));
    sites.ground_m = heights_m.cells().to_vec();
    let all = |value: f32| vec![value; sites.count()];
    let (depths_m, grades, powers) = (all(10.0), all(0.3), all(0.9));
    let incision =
        Incision { depths_m, grades, powers, full_area: 60.0, min_slopes: all(0.05), rounds: 1 };
    move || incision.run(&sites, |_, _| false).heights_m
}
