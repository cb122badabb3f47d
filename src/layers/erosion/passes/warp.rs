//! Hiding the cells that a programme's relief was interpolated from.

use crate::grid::Raster;
use crate::grid::noise::Grain;
use crate::grid::sample::smoothstep;
use crate::grid::sheet::combine;
use crate::layers::erosion::{Octave, Pass};

/// Pushes the hillsides about by noise (domain warping), and leaves the valleys where they are.
pub(crate) struct Warp {
    pub shift_cells: f32,
    pub grain_cells: f64,
}

impl Pass for Warp {
    fn run(&self, octave: &mut Octave) {
        let Octave { surfaces, window, sites, key, .. } = &*octave;
        let strengths = sites.raster(|node| {
            // Old land has no shape left but that of its valleys, and the shore stays where it is.
            let rock = sites.rocks[node];
            rock.detailed()
                // A small frame's thumbnail would show the shift.
                * smoothstep(1.5, 3.5, rock.shown_m / octave.cell_m)
                * smoothstep(0.6, 0.3, rock.bred_age())
                * smoothstep(1.0, 6.0, sites.ground_m[node])
        });
        if strengths.range()[1] < 0.01 {
            return;
        }
        let mut reaches = octave.spread(&strengths);
        let mut is_valley = surfaces.sediment_m.clone();
        combine(&mut is_valley, &surfaces.bedrock_m, |sediment_m, bedrock_m| {
            f32::from(sediment_m > bedrock_m)
        });
        combine(&mut is_valley, &surfaces.flow, f32::max);
        combine(&mut reaches, &is_valley.blurred(1.5), |strength, valley| {
            self.shift_cells * strength * smoothstep(0.4, 0.05, valley)
        });
        let [east, south] = [0, 1].map(|axis| {
            Grain::new(key.named("warp").with(axis), self.grain_cells * window.spacing(), 2, 0.4)
                .over(window)
        });
        let rises_m = Raster::from_fn(window.size(), |column, row| {
            let cell = [column, row];
            let [x, y] = [(column, &east), (row, &south)]
                .map(|(at, shifts)| at as f64 + f64::from(reaches[cell] * shifts[cell]));
            surfaces.bedrock_m.bicubic(x, y) - surfaces.bedrock_m[cell]
        });
        octave.raise_ground(&rises_m);
    }
}
