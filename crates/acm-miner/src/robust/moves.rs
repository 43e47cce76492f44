//! Node moves: each node goes where it adds most to the score, or nowhere if it adds to none.

use rayon::prelude::*;

use super::group::Group;
use super::odds::Gate;
use super::partition::{LEAST_TASK, Partition};
use super::standing::Offer;
use super::universe::Universe;
use crate::kernels::arcs::weight_of;
use crate::kernels::tally::Tally;
use crate::network::columns::{HELD, Source};
use crate::parallel::{Interrupted, Move, NO_GROUP, sweep};

/// Rounds before a search is counted as unsettled.
const MOST_ROUNDS: usize = 64;
/// One edge can decide for a node with so few. Others wait for their groups to be measured.
const FEW_EDGES: usize = 16;
/// A node moves only for this many nats, so that ties do not keep it moving.
pub(super) const LEAST_GAIN: f32 = 0.01;

/// Where a node is best off, where next, and a bound on its log-odds in all other places.
#[derive(Debug, PartialEq)]
pub(super) struct Choice {
    pub best: Offer,
    second: Offer,
    rest: f32,
}

impl Choice {
    /// Before any group is considered. A node needs a reason to leave its `own` place.
    fn new(own: u32) -> Self {
        let odds = if own == NO_GROUP { LEAST_GAIN } else { 0.0 };
        Self { best: Offer { odds, ..Offer::NOWHERE }, second: Offer::NOWHERE, rest: 0.0 }
    }

    #[inline]
    fn consider(
        &mut self,
        universe: &Universe,
        node: u32,
        (label, group): (u32, &Group),
        links: u32,
        is_own: bool,
    ) {
        let staying = if is_own { LEAST_GAIN } else { 0.0 };
        let Some(odds) = group.odds.of(universe, node, links, is_own, (self.rest - staying).max(0.0)) else {
            return;
        };
        let mut offer = Offer { group: label, odds: odds + staying };
        for place in [&mut self.best, &mut self.second] {
            if offer.odds > place.odds {
                std::mem::swap(place, &mut offer);
            }
        }
        self.rest = self.rest.max(offer.odds);
    }
}

impl Partition<'_> {
    /// Moves nodes until none gains, and says whether that point was reached. Groups that changed little are left
    /// unmeasured.
    pub(super) fn settle(&mut self) -> Result<bool, Interrupted> {
        for round in 0..MOST_ROUNDS {
            self.measure(&Group::is_due);
            self.universe.context.check()?;
            let moves = self.sweep(round);
            if moves.is_empty() {
                return Ok(true);
            }
            self.record(&moves);
            self.disturb_neighbors(&moves, &|label| {
                self.groups.get(label as usize).is_some_and(|group| !group.is_due())
            });
        }
        Ok(false)
    }

    /// Gives each disturbed node a turn.
    fn sweep(&mut self, round: usize) -> Vec<Move> {
        let active = self.disturbed.take();
        let gates = if active.is_empty() { Vec::new() } else { self.gates() };
        let decide = |part: &[u32], offer: &mut dyn FnMut(Move)| {
            let mut buffer = Vec::new();
            Tally::with(|tally| {
                self.universe.arcs.visit(part, |node| {
                    let (from, choice) =
                        (self.labels.get(node), self.choose(node, &gates, tally, &mut buffer));
                    self.standings[node as usize].set(choice.best.odds, choice.second, choice.rest);
                    if choice.best.group != from {
                        offer(Move { node, from, to: choice.best.group });
                    }
                })
            });
        };
        sweep(&active, round, &decide, &|step| self.labels.set(step.node, step.to))
    }

    /// By group, and then for being nowhere.
    pub(super) fn gates(&self) -> Vec<Gate> {
        let gate = |group: &Group| group.odds.gate(self.universe.concerned() > 0);
        let mut gates = Vec::with_capacity(self.groups.len() + 1);
        gates.par_extend(self.groups.par_iter().with_min_len(LEAST_TASK).map(gate));
        gates.push(Gate::default());
        gates
    }

    #[inline]
    pub(super) fn choose(
        &self,
        node: u32,
        gates: &[Gate],
        tally: &mut Tally,
        buffer: &mut Vec<u32>,
    ) -> Choice {
        let (universe, own, label_of) = (self.universe, self.labels.get(node), self.labels.reader());
        let groups = universe.arcs.gather(node, label_of, buffer);
        if groups.len() > FEW_EDGES
            && let Some(choice) = self.answer_offer(node, groups)
        {
            return choice;
        }
        groups.iter_mut().for_each(|label| *label = self.groups.len().min(*label as usize) as u32);
        tally.reset_below(groups.len(), self.groups.len() + 1);
        tally.add_all(groups, universe.arcs.row_weights(node));

        let degree = universe.degrees[node as usize] as f32;
        let code = if universe.concerned() > 0 { universe.code(Source::Column(0), node) } else { HELD };
        let mut count = 0;
        for (label, links) in tally.sums() {
            groups[count] = label;
            count += usize::from((label == own) | gates[label as usize].passes(links, degree, code));
        }
        let mut choice = Choice::new(own);
        for &label in &groups[..count] {
            choice.consider(
                universe,
                node,
                (label, &self.groups[label as usize]),
                tally.get(label),
                label == own,
            );
        }
        choice
    }

    /// Chooses between a node's own group and the best that has made it an offer, given its neighbours' `groups`. `None`
    /// if a third has offered more than either is worth now.
    #[inline]
    pub(super) fn answer_offer(&self, node: u32, groups: &[u32]) -> Option<Choice> {
        let (standing, own, weights) =
            (&self.standings[node as usize], self.labels.get(node), self.universe.arcs.row_weights(node));
        let (rival, rest, mut choice) = (standing.rival().group, standing.rest(), Choice::new(own));
        for &label in &[own, rival][..1 + usize::from(rival != own)] {
            let Some(group) = self.groups.get(label as usize) else { continue };
            if let links @ 1.. = weight_of(label, groups, weights).min(u32::MAX.into()) as u32 {
                choice.consider(self.universe, node, (label, group), links, label == own);
            }
        }
        // If the third may come second, which group it is has been lost.
        let second =
            if choice.second.odds >= rest { choice.second } else { Offer { odds: rest, ..Offer::NOWHERE } };
        (choice.best.odds >= rest).then_some(Choice { second, rest: rest.max(choice.rest), ..choice })
    }

    /// Has the neighbours that a move may sway choose again, if its group `is_unmeasured` in the next round.
    fn disturb_neighbors(&self, moves: &[Move], is_unmeasured: &(dyn Fn(u32) -> bool + Sync)) {
        let arcs = &self.universe.arcs;
        moves.par_iter().with_min_len(256).for_each(|&Move { node, from, to }| {
            let (has_left, has_joined) = (is_unmeasured(from), is_unmeasured(to));
            for &other in arcs.neighbors(node).iter().filter(|_| has_left | has_joined) {
                if arcs.span(other).len() <= FEW_EDGES {
                    let label = self.labels.get(other);
                    self.disturbed.insert_if(other, has_left & (label == from) | has_joined & (label != to));
                }
            }
        });
    }

    /// Brings the groups' lists of members up to date.
    fn record(&mut self, moves: &[Move]) {
        let mut is_changed = vec![false; self.groups.len()];
        for &Move { node, from, to } in moves {
            if let Some(group) = self.groups.get_mut(from as usize) {
                group.note_changes(0, 1);
                is_changed[from as usize] = true;
            }
            if let Some(group) = self.groups.get_mut(to as usize) {
                group.note_changes(1, 0);
                group.members.push(node);
                is_changed[to as usize] = true;
            }
        }
        let changed: Vec<(u32, &mut Group)> =
            (0..).zip(&mut self.groups).filter(|&(label, _)| is_changed[label as usize]).collect();
        changed.into_par_iter().with_min_len(16).for_each(|(label, group)| {
            group.members.retain(|&node| self.labels.get(node) == label);
            group.members.sort();
        });
    }
}
