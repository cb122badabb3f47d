//! Ridges from a line. Erosion gives them their spurs.

use crate::grid::noise::{Grain, Wobble};
use crate::grid::plane::around_segment;
use crate::grid::plane::line::{self, segments};
use crate::grid::sample::{lerp, smoothstep};
use crate::grid::{Key, Raster, Window};
use crate::world::Ridge;

/// Stations along the crest, per half-width.
const STATIONS: f64 = 5.0;
const MAX_STATIONS: f64 = 2000.0;

/// How far the ridges lift the land.
pub(super) fn lift_m(ridges: &[Ridge], lattice: &Window, key: Key) -> Raster {
    let mut total_m = Raster::filled(lattice.size(), 0.0_f32);
    for ridge in ridges {
        let key = key.named("ridge").with(ridge.id.into());
        let half_width_m = (0.5 * f64::from(ridge.width_m.unwrap_or(ridge.usual_width_m())))
            .max(1.5 * lattice.spacing());
        let (wobble, drawn) = (Wobble::new(key), line::spline(&ridge.points, false));
        let step_m = (half_width_m / STATIONS).max(line::length(&drawn) / MAX_STATIONS);
        let crest = wobble.roughened(&line::resampled(&drawn, step_m), 0.17 * half_width_m);
        let share = |station: usize| {
            let from_end = station.min(crest.len() - 1 - station) as f32;
            let taper = smoothstep(0.0, (STATIONS as f32).min(0.4 * crest.len() as f32), from_end);
            let peaks = wobble.at(crest[station].map(|at| at / half_width_m)) as f32;
            lerp(0.6, 1.0, taper) * (0.95 + 0.3 * peaks)
        };
        let bulges = Grain::new(key.named("bulges"), 0.22 * half_width_m, 2, 0.6).over(lattice);
        let mut shares = Raster::filled(lattice.size(), 0.0_f32);
        for (station, leg) in segments(&crest).enumerate() {
            let ends = [share(station), share((station + 1).min(crest.len() - 1))];
            around_segment(lattice, leg, 1.8 * half_width_m, |cell, distance_m, along| {
                let top = lerp(ends[0], ends[1], along);
                let foot_m = half_width_m as f32
                    * top
                    * (1.0 + 0.19 * bulges.cells()[cell].clamp(-2.0, 2.0));
                let rest = (1.0 - distance_m / foot_m).max(0.0);
                // Steepest at the crest, and running out level at the foot.
                shares.cells_mut()[cell] =
                    shares.cells()[cell].max(top * rest * rest * lerp(1.7, 1.0, rest));
            });
        }
        // Where ridges meet, they join without piling up.
        for (total_m, share) in total_m.cells_mut().iter_mut().zip(shares.cells()) {
            *total_m = (total_m.powi(2) + (share * ridge.height_m).powi(2)).sqrt();
        }
    }
    total_m
}
