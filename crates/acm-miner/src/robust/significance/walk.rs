//! A test of a claim that no search can fool.
//!
//! A walk starts at a member and looks at one node after another, always the one most tied to the holders seen so far,
//! and bets that it is a holder too. The order depends on nothing unseen, so if values have nothing to do with edges,
//! the walk ever multiplies its stake by eˣ with probability at most e⁻ˣ (Ville's inequality), whatever the network and
//! however the group was found.

use super::claim::{Claim, MOST_EDGES, SAMPLED_NODES, Sight};
use super::queue::Queue;
use crate::kernels::rows::Rows;
use crate::kernels::statistics::ln;
use crate::network::columns::MISSING;
use crate::robust::values::RANGE_COST;

/// The stake is spread over these guesses at the share of non-holders by chance that hold the value.
const BETS: [f64; 5] = [0.03, 0.15, 0.4, 0.75, 0.95];
/// Walks start from this many members in turn.
const STARTS: usize = 2;
/// The other walks are made only if the first wins this share of what is needed.
const PROMISING_SHARE: f64 = 1.0 / 3.0;
/// A walk gives up when it has lost this many nats from its peak, or seen this many nodes for each member.
const GREATEST_LOSS: f64 = 12.0;
const SEEN_PER_MEMBER: usize = 16;
const MOST_SEEN: usize = 4096;
/// A walk also goes on from a node without the values, if it has this many edges to those followed.
const LINKS_TO_FOLLOW: u32 = 3;
/// But only this often for each node with them, or in a dense network it would follow every node that it sees.
const DETOURS_PER_LEAD: usize = 2;

impl Claim<'_> {
    /// The best that a few walks win, in nats, if that is from `least` to `goal`.
    pub(super) fn walks(&self, chance: f64, [least, goal]: [f64; 2]) -> f64 {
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
            if best < goal && (best == f64::NEG_INFINITY || best > PROMISING_SHARE * least) {
                let bounds = [least.max(best) + cost, goal + cost];
                let walk =
                    |queue: &mut Queue| self.walk(queue, start, is_guided, chance.min(1.0 - 1e-9), bounds);
                best = best.max(Queue::with(arcs.node_count(), start, walk) - cost);
            }
        }
        best
    }

    /// A guided walk goes on only from members, and pays for being told which holders those are.
    fn walk(
        &self,
        queue: &mut Queue,
        start: u32,
        is_guided: bool,
        chance: f64,
        [least, goal]: [f64; 2],
    ) -> f64 {
        let universe = self.partition.universe;
        let (mut follow, mut detours) = (Some(start), DETOURS_PER_LEAD);
        // One stake for the nodes with a single edge to a holder, and one for those with more.
        let mut stakes = [[1.0 / BETS.len() as f64; BETS.len()]; 2];
        let (goal, least_share) = (libm::exp(goal), libm::exp(-GREATEST_LOSS));
        let (mut peak, mut kept, mut leads) = (1.0f64, 1.0, [[0.5, 1.0]; 2]);
        // By bet, what it wins from one holder, and what it could still win from all the members.
        let gains = BETS.map(|bet| 1.0 + bet * (1.0 - chance) / chance);
        let mut prospects = gains.map(|gain| libm::pow(gain, (self.group.members.len() - 1) as f64));
        let least = libm::exp(least);
        for _ in 0..(SEEN_PER_MEMBER * self.group.members.len()).min(MOST_SEEN) {
            let [first, second] = stakes.map(|stakes| {
                (
                    stakes.iter().sum::<f64>(),
                    stakes.iter().zip(prospects).map(|(stake, prospect)| stake * prospect).sum::<f64>(),
                )
            });
            if kept * (first.0 * second.1).max(first.1 * second.0) < least.max(peak * (1.0 + 1e-9)) {
                break;
            }
            if let Some(node) = follow.take() {
                let (targets, weights) = (universe.arcs.neighbors(node), universe.arcs.row_weights(node));
                let mut arcs = Rows::of_one(
                    targets[..targets.len().min(MOST_EDGES)].to_vec(),
                    weights[..weights.len().min(MOST_EDGES)].to_vec(),
                );
                self.keep_relevant(&mut arcs);
                queue.add(&arcs, &universe.degrees);
            }
            let Some((node, count)) = queue.take() else { break };
            let (sight, is_member) = (self.look_at(node), self.is_member(node));
            let is_lead = self.claimed.iter().chain(&self.given).all(|fit| {
                let code = universe.code(fit.value.source, node);
                fit.value.covers(code) || code == MISSING && is_member
            });
            let is_detour = !(is_lead && (is_member || !is_guided));
            follow = Some(node).filter(|_| !is_detour || count >= LINKS_TO_FOLLOW && detours > 0);
            detours =
                if is_detour { detours - usize::from(follow.is_some()) } else { detours + DETOURS_PER_LEAD };
            if is_lead && is_guided {
                let seen = &mut leads[usize::from(count > 1)];
                kept *= seen[usize::from(is_member)] / (seen[0] + seen[1]);
                seen[usize::from(is_member)] += 1.0;
            }
            if is_member {
                prospects = std::array::from_fn(|bet| prospects[bet] / gains[bet]);
            }
            for ((stake, bet), gain) in stakes[usize::from(count > 1)].iter_mut().zip(BETS).zip(gains) {
                // Winnings outside the group are forgone, which keeps the bound.
                match sight {
                    Sight::Holder if is_member => *stake *= gain,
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
}
