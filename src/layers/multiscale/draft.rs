//! The ground of a draft: the relief, lowered to the drainage's nodes. No valley is cut, to keep up with the brush.

use crate::grid::Window;
use crate::grid::sample::smoothstep;
use crate::grid::sheet::{Sheet, combine, tiled_finely};
use crate::layers::drainage::NodeNetwork;
use crate::layers::earth::Soil;
use crate::layers::erosion::{cubic, smooth};
use crate::layers::relief::Relief;

/// The heights on a planning grid.
pub(super) fn planning_m(relief: &dyn Relief, nodes: &NodeNetwork, grid: &Window) -> Sheet {
    let (eroded_m, uneroded_m) = (&nodes.profile.heights_m, &nodes.uneroded_m);
    let mut heights_m = tiled_finely(grid, |tile, _| relief.heights(tile));
    let change_m = nodes.sites.raster(|node| eroded_m[node] - uneroded_m[node]);
    let change_m = cubic(&change_m, &nodes.sites.lattice, grid);
    // The shore stays where it is.
    combine(&mut heights_m, &change_m, |height_m, change_m| {
        (height_m + change_m).max(height_m.min(0.2 * height_m))
    });
    Sheet::new(grid, heights_m)
}

/// The soil at the nodes.
pub(super) struct NodeSoil {
    lattice: Window,
    soil: Soil,
}

impl NodeSoil {
    pub fn new(NodeNetwork { sites, profile, half_widths_m, .. }: &NodeNetwork) -> Self {
        /// Valley sides are this much steeper than the relief that they are cut in.
        const STEEPENING: f32 = 1.3;
        let soil = Soil {
            bareness: sites
                .raster(|node| sites.rocks[node].bareness(STEEPENING * sites.slopes[node])),
            sediment: sites.raster(|node| (2.0 * half_widths_m[node] / sites.spacing_m()).min(1.0)),
            flow: sites.raster(|node| 0.6 * smoothstep(2.0, 60.0, profile.areas[node])),
        };
        Self { lattice: sites.lattice, soil }
    }

    pub fn over(&self, window: &Window) -> Soil {
        let [bareness, sediment, flow] =
            [&self.soil.bareness, &self.soil.sediment, &self.soil.flow]
                .map(|values| smooth(values, &self.lattice, window));
        Soil { bareness, sediment, flow }
    }
}
