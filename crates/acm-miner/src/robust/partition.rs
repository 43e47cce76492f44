//! Disjoint groups of a universe's nodes, and which nodes have reason to move.
//!
//! Measuring a group gives the log-odds of its members and of all its neighbours, from its own edges alone. So
//! groups are measured side by side, and only the nodes that some group outbids need to look at their own edges.

use std::borrow::Cow;

use rayon::prelude::*;

use super::frontier::{Frontier, Labelled};
use super::group::{Admission, Group};
use super::moves::LEAST_GAIN;
use super::score::Extent;
use super::standing::{Offer, Standing};
use super::universe::Universe;
use super::values::Fitter;
use crate::kernels::arcs::concatenate;
use crate::network::columns::Value;
use crate::parallel::{Labels, NO_GROUP, Visited};

/// Less work than this, in nodes or arcs, stays on one thread.
pub(super) const LEAST_TASK: usize = 1 << 12;
const BIDS_PER_TASK: usize = 1 << 11;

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
            members.for_each(|&node| self.compare(node, self.standings[node as usize].rival().odds));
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
        let labelled = Labelled { labels: &self.labels, label, members: &members };
        let frontier = Frontier::new(universe, labelled, group.required(), group.frontier.take().as_ref());
        group.measure(universe, &fitter, &frontier);
        let (frontier, odds) = (frontier.restricted(universe, group.required()), &group.odds);
        members.par_chunks(BIDS_PER_TASK).zip(frontier.inner.par_chunks(BIDS_PER_TASK)).for_each(
            |(members, links)| {
                members.iter().for_each(|&node| self.standings[node as usize].set_own(-1.0));
                let bids = odds.bids(universe, members, links, true);
                bids.nodes
                    .iter()
                    .zip(bids.odds)
                    .for_each(|(&node, odds)| self.standings[node as usize].set_own(odds));
            },
        );
        let bid_for = |(nodes, links): (&[u32], &[u32])| {
            let bids = odds.bids(universe, nodes, links, false);
            let offers: Vec<(u32, f32)> = bids.nodes.into_iter().zip(bids.odds).collect();
            offers
                .iter()
                .for_each(|&(node, odds)| self.standings[node as usize].offer(Offer { group: label, odds }));
            (offers, bids.tied)
        };
        let outer = &frontier.outer;
        let (bids, tied) = outer
            .targets
            .par_chunks(BIDS_PER_TASK)
            .zip(outer.weights.par_chunks(BIDS_PER_TASK))
            .map(bid_for)
            .unzip();
        group.tied = concatenate(tied);
        group.frontier = frontier.is_worth_keeping(universe).then_some(frontier);
        Some(concatenate(bids))
    }

    /// A group's frontier as it is now, with at least the other nodes that hold the `wanted` value.
    pub(super) fn frontier(&self, label: u32, wanted: Option<Value>) -> Cow<'_, Frontier> {
        let Group { members, frontier, .. } = &self.groups[label as usize];
        match frontier.as_ref().filter(|kept| kept.serves(wanted) && kept.members == *members) {
            Some(kept) => Cow::Borrowed(kept),
            None => Cow::Owned(Frontier::new(
                self.universe,
                Labelled { labels: &self.labels, label, members },
                wanted,
                frontier.as_ref(),
            )),
        }
    }

    /// The other nodes that a measured group's edges alone would make members.
    pub(super) fn tied_to(&self, label: u32, group: &Group) -> Vec<u32> {
        if group.admission == Admission::Open {
            return group.tied.clone();
        }
        let outer = &self.frontier(label, None).outer;
        group.odds.bids(self.universe, &outer.targets, &outer.weights, false).tied
    }

    #[inline]
    fn compare(&self, node: u32, rival: f32) {
        self.disturbed.insert_if(node, self.standings[node as usize].own() + LEAST_GAIN < rival);
    }

    /// Takes nodes out of their groups, without telling those.
    pub(super) fn release(&self, nodes: &[u32]) {
        for &node in nodes {
            let standing = &self.standings[node as usize];
            self.labels.set(node, NO_GROUP);
            standing.set_own(0.0);
            self.disturbed.insert_if(node, standing.rival().odds > 0.0);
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
}
