//! A community's fitness in the subspaces that are one attribute away.
//!
//! Only the edges at the community are weighed. Where the subspace has no numerical attribute, they
//! are not even weighed but counted by level.

use rayon::prelude::*;

use super::patch::Patch;
use super::tie_weights;
use crate::kernels::Falloff;
use crate::kernels::node_map::NodeMap;
use crate::network::subspace;
use crate::network::view::{PARALLEL_PAIRS, Pair, View};
use crate::paper::edges::{Block, EdgeTable, Levels};
use crate::paper::fitness::fitness_of_edges;
use crate::paper::sketch::{self, Bound, Sketch, Steps, Toggle};

/// With exponents above this, no weight underflows even if the nearest edge is taken to be at 0.
const SAFE_EXPONENT: f64 = -500.0;

#[derive(Clone, Copy)]
pub(super) struct Trial {
    pub toggle: Option<u32>,
    pub rate: f64,
    /// An upper bound until the trial is scored.
    pub fitness: f64,
}

impl Trial {
    pub(super) fn new(toggle: Option<u32>, rate: f64) -> Self {
        Self { toggle, rate, fitness: 1.0 }
    }
}

/// Of each array, the first entry is for the inner edges and the second for those on the boundary.
pub(super) struct CommunityEdges<'c> {
    view: &'c View<'c>,
    tables: [EdgeTable; 2],
    /// Unless the community is large, the same edges in the patch, which has their values at hand.
    numbered: Option<(&'c mut Patch, [Vec<Pair>; 2])>,
    steps: Option<[Steps; 2]>,
    levels: Option<[Levels; 2]>,
}

/// The inner edges, each once, and the boundary edges of these members.
#[inline]
fn split_edges<'n>(
    members: &[u32],
    neighbors: impl Fn(u32) -> &'n [u32],
    is_member: impl Fn(u32) -> bool,
) -> [Vec<Pair>; 2] {
    let volume = members.iter().map(|&node| neighbors(node).len()).sum::<usize>();
    let (mut inner, mut boundary) = (vec![[0; 2]; volume + 1], vec![[0; 2]; volume + 1]);
    let (mut inner_count, mut boundary_count) = (0, 0);
    for &node in members {
        for &other in neighbors(node) {
            // Written to both lists and kept in one, to spare a branch that cannot be predicted.
            (inner[inner_count], boundary[boundary_count]) = ([node, other], [node, other]);
            let is_member = is_member(other);
            inner_count += usize::from(is_member & (node < other));
            boundary_count += usize::from(!is_member);
        }
    }
    inner.truncate(inner_count);
    boundary.truncate(boundary_count);
    [inner, boundary]
}

impl<'c> CommunityEdges<'c> {
    pub(super) fn new(
        view: &'c View<'c>,
        sketch: Option<&Sketch>,
        patch: &'c mut Patch,
        nodes: &[u32],
    ) -> Self {
        let (sides, numbered) = if view.volume(nodes) < PARALLEL_PAIRS {
            let members = patch.enter(view, nodes);
            let mut is_member = vec![false; patch.len()];
            members.iter().for_each(|&number| is_member[number as usize] = true);
            let numbered =
                split_edges(&members, |number| patch.neighbors(number), |number| is_member[number as usize]);
            let in_graph =
                |pairs: &Vec<Pair>| pairs.iter().map(|pair| pair.map(|end| patch.node(end))).collect();
            (numbered.each_ref().map(in_graph), Some((patch, numbered)))
        } else {
            let mut map = NodeMap::default();
            map.reset(view.node_count(), nodes);
            // The copies leave the spare room behind, which is most of each list.
            let split = |members| {
                split_edges(members, |node| view.neighbors(node), |node| map.rank(node) != 0)
                    .map(|side| side.clone())
            };
            let (inner, boundary): (Vec<_>, Vec<_>) =
                nodes.par_chunks(64).map(|members| split(members).into()).unzip();
            (rayon::join(|| inner.concat(), || boundary.concat()).into(), None)
        };
        let steps = sketch.map(|sketch| sides.each_ref().map(|pairs: &Vec<Pair>| sketch.steps(view, pairs)));
        let mut counts = tie_weights::as_counts(view, &sides).into_iter().flatten();
        Self {
            view,
            tables: sides.map(|pairs| EdgeTable::new(view, pairs, counts.next())),
            numbered,
            steps,
            levels: None,
        }
    }

    /// Hands the tables the squares of these attributes, where the patch can tell them.
    fn provide(&mut self, attributes: impl Iterator<Item = u32>) {
        let (view, Some((patch, sides))) = (self.view, &mut self.numbered) else { return };
        let is_wanted =
            |&a: &u32| view.is_numerical(a) && self.tables.iter().any(|table| table.lacks(view, a));
        let attributes: Vec<u32> = attributes.filter(is_wanted).collect();
        patch.load(view, &attributes);
        for (table, pairs) in self.tables.iter().zip(sides) {
            for &attribute in &attributes {
                table.provide(view, attribute, |rows, squares| {
                    patch.sum_squares(view, &[attribute], &pairs[rows], squares)
                });
            }
        }
    }

    /// Lowers the upper bounds of numerical trials, if there is a sketch.
    pub(super) fn bound(&self, subspace: &[u32], trials: &mut [Trial]) {
        let Some(steps) = &self.steps else { return };
        let farthest = (subspace.len() as f64 + 1.1).sqrt();
        let lane = |trial: &Trial| {
            let lane = self.view.numerical.binary_search(&trial.toggle?).ok();
            lane.filter(|_| -farthest * trial.rate > sketch::LEAST_EXPONENT)
        };
        let mut toggles = vec![Toggle::default(); self.view.numerical.len()];
        for (trial, lane) in trials.iter().filter_map(|trial| Some((trial, lane(trial)?))) {
            let removes = subspace::contains(subspace, self.view.numerical[lane]);
            toggles[lane] = Toggle { removes, rate: trial.rate };
        }
        let parts = [(0, Bound::Upper), (1, Bound::Lower)].map(|(side, bound)| {
            self.tables[side].map_blocks(self.view, subspace, |block| {
                steps[side].bounds(
                    self.view,
                    block.rows.start,
                    &block.sums(),
                    block.counts(),
                    &toggles,
                    bound,
                )
            })
        });
        for trial in trials {
            if let Some(lane) = lane(trial) {
                trial.fitness =
                    fitness_of_edges(parts.each_ref().map(|parts| parts.iter().map(|part| part[lane]).sum()));
            }
        }
    }

    pub(super) fn score(&mut self, subspace: &[u32], trials: &mut [Trial]) {
        let is_discrete = !subspace.iter().any(|&attribute| self.view.is_numerical(attribute));
        let (by_level, by_edge): (Vec<_>, Vec<_>) = (trials.iter_mut())
            .partition(|trial| is_discrete && !trial.toggle.is_some_and(|a| self.view.is_numerical(a)));
        if !by_level.is_empty() {
            self.score_by_level(subspace, by_level);
        }
        if !by_edge.is_empty() {
            self.provide(subspace.iter().copied().chain(by_edge.iter().filter_map(|trial| trial.toggle)));
            self.score_by_edge(subspace, by_edge);
        }
    }

    fn score_by_level(&mut self, subspace: &[u32], trials: Vec<&mut Trial>) {
        let levels =
            self.levels.get_or_insert_with(|| self.tables.each_ref().map(|t| Levels::new(&t.agreements)));
        levels
            .iter_mut()
            .zip(&self.tables)
            .for_each(|(levels, table)| levels.move_to(&table.agreements, subspace));
        let span = levels[0].span().max(levels[1].span());
        let roots: Vec<f64> = (0..=subspace.len() + 1).map(|mismatches| (mismatches as f64).sqrt()).collect();

        let mut counts = vec![0; 2 * span * trials.len()];
        let mut weights = vec![0.0; span * trials.len()];
        for ((trial, counts), exponents) in
            trials.iter().zip(counts.chunks_mut(2 * span)).zip(weights.chunks_mut(span))
        {
            let (inner, boundary) = counts.split_at_mut(span);
            levels[0].histogram(trial.toggle, inner);
            levels[1].histogram(trial.toggle, boundary);
            let size = subspace::size_after(subspace, trial.toggle);
            let top = (0..span).rfind(|&level| inner[level] + boundary[level] > 0).unwrap_or(0);
            for (level, exponent) in exponents[..top].iter_mut().enumerate() {
                *exponent = (roots[size - top] - roots[size - level]) * trial.rate;
            }
        }
        self.view.kernels.exp(&mut weights);
        for ((trial, counts), weights) in
            trials.into_iter().zip(counts.chunks(2 * span)).zip(weights.chunks(span))
        {
            let total = |counts: &[u64]| {
                counts.iter().zip(weights).map(|(&count, weight)| count as f64 * weight).sum()
            };
            trial.fitness = fitness_of_edges([total(&counts[..span]), total(&counts[span..])]);
        }
    }

    fn score_by_edge(&self, subspace: &[u32], mut trials: Vec<&mut Trial>) {
        let kernels = self.view.kernels;
        let farthest = (subspace.len() as f64 + 1.0).sqrt();
        let may_underflow = |trial: &Trial| -farthest * trial.rate < SAFE_EXPONENT;
        let mut nearest = vec![0.0; trials.len()];
        if trials.iter().any(|trial| may_underflow(trial)) {
            let least = self.fold_blocks(subspace, trials.len(), f64::INFINITY, f64::min, |block, index| {
                block.with_columns(trials[index].toggle, |columns| kernels.least_root(columns))
            });
            nearest = least[0].iter().zip(&least[1]).map(|(inner, boundary)| inner.min(*boundary)).collect();
        }
        let totals = self.fold_blocks(
            subspace,
            trials.len(),
            0.0,
            |a, b| a + b,
            |block, index| {
                let falloff = Falloff { nearest: nearest[index], rate: trials[index].rate };
                block.with_columns(trials[index].toggle, |columns| match block.counts() {
                    Some(counts) => kernels.counted_weight(columns, counts, falloff),
                    None => kernels.total_weight(columns, falloff),
                })
            },
        );
        for (index, trial) in trials.iter_mut().enumerate() {
            trial.fitness = fitness_of_edges([totals[0][index], totals[1][index]]);
        }
    }

    /// For each table and each of `count` trials, combines `measure` of the blocks in their order.
    fn fold_blocks(
        &self,
        subspace: &[u32],
        count: usize,
        start: f64,
        combine: fn(f64, f64) -> f64,
        measure: impl Fn(&Block, usize) -> f64 + Sync,
    ) -> [Vec<f64>; 2] {
        self.tables.each_ref().map(|table| {
            let parts = table.map_blocks(self.view, subspace, |block| -> Vec<f64> {
                (0..count).map(|index| measure(block, index)).collect()
            });
            (0..count).map(|index| parts.iter().map(|part| part[index]).fold(start, combine)).collect()
        })
    }
}
