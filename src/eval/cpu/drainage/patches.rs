//! The patches that were solved lately.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::wear::Patch;
use crate::grid::Key;

/// When this many cells have been added, the patches unused since the last time are forgotten.
const SHELF_CELLS: usize = 3 << 19;

type Slot = Arc<OnceLock<Patch>>;

/// Holds about 48 MiB at most.
#[derive(Debug, Default)]
pub(in crate::eval) struct Patches(Mutex<Shelves>);

#[derive(Debug, Default)]
struct Shelves {
    new: HashMap<Key, Slot>,
    old: HashMap<Key, Slot>,
    new_cells: usize,
}

impl Patches {
    /// Where a patch of about this many cells is, or is to be put.
    pub(super) fn slot(&self, key: Key, cells: usize) -> Slot {
        let mut shelves = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(slot) = shelves.new.get(&key) {
            return slot.clone();
        }
        let slot = shelves.old.remove(&key).unwrap_or_default();
        if shelves.new_cells > SHELF_CELLS {
            *shelves = Shelves { old: std::mem::take(&mut shelves.new), ..Shelves::default() };
        }
        shelves.new_cells += cells;
        shelves.new.insert(key, slot.clone());
        slot
    }
}
