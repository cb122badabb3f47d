//! Meshes of buildings, roads, bridges and plants, modelled by code.
//!
//! An `origin` is the place in the world (east, south, up) that a mesh's positions count from.

mod builder;
mod facade;
mod house;
mod industry;
mod landmark;
mod pier;
pub(crate) mod plants;
#[cfg(test)]
mod tests;
mod ways;

use std::collections::BTreeMap;

use glam::{Affine3A, vec3};

use crate::layers::{Building, BuildingKind, Built, RoadLine, Wall};
pub(crate) use crate::world::model::Mesh;
use crate::world::model::OwnModel;
use crate::world::{Point, Tower};
use builder::MeshBuilder;

/// How much of a model to make.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Detail {
    /// Everything, for the view from a street.
    Near,
    /// The masses only, for the view from the air.
    Far,
}

/// One building with all that is on it.
pub(crate) fn building(building: &Building, origin: [f64; 3], detail: Detail) -> Mesh {
    let (mut mesh, body) = (Mesh::default(), building.body());
    let mut builder =
        MeshBuilder::new(&mut mesh, origin, body.centre, building.floor_m.into(), body.across);
    let build = match building.kind {
        BuildingKind::House | BuildingKind::Shop | BuildingKind::Shed => house::build,
        BuildingKind::Hall => landmark::hall,
        BuildingKind::Tower(Tower::Minaret) => landmark::minaret,
        BuildingKind::Tower(Tower::Steeple) => landmark::steeple,
        BuildingKind::Stall => landmark::stall,
        BuildingKind::Barn => industry::barn,
        BuildingKind::Factory => industry::factory,
        BuildingKind::Chimney => industry::chimney,
        BuildingKind::Tank => industry::tank,
        BuildingKind::Hangar => industry::hangar,
        BuildingKind::ControlTower => industry::control_tower,
    };
    match &building.details.model {
        Some(model) => builder.place(&model.mesh, fit(model, building)),
        None => build(&mut builder, building, detail),
    }
    mesh
}

/// Turns a user's model, whose front is +Z as glTF has it, to face -z, and stretches it to a building's body.
fn fit(model: &OwnModel, building: &Building) -> Affine3A {
    let ([min, max], [width_m, depth_m]) = (model.corners, building.size_m);
    let scale = vec3(-width_m / (max.x - min.x), building.height_m, -depth_m / (max.z - min.z));
    Affine3A::from_scale(scale) * Affine3A::from_translation(-min.midpoint(max).with_y(0.0))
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
    match bridge.pier_water_m {
        Some(water_m) => pier::build(&mut mesh, bridge, water_m, origin),
        None => ways::bridge(&mut mesh, bridge, origin),
    }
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
    for one in built.junctions.iter().filter(|one| is_inside(&one.at, min, max)) {
        ways::junction(&mut roads, one, origin);
    }
    [bridges, roads]
}
