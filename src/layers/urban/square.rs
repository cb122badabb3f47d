//! The market square, with its hall, tower and stalls.

use super::blocks::{Block, Frontage};
use super::houses::{Yard, floor_m};
use super::lots::{Kerb, Plot};
use super::site::TownSite;
use super::taken::is_sound;
use super::{Building, BuildingKind, Context, Draws, Lot, STOREY_M, Settlement, roof_rise_m};
use crate::grid::plane::{Rectangle, Xy, line, points, polygon};
use crate::layers::roads::STEP_M;
use crate::world::{Roof, Tower, Zone};

/// The square of a large town, along its street and back from it.
const GRAND_M: Xy = Xy::new(62.0, 48.0);
const HALL_M: Xy = Xy::new(23.0, 15.0);
const STALL_M: Xy = Xy::new(3.2, 2.4);

/// Gives the town's square the best place near its centre, if there is any.
pub(super) fn build(
    site: &TownSite,
    blocks: &[Block],
    context: &Context,
    settlement: &mut Settlement,
) {
    let scale = (site.radius_m / 450.0).clamp(0.55, 1.0);
    let Some(plot) = choose(site, GRAND_M * scale, blocks, context, settlement) else { return };
    let (marks, draws) = (&site.style.landmarks, Draws(site.key.named("square")));
    let yard = Yard::new(&plot, 1.5);
    let [near_m, far_m] = yard.depths_m();
    let mut raise = |area: Rectangle, kind, draws: Draws, finish: &dyn Fn(&mut Building)| {
        let mut building = Building::new(area, 1, site.style, Zone::Centre, draws);
        (building.kind, building.town, building.details.timbered) =
            (kind, Some(site.town.id), false);
        (building.details.wall_colour, building.details.roof_colour) =
            (marks.wall_colour, marks.roof_colour);
        finish(&mut building);
        settlement.buildings.push(building.standing_at(floor_m(area, false, context)));
    };

    // The hall stands as far back as it fits, with the tower at its side.
    let tower_m = if marks.tower == Tower::Minaret { 4.6 } else { 6.4 } * scale.sqrt();
    let sizes = [1.0, 0.8, 0.6].map(|share| HALL_M * share * scale.sqrt());
    let places = sizes.into_iter().flat_map(|size| {
        (0..12).map(move |step| (size, far_m - 0.1 - size.y - 2.0 * f64::from(step)))
    });
    let fitted = places.filter_map(|(size, front_m)| {
        Some((size, front_m, yard.room([front_m, front_m + size.y])?))
    });
    let mut market_depth_m = far_m;
    if let Some((size, front_m, [left, right])) =
        fitted.into_iter().find(|(size, _, room)| room[1] - room[0] > size.x + tower_m + 0.5)
    {
        let x = (left + right - size.x - tower_m - 0.3) / 2.0;
        let pitched = matches!(marks.hall_roof, Roof::Gable | Roof::Hip);
        let size = if pitched { size.with_y(size.y * 0.75) } else { size };
        let tower = yard.rectangle(
            Xy::new(x, front_m + if pitched { (size.y - tower_m) / 2.0 } else { 0.0 }),
            Xy::splat(tower_m),
        );
        raise(tower, BuildingKind::Tower(marks.tower), draws, &|tower| {
            (tower.height_m, tower.roof) = (
                marks.tower_height_m * scale.sqrt() as f32,
                if marks.tower == Tower::Minaret { Roof::Dome } else { Roof::Hip },
            );
        });
        raise(
            yard.rectangle(Xy::new(x + tower_m + 0.3, front_m), size),
            BuildingKind::Hall,
            draws,
            &|hall| {
                let roof_m = if pitched {
                    roof_rise_m(size.y as f32)
                } else if marks.hall_roof == Roof::Dome {
                    3.4 + 0.5 * size.y as f32
                } else {
                    2.4
                };
                (hall.storeys, hall.roof, hall.height_m) =
                    (2, marks.hall_roof, 2.0 * STOREY_M + 1.0 + roof_m);
            },
        );
        market_depth_m = front_m - 5.0;
    }

    // Stalls stand in rows that face each other, with a way up the middle to the hall.
    let mut left_over = (f64::from(marks.stalls) * scale * scale).ceil() as usize;
    for row in
        (0..).take_while(|&row| near_m + 2.0 + f64::from(row) * 7.0 + STALL_M.y < market_depth_m)
    {
        let front_m = near_m + 2.0 + f64::from(row) * 7.0;
        let Some([left, right]) = yard.room([front_m - 0.6, front_m + STALL_M.y + 0.6]) else {
            continue;
        };
        let xs = (0..4).flat_map(|i| {
            [-1.0, 1.0].map(|side| (left + right) / 2.0 + side * (6.0 + 4.6 * f64::from(i)))
        });
        for x in xs.filter(|x| x - STALL_M.x > left && x + STALL_M.x < right) {
            let area = yard.rectangle(Xy::new(x - STALL_M.x / 2.0, front_m), STALL_M);
            let draws = Draws::at(draws.0, area.centre);
            if left_over > 0 && draws.chance("open", 0.8) {
                let across = (area.across
                    + area.across.perp() * draws.between("askew", [-0.12, 0.12]))
                .normalize();
                let area =
                    Rectangle { across: if row % 2 == 1 { -across } else { across }, ..area };
                raise(area, BuildingKind::Stall, draws, &|stall| {
                    (stall.height_m, stall.roof, stall.details.roof_colour) =
                        (2.8, Roof::Gable, stall.details.cloth_colour);
                });
                left_over -= 1;
            }
        }
    }
    let colour = site.style.paving_colour.map(|channel| channel.saturating_add(22));
    settlement.lots.push(Lot {
        town: site.town.id,
        zone: Zone::Centre,
        outline: points(&plot.outline),
        square: true,
        colour,
    });
    settlement.taken.add(plot.outline);
}

/// Tries the frontages near the centre, and takes the place that is nearest, largest and most level.
fn choose(
    site: &TownSite,
    size: Xy,
    blocks: &[Block],
    context: &Context,
    settlement: &Settlement,
) -> Option<Plot> {
    let reach_m = site.zone_ends_m()[0].clamp(60.0, 200.0);
    let near = |frontage: &&Frontage| {
        let longest_m = frontage.line.len() as f64 * STEP_M;
        frontage.line[0].distance(site.centre) < reach_m + longest_m
            && line::distance(&frontage.line, site.centre) < reach_m
    };
    let mut best: Option<(f64, Plot)> = None;
    for block in blocks {
        let enclosed = block.area_m2 > 0.0;

        for frontage in block.frontages.iter().filter(near) {
            let kerb = Kerb::new(frontage);
            // A block of about the right size is taken whole, so that houses face the square on every side.
            let whole = enclosed && block.area_m2 < 1.7 * size.element_product();
            let (width_m, depth_m) = if whole {
                (kerb.length(), 2.0 * size.y)
            } else {
                (size.x.min(kerb.length()), size.y)
            };
            for step in 0..=((kerb.length() - width_m) / 20.0) as usize {
                let span = [0.0, width_m].map(|along_m| along_m + 20.0 * step as f64);
                let gate = kerb.at(span[0] + width_m / 2.0, 0.0);
                let own = context
                    .towns
                    .ward_at(gate)
                    .is_some_and(|ward| context.towns.sites[ward.town].town.id == site.town.id);
                if gate.distance(site.centre) > reach_m || !own {
                    continue;
                }
                let Some(plot) = kerb.plot(span, depth_m, settlement) else { continue };
                let middle = polygon::middle(&plot.outline);
                let share = polygon::area(&plot.outline) / size.element_product();
                let merit =
                    share.min(0.9) + 0.3 * f64::from(whole) + 0.2 * (width_m / size.x).min(1.0)
                        - 0.7 * middle.distance(site.centre) / reach_m
                        - 2.0 * context.ground.rise(middle).length();
                if share > 0.3
                    && best.as_ref().is_none_or(|(so_far, _)| merit > *so_far)
                    && is_sound(&plot.outline, site.style.max_slope, context)
                {
                    best = Some((merit, plot));
                }
            }
        }
    }
    best.map(|(_, plot)| plot)
}
