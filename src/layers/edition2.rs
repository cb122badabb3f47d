//! The second edition's row. FROZEN: saved worlds depend on every bit that these methods give with these settings.

use std::sync::Arc;

use super::erosion::passes::*;
use super::erosion::{self, FinerOctaves, Passes};
use super::ground::Looks;
use super::methods::Methods;
use super::multiscale::{self, Multiscale};
use super::relief::{PaintedRelief, Ranges, ReliefSettings};
use super::roads::{RoadMethods, Spacing};
use super::urban::{TownMethods, country, growth, lots};
use super::vegetation::{PlantSettings, Vegetation};
use super::water::{Banks, ChannelShape};
use super::{drainage, habitat};

pub(super) const METHODS: Methods = Methods {
    earth: &EARTH,
    streams: drainage::trace_streams,
    channels: ChannelShape {
        levee_m: 0.04,
        levee_per_width: 0.006,
        bank_slope: 0.55,
        bank_steepening: 0.03,
        bar_m: 34.0,
        bar_octaves: 2,
        bar_share: 0.8,
        banks: Banks::Ragged,
        mends_rims: true,
    },
    habitat: habitat::from_soil,
    roads: RoadMethods {
        spacing: Spacing::Local { grid_m: 160.0 },
        narrowest_stream_m: 7.0,
        ..RoadMethods::PLAIN
    },
    towns: TownMethods {
        reach_radii: 1.4,
        layout: growth::grow,
        farms: country::settle_farms,
        riverbanks: country::riverbanks,
        lots: lots::fill_blocks,
        has_barns: true,
        field_setback_cells: 0,
        fields: country::till,
        forests_clear_fields: true,
    },
    vegetation: Vegetation::plan,
    plants: PlantSettings {
        patch_m: 420.0,
        thicket_m: 70.0,
        chance: 0.45,
        liking_for_hollows: 0.9,
        liking_for_shade: 0.75,
        liking_for_slopes: 0.9,
        edge: [-0.42, 0.3],
        bank_trees: 0.5,
        lone_trees: 0.012,
        open_scrub: 0.011,
        fringe_scrub: 0.03,
        bank_scrub: 0.03,
        marsh_scrub: 0.15,
        reads_finer_relief: true,
    },
    ground: |looks| Arc::new(Looks { looks, bare_slope: |_, look| look.bare_slope }),
};

pub(super) const EARTH: Multiscale = Multiscale {
    relief: |world, earlier, evaluator, key| {
        PaintedRelief::plan(&RELIEF, world, earlier, evaluator, key)
    },
    widest_octave: drainage::solve_whole_world,
    finer_octaves: &FINER_OCTAVES,
    planning_grid: multiscale::grid_fitting_world,
};

const RELIEF: ReliefSettings = ReliefSettings {
    rock_at_spacing: |rock, _| rock,
    marks_m: [0.0; 2],
    fits_patches: false,
    breaks_beaches: false,
    ranges: Ranges {
        programme: "mix(massif(1, 0.3, 901), ridged(1.2, 0.35, 902), 0.45)",
        frame_m: |longer_m| 0.55 * longer_m,
    },
};

/// Octaves with cells of 16 m and more cut valleys. Those from 8 m down to 0.5 m mark the hillsides between.
pub(super) const FINER_OCTAVES: FinerOctaves = FinerOctaves {
    patch_cells: erosion::patch_cells_fitting_world,
    finest_valleys_m: erosion::VALLEY_SPACING_M,
    open_trunk: erosion::open_valleys,
    surviving_detail: erosion::surviving_detail,
    passes: &[VALLEYS, GULLIES, ROUGHNESS, BEDS, CHANNELS_AND_CREEP, MARKS],
};

pub(super) const VALLEYS: Passes = &[
    (1.0..=2.0, &GrooveHollows { depth_per_fall: 1.8, deepest_cells: 0.1 }),
    (0.5..=f32::MAX, &BendValleys { bend_cells: 0.3, radius_cells: 4.0 }),
    (16.0..=f32::MAX, &Dissect { rounds: 3 }),
];
pub(super) const GULLIES: Passes = &[
    (0.5..=8.0, &StripSoil { patch_nodes: 3.0 }),
    // Soil shows broad hollows and faint runnels, but no rills. Hard rock has chutes, but few rills.
    (8.0..=8.0, &FindGullies { on_soil: 0.6, ..CHUTES }),
    (4.0..=4.0, &CHUTES),
    (2.0..=2.0, &FindGullies { on_hard_rock: 0.25, ..CHUTES }),
    (0.5..=1.0, &FindGullies { on_soil: 0.0, on_hard_rock: 0.25, rounds: 1, ..CHUTES }),
    (2.0..=8.0, &HeapScree { repose: 0.68, rolling: 0.72 }),
];
pub(super) const ROUGHNESS: Passes = &[
    (4.0..=8.0, &SLUMPS),
    (2.0..=2.0, &Roughen { on_soil: 0.035, grain_cells: 1.9, ..GRAIN }),
    (1.0..=1.0, &Roughen { is_streaked: true, ..GRAIN }),
    (0.5..=0.5, &GRAIN),
];
pub(super) const BEDS: Passes = &[
    (4.0..=8.0, &CropOutBeds { thickness_m: 46.0 }),
    (2.0..=2.0, &CropOutBeds { thickness_m: 12.0 }),
    (0.5..=1.0, &CropOutBeds { thickness_m: 3.3 }),
];
pub(super) const CHANNELS_AND_CREEP: Passes = &[
    (0.5..=8.0, &CarveValleys),
    (8.0..=8.0, &Creep { steps: 5 }),
    (4.0..=4.0, &Creep { steps: 3 }),
];
pub(super) const MARKS: Passes = &[
    (2.0..=4.0, &SEA_CLIFFS),
    (2.0..=2.0, &SLIPS),
    (1.0..=1.0, &TREE_THROWS),
    (1.0..=1.0, &TERRACETTES),
    (1.0..=1.0, &TrenchFloors { deepest_m: 0.35, widest_swing_m: 2.5 }),
    (1.0..=1.0, &Scour { height_cells: 0.06 }),
    (0.5..=8.0, &HideSediment),
];

pub(super) const CHUTES: FindGullies = FindGullies {
    depth: 1.1,
    on_soil: 0.02,
    on_hard_rock: 0.65,
    runnels: [0.0; 2],
    least_slope: 0.0,
    rounds: 2,
};
/// Soil slumps in lumps some tens of metres across.
const SLUMPS: Roughen =
    Roughen { on_soil: 0.065, steepening: [1.0; 2], grain_cells: 1.9, tails: 0.0, ..GRAIN };
const GRAIN: Roughen = Roughen {
    on_soil: 0.035 * 0.8,
    on_rock: 0.07,
    steepening: [0.6, 1.5],
    grain_cells: 1.25,
    is_streaked: false,
    tails: 3.0,
};
pub(super) const SEA_CLIFFS: CutSeaCliffs =
    CutSeaCliffs { retreat_m: 34.0, highest_m: 26.0, platform_m: -1.4 };
pub(super) const TERRACETTES: TreadTerracettes = TreadTerracettes { rise_m: 1.25, tread_m: 0.035 };
pub(super) const SLIPS: DigScars = DigScars {
    per_km2: 14.0,
    slopes: [0.25, 0.55],
    radius_m: [4.0, 11.0],
    depth: 0.09,
    length: 1.4,
};
pub(super) const TREE_THROWS: DigScars =
    DigScars { per_km2: 35.0, slopes: [0.03, 0.3], radius_m: [1.5, 3.4], depth: 0.16, length: 1.0 };
