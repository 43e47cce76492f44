//! Two concerned numbers of every node side by side, so that an edge costs one cache miss for both.

use acm_graph::Values;
use fearless_simd::f64x2;
use fearless_simd::prelude::*;
use rayon::prelude::*;

use crate::kernels::prefetch::prefetch;
use crate::kernels::{Kernels, dispatch};
use crate::network::view::Pair;
use crate::paper::search::Search;

pub(super) struct ColumnPair {
    /// Where the two are among the concerned attributes.
    pub positions: [usize; 2],
    factors: [f64; 2],
    rows: Vec<[f64; 2]>,
    kernels: Kernels,
}

impl ColumnPair {
    /// `None` if fewer than two concerned attributes are numerical.
    pub(super) fn new(search: &Search) -> Option<Self> {
        let numbers = |(position, &attribute): (usize, &u32)| match search.view.values(attribute) {
            Values::Numerical(column) => Some((position, column.comparable())),
            _ => None,
        };
        let mut columns = search.concerned.iter().enumerate().filter_map(numbers);
        let both = [columns.next()?, columns.next()?];
        let [first, second] = both.map(|(_, (values, _))| values);
        Some(Self {
            positions: both.map(|(position, _)| position),
            factors: both.map(|(_, (_, factor))| factor),
            rows: first.par_iter().zip(second).with_min_len(4096).map(|(&a, &b)| [a, b]).collect(),
            kernels: search.view.kernels,
        })
    }

    /// Fails the edges with a difference that is neither 0 nor below its limit, and returns the totals.
    pub(super) fn judge(&self, edges: &[Pair], limits: [f64; 2], passes: &mut [bool]) -> [f64; 2] {
        let rows = self.rows.as_slice();
        edges.iter().for_each(|&[_, v]| prefetch(rows, v as usize));
        let row = |node: u32| rows.get(node as usize).unwrap_or(&[f64::NAN; 2]);
        dispatch!(self.kernels.level(), simd => {
            // Only 0 is below the least positive number.
            let limits = f64x2::load_array(simd, limits.map(|limit| limit.max(f64::from_bits(1))));
            let (factors, ones) = (f64x2::load_array(simd, self.factors), f64x2::splat(simd, 1.0));
            let mut totals = f64x2::splat(simd, 0.0);
            for (passes, &[u, v]) in passes.iter_mut().zip(edges) {
                let gaps = ((f64x2::load_array(simd, *row(u)) - f64x2::load_array(simd, *row(v))) * factors).abs();
                let differences = gaps.simd_lt(ones).select(gaps, ones);
                *passes &= differences.simd_lt(limits).to_bitmask() == 0b11;
                totals += differences;
            }
            totals.to_array()
        })
    }
}
