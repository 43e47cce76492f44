//! The nodes that a walk has yet to look at, by how well they are tied to those it has followed.
//!
//! A tie changes many times for each node that is taken, and only ever grows. So the ties are a plain array with the
//! greatest of each block, which is far cheaper to update than a heap.

use std::cell::Cell;

use crate::kernels::node_map::NodeMap;
use crate::kernels::rows::Rows;

const BLOCK: usize = 32;

thread_local! {
    static SPARE: Cell<Queue> = Cell::default();
}

#[derive(Default)]
pub(super) struct Queue {
    map: NodeMap,
    /// By number in the map.
    entries: Vec<Entry>,
    /// The bits of its tie, then the node. A tie of 0 marks a node that was taken.
    ranks: Vec<u64>,
    greatest: Vec<u64>,
    numbers: Vec<u32>,
}

#[derive(Clone, Copy, Default)]
struct Entry {
    /// Of its edges to the nodes followed.
    weight: f32,
    count: u32,
    /// One over its degree; 0 once it is taken.
    share: f32,
}

impl Queue {
    /// Lends `work` a queue in which only `start` has been taken.
    pub(super) fn with<R>(node_count: usize, start: u32, work: impl FnOnce(&mut Self) -> R) -> R {
        let mut queue = SPARE.take();
        queue.map.reset(node_count, &[start]);
        queue.entries.clear();
        queue.entries.push(Entry::default());
        queue.ranks.clear();
        queue.greatest.clear();
        let result = work(&mut queue);
        SPARE.set(queue);
        result
    }

    /// Adds the `arcs` of a node that is followed.
    pub(super) fn add(&mut self, arcs: &Rows<u8>, degrees: &[u32]) {
        self.numbers.clear();
        self.map.insert_all(&arcs.targets, |number| self.numbers.push(number));
        let entry =
            |&node: &u32| Entry { share: 1.0 / degrees[node as usize].max(1) as f32, ..Entry::default() };
        self.entries.extend(self.map.nodes()[self.entries.len()..].iter().map(entry));
        self.greatest.resize(self.entries.len().div_ceil(BLOCK), 0);
        self.ranks.resize(self.greatest.len() * BLOCK, 0);
        for (arc, (&number, &node)) in self.numbers.iter().zip(&arcs.targets).enumerate() {
            let entry = &mut self.entries[number as usize];
            entry.weight += f32::from(arcs.weights.get(arc).copied().unwrap_or(1));
            entry.count += 1;
            let rank =
                u64::from((entry.weight * entry.weight * entry.share).to_bits()) << 32 | u64::from(node);
            self.ranks[number as usize] = rank;
            let greatest = &mut self.greatest[number as usize / BLOCK];
            *greatest = rank.max(*greatest);
        }
    }

    /// Takes the node with the greatest square of its weight over its degree, and says how many edges that weight is.
    pub(super) fn take(&mut self) -> Option<(u32, u32)> {
        let greatest = |ranks: &[u64]| ranks.iter().fold(0, |most, &rank| rank.max(most));
        let node = Some(greatest(&self.greatest)).filter(|rank| rank >> 32 > 0)? as u32;
        let number = self.map.get(node)?;
        (self.ranks[number], self.entries[number].share) = (0, 0.0);
        self.greatest[number / BLOCK] = greatest(&self.ranks[number / BLOCK * BLOCK..][..BLOCK]);
        Some((node, self.entries[number].count))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::kernels::hash::mix;

    #[test]
    fn takes_the_best_tied_node_that_a_plain_search_finds() {
        let degrees: Vec<u32> = (0..300).map(|node| 1 << (node % 5)).collect();
        let (mut counts, mut taken) = (BTreeMap::<u32, u32>::new(), vec![7]);
        Queue::with(300, 7, |queue| {
            for step in 0..400 {
                let targets: Vec<u32> =
                    (0..step % 6).map(|arc| (mix(step << 8 | arc) % 300) as u32).collect();
                targets.iter().for_each(|&node| *counts.entry(node).or_default() += 1);
                queue.add(&Rows::of_one(targets, Vec::new()), &degrees);
                let tie = |node: u32| 16 * counts[&node].pow(2) / degrees[node as usize];
                let best = counts.keys().filter(|node| !taken.contains(node)).map(|&node| tie(node)).max();
                let next = queue.take();
                assert_eq!(next.map(|(node, _)| tie(node)), best);
                assert!(next.is_none_or(|(node, count)| count == counts[&node] && !taken.contains(&node)));
                taken.extend(next.map(|(node, _)| node));
            }
        });
    }
}
