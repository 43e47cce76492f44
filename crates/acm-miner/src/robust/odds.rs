//! What a node adds to a group's score by being a member, with the group's rates held fixed: its log-odds of being
//! one. That needs only the node's edges into the group, its degree and its own values.

use super::score::{Extent, Fit};
use super::universe::Universe;
use crate::kernels::statistics::ln;
use crate::network::columns::{MISSING, Value};

/// The part of the log-odds that needs no values.
#[derive(Clone, Copy, Default)]
pub(super) struct EdgeOdds {
    prior: f64,
    /// By a weight of 1 that leads into the group, and by one wherever it leads.
    per_link: f64,
    per_edge: f64,
    /// The more a node's edges go together, the less each one says.
    correlation: f64,
    unit: f64,
}

impl EdgeOdds {
    pub(super) fn new(universe: &Universe, extent: Extent, correlation: f64) -> Self {
        let (whole, unit) = (universe.whole, universe.unit);
        let inside = (extent.inner + 0.5) / (extent.volume + 1.0);
        let outside =
            ((extent.volume - extent.inner + 0.5) / (whole.volume - extent.volume + 1.0)).min(inside);
        let elsewhere = ln((1.0 - inside) / (1.0 - outside));
        let prior = ln(extent.nodes / (whole.nodes - extent.nodes).max(1.0));
        Self {
            prior,
            per_link: (ln(inside / outside) - elsewhere) * unit,
            per_edge: elsewhere * unit,
            correlation,
            unit,
        }
    }

    #[inline(always)]
    pub(super) fn of(&self, links: u32, degree: u32) -> f64 {
        let dispersion = 1.0 + (f64::from(degree) * self.unit - 1.0).max(0.0) * self.correlation;
        self.prior + (f64::from(links) * self.per_link + f64::from(degree) * self.per_edge) / dispersion
    }
}

#[derive(Clone, Default)]
pub(super) struct Odds {
    edges: EdgeOdds,
    /// What holding every value adds.
    best: f64,
    values: Vec<Shortfall>,
    /// What not holding all the concerned values takes from that, if they count as one.
    joint: f64,
    is_open: bool,
}

/// What a value takes from the best if it is missing, and if it is lacked.
#[derive(Clone)]
struct Shortfall {
    value: Value,
    missing: f64,
    lacked: f64,
}

impl Odds {
    pub(super) fn new(
        universe: &Universe,
        edges: EdgeOdds,
        subspace: &[Fit],
        joint: Option<&Fit>,
        is_open: bool,
    ) -> Self {
        let stray = universe.context.settings.stray;
        let shortfall = |fit: &Fit| {
            let outside =
                fit.outside().max(stray * fit.overall.share()).clamp(f64::MIN_POSITIVE, 1.0 - stray);
            let inside = (fit.inside.holders + outside) / (fit.inside.known + 1.0);
            let inside = inside.min(1.0 - stray * (1.0 - outside)).max(outside);
            let held = ln(inside / outside);
            Shortfall { value: fit.value, missing: held, lacked: held - ln((1.0 - inside) / (1.0 - outside)) }
        };
        let apart = |(position, fit): (usize, &Fit)| match joint.is_some() && position < universe.concerned()
        {
            true => Shortfall { value: fit.value, missing: 0.0, lacked: 0.0 },
            false => shortfall(fit),
        };
        let (values, joint): (Vec<Shortfall>, _) =
            (subspace.iter().enumerate().map(apart).collect(), joint.map(shortfall));
        let best = values.iter().chain(&joint).map(|value| value.missing).sum();
        Self { edges, best, values, joint: joint.map_or(0.0, |joint| joint.lacked), is_open }
    }

    /// A node's log-odds; `None` if they are below `least`, or if it may not join.
    #[inline]
    pub(super) fn of(
        &self,
        universe: &Universe,
        node: u32,
        links: u32,
        is_member: bool,
        least: f64,
    ) -> Option<f64> {
        let mut odds = self.edges.of(links, universe.degrees[node as usize]) + self.best;
        let mut joint = self.joint;
        for (position, shortfall) in self.values.iter().enumerate() {
            if odds < least {
                return None;
            }
            let code = universe.code(shortfall.value.source, node);
            if !shortfall.value.covers(code) {
                if position < universe.concerned() {
                    if !self.is_open && !is_member {
                        return None;
                    }
                    odds -= std::mem::take(&mut joint);
                }
                odds -= if code == MISSING { shortfall.missing } else { shortfall.lacked };
            }
        }
        Some(odds).filter(|&odds| odds >= least && links > 0)
    }
}
