//! Background threads that make blocks and props, most needed first.

use std::collections::HashSet;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use super::block::Block;
use super::ground::HeightSource;
use super::props::Props;
use super::tile::Tile;

const MAX_THREADS: usize = 8;

/// Something to make.
pub(super) enum Job {
    /// A block, given its parent.
    Block(Tile, Option<Arc<Block>>),
    Props(Tile),
}

/// Something made.
pub(super) enum Output {
    Block(Box<Block>),
    Props(Box<Props>),
}

/// Tells one job from another: its tile, and whether it is for a block.
type JobKey = (Tile, bool);

impl Job {
    pub(super) fn run(&self, ground: &HeightSource) -> Output {
        match self {
            Self::Block(tile, parent) => {
                Output::Block(Box::new(Block::generate(ground, *tile, parent.as_deref())))
            }
            Self::Props(tile) => Output::Props(Box::new(Props::generate(ground, *tile))),
        }
    }

    fn key(&self) -> JobKey {
        match self {
            Self::Block(tile, _) => (*tile, true),
            Self::Props(tile) => (*tile, false),
        }
    }
}

#[derive(Default)]
struct Queue {
    /// The ground to work on, and which version of it that is.
    ground: Option<(HeightSource, u64)>,
    /// The most needed last.
    waiting: Vec<Job>,
    /// Begun and not yet collected.
    taken: HashSet<(JobKey, u64)>,
    finished: Vec<(JobKey, u64, Output)>,
    closed: bool,
}

#[derive(Default)]
struct Shared {
    queue: Mutex<Queue>,
    posted: Condvar,
}

impl Shared {
    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn work(&self) {
        let mut queue = self.queue();
        while !queue.closed {
            let (Some(job), Some((ground, version))) = (queue.waiting.pop(), queue.ground.clone())
            else {
                queue = self.posted.wait(queue).unwrap_or_else(PoisonError::into_inner);
                continue;
            };
            if queue.taken.insert((job.key(), version)) {
                drop(queue);
                let output = job.run(&ground);
                queue = self.queue();
                queue.finished.push((job.key(), version, output));
            }
        }
    }
}

/// The threads, which end when this is dropped.
pub(super) struct Workers {
    shared: Arc<Shared>,
}

impl Workers {
    pub(super) fn start() -> Self {
        let shared = Arc::<Shared>::default();
        for _ in 0..rayon::current_num_threads().min(MAX_THREADS) {
            let shared = shared.clone();
            std::thread::spawn(move || shared.work());
        }
        Self { shared }
    }

    /// Replaces the jobs not yet begun. The most needed comes first.
    pub(super) fn post(&self, ground: &HeightSource, version: u64, mut jobs: Vec<Job>) {
        jobs.reverse();
        let mut queue = self.shared.queue();
        queue.ground = Some((ground.clone(), version));
        queue.waiting = jobs;
        self.shared.posted.notify_all();
    }

    /// What has been made since the last call, each with the version of the ground that it shows.
    pub(super) fn collect(&self) -> Vec<(u64, Output)> {
        let mut queue = self.shared.queue();
        let finished = std::mem::take(&mut queue.finished);
        for (key, version, _) in &finished {
            queue.taken.remove(&(*key, *version));
        }
        queue.waiting.retain(|job| finished.iter().all(|(key, ..)| *key != job.key()));
        finished.into_iter().map(|(_, version, output)| (version, output)).collect()
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        self.shared.queue().closed = true;
        self.shared.posted.notify_all();
    }
}
