//! The list of keys and mouse actions.

use egui::{RichText, Ui};

use super::frame::{Dialog, Flow, done, scrolled};
use crate::app::action::ViewContext;
use crate::app::commands::SHORTCUTS;
use crate::app::pictures::Pictures;
use crate::app::widgets::section;

const GALLERY: [(&str, &str); 11] = [
    ("1 2 3 4", "Pick in the top row"),
    ("Q W E R", "Pick in the middle row"),
    ("A S D F", "Pick in the bottom row"),
    ("Enter", "Breed"),
    ("K", "Keep as an ecotope"),
    ("O", "Export this land"),
    ("I", "Inspect"),
    ("P", "Pin"),
    ("X", "Re-roll"),
    ("L", "Lineage"),
    ("Esc", "Pick nothing"),
];
const MAP: [(&str, &str); 7] = [
    ("Scroll", "Zoom"),
    ("Right drag", "Pan"),
    ("Home", "Show it all"),
    ("[  ]", "Brush size"),
    ("Enter", "Finish a line"),
    ("Esc", "Drop a line"),
    ("Delete", "Delete the selection"),
];

pub(in crate::app) struct Shortcuts {
    /// The key and the name of each tool of the map.
    pub tools: Vec<(&'static str, &'static str)>,
}

impl Dialog for Shortcuts {
    fn title(&self) -> &str {
        "Keys and mouse"
    }

    fn width(&self) -> f32 {
        860.0
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut Pictures, _: &mut ViewContext) -> Flow {
        let owned = |(keys, action): (&str, &'static str)| (keys.to_owned(), action);
        let mut everywhere =
            SHORTCUTS.map(|(command, _, _, action)| (command.keys(ui), action)).to_vec();
        everywhere.dedup();
        let lists = [
            ("Everywhere", everywhere),
            ("Gallery", GALLERY.map(owned).into()),
            ("Map", MAP.map(owned).into()),
            ("Tools", self.tools.iter().copied().map(owned).collect()),
        ];
        scrolled(ui, |ui| {
            ui.columns(lists.len(), |columns| {
                for (ui, (title, rows)) in columns.iter_mut().zip(lists) {
                    section(ui, title);
                    egui::Grid::new(title).min_row_height(16.0).min_col_width(16.0).show(
                        ui,
                        |ui| {
                            for (keys, action) in rows {
                                ui.label(
                                    RichText::new(keys)
                                        .size(12.0)
                                        .color(crate::app::theme::Palette::of(ui).accent),
                                );
                                ui.label(RichText::new(action).size(12.0));
                                ui.end_row();
                            }
                        },
                    );
                }
            });
        });
        done(ui)
    }
}
