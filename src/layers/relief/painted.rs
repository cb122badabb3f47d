//! The land as painted or surveyed, before erosion, on any window.

use std::any::Any;
use std::sync::Arc;

use super::borders::{Borders, Ranges, Region};
use super::paint::Paint;
use super::stamps::PlacedStamp;
use super::{Relief, ridges};
use crate::eval::Evaluator;
use crate::grid::noise::Grain;
use crate::grid::plane::Point;
use crate::grid::sample::{lerp, smoothstep};
use crate::grid::sheet::{Sheet, add_product, beyond, broadly_blurred, combine, lattice};
use crate::grid::{Key, Raster, Window};
use crate::layers::earth::{Covers, EarthInputs};
use crate::layers::erosion::{Rock, Uneroded};
use crate::world::{Ridge, Survey};

/// Surveys give the sea's surface, not its bed.
const AWASH_M: f32 = 0.5;

/// The shore of the painted sea.
struct Coast {
    /// 1 well inland, 0 at the painted shore and -1 well out to sea.
    inland: Sheet,
    bluffs: Sheet,
    /// The size of its coves.
    cove_m: f64,
}

/// How an edition turns paint into relief.
pub(in crate::layers) struct ReliefSettings {
    /// The rock as nodes of some spacing find it.
    pub rock_at_spacing: fn(Rock, f32) -> Rock,
    /// Bounds on how far the passes of detail move level ground: any, and that of a moon.
    pub marks_m: [f32; 2],
    /// Whether a land is made small enough to show in its paint, with its snow and colours on the heights that it has there.
    pub fits_patches: bool,
    /// Whether a narrow beach gives way at the headlands to the land behind it.
    pub breaks_beaches: bool,
    pub ranges: Ranges,
}

pub(in crate::layers) struct PaintedRelief {
    settings: &'static ReliefSettings,
    regions: Vec<Region>,
    /// The base level of the land, and that of the sea bed.
    base_m: [Sheet; 2],
    /// The mean height of the land above its base level.
    mean_m: Sheet,
    ridges: (Vec<Ridge>, Arc<Sheet>),
    coast: Option<Coast>,
    stamps: Vec<PlacedStamp>,
    rock: Rock<Sheet>,
    survey: Option<Arc<Survey>>,
    size_m: [f64; 2],
    key: Key,
}

impl Coast {
    /// `land` is the share of each sample that is painted as land.
    fn new(land: &Raster, paint: &Paint, longer_m: f64) -> Self {
        let shore_m =
            (0.5 * paint.sketch_m).max((110.0 * f64::from(paint.scale)).min(0.02 * longer_m));
        let land = broadly_blurred(land, (shore_m / paint.lattice.spacing()) as f32);
        let inland = Sheet::new(&paint.lattice, land.map(|land| 2.0 * land - 1.0));
        Self {
            inland,
            bluffs: Sheet::new(&paint.lattice, paint.bluffs.clone()),
            cove_m: 1.7 * shore_m,
        }
    }
}

impl PaintedRelief {
    /// With where each ecotope lies. `earlier` lends the programmes and ridges that it has already prepared.
    pub fn plan(
        settings: &'static ReliefSettings,
        world: &EarthInputs,
        earlier: Option<&dyn Relief>,
        evaluator: &Evaluator,
        key: Key,
    ) -> (Arc<dyn Relief>, Covers) {
        let earlier = earlier.and_then(|old| (old as &dyn Any).downcast_ref());
        let mut paint = Paint::new(world, key);
        if settings.breaks_beaches && world.survey.is_none() {
            paint.break_beaches(world, key);
        }
        let (relief, mut covers) = rayon::join(
            || Self::new(settings, world, &paint, evaluator, earlier, key),
            || paint.covers(world),
        );
        for (cover, region) in covers.0.iter_mut().zip(&relief.regions) {
            let is_whole = relief.regions.len() == 1 && region.ecotope == cover.ecotope;
            if settings.fits_patches && world.survey.is_none() && !is_whole {
                cover.span_m = region.span_m(&cover.ecotope, &relief.base_m[0], paint.scale);
            }
        }
        let with_looks = relief.stamps.iter().filter(|stamp| stamp.ecotope().is_some());
        for (stamp, index) in with_looks.zip(world.legend.len()..) {
            stamp.cover(&mut covers, index as u8);
        }
        (Arc::new(relief), covers)
    }

    fn new(
        settings: &'static ReliefSettings,
        world: &EarthInputs,
        paint: &Paint,
        evaluator: &Evaluator,
        earlier: Option<&Self>,
        key: Key,
    ) -> Self {
        let (grid, longer_m) = (&paint.lattice, world.size_m[0].max(world.size_m[1]));
        let lift = || match earlier.filter(|old| {
            (old.size_m, old.key) == (world.size_m, key) && old.ridges.0 == world.ridges
        }) {
            Some(old) => old.ridges.1.clone(),
            None => {
                let lattice = lattice(world.size_m, if world.ridges.is_empty() { 2 } else { 256 });
                Arc::new(Sheet::new(&lattice, ridges::lift_m(&world.ridges, &lattice, key)))
            }
        };
        let known = earlier.map_or(&[][..], |old| &old.regions);
        let (Borders { regions, base_m, land }, lift_m) = rayon::join(
            || {
                Borders::new(
                    world,
                    paint,
                    settings.fits_patches,
                    &settings.ranges,
                    evaluator,
                    known,
                    key,
                )
            },
            lift,
        );
        let coast = land.map(|land| Coast::new(&land, paint, longer_m));
        let known = earlier.map_or(&[][..], |old| &old.stamps);
        let stamps: Vec<PlacedStamp> =
            world.stamps.iter().map(|stamp| PlacedStamp::new(stamp, evaluator, known)).collect();

        let mut mean_m = Raster::filled(grid.size(), 0.0);
        for region in regions.iter().filter(|region| !region.is_sea()) {
            combine(&mut mean_m, &region.gain_m.cells, |sum, gain_m| sum + gain_m * region.mean());
        }
        let mut rock = Rock::of_regions(&regions, &base_m[0]);
        if let Some(coast) = &coast {
            rock.coast = coast.inland.cells.map(|&inland| smoothstep(1.0, 0.97, inland));
        }
        if !world.ridges.is_empty() {
            rock.add_ridges(&lift_m.linear(grid), grid);
        }
        stamps.iter().for_each(|stamp| rock.add_stamp(stamp, grid));
        world.weatherings.iter().for_each(|stroke| rock.add_weathering(stroke, grid));
        world.town_sites.iter().for_each(|&(at, radius_m)| rock.spare_town(at, radius_m, grid));
        if world.survey.is_some() {
            // Measured ground has its own banks and small valleys.
            rock.detail.cells_mut().fill(0.0);
        }
        Self {
            settings,
            stamps,
            regions,
            base_m,
            mean_m: Sheet::new(grid, mean_m),
            ridges: (world.ridges.clone(), lift_m),
            coast,
            rock: rock.map(|cells| Sheet::new(grid, cells.clone())),
            survey: world.survey.clone(),
            size_m: world.size_m,
            key,
        }
    }

    fn regions_over<'a>(&'a self, window: &'a Window) -> impl Iterator<Item = &'a Region> {
        self.regions.iter().filter(|region| !region.gain_m.is_zero_over(window))
    }

    fn side(&self, window: &Window, is_sea: bool) -> Raster {
        let mut heights_m = self.base_m[usize::from(is_sea)].smooth(window);
        for region in self.regions_over(window).filter(|region| region.is_sea() == is_sea) {
            add_product(&mut heights_m, &region.gain_m.smooth(window), &region.relief(window));
        }
        heights_m
    }

    fn painted(&self, window: &Window) -> Raster {
        let Some(coast) = &self.coast else { return self.side(window, false) };
        let mut inland = coast.inland.smooth(window);
        if let Some(beyond) = beyond(self.size_m, window) {
            // A shore that only grazes the edge would be drawn out into an endless string of shoals.
            combine(&mut inland, &beyond, |inland, beyond| {
                lerp(inland, 2.0 * smoothstep(0.6, 1.0, inland) - 1.0, beyond)
            });
        }
        let (mut heights_m, bed_m) = (self.side(window, false), self.side(window, true));
        let coves = Grain::new(self.key.named("coves"), coast.cove_m, 6, 0.56).over(window);
        let (base_m, mean_m) = (self.base_m[0].smooth(window), self.mean_m.smooth(window));
        let bluffs = (!coast.bluffs.is_zero_over(window)).then(|| coast.bluffs.smooth(window));
        for (cell, height_m) in heights_m.cells_mut().iter_mut().enumerate() {
            let (inland, mean_m) = (inland.cells()[cell].clamp(-1.0, 1.0), mean_m.cells()[cell]);
            // Spurs run out to sea as headlands, and the sea comes up the hollows between them.
            let spur = ((*height_m - base_m.cells()[cell] - mean_m) / (mean_m.abs() + 6.0))
                .clamp(-1.0, 1.0);
            let shift = 0.36 * coves.cells()[cell] + 0.6 * spur;
            let inland = (inland + shift * (1.0 - inland * inland)).clamp(-1.0, 1.0);
            let out = inland.abs();
            let beach = out * lerp(0.15, 1.0, smoothstep(0.0, 1.0, out));
            let bluff = (out * (6.0 - 9.0 * out.min(1.0 / 3.0))).min(1.0);
            let rising = lerp(
                beach,
                bluff,
                smoothstep(-0.15, 0.55, shift) * smoothstep(6.0, 30.0, *height_m),
            );
            let rising = bluffs
                .as_ref()
                .map_or(rising, |bluffs| lerp(rising, (8.0 * out).min(1.0), bluffs.cells()[cell]));
            *height_m = if inland > 0.0 {
                rising * *height_m
            } else {
                rising * bed_m.cells()[cell].min(-1.5)
            };
        }
        heights_m
    }

    fn surveyed(&self, survey: &Survey, window: &Window) -> Raster {
        let mut heights_m = survey.heights_over(window, self.size_m);
        if let Some(coast) = &self.coast {
            let mut bed_m = self.base_m[1].smooth(window);
            combine(&mut bed_m, &coast.inland.smooth(window), |bed_m, inland| {
                bed_m * smoothstep(0.3, -1.0, inland)
            });
            if let Some(dry) = survey.dry_over(window, self.size_m) {
                combine(&mut bed_m, &dry.map(|&is_dry| f32::from(!is_dry)), |bed_m, sea| {
                    bed_m * sea
                });
            }
            combine(&mut heights_m, &bed_m, |height_m, bed_m| {
                height_m + bed_m * smoothstep(AWASH_M, 0.0, height_m.abs())
            });
        }
        heights_m
    }
}

impl Relief for PaintedRelief {
    fn river_level_m(&self, at: Point) -> f32 {
        let base_m = self.base_m[0].at(at);
        (base_m - (0.1 * self.mean_m.at(at) + 1.0).min(6.0)).max(0.5 * base_m)
    }

    fn hills_m(&self, at: Point) -> f32 {
        if self.survey.is_some() { 0.0 } else { self.mean_m.at(at) }
    }

    fn weathered(&self, window: &Window) -> Raster {
        self.rocks(window).map(Rock::weathered)
    }

    fn unresolved_m(&self, lattice: &Window) -> Raster {
        // The widest bumps are 8 m across, so a finer lattice holds most of their height.
        let share = (lattice.spacing() as f32 / 6.0).min(1.3);
        let mut sum_m =
            self.rock.variation_m.smooth(lattice).map(|variation_m| share * variation_m);
        for (share, marks_m) in
            [&self.rock.detail, &self.rock.craters].into_iter().zip(self.settings.marks_m)
        {
            if marks_m > 0.0 {
                combine(&mut sum_m, &share.smooth(lattice), |sum_m, share| {
                    sum_m + marks_m * smoothstep(0.0, 0.2, share)
                });
            }
        }
        for stamp in &self.stamps {
            combine(&mut sum_m, &stamp.unresolved_m(lattice), |sum_m, own_m| sum_m + own_m);
        }
        if let Some(survey) = &self.survey {
            // A spike between the lattice's samples may be as high as anything surveyed.
            let [low_m, high_m] = survey.heights_m.range();
            let is_finer =
                self.post_m().is_some_and(|post_m| f64::from(post_m) < lattice.spacing());
            combine(&mut sum_m, &self.heights(lattice), |sum_m, height_m| {
                sum_m
                    + if is_finer {
                        (high_m - height_m).min(height_m - low_m).max(0.0) + 0.04 * (high_m - low_m)
                    } else {
                        0.0
                    }
            });
            return sum_m;
        }
        for region in &self.regions {
            let share = (12.0 * lattice.spacing() / region.ecotope.frame_m).min(1.0) as f32;
            combine(&mut sum_m, &region.gain_m.smooth(lattice), |sum_m, gain_m| {
                sum_m + share * gain_m
            });
        }
        sum_m
    }

    fn is_diked(&self, at: Point) -> bool {
        self.survey.as_ref().is_some_and(|survey| survey.is_dry_at(at, self.size_m))
    }
}

impl Uneroded for PaintedRelief {
    fn heights(&self, window: &Window) -> Raster {
        let mut heights_m = self
            .survey
            .as_ref()
            .map_or_else(|| self.painted(window), |survey| self.surveyed(survey, window));
        self.stamps.iter().for_each(|stamp| stamp.apply(window, &mut heights_m));
        if !self.ridges.1.is_zero_over(window) {
            combine(&mut heights_m, &self.ridges.1.cubic_within(window), |height_m, lift_m| {
                height_m + lift_m.max(0.0)
            });
        }
        heights_m
    }

    fn rocks(&self, window: &Window) -> Raster<Rock> {
        let fields = self.rock.map(|sheet| sheet.smooth(window));
        let rock = |cell: usize| {
            let rock = fields.map(|field| field.cells()[cell]);
            (self.settings.rock_at_spacing)(rock, window.spacing() as f32)
        };
        Raster::from_cells(window.size(), (0..fields.age.cells().len()).map(rock).collect())
    }

    fn digest(&self, window: &Window) -> Key {
        // A little more than the window, which the octaves read at a coarser spacing too.
        let window = &window.grown(16);
        let key = self.size_m.iter().fold(self.key, |key, side_m| key.with(side_m.to_bits()));
        let key = self.coast.as_ref().map_or(key, |coast| {
            let key = coast.bluffs.digest_over(window, key.with(coast.cove_m.to_bits()));
            coast.inland.digest_over(window, key)
        });
        let sheets = self.base_m.iter().chain([&self.mean_m, &*self.ridges.1]);
        let mut key = sheets.fold(key, |key, sheet| sheet.digest_over(window, key));
        self.rock.map(|sheet| key = sheet.digest_over(window, key));
        let key = self.stamps.iter().fold(key, |key, stamp| stamp.digest_over(window, key));
        self.regions_over(window).fold(key, |key, region| {
            region
                .gain_m
                .digest_over(window, key.with(region.digest().bits()).with(region.is_sea().into()))
        })
    }

    fn post_m(&self) -> Option<f32> {
        self.survey
            .as_ref()
            .map(|survey| survey.post_m(self.size_m))
            .map(|[east, south]| east.max(south) as f32)
    }
}
