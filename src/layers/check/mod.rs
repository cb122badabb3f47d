//! Verifies a finished world from its geometry.
//!
//! Nothing here asks a generator what it meant to do: the checks read only the lines, outlines,
//! heights and plants that an export would hold, and find their own neighbours and junctions.

mod buildings;
pub(crate) mod goals;
mod plants;
mod roads;
#[cfg(test)]
mod tests;
mod water;

use goals::{Verdict, judge};

use super::nature::POINT_SPACING_M;
use super::water::{Flood, Narrow};
use super::{Built, Finding, LakeBody, Landscape, Plant, RiverCourse, RoadLine};
use crate::grid::plane::{Bounds, Buckets, Segment, Xy};
use crate::grid::{Raster, Window};
use crate::support::parallel::par_filter_map;
use crate::world::{Season, Species, World};
use crate::{Progress, Result};

/// One kind of fault is listed this many times, and then counted.
const LISTED: usize = 12;
/// The spacing of the grid that plants are sown on.
const PLANTING_CELL_M: f64 = 4.0;

/// Everything in a landscape that is inconsistent, and then everything that could not be honoured, goals included.
///
/// It takes a few seconds on a large world, so keep it off an interface's thread.
pub fn check(landscape: &Landscape, progress: &Progress) -> Result<Vec<Finding>> {
    Ok(check_with_verdicts(landscape, progress)?.0)
}

/// As [`check`], and also the verdict on every goal.
pub(crate) fn check_with_verdicts(
    landscape: &Landscape,
    progress: &Progress,
) -> Result<(Vec<Finding>, Vec<Verdict>)> {
    progress.begin("Checking")?;
    let mut findings = Subject::with(landscape, |subject| Subject { progress, ..subject }.faults());
    progress.report(1.0)?;
    findings.extend(landscape.findings());
    let verdicts = judge(landscape, progress)?;
    findings.extend(verdicts.iter().filter_map(Verdict::finding));
    findings.sort_by_key(|finding| finding.severity);
    Ok((findings, verdicts))
}

/// What is checked. Tests replace parts of it with faulty ones.
#[derive(Clone, Copy)]
struct Subject<'a> {
    world: &'a World,
    built: &'a Built,
    rivers: &'a [RiverCourse],
    lakes: &'a [LakeBody],
    species: &'a [Species],
    /// The finished ground.
    height: &'a (dyn Fn(Xy) -> f64 + Sync),
    /// The ground before anything was built, without its finest detail. It is far quicker to ask.
    natural_height: &'a (dyn Fn(Xy) -> f64 + Sync),
    /// The rise over run of the finished ground, in the cell of the planting grid that holds a place.
    cell_slope: &'a (dyn Fn(Xy) -> f64 + Sync),
    /// The highest season's surface before anything was built, so that a dam cannot hide it.
    water: &'a (dyn Fn(Xy) -> Option<f64> + Sync),
    /// The same over the finished ground.
    finished_water: &'a (dyn Fn(Xy) -> Option<f64> + Sync),
    plants: &'a (dyn Fn(Bounds) -> Vec<Plant> + Sync),
    progress: &'a Progress,
}

impl Subject<'_> {
    fn with<T>(landscape: &Landscape, examine: impl FnOnce(Subject) -> T) -> T {
        let nature = landscape.nature();
        examine(Subject {
            world: landscape.world(),
            built: landscape.built(),
            rivers: landscape.rivers(),
            lakes: landscape.lakes(),
            species: landscape.species(),
            height: &|place| {
                landscape.spot(&Window::new(place.into(), POINT_SPACING_M, [1, 1])).0[[0, 0]].into()
            },
            natural_height: &|place| nature.height_at(place.into()).into(),
            water: &|place| {
                nature
                    .water_at(place.into())
                    .and_then(|_| flood_m(nature.spot(&point(place), Narrow::Widened)))
            },
            finished_water: &|place| flood_m(landscape.spot(&point(place))),
            cell_slope: &|place| cell_slope(landscape, place),
            plants: &|area| landscape.plants_in(area.min.into(), area.max.into()),
            progress: &Progress::new(),
        })
    }

    fn faults(&self) -> Vec<Finding> {
        let (roads, footprints) =
            (RoadIndex::of(&self.built.roads), buildings::Footprints::of(self.built));
        let kinds = [
            water::rising_rivers(self),
            water::dry_beds(self),
            water::spilling_rivers(self),
            water::spilling_lakes(self),
            water::spilling_sea(self),
            plants::misplaced(self, &roads, &footprints),
            roads::too_steep(self),
            roads::off_the_ground(self),
            roads::in_water(self),
            roads::unjoined_crossings(self, &roads),
            roads::cut_off_streets(self),
            buildings::overlapping(self, &footprints),
            buildings::on_roads(self, &footprints, &roads),
            buildings::in_water(self, &footprints),
            buildings::on_uneven_ground(self),
            buildings::landlocked_lots(self, &roads),
        ];
        kinds.into_iter().flat_map(shortened).collect()
    }

    /// The first fault that `examine` finds in each thing, in the order of the things. Once cancelled it looks no further.
    fn each<T: Sync>(
        &self,
        things: &[T],
        examine: impl Fn(&T) -> Option<Finding> + Sync + Send,
    ) -> Vec<Finding> {
        par_filter_map(things, |thing| self.progress.check().ok().and_then(|()| examine(thing)))
    }
}

/// Slope limits are meant at the scale that plants are spaced at, not for every bank and boulder.
fn cell_slope(landscape: &Landscape, place: Xy) -> f64 {
    let cell = (place / PLANTING_CELL_M).floor().as_i64vec2().to_array();
    let corners =
        landscape.heights(&Window::new([0.0; 2], PLANTING_CELL_M, [1, 1]).crop(cell, [2, 2]));
    let [a, b, c, d] = [0, 1, 2, 3].map(|i| f64::from(corners.cells()[i]));
    Xy::new(b - a + d - c, c - a + d - b).length() / (2.0 * PLANTING_CELL_M)
}

/// A window of one sample, fine enough that no stream is widened or lost.
fn point(place: Xy) -> Window {
    Window::new(place.into(), 0.25, [1, 1])
}

/// The highest season's surface over a window of one sample.
fn flood_m((heights_m, flood): (Raster, Flood)) -> Option<f64> {
    Some(flood.surface_m(0, heights_m[[0, 0]], Season::Spring))
        .filter(|level_m| !level_m.is_nan())
        .map(f64::from)
}

/// The first faults of one kind, with a count of the rest.
fn shortened(mut faults: Vec<Finding>) -> Vec<Finding> {
    let more = faults.len().saturating_sub(LISTED);
    faults.truncate(LISTED);
    if let Some(last) = faults.last_mut().filter(|_| more > 0) {
        last.message += &format!(" (and {more} more like it)");
    }
    faults
}

fn fault(place: Xy, message: impl Into<String>) -> Finding {
    Finding::inconsistent(place.into(), message)
}

/// Every piece of every road, by place.
struct RoadIndex<'a> {
    pieces: Vec<(Segment, &'a RoadLine)>,
    index: Buckets,
}

impl<'a> RoadIndex<'a> {
    fn of(roads: &'a [RoadLine]) -> Self {
        let pieces: Vec<_> = roads
            .iter()
            .flat_map(|road| road.pieces().map(move |(line, _)| (line, road)))
            .collect();
        let index =
            Buckets::of(pieces.iter().map(|(line, road)| line.bounds().grown(road.half_width_m())));
        RoadIndex { pieces, index }
    }

    /// The pieces whose surface may reach into a box.
    fn near(&self, bounds: Bounds) -> impl Iterator<Item = (Segment, &'a RoadLine)> + '_ {
        self.index.near(bounds).map(|i| self.pieces[i])
    }
}
