//! Choosing a file or folder: by typing, from a list, or with the system's own dialog.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use egui::{Frame, ScrollArea, Ui};

use super::frame::{Dialog, Flow, confirm_or_cancel};
use crate::app::action::{Action, ViewContext};
use crate::app::icons::Icon;
use crate::app::pictures::Pictures;
use crate::app::theme::{Palette, ROUNDING};
use crate::app::widgets::{self, Button, note};
use crate::app::worker::Worker;

pub(in crate::app) const TOML: &[&str] = &["toml"];
pub(in crate::app) const PICTURES: &[&str] = &["png", "jpg", "jpeg", "bmp", "tif", "tiff"];
pub(in crate::app) const RASTERS: &[&str] = &[
    "tif", "tiff", "hgt", "zip", "dt0", "dt1", "dt2", "asc", "xyz", "bil", "bip", "bsq", "flt",
    "vrt", "png", "jpg", "jpeg", "bmp", "exr", "raw", "r8", "r16", "r32", "glb",
];

/// A larger folder is listed in part; any name in it can still be typed.
const MAX_LISTED: usize = 2000;
/// A system dialog that comes back empty sooner than this never opened.
const QUICKEST_CANCEL: Duration = Duration::from_millis(400);

/// What a path is wanted for.
#[derive(Clone)]
pub(in crate::app) enum PathKind {
    /// A file with one of these endings.
    Read(&'static [&'static str]),
    ReadFileOrFolder(&'static [&'static str]),
    /// A TOML file to write, with the name to suggest.
    Write(String),
    Folder,
}

impl PathKind {
    fn endings(&self) -> &'static [&'static str] {
        match self {
            Self::Read(endings) | Self::ReadFileOrFolder(endings) => endings,
            Self::Write(_) => TOML,
            Self::Folder => &[],
        }
    }
}

/// A typed path, with a button for the system's dialog.
pub(super) struct PathField {
    pub text: String,
    kind: PathKind,
    browsing: Option<(Receiver<Option<PathBuf>>, Instant)>,
    /// The system has no dialog to offer.
    cannot_browse: bool,
}

impl PathField {
    pub(super) fn new(kind: PathKind, text: impl Into<String>) -> Self {
        Self { text: text.into(), kind, browsing: None, cannot_browse: false }
    }

    /// What was typed, without the quotes that a pasted path often has and with `~` spelt out.
    pub(super) fn path(&self) -> Option<PathBuf> {
        let text = self.text.trim().trim_matches(['"', '\'']);
        let in_home =
            text.strip_prefix("~/").zip(std::env::home_dir()).map(|(rest, home)| home.join(rest));
        in_home.or_else(|| std::path::absolute(text).ok())
    }

    /// Gives the field's response, and whether the system's dialog has just chosen a path.
    pub(super) fn ui(&mut self, ui: &mut Ui, label: &str) -> (egui::Response, bool) {
        let chosen = self.browsing.as_ref().and_then(|(browsing, _)| browsing.try_recv().ok());
        let picked = matches!(chosen, Some(Some(_)));
        if let Some(path) = chosen {
            self.cannot_browse = self
                .browsing
                .take()
                .is_some_and(|(_, start)| !picked && start.elapsed() < QUICKEST_CANCEL);
            path.into_iter().for_each(|path| self.text = path.display().to_string());
        }
        let caption = ui.weak(label);
        let row = ui.horizontal(|ui| {
            let field = egui::TextEdit::singleline(&mut self.text)
                .id_salt(label)
                .margin(egui::vec2(8.0, 7.0))
                .desired_width(ui.available_width() - 104.0);
            let field = ui.add(field).labelled_by(caption.id);
            let browse = Button::new("Browse…").wide().enabled(self.browsing.is_none()).show(ui);
            if browse.on_hover_text("Your system's own dialog").clicked() {
                self.browse(ui.ctx().clone());
            }
            field
        });
        if self.cannot_browse {
            note(ui, "This system offers no file dialog, so type or paste the path.");
        }
        (row.inner, picked)
    }

    fn browse(&mut self, ctx: egui::Context) {
        let (sender, receiver) = channel();
        let (kind, (folder, name)) = (self.kind.clone(), self.folder_and_name());
        std::thread::spawn(move || {
            let dialog = rfd::FileDialog::new().set_directory(folder);
            let chosen = match &kind {
                PathKind::Folder => dialog.pick_folder(),
                PathKind::Write(_) => {
                    dialog.add_filter("Landrace", kind.endings()).set_file_name(name).save_file()
                }
                _ => dialog
                    .add_filter("Suitable files", kind.endings())
                    .add_filter("All files", &["*"])
                    .pick_file(),
            };
            if sender.send(chosen).is_ok() {
                ctx.request_repaint();
            }
        });
        self.browsing = Some((receiver, Instant::now()));
    }

    /// The folder that the text is in, and the name that follows it.
    fn folder_and_name(&self) -> (PathBuf, String) {
        let path = self.path().unwrap_or_default();
        match (path.parent(), path.file_name()) {
            (Some(folder), Some(name)) if !self.text.ends_with(['/', MAIN_SEPARATOR]) => {
                (folder.into(), name.to_string_lossy().into())
            }
            _ => (path, String::new()),
        }
    }
}

/// A name in a folder; folders sort first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    is_file: bool,
    name: String,
}

type OnChosen = Box<dyn FnOnce(PathBuf) -> Action>;

pub(in crate::app) struct PathDialog {
    title: &'static str,
    help: &'static str,
    field: PathField,
    on_chosen: Option<OnChosen>,
    lister: Option<Worker<PathBuf, Vec<Entry>>>,
    listed: Option<PathBuf>,
    entries: Vec<Entry>,
}

impl PathDialog {
    /// `on_chosen` says what to do with the path that is chosen.
    pub(in crate::app) fn new<A: Into<Action>>(
        title: &'static str,
        help: &'static str,
        kind: PathKind,
        on_chosen: impl FnOnce(PathBuf) -> A + 'static,
    ) -> Self {
        Self {
            title,
            help,
            field: PathField::new(kind, ""),
            on_chosen: Some(Box::new(|path| on_chosen(path).into())),
            lister: None,
            listed: None,
            entries: Vec::new(),
        }
    }

    pub(in crate::app) fn starting_in(mut self, folder: &Path) -> Self {
        let name =
            if let PathKind::Write(name) = &self.field.kind { name.clone() } else { String::new() };
        self.enter(folder, &name);
        self
    }

    /// Puts `folder` in the field, keeping the name of a file that is to be written.
    fn enter(&mut self, folder: &Path, name: &str) {
        let name = if matches!(self.field.kind, PathKind::Write(_)) { name } else { "" };
        self.field.text = folder.join(name).display().to_string();
    }

    /// Gives whether a file was double-clicked.
    fn listing_ui(&mut self, ui: &mut Ui) -> bool {
        const ROW_HEIGHT: f32 = 28.0;
        let (folder, name) = self.field.folder_and_name();
        let endings = self.field.kind.endings();
        let lister = self.lister.get_or_insert_with(|| {
            Worker::spawn(ui.ctx(), move |folder: PathBuf, job| {
                job.answer(list(&folder, endings));
                Ok(())
            })
        });
        if self.listed.replace(folder.clone()).as_ref() != Some(&folder) {
            lister.request(folder.clone());
        }
        lister.answers().into_iter().flatten().for_each(|entries| self.entries = entries);

        let (mut entered, mut confirmed) = (None, false);
        Frame::new().fill(Palette::of(ui).canvas).corner_radius(ROUNDING).inner_margin(4).show(
            ui,
            |ui| {
                ui.spacing_mut().item_spacing.y = 0.0;
                if Button::row(Icon::BACK, "Up one folder")
                    .enabled(folder.parent().is_some())
                    .show(ui)
                    .clicked()
                {
                    entered = folder.parent().map(Path::to_owned);
                }
                let height = 7.0 * ROW_HEIGHT;
                let area = ScrollArea::vertical()
                    .id_salt(&folder)
                    .max_height(height)
                    .min_scrolled_height(height)
                    .auto_shrink(false);
                area.show_rows(ui, ROW_HEIGHT, self.entries.len(), |ui, rows| {
                    for entry in &self.entries[rows] {
                        let row = Button::row(
                            if entry.is_file { Icon::FILE } else { Icon::FOLDER },
                            &entry.name,
                        );
                        let row = row.tone(widgets::Tone::chosen_if(entry.name == name)).show(ui);
                        if row.clicked() && entry.is_file {
                            confirmed = row.double_clicked()
                                && entry.name == name
                                && !matches!(self.field.kind, PathKind::Write(_));
                            self.field.text = folder.join(&entry.name).display().to_string();
                        } else if row.clicked() {
                            entered = Some(folder.join(&entry.name));
                        }
                    }
                });
            },
        );
        entered.into_iter().for_each(|folder| self.enter(&folder, &name));
        confirmed
    }
}

impl Dialog for PathDialog {
    fn title(&self) -> &str {
        self.title
    }

    fn width(&self) -> f32 {
        580.0
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut Pictures, context: &mut ViewContext) -> Flow {
        let first_frame = self.lister.is_none();
        note(ui, self.help);
        let double_clicked = self.listing_ui(ui);
        let (field, picked) = self.field.ui(ui, "Path");
        if first_frame {
            // The name alone is selected, so that typing replaces it and keeps the folder.
            let (_, name) = self.field.folder_and_name();
            let start = self.field.text.chars().count().saturating_sub(name.chars().count());
            widgets::focus_and_select(
                ui,
                &field,
                start..start + name.chars().take_while(|&letter| letter != '.').count(),
            );
        }
        let mut path = self.field.path();
        let writing = matches!(self.field.kind, PathKind::Write(_));
        let is_folder = path.as_ref().is_some_and(|path| path.is_dir());
        if let Some(path) =
            path.as_mut().filter(|path| writing && !is_folder && path.extension().is_none())
        {
            path.set_extension("toml");
        }
        let replaces = writing && path.as_ref().is_some_and(|path| path.is_file());
        if replaces {
            widgets::warning(ui, "A file of this name is already there.");
        }
        let possible = path.is_some()
            && (!is_folder || matches!(self.field.kind, PathKind::ReadFileOrFolder(_)));
        let verb = if replaces {
            "Replace it"
        } else if writing {
            "Save here"
        } else {
            "Open it"
        };
        match confirm_or_cancel(ui, verb, possible)
            .or((possible && (picked || double_clicked)).then_some(true))
        {
            Some(confirmed) => {
                if let (true, Some(on_chosen), Some(path)) =
                    (confirmed, self.on_chosen.take(), path)
                {
                    context.request(on_chosen(path));
                }
                Flow::Close
            }
            None => Flow::Stay,
        }
    }
}

fn list(folder: &Path, endings: &[&str]) -> Vec<Entry> {
    let suits = |name: &str| {
        name.rsplit_once('.').is_some_and(|(_, ending)| {
            endings.iter().any(|known| known.eq_ignore_ascii_case(ending))
        })
    };
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let entries = entries.map(|entry| Entry {
        is_file: !entry.path().is_dir(),
        name: entry.file_name().to_string_lossy().into(),
    });
    let mut entries: Vec<_> = entries
        .filter(|entry| !entry.name.starts_with('.') && (!entry.is_file || suits(&entry.name)))
        .take(MAX_LISTED)
        .collect();
    entries.sort();
    entries
}
