//! Louvain's choice for one vertex: the neighbouring cluster that adds most modularity.
//!
//! Up to 32 neighbours are compared with each other in vector registers, which needs no table. A vertex with more
//! first polls 32 of them, and looks at them all only if no cluster has enough of those.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, u32x16};

use crate::kernels::arcs::{Arcs, Weight, weight_of};
use crate::kernels::hash::mix;
use crate::kernels::prefetch::prefetch;
use crate::kernels::tally::Tally;
use crate::parallel::Labels;

const POLLED: usize = 32;
/// With fewer, dense groups that have most of their edges outside would be missed.
const CLEAR_VOTES: f32 = 12.0;

/// The clusters of one level.
pub(super) struct Clusters<'c, W> {
    pub arcs: &'c Arcs<'c, W>,
    pub labels: &'c Labels,
    pub volumes: &'c [AtomicU64],
}

/// A vertex about to choose.
#[derive(Clone, Copy)]
pub(super) struct Voter {
    pub vertex: u32,
    pub cluster: u32,
    pub volume: u64,
    /// The weight that it is expected to share with a cluster of volume 1.
    pub pull: f32,
}

impl<W: Weight> Clusters<'_, W> {
    #[inline(always)]
    fn volume(&self, cluster: u32, less: u64) -> f32 {
        (self.volumes[cluster as usize].load(Relaxed) - less) as i64 as f32
    }

    /// Announces that some vertices will choose.
    pub(super) fn prefetch(&self, vertices: &[u32]) {
        let first =
            |vertex: u32| &self.arcs.neighbors(vertex)[..self.arcs.span(vertex).len().min(2 * POLLED)];
        self.arcs.visit(vertices, |vertex| self.labels.prefetch(first(vertex)));
        let label_of = self.labels.reader();
        vertices.iter().for_each(|&vertex| {
            first(vertex).iter().for_each(|&other| prefetch(self.volumes, label_of(other) as usize))
        });
    }

    /// The best cluster among those of the polled neighbours. `None` if there are more, and it has too few of the
    /// votes or the edges have weights.
    #[inline(always)]
    pub(super) fn poll<S: Simd>(&self, simd: S, voter: Voter) -> Option<u32> {
        let (neighbors, weights) = (self.arcs.neighbors(voter.vertex), self.arcs.row_weights(voter.vertex));
        let (count, label_of) = (neighbors.len().min(POLLED), self.labels.reader());
        let (mut clusters, mut votes, mut pull) = ([0; POLLED], [1.0; POLLED], voter.pull);
        if neighbors.len() <= POLLED {
            for (cluster, &other) in clusters.iter_mut().zip(neighbors) {
                *cluster = label_of(other);
            }
            for (vote, &weight) in votes.iter_mut().zip(weights) {
                *vote = weight.into() as f32;
            }
        } else if weights.is_empty() {
            let start = (((mix(voter.vertex.into()) >> 32) * neighbors.len() as u64) >> 32) as usize;
            for (lane, cluster) in clusters.iter_mut().enumerate() {
                *cluster = label_of(neighbors[(start + lane * neighbors.len()) / POLLED]);
            }
            pull *= POLLED as f32 / neighbors.len() as f32;
        } else {
            return None;
        }

        let verdict =
            |cluster: u32, votes: f32| (neighbors.len() <= POLLED || votes >= CLEAR_VOTES).then_some(cluster);
        let halves = [u32x16::from_slice(simd, &clusters[..16]), u32x16::from_slice(simd, &clusters[16..])];
        let bits = |low: u64, high: u64| (low | high << 16) & ((1 << count) - 1);
        let are_own = bits(
            halves[0].simd_eq(voter.cluster).to_bitmask(),
            halves[1].simd_eq(voter.cluster).to_bitmask(),
        );
        let (mut own, mut all) = (are_own.count_ones() as f32, count as f32);
        if !weights.is_empty() {
            let (inside, total) = (
                weight_of(voter.cluster, &clusters[..count], weights),
                weights.iter().map(|&weight| u64::from(weight.into())).sum::<u64>(),
            );
            (own, all) = (inside as f32, total as f32);
        }
        let staying = own - pull * self.volume(voter.cluster, voter.volume);
        if staying >= all - own {
            return verdict(voter.cluster, own);
        }

        let mut links = [f32x16::splat(simd, 0.0); 2];
        for (&cluster, &vote) in clusters[..count].iter().zip(&votes) {
            links[0] = halves[0].simd_eq(cluster).select(links[0] + vote, links[0]);
            links[1] = halves[1].simd_eq(cluster).select(links[1] + vote, links[1]);
        }
        let mut rivals =
            !are_own & bits(links[0].simd_gt(staying).to_bitmask(), links[1].simd_gt(staying).to_bitmask());
        if rivals == 0 {
            return verdict(voter.cluster, own);
        }
        let mut volumes = [f32::INFINITY; POLLED];
        while rivals != 0 {
            let lane = rivals.trailing_zeros() as usize % POLLED;
            volumes[lane] = self.volume(clusters[lane], 0);
            rivals &= rivals - 1;
        }
        let gains = [
            links[0] - f32x16::from_slice(simd, &volumes[..16]) * pull,
            links[1] - f32x16::from_slice(simd, &volumes[16..]) * pull,
        ];
        let most = gains[0].max(gains[1]).reduce_max();
        let lane = bits(gains[0].simd_eq(most).to_bitmask(), gains[1].simd_eq(most).to_bitmask())
            .trailing_zeros() as usize
            % POLLED;
        if most > staying {
            verdict(clusters[lane], most + pull * volumes[lane])
        } else {
            verdict(voter.cluster, own)
        }
    }

    /// The best cluster among those of all the neighbours. `buffer` is scratch space.
    #[inline(never)]
    pub(super) fn count(&self, voter: Voter, tally: &mut Tally, buffer: &mut Vec<u32>) -> u32 {
        let clusters = &*self.arcs.gather(voter.vertex, self.labels.reader(), buffer);
        tally.reset_below(clusters.len(), self.volumes.len());
        tally.add_all(clusters, self.arcs.row_weights(voter.vertex));
        let staying = tally.get(voter.cluster) as f32 - voter.pull * self.volume(voter.cluster, voter.volume);
        let (mut most, mut best) = (staying, voter.cluster);
        for (cluster, links) in tally.sums().map(|(cluster, links)| (cluster, links as f32)) {
            if links > most {
                let gain = links - voter.pull * self.volume(cluster, 0);
                (most, best) = std::hint::select_unpredictable(gain > most, (gain, cluster), (most, best));
            }
        }
        best
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernels::rows::Rows;
    use crate::kernels::{Kernels, dispatch};

    /// Vertex `v` of 200 has `v / 2` neighbours, and there are `clusters` in all.
    fn choices(kernels: Kernels, clusters: u64, is_weighted: bool) -> Vec<(Option<u32>, u32)> {
        let mut rows = Rows::<u8>::default();
        for vertex in 0..200 {
            rows.targets.extend((0..vertex / 2).map(|arc| (mix(vertex << 8 | arc) % 200) as u32));
            rows.end_row();
        }
        rows.weights
            .extend((0..rows.targets.len() as u64).filter(|_| is_weighted).map(|arc| 1 + mix(arc) as u8 % 9));
        let (arcs, labels) =
            (Arcs::of_rows(vec![rows]), Labels::new(200, |vertex| (mix(vertex.into()) % clusters) as u32));
        let volumes: Vec<AtomicU64> = (0..200).map(|cluster| AtomicU64::new(100 + cluster)).collect();
        let level = Clusters { arcs: &arcs, labels: &labels, volumes: &volumes };
        let choose = |vertex: u32| {
            let voter = Voter { vertex, cluster: labels.get(vertex), volume: 51, pull: 1.0 / 512.0 };
            let polled = dispatch!(kernels.level(), simd => level.poll(simd, voter));
            (polled, level.count(voter, &mut Tally::default(), &mut Vec::new()))
        };
        (0..200).map(choose).collect()
    }

    #[test]
    fn a_poll_of_all_neighbours_agrees_with_a_count_and_an_unclear_one_of_some_abstains() {
        for (name, kernels) in Kernels::available() {
            for (clusters, is_weighted) in [(1, false), (3, true), (40, false), (40, true)] {
                for (vertex, (polled, counted)) in
                    choices(kernels, clusters, is_weighted).into_iter().enumerate()
                {
                    assert_eq!(
                        polled,
                        (vertex / 2 <= POLLED || clusters == 1).then_some(counted),
                        "{name} {vertex}"
                    );
                }
            }
        }
    }
}
