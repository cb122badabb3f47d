//! The first edition's row, and the methods that only it uses. FROZEN: saved worlds depend on every bit that they give.

mod earth;
mod ecomap;
mod envelope;
mod erosion;
mod forks;
mod habitat;
mod hollows;
mod layout;
mod named;
mod relief;
mod ridge;
mod streams;
mod stroke;
mod towns;
mod water;
mod weather;
mod works;

use std::sync::Arc;

use super::methods::Methods;
use super::roads::RoadMethods;
use super::urban::{TownMethods, lots};
use super::vegetation::{PlantSettings, Vegetation};
use super::water::{Banks, ChannelShape};

pub(super) const METHODS: Methods = Methods {
    earth: &earth::Multigrid,
    streams: water::plan,
    channels: ChannelShape {
        levee_m: 0.12,
        levee_per_width: 0.008,
        bank_slope: 0.35,
        bank_steepening: 0.04,
        bar_m: 26.0,
        bar_octaves: 5,
        bar_share: 0.85,
        banks: Banks::Even,
        mends_rims: false,
    },
    habitat: habitat::plan,
    roads: RoadMethods::PLAIN,
    towns: TownMethods {
        reach_radii: 1.0,
        layout: towns::lay_rings,
        farms: |_, _, _, _, _| Ok(()),
        riverbanks: towns::riverbanks,
        lots: lots::fill_blocks,
        has_barns: false,
        field_setback_cells: 0,
        fields: towns::till,
        forests_clear_fields: false,
    },
    vegetation: Vegetation::plan,
    plants: PlantSettings {
        patch_m: 330.0,
        thicket_m: 70.0,
        chance: 0.8,
        liking_for_hollows: 1.1,
        liking_for_shade: 0.45,
        liking_for_slopes: 0.5,
        edge: [-0.14, 0.12],
        bank_trees: 0.5,
        lone_trees: 0.012,
        open_scrub: 0.011,
        fringe_scrub: 0.03,
        bank_scrub: 0.03,
        marsh_scrub: 0.15,
        reads_finer_relief: false,
    },
    ground: |_| Arc::new(named::NamedMaterials),
};
