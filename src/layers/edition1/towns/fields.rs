//! The first edition's fields: a patchwork of strips over the outer districts, cut back from roads, lots and rivers.

use crate::grid::plane::{Bounds, Rectangle, Xy, bearing, points, polygon};
use crate::layers::urban::{Context, Draws, FarmField, Settlement, WallType, Ward, is_sound};
use crate::world::{Border, FieldStyle, Zone};

/// Untilled ground round each field.
const HEADLAND_M: f64 = 1.1;
const SMALLEST_M2: f64 = 320.0;
/// A strip that a road or a farm divides gives up to this many fields.
const MAX_PIECES: usize = 3;

/// Covers the free ground of one district, if it is one of the outer two zones.
pub(super) fn till(ward: &Ward, context: &Context, settlement: &mut Settlement) {
    if ward.zone < Zone::FarmHousing {
        return;
    }
    let site = &context.towns.sites[ward.town];
    let style = &site.style.fields;
    let local: Vec<Xy> = ward
        .outline
        .iter()
        .map(|corner| Xy::new(corner.dot(ward.axis), corner.dot(ward.axis.perp())))
        .collect();
    let Bounds { min, max } = Bounds::of(&local);
    let whole = Rectangle {
        centre: ward.axis.rotate((min + max) / 2.0),
        across: ward.axis,
        size: max - min,
    };
    // Gardens among the farmhouses are smaller than the fields beyond.
    let scale = if ward.zone == Zone::FarmHousing { 0.65 } else { 1.0 };
    let mut strips = Vec::new();
    divide(whole, style, scale, Draws::at(site.key.named("fields"), whole.centre), &mut strips);
    strips.retain(|strip| {
        polygon::signed_distance(&ward.outline, strip.centre) < 0.25 * strip.size.y
    });
    for strip in strips {
        let draws = Draws::at(site.key.named("field"), strip.centre);
        if !draws.chance("tilled", style.share) {
            continue;
        }
        for piece in 0..MAX_PIECES {
            let outline = settlement.taken.fit(strip.corners().to_vec(), None);
            let tilled = polygon::inset(&outline, HEADLAND_M);
            let outside_town = || {
                context
                    .towns
                    .ward_at(polygon::middle(&tilled))
                    .is_none_or(|ward| ward.zone >= Zone::FarmHousing)
            };
            if polygon::area(&tilled) < SMALLEST_M2
                || polygon::girth(&tilled) < 5.5
                || !outside_town()
                || !is_sound(&outline, 0.8 * site.style.max_slope, context)
            {
                break;
            }
            let draws = Draws(draws.0.with(piece as u64));
            if draws.chance("border", style.bordered) {
                let height_m = if style.border == Border::Hedge { 2.0 } else { 1.2 };
                let wall_type = WallType::new(
                    style.border,
                    height_m,
                    site.style.farmland.wall_colours[0],
                    draws,
                );
                // Half of the way round: the neighbours' borders close the rest.
                let ring = polygon::inset(&outline, 0.6);
                let closed: Vec<_> = polygon::sides(&ring)
                    .filter(|side| {
                        side.length() > 8.0 && side.direction().dot(ward.axis.rotate(Xy::ONE)) > 0.0
                    })
                    .collect();
                settlement
                    .walls
                    .extend(closed.into_iter().map(|side| wall_type.along(&[side.0, side.1])));
            }
            settlement.fields.push(FarmField {
                town: site.town.id,
                outline: points(&tilled),
                furrow_radians: bearing(strip.across),
                colour: draws.colour("crop", &style.colours),
            });
            settlement.taken.add(outline);
        }
    }
}

/// Halves an area into furlongs, and cuts each into strips that run one way or the other.
fn divide(
    area: Rectangle,
    style: &FieldStyle,
    scale: f64,
    draws: Draws,
    strips: &mut Vec<Rectangle>,
) {
    let turned =
        Rectangle { across: area.across.perp(), size: Xy::new(area.size.y, area.size.x), ..area };
    let part = |area: Rectangle, [from, to]: [f64; 2]| Rectangle {
        centre: area.place(Xy::Y * area.size.y * ((from + to) / 2.0 - 0.5)),
        size: area.size.with_y(area.size.y * (to - from)),
        ..area
    };
    if area.size.max_element() > 1.5 * scale * draws.between("length", style.length_m) {
        let area = if area.size.x > area.size.y { turned } else { area };
        let cut = draws.between("cut", [0.38, 0.62]);
        for (i, shares) in [[0.0, cut], [cut, 1.0]].into_iter().enumerate() {
            divide(part(area, shares), style, scale, Draws(draws.0.with(i as u64)), strips);
        }
        return;
    }
    let area = if draws.chance("turned", 0.5) { turned } else { area };
    let count =
        (area.size.y / (scale * draws.between("width", style.width_m))).round().max(1.0) as u64;
    let edge = |i: u64| {
        (i as f64
            + if i.is_multiple_of(count) {
                0.0
            } else {
                Draws(draws.0.with(i)).between("edge", [-0.2, 0.2])
            })
            / count as f64
    };
    strips.extend((0..count).map(|i| part(area, [edge(i), edge(i + 1)])));
}
