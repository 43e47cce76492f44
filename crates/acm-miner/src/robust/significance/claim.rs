//! What a group claims about its concerned values, and what chance would give.

use rustc_hash::FxHashSet;

use crate::kernels::arcs::with_row;
use crate::kernels::hash::spread_positions;
use crate::kernels::rows::{Keys, Rows};
use crate::kernels::sift::sift;
use crate::kernels::tally::Tally;
use crate::network::columns::MISSING;
use crate::network::likeness::Tie;
use crate::robust::group::{Admission, Group};
use crate::robust::partition::Partition;
use crate::robust::score::{Fit, following};
use crate::robust::values::shrunk;

/// Bounds on the work: edges followed from one node, members sampled, and nodes taken from around them.
pub(super) const MOST_EDGES: usize = 1024;
pub(super) const SAMPLED_NODES: usize = 32;
const SAMPLED_EDGES: usize = 64;
const MOST_SURROUNDINGS: usize = 192;

/// A claim about a group: among the nodes that hold the `given` values, its members hold the `claimed` ones.
pub(super) struct Claim<'c> {
    pub partition: &'c Partition<'c>,
    pub label: u32,
    pub group: &'c Group,
    pub claimed: &'c [Fit],
    pub given: Vec<Fit>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sight {
    Holder,
    Other,
    Missing,
    /// It lacks a given value.
    Irrelevant,
}

impl<'c> Claim<'c> {
    /// The claim of one concerned value, given the others.
    pub(super) fn of_one(partition: &'c Partition<'c>, label: u32, index: usize) -> Self {
        let group = &partition.groups[label as usize];
        let concerned = &group.subspace[..partition.universe.concerned()];
        let given = [&concerned[..index], &concerned[index + 1..]].concat();
        Self { partition, label, group, claimed: &concerned[index..=index], given }
    }

    #[inline]
    pub(super) fn look_at(&self, node: u32) -> Sight {
        let code = |fit: &Fit| self.partition.universe.code(fit.value.source, node);
        if self.group.admission == Admission::Closed
            && !self.given.iter().all(|fit| fit.value.covers(code(fit)))
        {
            Sight::Irrelevant
        } else if self.claimed.iter().all(|fit| fit.value.covers(code(fit))) {
            Sight::Holder
        } else if self.claimed.iter().any(|fit| code(fit) == MISSING) {
            Sight::Missing
        } else {
            Sight::Other
        }
    }

    /// Drops the arcs to [irrelevant](Sight::Irrelevant) nodes.
    pub(super) fn keep_relevant(&self, arcs: &mut Rows<u8>) {
        for fit in self.given.iter().filter(|_| self.group.admission == Admission::Closed) {
            self.partition.universe.keep_holders(arcs, fit.value);
        }
    }

    pub(super) fn is_member(&self, node: u32) -> bool {
        self.partition.labels.get(node) == self.label
    }

    /// The chance that a relevant node holds the one claimed value: its share overall, among other nodes with the
    /// given values, or around a closed group, whichever is greatest.
    pub(super) fn chance(&self) -> f64 {
        let (universe, fit) = (self.partition.universe, &self.claimed[0]);
        let mut chance = (fit.overall.holders - 1.0).max(0.5) / fit.overall.known;
        if !self.given.is_empty() {
            let sample = universe.sample();
            let others = sample.without(&self.group.members);
            let pool = self
                .given
                .iter()
                .fold(others, |pool, given| pool.intersect(&sample.holding(universe, given.value)));
            let (holders, known) =
                (sample.holding(universe, fit.value), sample.known(universe, fit.value.source));
            chance = chance.max(shrunk(pool.common(&holders), pool.common(&known), chance));
        }
        if self.group.admission != Admission::Closed {
            return chance;
        }
        // A region that itself follows the value is no reason to doubt it.
        let local = self.local_chance(chance);
        if following(local, chance) < universe.context.settings.least_following {
            local.max(chance)
        } else {
            chance
        }
    }

    /// The share of holders among the neighbours of the group's other neighbours. If that is as high as among
    /// the members' own, the group is a mere slice of a region where the value is common.
    fn local_chance(&self, prior: f64) -> f64 {
        let (universe, value) = (self.partition.universe, self.claimed[0].value);
        // For each pair, some relevant neighbours of its first node but its second, with their codes.
        let around = |pairs: &[[u32; 2]]| {
            let (mut rows, nodes) = (Rows::default(), Vec::from_iter(pairs.iter().map(|&[node, _]| node)));
            universe.arcs.visit(&nodes, |node| {
                match universe.arcs.neighbors(node) {
                    few if few.len() <= SAMPLED_EDGES => rows.targets.extend_from_slice(few),
                    many => rows
                        .targets
                        .extend((0..SAMPLED_EDGES).map(|at| many[at * many.len() / SAMPLED_EDGES])),
                }
                rows.end_row();
            });
            rows.keep(
                universe.kernels(),
                None,
                &Vec::from_iter(pairs.iter().map(|&[_, other]| Keys::except(other))),
            );
            self.keep_relevant(&mut rows);
            (universe.codes(value.source, &rows.targets), rows)
        };
        let members: Vec<[u32; 2]> =
            self.sampled_members(SAMPLED_NODES / 2).map(|member| [member; 2]).collect();
        let ((codes, rows), mut others) = (around(&members), Vec::new());
        for (row, &[member, _]) in members.iter().enumerate() {
            let unlike =
                rows.span(row..row + 1).filter(|&arc| codes[arc] != MISSING && !value.covers(codes[arc]));
            others.extend(unlike.take(2).map(|arc| [rows.targets[arc], member]));
        }
        let (codes, _) = around(&others);
        let count =
            |is_counted: &dyn Fn(u32) -> bool| codes.iter().filter(|&&code| is_counted(code)).count() as f64;
        shrunk(count(&|code| value.covers(code)), count(&|code| code != MISSING), prior)
    }

    /// The share of all nodes that hold every claimed value, of those that have a value of each attribute.
    pub(super) fn joint_chance(&self) -> f64 {
        let (universe, sample) = (self.partition.universe, self.partition.universe.sample());
        let (mut holders, mut known) = (sample.without(&[]), sample.without(&[]));
        for fit in self.claimed {
            holders = holders.intersect(&sample.holding(universe, fit.value));
            known = known.intersect(&sample.known(universe, fit.value.source));
        }
        let independent: f64 = self.claimed.iter().map(|fit| fit.overall.share()).product();
        independent.max(shrunk(holders.len(), known.len(), independent))
    }

    pub(super) fn sampled_members(&self, most: usize) -> impl Iterator<Item = u32> {
        spread_positions(self.group.members.len(), most).map(|at| self.group.members[at])
    }

    /// The edges among the relevant nodes that have another value and several edges into the group. Nodes are
    /// `taken` once at most.
    pub(super) fn surrounding_ties(&self, taken: &mut FxHashSet<u32>) -> Vec<Tie> {
        let (universe, arcs) = (self.partition.universe, &self.partition.universe.arcs);
        let mut neighbors = Vec::new();
        self.sampled_members(SAMPLED_NODES)
            .for_each(|member| neighbors.extend(arcs.neighbors(member).iter().take(MOST_EDGES)));
        let mut rows = Rows::of_one(neighbors, Vec::new());
        self.keep_relevant(&mut rows);
        let (value, mut others) = (self.claimed[0].value, rows.targets);
        let mut codes = universe.codes(value.source, &others).into_iter();
        sift(&mut others, |node| {
            codes.next().is_some_and(|code| (code != MISSING) & !(value.covers(code) & self.is_member(node)))
        });
        Tally::with(|tally| {
            tally.reset_below(others.len(), universe.len());
            tally.add(others.iter().map(|&node| (node, 1)));
            let around: Vec<(u32, u32)> = tally
                .sums()
                .filter(|&(node, links)| links > 1 && taken.insert(node))
                .take(MOST_SURROUNDINGS)
                .collect();
            tally.reset_below(around.len(), universe.len());
            tally.add(around.iter().copied());
            let mut ties = Vec::new();
            for &(node, _) in &around {
                with_row!(arcs, node, row => {
                    let later = row.take(MOST_EDGES).filter(|&(other, _)| (node < other) & (tally.get(other) > 0));
                    ties.extend(later.map(|(other, weight)| Tie { ends: [node, other], weight: f64::from(weight) * universe.unit }));
                });
            }
            ties
        })
    }
}
