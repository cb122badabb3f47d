//! One export, laid out: its grids, its maps and the names of its files.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::catalogue::{Catalogue, height_levels};
use super::grid::Grid;
use super::layers::{self, Layer};
use super::maps::Map;
use super::{ExportOptions, Target};
use crate::Result;
use crate::formats::place::Frame;
use crate::grid::{Key, Window};
use crate::layers::Landscape;
use crate::support::parallel::par_map;

/// Maps that share a grid.
pub(super) struct Pass {
    pub grid: Grid,
    pub maps: Vec<Map>,
}

pub(super) struct Job<'a> {
    pub landscape: &'a Landscape,
    pub options: &'a ExportOptions,
    pub frame: Frame,
    /// The grid of the heights.
    pub grid: Grid,
    pub passes: Vec<Pass>,
    pub layers: Vec<Layer>,
    /// About how many plants there are, if they are too many to export.
    pub omitted_plants: Option<u64>,
}

impl<'a> Job<'a> {
    pub(super) fn new(landscape: &'a Landscape, options: &'a ExportOptions) -> Result<Self> {
        let world = landscape.world();
        let grid = Grid::new(options, world.size_m)?;
        let layers = layers::choose(landscape, options, &grid);
        let catalogue = Catalogue { landscape, options, layers: &layers };
        let mut passes = vec![Pass { grid: grid.clone(), maps: catalogue.terrain() }];
        if options.target == Target::Unity {
            // Its textures are powers of two, one less than its height maps.
            let grid = Grid::square(world.size_m, grid.tile([0, 0]).size[0] - 1, grid.tiles);
            passes.push(Pass { grid, maps: catalogue.surface() });
        } else {
            passes[0].maps.extend(catalogue.surface());
        }
        let omitted_plants = too_many_plants(landscape, options.max_plants);
        let frame = Frame::of(world)?;
        Ok(Self { landscape, options, frame, grid, passes, layers, omitted_plants })
    }

    pub(super) fn maps(&self) -> impl Iterator<Item = &Map> {
        self.passes.iter().flat_map(|pass| &pass.maps)
    }

    pub(super) fn height_levels(&self) -> [f32; 2] {
        height_levels(self.landscape)
    }

    /// The world's size, or where it wraps, the size that repeats.
    pub(super) fn period_m(&self) -> [f64; 2] {
        self.landscape.seams().map_or(self.landscape.world().size_m, |seams| seams.period)
    }

    pub(super) fn layer_names(&self) -> Vec<&'static str> {
        self.layers.iter().map(|layer| layer.name).collect()
    }

    /// The name of one tile's file.
    pub(super) fn file_name(
        &self,
        stem: &str,
        extension: &str,
        [column, row]: [usize; 2],
    ) -> String {
        match (self.options.tiles, self.options.target) {
            (None, _) => format!("{stem}.{extension}"),
            // Unity counts tiles along +Z, which is north, and sorts their names as text.
            (Some(tiles), Target::Unity) => {
                let (north, digits) = (tiles - 1 - row, (tiles - 1).to_string().len());
                format!("{stem}_{column:0digits$}_{north:0digits$}.{extension}")
            }
            (Some(_), _) => format!("{stem}_x{column}_y{row}.{extension}"),
        }
    }

    pub(super) fn map_name(&self, map: &Map, tile: [usize; 2]) -> String {
        self.file_name(&map.stem, map.extension(), tile)
    }

    /// What the designer should know about this export.
    pub(super) fn notes(&self) -> Vec<String> {
        let ([columns, rows], asked) = (self.grid.used, self.options.size);
        let (target, size_m) = (self.options.target.name(), self.landscape.world().size_m);
        let mut notes = Vec::new();
        if columns.max(rows) != asked {
            let more = if asked > 3 * columns.max(rows) / 2 {
                " Use more tiles to go larger."
            } else {
                ""
            };
            notes.push(format!("The size is {columns} x {rows}, the nearest to {asked} that the {target} preset writes.{more}"));
        }
        for (axis, edge) in ["east", "south"].into_iter().enumerate() {
            let past_m =
                self.grid.position_m(self.grid.used.map(|side| side - 1))[axis] - size_m[axis];
            if past_m > self.grid.window.spacing() {
                notes.push(format!("The land goes on {past_m:.0} m past the {edge} edge, to make that side valid for {target}."));
            }
        }
        if self.options.max_layers.is_some() {
            let materials = self.landscape.ground_materials();
            notes.extend(self.layers.iter().filter(|layer| layer.materials.len() > 1).map(
                |layer| {
                    let others: Vec<&str> = layer.materials[1..]
                        .iter()
                        .map(|&index| materials[index].name.as_str())
                        .collect();
                    format!("The layer {} also stands for {}.", layer.name, others.join(", "))
                },
            ));
        }
        notes.extend(self.omitted_plants.map(|count| {
            let max_plants = self.options.max_plants;
            format!("Plants are left out: there are about {count}, and the limit is {max_plants}. Raise it with --max-plants, or use the species maps.")
        }));
        notes
    }

    /// Equal for runs that would write the same files.
    pub(super) fn fingerprint(&self) -> Result<u64> {
        const PROBE_SAMPLES: usize = 33;
        let (world, mut hasher) = (self.landscape.world(), DefaultHasher::new());
        let options = ExportOptions { only: None, ..self.options.clone() };
        (env!("CARGO_PKG_VERSION"), world.to_text()?, format!("{options:?}")).hash(&mut hasher);
        // A draft and a final plan of one world differ only in their heights.
        let probe = self.landscape.heights(&Window::spanning(world.size_m, PROBE_SAMPLES));
        probe.cells().iter().for_each(|height| height.to_bits().hash(&mut hasher));
        Ok(hasher.finish())
    }
}

/// About how many plants the world has, if that is more than `max_plants`. Small plots are counted.
fn too_many_plants(landscape: &Landscape, max_plants: u64) -> Option<u64> {
    const PLOTS: u64 = 128;
    const PLOT_M: f64 = 50.0;
    const DENSEST_PER_M2: f64 = 0.25;
    let size_m = landscape.world().size_m;
    let area_m2 = size_m[0] * size_m[1];
    if area_m2 * DENSEST_PER_M2 <= max_plants as f64 {
        return None;
    }
    let count = |plot: u64| {
        let min =
            [0, 1].map(|axis| Key::new(plot).with(axis as u64).unit() * (size_m[axis] - PLOT_M));
        landscape.plants_in(min, min.map(|metres| metres + PLOT_M)).len()
    };
    let counted: usize = par_map(0..PLOTS, count).iter().sum();
    Some((counted as f64 * area_m2 / (PLOTS as f64 * PLOT_M * PLOT_M)) as u64)
        .filter(|&estimate| estimate > max_plants)
}
