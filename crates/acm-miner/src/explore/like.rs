//! Infers the concerned attributes from example nodes.
//!
//! A handful of examples is thin evidence, and one wrong attribute would lose their community. So the values that
//! they share are only guesses, and the miner's own search decides among them.

use acm_graph::Graph;

use crate::answer::Candidate;
use crate::api::{Method, MineError};
use crate::network::Question;
use crate::robust;
use crate::robust::universe::{Context, Universe};
use crate::robust::values::Fitter;

/// The share of the examples that must have a value.
const QUORUM: f64 = 0.6;
/// Every further attribute narrows the search, and these many already single out any community.
const MOST_ATTRIBUTES: usize = 8;
/// This many are also tried alone.
const MOST_SINGLES: usize = 4;

/// A community that some attributes lead to, and how many of the examples it holds.
struct Trial {
    attributes: Vec<u32>,
    community: Candidate,
    examples: usize,
}

/// The attributes to add to the concerned ones, most telling first. There are none if the examples' community shares
/// nothing more.
pub(crate) fn infer(graph: &Graph, question: &Question) -> Result<Vec<u32>, MineError> {
    let (examples, is_named) = (question.examples, !question.concerns.is_empty());
    if examples.len() < 2 {
        return if is_named { Ok(Vec::new()) } else { Err(nothing_shared(examples.len())) };
    }
    let guesses = shared_by_examples(graph, question)?;
    let mut theirs = best_query(graph, question, &guesses)?;
    if theirs.is_none() {
        theirs = community_of_examples(graph, question, &[])?;
    }
    if let Some(first) = theirs {
        // Their community has more members to show what it shares.
        let values = first.community.values.iter().flatten().skip(question.concerns.len());
        let second = best_query(graph, question, &Vec::from_iter(values.map(|&(attribute, _)| attribute)))?;
        let Trial { attributes, .. } =
            second.filter(|second| second.examples >= first.examples).unwrap_or(first);
        if !attributes.is_empty() || is_named || question.query.method == Method::Robust {
            return Ok(attributes);
        }
    }
    // They have no community, but others may be like them.
    match guesses.first() {
        None if !is_named => Err(nothing_shared(examples.len())),
        best => Ok(best.copied().into_iter().collect()),
    }
}

fn shared_by_examples(graph: &Graph, question: &Question) -> Result<Vec<u32>, MineError> {
    let context = Context::new(question)?;
    let universe = Universe::of_graph(&context, graph);
    let mut fits = Fitter::new(&universe, question.examples).further();
    fits.retain(|fit| fit.inside.holders >= QUORUM * question.examples.len() as f64);
    Ok(fits.iter().map(|fit| context.columns.attribute(fit.value.source)).collect())
}

/// Tries ever fewer of the best `guesses`, and returns the first that put as many of the examples into one community
/// as any do.
fn best_query(graph: &Graph, question: &Question, guesses: &[u32]) -> Result<Option<Trial>, MineError> {
    let counts =
        std::iter::successors(Some(guesses.len().min(MOST_ATTRIBUTES)), |count| Some(count.div_ceil(2)));
    let several = counts.take_while(|&count| count > 1).map(|count| &guesses[..count]);
    let (mut best, mut most) = (None, 0);
    for attributes in several.chain(guesses.chunks(1).take(MOST_SINGLES)) {
        if let Some(trial) =
            community_of_examples(graph, question, attributes)?.filter(|trial| trial.examples > most)
        {
            (most, best) = (trial.examples, Some(trial));
        }
        if most == question.examples.len() {
            break;
        }
    }
    Ok(best)
}

/// The community of most of the examples, if there is one when `attributes` are concerned too.
fn community_of_examples(
    graph: &Graph,
    question: &Question,
    attributes: &[u32],
) -> Result<Option<Trial>, MineError> {
    let trial = |community: Candidate| Trial {
        attributes: attributes.to_vec(),
        examples: community.count_members(question.examples),
        community,
    };
    let mut trials = robust::try_with(graph, question, attributes)?.into_iter().map(trial);
    Ok(trials.find(|trial| 2 * trial.examples > question.examples.len()))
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
