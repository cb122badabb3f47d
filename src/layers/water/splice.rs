//! Taking streams out of a network, and putting the water of another world into part of it.

use std::ops::Range;

use super::{Basin, Hydrography, Mouth, RiverCourse, RiverPoint, Water, levels};
use crate::grid::plane::{Point, Xy, distance, polygon};

/// A stream or a lake is met within this distance.
pub(crate) const MEETS_M: f64 = 30.0;

impl Hydrography {
    /// Removes the natural stream that runs nearest each place, with all that flows into it.
    pub(crate) fn remove_streams(&mut self, places: &[Point]) {
        let mut is_gone = vec![false; self.rivers.len()];
        for &at in places {
            let gaps = self
                .rivers
                .iter()
                .enumerate()
                .filter(|(_, river)| river.drawn.is_none())
                .map(|(index, river)| (index, gap_m(river, at)));
            let nearest =
                gaps.filter(|(_, gap_m)| *gap_m < MEETS_M).min_by(|a, b| a.1.total_cmp(&b.1));
            nearest.into_iter().for_each(|(index, _)| is_gone[index] = true);
        }
        let (mut places, mut kept) = (Vec::new(), Vec::new());
        for (index, mut river) in std::mem::take(&mut self.rivers).into_iter().enumerate() {
            if let Mouth::River(main) = &mut river.mouth {
                is_gone[index] |= is_gone[*main];
                *main = places[*main];
            }
            places.push(kept.len());
            kept.extend((!is_gone[index]).then_some(river));
        }
        self.rivers = kept;
    }

    /// Takes out the stretches of natural streams that run under the ground, as through a culvert.
    pub(crate) fn bury_streams(&mut self, is_buried: impl Fn(&RiverPoint) -> bool) {
        let (mut pieces, mut kept): (Vec<Range<usize>>, Vec<RiverCourse>) =
            (Vec::new(), Vec::new());
        for river in std::mem::take(&mut self.rivers) {
            let marks: Vec<bool> = river
                .points
                .iter()
                .map(|point| river.drawn.is_none() && is_buried(point))
                .collect();
            let (first, mut end) = (kept.len(), 0);
            for run in marks.chunk_by(|a, b| a == b) {
                end += run.len();
                let points = &river.points[end - run.len()..end];
                let mouth = match river.mouth {
                    _ if end < marks.len() => Mouth::Sink,
                    Mouth::River(main) => {
                        let gap_m =
                            |piece: &usize| gap_m(&kept[*piece], points[points.len() - 1].at);
                        let nearest =
                            pieces[main].clone().min_by(|a, b| gap_m(a).total_cmp(&gap_m(b)));
                        let is_met = |piece: &usize| {
                            kept[*piece].drawn.is_some()
                                || gap_m(piece) < MEETS_M + f64::from(kept[*piece].width_m())
                        };
                        nearest.filter(is_met).map_or(Mouth::Sink, Mouth::River)
                    }
                    mouth => mouth,
                };
                kept.extend((!run[0] && run.len() > 1).then(|| RiverCourse {
                    points: points.into(),
                    mouth,
                    ..river
                }));
            }
            pieces.push(first..kept.len());
        }
        self.rivers = kept;
    }
}

pub(crate) fn gap_m(river: &RiverCourse, at: Point) -> f64 {
    distance(river.points[levels::nearest_station(river, at)].at, at)
}

impl Water {
    /// This water outside an outline, and the `other` inside it. A river that the outline cuts off sinks there.
    pub(crate) fn spliced(&self, other: &Self, outline: &[Xy]) -> Self {
        let is_inside = |at: Point| polygon::contains(outline, at.into());
        let mut basins: Vec<Basin> = Vec::new();
        for (water, inside) in [(self, false), (other, true)] {
            let reaches_in = |basin: &&Basin| {
                basin.body.outline.iter().any(|&at| is_inside(at))
                    || basin.inside_m(outline[0].into()) > 0.0
            };
            basins.extend(water.basins.iter().filter(|basin| reaches_in(basin) == inside).cloned());
        }
        let mut rivers: Vec<RiverCourse> = Vec::new();
        for (water, inside) in [(self, false), (other, true)] {
            // For each of its rivers, where the pieces of that went.
            let mut pieces: Vec<Vec<usize>> = Vec::new();
            for river in &water.rivers {
                let twin = || rivers.iter().position(|known| known.points == river.points);
                if let Some(twin) = inside.then(twin).flatten() {
                    pieces.push(vec![twin]);
                    continue;
                }
                let is_shared =
                    !inside && other.rivers.iter().any(|twin| twin.points == river.points);
                let is_kept = |at: Point| is_shared || is_inside(at) == inside;
                let first = rivers.len();
                let mut start = 0;
                for run in river.points.chunk_by(|a, b| is_kept(a.at) == is_kept(b.at)) {
                    start += run.len();
                    if !is_kept(run[0].at) || run.len() < 2 {
                        continue;
                    }
                    let end = run[run.len() - 1].at;
                    let mouth = match river.mouth {
                        _ if start < river.points.len() => None,
                        Mouth::River(main) => pieces[main]
                            .iter()
                            .copied()
                            .find(|&piece| gap_m(&rivers[piece], end) < MEETS_M)
                            .map(Mouth::River),
                        Mouth::Lake(lake) => basins
                            .iter()
                            .position(|basin| basin.body == water.basins[lake].body)
                            .map(Mouth::Lake),
                        mouth => Some(mouth),
                    };
                    rivers.push(RiverCourse {
                        points: run.to_vec(),
                        mouth: mouth.unwrap_or(Mouth::Sink),
                        ..river.clone()
                    });
                }
                pieces.push((first..rivers.len()).collect());
            }
        }
        self.with(rivers, basins, self.findings.clone())
    }
}
