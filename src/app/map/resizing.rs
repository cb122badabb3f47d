//! Cropping, extending and stretching the world.

use egui::{Stroke, Ui};

use super::overlay::Overlay;
use super::picking::corners;
use crate::Result;
use crate::app::action::ViewContext;
use crate::app::theme::HIGHLIGHT;
use crate::app::widgets::{self, Button, Slider, length_text, note};
use crate::world::{Point, World};

/// A new size that has been set but not applied.
#[derive(Default)]
pub(super) struct Resizing {
    stretches: bool,
    /// What is added on the west, north, east and south. Less than 0 crops.
    margins_m: [f64; 4],
}

impl Resizing {
    /// The north-west corner and the size of the new world.
    fn frame(&self, world: &World) -> (Point, [f64; 2]) {
        let corner = [0, 1].map(|axis| if self.stretches { 0.0 } else { -self.margins_m[axis] });
        (corner, [0, 1].map(|axis| world.size_m[axis] - corner[axis] + self.margins_m[axis + 2]))
    }

    pub(super) fn ui(&mut self, ui: &mut Ui, context: &mut ViewContext) -> Result<()> {
        if widgets::segmented(
            ui,
            ui.available_width(),
            &mut self.stretches,
            &[(false, "Crop or extend"), (true, "Stretch")],
        ) {
            self.margins_m = [0.0; 4];
        }
        let old_m = context.world().size_m;
        for (index, label) in ["West edge", "North edge", "East edge", "South edge"]
            .into_iter()
            .enumerate()
            .skip(2 * usize::from(self.stretches))
        {
            let side_m = old_m[index % 2];
            Slider::metres(label, -0.9 * side_m..=side_m)
                .help("How far it moves out")
                .show(ui, &mut self.margins_m[index]);
        }
        let (corner, size_m) = self.frame(context.world());
        note(ui, &format!("{} by {}", length_text(size_m[0]), length_text(size_m[1])));
        if Button::new("Resize the world")
            .wide()
            .enabled(self.margins_m != [0.0; 4])
            .show(ui)
            .clicked()
        {
            context.edit_world("Resize the world", |world| {
                if self.stretches { world.resize(size_m) } else { world.reframe(corner, size_m) }
            })?;
            self.margins_m = [0.0; 4];
        }
        Ok(())
    }

    pub(super) fn paint(&self, overlay: &Overlay, world: &World) {
        if self.margins_m != [0.0; 4] {
            let (corner, size_m) = self.frame(world);
            let centre = [0, 1].map(|axis| corner[axis] + 0.5 * size_m[axis]);
            overlay.line(&corners(centre, size_m, 0.0), true, Stroke::new(2.0, HIGHLIGHT));
        }
    }
}
