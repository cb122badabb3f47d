//! Starting a world.

use egui::Ui;

use super::{Dialog, Flow, confirm_or_cancel};
use crate::app::Designer;
use crate::app::designer::FIRST_WORLD_M;
use crate::app::files::{EXAMPLES, Opened, Source};
use crate::app::widgets::{self, Button, Slider};
use crate::world::{Ecotope, World};

#[derive(Clone, Copy, PartialEq)]
enum Ground {
    Island,
    /// Covered in one built-in ecotope.
    All(&'static str),
}

struct NewWorld {
    name: String,
    size_m: [f64; 2],
    ground: Ground,
}

impl Dialog for NewWorld {
    fn title(&self) -> &str {
        "New world"
    }

    fn ui(&mut self, ui: &mut Ui, app: &mut Designer) -> Flow {
        widgets::text_field(ui, "Name", &mut self.name);
        for (label, side_m) in ["West to east", "North to south"].into_iter().zip(&mut self.size_m)
        {
            Slider::metres(label, 500.0..=100_000.0).show(ui, side_m);
        }
        ui.weak("Start with");
        let grounds = [
            (Ground::Island, "An island"),
            (Ground::All("grassland"), "Grassland"),
            (Ground::All("desert"), "Desert"),
            (Ground::All("ocean"), "Open sea"),
        ];
        widgets::segmented(ui, ui.available_width(), &mut self.ground, &grounds);
        ui.add_space(4.0);
        ui.weak("Or open an example");
        let example = ui
            .horizontal_wrapped(|ui| {
                EXAMPLES.iter().filter(|(name, _)| Button::new(name).show(ui).clicked()).last()
            })
            .inner;
        if let Some((_, text)) = example {
            app.open_example(text);
            return Flow::Close;
        }
        let world = || match self.ground {
            Ground::Island => World::island(&self.name, self.size_m),
            Ground::All(name) => World::new(
                &self.name,
                self.size_m,
                Ecotope::built_in(name).expect("these are built in"),
            ),
        };
        match confirm_or_cancel(ui, "Create", crate::world::limits::name(&self.name).is_ok()) {
            Some(true) => app.receive(Opened::World(Box::new(world()), Source::Stock)),
            Some(false) => {}
            None => return Flow::Stay,
        }
        Flow::Close
    }
}

impl Designer {
    pub(in crate::app) fn ask_new_world(&mut self) {
        self.ask(NewWorld {
            name: "New world".into(),
            size_m: [FIRST_WORLD_M; 2],
            ground: Ground::Island,
        });
    }
}
