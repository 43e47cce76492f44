//! The paper's SELECT_DIVERSE_PAIRS, through an index from node to community.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Candidate;
use crate::api::{Funnel, Query};
use crate::network::Question;
use crate::network::subspace;

/// Fitness values closer than this keep their seed order, so that rounding does not decide.
const FITNESS_STEP: f64 = 1e-9;

/// The distinct candidates that the query asks for, best first, and how many there were before its `top`.
pub(crate) fn choose(
    matching: Vec<Candidate>,
    question: &Question,
    funnel: &mut Funnel,
) -> (Vec<Candidate>, usize) {
    let query = question.query;
    funnel.matching = matching.len();
    let mut kept = matching;
    sort(&mut kept);
    if query.communities.is_none() {
        kept = distinct(kept, query);
    }
    funnel.distinct = kept.len();
    kept.retain(|candidate| candidate.nodes.len() >= query.min_size.unwrap_or(0));
    let count = kept.len();
    keep_top(&mut kept, query.top.unwrap_or(usize::MAX), question.examples);
    (kept, count)
}

/// The parts of `parent`, best first. One that adds no value or is redundant with it gives way to its own parts.
pub(crate) fn distinct_parts(parent: &Candidate, mut parts: Vec<Candidate>, query: &Query) -> Vec<Candidate> {
    let mut kept = Vec::new();
    while let Some(part) = parts.pop() {
        let adds_nothing =
            part.values.iter().flatten().all(|value| parent.values.iter().flatten().any(|own| own == value));
        match adds_nothing || is_redundant(&part, parent, part.nodes.len(), query) {
            true => parts.extend(part.parts),
            false => kept.push(part),
        }
    }
    kept.reverse();
    sort(&mut kept);
    kept
}

fn sort(candidates: &mut [Candidate]) {
    let rank =
        |candidate: &Candidate| candidate.evidence.unwrap_or((candidate.fitness / FITNESS_STEP).round());
    candidates.sort_by(|a, b| rank(b).total_cmp(&rank(a)));
}

/// Whether two candidates with `common` nodes are redundant.
fn is_redundant(a: &Candidate, b: &Candidate, common: usize, query: &Query) -> bool {
    let attributes =
        || a.subspace.iter().filter(|&&attribute| subspace::contains(&b.subspace, attribute)).count();
    jaccard(common, a.nodes.len(), b.nodes.len()) >= query.beta_c
        && jaccard(attributes(), a.subspace.len(), b.subspace.len()) >= query.beta_d
}

/// Drops each candidate that is redundant with an earlier one that was kept.
fn distinct(candidates: Vec<Candidate>, query: &Query) -> Vec<Candidate> {
    let contested = contested_nodes(&candidates);

    let mut kept: Vec<Candidate> = Vec::new();
    let mut holders: FxHashMap<u32, Vec<u32>> = FxHashMap::default();
    for candidate in candidates {
        let shared = || candidate.nodes.iter().filter(|node| contested.contains(node));
        let mut overlapping: Vec<u32> =
            shared().filter_map(|node| holders.get(node)).flatten().copied().collect();
        overlapping.sort_unstable();
        let is_repeat = if query.beta_c == 0.0 {
            kept.iter().any(|other| is_redundant(&candidate, other, 0, query))
        } else {
            let mut others = overlapping.chunk_by(|a, b| a == b);
            others.any(|common| is_redundant(&candidate, &kept[common[0] as usize], common.len(), query))
        };
        if !is_repeat {
            shared().for_each(|&node| holders.entry(node).or_default().push(kept.len() as u32));
            kept.push(candidate);
        }
    }
    kept
}

/// Keeps the first `top`, which is 1 or more. The community of most of the `examples` is always one of them.
fn keep_top(ranked: &mut Vec<Candidate>, top: usize, examples: &[u32]) {
    let is_theirs = |candidate: &Candidate| 2 * candidate.count_members(examples) > examples.len();
    if let Some(theirs) = ranked.iter().position(is_theirs).filter(|&theirs| theirs >= top) {
        ranked.swap(top - 1, theirs);
    }
    ranked.truncate(top);
}

fn jaccard(common: usize, a: usize, b: usize) -> f64 {
    if a + b == 0 { 1.0 } else { common as f64 / (a + b - common) as f64 }
}

/// The nodes in more than one candidate: usually few, and the only ones worth indexing.
fn contested_nodes(candidates: &[Candidate]) -> FxHashSet<u32> {
    let nodes = || candidates.iter().flat_map(|candidate| &candidate.nodes).copied();
    let mut seen = vec![0u64; nodes().max().map_or(0, |highest| highest as usize / 64 + 1)];
    let is_repeat = |&node: &u32| {
        let (word, bit) = (&mut seen[node as usize / 64], 1 << (node % 64));
        std::mem::replace(word, *word | bit) & bit != 0
    };
    nodes().filter(is_repeat).collect()
}
