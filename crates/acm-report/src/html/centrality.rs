//! How strongly nodes are tied to a community's members.

use std::cmp::Reverse;

use acm_graph::Graph;

use super::surroundings::NodeSet;

/// A node's edges to the members.
#[derive(Clone, Copy)]
pub(super) struct Inside {
    pub(super) edges: usize,
    /// In the input's unit; without weights, the same as `edges`.
    pub(super) weight: f64,
}

impl Inside {
    pub(super) fn of(graph: &Graph, members: &NodeSet, node: u32) -> Self {
        let (mut edges, mut weight) = (0, 0.0);
        let weights = graph.neighbor_weights(node).zip(graph.weight_scale());
        members.for_each_neighbor(graph, node, |_, edge| {
            edges += 1;
            weight += weights.as_ref().map_or(1.0, |(weights, scale)| scale.max * f64::from(weights[edge]));
        });
        Self { edges, weight }
    }

    /// Sorts the most central node first.
    pub(super) fn rank(self, node: u32) -> (Reverse<u64>, u32) {
        (Reverse(self.weight.to_bits()), node)
    }
}
