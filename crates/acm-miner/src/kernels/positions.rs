//! Where nodes are in a list. For a small group that is a small table, so other nodes cost no cache miss.

use super::tally::Tally;

/// The table is kept this many times emptier than a tally's, since most look-ups are for nodes that it lacks.
const SPARSENESS: usize = 2;

pub(crate) struct Positions<'p>(&'p Tally);

impl Positions<'_> {
    /// Lends `work` the positions of some ascending `nodes`.
    pub(crate) fn with<R>(nodes: &[u32], work: impl FnOnce(&Positions) -> R) -> R {
        let (first, last) = (nodes.first().copied().unwrap_or(0), nodes.last().copied().unwrap_or(0));
        Tally::with(|tally| {
            tally.reset_within(SPARSENESS * nodes.len(), first, (last - first) as usize + 1);
            tally.add(nodes.iter().copied().zip(1..));
            work(&Positions(tally))
        })
    }

    /// Replaces each node by its position from 1, or by 0.
    pub(crate) fn find(&self, nodes: &mut [u32]) {
        self.0.get_all(nodes);
    }
}
