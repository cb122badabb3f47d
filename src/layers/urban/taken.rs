//! The ground that is spoken for, as convex outlines, and cutting new outlines to fit between them.

use super::Context;
use crate::grid::plane::{Bounds, Buckets, Rectangle, Segment, Xy, polygon};

/// From the edge of a street to its lots.
pub(super) const KERB_M: f64 = 0.4;
/// From a river's bank to anything built.
const BANK_M: f64 = 3.5;

/// Roads, rivers, lots and fields so far.
#[derive(Default)]
pub(crate) struct Taken {
    outlines: Vec<Vec<Xy>>,
    index: Buckets,
}

impl Taken {
    /// Every road, and the rivers near any town.
    pub(super) fn by_roads_and_rivers(context: &Context) -> Taken {
        let mut taken = Taken::default();
        let mut strip = |line: Segment, half_width_m: f64, margin_m: f64| {
            let size = Xy::new(line.length() + 2.0 * half_width_m, 2.0 * (half_width_m + margin_m));
            taken.add(
                Rectangle { centre: line.at(0.5), across: line.direction(), size }
                    .corners()
                    .to_vec(),
            );
        };
        for (i, link) in context.network.links.iter().enumerate().filter(|(_, link)| !link.removed)
        {
            strip(context.network.line(i), link.way.half_width_m, KERB_M);
        }
        for reach in (context.methods.riverbanks)(context) {
            strip(reach.line, reach.half_width_m + 0.5, BANK_M);
        }
        taken
    }

    /// Takes a convex outline.
    pub fn add(&mut self, outline: Vec<Xy>) {
        self.index.push(Bounds::of(&outline));
        self.outlines.push(outline);
    }

    /// Whether nothing has taken a place.
    pub fn is_free(&self, place: Xy) -> bool {
        !self
            .index
            .near(Bounds::around(place, 0.0))
            .any(|i| polygon::contains(&self.outlines[i], place))
    }

    /// Whether a convex outline overlaps nothing.
    pub fn admits(&self, outline: &[Xy]) -> bool {
        !self
            .index
            .near(Bounds::of(outline))
            .any(|i| polygon::convex_overlap(outline, &self.outlines[i]))
    }

    /// What is left of a convex outline when it is cut back from everything that it overlaps.
    /// Each cut is along whichever side of the obstacle leaves most, so the result is convex too.
    /// With `keeping`, only cuts that leave that place are made.
    pub fn fit(&self, mut outline: Vec<Xy>, keeping: Option<Xy>) -> Vec<Xy> {
        let middle = keeping.unwrap_or_else(|| polygon::middle(&outline));
        let mut near: Vec<usize> = self.index.near(Bounds::of(&outline)).collect();
        // The nearest first: once past a road, what lies behind it no longer matters.
        near.sort_by_cached_key(|&i| {
            polygon::middle(&self.outlines[i]).distance_squared(middle).to_bits()
        });
        for obstacle in near.into_iter().map(|i| &self.outlines[i]) {
            if polygon::convex_overlap(&outline, obstacle) {
                let sides = polygon::sides(obstacle).map(|side| Segment(side.1, side.0));
                let allowed = sides.filter(|side| {
                    keeping.is_none_or(|place| (side.1 - side.0).perp_dot(place - side.0) > 0.0)
                });
                let cuts = allowed.map(|side| polygon::beside(&outline, side, 0.0));
                outline = cuts
                    .max_by(|a, b| polygon::area(a).total_cmp(&polygon::area(b)))
                    .unwrap_or_default();
            }
        }
        outline
    }
}

/// Whether an outline is on the map, dry, and on the whole no steeper than a limit.
pub(in crate::layers) fn is_sound(outline: &[Xy], max_slope: f64, context: &Context) -> bool {
    const PROBE_M: f64 = 5.0;
    let (ground, middle) = (context.ground, polygon::middle(outline));
    let middle_m = ground.height(middle);
    let gentle = |&corner: &Xy| {
        (ground.height(corner) - middle_m).abs() < max_slope * corner.distance(middle) + 0.6
    };
    let dry = |rim: Xy| {
        Segment(rim, middle).samples(PROBE_M).all(|place| {
            ground.water(place).is_none()
                || (!ground.still_water(place) && ground.nature.water_at(place.into()).is_none())
        })
    };
    outline.len() > 2
        && outline.iter().all(|corner| ground.map.holds(*corner) && gentle(corner))
        && polygon::sides(outline).all(|side| side.samples(PROBE_M).skip(1).all(dry))
}
