//! The goals' tools and attributes.

use egui::{Color32, Key, Ui};

use super::NOWHERE;
use crate::app::icons::Icon;
use crate::app::map::kind::{Figure, MapFeature, Placing};
use crate::app::map::tools::{Group, Input, Tool, Usage};
use crate::app::widgets::{self, Slider};
use crate::world::{Feature, Goal, GoalKind, World};

fn goal(kind: GoalKind, points: usize) -> Feature {
    Goal::new(kind, vec![NOWHERE; points]).into()
}

impl MapFeature for Goal {
    fn tools() -> &'static [Tool] {
        &[
            Tool {
                name: "Level",
                icon: Icon::GOAL,
                key: Key::Num1,
                help: "Click where the ground must be level, or drag out the area.",
                group: Group::Goals,
                usage: Usage::Make(Input::Circle, || goal(GoalKind::Level, 1)),
            },
            Tool {
                name: "Walkable",
                icon: Icon(
                    "O 13 4.5 2; L 12.5 8 11 14 8 21; L 11 14 15 17 15.5 21; L 7 12 12.5 8 17 12",
                ),
                key: Key::Num2,
                help: "Drag round an area, most of which must be fit to walk on.",
                group: Group::Goals,
                usage: Usage::Make(Input::Trace, || goal(GoalKind::Walkable, 3)),
            },
            Tool {
                name: "Way",
                icon: Icon("O 5 19 2.3; O 19 5 2.3; S 7.5 19 16 17 8 8 16.5 5"),
                key: Key::Num3,
                help: "Drag between two places that a gentle way must join.",
                group: Group::Goals,
                usage: Usage::Make(Input::Span, || goal(GoalKind::Way, 2)),
            },
            Tool {
                name: "No way",
                icon: Icon("O 4 20 2.3; O 20 4 2.3; L 6 18 9.5 14.5; L 18 6 14.5 9.5; L 7 7 17 17"),
                key: Key::Num4,
                help: "Drag between two places that no gentle way may join.",
                group: Group::Goals,
                usage: Usage::Make(Input::Span, || goal(GoalKind::NoWay, 2)),
            },
            Tool {
                name: "Sees",
                icon: Icon::EYE,
                key: Key::Num5,
                help: "Drag from a lookout to what it must see.",
                group: Group::Goals,
                usage: Usage::Make(Input::Span, || goal(GoalKind::Sees, 2)),
            },
            Tool {
                name: "Hidden",
                icon: Icon(
                    "S 2 12 7 7 12 5.5 17 7 22 12; S 2 12 7 17 12 18.5 17 17 22 12; L 4 21 20 3",
                ),
                key: Key::Num6,
                help: "Drag from a lookout to what the ground must hide from it.",
                group: Group::Goals,
                usage: Usage::Make(Input::Span, || goal(GoalKind::Hidden, 2)),
            },
        ]
    }

    fn colour(&self) -> Color32 {
        Color32::from_rgb(255, 240, 200)
    }

    fn figure(&self, _: &World) -> Figure {
        if self.points.len() == 1 {
            Figure::Circle { diameter_m: 2.0 * self.radius_m }
        } else {
            Figure::Path
        }
    }

    fn attributes_ui(&mut self, ui: &mut Ui, _: &World, placed: bool) {
        if placed {
            widgets::text_field(ui, "Goal name", &mut self.name);
        }
        if self.points.len() == 1 {
            Slider::metres("Radius", 5.0..=2000.0).show(ui, &mut self.radius_m);
        }
        if !matches!(self.kind, GoalKind::Sees | GoalKind::Hidden) {
            Slider::percent("Steepest grade", 0.01..=1.0).show(ui, &mut self.max_grade);
        }
        if self.kind == GoalKind::Walkable {
            Slider::percent("Share", 0.05..=1.0)
                .help("How much of it must be walkable")
                .show(ui, &mut self.share);
        }
    }

    fn prepare(&mut self, placing: &Placing) -> bool {
        self.name.clear();
        self.radius_m = placing
            .diameter_m
            .map_or(self.radius_m, |diameter_m| (0.5 * diameter_m).round().clamp(5.0, 2000.0));
        true
    }
}
