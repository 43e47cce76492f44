//! Moves nodes between groups on all threads, with a result that does not depend on their number.
//!
//! The nodes are dealt into a fixed number of batches. Those of one batch decide side by side, from the
//! state that the batches before left, and then move together.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;

use crate::kernels::hash::mix;
use crate::kernels::prefetch::{gather, prefetch};

/// Two neighbours decide at once, and so may trade places, with a chance of one in this many.
const BATCHES: usize = 16;
/// Fewer nodes than this move one after another.
const PARALLEL_NODES: usize = 2048;
const NODES_PER_TASK: usize = 64;
/// This many consecutive nodes have all their batches before the next, while their rows are in the cache.
const NODES_PER_TILE: usize = 1 << 16;

/// The label of a node that is in no group.
pub(crate) const NO_GROUP: u32 = u32::MAX;

/// Each node's group.
pub(crate) struct Labels(Vec<AtomicU32>);

impl Labels {
    pub(crate) fn new(count: usize, label: impl Fn(u32) -> u32 + Sync) -> Self {
        let nodes = (0..count as u32).into_par_iter().with_min_len(1 << 14);
        Self(nodes.map(|node| AtomicU32::new(label(node))).collect())
    }

    #[inline(always)]
    pub(crate) fn get(&self, node: u32) -> u32 {
        self.0[node as usize].load(Relaxed)
    }

    #[inline(always)]
    pub(crate) fn set(&self, node: u32, label: u32) {
        self.0[node as usize].store(label, Relaxed);
    }

    pub(crate) fn get_all(&self, nodes: &[u32]) -> Vec<u32> {
        gather(&self.0, nodes, |label| label.load(Relaxed))
    }

    /// Announces that the labels of some nodes will be read.
    #[inline(always)]
    pub(crate) fn prefetch(&self, nodes: &[u32]) {
        nodes.iter().for_each(|&node| prefetch(&self.0, node as usize));
    }

    /// A look-up that keeps the array's address in a register.
    #[inline(always)]
    pub(crate) fn reader(&self) -> impl Fn(u32) -> u32 + Copy {
        let labels = self.0.as_slice();
        move |node| labels[node as usize].load(Relaxed)
    }

    pub(crate) fn into_vec(self) -> Vec<u32> {
        self.0.into_iter().map(AtomicU32::into_inner).collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Move {
    pub node: u32,
    pub from: u32,
    pub to: u32,
}

/// Offers each move of some nodes to its second argument.
pub(crate) type Decide<'d> = dyn Fn(&[u32], &mut dyn FnMut(Move)) + Sync + 'd;

/// Gives each of `nodes` a turn, and returns the moves. `apply` carries one out; the effects of several must not depend on their order.
pub(crate) fn sweep(
    nodes: &[u32],
    round: usize,
    decide: &Decide,
    apply: &(dyn Fn(Move) + Sync),
) -> Vec<Move> {
    let mut moves = Vec::new();
    if nodes.len() < PARALLEL_NODES {
        // In their own order, the nodes along a chain would each follow the last into one group.
        let mut nodes = nodes.to_vec();
        (1..nodes.len()).for_each(|at| nodes.swap(at, mix((round << 32 | at) as u64) as usize % (at + 1)));
        decide(&nodes, &mut |step| {
            apply(step);
            moves.push(step);
        });
        return moves;
    }
    for (tile, batch) in
        nodes.chunks(NODES_PER_TILE).flat_map(|tile| (0..BATCHES).map(move |batch| (tile, batch)))
    {
        // One of every few consecutive nodes, so that a batch is spread over groups with adjacent ids.
        let decide_part = |(task, part): (usize, &[u32])| {
            let pick = |(index, block): (usize, &[u32])| {
                let offset = mix((round << 32 | (task * NODES_PER_TASK + index)) as u64) as usize;
                block.get(offset.wrapping_add(batch) % BATCHES).copied()
            };
            let (mut picked, mut count, mut decided) = ([0; NODES_PER_TASK], 0, Vec::new());
            for node in part.chunks(BATCHES).enumerate().filter_map(pick) {
                picked[count] = node;
                count += 1;
            }
            decide(&picked[..count], &mut |step| decided.push(step));
            decided
        };
        let decided: Vec<Vec<Move>> =
            tile.par_chunks(BATCHES * NODES_PER_TASK).enumerate().map(decide_part).collect();
        decided.par_iter().with_min_len(4).for_each(|part| part.iter().copied().for_each(apply));
        decided.iter().for_each(|part| moves.extend_from_slice(part));
    }
    moves
}
