//! The fitness of groups that were found by other means.

use acm_graph::Graph;
use rayon::prelude::*;

use super::fitness::fitness;
use super::scale::ScaleBuffers;
use super::search::Search;
use crate::answer::Candidate;
use crate::kernels::Falloff;
use crate::kernels::arcs::Arcs;
use crate::kernels::positions::Positions;
use crate::kernels::rows::{Keys, Rows};
use crate::network::view::View;

const MEMBERS_PER_RUN: usize = 128;

/// The weights of some members' edges, relative to that of the nearest.
struct Weights {
    inner: f64,
    volume: f64,
    nearest: f64,
}

/// Fills in the fitness of candidates and of their parts.
pub(crate) fn add_fitness(graph: &Graph, search: &Search, candidates: &mut [Candidate]) {
    let (offsets, targets) = graph.adjacency();
    let arcs = Arcs { offsets: offsets.into(), targets: targets.into(), weights: Vec::new() };
    let mut level: Vec<&mut Candidate> = candidates.iter_mut().collect();
    while !level.is_empty() {
        let going = level.par_iter_mut().with_max_len(8).filter(|_| !search.monitor.is_cancelled());
        going.for_each_init(ScaleBuffers::default, |buffers, Candidate { nodes, subspace, fitness, .. }| {
            let rate = if subspace.is_empty() { 0.0 } else { search.rate(subspace, buffers) };
            *fitness = Positions::with(nodes, |positions| {
                evaluate(search.view, &arcs, nodes, positions, subspace, rate)
            });
        });
        level = level.into_iter().flat_map(|candidate| &mut candidate.parts).collect();
    }
}

/// Equation 3 for `nodes`.
fn evaluate(
    view: &View,
    arcs: &Arcs,
    nodes: &[u32],
    positions: &Positions,
    subspace: &[u32],
    rate: f64,
) -> f64 {
    let weigh = |(task, run): (usize, &[u32])| {
        let rows =
            arcs.rows(run).with_weights(run.iter().flat_map(|&node| view.weights(node)).copied().collect());
        let mut keys = rows.targets.clone();
        positions.find(&mut keys);
        let squares_of = |mut rows: Rows<f32>, wanted: &[Keys]| {
            rows.keep(view.kernels, Some(&keys), wanted);
            let (mut pairs, mut squares) = (Vec::with_capacity(rows.targets.len()), Vec::new());
            for (row, &node) in run.iter().enumerate() {
                pairs.extend(rows.targets[rows.span(row..row + 1)].iter().map(|&other| [node, other]));
            }
            view.sum_squares(subspace, &pairs, &mut squares);
            (squares, Vec::from_iter(rows.weights.into_iter().map(f64::from)))
        };
        // An inner edge is weighed once, at its lower end, and counts twice.
        let later: Vec<Keys> = (1..=run.len())
            .map(|row| Keys::within([(task * MEMBERS_PER_RUN + row) as u32, u32::MAX]))
            .collect();
        let sides = [squares_of(rows.clone(), &later), squares_of(rows, &[Keys::within([0; 2])])];
        let nearest = sides
            .iter()
            .map(|(squares, _)| view.kernels.least_root(&[squares]))
            .fold(f64::INFINITY, f64::min);
        let [inner, boundary] = sides.map(|(squares, shares)| match view.is_weighted() {
            true => view.kernels.counted_weight(&[&squares], &shares, Falloff { nearest, rate }),
            false => view.kernels.total_weight(&[&squares], Falloff { nearest, rate }),
        });
        let (inner, volume) = (2.0 * inner, 2.0 * inner + boundary);
        Weights { inner, volume, nearest }
    };
    let runs: Vec<Weights> =
        nodes.par_chunks(MEMBERS_PER_RUN).enumerate().map(weigh).filter(|run| run.volume > 0.0).collect();
    let nearest = runs.iter().map(|run| run.nearest).fold(f64::INFINITY, f64::min);
    let (inner, volume) = runs.iter().fold((0.0, 0.0), |(inner, volume), run| {
        let factor = libm::exp((nearest - run.nearest) * rate);
        (inner + factor * run.inner, volume + factor * run.volume)
    });
    fitness(inner, volume)
}
