//! The weight of every node's edges into one group.

use rayon::prelude::*;

use super::score::Extent;
use super::universe::Universe;
use crate::kernels::arcs::{concatenate, weight_of};
use crate::kernels::sift::sift;
use crate::kernels::tally::Tally;
use crate::network::columns::{Value, with_source};
use crate::parallel::Labels;

/// A group with one arc in this many of the universe's, and this many at least, is counted on all threads.
const ARCS_PER_OWN: usize = 8;
const PARALLEL_ARCS: usize = 1 << 18;
const NODES_PER_TASK: usize = 1 << 10;

#[derive(Debug, PartialEq)]
pub(super) struct Frontier {
    /// Beside the members.
    pub inner: Vec<u32>,
    /// `(node, weight)` for the other nodes that have any.
    pub outer: Vec<(u32, u32)>,
}

impl Frontier {
    /// Other nodes that lack the `wanted` value may be left out.
    pub(super) fn new(
        universe: &Universe,
        labels: &Labels,
        label: u32,
        members: &[u32],
        wanted: Option<Value>,
    ) -> Self {
        let arcs: usize = members.iter().map(|&member| universe.arcs.span(member).len()).sum();
        match arcs > PARALLEL_ARCS.max(universe.arcs.targets.len() / ARCS_PER_OWN) {
            true => Self::from_all_nodes(universe, labels, label),
            false => match wanted.filter(|_| universe.arcs.weights.is_empty()) {
                None => Self::from_members(universe, members, arcs, |_| {}),
                Some(value) => Self::from_members(universe, members, arcs, |ends| {
                    let label_of = labels.reader();
                    with_source!(universe.context.columns, value.source, code_of => sift(ends, |end| value.covers(code_of(end)) | (label_of(end) == label)));
                }),
            },
        }
    }

    /// Follows the members' `arcs`: with weights all of them, and else those whose ends `sift` leaves.
    pub(super) fn from_members(
        universe: &Universe,
        members: &[u32],
        arcs: usize,
        sift: impl Fn(&mut Vec<u32>),
    ) -> Self {
        Tally::with(|tally| {
            let mut ends = Vec::new();
            if universe.arcs.weights.is_empty() {
                ends.reserve(arcs);
                universe
                    .arcs
                    .visit(members, |member| ends.extend_from_slice(universe.arcs.neighbors(member)));
                sift(&mut ends);
            }
            tally.reset_below(
                members.len() + if universe.arcs.weights.is_empty() { ends.len() } else { arcs },
                universe.len(),
            );
            // A first weight for each member puts the members first.
            [members, &ends].into_iter().for_each(|nodes| tally.add_all::<u8>(nodes, &[]));
            if !universe.arcs.weights.is_empty() {
                universe.arcs.visit(members, |member| {
                    tally.add_all(universe.arcs.neighbors(member), universe.arcs.row_weights(member))
                });
            }
            let inner = tally.sums().take(members.len()).map(|(_, weight)| weight - 1).collect();
            Self { inner, outer: tally.sums().skip(members.len()).collect() }
        })
    }

    /// Has every node count its own edges, so that threads share nothing.
    pub(super) fn from_all_nodes(universe: &Universe, labels: &Labels, label: u32) -> Self {
        let count = |task: usize| {
            let (mut inner, mut outer, mut buffer) = (Vec::new(), Vec::new(), Vec::new());
            for node in (task * NODES_PER_TASK..universe.len().min((task + 1) * NODES_PER_TASK))
                .map(|node| node as u32)
            {
                let groups = universe.arcs.gather(node, labels.reader(), &mut buffer);
                let weight =
                    weight_of(label, groups, universe.arcs.row_weights(node)).min(u32::MAX.into()) as u32;
                if labels.get(node) == label {
                    inner.push(weight);
                } else if weight > 0 {
                    outer.push((node, weight));
                }
            }
            (inner, outer)
        };
        let (inner, outer) = (0..universe.len().div_ceil(NODES_PER_TASK)).into_par_iter().map(count).unzip();
        Self { inner: concatenate(inner), outer: concatenate(outer) }
    }

    /// The group's extent, and the correlation between two edges of one member in whether they stay inside: how
    /// much more the members differ in their share of inner edges than independent edges would make them.
    pub(super) fn measure(&self, universe: &Universe, members: &[u32]) -> (Extent, f64) {
        let (mut volume, mut inner, mut squares) = (0, 0, 0.0);
        for (&member, &links) in members.iter().zip(&self.inner) {
            let degree = universe.degrees[member as usize];
            (volume, inner) = (volume + u64::from(degree), inner + u64::from(links));
            squares += f64::from(links) * f64::from(links) / f64::from(degree.max(1));
        }
        let [volume, inner, squares] = [volume as f64, inner as f64, squares].map(|sum| sum * universe.unit);
        let (nodes, share) = (members.len() as f64, inner / volume);
        // Pearson's statistic of the members' shares, less its expectation, over the pairs of edges behind it.
        let excess = (squares - share * inner) / (share * (1.0 - share)) - nodes;
        let correlation = if excess > 0.0 && share < 1.0 && volume > nodes {
            (excess / (volume - nodes)).min(1.0)
        } else {
            0.0
        };
        (Extent { nodes, volume, inner }, correlation)
    }
}
