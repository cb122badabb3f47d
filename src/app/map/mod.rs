//! The paint view: the live map, and the tools that draw on it.

mod answers;
mod chooser;
mod editing;
mod features;
mod goals;
mod handles;
mod input;
mod kind;
mod models;
mod overlay;
mod paint_overlay;
mod panel;
mod panes;
mod picking;
mod preview;
mod renderer;
mod resizing;
mod selection;
mod sketcher;
mod toolbar;
mod tools;
mod towns;
mod variations;
mod world_settings;

use std::sync::Arc;

use egui::{Align, Context, Frame, Layout, Margin, Panel, Pos2, Ui};

use super::action::ViewContext;
use super::camera::Camera;
use super::icons::Icon;
use super::pictures::Pictures;
use super::theme::Palette;
use super::viewshed::Viewshed;
use super::widgets::{self, Button};
use crate::Error;
use crate::layers::Landscape;
use crate::vary::Site;
use crate::view::map::MapStyle;
use crate::world::{Ecotope, FeatureKind, Point, Stamp, World};
use chooser::Chooser;
use editing::Editing;
use paint_overlay::PaintOverlay;
use panes::{Panes, SceneUi, dragged_ui};
use preview::Preview;
use renderer::Request;
use resizing::Resizing;
use sketcher::{Canvas, Sketcher};
use tools::Tool;

pub(super) struct MapView {
    sketcher: Sketcher,
    preview: Preview,
    /// `None` until the map has been on screen.
    camera: Option<Camera>,
    /// Whether the camera keeps the whole world in view as the window changes.
    fitted: bool,
    style: MapStyle,
    shows_paint: bool,
    shows_lines: bool,
    paint_overlay: PaintOverlay,
    /// The place under the pointer.
    pointer: Option<Point>,
    /// Where the pointer last was during a gesture.
    last_position: Pos2,
    panes: Panes,
    /// Which of the panes the pointer is working in.
    pane: usize,
    /// The name of the mask that is shown in place of the land.
    mask: String,
    resizing: Resizing,
    /// The ecotope whose controls are in the panel.
    editing: Option<Editing>,
    /// Takes the map's place while it is open.
    chooser: Option<Chooser>,
    /// What the next of the designer's own models is for.
    model_subject: String,
    towns_to_suggest: usize,
}

impl MapView {
    pub(super) fn new(ctx: &Context, world: &World, ecotope: Ecotope) -> Self {
        let mut sketcher = Sketcher::new(ecotope);
        sketcher.start_on(world);
        Self {
            sketcher,
            preview: Preview::new(ctx),
            camera: None,
            fitted: true,
            style: MapStyle::default(),
            shows_paint: false,
            shows_lines: false,
            paint_overlay: PaintOverlay::default(),
            pointer: None,
            last_position: Pos2::ZERO,
            panes: Panes::Map,
            pane: 0,
            mask: String::new(),
            resizing: Resizing::default(),
            editing: None,
            chooser: None,
            model_subject: String::new(),
            towns_to_suggest: 3,
        }
    }

    /// Forgets the pictures, the view and the selection of the world before.
    pub(super) fn start_on(&mut self, ctx: &Context, world: &World) {
        self.let_go();
        self.sketcher.start_on(world);
        (self.preview, self.fitted) = (Preview::new(ctx), true);
    }

    /// The ecotope on the brush, if the tool in hand paints.
    pub(super) fn paint_in_hand(&self) -> Option<&Ecotope> {
        self.sketcher.tool.paints().then_some(&self.sketcher.ecotope)
    }

    pub(super) fn set_paint(&mut self, ecotope: Ecotope) {
        self.sketcher.set_ecotope(ecotope);
    }

    /// Keeps a tool that already paints.
    pub(super) fn take_up_brush(&mut self) {
        self.take_up(if self.sketcher.tool.paints() { self.sketcher.tool } else { &Tool::BRUSH });
    }

    fn take_up(&mut self, tool: &'static Tool) {
        (self.editing, self.chooser) = (None, None);
        self.sketcher.take_up(tool);
    }

    pub(super) fn holds_stamp(&self) -> bool {
        *self.sketcher.tool == Tool::STAMP
    }

    /// Takes a stamp in hand, and puts it down if there is a place for it.
    pub(super) fn take_up_stamp(
        &mut self,
        stamp: Stamp,
        at: Option<Point>,
        context: &mut ViewContext,
    ) {
        self.let_go();
        self.sketcher.take_up_stamp(stamp);
        let Some(at) = at else { return };
        let mut canvas = Canvas {
            context,
            landscape: self.preview.landscape.as_ref(),
            metres_per_point: 1.0,
            up_points: 0.0,
        };
        let place = canvas.place(at);
        let outcome = self.sketcher.put_down(&mut canvas, vec![place], None);
        context.report(outcome.map(|id| self.sketcher.selection = id));
    }

    /// Puts an ecotope's controls in the panel.
    pub(super) fn edit(&mut self, ecotope: Ecotope) {
        self.let_go();
        self.editing = Some(Editing::new(ecotope));
    }

    /// Drops the selection and whatever is half done.
    pub(super) fn let_go(&mut self) {
        (self.editing, self.chooser, self.resizing) = Default::default();
        self.sketcher.let_go();
    }

    /// Whether variations or answers are on screen in its place.
    pub(super) fn is_breeding(&self) -> bool {
        self.chooser.is_some()
    }

    /// Whether the 3D view is beside the map, or in its place.
    pub(super) fn shows_scene(&self) -> bool {
        self.panes != Panes::Map && !self.is_breeding()
    }

    /// Takes in finished work. Gives the landscape if it is new.
    pub(super) fn receive(
        &mut self,
        ctx: &Context,
        failures: &mut Vec<Error>,
    ) -> Option<Landscape> {
        let planned = self.preview.receive(ctx, failures);
        if let Some(chooser) = &mut self.chooser {
            chooser.candidates.receive(ctx, failures);
        }
        self.preview.landscape.clone().filter(|_| planned)
    }

    /// Keeps the plan up to date while another view is on screen.
    pub(super) fn plan_unseen(&mut self, world: &Arc<World>) {
        self.preview.want(Request {
            world: world.clone(),
            window: None,
            style: self.style,
            sketching: false,
        });
    }

    /// The newest finished plan, which may be of the world as it was a moment ago.
    pub(super) fn landscape(&self) -> Option<&Landscape> {
        self.preview.landscape.as_ref()
    }

    pub(super) fn activity(&self) -> Option<String> {
        self.preview
            .activity()
            .or_else(|| Some(self.chooser.as_ref()?.candidates.activity()?.into()))
    }

    /// The middle of the view, if the designer has moved in on something.
    pub(super) fn focus(&self) -> Option<Point> {
        self.camera.filter(|_| !self.fitted).map(|camera| camera.centre)
    }

    /// The place, the height and the ecotope under the pointer.
    pub(super) fn readout(&self, world: &World) -> Option<String> {
        let at = self.pointer?;
        let ecotope = world.ecotope_at(at)?;
        let height = self.landscape().map_or(String::new(), |landscape| {
            format!("height {:.0} m  ·  ", landscape.rough_height_at(at))
        });
        Some(format!("{}  ·  {height}{:.0} m east, {:.0} m south", ecotope.name, at[0], at[1]))
    }

    pub(super) fn ui(
        &mut self,
        ui: &mut Ui,
        scene_ui: SceneUi,
        viewshed: &mut Viewshed,
        pictures: &mut Pictures,
        context: &mut ViewContext,
    ) {
        self.sketcher.follow_edition(context.world().edition);
        viewshed.poll(ui.ctx());
        if let Some(chooser) = &mut self.chooser {
            if !chooser.ui(ui, context) {
                self.chooser = None;
                ui.ctx().request_repaint();
            }
            return;
        }
        let bar = Frame::new().fill(Palette::of(ui).panel).inner_margin(Margin::symmetric(10, 5));
        Panel::top("tools").frame(bar).show(ui, |ui| ui.horizontal(|ui| self.bar_ui(ui, context)));
        widgets::side_panel(ui, Panel::right("map settings"), 268.0, |ui| {
            self.panel_ui(ui, viewshed, pictures, context)
        });
        widgets::canvas(ui, 0, |ui| {
            let whole = ui.available_rect_before_wrap();
            self.panes_ui(ui, scene_ui, viewshed, context);
            self.choose_panes_ui(ui.ctx(), whole);
        });
        dragged_ui(ui.ctx(), pictures);
    }

    fn bar_ui(&mut self, ui: &mut Ui, context: &mut ViewContext) {
        const BREED_WIDTH: f32 = 150.0;
        if let Some(tool) = toolbar::ui(ui, ui.available_width() - BREED_WIDTH, self.sketcher.tool)
        {
            self.take_up(tool);
        }
        let (site, help) = match (self.sketcher.selection, self.sketcher.region) {
            (Some(id), _) if id.kind == FeatureKind::Stamp => {
                (Site::Stamp(id.id), "Twelve variations of this stamp, where it stands")
            }
            (_, Some(at)) => {
                (Site::Region(at), "Twelve variations of this region, among its surroundings")
            }
            _ => (
                Site::World,
                "Twelve variations of the whole world. Select a region or a stamp to vary that alone",
            ),
        };
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if Button::new("Breed in place")
                .icon(Icon::BREED)
                .show(ui)
                .on_hover_text(help)
                .clicked()
            {
                let (world, planner) = (context.world(), &self.preview.planner);
                let outcome = site.check(world).map(|()| {
                    self.chooser = Some(variations::open(ui.ctx(), world, site, planner));
                });
                context.report(outcome);
            }
        });
    }
}

/// The key and the name of each tool.
pub(super) fn tool_keys() -> Vec<(&'static str, &'static str)> {
    toolbar::tools().into_iter().map(|tool| (tool.key.name(), tool.name)).collect()
}
