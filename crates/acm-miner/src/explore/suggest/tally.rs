//! Agreement along edges, and what the configuration model expects of it.

use acm_graph::{Adjacency, Monitor, Tags};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::FALSE_ALARM;
use super::classes::ALONE;
use crate::kernels::statistics::{binomial_surprise, ln};
use crate::network::view::Pair;

/// Fewer agreeing edges than this cannot make a community, however unlikely they are.
const FEWEST_EDGES: f64 = 3.0;

/// Counts over a set of edges.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Tally {
    /// Edges that have a value at both ends. The others say nothing either way.
    pub compared: f64,
    /// Those whose ends agree.
    pub agreeing: f64,
    /// How many would by chance.
    pub expected: f64,
    /// Nodes at an agreeing edge.
    pub nodes: f64,
}

impl Tally {
    /// The chance that one compared edge agrees.
    pub(super) fn chance(&self) -> f64 {
        self.expected / self.compared.max(1.0)
    }

    /// The nats by which agreement exceeds chance, were the edges independent.
    pub(super) fn divergence(&self) -> f64 {
        binomial_surprise(self.agreeing, self.compared, self.chance())
    }

    /// The edges are not independent: one node's lucky value makes all its edges into a group agree.
    /// So the divergence is divided by the number of excess edges at each node involved.
    pub(super) fn evidence(&self, tried: f64) -> f64 {
        let excess_degree = 2.0 * (self.agreeing - self.expected) / self.nodes;
        self.divergence() / excess_degree.max(1.0) - ln(tried)
    }

    pub(super) fn is_significant(&self, tried: f64) -> bool {
        self.agreeing >= FEWEST_EDGES && self.evidence(tried) > -ln(FALSE_ALARM)
    }
}

/// Tallies one attribute. Chance rewires edges only within a `stratum`, which both ends must have.
pub(super) fn classes(
    node_count: usize,
    edges: &[Pair],
    stratum: impl Fn(u32) -> u64,
    class: impl Fn(u32) -> Option<u64>,
) -> Tally {
    let mut tally = Tally::default();
    let mut volumes: FxHashMap<(u64, u64), u64> = FxHashMap::default();
    let mut involved = vec![0_u64; node_count.div_ceil(64)];
    for &[u, v] in edges {
        let (Some(first), Some(second)) = (class(u), class(v)) else { continue };
        let (stratum, agree) = (stratum(u), u64::from(first == second && first != ALONE));
        tally.compared += 1.0;
        tally.agreeing += agree as f64;
        for (node, class) in [(u, first), (v, second)] {
            *volumes.entry((stratum, class)).or_default() += 1;
            involved[node as usize / 64] |= agree << (node % 64);
        }
    }
    tally.nodes = involved.iter().map(|word| f64::from(word.count_ones())).sum();

    let mut volumes: Vec<_> = volumes.into_iter().collect();
    volumes.sort_unstable();
    for cells in volumes.chunk_by(|((a, _), _), ((b, _), _)| a == b) {
        let total: u64 = cells.iter().map(|&(_, volume)| volume).sum();
        let agreeable = cells.iter().filter(|&&((_, class), _)| class != ALONE);
        tally.expected += expected_edges(agreeable.map(|&(_, volume)| volume * volume).sum(), total);
    }
    tally
}

fn expected_edges(squared_volumes: u64, total_volume: u64) -> f64 {
    squared_volumes as f64 / (2 * total_volume) as f64
}

#[derive(Clone, Copy, Default)]
struct TagCounts {
    volume: u64,
    agreeing_arcs: u64,
    nodes: u64,
    last_node: Option<u32>,
}

/// What [`classes`] gives for each binary attribute, in one pass whose cost follows the tags held.
pub(super) fn tags(tags: Tags<'_>, graph: &Adjacency, monitor: &Monitor) -> Vec<Tally> {
    let empty = || vec![TagCounts::default(); tags.attributes().len()];
    let count = |mut counts: Vec<TagCounts>, node: u32| {
        let neighbors = graph.neighbors(node);
        if neighbors.is_empty() || monitor.is_cancelled() {
            return counts;
        }
        tags.for_each(node, |tag| counts[tag as usize].volume += neighbors.len() as u64);
        for &neighbor in neighbors {
            tags.for_each_shared(node, neighbor, |tag| {
                let counts = &mut counts[tag as usize];
                counts.agreeing_arcs += 1;
                counts.nodes += u64::from(counts.last_node.replace(node) != Some(node));
            });
        }
        counts
    };
    let add = |mut sums: Vec<TagCounts>, part: Vec<TagCounts>| {
        for (sum, part) in sums.iter_mut().zip(part) {
            sum.volume += part.volume;
            sum.agreeing_arcs += part.agreeing_arcs;
            sum.nodes += part.nodes;
        }
        sums
    };
    let nodes = (0..graph.node_count() as u32).into_par_iter().with_min_len(1024);
    let tally = |counts: TagCounts| Tally {
        compared: graph.edge_count() as f64,
        agreeing: (counts.agreeing_arcs / 2) as f64,
        expected: expected_edges(counts.volume * counts.volume, 2 * graph.edge_count()),
        nodes: counts.nodes as f64,
    };
    nodes.fold(empty, count).reduce(empty, add).into_iter().map(tally).collect()
}

#[cfg(test)]
mod tests {
    use acm_graph::{Column, Network, NodeNames};
    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::super::classes::Classes;
    use super::*;

    #[test]
    fn the_pass_over_tags_equals_a_tally_of_each() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        let mut edges: Vec<Pair> = (0..9000).map(|_| [0; 2].map(|_| random.random_range(0..3000))).collect();
        edges.retain(|[u, v]| u < v);
        edges.sort_unstable();
        edges.dedup();
        let adjacency = Adjacency::from_edges(3000, &edges).unwrap();
        let mut network = Network::new(NodeNames::Integers((0..3000).collect()), adjacency.clone());
        for density in [0.0, 0.01, 0.3, 1.0] {
            let holders = (0..3000).filter(|_| random.random_bool(density)).collect();
            network.attributes.push((density.to_string(), Column::Binary { holders }));
        }
        let graph = network.to_graph().unwrap();

        let each = graph.attributes().map(|attribute| {
            let holders = Classes::of(attribute, 3000);
            classes(3000, &edges, |_| 0, |node| holders.get(node))
        });
        assert_eq!(tags(graph.tags(), &adjacency, &Monitor::default()), each.collect::<Vec<_>>());
    }
}
