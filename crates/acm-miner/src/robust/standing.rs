//! A node's log-odds where it is, and the best that other groups have offered it. Being nowhere counts as 0.

use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};

use crate::parallel::NO_GROUP;

/// Offers are never negative, so their bits are in the order of their values.
#[derive(Default)]
pub(super) struct Standing {
    own: AtomicU32,
    /// The best offer's bits, then its group inverted, so that all zeros is the offer of being nowhere.
    rival: AtomicU64,
    /// No other offer was higher.
    rest: AtomicU32,
}

/// A place for a node, with its log-odds there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Offer {
    pub group: u32,
    pub odds: f32,
}

impl Offer {
    pub(super) const NOWHERE: Self = Self { group: NO_GROUP, odds: 0.0 };

    fn bits(self) -> u64 {
        u64::from(self.odds.to_bits()) << 32 | u64::from(!self.group)
    }
}

impl Standing {
    pub(super) fn set(&self, own: f32, rival: Offer, rest: f32) {
        self.set_own(own);
        self.rival.store(rival.bits(), Relaxed);
        self.rest.store(rest.to_bits(), Relaxed);
    }

    #[inline]
    pub(super) fn set_own(&self, own: f32) {
        self.own.store(own.to_bits(), Relaxed);
    }

    /// Any number of threads may make offers at once, in any order, to the same effect.
    #[inline]
    pub(super) fn offer(&self, offer: Offer) {
        // Reading is far cheaper than a write that threads must agree on.
        let (bits, best) = (offer.bits(), self.rival.load(Relaxed));
        let beaten = if bits > best { self.rival.fetch_max(bits, Relaxed).min(bits) } else { bits };
        if (beaten >> 32) as u32 > self.rest.load(Relaxed) {
            self.rest.fetch_max((beaten >> 32) as u32, Relaxed);
        }
    }

    #[inline]
    pub(super) fn own(&self) -> f32 {
        f32::from_bits(self.own.load(Relaxed))
    }

    #[inline]
    pub(super) fn rival(&self) -> Offer {
        let bits = self.rival.load(Relaxed);
        Offer { group: !(bits as u32), odds: f32::from_bits((bits >> 32) as u32) }
    }

    #[inline]
    pub(super) fn rest(&self) -> f32 {
        f32::from_bits(self.rest.load(Relaxed))
    }
}
