//! The ground of an import's grid: in metres, without voids or terraces, and with beds under its waters.

use super::metres::Metres;
use super::post_grid::PostGrid;
use super::warp::Warp;
use super::{Decisions, Sea, all_void, blocks, level_lakes, percent, sea, terraces, voids};
use crate::formats::read::{Part, Source};
use crate::grid::Raster;
use crate::{Error, Progress, Result};

const LAKE_DEPTH_M: f32 = 8.0;
/// Even at the shore the bed is this far down, so that every cell of water is wet.
pub(super) const MIN_DEPTH_M: f32 = 0.3;

/// What a cell is, besides its height.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Label {
    #[default]
    Land,
    /// Below sea level.
    DryBasin,
    /// The sea's surface, under which a bed was made.
    Sea,
    /// By its index among the levels.
    Lake(u8),
}

/// The source's own cells over an import's grid, averaged in blocks if they are finer than its posts.
pub(super) struct Elevation {
    pub heights_m: Raster,
    pub labels: Raster<Label>,
    pub lake_levels_m: Vec<f32>,
    pub metres: Metres,
    /// The lowest and highest that the source itself has.
    pub range_m: [f32; 2],
    /// The height of the terraces that were taken out.
    pub terrace_m: Option<f32>,
    pub warp: Warp,
    part: Part,
    step: [usize; 2],
}

impl Elevation {
    pub(super) fn read(
        source: &Source,
        grid: &PostGrid,
        decisions: &mut Decisions,
        progress: &Progress,
    ) -> Result<Self> {
        let warp = Warp::new(grid.extent_m, &grid.in_elevation());
        let part =
            warp.part(source.size).ok_or_else(|| Error::invalid("the area is outside the data"))?;
        let step = [0, 1].map(|axis| {
            (part.size[axis] as f64 / grid.posts[axis] as f64).round().max(1.0) as usize
        });
        let blocks::Averaged { means: mut cells, range, terrace } =
            blocks::averaged(source, part, step, &progress.part(0.0, 0.7))?;
        if range[0] > range[1] {
            return Err(all_void());
        }
        let metres = Metres::of(range, source, decisions)?;
        metres.apply(&mut cells);
        let range_m = range.map(|value| metres.of_value(value));
        let Decisions { stated: options, assumed, notes } = decisions;

        // An export of ours has its beds already, and whatever is level in it was made so.
        let is_export = source.export.is_some();
        assumed.margin_is_sea = sea::flood_margin(&mut cells, options.margin_is_sea, notes);
        let seeks_lakes = terrace.is_none() && !is_export && options.land_cover.is_none();
        let cell_m2 = grid.cell_m2() * (step[0] * step[1]) as f64;
        let mut lakes = if seeks_lakes { level_lakes::find(&cells, cell_m2) } else { Vec::new() };
        assumed.level_lakes = (!lakes.is_empty()).then_some(options.level_lakes.unwrap_or(true));
        lakes.retain(|_| assumed.level_lakes == Some(true));
        let filled = voids::fill(&mut cells).ok_or_else(all_void)?;
        notes.extend((filled > 0).then(|| {
            format!(
                "{filled} voids ({} of the cells) were filled smoothly.",
                percent(filled, cells.cells().len())
            )
        }));
        progress.report(0.8)?;
        let all_is_sea = (is_export || !metres.is_measured).then_some(Sea::All);
        let mut lowland = sea::sort(&cells, options.sea.or(all_is_sea), notes);
        assumed.sea = lowland.rule;

        assumed.smooth_terraces = terrace.map(|_| options.smooth_terraces.unwrap_or(true));
        let terrace_m = terrace
            .filter(|_| assumed.smooth_terraces == Some(true))
            .map(|step| step * metres.factor);
        if let Some(terrace_m) = terrace_m {
            cells = terraces::smoothed(&cells, terrace_m, None);
            notes.push(format!("Its levels are {terrace_m:.2} m apart. The terraces between them were smoothed away (--keep-terraces)."));
        }
        progress.report(0.9)?;

        let mut labels = Raster::filled(cells.size(), Label::Land);
        let lake_levels_m: Vec<f32> = lakes.iter().map(|lake| cells.cells()[lake[0]]).collect();
        let bodies =
            [(std::mem::take(&mut lowland.dry), Label::DryBasin), (lowland.surface, Label::Sea)];
        for (body, label) in bodies.into_iter().chain(lakes.into_iter().zip((0..).map(Label::Lake)))
        {
            body.into_iter().for_each(|cell| labels.cells_mut()[cell] = label);
        }
        let mut elevation = Self {
            heights_m: cells,
            labels,
            lake_levels_m,
            metres,
            range_m,
            terrace_m,
            warp,
            part,
            step,
        };
        elevation.make_beds();
        Ok(elevation)
    }

    /// The surface of the water that a label stands for, and the greatest depth of its bed.
    pub(super) fn water_m(&self, label: Label) -> Option<[f32; 2]> {
        match label {
            Label::Land | Label::DryBasin => None,
            Label::Sea => Some([0.0, sea::DEPTH_M]),
            Label::Lake(index) => {
                let level_m = self.lake_levels_m[usize::from(index)];
                // A bed below 0 m would be sea.
                Some([level_m, LAKE_DEPTH_M.min(0.9 * level_m)])
            }
        }
    }

    /// Surveys record the water's surface, and a world needs a bed under it.
    fn make_beds(&mut self) {
        const SHELF_CELLS: f32 = 3.0;
        let is_water = self.labels.map(|&label| f32::from(self.water_m(label).is_some()));
        if !is_water.cells().contains(&1.0) {
            return;
        }
        for (cell, openness) in is_water.blurred(SHELF_CELLS).cells().iter().enumerate() {
            if let Some([surface_m, depth_m]) = self.water_m(self.labels.cells()[cell]) {
                self.heights_m.cells_mut()[cell] =
                    surface_m - (depth_m * openness.powi(3)).max(MIN_DEPTH_M.min(depth_m));
            }
        }
    }

    /// Where one of the source's cells falls among ours.
    pub(super) fn block_of(&self, cell: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| {
            let step = self.step[axis] as f64;
            (cell[axis] - self.part.first[axis] as f64 - (step - 1.0) / 2.0) / step
        })
    }

    /// The heights at posts from corner to corner of the grid.
    pub(super) fn heights_at(&self, posts: [usize; 2]) -> Raster {
        self.warp.fill_part(posts, Part::whole(posts), |cell| {
            let [x, y] = self.block_of(cell);
            self.heights_m.bicubic(x, y)
        })
    }

    /// The labels at the same posts; `None` if all is plain land or sea.
    pub(super) fn labels_at(&self, posts: [usize; 2]) -> Option<Raster<Label>> {
        let has_any =
            !self.lake_levels_m.is_empty() || self.labels.cells().contains(&Label::DryBasin);
        has_any.then(|| {
            self.warp.fill_part(posts, Part::whole(posts), |cell| {
                let [x, y] = self.block_of(cell).map(|block| block.round() as isize);
                self.labels.clamped(x, y)
            })
        })
    }
}
