use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A lock-free set of nodes.
pub(crate) struct Visited(Vec<AtomicU64>);

impl Visited {
    pub(crate) fn new(node_count: usize) -> Self {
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

    pub(crate) fn insert(&self, nodes: &[u32]) {
        nodes.iter().for_each(|&node| self.insert_if(node, true));
    }

    /// Looks first, since reading is far cheaper than writing a word that other threads use.
    #[inline(always)]
    pub(crate) fn insert_if(&self, node: u32, is_wanted: bool) {
        if is_wanted & !self.contains(node) {
            self.0.get(node as usize / 64).inspect(|word| _ = word.fetch_or(1 << (node % 64), Relaxed));
        }
    }

    /// Empties the set, and returns its nodes in ascending order.
    pub(crate) fn take(&mut self) -> Vec<u32> {
        let count = self.0.iter_mut().map(|word| word.get_mut().count_ones() as usize).sum();
        let mut nodes = Vec::with_capacity(count);
        for (index, word) in self.0.iter_mut().enumerate() {
            let mut bits = std::mem::take(word.get_mut());
            while bits != 0 {
                nodes.push(index as u32 * 64 + bits.trailing_zeros());
                bits &= bits - 1;
            }
        }
        nodes
    }
}
