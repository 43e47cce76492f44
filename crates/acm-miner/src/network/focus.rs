//! The few attributes that an answer uses, out of very many.

use rayon::prelude::*;

use super::view::View;
use crate::kernels::arcs::Arcs;
use crate::kernels::rows::Rows;
use crate::kernels::sift::sift;

const NODES_PER_TASK: usize = 1 << 11;
/// A node's signature has this many words at most. If the tags fit, it says exactly which the node holds.
const MOST_WORDS: usize = 16;

pub(super) struct Focus {
    /// Ascending.
    pub attributes: Vec<u32>,
    /// The categorical ones, as indices into the view's.
    pub categorical: Vec<usize>,
    /// The binary ones, and each node's positions among them unless the signatures are exact.
    binary: Vec<u32>,
    held: Arcs<'static>,
    /// By node, so many words with a bit for each of those positions, modulo the bits.
    signatures: Vec<u32>,
    words: usize,
}

impl Focus {
    pub(super) fn new(view: &View, attributes: Vec<u32>) -> Self {
        let tags = view.tags;
        let (mut binary, mut positions) = (Vec::new(), vec![u32::MAX; tags.attributes().len()]);
        for (tag, &attribute) in attributes
            .iter()
            .filter_map(|attribute| Some((tags.attributes().binary_search(attribute).ok()?, attribute)))
        {
            positions[tag] = binary.len() as u32;
            binary.push(attribute);
        }
        let words = binary.len().div_ceil(32).min(MOST_WORDS);
        let (bits, mut signatures) = (32 * words, vec![0; view.node_count() * words]);
        let list = |(task, signatures): (usize, &mut [u32])| {
            let (mut rows, mut held) = (Rows::default(), Vec::new());
            for (node, signature) in
                ((task * NODES_PER_TASK) as u32..).zip(signatures.chunks_exact_mut(words))
            {
                held.clear();
                tags.for_each(node, |tag| held.push(positions[tag as usize]));
                sift(&mut held, |position| position != u32::MAX);
                held.iter().for_each(|&position| {
                    signature[position as usize / 32 % MOST_WORDS] |= 1 << (position % 32)
                });
                if binary.len() > bits {
                    rows.targets.extend(&held);
                    rows.end_row();
                }
            }
            rows
        };
        let held = Arcs::of_rows(
            signatures.par_chunks_mut(NODES_PER_TASK * words.max(1)).enumerate().map(list).collect(),
        );
        let is_wanted = |&index: &usize| attributes.binary_search(&view.categorical[index].0).is_ok();
        let categorical = (0..view.categorical.len()).filter(is_wanted).collect();
        Self { attributes, categorical, binary, held, signatures, words }
    }

    pub(super) fn contains(&self, attribute: u32) -> bool {
        self.attributes.binary_search(&attribute).is_ok()
    }

    /// As [`acm_graph::Tags::bit_rows`], if the signatures are exact.
    pub(super) fn bit_rows(&self) -> Option<(usize, &[u32])> {
        (self.binary.len() <= 32 * self.words).then_some((self.words, &self.signatures))
    }

    /// A binary attribute's bit in those rows.
    pub(super) fn bit_of(&self, attribute: u32) -> Option<usize> {
        self.binary.binary_search(&attribute).ok()
    }

    #[inline]
    pub(super) fn signature(&self, node: u32) -> &[u32] {
        self.signatures.get(node as usize * self.words..(node as usize + 1) * self.words).unwrap_or_default()
    }

    /// Visits the binary attributes that both nodes hold, in ascending order.
    #[inline]
    pub(super) fn for_each_shared(&self, u: u32, v: u32, mut visit: impl FnMut(u32)) {
        let (first, second) = (self.signature(u), self.signature(v));
        if self.bit_rows().is_some() {
            // Two words at a time halve the loops whose ends cannot be foreseen.
            let long = |words: &[u32]| words.iter().rfold(0, |long, &word| long << 32 | u64::from(word));
            for (index, (first, second)) in first.chunks(2).zip(second.chunks(2)).enumerate() {
                let mut common = long(first) & long(second);
                while common != 0 {
                    visit(self.binary[64 * index + common.trailing_zeros() as usize]);
                    common &= common - 1;
                }
            }
        } else if first.iter().zip(second).fold(0, |any, (a, b)| any | a & b) != 0 {
            let is_shared = |&&position: &&u32| {
                second[position as usize / 32 % MOST_WORDS] >> (position % 32) & 1 == 1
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

    use super::{Focus, View};
    use crate::kernels::Kernels;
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
        for step in [1, 2, 7] {
            let focus = Focus::new(&View::new(&graph, Kernels::detect()), (0..600).step_by(step).collect());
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
