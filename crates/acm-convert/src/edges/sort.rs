//! A parallel distribution sort of arcs that works alike in memory and on disk.
//!
//! Each stretch of edges becomes a run of arcs sorted by bucket, a bucket being a range of source nodes.
//! Then each bucket is gathered from all runs, sorted within the cache and written.

use std::borrow::Cow;
use std::ops::Range;

use super::arcs::{Arc, Merged};
use super::lists::Lists;
use crate::error::Result;
use crate::ids::{Key, KeyMap};
use crate::job::{Blob, Claim, Job};

const BYTES_PER_RUN: usize = 16 << 20;
const ARCS_PER_BUCKET: usize = 1 << 16;
const MAX_BUCKETS: usize = 2048;
/// A bucket that needs more than this, as around hubs, is sorted in parts.
const BYTES_PER_TASK: usize = 16 << 20;
const PURPOSE: &str = "sorting the edges";

/// Some edges' ends, and their weights unless each is 1.
type Chunk = (Blob<Key>, Option<Blob<f64>>);

struct Run<A> {
    arcs: Blob<A>,
    /// Where each bucket starts, then the end.
    starts: Vec<u32>,
    weightless: usize,
}

pub(super) struct Runs<A> {
    runs: Vec<Run<A>>,
    node_count: usize,
    /// A node's bucket is `node >> shift`.
    shift: u32,
    tally: Tally,
    _memory: Claim,
}

/// Nodes within one bucket, and how many arcs leave them.
struct Task {
    nodes: Range<usize>,
    arcs: usize,
}

/// What the sort left out and merged.
#[derive(Default)]
pub(super) struct Tally {
    pub loops: u64,
    /// Edges whose weight is 0.
    pub weightless: u64,
    /// Arcs in the input's direction, with repeats counted once.
    pub distinct_arcs: u64,
    /// Whether every edge was given in both directions, with the same weight.
    pub is_mirrored: bool,
}

impl<A: Arc> Runs<A> {
    const EDGES_PER_RUN: usize = BYTES_PER_RUN / (2 * A::BYTES);
    const ARCS_PER_TASK: usize = BYTES_PER_TASK / A::BYTES;

    pub(super) fn new(
        chunks: Vec<Blob<Key>>,
        weights: Vec<Blob<f64>>,
        nodes: &KeyMap<u32>,
        node_count: usize,
        job: &Job<'_>,
    ) -> Result<Self> {
        let edge_count = chunks.iter().map(Blob::len).sum::<usize>() / 2;
        job.monitor.begin(PURPOSE, edge_count as u64);
        let wanted = (2 * edge_count / ARCS_PER_BUCKET).clamp(1, MAX_BUCKETS);
        let shift = node_count.div_ceil(wanted).next_power_of_two().trailing_zeros();
        let bucket_count = node_count.div_ceil(1 << shift);
        let memory =
            job.budget.claim(4 * bucket_count * edge_count.div_ceil(Self::EDGES_PER_RUN), PURPOSE)?;

        let (mut chunks, mut weights) = (chunks.into_iter(), weights.into_iter());
        let stretches = std::iter::from_fn(|| {
            let (mut stretch, mut ends) = (Vec::new(), 0);
            while ends < 2 * Self::EDGES_PER_RUN
                && let Some(chunk) = chunks.next()
            {
                ends += chunk.len();
                stretch.push((chunk, weights.next()));
            }
            (!stretch.is_empty()).then_some(stretch)
        });
        let mut runs: Vec<Run<A>> = Vec::new();
        let scatter = |stretch| Run::new(stretch, nodes, shift, bucket_count, job);
        job.in_order(stretches, scatter, |run| run.map(|run| runs.push(run)))?;

        let weightless = runs.iter().map(|run| run.weightless).sum::<usize>();
        let loops = edge_count - weightless - runs.iter().map(|run| run.arcs.len() / 2).sum::<usize>();
        let tally =
            Tally { loops: loops as u64, weightless: weightless as u64, distinct_arcs: 0, is_mirrored: true };
        Ok(Self { runs, node_count, shift, tally, _memory: memory })
    }

    /// Hands the neighbour lists to `write`, in order.
    pub(super) fn write(
        mut self,
        job: &Job<'_>,
        mut write: impl FnMut(Lists) -> Result<()> + Send,
    ) -> Result<Tally> {
        let tasks = self.tasks(job)?;
        let largest = tasks.iter().map(|task| task.arcs).max().unwrap_or(0);
        let excess = (A::BYTES * largest).saturating_sub(BYTES_PER_TASK) * job.budget.workers();
        let _in_hand = job.budget.claim(excess, PURPOSE)?;

        let mut tally = std::mem::take(&mut self.tally);
        let consume = |merged: Result<Merged>| {
            let Merged { lists, distinct_arcs, is_mirrored } = merged?;
            tally.distinct_arcs += distinct_arcs;
            tally.is_mirrored &= is_mirrored;
            write(lists)
        };
        job.in_order(tasks.into_iter(), |task| self.sort(&task, job), consume)?;
        Ok(tally)
    }

    fn pieces<'r>(&'r self, bucket: usize, job: &'r Job<'_>) -> impl Iterator<Item = Result<Cow<'r, [A]>>> {
        let spans = self.runs.iter().map(move |run| (run, run.span(bucket)));
        spans.filter(|(_, span)| !span.is_empty()).map(|(run, span)| job.store.get(&run.arcs, span))
    }

    fn tasks(&self, job: &Job<'_>) -> Result<Vec<Task>> {
        let affordable = job.budget.available() / job.budget.workers() / A::BYTES;
        let mut tasks = Vec::new();
        for first in (0..self.node_count).step_by(1 << self.shift) {
            let (bucket, nodes) =
                (first >> self.shift, first..self.node_count.min(first + (1 << self.shift)));
            let arcs = self.runs.iter().map(|run| run.span(bucket).len()).sum();
            if arcs <= Self::ARCS_PER_TASK {
                tasks.push(Task { nodes, arcs });
                continue;
            }
            // Each part reads the whole bucket, so there are few unless memory is short.
            let most = (arcs / 8).min(affordable).max(Self::ARCS_PER_TASK);
            let mut degrees = vec![0; nodes.len()];
            for piece in self.pieces(bucket, job) {
                piece?.iter().for_each(|arc| degrees[arc.source() as usize - first] += 1);
            }
            for (node, degree) in nodes.zip(degrees) {
                match tasks.last_mut() {
                    Some(task) if node > first && task.arcs + degree <= most => {
                        (task.nodes.end, task.arcs) = (node + 1, task.arcs + degree);
                    }
                    _ => tasks.push(Task { nodes: node..node + 1, arcs: degree }),
                }
            }
        }
        Ok(tasks)
    }

    fn sort(&self, task: &Task, job: &Job<'_>) -> Result<Merged> {
        let (first, bucket) = (task.nodes.start, task.nodes.start >> self.shift);
        let is_whole = task.arcs == self.runs.iter().map(|run| run.span(bucket).len()).sum::<usize>();
        let is_wanted = |arc: &A| task.nodes.contains(&(arc.source() as usize));
        let narrow = |piece: Cow<'_, [A]>| piece.iter().copied().filter(is_wanted).collect();
        let pieces = self.pieces(bucket, job).map(|piece| if is_whole { piece } else { piece.map(narrow) });
        let pieces = pieces.collect::<Result<Vec<_>>>()?;

        let mut ends = vec![0; task.nodes.len()];
        for piece in &pieces {
            piece.iter().for_each(|arc| ends[arc.source() as usize - first] += 1);
        }
        ends.iter_mut().fold(0, |start, cursor| start + std::mem::replace(cursor, start));
        let mut targets = vec![A::Target::default(); task.arcs];
        for piece in pieces {
            for arc in piece.iter() {
                let cursor = &mut ends[arc.source() as usize - first];
                targets[*cursor] = arc.target();
                *cursor += 1;
            }
        }
        Ok(A::merge(targets, &ends))
    }
}

impl<A: Arc> Run<A> {
    fn new(
        stretch: Vec<Chunk>,
        nodes: &KeyMap<u32>,
        shift: u32,
        bucket_count: usize,
        job: &Job<'_>,
    ) -> Result<Self> {
        let (mut chunks, mut weightless) = (Vec::new(), 0);
        let mut starts = vec![0u32; bucket_count + 1];
        for (ends, weights) in stretch {
            let mut ends = job.store.take(ends)?;
            let weights = weights.map_or(Ok(Vec::new()), |weights| job.store.take(weights))?;
            let edges = ends.as_chunks_mut::<2>().0;
            for (edge, _) in edges.iter_mut().zip(&weights).filter(|&(_, &weight)| weight == 0.0) {
                // As a loop it is dropped below.
                (edge[1], weightless) = (edge[0], weightless + 1);
            }
            for edge in edges {
                let [u, v] = edge.map(|key| nodes[key]);
                *edge = [u, v];
                starts[(u >> shift) as usize] += u32::from(u != v);
                starts[(v >> shift) as usize] += u32::from(u != v);
            }
            chunks.push((ends, weights));
        }
        let total = starts.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        let (mut arcs, mut cursors) = (bytemuck::zeroed_vec(total as usize), starts.clone());
        for (ends, weights) in chunks {
            for (index, &[u, v]) in ends.as_chunks::<2>().0.iter().enumerate().filter(|(_, [u, v])| u != v) {
                let weight = weights.get(index).copied().unwrap_or(1.0);
                for arc in [A::new(u, v << 1, weight), A::new(v, u << 1 | 1, weight)] {
                    let cursor = &mut cursors[(arc.source() >> shift) as usize];
                    arcs[*cursor as usize] = arc;
                    *cursor += 1;
                }
            }
            job.monitor.advance(ends.len() as u64 / 2);
        }
        Ok(Self { arcs: job.store.put(arcs)?, starts, weightless })
    }

    fn span(&self, bucket: usize) -> Range<usize> {
        self.starts[bucket] as usize..self.starts[bucket + 1] as usize
    }
}
