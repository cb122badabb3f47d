//! Terminals' values over small windows, kept for related programmes, which have most of them in common.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::drainage::Patches;
use crate::eval::kernel::Kernel;
use crate::eval::tape::StageId;
use crate::grid::{Key, Window};
use crate::support::recent::Recent;

/// A thumbnail with a wide halo.
const MAX_WINDOW_SAMPLES: usize = 200 * 200;
/// 16 MiB.
const KEPT_SAMPLES: usize = 4 << 20;
/// About 48 MiB.
const KEPT_PATCH_CELLS: usize = 3 << 20;

/// A terminal over a window, with the key of its octaves. None of its numbers is NaN.
#[derive(Debug, PartialEq)]
struct Request(Key, Kernel<StageId>, Window);

impl Eq for Request {}

impl Hash for Request {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.0, self.2.size()).hash(state);
    }
}

#[derive(Debug)]
pub(crate) struct Memo {
    values: Recent<Request, Arc<[f32]>>,
    pub(super) patches: Arc<Patches>,
}

impl Default for Memo {
    fn default() -> Self {
        Self { values: Recent::new(KEPT_SAMPLES), patches: Arc::new(Recent::new(KEPT_PATCH_CELLS)) }
    }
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
        let request = || Request(key, kernel.clone(), *window);
        if out.len() > MAX_WINDOW_SAMPLES {
            compute(out);
        } else if let Some(values) = self.values.get(request()) {
            out.copy_from_slice(&values);
        } else {
            compute(out);
            self.values.get_or_insert_sized(request(), Arc::from(&*out), out.len());
        }
    }
}
