//! The brushes that reshape, wear, coat and clear the ground.

use egui::{Color32, Key, Ui};

use super::FOLIAGE;
use crate::app::icons::Icon;
use crate::app::map::kind::{Figure, MapFeature, Placing};
use crate::app::map::tools::{Group, Input, Tool, Usage};
use crate::app::widgets::{Slider, choice};
use crate::world::{Clearing, Coat, Feature, Sculpt, SculptKind, Weathering, World};

/// The methods of `MapFeature` that are the same for every kind of stroke.
macro_rules! stroke_methods {
    () => {
        fn figure(&self, _: &World) -> Figure {
            Figure::Stroke { radius_m: self.radius_m }
        }

        fn brush_radius_m(&mut self) -> Option<&mut f64> {
            Some(&mut self.radius_m)
        }
    };
}

fn sculpt(kind: SculptKind) -> Feature {
    Sculpt::new(kind, Vec::new()).into()
}

fn elevation_slider(label: &str) -> Slider<'_, f32> {
    Slider::metres(label, -200.0..=4000.0)
}

fn softness_ui(ui: &mut Ui, softness: &mut f32) -> bool {
    Slider::percent("Softness", 0.01..=1.0).help("How much of the brush fades").show(ui, softness)
}

impl MapFeature for Sculpt {
    fn tools() -> &'static [Tool] {
        &[
            Tool {
                name: "Raise",
                icon: Icon("S 2 21 6 19.5 12 15 18 19.5 22 21; L 12 11 12 2; L 8 6 12 2 16 6"),
                key: Key::Q,
                help: "Drag to lift the ground.",
                group: Group::Sculpting,
                usage: Usage::Make(Input::Stroke, || sculpt(SculptKind::Raise)),
            },
            Tool {
                name: "Lower",
                icon: Icon("S 2 14 6 15.5 12 21 18 15.5 22 14; L 12 3 12 13; L 8 9 12 13 16 9"),
                key: Key::W,
                help: "Drag to sink the ground.",
                group: Group::Sculpting,
                usage: Usage::Make(Input::Stroke, || sculpt(SculptKind::Lower)),
            },
            Tool {
                name: "Flatten",
                icon: Icon("L 2 20 7 12 17 12 22 20; L 6 7 18 7"),
                key: Key::E,
                help: "Drag to level the ground to the height where you start.",
                group: Group::Sculpting,
                usage: Usage::Make(Input::Stroke, || sculpt(SculptKind::Flatten)),
            },
            Tool {
                name: "Smooth",
                icon: Icon("L 2 9 6 4 9 9 13 3 17 9 22 5; S 2 19 7 16.5 12 15 17 16.5 22 19"),
                key: Key::U,
                help: "Drag to round off crags and gullies.",
                group: Group::Sculpting,
                usage: Usage::Make(Input::Stroke, || sculpt(SculptKind::Smooth)),
            },
            Tool {
                name: "Ramp",
                icon: Icon("P 2 19 22 19 22 7"),
                key: Key::I,
                help: "Drag from the foot of an even slope to its head, or click its points and press Enter.",
                group: Group::Sculpting,
                usage: Usage::Make(Input::Trace, || {
                    Self { radius_m: 40.0, ..Self::new(SculptKind::Ramp, Vec::new()) }.into()
                }),
            },
            Tool {
                name: "Eraser",
                icon: Icon("P 14 4 21 11 12 20 7 20 3 15; L 8 10 15 17; L 12 20 21 20"),
                key: Key::Z,
                help: "Drag to take back your earlier sculpting.",
                group: Group::Sculpting,
                usage: Usage::Make(Input::Stroke, || sculpt(SculptKind::Erase)),
            },
        ]
    }

    stroke_methods!();

    fn attributes_ui(&mut self, ui: &mut Ui, _: &World, placed: bool) {
        Slider::brush_radius(5.0..=3000.0).show(ui, &mut self.radius_m);
        let mut softness = self.softness();
        if softness_ui(ui, &mut softness) {
            self.softness = Some(softness);
        }
        match (self.kind, &mut self.end_m) {
            (SculptKind::Raise | SculptKind::Lower, _) => {
                Slider::metres("By", 1.0..=1000.0).show(ui, &mut self.height_m);
                return;
            }
            (SculptKind::Flatten, _) if placed => {
                _ = elevation_slider("Level at").show(ui, &mut self.height_m)
            }
            (SculptKind::Ramp, Some(end_m)) if placed => {
                elevation_slider("Starts at").show(ui, &mut self.height_m);
                elevation_slider("Ends at").show(ui, end_m);
            }
            (SculptKind::Grade | SculptKind::Cut, _) if !self.levels_m.is_empty() => {
                let (before_m, mut first_m) = (self.levels_m[0], self.levels_m[0]);
                if elevation_slider("Bed starts at").show(ui, &mut first_m) {
                    self.levels_m.iter_mut().for_each(|level_m| *level_m += first_m - before_m);
                }
            }
            _ => {}
        }
        Slider::percent("Strength", 0.0..=1.0).show(ui, &mut self.strength);
    }

    fn prepare(&mut self, placing: &Placing) -> bool {
        if matches!(self.kind, SculptKind::Flatten | SculptKind::Ramp) {
            let Some(landscape) = placing.landscape else { return false };
            let ends = [0, placing.points.len() - 1].map(|end| placing.points[end]);
            let [start_m, end_m] = ends.map(|at| (landscape.height_at(at) * 10.0).round() / 10.0);
            (self.height_m, self.end_m) =
                (start_m, (self.kind == SculptKind::Ramp).then_some(end_m));
        }
        true
    }
}

impl MapFeature for Weathering {
    fn tools() -> &'static [Tool] {
        &[Tool {
            name: "Erode",
            icon: Icon("L 2 21 8 12 11 17 14 12 22 21; L 8 3 7 7; L 13 3 12 7; L 18 3 17 7"),
            key: Key::Y,
            help: "Drag to wear the land more, or less, than its ecotope does.",
            group: Group::Sculpting,
            usage: Usage::Make(Input::Stroke, || {
                Self { radius_m: 400.0, ..Self::new(Vec::new(), 0.9) }.into()
            }),
        }]
    }

    fn colour(&self) -> Color32 {
        Color32::from_rgb(255, 200, 150)
    }

    stroke_methods!();

    fn attributes_ui(&mut self, ui: &mut Ui, _: &World, _: bool) {
        Slider::brush_radius(30.0..=3000.0).show(ui, &mut self.radius_m);
        softness_ui(ui, &mut self.softness);
        Slider::percent("Age", 0.0..=1.0).help("How deeply it is worn").show(ui, &mut self.erosion);
    }
}

impl MapFeature for Coat {
    fn tools() -> &'static [Tool] {
        &[Tool {
            name: "Material",
            icon: Icon(
                "P 4 4 18 4 18 10 4 10; L 18 7 21 7 21 13 12 13 12 16; P 10.5 16 13.5 16 13.5 22 10.5 22",
            ),
            key: Key::J,
            help: "Drag to lay a material on the ground.",
            group: Group::Sculpting,
            usage: Usage::Make(Input::Stroke, || Self::new("sand", Vec::new()).into()),
        }]
    }

    stroke_methods!();

    fn attributes_ui(&mut self, ui: &mut Ui, world: &World, _: bool) {
        let known = world.materials.iter().chain(world.edition.catalogue().materials());
        let names: Vec<String> = known.map(|material| material.name.clone()).collect();
        choice(ui, "Material", &mut self.material, &names);
        Slider::brush_radius(1.0..=3000.0).show(ui, &mut self.radius_m);
        softness_ui(ui, &mut self.softness);
        Slider::percent("Strength", 0.0..=1.0).show(ui, &mut self.strength);
    }
}

impl MapFeature for Clearing {
    fn tools() -> &'static [Tool] {
        const FIRST_RADIUS_M: f64 = 80.0;
        &[Tool {
            name: "Clear",
            icon: Icon("P 10 3 16 15 4 15; L 10 15 10 21; L 16 4 22 10; L 22 4 16 10"),
            key: Key::C,
            help: "Drag to keep ground free of plants.",
            group: Group::Details,
            usage: Usage::Make(Input::Stroke, || Self::new(Vec::new(), FIRST_RADIUS_M).into()),
        }]
    }

    fn colour(&self) -> Color32 {
        FOLIAGE
    }

    stroke_methods!();

    fn attributes_ui(&mut self, ui: &mut Ui, _: &World, _: bool) {
        Slider::brush_radius(2.0..=3000.0).show(ui, &mut self.radius_m);
    }
}
