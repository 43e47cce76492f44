//! A short vector for each node: the principal components of its features, averaged over its neighbourhood.
//!
//! Features are weighted by their rarity, as words are in a text. The components come from a few rounds of subspace
//! iteration (Halko, Martinsson and Tropp 2011), which only ever multiplies by sparse matrices.

use rayon::prelude::*;

use super::features::Features;
use crate::kernels::arcs::{Arcs, with_row};
use crate::kernels::hash::signed_fraction;
use crate::kernels::statistics::ln;
use crate::parallel::Interrupted;
use crate::robust::universe::Universe;

const ITERATIONS: usize = 4;
/// Rows are padded to a multiple of this, for the vector instructions.
const LANES: usize = 8;
const ROWS_PER_TASK: usize = 256;

/// A dense matrix, row after row.
#[derive(Clone)]
pub(super) struct Embedding {
    pub width: usize,
    pub cells: Vec<f32>,
}

impl Embedding {
    /// Rows of length 1, or 0, after averaging over `steps` edges.
    pub(super) fn new(
        universe: &Universe,
        features: &Features,
        dimensions: usize,
        steps: usize,
    ) -> Result<Self, Interrupted> {
        let (nodes, arcs) = (universe.len(), &universe.arcs);
        let rarities: Vec<f32> = features
            .holders
            .iter()
            .map(|&holders| ln(nodes as f64 / f64::from(holders.max(1))) as f32)
            .collect();
        let inverse_length = |node: u32| {
            let squares: f32 = features
                .of_node
                .neighbors(node)
                .iter()
                .map(|&feature| rarities[feature as usize].powi(2))
                .sum();
            if squares > 0.0 { 1.0 / squares.sqrt() } else { 0.0 }
        };
        let inverse_lengths: Vec<f32> = (0..nodes as u32).map(inverse_length).collect();
        // A node counts as its own neighbour, with the mean weight of its edges.
        let own =
            |node: u32| universe.degrees[node as usize].max(1) as f32 / arcs.span(node).len().max(1) as f32;
        let shares: Vec<f32> = (0..nodes as u32)
            .map(|node| 1.0 / (own(node) + universe.degrees[node as usize] as f32))
            .collect();
        let holders = features.transposed();

        let width = dimensions.next_multiple_of(LANES);
        let random = |cell: usize| signed_fraction(cell as u64);
        let mut basis = Self { width, cells: (0..rarities.len() * width).map(random).collect() };
        let mut iterations = 0..ITERATIONS;
        loop {
            let mut rows =
                basis.scaled(&rarities).summed_along(&features.of_node, |_| 0.0).scaled(&inverse_lengths);
            for _ in 0..steps {
                universe.context.check()?;
                rows = rows.summed_along(arcs, own).scaled(&shares);
            }
            rows.centre();
            if iterations.next().is_none() {
                rows.cells.par_chunks_mut(width).with_min_len(ROWS_PER_TASK).for_each(normalise);
                return Ok(rows);
            }
            for _ in 0..steps {
                universe.context.check()?;
                rows = rows.scaled(&shares).summed_along(arcs, own);
            }
            basis = rows.scaled(&inverse_lengths).summed_along(&holders, |_| 0.0).scaled(&rarities);
            basis.orthonormalise();
            universe.context.check()?;
        }
    }

    pub(super) fn len(&self) -> usize {
        self.cells.len() / self.width
    }

    #[inline(always)]
    pub(super) fn row(&self, index: u32) -> &[f32] {
        &self.cells[index as usize * self.width..][..self.width]
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = &[f32]> {
        self.cells.chunks_exact(self.width)
    }

    fn scaled(mut self, factors: &[f32]) -> Self {
        let rows = self.cells.par_chunks_mut(self.width).zip(factors).with_min_len(ROWS_PER_TASK);
        rows.for_each(|(row, factor)| row.iter_mut().for_each(|cell| *cell *= factor));
        self
    }

    /// For each source of `arcs`, the weighted sum of its targets' rows, and of its own by the weight `own`.
    fn summed_along(&self, arcs: &Arcs, own: impl Fn(u32) -> f32 + Sync) -> Self {
        let mut cells = vec![0.0; arcs.node_count() * self.width];
        cells.par_chunks_mut(self.width).enumerate().with_min_len(16).for_each(|(source, sum)| {
            let source = source as u32;
            if own(source) > 0.0 {
                add(sum, self.row(source), own(source));
            }
            with_row!(arcs, source, row => row.for_each(|(target, weight)| add(sum, self.row(target), weight as f32)));
        });
        Self { width: self.width, cells }
    }

    fn centre(&mut self) {
        let mut sums = vec![0.0; self.width];
        self.rows().for_each(|row| sums.iter_mut().zip(row).for_each(|(sum, &cell)| *sum += f64::from(cell)));
        let mean: Vec<f32> = sums.iter().map(|sum| (sum / self.len() as f64) as f32).collect();
        self.cells.chunks_exact_mut(self.width).for_each(|row| add(row, &mean, -1.0));
    }

    /// Makes the columns orthonormal by Cholesky's factor of their products. One that adds nothing becomes 0.
    fn orthonormalise(&mut self) {
        let width = self.width;
        let products_of = |cells: &[f32]| {
            let mut products = vec![0.0; width * width];
            for row in cells.chunks_exact(width) {
                for (products, &a) in products.chunks_exact_mut(width).zip(row) {
                    products.iter_mut().zip(row).for_each(|(sum, &b)| *sum += f64::from(a) * f64::from(b));
                }
            }
            products
        };
        let parts: Vec<Vec<f64>> =
            self.cells.par_chunks(16 * ROWS_PER_TASK * width).map(products_of).collect();
        let mut factor: Vec<f64> =
            (0..width * width).map(|cell| parts.iter().map(|part| part[cell]).sum()).collect();
        let mut inverses = vec![0.0; width];
        for i in 0..width {
            for j in 0..=i {
                let product = factor[i * width + j];
                let rest =
                    product - (0..j).map(|k| factor[i * width + k] * factor[j * width + k]).sum::<f64>();
                if j == i && rest > 1e-9 * product {
                    inverses[i] = 1.0 / rest.sqrt();
                }
                factor[i * width + j] = rest * inverses[j];
            }
        }
        self.cells.par_chunks_mut(width).with_min_len(ROWS_PER_TASK).for_each(|row| {
            for i in 0..width {
                let explained: f64 = row[..i]
                    .iter()
                    .zip(&factor[i * width..])
                    .map(|(&cell, factor)| f64::from(cell) * factor)
                    .sum();
                row[i] = ((f64::from(row[i]) - explained) * inverses[i]) as f32;
            }
        });
    }
}

#[inline(always)]
pub(super) fn add(sum: &mut [f32], row: &[f32], factor: f32) {
    sum.iter_mut().zip(row).for_each(|(sum, cell)| *sum += factor * cell);
}

#[inline(always)]
pub(super) fn dot(a: &[f32], b: &[f32]) -> f32 {
    let mut sums = [0.0; LANES];
    for (a, b) in a.as_chunks::<LANES>().0.iter().zip(b.as_chunks::<LANES>().0) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    sums.iter().sum()
}

pub(super) fn normalise(row: &mut [f32]) {
    let length = dot(row, row).sqrt();
    row.iter_mut().filter(|_| length > 0.0).for_each(|cell| *cell /= length);
}
