//! Turns weights into shares of the greatest as they stream by, and measures their scale.

use crate::WeightScale;
use crate::weights::{is_weight, share};

pub(super) struct WeightStream {
    max: f64,
    least_seen: f64,
    greatest_seen: f64,
    count: u64,
    /// Of the shares, since a sum of weights could overflow.
    sum: f64,
}

impl WeightStream {
    pub(super) fn new(max: f64) -> Self {
        Self { max, least_seen: f64::INFINITY, greatest_seen: 0.0, count: 0, sum: 0.0 }
    }

    /// `None` unless all are positive and finite, and `max` is the same as before.
    pub(super) fn shares(&mut self, weights: &[f64], max: f64) -> Option<Vec<f32>> {
        if max != self.max || !weights.iter().all(|&weight| is_weight(weight)) {
            return None;
        }
        self.count += weights.len() as u64;
        let take = |&weight: &f64| {
            self.least_seen = self.least_seen.min(weight);
            self.greatest_seen = self.greatest_seen.max(weight);
            self.sum += weight / max;
            share(weight, max)
        };
        Some(weights.iter().map(take).collect())
    }

    /// `None` unless there was one weight per arc, and the greatest was as announced.
    pub(super) fn scale(&self, arc_count: u64) -> Option<WeightScale> {
        (self.count == arc_count && self.greatest_seen == self.max).then(|| {
            let mean = (self.sum / self.count as f64 * self.max).clamp(self.least_seen, self.max);
            WeightScale { min: self.least_seen, max: self.max, mean }
        })
    }
}
