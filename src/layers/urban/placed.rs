//! What no town generated: buildings scattered over developed land, and what is put down or removed by hand.
//!
//! Edits apply to the finished town, so that placing one house moves no other.

use std::f64::consts::TAU;

use super::{Building, Context, Draws, Settlement, Wall, walls};
use crate::grid::Key;
use crate::grid::plane::{Bounds, Buckets, Rectangle, Xy, flat, heading, polygon, vectors};
use crate::layers::cover::LandCover;
use crate::layers::finding::Finding;
use crate::world::{Demolition, PlacedBuilding, PlacedWall, TownStyle, Zone};
use crate::{Progress, Result};

/// A building put down on a road or in water moves at most this far to be clear of it.
const FURTHEST_NUDGE_M: u32 = 16;
/// Room left round a building that is not on a lot.
const ELBOW_ROOM_M: f64 = 0.5;

/// The declarations of what no town generates.
#[derive(Clone, PartialEq)]
pub(crate) struct Placements {
    pub seed: u64,
    /// The world's own, and then its edition's.
    pub styles: Vec<TownStyle>,
    pub land_cover: Option<LandCover>,
    pub buildings: Vec<PlacedBuilding>,
    pub demolitions: Vec<Demolition>,
    pub walls: Vec<PlacedWall>,
}

impl Placements {
    /// Whether the designer has put down or removed nothing.
    pub(crate) fn is_empty(&self) -> bool {
        let Self { seed: _, styles: _, land_cover: _, buildings, demolitions, walls } = self;
        buildings.is_empty() && demolitions.is_empty() && walls.is_empty()
    }

    /// Adds the scattered buildings that fit, then applies the designer's demolitions, buildings and walls.
    pub(crate) fn apply(
        &self,
        scattered: &[PlacedBuilding],
        context: &Context,
        settlement: &mut Settlement,
        progress: &Progress,
    ) -> Result<Vec<Finding>> {
        let mut findings = Vec::new();
        for (i, wanted) in scattered.iter().enumerate() {
            progress.report(i as f32 / scattered.len() as f32)?;
            scatter(self, wanted, context, settlement)?;
        }
        let generated = Buckets::of(
            settlement.buildings.iter().map(|building| Bounds::of(&vectors(&building.footprint))),
        );
        let mut standing = vec![true; settlement.buildings.len()];
        for demolition in &self.demolitions {
            let place = Xy::from(demolition.at);
            let holds =
                |&i: &usize| polygon::contains(&vectors(&settlement.buildings[i].footprint), place);
            if let Some(i) = generated.near(Bounds::around(place, 0.0)).find(holds) {
                standing[i] = false;
            } else {
                let why = "finds no building: the town has changed. Delete or move it";
                let message = format!("demolition {} {why}", demolition.id);
                findings.push(Finding::not_honoured(demolition.at, message));
            }
        }
        let mut placed = super::Taken::default();
        let mut cleared: Vec<[Xy; 4]> = Vec::new();
        for wanted in &self.buildings {
            progress.check()?;
            let area = area_of(wanted);
            let mut report = |what: String| {
                let message = format!("building {} {what}", wanted.id);
                findings.push(Finding::not_honoured(wanted.at, message))
            };
            let ring = |far_m: u32| {
                (0..(2 * far_m).max(1)).map(move |i| {
                    heading(TAU * f64::from(i) / f64::from((2 * far_m).max(1))) * f64::from(far_m)
                })
            };
            let mut places = (0..=FURTHEST_NUDGE_M)
                .step_by(2)
                .flat_map(ring)
                .map(|offset| Rectangle { centre: area.centre + offset, ..area });
            let Some(free) = places.find(|free| {
                placed.admits(&free.corners())
                    && clear_of_roads(*free, context)
                    && is_dry(*free, context)
            }) else {
                report("is on a road, in water, on another placed building or off the map, with no room near by. Move it".into());
                continue;
            };
            if free.centre != area.centre {
                report(format!(
                    "stands {:.0} m aside, to be clear of a road, water or another placed building",
                    free.centre.distance(area.centre)
                ));
            }
            let room = free.grown(ELBOW_ROOM_M / 2.0).corners();
            for i in generated.near(Bounds::of(&room)) {
                let old = &settlement.buildings[i];
                standing[i] &= ![old.body()]
                    .into_iter()
                    .chain(old.wing())
                    .any(|part| polygon::convex_overlap(&part.corners(), &room));
            }
            let zone = context.towns.ward_at(free.centre).map_or(Zone::Periphery, |ward| ward.zone);
            let draws = Draws(Key::new(self.seed).named("placed").with(wanted.id.into()));
            let style = TownStyle::find(&wanted.style, &self.styles)?;
            let mut building = Building::new(free, wanted.storeys, style, zone, draws);
            (building.placed, building.turn_degrees) = (Some(wanted.id), wanted.turn_degrees);
            settlement
                .buildings
                .push(building.standing_at(super::houses::floor_m(free, false, context)));
            placed.add(room.to_vec());
            cleared.push(free.grown(2.0 * ELBOW_ROOM_M).corners());
        }
        let mut standing = standing.into_iter();
        settlement.buildings.retain(|_| standing.next().unwrap_or(true));
        open_walls(&cleared, settlement);
        findings.extend(self.raise_walls(context, settlement, progress)?);
        Ok(findings)
    }

    /// Builds each drawn wall wherever its line is clear, and reports those that are nowhere so.
    fn raise_walls(
        &self,
        context: &Context,
        settlement: &mut Settlement,
        progress: &Progress,
    ) -> Result<Vec<Finding>> {
        const STONE: [u8; 3] = [168, 160, 144];
        /// Views and exports take a wall whole or not at all, so a long one is built in short lengths.
        const MAX_PIECES: usize = 10;
        if self.walls.is_empty() {
            return Ok(Vec::new());
        }
        let footprints: Vec<Vec<Xy>> =
            settlement.buildings.iter().map(|it| vectors(&it.footprint)).collect();
        let index = Buckets::of(footprints.iter().map(|outline| Bounds::of(outline)));
        let is_open = |place: Xy| {
            let spot = Rectangle { centre: place, across: Xy::X, size: Xy::splat(ELBOW_ROOM_M) };
            let mut near = index.near(Bounds::around(place, 0.0));
            near.any(|i| polygon::contains(&footprints[i], place))
                || !clear_of_roads(spot, context)
                || !is_dry(spot, context)
        };
        let mut findings = Vec::new();
        for wanted in &self.walls {
            progress.check()?;
            let draws = Draws(Key::new(self.seed).named("wall").with(wanted.id.into()));
            let wall_type = walls::WallType::new(wanted.kind, wanted.height_m, STONE, draws);
            let parts = wall_type.broken(&vectors(&wanted.points), is_open);
            if parts.is_empty() {
                let why =
                    "it is too short, or lies all on roads, in water, in buildings or off the map";
                let message = format!("wall {} is left out: {why}. Move it", wanted.id);
                findings.push(Finding::not_honoured(wanted.points[0], message));
            }
            for part in parts {
                let last = part.points.len() - 1;
                settlement.walls.extend((0..last).step_by(MAX_PIECES).map(|first| Wall {
                    points: part.points[first..=last.min(first + MAX_PIECES)].to_vec(),
                    height_m: wanted.height_m,
                    ..part
                }));
            }
        }
        Ok(findings)
    }
}

fn area_of(wanted: &PlacedBuilding) -> Rectangle {
    Rectangle {
        centre: wanted.at.into(),
        across: heading(f64::from(wanted.turn_degrees).to_radians()),
        size: wanted.size_m.map(f64::from).into(),
    }
}

/// Builds one scattered building, unless its ground is taken, wet or steep.
fn scatter(
    placements: &Placements,
    wanted: &PlacedBuilding,
    context: &Context,
    settlement: &mut Settlement,
) -> Result<()> {
    let (area, style) = (area_of(wanted), TownStyle::find(&wanted.style, &placements.styles)?);
    let room = area.grown(4.0 * ELBOW_ROOM_M).corners();
    if !settlement.taken.admits(&room) || !is_dry(area.grown(4.0 * ELBOW_ROOM_M), context) {
        return Ok(());
    }
    // They may cover a whole county, so the land is asked directly rather than surveyed.
    let heights_m =
        area.corners().map(|corner| f64::from(context.ground.nature.height_at(corner.into())));
    let floor_m = heights_m.iter().sum::<f64>() / 4.0;
    if heights_m
        .iter()
        .all(|height_m| (height_m - floor_m).abs() < style.max_slope * area.size.length() / 2.0)
    {
        let draws = Draws::at(Key::new(placements.seed).named("scattered"), area.centre);
        settlement.buildings.push(
            Building::new(area, wanted.storeys, style, Zone::Periphery, draws).standing_at(floor_m),
        );
        settlement.taken.add(room.to_vec());
    }
    Ok(())
}

pub(super) fn clear_of_roads(area: Rectangle, context: &Context) -> bool {
    let (outline, network) = (area.corners(), context.network);
    network.links_near(Bounds::of(&outline).grown(ELBOW_ROOM_M)).all(|link| {
        polygon::gap(&outline, network.line(link)) > network.links[link].way.half_width_m + 0.2
    })
}

pub(super) fn is_dry(area: Rectangle, context: &Context) -> bool {
    const PROBE_M: f64 = 4.0;
    let (ground, area) = (context.ground, area.grown(ELBOW_ROOM_M));
    let (outline, steps) = (area.corners(), (area.size / PROBE_M).ceil().min(Xy::splat(24.0)));
    let mut probes = (0..=steps.y as u32)
        .flat_map(|row| (0..=steps.x as u32).map(move |column| Xy::new(column.into(), row.into())));
    outline.iter().all(|&corner| ground.map.holds(corner))
        && ground
            .reaches(Bounds::of(&outline).grown(1.0))
            .all(|reach| polygon::gap(&outline, reach.line) > reach.half_width_m + 1.0)
        && probes.all(|probe| {
            ground.nature.water_at(area.place((probe / steps - 0.5) * area.size).into()).is_none()
        })
}

/// Breaks the walls that would run through placed buildings.
fn open_walls(cleared: &[[Xy; 4]], settlement: &mut Settlement) {
    let index = Buckets::of(cleared.iter().map(|outline| Bounds::of(outline)));
    let is_in_the_way = |wall: &Wall, outline: &[Xy]| {
        wall.pieces().any(|piece| polygon::gap(outline, piece) == 0.0)
    };
    let extent =
        |wall: &Wall| Bounds::of(&wall.points.iter().map(|&point| flat(point)).collect::<Vec<_>>());
    let broken = settlement.hedges.extract_if(.., |hedge| {
        index.near(extent(hedge)).any(|i| is_in_the_way(hedge, &cleared[i]))
    });
    for wall in std::mem::take(&mut settlement.walls).into_iter().chain(broken) {
        let near = index.near(extent(&wall));
        let mut parts = vec![wall];
        for outline in near.map(|i| &cleared[i]) {
            if parts.iter().any(|part| is_in_the_way(part, outline)) {
                parts = parts.iter().flat_map(|part| walls::outside(part, outline)).collect();
            }
        }
        settlement.walls.append(&mut parts);
    }
}
