//! The robust method: the largest groups that share values and hang together, and inside each the parts that
//! share something more.
//!
//! [`score`] says what a group is worth, [`search`] finds the groups of one [`universe`], and a community's
//! parts are the groups of the universe that it makes. `docs/method.md` has the whole of it in pseudocode.

mod candidates;
mod clustering;
mod frontier;
mod group;
mod merges;
mod moves;
mod odds;
mod partition;
mod parts;
mod pieces;
mod score;
mod search;
mod settings;
mod significance;
mod standing;
#[cfg(test)]
mod tests;
pub(crate) mod universe;
pub(crate) mod values;

use acm_graph::Graph;

use self::universe::{Context, Universe};
use crate::answer::{Candidate, select};
use crate::api::concerns::Resolved;
use crate::api::{Funnel, MineError};
use crate::network::Question;
use crate::parallel::Timer;

/// The communities that the question asks for, with their parts, and how many there were before its `top`.
pub(crate) fn find(
    graph: &Graph,
    question: &Question,
    funnel: &mut Funnel,
    timer: &mut Timer,
) -> Result<(Vec<Candidate>, usize), MineError> {
    timer.begin("values", "reading values")?;
    let context = Context::new(question)?;
    let universe = Universe::of_graph(&context, graph);
    // A cancellation that the timer notices is noticed by the search too.
    let mut found = search::search(&universe, funnel, |name, stage| _ = timer.begin(name, stage))?;
    if let Some(count) = question.query.communities {
        timer.begin("clustering", "dividing the nodes")?;
        found = clustering::divide(&universe, &found, count)?;
    }

    timer.begin("selection", "selecting communities")?;
    let mut candidates = parts::candidates(&universe, question, &found, &[]);
    funnel.candidates = candidates.len();
    candidates
        .retain(|candidate| question.around.is_none_or(|node| candidate.nodes.binary_search(&node).is_ok()));
    let (mut kept, count) = select::choose(candidates, question, funnel);

    if question.query.communities.is_none() || question.query.depth.is_some() {
        timer.begin("parts", "finding parts")?;
        funnel.unsettled += parts::add(&universe, question, &mut kept)?;
    }
    Ok((kept, count))
}

/// The communities that the question would have if `attributes` were concerned too, without their parts.
pub(crate) fn try_with(
    graph: &Graph,
    question: &Question,
    attributes: &[u32],
) -> Result<Vec<Candidate>, MineError> {
    let added = attributes.iter().map(|&attribute| Resolved { attribute, wanted: None });
    let concerns: Vec<Resolved> = question.concerns.iter().copied().chain(added).collect();
    let question =
        Question::new(question.view, question.background, question.query, &concerns, question.monitor);
    let context = Context::new(&question)?;
    let universe = Universe::of_graph(&context, graph);
    let found = search::search(&universe, &mut Funnel::default(), |_, _| {})?;
    Ok(parts::candidates(&universe, &question, &found, &[]))
}
