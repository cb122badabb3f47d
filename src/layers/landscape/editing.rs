//! What an edit needs to know of the land as it is built.

use geo::Simplify;

use super::Landscape;
use crate::Result;
use crate::grid::plane::{Xy, distance, heading, line, polygon, vectors};
use crate::world::{Drain, Feature, FeatureId, Lake, Point, River, Stamp, World};

/// A lake or a stream that arose by itself.
#[derive(Clone, Debug, PartialEq)]
pub struct NaturalWater {
    /// A place in it.
    at: Point,
    drawn: Feature,
}

impl NaturalWater {
    /// The lake or the river that would be drawn to make it.
    pub fn as_feature(&self) -> &Feature {
        &self.drawn
    }

    /// Takes it out of a world; a stream goes with all that flows into it.
    pub fn remove_from(&self, world: &mut World) -> Result<()> {
        world.add(Drain::new(self.at)).map(drop)
    }

    /// Makes it a drawn feature of a world, which can then be reshaped.
    pub fn adopt_in(&self, world: &mut World) -> Result<FeatureId> {
        if let Feature::Lake(_) = self.drawn {
            self.remove_from(world)?;
        }
        world.add(self.drawn.clone())
    }
}

impl Landscape {
    /// The natural lake at a place, or else the nearest natural stream within `reach_m` of it.
    pub fn natural_water_near(&self, at: Point, reach_m: f64) -> Option<NaturalWater> {
        let size_m = self.world().size_m;
        let on_map = |at: Point| {
            [0, 1].map(|axis| (10.0 * at[axis].clamp(0.0, size_m[axis])).round() / 10.0)
        };
        // Few enough points to take hold of.
        let sketched = |line: &[Point]| -> Vec<Point> {
            let tolerance_m = (line::length(line) / 250.0).max(2.0);
            geo::LineString::from(line.to_vec())
                .simplify(tolerance_m)
                .coords()
                .map(|corner| on_map([corner.x, corner.y]))
                .collect()
        };
        let mut lakes = self.nature.water.basins.iter().filter(|basin| basin.body.drawn.is_none());
        if let Some(basin) =
            lakes.find(|basin| polygon::contains(&vectors(&basin.body.outline), at.into()))
        {
            let mut outline = sketched(&basin.body.outline);
            outline.pop_if(|_| basin.body.outline.first() == basin.body.outline.last());
            let lake = Lake { depth_m: basin.depth_m.round().max(1.0), ..Lake::new(outline) };
            return Some(NaturalWater { at: on_map(at), drawn: lake.into() });
        }
        let streams = self.rivers().iter().filter(|river| river.drawn.is_none());
        let stations = streams
            .flat_map(|stream| stream.points.iter().map(move |station| (stream, station.at)));
        let (stream, _) = stations
            .filter(|(_, station)| distance(*station, at) <= reach_m)
            .min_by(|a, b| distance(a.1, at).total_cmp(&distance(b.1, at)))?;
        let course: Vec<Point> = stream.points.iter().map(|station| station.at).collect();
        let river = River {
            width_m: stream.width_m().ceil().max(3.0),
            winding: 0.3,
            follows: 1.0,
            ..River::new(sketched(&course))
        };
        // Its middle is clear of the streams that it joins and starts from.
        Some(NaturalWater { at: on_map(course[course.len() / 2]), drawn: river.into() })
    }

    /// Raises or lowers a stamp to stand on the ground round its edge. One that has a shore, or stands in the sea, keeps its heights.
    pub fn seat(&self, stamp: &mut Stamp) {
        const BEARINGS: usize = 16;
        let round = |index: usize| {
            Xy::from(stamp.centre)
                + 0.45
                    * stamp.width_m
                    * heading(std::f64::consts::TAU * index as f64 / BEARINGS as f64)
        };
        let mut rim_m: Vec<f32> =
            (0..BEARINGS).map(|index| self.planned_height_at(round(index).into())).collect();
        rim_m.sort_by(f32::total_cmp);
        let ground_m = rim_m[BEARINGS / 2];
        if !stamp.adds && stamp.elevation_m[0] >= 0.0 && ground_m > 0.0 {
            stamp.raise(ground_m - stamp.elevation_m[0]);
        }
    }
}
