//! Line icons, drawn from strokes on a 24 x 24 grid so that they are sharp at any scale.

use egui::{Color32, Painter, Pos2, Rect, Shape, Stroke, vec2};

/// Strokes parted by `;`, each a letter and its numbers: `L` line, `P` polygon and `S` smooth line
/// through points; `O` ring and `D` dot with a centre and a radius.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Icon(pub &'static str);

impl Icon {
    pub(super) const BACK: Self = Self("L 15 5 8 12 15 19");
    pub(super) const BREED: Self = Self(
        "L 12 21 12 12; S 12 14 6 13 4 7; S 4 7 10 8 12 14; S 12 11 14 5 20 4; S 20 4 18 10 12 11",
    );
    pub(super) const BRUSH: Self =
        Self("P 19 3 21 5 13 15 9 11; S 9 13 6 15 5 18 3 20; S 3 20 9 20 11 15");
    pub(super) const CHECK: Self = Self("L 5 13 10 18 19 7");
    pub(super) const CLOSE: Self = Self("L 6 6 18 18; L 18 6 6 18");
    pub(super) const CUBE: Self =
        Self("P 12 3 20 7.5 20 16.5 12 21 4 16.5 4 7.5; L 4 7.5 12 12 20 7.5; L 12 12 12 21");
    pub(super) const DICE: Self =
        Self("P 4 4 20 4 20 20 4 20; D 8.5 8.5 1.5; D 15.5 15.5 1.5; D 12 12 1.5");
    pub(super) const DOWN: Self = Self("L 6 9 12 15 18 9");
    pub(super) const EXPORT: Self = Self("L 12 15 12 3; L 7 8 12 3 17 8; L 4 14 4 20 20 20 20 14");
    pub(super) const EYE: Self =
        Self("S 2 12 7 7 12 5.5 17 7 22 12; S 2 12 7 17 12 18.5 17 17 22 12; O 12 12 3");
    pub(super) const FILE: Self = Self("P 6 3 14 3 19 8 19 21 6 21; L 14 3 14 8 19 8");
    pub(super) const FILL: Self =
        Self("P 10 4 18 12 11 19 3 11; L 4 12 17 12; L 10 4 8 2; D 20 18 2.2");
    pub(super) const FIT: Self =
        Self("L 4 9 4 4 9 4; L 15 4 20 4 20 9; L 20 15 20 20 15 20; L 9 20 4 20 4 15");
    pub(super) const FOLDER: Self = Self("P 3 5 9 5 11 8 21 8 21 19 3 19");
    pub(super) const GLOBE: Self = Self(
        "O 12 12 9; L 3 12 21 12; S 12 3 8.8 7.5 8 12 8.8 16.5 12 21; S 12 3 15.2 7.5 16 12 15.2 16.5 12 21",
    );
    pub(super) const GOAL: Self = Self("L 7 21 7 3; P 7 4 19 8 7 12; L 3 21 13 21");
    pub(super) const GRID: Self = Self(
        "P 4 4 10 4 10 10 4 10; P 14 4 20 4 20 10 14 10; P 4 14 10 14 10 20 4 20; P 14 14 20 14 20 20 14 20",
    );
    pub(super) const IMPORT: Self =
        Self("L 12 3 12 15; L 7 10 12 15 17 10; L 4 14 4 20 20 20 20 14");
    pub(super) const INSPECT: Self = Self("O 10.5 10.5 6.5; L 15.5 15.5 21 21");
    pub(super) const KEEP: Self = Self("P 6 3 18 3 18 21 12 16 6 21");
    pub(super) const LINEAGE: Self =
        Self("O 6 5 2.3; O 6 19 2.3; O 18 8 2.3; L 6 7.5 6 16.5; S 18 10.5 15 14 6 15");
    pub(super) const LOCK: Self =
        Self("P 5 11 19 11 19 21 5 21; S 8 11 8.5 5.5 12 3.5 15.5 5.5 16 11");
    pub(super) const MINUS: Self = Self("L 5 12 19 12");
    pub(super) const MORE: Self = Self("D 5 12 1.9; D 12 12 1.9; D 19 12 1.9");
    pub(super) const NEXT: Self = Self("L 9 5 16 12 9 19");
    pub(super) const PIN: Self = Self("P 9 3 15 3 15 10 18 15 6 15 9 10; L 12 15 12 22");
    pub(super) const PLUS: Self = Self("L 5 12 19 12; L 12 5 12 19");
    pub(super) const REDO: Self =
        Self("L 15 4 20 9 15 14; L 20 9 10 9; S 10 9 6 10.5 4.5 14.5 6 18.5 10 20; L 10 20 14 20");
    pub(super) const REROLL: Self =
        Self("S 20 13 17.5 18 12 20 6.3 17.7 4 12 6.3 6.3 12 4 17 6 20 9; L 20 3.5 20 9 14.5 9");
    pub(super) const RIDGE: Self = Self("P 2 19 9 5 13.5 13 16.5 9 22 19");
    pub(super) const SELECT: Self = Self("P 5 3 19 11.5 12.5 13.5 9 20");
    pub(super) const STAMP: Self = Self(
        "O 12 6 3.2; L 10.5 9 10 14; L 13.5 9 14 14; P 5 14 19 14 19 18 5 18; L 4 21.5 20 21.5",
    );
    pub(super) const TEXT: Self = Self("L 8 7 3 12 8 17; L 16 7 21 12 16 17; L 13.5 5 10.5 19");
    pub(super) const TRASH: Self = Self("L 4 7 20 7; L 9 7 9 4 15 4 15 7; L 6 7 7 20 17 20 18 7");
    pub(super) const UNDO: Self =
        Self("L 9 4 4 9 9 14; L 4 9 14 9; S 14 9 18 10.5 19.5 14.5 18 18.5 14 20; L 14 20 10 20");
    pub(super) const WARNING: Self = Self("P 12 3 22 20 2 20; L 12 9.5 12 14; D 12 17 1.1");

    /// Draws the icon `side` points across.
    pub(super) fn paint(self, painter: &Painter, centre: Pos2, side: f32, colour: Color32) {
        const GRID: f32 = 24.0;
        let corner = Rect::from_center_size(centre, vec2(side, side)).min;
        let scale = side / GRID;
        let stroke = Stroke::new((1.8 * scale).max(1.3), colour);
        for part in self.0.split(';') {
            let mut words = part.split_whitespace();
            let kind = words.next();
            let numbers: Vec<f32> = words.filter_map(|word| word.parse().ok()).collect();
            let points: Vec<Pos2> =
                numbers.chunks_exact(2).map(|xy| corner + vec2(xy[0], xy[1]) * scale).collect();
            painter.add(match kind {
                Some("O") => Shape::circle_stroke(points[0], numbers[2] * scale, stroke),
                Some("D") => Shape::circle_filled(points[0], numbers[2] * scale, colour),
                Some("P") => Shape::closed_line(points, stroke),
                Some("S") => Shape::line(smoothed(&points), stroke),
                _ => Shape::line(points, stroke),
            });
        }
    }
}

/// A Catmull-Rom curve through `points`.
pub(super) fn smoothed(points: &[Pos2]) -> Vec<Pos2> {
    const STEPS: usize = 6;
    let last = points.len().saturating_sub(1);
    let mut curve = Vec::with_capacity(last * STEPS + 1);
    for index in 0..last {
        let [before, from, to, after] =
            [index.saturating_sub(1), index, index + 1, (index + 2).min(last)].map(|at| points[at]);
        let controls = [from, from + (to - before) / 6.0, to - (after - from) / 6.0, to];
        let span = egui::epaint::CubicBezierShape::from_points_stroke(
            controls,
            false,
            Color32::TRANSPARENT,
            Stroke::NONE,
        );
        curve.extend((0..STEPS).map(|step| span.sample(step as f32 / STEPS as f32)));
    }
    curve.extend(points.last());
    curve
}
