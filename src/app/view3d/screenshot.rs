//! Saves the view as a PNG of any size.

use std::path::{Path, PathBuf};
use std::time::Duration;

use egui::{DragValue, ProgressBar, Ui};

use crate::app::widgets::{Button, note, text_field};
use crate::app::worker::{Job, Worker};
use crate::formats::write_png;
use crate::view::scene::{MAX_SIDE_PX, OffscreenRenderer, Snapshot};
use crate::{Error, Result};

/// Numbered names are tried up to this.
const MAX_COPIES: usize = 9999;

type Request = (Snapshot, [usize; 2], PathBuf);

pub(super) struct Screenshot {
    size: [usize; 2],
    path: String,
    worker: Option<Worker<Request, PathBuf>>,
    /// What became of the last one.
    outcome: String,
}

impl Default for Screenshot {
    fn default() -> Self {
        let pictures = directories::UserDirs::new().and_then(|folders| {
            folders.picture_dir().filter(|folder| folder.is_dir()).map(Path::to_owned)
        });
        let path = pictures.unwrap_or_default().join("landrace.png").display().to_string();
        Self { size: [2560, 1440], path, worker: None, outcome: String::new() }
    }
}

impl Screenshot {
    pub(super) fn is_busy(&self) -> bool {
        self.worker.is_some()
    }

    /// Takes the worker's answer.
    pub(super) fn poll(&mut self) {
        if let Some(answer) = self.worker.as_mut().and_then(|worker| worker.answers().pop()) {
            self.outcome = answer.map_or_else(
                |error| format!("Not saved: {error}"),
                |path| format!("Saved {}", path.display()),
            );
            self.worker = None;
        }
    }

    pub(super) fn ui(&mut self, ui: &mut Ui, snapshot: Option<&Snapshot>) {
        ui.horizontal(|ui| {
            for (side, name) in self.size.iter_mut().zip(["Width", "Height"]) {
                let label = ui.weak(name);
                ui.add(DragValue::new(side).range(16..=MAX_SIDE_PX).speed(8)).labelled_by(label.id);
            }
        });
        text_field(ui, "Screenshot file", &mut self.path);
        if let Some(worker) = &self.worker {
            ui.add(
                ProgressBar::new(worker.progress().fraction())
                    .text(format!("Screenshot: {}", worker.progress().stage())),
            );
            ui.ctx().request_repaint_after(Duration::from_millis(250));
            if Button::new("Cancel screenshot").wide().show(ui).clicked() {
                self.worker = None;
            }
        } else if Button::primary("Save screenshot")
            .wide()
            .enabled(snapshot.is_some())
            .show(ui)
            .clicked()
            && let Some(snapshot) = snapshot
        {
            self.outcome.clear();
            self.worker.insert(Worker::spawn(ui.ctx(), save)).request((
                snapshot.clone(),
                self.size,
                self.path.trim().into(),
            ));
        }
        if !self.outcome.is_empty() {
            note(ui, &self.outcome);
        }
    }
}

fn save((snapshot, size, path): Request, job: &Job<PathBuf>) -> Result<()> {
    let path = unused(&std::path::absolute(&path).map_err(Error::writing(&path))?)?;
    let picture = OffscreenRenderer::open()?.enlarge(&snapshot, size, &job.progress)?;
    write_png(&path, &picture)?;
    job.answer(path);
    Ok(())
}

/// The path as a PNG, numbered if need be so that no file is replaced.
fn unused(path: &Path) -> Result<PathBuf> {
    if !path.parent().is_some_and(Path::is_dir) {
        return Err(Error::writing(path)(std::io::ErrorKind::NotFound.into()));
    }
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    (1..=MAX_COPIES)
        .map(|copy| {
            path.with_file_name(if copy == 1 {
                format!("{stem}.png")
            } else {
                format!("{stem}-{copy}.png")
            })
        })
        .find(|path| !path.exists())
        .ok_or_else(|| {
            Error::invalid(format!(
                "there are {MAX_COPIES} pictures named {stem} already. Choose another name"
            ))
        })
}
