//! The edges whose ends are alike in every concerned attribute.

use acm_graph::Values;
use rayon::prelude::*;

use super::column_pair::ColumnPair;
use crate::api::SharedValue;
use crate::kernels::node_map::NodeMap;

use crate::network::view::{Pair, View};
use crate::paper::scale::uniform_edges;
use crate::paper::search::Search;

const ARCS_PER_TASK: usize = 1 << 12;
/// The scan keeps edges by a sample's means times this, which the true means hardly ever exceed.
const GUESS_MARGIN: f64 = 1.25;
/// Edges are judged this many at a time, in the first-level cache.
const RUN: usize = 256;

/// Finds the means and the backbone in one scan of the edges, each with its lower end first.
pub(super) fn backbone(search: &Search) -> Vec<Pair> {
    let view = search.view;
    let numerical = search.concerned.iter().filter(|&&attribute| view.is_numerical(attribute)).count();
    if numerical == 0 && search.query.pi <= 100.0 {
        return agreeing_edges(search);
    }
    let mut sieve = Sieve::from_sample(search, GUESS_MARGIN);
    sieve.pair = view.outgrows_cache().then(|| ColumnPair::new(search)).flatten();
    let (sums, mut parts) = sieve.scan();
    let guessed = sieve.limits.clone();
    sieve.set_limits(&sums, view.arc_count() / 2, 1.0);
    if sieve.limits.iter().zip(guessed).any(|(&exact, guessed)| exact > guessed) {
        parts = sieve.scan().1;
    }
    parts.par_iter_mut().for_each(|edges| _ = sieve.filter(edges));
    parts.concat()
}

/// The backbone's components that touch `node` or a neighbour, each cut off at about `size` nodes.
/// The means come from a sample, since the work must not depend on the size of the graph.
pub(super) fn backbone_around(search: &Search, node: u32, size: usize) -> Vec<Pair> {
    let view = search.view;
    let sieve = Sieve::from_sample(search, 1.0);
    let (mut reached, mut backbone) = (NodeMap::default(), Vec::new());
    reached.reset(view.node_count(), &[]);
    for &start in [node].iter().chain(view.neighbors(node)) {
        let first = reached.nodes().len();
        reached.insert_all(&[start], |_| {});
        let mut next = first;
        while let Some(&current) = reached.nodes().get(next) {
            let mut edges: Vec<Pair> =
                view.neighbors(current).iter().map(|&other| [current, other]).collect();
            sieve.filter(&mut edges);
            // Only the node's own component is followed far; a hub has too many others.
            let room = if start == node { size } else { size.saturating_sub(first / 4) };
            for [_, other] in edges {
                if reached.get(other).is_some() || reached.nodes().len() - first < room {
                    reached.insert_all(&[other], |_| {});
                    backbone.push([current.min(other), current.max(other)]);
                }
            }
            next += 1;
        }
    }
    backbone.sort_unstable();
    backbone.dedup();
    backbone
}

/// Where all differences are 0 or 1 and the limits are at most 1, no mean is needed.
fn agreeing_edges(search: &Search) -> Vec<Pair> {
    let view = search.view;
    let value_of = |attribute: u32, node: u32| match view.values(attribute) {
        Values::Categorical(column) => {
            Some(column.code(node)).filter(|&code| code != 0).map(SharedValue::Category)
        }
        values => Some(SharedValue::Held).filter(|held| held.is_held(values, node)),
    };
    let ranges =
        view.node_ranges(8 * ARCS_PER_TASK).into_par_iter().filter(|_| !search.monitor.is_cancelled());
    let parts = ranges.map(|nodes| {
        let (mut edges, mut ends, mut values) = (Vec::new(), Vec::new(), Vec::new());
        for node in nodes.filter(|&node| search.is_wanted(node)) {
            values.clear();
            values.extend(search.concerned.iter().map_while(|&attribute| value_of(attribute, node)));
            if values.len() == search.concerned.len() {
                view.later_neighbors(node).clone_into(&mut ends);
                values
                    .iter()
                    .zip(&search.concerned)
                    .for_each(|(value, &a)| value.keep_holders(view, a, &mut ends));
                edges.extend(ends.iter().map(|&other| [node, other]));
            }
        }
        edges
    });
    parts.collect::<Vec<_>>().concat()
}

/// Compares edges with a limit on each concerned attribute.
struct Sieve<'s> {
    search: &'s Search<'s>,
    view: &'s View<'s>,
    /// The difference that an edge must stay below, unless it is 0.
    limits: Vec<f64>,
    /// If set, two of the attributes are judged together.
    pair: Option<ColumnPair>,
}

impl<'s> Sieve<'s> {
    fn from_sample(search: &'s Search, margin: f64) -> Self {
        let limits = vec![0.0; search.concerned.len()];
        let mut sieve = Self { search, view: search.view, limits, pair: None };
        let mut edges = uniform_edges(search.view);
        let count = edges.len();
        let sums = sieve.filter(&mut edges);
        sieve.set_limits(&sums, count, margin);
        sieve
    }

    fn set_limits(&mut self, sums: &[f64], edges: usize, margin: f64) {
        let share = self.search.query.pi / 100.0;
        self.limits = sums.iter().map(|sum| share * (sum / edges.max(1) as f64) * margin).collect();
    }

    /// Each attribute's total difference, and the edges within the limits in parts.
    fn scan(&self) -> (Vec<f64>, Vec<Vec<Pair>>) {
        let ranges = self.view.node_ranges(ARCS_PER_TASK).into_par_iter();
        let (sums, parts): (Vec<Vec<f64>>, Vec<Vec<Pair>>) = ranges
            .filter(|_| !self.search.monitor.is_cancelled())
            .map(|nodes| {
                let mut edges = self.view.edges_from(nodes);
                (self.filter(&mut edges), edges.to_vec())
            })
            .unzip();
        ((0..self.limits.len()).map(|index| sums.iter().map(|part| part[index]).sum()).collect(), parts)
    }

    /// Keeps the wanted edges within the limits, and returns each attribute's total difference before that.
    fn filter(&self, edges: &mut Vec<Pair>) -> Vec<f64> {
        let (mut sums, mut kept) = (vec![0.0; self.limits.len()], 0);
        let mut gaps = [0.0; RUN];
        for first in (0..edges.len()).step_by(RUN) {
            let run = first..edges.len().min(first + RUN);
            let mut passes = [true; RUN];
            self.judge_run(&edges[run.clone()], &mut gaps[..run.len()], &mut passes, &mut sums);
            let edges = edges.as_mut_slice();
            for (index, passes) in run.zip(passes) {
                edges[kept] = edges[index];
                kept += usize::from(passes);
            }
        }
        edges.truncate(kept);
        if self.search.concerns.iter().any(|concern| concern.wanted.is_some()) {
            edges.retain(|&[u, v]| self.search.is_wanted(u) && self.search.is_wanted(v));
        }
        sums
    }

    fn judge_run(&self, edges: &[Pair], gaps: &mut [f64], passes: &mut [bool], sums: &mut [f64]) {
        if let Some(pair) = &self.pair {
            let totals = pair.judge(edges, pair.positions.map(|position| self.limits[position]), passes);
            pair.positions.iter().zip(totals).for_each(|(&position, total)| sums[position] += total);
        }
        for (position, ((&attribute, &limit), sum)) in
            self.search.concerned.iter().zip(&self.limits).zip(sums).enumerate()
        {
            if self.pair.as_ref().is_some_and(|pair| pair.positions.contains(&position)) {
                continue;
            }
            self.view.prefetch_values(attribute, edges.iter().map(|&[_, v]| v));
            if let Values::Numerical(column) = self.view.values(attribute) {
                let (values, factor) = column.comparable();
                let value = |node: u32| values.get(node as usize).copied().unwrap_or(f64::NAN);
                gaps.iter_mut().zip(edges).for_each(|(gap, &[u, v])| *gap = (value(u) - value(v)) * factor);
            } else {
                self.view.for_each_agreement(attribute, edges, gaps, |gap, agrees| {
                    *gap = f64::from(u8::from(!agrees))
                });
            }
            *sum += self.view.kernels.vectorized(
                #[inline(always)]
                || judge(gaps, limit, passes),
            );
        }
    }
}

/// Turns signed gaps into differences, fails those not below `limit`, and adds them up in eight lanes.
#[inline(always)]
fn judge(gaps: &mut [f64], limit: f64, passes: &mut [bool]) -> f64 {
    for (gap, passes) in gaps.iter_mut().zip(passes) {
        *gap = if gap.abs() < 1.0 { gap.abs() } else { 1.0 };
        *passes &= (*gap < limit) | (*gap == 0.0);
    }
    let (chunks, tail) = gaps.as_chunks::<8>();
    let mut lanes = [0.0; 8];
    for chunk in chunks {
        for lane in 0..8 {
            lanes[lane] += chunk[lane];
        }
    }
    lanes.iter().chain(tail).sum()
}
