//! The fitness of groups that were found by other means.

use rayon::prelude::*;

use super::fitness::fitness;
use super::scale::ScaleBuffers;
use super::search::Search;
use crate::answer::Candidate;
use crate::kernels::Falloff;
use crate::parallel::{Labels, NO_GROUP};

const MEMBERS_PER_RUN: usize = 256;

/// The weights of some members' edges, relative to that of the nearest.
struct Weights {
    inner: f64,
    volume: f64,
    nearest: f64,
}

/// Fills in the fitness of disjoint candidates and of their parts.
pub(crate) fn add_fitness(search: &Search, candidates: &mut [Candidate]) {
    let labels = Labels::new(search.view.node_count(), |_| NO_GROUP);
    let (mut level, mut first): (Vec<&mut Candidate>, u32) = (candidates.iter_mut().collect(), 0);
    while !level.is_empty() {
        level.par_iter_mut().enumerate().with_max_len(8).for_each_init(
            ScaleBuffers::default,
            |buffers, (index, candidate)| {
                let label = first + index as u32;
                candidate.nodes.iter().for_each(|&node| labels.set(node, label));
                if !search.monitor.is_cancelled() {
                    candidate.fitness = evaluate(
                        search,
                        &candidate.nodes,
                        &candidate.subspace,
                        |node| labels.get(node) == label,
                        buffers,
                    );
                }
            },
        );
        first += level.len() as u32;
        level = level.into_iter().flat_map(|candidate| &mut candidate.parts).collect();
    }
}

/// Equation 3 for `nodes`. `is_member` must know them.
fn evaluate(
    search: &Search,
    nodes: &[u32],
    subspace: &[u32],
    is_member: impl Fn(u32) -> bool + Sync,
    buffers: &mut ScaleBuffers,
) -> f64 {
    let (view, rate) = (search.view, if subspace.is_empty() { 0.0 } else { search.rate(subspace, buffers) });
    let weigh = |run: &[u32]| {
        // An inner edge is weighed once, at its lower end, and counts twice.
        let (mut pairs, mut weights, mut shares) = (Vec::new(), Vec::new(), Vec::new());
        view.prefetch_neighbors(run);
        pairs.reserve(view.volume(run));
        run.iter().for_each(|&node| pairs.extend(view.neighbors(node).iter().map(|&other| [node, other])));
        let mut are_inner: Vec<bool> = pairs.iter().map(|&[_, other]| is_member(other)).collect();
        shares.extend(run.iter().flat_map(|&node| view.weights(node)));
        let mut kept = 0;
        for arc in 0..pairs.len() {
            let (pair, is_inner) = (pairs[arc], are_inner[arc]);
            (pairs[kept], are_inner[kept]) = (pair, is_inner);
            if !shares.is_empty() {
                shares[kept] = shares[arc];
            }
            kept += usize::from(!is_inner | (pair[0] < pair[1]));
        }
        pairs.truncate(kept);
        view.sum_squares(subspace, &pairs, &mut weights);
        let nearest = view.kernels.least_root(&[&weights]);
        view.kernels.weigh(&mut weights, Falloff { nearest, rate });
        weights.iter_mut().zip(shares).for_each(|(weight, share): (_, f32)| *weight *= f64::from(share));
        let [inner, boundary] =
            weights.iter().zip(are_inner).fold([0.0; 2], |[inner, boundary], (weight, is_inner)| {
                let inside = weight * f64::from(u8::from(is_inner));
                [inner + inside, boundary + (weight - inside)]
            });
        let (inner, volume) = (2.0 * inner, 2.0 * inner + boundary);
        Weights { inner, volume, nearest }
    };
    let runs: Vec<Weights> =
        nodes.par_chunks(MEMBERS_PER_RUN).map(weigh).filter(|run| run.volume > 0.0).collect();
    let nearest = runs.iter().map(|run| run.nearest).fold(f64::INFINITY, f64::min);
    let (inner, volume) = runs.iter().fold((0.0, 0.0), |(inner, volume), run| {
        let factor = libm::exp((nearest - run.nearest) * rate);
        (inner + factor * run.inner, volume + factor * run.volume)
    });
    fitness(inner, volume)
}
