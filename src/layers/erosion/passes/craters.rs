//! Small impact craters: bowls with raised rims and blankets of ejecta, most of them worn nearly flat.

use crate::grid::noise::Grain;
use crate::grid::plane::{Bounds, Xy};
use crate::grid::sample::{lerp, smoothstep};
use crate::grid::sheet::combine;
use crate::grid::{Raster, Window};
use crate::layers::erosion::{Octave, Pass};

/// How far the ejecta reach, in radii.
const BLANKET: f32 = 2.2;
/// The roughness that craters too worn to tell apart have left.
const REGOLITH_CELLS: f32 = 0.03;

/// Digs one octave of craters. The same settings in every octave give the inverse-square law of their sizes.
pub(crate) struct DigCraters {
    pub radius_cells: [f32; 2],
    /// How many lie in a square that is as wide as the largest.
    pub density: f64,
    /// A fresh one's depth, beside its radius.
    pub depth: f32,
}

impl Pass for DigCraters {
    fn run(&self, octave: &mut Octave) {
        let Octave { window, sites, key, cell_m, .. } = &*octave;
        let strengths =
            sites.raster(|node| sites.rocks[node].craters * sites.rocks[node].detailed());
        if strengths.range()[1] < 0.01 {
            return;
        }
        let (key, [smallest_m, largest_m]) =
            (key.named("craters"), self.radius_cells.map(|cells| cells * cell_m));
        let raggedness = Grain::new(key, 3.0 * window.spacing(), 2, 0.5).over(window);
        let square_m = f64::from(2.0 * largest_m) / self.density.sqrt();
        let near = Bounds::of_window(window).grown(f64::from(BLANKET * largest_m));
        let [first, last] =
            [near.min, near.max].map(|corner| (corner / square_m).floor().as_i64vec2());
        let mut rises_m = raggedness.map(|noise| REGOLITH_CELLS * cell_m * noise);
        for (column, row) in
            (first.y..=last.y).flat_map(|row| (first.x..=last.x).map(move |column| (column, row)))
        {
            // Two draws that each miss half the time, so that craters cluster as chance has them.
            for key in [0, 1]
                .map(|draw| key.at(column, row).with(draw))
                .into_iter()
                .filter(|key| key.unit() < 0.5)
            {
                let [east, south, size, youth] = [1, 2, 3, 4].map(|part| key.with(part).unit());
                let middle = Xy::new(column as f64 + east, row as f64 + south) * square_m;
                let radius_m = 1.0
                    / lerp(
                        1.0 / (smallest_m * smallest_m),
                        1.0 / (largest_m * largest_m),
                        size as f32,
                    )
                    .sqrt();
                self.dig(
                    &mut rises_m,
                    window,
                    &raggedness,
                    (middle, radius_m),
                    (youth as f32).powi(3),
                );
            }
        }
        combine(&mut rises_m, &octave.spread(&strengths), |rise_m, strength| rise_m * strength);
        octave.raise_ground(&rises_m);
    }
}

impl DigCraters {
    fn dig(
        &self,
        rises_m: &mut Raster,
        window: &Window,
        raggedness: &Raster,
        (middle, radius_m): (Xy, f32),
        freshness: f32,
    ) {
        let depth_m = self.depth * radius_m * lerp(0.14, 1.0, freshness);
        let rounding = lerp(0.9, 0.25, freshness);
        for cell in Bounds::around(middle, f64::from(BLANKET * radius_m)).cells(window) {
            let away_m = middle.distance(Xy::new(window.x(cell[0]), window.y(cell[1]))) as f32;
            let out = away_m / radius_m * (1.0 + 0.025 * raggedness[cell]);
            let bowl = out * out - 0.78;
            let blanket = 0.22 * ((BLANKET - out).max(0.0) / (BLANKET - 1.0)).powi(3).min(1.6);
            // A smooth minimum, which rounds the rim.
            let near = (rounding - (bowl - blanket).abs()).max(0.0);
            let rise = bowl.min(blanket) - 0.25 * near * near / rounding;
            rises_m[cell] += depth_m * rise * smoothstep(BLANKET, 0.8 * BLANKET, out);
        }
    }
}
