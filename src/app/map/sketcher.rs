//! What presses, drags and releases on the map do to the world, tool by tool.

use std::collections::HashMap;

use super::features::on_map_mut;
use super::handles::Handle;
use super::kind::Placing;
use super::picking;
use super::tools::{Input, Tool, Usage};
use crate::Result;
use crate::app::action::{Action, ViewContext};
use crate::grid::plane::distance;
use crate::layers::{Landscape, NaturalWater};
use crate::world::{
    Ecotope, Edition, Feature, FeatureId, FeatureKind, Point, Stamp, World, limits,
};

/// How near the pointer must be to grab something, in points of the screen.
const REACH_POINTS: f64 = 8.0;
/// How far a freehand line may be straightened, in points of the screen.
const STRAIGHTEN_POINTS: f64 = 4.0;

/// What a gesture works on.
pub(super) struct Canvas<'a> {
    pub context: &'a mut ViewContext,
    pub landscape: Option<&'a Landscape>,
    pub metres_per_point: f64,
    /// How far the pointer's last move took it up the screen.
    pub up_points: f32,
}

impl Canvas<'_> {
    pub(super) fn reach_m(&self) -> f64 {
        REACH_POINTS * self.metres_per_point
    }

    /// The nearest place on the map, to a decimetre, which keeps saved worlds readable.
    pub(super) fn place(&self, at: Point) -> Point {
        let size_m = self.context.world().size_m;
        [0, 1].map(|axis| (at[axis].clamp(0.0, size_m[axis]) * 10.0).round() / 10.0)
    }
}

/// What the pointer is doing while its button is down.
#[derive(Clone, Copy)]
pub(super) enum Gesture {
    Paint {
        last: Point,
    },
    /// Lengthens a brush stroke.
    Stroke {
        id: FeatureId,
    },
    /// Adds to the line being drawn; `freehand` once the pointer has moved with its button down.
    Trace {
        freehand: bool,
    },
    Circle {
        centre: Point,
        edge: Point,
    },
    /// Moves the selection, or one of its points.
    Move {
        point: Option<usize>,
        last: Point,
        under_way: bool,
    },
    Pull {
        handle: Handle,
        last: Point,
    },
    /// Moves the land under the selected region.
    Slide {
        last: Point,
        under_way: bool,
    },
    /// Takes hold of a generated building, which becomes the designer's own if it is dragged.
    Adopt {
        at: Point,
    },
    Pan,
}

pub(super) struct Sketcher {
    pub tool: &'static Tool,
    /// What the brush paints.
    pub ecotope: Ecotope,
    pub brush_radius_m: f64,
    pub selection: Option<FeatureId>,
    /// A place in the selected region, about which its land turns.
    pub region: Option<Point>,
    /// The selected lake or stream, if it arose by itself.
    pub water: Option<NaturalWater>,
    pub gesture: Option<Gesture>,
    /// The line being drawn, not yet in the world.
    pub trace: Vec<Point>,
    /// Whose built-ins the brush and the templates name.
    edition: Edition,
    /// The shorter one.
    world_side_m: f64,
    /// By the name of their tool.
    templates: HashMap<&'static str, Feature>,
}

impl Sketcher {
    pub(super) fn new(ecotope: Ecotope) -> Self {
        Self {
            tool: &Tool::BRUSH,
            ecotope,
            brush_radius_m: 0.0,
            selection: None,
            region: None,
            water: None,
            gesture: None,
            trace: Vec::new(),
            edition: Edition::NEWEST,
            world_side_m: 0.0,
            templates: HashMap::new(),
        }
    }

    /// Forgets what belonged to another world.
    pub(super) fn start_on(&mut self, world: &World) {
        const BRUSH_SHARE_OF_WORLD: f64 = 0.075;
        self.let_go();
        self.templates.clear();
        self.world_side_m = world.size_m[0].min(world.size_m[1]);
        self.brush_radius_m = (world.size_m[0].max(world.size_m[1]) * BRUSH_SHARE_OF_WORLD).round();
    }

    /// Keeps to the built-ins of the world's edition, which opening, upgrading and undo all change.
    pub(super) fn follow_edition(&mut self, edition: Edition) {
        let old = std::mem::replace(&mut self.edition, edition);
        if old != edition {
            self.templates.clear();
            if let Some(ecotope) = edition.catalogue().counterpart(&self.ecotope, old.catalogue()) {
                self.ecotope.clone_from(ecotope);
            }
        }
    }

    pub(super) fn take_up(&mut self, tool: &'static Tool) {
        let selection = self.selection.filter(|_| *tool == Tool::SELECT);
        self.let_go();
        (self.tool, self.selection) = (tool, selection);
    }

    pub(super) fn is_selecting(&self) -> bool {
        *self.tool == Tool::SELECT
    }

    /// Drops the selection and whatever is half drawn.
    pub(super) fn let_go(&mut self) {
        (self.selection, self.region, self.water, self.gesture) = (None, None, None, None);
        self.trace.clear();
    }

    /// The settings of the next feature that the tool makes.
    pub(super) fn template(&mut self) -> Option<&mut Feature> {
        let template = self.templates.entry(self.tool.name);
        match self.tool.usage {
            Usage::Make(_, first) => Some(template.or_insert_with(first)),
            Usage::Stamp => {
                Some(template.or_insert_with(|| {
                    fitted(Stamp::of(&self.ecotope, [0.0; 2]), self.world_side_m)
                }))
            }
            _ => None,
        }
    }

    /// Puts an ecotope on the brush and on the stamp.
    pub(super) fn set_ecotope(&mut self, ecotope: Ecotope) {
        self.ecotope = ecotope;
        self.templates.remove(Tool::STAMP.name);
    }

    /// Takes up the stamp tool, with this on it.
    pub(super) fn take_up_stamp(&mut self, stamp: Stamp) {
        self.take_up(&Tool::STAMP);
        self.templates.insert(Tool::STAMP.name, fitted(stamp, self.world_side_m));
    }

    /// Of whichever brush the tool has.
    pub(super) fn radius_m(&mut self) -> Option<&mut f64> {
        if *self.tool == Tool::BRUSH {
            return Some(&mut self.brush_radius_m);
        }
        on_map_mut(self.template()?).brush_radius_m()
    }

    pub(super) fn press(&mut self, canvas: &mut Canvas, at: Point) -> Result<()> {
        let place = canvas.place(at);
        let off_map = distance(at, place) > canvas.reach_m();
        canvas.context.request(Action::EndStep);
        if let Some(handle) = self.handle_near(canvas, at) {
            self.gesture = (handle != Handle::Mirror).then_some(Gesture::Pull { handle, last: at });
            return if handle == Handle::Mirror {
                self.pull(canvas, handle, [at; 2])
            } else {
                Ok(())
            };
        }
        let on_selection = || {
            self.selection.is_some()
                && picking::feature_near(canvas.context.world(), at, canvas.reach_m())
                    == self.selection
        };
        self.gesture = match self.tool.usage {
            Usage::Select => Some(self.grab(canvas, at)),
            Usage::Region => {
                self.region = (!off_map).then_some(place);
                self.region.map(|_| Gesture::Slide { last: at, under_way: false })
            }
            Usage::Stamp if on_selection() => {
                Some(Gesture::Move { point: None, last: at, under_way: false })
            }
            Usage::Paint => {
                self.gesture = Some(Gesture::Paint { last: at });
                return self.drag(canvas, at);
            }
            Usage::Make(Input::Trace | Input::Span, _) => {
                if self.trace.last().is_none_or(|&last| distance(last, place) > canvas.reach_m()) {
                    self.trace.push(place);
                }
                self.selection = None;
                Some(Gesture::Trace { freehand: false })
            }
            _ if off_map => None,
            Usage::Fill => {
                return canvas.context.edit_world("Fill", |world| world.fill(&self.ecotope, place));
            }
            Usage::Make(Input::Circle, _) | Usage::Stamp => {
                Some(Gesture::Circle { centre: place, edge: place })
            }
            Usage::Make(Input::Stroke, _) => {
                self.put_down(canvas, vec![place], None)?.map(|id| Gesture::Stroke { id })
            }
            Usage::Make(Input::Click, _) => {
                self.selection = self.put_down(canvas, vec![place], None)?;
                None
            }
            Usage::Demolish => return self.demolish(canvas, place),
            Usage::Observe => None,
        };
        Ok(())
    }

    pub(super) fn drag(&mut self, canvas: &mut Canvas, at: Point) -> Result<()> {
        let (place, reach_m) = (canvas.place(at), canvas.reach_m());
        match &mut self.gesture {
            Some(Gesture::Paint { last }) => {
                let from = std::mem::replace(last, at);
                canvas.context.edit_world("Paint", |world| {
                    world.paint(&self.ecotope, from, at, self.brush_radius_m)
                })?;
            }
            Some(Gesture::Stroke { id }) => {
                let (id, step_m) = (*id, self.radius_m().map_or(0.0, |radius_m| *radius_m / 3.0));
                let mut points = canvas
                    .context
                    .world()
                    .feature(id)
                    .map_or(Vec::new(), |stroke| stroke.points().to_vec());
                if points.len() < limits::MAX_POINTS
                    && points.last().is_some_and(|&last| distance(last, place) > step_m)
                {
                    points.push(place);
                    canvas.context.edit_world(self.tool.name, |world| world.reshape(id, points))?;
                }
            }
            Some(Gesture::Trace { freehand }) => {
                let step_m = if *freehand { reach_m / 3.0 } else { reach_m };
                if self.trace.last().is_some_and(|&last| distance(last, place) > step_m) {
                    *freehand = true;
                    if matches!(self.tool.usage, Usage::Make(Input::Span, _)) {
                        self.trace.truncate(1);
                    }
                    self.trace.push(place);
                }
            }
            Some(Gesture::Circle { edge, .. }) => *edge = at,
            Some(Gesture::Move { point, last, under_way }) => {
                *under_way |= distance(*last, at) > reach_m / 2.0;
                if let (Some(id), true) = (self.selection, *under_way) {
                    let by_m =
                        [0, 1].map(|axis| ((place[axis] - last[axis]) * 10.0).round() / 10.0);
                    *last = [last[0] + by_m[0], last[1] + by_m[1]];
                    canvas.context.edit_world("Move", |world| {
                        match (*point, world.feature(id)) {
                            (Some(index), Some(mut feature)) => {
                                if let Some(point) = feature.points_mut().get_mut(index) {
                                    *point = place;
                                }
                                world.update(feature)
                            }
                            _ => world.translate(id, by_m),
                        }
                    })?;
                }
            }
            Some(Gesture::Pull { handle, last }) => {
                let (handle, from) = (*handle, std::mem::replace(last, at));
                self.pull(canvas, handle, [from, at])?;
            }
            Some(Gesture::Slide { last, under_way }) => {
                *under_way |= distance(*last, at) > reach_m / 2.0;
                if let (Some(pivot), true) = (self.region, *under_way) {
                    let from = std::mem::replace(last, at);
                    let by_m = [0, 1].map(|axis| ((at[axis] - from[axis]) * 10.0).round() / 10.0);
                    canvas.context.edit_world("Slide the land", |world| {
                        world.edit_region(pivot, |region| region.slide(by_m))
                    })?;
                }
            }
            Some(Gesture::Adopt { at: held }) if distance(*held, at) > reach_m / 2.0 => {
                let last = *held;
                self.gesture = Some(Gesture::Move { point: None, last, under_way: true });
                if let Some((demolition, building)) = canvas
                    .landscape
                    .and_then(|landscape| picking::generated_building(landscape, last))
                {
                    self.selection = Some(canvas.context.edit_world("Move", |world| {
                        world.add(demolition).and_then(|_| world.add(building))
                    })?);
                }
            }
            Some(Gesture::Adopt { .. } | Gesture::Pan) | None => {}
        }
        Ok(())
    }

    pub(super) fn release(&mut self, canvas: &mut Canvas) -> Result<()> {
        match self.gesture.take() {
            Some(Gesture::Trace { freehand: true }) => {
                self.trace =
                    picking::straightened(&self.trace, STRAIGHTEN_POINTS * canvas.metres_per_point);
                self.finish_trace(canvas)
            }
            Some(Gesture::Trace { .. })
                if matches!(self.tool.usage, Usage::Make(Input::Span, _)) =>
            {
                self.finish_trace(canvas)
            }
            Some(Gesture::Circle { centre, edge }) => {
                let diameter_m = 2.0 * distance(centre, edge);
                let dragged = diameter_m > 3.0 * canvas.reach_m();
                self.selection =
                    self.put_down(canvas, vec![centre], dragged.then_some(diameter_m))?;
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// Turns the line being drawn into a feature, if it has points enough.
    pub(super) fn finish_trace(&mut self, canvas: &mut Canvas) -> Result<()> {
        if self
            .template()
            .map(|template| template.fewest_points().max(2))
            .is_some_and(|fewest| self.trace.len() >= fewest)
        {
            let points = std::mem::take(&mut self.trace);
            self.selection = self.put_down(canvas, points, None)?;
        }
        Ok(())
    }

    /// Adds the tool's feature at `points`, with the diameter of any circle that was dragged out.
    pub(super) fn put_down(
        &mut self,
        canvas: &mut Canvas,
        points: Vec<Point>,
        diameter_m: Option<f64>,
    ) -> Result<Option<FeatureId>> {
        let Some(template) = self.template() else { return Ok(None) };
        let placing = Placing {
            world: canvas.context.world(),
            landscape: canvas.landscape,
            points: &points,
            diameter_m,
        };
        if !on_map_mut(template).prepare(&placing) {
            return Ok(None);
        }
        let mut feature = template.clone();
        match feature.path_mut() {
            Some(path) => *path = points,
            None => feature.points_mut().copy_from_slice(&points),
        }
        canvas.context.edit_world(self.tool.name, |world| world.add(feature)).map(Some)
    }

    fn demolish(&mut self, canvas: &mut Canvas, at: Point) -> Result<()> {
        let own = picking::feature_near(canvas.context.world(), at, canvas.reach_m())
            .filter(|id| id.kind == FeatureKind::Building);
        let generated =
            canvas.landscape.and_then(|landscape| picking::generated_building(landscape, at));
        canvas.context.edit_world("Remove a building", |world| match (own, generated) {
            (Some(id), _) => {
                world.remove(id);
                Ok(())
            }
            (None, Some((demolition, _))) => world.add(demolition).map(drop),
            (None, None) => Ok(()),
        })
    }
}

/// No larger at first than leaves room for other things in a world of this side.
fn fitted(mut stamp: Stamp, side_m: f64) -> Feature {
    stamp.scale_to(stamp.width_m.min((0.28 * side_m).round()));
    stamp.into()
}
