use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A lock-free set of nodes that only grows.
pub(crate) struct Visited(Vec<AtomicU64>);

impl Visited {
    pub(super) fn new(node_count: usize) -> Self {
        Self((0..node_count.div_ceil(64)).map(|_| AtomicU64::new(0)).collect())
    }

    #[inline]
    pub(crate) fn contains(&self, node: u32) -> bool {
        self.0.get(node as usize / 64).is_some_and(|word| word.load(Relaxed) >> (node % 64) & 1 == 1)
    }

    /// Whether more than half of `nodes` are in it.
    pub(super) fn contains_most(&self, nodes: &[u32]) -> bool {
        2 * nodes.iter().filter(|&&node| self.contains(node)).count() > nodes.len()
    }

    pub(super) fn insert(&self, nodes: &[u32]) {
        for &node in nodes {
            self.0.get(node as usize / 64).inspect(|word| _ = word.fetch_or(1 << (node % 64), Relaxed));
        }
    }
}
