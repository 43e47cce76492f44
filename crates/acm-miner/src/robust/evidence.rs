//! By how many nats a group beats chance.

use crate::kernels::statistics::{binomial_surprise, ln_choose, poisson_surprise};
use crate::network::fit::Fit;
use crate::network::view::View;

/// The surprise of the edges and of the values, less the cost of having chosen the members.
///
/// A group also shows in the rest of the network, whose edges keep to itself and whose nodes lack the
/// values. That counts only where the group is a good part of the whole.
pub(super) fn of_group(view: &View, group: &[u32], inner_edges: usize, fits: &[Fit]) -> f64 {
    let (nodes, size) = (view.node_count() as f64, group.len() as f64);
    let (arcs, volume, inner) = (view.arc_count() as f64, view.volume(group) as f64, inner_edges as f64);
    let of_edges = |edges: f64, volume: f64| poisson_surprise(edges, volume * volume / (2.0 * arcs));
    let of_value = |fit: &Fit| {
        let holders_elsewhere = (fit.rate * nodes - fit.holders as f64).max(0.0);
        fit.surprise + binomial_surprise(nodes - size - holders_elsewhere, nodes - size, 1.0 - fit.rate)
    };
    of_edges(inner, volume)
        + of_edges(arcs / 2.0 - volume + inner, arcs - volume)
        + fits.iter().map(of_value).sum::<f64>()
        - ln_choose(nodes, size)
}
