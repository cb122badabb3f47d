//! What the app keeps by itself between runs: settings, the shelf and the autosave.

mod session;
mod settings;
mod shelf_folder;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::documents::Documents;
use super::history::{Part, Work};
use super::worker::Worker;
use crate::breed::Primitive;
use crate::world::Ecotope;
use crate::{Error, Result};
pub(super) use session::Abandoned;
use session::Session;
pub(super) use settings::Settings;
use shelf_folder::ShelfFolder;

/// The most work that a crash can cost.
const AUTOSAVE_INTERVAL: Duration = Duration::from_secs(2);

/// The folder named by `LANDRACE_HOME`, or else the platform's place for an app's data.
pub(super) fn usual_home() -> PathBuf {
    let platform = || {
        directories::ProjectDirs::from("", "", "Landrace").map(|folders| folders.data_dir().into())
    };
    let chosen =
        std::env::var_os("LANDRACE_HOME").filter(|folder| !folder.is_empty()).map(PathBuf::from);
    chosen.or_else(platform).unwrap_or_else(|| ".landrace".into())
}

/// What an earlier run left.
pub(super) struct Restored {
    pub settings: Settings,
    pub shelf: Vec<Ecotope>,
    pub primitives: Vec<Primitive>,
    /// Oldest first.
    pub abandoned: Vec<Abandoned>,
    pub problems: Vec<Error>,
}

/// Everything that should be on the disk at one moment.
#[derive(Clone)]
pub(super) struct Snapshot {
    work: Work,
    /// The parts with unsaved changes, and the file that each belongs in.
    unsaved: Vec<(Part, Option<PathBuf>)>,
    settings: Settings,
}

impl Snapshot {
    pub(super) fn new(work: &Work, documents: &Documents, settings: &Settings) -> Self {
        let with_path = |part: Part| (part, documents.path(work, part).cloned());
        Self {
            work: work.clone(),
            unsaved: documents.unsaved_parts(work).into_iter().map(with_path).collect(),
            settings: settings.clone(),
        }
    }

    fn is_same(&self, other: &Self) -> bool {
        self.work.is_same(&other.work)
            && self.unsaved == other.unsaved
            && self.settings == other.settings
    }
}

struct Disk {
    home: PathBuf,
    settings: Settings,
    shelf: ShelfFolder<Ecotope>,
    primitives: ShelfFolder<Primitive>,
    session: Session,
    /// Recovered sessions, to delete once this one holds their work.
    superseded: Vec<Abandoned>,
}

impl Disk {
    fn write(&mut self, snapshot: &Snapshot) -> Result<()> {
        let autosaved = self.session.write(&snapshot.work, &snapshot.unsaved);
        self.shelf.write(&snapshot.work.shelf)?;
        self.primitives.write(&snapshot.work.primitives)?;
        if self.settings != snapshot.settings {
            snapshot.settings.save(&self.home)?;
            self.settings = snapshot.settings.clone();
        }
        autosaved
    }
}

pub(super) struct Storage {
    /// `None` once the window has closed.
    disk: Arc<Mutex<Option<Disk>>>,
    worker: Worker<(Snapshot, Vec<Abandoned>), ()>,
    last: Option<(Snapshot, Instant)>,
    recovered: Vec<Abandoned>,
    has_complained: bool,
}

impl Storage {
    pub(super) fn open(ctx: &egui::Context, home: &Path) -> (Self, Restored) {
        let mut problems = Vec::new();
        let settings =
            Settings::load(home).map_err(|problem| problems.push(problem)).unwrap_or_default();
        let shelf = ShelfFolder::read(home.join("shelf"), &mut problems);
        let primitives = ShelfFolder::read(home.join("primitives"), &mut problems);
        let sessions = home.join("autosave");
        let restored = Restored {
            settings: settings.clone(),
            shelf: shelf.contents(),
            primitives: primitives.contents(),
            abandoned: Abandoned::find(&sessions),
            problems,
        };
        let disk = Disk {
            home: home.into(),
            settings,
            shelf,
            primitives,
            session: Session::new(&sessions),
            superseded: Vec::new(),
        };
        let disk = Arc::new(Mutex::new(Some(disk)));
        let shared = disk.clone();
        let worker = Worker::spawn(ctx, move |(snapshot, recovered), _| {
            let Some(disk) = &mut *shared.lock().unwrap_or_else(PoisonError::into_inner) else {
                return Ok(());
            };
            disk.superseded.extend(recovered);
            disk.write(&snapshot)?;
            disk.superseded.drain(..).try_for_each(Abandoned::delete)
        });
        (Self { disk, worker, last: None, recovered: Vec::new(), has_complained: false }, restored)
    }

    /// Writes `snapshot` in the background if it is due. Gives the first failure, and no later one.
    pub(super) fn autosave(&mut self, ctx: &egui::Context, snapshot: Snapshot) -> Result<()> {
        let failure = self.worker.answers().into_iter().find_map(Result::err);
        match &self.last {
            Some((last, _)) if last.is_same(&snapshot) => {}
            Some((_, time)) if time.elapsed() < AUTOSAVE_INTERVAL || self.worker.is_busy() => {
                ctx.request_repaint_after(AUTOSAVE_INTERVAL / 4)
            }
            _ => {
                self.worker.request((snapshot.clone(), std::mem::take(&mut self.recovered)));
                self.last = Some((snapshot, Instant::now()));
            }
        }
        match failure {
            Some(error) if !std::mem::replace(&mut self.has_complained, true) => {
                Err(Error::invalid(format!("autosave is not working, so save often: {error}")))
            }
            _ => Ok(()),
        }
    }

    /// Notes that a session's work is now this one's.
    pub(super) fn take_over(&mut self, session: Abandoned) {
        self.recovered.push(session);
    }

    /// Writes the last of it. Unsaved work is forgotten only if the designer chose that.
    pub(super) fn close(&mut self, mut snapshot: Snapshot, discard_unsaved: bool) {
        if discard_unsaved {
            snapshot.unsaved.clear();
        }
        if let Some(mut disk) = self.disk.lock().unwrap_or_else(PoisonError::into_inner).take() {
            let outcome = disk.write(&snapshot).and_then(|()| {
                disk.superseded
                    .into_iter()
                    .chain(self.recovered.drain(..))
                    .try_for_each(Abandoned::delete)
            });
            if let Err(error) = outcome {
                eprintln!("landrace: {error}");
            }
        }
    }
}
