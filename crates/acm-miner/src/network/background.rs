//! How the values of each numerical attribute are spread over the whole network.

use std::sync::OnceLock;

use acm_graph::{Numerical, Values};
use rayon::prelude::*;

use crate::kernels::Kernels;
use crate::kernels::hash::spread_positions;
use crate::kernels::prefetch::prefetch;
use crate::network::view::View;

/// Larger networks are described by a sample of this many nodes.
const SAMPLED_NODES: usize = 1 << 15;
const BUCKETS: usize = 4096;
const RUN: usize = 256;

/// Built for each attribute when first needed, and kept between queries.
pub(crate) struct Background(Vec<OnceLock<Box<Distribution>>>);

impl Background {
    pub(crate) fn new(attribute_count: usize) -> Self {
        Self((0..attribute_count).map(|_| OnceLock::new()).collect())
    }

    /// Builds these attributes' distributions side by side, where threads would else queue for each in turn.
    pub(crate) fn prepare(&self, view: &View, attributes: &[u32]) {
        attributes.par_iter().for_each(|&attribute| {
            if let Values::Numerical(column) = view.values(attribute) {
                self.of(attribute, column);
            }
        });
    }

    pub(crate) fn of(&self, attribute: u32, column: &Numerical) -> &Distribution {
        self.0[attribute as usize].get_or_init(|| Box::new(Distribution::new(column.values())))
    }
}

pub(crate) struct Distribution {
    /// The sampled values that are not missing, ascending.
    sorted: Vec<f64>,
    /// How many nodes were sampled, those without a value included.
    pub nodes: usize,
    /// Where each of the equal stretches between the least and greatest value starts in `sorted`.
    bucket_starts: Vec<u16>,
    buckets: Buckets,
}

struct Buckets {
    least: f64,
    per_unit: f64,
}

impl Buckets {
    #[inline]
    fn of(&self, value: f64) -> usize {
        (((value - self.least) * self.per_unit) as u32 as usize).min(BUCKETS - 1)
    }

    /// [`Self::of`] in vector instructions, with one bucket more for missing values.
    fn of_all(&self, kernels: Kernels, values: &[f64], buckets: &mut [u16]) {
        // Adding this to a whole number leaves it in the low bits.
        const SHIFTER: f64 = (1u64 << 52) as f64;
        kernels.vectorized(
            #[inline(always)]
            || {
                for (bucket, &value) in buckets.iter_mut().zip(values) {
                    let place = (value - self.least) * self.per_unit;
                    let place = if place > 0.0 { place } else { 0.0 };
                    let place = if place < (BUCKETS - 1) as f64 { place } else { (BUCKETS - 1) as f64 };
                    let nearest = place + SHIFTER;
                    let below = nearest.to_bits() as u16 - u16::from(nearest - SHIFTER > place);
                    *bucket = if value.is_nan() { BUCKETS as u16 } else { below };
                }
            },
        );
    }
}

impl Distribution {
    fn new(values: &[f64]) -> Self {
        let positions: Vec<usize> = spread_positions(values.len(), SAMPLED_NODES).collect();
        let mut sorted = Vec::with_capacity(positions.len());
        for run in positions.chunks(256) {
            run.iter().for_each(|&node| prefetch(values, node));
            sorted.extend(run.iter().map(|&node| values[node]));
        }
        let nodes = sorted.len();
        sorted.retain(|value| !value.is_nan());
        let (least, greatest) =
            sorted.iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(least, greatest), &value| {
                (least.min(value), greatest.max(value))
            });
        let buckets = Buckets { least, per_unit: BUCKETS as f64 / (greatest - least) };

        // A counting sort by bucket leaves little for comparisons to do.
        let mut bucket_starts = vec![0; BUCKETS + 1];
        sorted.iter().for_each(|&value| bucket_starts[buckets.of(value) + 1] += 1);
        (0..BUCKETS).for_each(|bucket| bucket_starts[bucket + 1] += bucket_starts[bucket]);
        let mut cursors = bucket_starts.clone();
        for value in sorted.clone() {
            let cursor: &mut u16 = &mut cursors[buckets.of(value)];
            sorted[usize::from(*cursor)] = value;
            *cursor += 1;
        }
        bucket_starts
            .windows(2)
            .for_each(|ends| sorted[ends[0].into()..ends[1].into()].sort_unstable_by(f64::total_cmp));
        Self { sorted, nodes, bucket_starts, buckets }
    }

    /// The positions in the sample that `value` ties with. Where few values are near, those count as
    /// ties too, which spares the search and can only make a range look commoner than it is.
    #[inline]
    pub(crate) fn ranks(&self, value: f64) -> [u16; 2] {
        let bucket = self.buckets.of(value);
        let (start, end) = (self.bucket_starts[bucket], self.bucket_starts[bucket + 1]);
        if usize::from(end - start) <= self.nodes / 1024 {
            return [start, end];
        }
        let near = &self.sorted[start.into()..end.into()];
        let (below, through) = (near.partition_point(|&x| x < value), near.partition_point(|&x| x <= value));
        [start + below as u16, start + through as u16]
    }

    /// The values from `margin` positions below `low` to as many above `high`.
    pub(crate) fn widen(&self, low: f64, high: f64, margin: usize) -> (f64, f64) {
        let below = usize::from(self.ranks(low)[0]).checked_sub(margin);
        let above = (usize::from(self.ranks(high)[1]) + margin).saturating_sub(1);
        (
            below.and_then(|rank| self.sorted.get(rank)).map_or(f64::NEG_INFINITY, |value| value.min(low)),
            self.sorted.get(above).map_or(f64::INFINITY, |value| value.max(high)),
        )
    }

    /// How many sampled values satisfy `is_before`, which changes at `value`.
    fn position(&self, value: f64, is_before: impl Fn(f64) -> bool) -> usize {
        let bucket = self.buckets.of(value);
        let (start, end) =
            (usize::from(self.bucket_starts[bucket]), usize::from(self.bucket_starts[bucket + 1]));
        start + self.sorted[start..end].partition_point(|&x| is_before(x))
    }

    /// How many sampled nodes have a value.
    pub(crate) fn known(&self) -> usize {
        self.sorted.len()
    }

    /// How many sampled values are in this inclusive range.
    pub(crate) fn count(&self, low: f64, high: f64) -> usize {
        self.position(high, |x| x <= high).saturating_sub(self.position(low, |x| x < low))
    }

    /// The share of all nodes whose value is in this inclusive range.
    pub(crate) fn share(&self, low: f64, high: f64) -> f64 {
        self.count(low, high) as f64 / self.nodes.max(1) as f64
    }

    /// A function that gives some values the `code`, which is never 0, of their [ranks](Self::ranks), and a missing
    /// one 0. Most values need only one look-up.
    pub(crate) fn coder(
        &self,
        kernels: Kernels,
        code: impl Fn([usize; 2]) -> u8 + Sync,
    ) -> impl Fn(&[f64], &mut [u8]) + Sync {
        let of_bucket = |ends: &[u16]| {
            let (start, end) = (usize::from(ends[0]), usize::from(ends[1]));
            if end - start <= self.nodes / 1024 { code([start, end]) } else { 0 }
        };
        let by_bucket: Vec<u8> = self.bucket_starts.windows(2).map(of_bucket).chain([0]).collect();
        move |values, codes| {
            let mut buckets = [0u16; RUN];
            for (values, codes) in values.chunks(RUN).zip(codes.chunks_mut(RUN)) {
                self.buckets.of_all(kernels, values, &mut buckets);
                codes
                    .iter_mut()
                    .zip(&buckets)
                    .for_each(|(code, &bucket)| *code = by_bucket[usize::from(bucket)]);
                if codes.contains(&0) {
                    for (slot, &value) in
                        codes.iter_mut().zip(values).filter(|(code, value)| **code == 0 && !value.is_nan())
                    {
                        *slot = code(self.ranks(value).map(usize::from));
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernels::hash::fraction;

    #[test]
    fn codes_in_vectors_are_those_of_one_value_at_a_time() {
        let shapes: [fn(f64) -> f64; 4] = [|x| x, |x| (9.0 * x).floor(), |x| (40.0 * x).exp(), |_| 3.0];
        for (shape, (name, kernels)) in
            shapes.iter().flat_map(|shape| Kernels::available().into_iter().map(move |level| (shape, level)))
        {
            let values: Vec<f64> = (0..40_001)
                .map(|node| if node % 97 == 0 { f64::NAN } else { shape(fraction(node)) })
                .collect();
            let (distribution, mut codes) = (Distribution::new(&values), vec![9; values.len()]);
            let code = |[start, end]: [usize; 2]| 1 + ((start + end) % 251) as u8;
            distribution.coder(kernels, code)(&values, &mut codes);
            let plain = |&value: &f64| {
                if value.is_nan() { 0 } else { code(distribution.ranks(value).map(usize::from)) }
            };
            assert!(values.iter().map(plain).eq(codes), "{name}");
        }
    }
}
