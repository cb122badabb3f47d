//! Terminals' values over small windows, kept for related programmes, which have most of them in common.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::drainage::Patches;
use crate::eval::kernel::Kernel;
use crate::eval::tape::StageId;
use crate::grid::{Key, Window};

/// A thumbnail with a wide halo.
const LARGEST_SAMPLES: usize = 200 * 200;
/// When this many samples have been added, those unused since the last time are forgotten.
const SHELF_SAMPLES: usize = 2 << 20;

/// By the key of the terminal's octaves and the window's size.
type Shelf = HashMap<(Key, [usize; 2]), Vec<Entry>>;

#[derive(Debug)]
struct Entry {
    kernel: Kernel<StageId>,
    window: Window,
    values: Arc<[f32]>,
}

/// Holds about 16 MiB at most, beside the patches.
#[derive(Debug, Default)]
pub(crate) struct Memo {
    shelves: Mutex<Shelves>,
    pub(super) patches: Arc<Patches>,
}

#[derive(Debug, Default)]
struct Shelves {
    new: Shelf,
    old: Shelf,
    new_samples: usize,
}

impl Memo {
    /// Fills `out` as `compute` would, for a kernel that has no inputs and whose octaves have this key.
    pub(super) fn fill(
        &self,
        key: Key,
        kernel: &Kernel<StageId>,
        window: &Window,
        out: &mut [f32],
        compute: impl FnOnce(&mut [f32]),
    ) {
        if out.len() > LARGEST_SAMPLES {
            return compute(out);
        }
        let place = (key, window.size());
        let find = |shelf: &Shelf| {
            let is_it = |entry: &&Entry| entry.kernel == *kernel && entry.window == *window;
            shelf.get(&place)?.iter().find(is_it).map(|entry| entry.values.clone())
        };
        let (new, old) = {
            let shelves = self.shelves();
            (find(&shelves.new), find(&shelves.old))
        };
        let values = match (new, old) {
            (Some(values), _) => return out.copy_from_slice(&values),
            (None, Some(values)) => {
                out.copy_from_slice(&values);
                values
            }
            (None, None) => {
                compute(out);
                Arc::from(&*out)
            }
        };
        let mut shelves = self.shelves();
        if shelves.new_samples > SHELF_SAMPLES {
            *shelves = Shelves { old: std::mem::take(&mut shelves.new), ..Shelves::default() };
        }
        shelves.new_samples += values.len();
        let entry = Entry { kernel: kernel.clone(), window: *window, values };
        shelves.new.entry(place).or_default().push(entry);
    }

    fn shelves(&self) -> MutexGuard<'_, Shelves> {
        self.shelves.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
