//! Neighbour lists with whole-number weights, in compressed sparse rows.

use std::borrow::Cow;
use std::ops::Range;

use rayon::prelude::*;

use super::Kernels;
use super::positions::Positions;
use super::prefetch::prefetch;
use super::rows::{Keys, Rows};

/// Rows are built in runs of about this many arcs read.
const ARCS_PER_RUN: usize = 1 << 14;
/// A wave has this many tasks for each thread.
const TASKS_PER_THREAD: usize = 32;
/// Room is set aside for this many arcs at most. A loose bound on a huge graph could be more than the system grants.
const MOST_RESERVED: usize = 1 << 28;

pub(crate) trait Weight: Copy + Default + Into<u32> + Send + Sync {}
impl Weight for u8 {}
impl Weight for u32 {}

pub(crate) struct Arcs<'a, W = u8> {
    pub offsets: Cow<'a, [u64]>,
    pub targets: Cow<'a, [u32]>,
    /// Positive, and beside the targets; empty if all are 1.
    pub weights: Vec<W>,
}

/// Arcs under construction.
struct Builder<W> {
    offsets: Vec<u64>,
    targets: Vec<u32>,
    weights: Vec<W>,
}

impl<W: Weight> Builder<W> {
    fn new(most: usize) -> Self {
        Self { offsets: vec![0], targets: Vec::with_capacity(most.min(MOST_RESERVED)), weights: Vec::new() }
    }

    fn append(&mut self, rows: Rows<W>) {
        self.offsets.extend(rows.ends.iter().map(|&end| (self.targets.len() + end) as u64));
        self.targets.extend(rows.targets);
        if self.weights.is_empty() && !rows.weights.is_empty() {
            self.weights.reserve(self.targets.capacity());
        }
        self.weights.extend(rows.weights);
    }

    fn finish<'a>(self) -> Arcs<'a, W> {
        Arcs { offsets: self.offsets.into(), targets: self.targets.into(), weights: self.weights }
    }
}

/// Evaluates `$body` with `$row` bound to an iterator over a node's `(target, weight)`, so that whether
/// there are weights is settled outside the loop.
macro_rules! with_row {
    ($arcs:expr, $node:expr, $row:ident => $body:expr) => {{
        let span = $arcs.span($node);
        let targets = $arcs.targets[span.clone()].iter().copied();
        if $arcs.weights.is_empty() {
            let $row = targets.map(|target| (target, 1u32));
            $body
        } else {
            let $row = targets.zip($arcs.weights[span].iter().map(|&weight| -> u32 { weight.into() }));
            $body
        }
    }};
}
pub(crate) use with_row;

impl<W: Weight> Arcs<'_, W> {
    /// Joins runs of rows.
    pub(crate) fn of_rows(runs: Vec<Rows<W>>) -> Self {
        let most = runs.iter().map(|run| run.targets.len()).sum();
        let mut all = Builder::new(most);
        runs.into_iter().for_each(|run| all.append(run));
        all.finish()
    }

    /// Joins the rows of each task, which have `most` arcs in all at most, and returns what else the tasks give. Only a few
    /// tasks' rows are held at a time, and room that stays unused is never touched.
    pub(crate) fn of_tasks<T: Send>(
        tasks: usize,
        most: usize,
        work: impl Fn(usize) -> (Rows<W>, T) + Sync,
    ) -> (Self, Vec<T>) {
        let (mut all, mut others, mut done) = (Builder::new(most), Vec::with_capacity(tasks), Vec::new());
        let mut append = |done: Vec<(Rows<W>, T)>| {
            for (rows, other) in done {
                all.append(rows);
                others.push(other);
            }
        };
        if tasks == 1 {
            done.push(work(0));
        } else {
            let per_wave = TASKS_PER_THREAD * rayon::current_num_threads();
            for first in (0..tasks).step_by(per_wave) {
                let wave = || {
                    (first..tasks.min(first + per_wave)).into_par_iter().with_max_len(1).map(&work).collect()
                };
                done = rayon::join(wave, || append(done)).0;
            }
        }
        append(done);
        (all.finish(), others)
    }

    pub(crate) fn node_count(&self) -> usize {
        self.offsets.len() - 1
    }

    #[inline(always)]
    pub(crate) fn span(&self, node: u32) -> Range<usize> {
        self.offsets[node as usize] as usize..self.offsets[node as usize + 1] as usize
    }

    #[inline(always)]
    pub(crate) fn neighbors(&self, node: u32) -> &[u32] {
        &self.targets[self.span(node)]
    }

    #[inline]
    pub(crate) fn weight(&self, arc: usize) -> u32 {
        self.weights.get(arc).map_or(1, |&weight| weight.into())
    }

    /// The node whose row holds an arc.
    pub(crate) fn source(&self, arc: usize) -> u32 {
        self.offsets.partition_point(|&offset| offset <= arc as u64).saturating_sub(1) as u32
    }

    /// The sum of each row's weights.
    pub(crate) fn degrees(&self) -> Vec<u32> {
        let degree = |node: u32| match self.weights.get(self.span(node)) {
            Some(weights) => weights.iter().map(|&weight| u64::from(weight.into())).sum::<u64>(),
            None => self.span(node).len() as u64,
        };
        let nodes = (0..self.node_count() as u32).into_par_iter().with_min_len(1 << 12);
        nodes.map(|node| degree(node).min(u32::MAX.into()) as u32).collect()
    }

    /// Divides `nodes` into runs with about equally many arcs, the same at any thread count.
    pub(crate) fn runs<'n>(&self, nodes: &'n [u32]) -> Vec<&'n [u32]> {
        let mut arcs = 0;
        let is_full = |&node: &u32| {
            arcs += self.span(node).len() + 1;
            arcs >= ARCS_PER_RUN && std::mem::take(&mut arcs) > 0
        };
        nodes.split_inclusive(is_full).collect()
    }

    /// Whether the average row takes more than a few cache lines.
    #[inline(always)]
    pub(crate) fn is_dense(&self) -> bool {
        self.targets.len() > 40 * self.offsets.len()
    }

    /// Visits `nodes` in order, and meanwhile fetches the rows of those to come.
    #[inline(always)]
    pub(crate) fn visit(&self, nodes: &[u32], mut visit: impl FnMut(u32)) {
        let is_dense = self.is_dense();
        for (index, &node) in nodes.iter().enumerate() {
            if index == 0 {
                nodes.iter().take(12).for_each(|&later| prefetch(&self.offsets, later as usize));
                nodes
                    .iter()
                    .take(5)
                    .for_each(|&next| prefetch(&self.targets, self.offsets[next as usize] as usize));
            }
            nodes.get(index + 12).inspect(|&&later| prefetch(&self.offsets, later as usize));
            if let Some(&next) = nodes.get(index + 5) {
                let start = self.offsets[next as usize] as usize;
                prefetch(&self.targets, start);
                prefetch(&self.targets, start + 16);
                prefetch(&self.targets, start + 32);
                if is_dense {
                    (3..8).for_each(|line| prefetch(&self.targets, start + 16 * line));
                }
            }
            visit(node);
        }
    }

    /// How many arcs some nodes have.
    pub(crate) fn count(&self, nodes: &[u32]) -> usize {
        nodes.iter().map(|&node| self.span(node).len()).sum()
    }

    /// A copy of some nodes' rows.
    pub(crate) fn rows(&self, nodes: &[u32]) -> Rows<W> {
        let mut total = 0;
        let end = |&node: &u32| {
            total += self.span(node).len();
            total
        };
        let ends = nodes.iter().map(end).collect();
        let (mut targets, mut weights) =
            (Vec::with_capacity(total + 32), Vec::with_capacity(total.min(self.weights.len())));
        self.visit(nodes, |node| {
            let span = self.span(node);
            match self.targets.get(span.start..span.start + 32).filter(|_| span.len() <= 32) {
                // A copy of a fixed length needs no branch on it.
                Some(more) => {
                    targets.extend_from_slice(more);
                    targets.truncate(targets.len() - 32 + span.len());
                }
                None => targets.extend_from_slice(&self.targets[span.clone()]),
            }
            self.weights.get(span).inspect(|row| weights.extend_from_slice(row));
        });
        Rows { targets, weights, ends }
    }

    /// The graph among some ascending `nodes`.
    pub(crate) fn among(&self, kernels: Kernels, nodes: &[u32]) -> Arcs<'static, W> {
        let runs = self.runs(nodes);
        Arcs::induced(kernels, nodes, runs.len(), self.count(nodes), |run| self.rows(runs[run]))
    }

    /// The graph among some ascending `nodes`, whose rows come from tasks as in [`Self::of_tasks`].
    pub(crate) fn induced(
        kernels: Kernels,
        nodes: &[u32],
        tasks: usize,
        most: usize,
        rows_of: impl Fn(usize) -> Rows<W> + Sync,
    ) -> Arcs<'static, W> {
        Positions::with(nodes, |positions| {
            let inside = |task: usize| {
                let mut rows = rows_of(task);
                positions.find(&mut rows.targets);
                rows.keep(kernels, None, &[Keys::except(0)]);
                rows.rename(|position| position - 1);
                (rows, ())
            };
            Arcs::of_tasks(tasks, most, inside).0
        })
    }

    /// Looks up each of a node's neighbours. A loop that does nothing else lets the cache misses overlap.
    #[inline(always)]
    pub(crate) fn gather<'b>(
        &self,
        node: u32,
        look_up: impl Fn(u32) -> u32,
        buffer: &'b mut Vec<u32>,
    ) -> &'b mut [u32] {
        let neighbors = self.neighbors(node);
        if buffer.len() < neighbors.len() {
            buffer.resize(neighbors.len(), 0);
        }
        let found = &mut buffer[..neighbors.len()];
        for (slot, &neighbor) in found.iter_mut().zip(neighbors) {
            *slot = look_up(neighbor);
        }
        found
    }

    /// The weights of a node's arcs; empty if all are 1.
    #[inline(always)]
    pub(crate) fn row_weights(&self, node: u32) -> &[W] {
        self.weights.get(self.span(node)).unwrap_or_default()
    }
}

/// The weight of the arcs whose key is `wanted`, with `weights` as from [`Arcs::row_weights`].
#[inline(always)]
pub(crate) fn weight_of<W: Weight>(wanted: u32, keys: &[u32], weights: &[W]) -> u64 {
    match weights {
        [] => keys.iter().map(|&key| u32::from(key == wanted)).sum::<u32>().into(),
        _ => keys
            .iter()
            .zip(weights)
            .map(|(&key, &weight)| u64::from(if key == wanted { weight.into() } else { 0 }))
            .sum(),
    }
}

/// Joins lists on all threads, and frees each as soon as it is copied.
pub(crate) fn concatenate<T: Copy + Default + Send>(mut lists: Vec<Vec<T>>) -> Vec<T> {
    if lists.len() <= 1 {
        return lists.pop().unwrap_or_default();
    }
    let mut all = vec![T::default(); lists.iter().map(Vec::len).sum()];
    let mut rest = all.as_mut_slice();
    let places: Vec<_> = lists.iter().filter_map(|list| rest.split_off_mut(..list.len())).collect();
    places.into_par_iter().zip(lists).for_each(|(place, list)| place.copy_from_slice(&list));
    all
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernels::hash::mix;

    #[test]
    fn the_graph_among_some_nodes_has_just_their_arcs_through_many_waves() {
        for is_weighted in [false, true] {
            let mut rows = Rows::<u8>::default();
            for node in 0..900 {
                rows.targets.extend((0..mix(node) % 50).map(|arc| (mix(node << 8 | arc) % 900) as u32));
                rows.end_row();
            }
            rows.weights
                .extend(rows.targets.iter().filter(|_| is_weighted).map(|&target| 1 + target as u8 % 9));
            let (arcs, nodes) =
                (Arcs::of_rows(vec![rows]), Vec::from_iter((7..800).filter(|node| node % 3 > 0)));
            let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
            let by_node = pool.install(|| {
                Arcs::induced(Kernels::detect(), &nodes, nodes.len(), 0, |task| {
                    arcs.rows(&nodes[task..=task])
                })
            });
            for among in [by_node, arcs.among(Kernels::detect(), &nodes)] {
                for (at, &node) in (0..).zip(&nodes) {
                    let inside = |(other, weight)| Some((nodes.binary_search(&other).ok()? as u32, weight));
                    let plain: Vec<(u32, u32)> =
                        with_row!(arcs, node, row => row.filter_map(inside).collect());
                    assert_eq!(with_row!(among, at, row => Vec::from_iter(row)), plain);
                }
            }
        }
    }
}
