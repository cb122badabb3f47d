//! A stamp on the map.

use egui::Ui;

use crate::app::icons::Icon;
use crate::app::map::kind::{Figure, MapFeature, Placing};
use crate::app::widgets::{self, Button, Slider};
use crate::world::{Stamp, World};

impl MapFeature for Stamp {
    fn figure(&self, _: &World) -> Figure {
        Figure::Frame { width_m: self.width_m, turn_degrees: self.turn_degrees }
    }

    fn attributes_ui(&mut self, ui: &mut Ui, _: &World, placed: bool) {
        let modes = [(false, "Replace the ground"), (true, "Add to it")];
        if widgets::segmented(ui, ui.available_width(), &mut self.adds, &modes) && self.adds {
            self.raise(-self.elevation_m[0]);
        }
        let mut width_m = self.width_m;
        if Slider::metres("Size", 50.0..=30_000.0)
            .help("Its heights grow with it")
            .show(ui, &mut width_m)
        {
            self.scale_to(width_m);
        }
        if placed {
            widgets::elevation_ui(ui, &mut self.elevation_m);
            Slider::new("Turn", -180.0..=180.0).unit("°").show(ui, &mut self.turn_degrees);
        }
        Slider::percent("Soft edge", 0.01..=1.0).show(ui, &mut self.edge);
        let mut age = self.age();
        if Slider::percent("Age", 0.0..=1.0).help("How deeply it is worn").show(ui, &mut age) {
            self.erosion = Some(age);
        }
        ui.horizontal(|ui| {
            ui.checkbox(&mut self.mirrored, "Mirrored");
            if self.programme.is_some()
                && Button::new("Re-roll").icon(Icon::DICE).show(ui).clicked()
            {
                self.seed = self.seed.wrapping_add(1);
            }
        });
    }

    fn prepare(&mut self, placing: &Placing) -> bool {
        self.centre = placing.points[0];
        placing.diameter_m.into_iter().for_each(|width_m| self.scale_to(width_m));
        placing.landscape.into_iter().for_each(|landscape| landscape.seat(self));
        true
    }
}
