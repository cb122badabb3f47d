//! Walls, hedges and fences round lots and fields.

use super::houses::MARGIN_M;
use super::{Draws, Wall};
use crate::grid::plane::{Rectangle, Segment, Xy, flat, polygon};
use crate::world::Border;

/// A wall follows the ground in pieces of at most this length.
const PIECE_M: f64 = 4.5;
/// The step at which a wall is tested against what interrupts it.
const FINE_M: f64 = 0.4;
const GATE_WIDTH_M: f64 = 2.6;

/// What a wall is like.
#[derive(Clone, Copy)]
pub(in crate::layers) struct WallType {
    kind: Border,
    height_m: f32,
    colour: [u8; 3],
}

impl WallType {
    /// Of about the given height. Only a solid wall takes the given colour.
    pub fn new(kind: Border, height_m: f32, masonry: [u8; 3], draws: Draws) -> WallType {
        let colour = match kind {
            Border::Wall => masonry,
            Border::Hedge => draws.colour("hedge", &[[66, 98, 48], [78, 108, 52], [58, 88, 50]]),
            Border::Fence => draws.colour("fence", &[[128, 106, 80], [112, 100, 86]]),
        };
        WallType {
            kind,
            height_m: height_m * draws.between("wall height", [0.9, 1.12]) as f32,
            colour,
        }
    }

    /// Walls along a line, broken wherever it is `open`.
    pub fn broken(self, line: &[Xy], open: impl Fn(Xy) -> bool) -> Vec<Wall> {
        parts(line, open).iter().map(|part| self.along(part)).collect()
    }

    /// A wall through some corners.
    pub fn along(self, corners: &[Xy]) -> Wall {
        let pieces =
            corners.windows(2).flat_map(|pair| Segment(pair[0], pair[1]).samples(PIECE_M).skip(1));
        let points = corners[..1]
            .iter()
            .copied()
            .chain(pieces)
            .map(|place| [place.x, place.y, 0.0])
            .collect();
        self.through(points)
    }

    /// A wall on just these points.
    pub fn through(self, points: Vec<[f64; 3]>) -> Wall {
        Wall {
            points,
            kind: self.kind,
            height_m: self.height_m,
            colour: self.colour,
            gated: false,
            is_round_field: false,
        }
    }
}

/// The walls round a lot: open at the gate, and ending at any building that stands on the border.
pub(super) fn round_lot(
    outline: &[Xy],
    gate: Xy,
    buildings: &[Rectangle],
    wall_type: WallType,
) -> Vec<Wall> {
    let mut ring = polygon::inset(outline, MARGIN_M);
    let nearest =
        polygon::sides(&ring).enumerate().min_by_key(|(_, side)| side.distance(gate).to_bits());
    let Some((i, side)) = nearest else { return Vec::new() };
    let gate = side.at(side.nearest(gate));
    ring.rotate_left(i + 1);
    let line: Vec<Xy> = [gate].into_iter().chain(ring).chain([gate]).collect();
    let outlines: Vec<[Xy; 4]> =
        buildings.iter().map(|building| building.grown(0.12).corners()).collect();
    let open = |place: Xy| {
        place.distance(gate) < GATE_WIDTH_M / 2.0
            || outlines.iter().any(|outline| polygon::contains(outline, place))
    };
    let mut walls = wall_type.broken(&line, open);
    if let [wall] = &mut walls[..] {
        wall.gated = flat(wall.points[0]).distance(flat(wall.points[wall.points.len() - 1]))
            < GATE_WIDTH_M + 3.0 * FINE_M;
    }
    walls
}

/// What is left of a wall outside an outline.
pub(super) fn outside(wall: &Wall, outline: &[Xy]) -> Vec<Wall> {
    let line: Vec<Xy> = wall.points.iter().map(|&point| flat(point)).collect();
    let wall_type = WallType { kind: wall.kind, height_m: wall.height_m, colour: wall.colour };
    wall_type.broken(&line, |place| polygon::contains(outline, place))
}

/// The corners of each part of a line that is not open.
fn parts(line: &[Xy], open: impl Fn(Xy) -> bool) -> Vec<Vec<Xy>> {
    let mut marks = vec![(line[0], true, open(line[0]))];
    for pair in line.windows(2) {
        let places = Segment(pair[0], pair[1]).samples(FINE_M).skip(1);
        marks.extend(places.map(|place| (place, false, open(place))));
        if let Some(corner) = marks.last_mut() {
            corner.1 = true;
        }
    }
    let standing = marks.chunk_by(|a, b| a.2 == b.2).filter(|run| !run[0].2 && run.len() > 3);
    let corners = |run: &[(Xy, bool, bool)]| {
        let kept =
            run.iter().enumerate().filter(|(i, mark)| mark.1 || *i == 0 || i + 1 == run.len());
        let mut corners: Vec<Xy> = kept.map(|(_, mark)| mark.0).collect();
        corners.dedup_by(|a, b| a.distance(*b) < FINE_M / 2.0);
        corners
    };
    standing.map(corners).filter(|corners| corners.len() > 1).collect()
}
