//! A quick test that rules out most of the groups around a node.
//!
//! Multiplied by the divisor for correlated edges, a bound on the log-odds is linear in the node's links and degree.

use super::{Kind, Odds};
use crate::network::columns::Value;

/// Rounding moves the bound by far less than this share of its terms.
const TOLERANCE: f32 = 1e-4;

/// Three bounds: for a holder of the first concerned value, for one on the fringe, and for another node. The default
/// passes nobody.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(crate) struct Gate {
    per_link: [f32; 4],
    per_edge: [f32; 4],
    constant: [f32; 4],
    low: u32,
    width: u32,
}

impl Gate {
    /// Whether a node that is no member could have odds of 0 or more, given its `code` in the first concerned attribute.
    #[inline(always)]
    pub(crate) fn passes(&self, links: u32, degree: f32, code: u32) -> bool {
        let bound = |lane: usize| {
            links as f32 * self.per_link[lane] + degree * self.per_edge[lane] + self.constant[lane]
        };
        let is_positive: [bool; 4] = std::array::from_fn(|lane| bound(lane) > 0.0);
        is_positive[2] | (code.wrapping_sub(self.low) <= self.width) & (is_positive[0] | is_positive[1])
    }
}

impl Odds {
    pub(crate) fn gate(&self, is_concerned: bool) -> Gate {
        let (first, edges) = (self.values.first().filter(|_| is_concerned), &self.edges);
        let [low, high] = first.map_or([0, u32::MAX], |first| {
            let Value { low, high, .. } = first.value;
            [low, high]
        });
        let mut gate = Gate { low, width: high - low, ..Gate::default() };
        let mut set = |lane: usize, kind: &Kind, values: f32| {
            // The divisor is `1 + correlation * (degree * unit - 1)`, or up to `correlation` more below one edge.
            let constant = kind.prior + values + TOLERANCE * (1.0 + kind.prior.abs() + self.best);
            gate.per_link[lane] = kind.per_link + TOLERANCE * kind.per_link.abs();
            gate.per_edge[lane] = kind.per_edge + constant * edges.correlation * edges.unit;
            gate.constant[lane] = constant.max(constant * (1.0 - edges.correlation));
        };
        set(0, &edges.kinds[0], self.best);
        if self.defining > 0 {
            set(1, &edges.kinds[1], self.best);
        }
        if let Some(first) = first.filter(|_| self.is_open) {
            set(2, &edges.kinds[0], self.best - first.missing.min(first.lacked) - self.joint);
        }
        gate
    }
}
