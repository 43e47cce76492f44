//! A weighted graph's own weights, each of which multiplies its edge's kernel weight.

use rayon::prelude::*;

use crate::network::view::{PARALLEL_PAIRS, Pair, View};

/// Multiplies kernel weights by `ties`, which come in pieces. Those of an unweighted graph are empty.
#[inline]
pub(super) fn apply<'t>(mut weights: &mut [f64], ties: impl IntoIterator<Item = &'t [f32]>) {
    for ties in ties {
        let own = weights.split_off_mut(..ties.len()).unwrap_or_default();
        own.iter_mut().zip(ties).for_each(|(weight, &tie)| *weight *= f64::from(tie));
    }
}

/// The weights of a community's inner and boundary edges as whole numbers of one small unit, so that edges
/// can still be counted by level, exactly and in any order. `None` if the graph is unweighted.
///
/// The unit is the least power of 2 at which no total exceeds 2⁶². Among a million edges, a weight is
/// rounded only if it is below a 100,000th of the greatest, and then by less than 10⁻¹² of that.
pub(super) fn as_counts(view: &View, sides: &[Vec<Pair>; 2]) -> Option<[Vec<f64>; 2]> {
    if !view.is_weighted() {
        return None;
    }
    let mut counts = sides.each_ref().map(|pairs| {
        let mut weights = vec![0.0; pairs.len()];
        let fill = |(pairs, weights)| look_up(view, pairs, weights);
        match pairs.len() < PARALLEL_PAIRS {
            true => fill((pairs, &mut weights)),
            false => {
                pairs.par_chunks(PARALLEL_PAIRS).zip(weights.par_chunks_mut(PARALLEL_PAIRS)).for_each(fill)
            }
        }
        weights
    });
    let greatest = counts.iter().flatten().copied().fold(f32::MIN_POSITIVE.into(), f64::max);
    let most = greatest * (sides[0].len() + sides[1].len()) as f64;
    let units = libm::scalbn(1.0, 62 - libm::frexp(most).1);
    view.kernels.vectorized(
        #[inline(always)]
        || {
            for count in counts.iter_mut().flatten() {
                *count = (*count * units).ceil();
            }
        },
    );
    Some(counts)
}

/// `pairs` are edges, those of each first end together and in the order of its neighbours.
fn look_up(view: &View, pairs: &[Pair], weights: &mut [f64]) {
    let mut slots = weights.iter_mut();
    for run in pairs.chunk_by(|a, b| a[0] == b[0]) {
        let mut arcs = view.neighbors(run[0][0]).iter().zip(view.weights(run[0][0]));
        for (&[_, end], slot) in run.iter().zip(&mut slots) {
            // A file that was not checked may hold anything.
            *slot = arcs.find(|&(&other, _)| other == end).map_or(0.0, |(_, &weight)| weight.min(1.0).into());
        }
    }
}

#[cfg(test)]
mod tests {
    use acm_graph::{Adjacency, Monitor};
    use acm_synth::{Parameters, generate};

    use super::*;
    use crate::Miner;
    use crate::api::{Method, Query};
    use crate::kernels::Kernels;
    use crate::kernels::hash::mix;
    use crate::paper::sketch::Sketch;

    #[test]
    fn the_paths_for_large_graphs_find_the_same() {
        let mut parameters = Parameters::default();
        (parameters.nodes, parameters.attributes, parameters.mu) = (1200, 12, 0.5);
        let mut network = generate(&parameters, &Monitor::default()).unwrap().network;
        let edges = View::new(&network.to_graph().unwrap(), Kernels::detect()).all_edges();
        let weights: Vec<f64> =
            (0..edges.len() as u64).map(|edge| 1.5f64.powi((mix(edge) % 12) as i32)).collect();
        network.adjacency = Adjacency::from_weighted_edges(1200, &edges, &weights).unwrap();
        let graph = network.to_graph().unwrap();

        let mut diverted = Miner::new(graph.clone());
        diverted.sketch.get_or_init(|| Sketch::new(&View::new(&graph, Kernels::detect())));
        diverted.cached_nodes = 0;
        let query = Query { method: Method::Paper, pin_concerned: true, ..Query::new(["a0", "a1"]) };
        let [plain, diverted] =
            [Miner::new(graph), diverted].map(|miner| miner.mine(&query).unwrap().communities);
        assert!(!plain.is_empty() && plain == diverted);
    }
}
