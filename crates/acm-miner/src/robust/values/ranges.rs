//! The range of a number that a group shares.

use super::{Fitter, RANGE_LIFT};
use crate::network::columns::{Column, Histogram, MISSING, Source, Value, widen, with_column};
use crate::robust::score::{Fit, following};

/// The shares of a group's numbers that a range is tried with. The first tells quickly if there is none.
const RANGE_SHARES: [f64; 8] = [0.5, 1.0, 0.95, 0.9, 0.8, 0.7, 0.6, 0.35];

impl Fitter<'_> {
    /// A quick sign that no range is shared: any half of the members span too many of the universe's nodes.
    fn is_scattered(&self, column: &Column, histogram: &Histogram) -> bool {
        const STRETCH: u32 = 16;
        let (mut counts, mut known) = ([0u32; 256 / STRETCH as usize], 0);
        with_column!(column, codes => for &node in &self.sampled {
            let code = widen(codes[node as usize]);
            counts[usize::from(code as u8) / STRETCH as usize] += 1;
            known += u32::from(code != MISSING);
        });
        let (least, half) = (self.universe.context.settings.least_following, known.div_ceil(2));
        let rate = (1.0 - f64::from(known - half) / f64::from(known) / (1.0 - least))
            + self.scale * f64::from(half) / self.universe.whole.nodes;
        let widest = rate / RANGE_LIFT * f64::from(histogram.known());
        let (mut end, mut sum) = (0, 0);
        for start in 0..counts.len() {
            // A range that starts in this stretch covers those between it and its last in full.
            while end < counts.len()
                && (end <= start + 1
                    || f64::from(histogram.count([(start as u32 + 1) * STRETCH, end as u32 * STRETCH - 1]))
                        <= widest)
            {
                (sum, end) = (sum + counts[end], end + 1);
            }
            if sum >= half {
                return false;
            }
            sum -= counts[start];
        }
        true
    }

    /// The range that saves most, among the narrowest that hold each of several shares of the members.
    pub(super) fn best_range(&self, index: u32, column: &Column, [least, most]: [u32; 2]) -> Option<Fit> {
        let is_further = index as usize >= self.universe.concerned();
        let histogram = self.universe.histogram(index);
        if is_further && self.is_scattered(column, histogram) {
            return None;
        }
        let mut counts = [0u16; 256];
        with_column!(column, codes => for &node in &self.sampled {
            counts[usize::from(widen(codes[node as usize]) as u8)] += 1;
        });
        let known = self.sampled.len() as u32 - u32::from(counts[MISSING as usize]);
        // The members' codes, ascending, each with the universe's nodes below it and up to it.
        let mut sorted: Vec<[u32; 3]> = Vec::with_capacity(known as usize);
        for code in (least..=most).filter(|&code| counts[code as usize] > 0) {
            let entry = [code, histogram.below(code), histogram.below(code + 1)];
            sorted.extend(std::iter::repeat_n(entry, counts[code as usize].into()));
        }

        let (mut best, mut tried) = (None::<(f64, Fit)>, 0);
        for share in RANGE_SHARES {
            let count = ((share * f64::from(known)).ceil() as usize).min(sorted.len());
            if count == std::mem::replace(&mut tried, count) || count == 0 {
                continue;
            }
            let widths = sorted.iter().zip(&sorted[count - 1..]).map(|(first, last)| last[2] - first[1]);
            let (width, start) = widths.zip(0..).min()?;
            let rate = RANGE_LIFT * f64::from(width) / f64::from(histogram.known())
                - self.scale * count as f64 / self.universe.whole.nodes;
            if is_further
                && best.is_none()
                && following(count as f64 / f64::from(known), rate.max(0.0))
                    < self.universe.context.settings.least_following
            {
                return None;
            }
            // A few numbers span less than the range that they come from.
            let (low, high) = (sorted[start][0], sorted[start + count - 1][0]);
            let margin = (high - low) / count as u32;
            let (low, high) = (column.around(low, margin)[0], column.around(high, margin)[1]);
            let holders = sorted.partition_point(|entry| entry[0] <= high)
                - sorted.partition_point(|entry| entry[0] < low);
            let fit = self.fit(Value { source: Source::Column(index), low, high }, holders as u32, known);
            let saving = fit.saving();
            best = best.filter(|&(most, _)| most >= saving).or(Some((saving, fit)));
        }
        let (_, mut fit) = best?;
        if fit.value.low < fit.value.high {
            fit.implied = (RANGE_LIFT * fit.outside()).min(1.0);
        }
        Some(fit)
    }
}
