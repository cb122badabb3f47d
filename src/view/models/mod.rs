//! Meshes of buildings, roads, bridges and plants, modelled by code.
//!
//! An `origin` is the place in the world (east, south, up) that a mesh's positions count from.

mod facade;
mod house;
mod landmark;
mod mason;
mod mesh;
pub(crate) mod plants;
#[cfg(test)]
mod tests;
mod ways;

use std::collections::BTreeMap;

pub(crate) use mesh::{Detail, Mesh};

use crate::layers::{Building, BuildingKind, Built, RoadLine, Wall};
use crate::world::{Point, Tower};
use mason::Mason;

/// One building with all that is on it.
pub(crate) fn building(building: &Building, origin: [f64; 3], detail: Detail) -> Mesh {
    let (mut mesh, body) = (Mesh::default(), building.body());
    let mut mason =
        Mason::new(&mut mesh, origin, body.centre, building.floor_m.into(), body.across);
    let build = match building.kind {
        BuildingKind::House | BuildingKind::Shop | BuildingKind::Shed => house::build,
        BuildingKind::Hall => landmark::hall,
        BuildingKind::Tower(Tower::Minaret) => landmark::minaret,
        BuildingKind::Tower(Tower::Steeple) => landmark::steeple,
        BuildingKind::Stall => landmark::stall,
    };
    build(&mut mason, building, detail);
    mesh
}

/// The surface of a road, or of a bridge's deck.
pub(crate) fn road(road: &RoadLine, origin: [f64; 3]) -> Mesh {
    let mut mesh = Mesh::default();
    ways::road(&mut mesh, road, origin);
    mesh
}

/// A whole bridge, deck included. The road must be one.
pub(crate) fn bridge(bridge: &RoadLine, origin: [f64; 3]) -> Mesh {
    let mut mesh = road(bridge, origin);
    ways::bridge(&mut mesh, bridge, origin);
    mesh
}

/// A wall, hedge or fence.
pub(crate) fn wall(wall: &Wall, origin: [f64; 3], detail: Detail) -> Mesh {
    let mut mesh = Mesh::default();
    ways::wall(&mut mesh, wall, origin, detail);
    mesh
}

/// The built things of one area.
#[derive(Debug, Default)]
pub(crate) struct BuiltMeshes {
    /// Buildings and walls.
    pub buildings: Mesh,
    pub bridges: Mesh,
    /// Surfaces that lie on the ground.
    pub roads: Mesh,
}

/// Everything whose middle lies from `min` up to but not including `max`, so that neighbouring
/// areas share nothing. A stretch of road may reach far outside.
pub(crate) fn built_in(
    built: &Built,
    min: Point,
    max: Point,
    origin: [f64; 3],
    detail: Detail,
) -> BuiltMeshes {
    let mut buildings = Mesh::default();
    standing_in(built, min, max, origin, detail).values().for_each(|mesh| buildings.append(mesh));
    let [bridges, roads] = ways_in(built, min, max, origin);
    BuiltMeshes { buildings, bridges, roads }
}

fn is_inside(place: &[f64], min: Point, max: Point) -> bool {
    (0..2).all(|axis| (min[axis]..max[axis]).contains(&place[axis]))
}

/// The buildings and walls of an area, by the name of their kind.
pub(crate) fn standing_in(
    built: &Built,
    min: Point,
    max: Point,
    origin: [f64; 3],
    detail: Detail,
) -> BTreeMap<&'static str, Mesh> {
    let mut meshes: BTreeMap<_, Mesh> = BTreeMap::new();
    for one in built.buildings.iter().filter(|one| is_inside(&one.at, min, max)) {
        meshes.entry(one.kind.name()).or_default().append(&building(one, origin, detail));
    }
    for one in
        built.walls.iter().filter(|one| is_inside(&one.points[one.points.len() / 2], min, max))
    {
        meshes.entry(one.kind.name()).or_default().append(&wall(one, origin, detail));
    }
    meshes
}

/// The bridges of an area, and its roads.
pub(crate) fn ways_in(built: &Built, min: Point, max: Point, origin: [f64; 3]) -> [Mesh; 2] {
    let (mut bridges, mut roads) = (Mesh::default(), Mesh::default());
    for one in
        built.roads.iter().filter(|one| is_inside(&one.points[one.points.len() / 2], min, max))
    {
        if one.bridge {
            bridges.append(&bridge(one, origin));
        } else {
            roads.append(&road(one, origin));
        }
    }
    [bridges, roads]
}
