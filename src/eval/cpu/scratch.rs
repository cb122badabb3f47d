//! Working buffers that each thread reuses, so that evaluation neither allocates nor clears them.

use std::cell::RefCell;
use std::ops::{Deref, DerefMut};

/// A thread keeps no more than this many buffers, of no more than this many samples.
const KEPT_BUFFERS: usize = 32;
const KEPT_SAMPLES: usize = 1 << 17;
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
        let mut store = SPARE.with_borrow_mut(Vec::pop).unwrap_or_default();
        let slack = ALIGN_BYTES / size_of::<f32>();
        if store.len() < samples + slack {
            store = vec![0.0; samples + slack];
        }
        let start = store.as_ptr().align_offset(ALIGN_BYTES).min(slack);
        Self { store, span: start..start + samples }
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        SPARE.with_borrow_mut(|spare| {
            if spare.len() < KEPT_BUFFERS && (1..=KEPT_SAMPLES).contains(&self.store.len()) {
                spare.push(std::mem::take(&mut self.store));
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
