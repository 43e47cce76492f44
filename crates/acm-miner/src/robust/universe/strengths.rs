//! How much evidence each edge is.
//!
//! A weight counts by its rank alone. So its unit does not matter, and a few huge weights are only the
//! strongest of the edges.

use rayon::prelude::*;

use crate::kernels::arcs::Arcs;
use crate::kernels::hash::spread_positions;

const SAMPLED_ARCS: usize = 1 << 15;
/// Weights are ranked into this many classes of equal size.
const RANKS: usize = 32;
/// The edges of a nearly complete graph vary little by chance, but not a quarter as much as rare ones.
const LEAST_DISPERSION: f64 = 0.25;

/// A strength from 1 to 64 for each weight, rising with the square of its rank; none if all are alike.
pub(super) fn of_weights(weights: &[f32]) -> Vec<u8> {
    let mut sample: Vec<f32> =
        spread_positions(weights.len(), SAMPLED_ARCS).map(|arc| weights[arc]).collect();
    sample.sort_unstable_by(f32::total_cmp);
    if sample.first() == sample.last() {
        return Vec::new();
    }
    let marks: [f32; RANKS] = std::array::from_fn(|rank| sample[(2 * rank + 1) * sample.len() / (2 * RANKS)]);
    let strength = |&weight: &f32| {
        // Ties get the middle of their ranks.
        let twice_rank: u32 =
            marks.iter().map(|&mark| u32::from(mark < weight) + u32::from(mark <= weight)).sum();
        (twice_rank * twice_rank / (2 * RANKS as u32)).max(1) as u8
    };
    weights.par_iter().with_min_len(1 << 14).map(strength).collect()
}

/// The factor that makes weights vary among all pairs of nodes as counts of rare events do, with a variance
/// equal to their mean. It is 1 in a sparse graph without weights.
pub(super) fn unit(arcs: &Arcs) -> f64 {
    let sample = spread_positions(arcs.weights.len(), SAMPLED_ARCS).map(|arc| f64::from(arcs.weights[arc]));
    let count = sample.len() as f64;
    let (sum, squares) =
        sample.fold((0.0, 0.0), |(sum, squares), weight| (sum + weight, squares + weight * weight));
    let (mean, mean_square) = if count > 0.0 { (sum / count, squares / count) } else { (1.0, 1.0) };
    let nodes = arcs.node_count() as f64;
    let density = arcs.targets.len() as f64 / (nodes * (nodes - 1.0)).max(1.0);
    1.0 / (mean * (mean_square / (mean * mean) - density).max(LEAST_DISPERSION))
}
