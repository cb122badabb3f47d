//! Cliffs and ledges: where hard beds crop out, and where the sea has cut into the land.
//!
//! Both move each height by a rising function of that height, so the ground drains as it did.

use crate::grid::noise::Grain;
use crate::grid::sample::{lerp, smoothstep, split};
use crate::layers::erosion::{Octave, Pass, Sites};

/// How far the beds are tilted, eastward and southward.
const DIP: [f64; 2] = [0.035, -0.02];

/// Steepens bare ground where it crosses a hard bed, and eases it between.
/// Where two octaves shape beds of one thickness, the second sharpens what the first began.
pub(crate) struct CropOutBeds {
    pub thickness_m: f32,
}

impl Pass for CropOutBeds {
    fn run(&self, octave: &mut Octave) {
        let Octave { surfaces, sites, bareness, .. } = octave;
        let (bedrock_m, cell_m, thickness_m) =
            (&mut surfaces.bedrock_m, octave.cell_m, self.thickness_m);
        let (key, lattice) = (octave.world_key.named("beds"), &sites.lattice);
        let own = key.with(thickness_m as u64);
        let showing = Grain::new(own, 5.0 * f64::from(thickness_m).max(4.0), 2, 0.6).over(lattice);
        let strengths = sites.raster(|node| {
            let rock = sites.rocks[node];
            let showing = showing.cells()[node];
            let on_rock = 0.9 * lerp(0.15, 1.0, rock.hardness) * smoothstep(-1.2, 1.0, showing);
            on_rock * bareness[node] * rock.weathered()
        });
        if strengths.range()[1] < 0.01 {
            return;
        }
        let (folds, width) = (Grain::new(key, 260.0, 4, 0.42).over(lattice), lattice.size()[0]);
        let tilts_m = sites.raster(|node| {
            let dip_m = DIP[0] * lattice.x(node % width) + DIP[1] * lattice.y(node / width);
            // Wet country is folded country; the beds of dry plateaus lie nearly level.
            dip_m as f32
                + lerp(3.0, 18.0, smoothstep(0.1, 0.5, sites.rocks[node].moisture))
                    * folds.cells()[node]
        });
        // A cliff narrower than a cell would come out as a staircase.
        let narrowest = sites.raster(|node| 0.9 * cell_m * sites.slopes[node] / thickness_m);
        let [strengths, tilts_m, narrowest] =
            [strengths, tilts_m, narrowest].map(|values| Sites::spread(&values, bedrock_m.size()));
        let mut last = (i64::MAX, [0.0; 3]);
        for (cell, height_m) in bedrock_m.cells_mut().iter_mut().enumerate() {
            let strength = strengths.cells()[cell];
            if strength > 0.0 {
                let (bed, within) =
                    split(f64::from((*height_m + tilts_m.cells()[cell]) / thickness_m));
                if bed != last.0 {
                    let bits = own.with(bed as u64).bits();
                    last =
                        (bed, [0, 16, 32].map(|shift| f32::from((bits >> shift) as u16) / 65536.0));
                }
                let [thinness, place, hardness] = last.1;
                let half = (0.1 + 0.18 * thinness).max(narrowest.cells()[cell]).min(0.5);
                let middle = lerp(half, 1.0 - half, place);
                let moved = smoothstep(middle - half, middle + half, within) - within;
                *height_m += thickness_m * strength * hardness * moved;
            }
        }
    }
}

/// Cuts a platform just under the sea into the foot of steep shores, with a cliff behind it.
pub(crate) struct CutSeaCliffs {
    /// How far the sea has worn a shore back, and the highest cliff that leaves.
    pub retreat_m: f32,
    pub highest_m: f32,
    /// The platform's elevation.
    pub platform_m: f32,
}

impl Pass for CutSeaCliffs {
    fn run(&self, Octave { surfaces, sites, .. }: &mut Octave) {
        let (&Self { retreat_m, highest_m, platform_m }, bedrock_m) =
            (self, &mut surfaces.bedrock_m);
        if sites.ground_m.iter().all(|&ground_m| ground_m > highest_m) {
            return;
        }
        let cliffs_m = sites.raster(|node| {
            let (slope, rock) = (sites.slopes[node], sites.rocks[node]);
            (retreat_m * slope).min(highest_m)
                * smoothstep(0.18, 0.45, slope)
                * rock.weathered()
                * rock.coast
        });
        let cliffs_m = Sites::spread(&cliffs_m.blurred(1.0), bedrock_m.size());
        for (height_m, &cliff_m) in bedrock_m.cells_mut().iter_mut().zip(cliffs_m.cells()) {
            if (platform_m..cliff_m).contains(height_m) {
                let up = (*height_m - platform_m) / (cliff_m - platform_m);
                let worn =
                    lerp(up, up * smoothstep(0.3, 0.95, up), 0.95 * smoothstep(0.0, 4.0, cliff_m));
                *height_m = lerp(platform_m, cliff_m, worn);
            }
        }
    }
}
