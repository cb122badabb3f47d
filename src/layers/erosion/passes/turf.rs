//! The small marks on soil: terracettes, slips, the pits and mounds of fallen trees, and gullies in valley floors.

use crate::grid::noise::Grain;
use crate::grid::plane::{Bounds, Xy};
use crate::grid::sample::{lerp, smoothstep, split};
use crate::grid::slope::{rise, steepness};
use crate::layers::erosion::carve::carve;
use crate::layers::erosion::sites::NODE_CELLS;
use crate::layers::erosion::{Octave, Pass, Sites, Valley};

/// Steps along the contours, where soil creeps and animals walk. A few are wide enough to be trails.
///
/// Each height is moved by a rising function of that height, so the ground drains as it did.
pub(crate) struct TreadTerracettes {
    /// The height from one step to the next, and how far a step moves the ground.
    pub rise_m: f32,
    pub tread_m: f32,
}

impl Pass for TreadTerracettes {
    fn run(&self, Octave { surfaces, sites, bareness, world_key, .. }: &mut Octave) {
        let (key, lattice) = (world_key.named("terracettes"), &sites.lattice);
        let bedrock_m = &mut surfaces.bedrock_m;
        let trodden = Grain::new(key, 60.0, 3, 0.6).over(lattice);
        let strengths = sites.raster(|node| {
            let (rock, slope) = (sites.rocks[node], sites.slopes[node]);
            let suits = smoothstep(0.04, 0.14, slope) * smoothstep(0.55, 0.3, slope);
            suits
                * smoothstep(-0.5, 1.3, trodden.cells()[node])
                * (1.0 - bareness[node])
                * rock.weathered()
        });
        if strengths.range()[1] == 0.0 {
            return;
        }
        let tilts_m = Grain::new(key.with(1), 45.0, 3, 0.3).over(lattice).map(|tilt| 1.3 * tilt);
        let [strengths, tilts_m] =
            [strengths, tilts_m].map(|values| Sites::spread(&values, bedrock_m.size()));
        for ((height_m, &strength), tilt_m) in
            bedrock_m.cells_mut().iter_mut().zip(strengths.cells()).zip(tilts_m.cells())
        {
            let (step, within) = split(f64::from((*height_m + tilt_m) / self.rise_m));
            let width = key.with(step as u64).unit() as f32;
            let wave = 6.0 * within * (1.0 - within) * (2.0 * within - 1.0);
            *height_m += self.tread_m * strength * (0.3 + 1.2 * width.powi(6)) * wave;
        }
    }
}

/// Digs one kind of hollow, with a heap below it of the soil that came out.
pub(crate) struct DigScars {
    /// How many lie in a square kilometre of the slopes that suit them best.
    pub per_km2: f32,
    pub slopes: [f32; 2],
    pub radius_m: [f32; 2],
    /// Beside the radius.
    pub depth: f32,
    /// Down the slope, beside the width.
    pub length: f32,
}

impl Pass for DigScars {
    fn run(&self, Octave { surfaces, window, sites, bareness, key, .. }: &mut Octave) {
        let (width, first) = (sites.lattice.size()[0], sites.lattice.first());
        let (key, usual) = (key.named("scars"), self.per_km2 * 1e-6 * sites.spacing_m().powi(2));
        let raggedness = Grain::new(key, 1.6 * window.spacing(), 1, 0.5).over(window);
        let before_m = surfaces.bedrock_m.clone();
        for (node, rock) in sites.rocks.iter().enumerate() {
            let [column, row] = [node % width, node / width];
            let key = key.at(first[0] + column as i64, first[1] + row as i64);
            let chance = usual
                * rock.weathered()
                * (1.0 - bareness[node])
                * smoothstep(self.slopes[0], self.slopes[1], sites.slopes[node]);
            if key.unit() as f32 >= chance {
                continue;
            }
            let [size, depth, lean] = [1, 2, 3].map(|draw| key.with(draw).unit() as f32);
            let radius_m = lerp(self.radius_m[0], self.radius_m[1], size * size);
            let depth_m = self.depth * radius_m * lerp(0.25, 1.4, depth * depth);
            let uphill =
                rise(&before_m, window.spacing(), [column, row].map(|node| node * NODE_CELLS));
            let downhill = -Xy::from(uphill.map(f64::from)) / f64::from(steepness(uphill) + 1e-6);
            let middle = Xy::from(sites.place(node));
            let near = Bounds::around(middle, f64::from(1.75 * self.length * radius_m));
            for [column, row] in near.cells(window) {
                let offset =
                    (Xy::new(window.x(column), window.y(row)) - middle) / f64::from(radius_m);
                let along = offset.dot(downhill) as f32 / self.length;
                let across = offset.perp_dot(downhill) as f32 + (lean - 0.5) * along;
                let ragged = 1.0 + 0.16 * raggedness[[column, row]].clamp(-1.0, 2.5);
                let reach = |from: f32| ragged * ((along - from).powi(2) + across * across).sqrt();
                let change_m = depth_m
                    * (lerp(0.3, 1.0, lean) * smoothstep(1.1, 0.0, reach(0.6))
                        - smoothstep(1.0, 0.45, reach(-0.45)) * smoothstep(0.6, -0.9, along));
                surfaces.bedrock_m[[column, row]] += change_m;
                surfaces.sediment_m[[column, row]] += change_m;
            }
        }
    }
}

/// Cuts a wandering, broken gully down the floor of each dry valley. Finer octaves no longer get those valleys.
pub(crate) struct TrenchFloors {
    pub deepest_m: f32,
    pub widest_swing_m: f32,
}

impl Pass for TrenchFloors {
    fn run(&self, Octave { surfaces, window, sites, floored, world_key, .. }: &mut Octave) {
        if floored.is_empty() {
            return;
        }
        let (key, lattice) = (world_key.named("trenches"), sites.lattice);
        let [east, south, depths] = [(0, 16.0), (1, 16.0), (2, 26.0)]
            .map(|(part, cell_m)| Grain::new(key.with(part), cell_m, 3, 0.55).over(&lattice));
        let gully = |valley: Valley| {
            let swing_m = (0.3 * valley.half_width_m[1]).min(self.widest_swing_m);
            let depth_m = self.deepest_m
                * smoothstep(-0.7, 1.6, sites.interpolate(&depths, valley.points[1]));
            Valley {
                points: valley.points.map(|at| {
                    [
                        at[0] + f64::from(swing_m * sites.interpolate(&east, at)),
                        at[1] + f64::from(swing_m * sites.interpolate(&south, at)),
                    ]
                }),
                // A deeper one would hold puddles.
                groove_m: valley.strength * depth_m.min(5.0 * valley.fall().max(0.0)),
                strength: 0.0,
                ..valley
            }
        };
        let gullies: Vec<Valley> = floored.drain(..).map(gully).collect();
        carve(window, &gullies, &mut surfaces.sediment_m, &mut surfaces.flow);
    }
}
