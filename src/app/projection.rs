//! Between places in the world and positions on the screen, in the map or in the 3D view.

use egui::{Pos2, Rect, Response};

use super::camera::Camera;
use crate::grid::plane::{Xy, distance};
use crate::view::scene::Snapshot;
use crate::world::Point;

pub(super) trait Projection {
    /// `None` behind the eye.
    fn position_of(&self, place: Point) -> Option<Pos2>;

    /// `None` in the sky.
    fn place_at(&self, position: Pos2) -> Option<Point>;

    /// In the middle of the view.
    fn metres_per_point(&self) -> f64;

    /// The stretches of a line that can be seen.
    fn stretches(&self, line: &[Point]) -> Vec<Vec<Pos2>>;
}

impl Projection for Camera {
    fn position_of(&self, place: Point) -> Option<Pos2> {
        Some(self.to_screen(place))
    }

    fn place_at(&self, position: Pos2) -> Option<Point> {
        Some(self.to_plane(position))
    }

    fn metres_per_point(&self) -> f64 {
        self.units_per_point
    }

    fn stretches(&self, line: &[Point]) -> Vec<Vec<Pos2>> {
        vec![line.iter().map(|&place| self.to_screen(place)).collect()]
    }
}

/// The 3D view of a world, as it is on the screen.
pub(super) struct Perspective {
    pub response: Response,
    snapshot: Snapshot,
    metres_per_point: f64,
}

impl Perspective {
    pub(super) fn new(response: Response, snapshot: Snapshot) -> Self {
        let mut view = Self { response, snapshot, metres_per_point: 1.0 };
        let middle = view.rect().center();
        if let [Some(from), Some(to)] =
            [0.0, 10.0].map(|right| view.place_at(middle + egui::vec2(right, 0.0)))
        {
            view.metres_per_point = (distance(from, to) / 10.0).max(0.01);
        }
        view
    }

    fn rect(&self) -> Rect {
        self.response.rect
    }
}

impl Projection for Perspective {
    fn position_of(&self, place: Point) -> Option<Pos2> {
        let [right, up] = self.snapshot.offset_of(place)?;
        Some(self.rect().center() + self.rect().height() * egui::vec2(right, -up))
    }

    fn place_at(&self, position: Pos2) -> Option<Point> {
        let offset = (position - self.rect().center()) / self.rect().height();
        self.snapshot.ground_at([offset.x, -offset.y])
    }

    fn metres_per_point(&self) -> f64 {
        self.metres_per_point
    }

    fn stretches(&self, line: &[Point]) -> Vec<Vec<Pos2>> {
        const STEP_POINTS: f64 = 8.0;
        const MAX_STEPS: f64 = 200.0;
        let draped = line.windows(2).flat_map(|ends| {
            let steps = (distance(ends[0], ends[1]) / (STEP_POINTS * self.metres_per_point))
                .ceil()
                .clamp(1.0, MAX_STEPS);
            (0..steps as usize)
                .map(move |step| Xy::from(ends[0]).lerp(ends[1].into(), step as f64 / steps).into())
        });
        let seen = |place: Point| self.position_of(place).filter(|_| self.snapshot.sees(place));
        let positions: Vec<_> = draped.chain(line.last().copied()).map(seen).collect();
        positions
            .split(Option::is_none)
            .filter(|run| run.len() > 1)
            .map(|run| run.iter().flatten().copied().collect())
            .collect()
    }
}
