//! The communities and their parts, by their indices in the outcome.

use acm_miner::Community;

pub(crate) struct Tree {
    /// The communities that are no other's part, best first.
    pub(crate) top_level: Vec<usize>,
    /// Each community's own parts, best first.
    pub(crate) parts: Vec<Vec<usize>>,
    /// 0 at the top level.
    pub(crate) depths: Vec<usize>,
}

impl Tree {
    /// Every parent must come before its parts.
    pub(crate) fn new(communities: &[Community]) -> Self {
        let count = communities.len();
        let mut tree = Self { top_level: Vec::new(), parts: vec![Vec::new(); count], depths: vec![0; count] };
        for (index, community) in communities.iter().enumerate() {
            match community.parent {
                Some(parent) => {
                    tree.parts[parent].push(index);
                    tree.depths[index] = tree.depths[parent] + 1;
                }
                None => tree.top_level.push(index),
            }
        }
        tree
    }

    /// The first `limit` top-level communities and `limit` of their parts, in tree order. Every community's
    /// best part is taken before any second one, and no part before its parent.
    pub(crate) fn excerpt(&self, limit: usize) -> Vec<usize> {
        let mut shown: Vec<usize> = self.top_level.iter().copied().take(limit).collect();
        let (mut level_start, mut room) = (0, limit);
        while level_start < shown.len() {
            let ranked =
                shown[level_start..].iter().flat_map(|&parent| self.parts[parent].iter().enumerate());
            let mut parts: Vec<(usize, &usize)> = ranked.collect();
            parts.sort_unstable();
            parts.truncate(room);
            (level_start, room) = (shown.len(), room - parts.len());
            shown.extend(parts.into_iter().map(|(_, part)| part));
        }
        shown.sort_unstable();
        shown
    }
}
