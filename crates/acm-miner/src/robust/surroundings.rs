//! Tests a group against its own surroundings.
//!
//! Any large community holds handfuls that share some value by luck, and against the whole network
//! each looks remarkable. So every concerned attribute is judged among the nodes that could as well
//! have been members: those tied to the group and alike in the other concerned attributes.

use super::is_hub;
use super::likeness::{Likeness, Mark, Mixing};
use super::thresholds::{ConcernThresholds, Thresholds};

use crate::kernels::node_map::NodeMap;
use crate::kernels::sift::sift;
use crate::kernels::statistics::{binomial_surprise, ln};
use crate::network::links::Links;
use crate::network::view::View;

/// Larger surroundings count as this many nodes and edges, so that a trifling excess cannot become significant.
const COUNTED_NODES: f64 = 1000.0;
const COUNTED_EDGES: f64 = 5000.0;
/// Of a larger pool, the edges of at most this many nodes are read.
const SAMPLED_NODES: usize = 1 << 13;

/// How a concerned value stands in the surroundings, from weakest to strongest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub(super) enum Standing {
    /// Chance explains it.
    Luck,
    /// It is common among the like nodes around, but they are too few to tell.
    Promise,
    /// It marks a part of a larger whole.
    Subgroup,
    /// Most of the surroundings hold it.
    Majority,
}

/// A member or neighbour that is tied to the group.
#[derive(Clone, Copy)]
struct Tied {
    node: u32,
    /// How many concerned values it lacks, and the sum of their indices.
    lacking: u32,
    lacked: u32,
}

#[derive(Default)]
pub(super) struct Surroundings {
    links: Links,
    tied: Vec<Tied>,
    pool: Vec<u32>,
    map: NodeMap,
    ends: Vec<u32>,
}

impl Surroundings {
    /// The weakest standing among the concerned values, which `marks` has in the query's order, each
    /// against the thresholds that `least` gives for its index.
    pub(super) fn standing(
        &mut self,
        view: &View,
        likenesses: &[Likeness],
        least: impl Fn(usize) -> ConcernThresholds,
        group: &[u32],
        marks: &[Mark],
    ) -> Standing {
        let holders_among_tied = self.find_tied(view, group, marks);
        let mut weakest = Standing::Majority;
        for (((index, mark), likeness), holders) in (0..).zip(marks).zip(likenesses).zip(holders_among_tied) {
            let least = least(index as usize);
            // Whether a majority holds the value, and the holders' surprise as a minority.
            let judge = |holders: usize, size: usize| {
                let surprise = binomial_surprise(holders as f64, size as f64, mark.rate);
                (
                    Thresholds::is_majority(holders, size, mark.rate)
                        && surprise - mark.cost >= least.majority,
                    surprise * (COUNTED_NODES / size as f64).min(1.0) - mark.cost,
                )
            };
            let (is_majority, among_tied) = judge(holders, self.tied.len());
            if is_majority {
                continue;
            }

            let (holders, size) = self.find_pool(view, index, mark);
            let (leads_pool, in_pool) = judge(holders, size);
            // Other values of the other attributes would have given other pools.
            let stands = among_tied.max(in_pool - ln(self.tied.len() as f64 / size as f64)) >= least.minority
                || self.mixing(view, likeness).surprise(likeness, COUNTED_EDGES) >= least.mixing;
            weakest = weakest.min(match (stands, leads_pool) {
                (true, true) => Standing::Majority,
                (true, false) => Standing::Subgroup,
                (false, _)
                    if leads_pool || (in_pool >= least.majority && (size as f64) < COUNTED_NODES / 4.0) =>
                {
                    Standing::Promise
                }
                (false, _) => return Standing::Luck,
            });
        }
        weakest
    }

    /// Whether each value is held by a majority of its pool.
    pub(super) fn is_led_by(&mut self, view: &View, group: &[u32], marks: &[Mark]) -> bool {
        self.find_tied(view, group, marks);
        (0..).zip(marks).all(|(index, mark)| {
            let (holders, size) = self.find_pool(view, index, mark);
            Thresholds::is_majority(holders, size, mark.rate)
        })
    }

    /// Lists the tied nodes that lack no value but the one at `index`. Returns how many
    /// of them hold that one, and how many they are.
    fn find_pool(&mut self, view: &View, index: u32, mark: &Mark) -> (usize, usize) {
        let is_alike = |tied: &&Tied| (tied.lacking == 0) | ((tied.lacking == 1) & (tied.lacked == index));
        self.pool.clear();
        self.pool.extend(self.tied.iter().filter(is_alike).map(|tied| tied.node));
        self.ends.clone_from(&self.pool);
        mark.keep_holders(view, &mut self.ends);
        (self.ends.len(), self.pool.len())
    }

    /// Lists the nodes with half the median member's links in number and in share. Members must qualify
    /// too, or their values would be over-represented.
    /// Returns how many of them hold each value.
    fn find_tied(&mut self, view: &View, group: &[u32], marks: &[Mark]) -> Vec<usize> {
        self.links.count(view, group);
        let (usual_count, usual_share) = self.links.usual(view, group.len());
        // One link says too little about a group of more than a few, unless the members have no more.
        let least_links = usual_count.div_ceil(2).max(if group.len() > 8 { usual_count.min(2) } else { 1 });
        self.links.with_at_least(least_links, 0, &mut self.ends);
        let node_at = |index: &u32| self.links.nodes()[*index as usize];
        view.prefetch_degrees(self.ends.iter().map(node_at));
        sift(&mut self.ends, |index| 2.0 * self.links.share(view, index as usize) >= usual_share);

        let nodes = self.ends.iter().map(node_at);
        self.tied.clear();
        self.tied.extend(nodes.map(|node| Tied { node, lacking: 0, lacked: 0 }));
        let mut lacking_before = 0;
        let count_holders = |(index, mark): (u32, &Mark)| {
            mark.value.test_each(
                view,
                mark.attribute,
                &mut self.tied,
                |tied| tied.node,
                |tied, holds| {
                    tied.lacking += u32::from(!holds);
                    tied.lacked = tied.lacked.wrapping_add(index * u32::from(!holds));
                },
            );
            let lacking: usize = self.tied.iter().map(|tied| tied.lacking as usize).sum();
            self.tied.len() - (lacking - std::mem::replace(&mut lacking_before, lacking))
        };
        (0..).zip(marks).map(count_holders).collect()
    }

    /// Whether the edges inside the pool prefer like nodes.
    fn mixing(&mut self, view: &View, likeness: &Likeness) -> Mixing {
        view.prefetch_neighbors(&self.pool);
        self.pool.retain(|&node| !is_hub(view, node));
        self.map.reset(view.node_count(), &self.pool);
        let codes: Vec<u8> = self.pool.iter().map(|&node| likeness.code(node)).collect();
        let (mut degrees, mut end_codes) = (vec![0; self.pool.len()], Vec::new());
        let mut mixing = Mixing::default();
        for (index, &node) in self.pool.iter().enumerate().step_by(self.pool.len() / SAMPLED_NODES + 1) {
            // Each edge is found from its lower end, as the other end's rank in the pool.
            self.map.ranks(view.later_neighbors(node), &mut self.ends);
            degrees[index] += self.ends.len() as u32;
            self.ends.iter().for_each(|&rank| degrees[rank as usize - 1] += 1);
            end_codes.clear();
            end_codes.extend(self.ends.iter().map(|&rank| codes[rank as usize - 1]));
            mixing.add_edges(likeness, codes[index], &end_codes);
        }
        codes.into_iter().zip(degrees).for_each(|(code, degree)| mixing.add_node(code, degree));
        mixing
    }
}
