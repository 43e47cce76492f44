//! Node moves: each node goes where it adds most to the score, or nowhere if it adds to none.

use rayon::prelude::*;

use super::group::Group;
use super::partition::Partition;
use crate::kernels::tally::Tally;
use crate::parallel::{Interrupted, Move, NO_GROUP, sweep};

/// Rounds before a search is counted as unsettled.
const MOST_ROUNDS: usize = 64;
/// One edge can decide for a node with so few. Others wait for their groups to be measured.
const FEW_EDGES: usize = 16;
/// A node moves only for this many nats, so that ties do not keep it moving.
pub(super) const LEAST_GAIN: f64 = 0.01;

/// Where a node is best off, its log-odds there, and the next best.
#[derive(Debug, PartialEq)]
pub(super) struct Choice {
    pub group: u32,
    pub odds: f64,
    pub second: f64,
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
        let decide = |part: &[u32], offer: &mut dyn FnMut(Move)| {
            let mut buffer = Vec::new();
            Tally::with(|tally| {
                self.universe.arcs.visit(part, |node| {
                    let (from, choice) = (self.labels.get(node), self.choose(node, tally, &mut buffer));
                    self.standings[node as usize].set(choice.odds, choice.second);
                    if choice.group != from {
                        offer(Move { node, from, to: choice.group });
                    }
                })
            });
        };
        sweep(&active, round, &decide, &|step| self.labels.set(step.node, step.to))
    }

    #[inline]
    pub(super) fn choose(&self, node: u32, tally: &mut Tally, buffer: &mut Vec<u32>) -> Choice {
        let (universe, own, label_of) = (self.universe, self.labels.get(node), self.labels.reader());
        let nowhere = self.groups.len() as u32;
        let groups = universe.arcs.gather(node, |other| label_of(other).min(nowhere), buffer);
        tally.reset_below(groups.len(), self.groups.len() + 1);
        tally.add_all(groups, universe.arcs.row_weights(node));

        let staying = |label: u32| if label == own { LEAST_GAIN } else { 0.0 };
        let mut choice = Choice { group: NO_GROUP, odds: staying(NO_GROUP), second: 0.0 };
        for (label, links) in tally.sums() {
            let Some(group) = self.groups.get(label as usize) else { continue };
            let least = choice.second - staying(label);
            let Some(odds) = group.odds.of(universe, node, links, label == own, least.max(0.0)) else {
                continue;
            };
            choice = match odds + staying(label) {
                odds if odds > choice.odds => Choice { group: label, odds, second: choice.odds },
                odds => Choice { second: choice.second.max(odds), ..choice },
            };
        }
        choice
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
