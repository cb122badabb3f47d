//! Importing and exporting other programs' files.

use std::path::PathBuf;
use std::sync::Arc;

use super::Designer;
use crate::app::action::{Export, Pick};
use crate::app::commands::View;
use crate::app::dialogs::{
    ExportDialog, Exported, ImportDialog, ImportRequest, Report, has_settings, without_flags,
};
use crate::app::documents::{Source, file_name, numbered};
use crate::app::history::Part;
use crate::app::inspector::Inspector;
use crate::app::opened::Opened;
use crate::app::tasks::TaskKind;
use crate::formats::{self, ExportOptions, ExtraMap, ImportOptions, PictureKind};
use crate::layers::Landscape;
use crate::world::World;
use crate::{Error, Progress};

/// What the export dialog offers the next time.
pub(super) struct LastExport {
    /// `None` if it was of a thumbnail.
    document: Option<usize>,
    options: ExportOptions,
    folder: PathBuf,
}

impl Designer {
    /// `picture` is what the designer has already said that the file is.
    pub(super) fn ask_import(&mut self, path: PathBuf, picture: Option<PictureKind>) {
        let world = self.history.world().clone();
        let ecotopes =
            [self.work().shelf.as_slice(), world.edition.catalogue().ecotopes()].concat();
        let mut options = ImportOptions { ecotopes, ..ImportOptions::default() };
        options.read.picture = picture;
        let request = ImportRequest { path, options, repainted: Some(world.clone()) };
        let read = move |progress: &_| match request.shade(progress) {
            Err(error) if !matches!(error, Error::Invalid(_)) || !has_settings(&request.path) => {
                Err(error)
            }
            first => Ok((request, first)),
        };
        self.tasks.spawn(TaskKind::File, "Reading the terrain", read, |app, (request, first)| {
            app.ask(ImportDialog::new(&app.ctx, request, first, world))
        });
    }

    pub(super) fn import(&mut self, path: PathBuf, options: ImportOptions) {
        let read = move |progress: &_| formats::import(&path, &options, progress);
        self.tasks.spawn(TaskKind::Long, "Importing", read, |app, imported| {
            app.dialogs.close_all();
            app.receive(Opened::World(Box::new(imported.world), Source::Unsaved(None)));
            app.report(
                "The world is imported",
                imported.notes.iter().map(|note| without_flags(note)).collect(),
            );
        });
    }

    pub(super) fn repaint(&mut self, path: PathBuf, options: ImportOptions) {
        let mut world = World::clone(self.history.world());
        let read = move |_: &_| formats::repaint(&path, &mut world, &options).map(|_| world);
        self.tasks.spawn(TaskKind::File, "Importing", read, |app, world| {
            app.dialogs.close_all();
            app.history.edit("Import a sketch", |work| work.world = Arc::new(world));
            app.show(View::Paint);
            app.notices.tell("The sketch is imported");
        });
    }

    /// Shows `notes` if there are any, and otherwise just says that it is done.
    fn report(&mut self, title: &'static str, notes: Vec<String>) {
        if notes.is_empty() { self.notices.tell(title) } else { self.ask(Report { title, notes }) }
    }

    /// Offers the thumbnail that is open or picked, and otherwise the world.
    pub(super) fn ask_export(&mut self) {
        let picked = || self.gallery.parents().last().map(Pick::new);
        let pick = self.inspector.as_ref().map(Inspector::pick).or_else(picked);
        if let Some(pick) = pick.filter(|_| self.view == View::Breed) {
            return self.ask_export_land(pick);
        }
        let (world, last) = (self.history.world().clone(), self.last_export.as_ref());
        let options = last.map(|last| last.options.clone()).unwrap_or_default();
        // Another world's folder is never offered, or Enter would overwrite its export.
        let folder =
            match last.filter(|last| last.document == Some(self.work().document(Part::World))) {
                Some(last) => last.folder.clone(),
                None => self.settings.folder().join(file_name(&world.name, "-export")),
            };
        let planned = self.map.landscape().cloned();
        let export = Export { world, options, folder };
        self.ask(ExportDialog::new(&self.ctx, "Export the world", export, planned));
    }

    pub(super) fn ask_export_land(&mut self, pick: Pick) {
        self.with_kept(pick, |app, ecotope| {
            let masks = ExportOptions {
                maps: vec![ExtraMap::Colour, ExtraMap::Materials],
                ..ExportOptions::default()
            };
            let options = app.last_export.as_ref().map_or(masks, |last| last.options.clone());
            let folder = |name: String| app.settings.folder().join(file_name(&name, "-export"));
            let folder = numbered(&ecotope.name)
                .map(folder)
                .find(|folder| !folder.exists())
                .unwrap_or_default();
            let world = Arc::new(World::of_ecotope(ecotope));
            let export = Export { world, options, folder };
            app.ask(ExportDialog::new(&app.ctx, "Export this land", export, None));
        });
    }

    pub(super) fn export(&mut self, Export { world, options, folder }: Export) {
        const PLANNING_SHARE: f32 = 0.2;
        let document =
            Arc::ptr_eq(&world, self.history.world()).then(|| self.work().document(Part::World));
        self.last_export =
            Some(LastExport { document, options: options.clone(), folder: folder.clone() });
        let planned = self.map.landscape().cloned();
        let work = move |progress: &Progress| {
            let landscape = match planned.filter(|landscape| *landscape.world() == *world) {
                Some(landscape) => landscape,
                None => Landscape::plan(&world, &progress.part(0.0, PLANNING_SHARE))?,
            };
            let rest = progress.part(progress.fraction(), 1.0);
            let report = formats::export(&landscape, &folder, &options, &rest)?;
            Ok(Exported { report, folder })
        };
        self.tasks.spawn(TaskKind::Long, "Exporting", work, |app, exported| {
            app.notices.clear();
            app.ask(exported);
        });
    }
}
