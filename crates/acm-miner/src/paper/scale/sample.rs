//! The edges that σ is computed from.
//!
//! A uniform sample would miss an attribute whose differences are unusual on few edges: a rare tag, or
//! a number with a few huge values. If it shows such attributes, it is replaced by one that takes
//! their edges more often and counts each edge by the inverse of its chance (Horvitz and Thompson).

use std::ops::Range;

use acm_graph::Values;
use rayon::prelude::*;

use crate::kernels::hash::{fraction, spread_positions};
use crate::network::view::{Pair, View};

/// Edges in a uniform sample. Numbers differ on every edge, so fewer tell as much as of rare agreements,
/// and each costs a square root per subspace.
fn sample_size(view: &View) -> usize {
    if view.numerical.len() == view.attributes.len() { 1 << 13 } else { 1 << 14 }
}

/// An attribute is rare if its unusual differences amount to fewer edges of the uniform sample.
const RARE_BELOW: f64 = 256.0;
/// Edges wanted for each rare attribute, and for all of them together.
const EDGES_PER_RARE: usize = 2048;
const EDGES_FOR_ALL_RARE: usize = 1 << 19;
/// An attribute that agrees on this many edges of the uniform sample is looked for among enough nodes to show so many more.
const SURELY_THERE: f64 = 16.0;
const SEARCHED_PER_RARE: usize = 1 << 14;
const ARCS_PER_TASK: usize = 1 << 16;

/// A uniform sample of the edges, or all of them if they are few.
pub(crate) fn uniform_edges(view: &View) -> Vec<Pair> {
    if view.arc_count() <= 2 * sample_size(view) {
        return view.all_edges();
    }
    let positions: Vec<usize> = spread_positions(view.arc_count(), sample_size(view)).collect();
    positions.into_par_iter().with_min_len(1024).map(|position| view.arc(position)).collect()
}

/// Edges, and how many each stands for unless the sample is uniform.
pub(super) fn sampled_edges(view: &View) -> (Vec<Pair>, Option<Vec<f64>>) {
    let uniform = uniform_edges(view);
    if view.arc_count() <= 2 * sample_size(view) {
        return (uniform, None);
    }
    let rare = Rare::find(view, &uniform);
    let rare_count = rare.agreeing.len() + rare.differing.len();
    if rare_count == 0 {
        return (uniform, None);
    }
    let quota = (EDGES_FOR_ALL_RARE / rare_count).clamp(64, EDGES_PER_RARE) as f64;
    let agreement_chances = rare.agreement_chances(view, quota);
    let node_chances = rare.node_chances(view, quota);
    let base = 2.0 * sample_size(view) as f64 / view.arc_count() as f64;
    // Whole counts keep the sums by level exact.
    let count_of = |chance: f64| (1.0 / (chance * rare.stride as f64)).floor().max(1.0);
    let usual_count = count_of(base);

    let ranges = view.node_ranges(ARCS_PER_TASK).into_par_iter();
    let (pairs, counts) = ranges
        .flat_map_iter(|nodes| {
            let edges = rare.edges_from(view, nodes);
            let of_node =
                |node: u32| node_chances.get(node as usize).map_or(0.0, |&chance| f64::from(chance));
            let mut chances: Vec<f64> = edges.iter().map(|&[u, v]| base + of_node(u) + of_node(v)).collect();
            rare.for_each_agreement(view, &edges, |edge, attribute| {
                chances[edge] = chances[edge].max(agreement_chances[attribute as usize]);
            });
            edges.into_iter().zip(chances).filter_map(|([u, v], chance)| {
                let count = if chance == base { usual_count } else { count_of(chance) };
                let draw = fraction(u64::from(u) << 32 | u64::from(v));
                (draw * count < 1.0).then_some(([u, v], count * rare.stride as f64))
            })
        })
        .unzip();
    (pairs, Some(counts))
}

struct Rare {
    /// Categorical and binary attributes in which few edges agree, ascending.
    agreeing: Vec<u32>,
    /// Attributes in which few edges differ much, each with a node that has a usual value.
    differing: Vec<(u32, u32)>,
    /// The edges of one node in this many are searched.
    stride: usize,
}

impl Rare {
    fn find(view: &View, uniform: &[Pair]) -> Self {
        let mut shared = vec![0.0; view.attributes.len()];
        if view.numerical.len() < view.attributes.len() {
            let counted = uniform.par_chunks(2048).map(|pairs| {
                let mut counts = vec![0u32; view.attributes.len()];
                pairs.iter().for_each(|&pair| {
                    view.for_each_shared(pair, |attribute| counts[attribute as usize] += 1)
                });
                counts
            });
            for counts in counted.collect::<Vec<_>>() {
                shared.iter_mut().zip(counts).for_each(|(total, count)| *total += f64::from(count));
            }
        }
        let attributes: Vec<u32> =
            (0..view.attributes.len() as u32).filter(|&a| view.is_in_focus(a)).collect();
        let is_seldom_shared = |&a: &u32| !view.is_numerical(a) && shared[a as usize] < RARE_BELOW;
        let may_seldom_differ =
            |&a: &u32| view.is_numerical(a) || uniform.len() as f64 - shared[a as usize] < RARE_BELOW;
        let differing = attributes.par_iter().copied().filter(may_seldom_differ).filter_map(|attribute| {
            // An eighth of the sample settles this for most numerical attributes.
            let enough = |step| total_squares(view, attribute, uniform, step) >= RARE_BELOW / 4.0;
            (!enough(8) && !enough(1)).then(|| (attribute, usual_node(view, attribute, uniform)))
        });
        let (differing, agreeing): (Vec<_>, Vec<_>) =
            (differing.collect(), attributes.iter().copied().filter(is_seldom_shared).collect());
        // Where the scale steers no search, a share of the nodes will do if even the rarest agreement is sure to be there.
        let least = agreeing.iter().map(|&a| shared[a as usize]).fold(RARE_BELOW, f64::min);
        let expected = least / uniform.len() as f64 * view.arc_count() as f64 / 2.0;
        let is_thinned = view.focused_attributes().is_some() && differing.is_empty() && least >= SURELY_THERE;
        let stride = if is_thinned { (expected as usize / SEARCHED_PER_RARE).max(1) } else { 1 };
        Self { agreeing, differing, stride }
    }

    /// The searched edges whose lower end is among `nodes`.
    fn edges_from(&self, view: &View, nodes: Range<u32>) -> Vec<Pair> {
        if self.stride == 1 {
            return view.edges_from(nodes);
        }
        let searched = nodes.filter(|&node| fraction(node.into()) * (self.stride as f64) < 1.0);
        searched.flat_map(|node| view.later_neighbors(node).iter().map(move |&other| [node, other])).collect()
    }

    fn for_each_agreement(&self, view: &View, edges: &[Pair], mut visit: impl FnMut(usize, u32)) {
        let is_rare = |attribute: &u32| self.agreeing.binary_search(attribute).is_ok();
        let mut agrees = vec![false; edges.len()];
        for attribute in view.categorical.iter().map(|&(attribute, _)| attribute).filter(is_rare) {
            view.for_each_agreement(attribute, edges, &mut agrees, |slot, agrees| *slot = agrees);
            agrees
                .iter()
                .enumerate()
                .filter(|(_, agrees)| **agrees)
                .for_each(|(edge, _)| visit(edge, attribute));
        }
        let tags = view.tags.attributes();
        if tags.iter().any(is_rare) {
            for (edge, &pair) in edges.iter().enumerate() {
                view.for_each_shared_tag(pair, |attribute| visit(edge, attribute));
            }
        }
    }

    /// By attribute, the chance of an edge that agrees in it.
    fn agreement_chances(&self, view: &View, quota: f64) -> Vec<f64> {
        let mut chances = vec![0.0; view.attributes.len()];
        if self.agreeing.is_empty() {
            return chances;
        }
        let zeros = || vec![0u64; view.attributes.len()];
        let totals = (view.node_ranges(ARCS_PER_TASK).into_par_iter())
            .fold(zeros, |mut totals, nodes| {
                self.for_each_agreement(view, &self.edges_from(view, nodes), |_, a| {
                    totals[a as usize] += self.stride as u64
                });
                totals
            })
            .reduce(zeros, |a, b| a.iter().zip(b).map(|(a, b)| a + b).collect());
        self.agreeing.iter().for_each(|&a| chances[a as usize] = quota / totals[a as usize].max(1) as f64);
        chances
    }

    /// By node, the chance that its unusual values add to each of its edges.
    fn node_chances(&self, view: &View, quota: f64) -> Vec<f32> {
        const NODES_PER_TASK: usize = 1 << 13;
        let mut chances = vec![0f32; if self.differing.is_empty() { 0 } else { view.node_count() }];
        for &(attribute, usual) in &self.differing {
            let deviations = |task: usize, length: usize| {
                let nodes = (task * NODES_PER_TASK) as u32..(task * NODES_PER_TASK + length) as u32;
                let mut squares = Vec::new();
                view.sum_squares(
                    &[attribute],
                    &nodes.clone().map(|v| [usual, v]).collect::<Vec<_>>(),
                    &mut squares,
                );
                nodes.zip(squares)
            };
            let parts = chances.par_chunks(NODES_PER_TASK).enumerate().map(|(task, part)| {
                deviations(task, part.len())
                    .map(|(node, square)| square * view.degree(node) as f64)
                    .sum::<f64>()
            });
            let total: f64 = parts.collect::<Vec<_>>().iter().sum();
            chances.par_chunks_mut(NODES_PER_TASK).enumerate().filter(|_| total > 0.0).for_each(
                |(task, part)| {
                    for ((_, square), chance) in deviations(task, part.len()).zip(part) {
                        *chance = chance.max((quota * square / total) as f32);
                    }
                },
            );
        }
        chances
    }
}

/// The sum of squared differences over every `step`th edge. An edge outside the sample can differ by 1,
/// so the sum must be far above that to be trusted.
fn total_squares(view: &View, attribute: u32, edges: &[Pair], step: usize) -> f64 {
    let mut squares = Vec::new();
    view.sum_squares(&[attribute], &edges.iter().copied().step_by(step).collect::<Vec<_>>(), &mut squares);
    squares.iter().sum()
}

/// The node with the median value among the sampled ones; for a category that most have, that one.
fn usual_node(view: &View, attribute: u32, edges: &[Pair]) -> u32 {
    let value = |node: u32| match view.values(attribute) {
        Values::Numerical(column) => column.get(node).unwrap_or(f64::INFINITY),
        Values::Categorical(column) => column.code(node).into(),
        Values::Binary(column) => column.holds(node).into(),
    };
    let mut nodes: Vec<u32> = edges.iter().map(|&[node, _]| node).collect();
    let middle = nodes.len() / 2;
    *nodes.select_nth_unstable_by(middle, |&a, &b| value(a).total_cmp(&value(b))).1
}
