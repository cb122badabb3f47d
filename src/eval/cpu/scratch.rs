//! Working buffers that each thread reuses, so that evaluation neither allocates nor clears them.

use std::cell::RefCell;
use std::ops::{Deref, DerefMut};

/// A thread keeps no more than this many buffers, of no more than this many samples.
const KEPT_BUFFERS: usize = 48;
const KEPT_SAMPLES: usize = 1 << 17;
/// Sizes are rounded up to this, so that tiles of nearly one size share buffers.
const SIZE_STEP_SAMPLES: usize = 800;
/// Vector loads are fastest from the start of a cache line.
const ALIGN_BYTES: usize = 64;

thread_local! {
    static SPARE: RefCell<Vec<Vec<f32>>> = const { RefCell::new(Vec::new()) };
}

/// Samples whose first contents are finite but otherwise unspecified.
#[derive(Default)]
pub(in crate::eval) struct Buffer {
    store: Vec<f32>,
    span: std::ops::Range<usize>,
}

impl Buffer {
    pub(super) fn new(samples: usize) -> Self {
        let slack = ALIGN_BYTES / size_of::<f32>();
        // The tightest fit, so that small buffers do not push large ones out of the cache.
        let spare = SPARE.with_borrow_mut(|spare| {
            let fitting =
                (0..spare.len()).rev().filter(|&index| spare[index].len() >= samples + slack);
            fitting.min_by_key(|&index| spare[index].len()).map(|index| spare.remove(index))
        });
        let store = spare
            .unwrap_or_else(|| vec![0.0; (samples + slack).next_multiple_of(SIZE_STEP_SAMPLES)]);
        let start = store.as_ptr().align_offset(ALIGN_BYTES).min(slack);
        Self { store, span: start..start + samples }
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        SPARE.with_borrow_mut(|spare| {
            if (1..=KEPT_SAMPLES).contains(&self.store.len()) {
                spare.push(std::mem::take(&mut self.store));
            }
            if spare.len() > KEPT_BUFFERS {
                spare.remove(0);
            }
        });
    }
}

impl Deref for Buffer {
    type Target = [f32];

    #[inline(always)]
    fn deref(&self) -> &[f32] {
        &self.store[self.span.clone()]
    }
}

impl DerefMut for Buffer {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f32] {
        &mut self.store[self.span.clone()]
    }
}
