//! One-off background jobs, whose results come back to the window's thread.

use std::sync::mpsc::{Receiver, channel};
use std::time::Instant;

use super::Designer;
use super::worker::guarded;
use crate::{Error, Progress, Result};

/// What a task keeps the designer from doing meanwhile.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Lane {
    /// Everything; its progress is shown, with a button to cancel.
    Long,
    /// Everything; it is short and cannot be cancelled.
    File,
    /// Breeding again.
    Breed,
    /// Nothing.
    Aside,
}

type Finish = Box<dyn FnOnce(&mut Designer) + Send>;

pub(super) struct Task {
    pub lane: Lane,
    /// What is being done, such as "Exporting".
    pub title: &'static str,
    pub progress: Progress,
    pub started: Instant,
    result: Receiver<Result<Finish>>,
}

impl Designer {
    /// Runs `work` on its own thread, then `finish` on this one. A failure becomes a notice.
    pub(super) fn spawn<T: Send + 'static>(
        &mut self,
        lane: Lane,
        title: &'static str,
        work: impl FnOnce(&Progress) -> Result<T> + Send + 'static,
        finish: impl FnOnce(&mut Self, T) + Send + 'static,
    ) {
        let (sender, result) = channel();
        let progress = Progress::new();
        let (ctx, reports) = (self.ctx.clone(), progress.clone());
        std::thread::spawn(move || {
            let outcome = guarded(|| work(&reports))
                .map(|value| Box::new(|app: &mut Self| finish(app, value)) as Finish);
            if sender.send(outcome).is_ok() {
                ctx.request_repaint();
            }
        });
        self.tasks.push(Task { lane, title, progress, started: Instant::now(), result });
    }

    pub(super) fn finish_tasks(&mut self) {
        let mut finished = Vec::new();
        self.tasks.retain(|task| {
            task.result
                .try_recv()
                .map(|outcome| {
                    finished.push((task.title, task.lane, task.progress.is_cancelled(), outcome))
                })
                .is_err()
        });
        for (title, lane, cancelled, outcome) in finished {
            match outcome {
                // A gallery that was superseded by undo or by opening a file is of no interest.
                _ if cancelled && lane == Lane::Breed => {}
                Ok(finish) => finish(self),
                Err(Error::Cancelled) => self.notices.tell(format!("{title} was cancelled")),
                Err(error) => self.notices.fail(&error),
            }
        }
    }

    pub(super) fn task_in(&self, lane: Lane) -> Option<&Task> {
        self.tasks.iter().find(|task| task.lane == lane)
    }

    /// The task that the whole window waits for.
    pub(super) fn blocking_task(&self) -> Option<&Task> {
        self.task_in(Lane::Long).or(self.task_in(Lane::File))
    }

    pub(super) fn cancel_breeding(&self) {
        self.tasks
            .iter()
            .filter(|task| task.lane == Lane::Breed)
            .for_each(|task| task.progress.cancel());
    }
}
