//! Which attributes, and which pairs of them, organise a network.
//!
//! They are ranked by the [`Likeness`] of neighbours, from which mining starts too, and listed only once the miner's
//! search has found a community for them.

mod pairs;
mod singles;

use acm_graph::Graph;

use crate::api::MineError;
use crate::kernels::statistics::ln;
use crate::network::Question;
use crate::network::likeness::{Likeness, Tie};
use crate::robust;
use crate::robust::universe::{Context, Universe};

/// Larger graphs are judged on a fixed sample of about this many edges.
const MOST_EDGES: usize = 1 << 20;
/// The accepted chance that anything is suggested for a network that no attribute organises.
const FALSE_ALARM: f64 = 0.005;
/// Fewer agreeing edges than this cannot make a community, however unlikely they are.
const FEWEST_EDGES: f64 = 3.0;
/// A list ends once this many in a row have led to no community.
const MOST_FAILURES: usize = 12;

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
/// The ends of an edge *agree* if they have the same category, both hold a binary attribute, or have
/// numbers of near rank, as near as best tells edges from other pairs. Above 2²⁰ edges the figures come from a fixed sample.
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

pub(crate) fn suggest(graph: &Graph, question: &Question, top: usize) -> Result<Suggestions, MineError> {
    if top == 0 {
        return Err(MineError::InvalidParameter { parameter: "top", value: 0.0, expected: "1 or more" });
    }
    graph.check()?;
    let context = Context::new(question)?;
    let mut ties = Universe::of_graph(&context, graph).ties(MOST_EDGES);
    if graph.weights().is_none() {
        // The search lets a dense graph's edges count for more, but here they are counted for the user.
        ties.iter_mut().for_each(|tie| tie.weight = 1.0);
    }
    let survey =
        Survey { graph, question, context: &context, weight: ties.iter().map(|tie| tie.weight).sum(), ties };
    let singles = singles::ranked(&survey);
    let pairs = pairs::ranked(&survey, &singles);
    context.check()?;
    Ok(Suggestions {
        singles: survey.confirm("trying attributes", singles.into_iter().map(|(_, single)| single), top)?,
        pairs: survey.confirm("trying pairs", pairs, top)?,
    })
}

/// The edges that a graph is judged on.
struct Survey<'s> {
    graph: &'s Graph,
    question: &'s Question<'s>,
    context: &'s Context<'s>,
    ties: Vec<Tie>,
    weight: f64,
}

impl Survey<'_> {
    /// Describes the `likeness` along all the edges, which saves `nats` with this `evidence`.
    fn suggestion(&self, attributes: Vec<u32>, likeness: &Likeness, nats: f64, evidence: f64) -> Suggestion {
        let observed = likeness.alike / self.weight;
        Suggestion {
            attributes,
            agreeing_edges: (observed * self.graph.edge_count() as f64).round() as u64,
            observed,
            expected: likeness.expected / self.weight,
            lift: likeness.alike / likeness.expected,
            score: nats / self.weight,
            evidence,
        }
    }

    /// The first `top` of `ranked` that lead to a community.
    fn confirm(
        &self,
        stage: &'static str,
        ranked: impl Iterator<Item = Suggestion>,
        top: usize,
    ) -> Result<Vec<Suggestion>, MineError> {
        let (mut confirmed, mut failures) = (Vec::new(), 0);
        self.question.monitor.begin(stage, top.min(self.graph.attributes().len()) as u64);
        for suggestion in ranked {
            if robust::try_with(self.graph, self.question, &suggestion.attributes)?.is_empty() {
                failures += 1;
            } else {
                failures = 0;
                confirmed.push(suggestion);
                self.question.monitor.advance(1);
            }
            if confirmed.len() == top || failures == MOST_FAILURES {
                break;
            }
        }
        Ok(confirmed)
    }
}

/// By how many nats a likeness among so many `involved` nodes beats chance, if it does as one of so many `tried`.
fn evidence(likeness: &Likeness, involved: usize, tried: usize) -> Option<f64> {
    let evidence = likeness.evidence(involved) - ln(tried as f64);
    (likeness.alike >= FEWEST_EDGES && evidence > -ln(FALSE_ALARM)).then_some(evidence)
}
