//! Furlongs cut into fields, first along the roads and streams that cross them, and the hedges round those.

use super::{Corner, Country};
use crate::grid::plane::{
    Bounds, Buckets, Segment, Xy, bearing, flat, heading, line, points, polygon,
};
use crate::grid::{Raster, Window};
use crate::layers::nature::Nature;
use crate::layers::roads::Network;
use crate::layers::urban::site::{TownSite, Towns};
use crate::layers::urban::taken::Taken;
use crate::layers::urban::walls::WallType;
use crate::layers::urban::{Context, Draws, FarmField, Settlement, Wall};
use crate::layers::water::Narrow;
use crate::support::parallel::par_filter_map;
use crate::world::{Border, Season, Zone};
use crate::{Progress, Result};

/// The spacing at which a furlong's ground is sampled.
const CELL_M: f64 = 9.0;
/// Untilled ground round each field, in which its hedge stands.
const HEADLAND_M: f64 = 1.2;
const SMALLEST_M2: f64 = 450.0;
/// Steeper fields are grazed, not ploughed.
const PLOUGHED_SLOPE: f64 = 0.13;

/// What every furlong is cut by.
struct FurlongCutter<'a> {
    country: &'a Country<'a>,
    towns: &'a Towns<'a>,
    nature: &'a Nature,
    taken: &'a Taken,
    map: Bounds,
    setback_cells: usize,
    /// The pieces of every road and stream.
    lines: Vec<Segment>,
    index: Buckets,
}

struct Furlong {
    window: Window,
    heights_m: Raster,
    /// The sea and lakes only: fields are cut back from streams.
    is_wet: Raster<bool>,
    fields: Vec<Field>,
}

struct Field {
    outline: Vec<Xy>,
    town: usize,
    draws: Draws,
    is_grazed: bool,
}

/// Covers the good land that is still free.
pub(in crate::layers) fn till(
    context: &Context,
    settlement: &mut Settlement,
    progress: &Progress,
) -> Result<()> {
    let &Context { towns, network, country, .. } = context;
    let roads = (0..network.links.len())
        .filter(|&link| !network.links[link].removed)
        .map(|link| network.line(link));
    let lines: Vec<Segment> =
        roads.chain(context.ground.all_reaches().iter().map(|reach| reach.line)).collect();
    let index = Buckets::of(lines.iter().map(|line| line.bounds()));
    let cutter = FurlongCutter {
        country,
        towns,
        nature: context.ground.nature,
        taken: &settlement.taken,
        map: context.ground.map,
        setback_cells: context.methods.field_setback_cells,
        lines,
        index,
    };
    let mut furlongs = par_filter_map(country.corners(&towns.sites), |corner| {
        progress.check().ok().and_then(|()| cutter.furlong(corner))
    });

    progress.check()?;
    drop_strays(&mut furlongs, network);
    let fields: Vec<&Field> = furlongs.iter().flat_map(|furlong| &furlong.fields).collect();
    let index = Buckets::of(fields.iter().map(|field| Bounds::of(&field.outline)));
    let is_enclosed =
        |field: &Field| field.draws.chance("border", towns.sites[field.town].style.fields.bordered);
    let is_in_enclosure = |at: Xy| {
        index
            .near(Bounds::around(at, 0.0))
            .any(|i| is_enclosed(fields[i]) && polygon::contains(&fields[i].outline, at))
    };
    for furlong in &furlongs {
        for field in &furlong.fields {
            let site = &towns.sites[field.town];
            if is_enclosed(field) {
                settlement.hedges.extend(furlong.hedges(field, site, is_in_enclosure));
            }
            settlement.fields.push(field.sown(site));
            settlement.taken.add(field.outline.clone());
        }
    }
    Ok(())
}

/// Nobody tills a scrap of level ground far from any road or other field.
fn drop_strays(furlongs: &mut [Furlong], network: &Network) {
    const NEAR_M: f64 = 50.0;
    const MIN_TOGETHER: usize = 4;
    let index = Buckets::of(
        furlongs.iter().flat_map(|furlong| &furlong.fields).map(|field| Bounds::of(&field.outline)),
    );
    let has_company = |around: Bounds| {
        index.near(around).count() >= MIN_TOGETHER || network.links_near(around).next().is_some()
    };
    for furlong in furlongs {
        furlong.fields.retain(|field| has_company(Bounds::of(&field.outline).grown(NEAR_M)));
    }
}

impl FurlongCutter<'_> {
    fn furlong(&self, corner: Corner) -> Option<Furlong> {
        let quad = [[0, 0], [1, 0], [1, 1], [0, 1]]
            .map(|[across, down]| self.country.place([corner[0] + across, corner[1] + down]));
        let outline = polygon::sides(&self.map.grown(-2.0).corners())
            .fold(polygon::hull(&quad), |kept, side| polygon::beside(&kept, side, 0.0));
        let middle = polygon::middle(&quad);
        let is_good = |at: Xy| {
            self.country.habitat.slope.at(at.into()) < 0.4
                && self.country.farmer(at, &self.towns.sites).is_some()
        };
        if outline.len() < 3
            || !quad.iter().map(|corner| corner.lerp(middle, 0.3)).chain([middle]).any(is_good)
        {
            return None;
        }
        let Bounds { min, max } = Bounds::of(&outline);
        let (first, last) = ((min / CELL_M).floor(), (max / CELL_M).ceil());
        let window = Window::new([0.0; 2], CELL_M, [1, 1]).crop(
            first.as_i64vec2().into(),
            (last - first + 1.0).to_array().map(|count| count as usize),
        );
        let window = window.grown(self.setback_cells);
        let (heights_m, flood) = self.nature.tile(&window, Narrow::Faded);
        let mut is_wet = Raster::from_fn(window.size(), |column, row| {
            // Nor is the strand tilled.
            let height_m = heights_m[[column, row]];
            !flood.surface_m(row * window.size()[0] + column, height_m, Season::Spring).is_nan()
                || (0.0..1.5).contains(&height_m)
        });
        for _ in 0..if is_wet.cells().contains(&true) { self.setback_cells } else { 0 } {
            is_wet = Raster::from_fn(window.size(), |column, row| {
                (0..9).any(|near| {
                    is_wet.clamped(column as isize + near % 3 - 1, row as isize + near / 3 - 1)
                })
            });
        }
        let mut furlong = Furlong { window, heights_m, is_wet, fields: Vec::new() };
        self.divide(outline, self.country.draws(corner), &mut furlong);
        Some(furlong)
    }

    /// Makes a convex outline one field, or else cuts it in two and tries each part.
    fn divide(&self, outline: Vec<Xy>, draws: Draws, furlong: &mut Furlong) {
        /// Of a piece that will not do as it is, smaller parts are not tried.
        const DIVISIBLE_M2: f64 = 2200.0;
        let area_m2 = polygon::area(&outline);
        if area_m2 < SMALLEST_M2 {
            return;
        }
        let (middle, along) = (polygon::middle(&outline), longest_side(&outline));
        let farmer = self.country.farmer(middle, &self.towns.sites);
        let site = &self.towns.sites[farmer.unwrap_or(0)];
        // Fields are gardens at the edge of town, and grow with their distance from it.
        let scale = if farmer.is_some() {
            (0.35 + 0.75 * middle.distance(site.centre) / site.radius_m.max(300.0)).clamp(0.7, 1.6)
        } else {
            1.0
        };
        let wanted = scale
            * Xy::new(
                draws.between("length", site.style.fields.length_m),
                draws.between("width", site.style.fields.width_m),
            );
        let crossing = self.crossing_line(&outline).filter(|_| area_m2 > DIVISIBLE_M2);
        if crossing.is_none() && area_m2 < 1.35 * wanted.element_product() {
            let Some(town) = farmer.filter(|_| draws.chance("tilled", site.style.fields.share))
            else {
                return;
            };
            let fitted = self.taken.fit(outline.clone(), None);
            let is_worth_it = polygon::area(&fitted)
                > if area_m2 > DIVISIBLE_M2 { 0.66 * area_m2 } else { SMALLEST_M2 };
            if is_worth_it && let Some(slope) = self.slope_if_sound(&fitted, site, furlong) {
                return furlong.fields.push(Field {
                    outline: fitted,
                    town,
                    draws,
                    is_grazed: slope > PLOUGHED_SLOPE,
                });
            } else if area_m2 <= DIVISIBLE_M2 {
                return;
            }
        }
        let cut = crossing.unwrap_or_else(|| {
            let [length_m, width_m] = [along, along.perp()].map(|axis| {
                2.0 * outline
                    .iter()
                    .map(|&corner| (corner - middle).dot(axis).abs())
                    .fold(0.0, f64::max)
            });
            let (axis, span_m) = if length_m / wanted.x > width_m / wanted.y {
                (along, length_m)
            } else {
                (along.perp(), width_m)
            };
            let through = middle + axis * span_m * draws.between("cut", [-0.12, 0.12]);
            Segment(
                through,
                through + axis.perp().rotate(heading(draws.between("skew", [-0.05, 0.05]))),
            )
        });
        for (index, side) in [cut, Segment(cut.1, cut.0)].into_iter().enumerate() {
            let part = polygon::beside(&outline, side, 0.0);
            if polygon::area(&part) < 0.995 * area_m2 {
                self.divide(part, Draws(draws.0.with(index as u64)), furlong);
            }
        }
    }

    /// The line of the road or stream that passes nearest to the middle of an outline, if any runs well within it.
    fn crossing_line(&self, outline: &[Xy]) -> Option<Segment> {
        let (core, middle) = (polygon::inset(outline, 11.0), polygon::middle(outline));
        let near =
            self.index.sorted(Bounds::of(outline)).into_iter().map(|index| self.lines[index]);
        let within: Vec<Segment> =
            near.filter(|line| polygon::contains(&core, line.at(0.5))).collect();
        let nearest = within.iter().min_by_key(|line| line.distance(middle).to_bits())?;
        let (mut sum, mut along, mut length_m) = (Xy::ZERO, Xy::ZERO, 0.0);
        for line in within.iter().filter(|line| line.at(0.5).distance(nearest.at(0.5)) < 70.0) {
            let agreement = line.direction().dot(nearest.direction());
            if agreement.abs() > 0.7
                && (line.at(0.5) - nearest.0).perp_dot(nearest.direction()).abs() < 25.0
            {
                (sum, along, length_m) = (
                    sum + line.at(0.5) * line.length(),
                    along + (line.1 - line.0) * agreement.signum(),
                    length_m + line.length(),
                );
            }
        }
        (length_m > 0.0).then(|| Segment(sum / length_m, sum / length_m + along))
    }

    /// The mean slope of a field that is of a workable shape, out of town, dry, and gentle throughout.
    fn slope_if_sound(&self, outline: &[Xy], site: &TownSite, furlong: &Furlong) -> Option<f64> {
        let middle = polygon::middle(outline);
        let is_rural = |at: Xy| {
            self.towns
                .ward_at(at)
                .is_none_or(|ward| matches!(ward.zone, Zone::FarmHousing | Zone::Farmland))
        };
        let probes: Vec<Xy> = polygon::sides(outline)
            .flat_map(|side| side.samples(CELL_M))
            .flat_map(|rim| [0.08, 0.4, 0.75].map(|share| rim.lerp(middle, share)))
            .collect();
        let slopes = probes
            .iter()
            .map(|&at| crate::grid::slope::rise_at(|at| furlong.height_m(at), at, CELL_M).length());
        let (sum, steep) = slopes.fold((0.0, 0), |(sum, steep), slope| {
            (sum + slope, steep + usize::from(slope > 1.1 * site.style.max_slope))
        });
        let mean = sum / probes.len() as f64;
        let is_dry = || {
            probes.iter().all(|&at| {
                !furlong.is_wet[furlong.in_cells(at).round().to_array().map(|index| index as usize)]
            })
        };
        (polygon::girth(outline) > 7.5
            && mean < 0.65 * site.style.max_slope
            && 12 * steep < probes.len()
            && is_dry()
            && is_rural(middle))
        .then_some(mean)
    }
}

fn longest_side(outline: &[Xy]) -> Xy {
    polygon::sides(outline)
        .max_by_key(|side| side.length().to_bits())
        .map_or(Xy::X, Segment::direction)
}

impl Furlong {
    fn in_cells(&self, at: Xy) -> Xy {
        let last = Xy::from(self.window.size().map(|count| count as f64 - 1.0));
        ((at - Xy::new(self.window.x(0), self.window.y(0))) / CELL_M).clamp(Xy::ZERO, last)
    }

    fn height_m(&self, at: Xy) -> f64 {
        let Xy { x, y } = self.in_cells(at);
        self.heights_m.bilinear(x, y).into()
    }

    /// Each stands at the height of the untouched land. Of two enclosures that touch, only one has the hedge between them.
    fn hedges(
        &self,
        field: &Field,
        site: &TownSite,
        is_in_enclosure: impl Fn(Xy) -> bool,
    ) -> Vec<Wall> {
        let border = site.style.fields.border;
        let height_m = if border == Border::Hedge { 2.3 } else { 1.2 };
        let kind =
            WallType::new(border, height_m, site.style.farmland.wall_colours[0], field.draws);
        let is_own = |side: &Segment| {
            side.direction().x > 0.0
                || !is_in_enclosure(side.at(0.5) - 2.5 * side.direction().perp())
        };
        let hedge = |side: Segment| {
            let mut points: Vec<[f64; 3]> = line::resampled(&[side.0, side.1], CELL_M)
                .into_iter()
                .map(|at| [at.x, at.y, 0.0])
                .collect();
            points.iter_mut().for_each(|point| point[2] = self.height_m(flat(*point)));
            Wall { is_round_field: true, ..kind.through(points) }
        };
        polygon::sides(&polygon::inset(&field.outline, 0.8))
            .filter(|side| side.length() > 5.0)
            .filter(is_own)
            .map(hedge)
            .collect()
    }
}

impl Field {
    fn sown(&self, site: &TownSite) -> FarmField {
        let crops = &site.style.fields.colours;
        let grass = crops
            .iter()
            .max_by_key(|[red, green, _]| i16::from(*green) - i16::from(*red))
            .filter(|_| self.is_grazed);
        FarmField {
            town: site.town.id,
            outline: points(&polygon::inset(&self.outline, HEADLAND_M)),
            furrow_radians: bearing(longest_side(&self.outline)),
            colour: self.draws.colour("crop", grass.map_or(crops, std::slice::from_ref)),
        }
    }
}
