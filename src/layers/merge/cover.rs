//! What roads, lots, fields and buildings put on the ground: as a raster, and as places closed to plants.

use super::Built;
use crate::grid::plane::{Bounds, Buckets, Segment, Xy, flat, polygon, vectors};
use crate::grid::{Raster, Window};
use crate::layers::urban::PavingKind;

/// Plants keep this far from a road's edge, whatever their size.
const VERGE_M: f64 = 1.0;

/// What building has made of the ground at one place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum GroundUse {
    #[default]
    Natural,
    Field,
    /// A lot, or the ground under a building.
    Yard,
    /// A road, but not a bridge.
    Road,
}

/// The ground that one built thing takes.
#[derive(Clone, Debug)]
pub(crate) enum Patch {
    /// A piece of road, and the distance from its centre line to its edge.
    Strip(Segment, f64),
    Area(Vec<Xy>),
}

/// Which of the built things a patch is: an index into the list of that kind.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Owner {
    Field(usize),
    Lot(usize),
    Paving(usize),
    Road(usize),
    /// It is only drawn: its roads have already taken the ground.
    Junction(usize),
    Wall(usize),
    Building(usize),
}

impl Patch {
    /// The distance from the patch, negative inside.
    pub fn distance(&self, place: Xy) -> f64 {
        match self {
            Patch::Strip(line, half_width_m) => line.distance(place) - half_width_m,
            Patch::Area(outline) => polygon::signed_distance(outline, place),
        }
    }

    /// The box around the patch.
    pub fn bounds(&self) -> Bounds {
        match self {
            Patch::Strip(line, half_width_m) => line.bounds().grown(*half_width_m),
            Patch::Area(outline) => Bounds::of(outline),
        }
    }

    /// Calls `visit(column, row, place, distance)` for each sample within `margin_m` of the patch.
    pub fn scan(&self, window: &Window, margin_m: f64, mut visit: impl FnMut([usize; 2], Xy, f64)) {
        let [columns, rows] = self.bounds().grown(margin_m).samples(window);
        for row in rows {
            for column in columns.clone() {
                let place = Xy::new(window.x(column), window.y(row));
                let distance = self.distance(place);
                if distance < margin_m {
                    visit([column, row], place, distance);
                }
            }
        }
    }
}

/// Every patch, in the order that they are painted.
#[derive(Clone, Debug, Default)]
pub(super) struct Patches {
    patches: Vec<(Patch, Owner)>,
    index: Buckets,
}

impl Patches {
    pub fn of(built: &Built) -> Patches {
        let area = |outline: &[[f64; 2]]| Patch::Area(vectors(outline));
        let fields = (0..).map(Owner::Field).zip(built.fields.iter().map(|it| area(&it.outline)));
        let lots = (0..).map(Owner::Lot).zip(built.lots.iter().map(|it| area(&it.outline)));
        let paved = (0..).map(Owner::Paving).zip(built.pavings.iter().map(|it| area(&it.outline)));
        let mut patches: Vec<_> =
            fields.chain(lots).chain(paved).map(|(owner, patch)| (patch, owner)).collect();
        let mut roads: Vec<_> = built.roads.iter().enumerate().collect();
        roads.sort_by_key(|(_, road)| (road.paved, std::cmp::Reverse(road.class)));
        for (i, road) in roads {
            let strips = road.pieces().map(|(line, _)| Patch::Strip(line, road.half_width_m()));
            patches.extend(strips.map(|strip| (strip, Owner::Road(i))));
        }
        for (i, junction) in built.junctions.iter().enumerate() {
            let outline = junction.outline.iter().map(|&corner| flat(corner));
            patches.push((Patch::Area(outline.collect()), Owner::Junction(i)));
        }
        for (i, wall) in built.walls.iter().enumerate() {
            let strips = wall.pieces().map(|line| Patch::Strip(line, wall.half_width_m()));
            patches.extend(strips.map(|strip| (strip, Owner::Wall(i))));
        }
        let buildings = built.buildings.iter().enumerate();
        patches.extend(buildings.map(|(i, it)| (area(&it.footprint), Owner::Building(i))));
        let index = Buckets::of(patches.iter().map(|(patch, _)| patch.bounds()));
        Patches { patches, index }
    }

    pub fn near(&self, bounds: Bounds) -> impl Iterator<Item = &(Patch, Owner)> {
        self.index
            .near(bounds)
            .map(|i| &self.patches[i])
            .filter(|(_, owner)| !matches!(owner, Owner::Junction(_)))
    }
}

impl Built {
    /// The patches that reach into a box, lowest first.
    pub(crate) fn patches_in(&self, bounds: Bounds) -> impl Iterator<Item = &(Patch, Owner)> {
        self.patches.index.sorted(bounds).into_iter().map(|i| &self.patches.patches[i])
    }

    /// What each sample of a window is used for.
    pub(crate) fn cover(&self, window: &Window) -> Raster<GroundUse> {
        let mut cover = Raster::filled(window.size(), GroundUse::Natural);
        for (patch, owner) in self.patches_in(Bounds::of_window(window)) {
            let used = match *owner {
                Owner::Field(_) => GroundUse::Field,
                Owner::Lot(_) | Owner::Building(_) => GroundUse::Yard,
                Owner::Road(i) if !self.roads[i].bridge => GroundUse::Road,
                Owner::Paving(i) if self.pavings[i].kind == PavingKind::Grass => GroundUse::Field,
                Owner::Paving(_) => GroundUse::Road,
                Owner::Road(_) | Owner::Junction(_) | Owner::Wall(_) => continue,
            };
            patch.scan(window, 0.0, |sample, _, _| cover[sample] = used);
        }
        cover
    }

    /// The share of each sample that the chosen things cover.
    pub(crate) fn share(&self, window: &Window, is_chosen: fn(&Owner) -> bool) -> Raster {
        let (mut shares, spacing_m) = (Raster::filled(window.size(), 0.0_f32), window.spacing());
        let near = self.patches_in(Bounds::of_window(window).grown(spacing_m));
        for (patch, _) in near.filter(|(_, owner)| is_chosen(owner)) {
            patch.scan(window, 0.5 * spacing_m, |sample, _, distance_m| {
                shares[sample] = shares[sample].max((0.5 - distance_m / spacing_m).min(1.0) as f32);
            });
        }
        shares
    }

    /// Whether a wild plant with a crown of this radius must make way. Crowns may hang over lots
    /// and fields, and partly over roads and roofs.
    pub(crate) fn clears_plant(&self, place: [f64; 2], radius_m: f64) -> bool {
        let (place, room_m) = (Xy::from(place), VERGE_M + radius_m / 2.0);
        self.patches.near(Bounds::around(place, room_m)).any(|(patch, owner)| {
            let open = matches!(owner, Owner::Field(_) | Owner::Lot(_) | Owner::Wall(_));
            patch.distance(place) < if open { 0.3 } else { room_m }
        })
    }

    /// Whether a plant put down by hand would stand on a road or in a building. Lots and fields take it.
    pub(crate) fn blocks_plant(&self, place: [f64; 2]) -> bool {
        self.patches.near(Bounds::around(place.into(), 0.0)).any(|(patch, owner)| {
            matches!(owner, Owner::Road(_) | Owner::Building(_))
                && patch.distance(place.into()) <= 0.0
        })
    }

    /// Whether a building, wall, hedge or fence is within `radius_m` of a place.
    pub(crate) fn obstructs(&self, place: [f64; 2], radius_m: f64) -> bool {
        self.patches.near(Bounds::around(place.into(), radius_m)).any(|(patch, owner)| {
            matches!(owner, Owner::Building(_) | Owner::Wall(_))
                && patch.distance(place.into()) < radius_m
        })
    }

    /// The building that stands at a place.
    pub fn building_at(&self, place: [f64; 2]) -> Option<&crate::layers::urban::Building> {
        let mut near = self.patches.near(Bounds::around(place.into(), 0.0));
        near.find_map(|(patch, owner)| match *owner {
            Owner::Building(i) if patch.distance(place.into()) <= 0.0 => Some(&self.buildings[i]),
            _ => None,
        })
    }
}
