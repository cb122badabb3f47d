//! Background threads that make blocks and props, most needed first.

use std::collections::HashSet;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use super::block::Block;
use super::ground::HeightSource;
use super::props::Props;
use super::tile::Tile;

const MAX_THREADS: usize = 8;

/// Something to make.
pub(super) enum Order {
    /// A block, given its parent.
    Block(Tile, Option<Arc<Block>>),
    Props(Tile),
}

/// Something made.
pub(super) enum Product {
    Block(Box<Block>),
    Props(Box<Props>),
}

/// Tells one order from another: its tile, and whether it is for a block.
type Name = (Tile, bool);

impl Order {
    pub(super) fn fill(&self, ground: &HeightSource) -> Product {
        match self {
            Self::Block(tile, parent) => {
                Product::Block(Box::new(Block::generate(ground, *tile, parent.as_deref())))
            }
            Self::Props(tile) => Product::Props(Box::new(Props::generate(ground, *tile))),
        }
    }

    fn name(&self) -> Name {
        match self {
            Self::Block(tile, _) => (*tile, true),
            Self::Props(tile) => (*tile, false),
        }
    }
}

#[derive(Default)]
struct Board {
    /// The ground to work on, and which edition of it that is.
    ground: Option<(HeightSource, u64)>,
    /// The most needed last.
    waiting: Vec<Order>,
    /// Begun and not yet collected.
    taken: HashSet<(Name, u64)>,
    finished: Vec<(Name, u64, Product)>,
    closed: bool,
}

#[derive(Default)]
struct Shared {
    board: Mutex<Board>,
    posted: Condvar,
}

impl Shared {
    fn board(&self) -> MutexGuard<'_, Board> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn work(&self) {
        let mut board = self.board();
        while !board.closed {
            let (Some(order), Some((ground, edition))) =
                (board.waiting.pop(), board.ground.clone())
            else {
                board = self.posted.wait(board).unwrap_or_else(PoisonError::into_inner);
                continue;
            };
            if board.taken.insert((order.name(), edition)) {
                drop(board);
                let product = order.fill(&ground);
                board = self.board();
                board.finished.push((order.name(), edition, product));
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

    /// Replaces the orders not yet begun. The most needed comes first.
    pub(super) fn post(&self, ground: &HeightSource, edition: u64, mut orders: Vec<Order>) {
        orders.reverse();
        let mut board = self.shared.board();
        board.ground = Some((ground.clone(), edition));
        board.waiting = orders;
        self.shared.posted.notify_all();
    }

    /// What has been made since the last call, each with the edition of the ground that it shows.
    pub(super) fn collect(&self) -> Vec<(u64, Product)> {
        let mut board = self.shared.board();
        let finished = std::mem::take(&mut board.finished);
        let finished: Vec<_> = (finished.into_iter())
            .map(|(name, edition, product)| {
                board.taken.remove(&(name, edition));
                (name, edition, product)
            })
            .collect();
        board.waiting.retain(|order| finished.iter().all(|(name, ..)| *name != order.name()));
        finished.into_iter().map(|(_, edition, product)| (edition, product)).collect()
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        self.shared.board().closed = true;
        self.shared.posted.notify_all();
    }
}
