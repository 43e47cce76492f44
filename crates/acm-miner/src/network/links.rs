//! How many edges each node has into a group, whatever their weight.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;

use crate::kernels::node_map::NodeMap;
use crate::network::view::View;

/// A group with this many edge ends, and one for every few nodes of the graph, is counted on all threads.
const PARALLEL_ARCS: usize = 1 << 17;
const NODES_PER_ARC: usize = 8;

/// The group's members come first, in their order, and then its neighbours.
#[derive(Default)]
pub(crate) struct Links {
    map: NodeMap,
    /// The nodes, if they were counted without the map.
    listed: Vec<u32>,
    counts: Vec<u32>,
    ends: Vec<u32>,
}

impl Links {
    /// Counts for the members and all their neighbours.
    pub(crate) fn count(&mut self, view: &View, group: &[u32]) {
        self.listed.clear();
        view.prefetch_degrees(group.iter().copied());
        if view.volume(group) > PARALLEL_ARCS.max(view.node_count() / NODES_PER_ARC) {
            return self.count_in_array(view, group);
        }
        view.list_neighbors(group, &mut self.ends);
        self.map.reset(view.node_count(), group);
        self.counts.clear();
        self.counts.resize((group.len() + self.ends.len()).min(view.node_count() + 1).max(group.len()), 0);
        let counts = self.counts.as_mut_slice();
        self.map
            .insert_all(&self.ends, |number| _ = counts.get_mut(number as usize).map(|count| *count += 1));
        self.counts.resize(self.map.nodes().len(), 0);
    }

    fn count_in_array(&mut self, view: &View, group: &[u32]) {
        const NODES_PER_TASK: usize = 1 << 14;
        let counts: Vec<AtomicU32> = (0..view.node_count())
            .into_par_iter()
            .with_min_len(NODES_PER_TASK)
            .map(|_| AtomicU32::new(0))
            .collect();
        group.par_chunks(64).for_each_init(Vec::new, |ends, members| {
            view.list_neighbors(members, ends);
            ends.iter()
                .filter_map(|&end| counts.get(end as usize))
                .for_each(|count| _ = count.fetch_add(1, Relaxed));
        });
        self.listed.extend_from_slice(group);
        self.counts.clear();
        self.counts.extend(
            group.iter().map(|&node| counts.get(node as usize).map_or(0, |count| count.swap(0, Relaxed))),
        );
        let parts = counts.par_chunks(NODES_PER_TASK).enumerate().map(|(task, counts)| {
            let mut linked: Vec<(u32, u32)> = ((task * NODES_PER_TASK) as u32..)
                .zip(counts.iter().map(|count| count.load(Relaxed)))
                .collect();
            crate::kernels::sift::sift(&mut linked, |(_, count)| count > 0);
            linked.into_iter().unzip()
        });
        for (nodes, counts) in parts.collect::<Vec<(Vec<u32>, Vec<u32>)>>() {
            self.listed.extend(nodes);
            self.counts.extend(counts);
        }
    }

    /// The median member's count, and the median share of a member's edges that are counted.
    pub(crate) fn usual(&self, view: &View, size: usize) -> (u32, f64) {
        let mut shares: Vec<f64> = (0..size).map(|index| self.share(view, index)).collect();
        let count = *self.counts[..size].to_vec().select_nth_unstable(size / 2).1;
        (count, *shares.select_nth_unstable_by(size / 2, f64::total_cmp).1)
    }

    /// The share of a node's edges that lead into the group.
    #[inline]
    pub(crate) fn share(&self, view: &View, index: usize) -> f64 {
        f64::from(self.counts[index]) / view.degree(self.nodes()[index]).max(1) as f64
    }

    /// Lists the indices, from `first` on, of the nodes with at least `least` links.
    pub(crate) fn with_at_least(&self, least: u32, first: usize, indices: &mut Vec<u32>) {
        indices.clear();
        indices.extend(first as u32..self.counts.len() as u32);
        crate::kernels::sift::sift(indices, |index| self.counts[index as usize] >= least);
    }

    pub(crate) fn nodes(&self) -> &[u32] {
        if self.listed.is_empty() { self.map.nodes() } else { &self.listed }
    }

    pub(crate) fn counts(&self) -> &[u32] {
        &self.counts
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::kernels::Kernels;

    #[test]
    fn counting_in_an_array_agrees_with_the_map() {
        let graph = crate::tests::benchmark(acm_synth::AttributeKind::Binary);
        let (view, group) = (View::new(&graph, Kernels::detect()), Vec::from_iter((0..1200).step_by(9)));
        let (mut mapped, mut arrayed) = (Links::default(), Links::default());
        mapped.count(&view, &group);
        arrayed.count_in_array(&view, &group);
        let by_node = |links: &Links| {
            links.nodes().iter().copied().zip(links.counts().to_vec()).collect::<BTreeMap<_, _>>()
        };
        assert!(arrayed.nodes().starts_with(&group) && arrayed.nodes().len() == mapped.nodes().len());
        assert_eq!(by_node(&arrayed), by_node(&mapped));
    }
}
