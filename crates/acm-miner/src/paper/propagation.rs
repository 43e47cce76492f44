//! Label propagation (Raghavan, Albert and Kumara 2007) whose result does not depend on scheduling.
//!
//! Labels never cross components, so small components are swept sequentially, many at a time. The nodes
//! of large ones are dealt into fixed batches; a batch reads the labels together, then writes them.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

use acm_graph::{Adjacency, GraphError, Monitor};
use rayon::prelude::*;

use crate::kernels::hash::mix;
use crate::network::view::Pair;

/// Larger components are shared between threads.
pub(super) const SMALL_COMPONENT: usize = 4096;
const SWEEPS: u32 = 32;
/// Few neighbours meet in one batch, so that batches behave much like a sequential sweep.
const BATCHES: u64 = 16;

/// The groups of at least `least` nodes, each ascending: largest first, ties by lowest node.
pub(super) fn groups(edges: Vec<Pair>, least: usize, monitor: &Monitor) -> Result<Vec<Vec<u32>>, GraphError> {
    let (nodes, edges) = renumber(edges);
    let roots = component_roots(nodes.len(), &edges);
    let adjacency = Adjacency::from_edges(nodes.len(), &edges)?;
    drop(edges);
    let propagation = Propagation {
        labels: (0..nodes.len() as u32).map(AtomicU32::new).collect(),
        is_stale: (0..nodes.len()).map(|_| AtomicBool::new(true)).collect(),
        adjacency,
        nodes,
    };

    let (small, large): (Vec<_>, Vec<_>) =
        group_by(&roots, least).into_iter().partition(|component| component.len() <= SMALL_COMPONENT);
    small.par_iter().for_each_init(Vec::new, |tally, component| propagation.sweep_in_order(component, tally));
    propagation.sweep_in_batches(&large.concat(), monitor);

    let mut groups = group_by(&propagation.labels, least);
    groups.par_iter_mut().flatten_iter().for_each(|node| *node = propagation.nodes[*node as usize]);
    groups.par_sort_unstable_by_key(|group| (std::cmp::Reverse(group.len()), group[0]));
    Ok(groups)
}

/// The nodes that have edges, ascending, and the edges between their positions in that list.
fn renumber(mut edges: Vec<Pair>) -> (Vec<u32>, Vec<Pair>) {
    let words = edges.par_iter().map(|&[u, v]| u.max(v) as usize / 32 + 1).max().unwrap_or(0);
    let present: Vec<AtomicU32> = (0..words).map(|_| AtomicU32::new(0)).collect();
    edges.as_flattened().par_iter().with_min_len(4096).for_each(|&node| {
        let (word, bit) = (&present[node as usize / 32], 1 << (node % 32));
        if word.load(Relaxed) & bit == 0 {
            word.fetch_or(bit, Relaxed);
        }
    });
    let mut nodes = Vec::new();
    let mut ranked = Vec::with_capacity(words);
    for (index, word) in (0u32..).zip(present) {
        let mut bits = word.into_inner();
        ranked.push((nodes.len() as u32, bits));
        while bits != 0 {
            nodes.push(index * 32 + bits.trailing_zeros());
            bits &= bits - 1;
        }
    }
    edges.as_flattened_mut().par_iter_mut().with_min_len(4096).for_each(|node| {
        let (before, bits) = ranked[*node as usize / 32];
        *node = before + (bits & ((1 << (*node % 32)) - 1)).count_ones();
    });
    (nodes, edges)
}

/// Each node's lowest connected node, by a lock-free union-find that always links downwards.
fn component_roots(node_count: usize, edges: &[Pair]) -> Vec<AtomicU32> {
    let parents: Vec<AtomicU32> = (0..node_count as u32).map(AtomicU32::new).collect();
    let root = |mut node: u32| loop {
        let parent = parents[node as usize].load(Relaxed);
        let grandparent = parents[parent as usize].load(Relaxed);
        if parent == grandparent {
            return parent;
        }
        parents[node as usize].fetch_min(grandparent, Relaxed);
        node = grandparent;
    };
    edges.par_iter().with_min_len(4096).for_each(|&[u, v]| {
        let (mut u, mut v) = (root(u), root(v));
        while u != v
            && parents[u.max(v) as usize].compare_exchange(u.max(v), u.min(v), Relaxed, Relaxed).is_err()
        {
            (u, v) = (root(u), root(v));
        }
    });
    (0..node_count as u32).into_par_iter().with_min_len(4096).map(|node| AtomicU32::new(root(node))).collect()
}

/// The nodes that share a key, for each key that at least `least` have.
fn group_by(keys: &[AtomicU32], least: usize) -> Vec<Vec<u32>> {
    let mut keyed: Vec<u64> = (keys.par_iter().enumerate().with_min_len(4096))
        .map(|(node, key)| u64::from(key.load(Relaxed)) << 32 | node as u64)
        .collect();
    keyed.par_sort_unstable();
    let groups = keyed.par_chunk_by(|a, b| a >> 32 == b >> 32).filter(|group| group.len() >= least);
    groups.map(|group| group.iter().map(|&entry| entry as u32).collect()).collect()
}

struct Propagation {
    adjacency: Adjacency,
    /// The graph's index of each node here.
    nodes: Vec<u32>,
    labels: Vec<AtomicU32>,
    /// Whether the node might choose differently now: it was tied, or a neighbour's label changed.
    is_stale: Vec<AtomicBool>,
}

impl Propagation {
    fn sweep_in_order(&self, component: &[u32], tally: &mut Vec<u32>) {
        for sweep in 0..SWEEPS {
            let mut is_settled = true;
            for &node in component.iter().filter(|&&node| self.is_stale[node as usize].load(Relaxed)) {
                self.choose(node, sweep, tally).inspect(|&label| self.set(node, label));
                is_settled = false;
            }
            if is_settled {
                break;
            }
        }
    }

    fn sweep_in_batches(&self, nodes: &[u32], monitor: &Monitor) {
        let mut batches = vec![Vec::new(); BATCHES as usize];
        nodes
            .iter()
            .for_each(|&node| batches[(mix(self.nodes[node as usize].into()) % BATCHES) as usize].push(node));
        for sweep in 0..SWEEPS {
            for batch in batches.iter().filter(|batch| !batch.is_empty() && !monitor.is_cancelled()) {
                let stale = batch
                    .par_iter()
                    .with_min_len(64)
                    .filter(|&&node| self.is_stale[node as usize].load(Relaxed));
                let choices =
                    stale.map_init(Vec::new, |tally, &node| Some((node, self.choose(node, sweep, tally)?)));
                let changes: Vec<(u32, u32)> = choices.flatten_iter().collect();
                changes.par_iter().with_min_len(64).for_each(|&(node, label)| self.set(node, label));
            }
        }
    }

    /// The neighbours' most frequent label, if it is not the node's own. Ties are drawn by lot, afresh
    /// in each sweep: fixed ties would either freeze fragments or flood one label across bridges.
    fn choose(&self, node: u32, sweep: u32, tally: &mut Vec<u32>) -> Option<u32> {
        let own = self.labels[node as usize].load(Relaxed);
        tally.clear();
        tally.extend(
            self.adjacency.neighbors(node).iter().map(|&other| self.labels[other as usize].load(Relaxed)),
        );
        let (mut best, mut is_tied) = ((0, 0, own), false);
        if 2 * tally.iter().filter(|&&label| label == own).count() <= tally.len() {
            tally.sort_unstable();
            let salt = mix(u64::from(self.nodes[node as usize]) << 32 | u64::from(sweep));
            for run in tally.chunk_by(|a, b| a == b) {
                if run.len() >= best.0 {
                    is_tied = run.len() == best.0;
                    best = best.max((run.len(), mix(salt ^ u64::from(self.nodes[run[0] as usize])), run[0]));
                }
            }
        }
        self.is_stale[node as usize].store(is_tied, Relaxed);
        Some(best.2).filter(|&label| label != own)
    }

    fn set(&self, node: u32, label: u32) {
        self.labels[node as usize].store(label, Relaxed);
        self.adjacency
            .neighbors(node)
            .iter()
            .for_each(|&other| self.is_stale[other as usize].store(true, Relaxed));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A ring of cliques is one component, far too large for the sequential sweep.
    #[test]
    fn batches_find_the_cliques_of_a_giant_component_at_any_thread_count() {
        let (cliques, size) = (700u32, 9u32);
        let node = |clique: u32, member: u32| member * cliques + clique % cliques;
        let inner = (0..cliques)
            .flat_map(|c| (0..size).flat_map(move |a| (0..a).map(move |b| [node(c, a), node(c, b)])));
        let edges: Vec<Pair> = inner.chain((0..cliques).map(|c| [node(c, 0), node(c + 1, 1)])).collect();
        assert!((cliques * size) as usize > SMALL_COMPONENT);

        let runs = [1, 2, 3, 16].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| groups(edges.clone(), 2, &Monitor::default()).unwrap())
        });
        assert!(runs.iter().all(|run| *run == runs[0]));
        let is_clique =
            |group: &&Vec<u32>| group.len() == 9 && group.iter().all(|v| v % cliques == group[0] % cliques);
        assert!(runs[0].iter().filter(is_clique).count() > 680);
    }
}
