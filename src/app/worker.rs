//! A background thread for work of which only the newest request matters.

use std::any::Any;
use std::marker::PhantomData;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

use crate::{Error, Progress, Result};

/// A request or an answer on its way. A channel for each type of them would lengthen the build by a twentieth.
type Boxed = Box<dyn Any + Send>;

/// The window's end of a worker. Dropping it stops the thread.
pub(super) struct Worker<Request, Answer> {
    requests: Sender<(u64, Boxed, Progress)>,
    messages: Receiver<Message>,
    newest: u64,
    finished: u64,
    progress: Progress,
    types: PhantomData<fn(Request) -> Answer>,
}

enum Message {
    Answer(Result<Boxed>),
    Finished(u64),
}

/// What the work is given, to answer and to learn that it is no longer wanted.
pub(super) struct Job<Answer> {
    /// Cancelled as soon as there is a newer request.
    pub progress: Progress,
    messages: Sender<Message>,
    ctx: egui::Context,
    answers: PhantomData<fn(Answer)>,
}

impl<Answer: Send + 'static> Job<Answer> {
    /// Hands over a result; there may be several, each finer than the last.
    pub(super) fn answer(&self, answer: Answer) {
        self.send(Message::Answer(Ok(Box::new(answer))));
    }

    /// Waits, so that a stream of requests is not slowed by work that the next would cancel.
    pub(super) fn linger(&self, time: Duration) -> Result<()> {
        const STEP: Duration = Duration::from_millis(2);
        for _ in 0..time.as_millis() / STEP.as_millis() {
            self.progress.check()?;
            std::thread::sleep(STEP);
        }
        self.progress.check()
    }

    fn send(&self, message: Message) {
        if self.messages.send(message).is_ok() {
            self.ctx.request_repaint();
        }
    }
}

impl<Request: Send + 'static, Answer: Send + 'static> Worker<Request, Answer> {
    pub(super) fn spawn(
        ctx: &egui::Context,
        mut work: impl FnMut(Request, &Job<Answer>) -> Result<()> + Send + 'static,
    ) -> Self {
        let (requests, inbox) = channel();
        let (outbox, messages) = channel();
        let (progress, ctx) = (Progress::new(), ctx.clone());
        let mut job =
            Job { progress: progress.clone(), messages: outbox, ctx, answers: PhantomData };
        std::thread::spawn(move || {
            while let Ok(oldest) = inbox.recv() {
                let (number, request, progress) = inbox.try_iter().last().unwrap_or(oldest);
                job.progress = progress;
                match guarded(|| work(unboxed(request), &job)) {
                    Ok(()) | Err(Error::Cancelled) => {}
                    Err(error) => job.send(Message::Answer(Err(error))),
                }
                job.send(Message::Finished(number));
            }
        });
        Self { requests, messages, newest: 0, finished: 0, progress, types: PhantomData }
    }

    /// Replaces whatever was asked before.
    pub(super) fn request(&mut self, request: Request) {
        let superseded = std::mem::take(&mut self.progress);
        if self.requests.send((self.newest + 1, Box::new(request), self.progress.clone())).is_ok() {
            self.newest += 1;
        }
        superseded.cancel();
    }

    /// What has arrived since the last call, oldest first.
    pub(super) fn answers(&mut self) -> Vec<Result<Answer>> {
        let mut answers = Vec::new();
        for message in self.messages.try_iter() {
            match message {
                Message::Answer(answer) => answers.push(answer.map(unboxed)),
                Message::Finished(number) => self.finished = number,
            }
        }
        answers
    }

    /// The same, with the errors moved to `failures`.
    pub(super) fn receive(&mut self, failures: &mut Vec<Error>) -> Vec<Answer> {
        let answers = self.answers().into_iter();
        answers.filter_map(|answer| answer.map_err(|error| failures.push(error)).ok()).collect()
    }

    pub(super) fn cancel(&self) {
        self.progress.cancel();
    }

    pub(super) fn is_busy(&self) -> bool {
        self.finished != self.newest
    }

    /// Of the newest request.
    pub(super) fn progress(&self) -> &Progress {
        &self.progress
    }
}

impl<Request, Answer> Drop for Worker<Request, Answer> {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

fn unboxed<T: 'static>(boxed: Boxed) -> T {
    *boxed.downcast().expect("both ends of a worker have the same types")
}

/// Turns a bug in background work into a message, so that the designer can still save.
pub(super) fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(Error::invalid(format!("Landrace met a fault of its own ({}). Your work is still open; save it and report this", cause.unwrap_or("no details"))))
    })
}
