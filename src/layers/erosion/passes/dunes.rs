//! Small transverse dunes and ripples, on the backs of larger ones and on the flats between.

use crate::grid::Raster;
use crate::grid::noise::Grain;
use crate::grid::sample::{smoothstep, split};
use crate::layers::erosion::{Octave, Pass};

/// Where the wind blows to, eastward and southward.
const WIND: [f64; 2] = [0.83, 0.56];
/// The share of a wavelength that is slip face.
const LEE: f32 = 0.22;

/// Heaps one wavelength of ridges across the wind, each with a long back and a steep slip face.
pub(crate) struct HeapDunes {
    pub wavelength_m: f64,
    /// The rise over run of the steepest slip face.
    pub slip_slope: f32,
}

impl Pass for HeapDunes {
    fn run(&self, octave: &mut Octave) {
        let Octave { window, sites, key, .. } = &*octave;
        let key = key.named("dunes");
        if sites.rocks.iter().all(|rock| rock.sand < 0.01) {
            return;
        }
        let supply = Grain::new(key.with(0), 4.0 * self.wavelength_m, 3, 0.6).over(&sites.lattice);
        let heights_m = octave.spread(&sites.raster(|node| {
            let rock = sites.rocks[node];
            // Avalanches keep a larger dune's slip face smooth.
            let rests = smoothstep(0.5, 0.25, sites.slopes[node])
                * smoothstep(0.3, 3.0, sites.ground_m[node]);
            // A programme that keeps its own dunes at this size needs no more.
            let is_missing = smoothstep(0.05, 0.2, rock.shown_m / self.wavelength_m as f32);
            let tallest_m = is_missing * self.slip_slope * LEE * self.wavelength_m as f32;
            tallest_m
                * rock.sand
                * rock.detailed()
                * rests
                * smoothstep(-0.7, 1.3, supply.cells()[node])
        }));
        let [sweeps, bends] = [(1, 5.0, 2), (2, 0.9, 1)].map(|(part, length, octaves)| {
            Grain::new(key.with(part), length * self.wavelength_m, octaves, 0.4).over(window)
        });
        let rises_m = Raster::from_fn(window.size(), |column, row| {
            let cell = [column, row];
            let downwind =
                (WIND[0] * window.x(column) + WIND[1] * window.y(row)) / self.wavelength_m;
            let (_, within) = split(downwind + f64::from(0.9 * sweeps[cell] + 0.14 * bends[cell]));
            let back = smoothstep(0.0, 1.25 * (1.0 - LEE), within) / smoothstep(0.0, 1.25, 1.0);
            heights_m[cell] * (back.min((1.0 - within) / LEE) - 0.45)
        });
        octave.raise_ground(&rises_m);
    }
}
