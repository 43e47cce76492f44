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
const ITERATIONS: usize = 12;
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

/// Looks for an eigenvalue outside the semicircle by power iteration.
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
    let (volume, mut growth) = (dot(&roots, &roots), 0.0);
    let mut vector: Vec<f32> = (0..nodes).map(|node| signed_fraction(node as u64)).collect();
    vector.resize(width, 0.0);
    let mut next = vec![0.0; width];
    for _ in 0..=ITERATIONS {
        let along = dot(&vector, &roots) / volume;
        vector.iter_mut().zip(&roots).for_each(|(cell, root)| *cell -= along * root);
        growth = dot(&vector, &vector).sqrt().max(f32::MIN_POSITIVE);
        multiply(kernels, &matrix, &vector, 1.0 / growth, &mut next);
        std::mem::swap(&mut vector, &mut next);
    }
    match growth > LEEWAY * radius {
        true => Spectrum::Divided(vector[..nodes].iter().map(|&cell| cell > 0.0).collect()),
        false => Spectrum::Random,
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

/// Sets `product` to `vector` times `matrix` times `factor`.
fn multiply(kernels: Kernels, matrix: &[f32], vector: &[f32], factor: f32, product: &mut [f32]) {
    dispatch!(kernels.level(), simd => {
        for (block, cells) in product.chunks_exact_mut(2 * LANES).enumerate() {
            let (mut low, mut high) = (f32x16::splat(simd, 0.0), f32x16::splat(simd, 0.0));
            for (row, &cell) in matrix.chunks_exact(vector.len()).zip(vector) {
                let row = &row[block * 2 * LANES..][..2 * LANES];
                low += f32x16::from_slice(simd, &row[..LANES]) * cell;
                high += f32x16::from_slice(simd, &row[LANES..]) * cell;
            }
            (low * factor).store_slice(&mut cells[..LANES]);
            (high * factor).store_slice(&mut cells[LANES..]);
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
            assert_eq!(of(Kernels::detect(), &graph(seed, 8, 2)), Spectrum::Unknown);
            let Spectrum::Divided(sides) = of(Kernels::detect(), &graph(seed, 70, 10)) else {
                panic!("seed {seed}")
            };
            assert!(sides.windows(2).all(|pair| pair[0] != pair[1]), "seed {seed}");
        }
    }
}
