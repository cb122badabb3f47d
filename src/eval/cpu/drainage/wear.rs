//! Wearing one patch of one level.
//!
//! The input is lowered toward its rivers by one long implicit step of the stream-power law (Braun and Willett 2013).
//! Rivers that the level above found keep their heights, which keeps the work local, as in the multigrid method of
//! Tzathas and others (2024).

use super::floor::Network;
use super::inherit::Inherited;
use crate::eval::kernel::dissection::{Dissection, FLOOR_LEVEL, Valleys};
use crate::eval::kernel::math::{exp, max, min, pick};
use crate::grid::flow::{Flow, Nodes};
use crate::grid::sample::{lerp, smoothstep};
use crate::grid::{Raster, Window, vectorised};

/// A stream that drains this many cells is a river, on level 0 and on the others.
const RIVER_CELLS: [f32; 2] = [20.0, 55.0];
/// Nodes stand up to this many cells off the grid, or streams would run in its eight directions.
const JITTER_CELLS: f32 = 0.4;
/// No stream falls less than this over a cell of level 0.
const MIN_FALL: f32 = 0.003;
/// Erosion works no further than this many cells of level 0 up a river, so that a patch's edge does not count.
const LONGEST_REACH: f32 = 8.0;
/// How deep a floodplain's channel is before the silt fills most of it.
const CHANNEL_DEPTH: f32 = 0.05;

#[derive(Debug)]
pub(in crate::eval::cpu) struct Patch {
    pub ground: Raster,
    /// The ground with its crests rounded.
    pub shown: Raster,
    /// 1 on rivers, and 0 elsewhere.
    pub rivers: Raster,
    /// 1 on the level floors of sluggish rivers.
    pub flats: Raster,
    /// Empty on the fine levels.
    pub floor: Raster,
}

/// One patch while it is worn. Lengths are in its own cells.
struct Wear<'a> {
    /// Its cells along one of level 0.
    cells: f32,
    /// The length of a hillside, down which water does not yet gather.
    hillside: f32,
    nodes: Nodes,
    input: &'a [f32],
    /// On level 0, the input as the main rivers would leave it.
    above: Inherited,
    /// How far erosion has worked up a hillside at each node. Up a stream it has gone further.
    reaches: Vec<f32>,
    ground: Vec<f32>,
    areas: Vec<f32>,
    rivers: Vec<f32>,
}

/// `grain` is fine noise that starts the gullies, and `rock` broad noise that is high where the land wears quickly.
pub(super) fn solve(
    dissection: &Dissection,
    level: i32,
    lattice: &Window,
    input: &Raster,
    [grain, rock]: [Raster; 2],
    above: Option<Inherited>,
) -> Patch {
    let Dissection { depth, age, texture, valleys, .. } = *dissection;
    let (size, count, cells) = (input.size(), input.cells().len(), (1 << level) as f32);
    let (input, grain, mut reaches) = (input.cells(), grain.cells(), rock.into_cells());
    let reach = cells * lerp(0.06, 1.2, age * age.sqrt());
    vectorised(
        #[inline(always)]
        || reaches.iter_mut().for_each(|rock| *rock = reach * exp(0.3 * *rock)),
    );
    let above = above.unwrap_or_else(|| {
        let cut =
            |node: usize| input[node] - depth * max(input[node] + 0.05, 0.05) + 0.01 * grain[node];
        Inherited {
            ground: (0..count).map(cut).collect(),
            rivers: vec![0.0; count],
            flats: vec![0.0; count],
        }
    });
    let grained = |node: usize| {
        let fall = max(input[node] - above.ground[node], 0.0) / (1.0 + reaches[node]);
        above.ground[node] + 0.06 * grain[node] * fall * (1.0 - above.rivers[node])
    };
    let mut wear = Wear {
        cells,
        hillside: cells * lerp(0.7, 0.08, texture),
        nodes: scattered(dissection, level, lattice),
        input,
        ground: (0..count).map(grained).collect(),
        above,
        reaches,
        areas: vec![0.0; count],
        rivers: vec![0.0; count],
    };
    let mut flow = wear.step();
    // The coarse levels lay out the valleys, and are routed again on their own result.
    if level < 2 {
        flow = wear.step();
    }

    let Wear { ground, areas, rivers, above: Inherited { mut flats, .. }, .. } = wear;
    if level == dissection.flats_level() {
        let sluggish = dissection.sluggish_fall() / cells;
        for (node, receiver) in flow.downstream() {
            flats[node] = pick(ground[node] - ground[receiver] < sluggish, rivers[node], 0.0);
        }
    }
    let ground = Raster::from_cells(size, ground);
    let network = Network { flow: &flow, areas: &areas, rivers: &rivers, cells };
    let floor =
        if level <= FLOOR_LEVEL { network.floor(&ground, valleys) } else { Raster::default() };
    let mut shown = rounded(&ground, cells * (0.012 + 0.05 * (1.0 - texture) * (1.0 - texture)));
    network.clear_gorges(&ground, &mut shown);
    if valleys == Valleys::Silt {
        for ((shown, river), &flat) in shown.cells_mut().iter_mut().zip(&rivers).zip(&flats) {
            *shown -= pick(flat > 0.3, CHANNEL_DEPTH * river, 0.0);
        }
    }
    let [rivers, flats] = [rivers, flats].map(|field| Raster::from_cells(size, field));
    Patch { ground, shown, rivers, flats, floor }
}

impl Wear<'_> {
    fn is_coarsest(&self) -> bool {
        self.cells == 1.0
    }

    fn step(&mut self) -> Flow {
        let flow =
            Flow::route(&self.nodes, &self.ground, &vec![false; self.ground.len()], |_| false);
        self.cut_rivers(&flow);
        self.grade(&flow);
        flow
    }

    /// Finds the rivers, and sets the ground to beds that never rise, so that every hollow is breached.
    fn cut_rivers(&mut self, flow: &Flow) {
        let is_coarsest = self.is_coarsest();
        let river_cells =
            max(RIVER_CELLS[usize::from(!is_coarsest)], self.hillside * self.hillside);
        let Self { areas, rivers, ground, above, .. } = self;
        ground.clone_from(&above.ground);
        areas.fill(1.0);
        rivers.fill(0.0);
        for (node, receiver) in flow.downstream() {
            let is_river = areas[node] > river_cells * pick(above.rivers[node] > 0.5, 0.18, 1.0);
            rivers[node] = max(rivers[node], f32::from(is_river));
            rivers[receiver] = max(rivers[receiver], rivers[node]);
            areas[receiver] += areas[node];
            ground[receiver] = min(ground[receiver], ground[node]);
        }
        if is_coarsest {
            for ((ground, &input), &area) in ground.iter_mut().zip(self.input).zip(&*areas) {
                *ground = lerp(input, *ground, smoothstep(0.25 * river_cells, river_cells, area));
            }
        }
    }

    /// Raises the land from the rivers up.
    fn grade(&mut self, flow: &Flow) {
        let is_coarsest = self.is_coarsest();
        let Self { cells, hillside, ref above, ref mut ground, .. } = *self;
        let (per_area, longest) = (1.0 / (hillside * hillside), LONGEST_REACH * cells);
        let min_fall = MIN_FALL * pick(is_coarsest, 1.0, 0.2) / cells;
        // Each node is drawn back toward the level above, so that what a patch's edge does dies out within its halo.
        let relaxation = pick(is_coarsest, 0.0, 0.08 + 0.15 * smoothstep(3.0, 20.0, hillside));
        // A node's height is its `own` part and a `share` of its receiver's, which can be known in any order.
        let mut terms = vec![[0.0; 2]; ground.len()];
        let count = terms.len();
        let [reaches, areas, rivers, input, old, flats, beds] = [
            &self.reaches[..],
            &self.areas,
            &self.rivers,
            self.input,
            &above.ground,
            &above.flats,
            ground,
        ]
        .map(|field| &field[..count]);
        let distances: Vec<f32> = (0..count)
            .map(|node| self.nodes.distance(node, flow.receivers[node] as usize))
            .collect();
        vectorised(
            #[inline(always)]
            || {
                for (node, (terms, distance)) in (0..count).zip(terms.iter_mut().zip(&distances)) {
                    let reach = min(reaches[node] * (1.0 + areas[node] * per_area).sqrt(), longest);
                    let worn = reach / (reach + distance);
                    let unworn = pick(is_coarsest, beds[node], max(input[node], old[node]));
                    let free = 1.0 - max(relaxation, min(2.5 * flats[node], 1.0));
                    let own = free * (1.0 - worn) * unworn + (1.0 - free) * old[node];
                    let is_fixed = (rivers[node] > 0.0) & !is_coarsest;
                    *terms = [pick(is_fixed, beds[node], own), pick(is_fixed, 0.0, free * worn)];
                }
            },
        );
        for (node, receiver) in flow.upstream() {
            let ([own, share], below) = (terms[node], ground[receiver]);
            ground[node] = max(own + share * below, below + min_fall);
        }
    }
}

/// Soil creep, which rounds the crests and partly fills the gullies.
fn rounded(ground: &Raster, sigma_cells: f32) -> Raster {
    let mut soft = ground.blurred(sigma_cells);
    for (soft, &height) in soft.cells_mut().iter_mut().zip(ground.cells()) {
        *soft = min(*soft, lerp(height, *soft, 0.7));
    }
    soft
}

fn scattered(dissection: &Dissection, level: i32, lattice: &Window) -> Nodes {
    let ([width, height], first) = (lattice.size(), lattice.first());
    let key = dissection.key.named("nodes").with(level as u64);
    let (mut east, mut south) = (vec![0.0; width * height], vec![0.0; width * height]);
    for (row, (east, south)) in
        east.chunks_exact_mut(width).zip(south.chunks_exact_mut(width)).enumerate()
    {
        let key = key.with((first[1] + row as i64) as u64);
        for (column, (east, south)) in east.iter_mut().zip(south).enumerate() {
            let bits = key.with((first[0] + column as i64) as u64).bits();
            let jittered = |index: usize, bits: u64| {
                index as i32 as f32 + JITTER_CELLS / 32768.0 * f32::from(bits as i16)
            };
            (*east, *south) = (jittered(column, bits), jittered(row, bits >> 32));
        }
    }
    Nodes { size: [width, height], places: [east, south], handicaps_m: Vec::new() }
}
