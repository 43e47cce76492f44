//! Whether a group's concerned values are more than luck.
//!
//! The score cannot tell: any dense region holds a handful of nodes that share a value, and their edges pay for
//! naming them. So the values must also be *predictable* from the edges. A walk starts at a member and looks at
//! one node after another, always the one most tied to the holders seen so far, and bets that it is a holder too.
//! The order depends on nothing unseen, so if values have nothing to do with edges, the walk ever multiplies its
//! stake by eˣ with probability at most e⁻ˣ (Ville's inequality), whatever the network and however the group was
//! found.

use std::collections::BinaryHeap;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::group::{Admission, Group};
use super::partition::Partition;
use super::score::{Count, Fit, following};
use super::values::{RANGE_COST, shrunk};
use crate::kernels::arcs::with_row;
use crate::kernels::hash::spread_positions;
use crate::kernels::statistics::{binomial_surprise, ln};
use crate::kernels::tally::Tally;
use crate::network::columns::MISSING;
use crate::network::likeness::{Likeness, Tie, involved_nodes};
use crate::parallel::Interrupted;

/// The stake is spread over these guesses at the share of non-holders by chance that hold the value.
const BETS: [f64; 5] = [0.03, 0.15, 0.4, 0.75, 0.95];
/// Walks start from this many members in turn.
const STARTS: usize = 2;
/// A walk gives up when it has lost this many nats from its peak, or seen this many nodes for each member.
const GREATEST_LOSS: f64 = 12.0;
const SEEN_PER_MEMBER: usize = 16;
/// Bounds on the work: nodes seen by a walk, edges followed from one node, and nodes sampled around a group.
const MOST_SEEN: usize = 4096;
const MOST_EDGES: usize = 1024;
const SAMPLED_NODES: usize = 32;
const MOST_SURROUNDINGS: usize = 192;
const POOLED_GROUPS: usize = 48;
/// A walk also goes on from a node without the values, if it has this many edges to those followed.
const LINKS_TO_FOLLOW: u32 = 3;
/// Members were chosen partly for their values, so only this share of the surprise of their count is believed.
const COUNTED_SHARE: f64 = 0.5;
/// Pooled edges must be this many times as alike as chance, since a trifle is significant among so many.
const POOLED_LIFT: f64 = 1.05;

/// A claim about a group: among the nodes that hold the `given` values, its members hold the `claimed` ones.
struct Claim<'c> {
    partition: &'c Partition<'c>,
    label: u32,
    group: &'c Group,
    claimed: &'c [Fit],
    given: Vec<Fit>,
}

/// What the network as a whole shows about a concerned attribute.
struct Relevance {
    /// Whether neighbours are alike in it far beyond chance.
    overall: bool,
    around_closed: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Sight {
    Holder,
    Other,
    Missing,
    /// It lacks a given value.
    Irrelevant,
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
            around_closed: self.matters_around_closed(index, likeness.window),
        };
        let relevance: Vec<Relevance> = likenesses.iter().enumerate().map(relevance).collect();
        let mut passing: Vec<(u32, &Group, f64)> = (self.live())
            .filter(|_| self.universe.context.check().is_ok())
            .map(|(label, group)| {
                (
                    label,
                    group,
                    self.evidence(
                        label,
                        group,
                        &relevance,
                        [needed(group, whole.nodes, 1), needed(group, 0.0, 1)],
                    ),
                )
            })
            .collect();
        self.universe.context.check()?;
        loop {
            let (covered, passed) =
                (passing.iter().map(|(_, group, _)| group.extent.nodes).sum(), passing.len());
            passing.retain(|&(_, group, evidence)| evidence >= needed(group, covered, passed));
            if passing.len() == passed {
                break;
            }
        }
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
        for at in spread_positions(closed.len(), POOLED_GROUPS) {
            let ties = Claim::of_one(self, closed[at], index).surrounding_ties(&mut taken);
            let Likeness { compared, alike, expected, .. } = Likeness::within(column, &ties, window);
            (sum.compared, sum.alike, sum.expected) =
                (sum.compared + compared, sum.alike + alike, sum.expected + expected);
            involved += involved_nodes(column, &ties, window);
        }
        sum.expected *= POOLED_LIFT;
        sum.evidence(involved) > settings.margin
    }

    /// The evidence for the weakest claim: each value given the others, and all together. It is exact only
    /// between `least` and `most`.
    fn evidence(&self, label: u32, group: &Group, relevance: &[Relevance], [least, most]: [f64; 2]) -> f64 {
        let concerned = &group.subspace[..self.universe.concerned()];
        let is_open = group.admission == Admission::Open;
        let (mut weakest, mut is_all_walked) = (most, true);
        for (index, relevance) in relevance.iter().enumerate() {
            let claim = Claim::of_one(self, label, index);
            let chance = claim.chance();
            let Count { holders, known } = concerned[index].inside;
            let counted = match is_open {
                true if relevance.overall => {
                    COUNTED_SHARE * (binomial_surprise(holders, known, chance) - concerned[index].cost)
                }
                false if relevance.around_closed => most,
                _ => f64::NEG_INFINITY,
            };
            is_all_walked &= counted < weakest;
            if counted < weakest {
                weakest = weakest.min(claim.walks(chance, weakest).max(counted));
            }
            if weakest < least {
                return weakest;
            }
        }
        if concerned.len() > 1 && is_all_walked {
            let claim = Claim { partition: self, label, group, claimed: concerned, given: Vec::new() };
            weakest = weakest.min(claim.walks(claim.joint_chance(), weakest));
        }
        weakest
    }
}

impl<'c> Claim<'c> {
    /// The claim of one concerned value, given the others.
    fn of_one(partition: &'c Partition<'c>, label: u32, index: usize) -> Self {
        let group = &partition.groups[label as usize];
        let concerned = &group.subspace[..partition.universe.concerned()];
        let given = [&concerned[..index], &concerned[index + 1..]].concat();
        Self { partition, label, group, claimed: &concerned[index..=index], given }
    }

    #[inline]
    fn look_at(&self, node: u32) -> Sight {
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

    fn is_member(&self, node: u32) -> bool {
        self.partition.labels.get(node) == self.label
    }

    /// The chance that a relevant node holds the one claimed value: its share overall, among other nodes with the
    /// given values, or around a closed group, whichever is greatest.
    fn chance(&self) -> f64 {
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
        let arcs = &self.partition.universe.arcs;
        let (mut holders, mut known) = (0.0, 0.0);
        for member in self.sampled_members(SAMPLED_NODES / 2) {
            let neighbors = arcs.neighbors(member);
            let others = spread_positions(neighbors.len(), 64)
                .map(|at| neighbors[at])
                .filter(|&node| self.look_at(node) == Sight::Other);
            for other in others.take(2) {
                let neighbors = arcs.neighbors(other);
                for node in spread_positions(neighbors.len(), 64)
                    .map(|at| neighbors[at])
                    .filter(|&node| node != member)
                {
                    let sight = self.look_at(node);
                    holders += f64::from(u8::from(sight == Sight::Holder));
                    known += f64::from(u8::from(matches!(sight, Sight::Holder | Sight::Other)));
                }
            }
        }
        shrunk(holders, known, prior)
    }

    /// The share of all nodes that hold every claimed value, of those that have a value of each attribute.
    fn joint_chance(&self) -> f64 {
        let (universe, sample) = (self.partition.universe, self.partition.universe.sample());
        let (mut holders, mut known) = (sample.without(&[]), sample.without(&[]));
        for fit in self.claimed {
            holders = holders.intersect(&sample.holding(universe, fit.value));
            known = known.intersect(&sample.known(universe, fit.value.source));
        }
        let independent: f64 = self.claimed.iter().map(|fit| fit.overall.share()).product();
        independent.max(shrunk(holders.len(), known.len(), independent))
    }

    fn sampled_members(&self, most: usize) -> impl Iterator<Item = u32> {
        spread_positions(self.group.members.len(), most).map(|at| self.group.members[at])
    }

    /// The best that a few walks win, in nats, as far as `goal`.
    fn walks(&self, chance: f64, goal: f64) -> f64 {
        let arcs = &self.partition.universe.arcs;
        let centrality = |node: u32| {
            let links =
                arcs.neighbors(node).iter().take(MOST_EDGES).filter(|&&other| self.is_member(other)).count();
            (links * links * 1024 / arcs.span(node).len().clamp(1, MOST_EDGES), node)
        };
        let holders =
            self.sampled_members(SAMPLED_NODES / 2).filter(|&node| self.look_at(node) == Sight::Holder);
        let mut starts: Vec<(usize, u32)> = holders.map(centrality).collect();
        starts.sort_unstable_by(|a, b| b.cmp(a));
        // The start fixes a category, but a range was fitted to the nodes that are bet on.
        let cost =
            RANGE_COST * self.claimed.iter().filter(|fit| fit.value.low < fit.value.high).count() as f64;
        let mut best = f64::NEG_INFINITY;
        for (&(_, start), is_guided) in
            starts.iter().take(STARTS).flat_map(|start| [(start, true), (start, false)])
        {
            if best < goal {
                best = best.max(self.walk(start, is_guided, chance.min(1.0 - 1e-9), goal + cost) - cost);
            }
        }
        best
    }

    fn walk(&self, start: u32, is_guided: bool, chance: f64, goal: f64) -> f64 {
        let universe = self.partition.universe;
        // By node, its weight of edges to those followed and their number; a number of 0 once it has been seen.
        let mut links: FxHashMap<u32, (u32, u32)> = FxHashMap::default();
        links.insert(start, (0, 0));
        let mut queue = BinaryHeap::new();
        let mut follow = Some(start);
        // One stake for the nodes with a single edge to a holder, and one for those with more.
        let mut stakes = [[1.0 / BETS.len() as f64; BETS.len()]; 2];
        let (goal, least_share) = (libm::exp(goal), libm::exp(-GREATEST_LOSS));
        let (mut peak, mut kept, mut leads) = (1.0f64, 1.0, [[0.5, 1.0]; 2]);
        for _ in 0..(SEEN_PER_MEMBER * self.group.members.len()).min(MOST_SEEN) {
            if let Some(node) = follow.take() {
                with_row!(universe.arcs, node, row => for (other, weight) in row.take(MOST_EDGES) {
                    if self.given.is_empty() || self.look_at(other) != Sight::Irrelevant {
                        let entry = links.entry(other).and_modify(|entry| if entry.1 > 0 { *entry = (entry.0.saturating_add(weight), entry.1 + 1) }).or_insert((weight, 1));
                        if entry.1 > 0 {
                            let tie = entry.0 as f32 * entry.0 as f32 / universe.degrees[other as usize].max(1) as f32;
                            queue.push(u64::from(tie.to_bits()) << 32 | u64::from(other));
                        }
                    }
                });
            }
            let unseen = |entry: u64| {
                Some((entry as u32, std::mem::take(&mut links.get_mut(&(entry as u32))?.1)))
                    .filter(|&(_, count)| count > 0)
            };
            let Some((node, count)) = std::iter::from_fn(|| queue.pop()).find_map(unseen) else { break };
            let (sight, is_member) = (self.look_at(node), self.is_member(node));
            let is_lead = self.claimed.iter().chain(&self.given).all(|fit| {
                let code = universe.code(fit.value.source, node);
                fit.value.covers(code) || code == MISSING && is_member
            });
            follow = Some(node).filter(|_| is_lead && (is_member || !is_guided) || count >= LINKS_TO_FOLLOW);
            if is_lead && is_guided {
                let seen = &mut leads[usize::from(count > 1)];
                kept *= seen[usize::from(is_member)] / (seen[0] + seen[1]);
                seen[usize::from(is_member)] += 1.0;
            }
            for (stake, bet) in stakes[usize::from(count > 1)].iter_mut().zip(BETS) {
                // Winnings outside the group are forgone, which keeps the bound.
                match sight {
                    Sight::Holder if is_member => *stake *= 1.0 + bet * (1.0 - chance) / chance,
                    Sight::Other => *stake *= 1.0 - bet,
                    _ => {}
                }
            }
            let wealth: f64 = kept * stakes.iter().map(|stakes| stakes.iter().sum::<f64>()).product::<f64>();
            peak = peak.max(wealth);
            if peak >= goal || wealth < peak * least_share {
                break;
            }
        }
        ln(peak)
    }

    /// The edges among the relevant nodes that have another value and several edges into the group. Nodes are
    /// `taken` once at most.
    fn surrounding_ties(&self, taken: &mut FxHashSet<u32>) -> Vec<Tie> {
        let (universe, arcs) = (self.partition.universe, &self.partition.universe.arcs);
        let neighbors = self
            .sampled_members(SAMPLED_NODES)
            .flat_map(|member| arcs.neighbors(member).iter().take(MOST_EDGES));
        let others: Vec<u32> = neighbors
            .copied()
            .filter(|&node| match self.look_at(node) {
                Sight::Other => true,
                Sight::Holder => !self.is_member(node),
                _ => false,
            })
            .collect();
        Tally::with(|tally| {
            tally.reset(others.len());
            tally.add(others.iter().map(|&node| (node, 1)));
            let around: Vec<(u32, u32)> = tally
                .sums()
                .filter(|&(node, links)| links > 1 && taken.insert(node))
                .take(MOST_SURROUNDINGS)
                .collect();
            tally.reset(around.len());
            tally.add(around.iter().copied());
            let mut ties = Vec::new();
            for &(node, _) in &around {
                with_row!(arcs, node, row => {
                    let later = row.take(MOST_EDGES).filter(|&(other, _)| node < other && tally.get(other) > 0);
                    ties.extend(later.map(|(other, weight)| Tie { ends: [node, other], weight: f64::from(weight) * universe.unit }));
                });
            }
            ties
        })
    }
}
