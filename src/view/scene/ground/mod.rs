//! What there is to look at, behind one interface: a planned world, or the endless land of a programme.

mod endless;
mod tuning;

use std::sync::Arc;

use glam::{DVec2, DVec3, Vec3A};

pub(crate) use tuning::Tuning;
pub(super) use tuning::TuningMap;

use crate::grid::{Raster, Window};
use crate::layers::{Landscape, Plant, Surface};
use crate::programme::Programme;
use crate::view::map;
use crate::world::{Ecotope, Point, Season, Species};
use endless::Endless;

/// From this spacing up, single plants are too small to draw and the ground takes their colour.
const CANOPY_SPACING_M: f64 = 4.0;
/// Plants grow past a world's edge by this share of its width.
const FRINGE_SHARE: f64 = 0.1;
/// The least distance at which the land melts into the sky.
const MIN_VIEW_DISTANCE_M: f64 = 30_000.0;

/// Something to look at in 3D.
#[derive(Clone)]
#[non_exhaustive]
pub enum Subject {
    /// A planned world, and the land that runs on from its edges.
    World(Landscape),
    /// A programme, as the ecotope that keeping it would give.
    Programme(Programme),
    /// An ecotope, with its own heights and look.
    Ecotope(Ecotope),
}

impl From<&Landscape> for Subject {
    fn from(landscape: &Landscape) -> Self {
        Self::World(landscape.clone())
    }
}

impl From<&Programme> for Subject {
    fn from(programme: &Programme) -> Self {
        Self::Programme(programme.clone())
    }
}

impl From<&Ecotope> for Subject {
    fn from(ecotope: &Ecotope) -> Self {
        Self::Ecotope(ecotope.clone())
    }
}

#[derive(Clone)]
enum Source {
    World(Landscape),
    Endless(Arc<Endless>),
}

/// A subject made ready to fill windows. Cloning is cheap.
#[derive(Clone)]
pub(super) struct HeightSource {
    source: Source,
    tunings: Arc<TuningMap>,
    range_m: [f32; 2],
}

impl HeightSource {
    pub(super) fn new(subject: &Subject) -> Self {
        let source = match subject {
            Subject::World(landscape) => Source::World(landscape.clone()),
            Subject::Programme(programme) => {
                Source::Endless(Arc::new(Endless::new(&Ecotope::of_thumbnail(programme))))
            }
            Subject::Ecotope(ecotope) => Source::Endless(Arc::new(Endless::new(ecotope))),
        };
        let range_m = match &source {
            Source::World(landscape) => landscape.height_range_m(),
            Source::Endless(endless) => endless.elevation_m,
        };
        Self { source, tunings: Arc::default(), range_m }
    }

    pub(super) fn tuned(&self, tunings: TuningMap) -> Self {
        Self { tunings: Arc::new(tunings), ..self.clone() }
    }

    pub(super) fn landscape(&self) -> Option<&Landscape> {
        match &self.source {
            Source::World(landscape) => Some(landscape),
            Source::Endless(_) => None,
        }
    }

    /// The world's size, or that of the programme's home frame.
    pub(super) fn home_size_m(&self) -> [f64; 2] {
        match &self.source {
            Source::World(landscape) => landscape.world().size_m,
            Source::Endless(endless) => [endless.frame_m; 2],
        }
    }

    pub(super) fn home_width_m(&self) -> f64 {
        let [width, height] = self.home_size_m();
        width.max(height)
    }

    pub(super) fn view_distance_m(&self) -> f64 {
        MIN_VIEW_DISTANCE_M.max(6.0 * self.home_width_m())
    }

    /// The lowest and highest ground that shows, before any tuning.
    pub(super) fn dry_range_m(&self) -> [f32; 2] {
        self.range_m.map(|height| height.max(0.0))
    }

    pub(super) fn season(&self) -> Season {
        self.landscape().map_or(Season::Summer, |landscape| landscape.world().season)
    }

    pub(super) fn species(&self) -> &[Species] {
        self.landscape().map_or(Species::built_ins(), Landscape::drawn_species)
    }

    /// Whether there is a world, with its fringe of plants, between two corners.
    fn touches_world(&self, min: Point, max: Point) -> bool {
        let fringe_m = FRINGE_SHARE * self.home_width_m();
        self.landscape().is_some()
            && (0..2).all(|axis| {
                max[axis] > -fringe_m && min[axis] < self.home_size_m()[axis] + fringe_m
            })
    }

    /// Whether plants or buildings may stand between two corners.
    pub(super) fn has_props(&self, min: Point, max: Point) -> bool {
        match &self.source {
            Source::World(_) => self.touches_world(min, max),
            Source::Endless(endless) => endless.has_trees(),
        }
    }

    pub(super) fn surface(&self, window: &Window) -> Surface {
        let mut surface = match &self.source {
            Source::World(landscape) => landscape.scenery(window),
            Source::Endless(endless) => Surface::with_sea(endless.heights(window)),
        };
        self.tunings.apply(self, window, &mut surface);
        surface
    }

    /// The heights before any tuning.
    fn plain_heights(&self, window: &Window) -> Raster {
        match &self.source {
            Source::World(landscape) => landscape.heights(window),
            Source::Endless(endless) => endless.heights(window),
        }
    }

    /// The ground at one place, or the water over it.
    pub(super) fn top_at(&self, at: Point) -> f32 {
        let surface = self.surface(&Window::new(at, 0.25, [1, 1]));
        surface.heights_m[[0, 0]].max(surface.water_m[[0, 0]])
    }

    /// The deck of a bridge at one place, or NaN.
    pub(super) fn deck_at(&self, at: Point) -> f32 {
        let bridges = self
            .landscape()
            .into_iter()
            .flat_map(|landscape| &landscape.built().roads)
            .filter(|road| road.bridge);
        let spans = bridges.flat_map(|bridge| {
            bridge
                .points
                .windows(2)
                .map(|ends| (DVec3::from(ends[0]), DVec3::from(ends[1]), bridge.width_m))
        });
        let deck_m = |(from, to, width_m): (DVec3, DVec3, f32)| {
            let (span, place) = ((to - from).truncate(), DVec2::from(at));
            let nearest = from.lerp(
                to,
                ((place - from.truncate()).dot(span) / span.length_squared()).clamp(0.0, 1.0),
            );
            (nearest.truncate().distance(place) < 0.5 * f64::from(width_m))
                .then_some(nearest.z as f32)
        };
        spans.filter_map(deck_m).fold(f32::NAN, f32::max)
    }

    /// Unlit colour, in sRGB.
    pub(super) fn colours(&self, window: &Window, surface: &Surface) -> Raster<[u8; 4]> {
        let canopy = window.spacing() >= CANOPY_SPACING_M;
        match &self.source {
            Source::World(landscape) => map::albedo(landscape, window, surface, canopy),
            Source::Endless(endless) => endless.colours(window, surface, canopy),
        }
    }

    /// What the look adds to a plant's colour.
    pub(super) fn plant_shift(&self, plant: &Plant) -> Vec3A {
        match &self.source {
            Source::World(landscape) => landscape.plant_shift(plant),
            Source::Endless(endless) => endless.foliage_shift(),
        }
    }

    /// The plants of the square `width_m` across whose north-west corner is `min`.
    pub(super) fn plants_in(&self, min: Point, width_m: f64) -> Vec<Plant> {
        match &self.source {
            Source::World(landscape) => landscape.plants_in(min, min.map(|along| along + width_m)),
            Source::Endless(endless) => endless.trees(min, width_m, |window| self.surface(window)),
        }
    }
}
