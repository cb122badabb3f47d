//! What happens to hillsides between the streams: soil creep, scree, and the grain of the ground.

use crate::grid::flow::Flow;
use crate::grid::noise::Grain;
use crate::grid::sample::{lerp, power, smoothstep};
use crate::grid::sheet::{add_product, combine};
use crate::grid::{Key, Raster, Window};
use crate::layers::erosion::carve::{carve, fast_max};
use crate::layers::erosion::creep::creep;
use crate::layers::erosion::surfaces::{HIDDEN_M, keep_hidden, node_lattice, node_slopes};
use crate::layers::erosion::{Octave, Pass, Sites, Valley};

/// Finds where the slopes hold no soil. The passes that mark hillsides need it first.
pub(crate) struct StripSoil {
    /// The size of the patches in which marks gather.
    pub patch_nodes: f64,
}

impl Pass for StripSoil {
    fn run(&self, octave: &mut Octave) {
        let (sites, lattice) = (&octave.sites, &octave.sites.lattice);
        let bareness = sites.raster(|node| sites.rocks[node].bareness(sites.slopes[node]));
        let patches =
            Grain::new(octave.key.named("patches"), self.patch_nodes * lattice.spacing(), 2, 0.7);
        octave.patchiness =
            patches.over(lattice).map(|&noise| smoothstep(-1.5, 1.3, noise)).into_cells();
        octave.surfaces.bareness = octave.spread(&bareness);
        octave.bareness = bareness.into_cells();
    }
}

/// Rounds the crests and spurs that have soil.
pub(crate) struct Creep {
    pub steps: usize,
}

impl Pass for Creep {
    fn run(&self, Octave { surfaces, sites, bareness, .. }: &mut Octave) {
        creep(&mut surfaces.bedrock_m, &sites.rocks, bareness, self.steps);
    }
}

/// Keeps buried sediment under the bedrock that the passes before have lowered.
pub(crate) struct HideSediment;

impl Pass for HideSediment {
    fn run(&self, Octave { surfaces, before_m, .. }: &mut Octave) {
        keep_hidden(&mut surfaces.sediment_m, before_m, &surfaces.bedrock_m);
    }
}

/// Buries the foot of each bare, steep slope in what has fallen from it. The scree follows the
/// smoothed ground, so it fills the gullies first and the ribs between them last.
pub(crate) struct HeapScree {
    /// The angle of repose, as a rise over run.
    pub repose: f32,
    /// The share of the debris that rolls on past each node.
    pub rolling: f32,
}

impl Pass for HeapScree {
    fn run(&self, octave: &mut Octave) {
        let Some(flow) = &octave.gully_flow else { return };
        if let Some(scree_m) = self.surface_m(octave, flow) {
            combine(&mut octave.surfaces.sediment_m, &scree_m, fast_max);
        }
        // A stream carries off the scree that reaches it.
        let bare_sides = |valley: &Valley| Valley {
            half_width_m: [0.0; 3],
            side_slope: 0.6,
            radius_m: 7.0 * octave.cell_m,
            flow: 0.0,
            ..*valley
        };
        let wet: Vec<Valley> =
            octave.valleys.iter().filter(|valley| valley.is_wet).map(bare_sides).collect();
        carve(&octave.window, &wet, &mut octave.surfaces.sediment_m, &mut octave.surfaces.flow);
    }
}

impl HeapScree {
    /// `None` if no scree comes to rest.
    fn surface_m(&self, octave: &Octave, flow: &Flow) -> Option<Raster> {
        let (Octave { sites, bareness, smoothed_m, .. }, &Self { repose, rolling }) =
            (octave, self);
        let mut debris: Vec<f32> = (0..sites.count())
            .map(|node| bareness[node] * smoothstep(repose, 1.7 * repose, sites.slopes[node]))
            .collect();
        for (node, receiver) in flow.downstream() {
            debris[receiver] += rolling * debris[node];
        }
        let shares = sites.raster(|node| {
            let (rock, slope) = (sites.rocks[node], sites.slopes[node]);
            let rests = smoothstep(1.0, 1.05 * repose, slope) * smoothstep(0.15, 0.4, slope);
            rests * rock.weathered() * smoothstep(0.0, 1.0, 2.5 * rock.sediment * debris[node])
        });
        if shares.range()[1] == 0.0 {
            return None;
        }
        let spacing_m = sites.spacing_m();
        let shares = shares.blurred(0.6).map(|share| (1.5 * share).min(1.0));
        let depths_m = shares.map(|share| {
            spacing_m * (0.8 * (1.0 - share).powi(2) - 0.03 * share)
                + HIDDEN_M * (1.0 - share).powi(8)
        });
        let mut scree_m = octave.spread(&depths_m);
        combine(&mut scree_m, &smoothed_m.blurred(2.5), |depth_m, smoothed_m| smoothed_m - depth_m);
        Some(scree_m)
    }
}

/// Adds the unevenness of one octave: slight on soil and sediment, and strong on hard rock.
pub(crate) struct Roughen {
    /// In cells for each unit of slope: on soil, and on rock.
    pub on_soil: f32,
    pub on_rock: f32,
    /// What multiplies that of soil on gentle ground, and on steep.
    pub steepening: [f32; 2],
    /// The size of the noise.
    pub grain_cells: f32,
    /// Whether it is drawn out along the strike of the ground.
    pub is_streaked: bool,
    /// How far a mound or a scar stands out from the rest, here and there.
    pub tails: f32,
}

impl Pass for Roughen {
    fn run(&self, octave: &mut Octave) {
        /// An ecotope's `variation_m` is the height of the bumps in the octave of this cell size.
        const VARIATION_CELL_M: f32 = 4.0;
        let Octave { surfaces, window, sites, bareness, patchiness, .. } = octave;
        let (key, cell_m) = (octave.key, octave.cell_m);
        let octaves = (VARIATION_CELL_M / cell_m).max(1.0) as u32;
        let heights_m = sites.raster(|node| {
            let rock = sites.rocks[node];
            let [gentle, steep] = self.steepening;
            let on_soil =
                self.on_soil * lerp(gentle, steep, smoothstep(0.2, 0.65, sites.slopes[node]));
            let grain = lerp(on_soil, self.on_rock, bareness[node] * rock.hardness);
            let natural_m = cell_m
                * grain
                * (lerp(0.1, 0.25, smoothstep(0.05, 0.25, sites.rocks[node].ruggedness))
                    + sites.slopes[node].min(1.2))
                * (0.6 + 0.9 * patchiness[node].powi(3));
            natural_m * rock.weathered()
        });
        let mut grain =
            Grain::new(key.named("grain"), f64::from(self.grain_cells * cell_m), 1, 0.5)
                .over(window);
        if self.is_streaked {
            streak(&mut grain, window, key);
        }
        if cell_m <= VARIATION_CELL_M {
            let decay = |roughness: f32| power(lerp(0.3, 0.6, roughness), octaves.ilog2());
            let bumps_m = sites.raster(|node| {
                0.2 * sites.rocks[node].variation_m * decay(sites.rocks[node].roughness)
            });
            add_product(&mut surfaces.bedrock_m, &grain, &Sites::spread(&bumps_m, window.size()));
        }
        grain
            .cells_mut()
            .iter_mut()
            .for_each(|grain| *grain += self.tails * (*grain - grain.clamp(-2.3, 2.1)));
        add_product(&mut surfaces.bedrock_m, &grain, &Sites::spread(&heights_m, window.size()));
        let slopes = node_slopes(&surfaces.sediment_m, window);
        let heights_m = sites.raster(|node| {
            let slope = slopes.cells()[node].min(sites.slopes[node]).min(0.7);
            cell_m.sqrt().min(1.4)
                * (lerp(0.012, 0.03, smoothstep(0.05, 0.3, sites.slopes[node]))
                    + 0.11 * slope * lerp(0.4, 1.0, bareness[node]))
        });
        add_product(&mut surfaces.sediment_m, &grain, &Sites::spread(&heights_m, window.size()));
    }
}

/// Scours and heaps the ground where water runs, so that no crease is ruled.
pub(crate) struct Scour {
    pub height_cells: f32,
}

impl Pass for Scour {
    fn run(&self, Octave { surfaces, window, sites, bareness, key, .. }: &mut Octave) {
        let mut grain = Grain::new(key.named("scour"), 2.2 * window.spacing(), 2, 0.6).over(window);
        let height_m = self.height_cells * window.spacing() as f32;
        combine(&mut grain, &surfaces.flow, |grain, flow| {
            height_m * (grain + 1.5 * (grain + 1.2).min(0.0)) * smoothstep(0.1, 0.5, flow)
        });
        let on_soil = |node: usize| sites.rocks[node].weathered() * (1.0 - bareness[node]);
        let shares = sites.raster(|node| on_soil(node) * smoothstep(0.02, 0.3, sites.slopes[node]));
        let weathered = Sites::spread(&shares, window.size());
        add_product(&mut surfaces.bedrock_m, &grain, &weathered);
        add_product(&mut surfaces.sediment_m, &grain, &weathered);
    }
}

/// Draws noise out along the strike of the ground, which turns from place to place.
fn streak(grain: &mut Raster, window: &Window, key: Key) {
    /// Half of a line that lies midway between an axis and a diagonal.
    const LINE: [[isize; 2]; 4] = [[1, 0], [2, 1], [3, 1], [4, 2]];
    const REACH: usize = 4;
    let turning = Grain::new(key.named("strike"), 260.0, 1, 0.5).over(&node_lattice(window));
    let turning = Sites::spread(&turning.map(|&turn| smoothstep(-0.4, 0.4, turn)), grain.size());
    let (padded, width) = (grain.with_margin(REACH), grain.width());
    let mut sums = [vec![0.0; width], vec![0.0; width]];
    for row in 0..grain.height() {
        for (sum, is_turned) in sums.iter_mut().zip([false, true]) {
            sum.copy_from_slice(grain.row(row));
            for (side, [along, across]) in
                [-1, 1].into_iter().flat_map(|side| LINE.map(|step| (side, step)))
            {
                let [east, south] = if is_turned { [across, along] } else { [along, -across] };
                let line = padded.row((row + REACH).wrapping_add_signed(side * south));
                let line = &line[REACH.wrapping_add_signed(side * east)..];
                sum.iter_mut().zip(line).for_each(|(sum, value)| *sum += value);
            }
        }
        let lines = sums[0].iter().zip(&sums[1]).zip(turning.row(row));
        for (grain, ((&first, &second), &turn)) in grain.row_mut(row).iter_mut().zip(lines) {
            *grain = 0.85 * *grain + 0.07 * lerp(first, second, turn);
        }
    }
}
