//! Selecting a feature, and working on the one that is selected.

use super::features::on_map;
use super::handles::Handle;
use super::kind::Figure;
use super::picking;
use super::sketcher::{Canvas, Gesture, Sketcher};
use crate::Result;
use crate::app::action::ViewContext;
use crate::grid::plane::distance;
use crate::world::{Feature, Point, World};

impl Sketcher {
    /// Ends a line of clicked points, or adds a point to the selected line.
    pub(super) fn double_click(&mut self, canvas: &mut Canvas, at: Point) -> Result<()> {
        match self.selected(canvas.context.world()).filter(|_| self.is_selecting()) {
            Some(feature) => {
                let Some(index) = picking::segment_near(&feature, at, canvas.reach_m()) else {
                    return Ok(());
                };
                let mut points = feature.points().to_vec();
                points.insert(index + 1, canvas.place(at));
                canvas
                    .context
                    .edit_world("Add a point", |world| world.reshape(feature.id(), points))
            }
            None => self.finish_trace(canvas),
        }
    }

    /// Takes back the last clicked point, or removes a point of the selected line.
    pub(super) fn secondary_click(&mut self, canvas: &mut Canvas, at: Point) -> Result<()> {
        self.trace.pop();
        let Some(feature) = self.selected(canvas.context.world()) else { return Ok(()) };
        let mut points = feature.points().to_vec();
        match picking::point_near(&feature, at, canvas.reach_m()) {
            Some(index) if points.len() > feature.fewest_points() => {
                points.remove(index);
                canvas
                    .context
                    .edit_world("Remove a point", |world| world.reshape(feature.id(), points))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn delete_selection(&mut self, context: &mut ViewContext) -> Result<()> {
        if let Some(water) = self.water.take() {
            return context.edit_world("Remove the water", |world| water.remove_from(world));
        }
        let Some(id) = self.selection.take() else { return Ok(()) };
        context.edit_world("Delete", |world| Ok(world.remove(id))).map(drop)
    }

    pub(super) fn selected(&self, world: &World) -> Option<Feature> {
        world.feature(self.selection?)
    }

    /// Those of the selected stamp or region.
    pub(super) fn handles(&self, world: &World, metres_per_point: f64) -> Vec<(Handle, Point)> {
        match (self.selected(world), self.region.and_then(|at| Some((world.region(at)?, at)))) {
            (Some(Feature::Stamp(stamp)), _) => Handle::of_stamp(&stamp, metres_per_point),
            (_, Some((region, pivot))) => Handle::of_region(region, pivot, metres_per_point),
            _ => Vec::new(),
        }
    }

    pub(super) fn handle_near(&self, canvas: &Canvas, at: Point) -> Option<Handle> {
        let mut handles = self.handles(canvas.context.world(), canvas.metres_per_point).into_iter();
        handles
            .find(|&(_, place)| distance(place, at) < 1.5 * canvas.reach_m())
            .map(|(handle, _)| handle)
    }

    pub(super) fn pull(&self, canvas: &mut Canvas, handle: Handle, pull: [Point; 2]) -> Result<()> {
        canvas.context.edit_world(handle.name(), |world| {
            match (self.selected(world), self.region) {
                (Some(Feature::Stamp(mut stamp)), _) => {
                    handle.pull_stamp(&mut stamp, pull, canvas.up_points);
                    world.update(stamp)
                }
                (_, Some(pivot)) => {
                    world.edit_region(pivot, |region| handle.pull_region(region, pivot, pull))
                }
                _ => Ok(()),
            }
        })
    }

    pub(super) fn grab(&mut self, canvas: &Canvas, at: Point) -> Gesture {
        let world = canvas.context.world();
        let point = self
            .selected(world)
            .and_then(|feature| picking::point_near(&feature, at, canvas.reach_m()));
        if point.is_none() {
            self.selection = picking::feature_near(world, at, canvas.reach_m());
        }
        let is_area = |feature: Feature| {
            feature.is_outline()
                || matches!(
                    on_map(&feature).figure(world),
                    Figure::Stroke { .. } | Figure::Frame { .. }
                )
        };
        // From afar a building is too small to be what was meant.
        let close_up = canvas.metres_per_point < 2.5
            && point.is_none()
            && self.selected(world).is_none_or(is_area);
        self.water = None;
        if close_up
            && canvas
                .landscape
                .and_then(|landscape| picking::generated_building(landscape, at))
                .is_some()
        {
            self.selection = None;
            return Gesture::Adopt { at };
        }
        if self.selection.is_none() {
            self.water = canvas
                .landscape
                .and_then(|landscape| landscape.natural_water_near(at, canvas.reach_m()));
        }
        if self.selection.is_some() {
            Gesture::Move { point, last: at, under_way: false }
        } else {
            Gesture::Pan
        }
    }
}
