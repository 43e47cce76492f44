//! What a node adds to a group's score by being a member, with the group's rates held fixed: its log-odds of being
//! one. That needs only the node's edges into the group, its degree and its own values.

mod batch;
mod gate;

use std::hint::select_unpredictable;

pub(super) use self::gate::Gate;
use super::score::{Extent, Fit};
use super::universe::Universe;
use crate::kernels::statistics::ln;
use crate::network::columns::{MISSING, Value};

/// Chance alone makes members differ in their shares of inner edges by about this much more than expected.
const SLIGHT_SPREAD: f64 = 0.03;

/// The part of the log-odds that needs no values.
#[derive(Clone, Copy, Default)]
pub(super) struct EdgeOdds {
    /// For a usual member, and for one of the few on the fringe.
    kinds: [Kind; 2],
    /// The more a node's edges go together, the less each one says.
    correlation: f32,
    unit: f32,
}

#[derive(Clone, Copy, Default)]
struct Kind {
    prior: f32,
    /// By a weight of 1 that leads into the group, and by one wherever it leads.
    per_link: f32,
    per_edge: f32,
}

impl EdgeOdds {
    pub(super) fn new(universe: &Universe, extent: Extent, correlation: f64) -> Self {
        let (whole, unit) = (universe.whole, universe.unit);
        let inside = (extent.inner + 0.5) / (extent.volume + 1.0);
        let outside =
            ((extent.volume - extent.inner + 0.5) / (whole.volume - extent.volume + 1.0)).min(inside);
        let kind = |nodes: f64, inside: f64| {
            let elsewhere = ln((1.0 - inside) / (1.0 - outside));
            let prior = ln(nodes / (whole.nodes - extent.nodes).max(1.0));
            let per_link = (ln(inside / outside) - elsewhere) * unit;
            Kind { prior: prior as f32, per_link: per_link as f32, per_edge: (elsewhere * unit) as f32 }
        };
        // Only where the members differ in how well they are tied in is there a fringe.
        let spread = (extent.volume / extent.nodes - 1.0).max(0.0) * correlation;
        let fringe_nodes = extent.nodes * spread / (spread + SLIGHT_SPREAD);
        let fringe = kind(
            fringe_nodes.max(f64::MIN_POSITIVE),
            outside * libm::pow(inside / outside, universe.context.settings.fringe_rate),
        );
        Self {
            kinds: [kind(extent.nodes, inside), fringe],
            correlation: correlation as f32,
            unit: unit as f32,
        }
    }

    /// As a usual member, and as one on the fringe.
    #[inline(always)]
    pub(super) fn of(&self, links: u32, degree: u32) -> [f32; 2] {
        let (links, degree) = (links as f32, degree as f32);
        let independence = 1.0 / (1.0 + larger(degree * self.unit - 1.0, 0.0) * self.correlation);
        let odds = |kind: &Kind| kind.prior + (links * kind.per_link + degree * kind.per_edge) * independence;
        [odds(&self.kinds[0]), odds(&self.kinds[1])]
    }
}

/// `f32::max` without its care for NaN, which makes it one instruction.
#[inline(always)]
fn larger(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

#[derive(Clone, Default)]
pub(super) struct Odds {
    pub edges: EdgeOdds,
    /// What holding every value adds.
    best: f32,
    values: Vec<Shortfall>,
    /// What not holding all the concerned values takes from that, if they count as one.
    joint: f32,
    /// How many of the values define the group: the concerned ones, or else the first.
    defining: usize,
    is_open: bool,
}

/// What a value takes from the best if it is missing, and if it is lacked.
#[derive(Clone, Copy)]
struct Shortfall {
    value: Value,
    missing: f32,
    lacked: f32,
}

impl Shortfall {
    #[inline(always)]
    fn apply(&self, bid: Bid, code: u32, is_defining: bool) -> Bid {
        let is_lacked = !self.value.covers(code);
        let loss = [0.0, self.lacked, self.missing][usize::from(is_lacked) + usize::from(code == MISSING)];
        let (paid, toll) =
            select_unpredictable(is_lacked & is_defining, (bid.toll.to_bits(), 0), (0, bid.toll.to_bits()));
        Bid { odds: bid.odds - loss - f32::from_bits(paid), toll: f32::from_bits(toll) }
    }
}

/// A node's log-odds so far.
#[derive(Clone, Copy)]
struct Bid {
    odds: f32,
    /// What it will lose if it lacks any defining value, beyond that value's own shortfall.
    toll: f32,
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
            let lacked = held - ln((1.0 - inside) / (1.0 - outside));
            Shortfall { value: fit.value, missing: held as f32, lacked: lacked as f32 }
        };
        let apart = |(position, fit): (usize, &Fit)| match joint.is_some() && position < universe.concerned()
        {
            true => Shortfall { value: fit.value, missing: 0.0, lacked: 0.0 },
            false => shortfall(fit),
        };
        let (values, joint): (Vec<Shortfall>, _) =
            (subspace.iter().enumerate().map(apart).collect(), joint.map(shortfall));
        let best = values.iter().chain(&joint).map(|value| value.missing).sum();
        Self {
            edges,
            best,
            values,
            joint: joint.map_or(0.0, |joint| joint.lacked),
            defining: universe.concerned().max(1).min(subspace.len()),
            is_open,
        }
    }

    /// A node's odds if it held every value. Only a holder of the defining ones can be on the fringe. A closed group
    /// keeps the members that lack one, but admits no others.
    #[inline(always)]
    fn start(&self, links: u32, degree: u32, is_member: bool) -> Bid {
        let [usual, fringe] = self.edges.of(links, degree);
        let leniency = if self.defining > 0 { larger(fringe - usual, 0.0) } else { 0.0 };
        Bid { odds: usual + leniency + self.best, toll: self.least_toll(is_member) + leniency }
    }

    #[inline(always)]
    fn least_toll(&self, is_member: bool) -> f32 {
        if self.is_open | is_member { self.joint } else { f32::INFINITY }
    }

    /// The log-odds of a node with some `links`; `None` if they are below `least`.
    #[inline]
    pub(super) fn of(
        &self,
        universe: &Universe,
        node: u32,
        links: u32,
        is_member: bool,
        least: f32,
    ) -> Option<f32> {
        let mut bid = self.start(links, universe.degrees[node as usize], is_member);
        for (position, shortfall) in self.values.iter().enumerate() {
            if bid.odds < least {
                return None;
            }
            bid = shortfall.apply(bid, universe.code(shortfall.value.source, node), position < self.defining);
        }
        Some(bid.odds).filter(|&odds| odds >= least)
    }
}
