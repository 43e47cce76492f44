//! Infers the concerned attributes from example nodes.
//!
//! An attribute qualifies if most examples have one value of it, beyond chance. A handful of examples is
//! thin evidence, so the nodes that are tied to several of them serve as witnesses.

use acm_graph::{Attribute, Binary, Categorical, Graph, Numerical, Values};
use rayon::prelude::*;

use crate::api::concerns::Resolved;
use crate::api::{Concern, MineError, Query};
use crate::kernels::statistics::{binomial_surprise, ln, ln_choose};
use crate::network::background::{Background, Distribution};

/// The share of the examples that must have a value.
const QUORUM: f64 = 0.6;
/// The accepted chance of inferring a wrong attribute, which would lose the examples' community. The
/// second level applies only if nothing passes the first.
const FALSE_ALARMS: [f64; 2] = [0.001, 0.05];
/// An example is tied to the others if its common neighbours with them beat chance by this many nats.
const TIE_SURPRISE: f64 = 2.0;
/// Witnesses are linked and so not independent: however many there are, they count as this many at most.
const MOST_WITNESSES: f64 = 32.0;
/// Every further attribute narrows the search, and these many already single out any community.
const MOST_ATTRIBUTES: usize = 8;
/// An attribute is left out if fewer linked nodes than this would have all the values.
const FEWEST_HOLDERS: usize = 6;

/// Adds the attributes that the ascending `examples` share to the query and its `concerns`, and returns
/// them, most telling first.
pub(crate) fn extend(
    graph: &Graph,
    background: &Background,
    examples: &[u32],
    query: &mut Query,
    concerns: &mut Vec<Resolved>,
) -> Result<Vec<u32>, MineError> {
    if examples.is_empty() {
        return Ok(Vec::new());
    }
    let is_open = |attribute: &Attribute<'_>| concerns.iter().all(|named| named.attribute != attribute.index);
    let inferred =
        infer(graph, background, examples, &graph.attributes().filter(is_open).collect::<Vec<_>>());
    if inferred.is_empty() && concerns.is_empty() {
        return Err(nothing_shared(examples.len()));
    }
    for attribute in inferred.iter().filter_map(|&index| graph.attribute(index)) {
        query.concerned.push(Concern::new(attribute.name));
        concerns.push(Resolved { attribute: attribute.index, wanted: None });
    }
    Ok(inferred)
}

fn nothing_shared(examples: usize) -> MineError {
    let reason = match examples {
        1 => "one example cannot show which attributes matter; give several, or name the concerned \
              attributes and ask for the communities around that node"
            .to_owned(),
        count => format!(
            "the {count} example nodes share no attribute beyond chance; give more examples, or name the \
             concerned attributes"
        ),
    };
    MineError::InvalidQuery { reason }
}

fn infer(graph: &Graph, background: &Background, examples: &[u32], attributes: &[Attribute<'_>]) -> Vec<u32> {
    let witnesses = witnesses(graph, examples);
    let mut traits: Vec<Trait<'_>> = attributes
        .par_iter()
        .filter_map(|&attribute| Trait::fit(attribute, background, graph.node_count(), examples))
        .map(|fitted| fitted.corroborated(&witnesses))
        .collect();
    traits.sort_by(|a, b| b.surprise.total_cmp(&a.surprise));

    // Each value that one example has is a chance for the others to match it by luck.
    let values: usize = attributes.iter().map(|attribute| attribute.present).sum();
    let tried = (values as f64 / graph.node_count() as f64).max(1.0);
    let passing = |level: f64| traits.partition_point(|each| each.surprise >= ln(tried / level));
    let passed = FALSE_ALARMS.into_iter().map(passing).find(|&count| count > 0).unwrap_or(0);
    compatible(graph, &traits[..passed])
}

fn quorum(examples: &[u32]) -> usize {
    ((examples.len() as f64 * QUORUM).ceil() as usize).max(2)
}

/// The other nodes that are adjacent to two examples or more, if the examples form a group. The common
/// neighbours of scattered examples would only repeat what neighbours have in common everywhere.
fn witnesses(graph: &Graph, examples: &[u32]) -> Vec<u32> {
    let mut ends: Vec<u32> = examples.iter().flat_map(|&node| graph.neighbors(node)).copied().collect();
    ends.sort_unstable();
    let mut common: Vec<u32> =
        ends.chunk_by(|a, b| a == b).filter(|links| links.len() >= 2).map(|links| links[0]).collect();

    let is_tied = |&&example: &&u32| {
        let neighbors = graph.neighbors(example);
        let pull = (ends.len() - neighbors.len()) as f64 / (2 * graph.edge_count()) as f64;
        let by_chance = |&node: &u32| -libm::expm1(-pull * graph.neighbors(node).len() as f64);
        let (expected, degree) = (neighbors.iter().map(by_chance).sum::<f64>(), neighbors.len() as f64);
        let shared = neighbors.iter().filter(|node| common.binary_search(node).is_ok()).count();
        binomial_surprise(shared as f64, degree, expected / degree.max(1.0)) >= TIE_SURPRISE
    };
    if examples.iter().filter(is_tied).count() < quorum(examples) {
        return Vec::new();
    }
    common.retain(|node| examples.binary_search(node).is_err());
    common
}

/// Takes the first trait, and each further one that leaves enough nodes for a community.
fn compatible(graph: &Graph, traits: &[Trait<'_>]) -> Vec<u32> {
    let Some((first, others)) = traits.split_first() else { return Vec::new() };
    let mut holders: Vec<u32> = (0..graph.node_count() as u32).filter(|&node| first.is_held(node)).collect();
    let mut chosen = vec![first.attribute];
    for candidate in others {
        let left: Vec<u32> = holders.iter().copied().filter(|&node| candidate.is_held(node)).collect();
        let is_linked = |node: u32| graph.neighbors(node).iter().any(|end| left.binary_search(end).is_ok());
        if left.iter().filter(|&&node| is_linked(node)).nth(FEWEST_HOLDERS - 1).is_some() {
            chosen.push(candidate.attribute);
            holders = left;
        }
        if chosen.len() == MOST_ATTRIBUTES {
            break;
        }
    }
    chosen
}

/// A value that most of the examples have.
struct Trait<'g> {
    attribute: u32,
    value: TraitValue<'g>,
    /// The share of all nodes that have it.
    share: f64,
    /// In nats.
    surprise: f64,
}

enum TraitValue<'g> {
    Held(Binary<'g>),
    Category(Categorical<'g>, u32),
    Range(Numerical<'g>, f64, f64),
}

impl<'g> Trait<'g> {
    fn fit(
        attribute: Attribute<'g>,
        background: &Background,
        node_count: usize,
        examples: &[u32],
    ) -> Option<Self> {
        let exact = |value, matches: usize, holders: usize| {
            let share = holders as f64 / node_count as f64;
            let surprise = coincidence(matches, examples.len(), share);
            (matches >= quorum(examples)).then_some(Self {
                attribute: attribute.index,
                value,
                share,
                surprise,
            })
        };
        match attribute.values {
            Values::Binary(column) => {
                let matches = examples.iter().filter(|&&node| column.holds(node)).count();
                exact(TraitValue::Held(column), matches, attribute.present)
            }
            Values::Categorical(column) => {
                let mut codes: Vec<u32> = examples.iter().map(|&node| column.code(node)).collect();
                codes.retain(|&code| code != 0);
                codes.sort_unstable();
                let commonest = codes.chunk_by(|a, b| a == b).max_by_key(|run| run.len())?;
                exact(TraitValue::Category(column, commonest[0]), commonest.len(), column.count(commonest[0]))
            }
            Values::Numerical(column) => {
                Self::fit_range(attribute.index, column, background.of(attribute.index, &column), examples)
            }
        }
    }

    /// The most surprising range that holds all the examples' values, or all but a few strays.
    fn fit_range(
        attribute: u32,
        column: Numerical<'g>,
        overall: &Distribution,
        examples: &[u32],
    ) -> Option<Self> {
        let quorum = quorum(examples);
        let mut values: Vec<f64> = examples.iter().filter_map(|&node| column.get(node)).collect();
        values.sort_unstable_by(f64::total_cmp);
        let strays = values.len().checked_sub(quorum)?;
        let share = |low, high| overall.share(low, high).max(1.0 / overall.nodes as f64);

        let sizes = (quorum..=values.len()).rev().step_by(strays / 4 + 1);
        let sizes_tried = sizes.clone().count();
        let (surprise, run) = sizes
            .flat_map(|size| values.windows(size))
            .map(|run| {
                // Any value of the run might have been the lowest.
                let choices = ln((run.len() * sizes_tried) as f64);
                (coincidence(run.len(), examples.len(), share(run[0], run[run.len() - 1])) - choices, run)
            })
            .max_by(|a, b| a.0.total_cmp(&b.0))?;

        // A few values span less than the group that they come from.
        let (low, high) = (run[0], run[run.len() - 1]);
        let margin = 2.0 * (high - low) / run.len() as f64;
        let (low, high) = (low - margin, high + margin);
        Some(Self {
            attribute,
            value: TraitValue::Range(column, low, high),
            share: share(low, high),
            surprise,
        })
    }

    /// Adds the witnesses' evidence, if most of them have the value too.
    fn corroborated(mut self, witnesses: &[u32]) -> Self {
        let matches = witnesses.iter().filter(|&&node| self.is_held(node)).count();
        if 2 * matches > witnesses.len() {
            let (matches, count) = (matches as f64, witnesses.len() as f64);
            self.surprise +=
                binomial_surprise(matches, count, self.share) * (MOST_WITNESSES / count).min(1.0);
        }
        self
    }

    fn is_held(&self, node: u32) -> bool {
        match self.value {
            TraitValue::Held(column) => column.holds(node),
            TraitValue::Category(column, code) => column.code(node) == code,
            TraitValue::Range(column, low, high) => column.get(node).is_some_and(|x| low <= x && x <= high),
        }
    }
}

/// The surprise that `matches` of so many `examples` have one value, which the first of them picks.
fn coincidence(matches: usize, examples: usize, share: f64) -> f64 {
    let (matches, examples) = (matches as f64, examples as f64);
    // Two bounds on the binomial tail: the first is tight for rare values, the second for common ones.
    let tail = (-matches * ln(share) - ln_choose(examples, matches))
        .max(binomial_surprise(matches, examples, share));
    tail + ln(share)
}
