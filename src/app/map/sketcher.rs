//! What presses, drags and releases on the map do to the world, tool by tool.

use std::collections::HashMap;

use super::picking::{self, distance};
use super::tools::Tool;
use crate::Result;
use crate::app::history::History;
use crate::layers::Landscape;
use crate::world::{Ecotope, Feature, FeatureId, FeatureKind, Point, SculptKind, World, limits};

/// How near the pointer must be to grab something, in points of the screen.
pub(super) const REACH_POINTS: f64 = 8.0;
/// How far a freehand line may be straightened, in points of the screen.
const STRAIGHTEN_POINTS: f64 = 4.0;

/// What a gesture works on.
pub(super) struct Table<'a> {
    pub history: &'a mut History,
    pub landscape: Option<&'a Landscape>,
    pub metres_per_point: f64,
}

impl Table<'_> {
    fn reach_m(&self) -> f64 {
        REACH_POINTS * self.metres_per_point
    }

    /// The nearest place on the map, to a decimetre, which keeps saved worlds readable.
    fn on_map(&self, at: Point) -> Point {
        let size_m = self.history.world().size_m;
        [0, 1].map(|axis| (at[axis].clamp(0.0, size_m[axis]) * 10.0).round() / 10.0)
    }
}

/// What the pointer is doing while its button is down.
#[derive(Clone, Copy)]
pub(super) enum Gesture {
    Paint {
        last: Point,
    },
    /// Lengthens a sculpt or a clearing.
    Stroke {
        id: FeatureId,
    },
    /// Adds to the line being drawn; `freehand` once the pointer has moved with its button down.
    Trace {
        freehand: bool,
    },
    Town {
        centre: Point,
        edge: Point,
    },
    /// Moves the selection, or one of its points.
    Move {
        point: Option<usize>,
        last: Point,
        under_way: bool,
    },
    /// Takes hold of a generated building, which becomes the designer's own if it is dragged.
    Adopt {
        at: Point,
    },
    Pan,
}

pub(in crate::app) struct Sketcher {
    pub tool: Tool,
    /// What the brush paints.
    pub ecotope: Ecotope,
    pub brush_radius_m: f64,
    pub selection: Option<FeatureId>,
    pub(super) gesture: Option<Gesture>,
    /// The line being drawn, not yet in the world.
    pub(super) trace: Vec<Point>,
    templates: HashMap<Tool, Feature>,
}

impl Sketcher {
    pub(super) fn new(ecotope: Ecotope) -> Self {
        Self {
            tool: Tool::Brush,
            ecotope,
            brush_radius_m: 0.0,
            selection: None,
            gesture: None,
            trace: Vec::new(),
            templates: HashMap::new(),
        }
    }

    /// Forgets what belonged to another world.
    pub(super) fn start_on(&mut self, world: &World) {
        const BRUSH_SHARE_OF_WORLD: f64 = 0.075;
        self.let_go();
        self.templates.clear();
        self.brush_radius_m = (world.size_m[0].max(world.size_m[1]) * BRUSH_SHARE_OF_WORLD).round();
    }

    pub(in crate::app) fn take_up(&mut self, tool: Tool) {
        let selection = self.selection.filter(|_| tool == Tool::Select);
        self.let_go();
        (self.tool, self.selection) = (tool, selection);
    }

    /// Drops the selection and whatever is half drawn.
    pub(in crate::app) fn let_go(&mut self) {
        (self.selection, self.gesture) = (None, None);
        self.trace.clear();
    }

    /// The settings of the next feature that the tool makes.
    pub(super) fn template(&mut self) -> Option<&mut Feature> {
        let first = self.tool.template()?;
        Some(self.templates.entry(self.tool).or_insert(first))
    }

    /// Of whichever brush the tool has.
    pub(super) fn radius_m(&mut self) -> Option<&mut f64> {
        if self.tool == Tool::Brush {
            return Some(&mut self.brush_radius_m);
        }
        match self.template()? {
            Feature::Sculpt(sculpt) => Some(&mut sculpt.radius_m),
            Feature::Clearing(clearing) => Some(&mut clearing.radius_m),
            _ => None,
        }
    }

    pub(super) fn press(&mut self, table: &mut Table, at: Point) -> Result<()> {
        let place = table.on_map(at);
        let off_map = distance(at, place) > table.reach_m();
        table.history.seal();
        self.gesture = match self.tool {
            Tool::Select => Some(self.grab(table, at)),
            Tool::Brush => {
                self.gesture = Some(Gesture::Paint { last: at });
                return self.drag(table, at);
            }
            Tool::Ridge | Tool::River | Tool::Lake | Tool::Forest | Tool::Road => {
                if self.trace.last().is_none_or(|&last| distance(last, place) > table.reach_m()) {
                    self.trace.push(place);
                }
                self.selection = None;
                Some(Gesture::Trace { freehand: false })
            }
            _ if off_map => None,
            Tool::Fill => {
                return table.history.edit_world("Fill", |world| world.fill(&self.ecotope, place));
            }
            Tool::Town => Some(Gesture::Town { centre: place, edge: place }),
            Tool::Raise | Tool::Lower | Tool::Flatten | Tool::Clear => {
                self.put_down(table, vec![place])?.map(|id| Gesture::Stroke { id })
            }
            Tool::Plant | Tool::Building => {
                self.selection = self.put_down(table, vec![place])?;
                None
            }
            Tool::Demolish => return self.demolish(table, place),
            Tool::Observer => None,
        };
        Ok(())
    }

    pub(super) fn drag(&mut self, table: &mut Table, at: Point) -> Result<()> {
        let (place, reach_m) = (table.on_map(at), table.reach_m());
        match &mut self.gesture {
            Some(Gesture::Paint { last }) => {
                let from = std::mem::replace(last, at);
                table.history.edit_world("Paint", |world| {
                    world.paint(&self.ecotope, from, at, self.brush_radius_m)
                })?;
            }
            Some(Gesture::Stroke { id }) => {
                let (id, step_m) = (*id, self.radius_m().map_or(0.0, |radius_m| *radius_m / 3.0));
                let mut points = table
                    .history
                    .world()
                    .feature(id)
                    .map_or(Vec::new(), |stroke| stroke.points().to_vec());
                if points.len() < limits::MAX_POINTS
                    && points.last().is_some_and(|&last| distance(last, place) > step_m)
                {
                    points.push(place);
                    table
                        .history
                        .edit_world(self.tool.offer().name, |world| world.reshape(id, points))?;
                }
            }
            Some(Gesture::Trace { freehand }) => {
                let step_m = if *freehand { reach_m / 3.0 } else { reach_m };
                if self.trace.last().is_some_and(|&last| distance(last, place) > step_m) {
                    *freehand = true;
                    self.trace.push(place);
                }
            }
            Some(Gesture::Town { edge, .. }) => *edge = at,
            Some(Gesture::Move { point, last, under_way }) => {
                *under_way |= distance(*last, at) > reach_m / 2.0;
                if let (Some(id), true) = (self.selection, *under_way) {
                    let by_m =
                        [0, 1].map(|axis| ((place[axis] - last[axis]) * 10.0).round() / 10.0);
                    *last = [last[0] + by_m[0], last[1] + by_m[1]];
                    table.history.edit_world("Move", |world| {
                        match (*point, world.feature(id)) {
                            (Some(index), Some(mut feature)) => {
                                feature
                                    .points_mut()
                                    .iter_mut()
                                    .skip(index)
                                    .take(1)
                                    .for_each(|point| *point = place);
                                world.update(feature)
                            }
                            _ => world.translate(id, by_m),
                        }
                    })?;
                }
            }
            Some(Gesture::Adopt { at: held }) if distance(*held, at) > reach_m / 2.0 => {
                let last = *held;
                self.gesture = Some(Gesture::Move { point: None, last, under_way: true });
                if let Some((demolition, building)) = table
                    .landscape
                    .and_then(|landscape| picking::generated_building(landscape, last))
                {
                    self.selection = Some(table.history.edit_world("Move", |world| {
                        world.add(demolition).and_then(|_| world.add(building))
                    })?);
                }
            }
            Some(Gesture::Adopt { .. } | Gesture::Pan) | None => {}
        }
        Ok(())
    }

    pub(super) fn release(&mut self, table: &mut Table) -> Result<()> {
        match self.gesture.take() {
            Some(Gesture::Trace { freehand: true }) => {
                self.trace =
                    picking::straightened(&self.trace, STRAIGHTEN_POINTS * table.metres_per_point);
                self.finish_trace(table)
            }
            Some(Gesture::Town { centre, edge }) => {
                let diameter_m = 2.0 * distance(centre, edge);
                let dragged = diameter_m > 3.0 * table.reach_m();
                if let Some(Feature::Town(town)) = self.template() {
                    town.name = unused_town_name(table.history.world());
                    town.diameter_m = if dragged {
                        diameter_m.round().clamp(100.0, 5000.0)
                    } else {
                        town.diameter_m
                    };
                }
                self.selection = self.put_down(table, vec![centre])?;
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// Turns the line being drawn into a feature, if it has points enough.
    pub(super) fn finish_trace(&mut self, table: &mut Table) -> Result<()> {
        if self
            .tool
            .template()
            .is_some_and(|feature| self.trace.len() >= feature.id().kind.fewest_points())
        {
            let points = std::mem::take(&mut self.trace);
            self.selection = self.put_down(table, points)?;
        }
        Ok(())
    }

    /// Ends a line of clicked points, or adds a point to the selected line.
    pub(super) fn double_click(&mut self, table: &mut Table, at: Point) -> Result<()> {
        match self.selected(table.history.world()).filter(|_| self.tool == Tool::Select) {
            Some(feature) => {
                let Some(index) = picking::segment_near(&feature, at, table.reach_m()) else {
                    return Ok(());
                };
                let mut points = feature.points().to_vec();
                points.insert(index + 1, table.on_map(at));
                table.history.edit_world("Add a point", |world| world.reshape(feature.id(), points))
            }
            None => self.finish_trace(table),
        }
    }

    /// Takes back the last clicked point, or removes a point of the selected line.
    pub(super) fn secondary_click(&mut self, table: &mut Table, at: Point) -> Result<()> {
        self.trace.pop();
        let Some(feature) = self.selected(table.history.world()) else { return Ok(()) };
        let mut points = feature.points().to_vec();
        match picking::point_near(&feature, at, table.reach_m()) {
            Some(index) if points.len() > feature.id().kind.fewest_points() => {
                points.remove(index);
                table
                    .history
                    .edit_world("Remove a point", |world| world.reshape(feature.id(), points))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn delete_selection(&mut self, history: &mut History) -> Result<()> {
        let Some(id) = self.selection.take() else { return Ok(()) };
        history.edit_world("Delete", |world| Ok(world.remove(id))).map(drop)
    }

    pub(super) fn selected(&self, world: &World) -> Option<Feature> {
        world.feature(self.selection?)
    }

    fn grab(&mut self, table: &Table, at: Point) -> Gesture {
        let world = table.history.world();
        let point = self
            .selected(world)
            .and_then(|feature| picking::point_near(&feature, at, table.reach_m()));
        if point.is_none() {
            self.selection = picking::feature_near(world, at, table.reach_m());
        }
        let is_area = |id: FeatureId| {
            id.kind.is_outline() || matches!(id.kind, FeatureKind::Sculpt | FeatureKind::Clearing)
        };
        // From afar a building is too small to be what was meant.
        let close_up =
            table.metres_per_point < 2.5 && point.is_none() && self.selection.is_none_or(is_area);
        if close_up
            && table
                .landscape
                .and_then(|landscape| picking::generated_building(landscape, at))
                .is_some()
        {
            self.selection = None;
            return Gesture::Adopt { at };
        }
        if self.selection.is_some() {
            Gesture::Move { point, last: at, under_way: false }
        } else {
            Gesture::Pan
        }
    }

    /// Adds the tool's feature at `points`.
    fn put_down(&mut self, table: &mut Table, points: Vec<Point>) -> Result<Option<FeatureId>> {
        let Some(mut feature) = self.template().cloned() else { return Ok(None) };
        if let Feature::Sculpt(sculpt) = &mut feature
            && sculpt.kind == SculptKind::Flatten
        {
            let Some(landscape) = table.landscape else { return Ok(None) };
            sculpt.height_m = (landscape.height_at(points[0]) * 10.0).round() / 10.0;
        }
        match feature.path_mut() {
            Some(path) => *path = points,
            None => feature.points_mut().copy_from_slice(&points),
        }
        table.history.edit_world(self.tool.offer().name, |world| world.add(feature)).map(Some)
    }

    fn demolish(&mut self, table: &mut Table, at: Point) -> Result<()> {
        let own = picking::feature_near(table.history.world(), at, table.reach_m())
            .filter(|id| id.kind == FeatureKind::Building);
        let generated =
            table.landscape.and_then(|landscape| picking::generated_building(landscape, at));
        table.history.edit_world("Remove a building", |world| match (own, generated) {
            (Some(id), _) => {
                world.remove(id);
                Ok(())
            }
            (None, Some((demolition, _))) => world.add(demolition).map(drop),
            (None, None) => Ok(()),
        })
    }
}

fn unused_town_name(world: &World) -> String {
    const STEMS: [&str; 7] = ["Ash", "Mill", "Stone", "Elm", "Fair", "Oak", "Thorn"];
    const ENDINGS: [&str; 5] = ["ford", "bury", "wick", "haven", "field"];
    let name = |count: usize| match count / (STEMS.len() * ENDINGS.len()) {
        0 => format!("{}{}", STEMS[count % STEMS.len()], ENDINGS[count % ENDINGS.len()]),
        _ => format!("Town {count}"),
    };
    (0..).map(name).find(|name| world.town_named(name).is_none()).unwrap_or_default()
}
