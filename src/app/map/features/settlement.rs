//! The tools and attributes of towns, factories and airfields.

use std::ops::RangeInclusive;

use egui::{Key, Ui};

use super::NOWHERE;
use crate::Result;
use crate::app::action::ViewContext;
use crate::app::icons::Icon;
use crate::app::map::kind::{Figure, MapFeature, Placing};
use crate::app::map::tools::{Group, Input, Tool, Usage};
use crate::app::map::towns;
use crate::app::widgets::{self, Slider, choice};
use crate::world::{Airfield, Edition, Factory, Link, Town, World};

const TOWN_DIAMETERS_M: RangeInclusive<f64> = 100.0..=5000.0;

impl MapFeature for Town {
    fn tools() -> &'static [Tool] {
        &[
            Tool {
                name: "Town",
                icon: Icon(
                    "L 2 20 22 20; L 4 20 4 12 8 8.5 12 12; L 12 20 12 4 20 4 20 20; L 15 8 17 8; L 15 12 17 12; L 8 20 8 16",
                ),
                key: Key::T,
                help: "Click its centre, or drag out from the centre to set its size.",
                group: Group::Drawing,
                usage: Usage::Make(Input::Circle, || Self::new("", NOWHERE).into()),
            },
            Tool {
                name: "Town outline",
                icon: Icon("P 3 9 11 3 21 7 19 19 6 21; L 8 16 8 12 12 9 16 12 16 16 8 16"),
                key: Key::Num7,
                help: "Drag round the land that a town is to fill, or click its corners and press Enter.",
                group: Group::Settling,
                usage: Usage::Make(Input::Trace, || Self::within("", vec![NOWHERE; 3]).into()),
            },
        ]
    }

    fn figure(&self, _: &World) -> Figure {
        if self.outline.is_empty() {
            Figure::Circle { diameter_m: self.diameter_m }
        } else {
            Figure::Path
        }
    }

    fn label(&self) -> Option<&str> {
        Some(self.name.as_str()).filter(|name| !name.is_empty())
    }

    fn attributes_ui(&mut self, ui: &mut Ui, world: &World, placed: bool) {
        if placed {
            widgets::text_field(ui, "Town name", &mut self.name);
        }
        if self.outline.is_empty() {
            Slider::metres("Size across", TOWN_DIAMETERS_M).show(ui, &mut self.diameter_m);
        }
        choice(ui, "Style", &mut self.style, &world.style_names());
        if world.edition > Edition::First {
            Slider::percent("Industry", 0.0..=1.0)
                .help("The share of it that is factories")
                .show(ui, &mut self.industry);
            Slider::percent("Countryside", 0.0..=3.0)
                .help("How far its farms and hamlets reach")
                .show(ui, &mut self.countryside);
        }
    }

    fn relations_ui(&self, ui: &mut Ui, context: &mut ViewContext) -> Result<()> {
        towns::links_ui(ui, self, context)
    }

    fn prepare(&mut self, placing: &Placing) -> bool {
        self.name = placing.world.unused_town_name();
        if let Some(diameter_m) = placing.diameter_m {
            self.diameter_m =
                diameter_m.round().clamp(*TOWN_DIAMETERS_M.start(), *TOWN_DIAMETERS_M.end());
        }
        true
    }
}

impl MapFeature for Link {
    fn figure(&self, world: &World) -> Figure {
        let ends = self.towns.iter().filter_map(|name| world.town_named(name));
        Figure::Tie(ends.map(|town| town.centre).collect())
    }
}

impl MapFeature for Factory {
    fn tools() -> &'static [Tool] {
        &[Tool {
            name: "Factory",
            icon: Icon("P 3 20 3 10 8 14 8 10 13 14 13 10 17 13 17 4 21 4 21 20"),
            key: Key::Num8,
            help: "Click to put down a factory. Its yard is levelled, and it gets a road.",
            group: Group::Settling,
            usage: Usage::Make(Input::Click, || Self::new(NOWHERE).into()),
        }]
    }

    fn figure(&self, _: &World) -> Figure {
        Figure::Rectangle {
            size_m: self.size_m().map(|side_m| side_m as f32),
            turn_degrees: self.turn_degrees,
        }
    }

    fn attributes_ui(&mut self, ui: &mut Ui, _: &World, _: bool) {
        Slider::metres("Length", 70.0..=600.0).show(ui, &mut self.length_m);
        Slider::new("Turn", -180.0..=180.0).unit("°").show(ui, &mut self.turn_degrees);
    }
}

impl MapFeature for Airfield {
    fn tools() -> &'static [Tool] {
        &[Tool {
            name: "Airfield",
            icon: Icon("L 12 2 12 21; L 2 15 12 8 22 15; L 8 22 12 19 16 22"),
            key: Key::Num9,
            help: "Drag along the runway, 300 m or more. The hangars stand to its right.",
            group: Group::Settling,
            usage: Usage::Make(Input::Span, || Self::new(NOWHERE, NOWHERE).into()),
        }]
    }

    fn attributes_ui(&mut self, ui: &mut Ui, _: &World, placed: bool) {
        Slider::metres("Width", 15.0..=60.0).show(ui, &mut self.width_m);
        if placed && widgets::Button::new("Hangars on the other side").wide().show(ui).clicked() {
            self.runway.reverse();
        }
    }
}
