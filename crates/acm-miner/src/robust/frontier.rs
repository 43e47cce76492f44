//! The weight of every node's edges into one group.
//!
//! Where the members' edges end at few nodes, the count is kept. The next one then follows only the edges of the nodes
//! that have come or gone.

use rayon::prelude::*;

use super::score::Extent;
use super::universe::Universe;
use crate::kernels::arcs::{concatenate, weight_of};
use crate::kernels::rows::{Keys, Rows};
use crate::kernels::tally::Tally;
use crate::network::columns::Value;
use crate::parallel::Labels;

/// A group with one arc in this many of the universe's, and this many at least, is counted on all threads.
const ARCS_PER_OWN: usize = 8;
const PARALLEL_ARCS: usize = 1 << 18;
const NODES_PER_TASK: usize = 1 << 10;
/// A count is kept if it has one node for this many of the members' arcs, or if the universe has few arcs.
const ARCS_PER_KEPT: usize = 3;
const FEW_ARCS: usize = 1 << 21;

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Frontier {
    pub members: Vec<u32>,
    /// Beside the members.
    pub inner: Vec<u32>,
    /// The other nodes that have any, with their weights.
    pub outer: Rows<u32>,
    /// Other nodes that lack this value are left out.
    wanted: Option<Value>,
    /// How many arcs the members have.
    arcs: usize,
}

/// A group's label, and its ascending members.
#[derive(Clone, Copy)]
pub(super) struct Labelled<'l> {
    pub labels: &'l Labels,
    pub label: u32,
    pub members: &'l [u32],
}

impl Frontier {
    /// Other nodes that lack the `wanted` value are left out. Any `earlier` count saves work.
    pub(super) fn new(
        universe: &Universe,
        group: Labelled,
        wanted: Option<Value>,
        earlier: Option<&Self>,
    ) -> Self {
        let arcs = universe.arcs.count(group.members);
        if let Some(earlier) = earlier.filter(|earlier| earlier.serves(wanted)) {
            let [joined, left] = differences(group.members, &earlier.members);
            let changed = universe.arcs.count(&joined) + universe.arcs.count(&left);
            if changed + earlier.len() < arcs && changed <= PARALLEL_ARCS.max(arcs / ARCS_PER_OWN) {
                return Self { arcs, ..earlier.follow(universe, group, wanted, [&joined, &left]) };
            }
        }
        if arcs > PARALLEL_ARCS.max(universe.arcs.targets.len() / ARCS_PER_OWN) {
            return Self { arcs, ..Self::from_all_nodes(universe, group).restricted(universe, wanted) };
        }
        Self { arcs, ..Self::default().follow(universe, group, wanted, [group.members, &[]]) }
    }

    fn len(&self) -> usize {
        self.members.len() + self.outer.targets.len()
    }

    /// Whether it has all the holders of a value, or all nodes.
    pub(super) fn serves(&self, wanted: Option<Value>) -> bool {
        self.wanted.is_none() || self.wanted == wanted
    }

    pub(super) fn is_worth_keeping(&self, universe: &Universe) -> bool {
        self.len() * ARCS_PER_KEPT <= self.arcs || universe.arcs.targets.len() <= FEW_ARCS
    }

    /// Without the other nodes that lack the `wanted` value, which it must [serve](Self::serves).
    pub(super) fn restricted(mut self, universe: &Universe, wanted: Option<Value>) -> Self {
        if let Some(value) = wanted.filter(|_| self.wanted.is_none()) {
            universe.keep_holders(&mut self.outer, value);
            self.outer.shrink();
        }
        Self { wanted, ..self }
    }

    /// The count after some nodes have joined and others left.
    pub(super) fn follow(
        &self,
        universe: &Universe,
        group: Labelled,
        wanted: Option<Value>,
        [joined, left]: [&[u32]; 2],
    ) -> Self {
        let Labelled { labels, label, members } = group;
        let [mut gained, mut lost] = [joined, left].map(|nodes| universe.arcs.rows(nodes).joined());
        if let Some(value) = wanted {
            universe.keep_holders(&mut gained, value);
            universe.keep_holders(&mut lost, value);
        }
        let (mut inner, mut outer) = Tally::with(|tally| {
            // Nodes that are near in the network are often near in number.
            let [least, most] = universe.kernels().bounds(&[
                members,
                &self.members,
                &self.outer.targets,
                &gained.targets,
                &lost.targets,
            ]);
            tally.reset_within(
                members.len() + self.len() + gained.targets.len(),
                least,
                most.saturating_sub(least) as usize + 1,
            );
            // A first weight for each member puts the members first.
            tally.add_all::<u8>(members, &[]);
            tally.add(
                self.members
                    .iter()
                    .copied()
                    .zip(self.inner.iter().copied())
                    .filter(|&(_, weight)| weight > 0),
            );
            tally.add_all(&self.outer.targets, &self.outer.weights);
            tally.add_all(&gained.targets, &gained.weights);
            tally.subtract_all(&lost.targets, &lost.weights);
            let inner: Vec<u32> =
                tally.sums().take(members.len()).map(|(_, weight)| weight.saturating_sub(1)).collect();
            let (nodes, weights) = tally.columns_from(members.len());
            (inner, Rows::of_one(nodes, weights))
        });
        if !left.is_empty() {
            let weights = outer.weights.clone();
            outer.keep(universe.kernels(), Some(&weights), &[Keys::except(0)]);
        }
        if let Some(value) = wanted {
            // Only holders were counted, so the few other members count their own edges.
            let mut buffer = Vec::new();
            for ((&member, inner), code) in
                members.iter().zip(&mut inner).zip(universe.codes(value.source, members))
            {
                if !value.covers(code) {
                    *inner = links_to(universe, labels, label, member, &mut buffer);
                }
            }
            if self.len() > 0 {
                universe.keep_holders(&mut outer, value);
            }
        }
        Self { members: members.to_vec(), inner, outer, wanted, arcs: 0 }
    }

    /// Has every node count its own edges, so that threads share nothing.
    pub(super) fn from_all_nodes(universe: &Universe, Labelled { labels, label, members }: Labelled) -> Self {
        let count = |task: usize| {
            let (mut inner, mut outer, mut weights, mut buffer) =
                (Vec::new(), Vec::new(), Vec::new(), Vec::new());
            for node in (task * NODES_PER_TASK..universe.len().min((task + 1) * NODES_PER_TASK))
                .map(|node| node as u32)
            {
                let weight = links_to(universe, labels, label, node, &mut buffer);
                if labels.get(node) == label {
                    inner.push(weight);
                } else if weight > 0 {
                    outer.push(node);
                    weights.push(weight);
                }
            }
            (inner, (outer, weights))
        };
        let (inner, (outer, weights)) =
            (0..universe.len().div_ceil(NODES_PER_TASK)).into_par_iter().map(count).unzip();
        let outer = Rows::of_one(concatenate(outer), concatenate(weights));
        Self { members: members.to_vec(), inner: concatenate(inner), outer, ..Self::default() }
    }

    /// The group's extent, and the correlation between two edges of one member in whether they stay inside: how
    /// much more the members differ in their share of inner edges than independent edges would make them.
    pub(super) fn measure(&self, universe: &Universe) -> (Extent, f64) {
        let members = &self.members;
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

/// The weight of a node's edges into a group. `buffer` is scratch space.
#[inline]
fn links_to(universe: &Universe, labels: &Labels, label: u32, node: u32, buffer: &mut Vec<u32>) -> u32 {
    let groups = universe.arcs.gather(node, labels.reader(), buffer);
    weight_of(label, groups, universe.arcs.row_weights(node)).min(u32::MAX.into()) as u32
}

/// The nodes that only the first of two ascending lists has, and those that only the second has.
pub(super) fn differences(mut first: &[u32], mut second: &[u32]) -> [Vec<u32>; 2] {
    let mut only = [Vec::new(), Vec::new()];
    while let (Some(&a), Some(&b)) = (first.first(), second.first()) {
        if a != b {
            only[usize::from(b < a)].push(a.min(b));
        }
        (first, second) = (&first[usize::from(a <= b)..], &second[usize::from(b <= a)..]);
    }
    only[0].extend(first);
    only[1].extend(second);
    only
}
