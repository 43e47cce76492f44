//! Edge weights, stored as shares of the greatest.
//!
//! The division happens before the rounding to `f32`. So the stored values are the same in any unit,
//! however large or small, and equal weights are all exactly 1.

use bytemuck::{Pod, Zeroable};

/// The range and mean of a graph's edge weights, in the input's unit.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
#[non_exhaustive]
pub struct WeightScale {
    /// The least weight.
    pub min: f64,
    /// The greatest weight, which [`Graph::weights`](crate::Graph::weights) gives as 1.
    pub max: f64,
    /// The mean over all edges.
    pub mean: f64,
}

impl WeightScale {
    /// An item of [`Graph::weights`](crate::Graph::weights) in the input's unit: the shortest decimal that
    /// is stored so. A weight of up to six digits thus comes back exactly.
    pub fn original(&self, stored: f32) -> f64 {
        let product = f64::from(stored) * self.max;
        let rounded = (0..9).filter_map(|decimals| format!("{product:.decimals$e}").parse().ok());
        let is_stored_so = |&weight: &f64| is_weight(weight) && share(weight, self.max) == stored;
        let count = Some(product.round()).filter(|&count| count < 1e6);
        count.into_iter().chain(rounded).find(is_stored_so).unwrap_or(product)
    }

    pub(crate) fn is_possible(&self) -> bool {
        is_weight(self.min) && is_weight(self.max) && (self.min..=self.max).contains(&self.mean)
    }
}

pub(crate) fn is_weight(weight: f64) -> bool {
    weight > 0.0 && weight.is_finite()
}

/// What is stored for `weight`. It never rounds to 0, so every edge keeps a weight.
pub(crate) fn share(weight: f64, max: f64) -> f32 {
    ((weight / max) as f32).max(f32::MIN_POSITIVE)
}

pub(crate) fn is_share(stored: f32) -> bool {
    (f32::MIN_POSITIVE..=1.0).contains(&stored)
}
