//! Land that tiles: the ground is faded across the seams, and the streams near them are found again on that ground.

mod kept;
mod streams;
mod torus;

use std::sync::Arc;

use super::earth::{Terrain, Wrapped};
use super::nature::Nature;
use super::water::{Mouth, RiverCourse, RiverPoint};
use crate::grid::plane::{Bounds, Xy};
use crate::grid::seams::{Seams, Tiling};
use crate::grid::sheet::{Sheet, tiled};
use crate::grid::{Raster, Window};
use kept::KeptWater;
use torus::Torus;

/// Room for fine detail and new valleys beyond the heights of the routing lattice.
const ROOM_M: f32 = 30.0;

/// The same nature, with opposite edges that join.
pub(super) fn wrapped(nature: &Nature, seams: Seams) -> Nature {
    let (plain, torus) = (&nature.terrain, Torus::new(seams));
    let mut wrapped = Wrapped {
        plain: plain.clone(),
        tiling: Arc::new(Tiling::new(seams, |part| plain.heights(part))),
        valleys_m: Raster::filled([1, 1], 0.0),
        range_m: [f32::MIN, f32::MAX],
    };
    let cell_m = torus.cell_m.min_element();
    let lattice =
        Window::new(seams.origin, cell_m, seams.period.map(|side| (side / cell_m) as usize + 2));
    let sampled =
        Sheet::new(&lattice, tiled(&lattice, |tile, _| wrapped.heights(tile, Terrain::heights)));
    let ground_m = Raster::from_fn(torus.size, |column, row| {
        sampled.at((Xy::new(column as f64, row as f64) * torus.cell_m).into())
    });
    let ([low_m, high_m], [min_m, max_m]) = (ground_m.range(), plain.height_range_m());
    wrapped.range_m = [min_m.min(low_m - ROOM_M), max_m.max(high_m + ROOM_M)];

    let kept = KeptWater::of(&nature.water, seams, plain.size_m);
    let findings = kept.findings.clone();
    let found = streams::reroute(kept, torus, &ground_m);
    wrapped.valleys_m = found.valleys_m;

    let tile =
        Bounds::of(&[Xy::from(seams.origin), Xy::from(seams.origin) + Xy::from(seams.period)]);
    let mut rivers: Vec<RiverCourse> =
        found.rivers.iter().flat_map(|river| cut_at_seams(river, seams)).collect();
    let (own_rivers, mut basins) = (rivers.len(), found.basins);
    let (own_lakes, near) = (basins.len(), tile.grown(seams.band()));
    for step in (0..9).filter(|&step| step != 4) {
        let by = Xy::new(f64::from(step % 3 - 1), f64::from(step / 3 - 1)) * Xy::from(seams.period);
        let copies = rivers[..own_rivers].iter().map(|river| moved(river, &river.points, by));
        let copies: Vec<_> = copies
            .filter(|copy| copy.points.iter().any(|point| near.holds(point.at.into())))
            .collect();
        rivers.extend(copies);
        let copies = basins[..own_lakes].iter().map(|basin| basin.clone().moved(by));
        let copies: Vec<_> = copies.filter(|copy| copy.bounds().meets(near)).collect();
        basins.extend(copies);
    }
    let mut water = nature.water.with(rivers, basins, findings);
    water.own_rivers = own_rivers;
    water.lakes.retain(|lake| Bounds::of(&lake.outline).meets(tile));
    Nature { terrain: Terrain::of_wrapped(wrapped).into(), water: water.into() }
}

/// Some of a river's stations, somewhere else.
fn moved(river: &RiverCourse, points: &[RiverPoint], by: Xy) -> RiverCourse {
    let points =
        points.iter().map(|point| RiverPoint { at: (Xy::from(point.at) + by).into(), ..*point });
    RiverCourse { points: points.collect(), ..*river }
}

/// A river that wanders over several tiles, as pieces on the first. Each runs one station past its edge.
///
/// A mouth keeps its kind, but no longer indexes the rivers.
fn cut_at_seams(river: &RiverCourse, seams: Seams) -> Vec<RiverCourse> {
    let (origin, period) = (Xy::from(seams.origin), Xy::from(seams.period));
    let tile_of = |point: &RiverPoint| ((Xy::from(point.at) - origin) / period).floor();
    let (mut pieces, mut start) = (Vec::new(), 0_usize);
    for run in river.points.chunk_by(|a, b| tile_of(a) == tile_of(b)) {
        let end = start + run.len();
        let points = &river.points[start.saturating_sub(1)..river.points.len().min(end + 1)];
        let mouth = if end < river.points.len() { Mouth::Edge } else { river.mouth };
        pieces.push(RiverCourse { mouth, ..moved(river, points, -tile_of(&run[0]) * period) });
        start = end;
    }
    pieces
}
