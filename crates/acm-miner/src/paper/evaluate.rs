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
        let (mut pairs, mut weights) = (Vec::new(), Vec::new());
        view.prefetch_neighbors(run);
        run.iter().for_each(|&node| pairs.extend(view.neighbors(node).iter().map(|&other| [node, other])));
        view.sum_squares(subspace, &pairs, &mut weights);
        let nearest = view.kernels.least_root(&[&weights]);
        view.kernels.weigh(&mut weights, Falloff { nearest, rate });
        if view.is_weighted() {
            let own = run.iter().flat_map(|&node| view.weights(node));
            weights.iter_mut().zip(own).for_each(|(weight, &own)| *weight *= f64::from(own));
        }
        let (inner, volume) =
            pairs.iter().zip(&weights).fold((0.0, 0.0), |(inner, volume), (&[_, other], weight)| {
                (inner + weight * f64::from(u8::from(is_member(other))), volume + weight)
            });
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
