//! The small marks on soil: terracettes, slips, the pits and mounds of fallen trees, and gullies in valley floors.

use super::carve::carve;
use super::patch::{Surfaces, node_lattice};
use super::sites::{NODE_CELLS, Sites};
use super::valley::Valley;
use crate::grid::noise::Grain;
use crate::grid::plane::{Bounds, Point, Xy};
use crate::grid::sample::{lerp, smoothstep, split};
use crate::grid::slope::{rise, steepness};
use crate::grid::{Key, Raster, Window};

/// Steps along the contours, where soil creeps and animals walk. A few are wide enough to be trails.
///
/// Each height is moved by a rising function of that height, so the ground drains as it did.
pub(super) fn tread_terracettes(bedrock_m: &mut Raster, sites: &Sites, bareness: &[f32], key: Key) {
    /// The height from one step to the next.
    const RISE_M: f32 = 1.25;
    const TREAD_M: f32 = 0.035;
    let (key, lattice) = (key.named("terracettes"), &sites.lattice);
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
        let (step, within) = split(f64::from((*height_m + tilt_m) / RISE_M));
        let width = key.with(step as u64).unit() as f32;
        let wave = 6.0 * within * (1.0 - within) * (2.0 * within - 1.0);
        *height_m += TREAD_M * strength * (0.3 + 1.2 * width.powi(6)) * wave;
    }
}

/// One kind of hollow with a heap below it, of the soil that came out.
pub(super) struct Scars {
    /// How many lie in a square kilometre of the slopes that suit them best.
    per_km2: f32,
    slopes: [f32; 2],
    radius_m: [f32; 2],
    /// Beside the radius.
    depth: f32,
    /// Down the slope, beside the width.
    length: f32,
}

impl Scars {
    /// The kind that an octave with cells of this size draws.
    pub fn at(cell_m: f32) -> Option<Self> {
        let slips = Self {
            per_km2: 14.0,
            slopes: [0.25, 0.55],
            radius_m: [4.0, 11.0],
            depth: 0.09,
            length: 1.4,
        };
        let throws = Self {
            per_km2: 35.0,
            slopes: [0.03, 0.3],
            radius_m: [1.5, 3.4],
            depth: 0.16,
            length: 1.0,
        };
        [(2.0, slips), (1.0, throws)].into_iter().find(|kind| kind.0 == cell_m).map(|kind| kind.1)
    }

    pub fn dig(
        &self,
        surfaces: &mut Surfaces,
        window: &Window,
        sites: &Sites,
        bareness: &[f32],
        key: Key,
    ) {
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
            let [columns, rows] =
                Bounds::around(middle, f64::from(1.75 * self.length * radius_m)).samples(window);
            for (column, row) in
                rows.flat_map(|row| columns.clone().map(move |column| (column, row)))
            {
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

/// Cuts a wandering, broken gully down the floor of each dry valley.
pub(super) fn trench_floors(
    surfaces: &mut Surfaces,
    window: &Window,
    floored: &[Valley],
    key: Key,
) {
    if floored.is_empty() {
        return;
    }
    let (key, lattice) = (key.named("trenches"), node_lattice(window));
    let [east, south, depths] = [(0, 16.0), (1, 16.0), (2, 26.0)]
        .map(|(part, cell_m)| Grain::new(key.with(part), cell_m, 3, 0.55).over(&lattice));
    let read = |values: &Raster, at: Point| {
        let [x, y] = [0, 1].map(|axis| (at[axis] - lattice.along(axis, 0)) / lattice.spacing());
        values.bilinear(x, y)
    };
    let gully = |valley: &Valley| {
        let swing_m = (0.3 * valley.half_width_m[1]).min(2.5);
        let depth_m = 0.35 * smoothstep(-0.7, 1.6, read(&depths, valley.points[1]));
        Valley {
            points: valley.points.map(|at| {
                [
                    at[0] + f64::from(swing_m * read(&east, at)),
                    at[1] + f64::from(swing_m * read(&south, at)),
                ]
            }),
            // A deeper one would hold puddles.
            groove_m: valley.strength * depth_m.min(5.0 * valley.fall().max(0.0)),
            strength: 0.0,
            ..*valley
        }
    };
    let gullies: Vec<Valley> = floored.iter().map(gully).collect();
    carve(window, &gullies, &mut surfaces.sediment_m, &mut surfaces.flow);
}
