//! The water that lies clear of the seams and so stays, and the places where it is cut off.

use crate::grid::plane::{Bounds, Xy};
use crate::grid::seams::Seams;
use crate::layers::finding::Finding;
use crate::layers::water::{Basin, MEETS_M, Mouth, RiverCourse, RiverPoint, Water, gap_m};

/// Where a new stream begins.
pub(super) struct Source {
    pub point: RiverPoint,
    /// The kept river that ends here; none at a spring.
    pub from: Option<usize>,
    pub dries_in_summer: bool,
}

pub(super) struct KeptWater {
    /// Where nothing changes.
    pub inner: Bounds,
    pub rivers: Vec<RiverCourse>,
    /// For each river, whether its water comes to rest without passing near a seam.
    pub is_settled: Vec<bool>,
    pub basins: Vec<Basin>,
    pub sources: Vec<Source>,
    pub findings: Vec<Finding>,
}

impl KeptWater {
    pub fn of(water: &Water, seams: Seams, size_m: [f64; 2]) -> Self {
        let (origin, period) = (Xy::from(seams.origin), Xy::from(seams.period));
        // The outer part of the band is all but unchanged.
        let inner = Bounds::of(&[origin, origin + period]).grown(-0.9 * seams.band());
        let inner = inner.within(Bounds::of(&[[0.0; 2], size_m]).grown(-1.0));
        let mut kept = Self {
            inner,
            rivers: Vec::new(),
            is_settled: Vec::new(),
            basins: Vec::new(),
            sources: Vec::new(),
            findings: water.findings.clone(),
        };
        let lakes: Vec<Option<usize>> =
            water.basins.iter().map(|basin| kept.keep_lake(basin)).collect();
        // For each old river, its pieces.
        let mut pieces: Vec<Vec<usize>> = Vec::new();
        for river in &water.rivers {
            let is_inner = |point: &RiverPoint| inner.holds(point.at.into());
            let source =
                |point, from| Source { point, from, dries_in_summer: river.dries_in_summer };
            if !is_inner(&river.points[0]) {
                kept.sources.push(source(river.points[0], None));
            }
            let (first, mut passed) = (kept.rivers.len(), 0);
            for run in river.points.chunk_by(|a, b| is_inner(a) == is_inner(b)) {
                passed += run.len();
                let end = run[run.len() - 1];
                if !is_inner(&end) || run.len() < 2 {
                    continue;
                }
                let mouth = match river.mouth {
                    _ if passed < river.points.len() => None,
                    Mouth::River(main) => (pieces.get(main).into_iter().flatten().copied())
                        .find(|&piece| gap_m(&kept.rivers[piece], end.at) < MEETS_M)
                        .map(Mouth::River),
                    Mouth::Lake(lake) => lakes[lake].map(Mouth::Lake),
                    Mouth::Edge => None,
                    mouth => Some(mouth),
                };
                kept.is_settled.push(match mouth {
                    Some(Mouth::River(main)) => kept.is_settled[main],
                    mouth => mouth.is_some(),
                });
                kept.sources.extend(mouth.is_none().then(|| source(end, Some(kept.rivers.len()))));
                kept.rivers.push(RiverCourse {
                    points: run.to_vec(),
                    mouth: mouth.unwrap_or(Mouth::Sink),
                    ..*river
                });
            }
            pieces.push((first..kept.rivers.len()).collect());
        }
        kept
    }

    fn keep_lake(&mut self, basin: &Basin) -> Option<usize> {
        let is_clear = basin.body.outline.iter().all(|&at| self.inner.holds(at.into()));
        if !is_clear && basin.body.drawn.is_some() {
            let message = "a lake is left out, since wrapping changes the ground under it. Move it further from the edge";
            self.findings.push(Finding::not_honoured(basin.middle(), message.to_string()));
        }
        self.basins.extend(is_clear.then(|| basin.clone()));
        is_clear.then(|| self.basins.len() - 1)
    }
}
