//! From a method's candidates to the communities that a user is told about.

pub(crate) mod describe;
pub(crate) mod select;

use crate::api::SharedValue;
use crate::network::subspace;

/// A community as a method found it.
#[derive(Default)]
pub(crate) struct Candidate {
    /// Ascending.
    pub nodes: Vec<u32>,
    pub subspace: Vec<u32>,
    /// The attributes in the order of [`Community::shared`](crate::Community::shared), if the method chose values.
    pub values: Option<Vec<(u32, SharedValue)>>,
    /// The other nodes that are tied in, if the method knows them.
    pub tied: Option<Vec<u32>>,
    pub fitness: f64,
    pub evidence: Option<f64>,
    pub parts: Vec<Candidate>,
}

impl Candidate {
    /// Its fitness is still to be computed.
    pub(crate) fn with_values(nodes: Vec<u32>, values: Vec<(u32, SharedValue)>, evidence: f64) -> Self {
        let subspace = subspace::sorted(values.iter().map(|&(attribute, _)| attribute));
        Self { nodes, subspace, values: Some(values), evidence: Some(evidence), ..Self::default() }
    }

    /// How many of `nodes` it holds.
    pub(crate) fn count_members(&self, nodes: &[u32]) -> usize {
        nodes.iter().filter(|node| self.nodes.binary_search(node).is_ok()).count()
    }
}

/// The attributes in the subspace of any candidate or part, ascending.
pub(crate) fn attributes(candidates: &[Candidate]) -> Vec<u32> {
    let all =
        candidates.iter().flat_map(|candidate| [attributes(&candidate.parts), candidate.subspace.clone()]);
    let mut attributes = subspace::sorted(all.flatten());
    attributes.dedup();
    attributes
}

/// Each candidate followed by its parts, with the position of its parent.
pub(crate) fn flatten(candidates: Vec<Candidate>) -> Vec<(Candidate, Option<usize>)> {
    let mut waiting: Vec<_> = candidates.into_iter().rev().map(|candidate| (candidate, None)).collect();
    let mut list = Vec::new();
    while let Some((mut candidate, parent)) = waiting.pop() {
        waiting.extend(candidate.parts.drain(..).rev().map(|part| (part, Some(list.len()))));
        list.push((candidate, parent));
    }
    list
}
