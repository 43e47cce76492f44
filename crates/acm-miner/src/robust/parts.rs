//! Parts: the groups of a community's own universe that share a value which it does not explain.

use acm_graph::Values;
use rayon::prelude::*;

use super::score::following;
use super::search::{Found, search};
use super::universe::Universe;
use crate::answer::{Candidate, select};
use crate::api::{Funnel, SharedValue};
use crate::kernels::statistics::ln;
use crate::network::Question;
use crate::network::columns::Value;
use crate::network::fit::Fit;
use crate::parallel::Interrupted;

/// What was found in a universe, in terms of the graph. Parts list the values of their parent first.
pub(super) fn candidates(
    universe: &Universe,
    question: &Question,
    found: &[Found],
    inherited: &[(u32, SharedValue)],
) -> Vec<Candidate> {
    let columns = &universe.context.columns;
    let candidate = |found: &Found| {
        let nodes: Vec<u32> = found.members.iter().map(|&member| universe.node(member)).collect();
        for fit in &found.subspace {
            question.view.prefetch_values(columns.attribute(fit.value.source), nodes.iter().copied());
        }
        let own = found
            .subspace
            .iter()
            .map(|fit| (columns.attribute(fit.value.source), shared_value(universe, fit.value, &nodes)));
        let own: Vec<(u32, SharedValue)> = own.collect();
        let is_kept = |&&(attribute, value): &&(u32, SharedValue)| {
            let Fit { holders, rate, .. } = Fit::of_value(question, attribute, value, &nodes);
            let following = following(holders as f64 / nodes.len() as f64, rate.min(0.5));
            own.iter().all(|&(other, _)| other != attribute)
                && following >= universe.context.settings.least_following
        };
        let values: Vec<_> = inherited.iter().filter(is_kept).chain(&own).copied().collect();
        let concerned = columns.list[..columns.concerned].iter().map(|column| column.attribute);
        let keeps_concerned =
            values.iter().map(|&(attribute, _)| attribute).take(columns.concerned).eq(concerned);
        let tied = Some(found.tied.iter().map(|&node| universe.node(node)).collect());
        keeps_concerned.then(|| Candidate { tied, ..Candidate::with_values(nodes, values, found.evidence) })
    };
    found.par_iter().filter_map(candidate).collect()
}

/// A value in the attribute's own terms. A range ends at the least and greatest of the members in it.
fn shared_value(universe: &Universe, value: Value, nodes: &[u32]) -> SharedValue {
    let columns = &universe.context.columns;
    match universe.context.view.values(columns.attribute(value.source)) {
        Values::Binary(_) => SharedValue::Held,
        Values::Categorical(_) => SharedValue::Category(value.low),
        Values::Numerical(column) => {
            let holders = nodes.iter().filter(|&&node| value.covers(columns.code(value.source, node)));
            let numbers = holders.filter_map(|&node| column.get(node));
            let (low, high) =
                numbers.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), x| (low.min(x), high.max(x)));
            SharedValue::Range { low, high }
        }
    }
}

/// Gives the communities of the whole graph their parts, and returns how many searches did not settle.
pub(super) fn add(
    universe: &Universe,
    question: &Question,
    communities: &mut [Candidate],
) -> Result<usize, Interrupted> {
    let levels = question.query.depth.map_or(usize::MAX, |depth| depth - 1);
    if levels == 0 || universe.values_per_node() == 0.0 {
        return Ok(0);
    }
    question.monitor.begin("finding parts", communities.len() as u64);
    let members: Vec<Vec<u32>> = communities.iter().map(|community| community.nodes.clone()).collect();
    add_within(universe, question, communities, &members, levels)
}

/// `members` has each of the disjoint `parents` in the universe's numbers.
fn add_within(
    universe: &Universe,
    question: &Question,
    parents: &mut [Candidate],
    members: &[Vec<u32>],
    levels: usize,
) -> Result<usize, Interrupted> {
    if levels == 0 || parents.is_empty() {
        return Ok(0);
    }
    let add_to = |(parent, members): (&mut Candidate, &Vec<u32>)| {
        let mut funnel = Funnel::default();
        if members.len() >= 2 * universe.context.least_size {
            let inside = universe.of_members(members);
            let mut found = search(&inside, &mut funnel, |_, _| {})?;
            keep_significant(&inside, &mut found);
            found.retain(|part| part.members.len() >= question.query.min_size.unwrap_or(0));
            let mut parts =
                candidates(&inside, question, &found, parent.values.as_deref().unwrap_or_default());
            parts.retain(|part| question.around.is_none_or(|node| part.nodes.binary_search(&node).is_ok()));
            let position = |node: &u32| parent.nodes.binary_search(node).unwrap_or_default() as u32;
            let members: Vec<Vec<u32>> =
                parts.iter().map(|part| part.nodes.iter().map(position).collect()).collect();
            funnel.unsettled += add_within(&inside, question, &mut parts, &members, levels - 1)?;
            parent.parts = select::distinct_parts(parent, parts, question.query);
        }
        if universe.is_whole_graph() {
            question.monitor.advance(1);
        }
        Ok(funnel.unsettled)
    };
    parents.par_iter_mut().zip(members).with_max_len(1).map(add_to).sum()
}

/// Keeps the parts whose most telling value beats the best luck among the places for a part of their size.
fn keep_significant(universe: &Universe, parts: &mut Vec<Found>) {
    let margin = universe.context.settings.margin;
    parts.retain(|part| !part.subspace.is_empty());
    loop {
        let passed = parts.len();
        parts.retain(|part| {
            let places = universe.whole.nodes / part.members.len() as f64 / passed as f64;
            part.subspace[0].saving() > margin + ln(places)
        });
        if parts.len() == passed {
            return;
        }
    }
}
