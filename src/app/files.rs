//! Opening and saving, and asking before unsaved work is put aside.

use std::path::PathBuf;
use std::sync::Arc;

use egui::{Align2, Ui, ViewportCommand};

use super::designer::View;
use super::dialogs::{PathDialog, PathKind};
use super::history::Work;
pub(super) use super::opened::Opened;
use super::tasks::Lane;
use super::{Designer, theme};
use crate::formats;
use crate::world::{Ecotope, World};

/// The name and text of each example world.
pub(super) const EXAMPLES: &[(&str, &str)] = &[
    ("Crater island", include_str!("../../examples/worlds/island.toml")),
    ("Twin towns", include_str!("../../examples/worlds/twin-towns.toml")),
    ("Green valley", include_str!("../../examples/worlds/green-valley.toml")),
];
pub(super) const TOML: &[&str] = &["toml"];
pub(super) const RASTERS: &[&str] =
    &["tif", "tiff", "hgt", "zip", "dt0", "dt1", "dt2", "asc", "png", "exr", "r16", "r32", "raw"];

/// A part of the work that has a file of its own.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    World,
    Gallery,
}

impl Part {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::World => "world",
            Self::Gallery => "gallery",
        }
    }
}

/// Where one world or gallery is saved. [`Work::documents`] points here, so undo brings a path back too.
#[derive(Clone, Default)]
pub(super) struct Document {
    pub path: Option<PathBuf>,
    /// The work as it was when there was nothing to save.
    pub clean: Option<Work>,
}

pub(super) struct Files {
    documents: Vec<Document>,
}

impl Files {
    pub(super) fn new(work: &Work) -> Self {
        Self { documents: vec![Document { path: None, clean: Some(work.clone()) }; 2] }
    }

    pub(super) fn path(&self, work: &Work, part: Part) -> Option<&PathBuf> {
        self.documents[work.documents[part as usize]].path.as_ref()
    }

    pub(super) fn is_unsaved(&self, work: &Work, part: Part) -> bool {
        !self.documents[work.documents[part as usize]]
            .clean
            .as_ref()
            .is_some_and(|clean| clean.same_part(work, part))
    }

    pub(super) fn is_untouched_island(&self, work: &Work) -> bool {
        work.documents[Part::World as usize] == 0
            && self.path(work, Part::World).is_none()
            && !self.is_unsaved(work, Part::World)
    }
}

/// Where a world or gallery came from.
pub(super) enum Source {
    /// Opened from this file.
    File(PathBuf),
    /// A blank or an example, which loses nothing if it is never saved.
    Stock,
    /// Imported or recovered; it belongs at this path, if any, but is not there yet.
    Unsaved(Option<PathBuf>),
}

/// Something that would put unsaved work aside.
pub(super) enum Intent {
    Quit,
    Replace(Opened),
}

impl Designer {
    pub(super) fn unsaved_parts(&self) -> Vec<Part> {
        [Part::World, Part::Gallery]
            .into_iter()
            .filter(|&part| self.files.is_unsaved(self.work(), part))
            .collect()
    }

    pub(super) fn ask_open(&mut self) {
        let help = "A world, a gallery, an ecotope or a programme; or your own species, town style or operator set.";
        self.ask_path(PathDialog::new("Open", help, PathKind::Read(&["toml", "txt"]), Self::open));
    }

    pub(super) fn ask_ecotope(&mut self) {
        self.ask_path(PathDialog::new(
            "Import an ecotope",
            "It joins your shelf, for every world.",
            PathKind::Read(TOML),
            |app, path| {
                app.spawn(
                    Lane::File,
                    "Opening",
                    move |_| Ecotope::load(path),
                    |app, ecotope| app.receive(Opened::Ecotope(ecotope)),
                );
            },
        ));
    }

    pub(super) fn ask_terrain(&mut self) {
        let help = "GeoTIFF, SRTM, DTED, Esri ASCII, PNG, EXR or RAW heights, or a folder of adjoining tiles.";
        self.ask_path(PathDialog::new(
            "Import real terrain",
            help,
            PathKind::ReadFileOrFolder(RASTERS),
            Self::ask_import,
        ));
    }

    pub(super) fn ask_painting(&mut self) {
        let help = "A PNG painted in your ecotopes' colours. It replaces this world's paint.";
        self.ask_path(PathDialog::new(
            "Import a painted sketch",
            help,
            PathKind::Read(&["png"]),
            Self::import_painting,
        ));
    }

    pub(super) fn ask_export_ecotope(&mut self, ecotope: Ecotope) {
        let kind = PathKind::Write(file_name(&ecotope.name, ".ecotope.toml"));
        self.ask_path(PathDialog::new(
            "Export the ecotope",
            "A small file that works in any world.",
            kind,
            move |app, path| {
                let news = format!("Saved {}", path.display());
                app.spawn(
                    Lane::File,
                    "Saving",
                    move |_| ecotope.save(path),
                    |app, ()| app.notices.tell(news),
                );
            },
        ));
    }

    pub(super) fn open(&mut self, path: PathBuf) {
        self.spawn(Lane::File, "Opening", move |_| Opened::read(&path), Self::receive);
    }

    pub(super) fn open_example(&mut self, text: &str) {
        match World::parse(text) {
            Ok(world) => self.receive(Opened::World(Box::new(world), Source::Stock)),
            Err(error) => self.notices.fail(&error),
        }
    }

    /// Does with a file's contents what suits them, asking first if that would put work aside.
    pub(super) fn receive(&mut self, opened: Opened) {
        self.proceed(Intent::Replace(opened));
    }

    /// Carries on, once nothing unsaved stands in the way.
    pub(super) fn proceed(&mut self, intent: Intent) {
        let mut at_risk = self.unsaved_parts();
        at_risk.retain(|part| {
            matches!(
                (&intent, part),
                (Intent::Quit, _)
                    | (Intent::Replace(Opened::World(..)), Part::World)
                    | (Intent::Replace(Opened::Gallery(..)), Part::Gallery)
            )
        });
        if at_risk.is_empty() {
            self.carry_out(intent)
        } else {
            self.ask_about_unsaved(at_risk, intent)
        }
    }

    pub(super) fn carry_out(&mut self, intent: Intent) {
        match intent {
            Intent::Quit => {
                self.leaving = true;
                self.ctx.send_viewport_cmd(ViewportCommand::Close);
            }
            Intent::Replace(Opened::World(world, source)) => {
                self.start_document(Part::World, source, |work| work.world = Arc::from(world));
                self.show(View::Paint);
            }
            Intent::Replace(Opened::Gallery(population, source)) => {
                self.cancel_breeding();
                self.gallery.take_set_of(&population);
                self.start_document(Part::Gallery, source, |work| {
                    work.population = Arc::new(population)
                });
                (self.view, self.inspector) = (View::Breed, None);
            }
            Intent::Replace(Opened::Ecotope(ecotope)) => {
                self.notices.tell(format!("{} is on your shelf", ecotope.name));
                self.shelve(ecotope.clone(), None);
                self.paint_with(ecotope);
            }
            Intent::Replace(Opened::Programme(programme)) => {
                self.bring_in_parent("From a file", &programme)
            }
            Intent::Replace(Opened::Species(species)) => {
                self.add_to_world("species", species.name.clone(), |world| {
                    world.species.retain(|old| !old.is_called(&species.name));
                    world.species.push(species);
                })
            }
            Intent::Replace(Opened::Style(style)) => {
                self.add_to_world("town style", style.name.clone(), |world| {
                    world.styles.retain(|old| old.name != style.name);
                    world.styles.push(*style);
                })
            }
            Intent::Replace(Opened::Operators(set)) => {
                self.notices.tell(format!("Breeding with {} from now on", set.name()));
                self.gallery.use_operators(set);
            }
            Intent::Replace(Opened::Terrain(path)) => self.ask_import(path),
            Intent::Replace(Opened::Painting(path)) => self.import_painting(path),
        }
    }

    fn add_to_world(&mut self, what: &str, name: String, add: impl FnOnce(&mut World)) {
        let added = self.history.edit_world("Add from a file", |world| {
            add(world);
            world.validate()
        });
        match added {
            Ok(()) => self.notices.tell(format!("This world now has the {what} {name}")),
            Err(error) => self.notices.fail(&error),
        }
    }

    fn start_document(&mut self, part: Part, source: Source, replace: impl FnOnce(&mut Work)) {
        let number = self.files.documents.len();
        self.history.seal();
        self.history.edit(
            if part == Part::World { "Open a world" } else { "Open a gallery" },
            |work| {
                replace(work);
                work.documents[part as usize] = number;
            },
        );
        self.history.seal();
        let clean = Some(self.work().clone());
        let document = match source {
            Source::File(path) => {
                self.settings.remember(&path);
                Document { path: Some(path), clean }
            }
            Source::Stock => Document { path: None, clean },
            Source::Unsaved(path) => Document { path, clean: None },
        };
        self.files.documents.push(document);
    }

    /// Saves one part, asking where if need be, and then carries on with `then`.
    pub(super) fn save(&mut self, part: Part, rename: bool, then: Option<Intent>) {
        match self.files.path(self.work(), part).filter(|_| !rename) {
            Some(path) => self.save_at(part, path.clone(), then),
            None => {
                let (title, help, name) = match part {
                    Part::World => (
                        "Save the world",
                        "One file, with its ecotopes inside.",
                        file_name(&self.history.world().name, ".toml"),
                    ),
                    Part::Gallery => (
                        "Save the gallery",
                        "Every generation is saved with it.",
                        "gallery.toml".into(),
                    ),
                };
                self.ask_path(PathDialog::new(
                    title,
                    help,
                    PathKind::Write(name),
                    move |app, path| app.save_at(part, path, then),
                ));
            }
        }
    }

    fn save_at(&mut self, part: Part, path: PathBuf, then: Option<Intent>) {
        let work = self.work().clone();
        let write = move |_: &_| {
            match part {
                Part::World => work.world.save(&path)?,
                Part::Gallery => work.population.save(&path)?,
            }
            Ok((work, path))
        };
        self.history.seal();
        self.spawn(Lane::File, "Saving", write, move |app, (work, path)| {
            app.notices.clear();
            app.notices.tell(format!("Saved {}", path.display()));
            app.settings.remember(&path);
            let number = work.documents[part as usize];
            app.files.documents[number] = Document { path: Some(path), clean: Some(work) };
            then.into_iter().for_each(|intent| app.proceed(intent));
        });
    }

    fn import_painting(&mut self, path: PathBuf) {
        let mut world = World::clone(self.history.world());
        let ecotopes = [self.work().shelf.as_slice(), Ecotope::built_ins()].concat();
        let read = move |_: &_| {
            formats::import_painting(&path, &mut world, &ecotopes).map(|notes| (world, notes))
        };
        self.spawn(Lane::File, "Importing", read, |app, (world, notes)| {
            app.history.edit("Import a sketch", |work| work.world = Arc::new(world));
            app.show(View::Paint);
            app.report("The sketch is imported", notes);
        });
    }

    pub(super) fn follow_dropped_files(&mut self, ui: &Ui) {
        if ui.input(|input| !input.raw.hovered_files.is_empty()) {
            let painter = ui
                .ctx()
                .layer_painter(egui::LayerId::new(egui::Order::Tooltip, egui::Id::unique("drop")));
            let window = ui.ctx().content_rect();
            painter.rect_filled(window, 0, theme::SCRIM);
            let words = "Drop a world, a gallery, an ecotope or a height map";
            painter.text(
                window.center(),
                Align2::CENTER_CENTER,
                words,
                theme::bold(22.0),
                theme::HIGHLIGHT,
            );
        }
        for path in ui.input(|input| {
            input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect::<Vec<_>>()
        }) {
            self.open(path);
        }
    }
}

/// A file name from a title, with nothing in it that could lead to another folder.
pub(super) fn file_name(title: &str, ending: &str) -> String {
    const LONGEST_STEM: usize = 60;
    let words: Vec<&str> = title
        .split(|letter: char| !letter.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect();
    let stem: String = words.join("-").to_lowercase().chars().take(LONGEST_STEM).collect();
    format!("{}{ending}", if stem.is_empty() { "untitled" } else { &stem })
}
