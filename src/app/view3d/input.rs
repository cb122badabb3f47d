//! The mouse and the keys, as motion of the camera.

use egui::{Key, PointerButton, Response, Ui};
use glam::{Vec2, vec3};

use crate::view::scene::{CameraMode, Motion};

/// Scrolling this many points comes nearer by a factor of e.
const SCROLL_POINTS: f32 = 280.0;

pub(super) fn hint(mode: CameraMode) -> &'static str {
    match mode {
        CameraMode::Orbit => {
            "Drag to turn, right-drag or WASD to pan, scroll to zoom, double-click to go there"
        }
        CameraMode::Walk => "Drag to look, WASD to walk, Shift to run, double-click to go there",
        CameraMode::Fly => "Drag to look, WASD to fly, Q and E down and up, Shift for speed",
    }
}

/// The keys count only while the pointer is over the view, so that they stay free elsewhere.
pub(super) fn motion(ui: &Ui, response: &Response) -> Motion {
    let mut motion = Motion::default();
    let drag = Vec2::new(response.drag_delta().x, response.drag_delta().y) / response.rect.height();
    if response.dragged_by(PointerButton::Primary) {
        motion.turn = drag;
    } else {
        motion.pan = drag;
    }
    if !(response.hovered() || response.dragged()) {
        return motion;
    }
    let is_typing = ui.ctx().text_edit_focused();
    ui.input(|input| {
        motion.zoom = input.smooth_scroll_delta.y / SCROLL_POINTS + input.zoom_delta().ln();
        motion.hurry = input.modifiers.shift;
        let held = |keys: [Key; 2]| f32::from(keys.into_iter().any(|key| input.key_down(key)));
        if !is_typing && !input.modifiers.command {
            motion.push = vec3(
                held([Key::D, Key::ArrowRight]) - held([Key::A, Key::ArrowLeft]),
                held([Key::E, Key::PageUp]) - held([Key::Q, Key::PageDown]),
                held([Key::W, Key::ArrowUp]) - held([Key::S, Key::ArrowDown]),
            );
        }
    });
    motion
}

/// The left button and the letters belong to the map's tools, unless it `is_panning`.
pub(super) fn motion_beside_tools(ui: &Ui, response: &Response, is_panning: bool) -> Motion {
    let Motion { turn, pan, zoom, .. } = motion(ui, response);
    let (drag, still) = (turn + pan, Motion { zoom, ..Motion::default() });
    match response.dragged_by(PointerButton::Secondary) {
        true => Motion { turn: drag, ..still },
        false if is_panning || response.dragged_by(PointerButton::Middle) => {
            Motion { pan: drag, ..still }
        }
        false => still,
    }
}
