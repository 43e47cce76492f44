//! Disjoint groups of a universe's nodes, and which nodes have reason to move.
//!
//! Measuring a group gives the log-odds of its members and of all its neighbours, from its own edges alone. So
//! groups are measured side by side, and only the nodes that some group outbids need to look at their own edges.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;

use super::frontier::Frontier;
use super::group::{Admission, Group};
use super::merges::Stage;
use super::moves::LEAST_GAIN;
use super::odds::Bid;
use super::score::Extent;
use super::universe::Universe;
use super::values::Fitter;
use crate::kernels::arcs::concatenate;
use crate::parallel::{Labels, NO_GROUP, Visited};

/// Less work than this, in nodes or arcs, stays on one thread.
pub(super) const LEAST_TASK: usize = 1 << 12;

/// A node's log-odds where it is, and the best that it has been offered elsewhere. Being nowhere counts as 0.
#[derive(Default)]
pub(super) struct Standing {
    own: AtomicU32,
    /// Never negative, so its bits are in the order of its values.
    rival: AtomicU32,
}

impl Standing {
    pub(super) fn set(&self, own: f64, rival: f64) {
        self.own.store((own as f32).to_bits(), Relaxed);
        self.rival.store((rival.max(0.0) as f32).to_bits(), Relaxed);
    }

    fn own(&self) -> f32 {
        f32::from_bits(self.own.load(Relaxed))
    }

    fn rival(&self) -> f32 {
        f32::from_bits(self.rival.load(Relaxed))
    }
}

pub(super) struct Partition<'p> {
    pub universe: &'p Universe<'p>,
    /// Each node's index into `groups`.
    pub labels: Labels,
    pub groups: Vec<Group>,
    pub standings: Vec<Standing>,
    /// The nodes that may be better off elsewhere.
    pub disturbed: Visited,
}

impl<'p> Partition<'p> {
    pub(super) fn new(universe: &'p Universe<'p>, groups: Vec<Vec<u32>>) -> Self {
        let admission = Admission::first(universe);
        let partition = Self {
            universe,
            labels: Labels::new(universe.len(), |_| NO_GROUP),
            groups: groups.into_iter().map(|members| Group::new(members, admission)).collect(),
            standings: (0..universe.len())
                .into_par_iter()
                .with_min_len(LEAST_TASK)
                .map(|_| Standing::default())
                .collect(),
            disturbed: Visited::new(universe.len()),
        };
        partition.live().for_each(|(label, group)| {
            group.members.iter().for_each(|&node| partition.labels.set(node, label))
        });
        partition
    }

    /// The fewest groups that are worth a task of their own.
    pub(super) fn groups_per_task(&self) -> usize {
        if self.universe.arcs.targets.len() < 4 * LEAST_TASK { usize::MAX } else { 1 }
    }

    /// The groups that have members, with their labels.
    pub(super) fn live(&self) -> impl ParallelIterator<Item = (u32, &Group)> {
        let groups = self.groups.par_iter().enumerate().with_min_len(self.groups_per_task());
        groups.filter(|(_, group)| !group.members.is_empty()).map(|(label, group)| (label as u32, group))
    }

    /// Measures the changed groups that `is_due`, and dissolves those that are no group any more.
    pub(super) fn measure(&mut self, is_due: &dyn Fn(&Group) -> bool) {
        let (universe, least) = (self.universe, self.groups_per_task());
        let mut groups = std::mem::take(&mut self.groups);
        let due: Vec<(u32, &mut Group)> = (0..)
            .zip(&mut groups)
            .filter(|(_, group)| group.unmeasured > 0 && !group.members.is_empty() && is_due(group))
            .collect();
        let due = due
            .into_par_iter()
            .with_min_len(least)
            .with_max_len(least.max(16))
            .filter(|_| universe.context.check().is_ok());
        let bids: Vec<(u32, Option<Vec<_>>)> =
            due.map(|(label, group)| (label, self.bid(label, group))).collect();
        self.groups = groups;

        bids.par_iter().with_min_len(least).for_each(|(label, bids)| {
            let Some(bids) = bids else { return };
            let members = self.groups[*label as usize].members.par_iter().with_min_len(LEAST_TASK);
            members.for_each(|&node| self.compare(node, self.standings[node as usize].rival()));
            bids.par_iter().with_min_len(LEAST_TASK).for_each(|&(node, odds)| self.compare(node, odds));
        });
        let (mut swamped, mut failed) = (Vec::new(), Vec::new());
        for (label, bids) in bids {
            let group = &self.groups[label as usize];
            let Extent { volume, inner, .. } = group.extent;
            if bids.is_none() {
                swamped.push(label);
            } else if group.members.len() < universe.context.least_size
                || group.unmeasured > 0
                || inner * universe.whole.volume <= volume * volume
            {
                failed.push(label);
            }
        }
        self.dissolve(&failed);
        if !swamped.is_empty() {
            self.return_to_cores(&swamped);
            self.measure(&|group| group.unmeasured >= group.members.len());
        }
    }

    /// Measures one group, and returns the log-odds of the other nodes that might join; `None` if it is swamped.
    fn bid(&self, label: u32, group: &mut Group) -> Option<Vec<(u32, f32)>> {
        let (universe, members) = (self.universe, group.members.clone());
        let fitter = Fitter::new(universe, &members);
        if !group.fit_concerned(universe, &fitter) {
            return None;
        }
        if group.subspace.len() < universe.concerned() {
            return Some(Vec::new());
        }
        let wanted =
            group.subspace.first().filter(|_| group.admission == Admission::Closed).map(|fit| fit.value);
        let frontier = Frontier::new(universe, &self.labels, label, &members, wanted);
        group.measure(universe, &fitter, &frontier);
        let odds = &group.odds;
        let by_edges = |node: u32, links: u32| odds.edges.of(links, universe.degrees[node as usize]);
        members.par_chunks(LEAST_TASK).zip(frontier.inner.par_chunks(LEAST_TASK)).for_each(
            |(members, links)| {
                let own = |node: u32| &self.standings[node as usize].own;
                members.iter().for_each(|&node| own(node).store((-1f32).to_bits(), Relaxed));
                let mut bids = members
                    .iter()
                    .zip(links)
                    .filter(|&(_, &links)| links > 0)
                    .map(|(&node, &links)| odds.start(node, by_edges(node, links), true))
                    .collect();
                odds.complete(universe, &mut bids, 0.0);
                bids.iter().for_each(|bid| own(bid.node).store((bid.odds as f32).to_bits(), Relaxed));
            },
        );
        let bid_for = |run: &[(u32, u32)]| {
            let degrees: Vec<u32> = run.iter().map(|&(node, _)| universe.degrees[node as usize]).collect();
            let mut tied = Vec::new();
            let start = |(&(node, links), degree): (&(u32, u32), u32)| {
                let by_edges = odds.edges.of(links, degree);
                if by_edges[0] > 0.0 && links > 1 {
                    tied.push(node);
                }
                odds.start(node, by_edges, false)
            };
            let mut bids: Vec<Bid> = run.iter().zip(degrees).map(start).collect();
            odds.complete(universe, &mut bids, 0.0);
            for bid in &bids {
                self.standings[bid.node as usize].rival.fetch_max((bid.odds as f32).to_bits(), Relaxed);
            }
            (bids.iter().map(|bid| (bid.node, bid.odds as f32)).collect(), tied)
        };
        let (bids, tied) = frontier.outer.par_chunks(LEAST_TASK).map(bid_for).unzip();
        group.tied = concatenate(tied);
        Some(concatenate(bids))
    }

    /// The other nodes that a measured group's edges alone would make members.
    pub(super) fn tied_to(&self, label: u32, group: &Group) -> Vec<u32> {
        if group.admission == Admission::Open {
            return group.tied.clone();
        }
        let outer = Frontier::new(self.universe, &self.labels, label, &group.members, None).outer.into_iter();
        let is_tied = |&(node, links): &(u32, u32)| {
            links > 1 && group.odds.edges.of(links, self.universe.degrees[node as usize])[0] > 0.0
        };
        outer.filter(is_tied).map(|(node, _)| node).collect()
    }

    #[inline]
    fn compare(&self, node: u32, rival: f32) {
        self.disturbed.insert_if(node, self.standings[node as usize].own() + (LEAST_GAIN as f32) < rival);
    }

    /// Takes nodes out of their groups, without telling those.
    fn release(&self, nodes: &[u32]) {
        for &node in nodes {
            let standing = &self.standings[node as usize];
            self.labels.set(node, NO_GROUP);
            standing.own.store(0, Relaxed);
            self.disturbed.insert_if(node, standing.rival() > 0.0);
        }
    }

    /// Leaves some groups only those of their first members that no other group has taken.
    fn return_to_cores(&mut self, labels: &[u32]) {
        labels.iter().for_each(|&label| self.release(&self.groups[label as usize].members));
        for &label in labels {
            let group = &mut self.groups[label as usize];
            let mut core = std::mem::take(&mut group.core);
            core.retain(|&node| self.labels.get(node) == NO_GROUP);
            core.iter().for_each(|&node| self.labels.set(node, label));
            *group = Group { seam: group.seam, was_swamped: true, ..Group::new(core, Admission::Closed) };
        }
    }

    /// Sets free the members of some groups.
    pub(super) fn dissolve(&mut self, labels: &[u32]) {
        labels
            .par_iter()
            .with_min_len(64)
            .for_each(|&label| self.release(&self.groups[label as usize].members));
        labels.iter().for_each(|&label| self.groups[label as usize] = Group::default());
    }

    /// Leaves each group its largest connected piece. Before a `stage` of merges that is done only for groups that have
    /// changed much, and the other pieces become groups too.
    pub(super) fn split_pieces(&mut self, stage: Option<Stage>) {
        let is_due =
            |group: &Group| !group.is_connected && stage.is_none_or(|stage| group.is_uncompared(stage));
        let visited = [(); 2].map(|()| Visited::new(self.universe.len()));
        let split: Vec<(u32, Vec<Vec<u32>>)> = self
            .live()
            .filter(|(_, group)| is_due(group))
            .filter_map(|(label, group)| Some((label, self.pieces(label, group, &visited)?)))
            .collect();
        self.groups.iter_mut().for_each(|group| group.is_connected |= is_due(group));
        for (label, mut pieces) in split {
            pieces.sort_by_key(Vec::len);
            let group = &mut self.groups[label as usize];
            let before = group.members.len();
            group.members = pieces.pop().unwrap_or_default();
            group.note_changes(0, before - group.members.len());
            group.is_connected = true;
            for piece in pieces {
                let is_kept = stage.is_some() && piece.len() >= self.universe.context.least_size;
                let label = if is_kept { self.groups.len() as u32 } else { NO_GROUP };
                self.release(&piece);
                piece.iter().for_each(|&node| self.labels.set(node, label));
                self.groups.extend(is_kept.then(|| Group {
                    is_connected: true,
                    ..Group::new(piece, Admission::first(self.universe))
                }));
            }
        }
    }

    /// A group's connected pieces, each ascending, unless it is connected.
    ///
    /// A search from each member stops as soon as it meets the first member's piece, which most do within a few edges.
    fn pieces(&self, label: u32, group: &Group, [visited, joined]: &[Visited; 2]) -> Option<Vec<Vec<u32>>> {
        let (mut pieces, mut piece) = (Vec::new(), Vec::new());
        joined.insert(&group.members[..1]);
        for &start in
            group.members.iter().filter(|&&start| !visited.contains(start) && !joined.contains(start))
        {
            piece.clear();
            piece.push(start);
            visited.insert(&piece);
            let (mut next, mut has_met) = (0, false);
            while next < piece.len() && !has_met {
                for &other in self
                    .universe
                    .arcs
                    .neighbors(piece[next])
                    .iter()
                    .filter(|&&other| self.labels.get(other) == label)
                {
                    has_met = joined.contains(other);
                    if has_met {
                        break;
                    } else if !visited.contains(other) {
                        visited.insert_if(other, true);
                        piece.push(other);
                    }
                }
                next += 1;
            }
            if has_met {
                joined.insert(&piece);
            } else {
                piece.sort_unstable();
                pieces.push(piece.clone());
            }
        }
        let first = || group.members.iter().copied().filter(|&member| joined.contains(member)).collect();
        (!pieces.is_empty()).then(|| std::iter::once(first()).chain(pieces).collect())
    }
}
