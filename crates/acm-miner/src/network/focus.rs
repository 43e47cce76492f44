//! The few attributes that an answer uses, out of very many.

use acm_graph::Tags;
use rayon::prelude::*;

use crate::kernels::arcs::{Arcs, Rows};

const NODES_PER_TASK: usize = 1 << 11;
/// Up to this many tags, a node's signature says exactly which it holds.
const BITS: usize = u128::BITS as usize;

pub(super) struct Focus {
    /// Ascending.
    attributes: Vec<u32>,
    /// The binary ones, and each node's positions among them.
    binary: Vec<u32>,
    held: Arcs<'static>,
    /// By node, a bit for each of those positions, modulo the bits.
    signatures: Vec<u128>,
}

impl Focus {
    pub(super) fn new(tags: Tags, node_count: usize, attributes: Vec<u32>) -> Self {
        let (mut binary, mut positions) = (Vec::new(), vec![u32::MAX; tags.attributes().len()]);
        for (tag, &attribute) in attributes
            .iter()
            .filter_map(|attribute| Some((tags.attributes().binary_search(attribute).ok()?, attribute)))
        {
            positions[tag] = binary.len() as u32;
            binary.push(attribute);
        }
        let mut signatures = vec![0; if binary.is_empty() { 0 } else { node_count }];
        let list = |(task, signatures): (usize, &mut [u128])| {
            let mut rows = Rows::default();
            for (node, signature) in ((task * NODES_PER_TASK) as u32..).zip(signatures) {
                tags.for_each(node, |tag| match positions[tag as usize] {
                    u32::MAX => {}
                    position => {
                        *signature |= 1 << (position as usize % BITS);
                        rows.targets.extend((binary.len() > BITS).then_some(position));
                    }
                });
                rows.end_row();
            }
            rows
        };
        let held = Arcs::of_rows(signatures.par_chunks_mut(NODES_PER_TASK).enumerate().map(list).collect());
        Self { attributes, binary, held, signatures }
    }

    pub(super) fn contains(&self, attribute: u32) -> bool {
        self.attributes.binary_search(&attribute).is_ok()
    }

    /// Visits the binary attributes that both nodes hold, in ascending order.
    #[inline]
    pub(super) fn for_each_shared(&self, u: u32, v: u32, mut visit: impl FnMut(u32)) {
        let signature = |node: u32| self.signatures.get(node as usize).copied().unwrap_or(0);
        let mut common = signature(u) & signature(v);
        if self.binary.len() <= BITS {
            while common != 0 {
                visit(self.binary[common.trailing_zeros() as usize]);
                common &= common - 1;
            }
        } else if common != 0 {
            let is_shared = |&&position: &&u32| {
                common >> (position as usize % BITS) & 1 == 1
                    && self.held.neighbors(v).binary_search(&position).is_ok()
            };
            self.held
                .neighbors(u)
                .iter()
                .filter(is_shared)
                .for_each(|&position| visit(self.binary[position as usize]));
        }
    }
}

#[cfg(test)]
mod tests {
    use acm_graph::{Adjacency, Column, Network, NodeNames};

    use super::Focus;
    use crate::kernels::hash::mix;

    #[test]
    fn finds_the_shared_tags_that_a_plain_search_does() {
        let mut network =
            Network::new(NodeNames::Integers((0..40).collect()), Adjacency::from_edges(40, &[]).unwrap());
        let holds = |node: u32, attribute: u32| mix(u64::from(attribute << 8 | node)).is_multiple_of(5);
        for attribute in 0..600 {
            let holders = (0..40).filter(|&node| holds(node, attribute)).collect();
            network.attributes.push((attribute.to_string(), Column::Binary { holders }));
        }
        let graph = network.to_graph().unwrap();
        for step in [2, 7] {
            let focus = Focus::new(graph.tags(), 40, (0..600).step_by(step).collect());
            for node in 1..40 {
                let mut shared = Vec::new();
                focus.for_each_shared(0, node, |attribute| shared.push(attribute));
                assert_eq!(
                    shared,
                    Vec::from_iter((0..600).step_by(step).filter(|&a| holds(0, a) && holds(node, a)))
                );
            }
        }
    }
}
