//! Sorted neighbour lists from a list of edges: a parallel two-level counting sort.
//!
//! Arcs are first scattered into buckets of consecutive source nodes, so that each bucket is then
//! sorted inside the cache.

use rayon::prelude::*;

use crate::error::{GraphError, require};
use crate::layout::MAX_NODES;
use crate::weights::is_weight;

const ARCS_PER_BUCKET: usize = 1 << 16;
const MAX_BUCKETS: usize = 2048;

/// The edges of an undirected simple graph, as one sorted neighbour list per node.
#[derive(Clone, Debug, PartialEq)]
pub struct Adjacency {
    pub(crate) offsets: Vec<u64>,
    pub(crate) neighbors: Vec<u32>,
    /// Parallel to `neighbors`, in the input's unit.
    pub(crate) weights: Option<Vec<f64>>,
}

// No weight is NaN.
impl Eq for Adjacency {}

impl Adjacency {
    /// Symmetrises `edges`, merges repeats and drops loops.
    ///
    /// # Errors
    ///
    /// If an end is not below `node_count`, or there are too many nodes.
    pub fn from_edges(node_count: usize, edges: &[[u32; 2]]) -> Result<Self, GraphError> {
        require(node_count <= MAX_NODES, || format!("{node_count} nodes are more than {MAX_NODES}"))?;
        if let Some([u, v]) = edges
            .par_chunks(1 << 14)
            .find_map_first(|part| part.iter().find(|&&[u, v]| u.max(v) as usize >= node_count))
        {
            require(false, || format!("edge ({u}, {v}) names a node beyond the {node_count} there are"))?;
        }
        let wanted = (2 * edges.len() / ARCS_PER_BUCKET).clamp(1, MAX_BUCKETS);
        let width = node_count.div_ceil(wanted).next_power_of_two();
        let (shift, bucket_count) = (width.trailing_zeros(), node_count.div_ceil(width));

        let share = edges.len().div_ceil(rayon::current_num_threads()).max(1);
        let scattered: Vec<_> =
            edges.par_chunks(share).map(|part| scatter(part, shift, bucket_count)).collect();

        let mut offsets = vec![0; node_count + 1];
        let lists: Vec<Vec<u32>> = offsets[1..]
            .par_chunks_mut(width)
            .enumerate()
            .map(|(bucket, degrees)| {
                let arcs = scattered.iter().flat_map(|part| &part[bucket]);
                sort_bucket(arcs, bucket * width, degrees)
            })
            .collect();
        drop(scattered);
        for node in 0..node_count {
            offsets[node + 1] += offsets[node];
        }
        Ok(Self { offsets, neighbors: concatenate(lists), weights: None })
    }

    /// [`Adjacency::from_edges`] with one weight per edge, finite and not negative. The weights of repeats
    /// and of opposite arcs add up, and a weight of 0 is no edge.
    ///
    /// # Errors
    ///
    /// As for [`Adjacency::from_edges`], and if the weights are not as described.
    pub fn from_weighted_edges(
        node_count: usize,
        edges: &[[u32; 2]],
        weights: &[f64],
    ) -> Result<Self, GraphError> {
        require(edges.len() == weights.len(), || {
            format!("{} weights were given for {} edges", weights.len(), edges.len())
        })?;
        let mut ties = Vec::with_capacity(edges.len());
        for (&[u, v], &weight) in edges.iter().zip(weights).filter(|&(_, &weight)| weight != 0.0) {
            require(is_weight(weight), || format!("edge ({u}, {v}) has the weight {weight}"))?;
            ties.push(([u.min(v), u.max(v)], weight));
        }
        // Repeats add up in ascending order, so that the order of the input does not change the rounding.
        ties.par_sort_unstable_by_key(|&(edge, weight)| (edge, weight.to_bits()));
        let edges: Vec<[u32; 2]> = ties.iter().map(|&(edge, _)| edge).collect();
        let adjacency = Self::from_edges(node_count, &edges)?;

        // Edges in ascending order fill every neighbour list from left to right.
        let (mut cursors, mut sums) = (adjacency.offsets.clone(), vec![0.0; adjacency.neighbors.len()]);
        for repeats in ties.chunk_by(|a, b| a.0 == b.0) {
            let ([u, v], sum) = (repeats[0].0, repeats.iter().map(|&(_, weight)| weight).sum());
            require(is_weight(sum), || format!("the weights of edge ({u}, {v}) add up to infinity"))?;
            for end in [u, v].into_iter().filter(|_| u != v) {
                sums[cursors[end as usize] as usize] = sum;
                cursors[end as usize] += 1;
            }
        }
        Ok(Self { weights: Some(sums), ..adjacency })
    }

    /// How many nodes there are.
    pub fn node_count(&self) -> usize {
        self.offsets.len() - 1
    }

    /// How many distinct edges there are.
    pub fn edge_count(&self) -> u64 {
        self.neighbors.len() as u64 / 2
    }

    /// A node's neighbours in ascending order; empty for a node that does not exist.
    #[inline]
    pub fn neighbors(&self, node: u32) -> &[u32] {
        row(&self.offsets, &self.neighbors, node)
    }

    /// The weights of the edges to a node's neighbours, as they were given; `None` if there are none.
    pub fn neighbor_weights(&self, node: u32) -> Option<&[f64]> {
        self.weights.as_ref().map(|weights| row(&self.offsets, weights, node))
    }
}

/// One row of a compressed sparse table; empty if the offsets are out of range.
#[inline]
pub(crate) fn row<'a, T>(offsets: &[u64], items: &'a [T], node: u32) -> &'a [T] {
    match offsets.get(node as usize..node as usize + 2) {
        Some(&[start, end]) => items.get(start as usize..end as usize).unwrap_or_default(),
        _ => &[],
    }
}

fn scatter(edges: &[[u32; 2]], shift: u32, bucket_count: usize) -> Vec<Vec<[u32; 2]>> {
    let bucket = |node: u32| node as usize >> shift;
    let mut sizes = vec![0; bucket_count];
    edges.as_flattened().iter().for_each(|&node| sizes[bucket(node)] += 1);
    let mut buckets: Vec<Vec<[u32; 2]>> = sizes.into_iter().map(Vec::with_capacity).collect();
    for &[u, v] in edges.iter().filter(|[u, v]| u != v) {
        buckets[bucket(u)].push([u, v]);
        buckets[bucket(v)].push([v, u]);
    }
    buckets
}

/// Returns the neighbour lists of the nodes from `first` on, and fills in their `degrees`.
fn sort_bucket<'a>(
    arcs: impl Iterator<Item = &'a [u32; 2]> + Clone,
    first: usize,
    degrees: &mut [u64],
) -> Vec<u32> {
    let mut cursors = vec![0; degrees.len()];
    arcs.clone().for_each(|&[source, _]| cursors[source as usize - first] += 1);
    let mut total = 0;
    for cursor in &mut cursors {
        total += std::mem::replace(cursor, total);
    }
    let mut targets = vec![0; total];
    arcs.for_each(|&[source, target]| {
        let cursor = &mut cursors[source as usize - first];
        targets[*cursor] = target;
        *cursor += 1;
    });

    let (mut start, mut kept) = (0, 0);
    for (degree, end) in degrees.iter_mut().zip(cursors) {
        targets[start..end].sort_unstable();
        let (before, mut previous) = (kept, u32::MAX);
        for index in start..end {
            let target = targets[index];
            targets[kept] = target;
            kept += usize::from(target != previous);
            previous = target;
        }
        *degree = (kept - before) as u64;
        start = end;
    }
    targets.truncate(kept);
    targets
}

fn concatenate(lists: Vec<Vec<u32>>) -> Vec<u32> {
    let mut all = vec![0; lists.iter().map(Vec::len).sum()];
    let mut rest = all.as_mut_slice();
    let places: Vec<_> = lists.iter().filter_map(|list| rest.split_off_mut(..list.len())).collect();
    places.into_par_iter().zip(lists).for_each(|(place, list)| place.copy_from_slice(&list));
    all
}
