//! The spreads of sampled edges in single precision, whose error is far below the sample's.
//!
//! Squared differences are rounded so that their sums are exact. A sum then does not depend on the order
//! of its terms, and toggling an attribute costs one addition whatever the size of the subspace.

use std::sync::OnceLock;

use rayon::prelude::*;

use super::standard_deviation;
use crate::kernels::Moments;
use crate::network::subspace;
use crate::network::view::{PARALLEL_PAIRS, View};
use crate::paper::edges::EdgeTable;

/// Adding and subtracting this rounds a square to a multiple of 2⁻⁴⁰; 8,192 of those add up exactly.
const ROUNDER: f64 = (1 << 12) as f64;
/// Edges per block: their sums stay in the first-level cache.
const BLOCK: usize = 2048;
const KEPT_VALUES: usize = 1 << 25;

pub(super) struct SinglePrecision {
    /// By numerical attribute, the sampled edges' squares.
    squares: Vec<OnceLock<Vec<f32>>>,
    /// How many edges each stands for, unless the sample is uniform.
    counts: Option<Vec<f32>>,
}

impl SinglePrecision {
    /// `None` if the squares would take too much memory.
    pub(super) fn new(view: &View, table: &EdgeTable) -> Option<Self> {
        (table.pairs().len() * view.numerical.len() <= KEPT_VALUES).then(|| Self {
            squares: view.numerical.iter().map(|_| OnceLock::new()).collect(),
            counts: table.counts().map(|counts| counts.iter().map(|&count| count as f32).collect()),
        })
    }

    fn squares(&self, view: &View, table: &EdgeTable, attribute: u32) -> &[f32] {
        let kept = &self.squares[view.numerical.partition_point(|&other| other < attribute)];
        kept.get().unwrap_or_else(|| {
            // Outside the lock: a pool thread that waits inside may pick up a task that waits too.
            let mut squares = Vec::new();
            view.sum_squares(&[attribute], table.pairs(), &mut squares);
            kept.get_or_init(|| squares.iter().map(|square| ((square + ROUNDER) - ROUNDER) as f32).collect())
        })
    }

    /// The spread after each of `toggles`, which are numerical, over a table that has edges.
    pub(super) fn spreads(
        &self,
        view: &View,
        table: &EdgeTable,
        total: f64,
        subspace: &[u32],
        toggles: &[Option<u32>],
    ) -> Vec<f64> {
        let (numerical, discrete): (Vec<u32>, Vec<u32>) =
            subspace.iter().partition(|&&a| view.is_numerical(a));
        let columns: Vec<&[f32]> = numerical.iter().map(|&a| self.squares(view, table, a)).collect();
        let sums_of = |rows: std::ops::Range<usize>| {
            let mut sums = match discrete.is_empty() {
                true => vec![0.0; rows.len()],
                false => table.mismatches(view, &discrete, rows.clone()),
            };
            columns.iter().for_each(|column| view.kernels.add_singles(&column[rows.clone()], &mut sums));
            sums
        };
        // The pivot is the first edge's root, so that equal roots give exactly 0.
        let first_sum = sums_of(0..1)[0];
        let change = |toggle: &Option<u32>| {
            let (squares, sign) = match *toggle {
                Some(a) if subspace::contains(subspace, a) => (self.squares(view, table, a), -1.0),
                Some(a) => (self.squares(view, table, a), 1.0),
                None => (columns[0], 0.0),
            };
            (squares, sign, ((first_sum + sign * f64::from(squares[0])) as f32).sqrt())
        };
        let changes: Vec<(&[f32], f64, f32)> = toggles.iter().map(change).collect();

        let edges = table.pairs().len();
        let of_block = |block: usize| -> Vec<Moments> {
            let rows = block * BLOCK..edges.min((block + 1) * BLOCK);
            let (sums, counts) = (sums_of(rows.clone()), self.counts.as_ref().map(|all| &all[rows.clone()]));
            let moments = |&(squares, sign, pivot): &(&[f32], f64, f32)| {
                view.kernels.single_moments(&sums, &squares[rows.clone()], sign, counts, pivot)
            };
            changes.iter().map(moments).collect()
        };
        let blocks = 0..edges.div_ceil(BLOCK);
        let parts: Vec<_> = match edges < PARALLEL_PAIRS {
            true => blocks.map(of_block).collect(),
            false => blocks.into_par_iter().map(of_block).collect(),
        };
        Moments::add_up(&parts, toggles.len())
            .into_iter()
            .map(|sums| standard_deviation(sums, total))
            .collect()
    }
}
