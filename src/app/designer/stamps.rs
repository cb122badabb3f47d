//! Taking a thumbnail, an ecotope or a height map to the map as a stamp.

use super::Designer;
use crate::app::action::{Dragged, StampAction};
use crate::app::commands::View;
use crate::app::dialogs::{PathDialog, PathKind, RASTERS};
use crate::app::tasks::TaskKind;
use crate::formats::{ReadOptions, read_stamp};
use crate::world::{Ecotope, Point, Stamp};

impl Designer {
    pub(super) fn apply_to_stamp(&mut self, action: StampAction) {
        match action {
            StampAction::Take(dragged, at) => match *dragged {
                Dragged::Ecotope(ecotope) => self.stamp_with(ecotope, at),
                Dragged::Thumbnail(pick) => {
                    let work = move |_: &_| Ok(pick.ecotope());
                    self.tasks.spawn(TaskKind::File, "Stamping", work, move |app, ecotope| {
                        app.stamp_with(ecotope, at)
                    });
                }
            },
            StampAction::AskHeightMap => self.ask_path(PathDialog::new(
                "Stamp a height map",
                "Its middle square becomes a shape that you can put anywhere.",
                PathKind::Read(RASTERS),
                StampAction::ReadHeightMap,
            )),
            StampAction::ReadHeightMap(path) => {
                let work = move |_: &_| read_stamp(&path, &ReadOptions::default(), [0.0; 2]);
                self.tasks.spawn(TaskKind::File, "Reading the height map", work, |app, stamp| {
                    app.take_up_stamp(stamp, None)
                });
            }
        }
    }

    fn stamp_with(&mut self, ecotope: Ecotope, at: Option<Point>) {
        let stamp = Stamp::of(&ecotope, [0.0; 2]);
        self.map.set_paint(ecotope);
        self.take_up_stamp(stamp, at);
    }

    fn take_up_stamp(&mut self, stamp: Stamp, at: Option<Point>) {
        self.show(View::Paint);
        self.history.seal();
        self.run_view(|app, context| app.map.take_up_stamp(stamp, at, context));
    }
}
