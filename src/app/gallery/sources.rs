//! Other places to start from: a starter gallery, a real place, or a typed programme.

use std::path::PathBuf;

use egui::{Align2, Rect, Role, Sense, TextEdit, Ui, Vec2, WidgetInfo, vec2};

use crate::app::Designer;
use crate::app::dialogs::{
    Dialog, Flow, PathDialog, PathKind, confirm_or_cancel, footer, scrolled,
};
use crate::app::files::RASTERS;
use crate::app::inspector::complaint_ui;
use crate::app::pictures::Sitter;
use crate::app::tasks::Lane;
use crate::app::theme;
use crate::app::widgets::{Button, Tone, note};
use crate::breed::{DEFAULT_MATCH_GENERATIONS, Population, match_character};
use crate::formats;
use crate::programme::Programme;

struct Starters;

impl Dialog for Starters {
    fn title(&self) -> &str {
        "Starter galleries"
    }

    fn width(&self) -> f32 {
        780.0
    }

    fn ui(&mut self, ui: &mut Ui, app: &mut Designer) -> Flow {
        const SHOWN: usize = 8;
        const GAP: f32 = 6.0;
        const TITLE_HEIGHT: f32 = 28.0;
        let mut flow = Flow::Stay;
        scrolled(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let side = ((ui.available_width() - GAP) / SHOWN as f32 - GAP).floor();
            for starter in Population::starters() {
                let (rect, row) = ui.allocate_exact_size(
                    vec2(ui.available_width(), TITLE_HEIGHT + side + GAP),
                    Sense::click(),
                );
                row.widget_info(|| WidgetInfo::labeled(Role::Button, true, starter.name()));
                let ink = Tone::Quiet.paint(ui, &row);
                ui.painter().text(
                    rect.min + vec2(GAP, TITLE_HEIGHT / 2.0),
                    Align2::LEFT_CENTER,
                    starter.name(),
                    theme::bold(theme::BODY_SIZE),
                    ink,
                );
                for (place, programme) in starter.programmes().iter().take(SHOWN).enumerate() {
                    let corner = rect.min + vec2(GAP + (side + GAP) * place as f32, TITLE_HEIGHT);
                    app.pictures.paint(
                        ui,
                        Rect::from_min_size(corner, Vec2::splat(side)),
                        Sitter::new(programme),
                    );
                }
                if row.clicked() {
                    app.graft("Open a starter gallery", starter);
                    flow = Flow::Close;
                }
            }
        });
        if footer(ui, |ui| Button::new("Cancel").show(ui).clicked()) { Flow::Close } else { flow }
    }
}

struct TypedProgramme {
    text: String,
    /// What the text gives.
    read: Result<Programme, String>,
}

impl Dialog for TypedProgramme {
    fn title(&self) -> &str {
        "Type a programme"
    }

    fn width(&self) -> f32 {
        680.0
    }

    fn ui(&mut self, ui: &mut Ui, app: &mut Designer) -> Flow {
        note(ui, "Operators wrap the land that they work on. The manual lists them all.");
        ui.horizontal_top(|ui| {
            let (picture, _) = ui.allocate_exact_size(Vec2::splat(200.0), Sense::hover());
            self.read
                .iter()
                .for_each(|programme| app.pictures.paint(ui, picture, Sitter::new(programme)));
            ui.vertical(|ui| {
                scrolled(ui, |ui| {
                    let field = TextEdit::multiline(&mut self.text)
                        .code_editor()
                        .lock_focus(false)
                        .desired_width(f32::INFINITY)
                        .desired_rows(8)
                        .margin(8);
                    if ui.add(field).accessible_name("Programme text").changed() {
                        self.read =
                            self.text.parse::<Programme>().map_err(|error| error.to_string());
                    }
                    self.read
                        .as_ref()
                        .err()
                        .into_iter()
                        .for_each(|complaint| complaint_ui(ui, complaint));
                });
            });
        });
        match (confirm_or_cancel(ui, "Use as a parent", self.read.is_ok()), &self.read) {
            (None, _) => return Flow::Stay,
            (Some(true), Ok(programme)) => app.bring_in_parent("Typed", programme),
            (Some(_), _) => {}
        }
        Flow::Close
    }
}

impl Designer {
    pub(super) fn ask_starter(&mut self) {
        self.ask(Starters);
    }

    pub(super) fn ask_programme(&mut self) {
        const SUGGESTION: &str = "erode(terrace(hills(2), 6))";
        self.ask(TypedProgramme {
            text: SUGGESTION.into(),
            read: SUGGESTION.parse::<Programme>().map_err(|error| error.to_string()),
        });
    }

    pub(super) fn ask_real_place(&mut self) {
        let help =
            "Choose a height map. Landrace breeds endless land of the same character, not a copy.";
        self.ask_path(PathDialog::new(
            "Land like a real place",
            help,
            PathKind::Read(RASTERS),
            Self::match_place,
        ));
    }

    pub(in crate::app) fn match_place(&mut self, path: PathBuf) {
        let (seed, evaluator) = (self.gallery.fresh_seed(), self.evaluator.clone());
        let work = move |progress: &_| {
            match_character(
                &formats::read_target(&path)?,
                seed,
                DEFAULT_MATCH_GENERATIONS,
                &evaluator,
                progress,
            )
        };
        self.spawn(Lane::Long, "Breeding toward the place", work, |app, found| {
            app.graft("Match a real place", &found.population);
            app.notices.tell("The closest match comes first");
        });
    }
}
