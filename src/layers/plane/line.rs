//! Open lines of many points, as roads and streets are laid out.

use super::{Segment, Xy};

/// The straight pieces of a line.
pub(crate) fn segments(line: &[Xy]) -> impl Iterator<Item = Segment> + '_ {
    line.windows(2).map(|pair| Segment(pair[0], pair[1]))
}

/// The length along a line.
pub(crate) fn length(line: &[impl Copy + Into<Xy>]) -> f64 {
    line.windows(2).map(|pair| Segment(pair[0].into(), pair[1].into()).length()).sum()
}

/// The shortest distance from a line to a place.
pub(crate) fn distance(line: &[Xy], place: Xy) -> f64 {
    segments(line).map(|piece| piece.distance(place)).fold(f64::INFINITY, f64::min)
}

/// The same course with the same ends, in equal steps of at most `step_m`.
pub(crate) fn resampled(line: &[Xy], step_m: f64) -> Vec<Xy> {
    if line.len() < 2 {
        return line.to_vec();
    }
    let ruler = Ruler::new(line.to_vec());
    let steps = (ruler.length() / step_m).ceil().max(1.0) as usize;
    (0..=steps).map(|i| ruler.at(ruler.length() * i as f64 / steps as f64)).collect()
}

/// Rounds a line by moving each inner point toward its neighbours, where `may_move` allows it
/// for that round, point number and new place.
pub(crate) fn relax(line: &mut [Xy], rounds: usize, may_move: impl Fn(usize, usize, Xy) -> bool) {
    for round in 0..rounds {
        let Some(mut before) = line.first().copied() else { return };
        for i in 1..line.len() - 1 {
            let target = (before + line[i] + line[i + 1]) / 3.0;
            before = line[i];
            if may_move(round, i, target) {
                line[i] = target;
            }
        }
    }
}

/// A line that can be addressed by distance from its start.
pub(crate) struct Ruler {
    line: Vec<Xy>,
    marks_m: Vec<f64>,
}

impl Ruler {
    /// Measures a line of two or more points.
    pub fn new(line: Vec<Xy>) -> Ruler {
        let mut marks_m = vec![0.0];
        for piece in segments(&line) {
            marks_m.push(marks_m[marks_m.len() - 1] + piece.length());
        }
        Ruler { line, marks_m }
    }

    /// The whole length.
    pub fn length(&self) -> f64 {
        self.marks_m[self.marks_m.len() - 1]
    }

    /// The place at a distance from the start, or the nearer end.
    pub fn at(&self, along_m: f64) -> Xy {
        let i = self.marks_m.partition_point(|&mark| mark <= along_m).clamp(1, self.line.len() - 1);
        let span = (self.marks_m[i] - self.marks_m[i - 1]).max(1e-9);
        let fraction = ((along_m - self.marks_m[i - 1]) / span).clamp(0.0, 1.0);
        Segment(self.line[i - 1], self.line[i]).at(fraction)
    }

    /// The line's direction, taken over `reach_m` to either side.
    pub fn direction(&self, along_m: f64, reach_m: f64) -> Xy {
        Segment(self.at(along_m - reach_m), self.at(along_m + reach_m)).direction()
    }
}
