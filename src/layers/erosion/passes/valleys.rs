//! Valleys: cutting new ones, and sharpening those of the octaves before.

use crate::grid::flow::Flow;
use crate::grid::noise::Grain;
use crate::grid::sample::smoothstep;
use crate::grid::sheet::combine;
use crate::layers::erosion::carve::carve;
use crate::layers::erosion::surfaces::open_valleys;
use crate::layers::erosion::{Dissection, Octave, Pass, Valley};

/// Trenches the steep, dry hollows in stretches, each below a small headcut.
pub(crate) struct GrooveHollows {
    /// The depth, in cells, for each unit of fall, and its limit.
    pub depth_per_fall: f32,
    pub deepest_cells: f32,
}

impl Pass for GrooveHollows {
    fn run(&self, Octave { sites, valleys, key, cell_m, .. }: &mut Octave) {
        let trenching = Grain::new(key.named("trenches"), 2.5 * sites.lattice.spacing(), 2, 1.0)
            .over(&sites.lattice);
        for piece in valleys.iter_mut().filter(|piece| !piece.is_wet) {
            piece.groove_m = piece.strength
                * *cell_m
                * (self.depth_per_fall * piece.fall()).clamp(0.0, self.deepest_cells)
                * smoothstep(-0.4, 1.0, sites.interpolate(&trenching, piece.points[1]));
        }
    }
}

/// Bends the older dry valleys a little, and narrows all, so that they are cut again only along their lines.
pub(crate) struct BendValleys {
    pub bend_cells: f64,
    pub radius_cells: f32,
}

impl Pass for BendValleys {
    fn run(&self, Octave { window, sites, valleys, key, cell_m, .. }: &mut Octave) {
        if valleys.is_empty() {
            return;
        }
        let bends = [0, 1].map(|axis| {
            Grain::new(key.named("bends").with(axis), 1.3 * sites.lattice.spacing(), 1, 0.5)
                .over(&sites.lattice)
        });
        let bend_m = self.bend_cells * window.spacing();
        for piece in valleys {
            piece.radius_m = self.radius_cells * *cell_m + piece.half_width_m[1];
            for at in piece.points.iter_mut().filter(|_| !piece.is_wet) {
                *at = [0, 1].map(|axis| {
                    at[axis] + bend_m * f64::from(sites.interpolate(&bends[axis], *at))
                });
            }
        }
    }
}

/// Cuts the older valleys again, and this octave's gullies, which go no further.
pub(crate) struct CarveValleys;

impl Pass for CarveValleys {
    fn run(&self, Octave { window, surfaces, valleys, gullies, .. }: &mut Octave) {
        let inherited = valleys.len();
        valleys.append(gullies);
        carve(window, valleys, &mut surfaces.bedrock_m, &mut surfaces.flow);
        valleys.truncate(inherited);
    }
}

/// Cuts the older valleys again, and new ones between them, with floors.
pub(crate) struct Dissect {
    /// Times that the water is routed again over the land that it has cut.
    pub rounds: usize,
}

impl Pass for Dissect {
    fn run(&self, octave: &mut Octave) {
        let sites = &mut octave.sites;
        let lasts = |sink| Dissection::outlasts(sites, sink);
        for sink in Flow::route(&sites.nodes, &sites.ground_m, &sites.outlets, lasts).sinks {
            sites.outlets[sink.bottom] = true;
        }
        let Dissection { valleys, lifts_m, .. } = Dissection::new(sites, self.rounds, octave.key);
        let own: Vec<Valley> = valleys.iter().flatten().flat_map(Valley::halves).collect();
        octave.lift(&lifts_m);
        CarveValleys.run(octave);
        open_valleys(&octave.window, &mut octave.surfaces, &own, &octave.sites.rocks);
        octave.valleys.extend(own.into_iter().filter_map(Valley::to_sharpen));
    }
}

/// As [`Dissect`], by the age that detail adds and no other. It gives valleys to land whose shape must not bear wider ones.
pub(crate) struct DissectInDetail(pub Dissect);

impl Pass for DissectInDetail {
    fn run(&self, octave: &mut Octave) {
        if octave.sites.rocks.iter().all(|rock| rock.added_age < 0.01) {
            return;
        }
        let (rocks, outlets) = (octave.sites.rocks.clone(), octave.sites.outlets.clone());
        for rock in &mut octave.sites.rocks {
            (rock.age, rock.sediment) = (rock.added_age, 0.5 * rock.sediment);
        }
        self.0.run(octave);
        let Octave { surfaces, sites, .. } = octave;
        (sites.rocks, sites.outlets) = (rocks, outlets);
        // Scree follows this, and would otherwise fill the new valleys.
        combine(&mut octave.smoothed_m, &surfaces.bedrock_m.blurred(1.0), f32::min);
    }
}

/// Gives the next octave the flood plains of the streams, as well as the dry valleys.
pub(crate) struct HandOnFloodPlains;

impl Pass for HandOnFloodPlains {
    fn run(&self, Octave { floored, flood_plains, .. }: &mut Octave) {
        floored.append(flood_plains);
    }
}
