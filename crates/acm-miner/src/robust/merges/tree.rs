//! Joins linked groups by average linkage.
//!
//! First, pairs are joined as long as they are one. The fragments of a large sparse group gain nothing two at a
//! time, so joining then goes on through any loss, and each branch is tried as a whole against its pieces.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::cluster::{Cluster, Link, Match, Stage};
use crate::robust::group::Seam;
use crate::robust::universe::Universe;

/// Some groups that are to be one.
pub(super) struct Piece {
    pub labels: Vec<u32>,
    pub seam: Seam,
}

#[derive(Default)]
pub(super) struct Branch {
    cluster: Cluster,
    /// Empty once the branch has been joined to another.
    pieces: Vec<Piece>,
    /// By the other branch's index.
    links: FxHashMap<u32, Link>,
}

impl Branch {
    pub(super) fn leaf(label: u32, cluster: Cluster, links: FxHashMap<u32, Link>) -> Self {
        Self { pieces: vec![Piece { labels: vec![label], seam: cluster.seam }], cluster, links }
    }
}

/// The best matches come first, lest a group with a wide range absorb narrow ones while they are small. Then come
/// those with the most edges for their volumes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Pair {
    values: Match,
    affinity: u64,
    ends: Reverse<[u32; 2]>,
}

pub(super) struct Tree<'t> {
    pub universe: &'t Universe<'t>,
    pub branches: Vec<Branch>,
}

impl Tree<'_> {
    /// The pieces that hold several groups.
    pub(super) fn grow(mut self, stage: Stage) -> Vec<Piece> {
        self.join_pairs(stage, Cluster::is_one_piece);
        if stage != Stage::Candidates {
            self.join_pairs(stage, |_| true);
        }
        self.branches
            .into_iter()
            .flat_map(|branch| branch.pieces)
            .filter(|piece| piece.labels.len() > 1)
            .collect()
    }

    fn join_pairs(&mut self, stage: Stage, is_wanted: impl Fn(&Cluster) -> bool) {
        let mut queue = BinaryHeap::new();
        for (a, branch) in (0..).zip(&self.branches) {
            queue.extend(branch.links.keys().filter(|&&b| a < b).filter_map(|&b| self.pair(a, b, stage)));
        }
        // A pair's affinity only falls as one side grows without new links, so it is renewed when it comes up.
        while let Some(queued) = queue.pop().filter(|_| self.universe.context.check().is_ok()) {
            let Reverse([a, b]) = queued.ends;
            let Some(current) = self.pair(a, b, stage) else { continue };
            if current < queued {
                queue.push(current);
                continue;
            }
            let (first, second) = (&self.branches[a as usize], &self.branches[b as usize]);
            let union = first.cluster.join(self.universe, &second.cluster, first.links[&b], stage);
            if is_wanted(&union) {
                let (kept, gone) = if first.links.len() >= second.links.len() { (a, b) } else { (b, a) };
                let moved = self.join(kept, gone, union);
                queue.extend(moved.into_iter().filter_map(|other| self.pair(kept, other, stage)));
            }
        }
    }

    fn pair(&self, a: u32, b: u32, stage: Stage) -> Option<Pair> {
        let (first, second) = (&self.branches[a as usize], &self.branches[b as usize]);
        let affinity =
            first.links.get(&b)?.edges / (first.cluster.extent.volume * second.cluster.extent.volume);
        let values = first.cluster.compare(self.universe, &second.cluster);
        let pair = Pair { values, affinity: affinity.to_bits(), ends: Reverse([a.min(b), a.max(b)]) };
        Some(pair).filter(|_| stage != Stage::Candidates || values > Match::Unlike)
    }

    /// Returns the branches whose links to the one that is kept are new or stronger.
    fn join(&mut self, kept: u32, gone: u32, union: Cluster) -> Vec<u32> {
        let mut other = std::mem::take(&mut self.branches[gone as usize]);
        other.links.remove(&kept);
        for (&third, &link) in &other.links {
            self.branches[third as usize].links.remove(&gone);
            for [from, to] in [[third, kept], [kept, third]] {
                let sum = self.branches[from as usize].links.entry(to).or_default();
                *sum = sum.plus(link);
            }
        }
        let branch = &mut self.branches[kept as usize];
        branch.links.remove(&gone);
        branch.pieces.append(&mut other.pieces);
        if union.is_one_piece() {
            branch.pieces.sort_by_key(|piece| Reverse(piece.labels.len()));
            let others: Vec<u32> = branch.pieces.drain(1..).flat_map(|piece| piece.labels).collect();
            branch.pieces[0].labels.extend(others);
            branch.pieces[0].seam = union.seam;
        }
        branch.cluster = union;
        other.links.into_keys().collect()
    }
}
