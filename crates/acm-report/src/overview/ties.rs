//! The edges between communities of the same parent, or of none.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::Report;
use crate::memberships::Memberships;

/// Each community keeps this many. All of them would hide the picture.
const KEPT: usize = 3;

/// The edges that have one end in each of two communities, and neither end in both.
#[derive(Clone, Copy, Debug)]
pub struct Tie {
    /// The communities' indices, the lower first.
    pub ends: [usize; 2],
    /// How many such edges there are.
    pub edges: u64,
    /// Their weight over the geometric mean of the two sizes, so that the largest community is not everyone's
    /// closest. It is 1 for the strongest tie under the same parent.
    pub strength: f64,
}

/// Sorted by their ends.
pub(super) fn strongest(report: &Report, members: &Memberships) -> Vec<Tie> {
    let communities = report.communities();
    let each = (0..communities.len()).into_par_iter();
    let mut ties: Vec<Tie> = each.flat_map_iter(|index| strongest_of(report, members, index)).collect();
    ties.sort_by_key(|tie| tie.ends);
    ties.dedup_by_key(|tie| tie.ends);

    let mut greatest: FxHashMap<Option<usize>, f64> = FxHashMap::default();
    for tie in &ties {
        let known = greatest.entry(communities[tie.ends[0]].parent).or_insert(f64::MIN_POSITIVE);
        *known = known.max(tie.strength);
    }
    ties.iter_mut().for_each(|tie| tie.strength /= greatest[&communities[tie.ends[0]].parent]);
    ties
}

fn strongest_of(report: &Report, members: &Memberships, index: usize) -> Vec<Tie> {
    let (graph, communities) = (report.graph, report.communities());
    let community = &communities[index];
    let mut totals: FxHashMap<usize, (u64, f64)> = FxHashMap::default();
    for &node in &community.nodes {
        let (own, weights) = (members.of(node), graph.neighbor_weights(node));
        for (place, &neighbor) in graph.neighbors(node).iter().enumerate() {
            let theirs = members.of(neighbor);
            if theirs.contains(&(index as u32)) {
                continue;
            }
            for &other in theirs {
                if communities[other as usize].parent == community.parent && !own.contains(&other) {
                    let (edges, weight) = totals.entry(other as usize).or_default();
                    *edges += 1;
                    *weight += weights.map_or(1.0, |weights| f64::from(weights[place]));
                }
            }
        }
    }
    let tie = |(other, (edges, weight)): (usize, (u64, f64))| {
        let sizes = community.nodes.len() as f64 * communities[other].nodes.len() as f64;
        Tie { ends: [index.min(other), index.max(other)], edges, strength: weight / sizes.sqrt() }
    };
    let mut ties: Vec<Tie> = totals.into_iter().map(tie).collect();
    ties.sort_unstable_by(|a, b| b.strength.total_cmp(&a.strength).then(a.ends.cmp(&b.ends)));
    ties.truncate(KEPT);
    ties
}
