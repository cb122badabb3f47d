//! The third edition's row, which is open to change until it is released. It has the second's methods wherever it names none.

use std::sync::Arc;

use super::edition2::{
    self, BEDS, CHANNELS_AND_CREEP, CHUTES, ROUGHNESS, SEA_CLIFFS, SLIPS, TERRACETTES, TREE_THROWS,
    VALLEYS,
};
use super::erosion::passes::*;
use super::erosion::{self, FinerOctaves, Passes, Rock};
use super::ground::Looks;
use super::methods::Methods;
use super::multiscale::Multiscale;
use super::relief::{PaintedRelief, Ranges, ReliefSettings};
use super::urban::TownMethods;
use crate::world::Ecotope;

pub(super) const METHODS: Methods = Methods {
    earth: &EARTH,
    towns: TownMethods { field_setback_cells: 1, ..edition2::METHODS.towns },
    ground: |looks| Arc::new(Looks { looks, bare_slope: Ecotope::bare_slope_at_scale }),
    ..edition2::METHODS
};

const EARTH: Multiscale = Multiscale {
    relief: |world, earlier, evaluator, key| {
        PaintedRelief::plan(&RELIEF, world, earlier, evaluator, key)
    },
    finer_octaves: &FINER_OCTAVES,
    ..edition2::EARTH
};

const RELIEF: ReliefSettings = ReliefSettings {
    rock_at_spacing: Rock::worn_in_detail,
    marks_m: [3.0, 40.0],
    fits_patches: true,
    breaks_beaches: true,
    ranges: Ranges {
        programme: "mix(warp(folds(1.6, 0.15, 901), 0.5, 1.5, 903), massif(1.5, 0.3, 902), 0.5)",
        frame_m: |longer_m| f64::max(24_000.0, 0.2 * longer_m),
    },
};

const FINER_OCTAVES: FinerOctaves = FinerOctaves {
    finest_valleys_m: 32.0,
    surviving_detail: erosion::shown_detail,
    passes: &[
        VALLEYS,
        GULLIES,
        ROUGHNESS,
        BEDS,
        CHANNELS_AND_CREEP,
        LOWLANDS,
        SAND_AND_CRATERS,
        MARKS,
    ],
    ..edition2::FINER_OCTAVES
};

const GULLIES: Passes = &[
    (8.0..=8.0, &Warp { shift_cells: 1.0, grain_cells: 5.0 }),
    (8.0..=8.0, &DissectInDetail(Dissect { rounds: 2 })),
    (0.5..=8.0, &StripSoil { patch_nodes: 3.0 }),
    (8.0..=8.0, &FindGullies { on_soil: 0.3, runnels: [0.6, 0.7], least_slope: 0.1, ..CHUTES }),
    (4.0..=4.0, &FindGullies { runnels: [0.14, 0.5], least_slope: 0.12, ..CHUTES }),
    (
        2.0..=2.0,
        &FindGullies { on_hard_rock: 0.25, runnels: [0.04, 0.35], least_slope: 0.15, ..CHUTES },
    ),
    (0.5..=1.0, &FindGullies { on_soil: 0.0, on_hard_rock: 0.25, rounds: 1, ..CHUTES }),
    (2.0..=8.0, &HeapScree { repose: 0.68, rolling: 0.55 }),
];
const LOWLANDS: Passes = &[
    (4.0..=4.0, &TERRACE),
    (
        2.0..=2.0,
        &CutBanks {
            tread_m: 0.0,
            reach_m: 9.0,
            bank_m: 1.3,
            bend_m: 15.0,
            steepest_fall: [0.08, 0.25],
            ..TERRACE
        },
    ),
    (2.0..=2.0, &TerraceFloors { rise_m: 0.4, swale_m: 0.1, bend_m: 22.0 }),
    (2.0..=2.0, &CHANNEL),
    // Plants stand on the ground of 2 m, so the finest cut is shallow.
    (1.0..=1.0, &CutBanks { reach_m: 1.0, bank_m: 0.35, bank_cells: 1.5, ..CHANNEL }),
];
const SAND_AND_CRATERS: Passes = &[
    (1.0..=8.0, &DigCraters { radius_cells: [3.0, 14.0], density: 0.5, depth: 0.36 }),
    (2.0..=2.0, &HeapDunes { wavelength_m: 42.0, slip_slope: 0.4 }),
    (1.0..=1.0, &HeapDunes { wavelength_m: 10.0, slip_slope: 0.16 }),
    (0.5..=0.5, &HeapDunes { wavelength_m: 3.2, slip_slope: 0.1 }),
];
const MARKS: Passes = &[
    (2.0..=4.0, &SEA_CLIFFS),
    (2.0..=2.0, &SLIPS),
    (1.0..=1.0, &TREE_THROWS),
    (1.0..=1.0, &TERRACETTES),
    (1.0..=1.0, &Scour { height_cells: 0.06 }),
    (0.5..=8.0, &HideSediment),
    (2.0..=f32::MAX, &HandOnFloodPlains),
];

const CHANNEL: CutBanks = CutBanks {
    tread_m: -1.2,
    reach_m: 1.5,
    bank_m: 0.6,
    bank_cells: 1.3,
    bend_m: 13.0,
    steepest_fall: [0.3, 0.7],
};
const TERRACE: CutBanks = CutBanks {
    tread_m: 1.0,
    reach_m: 28.0,
    bank_m: 2.2,
    bank_cells: 1.5,
    bend_m: 30.0,
    steepest_fall: [0.04, 0.14],
};
