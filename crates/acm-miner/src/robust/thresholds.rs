//! How much surprise each claim needs, in nats. Each is the logarithm of the number of chances that
//! luck had, plus a margin.

use super::likeness::Likeness;
use crate::kernels::statistics::ln;
use crate::network::view::View;

/// By Chernoff's bound, luck clears a margin of 3 in at most 5% of tries, and in practice in under 1%.
const MARGIN: f64 = 3.0;

pub(super) struct Thresholds {
    ln_nodes: f64,
    ln_attributes: f64,
}

/// What one concerned attribute must show in a group's surroundings.
pub(super) struct ConcernThresholds {
    /// For a value that most hold.
    pub majority: f64,
    /// For a value that is merely commoner than in the network.
    pub minority: f64,
    /// For edges that prefer like nodes.
    pub mixing: f64,
}

impl Thresholds {
    pub(super) fn new(view: &View) -> Self {
        Self {
            ln_nodes: ln(view.node_count().max(1) as f64),
            ln_attributes: ln(view.attributes.len().max(1) as f64),
        }
    }

    /// For an attribute to guide the search for members.
    pub(super) fn hint(&self) -> f64 {
        self.ln_attributes
    }

    /// For an attribute to enter a subspace.
    pub(super) fn further_attribute(&self) -> f64 {
        self.ln_attributes + MARGIN
    }

    /// For a claim about one group of `size`: the network has room for `n / size` such.
    pub(super) fn group(&self, size: usize) -> f64 {
        self.ln_nodes - ln(size as f64) + MARGIN
    }

    /// An attribute that is not known to organise the network must beat the best luck among the
    /// surroundings of all nodes. One that is needs only to show that it does so here, and least if the
    /// group `stands_without` it, since luck then had just one chance.
    pub(super) fn for_concern(
        &self,
        likeness: &Likeness,
        size: usize,
        stands_without: bool,
    ) -> ConcernThresholds {
        let (anywhere, among_groups) = (self.group(1), self.group(size).max(2.0 * MARGIN));
        if !likeness.organises_network {
            return ConcernThresholds { majority: anywhere, minority: anywhere, mixing: anywhere };
        }
        let majority = if stands_without { MARGIN } else { among_groups };
        ConcernThresholds { majority, minority: self.ln_nodes, mixing: among_groups }
    }

    /// Whether a third of those hold a value that would lack it by chance.
    pub(super) fn is_typical(holders: usize, size: usize, rate: f64) -> bool {
        holders as f64 / size as f64 >= rate + (1.0 - rate) / 3.0
    }

    /// Whether at least half hold a value, and a quarter of those that would lack it by chance.
    pub(super) fn is_majority(holders: usize, size: usize, rate: f64) -> bool {
        2 * holders >= size && holders as f64 / size as f64 >= rate + (1.0 - rate) / 4.0
    }
}
