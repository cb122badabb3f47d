//! What a view can ask the designer to do. No view changes the work, or another view, itself.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::Sender;

use super::commands::Command;
use super::history::{Part, Work};
use super::opened::Opened;
use super::storage::Abandoned;
use crate::breed::{Population, Primitive};
use crate::formats::{ExportOptions, ImportOptions, ReadOptions};
use crate::programme::{Look, Programme};
use crate::view::scene::Subject;
use crate::world::{Ecotope, HOME_VIEW, Point, World};
use crate::{Error, Result};

pub(super) enum Action {
    Command(Command),
    Breed(BreedAction),
    Ecotope(EcotopeAction),
    Primitive(PrimitiveAction),
    Stamp(StampAction),
    World(WorldAction),
    File(FileAction),
    /// Makes this the world, as an undo step of this name.
    SetWorld {
        step: &'static str,
        world: Arc<World>,
    },
    /// Keeps the next edit out of the last undo step.
    EndStep,
    /// Shows the endless land of a programme or an ecotope in 3D.
    FlyOver {
        name: String,
        subject: Subject,
    },
    Tell(String),
    Fail(Error),
}

pub(super) enum BreedAction {
    /// From the parents that are picked.
    Breed,
    /// From this parent alone.
    BreedFrom(Programme),
    Surprise,
    Reroll(usize),
    Pin {
        slot: usize,
        pinned: bool,
    },
    GoToGeneration(usize),
    Inspect(usize),
    CloseInspector,
    /// Puts an edited programme in the place of one thumbnail.
    Replace {
        step: &'static str,
        slot: usize,
        programme: Programme,
    },
    Simplify {
        slot: usize,
        programme: Programme,
    },
    /// Picks or drops a parent from outside the gallery.
    ToggleParent {
        name: String,
        programme: Programme,
    },
    /// Goes to the gallery with this parent.
    BringInParent {
        name: String,
        programme: Programme,
    },
    AskStarter,
    OpenStarter(&'static Population),
    AskProgramme,
    AskRealPlace,
    MatchPlace(PathBuf, ReadOptions),
}

pub(super) enum EcotopeAction {
    AskKeep(Pick),
    /// Opens the export dialog on the world of one thumbnail.
    AskExportLand(Pick),
    StartWorld(Pick),
    FlyOver(Pick),
    /// Asks for a photograph, and sends back the look in its colours.
    AskPhotograph(Look, Sender<Look>),
    ReadPhotograph(PathBuf, Look, Sender<Look>),
    AskEdit(Ecotope),
    /// Puts it on the shelf and on the brush.
    Shelve(Ecotope),
    /// Puts `new` in the place of `old` wherever that is used.
    Change {
        old: Box<Ecotope>,
        new: Ecotope,
    },
    TakeOffShelf(Ecotope),
    /// Goes to the map with it on the brush.
    PaintWith(Ecotope),
    Import(PathBuf),
    AskExport(Ecotope),
    Export(Ecotope, PathBuf),
}

/// What can be dragged to the map.
#[derive(Clone)]
pub(super) enum Dragged {
    Ecotope(Ecotope),
    Thumbnail(Pick),
}

pub(super) enum StampAction {
    /// Goes to the map with it on the stamp tool, and puts it down if there is a place.
    Take(Box<Dragged>, Option<Point>),
    AskHeightMap,
    ReadHeightMap(PathBuf),
}

pub(super) enum WorldAction {
    /// For the species or the kind of building with this name.
    AskModel(String),
    AddModel(String, PathBuf),
    /// Adds this many towns, and links them.
    Settle(Box<crate::layers::Landscape>, usize),
}

pub(super) enum PrimitiveAction {
    AskKeep(Programme),
    Keep(Primitive),
    Delete(Primitive),
    AskExport(Primitive),
    Export(Primitive, PathBuf),
}

pub(super) enum FileAction {
    Open(PathBuf),
    OpenExample(&'static str),
    /// Does it once nothing unsaved stands in the way.
    Proceed(Intent),
    /// Does it, whatever is unsaved.
    CarryOut(Intent),
    /// Saves one part, asking where if need be, and then proceeds.
    Save {
        part: Part,
        then: Option<Intent>,
    },
    SaveAt {
        part: Part,
        path: PathBuf,
        then: Option<Intent>,
    },
    Recover(Abandoned),
    DeleteAutosave(Abandoned),
    AskImport(PathBuf),
    AskImportSketch(PathBuf),
    /// Makes a new world of terrain or a sketch.
    Import(PathBuf, ImportOptions),
    /// Replaces the open world's paint with a sketch.
    Repaint(PathBuf, ImportOptions),
    Export(Box<Export>),
}

/// What to write, and where.
#[derive(Clone)]
pub(super) struct Export {
    pub world: Arc<World>,
    pub options: ExportOptions,
    pub folder: PathBuf,
}

/// A thumbnail as the designer is looking at it.
#[derive(Clone, PartialEq)]
pub(super) struct Pick {
    pub programme: Programme,
    pub seed: u32,
    /// As [`Ecotope::view`].
    pub view: [f64; 3],
}

impl Pick {
    pub(super) fn new(programme: &Programme) -> Self {
        Self { programme: programme.clone(), seed: 0, view: HOME_VIEW }
    }

    /// It may evaluate the programme, so it is not for the window's thread.
    pub(super) fn ecotope(&self) -> Ecotope {
        Ecotope { seed: self.seed, ..Ecotope::of_thumbnail(&self.programme).viewing(self.view) }
    }
}

/// Something that would put unsaved work aside.
pub(super) enum Intent {
    Quit,
    Replace(Box<Opened>),
}

impl From<Opened> for Intent {
    fn from(opened: Opened) -> Self {
        Self::Replace(Box::new(opened))
    }
}

macro_rules! into_action {
    ($($variant:ident($data:ty),)*) => {
        $(impl From<$data> for Action {
            fn from(data: $data) -> Self {
                Self::$variant(data)
            }
        })*
    };
}

into_action! {
    Command(Command),
    Breed(BreedAction),
    Ecotope(EcotopeAction),
    Primitive(PrimitiveAction),
    Stamp(StampAction),
    World(WorldAction),
    File(FileAction),
}

/// A view's link to the designer for one frame: the work to read, and what it wants done.
pub(super) struct ViewContext {
    work: Work,
    actions: Vec<Action>,
}

impl ViewContext {
    pub(super) fn new(work: &Work) -> Self {
        Self { work: work.clone(), actions: Vec::new() }
    }

    pub(super) fn work(&self) -> &Work {
        &self.work
    }

    pub(super) fn world(&self) -> &Arc<World> {
        &self.work.world
    }

    pub(super) fn request(&mut self, action: impl Into<Action>) {
        self.actions.push(action.into());
    }

    pub(super) fn tell(&mut self, news: impl Into<String>) {
        self.request(Action::Tell(news.into()));
    }

    /// Shows the failure, if it is one.
    pub(super) fn report(&mut self, outcome: Result<()>) {
        self.actions.extend(outcome.err().map(Action::Fail));
    }

    /// Requests a change of the world, unless `edit` fails or changes nothing.
    /// [`world`](Self::world) shows it at once, because one frame may hold much of a stroke.
    pub(super) fn edit_world<T>(
        &mut self,
        step: &'static str,
        edit: impl FnOnce(&mut World) -> Result<T>,
    ) -> Result<T> {
        let mut world = World::clone(&self.work.world);
        let result = edit(&mut world)?;
        if world != *self.work.world {
            self.work.world = Arc::new(world);
            self.request(Action::SetWorld { step, world: self.work.world.clone() });
        }
        Ok(result)
    }

    /// Requests a change of the world's plain fields, or shows why the world would be invalid.
    pub(super) fn set_in_world(&mut self, step: &'static str, change: impl FnOnce(&mut World)) {
        let outcome = self.edit_world(step, |world| {
            change(world);
            world.validate()
        });
        self.report(outcome);
    }

    pub(super) fn into_actions(self) -> Vec<Action> {
        self.actions
    }
}
