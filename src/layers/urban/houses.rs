//! Buildings on a lot: rectangles fitted into it, and dressed as the zone's template says.

use super::lots::Plot;
use super::parts::{Details, Wing};
use super::site::Ward;
use super::{
    Building, BuildingKind, Context, Draws, PARAPET_M, SHED_M, STAIRS_WIDTH_M, STOREY_M,
    Settlement, roof_rise_m, walls,
};
use crate::grid::plane::{Rectangle, Segment, Xy, bearing, points, polygon};
use crate::world::{Roof, TownStyle, Zone};

/// From a lot's border to its buildings and the middle of its wall.
pub(super) const MARGIN_M: f64 = 0.3;
const SMALLEST_SIDE_M: f64 = 4.2;

/// A convex outline, measured along a front and back from it.
pub(super) struct Yard {
    front: Segment,
    outline: Vec<Xy>,
}

impl Yard {
    /// The part of a plot that is at least a margin inside it.
    pub fn new(plot: &Plot, margin_m: f64) -> Yard {
        let across = plot.front.direction();
        let local = |corner: Xy| {
            Xy::new((corner - plot.front.0).dot(across), (corner - plot.front.0).dot(across.perp()))
        };
        Yard {
            front: plot.front,
            outline: polygon::inset(&plot.outline, margin_m).into_iter().map(local).collect(),
        }
    }

    /// The least and the greatest depth.
    pub fn depths_m(&self) -> [f64; 2] {
        self.outline.iter().fold([f64::INFINITY, f64::NEG_INFINITY], |[near, far], corner| {
            [near.min(corner.y), far.max(corner.y)]
        })
    }

    /// The stretch along the front that is inside at both depths, and so at all between.
    pub fn room(&self, depths_m: [f64; 2]) -> Option<[f64; 2]> {
        let [near, far] = depths_m.map(|depth_m| {
            let cut = polygon::sides(&self.outline)
                .filter(|side| (side.0.y > depth_m) != (side.1.y > depth_m));
            let xs = cut.map(|side| side.at((depth_m - side.0.y) / (side.1.y - side.0.y)).x);
            xs.fold([f64::INFINITY, f64::NEG_INFINITY], |[left, right], x| {
                [left.min(x), right.max(x)]
            })
        });
        let room = [near[0].max(far[0]), near[1].min(far[1])];
        (room[0] < room[1]).then_some(room)
    }

    /// The rectangle whose front left corner is at the given place in the yard.
    pub fn rectangle(&self, corner: Xy, size: Xy) -> Rectangle {
        let across = self.front.direction();
        Rectangle { centre: self.front.0 + across.rotate(corner + size / 2.0), across, size }
    }
}

impl Building {
    /// A plain house of a zone's template, with no wing, stairs or floor height yet.
    pub(super) fn new(
        body: Rectangle,
        storeys: u8,
        style: &TownStyle,
        zone: Zone,
        draws: Draws,
    ) -> Building {
        let template = style.zone(zone);
        let pitched = matches!(template.roof, Roof::Gable | Roof::Hip);
        let details = Details {
            wall_colour: draws.colour("wall", &template.wall_colours),
            roof_colour: draws.colour("roof", &template.roof_colours),
            trim_colour: draws.colour("trim", &style.trim_colours),
            cloth_colour: draws.colour("cloth", &style.landmarks.cloth_colours),
            smaller_top: !pitched
                && storeys > 1
                && body.size.x > 7.0
                && draws.chance("top", template.smaller_top),
            timbered: draws.chance("timber", template.timbered),
            domed: !pitched
                && body.size.min_element() > SMALLEST_SIDE_M
                && draws.chance("domes", template.domes),
            variant: draws.0.named("variant").bits(),
            ..Details::default()
        };
        Building {
            at: body.centre.into(),
            turn_degrees: bearing(body.across).to_degrees() as f32,
            size_m: body.size.as_vec2().into(),
            footprint: Vec::new(),
            floor_m: 0.0,
            height_m: 0.0,
            storeys,
            kind: BuildingKind::House,
            roof: template.roof,
            zone,
            style: style.name.clone(),
            town: None,
            placed: None,
            details,
        }
    }

    /// The same as a working building, with the roof and the height of its kind.
    pub(super) fn of_kind(mut self, kind: BuildingKind) -> Building {
        let span_m = self.size_m[0].min(self.size_m[1]);
        let (roof, roof_m) = match kind {
            BuildingKind::Barn => (Roof::Gable, roof_rise_m(span_m)),
            BuildingKind::Factory => (Roof::Flat, 2.6),
            BuildingKind::Tank => (Roof::Flat, 0.12 * span_m),
            BuildingKind::Hangar => (Roof::Gable, 0.17 * span_m),
            BuildingKind::ControlTower => (Roof::Flat, 4.0),
            BuildingKind::Chimney => (Roof::Flat, 0.0),
            _ => return self,
        };
        (self.details.timbered, self.details.domed, self.details.smaller_top) =
            (false, false, false);
        Building { kind, roof, height_m: f32::from(self.storeys) * STOREY_M + roof_m, ..self }
    }

    /// Sets the footprint, the floor and, unless it is already set, the height.
    pub(super) fn standing_at(mut self, floor_m: f64) -> Building {
        let body = self.body();
        let mut outline = body.corners().to_vec();
        if let (Some(wing), Some(area)) = (self.details.wing, self.wing()) {
            let [front_left, front_right, back_right, back_left] = area.corners();
            match wing.side > 0.0 {
                true => outline.splice(2..3, [back_right, back_left, front_left]),
                false => outline.splice(3..4, [front_right, back_right, back_left]),
            };
        }
        let span_m = self.size_m[0].min(self.size_m[1]);
        let roof_m = match self.roof {
            Roof::Gable | Roof::Hip => roof_rise_m(span_m),
            Roof::Dome => 0.4 * span_m,
            Roof::Flat => PARAPET_M,
        };
        if self.height_m == 0.0 {
            self.height_m = roof_m
                + if self.kind == BuildingKind::Shed {
                    SHED_M
                } else {
                    f32::from(self.storeys) * STOREY_M
                };
        }
        Building { footprint: points(&outline), floor_m: floor_m as f32, ..self }
    }
}

/// The floor of a building: level with the street if it stands on it, and never under the water near by.
pub(super) fn floor_m(body: Rectangle, on_street: bool, context: &Context) -> f64 {
    let door = (context.height)(body.place(Xy::new(0.0, -body.size.y / 2.0 - 0.6)));
    let level_m = if on_street { door + 0.1 } else { (door + (context.height)(body.centre)) / 2.0 };
    level_m.max(context.ground.flood_line(body.centre, body.size.length() / 2.0).min(level_m + 3.0))
}

/// Builds a house, its sheds and its wall. Returns whether there was room.
pub(super) fn build(
    plot: &Plot,
    ward: &Ward,
    draws: Draws,
    context: &Context,
    settlement: &mut Settlement,
) -> bool {
    let (site, template) = (&context.towns.sites[ward.town], context.towns.template(ward));
    let yard = Yard::new(plot, MARGIN_M);
    let setback_m = Some(draws.between("setback", template.setback_m))
        .filter(|&gap_m| gap_m > 1.4)
        .unwrap_or(0.0);
    let wanted = Xy::new(
        draws.between("width", template.building_width_m),
        draws.between("depth", template.building_depth_m),
    );
    let Some((depths_m, [left, right])) = best_fit(&yard, setback_m, wanted) else { return false };

    // The house stands to one side, and leaves the other for stairs and a gate.
    let side = draws.side("side");
    let terraced = right - left - wanted.x < 2.5 && template.setback_m[1] < 1.0
        || template.building_width_m[1] >= template.lot_width_m[1];
    let stairs = draws.chance("stairs", template.stairs)
        && right - left > 9.0
        && depths_m[1] - depths_m[0] > 5.0;
    let spare_m = if stairs { f64::from(STAIRS_WIDTH_M) + 1.5 } else { 0.0 };
    let size = Xy::new(
        (right - left - spare_m).min(if terraced { 2.0 * wanted.x } else { wanted.x }),
        depths_m[1] - depths_m[0],
    );
    let slack_m = (right - left - size.x - spare_m)
        * if setback_m > 0.0 { draws.between("slack", [0.15, 0.5]) } else { 0.0 };
    let corner =
        Xy::new(if side < 0.0 { left + slack_m } else { right - size.x - slack_m }, depths_m[0]);
    let body = yard.rectangle(corner, size);

    let mut house =
        Building::new(body, draws.count("storeys", template.storeys), site.style, ward.zone, draws);
    if ward.zone == Zone::Industry {
        house = house.of_kind(BuildingKind::Factory);
    }
    house.town = Some(site.town.id);
    let pitched = matches!(house.roof, Roof::Gable | Roof::Hip);
    house.details.stairs = (stairs && (!pitched || house.storeys > 1)).then_some(-side as f32);
    if setback_m == 0.0 && draws.chance("shop", template.shops) {
        house.kind = BuildingKind::Shop;
    }
    if draws.chance("wing", template.wings) && size.x > 7.5 {
        let width_m =
            (size.x * draws.between("wing width", [0.38, 0.55])).clamp(3.8, size.y.max(4.0));
        let x = if side < 0.0 { corner.x } else { corner.x + size.x - width_m };
        let fits = |depth_m: &f64| {
            yard.room([depths_m[1], depths_m[1] + depth_m])
                .is_some_and(|room| room[0] <= x + 0.15 && room[1] >= x + width_m - 0.15)
        };
        let depth_m = [1.0, 0.7, 0.5]
            .map(|share| share * size.y * draws.between("wing depth", [0.8, 1.3]))
            .into_iter()
            .find(fits);
        let storeys = if pitched { house.storeys.min(2) } else { 1 };
        house.details.wing = depth_m.filter(|&depth_m| depth_m > 3.0).map(|depth_m| Wing {
            side: side as f32,
            size_m: [width_m as f32, depth_m as f32],
            storeys,
        });
    }
    let house = house.standing_at(floor_m(body, setback_m == 0.0, context));

    let first = settlement.buildings.len();
    let mut occupied: Vec<Rectangle> = [body].into_iter().chain(house.wing()).collect();
    settlement.buildings.push(house);
    for i in 0..draws.count("sheds", template.sheds) {
        let shed_draws = Draws(draws.0.with(i.into()));
        let (kind, size, storeys) =
            outbuilding(ward.zone, i == 0 && pitched && context.methods.has_barns, shed_draws);
        let Some(area) = shed_place(plot, size, &occupied, shed_draws) else { continue };
        let mut shed = Building::new(area, storeys, site.style, ward.zone, draws).of_kind(kind);
        (shed.kind, shed.town, shed.details.timbered) = (kind, Some(site.town.id), false);
        shed.details.variant = shed_draws.0.bits();
        if pitched {
            (shed.roof, shed.details.wall_colour) =
                (Roof::Gable, shed_draws.colour("boards", &[[124, 98, 70], [108, 92, 76]]));
        }
        settlement.buildings.push(shed.standing_at(floor_m(area, false, context)));
        occupied.push(area);
    }
    if draws.chance("border", template.bordered) {
        // The gate is beside a house that stands on the street, and before one that does not.
        let beside =
            if side < 0.0 { (corner.x + size.x + right) / 2.0 } else { (left + corner.x) / 2.0 };
        let gate = yard
            .rectangle(
                Xy::new(if setback_m > 0.0 { corner.x + size.x / 2.0 } else { beside }, 0.0),
                Xy::ZERO,
            )
            .centre;
        let colour = settlement.buildings[first].details.wall_colour;
        let wall_type =
            walls::WallType::new(template.border, template.border_height_m, colour, draws);
        settlement.walls.extend(walls::round_lot(&plot.outline, gate, &occupied, wall_type));
    }
    true
}

/// The front and back depths, and the room between them, that give the most of the wanted size.
fn best_fit(yard: &Yard, setback_m: f64, wanted: Xy) -> Option<([f64; 2], [f64; 2])> {
    let [near_m, far_m] = yard.depths_m();
    let setback_m = setback_m.min((far_m - near_m - wanted.y).max(0.0));
    let tries = [0.02, 0.25, 0.6, 1.2, 2.5]
        .into_iter()
        .flat_map(|extra_m| [1.0, 0.8, 0.62].map(|share| (extra_m, share)));
    let fits = tries.filter_map(|(extra_m, share)| {
        let front_m = near_m + setback_m + extra_m;
        let depths_m = [front_m, (front_m + wanted.y * share).min(far_m - 0.05)];
        let room = yard.room(depths_m)?;
        let size = Xy::new((room[1] - room[0]).min(1.3 * wanted.x), depths_m[1] - depths_m[0]);
        (size.min_element() >= SMALLEST_SIDE_M).then_some((
            size.element_product() * (1.0 - 0.06 * extra_m),
            depths_m,
            room,
        ))
    });
    fits.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, depths_m, room)| (depths_m, room))
}

/// The kind, the size and the storeys of what stands behind the main building.
fn outbuilding(zone: Zone, may_be_barn: bool, draws: Draws) -> (BuildingKind, Xy, u8) {
    let size = |width_m, depth_m| {
        Xy::new(draws.between("width", width_m), draws.between("depth", depth_m))
    };
    match zone {
        Zone::Industry if draws.chance("chimney", 0.35) => {
            (BuildingKind::Chimney, Xy::splat(3.6), draws.count("storeys", [8, 12]))
        }
        Zone::Industry => (
            BuildingKind::Tank,
            Xy::splat(draws.between("width", [6.0, 10.0])),
            draws.count("storeys", [2, 3]),
        ),
        Zone::Farmland if may_be_barn => (BuildingKind::Barn, size([15.0, 22.0], [8.0, 10.0]), 1),
        Zone::FarmHousing if may_be_barn && draws.chance("barn", 0.5) => {
            (BuildingKind::Barn, size([11.0, 15.0], [6.5, 8.0]), 1)
        }
        _ => (BuildingKind::Shed, size([3.2, 7.5], [2.8, 4.2]), 1),
    }
}

/// A place against a side or the back of the lot, facing in and clear of what is there.
fn shed_place(plot: &Plot, size: Xy, occupied: &[Rectangle], draws: Draws) -> Option<Rectangle> {
    const TRIES: u64 = 8;
    const PASSAGE_M: f64 = 2.2;
    let inside = polygon::inset(&plot.outline, 2.0 * MARGIN_M + 0.4);
    let sides: Vec<Segment> = polygon::sides(&inside)
        .filter(|side| side.length() > size.x && side.direction().dot(plot.front.direction()) < 0.7)
        .collect();
    (0..TRIES).map(|i| Draws(draws.0.with(i))).find_map(|draws| {
        let side = *sides.get((draws.unit("side") * sides.len() as f64) as usize)?;
        let along_m = size.x / 2.0
            + 0.1
            + (side.length() - size.x - 0.2) * draws.between("along", [-0.4, 1.4]).clamp(0.0, 1.0);
        let centre = side.0 + side.direction().rotate(Xy::new(along_m, size.y / 2.0 + 0.05));
        let shed = Rectangle { centre, across: -side.direction(), size };
        let clear = occupied.iter().all(|other| {
            !polygon::convex_overlap(&shed.corners(), &other.grown(PASSAGE_M).corners())
        });
        (clear && shed.corners().iter().all(|&corner| polygon::contains(&inside, corner)))
            .then_some(shed)
    })
}
