//! The scale σ of subspaces, cached for all threads and queries.
//!
//! This module works with *spreads*: the standard deviation of the root of summed squares, σ · √|D|.
//! Each is a pure function of its cache key, so it does not matter which thread computes it.

mod cache;
mod planes;
mod sample;
mod single_precision;
#[cfg(test)]
mod tests;

use self::cache::Cache;
use self::planes::Planes;
pub(crate) use self::sample::uniform_edges;
use self::single_precision::SinglePrecision;
use crate::api::Scale;
use crate::kernels::Moments;
use crate::network::subspace;
use crate::network::view::View;
use crate::paper::edges::{Agreements, Block, EdgeTable, Levels};

/// [`Scale::Auto`] is exact up to this many edges.
const EXACT_EDGES: u64 = 1 << 20;
/// A smaller σ is rounding error and counts as 0.
const LEAST_SCALE: f64 = 1e-12;

impl Scale {
    pub(crate) fn resolve(self, edge_count: u64) -> Self {
        match self {
            Self::Auto if edge_count <= EXACT_EDGES => Self::Exact,
            Self::Auto => Self::Sampled,
            chosen => chosen,
        }
    }
}

/// The factor that turns a difference of roots into an exponent.
pub(crate) fn rate(spread: f64, subspace_size: usize, theta: f64) -> f64 {
    let is_zero = spread * spread < LEAST_SCALE * LEAST_SCALE * subspace_size as f64;
    if is_zero { 0.0 } else { (1.0 / (theta * spread)).min(f64::MAX) }
}

pub(crate) struct Scales {
    table: EdgeTable,
    planes: Option<Planes>,
    single_precision: Option<SinglePrecision>,
    /// How many edges the table stands for.
    total: u64,
    spreads: Cache<f64>,
    /// By subspace, the spreads after toggling each attribute.
    toggles: Cache<Vec<f64>>,
}

/// One thread's buffers for one [`Scales`].
#[derive(Default)]
pub(crate) struct ScaleBuffers {
    row_levels: Vec<u32>,
    levels: Option<Levels>,
}

impl Scales {
    pub(crate) fn new(view: &View, scale: Scale) -> Self {
        // Patterns are as quick, and quicker for many subspaces. Listed tags are rare, and a sample of their edges
        // takes longer than planes of all.
        let has_planes =
            (scale == Scale::Exact || view.tags.list_rows().is_some()) && !Agreements::has_patterns(view);
        let of_focus = has_planes.then(|| Planes::of_focus(view)).flatten();
        let (table, total) = if of_focus.is_some() {
            (EdgeTable::new(view, Vec::new(), None), view.arc_count() as u64 / 2)
        } else if scale == Scale::Sampled {
            let (pairs, counts) = sample::sampled_edges(view);
            let total =
                counts.as_ref().map_or(pairs.len() as u64, |counts| counts.iter().sum::<f64>() as u64);
            (EdgeTable::new(view, pairs, counts), total)
        } else {
            (EdgeTable::of_graph(view), view.arc_count() as u64 / 2)
        };
        let planes = of_focus.or_else(|| Planes::if_quicker(&table.agreements));
        let single_precision =
            if scale == Scale::Sampled { SinglePrecision::new(view, &table) } else { None };
        Self { table, planes, single_precision, total, spreads: Cache::default(), toggles: Cache::default() }
    }

    pub(crate) fn spread(&self, view: &View, subspace: &[u32], buffers: &mut ScaleBuffers) -> f64 {
        if let Some(spread) = self.spreads.get(subspace) {
            return spread;
        }
        let spread = if subspace.iter().any(|&attribute| view.is_numerical(attribute)) {
            self.spreads_by_edge(view, subspace, &[None])[0]
        } else {
            let histogram = match &self.planes {
                Some(planes) => planes.histogram(view.kernels, subspace, self.total),
                None => self.table.agreements.histogram(subspace, self.total, &mut buffers.row_levels),
            };
            spread_by_level(&histogram, subspace.len())
        };
        self.spreads.insert(subspace, &spread, 1);
        spread
    }

    /// By attribute, the spread after toggling it; 0 where that would leave no attribute.
    pub(crate) fn toggled_spreads(
        &self,
        view: &View,
        subspace: &[u32],
        buffers: &mut ScaleBuffers,
    ) -> Vec<f64> {
        if let Some(known) = self.toggles.get(subspace) {
            return known;
        }
        let mut spreads = self.discrete_toggles(view, subspace, buffers);
        let mut unknown = Vec::new();
        for &attribute in view.numerical.iter().filter(|&&attribute| subspace != [attribute]) {
            let toggled = subspace::toggled(subspace, attribute);
            match self.spreads.get(&toggled) {
                Some(spread) => spreads[attribute as usize] = spread,
                None if toggled.iter().any(|&other| view.is_numerical(other)) => {
                    unknown.push(Some(attribute))
                }
                None => spreads[attribute as usize] = self.spread(view, &toggled, buffers),
            }
        }
        for (&attribute, spread) in
            unknown.iter().flatten().zip(self.spreads_by_edge(view, subspace, &unknown))
        {
            spreads[attribute as usize] = spread;
            self.spreads.insert(&subspace::toggled(subspace, attribute), &spread, 1);
        }
        self.toggles.insert(subspace, &spreads, spreads.len());
        spreads
    }

    fn discrete_toggles(&self, view: &View, subspace: &[u32], buffers: &mut ScaleBuffers) -> Vec<f64> {
        let mut spreads = vec![0.0; view.attributes.len()];
        if view.numerical.len() == spreads.len() {
            return spreads;
        }

        let discrete = (0..spreads.len() as u32).filter(|&a| !view.is_numerical(a) && subspace != [a]);
        if subspace.iter().any(|&attribute| view.is_numerical(attribute)) {
            spreads = self.spreads_after_additions(view, subspace);
            view.numerical.iter().for_each(|&attribute| spreads[attribute as usize] = 0.0);
            let removals: Vec<_> = discrete.filter(|&a| subspace::contains(subspace, a)).map(Some).collect();
            for (&attribute, spread) in
                removals.iter().flatten().zip(self.spreads_by_edge(view, subspace, &removals))
            {
                spreads[attribute as usize] = spread;
            }
        } else {
            let levels = match &self.planes {
                Some(planes) => &planes.levels(view.kernels, subspace),
                None => {
                    let levels = buffers.levels.get_or_insert_with(|| Levels::new(&self.table.agreements));
                    levels.move_to(&self.table.agreements, subspace);
                    &*levels
                }
            };
            let mut histogram = vec![0; levels.span()];
            for attribute in discrete {
                levels.histogram(Some(attribute), &mut histogram);
                let size = subspace::size_after(subspace, Some(attribute));
                spreads[attribute as usize] = spread_by_level(&histogram, size);
            }
        }

        spreads
    }

    /// One pass over the edges for all `toggles`.
    fn spreads_by_edge(&self, view: &View, subspace: &[u32], toggles: &[Option<u32>]) -> Vec<f64> {
        if toggles.is_empty() || self.total == 0 {
            return vec![0.0; toggles.len()];
        }
        if let Some(single_precision) = &self.single_precision
            && toggles.iter().flatten().all(|&a| view.is_numerical(a))
        {
            return single_precision.spreads(view, &self.table, self.total as f64, subspace, toggles);
        }
        let first = self.table.block(view, 0, subspace);
        let pivots: Vec<f64> =
            toggles.iter().map(|&toggle| first.with_columns(toggle, first_sum).sqrt()).collect();
        self.spreads_from_blocks(view, subspace, toggles.len(), |block| {
            let moments = |(&toggle, &pivot)| {
                block.with_columns(toggle, |columns| view.kernels.moments(columns, block.counts(), pivot))
            };
            toggles.iter().zip(&pivots).map(moments).collect()
        })
    }

    /// By attribute, the spread after adding it, were it categorical or binary: one pass as if no edge
    /// agreed in it, corrected along the edges that do.
    fn spreads_after_additions(&self, view: &View, subspace: &[u32]) -> Vec<f64> {
        let attributes = view.attributes.len();
        if self.total == 0 {
            return vec![0.0; attributes];
        }
        let base = self.table.block(view, 0, subspace).with_columns(None, first_sum);
        // As elsewhere the pivot is the first edge's root, so that equal roots give exactly 0.
        // The attributes that it agrees in need another pivot, and so a pass of their own.
        let pivot = (base + 1.0).sqrt();
        let first_agrees = self.table.agreements.attributes_of(0);
        let shared_by_first: Vec<_> =
            first_agrees.iter().filter(|&&a| !subspace::contains(subspace, a)).collect();
        self.spreads_from_blocks(view, subspace, attributes, |block| {
            let mut moments = vec![Moments::default(); attributes];
            let mut disagreeing = Moments::default();
            block.with_columns(None, |columns| {
                for (index, row) in block.rows.clone().enumerate() {
                    let sum: f64 = columns.iter().map(|column| column[index]).sum();
                    let count = block.counts().map_or(1.0, |counts| counts[index]);
                    let (near, far) = (sum.sqrt() - pivot, (sum + 1.0).sqrt() - pivot);
                    disagreeing += Moments { first: count * far, second: count * far * far };
                    let change =
                        Moments { first: count * (near - far), second: count * (near * near - far * far) };
                    self.table
                        .agreements
                        .attributes_of(row)
                        .iter()
                        .for_each(|&a| moments[a as usize] += change);
                }
            });
            moments.iter_mut().for_each(|moments| *moments += disagreeing);
            for &&attribute in &shared_by_first {
                moments[attribute as usize] = block.with_columns(Some(attribute), |columns| {
                    view.kernels.moments(columns, block.counts(), base.sqrt())
                });
            }
            moments
        })
    }

    /// Adds up each block's `count` moments in block order.
    fn spreads_from_blocks(
        &self,
        view: &View,
        subspace: &[u32],
        count: usize,
        moments: impl Fn(&Block) -> Vec<Moments> + Sync,
    ) -> Vec<f64> {
        let totals = Moments::add_up(&self.table.map_blocks(view, subspace, moments), count);
        totals.into_iter().map(|sums| standard_deviation(sums, self.total as f64)).collect()
    }
}

fn first_sum(columns: &[&[f64]]) -> f64 {
    columns.iter().map(|column| column[0]).sum()
}

/// The spread of edges counted by level, in a subspace of `size` attributes.
fn spread_by_level(histogram: &[u64], size: usize) -> f64 {
    let (mut edges, mut sums, mut pivot) = (0.0, Moments::default(), None);
    for (level, &count) in histogram.iter().enumerate().filter(|(_, count)| **count > 0) {
        let root = ((size - level) as f64).sqrt();
        let deviation = root - *pivot.get_or_insert(root);
        edges += count as f64;
        sums += Moments { first: count as f64 * deviation, second: count as f64 * deviation * deviation };
    }
    standard_deviation(sums, edges)
}

fn standard_deviation(sums: Moments, edges: f64) -> f64 {
    let mean = sums.first / edges;
    // `max` also turns the NaN of a graph without edges into 0.
    (sums.second / edges - mean * mean).max(0.0).sqrt()
}
