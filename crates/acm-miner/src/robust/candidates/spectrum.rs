//! Whether a small, dense group divides, and where.
//!
//! The eigenvalues of a random graph's normalised adjacency fill a semicircle whose radius follows from their
//! variance. A group denser than the rest puts one outside it (Nadakuditi and Newman 2012).

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use crate::kernels::arcs::{Arcs, with_row};
use crate::kernels::hash::signed_fraction;
use crate::kernels::{Kernels, dispatch};

/// Enough for an eigenvalue a fifth beyond the radius to stand out.
const STEPS: usize = 9;
/// A shorter step has left no direction to explore.
const LEAST_STEP: f32 = 1e-4;
/// In a sparser graph the semicircle is a poor guide, and covers nearly every eigenvalue that there can be.
const GREATEST_RADIUS: f32 = 0.6;

/// The radius is exceeded by this factor by chance.
const LEEWAY: f32 = 1.1;
/// The matrix is dense, so the work grows with the square of the nodes.
pub(super) const MOST_NODES: usize = 256;
const LANES: usize = 16;

#[derive(Debug, PartialEq)]
pub(super) enum Spectrum {
    /// The graph is too large or too sparse to tell.
    Unknown,
    Random,
    /// Each node's side in the leading eigenvector.
    Divided(Vec<bool>),
}

/// Looks for an eigenvalue above the semicircle by Lanczos's method. One below it shows hubs, not groups.
pub(super) fn of(kernels: Kernels, arcs: &Arcs) -> Spectrum {
    let (nodes, width) = (arcs.node_count(), arcs.node_count().next_multiple_of(2 * LANES));
    if !(2..=MOST_NODES).contains(&nodes) {
        return Spectrum::Unknown;
    }
    let mut roots: Vec<f32> = arcs.degrees().iter().map(|&degree| (degree.max(1) as f32).sqrt()).collect();
    let inverses: Vec<f32> = roots.iter().map(|root| 1.0 / root).collect();
    let mut matrix = vec![0.0; nodes * width];
    for (node, cells) in matrix.chunks_exact_mut(width).enumerate() {
        with_row!(arcs, node as u32, row => for (other, weight) in row {
            cells[other as usize] = weight as f32 * inverses[node] * inverses[other as usize];
        });
    }
    let dot = |a: &[f32], b: &[f32]| dot(kernels, a, b);
    let squares = dot(&matrix, &matrix);
    roots.resize(width, 0.0);
    // The first eigenvalue is 1 in any graph, with the roots of the degrees for its vector.
    let radius = 2.0 * ((squares - 1.0).max(0.0) / (nodes - 1) as f32).sqrt();
    if radius > GREATEST_RADIUS {
        return Spectrum::Unknown;
    }
    let volume = dot(&roots, &roots);
    let subtract = |vector: &mut [f32], factor: f32, other: &[f32]| {
        vector.iter_mut().zip(other).for_each(|(cell, other)| *cell -= factor * other)
    };
    let mut next: Vec<f32> = (0..nodes).map(|node| signed_fraction(node as u64)).collect();
    next.resize(width, 0.0);
    let (mut basis, mut reduced) =
        (Vec::with_capacity(STEPS * width), Tridiagonal(Vec::with_capacity(STEPS)));
    for step in 0..STEPS {
        let along = dot(&next, &roots) / volume;
        subtract(&mut next, along, &roots);
        let length = dot(&next, &next).sqrt();
        if length < LEAST_STEP {
            break;
        }
        let inverse = 1.0 / length;
        basis.extend(next.iter().map(|cell| cell * inverse));
        let (earlier, vector) = basis.split_at(step * width);
        multiply(kernels, &matrix, vector, &mut next);
        let diagonal = dot(&next, vector);
        subtract(&mut next, diagonal, vector);
        subtract(&mut next, length, &earlier[earlier.len().saturating_sub(width)..]);
        reduced.0.push((diagonal, if step > 0 { length } else { 0.0 }));
    }
    if !reduced.has_eigenvalue_above(LEEWAY * radius) {
        return Spectrum::Random;
    }
    next.fill(0.0);
    basis
        .chunks_exact(width)
        .zip(reduced.leading_vector())
        .for_each(|(vector, share)| subtract(&mut next, share, vector));
    Spectrum::Divided(next[..nodes].iter().map(|&cell| cell > 0.0).collect())
}

/// A symmetric matrix with eigenvalues from -1 to 1: by row, the cell on the diagonal and the one before it.
struct Tridiagonal(Vec<(f32, f32)>);

impl Tridiagonal {
    /// It has none if `bound` less the matrix has only positive pivots.
    fn has_eigenvalue_above(&self, bound: f32) -> bool {
        let pivot = |last: f32, &(diagonal, before): &(f32, f32)| {
            Some(bound - diagonal - before * before / last).filter(|&pivot| pivot > 0.0)
        };
        self.0.iter().try_fold(1.0, pivot).is_none()
    }

    /// For a positive eigenvalue. It is solved from the last row up, where the entries are smallest.
    fn leading_vector(&self) -> Vec<f32> {
        let halve = |[low, high]: [f32; 2], _| match low.midpoint(high) {
            middle if self.has_eigenvalue_above(middle) => [middle, high],
            middle => [low, middle],
        };
        let ([_, value], mut vector, mut below) =
            ((0..12).fold([0.0, 1.0], halve), vec![1.0; self.0.len()], 0.0);
        for (row, &(diagonal, before)) in self.0.iter().enumerate().skip(1).rev() {
            vector[row - 1] = ((value - diagonal) * vector[row] - below) / before;
            below = before * vector[row];
        }
        vector
    }
}

/// Of two slices whose length is a multiple of the lanes.
fn dot(kernels: Kernels, a: &[f32], b: &[f32]) -> f32 {
    let sums = dispatch!(kernels.level(), simd => {
        let mut sums = f32x16::splat(simd, 0.0);
        for (a, b) in a.chunks_exact(LANES).zip(b.chunks_exact(LANES)) {
            sums += f32x16::from_slice(simd, a) * f32x16::from_slice(simd, b);
        }
        sums.to_array()
    });
    sums.iter().sum()
}

/// Sets `product` to `vector` times `matrix`.
fn multiply(kernels: Kernels, matrix: &[f32], vector: &[f32], product: &mut [f32]) {
    dispatch!(kernels.level(), simd => {
        for (block, cells) in product.chunks_exact_mut(2 * LANES).enumerate() {
            let (mut low, mut high) = (f32x16::splat(simd, 0.0), f32x16::splat(simd, 0.0));
            for (row, &cell) in matrix.chunks_exact(vector.len()).zip(vector) {
                let row = &row[block * 2 * LANES..][..2 * LANES];
                low += f32x16::from_slice(simd, &row[..LANES]) * cell;
                high += f32x16::from_slice(simd, &row[LANES..]) * cell;
            }
            low.store_slice(&mut cells[..LANES]);
            high.store_slice(&mut cells[LANES..]);
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernels::hash::mix;
    use crate::kernels::rows::Rows;

    /// Sixty nodes, tied with these percentages inside and between the even and the odd ones.
    fn graph(seed: u64, inside: u64, between: u64) -> Arcs<'static> {
        let mut rows = Rows::default();
        for u in 0..60u64 {
            let percent = |v: u64| if u % 2 == v % 2 { inside } else { between };
            let is_tied = |&v: &u64| u != v && mix(seed << 16 | u.min(v) << 8 | u.max(v)) % 100 < percent(v);
            rows.targets.extend((0..60).filter(is_tied).map(|v| v as u32));
            rows.end_row();
        }
        Arcs::of_rows(vec![rows])
    }

    #[test]
    fn tells_two_groups_from_one_unless_the_graph_is_sparse() {
        for seed in 0..8 {
            assert_eq!(of(Kernels::detect(), &graph(seed, 40, 40)), Spectrum::Random);
            assert_eq!(of(Kernels::detect(), &graph(seed, 10, 70)), Spectrum::Random);
            assert_eq!(of(Kernels::detect(), &graph(seed, 8, 2)), Spectrum::Unknown);
            let Spectrum::Divided(sides) = of(Kernels::detect(), &graph(seed, 70, 10)) else {
                panic!("seed {seed}")
            };
            assert!(sides.windows(2).all(|pair| pair[0] != pair[1]), "seed {seed}");
        }
    }
}
