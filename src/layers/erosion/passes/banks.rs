//! What streams leave in low country as they wander: cut banks, terraces, dry washes and old meanders.

use crate::grid::noise::Grain;
use crate::grid::sample::{lerp, smoothstep};
use crate::grid::sheet::combine;
use crate::grid::{Raster, vectorised};
use crate::layers::erosion::carve::{LANES, along_valley, fast_max, fast_min, run};
use crate::layers::erosion::surfaces::node_slopes;
use crate::layers::erosion::{Octave, Pass, Sites, Valley};

/// No bank is cut lower, so that the shore stays where it is.
const SHORE_M: f32 = 0.4;

/// Planes the ground along each valley down to a tread, and leaves a scalloped bank behind it.
/// Narrower and lower treads in later octaves make a flight of terraces, with a channel in the last.
pub(crate) struct CutBanks {
    /// The tread's height over the valley's floor. Under 0 it is a channel, which only dry valleys get.
    pub tread_m: f32,
    /// How far it reaches: past the edge of the floor, or if it is a channel, to each side of its line.
    pub reach_m: f32,
    /// The highest bank, and the ground that it takes to rise.
    pub bank_m: f32,
    pub bank_cells: f32,
    /// The size of its scallops and of its bends.
    pub bend_m: f64,
    /// The falls over which it gives out.
    pub steepest_fall: [f32; 2],
}

impl CutBanks {
    /// The valley as this tread follows it: its `radius_m` is the tread's reach, and its `groove_m` the bank's height.
    fn course(&self, valley: &Valley, octave: &Octave, noise: &[Raster; 3]) -> Option<Valley> {
        let (sites, middle) = (&octave.sites, valley.points[1]);
        let node = sites.nearest(middle);
        let rock = sites.rocks[node];
        let dryness = smoothstep(0.4, 0.1, rock.moisture);
        let size = smoothstep(0.5, 0.72, valley.flow).max(f32::from(valley.is_wet));
        let bank_m = self.bank_m
            * rock.washed()
            * smoothstep(self.steepest_fall[1], self.steepest_fall[0], valley.fall())
            * lerp(0.45, 1.0, size)
            * lerp(0.25, 1.0, smoothstep(-1.2, 1.0, sites.interpolate(&noise[2], middle)));
        let is_channel = self.tread_m < 0.0;
        // A deeper channel would hold puddles, and steep country has no terraces.
        let bank_m = if is_channel {
            bank_m.min(0.06 + 6.0 * valley.fall().max(0.0))
        } else {
            bank_m * smoothstep(0.5, 0.3, sites.slopes[node])
        };
        let swing_m = (0.3 * valley.half_width_m[1] + 0.7).min(4.0) * f32::from(is_channel);
        let swung = |at: [f64; 2]| {
            [0, 1].map(|axis| at[axis] + f64::from(swing_m * sites.interpolate(&noise[axis], at)))
        };
        // Floods in dry country are rare and wide.
        let widening =
            lerp(0.5, 1.0, size) * if is_channel { lerp(1.0, 2.4, dryness) } else { 1.0 };
        (bank_m > 0.03 && !(is_channel && valley.is_wet)).then(|| Valley {
            points: valley.points.map(swung),
            half_width_m: if is_channel { [0.0; 3] } else { valley.half_width_m },
            radius_m: widening * self.reach_m,
            groove_m: bank_m,
            ..*valley
        })
    }
}

/// Keeps one stretch in each node's square. What is cut round a stretch is so much wider that the rest would only repeat it.
fn thin(valleys: &mut Vec<Valley>, sites: &Sites) {
    let mut is_free = vec![true; sites.count()];
    valleys.retain(|valley| std::mem::take(&mut is_free[sites.nearest(valley.points[1])]));
}

impl Pass for CutBanks {
    fn run(&self, octave: &mut Octave) {
        /// How far a tread's edge strays, beside its reach.
        const WIDTHS: [f32; 2] = [0.35, 1.6];
        let (key, window) =
            (octave.world_key.named("banks").with(self.tread_m.to_bits().into()), octave.window);
        let all = || octave.all_valleys();
        if all().next().is_none() {
            return;
        }
        let noise = [(0, 1.0), (1, 1.0), (2, 3.0)].map(|(part, length)| {
            Grain::new(key.with(part), length * self.bend_m, 2, 0.5).over(&octave.sites.lattice)
        });
        let mut courses: Vec<Valley> =
            all().filter_map(|valley| self.course(valley, octave, &noise)).collect();
        if courses.is_empty() {
            return;
        }
        let mut streams: Vec<Valley> = all().filter(|valley| valley.is_wet).copied().collect();
        thin(&mut streams, &octave.sites);
        if self.tread_m >= 0.0 {
            thin(&mut courses, &octave.sites);
        }
        // The folded noise has cusps, as the spurs between the scars of meanders do.
        let widths = Grain::new(key.named("scallops"), self.bend_m, 2, 0.25)
            .over(&window)
            .map(|noise| lerp(WIDTHS[0], WIDTHS[1], fast_min(0.6 * noise.abs(), 1.0)));
        let mut ground_m = octave.surfaces.bedrock_m.clone();
        combine(&mut ground_m, &octave.surfaces.sediment_m, fast_max);
        let (mut cuts_m, mut lowest_m) = (ground_m.map(|_| 0.0), ground_m.map(|_| SHORE_M));
        let bank_m = self.bank_cells * octave.cell_m;
        vectorised(
            #[inline(always)]
            || {
                for course in &courses {
                    let [from_m, _, to_m] = course.floor_m.map(|floor_m| floor_m + self.tread_m);
                    along_valley(
                        &window,
                        course,
                        course.half_width_m[1] + WIDTHS[1] * course.radius_m + bank_m,
                        #[inline(always)]
                        |first, distances_m, shares| {
                            let ground_m = &ground_m.cells()[first..first + LANES];
                            let widths = &widths.cells()[first..first + LANES];
                            let cuts_m = run(cuts_m.cells_mut(), first);
                            let mut deepest_m = *cuts_m;
                            for lane in 0..LANES {
                                // It rises a little toward the bank, so that it drains.
                                let tread_m =
                                    lerp(from_m, to_m, shares[lane]) + 0.015 * distances_m[lane];
                                let past = (distances_m[lane]
                                    - course.half_width_m[1]
                                    - course.radius_m * widths[lane])
                                    / bank_m;
                                let within = fast_min(fast_max(1.0 - past, 0.0), 1.0);
                                let above_m = fast_max(ground_m[lane] - tread_m, 0.0);
                                let cut_m = fast_min(above_m, course.groove_m);
                                deepest_m[lane] = fast_max(
                                    deepest_m[lane],
                                    cut_m * within * within * (3.0 - 2.0 * within),
                                );
                            }
                            *cuts_m = deepest_m;
                        },
                    );
                }
                // Nothing is cut under the floor of a stream, which would leave its water perched.
                for wet in &streams {
                    along_valley(
                        &window,
                        wet,
                        wet.half_width_m[1] + 5.0 * octave.cell_m,
                        #[inline(always)]
                        |first, _, shares| {
                            let lowest_m = run(lowest_m.cells_mut(), first);
                            for lane in 0..LANES {
                                let floor_m =
                                    lerp(wet.floor_m[0], wet.floor_m[2], shares[lane]) - 0.4;
                                lowest_m[lane] = fast_max(lowest_m[lane], floor_m);
                            }
                        },
                    );
                }
            },
        );
        combine(&mut ground_m, &lowest_m, |ground_m, lowest_m| fast_max(ground_m - lowest_m, 0.0));
        combine(&mut cuts_m, &ground_m, fast_min);
        octave.raise_ground(&cuts_m.map(|cut_m| -cut_m));
    }
}

/// Leaves low terraces on level floors, each with the swale of an abandoned channel along its foot.
pub(crate) struct TerraceFloors {
    pub rise_m: f32,
    pub swale_m: f32,
    /// The size of the abandoned bends.
    pub bend_m: f64,
}

impl Pass for TerraceFloors {
    fn run(&self, octave: &mut Octave) {
        let Octave { surfaces, window, sites, key, .. } = &*octave;
        let slopes = node_slopes(&surfaces.sediment_m, window);
        let strengths = sites.raster(|node| {
            let is_dry_land = smoothstep(0.5, 2.0, sites.ground_m[node]);
            let is_lowland = smoothstep(0.3, 0.15, sites.slopes[node]);
            sites.rocks[node].washed()
                * is_lowland
                * is_dry_land
                * smoothstep(0.14, 0.05, slopes.cells()[node])
        });
        if strengths.range()[1] < 0.01 {
            return;
        }
        let mut rises_m =
            Grain::new(key.named("meanders"), self.bend_m, 2, 0.22).over(window).map(|&noise| {
                let step = smoothstep(0.1, 0.3, noise) + 0.6 * smoothstep(1.15, 1.33, noise);
                let swale = smoothstep(0.3, 0.0, (noise + 0.1).abs());
                self.rise_m * step - self.swale_m * swale
            });
        combine(&mut rises_m, &octave.spread(&strengths), |rise_m, strength| rise_m * strength);
        // Water still runs where it did.
        combine(&mut rises_m, &surfaces.flow.blurred(1.5), |rise_m, flow| {
            rise_m * smoothstep(0.35, 0.1, flow)
        });
        combine(&mut octave.surfaces.sediment_m, &rises_m, |sediment_m, rise_m| {
            sediment_m + rise_m
        });
    }
}
