//! Lots: a block's frontages offset inward, and cut across at about even widths.
//!
//! Offsetting a concave or narrow block makes its sides run into each other. So each lot reaches
//! at most halfway to the street behind, and is then cut back from roads, rivers and earlier lots.

use super::blocks::{self, Frontage};
use super::site::Ward;
use super::taken::{KERB_M, is_sound};
use super::{Context, Draws, Lot, Settlement, houses, square};
use crate::grid::plane::line::Ruler;
use crate::grid::plane::{Segment, Xy, points, polygon};
use crate::layers::roads::RoadClass;
use crate::world::Zone;
use crate::{Progress, Result};

/// The step at which a frontage is probed for free ground.
const PROBE_M: f64 = 1.5;
/// How far into a lot the probe goes.
const PROBE_DEPTH_M: f64 = 3.0;
const SHALLOWEST_M: f64 = 9.0;
/// A lot cannot be entered from a road that lies further above or below it.
const HIGHEST_STEP_M: f64 = 3.0;

/// Gives each town its square, and lines every block with lots and their buildings.
pub(in crate::layers) fn fill_blocks(
    context: &Context,
    settlement: &mut Settlement,
    progress: &Progress,
) -> Result<()> {
    let blocks = blocks::of(context);
    for site in &context.towns.sites {
        square::build(site, &blocks, context, settlement);
    }
    for (i, block) in blocks.iter().enumerate() {
        progress.report(i as f32 / blocks.len() as f32)?;
        for frontage in &block.frontages {
            line_with_lots(frontage, context, settlement);
        }
    }
    Ok(())
}

/// A lot, and the street that it faces.
pub(super) struct Plot {
    pub outline: Vec<Xy>,
    /// Its edge on the street, with the lot on the `perp` side.
    pub front: Segment,
}

/// A frontage that can be measured along.
pub(super) struct Kerb {
    ruler: Ruler,
    offset_m: f64,
}

impl Kerb {
    pub fn new(frontage: &Frontage) -> Kerb {
        Kerb { ruler: Ruler::new(frontage.line.clone()), offset_m: frontage.half_width_m + KERB_M }
    }

    pub fn length(&self) -> f64 {
        self.ruler.length()
    }

    /// The place at a distance along the street and a depth back from its kerb.
    pub fn at(&self, along_m: f64, depth_m: f64) -> Xy {
        self.ruler.at(along_m)
            + self.ruler.direction(along_m, 9.0).perp() * (self.offset_m + depth_m)
    }

    /// The free ground behind a stretch of the kerb, if it still fronts the street.
    pub fn plot(
        &self,
        [from_m, to_m]: [f64; 2],
        depth_m: f64,
        settlement: &Settlement,
    ) -> Option<Plot> {
        let front = Segment(self.at(from_m, 0.0), self.at(to_m, 0.0));
        let corners = [front.0, front.1, self.at(to_m, depth_m), self.at(from_m, depth_m)];
        let middle_m = (from_m + to_m) / 2.0;
        let outline =
            settlement.taken.fit(polygon::hull(&corners), Some(self.at(middle_m, PROBE_DEPTH_M)));
        let fronts = outline.len() > 2
            && [0.3, 0.5, 0.7].iter().any(|share| {
                polygon::signed_distance(&outline, self.at(from_m + share * (to_m - from_m), 0.0))
                    < 0.7
            });
        fronts.then_some(Plot { outline, front })
    }
}

/// Lines one frontage with lots, and builds on them.
fn line_with_lots(frontage: &Frontage, context: &Context, settlement: &mut Settlement) {
    let kerb = Kerb::new(frontage);
    let probes: Vec<(f64, Option<&Ward>)> = (0..=(kerb.length() / PROBE_M) as usize)
        .map(|i| {
            let place = kerb.at(i as f64 * PROBE_M, PROBE_DEPTH_M);
            // The district is read further in, because borders and their roads do not quite coincide.
            let ward = context.towns.ward_at(kerb.at(i as f64 * PROBE_M, 12.0));
            (i as f64 * PROBE_M, ward.filter(|_| settlement.taken.is_free(place)))
        })
        .collect();
    let zone = |ward: Option<&Ward>| ward.map(|ward| (ward.town, ward.zone, ward.occupied));
    for run in probes.chunk_by(|a, b| zone(a.1) == zone(b.1)) {
        let (from_m, Some(ward)) = run[0] else { continue };
        let stretch =
            [(from_m - PROBE_M).max(0.0), (run[run.len() - 1].0 + PROBE_M).min(kerb.length())];
        for span in divide(&kerb, stretch, ward, context) {
            build(&kerb, span, frontage.class, ward, context, settlement);
        }
    }
}

/// Cuts a stretch into lots of varied width that use all of it.
fn divide(kerb: &Kerb, [from_m, to_m]: [f64; 2], ward: &Ward, context: &Context) -> Vec<[f64; 2]> {
    let range_m = context.towns.template(ward).lot_width_m;
    let count = (2.0 * (to_m - from_m) / (range_m[0] + range_m[1])).round() as usize;
    let draws = Draws::at(context.towns.sites[ward.town].key, kerb.at(from_m, 0.0));
    let widths: Vec<f64> =
        (0..count).map(|i| Draws(draws.0.with(i as u64)).between("width", range_m)).collect();
    let scale = (to_m - from_m) / widths.iter().sum::<f64>();
    let mut along_m = from_m;
    let span = |width_m: f64| {
        let start_m = along_m;
        along_m += width_m * scale;
        [start_m, along_m]
    };
    widths.into_iter().map(span).collect()
}

fn build(
    kerb: &Kerb,
    span: [f64; 2],
    class: RoadClass,
    ward: &Ward,
    context: &Context,
    settlement: &mut Settlement,
) {
    let (site, style) = (&context.towns.sites[ward.town], context.towns.template(ward));
    let middle_m = (span[0] + span[1]) / 2.0;
    let gate = kerb.at(middle_m, 0.0);
    let draws = Draws::at(site.key.named("lot"), gate);
    let share = ward.occupied.map_or_else(|| occupied(gate, class, ward, context), f64::from);
    if draws.unit("occupied") >= share
        || ((context.height)(gate) - context.ground.height(kerb.at(middle_m, PROBE_DEPTH_M))).abs()
            > HIGHEST_STEP_M
    {
        return;
    }
    let depth_m = depth_m(kerb, middle_m, style.lot_depth_m, context);
    let usable = |plot: &Plot| {
        polygon::girth(&plot.outline) > 2.6
            && is_sound(&plot.outline, site.style.max_slope, context)
    };
    let Some(plot) = [1.0, 0.6]
        .into_iter()
        .filter_map(|share| kerb.plot(span, depth_m * share, settlement))
        .find(usable)
    else {
        return;
    };
    if houses::build(&plot, ward, draws, context, settlement) {
        settlement.lots.push(Lot {
            town: site.town.id,
            zone: ward.zone,
            outline: points(&plot.outline),
            square: false,
            colour: draws.colour("ground", &[style.ground_colour]),
        });
        settlement.taken.add(plot.outline);
    }
}

/// The share of lots that are built on. Houses thin out toward the edge of a zone, and gather along the main roads.
fn occupied(gate: Xy, class: RoadClass, ward: &Ward, context: &Context) -> f64 {
    let (site, style) = (&context.towns.sites[ward.town], context.towns.template(ward));
    let ends_m = site.zone_ends_m();
    let inner_m = if ward.zone == Zone::Centre { 0.0 } else { ends_m[ward.zone as usize - 1] };
    let outward = ((site.shape.radius_m(gate) - inner_m)
        / (ends_m[ward.zone as usize] - inner_m).max(1.0))
    .clamp(0.0, 1.2);
    let thinning = (0.35 + 1.5 * outward) * if class == RoadClass::Primary { 0.6 } else { 1.0 };
    libm::pow(style.occupied.into(), if ward.zone == Zone::Farmland { 1.0 } else { thinning })
}

/// The usual depth, or half of the block where that is about the same or less.
fn depth_m(kerb: &Kerb, along_m: f64, usual_m: f64, context: &Context) -> f64 {
    let sight = Segment(kerb.at(along_m, 0.5), kerb.at(along_m, 2.7 * usual_m));
    let Some((link, share)) = context.network.first_crossed(sight, &[]) else { return usual_m };
    let across_m =
        0.5 + share * sight.length() - context.network.links[link].way.half_width_m - KERB_M;
    if across_m < 2.0 * SHALLOWEST_M { across_m.max(1.0) } else { across_m / 2.0 }
}
