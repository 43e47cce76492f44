//! Which attributes, and which pairs of them, organise a network.

mod classes;
mod pairs;
mod tally;

use acm_graph::{Adjacency, Graph, Monitor};
use rayon::prelude::*;

use self::classes::Classes;
use self::tally::Tally;
use crate::api::MineError;
use crate::kernels::hash::spread_positions;
use crate::network::view::Pair;

/// Larger graphs are judged on a fixed sample of about this many edges.
const MOST_EDGES: usize = 1 << 20;
/// The accepted chance that anything is suggested for a network that no attribute organises.
const FALSE_ALARM: f64 = 0.005;

/// What is worth asking about a network. Both lists are best first, and empty if nothing beats chance.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Suggestions {
    /// Attributes on which neighbours agree more often than chance.
    pub singles: Vec<Suggestion>,
    /// Pairs of those in which each still does so along the edges that agree on the other.
    pub pairs: Vec<Suggestion>,
}

/// An attribute or a pair to use as a query's concerned attributes.
///
/// The ends of an edge *agree* if they have the same category, both hold a binary attribute, or lie in
/// the same tenth of a numerical attribute's values. Above 2²⁰ edges the figures come from a fixed sample.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Suggestion {
    /// One or two attribute indices, the stronger first.
    pub attributes: Vec<u32>,
    /// How many edges agree on all of them.
    pub agreeing_edges: u64,
    /// The share of all edges that do, from 0 to 1.
    pub observed: f64,
    /// The share that would if the edges were rewired at random, keeping every node's degree.
    pub expected: f64,
    /// `observed / expected`.
    pub lift: f64,
    /// What the list is ordered by, in nats per edge: how far agreement departs from chance or, for a
    /// pair, what its weaker attribute adds to the other.
    pub score: f64,
    /// By how many nats the agreement beats chance, allowing for all that were tried.
    pub evidence: f64,
}

pub(crate) fn suggest(graph: &Graph, top: usize, monitor: &Monitor) -> Result<Suggestions, MineError> {
    if top == 0 {
        return Err(MineError::InvalidParameter { parameter: "top", value: 0.0, expected: "1 or more" });
    }
    graph.check()?;
    let survey = Survey { graph, edges: sample_edges(graph), monitor };
    let singles = survey.singles()?;
    let pairs = pairs::best(&survey, &singles, top)?;
    Ok(Suggestions { singles: singles.into_iter().take(top).map(|(_, single)| single).collect(), pairs })
}

/// The edges that a graph is judged on.
struct Survey<'a> {
    graph: &'a Graph,
    edges: Vec<Pair>,
    monitor: &'a Monitor,
}

impl Survey<'_> {
    /// Every attribute that beats chance, best first.
    fn singles(&self) -> Result<Vec<(Tally, Suggestion)>, MineError> {
        let graph = self.graph;
        let (tags, tried) = (graph.tags(), graph.attributes().len());
        self.monitor.begin("comparing attributes", tried as u64);
        let mut tallies: Vec<(u32, Tally)> = (0..tried as u32)
            .into_par_iter()
            .filter(|index| tags.attributes().binary_search(index).is_err() && !self.monitor.is_cancelled())
            .filter_map(|index| {
                let classes = Classes::of(graph.attribute(index)?, graph.node_count());
                self.monitor.advance(1);
                Some((index, self.tally(&self.edges, |_| 0, |node| classes.get(node))))
            })
            .collect();
        if !tags.attributes().is_empty() {
            let sample = Adjacency::from_edges(graph.node_count(), &self.edges)?;
            tallies.extend(tags.attributes().iter().copied().zip(tally::tags(tags, &sample, self.monitor)));
        }
        self.check_cancelled()?;

        let mut singles: Vec<_> = tallies
            .into_iter()
            .filter_map(|(index, tally)| {
                Some((tally, self.suggestion(vec![index], tally, tally.divergence(), tried as f64)?))
            })
            .collect();
        singles.sort_by(|(_, a), (_, b)| b.score.total_cmp(&a.score).then(a.attributes.cmp(&b.attributes)));
        Ok(singles)
    }

    fn tally(
        &self,
        edges: &[Pair],
        stratum: impl Fn(u32) -> u64,
        class: impl Fn(u32) -> Option<u64>,
    ) -> Tally {
        tally::classes(self.graph.node_count(), edges, stratum, class)
    }

    /// Describes a tally of all edges, if it beats chance as one of so many `tried`.
    fn suggestion(&self, attributes: Vec<u32>, tally: Tally, nats: f64, tried: f64) -> Option<Suggestion> {
        let edges = self.edges.len() as f64;
        let observed = tally.agreeing / edges;
        tally.is_significant(tried).then(|| Suggestion {
            attributes,
            agreeing_edges: (observed * self.graph.edge_count() as f64).round() as u64,
            observed,
            expected: tally.expected / edges,
            lift: tally.agreeing / tally.expected,
            score: nats / edges,
            evidence: tally.evidence(tried),
        })
    }

    fn check_cancelled(&self) -> Result<(), MineError> {
        if self.monitor.is_cancelled() { Err(MineError::Cancelled) } else { Ok(()) }
    }
}

/// All edges, or about [`MOST_EDGES`] of them, each equally likely.
fn sample_edges(graph: &Graph) -> Vec<Pair> {
    let (offsets, neighbors) = graph.adjacency();
    let mut source = 0;
    spread_positions(neighbors.len(), 2 * MOST_EDGES)
        .filter_map(|arc| {
            while offsets.get(source as usize + 1).is_some_and(|&end| end <= arc as u64) {
                source += 1;
            }
            let target = neighbors[arc];
            (source < target).then_some([source, target])
        })
        .collect()
}
