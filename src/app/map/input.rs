//! The pointer and the keyboard over the map and the 3D view beside it.

use egui::{CursorIcon, Event, Key, PointerButton, Pos2, Rect, Response, Ui};

use super::panes::FIT_MARGIN;
use super::sketcher::{Canvas, Gesture};
use super::{MapView, toolbar};
use crate::Result;
use crate::app::action::{Dragged, StampAction, ViewContext};
use crate::app::camera::Camera;
use crate::app::keys::plain_key;
use crate::app::projection::Projection;

/// The map or the 3D view, as the tools meet it.
pub(super) struct Pane<'a> {
    pub response: &'a Response,
    pub view: &'a dyn Projection,
    /// Where buttons lie on it.
    pub covered: Rect,
}

impl MapView {
    /// Whether the left button moves the view, and not the tool.
    pub(super) fn is_panning(&self, ui: &Ui) -> bool {
        ui.input(|input| input.key_down(Key::Space))
            || matches!(self.sketcher.gesture, Some(Gesture::Pan))
    }

    pub(super) fn move_camera(
        &self,
        ui: &Ui,
        response: &Response,
        camera: &mut Camera,
        limits: [f64; 2],
        size_m: [f64; 2],
    ) {
        camera.follow_wheel(ui, response, limits);
        if response.dragged()
            && (self.is_panning(ui) || !response.dragged_by(PointerButton::Primary))
        {
            camera.pan(response.drag_delta());
            ui.ctx().set_cursor_icon(CursorIcon::Grabbing);
        }
        if plain_key(ui, Key::Home) {
            *camera = Camera::fitting(camera.rect, size_m, FIT_MARGIN);
        }
    }

    /// A gesture stays with the pane that it began in.
    pub(super) fn follow_input(
        &mut self,
        ui: &Ui,
        panes: &[Pane],
        context: &mut ViewContext,
    ) -> Result<()> {
        let position =
            ui.input(|input| input.pointer.press_origin().or(input.pointer.interact_pos()));
        if let (None, Some(position)) = (self.sketcher.gesture, position) {
            self.pane =
                panes.iter().position(|pane| pane.response.rect.contains(position)).unwrap_or(0);
        }
        let Some(pane @ &Pane { response, view, .. }) = panes.get(self.pane).or(panes.first())
        else {
            return Ok(());
        };
        let hovered = ui
            .input(|input| input.pointer.hover_pos())
            .filter(|_| response.contains_pointer() || response.dragged());
        self.pointer = hovered.and_then(|position| view.place_at(position));
        if let (Some(at), Some(dragged)) = (self.pointer, response.dnd_release_payload::<Dragged>())
        {
            context.request(StampAction::Take(Box::new(Dragged::clone(&dragged)), Some(at)));
        }

        let landscape = self.preview.landscape.clone();
        let mut canvas = Canvas {
            context,
            landscape: landscape.as_ref(),
            metres_per_point: view.metres_per_point(),
            up_points: 0.0,
        };
        let hand = ui.input(|input| input.key_down(Key::Space));
        match self
            .pointer
            .filter(|_| !response.dragged())
            .map(|at| self.sketcher.handle_near(&canvas, at))
        {
            Some(Some(handle)) => drop(
                response
                    .clone()
                    .on_hover_cursor(CursorIcon::PointingHand)
                    .on_hover_text_at_pointer(handle.name()),
            ),
            Some(None) if !self.sketcher.is_selecting() => ui.ctx().set_cursor_icon(if hand {
                CursorIcon::Grab
            } else {
                CursorIcon::Crosshair
            }),
            _ => {}
        }
        let outcome = self
            .follow_pointer(ui, pane, &mut canvas, hand)
            .and_then(|()| self.follow_keys(ui, &mut canvas));
        if outcome.is_err() {
            self.sketcher.gesture = None;
        }
        outcome
    }

    /// Reads the events themselves, so that a quick stroke keeps its shape however slow the frame.
    fn follow_pointer(
        &mut self,
        ui: &Ui,
        &Pane { response, view, covered }: &Pane,
        canvas: &mut Canvas,
        hand: bool,
    ) -> Result<()> {
        let ctx = ui.ctx();
        let is_free = !hand
            && !ctx.any_popup_open()
            && ctx.memory(|memory| memory.top_modal_layer().is_none());
        let on_map = |position: Pos2| {
            let is_covered = covered.contains(position)
                || ctx.layer_id_at(position).is_some_and(|layer| layer != ui.layer_id());
            is_free && response.rect.contains(position) && !is_covered
        };
        for event in ui.input(|input| input.events.clone()) {
            match event {
                Event::PointerButton {
                    pos, button: PointerButton::Primary, pressed: true, ..
                } if on_map(pos) => {
                    self.last_position = pos;
                    view.place_at(pos).map_or(Ok(()), |at| self.sketcher.press(canvas, at))?;
                }
                Event::PointerButton { button: PointerButton::Primary, pressed: false, .. } => {
                    self.sketcher.release(canvas)?
                }
                Event::PointerMoved(position) if self.sketcher.gesture.is_some() => {
                    canvas.up_points =
                        std::mem::replace(&mut self.last_position, position).y - position.y;
                    view.place_at(position).map_or(Ok(()), |at| self.sketcher.drag(canvas, at))?
                }
                Event::Key { key, pressed: true, .. } if plain_key(ui, key) => {
                    let tool = toolbar::tools().into_iter().find(|tool| tool.key == key);
                    tool.into_iter().for_each(|tool| self.take_up(tool));
                }
                _ => {}
            }
        }
        if !ui.input(|input| input.pointer.primary_down()) {
            self.sketcher.release(canvas)?;
        }
        match response.interact_pointer_pos().and_then(|position| view.place_at(position)) {
            Some(at) if response.double_clicked() => self.sketcher.double_click(canvas, at),
            Some(at) if response.secondary_clicked() => self.sketcher.secondary_click(canvas, at),
            _ => Ok(()),
        }
    }

    fn follow_keys(&mut self, ui: &Ui, canvas: &mut Canvas) -> Result<()> {
        const BRUSH_STEP: f64 = 1.25;
        let sketcher = &mut self.sketcher;
        let largest_m = canvas.context.world().size_m[0].min(100_000.0) / 2.0;
        for (key, factor) in [(Key::OpenBracket, 1.0 / BRUSH_STEP), (Key::CloseBracket, BRUSH_STEP)]
        {
            if let Some(radius_m) = sketcher.radius_m().filter(|_| plain_key(ui, key)) {
                *radius_m = (*radius_m * factor).round().clamp(3.0, largest_m);
            }
        }
        if plain_key(ui, Key::Escape) {
            sketcher.let_go();
            self.editing = None;
        }
        if (plain_key(ui, Key::Delete) || plain_key(ui, Key::Backspace))
            && sketcher.trace.pop().is_none()
        {
            sketcher.delete_selection(canvas.context)?;
        }
        if plain_key(ui, Key::Enter) { sketcher.finish_trace(canvas) } else { Ok(()) }
    }
}
