//! [`Odds::of`] for many nodes at once, to the same bits: value after value, sixteen nodes at a time.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, mask32x16, u32x16};

use super::{Kind, Odds, Shortfall};
use crate::kernels::dispatch;
use crate::kernels::prefetch::gather;
use crate::kernels::rows::{lane_numbers, load};
use crate::network::columns::MISSING;
use crate::robust::universe::Universe;

const LANES: usize = 16;

/// The nodes whose log-odds are not negative.
pub(crate) struct Bids {
    pub nodes: Vec<u32>,
    pub odds: Vec<f32>,
    /// Of all the nodes, those with several links whose edges alone would make them members.
    pub tied: Vec<u32>,
}

/// Bids in the making. Each list has room for a whole vector after the first `count` entries.
struct Pending {
    nodes: Vec<u32>,
    odds: Vec<f32>,
    tolls: Vec<f32>,
    count: usize,
}

impl Pending {
    #[inline(always)]
    fn push<S: Simd>(&mut self, is_kept: mask32x16<S>, nodes: u32x16<S>, odds: f32x16<S>, tolls: f32x16<S>) {
        let place = self.count..self.count + LANES;
        nodes.compress(is_kept).store_slice(&mut self.nodes[place.clone()]);
        odds.compress(is_kept).store_slice(&mut self.odds[place.clone()]);
        tolls.compress(is_kept).store_slice(&mut self.tolls[place]);
        self.count += is_kept.to_bitmask().count_ones() as usize;
    }

    /// Takes a value's shortfall from each bid, given its node's code.
    #[inline(always)]
    fn apply<S: Simd>(&mut self, simd: S, shortfall: &Shortfall, codes: &[u32], is_defining: bool) {
        let (value, zero) = (shortfall.value, f32x16::splat(simd, 0.0));
        self.count = 0;
        for start in (0..codes.len()).step_by(LANES) {
            let (code, place) = (load(simd, codes, start), start..start + LANES);
            let is_lacked = (code - value.low).simd_gt(value.high - value.low);
            let loss = code
                .simd_eq(MISSING)
                .select(f32x16::splat(simd, shortfall.missing), f32x16::splat(simd, shortfall.lacked));
            let mut odds = f32x16::from_slice(simd, &self.odds[place.clone()]) - is_lacked.select(loss, zero);
            let mut tolls = f32x16::from_slice(simd, &self.tolls[place.clone()]);
            if is_defining {
                (odds, tolls) = (odds - is_lacked.select(tolls, zero), is_lacked.select(zero, tolls));
            }
            let is_kept = odds.simd_ge(0.0) & lane_numbers(simd).simd_lt((codes.len() - start) as u32);
            self.push(is_kept, u32x16::from_slice(simd, &self.nodes[place]), odds, tolls);
        }
    }
}

impl Kind {
    #[inline(always)]
    fn of_lanes<S: Simd>(&self, links: f32x16<S>, degrees: f32x16<S>, independence: f32x16<S>) -> f32x16<S> {
        (links * self.per_link + degrees * self.per_edge) * independence + self.prior
    }
}

impl Odds {
    /// Of some `nodes`, with their `links` beside them. One without any makes no bid.
    pub(crate) fn bids(&self, universe: &Universe, nodes: &[u32], links: &[u32], is_member: bool) -> Bids {
        let (level, room) = (universe.kernels().level(), nodes.len() + LANES);
        let degrees = gather(&universe.degrees, nodes, |&degree| degree);
        let mut pending =
            Pending { nodes: vec![0; room], odds: vec![0.0; room], tolls: vec![0.0; room], count: 0 };
        let mut tied = Vec::new();
        dispatch!(level, simd => {
            let (edges, zero, mut spare) = (&self.edges, f32x16::splat(simd, 0.0), [0; LANES]);
            for start in (0..nodes.len()).step_by(LANES) {
                let nodes = load(simd, nodes, start);
                let (links, degrees): (f32x16<_>, f32x16<_>) = (load(simd, links, start).to_float(), load(simd, &degrees, start).to_float());
                let independence = f32x16::splat(simd, 1.0) / ((degrees * edges.unit - 1.0).max(zero) * edges.correlation + 1.0);
                let usual = edges.kinds[0].of_lanes(links, degrees, independence);
                let fringe = edges.kinds[1].of_lanes(links, degrees, independence);
                let leniency = if self.defining > 0 { (fringe - usual).max(zero) } else { zero };
                let odds = usual + leniency + self.best;
                pending.push(odds.simd_ge(0.0) & links.simd_gt(0.0), nodes, odds, leniency + self.least_toll(is_member));
                let is_tied = usual.simd_gt(0.0) & links.simd_gt(1.0);
                if !is_member && is_tied.any_true() {
                    nodes.compress(is_tied).store_slice(&mut spare);
                    tied.extend_from_slice(&spare[..is_tied.to_bitmask().count_ones() as usize]);
                }
            }
        });
        for (position, shortfall) in self.values.iter().enumerate() {
            let codes = universe.codes(shortfall.value.source, &pending.nodes[..pending.count]);
            dispatch!(level, simd => pending.apply(simd, shortfall, &codes, position < self.defining));
        }
        Bids {
            nodes: pending.nodes[..pending.count].to_vec(),
            odds: pending.odds[..pending.count].to_vec(),
            tied,
        }
    }
}
