//! Each kind of feature on the map: its tools, its look and its attributes.
//!
//! A new kind needs its name in the list below and an `impl`, and nothing else in the app.

mod brushes;
mod goal;
mod settlement;
mod stamp;

use egui::{Color32, Key, Ui};

use super::kind::{Figure, MapFeature, Placing};
use super::tools::{Group, Input, Tool, Usage};
use crate::app::icons::Icon;
use crate::app::widgets::{self, Slider, choice};
use crate::world::{
    Airfield, Border, Clearing, Coat, Demolition, Drain, Factory, Feature, Forest, Goal, Lake,
    Link, Lock, PlacedBuilding, PlacedPlant, PlacedWall, Point, Ridge, River, Road, Sculpt, Stamp,
    Town, Weathering, World,
};

macro_rules! map_features {
    ($($kind:ident($data:ty)),* $(,)?) => {
        pub(super) fn on_map(feature: &Feature) -> &dyn MapFeature {
            match feature { $(Feature::$kind(it) => it,)* }
        }

        pub(super) fn on_map_mut(feature: &mut Feature) -> &mut dyn MapFeature {
            match feature { $(Feature::$kind(it) => it,)* }
        }

        pub(super) fn tools() -> impl Iterator<Item = &'static Tool> {
            [$(<$data>::tools()),*].into_iter().flatten()
        }
    };
}

// Within each group of the toolbar, the tools stand in this order.
map_features! {
    Ridge(Ridge),
    River(River),
    Lake(Lake),
    Forest(Forest),
    Road(Road),
    Town(Town),
    Link(Link),
    Sculpt(Sculpt),
    Plant(PlacedPlant),
    Clearing(Clearing),
    Building(PlacedBuilding),
    Demolition(Demolition),
    Wall(PlacedWall),
    Stamp(Stamp),
    Weathering(Weathering),
    Coat(Coat),
    Drain(Drain),
    Lock(Lock),
    Factory(Factory),
    Airfield(Airfield),
    Goal(Goal),
}

const WATER: Color32 = Color32::from_rgb(150, 220, 255);
const REMOVAL: Color32 = Color32::from_rgb(255, 140, 125);
const FOLIAGE: Color32 = Color32::from_rgb(190, 245, 160);
/// The place of a template.
const NOWHERE: Point = [0.0; 2];

impl MapFeature for Ridge {
    fn tools() -> &'static [Tool] {
        &[Tool {
            name: "Ridge",
            icon: Icon::RIDGE,
            key: Key::M,
            help: "Drag along the crest, or click its points and press Enter.",
            group: Group::Drawing,
            usage: Usage::Make(Input::Trace, || Self::new(Vec::new()).into()),
        }]
    }

    fn colour(&self) -> Color32 {
        Color32::from_rgb(255, 226, 184)
    }

    fn attributes_ui(&mut self, ui: &mut Ui, _: &World, _: bool) {
        Slider::metres("Height", 20.0..=2500.0)
            .help("Above the land around it")
            .show(ui, &mut self.height_m);
        let usual_m = self.usual_width_m();
        Slider::metres("Width", 100.0..=10_000.0).show_optional(
            ui,
            "Set the width myself",
            &mut self.width_m,
            usual_m,
        );
    }
}

impl MapFeature for River {
    fn tools() -> &'static [Tool] {
        &[Tool {
            name: "River",
            icon: Icon("S 7 3 10 8 5 15 8 21; S 14 3 17.5 8 13 15 17 21"),
            key: Key::R,
            help: "Drag from source to mouth, or click its points and press Enter.",
            group: Group::Drawing,
            usage: Usage::Make(Input::Trace, || Self::new(Vec::new()).into()),
        }]
    }

    fn colour(&self) -> Color32 {
        WATER
    }

    fn attributes_ui(&mut self, ui: &mut Ui, world: &World, _: bool) {
        Slider::metres("Width", 3.0..=400.0).show(ui, &mut self.width_m);
        if world.edition > crate::world::Edition::First {
            Slider::percent("Winding", 0.0..=2.0).show(ui, &mut self.winding);
            Slider::percent("Follows my line", 0.0..=1.0)
                .help("At 0% it seeks the lowest ground near the line")
                .show(ui, &mut self.follows);
            let mut depth_m =
                self.depth_m.unwrap_or(crate::layers::usual_river_depth_m(self.width_m));
            if Slider::metres("Depth", 0.2..=40.0).decimals(1).show(ui, &mut depth_m) {
                self.depth_m = Some(depth_m);
            }
            Slider::metres("Valley floor", 5.0..=2000.0).show_optional(
                ui,
                "Give it a valley floor",
                &mut self.valley_m,
                6.0 * self.width_m,
            );
            Slider::metres("Spring flood", 0.0..=200.0)
                .help("How far it spreads over each bank")
                .show(ui, &mut self.flood_m);
            ui.checkbox(&mut self.dries_in_summer, "Dry in summer");
        }
    }
}

impl MapFeature for Lake {
    fn tools() -> &'static [Tool] {
        &[Tool {
            name: "Lake",
            icon: Icon("S 12 5 19 6 22 12 17 19 9 18 3 15 4 8 12 5; S 8 12 10 11 13 13 16 11.5"),
            key: Key::L,
            help: "Drag round the shore, or click its corners and press Enter.",
            group: Group::Drawing,
            usage: Usage::Make(Input::Trace, || Self::new(Vec::new()).into()),
        }]
    }

    fn colour(&self) -> Color32 {
        WATER
    }

    fn attributes_ui(&mut self, ui: &mut Ui, _: &World, _: bool) {
        match &mut self.level_m {
            Some(level_m) => Slider::metres("Water level", 0.0..=6000.0)
                .decimals(1)
                .help("The survey gives its bed")
                .show(ui, level_m),
            None => Slider::metres("Depth", 1.0..=200.0).show(ui, &mut self.depth_m),
        };
    }
}

impl MapFeature for Forest {
    fn tools() -> &'static [Tool] {
        &[Tool {
            name: "Forest",
            icon: Icon(
                "P 8 4 13 16 3 16; L 8 16 8 21; L 14 11 16.5 6 21.5 16 16 16; L 17 16 17 21",
            ),
            key: Key::F,
            help: "Drag round the edge, or click its corners and press Enter.",
            group: Group::Drawing,
            usage: Usage::Make(Input::Trace, || Self::new(Vec::new()).into()),
        }]
    }

    fn colour(&self) -> Color32 {
        FOLIAGE
    }

    fn attributes_ui(&mut self, ui: &mut Ui, world: &World, _: bool) {
        Slider::percent("Density", 0.0..=1.0).show(ui, &mut self.density);
        ui.weak(if self.species.is_empty() {
            "Species: whatever suits the ground"
        } else {
            "Species"
        });
        widgets::choices(ui, &mut self.species, species_names(world));
    }
}

impl MapFeature for Road {
    fn tools() -> &'static [Tool] {
        &[Tool {
            name: "Road",
            icon: Icon("L 8 3 4 21; L 16 3 20 21; L 12 4 12 7; L 12 10 12 14; L 12 17 12 21"),
            key: Key::D,
            help: "Drag roughly where it should go; it finds an even grade by itself.",
            group: Group::Drawing,
            usage: Usage::Make(Input::Trace, || Self::new(Vec::new()).into()),
        }]
    }

    fn attributes_ui(&mut self, ui: &mut Ui, _: &World, _: bool) {
        Slider::metres("Width", 3.0..=30.0).show(ui, &mut self.width_m);
        Slider::percent("Steepest grade", 0.03..=0.3)
            .help("A gentler road winds more")
            .show(ui, &mut self.max_grade);
    }
}

impl MapFeature for PlacedPlant {
    fn tools() -> &'static [Tool] {
        &[Tool {
            name: "Plant",
            icon: Icon("O 12 9 6; L 12 21 12 10; L 12 14 15 11; L 8 21 16 21"),
            key: Key::P,
            help: "Click to put down one tree or shrub.",
            group: Group::Details,
            usage: Usage::Make(Input::Click, || Self::new("oak", NOWHERE).into()),
        }]
    }

    fn colour(&self) -> Color32 {
        FOLIAGE
    }

    fn figure(&self, _: &World) -> Figure {
        Figure::Dot
    }

    fn attributes_ui(&mut self, ui: &mut Ui, world: &World, _: bool) {
        choice(ui, "Species", &mut self.species, &species_names(world));
        if let Some(species) = world.all_species().iter().find(|it| it.is_called(&self.species)) {
            Slider::metres("Height", 1.0..=80.0).show_optional(
                ui,
                "Set the height myself",
                &mut self.height_m,
                species.full_height_m(),
            );
        }
    }
}

impl MapFeature for PlacedBuilding {
    fn tools() -> &'static [Tool] {
        &[Tool {
            name: "House",
            icon: Icon("L 3 12 12 4 21 12; L 6 10 6 20 18 20 18 10; L 10 20 10 14 14 14 14 20"),
            key: Key::H,
            help: "Click to put down one building.",
            group: Group::Details,
            usage: Usage::Make(Input::Click, || Self::new(NOWHERE).into()),
        }]
    }

    fn figure(&self, _: &World) -> Figure {
        Figure::Rectangle { size_m: self.size_m, turn_degrees: self.turn_degrees }
    }

    fn attributes_ui(&mut self, ui: &mut Ui, world: &World, _: bool) {
        Slider::metres("Width", 4.0..=80.0).show(ui, &mut self.size_m[0]);
        Slider::metres("Depth", 4.0..=80.0).show(ui, &mut self.size_m[1]);
        Slider::new("Storeys", 1..=12).show(ui, &mut self.storeys);
        Slider::new("Turn", -180.0..=180.0).unit("°").show(ui, &mut self.turn_degrees);
        choice(ui, "Style", &mut self.style, &world.style_names());
    }
}

impl MapFeature for Demolition {
    fn tools() -> &'static [Tool] {
        &[Tool {
            name: "Remove",
            icon: Icon(
                "L 3 12 12 4 21 12; L 6 10 6 20 18 20 18 10; L 9.5 11.5 14.5 16.5; L 14.5 11.5 9.5 16.5",
            ),
            key: Key::X,
            help: "Zoom in and click a building to take it away.",
            group: Group::Details,
            usage: Usage::Demolish,
        }]
    }

    fn colour(&self) -> Color32 {
        REMOVAL
    }

    fn figure(&self, _: &World) -> Figure {
        Figure::Cross
    }

    fn attributes_ui(&mut self, ui: &mut Ui, _: &World, _: bool) {
        widgets::note(ui, "Delete this mark to bring the building back.");
    }
}

impl MapFeature for PlacedWall {
    fn tools() -> &'static [Tool] {
        &[Tool {
            name: "Wall",
            icon: Icon(
                "P 3 6 21 6 21 19 3 19; L 3 12.5 21 12.5; L 12 6 12 12.5; L 8 12.5 8 19; L 16 12.5 16 19",
            ),
            key: Key::N,
            help: "Drag a wall, hedge or fence, or click its corners and press Enter.",
            group: Group::Drawing,
            usage: Usage::Make(Input::Trace, || Self::new(Vec::new()).into()),
        }]
    }

    fn colour(&self) -> Color32 {
        Color32::from_rgb(225, 205, 255)
    }

    fn attributes_ui(&mut self, ui: &mut Ui, _: &World, _: bool) {
        let kinds = [(Border::Wall, "Wall"), (Border::Hedge, "Hedge"), (Border::Fence, "Fence")];
        widgets::segmented(ui, ui.available_width(), &mut self.kind, &kinds);
        Slider::metres("Height", 0.3..=8.0).decimals(1).show(ui, &mut self.height_m);
    }
}

impl MapFeature for Drain {
    fn colour(&self) -> Color32 {
        REMOVAL
    }

    fn figure(&self, _: &World) -> Figure {
        Figure::Cross
    }

    fn attributes_ui(&mut self, ui: &mut Ui, _: &World, _: bool) {
        widgets::note(ui, "Delete this mark to bring the water back.");
    }
}

impl MapFeature for Lock {
    fn tools() -> &'static [Tool] {
        &[Tool {
            name: "Lock",
            icon: Icon::LOCK,
            key: Key::K,
            help: "Drag round an area that is finished. Nothing in it changes again.",
            group: Group::Measuring,
            usage: Usage::Make(Input::Trace, || Self::new(Vec::new()).into()),
        }]
    }

    fn label(&self) -> Option<&str> {
        Some("Locked")
    }

    fn attributes_ui(&mut self, ui: &mut Ui, _: &World, placed: bool) {
        if placed {
            widgets::note(ui, "Delete the lock to let this area follow the world again.");
        }
        Slider::metres("Margin", 20.0..=2000.0)
            .help("The width outside it over which the ground comes to meet it")
            .show(ui, &mut self.margin_m);
    }

    fn prepare(&mut self, _: &Placing) -> bool {
        // The template may be a copy of an earlier lock.
        self.frozen = None;
        true
    }
}

fn species_names(world: &World) -> Vec<String> {
    world.all_species().into_iter().map(|species| species.name).collect()
}
