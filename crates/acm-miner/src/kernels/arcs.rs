//! Neighbour lists with whole-number weights, in compressed sparse rows.

use std::borrow::Cow;
use std::ops::Range;

use rayon::prelude::*;

use super::prefetch::prefetch;

/// Rows are built in runs of about this many arcs read.
const ARCS_PER_RUN: usize = 1 << 15;

pub(crate) trait Weight: Copy + Default + Into<u32> + Send + Sync {}
impl Weight for u8 {}
impl Weight for u32 {}

pub(crate) struct Arcs<'a, W = u8> {
    pub offsets: Cow<'a, [u64]>,
    pub targets: Cow<'a, [u32]>,
    /// Positive, and beside the targets; empty if all are 1.
    pub weights: Vec<W>,
}

/// Consecutive rows under construction.
#[derive(Default)]
pub(crate) struct Rows<W> {
    pub targets: Vec<u32>,
    pub weights: Vec<W>,
    ends: Vec<usize>,
}

impl<W: Copy> Rows<W> {
    pub(crate) fn end_row(&mut self) {
        self.ends.push(self.targets.len());
    }

    /// Replaces each target by its `position`, and drops the arcs where that is `count` or more.
    pub(crate) fn renumber(&mut self, position: impl Fn(u32) -> u32, count: usize) {
        self.targets.iter_mut().for_each(|target| *target = position(*target));
        let (targets, weights) = (self.targets.as_mut_slice(), self.weights.as_mut_slice());
        let (mut start, mut kept) = (0, 0);
        for end in &mut self.ends {
            for arc in std::mem::replace(&mut start, *end)..*end {
                let target = targets[arc];
                targets[kept] = target;
                if !weights.is_empty() {
                    weights[kept] = weights[arc];
                }
                kept += usize::from((target as usize) < count);
            }
            *end = kept;
        }
        self.targets.truncate(kept);
        self.weights.truncate(kept);
        self.targets.shrink_to_fit();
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
        let mut offsets = Vec::with_capacity(1 + runs.iter().map(|run| run.ends.len()).sum::<usize>());
        offsets.push(0);
        for run in &runs {
            let start = offsets[offsets.len() - 1];
            offsets.extend(run.ends.iter().map(|&end| start + end as u64));
        }
        let (targets, weights) = runs.into_iter().map(|run| (run.targets, run.weights)).unzip();
        Self { offsets: offsets.into(), targets: concatenate(targets).into(), weights: concatenate(weights) }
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

    /// Visits `nodes` in order, and meanwhile fetches the rows of those to come.
    #[inline(always)]
    pub(crate) fn visit(&self, nodes: &[u32], mut visit: impl FnMut(u32)) {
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
            }
            visit(node);
        }
    }

    /// The graph among `nodes`. `position` gives each one's index among them, and at least their number for
    /// any other node.
    pub(crate) fn among(&self, nodes: &[u32], position: impl Fn(u32) -> u32 + Sync) -> Arcs<'static, W> {
        let rows_of = |run: &[u32]| {
            let mut rows = Rows::default();
            rows.targets.reserve(run.iter().map(|&node| self.span(node).len()).sum());
            self.visit(run, |node| {
                rows.targets.extend_from_slice(self.neighbors(node));
                rows.weights.extend_from_slice(self.row_weights(node));
                rows.end_row();
            });
            rows.renumber(&position, nodes.len());
            rows
        };
        Arcs::of_rows(self.runs(nodes).into_par_iter().map(rows_of).collect())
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
