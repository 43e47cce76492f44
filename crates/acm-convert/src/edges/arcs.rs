//! What the sort carries for each end of an edge, with or without a weight, and how repeats merge.

use bytemuck::{Pod, Zeroable};

use super::lists::Lists;

/// An edge as one of its ends sees it. The target is coded as twice the node, plus 1 if the input has the
/// edge the other way round.
pub(super) trait Arc: Pod + Send + Sync {
    /// What remains of it once it lies in its source's list.
    type Target: Copy + Default;
    /// An arc in hand, its target, and what is made of that until it is written.
    const BYTES: usize;

    fn new(source: u32, target: u32, weight: f64) -> Self;
    fn source(&self) -> u32;
    fn target(&self) -> Self::Target;
    /// Sorts each node's targets, which end at `ends`, and merges the repeats.
    fn merge(targets: Vec<Self::Target>, ends: &[usize]) -> Merged;
}

pub(super) struct Merged {
    pub lists: Lists,
    /// Arcs in the input's direction, with repeats counted once.
    pub distinct_arcs: u64,
    /// Whether every edge was given in both directions, with the same weight.
    pub is_mirrored: bool,
}

pub(super) type PlainArc = [u32; 2];

impl Arc for PlainArc {
    type Target = u32;
    const BYTES: usize = 16;

    #[inline]
    fn new(source: u32, target: u32, _: f64) -> Self {
        [source, target]
    }

    #[inline]
    fn source(&self) -> u32 {
        self[0]
    }

    #[inline]
    fn target(&self) -> u32 {
        self[1]
    }

    fn merge(mut targets: Vec<u32>, ends: &[usize]) -> Merged {
        let mut degrees = Vec::with_capacity(ends.len());
        let (mut start, mut kept, mut distinct_arcs) = (0, 0, 0);
        for &end in ends {
            targets[start..end].sort_unstable();
            let (before, mut previous) = (kept, u32::MAX);
            for index in start..end {
                let target = targets[index];
                targets[kept] = target >> 1;
                kept += usize::from(target >> 1 != previous >> 1);
                distinct_arcs += u64::from(target != previous) & u64::from(!target & 1);
                previous = target;
            }
            degrees.push((kept - before) as u32);
            start = end;
        }
        targets.truncate(kept);
        let lists = Lists { neighbors: targets, degrees, weights: Vec::new() };
        Merged { lists, distinct_arcs, is_mirrored: false }
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct WeightedArc {
    source: u32,
    target: u32,
    weight: f64,
}

impl Arc for WeightedArc {
    /// With the weight's bits, which sort as positive numbers do.
    type Target = (u32, u64);
    const BYTES: usize = 64;

    #[inline]
    fn new(source: u32, target: u32, weight: f64) -> Self {
        Self { source, target, weight }
    }

    #[inline]
    fn source(&self) -> u32 {
        self.source
    }

    #[inline]
    fn target(&self) -> (u32, u64) {
        (self.target, self.weight.to_bits())
    }

    /// Each direction adds up in ascending order, so that both ends, and any order of rows, round alike.
    fn merge(mut targets: Vec<(u32, u64)>, ends: &[usize]) -> Merged {
        let (neighbors, weights) = (Vec::with_capacity(targets.len()), Vec::with_capacity(targets.len()));
        let mut lists = Lists { neighbors, weights, degrees: Vec::with_capacity(ends.len()) };
        let (mut start, mut distinct_arcs, mut is_mirrored) = (0, 0, true);
        for &end in ends {
            targets[start..end].sort_unstable();
            let before = lists.neighbors.len();
            for repeats in targets[start..end].chunk_by(|a, b| a.0 >> 1 == b.0 >> 1) {
                let mut sums = [0.0; 2];
                repeats.iter().for_each(|&(target, bits)| sums[target as usize & 1] += f64::from_bits(bits));
                lists.neighbors.push(repeats[0].0 >> 1);
                lists.weights.push(sums[0] + sums[1]);
                distinct_arcs += u64::from(sums[0] > 0.0);
                is_mirrored &= sums[0] == sums[1];
            }
            lists.degrees.push((lists.neighbors.len() - before) as u32);
            start = end;
        }
        Merged { lists, distinct_arcs, is_mirrored }
    }
}
