//! The earth with the designer's brush strokes.

use std::sync::{Arc, OnceLock};

use super::sculpt::Sculpts;
use super::{Daylight, Earth, Wrapped};
use crate::grid::plane::{Bounds, Xy, polygon};
use crate::grid::sample::{lerp, smoothstep};
use crate::grid::seams::Seams;
use crate::grid::sheet::{Sheet, tiled};
use crate::grid::{Raster, Window};
use crate::layers::stage::{Product, once};
use crate::world::{Point, Sculpt, Survey};

#[derive(PartialEq)]
pub(crate) struct TerrainInputs {
    pub earth: Product<dyn Earth>,
    pub size_m: [f64; 2],
    pub sculpts: Vec<Sculpt>,
    pub survey: Option<Arc<Survey>>,
    pub locks: Vec<LockedTerrain>,
}

/// An area whose ground is another terrain's, with a margin over which this one is drawn toward it.
#[derive(Clone, PartialEq)]
pub(crate) struct LockedTerrain {
    pub outline: Vec<Xy>,
    pub margin_m: f64,
    pub terrain: Product<Terrain>,
}

/// Draws `heights` toward what `ground` gives for each lock's terrain. The oldest lock counts.
fn hold_locked(
    locks: &[LockedTerrain],
    window: &Window,
    heights: &mut Raster,
    ground: impl Fn(&Terrain, &Window) -> Raster,
) {
    for lock in locks.iter().rev() {
        let near = Bounds::of(&lock.outline).grown(lock.margin_m);
        let ([left, top], part) = near.grown(window.spacing() / 2.0).part_of(window);
        if part.size().contains(&0) {
            continue;
        }
        let old = ground(&lock.terrain, &part);
        for [column, row] in near.cells(window) {
            let (old_m, height_m) = (old[[column - left, row - top]], &mut heights[[column, row]]);
            if old_m != *height_m {
                let place = Xy::new(window.x(column), window.y(row));
                let outside = polygon::signed_distance(&lock.outline, place) / lock.margin_m;
                if outside < 1.0 {
                    *height_m = lerp(old_m, *height_m, smoothstep(0.0, 1.0, outside as f32));
                }
            }
        }
    }
}

/// The dry land: what water runs over.
pub(crate) struct Terrain {
    pub earth: Product<dyn Earth>,
    pub size_m: [f64; 2],
    /// The planning grid after sculpting.
    pub planning_m: Sheet,
    sculpts: Sculpts,
    locks: Vec<LockedTerrain>,
    survey: Option<Arc<Survey>>,
    /// If there is one, it gives the heights.
    wrapped: Option<Wrapped>,
    daylight: OnceLock<Daylight>,
    height_range_m: OnceLock<[f32; 2]>,
}

impl Terrain {
    /// To soils and plants, land behind a dike is as good as land this far above the sea.
    pub(crate) const DIKED_LAND_M: f32 = 4.0;

    pub(crate) fn new(
        TerrainInputs { earth, size_m, sculpts, survey, locks }: &TerrainInputs,
    ) -> Self {
        let (sculpts, mut planning_m) =
            (Sculpts::new(sculpts, earth.planning_m()), earth.planning_m().clone());
        sculpts.stamp(&planning_m.lattice(), &mut planning_m.cells);
        hold_locked(locks, &planning_m.lattice(), &mut planning_m.cells, |old, part| {
            old.planning_m.linear(part)
        });
        Self {
            earth: earth.clone(),
            size_m: *size_m,
            planning_m,
            sculpts,
            locks: locks.clone(),
            height_range_m: OnceLock::new(),
            survey: survey.clone(),
            wrapped: None,
            daylight: OnceLock::new(),
        }
    }

    pub(crate) fn of_wrapped(wrapped: Wrapped) -> Self {
        let Self { earth, size_m, survey, planning_m, .. } = &*wrapped.plain;
        let lattice = planning_m.lattice();
        Self {
            earth: earth.clone(),
            size_m: *size_m,
            sculpts: Sculpts::new(&[], planning_m),
            planning_m: Sheet::new(
                &lattice,
                tiled(&lattice, |tile, _| wrapped.heights(tile, Self::heights)),
            ),
            locks: Vec::new(),
            survey: survey.clone(),
            daylight: OnceLock::new(),
            height_range_m: wrapped.range_m.into(),
            wrapped: Some(wrapped),
        }
    }

    pub(crate) fn seams(&self) -> Option<Seams> {
        self.wrapped.as_ref().map(|wrapped| wrapped.tiling.seams)
    }

    /// The heights of one tile.
    pub(crate) fn heights(&self, tile: &Window) -> Raster {
        if let Some(wrapped) = &self.wrapped {
            return wrapped.heights(tile, Self::heights);
        }
        let mut heights = self.earth.heights(tile);
        self.sculpts.stamp(tile, &mut heights);
        hold_locked(&self.locks, tile, &mut heights, Self::heights);
        heights
    }

    /// As [`heights`](Self::heights) for a window of one sample, but from the earth's quick answer.
    pub(crate) fn probe(&self, point: &Window) -> Raster {
        if let Some(wrapped) = &self.wrapped {
            return wrapped.heights(point, Self::probe);
        }
        let mut heights = Raster::filled(
            [1, 1],
            self.sculpted(point, self.earth.height_at([point.x(0), point.y(0)])),
        );
        hold_locked(&self.locks, point, &mut heights, Self::probe);
        heights
    }

    /// As [`heights`](Self::heights) for a window of one sample, with no more than sufficient detail.
    pub(crate) fn spot_height(&self, point: &Window) -> Raster {
        if let Some(wrapped) = &self.wrapped {
            return wrapped.heights(point, Self::spot_height);
        }
        let mut heights = self.earth.spot_height(point);
        self.sculpts.stamp(point, &mut heights);
        hold_locked(&self.locks, point, &mut heights, Self::spot_height);
        heights
    }

    /// Bounds on [`heights`](Self::heights) within the world.
    pub(crate) fn height_range_m(&self) -> [f32; 2] {
        once(&self.height_range_m, || {
            let mut envelope_m = self.earth.envelope_m();
            let [down_m, up_m] = self.paged_reach_m(&envelope_m);
            self.sculpts.stamp_envelope(&self.planning_m.lattice(), &mut envelope_m);
            [envelope_m[0].range()[0] - down_m, envelope_m[1].range()[1] + up_m]
        })
    }

    /// How much further down and up than an envelope a survey's pages go, which it saw only in overview.
    fn paged_reach_m(&self, envelope_m: &[Raster; 2]) -> [f32; 2] {
        /// Room for interpolation to overshoot a sharp post.
        const ROOM: f32 = 1.25;
        let Some(pages) = self.survey.as_ref().and_then(|survey| survey.pages.as_ref()) else {
            return [0.0; 2];
        };
        let [low_m, high_m] = pages.range_m();
        [envelope_m[0].range()[0] - low_m, high_m - envelope_m[1].range()[1]]
            .map(|past_m| ROOM * past_m.max(0.0))
    }

    /// Where ground below 0 m is dry land, and not sea; `None` if it is so nowhere.
    pub(crate) fn dry_over(&self, window: &Window) -> Option<Raster<bool>> {
        self.survey.as_ref()?.dry_over(window, self.size_m)
    }

    /// Heights as soils and plants know them; `None` if there is no land behind dikes.
    pub(crate) fn lift_dry_land(&self, window: &Window, heights_m: &[f32]) -> Option<Vec<f32>> {
        let lifted = |(&height_m, &is_dry): (&f32, &bool)| {
            if is_dry { height_m.max(Self::DIKED_LAND_M) } else { height_m }
        };
        self.dry_over(window).map(|dry| heights_m.iter().zip(dry.cells()).map(lifted).collect())
    }

    /// What the brush strokes make of a height at a window of one sample.
    pub(crate) fn sculpted(&self, point: &Window, height_m: f32) -> f32 {
        let mut heights = Raster::filled([1, 1], height_m);
        self.sculpts.stamp(point, &mut heights);
        heights[[0, 0]]
    }

    /// Whether a natural stream must pass under the ground here, because an earthwork is in its way.
    pub(crate) fn buries(&self, at: Point, surface_m: f32, width_m: f32) -> bool {
        self.sculpts.bury(at, surface_m, width_m)
    }

    /// The box round each brush stroke.
    pub(crate) fn sculpted_areas(&self) -> impl Iterator<Item = Bounds> {
        self.sculpts.areas()
    }

    /// The points of every brush stroke, where its effect is greatest.
    pub(crate) fn sculpted_places(&self) -> impl Iterator<Item = Point> {
        self.sculpts.paths()
    }

    /// Shadows and ambient light, worked out when a map first needs them.
    pub(crate) fn daylight(&self) -> &Daylight {
        self.daylight.get_or_init(|| Daylight::new(&self.planning_m))
    }
}
