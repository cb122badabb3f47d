//! An octave of gullies and rills: cut where the ground is bare, and barely felt under soil.

use super::incision::{Incision, Profile};
use super::sites::{NODE_CELLS, Sites};
use super::valley::{Courses, Valley};
use crate::grid::Raster;
use crate::grid::sample::{lerp, smoothstep};

/// The catchment, in nodes, at which a gully has its full depth. It is small, so that patches agree.
const FULL_AREA: f32 = 12.0;
/// The widest that a gully reaches to each side.
const WIDEST_CELLS: f32 = 7.0;
/// A full gully's depth in old, bare land, in node spacings for each unit of slope.
const GULLY_DEPTH: f32 = 1.1;
/// How strongly soil shows gullies 16 m apart and 32 m apart, beside bare clay.
const RUNNELS_ON_SOIL: f32 = 0.02;
const HOLLOWS_ON_SOIL: f32 = 0.6;

pub(super) struct Gullies {
    pub profile: Profile,
    pub valleys: Vec<Valley>,
    /// What to add to the land, on the lattice, so that it keeps its mean height.
    pub lifts_m: Raster,
}

impl Gullies {
    /// `None` if nothing here is worth cutting. `sunk_m` is how far each node lies in an older crease,
    /// and `flows` is what that carries.
    pub fn new(
        sites: &Sites,
        bareness: &[f32],
        patchiness: &[f32],
        [sunk_m, flows]: [&[f32]; 2],
    ) -> Option<Self> {
        let spacing_m = sites.spacing_m();
        let cell_m = spacing_m / NODE_CELLS as f32;
        // Soil shows broad hollows and faint runnels, but nothing as fine as a rill.
        let on_soil = match spacing_m {
            ..6.0 => 0.0,
            ..24.0 => RUNNELS_ON_SOIL,
            _ => HOLLOWS_ON_SOIL,
        };
        // Hard rock has chutes, but few rills.
        let on_hard_rock = if spacing_m < 12.0 { 0.25 } else { 0.65 };
        let activities = sites.raster(|node| {
            let rock = sites.rocks[node];
            let on_rock = lerp(1.0, on_hard_rock, rock.hardness);
            let is_free = f32::from(!sites.outlets[node]);
            lerp(
                on_soil * patchiness[node].powi(4),
                on_rock * lerp(0.25, 1.0, patchiness[node]),
                bareness[node],
            ) * rock.weathered()
                * is_free
        });
        let activities = activities.cells();
        let each = |value: &dyn Fn(usize) -> f32| (0..sites.count()).map(value).collect::<Vec<_>>();
        let depths_m = each(&|node| {
            let slope = sites.slopes[node];
            GULLY_DEPTH * spacing_m * sites.rocks[node].age.sqrt() * activities[node] * slope
                / (1.0 + slope)
                + 0.5 * sunk_m[node].max(0.0) * activities[node]
        });
        if depths_m.iter().all(|&depth_m| depth_m < 0.02 * cell_m) {
            return None;
        }
        let incision = Incision {
            depths_m,
            grades: each(&|node| 1.2 * sites.slopes[node]),
            powers: each(&|node| 0.3 * activities[node]),
            full_area: FULL_AREA,
            least_slopes: each(&|node| (0.3 * sites.slopes[node]).clamp(5e-4, 0.012)),
            rounds: if spacing_m < 6.0 { 1 } else { 2 },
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
        let valleys = (0..sites.count()).filter_map(gully).collect();
        Some(Self { profile, valleys, lifts_m })
    }
}
