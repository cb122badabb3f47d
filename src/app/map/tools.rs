//! The tools of the map, declared once, and the bar that offers them.

use egui::{Align2, Key, Role, Sense, Ui, WidgetInfo, vec2};

use crate::app::icons::Icon;
use crate::app::theme;
use crate::app::widgets::Tone;
use crate::world::{
    Clearing, Demolition, Feature, Forest, Lake, PlacedBuilding, PlacedPlant, Ridge, River, Road,
    Sculpt, SculptKind, Town,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::app) enum Tool {
    Select,
    Brush,
    Fill,
    Ridge,
    River,
    Lake,
    Forest,
    Road,
    Town,
    Raise,
    Lower,
    Flatten,
    Plant,
    Clear,
    Building,
    Demolish,
    Observer,
}

/// How a tool is offered.
pub(in crate::app) struct Offer {
    pub name: &'static str,
    pub icon: Icon,
    pub key: Key,
    /// How to use it.
    pub help: &'static str,
}

impl Tool {
    pub(in crate::app) const GROUPS: [&[Self]; 6] = [
        &[Self::Select],
        &[Self::Brush, Self::Fill],
        &[Self::Ridge, Self::River, Self::Lake, Self::Forest, Self::Road, Self::Town],
        &[Self::Raise, Self::Lower, Self::Flatten],
        &[Self::Plant, Self::Clear, Self::Building, Self::Demolish],
        &[Self::Observer],
    ];

    pub(in crate::app) fn offer(self) -> Offer {
        let (name, icon, key, help) = match self {
            Self::Select => (
                "Select",
                Icon::SELECT,
                Key::V,
                "Click something you drew, or a building, then drag it or its points. Double-click a line to add a point; right-click a point to remove it.",
            ),
            Self::Brush => (
                "Brush",
                Icon::BRUSH,
                Key::B,
                "Choose an ecotope on the left, then drag over the map.",
            ),
            Self::Fill => (
                "Fill",
                Icon::FILL,
                Key::G,
                "Choose an ecotope on the left, then click the patch to repaint.",
            ),
            Self::Ridge => (
                "Ridge",
                Icon::RIDGE,
                Key::M,
                "Drag along the crest, or click its points and press Enter.",
            ),
            Self::River => (
                "River",
                Icon::RIVER,
                Key::R,
                "Drag from source to mouth, or click its points and press Enter.",
            ),
            Self::Lake => (
                "Lake",
                Icon::LAKE,
                Key::L,
                "Drag round the shore, or click its corners and press Enter.",
            ),
            Self::Forest => (
                "Forest",
                Icon::FOREST,
                Key::F,
                "Drag round the edge, or click its corners and press Enter.",
            ),
            Self::Road => (
                "Road",
                Icon::ROAD,
                Key::D,
                "Drag roughly where it should go; it finds an even grade by itself.",
            ),
            Self::Town => (
                "Town",
                Icon::TOWN,
                Key::T,
                "Click its centre, or drag out from the centre to set its size.",
            ),
            Self::Raise => ("Raise", Icon::RAISE, Key::Q, "Drag to lift the ground."),
            Self::Lower => ("Lower", Icon::LOWER, Key::W, "Drag to sink the ground."),
            Self::Flatten => (
                "Flatten",
                Icon::FLATTEN,
                Key::E,
                "Drag to level the ground to the height where you start.",
            ),
            Self::Plant => ("Plant", Icon::PLANT, Key::P, "Click to put down one tree or shrub."),
            Self::Clear => ("Clear", Icon::CLEAR, Key::C, "Drag to keep ground free of plants."),
            Self::Building => ("House", Icon::BUILDING, Key::H, "Click to put down one building."),
            Self::Demolish => {
                ("Remove", Icon::DEMOLISH, Key::X, "Zoom in and click a building to take it away.")
            }
            Self::Observer => (
                "Sight",
                Icon::EYE,
                Key::O,
                "Click to put down an observer and see what is in view.",
            ),
        };
        Offer { name, icon, key, help }
    }

    /// The feature that the tool makes at first, with no place yet.
    pub(super) fn template(self) -> Option<Feature> {
        const NOWHERE: [f64; 2] = [0.0; 2];
        const CLEARING_RADIUS_M: f64 = 80.0;
        Some(match self {
            Self::Select | Self::Brush | Self::Fill | Self::Observer => return None,
            Self::Ridge => Ridge::new(Vec::new()).into(),
            Self::River => River::new(Vec::new()).into(),
            Self::Lake => Lake::new(Vec::new()).into(),
            Self::Forest => Forest::new(Vec::new()).into(),
            Self::Road => Road::new(Vec::new()).into(),
            Self::Town => Town::new("", NOWHERE).into(),
            Self::Raise => Sculpt::new(SculptKind::Raise, Vec::new()).into(),
            Self::Lower => Sculpt::new(SculptKind::Lower, Vec::new()).into(),
            Self::Flatten => Sculpt::new(SculptKind::Flatten, Vec::new()).into(),
            Self::Plant => PlacedPlant::new("oak", NOWHERE).into(),
            Self::Clear => Clearing::new(Vec::new(), CLEARING_RADIUS_M).into(),
            Self::Building => PlacedBuilding::new(NOWHERE).into(),
            Self::Demolish => Demolition::new(NOWHERE).into(),
        })
    }

    /// Whether it paints with the shelf's ecotope.
    pub(in crate::app) fn paints(self) -> bool {
        matches!(self, Self::Brush | Self::Fill)
    }
}

/// Gives the tool that was clicked.
pub(super) fn bar_ui(ui: &mut Ui, current: Tool) -> Option<Tool> {
    const DIVIDER_WIDTH: f32 = 13.0;
    let count: usize = Tool::GROUPS.iter().map(|group| group.len()).sum();
    let dividers = DIVIDER_WIDTH * (Tool::GROUPS.len() - 1) as f32;
    let width = ((ui.available_width() - dividers) / count as f32).clamp(24.0, 62.0).floor();
    let mut clicked = None;
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        for (index, group) in Tool::GROUPS.into_iter().enumerate() {
            if index > 0 {
                ui.add(egui::Separator::default().spacing(DIVIDER_WIDTH).shrink(8.0));
            }
            for &tool in group {
                if button_ui(ui, tool, width, tool == current) {
                    clicked = Some(tool);
                }
            }
        }
    });
    clicked
}

fn button_ui(ui: &mut Ui, tool: Tool, width: f32, chosen: bool) -> bool {
    let Offer { name, icon, key, help } = tool.offer();
    let (rect, response) = ui.allocate_exact_size(vec2(width, 46.0), Sense::click());
    response
        .widget_info(|| WidgetInfo::selected(Role::Button, true, chosen, format!("{name} tool")));
    let ink = Tone::chosen_if(chosen).paint(ui, &response);
    icon.paint(ui.painter(), rect.center() - vec2(0.0, 7.0), 20.0, ink);
    let label = if chosen { ink } else { theme::Palette::of(ui).muted };
    ui.painter().text(
        rect.center_bottom() - vec2(0.0, 3.0),
        Align2::CENTER_BOTTOM,
        name,
        theme::regular(11.0),
        label,
    );
    response.on_hover_text(format!("{name} ({})\n{help}", key.name())).clicked()
}
