//! The ground that an import covers: a grid of posts in true metres, tied to the source's cells.

use super::{Decisions, ImportOptions, USUAL_WIDTH_M};
use crate::formats::place::{Crs, Frame, Placement};
use crate::formats::read::{Export, Source};
use crate::grid::plane::Xy;
use crate::world::{Point, limits};
use crate::{Error, Result};

/// How far from true scale a projection may be for the world to stay in it. UTM is within 0.1%.
const TRUE_SCALE: f64 = 0.005;

/// Of two ways to fit a world inside a raster, the one that keeps its corner is given up only for a clear gain.
const SHRUNK_AREA_WEIGHT: f64 = 0.9;

/// In posts.
const ROUNDING: f64 = 1e-6;

/// From metres in the world to cells of a raster.
pub(super) type Locator<'a> = Box<dyn Fn(Point) -> [f64; 2] + Sync + 'a>;

pub(super) struct PostGrid {
    /// The survey's columns and rows.
    pub posts: [usize; 2],
    /// From its first post to its last.
    pub extent_m: [f64; 2],
    /// The world's size, where that is not quite the same.
    size_m: Option<[f64; 2]>,
    /// The elevation's own projection, if the world keeps to it.
    pub epsg: Option<u16>,
    /// `None` if the elevation has no known place on Earth.
    frame: Option<Frame>,
    placement: Option<Placement>,
    /// The elevation's cells on the ground.
    cell_m: [f64; 2],
    /// The extent of all the elevation, and where in it this grid starts.
    whole_m: [f64; 2],
    offset_m: Point,
}

impl PostGrid {
    /// The largest upright rectangle within the elevation.
    pub(super) fn of(source: &Source, decisions: &mut Decisions) -> Result<Self> {
        let Decisions { stated: options, assumed, notes } = decisions;
        if source.size.iter().any(|&side| side < 2) {
            return Err(Error::invalid("a world needs a raster of at least 2 x 2 cells"));
        }
        let last = source.size.map(|side| (side - 1) as f64);
        assumed.width_m = options.width_m;
        if let Some(export) = &source.export {
            notes.push(
                "The size, the heights and the place are those of the export's manifest.".into(),
            );
            return Self::exported(export, source.size, options.width_m);
        }
        let placement = source.placement.clone().filter(|_| options.width_m.is_none());
        let placement =
            placement.map(|placement| with_guessed_degrees(placement, source.size, notes));
        if let Some(grid) = placement.as_ref().and_then(|placement| Self::on_earth(placement, last))
        {
            notes.extend(placement.and_then(|placement| placement.crs?.datum_note()));
            return grid;
        }
        let cell_m = match &placement {
            Some(Placement { across, down, crs, .. }) => {
                notes.push("The raster has no projection that is known here, so the world has no place on Earth. Give the projection's code (--epsg), or give the world an `origin`.".into());
                [across, down].map(|step| {
                    step[0].hypot(step[1]) * crs.as_ref().map_or(1.0, Crs::linear_unit_m)
                })
            }
            None => {
                let width_m = options.width_m.unwrap_or(USUAL_WIDTH_M);
                assumed.width_m = Some(width_m);
                notes.extend(options.width_m.is_none().then(|| format!("The raster does not say how large it is, so it was made {width_m} m wide (--width).")));
                [width_m / last[0]; 2]
            }
        };
        Ok(Self::new(None, None, placement, cell_m, [0, 1].map(|axis| cell_m[axis] * last[axis])))
    }

    fn new(
        frame: Option<Frame>,
        epsg: Option<u16>,
        placement: Option<Placement>,
        cell_m: [f64; 2],
        size_m: [f64; 2],
    ) -> Self {
        let (posts, extent_m) = posts_within(size_m, [cell_m[0].min(cell_m[1]); 2]);
        Self {
            posts,
            extent_m,
            size_m: None,
            epsg,
            frame,
            placement,
            cell_m,
            whole_m: size_m,
            offset_m: [0.0; 2],
        }
    }

    /// The world that was exported, with the export's own samples for its posts.
    fn exported(export: &Export, samples: [usize; 2], width_m: Option<f64>) -> Result<Self> {
        let stretch = width_m.map_or(1.0, |width_m| width_m / export.size_m[0]);
        let [size_m, cell_m] =
            [export.size_m, export.spacing_m].map(|pair| pair.map(|metres| metres * stretch));
        let origin = export.origin.filter(|_| width_m.is_none());
        let epsg = origin.and(export.epsg);
        let frame = origin.map(|origin| Frame::new(Some(origin), epsg)).transpose()?;
        // Engines' sizes pad a map past the world's edge.
        let posts = [0, 1].map(|axis| {
            ((size_m[axis] / cell_m[axis] - ROUNDING).ceil() as usize).clamp(1, samples[axis] - 1)
                + 1
        });
        let extent_m = [0, 1].map(|axis| (posts[axis] - 1) as f64 * cell_m[axis]);
        Ok(Self {
            posts,
            extent_m,
            size_m: Some(size_m),
            ..Self::new(frame, epsg, None, cell_m, size_m)
        })
    }

    /// `None` if the placement has no projection.
    fn on_earth(placement: &Placement, last: [f64; 2]) -> Option<Result<Self>> {
        let crs = placement.crs.as_ref()?;
        let projection = crs.projection()?;
        let degrees = |cell: [f64; 2]| projection.to_degrees(placement.position(cell));
        let place = || {
            let middle = last.map(|cell| cell / 2.0);
            let local = Frame::new(Some(wrapped(degrees(middle))?), None).ok()?;
            let cell_m = ground_cell_m(placement, middle)?;
            let stated_m = [placement.across[0], -placement.down[1]];
            let is_true =
                (0..2).all(|axis| (stated_m[axis] / cell_m[axis] - 1.0).abs() < TRUE_SCALE);
            let epsg = crs.projected_code().filter(|&code| {
                is_true && placement.across[1] == 0.0 && Crs::projected(code).projection().is_some()
            });
            let is_own = crs.is_local()
                && placement.position([0.0; 2]).iter().all(|metres| metres.abs() < 1e-3);
            let (frame, cell_m, size_m) = match epsg.is_some() || is_own {
                true => (
                    Frame::new(wrapped(degrees([0.0; 2])), epsg).ok()?,
                    stated_m,
                    [0, 1].map(|axis| stated_m[axis] * last[axis]),
                ),
                false => {
                    // Moving a frame's origin turns it a little, so the corner is found in a few steps.
                    let mut frame = local;
                    for _ in 0..3 {
                        let [corner, _] = inside(&frame, last, &degrees);
                        frame = Frame::new(Some(wrapped(frame.to_degrees(corner))?), None).ok()?;
                    }
                    let [_, size_m] = inside(&frame, last, &degrees);
                    (frame, cell_m, size_m)
                }
            };
            let is_sound =
                cell_m.iter().chain(&size_m).all(|metres| metres.is_normal() && *metres > 0.0);
            is_sound.then(|| Self::new(Some(frame), epsg, Some(placement.clone()), cell_m, size_m))
        };
        Some(place().ok_or_else(|| {
            Error::invalid("the raster's coordinates do not give a patch of the Earth that a flat world can cover. Cut a smaller part, or give its --width")
        }))
    }

    /// The part that the designer chose, cut to the data and moved onto whole posts.
    pub(super) fn cropped(mut self, area_m: Option<[f64; 4]>) -> Result<Self> {
        let Some([east, south, width, length]) = area_m else { return Ok(self) };
        let (post_m, [whole_width, whole_length]) = (self.post_m(), self.whole_m);
        self.offset_m =
            [0, 1].map(|axis| ([east, south][axis].max(0.0) / post_m[axis]).round() * post_m[axis]);
        let size_m = [
            width.min(whole_width - self.offset_m[0]),
            length.min(whole_length - self.offset_m[1]),
        ];
        if !(0..2).all(|axis| size_m[axis] >= post_m[axis])
            || [east, south, width, length].iter().any(|number| !number.is_finite())
        {
            return Err(Error::invalid(format!(
                "the area holds less than one cell of the data, which is {whole_width:.0} m wide and {whole_length:.0} m long. Give metres east and south of its north-west corner"
            )));
        }
        ((self.posts, self.extent_m), self.size_m) = (posts_within(size_m, post_m), None);
        if let Some(frame) = &self.frame {
            self.frame = Some(Frame::new(wrapped(frame.to_degrees(self.offset_m)), self.epsg)?);
        }
        Ok(self)
    }

    /// Fails unless a world may have its size, and says what would help.
    pub(super) fn check_size(&self, options: &ImportOptions) -> Result<()> {
        let ([width, length], min_m, max_m) =
            (self.size_m(), *limits::SIDE_M.start(), *limits::SIDE_M.end());
        let advice = match width.min(length) {
            _ if limits::SIDE_M.contains(&width) && limits::SIDE_M.contains(&length) => {
                return Ok(());
            }
            shorter if shorter >= min_m => "Choose a part (--area), or scale it (--width)".into(),
            _ if options.area_m.is_some() => "Choose a larger --area".into(),
            shorter => format!(
                "Stretch it with --width {:.0} or more, or give a folder with its neighbours",
                (min_m * width / shorter + 0.5).ceil()
            ),
        };
        Err(Error::invalid(format!(
            "the data covers {width:.0} x {length:.0} m, and a world's sides are {min_m} to {max_m} m. {advice}"
        )))
    }

    /// How many of the elevation's cells it spans along its longer side.
    pub(super) fn cells_spanned(&self) -> usize {
        let [across, down] =
            [0, 1].map(|axis| (self.extent_m[axis] / self.cell_m[axis]).round() as usize);
        across.max(down).saturating_add(1)
    }

    /// Its posts, or fewer over the same ground.
    pub(super) fn posts_at_most(&self, samples: usize) -> [usize; 2] {
        let longest = self.posts[0].max(self.posts[1]).max(samples) - 1;
        self.posts.map(|side| ((side - 1) * (samples - 1)).div_ceil(longest) + 1)
    }

    pub(super) fn with_at_most(self, samples: usize) -> Self {
        Self { posts: self.posts_at_most(samples), ..self }
    }

    fn post_m(&self) -> [f64; 2] {
        [0, 1].map(|axis| self.extent_m[axis] / (self.posts[axis] - 1) as f64)
    }

    /// The area of one of the elevation's cells.
    pub(super) fn cell_m2(&self) -> f64 {
        self.cell_m[0] * self.cell_m[1]
    }

    pub(super) fn size_m(&self) -> [f64; 2] {
        self.size_m.unwrap_or(self.extent_m)
    }

    pub(super) fn origin(&self) -> Option<[f64; 2]> {
        self.frame.as_ref().map(|frame| frame.origin)
    }

    /// Finds places in the elevation.
    pub(super) fn in_elevation(&self) -> Locator<'_> {
        let by_projection =
            self.placement.as_ref().and_then(|placement| self.by_projection(placement));
        by_projection.unwrap_or_else(|| {
            Box::new(|at| [0, 1].map(|axis| (self.offset_m[axis] + at[axis]) / self.cell_m[axis]))
        })
    }

    /// Finds places in another raster, and notes what it assumed if the two could not be placed on Earth.
    pub(super) fn in_overlay(
        &self,
        placement: Option<Placement>,
        size: [usize; 2],
        mut note: impl FnMut(&str),
    ) -> Locator<'_> {
        let placement =
            placement.map(|placement| with_guessed_degrees(placement, size, &mut Vec::new()));
        if let Some(locator) = placement.as_ref().and_then(|other| self.by_projection(other)) {
            return locator;
        }
        if let (Some(own), Some(other)) = (&self.placement, placement) {
            note("was taken to be in the elevation's coordinates");
            let in_elevation = self.in_elevation();
            return Box::new(move |at| other.cell(own.position(in_elevation(at))));
        }
        note("could not be placed, so it was stretched over the elevation");
        Box::new(move |at: Point| {
            [0, 1].map(|axis| {
                (self.offset_m[axis] + at[axis]) / self.whole_m[axis] * (size[axis] - 1) as f64
            })
        })
    }

    fn by_projection(&self, placement: &Placement) -> Option<Locator<'_>> {
        let (frame, crs, placement) =
            (self.frame.as_ref()?, placement.crs.as_ref()?, placement.clone());
        let (projection, is_geographic) = (crs.projection()?, crs.is_geographic());
        Some(Box::new(move |at| {
            let [x, y] = projection.to_own(frame.to_degrees(at));
            // Longitudes may run from 0 to 360, or across the date line.
            let x = if is_geographic {
                (x - placement.corner[0] + 10.0).rem_euclid(360.0) + placement.corner[0] - 10.0
            } else {
                x
            };
            placement.cell([x, y])
        }))
    }
}

/// Posts this far apart, from corner to corner of a rectangle or just short of it, and how far they reach.
fn posts_within(size_m: [f64; 2], post_m: [f64; 2]) -> ([usize; 2], [f64; 2]) {
    let steps =
        [0, 1].map(|axis| ((size_m[axis] / post_m[axis] + ROUNDING).min(1e9) as usize).max(1));
    // To a millionth of a metre, or 8000 m would come out as 7999.999999999999.
    (
        steps.map(|count| count + 1),
        [0, 1].map(|axis| (steps[axis] as f64 * post_m[axis] * 1e6).round() / 1e6),
    )
}

/// A place with its longitude between -180 and 180, if it is one.
fn wrapped([longitude, latitude]: [f64; 2]) -> Option<[f64; 2]> {
    (longitude.is_finite() && latitude.abs() <= 90.0)
        .then(|| [(longitude + 180.0).rem_euclid(360.0) - 180.0, latitude])
}

/// The corners of an upright rectangle inside the raster's four edges, which may be curved and turned.
fn inside(frame: &Frame, last: [f64; 2], degrees: &impl Fn([f64; 2]) -> [f64; 2]) -> [Point; 2] {
    const STEPS: u32 = 64;
    let edges = [(0, 0.0), (0, 1.0), (1, 0.0), (1, 1.0)].map(|(fixed, side): (usize, f64)| {
        let cell = |step: u32| {
            [0, 1].map(|axis| {
                last[axis] * if axis == fixed { side } else { f64::from(step) / f64::from(STEPS) }
            })
        };
        (0..=STEPS).map(|step| frame.to_metres(degrees(cell(step)))).collect::<Vec<Point>>()
    });
    let [[west, east], [north, south]] = [0, 1].map(|axis| {
        let along =
            |edge: &'_ Vec<Point>| edge.iter().map(|point| point[axis]).collect::<Vec<f64>>();
        let mut spans = edges.each_ref().map(along);
        spans.sort_by(|a, b| a.iter().sum::<f64>().total_cmp(&b.iter().sum()));
        [
            spans[0].iter().copied().fold(f64::NAN, f64::max),
            spans[3].iter().copied().fold(f64::NAN, f64::min),
        ]
    });
    // Between edges that are turned far from upright there is little room, and the box round them, shrunk, does better.
    let rim = || edges.iter().flatten();
    let bound = |pick: fn(f64, f64) -> f64| {
        [0, 1].map(|axis| rim().map(|point| point[axis]).fold(f64::NAN, pick))
    };
    let [low, high] = [bound(f64::min), bound(f64::max)].map(Xy::from);
    let (middle, half) = ((low + high) / 2.0, (high - low) / 2.0);
    let reach = |point: &Point| {
        ((point[0] - middle[0]) / half[0]).abs().max(((point[1] - middle[1]) / half[1]).abs())
    };
    let share = rim().map(reach).fold(f64::NAN, f64::min);
    if (east - west).max(0.0) * (south - north).max(0.0)
        >= SHRUNK_AREA_WEIGHT * 4.0 * share * share * half[0] * half[1]
    {
        return [[west, north], [east, south]];
    }
    [-share, share].map(|share| (middle + share * half).into())
}

/// The true width and length of one cell, or `None` if the placement has no projection.
pub(super) fn ground_cell_m(placement: &Placement, cell: [f64; 2]) -> Option<[f64; 2]> {
    let projection = placement.crs.as_ref()?.projection()?;
    let degrees = |cell: [f64; 2]| projection.to_degrees(placement.position(cell));
    let local = Frame::new(Some(wrapped(degrees(cell))?), None).ok()?;
    Some([[1.0, 0.0], [0.0, 1.0]].map(|step| {
        let [east, south] = local.to_metres(degrees([cell[0] + step[0], cell[1] + step[1]]));
        east.hypot(south)
    }))
}

/// Cells far smaller than any survey's, at coordinates that fit the globe, are degrees.
pub(super) fn with_guessed_degrees(
    mut placement: Placement,
    size: [usize; 2],
    notes: &mut Vec<String>,
) -> Placement {
    const LARGEST_CELL_DEGREES: f64 = 0.02;
    let corners =
        [placement.position([0.0; 2]), placement.position(size.map(|side| side as f64 - 1.0))];
    let fits = corners.iter().all(|[x, y]| x.abs() <= 360.0 && y.abs() <= 90.0)
        && placement.across[0].abs() < LARGEST_CELL_DEGREES;
    if placement.crs.is_none() && fits {
        notes.push(
            "The raster names no projection; its coordinates were taken as longitude and latitude."
                .into(),
        );
        placement.crs = Some(Crs::wgs84());
    }
    placement
}
