use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;

/// A cache stops growing at about this many numbers.
const CAPACITY: usize = 1 << 22;
/// What an entry costs beyond its key and value, in numbers.
const OVERHEAD: usize = 4;

/// Values by subspace, shared between threads.
#[derive(Default)]
pub(super) struct Cache<T> {
    entries: DashMap<Box<[u32]>, T, FxBuildHasher>,
    used: AtomicUsize,
}

impl<T: Clone> Cache<T> {
    pub(super) fn get(&self, subspace: &[u32]) -> Option<T> {
        self.entries.get(subspace).map(|entry| entry.clone())
    }

    /// Keeps a `value` made of `numbers` numbers, if there is room.
    pub(super) fn insert(&self, subspace: &[u32], value: &T, numbers: usize) {
        if self.used.fetch_add(subspace.len() + numbers + OVERHEAD, Relaxed) < CAPACITY {
            self.entries.insert(subspace.into(), value.clone());
        }
    }
}
