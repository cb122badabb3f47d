//! One-off background jobs, whose results come back to the window's thread.

use std::sync::mpsc::{Receiver, channel};
use std::time::Instant;

use super::worker::guarded;
use crate::{Progress, Result};

/// What a task keeps the designer from doing meanwhile.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum TaskKind {
    /// Everything; its progress is shown, with a button to cancel.
    Long,
    /// Everything; it is short and cannot be cancelled.
    File,
    /// Breeding again.
    Breed,
    /// Nothing.
    Aside,
}

pub(super) struct Task {
    pub kind: TaskKind,
    /// What is being done, such as "Exporting".
    pub title: &'static str,
    pub progress: Progress,
    pub started: Instant,
}

/// What a task leaves for the window's thread to do to its owner.
type Finish<Owner> = Box<dyn FnOnce(&mut Owner) + Send>;
type Outcome<Owner> = Result<Finish<Owner>>;
type Work<Owner> = Box<dyn FnOnce(&Progress) -> Outcome<Owner> + Send>;

pub(super) struct Tasks<Owner> {
    ctx: egui::Context,
    running: Vec<(Task, Receiver<Outcome<Owner>>)>,
}

impl<Owner: 'static> Tasks<Owner> {
    pub(super) fn new(ctx: &egui::Context) -> Self {
        Self { ctx: ctx.clone(), running: Vec::new() }
    }

    /// Runs `work` on its own thread; [`take_ended`](Self::take_ended) then gives `finish`.
    pub(super) fn spawn<T: Send + 'static>(
        &mut self,
        kind: TaskKind,
        title: &'static str,
        work: impl FnOnce(&Progress) -> Result<T> + Send + 'static,
        finish: impl FnOnce(&mut Owner, T) + Send + 'static,
    ) {
        let finished = |value| Box::new(|owner: &mut Owner| finish(owner, value)) as Finish<Owner>;
        self.start(kind, title, Box::new(|progress| work(progress).map(finished)));
    }

    /// Apart from `spawn`, so that the thread is compiled once and not for each caller.
    fn start(&mut self, kind: TaskKind, title: &'static str, work: Work<Owner>) {
        let (sender, outcome) = channel();
        let progress = Progress::new();
        let (ctx, reports) = (self.ctx.clone(), progress.clone());
        std::thread::spawn(move || {
            if sender.send(guarded(|| work(&reports))).is_ok() {
                ctx.request_repaint();
            }
        });
        self.running.push((Task { kind, title, progress, started: Instant::now() }, outcome));
    }

    /// The title and the outcome of each task that has ended.
    pub(super) fn take_ended(&mut self) -> Vec<(&'static str, Outcome<Owner>)> {
        let mut ended = Vec::new();
        self.running.retain(|(task, outcome)| {
            let Ok(outcome) = outcome.try_recv() else { return true };
            // A gallery that was superseded by undo or by opening a file is of no interest.
            if !(task.kind == TaskKind::Breed && task.progress.is_cancelled()) {
                ended.push((task.title, outcome));
            }
            false
        });
        ended
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Task> {
        self.running.iter().map(|(task, _)| task)
    }

    pub(super) fn of_kind(&self, kind: TaskKind) -> Option<&Task> {
        self.iter().find(|task| task.kind == kind)
    }

    /// The task that the whole window waits for.
    pub(super) fn blocking(&self) -> Option<&Task> {
        self.of_kind(TaskKind::Long).or(self.of_kind(TaskKind::File))
    }

    pub(super) fn cancel(&self, kind: TaskKind) {
        self.iter().filter(|task| task.kind == kind).for_each(|task| task.progress.cancel());
    }
}
