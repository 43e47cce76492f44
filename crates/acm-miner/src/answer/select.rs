//! The paper's SELECT_DIVERSE_PAIRS, through an index from node to community.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Candidate;
use crate::network::subspace;

/// Fitness values closer than this keep their seed order, so that rounding does not decide.
const FITNESS_STEP: f64 = 1e-9;

/// Sorts best first and drops each candidate that is redundant with a better one that was kept.
pub(crate) fn distinct(mut candidates: Vec<Candidate>, beta_c: f64, beta_d: f64) -> Vec<Candidate> {
    let rank =
        |candidate: &Candidate| candidate.evidence.unwrap_or((candidate.fitness / FITNESS_STEP).round());
    candidates.sort_by(|a, b| rank(b).total_cmp(&rank(a)));
    let contested = contested_nodes(&candidates);

    let mut kept: Vec<Candidate> = Vec::new();
    let mut holders: FxHashMap<u32, Vec<u32>> = FxHashMap::default();
    for candidate in candidates {
        let shared = || candidate.nodes.iter().filter(|node| contested.contains(node));
        let mut overlapping: Vec<u32> =
            shared().filter_map(|node| holders.get(node)).flatten().copied().collect();
        overlapping.sort_unstable();
        let has_like_subspace = |other: &Candidate| {
            let common =
                other.subspace.iter().filter(|&&a| subspace::contains(&candidate.subspace, a)).count();
            jaccard(common, other.subspace.len(), candidate.subspace.len()) >= beta_d
        };
        let is_redundant = if beta_c == 0.0 {
            kept.iter().any(has_like_subspace)
        } else {
            overlapping.chunk_by(|a, b| a == b).any(|common| {
                let other = &kept[common[0] as usize];
                let is_like = jaccard(common.len(), other.nodes.len(), candidate.nodes.len()) >= beta_c;
                (is_like && has_like_subspace(other)) || is_fragment(&candidate, other, common.len(), beta_c)
            })
        };
        if !is_redundant {
            shared().for_each(|&node| holders.entry(node).or_default().push(kept.len() as u32));
            kept.push(candidate);
        }
    }
    kept
}

/// Keeps the first `top`, which is 1 or more. The community of most of the `examples` is always one of them.
pub(crate) fn keep_top(ranked: &mut Vec<Candidate>, top: usize, examples: &[u32]) {
    let is_theirs = |candidate: &Candidate| {
        2 * examples.iter().filter(|example| candidate.nodes.binary_search(example).is_ok()).count()
            > examples.len()
    };
    if let Some(theirs) = ranked.iter().position(is_theirs).filter(|&theirs| theirs >= top) {
        ranked.swap(top - 1, theirs);
    }
    ranked.truncate(top);
}

/// The robust method also drops a community that lies largely inside a better one and adds no attribute.
fn is_fragment(candidate: &Candidate, other: &Candidate, common: usize, beta_c: f64) -> bool {
    candidate.evidence.is_some()
        && common as f64 >= beta_c * candidate.nodes.len() as f64
        && candidate.subspace.iter().all(|&attribute| subspace::contains(&other.subspace, attribute))
}

fn jaccard(common: usize, a: usize, b: usize) -> f64 {
    common as f64 / (a + b - common) as f64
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
