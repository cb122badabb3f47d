//! A cache that threads share. Callers compute a value between calls, so no lock is held meanwhile.

use std::hash::Hash;
use std::sync::{Mutex, PoisonError};

use lru::LruCache;

/// Each value with its size, and the sum of the sizes.
type Entries<K, V> = (LruCache<K, (V, usize)>, usize);

/// A map that forgets its least recently used entries when their sizes add up to more than its capacity.
#[derive(Debug)]
pub(crate) struct Recent<K: Hash + Eq, V> {
    entries: Mutex<Entries<K, V>>,
    capacity: usize,
}

impl<K: Hash + Eq, V: Clone> Recent<K, V> {
    pub fn new(capacity: usize) -> Self {
        Self { entries: Mutex::new((LruCache::unbounded(), 0)), capacity }
    }

    pub fn get(&self, key: K) -> Option<V> {
        let (entries, _) = &mut *self.entries.lock().unwrap_or_else(PoisonError::into_inner);
        entries.get(&key).map(|(value, _)| value.clone())
    }

    /// The value under a key, which is `fresh` if there was none. It counts as 1 against the capacity.
    pub fn get_or_insert(&self, key: K, fresh: V) -> V {
        self.get_or_insert_sized(key, fresh, 1)
    }

    pub fn get_or_insert_sized(&self, key: K, fresh: V, size: usize) -> V {
        let (entries, total) = &mut *self.entries.lock().unwrap_or_else(PoisonError::into_inner);
        let insert = || {
            *total += size;
            (fresh, size)
        };
        let value = entries.get_or_insert(key, insert).0.clone();
        while *total > self.capacity
            && let Some((_, (_, size))) = entries.pop_lru()
        {
            *total -= size;
        }
        value
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_first_value_is_kept_until_it_is_the_longest_unused_and_room_is_needed() {
        let cache = super::Recent::new(4);
        let kept = [(0, 'a'), (1, 'b'), (2, 'c'), (3, 'd'), (0, 'e')]
            .map(|(key, value)| cache.get_or_insert(key, value));
        assert_eq!((kept[4], cache.get(1)), ('a', Some('b')));
        cache.get_or_insert_sized(4, 'f', 2);
        let left = [0, 1, 2, 3, 4].map(|key| cache.get(key));
        assert_eq!(left, [Some('a'), Some('b'), None, None, Some('f')]);
    }
}
