//! Sharing coarse tasks among rayon's threads.
//!
//! Rayon's own iterators compile their scheduling afresh for each caller, which came to a tenth of the build. These
//! compile it once. Keep its iterators for loops over rows or samples, and for those that stop early.

use std::sync::Mutex;

use rayon::prelude::*;

/// What `work` makes of each item, in order. Each item is a task of its own.
pub(crate) fn par_map<T: Send, U: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> U + Sync,
) -> Vec<U> {
    const OWN: &str = "one task has each slot";
    let slots: Vec<_> = items.into_iter().map(|item| Mutex::new((Some(item), None))).collect();
    for_each_index(slots.len(), &|index| {
        let (item, result) = &mut *slots[index].lock().expect(OWN);
        *result = item.take().map(&work);
    });
    slots.into_iter().filter_map(|slot| slot.into_inner().expect(OWN).1).collect()
}

/// As [`par_map`], without the items that give nothing.
pub(crate) fn par_filter_map<T: Send, U: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> Option<U> + Sync,
) -> Vec<U> {
    par_map(items, work).into_iter().flatten().collect()
}

#[inline(never)]
fn for_each_index(count: usize, work: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().with_max_len(1).for_each(work);
}
