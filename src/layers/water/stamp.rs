//! Cutting rivers and lakes into a window, and saying where the water stands.

use super::course::level_m;
use super::{RiverPoint, Water};
use crate::grid::noise::Grain;
use crate::grid::plane::{Bounds, Nearest};
use crate::grid::sample::{lerp, smoothstep};
use crate::grid::{Raster, Window};
use crate::world::Season;

/// Samples beyond a window that [`Flood::hold_in`] reads: one for each season.
pub(crate) const HALO: usize = 4;
/// A channel this many samples to each side of its line always holds an unbroken chain of them.
const UNBROKEN_SAMPLES: f32 = 0.72;
/// How far from a lake its bank is defended against rivers.
const RIM_M: f32 = 12.0;
/// The least summer water over those samples.
const THALWEG_M: f32 = 0.1;
/// Streams narrower than this share of the spacing are left out of exports.
const NARROWEST_WIDENED: f32 = 0.09;

/// The cross-section of an edition's rivers.
#[derive(Clone, Copy)]
pub(crate) struct ChannelShape {
    /// How far a bank's crest stands above the highest water, and how much more for each metre of width.
    pub levee_m: f32,
    pub levee_per_width: f32,
    /// The rise over run of a cut bank at the water's edge, and how much that gains each metre.
    pub bank_slope: f32,
    pub bank_steepening: f32,
    /// The bars in a bed are about twice this long, and rise by this share of its depth.
    pub bar_m: f64,
    pub bar_share: f32,
    /// Octaves of noise in their shape.
    pub bar_octaves: u32,
    pub banks: Banks,
    /// Whether a lake's rim is raised again where a road's cutting has breached it.
    pub mends_rims: bool,
}

/// How a channel's banks run.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Banks {
    Even,
    /// Unevenly worn. The channel also has a level thalweg, and so no pools.
    Ragged,
}

/// What becomes of a stream that is narrower than the spacing.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Narrow {
    /// It is widened to one sample, so that it stays unbroken and drains its valley.
    Widened,
    /// It leaves the ground alone, and shows only in [`Flood::bed_and_thread`].
    Faded,
}

/// The water over one window, whatever the season.
pub(crate) struct Flood {
    /// The highest and the lowest surface of rivers and lakes; ground above them is dry.
    levels_m: Vec<[f32; 2]>,
    /// The share of each sample that is river bed.
    pub bed: Vec<f32>,
    /// The share of each sample that streams too narrow to cut cover.
    /// Those that run all year come first, and then those that are dry in summer.
    threads: Vec<[f32; 2]>,
    /// Where the sea does not reach ground that is below it.
    pub dry: Option<Raster<bool>>,
    /// The samples that have levels.
    touched: Vec<u32>,
    /// The samples along lake shores, each with the height that holds the water in.
    rims_m: Vec<(usize, f32)>,
}

const NO_WATER: [f32; 2] = [f32::NEG_INFINITY; 2];

/// How far from the water's edge a river reshapes its banks.
pub(super) fn bank_m(width_m: f32) -> f32 {
    5.0 + 0.5 * width_m
}

/// One river's cross-section where it is nearest to a sample.
struct Section {
    cell: usize,
    distance_m: f32,
    half_width_m: f32,
    point: RiverPoint,
    channel_share: f32,
    /// Of its banks, beside the usual.
    steepness: f32,
    /// How far to each side its bed is level.
    thalweg_m: f32,
    dries_in_summer: bool,
}

impl Water {
    /// Shapes beds and banks in `heights`.
    pub(crate) fn stamp(&self, window: &Window, heights: &mut Raster, narrow: Narrow) -> Flood {
        let count = heights.cells().len();
        let mut flood = Flood {
            levels_m: vec![NO_WATER; count],
            bed: vec![0.0; count],
            threads: vec![[0.0; 2]; count],
            dry: None,
            touched: Vec::new(),
            rims_m: Vec::new(),
        };
        let heights = heights.cells_mut();
        let lakes = self.lake_index.sorted(Bounds::of_window(window));
        let mut rims: Vec<(usize, f32)> = Vec::new();
        // Banks first and beds after, so that no lake's bank runs through another lake.
        for beds in [false, true] {
            for lake in lakes.iter().map(|&lake| &self.basins[lake]) {
                lake.around(window, |cell, inside_m| {
                    if beds == (inside_m > 0.0) {
                        let shaped_m = lake.shaped(heights[cell], inside_m, false);
                        heights[cell] = if flood.levels_m[cell] == NO_WATER {
                            shaped_m
                        } else {
                            shaped_m.min(heights[cell])
                        };
                        if beds {
                            flood.raise(cell, [lake.body.high_m, lake.body.low_m]);
                        } else if inside_m > -RIM_M {
                            let crest_m = lake.body.high_m + 0.1 - 3.0 * (-inside_m - 2.0).max(0.0);
                            rims.push((cell, heights[cell].min(crest_m)));
                        }
                    }
                });
            }
        }
        let mut sections = self.sections(window, narrow, &mut flood);
        self.wear_banks(window, &mut sections);
        if !sections.is_empty() {
            self.cut(window, &sections, heights, &mut flood, narrow);
            // A river that passes below a lake must not cut its bank away.
            for (cell, rim_m) in
                rims.iter().copied().filter(|&(cell, _)| flood.levels_m[cell] == NO_WATER)
            {
                heights[cell] = heights[cell].max(rim_m);
            }
        }
        if self.channels.mends_rims {
            flood.rims_m =
                rims.into_iter().map(|(cell, rim_m)| (cell, rim_m.min(heights[cell]))).collect();
        }
        flood
    }

    /// The height that a river's banks are raised to, where the land is lower.
    pub(crate) fn levee_top_m(&self, point: &RiverPoint) -> f32 {
        point.high_m + (self.channels.levee_m + self.channels.levee_per_width * point.width_m)
    }

    fn sections(&self, window: &Window, narrow: Narrow, flood: &mut Flood) -> Vec<Section> {
        let spacing_m = window.spacing() as f32;
        let found = self.leg_index.sorted(Bounds::of_window(window).grown(3.0 * window.spacing()));
        let legs: Vec<(usize, usize)> = found.into_iter().map(|index| self.legs[index]).collect();
        let (mut nearest, mut sections) = (Nearest::new(window), Vec::new());
        for legs in legs.chunk_by(|a, b| a.0 == b.0) {
            let river = &self.rivers[legs[0].0];
            for &(_, leg) in legs {
                let [from, to] = [&river.points[leg], &river.points[leg + 1]];
                let width_m = from.width_m.max(to.width_m);
                nearest.offer(
                    leg,
                    [from.at, to.at],
                    f64::from((0.5 * width_m).max(spacing_m) + bank_m(width_m)),
                );
            }
            nearest.drain(|cell, distance_m, leg, share| {
                let [from, to] = [river.points[leg], river.points[leg + 1]];
                let between = |value: fn(&RiverPoint) -> f32| lerp(value(&from), value(&to), share);
                let point = RiverPoint {
                    high_m: between(|at| at.high_m),
                    low_m: between(|at| at.low_m),
                    width_m: between(|at| at.width_m),
                    depth_m: between(|at| at.depth_m),
                    ..from
                };
                let samples = point.width_m / spacing_m;
                let half_width_m = match narrow {
                    Narrow::Widened if samples >= NARROWEST_WIDENED || river.drawn.is_some() => {
                        (0.5 * point.width_m).max(UNBROKEN_SAMPLES * spacing_m)
                    }
                    Narrow::Faded if samples >= 2.0 => 0.5 * point.width_m,
                    _ => {
                        let cover = (0.5 * samples.max(1.0) + 0.5 - distance_m / spacing_m)
                            .clamp(0.0, 1.0)
                            * samples.min(1.0);
                        let thread = &mut flood.threads[cell][usize::from(river.dries_in_summer)];
                        *thread = thread.max(cover);
                        return;
                    }
                };
                sections.push(Section {
                    cell,
                    distance_m,
                    half_width_m,
                    point,
                    channel_share: river.channel_share,
                    steepness: 1.0,
                    thalweg_m: 0.0,
                    dries_in_summer: river.dries_in_summer,
                });
            });
        }
        sections
    }

    /// Narrows the channels here and there, and varies the slope of their banks.
    fn wear_banks(&self, window: &Window, sections: &mut [Section]) {
        let min_m = UNBROKEN_SAMPLES * window.spacing() as f32;
        if self.channels.banks == Banks::Even || sections.is_empty() {
            return;
        }
        let wear = Grain::new(self.key.named("banks"), 9.0, 3, 0.7).over(window);
        for section in sections {
            let wear = smoothstep(-1.6, 1.6, wear.cells()[section.cell]);
            let narrowed_m =
                section.half_width_m - (1.0 - wear) * (0.5 * section.half_width_m).min(2.0);
            section.half_width_m = narrowed_m.max(min_m.min(section.half_width_m));
            (section.steepness, section.thalweg_m) = (
                lerp(1.4, 0.25, wear),
                min_m.min(0.99 * section.channel_share * section.half_width_m),
            );
        }
    }

    fn cut(
        &self,
        window: &Window,
        sections: &[Section],
        heights: &mut [f32],
        flood: &mut Flood,
        narrow: Narrow,
    ) {
        let spacing_m = window.spacing() as f32;
        let shape = self.channels;
        let bars =
            Grain::new(self.key.named("bars"), shape.bar_m, shape.bar_octaves, 0.55).over(window);
        // Every bank is raised before any bed is cut, so that no bank dams another river.
        for &Section { cell, distance_m, half_width_m, point, .. } in sections {
            let out = (distance_m - half_width_m) / bank_m(point.width_m);
            let dry = smoothstep(0.0, 0.25, heights[cell] - flood.levels_m[cell][0].max(0.0));
            let crest_m = self.levee_top_m(&point);
            heights[cell] += dry * smoothstep(1.0, 0.3, out) * (crest_m - heights[cell]).max(0.0);
        }
        let mut nearest = vec![f32::INFINITY; heights.len()];
        let mut summer_beds = Vec::new();
        for &Section {
            cell,
            distance_m,
            half_width_m,
            point,
            channel_share,
            steepness,
            thalweg_m,
            dries_in_summer,
        } in sections
        {
            let (across, bar) = (distance_m / half_width_m, bars.cells()[cell]);
            let channel_m = channel_share * half_width_m;
            flood.bed[cell] = flood.bed[cell].max(
                (0.5 + ((1.0 + 0.07 * bar.max(0.0)) * channel_m - distance_m)
                    / spacing_m.max(0.16 * channel_m))
                .clamp(0.0, 1.0),
            );
            if across > 1.0 {
                let out_m = distance_m - half_width_m;
                let slope_m = point.high_m
                    + out_m * (steepness * shape.bank_slope + shape.bank_steepening * out_m);
                heights[cell] = heights[cell].min(lerp(
                    slope_m,
                    heights[cell],
                    smoothstep(0.3, 1.0, out_m / bank_m(point.width_m)),
                ));
                continue;
            }
            // Bars rise beside the thalweg, never across it.
            let within = (distance_m - thalweg_m).max(0.0) / (channel_m - thalweg_m);
            let shoal = smoothstep(-0.5, 0.9, bar) * smoothstep(0.05, 0.4, within);
            let mut bed_m = point.high_m
                - point.depth_m
                    * (1.0 - within * within * within)
                    * (1.0 - shape.bar_share * shoal);
            if channel_share < 1.0 {
                // The flood plain is so little under the highest water that every other season bares it.
                let flooded = smoothstep(1.0, 0.8, across + 0.06 * bar.clamp(-2.0, 2.0) + 0.12);
                bed_m = bed_m.min(point.high_m - 0.3 * (point.high_m - point.low_m) * flooded);
            }
            heights[cell] = heights[cell].min(bed_m);
            // A lake keeps its own level; between rivers, the one whose middle is nearest decides.
            if across < nearest[cell]
                && (nearest[cell].is_finite() || flood.levels_m[cell] == NO_WATER)
            {
                flood.raise(cell, [point.high_m, point.low_m]);
                flood.levels_m[cell] = [point.high_m, point.low_m];
                nearest[cell] = across;
                if dries_in_summer || !summer_beds.is_empty() {
                    summer_beds.resize(heights.len(), f32::INFINITY);
                    summer_beds[cell] = if dries_in_summer {
                        point.high_m - 1.15 * point.depth_m
                    } else {
                        f32::INFINITY
                    };
                }
            }
        }
        for &Section { cell, distance_m, half_width_m, point, .. } in sections {
            if narrow == Narrow::Widened && distance_m <= UNBROKEN_SAMPLES * spacing_m {
                // The samples along the line stay wet all year, whichever water covers them.
                heights[cell] = heights[cell].min(flood.levels_m[cell][1].max(0.0) - THALWEG_M);
            } else if flood.levels_m[cell] == NO_WATER && heights[cell] >= 0.0 {
                // One river's bank may have been cut down beside another that stands higher.
                let held =
                    smoothstep(0.9, 0.3, (distance_m - half_width_m) / bank_m(point.width_m));
                heights[cell] += held * (point.high_m - heights[cell]).max(0.0);
            }
        }
        for (cell, bed_m) in
            summer_beds.into_iter().enumerate().filter(|(_, bed_m)| bed_m.is_finite())
        {
            flood.levels_m[cell][1] = bed_m.min(heights[cell] - 0.01).max(0.0);
        }
    }
}

impl Flood {
    fn raise(&mut self, cell: usize, levels_m: [f32; 2]) {
        if self.levels_m[cell] == NO_WATER {
            self.touched.push(cell as u32);
        }
        self.levels_m[cell] = [0, 1].map(|which| self.levels_m[cell][which].max(levels_m[which]));
    }

    /// The share of a sample that is river bed, and the share under streams too narrow to cut.
    pub(crate) fn bed_and_thread(&self, cell: usize, season: Season) -> [f32; 2] {
        let [perennial, seasonal] = self.threads[cell];
        match season {
            Season::Summer => [self.bed[cell].max(seasonal), perennial],
            _ => [self.bed[cell], perennial.max(seasonal)],
        }
    }

    /// The water's surface over ground of this height, the sea included; NaN where it is dry.
    #[inline]
    pub(crate) fn surface_m(&self, cell: usize, height_m: f32, season: Season) -> f32 {
        let [high_m, low_m] = self.levels_m[cell];
        let surface_m = if high_m > 0.0 { level_m(high_m, low_m, season) } else { 0.0 };
        let is_diked = || high_m <= 0.0 && self.dry.as_ref().is_some_and(|dry| dry.cells()[cell]);
        if surface_m > height_m && !is_diked() { surface_m } else { f32::NAN }
    }

    /// Raises any lake's rim that has been cut since the water was stamped.
    pub(crate) fn mend_rims(&self, heights: &mut Raster) {
        for &(cell, rim_m) in &self.rims_m {
            heights.cells_mut()[cell] = heights.cells()[cell].max(rim_m);
        }
    }

    /// Lifts every dry sample to the water beside it, in every season, so that none stands over dry land.
    ///
    /// Banks already do this between close samples. It matters on a steep stream seen coarsely,
    /// where the next dry sample lies further down the hill. Going from the lowest water to the
    /// highest, a lift never undoes an earlier one.
    pub(crate) fn hold_in(&self, heights: &mut Raster) {
        let [width, height] = heights.size();
        let heights = heights.cells_mut();
        for season in [Season::Summer, Season::Autumn, Season::Winter, Season::Spring] {
            for cell in self.touched.iter().map(|&cell| cell as usize) {
                let surface_m = self.surface_m(cell, heights[cell], season);
                if surface_m.is_nan() {
                    continue;
                }
                let (column, row) = (cell % width, cell / width);
                for row in row.saturating_sub(1)..(row + 2).min(height) {
                    let span = row * width + column.saturating_sub(1)
                        ..row * width + (column + 2).min(width);
                    for (next, height_m) in span.clone().zip(&mut heights[span]) {
                        if *height_m < surface_m && self.surface_m(next, *height_m, season).is_nan()
                        {
                            *height_m = surface_m;
                        }
                    }
                }
            }
        }
    }
}
