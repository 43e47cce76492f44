//! Louvain's method (Blondel et al. 2008), in which a cluster stops growing once its score is positive.
//!
//! Modularity alone joins small groups in a large network, and the score alone never gets a large sparse
//! group started. So modularity grows what is not yet a group by the score, and the rest is left to the merges.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use super::level::{Level, Pieces, Vertex};
use super::poll::{Clusters, Voter};
use super::spectrum::{self, Spectrum};
use crate::kernels::arcs::{Arcs, Weight, with_row};
use crate::kernels::dispatch;
use crate::kernels::prefetch::{outgrows_cache, prefetch};
use crate::kernels::rows::{Keys, Rows};
use crate::kernels::tally::Tally;
use crate::parallel::{Interrupted, Labels, Move, NO_GROUP, sweep};
use crate::robust::score::{self, Extent};
use crate::robust::universe::Universe;

/// A level ends after this many sweeps, or when fewer than one vertex in so many has moved.
const MOST_SWEEPS: usize = 12;
const VERTICES_PER_MOVE: usize = 10;
/// The levels end when fewer than one vertex in so many has been merged.
const VERTICES_PER_MERGE: usize = 50;
/// A cluster with less of the volume than one part in this many is not tried for halves.
const VOLUME_PER_LUMP: u64 = 32;
const ARCS_PER_TASK: usize = 1 << 14;
/// Modularity's resolution inside one connected piece. Below 1 it leaves a random piece whole.
const PIECE_RESOLUTION: f64 = 0.5;

pub(super) struct Cluster {
    /// Ascending.
    pub members: Vec<u32>,
    pub score: f64,
}

/// The clusters that are large enough. A weight of 1 stands for `unit` edges.
pub(super) fn clusters(
    universe: &Universe,
    arcs: &Arcs,
    vertex: impl Fn(u32) -> Vertex + Sync,
    unit: f64,
) -> Result<Vec<Cluster>, Interrupted> {
    let vertices: Vec<Vertex> =
        (0..arcs.node_count() as u32).into_par_iter().with_min_len(1 << 14).map(&vertex).collect();
    let louvain = Louvain { universe, unit };
    let per_volume = unit / universe.whole.volume;
    let mut cluster_of = louvain.move_vertices(arcs, &vertices, |_| true, |_| per_volume)?;
    let mut level = louvain.aggregate(arcs, &vertices, |_| 0, &mut cluster_of);
    drop(vertices);
    let mut is_last = false;
    while !is_last {
        // The backbone falls into pieces, and each is a network of its own to modularity.
        let pieces = level.pieces();
        let per_volume = |vertex: u32| {
            let (sum, inner) = pieces.sums[pieces.of_vertex[vertex as usize] as usize];
            per_volume.max(PIECE_RESOLUTION * inner as f64 / (sum.volume as f64 * sum.volume as f64))
        };
        let mut labels = louvain.move_vertices(
            &level.arcs,
            &level.vertices,
            |vertex| level.is_growing(vertex),
            per_volume,
        )?;
        let mut is_used = vec![false; labels.len()];
        let merged =
            labels.iter().filter(|&&label| std::mem::replace(&mut is_used[label as usize], true)).count();
        is_last = merged * VERTICES_PER_MERGE <= labels.len();
        (level, labels) = match is_last {
            true => louvain.join_pieces(&level, &pieces),
            false => (
                louvain.aggregate(
                    &level.arcs,
                    &level.vertices,
                    |vertex| level.inner[vertex as usize],
                    &mut labels,
                ),
                labels,
            ),
        };
        cluster_of
            .par_iter_mut()
            .with_min_len(1 << 14)
            .for_each(|cluster| *cluster = labels[*cluster as usize]);
    }

    let mut groups = Vec::new();
    let place = |(vertex, score): (&Vertex, &f64)| {
        if (vertex.nodes as usize) < universe.context.least_size {
            return NO_GROUP;
        }
        groups.push(Cluster { members: Vec::with_capacity(vertex.nodes as usize), score: *score });
        groups.len() as u32 - 1
    };
    let places: Vec<u32> = level.vertices.iter().zip(&level.scores).map(place).collect();
    for (node, &cluster) in (0..).zip(&cluster_of) {
        if let Some(group) = groups.get_mut(places[cluster as usize] as usize) {
            group.members.push(node);
        }
    }
    Ok(groups
        .into_par_iter()
        .with_min_len(16)
        .flat_map_iter(|cluster| louvain.bisect(arcs, &vertex, cluster))
        .collect())
}

/// By how many nats a candidate of some size may fall short. Where no values are given, the edges must do at
/// least half of the naming, which spares looking for values in every chance cut of a dense group.
pub(super) fn slack(universe: &Universe, size: usize) -> f64 {
    let most = if universe.concerned() > 0 {
        f64::INFINITY
    } else {
        score::naming(size as f64, universe.whole.nodes) / 2.0
    };
    score::SLACK * most.min(size as f64)
}

struct Louvain<'l> {
    universe: &'l Universe<'l>,
    unit: f64,
}

impl Louvain<'_> {
    /// Moves each growing vertex to the neighbouring cluster that adds most modularity, and returns the labels.
    /// Two clusters are expected to share the product of their volumes times `per_volume`.
    fn move_vertices<W: Weight>(
        &self,
        arcs: &Arcs<W>,
        vertices: &[Vertex],
        is_growing: impl Fn(u32) -> bool + Sync,
        per_volume: impl Fn(u32) -> f64 + Sync,
    ) -> Result<Vec<u32>, Interrupted> {
        let labels = Labels::new(vertices.len(), |vertex| vertex);
        // A cluster that has stopped growing is made too large to be worth joining.
        let volume = |(vertex, own): (u32, &Vertex)| {
            AtomicU64::new(if is_growing(vertex) { own.volume } else { 1 << 62 })
        };
        let volumes: Vec<AtomicU64> = (0..).zip(vertices).map(volume).collect();
        let clusters = Clusters { arcs, labels: &labels, volumes: &volumes };
        let is_large = outgrows_cache(&volumes) && !arcs.is_dense();
        let decide = |part: &[u32], offer: &mut dyn FnMut(Move)| {
            let mut buffer = Vec::new();
            part.iter().for_each(|&vertex| prefetch(vertices, vertex as usize));
            if is_large {
                clusters.prefetch(part);
            }
            Tally::with(|tally| {
                dispatch!(self.universe.kernels().level(), simd => arcs.visit(part, #[inline(always)] |node| {
                    let (from, volume) = (labels.get(node), vertices[node as usize].volume);
                    let voter = Voter { vertex: node, cluster: from, volume, pull: (volume as f64 * per_volume(node)) as f32 };
                    let to = match clusters.poll(simd, voter) {
                        Some(to) => to,
                        None => clusters.count(voter, tally, &mut buffer),
                    };
                    if to != from {
                        offer(Move { node, from, to });
                    }
                }))
            })
        };
        let apply = |Move { node, from, to }: Move| {
            labels.set(node, to);
            volumes[from as usize].fetch_sub(vertices[node as usize].volume, Relaxed);
            volumes[to as usize].fetch_add(vertices[node as usize].volume, Relaxed);
        };

        let active: Vec<u32> =
            (0..vertices.len() as u32).filter(|&vertex| !arcs.span(vertex).is_empty()).collect();
        for round in 0..MOST_SWEEPS {
            self.universe.context.check()?;
            let moves = sweep(&active, round, &decide, &apply);
            if moves.len() * VERTICES_PER_MOVE <= active.len() {
                break;
            }
        }
        Ok(labels.into_vec())
    }

    /// Makes a vertex of each cluster, and renumbers `labels` to match.
    fn aggregate<W: Weight>(
        &self,
        arcs: &Arcs<W>,
        vertices: &[Vertex],
        inner: impl Fn(u32) -> u64 + Sync,
        labels: &mut [u32],
    ) -> Level {
        let (starts, members) = group_by_label(labels);
        let count = starts.len() - 1;
        let (labels, per_task) =
            (&*labels, (count * ARCS_PER_TASK / (arcs.targets.len() + count).max(1)).max(1));
        let summarise = |first: usize| {
            let (clusters, base) = (first..count.min(first + per_task), starts[first] as usize);
            let members = &members[base..starts[clusters.end] as usize];
            let places =
                |cluster: usize| starts[cluster] as usize - base..starts[cluster + 1] as usize - base;
            let mut leaving = arcs.rows(members);
            let totals: Vec<u64> =
                clusters.clone().map(|cluster| leaving.weight(leaving.span(places(cluster)))).collect();
            leaving.group(clusters.clone().map(|cluster| places(cluster).end));
            leaving.targets = leaving.look_up(labels);
            let others: Vec<Keys> = clusters.clone().map(|cluster| Keys::except(cluster as u32)).collect();
            leaving.keep(self.universe.kernels(), None, &others);
            let own: Vec<(Vertex, u64)> =
                members.iter().map(|&member| (vertices[member as usize], inner(member))).collect();
            let (mut rows, mut summaries) = (Rows::default(), Vec::new());
            Tally::with(|tally| {
                for (row, (cluster, total)) in clusters.zip(totals).enumerate() {
                    let span = leaving.span(row..row + 1);
                    let join = |(sum, inside): (Vertex, u64), &(vertex, inner): &(Vertex, u64)| {
                        (sum.join(vertex), inside + inner)
                    };
                    let (sum, inside) = own[places(cluster)]
                        .iter()
                        .fold((Vertex::default(), total - leaving.weight(span.clone())), join);
                    let score = self.score(sum, inside);
                    if score <= 0.0 {
                        tally.reset_below(span.len(), count);
                        tally.add_all(&leaving.targets[span.clone()], leaving.weights_of(span));
                        rows.targets.extend(tally.sums().map(|(other, _)| other));
                        rows.weights.extend(tally.sums().map(|(_, weight)| weight));
                    }
                    rows.end_row();
                    summaries.push((sum, (inside, score)));
                }
            });
            (rows, summaries)
        };
        let (arcs, summaries) =
            Arcs::of_tasks(count.div_ceil(per_task), arcs.targets.len(), |task| summarise(task * per_task));
        let (vertices, (inner, scores)) = summaries.into_iter().flatten().unzip();
        Level { vertices, inner, scores, arcs }
    }

    /// Joins each piece into one cluster, where it is more hopeful than its clusters are. Returns the last level, which needs
    /// no arcs, and the labels that lead to it.
    fn join_pieces(&self, level: &Level, pieces: &Pieces) -> (Level, Vec<u32>) {
        let mut gains: Vec<f64> =
            pieces.sums.iter().map(|&(sum, inner)| self.hope(sum, self.score(sum, inner))).collect();
        for ((&piece, &vertex), &score) in pieces.of_vertex.iter().zip(&level.vertices).zip(&level.scores) {
            gains[piece as usize] -= self.hope(vertex, score);
        }
        let (mut joined, mut clusters) = (vec![NO_GROUP; gains.len()], Vec::new());
        let label = |(vertex, &piece): (usize, &u32)| {
            let piece = piece as usize;
            if gains[piece] <= 0.0 {
                clusters.push((level.vertices[vertex], level.scores[vertex]));
                return clusters.len() as u32 - 1;
            }
            if joined[piece] == NO_GROUP {
                let (sum, inner) = pieces.sums[piece];
                joined[piece] = clusters.len() as u32;
                clusters.push((sum, self.score(sum, inner)));
            }
            joined[piece]
        };
        let labels = pieces.of_vertex.iter().enumerate().map(label).collect();
        let (vertices, scores) = clusters.into_iter().unzip();
        (Level { vertices, scores, inner: Vec::new(), arcs: Arcs::of_rows(Vec::new()) }, labels)
    }

    /// Halves a cluster, again and again, as long as that raises the score. In a small or dense network the first
    /// moves can lump groups together, and no later move parts them.
    fn bisect(
        &self,
        arcs: &Arcs,
        vertex: &(impl Fn(u32) -> Vertex + Sync),
        cluster: Cluster,
    ) -> Vec<Cluster> {
        let sum =
            |members: &[u32]| members.iter().fold(Vertex::default(), |sum, &member| sum.join(vertex(member)));
        let members = &cluster.members;
        if members.len() > spectrum::MOST_NODES
            || (sum(members).volume * VOLUME_PER_LUMP) as f64 * self.unit < self.universe.whole.volume
        {
            return vec![cluster];
        }
        let inside = arcs.among(self.universe.kernels(), members);
        let Spectrum::Divided(sides) = spectrum::of(self.universe.kernels(), &inside) else {
            return vec![cluster];
        };
        let halves = [false, true].map(|side| {
            let is_here = |at: u32| sides[at as usize] == side;
            let positions = (0..members.len() as u32).filter(|&at| is_here(at));
            let inner = positions.clone().map(|at| with_row!(inside, at, row => row.filter(|&(other, _)| is_here(other)).map(|(_, weight)| u64::from(weight)).sum::<u64>())).sum();
            let members: Vec<u32> = positions.map(|at| members[at as usize]).collect();
            Cluster { score: self.score(sum(&members), inner), members }
        });
        match halves[0].score + halves[1].score > cluster.score {
            true => halves.into_iter().flat_map(|half| self.bisect(arcs, vertex, half)).collect(),
            false => vec![cluster],
        }
    }

    /// A cluster's score with the slack that a candidate has, or 0 if it is hopeless.
    fn hope(&self, cluster: Vertex, score: f64) -> f64 {
        (score + slack(self.universe, cluster.nodes as usize)).max(0.0)
    }

    fn score(&self, cluster: Vertex, inner: u64) -> f64 {
        let (nodes, whole) = (f64::from(cluster.nodes), self.universe.whole);
        if inner == 0 {
            return -2.0 * whole.nodes;
        }
        let extent =
            Extent { nodes, volume: cluster.volume as f64 * self.unit, inner: inner as f64 * self.unit };
        score::structure(extent, whole) + f64::from(cluster.saving) * (nodes - 1.0) / nodes
    }
}

/// Renumbers `labels` from 0 by first use. Returns the vertices in the order of their labels, and before that
/// where each label's start, with their total at the end.
fn group_by_label(labels: &mut [u32]) -> (Vec<u32>, Vec<u32>) {
    let (mut numbers, mut starts) = (vec![NO_GROUP; labels.len()], Vec::new());
    for label in labels.iter_mut() {
        let number = &mut numbers[*label as usize];
        if *number == NO_GROUP {
            *number = starts.len() as u32;
            starts.push(0);
        }
        *label = *number;
        starts[*label as usize] += 1;
    }
    (1..starts.len()).for_each(|label| starts[label] += starts[label - 1]);
    let mut members = numbers;
    for (vertex, &label) in labels.iter().enumerate().rev() {
        starts[label as usize] -= 1;
        members[starts[label as usize] as usize] = vertex as u32;
    }
    starts.push(labels.len() as u32);
    (starts, members)
}
