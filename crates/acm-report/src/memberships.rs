//! From a node to the communities that list it.

use acm_miner::Community;

use crate::Report;

pub(crate) struct Memberships {
    starts: Vec<usize>,
    indices: Vec<u32>,
}

impl Memberships {
    /// `listed` picks a community's members or its outliers.
    pub(crate) fn new(report: &Report, listed: impl Fn(&Community) -> &Vec<u32>) -> Self {
        let lists = || report.communities().iter().map(&listed);
        let mut starts = vec![0; report.graph.node_count() + 1];
        lists().flatten().for_each(|&node| starts[node as usize] += 1);
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
        // Each node's run is filled from its end, which leaves `starts` at the starts.
        let mut indices = vec![0; starts[starts.len() - 1]];
        for (index, list) in lists().enumerate().rev() {
            for &node in list {
                starts[node as usize] -= 1;
                indices[starts[node as usize]] = index as u32;
            }
        }
        Self { starts, indices }
    }

    /// The communities' indices, ascending.
    pub(crate) fn of(&self, node: u32) -> &[u32] {
        let node = node as usize;
        self.starts.get(node..node + 2).map_or(&[], |ends| &self.indices[ends[0]..ends[1]])
    }
}
