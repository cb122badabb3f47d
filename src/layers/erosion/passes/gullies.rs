//! An octave of gullies and rills: cut where the ground is bare, and barely felt under soil.

use crate::grid::sample::{lerp, smoothstep};
use crate::layers::erosion::incision::Incision;
use crate::layers::erosion::{Courses, Octave, Pass, Valley};

/// The catchment, in nodes, at which a gully has its full depth. It is small, so that patches agree.
const FULL_AREA: f32 = 12.0;
/// The widest that a gully reaches to each side.
const WIDEST_CELLS: f32 = 7.0;

/// Routes the water and lays out the gullies, which `CarveValleys` then cuts.
pub(crate) struct FindGullies {
    /// A full gully's depth in old, bare land, in node spacings for each unit of slope.
    pub depth: f32,
    /// How strongly soil and hard rock show them, beside bare clay.
    pub on_soil: f32,
    pub on_hard_rock: f32,
    /// How strongly all soil that has detail shows them besides: under turf, and where it is dry.
    pub runnels: [f32; 2],
    /// Gentler ground is cut as deeply as ground of this slope.
    pub least_slope: f32,
    /// Times that the water is routed.
    pub rounds: usize,
}

impl Pass for FindGullies {
    fn run(&self, octave: &mut Octave) {
        let Octave { sites, bareness, patchiness, cell_m, .. } = &*octave;
        let (&Self { on_soil, on_hard_rock, .. }, spacing_m) = (self, sites.spacing_m());
        // How far each node lies in an older crease, and what that carries.
        let [sunk_m, flows] =
            [&octave.sunk_m, &octave.surfaces.flow].map(|cells| sites.sample(cells));
        let activities = sites.raster(|node| {
            let rock = sites.rocks[node];
            let on_rock = lerp(1.0, on_hard_rock, rock.hardness);
            let is_free = f32::from(!sites.outlets[node]);
            let [on_turf, on_dry] = self.runnels;
            let runnels = lerp(on_dry, on_turf, smoothstep(0.1, 0.4, rock.moisture))
                * lerp(0.15, 1.0, patchiness[node].powi(2))
                * rock.washed();
            lerp(
                on_soil * patchiness[node].powi(4) + runnels,
                on_rock * lerp(0.25, 1.0, patchiness[node]),
                bareness[node],
            ) * rock.weathered()
                * is_free
        });
        let activities = activities.cells();
        let each = |value: &dyn Fn(usize) -> f32| (0..sites.count()).map(value).collect::<Vec<_>>();
        let depths_m = each(&|node| {
            let slope = sites.slopes[node].max(self.least_slope.min(4.0 * sites.slopes[node]));
            self.depth * spacing_m * sites.rocks[node].age.sqrt() * activities[node] * slope
                / (1.0 + slope)
                + 0.5 * sunk_m[node].max(0.0) * activities[node]
        });
        if depths_m.iter().all(|&depth_m| depth_m < 0.02 * cell_m) {
            return;
        }
        let incision = Incision {
            depths_m,
            grades: each(&|node| 1.2 * sites.slopes[node]),
            powers: each(&|node| 0.3 * activities[node]),
            full_area: FULL_AREA,
            min_slopes: each(&|node| (0.3 * sites.slopes[node]).clamp(5e-4, 0.012)),
            rounds: self.rounds,
        };
        let depths_m = &incision.depths_m;
        let profile = incision.run(sites, |sink, bottom_m| {
            let drained_m = depths_m[sink.bottom] + 0.15 * spacing_m * sites.rocks[sink.bottom].age;
            sink.brim_m - bottom_m > drained_m
        });
        let lifts_m = sites.raster(|node| 0.15 * depths_m[node].min(sites.ground_m[node].max(0.0)));
        let courses = Courses::new(sites, &profile);
        let cut_m =
            |node: usize| sites.ground_m[node] + lifts_m.cells()[node] - profile.heights_m[node];
        let gully = |node: usize| {
            let deepest_m = cut_m(node).max(cut_m(profile.flow.receivers[node] as usize));
            (deepest_m > 0.008 * cell_m && courses.is_valley(node)).then(|| {
                let across = (1.5 * depths_m[node].max(cut_m(node)) / spacing_m).clamp(0.15, 1.35);
                let valley = courses.valley(node, None, None);
                Valley {
                    side_slope: (across * across + sites.slopes[node].powi(2)).sqrt(),
                    radius_m: (1.5 * deepest_m / across + 2.0 * cell_m).min(WIDEST_CELLS * cell_m),
                    strength: smoothstep(0.15 * cell_m, 0.5 * cell_m, deepest_m),
                    groove_m: 0.7 * deepest_m.min(0.3 * cell_m),
                    flow: valley.flow.max(flows[node]),
                    ..valley
                }
            })
        };
        octave.gullies = (0..sites.count()).filter_map(gully).collect();
        octave.gully_flow = Some(profile.flow);
        // So that the land keeps its mean height.
        octave.lift(&lifts_m);
    }
}
