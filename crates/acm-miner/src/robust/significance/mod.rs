//! Whether a group's concerned values are more than luck.
//!
//! The score cannot tell: any dense region holds a handful of nodes that share a value, and their edges pay for
//! naming them. So each value must matter given the others, by one of three tests:
//!
//! - If neighbours are alike in the attribute all over the network, an open group's count of holders decides.
//! - If they are alike around the closed groups, taken together, those all pass.
//! - Else a [`walk`] must be able to predict the values from the edges.

mod claim;
mod queue;
mod walk;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use self::claim::Claim;
use super::group::{Admission, Group};
use super::partition::Partition;
use super::score::{Count, structure};
use crate::kernels::hash::spread_positions;
use crate::kernels::statistics::{binomial_surprise, ln};
use crate::network::likeness::{Likeness, involved_nodes};
use crate::parallel::Interrupted;

/// The surroundings of this many groups are pooled, or of one in so many if that is more.
const POOLED_GROUPS: usize = 48;
const GROUPS_PER_POOLED: usize = 32;
/// Groups that share a value make it commoner overall than it is elsewhere, but by this factor at most.
const LEAST_OUTSIDE_RATE: f64 = 0.5;
/// Unless its edges alone pay for naming them, members were chosen partly for their values, and only this share of
/// the surprise of their count is believed.
const COUNTED_SHARE: f64 = 0.5;
/// Pooled edges must be this many times as alike as chance, since a trifle is significant among so many.
const POOLED_LIFT: f64 = 1.05;

/// What the network as a whole shows about a concerned attribute.
struct Relevance {
    /// Whether neighbours are alike in it far beyond chance.
    overall: bool,
    around_closed: bool,
    outside_rate: f64,
}

impl Partition<'_> {
    /// Dissolves the groups whose concerned values chance could explain.
    ///
    /// A group must beat the best luck among all the places where it could have been. But the more groups
    /// pass, the fewer places are left for each, as in the procedure of Benjamini and Hochberg.
    pub(super) fn test_values(&mut self, likenesses: &[Likeness]) -> Result<(), Interrupted> {
        let (whole, margin) = (self.universe.whole, self.universe.context.settings.margin);
        let needed = |group: &Group, covered: f64, passed: usize| {
            // A closed group could be any of many slices of its surroundings.
            let spacing = if group.admission == Admission::Open { group.extent.nodes } else { 1.0 };
            margin + ln(((whole.nodes - covered) / spacing / passed as f64).max(0.5))
        };
        let relevance = |(index, likeness): (usize, &Likeness)| Relevance {
            overall: likeness.surprise() > 4.0 * margin,
            outside_rate: likeness.outside_rate(),
            around_closed: self.matters_around_closed(index, likeness.window),
        };
        let relevance: Vec<Relevance> = likenesses.par_iter().enumerate().map(relevance).collect();
        let prune = |passing: &mut Vec<(u32, &Group, f64)>| loop {
            let (covered, passed) =
                (passing.iter().map(|(_, group, _)| group.extent.nodes).sum(), passing.len());
            passing.retain(|&(_, group, evidence)| evidence >= needed(group, covered, passed));
            if passing.len() == passed {
                return (covered, passed.max(1));
            }
        };
        let judge = |work: &(dyn Fn(u32, &Group) -> f64 + Sync)| -> Vec<(u32, &Group, f64)> {
            let live = self.live();
            live.filter(|_| self.universe.context.check().is_ok())
                .map(|(label, group)| (label, group, work(label, group)))
                .collect()
        };
        // The bar lies between those for all the groups and for the ones that pass without a walk.
        let all = prune(&mut judge(&|_, _| f64::INFINITY));
        let mut counted = vec![Vec::new(); self.groups.len()];
        counted
            .par_iter_mut()
            .zip(&self.groups)
            .enumerate()
            .filter(|(_, (_, group))| !group.members.is_empty())
            .for_each(|(label, (counted, _))| *counted = self.count_claims(label as u32, &relevance));
        let sure = prune(&mut judge(&|label, _| {
            counted[label as usize].iter().copied().fold(f64::INFINITY, f64::min)
        }));
        let mut passing = judge(&|label, group| {
            self.evidence(
                label,
                &counted[label as usize],
                [all, sure].map(|(covered, passed)| needed(group, covered, passed)),
            )
        });
        self.universe.context.check()?;
        prune(&mut passing);
        let passed: Vec<u32> = passing.into_iter().map(|(label, ..)| label).collect();
        let failed: Vec<u32> = self
            .live()
            .map(|(label, _)| label)
            .filter(|label| passed.binary_search(label).is_err())
            .collect();
        self.dissolve(&failed);
        Ok(())
    }

    /// Whether an attribute matters, given the others, where the closed groups are: whether their neighbours with
    /// other values prefer their own like. That owes nothing to how the groups were found, and pools what each has
    /// too few edges to show.
    fn matters_around_closed(&self, index: usize, window: u32) -> bool {
        let (column, settings) =
            (&self.universe.context.columns.list[index], &self.universe.context.settings);
        let closed: Vec<u32> = self
            .live()
            .filter(|(_, group)| group.admission == Admission::Closed)
            .map(|(label, _)| label)
            .collect();
        let (mut taken, mut sum, mut involved) = (FxHashSet::default(), Likeness::default(), 0);
        for at in spread_positions(closed.len(), POOLED_GROUPS.max(closed.len() / GROUPS_PER_POOLED)) {
            let ties = Claim::of_one(self, closed[at], index).surrounding_ties(&mut taken);
            sum = sum.plus(Likeness::within(column, &ties, window));
            involved += involved_nodes(column, &ties, window);
        }
        sum.expected *= POOLED_LIFT;
        sum.evidence(involved) > settings.margin
    }

    /// For each concerned value given the others, the evidence that needs no walk.
    fn count_claims(&self, label: u32, relevance: &[Relevance]) -> Vec<f64> {
        let group = &self.groups[label as usize];
        let count = |(index, relevance): (usize, &Relevance)| {
            let (fit, chance) = (&group.subspace[index], || Claim::of_one(self, label, index).chance());
            let Count { holders, known } = fit.inside;
            let share = if structure(group.extent, self.universe.whole) > 0.0 { 1.0 } else { COUNTED_SHARE };
            match group.admission == Admission::Open {
                true if relevance.overall => {
                    share
                        * (binomial_surprise(
                            holders,
                            known,
                            chance() * relevance.outside_rate.max(LEAST_OUTSIDE_RATE),
                        ) - fit.cost)
                }
                false if relevance.around_closed => f64::INFINITY,
                _ => f64::NEG_INFINITY,
            }
        };
        relevance.iter().enumerate().map(count).collect()
    }

    /// The evidence for the weakest claim: each value given the others, and all together. It is exact only
    /// between `least` and `most`.
    fn evidence(&self, label: u32, counted: &[f64], [least, most]: [f64; 2]) -> f64 {
        let group = &self.groups[label as usize];
        let (mut weakest, mut is_all_walked) = (most, true);
        for (index, &counted) in counted.iter().enumerate() {
            is_all_walked &= counted < weakest;
            if counted < weakest {
                let claim = Claim::of_one(self, label, index);
                weakest = weakest.min(claim.walks(claim.chance(), [least, weakest]).max(counted));
            }
            if weakest < least {
                return weakest;
            }
        }
        if counted.len() > 1 && is_all_walked {
            let claim = Claim {
                partition: self,
                label,
                group,
                claimed: &group.subspace[..counted.len()],
                given: Vec::new(),
            };
            weakest = weakest.min(claim.walks(claim.joint_chance(), [least, weakest]));
        }
        weakest
    }
}
