//! Numbers the nodes around a community from 0, in memory that is reused without being wiped and
//! that stays small however large the graph is.
//!
//! Whether a node is new is as good as random, so insertion is written without a branch on it.

use super::tally::cell_of;

/// Graphs of up to this many nodes get a plain array, which then fits in the cache.
const DIRECT_NODES: usize = 1 << 16;
const LEAST_BITS: u32 = 12;
/// Room is made for this many nodes at a time, so that the insertion loops need no check for it.
const BATCH: usize = 256;

#[derive(Default)]
pub(crate) struct NodeMap {
    /// For a small graph, each node's number + 1, or 0.
    direct: Vec<u32>,
    /// Otherwise an open-addressing table of `(node, number + 1)`, a quarter full at most.
    cells: Vec<(u32, u32)>,
    bits: u32,
    /// By number, the node and its cell. Entries from `count` on are scratch space.
    nodes: Vec<u32>,
    places: Vec<u32>,
    count: usize,
}

impl NodeMap {
    /// Clears the map and numbers `nodes`, which are distinct, by their position.
    pub(crate) fn reset(&mut self, graph_size: usize, nodes: &[u32]) {
        if self.direct.is_empty() {
            self.places[..self.count].iter().for_each(|&cell| self.cells[cell as usize] = (0, 0));
        } else {
            let last = self.direct.len() - 1;
            self.nodes[..self.count].iter().for_each(|&node| self.direct[last.min(node as usize)] = 0);
        }
        // The spare entry takes the nodes that only a damaged file names.
        self.direct.resize(if graph_size <= DIRECT_NODES { graph_size + 1 } else { 0 }, 0);
        // After a hub, go back to a part of the table that fits in the cache.
        self.bits = self.bits.min((8 * self.count).next_power_of_two().trailing_zeros()).max(LEAST_BITS);
        self.cells.resize(self.cells.len().max(1 << self.bits), (0, 0));
        self.count = 0;
        self.insert_all(nodes, |_| {});
    }

    pub(crate) fn nodes(&self) -> &[u32] {
        &self.nodes[..self.count]
    }

    #[inline]
    pub(crate) fn get(&self, node: u32) -> Option<usize> {
        (self.rank(node) as usize).checked_sub(1)
    }

    /// The node's number + 1, or 0 if it has none.
    #[inline]
    pub(crate) fn rank(&self, node: u32) -> u32 {
        match self.direct.is_empty() {
            true => self.cells[cell_of(&self.cells, self.bits, node)].1,
            false => self.direct.get(node as usize).copied().unwrap_or(0),
        }
    }

    /// Tells `visit` each node's number, which is the count of nodes so far if it is new.
    #[inline]
    pub(crate) fn insert_all(&mut self, nodes: &[u32], mut visit: impl FnMut(u32)) {
        for batch in nodes.chunks(BATCH) {
            self.make_room(batch.len());
            let mut count = self.count as u32;
            let (numbered, places) = (self.nodes.as_mut_slice(), self.places.as_mut_slice());
            let mut enter = |node: u32, rank: &mut u32| {
                let is_new = *rank == 0;
                numbered[count as usize] = node;
                let previous = count;
                count += u32::from(is_new);
                *rank = std::hint::select_unpredictable(is_new, count, *rank);
                visit(*rank - 1);
                previous as usize
            };
            if let Some(last) = self.direct.len().checked_sub(1) {
                let direct = self.direct.as_mut_slice();
                batch.iter().for_each(|&node| _ = enter(node, &mut direct[last.min(node as usize)]));
            } else {
                let (cells, bits) = (self.cells.as_mut_slice(), self.bits);
                for &node in batch {
                    let cell = cell_of(cells, bits, node);
                    cells[cell].0 = node;
                    places[enter(node, &mut cells[cell].1)] = cell as u32;
                }
            }
            self.count = count as usize;
        }
    }

    #[inline]
    fn make_room(&mut self, more: usize) {
        let wanted = self.count + more;
        if wanted > self.nodes.len() {
            self.nodes.resize(2 * wanted, 0);
            self.places.resize(2 * wanted, 0);
        }
        if self.direct.is_empty() && 4 * wanted > 1 << self.bits && self.bits < 32 {
            self.grow();
        }
    }

    #[cold]
    fn grow(&mut self) {
        self.places[..self.count].iter().for_each(|&cell| self.cells[cell as usize] = (0, 0));
        self.bits += 1;
        self.cells.resize(self.cells.len().max(1 << self.bits), (0, 0));
        for number in 0..self.count {
            let cell = cell_of(&self.cells, self.bits, self.nodes[number]);
            self.cells[cell] = (self.nodes[number], number as u32 + 1);
            self.places[number] = cell as u32;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::NodeMap;
    use crate::kernels::hash::mix;

    #[test]
    fn numbers_nodes_like_a_hash_map_through_growth_and_reuse() {
        let mut map = NodeMap::default();
        for graph_size in [20_000, 1 << 20, 20_000] {
            for (round, count) in [10, 20_000, 5, 3000].into_iter().enumerate() {
                let nodes: Vec<u32> =
                    (0..count).map(|draw| (mix(draw + round as u64) % count) as u32).collect();
                let mut plain = HashMap::new();
                let number = |&node: &u32| {
                    let next = plain.len() as u32;
                    *plain.entry(node).or_insert(next)
                };
                let (expected, mut numbers): (Vec<u32>, _) = (nodes.iter().map(number).collect(), Vec::new());
                map.reset(graph_size, &[]);
                map.insert_all(&nodes, |number| numbers.push(number));
                assert_eq!(numbers, expected);
                assert!(
                    (0..20_000).all(|node| map.get(node) == plain.get(&node).map(|&number| number as usize))
                );
            }
        }
    }
}
