//! What plants and materials need to know of the land: its relief, its moisture and its climate.

mod from_soil;

pub(super) use from_soil::from_soil;

use super::nature::Nature;
use crate::grid::sheet::{Sheet, beyond, combine};
use crate::grid::{Raster, Window};
use crate::world::Season;

/// All that the habitat is made from.
#[derive(Clone, PartialEq)]
pub(super) struct HabitatInputs {
    pub nature: Nature,
    pub seed: u64,
    /// Longitude and latitude.
    pub origin: Option<[f64; 2]>,
    /// Whether the land is real, and so has a real climate.
    pub is_surveyed: bool,
}

/// Fields on a lattice of their own, which an edition chooses and fills.
pub(super) struct Habitat {
    pub heights_m: Sheet,
    /// Rise over run.
    pub slope: Sheet,
    /// The mean slope nearby, which stays high on a crest between two cliffs.
    pub ruggedness: Sheet,
    /// From -1 on steep slopes that face the pole to 1 on those that face the noon sun.
    pub sunniness: Sheet,
    /// The topographic position index: metres above the mean of the ground around.
    pub relative_m: Sheet,
    /// The green zone along rivers and lakes, from 0 to 1.
    pub green: Sheet,
    /// How well plants take root, from 0 on bare rock to 1.
    pub soil: Sheet,
    /// How thickly loose stone lies, from 0 to 1.
    pub rubble: Sheet,
    /// Where trees give out.
    pub tree_line_m: f32,
    /// The moisture that the ecotopes declare. It alone may have another lattice.
    pub climate: Sheet,
    /// What the relief and the water add to that.
    pub dampness: Sheet,
    /// The lowest dry land.
    pub lowest_m: f32,
    pub size_m: [f64; 2],
}

impl Habitat {
    /// With dry land below sea level as habitable as any other.
    pub(super) fn behind_dikes(mut self, terrain: &super::earth::Terrain) -> Self {
        let (lattice, heights_m) = (self.heights_m.lattice(), self.heights_m.cells.cells_mut());
        if let Some(lifted) = terrain.lift_dry_land(&lattice, heights_m) {
            heights_m.copy_from_slice(&lifted);
        }
        self
    }

    /// One of the habitat's fields on a window; past the world's edge it fades to nothing.
    pub(super) fn fading(&self, field: &Sheet, window: &Window) -> Raster {
        let mut values = field.linear(window);
        if let Some(beyond) = beyond(self.size_m, window) {
            combine(&mut values, &beyond, |value, beyond| value * (1.0 - beyond));
        }
        values
    }

    /// From 0 for desert to 1 for marsh.
    pub(super) fn moisture(&self, window: &Window) -> Raster {
        let mut moisture = self.fading(&self.dampness, window);
        combine(&mut moisture, &self.climate.smooth(window), |added, climate| {
            (added + climate).clamp(0.0, 1.0)
        });
        moisture
    }

    /// The height from the lowest land to the tree line, which sets the scale of the climate's belts.
    pub(super) fn belt_m(&self) -> f32 {
        (self.tree_line_m - self.lowest_m).clamp(640.0, 1500.0)
    }

    /// Where snow begins to lie.
    pub(super) fn snow_line_m(&self, season: Season) -> f32 {
        let belts = match season {
            Season::Spring => 0.3,
            Season::Summer => 0.85,
            Season::Autumn => 0.55,
            Season::Winter => -1.03,
        };
        self.tree_line_m + belts * self.belt_m()
    }
}
